//! The findings as tables, for a person and in CSV.

use seismetry_figures::report::Block;
use seismetry_nonextensive::{Indices, NullRank};
use seismetry_numeric::Interval;

use super::TsallisFindings;
use crate::text::{facts, significant, table};
use crate::{Error, Present, Table};

impl Present for TsallisFindings {
    fn describe(&self) -> Vec<Block> {
        let mut summary = vec![("Events", self.events.to_string())];
        summary.extend(self.background_events.map(|events| ("Background", events.to_string())));
        summary.extend(self.most_likely_times.map(|law| {
            ("Unbinned q_T", format!("{:.2} by maximum likelihood, which the shortest times decide", law.q_t))
        }));
        summary.extend(self.null.as_ref().and_then(|null| null.mean.as_ref()).map(|mean| {
            (
                "Mean q_T",
                format!("{:.2}; the ETAS null has {}, p = {:.2}", mean.observed, ranked(mean), mean.p_value),
            )
        }));

        let header =
            ["Events", "q_M", "b_q", "q_T", "95%", "Over bins", "Poisson", "Bin (days)", "R²", "Gates"];
        let null = self.null.as_ref().map(|null| &null.by_magnitude);
        let rows = self.sweep.by_magnitude.iter().enumerate().map(|(index, threshold)| {
            let rank = null.map(|ranks| ranks[index].as_ref().map_or_else(String::new, ranked));
            [threshold.min_mag.to_string()].into_iter().chain(cells(&threshold.indices)).chain(rank)
        });
        let by_magnitude = Vec::from_iter(["M ≥"].into_iter().chain(header).chain(null.map(|_| "ETAS null")));
        let mut blocks = vec![facts(summary), table(&by_magnitude, rows)];
        if !self.sweep.by_distance.is_empty() {
            let rows = self.sweep.by_distance.iter().map(|group| {
                let [from, to] = [group.distance_km.low, group.distance_km.high].map(|km| significant(km, 2));
                [format!("{from} to {to}")].into_iter().chain(cells(&group.indices))
            });
            let distance = if self.hypocentral { "Δd (km)" } else { "Δd on the map (km)" };
            blocks.push(table(&Vec::from_iter([distance].into_iter().chain(header)), rows));
        }
        blocks.push(Block::Note(
            "Poisson: the q_T that 5% of Poisson samples exceed. Gates: 500 events and R² > 0.97.".into(),
        ));
        blocks
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let rows = self
            .sweep
            .by_magnitude
            .iter()
            .map(|t| [t.min_mag.to_string()].into_iter().chain(columns(&t.indices)));
        let mut tables = vec![Table::new("by-magnitude.csv", &[&["min_mag"][..], &COLUMNS].concat(), rows)];
        let rows = self.sweep.by_distance.iter().map(|group| {
            <[f64; 2]>::from(group.distance_km)
                .map(|km| km.to_string())
                .into_iter()
                .chain(columns(&group.indices))
        });
        tables.push(Table::new(
            "by-distance.csv",
            &[&["min_distance_km", "max_distance_km"][..], &COLUMNS].concat(),
            rows,
        ));
        let rows = self.sweep.by_magnitude.iter().take(1).flat_map(|lowest| {
            let fit = &lowest.indices.fit;
            fit.cells
                .iter()
                .rev()
                .map(|cell| [cell.mag, cell.days, cell.count as f64, fit.count(cell.mag, cell.days)])
        });
        tables.push(Table::new("surface.csv", &["mag", "interevent_days", "count", "count_model"], rows));
        Ok(tables)
    }
}

fn range(Interval { low, high }: Interval) -> String {
    format!("{low:.2}-{high:.2}")
}

fn ranked(rank: &NullRank) -> String {
    format!("{}, rank {} of {}", range(rank.interval), rank.rank, rank.simulated.len() + 1)
}

fn cells(indices: &Indices) -> [String; 10] {
    let fit = &indices.fit;
    [
        indices.events.to_string(),
        format!("{:.2}", fit.magnitudes.q_m),
        format!("{:.2}", fit.magnitudes.b_q),
        format!("{:.2}", fit.times.q_t),
        indices.intervals.map_or_else(String::new, |intervals| range(intervals.q_t)),
        range(indices.q_t_over_time_bins),
        indices.poisson_q_t.map_or_else(String::new, |q_t| format!("{q_t:.2}")),
        significant(fit.time_bin_days, 2),
        format!("{:.3}", fit.r_squared),
        if indices.passes_gates { "pass" } else { "FAIL" }.into(),
    ]
}

const COLUMNS: [&str; 15] = [
    "events",
    "q_m",
    "q_t",
    "b_q",
    "relaxation_days",
    "r_squared",
    "time_bin_days",
    "q_m_low",
    "q_m_high",
    "q_t_low",
    "q_t_high",
    "q_t_over_time_bins_low",
    "q_t_over_time_bins_high",
    "poisson_q_t",
    "passes_gates",
];

fn columns(indices: &Indices) -> impl Iterator<Item = String> {
    let Indices { fit, intervals, .. } = indices;
    let (magnitudes, times) = (fit.magnitudes, fit.times);
    let estimates = [
        indices.events as f64,
        magnitudes.q_m,
        times.q_t,
        magnitudes.b_q,
        times.relaxation_days,
        fit.r_squared,
        fit.time_bin_days,
    ];
    let ranges = [intervals.map(|i| i.q_m), intervals.map(|i| i.q_t), Some(indices.q_t_over_time_bins)];
    let ends = ranges.into_iter().flat_map(|range| [range.map(|r| r.low), range.map(|r| r.high)]);
    let values = estimates.map(Some).into_iter().chain(ends).chain([indices.poisson_q_t]);
    values
        .map(|value| value.map_or_else(String::new, |value| value.to_string()))
        .chain([indices.passes_gates.to_string()])
}
