//! The findings as tables, for a person and in CSV.

use seismetry_figures::report::Block;
use seismetry_nonextensive::{Indices, NullRank};
use seismetry_numeric::Interval;

use super::TsallisFindings;
use crate::text::{from_to, known_facts, significant, table};
use crate::{Error, Present, Rows, Table};

impl Present for TsallisFindings {
    fn describe(&self) -> Vec<Block> {
        let unbinned = |q_t: f64| format!("{q_t:.2} by maximum likelihood, which the shortest times decide");
        let mean = self.null.as_ref().and_then(|null| null.mean.as_ref()).map(|mean| {
            format!("{:.2}; the ETAS null has {}, p = {:.2}", mean.observed, ranked(mean), mean.p_value)
        });
        let summary = known_facts([
            ("Events", Some(self.events.to_string())),
            ("Background", self.background_events.map(|events| events.to_string())),
            ("Unbinned q_T", self.most_likely_times.map(|law| unbinned(law.q_t))),
            ("Mean q_T", mean),
        ]);

        let header =
            ["Events", "q_M", "b_q", "q_T", "95%", "Over bins", "Poisson", "Bin (days)", "R²", "Gates"];
        let null = self.null.as_ref().map(|null| &null.by_magnitude);
        let rows = self.sweep.by_magnitude.iter().enumerate().map(|(index, threshold)| {
            let rank = null.map(|ranks| ranks[index].as_ref().map_or_else(String::new, ranked));
            [threshold.min_mag.to_string()].into_iter().chain(cells(&threshold.indices)).chain(rank)
        });
        let by_magnitude = Vec::from_iter(["M ≥"].into_iter().chain(header).chain(null.map(|_| "ETAS null")));
        let mut blocks = vec![summary, table(&by_magnitude, rows)];
        if !self.sweep.by_distance.is_empty() {
            let groups = self.sweep.by_distance.iter();
            let rows = groups.map(|at| [from_to(at.distance_km, 2)].into_iter().chain(cells(&at.indices)));
            let distance = if self.hypocentral { "Δd (km)" } else { "Δd on the map (km)" };
            blocks.push(table(&Vec::from_iter([distance].into_iter().chain(header)), rows));
        }
        let legend = "Poisson: the q_T that 5% of Poisson samples exceed. Gates: 500 events and R² > 0.97.";
        blocks.push(Block::Note(legend.into()));
        blocks
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let thresholds =
            Table::of("by-magnitude", &self.sweep.by_magnitude).column("min_mag", |row| row.min_mag);
        let groups = Table::of("by-distance", &self.sweep.by_distance)
            .column("min_distance_km", |group| group.distance_km.low)
            .column("max_distance_km", |group| group.distance_km.high);
        let lowest = self.sweep.by_magnitude.iter().take(1).map(|lowest| &lowest.indices.fit);
        let surface =
            Table::of("surface", lowest.flat_map(|fit| fit.cells.iter().rev().map(move |cell| (fit, cell))))
                .column("mag", |(_, cell)| cell.mag)
                .column("interevent_days", |(_, cell)| cell.days)
                .column("count", |(_, cell)| cell.count)
                .column("count_model", |(fit, cell)| fit.count(cell.mag, cell.days));
        let thresholds = with_indices(thresholds, |row| &row.indices);
        Ok(vec![thresholds, with_indices(groups, |row| &row.indices), surface.finish()])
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

/// Ends a table with the columns of the indices that `of` finds in each row.
fn with_indices<'a, R: Sync>(rows: Rows<'a, &'a R>, of: fn(&R) -> &Indices) -> Table<'a> {
    rows.column("events", move |row| of(row).events)
        .column("q_m", move |row| of(row).fit.magnitudes.q_m)
        .column("q_t", move |row| of(row).fit.times.q_t)
        .column("b_q", move |row| of(row).fit.magnitudes.b_q)
        .column("relaxation_days", move |row| of(row).fit.times.relaxation_days)
        .column("r_squared", move |row| of(row).fit.r_squared)
        .column("time_bin_days", move |row| of(row).fit.time_bin_days)
        .column("q_m_low", move |row| Some(of(row).intervals?.q_m.low))
        .column("q_m_high", move |row| Some(of(row).intervals?.q_m.high))
        .column("q_t_low", move |row| Some(of(row).intervals?.q_t.low))
        .column("q_t_high", move |row| Some(of(row).intervals?.q_t.high))
        .column("q_t_over_time_bins_low", move |row| of(row).q_t_over_time_bins.low)
        .column("q_t_over_time_bins_high", move |row| of(row).q_t_over_time_bins.high)
        .column("poisson_q_t", move |row| of(row).poisson_q_t)
        .column("passes_gates", move |row| of(row).passes_gates)
        .finish()
}
