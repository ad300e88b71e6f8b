//! The findings as tables, for a person and in CSV.

use seismetry_figures::report::Block;
use seismetry_numeric::Interval;
use seismetry_second_order::{CorrelationDimension, DimensionEstimate, DimensionModelFit, RangeEnd};

use super::DimensionFindings;
use crate::text::{from_to, known_facts, significant, table};
use crate::{Error, Present, Table};

/// Rows of the table by time are this many lags apart: a factor of about 9.
const LAGS_PER_ROW: usize = 10;

impl Present for DimensionFindings {
    fn describe(&self) -> Vec<Block> {
        let found = &self.correlation;
        let window = format!("{}, {} km²", self.window.source, significant(self.window.area_km2, 3));
        let errors = found.estimates().filter_map(|(_, estimate)| estimate.counting_error.as_ref());
        let error = errors.map(|error| error.dimension).reduce(f64::max).map(|error| significant(error, 1));
        let sampled = error.map(|most| format!("sampled, which moves a dimension by at most {most}"));
        let about = known_facts([
            ("Events", Some(self.events.to_string())),
            ("Window", Some(window)),
            ("Layer thickness", found.layer_thickness_km.map(km)),
            ("Distant pairs", sampled),
        ]);

        let mut blocks = vec![about, estimates_table(found)];
        let implied = "Hypocentres as the epicentres imply them, if faults have no preferred dip";
        let note = found.deprojected.as_ref().map(|fit| format!("{implied}: {}", modelled(fit)));
        blocks.extend(note.map(Block::Note));
        if !found.by_time.is_empty() {
            let cell =
                |dimension: Option<f64>| dimension.map_or("too few pairs".into(), |d| format!("{d:.2}"));
            let rows = found.by_time.iter().step_by(LAGS_PER_ROW);
            let rows = rows
                .map(|lag| [significant(lag.lag_days, 2), cell(lag.dimension), cell(lag.dimension_beyond)]);
            let beyond = format!("t to {} days", self.longest_lag_days);
            blocks.push(table(&["Days apart, t", "Raw dimension, t to 1.25 t", &beyond], rows));
        }
        blocks
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let mut cells = vec![("Events", self.events.to_string())];
        let found = &self.correlation;
        let estimates = [found.hypocentral.as_ref(), Some(&found.epicentral)];
        for (name, estimate) in ["Hypocentral", "Epicentral"].into_iter().zip(estimates) {
            let cell = |show: fn(&DimensionEstimate) -> String| estimate.map_or_else(String::new, show);
            cells.extend([
                (name, cell(|estimate| format!("{:.2}", estimate.observed_dimension))),
                ("Corrected", cell(|estimate| format!("{:.2}", estimate.corrected_dimension))),
                ("Fit range", cell(|estimate| range(estimate.fit_range_km))),
            ]);
        }
        cells
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let CorrelationDimension { r_km, by_time, .. } = &self.correlation;
        let radii = || 0..r_km.len();
        let rows =
            self.correlation.estimates().flat_map(|(kind, found)| radii().map(move |at| (kind, found, at)));
        let pairs = Table::of("pairs", rows)
            .column("distance", |(kind, ..)| kind.to_string())
            .column("r_km", |&(.., at)| r_km[at])
            .column("pairs", |&(_, found, at)| found.pairs[at])
            .column("poisson_pairs", |&(_, found, at)| found.poisson_pairs[at])
            .column("local_slope", |&(_, found, at)| found.local_slope[at])
            .column("corrected_local_slope", |&(_, found, at)| found.corrected_local_slope[at]);
        if by_time.is_empty() {
            return Ok(vec![pairs.finish()]);
        }
        let dimensions = Table::of("dimension-by-time", by_time)
            .column("lag_days", |lag| lag.lag_days)
            .column("dimension", |lag| lag.dimension)
            .column("dimension_beyond", |lag| lag.dimension_beyond);
        let rows = by_time.iter().flat_map(|lag| radii().take(lag.pairs.len()).map(move |at| (lag, at)));
        let counts = Table::of("pairs-by-time", rows)
            .column("lag_days", |(lag, _)| lag.lag_days)
            .column("r_km", |&(_, at)| r_km[at])
            .column("pairs", |&(lag, at)| lag.pairs[at])
            .column("pairs_beyond", |&(lag, at)| lag.pairs_beyond[at]);
        Ok(vec![pairs.finish(), dimensions.finish(), counts.finish()])
    }
}

fn estimates_table(found: &CorrelationDimension) -> Block {
    let row = |label: &str, cell: &dyn Fn(&DimensionEstimate) -> String| -> Vec<String> {
        std::iter::once(label.into()).chain(found.estimates().map(|(_, estimate)| cell(estimate))).collect()
    };
    let end = |end: RangeEnd| format!("{} ({})", km(end.r_km), end.limit);
    let of_model = |estimate: &DimensionEstimate, cell: fn(&DimensionModelFit) -> String| {
        estimate.deblurred.as_ref().map_or_else(|| "too few radii".into(), cell)
    };
    let rows = [
        row("Scaling range", &|estimate| {
            let (low, high) = (estimate.scaling_range.low.r_km, estimate.scaling_range.high.r_km);
            if low < high { range(Interval::new(low, high)) } else { "none".into() }
        }),
        row("  not below", &|estimate| end(estimate.scaling_range.low)),
        row("  not above", &|estimate| end(estimate.scaling_range.high)),
        row("Fit range", &|estimate| range(estimate.fit_range_km)),
        row("Dimension there", &|estimate| {
            with_interval(estimate.observed_dimension, estimate.observed_dimension_interval)
        }),
        row("Raw dimension", &|estimate| with_interval(estimate.dimension, estimate.dimension_interval)),
        row("Corrected dimension", &|estimate| {
            with_interval(estimate.corrected_dimension, estimate.corrected_dimension_interval)
        }),
        row("Deblurred dimension", &|estimate| of_model(estimate, modelled)),
        row("  fitted over", &|estimate| of_model(estimate, |fit| range(fit.fit_range_km))),
        row("  location error", &|estimate| {
            of_model(estimate, |fit| fit.location_error_km.map_or_else(|| "none seen".into(), km))
        }),
    ];
    let header: &[&str] =
        if found.hypocentral.is_some() { &["", "Hypocentral", "Epicentral"] } else { &["", "Epicentral"] };
    table(header, rows)
}

fn modelled(fit: &DimensionModelFit) -> String {
    with_interval(fit.dimension, fit.dimension_interval)
}

fn with_interval(value: f64, interval: Option<Interval>) -> String {
    let range = interval.map(|Interval { low, high }| format!("  (95%: {low:.2} to {high:.2})"));
    format!("{value:.2}{}", range.unwrap_or_default())
}

fn range(range_km: Interval) -> String {
    from_to(range_km, 2) + " km"
}

fn km(km: f64) -> String {
    significant(km, 2) + " km"
}
