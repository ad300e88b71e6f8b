//! The figures of Ross, Ben-Zion & Zaliapin (2022).

use anyhow::Result;
use seismetry::catalogue::{Catalogue, Region, Selection, Time};
use seismetry::figures::{ColourScale, Figure};
use seismetry::models::{EventCount, Lgcp, LgcpFitSettings, LgcpSimulation};
use seismetry::numeric::Seed;
use seismetry::spatial::{Pattern, Window};
use seismetry::{Analysis, GeometryAnalysis, Sample, plots};

use super::table1;
use crate::data::Data;
use crate::output::Output;
use crate::reproduce::pattern_map::pattern_map;
use crate::table::Table;

const SEED: Seed = Seed::new(1);

pub(super) fn run(data: &Data, output: &Output) -> Result<()> {
    end_members(output)?;
    dipping_fault(output)?;
    whole_catalogues(data, output)?;
    table1::run(data, output)
}

/// Fig. 1 and 2. The paper gives no α for them.
fn end_members(output: &Output) -> Result<()> {
    let models = [(3.0, 0.05), (3.0, 1.0), (1.0, 0.05), (1.0, 1.0)].map(|(sigma, zeta)| Lgcp {
        azimuth_deg: 135.0,
        zeta,
        sigma,
        kappa_km: 0.5,
        alpha: 1.0,
    });
    let title = |model: &Lgcp| format!("{}: σ = {}, ζ = {}", model.class(), model.sigma, model.zeta);
    let mut maps = Vec::new();
    for model in &models {
        let simulated = LgcpSimulation::new(*model, EventCount::Exactly(2_000))
            .simulate(Window::from_box(0.0, 1.0, 0.0, 1.0)?, SEED)?;
        maps.push(pattern_map(&simulated.pattern).size(260.0, 260.0).title(title(model)));
    }
    output.figure("fig1", &Figure::grid(2, maps).title("Simulated end members, κ = 0.5 km, α = 1"))?;

    let diagrams = models.iter().map(|model| {
        let scale = ColourScale::log("Pair correlation g", 1.0, model.pair_correlation(0.0, 0.0));
        plots::model_diagram(model, 1.0, &scale).title(title(model)).colour_bar(&scale)
    });
    output.figure("fig2", &Figure::grid(2, diagrams).title("Pair correlation of the end members"))
}

/// Fig. 7: 5,000 events on a plane of 40 by 10 km that dips 50°, and 5,000 uniform ones. The paper
/// does not give the window, so the table tries several.
fn dipping_fault(output: &Output) -> Result<()> {
    let half_width_km = 5.0 * 50_f64.to_radians().cos();
    let mut table =
        Table::new(&["Window (km)", "ζ, q = 1/4", "ζ, q = 1", "ζ, q = 1, ĝ doubled", "Published ζ"]);
    let mut as_in_paper = LgcpFitSettings::default();
    as_in_paper.contrast_exponent = 1.0;
    for width_km in [10.0, 20.0, 40.0] {
        let on_fault = Pattern::uniform(
            5_000,
            Window::from_box(-half_width_km, half_width_km, -20.0, 20.0)?,
            &mut SEED.stream(0),
        );
        let region = Region::from_box(-width_km / 2.0, width_km / 2.0, -20.0, 20.0);
        let background = Pattern::uniform(5_000, region.window()?, &mut SEED.stream(1));
        let catalogue = Catalogue::planar([on_fault.points(), background.points()].concat());
        let sample = Sample::new(&catalogue, &Selection::default(), Some(&region))?;
        let found = as_published().estimate(&sample)?;
        let mut doubled = found.apcf.clone();
        doubled.g *= 2.0;
        let zetas = [
            found.fit.model.zeta,
            as_in_paper.fit(&found.apcf)?.model.zeta,
            as_in_paper.fit(&doubled)?.model.zeta,
            0.37,
        ];
        table.push(std::iter::once(format!("40 × {width_km}")).chain(zetas.map(|zeta| format!("{zeta:.2}"))));
        if width_km == 40.0 {
            let scale = plots::pair_correlation_scale([&found.apcf]);
            let map = pattern_map(&sample.epicentres()?.pattern).size(268.0, 268.0).title("Epicentres");
            let caption = format!("ζ = {:.2} (published 0.37)", zetas[0]);
            let diagram = plots::polar_diagram(&found.apcf, &scale)
                .title("Pair correlation")
                .caption(caption)
                .colour_bar(&scale);
            output
                .figure("fig7", &Figure::grid(2, [map, diagram]).title("A simulated fault that dips 50°"))?;
        }
    }
    output.table("fig7", "Fig. 7: a fault that dips 50°", &table)
}

/// The paper's estimator, which makes no resamples.
pub(super) fn as_published() -> GeometryAnalysis {
    let mut analysis = GeometryAnalysis::default();
    analysis.bootstrap = 0;
    analysis
}

/// Fig. 6: all events of M ≥ 2, to 100 km.
fn whole_catalogues(data: &Data, output: &Output) -> Result<()> {
    let mut selection = Selection::default();
    (selection.min_mag, selection.start) = (Some(2.0), Time::from_date(1981, 1, 1));
    let mut analysis = as_published();
    analysis.r_max_km = Some(100.0);

    let mut table =
        Table::new(&["Catalogue", "Events (published)", "Window (km)", "θ (°)", "ζ", "Mean g at 20 km"]);
    let mut halves = Vec::new();
    for (name, files, published) in
        [("Northern California", "north-relocated", 80_634), ("Southern California", "scsn/", 132_031)]
    {
        let found = analysis.estimate(&Sample::new(&data.catalogue(files)?, &selection, None)?)?;
        table.push([
            name.into(),
            format!("{} ({published})", found.events),
            format!("{:.0} × {:.0}", found.window.frame.length_km, found.window.frame.width_km),
            format!("{:.0}", found.fit.model.azimuth_deg),
            format!("{:.2}", found.fit.model.zeta),
            format!("{:.1}", found.clustering.mean_g),
        ]);
        halves.push((name, found));
    }
    let scale = plots::pair_correlation_scale(halves.iter().map(|(_, found)| &found.apcf));
    let diagrams = halves.iter().enumerate().map(|(index, (name, found))| {
        let plot = plots::polar_diagram(&found.apcf, &scale)
            .title(*name)
            .caption(format!("{} events, M ≥ 2", found.events));
        if index == 1 { plot.colour_bar(&scale) } else { plot }
    });
    output.figure("fig6", &Figure::grid(2, diagrams))?;
    output.table("fig6", "Fig. 6: whole catalogues to 100 km", &table)
}
