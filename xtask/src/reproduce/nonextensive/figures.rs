//! Fig. 1, 3, 4 and 7 to 13.

use anyhow::Result;
use seismetry::catalogue::{Catalogue, Region, Time};
use seismetry::figures::{Axis, Colour, Figure, Plot, Style};
use seismetry::magnitudes::{Bins, Distribution, GutenbergRichter};
use seismetry::nonextensive::Sweep;
use seismetry::plots::{EntropicIndex, distance_plot, threshold_plot};
use seismetry::{Analysis, Sample, TsallisAnalysis};

use super::{LEVELS, LONG, Period, at_level, selection};
use crate::output::{Output, figure_of};
use crate::table::Table;

type Draw = fn(EntropicIndex, &[(&str, &Sweep)]) -> Plot;
const BOTH: [EntropicIndex; 2] = [EntropicIndex::Magnitude, EntropicIndex::Time];

/// Fig. 1: M ≥ 3.75 from 1980 to 2015. The paper does not give its time bin, so the table tries several.
pub(super) fn surface(events: &Catalogue, region: &Region, output: &Output) -> Result<()> {
    let mut selection = selection((1980, 3.75));
    selection.end = Time::from_date(2016, 1, 1);
    let sample = Sample::new(events, &selection, Some(region))?;
    let mut analysis = TsallisAnalysis::default();
    (analysis.sweep.thresholds, analysis.sweep.bootstrap) = (vec![3.75], 0);
    let mut table = Table::new(&["Time bin (days)", "q_M", "b_q", "q_T", "R²", "Outliers"]);
    for time_bin_days in [None, Some(0.01), Some(1.0), Some(5.0)] {
        analysis.sweep.surface.time_bin_days = time_bin_days;
        let found = analysis.estimate(&sample)?;
        let fit = &found.sweep.by_magnitude[0].indices.fit;
        let bin =
            format!("{:.2}{}", fit.time_bin_days, if time_bin_days.is_none() { ", the default" } else { "" });
        let values = [fit.magnitudes.q_m, fit.magnitudes.b_q, fit.times.q_t, fit.r_squared]
            .map(|value| format!("{value:.2}"));
        table.push(
            [bin].into_iter().chain(values).chain([format!("{:.1}%", 100.0 * found.residuals.outlier_share)]),
        );
        if time_bin_days.is_none() {
            let title = format!("SCSR, 1980 to 2015: {} events of M ≥ 3.75", found.events);
            output.figure("fig1", &figure_of(&found, "surface")?.title(title))?;
        }
    }
    table.push(["Published", "1.52", "0.94", "1.44", "0.99", "6.7%"].map(String::from));
    output.table("fig1", "Fig. 1: the surface of SCSR at M ≥ 3.75", &table)
}

/// Fig. 3 and 4.
pub(super) fn catalogue(
    events: &Catalogue,
    region: &Region,
    long: &Period,
    recent: &Period,
    output: &Output,
) -> Result<()> {
    let all = Sample::new(events, &selection((LONG.0, 0.0)), Some(region))?.catalogue().in_time_order();
    let history = GutenbergRichter::default().history(all.magnitudes()?, all.times()?, 1000)?;
    let curve = history.iter().filter_map(|period| Some((period.start.decimal_year(), period.mc?)));
    let mut plots = vec![
        Plot::new(Axis::linear("Year"), Axis::linear("Magnitude of completeness"))
            .title("By maximum curvature, in windows of 1,000 events")
            .line(curve, Style::new(Colour::BLUE).scale(0.7)),
    ];
    for Period { first_year, etas, .. } in [long, recent] {
        let since = selection((*first_year, 0.0)).apply(&all)?.catalogue;
        let bins = Distribution::new(since.magnitudes()?, Bins::new(0.1)?)?;
        let points = |counts: &[usize]| {
            Vec::from_iter(bins.magnitude.iter().zip(counts).map(|(&mag, &count)| (mag, count as f64)))
        };
        plots.push(
            Plot::new(Axis::linear("Magnitude"), Axis::log("Events"))
                .title(format!("{first_year} to 2017"))
                .markers(points(&bins.cumulative), Style::new(Colour::BLUE).scale(0.8).label("At or above"))
                .markers(points(&bins.count), Style::new(Colour::VERMILION).scale(0.8).label("In each bin"))
                .vertical_rule(
                    etas.min_mag,
                    Style::new(Colour::BLACK).dashed().label("The paper's threshold"),
                ),
        );
    }
    output.figure("fig3", &Figure::grid(3, plots).title("The routine catalogue in SCSR"))?;

    let mut plots = ["Full", "Declustered"]
        .map(|title| Plot::new(Axis::linear("Year"), Axis::linear("Events so far")).title(title));
    for (index, (level, thinning)) in LEVELS.into_iter().enumerate() {
        let kept = at_level(&long.etas, thinning)?.in_time_order();
        let curve =
            kept.times()?.iter().zip(1..).map(|(time, count)| (time.decimal_year(), f64::from(count)));
        let plot = &mut plots[usize::from(thinning.is_some())];
        *plot = plot.clone().line(curve, Style::new(Colour::series(index)).label(label(level)));
    }
    output.figure("fig4", &Figure::grid(2, plots).title("SCSR, M ≥ 3"))
}

/// Fig. 7 to 13.
pub(super) fn indices(long: &Period, recent: &Period, output: &Output) -> Result<()> {
    let panel = |draw: Draw, index, area: &str, series: &[(String, &Period, &str)]| -> Result<Plot> {
        let mut sweeps = Vec::new();
        for (label, period, level) in series {
            sweeps.extend(period.case(area, level)?.sweep.as_ref().map(|sweep| (label.as_str(), sweep)));
        }
        Ok(draw(index, &sweeps).title(area))
    };
    let draws: [Draw; 2] = [threshold_plot, distance_plot];

    let periods = [recent, long].map(|period| (format!("From {}", period.first_year), period, "full"));
    for (number, (index, draw)) in
        (7..).zip(BOTH.into_iter().flat_map(|index| draws.map(|draw| (index, draw))))
    {
        let plots = ["SCSR", "sSAF", "ICB", "ECSZ"].iter().map(|area| panel(draw, index, area, &periods));
        output.figure(
            &format!("fig{number}"),
            &Figure::grid(2, plots.collect::<Result<Vec<_>>>()?).title("Full catalogues"),
        )?;
    }

    let levels = ["0.7", "0.8", "0.9"].map(|level| (label(level), recent, level));
    for (name, rows) in [
        ("fig11", draws.map(|draw| (draw, "SCSR"))),
        ("fig12", draws.map(|draw| (draw, "sSAF"))),
        ("fig13", ["ECSZ", "ICB"].map(|area| (draws[0], area))),
    ] {
        let plots =
            rows.into_iter().flat_map(|(draw, area)| BOTH.map(|index| panel(draw, index, area, &levels)));
        output.figure(
            name,
            &Figure::grid(2, plots.collect::<Result<Vec<_>>>()?).title("Declustered catalogues"),
        )?;
    }
    Ok(())
}

pub(super) fn label(level: &str) -> String {
    match level {
        "full" => "All events".into(),
        "draw" => "Drawn by φ".into(),
        least => format!("φ ≥ {least}"),
    }
}
