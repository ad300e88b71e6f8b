//! Fig. 6: the paper's null, ETAS backgrounds that are never declustered.

use anyhow::{Context, Result};
use rayon::prelude::*;
use seismetry::EtasFindings;
use seismetry::catalogue::{Region, Selection, Time};
use seismetry::etas::{EtasForm, EtasSimulation, Triggering};
use seismetry::figures::{Axis, Colour, Figure, Plot, Style};
use seismetry::nonextensive::{Event, Indices, Sweep, SweepSettings};
use seismetry::numeric::{Interval, mean};

use super::{DISTANCE_EDGES_KM, SEED, fit_etas};
use crate::data::Data;
use crate::output::Output;
use crate::table::Table;

const CATALOGUES: u64 = 20;
const THRESHOLDS: [f64; 5] = [3.0, 3.2, 3.4, 3.6, 3.8];

pub(super) fn write(south: &EtasFindings, data: &Data, output: &Output) -> Result<()> {
    let mut selection = Selection::default();
    (selection.min_mag, selection.start) = (Some(3.0), Time::from_date(1984, 1, 1));
    let north = fit_etas(
        &data.catalogue("north-relocated")?,
        &selection,
        &Region::from_box(-125.0, -117.0, 36.0, 42.0),
        EtasForm::Zhuang,
    )?;

    let mut table =
        Table::new(&["Background", "Group", "Mean events", "Mean q_M", "Mean q_T", "Largest q_T"]);
    let mut plots = [("Threshold magnitude", 1.15), ("Distance from the event before (km)", 1.2)].map(
        |(label, limit)| {
            Plot::new(Axis::linear(label), Axis::linear("Mean qᴍ (hollow) and qᴛ (filled)").range(0.95, 1.9))
                .caption("Bars span the 20 simulations")
                .horizontal_rule(limit, Style::new(Colour::BLACK).dashed().label("The paper's limit for qᴛ"))
        },
    );
    for (series, (name, etas)) in [("SCSR", south), ("Northern California", &north)].into_iter().enumerate() {
        let sweeps = simulate(etas)?;
        let thresholds = THRESHOLDS.map(|mag| {
            let fits = sweeps.iter().flat_map(|sweep| &sweep.by_magnitude).filter(|fit| fit.min_mag == mag);
            (format!("M ≥ {mag:.1}"), mag, Vec::from_iter(fits.map(|fit| &fit.indices)))
        });
        let groups = DISTANCE_EDGES_KM.windows(2).map(|km| {
            let fits =
                sweeps.iter().flat_map(|sweep| &sweep.by_distance).filter(|fit| fit.distance_km.low == km[0]);
            (
                format!("{} to {} km", km[0], km[1]),
                (km[0] + km[1]) / 2.0,
                Vec::from_iter(fits.map(|fit| &fit.indices)),
            )
        });
        for (plot, rows) in plots.iter_mut().zip([thresholds.to_vec(), groups.collect()]) {
            let style = Style::new(Colour::series(series));
            let mut drawn = plot.clone().markers([], style.clone().label(name));
            for (group, x, fits) in rows {
                let values = |value: fn(&Indices) -> f64| fits.iter().map(move |&fit| value(fit));
                let (q_m, q_t) = (values(|fit| fit.fit.magnitudes.q_m), values(|fit| fit.fit.times.q_t));
                let Some(range) = Interval::spanning(q_t.clone()) else { continue };
                let [events, q_m, q_t] = [values(|fit| fit.events as f64), q_m, q_t]
                    .map(|values| mean(values).unwrap_or(f64::NAN));
                let indices = [q_m, q_t, range.high].map(|value| format!("{value:.2}"));
                table.push([name.into(), group, format!("{events:.0}")].into_iter().chain(indices));
                // A slight shift keeps the two sets of bars apart.
                let x = x + series as f64 * if x < 10.0 { 0.015 } else { 6.0 };
                drawn = drawn
                    .line([(x, range.low), (x, range.high)], style.clone().scale(0.7))
                    .markers([(x, q_t)], style.clone())
                    .markers([(x, q_m)], style.clone().hollow());
            }
            *plot = drawn;
        }
    }
    output.table(
        "fig6",
        "Fig. 6: 20 simulated backgrounds of 49 years (published: mean q_T under 1.1, q_M near 1.5)",
        &table,
    )?;
    output.figure("fig6", &Figure::grid(2, plots).title("Simulated backgrounds"))
}

/// 49 years of the fitted background alone, with b = 1 up to magnitude 7.3.
fn simulate(etas: &EtasFindings) -> Result<Vec<Sweep>> {
    let fitted = etas.fit.model.zhuang().context("the paper's form is Zhuang's")?;
    let triggering = Triggering { a: 0.0, ..fitted.triggering };
    let mut simulation = EtasSimulation::new(triggering, etas.fit.background.clone(), 49.0 * 365.25);
    (simulation.min_mag, simulation.max_mag) = (3.0, 7.3);
    let mut settings = SweepSettings::default();
    (settings.thresholds, settings.distance_edges_km, settings.bootstrap) =
        (THRESHOLDS.into(), DISTANCE_EDGES_KM.into(), 0);
    let sweep = |index| {
        let events = simulation.simulate(SEED.child(index))?.events.into_iter().map(|event| Event {
            time_days: event.time_days,
            mag: event.mag,
            position_km: Some([event.point.x_km, event.point.y_km, 0.0]),
        });
        Ok(settings.sweep(&events.collect::<Vec<_>>(), SEED)?)
    };
    (0..CATALOGUES).into_par_iter().map(sweep).collect()
}
