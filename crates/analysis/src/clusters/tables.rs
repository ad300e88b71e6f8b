//! The findings as tables, for a person and in CSV.

use seismetry_clusters::{Average, RoleCounts, TypeStatistics};
use seismetry_figures::report::Block;

use seismetry_nonextensive::NullRank;

use super::sentences::{clear_type, threshold_in_words};
use super::{ClusterFindings, ClusterNull, columns};
use crate::text::{counted, date, facts, significant, table};
use crate::{Error, Present, Table};

impl Present for ClusterFindings {
    fn describe(&self) -> Vec<Block> {
        let (forest, events) = (&self.forest, self.catalogue().len());
        let head = [
            ("Events", events.to_string()),
            ("Threshold η₀", threshold_in_words(self.threshold, forest.eta0, &forest.chance)),
        ];
        let roles = roles(forest.counts)
            .map(|(role, count)| (role, format!("{count}  ({:.1}%)", 100.0 * count as f64 / events as f64)));
        let covariate = self.covariate_column.as_ref().map(|column| ("Covariate", format!("{column:?}")));
        let mut blocks = vec![facts(head.into_iter().chain(roles).chain(covariate))];
        if !self.largest_families.is_empty() {
            let rows = self.largest_families.iter().take(5).map(|family| {
                let topology = family.topology;
                [
                    family.family.to_string(),
                    family.mainshock_id.clone(),
                    date(family.time),
                    format!("{:.1}", family.mag),
                    topology.size.to_string(),
                    format!("{:.1}", topology.mean_leaf_depth),
                    clear_type(family).map_or_else(|| "borderline".into(), |kind| kind.to_string()),
                ]
            });
            blocks.push(table(&["Family", "Mainshock", "Date", "M", "Events", "⟨d⟩", "Type"], rows));
            blocks.push(types_table(&self.types));
        }
        blocks.extend((!self.comparisons.is_empty()).then(|| comparison_table(self)));
        blocks.extend(self.null.iter().flat_map(ClusterNull::describe));
        blocks
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let counts = [("Events", self.catalogue().len())].into_iter().chain(roles(self.forest.counts));
        let counts = counts.chain([("Swarm-like", self.types[1].families)]);
        counts.map(|(heading, count)| (heading, count.to_string())).collect()
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let mut tables = vec![columns::events(self), columns::families(self)];
        tables.extend(columns::comparisons(self));
        tables.extend(self.null.iter().map(|null| {
            Table::of("null", &null.statistics)
                .column("statistic", |row| row.statistic.to_owned())
                .column("observed", |row| row.rank.observed)
                .column("median", |row| row.rank.median)
                .column("low", |row| row.rank.interval.low)
                .column("high", |row| row.rank.interval.high)
                .column("rank", |row| row.rank.rank)
                .column("p_value", |row| row.rank.p_value)
                .finish()
        }));
        Ok(tables)
    }
}

impl ClusterNull {
    /// The statistics, set out for a person.
    pub fn describe(&self) -> [Block; 2] {
        let rows = self.statistics.iter().map(|row| {
            let NullRank { observed, median, interval, rank, ref simulated, .. } = row.rank;
            let show = |value: f64| format!("{value:.*}", if row.is_count { 0 } else { 2 });
            let ties = simulated.iter().filter(|&&value| value == observed).count();
            let rank = if ties > 0 { format!("{} to {rank}", rank - ties) } else { rank.to_string() };
            let among = format!("{} ({} to {})", show(median), show(interval.low), show(interval.high));
            [row.label.to_owned(), show(observed), among, format!("{rank} of {}", simulated.len() + 1)]
        });
        let note = format!(
            "The events from magnitude {} stand beside {} of an ETAS model that was fitted to them.\n\
             Rank 1 is the highest, and ties give a range. A Δ-family has a mainshock at least Δ above that magnitude.\n\
             A simulation that lacks such families is not ranked, and a row is left out if the catalogue lacks them.",
            self.min_mag,
            counted(self.simulations, "simulation", "simulations"),
        );
        let events = format!("At M ≥ {}", self.min_mag);
        [table(&[&events, "Observed", "ETAS: median (middle 95%)", "Rank"], rows), Block::Note(note)]
    }
}

fn roles(of: RoleCounts) -> impl Iterator<Item = (&'static str, usize)> {
    let counts = [of.singles, of.mainshocks, of.foreshocks, of.aftershocks];
    ["Singles", "Mainshocks", "Foreshocks", "Aftershocks"].into_iter().zip(counts)
}

fn types_table(types: &[TypeStatistics]) -> Block {
    let rows = types.iter().filter(|of| of.families > 0).map(|of| {
        let after = &of.aftershocks;
        let laws = [of.mainshock_b.map(|b| b.value), after.productivity_index, after.omori.map(|fit| fit.p)];
        let laws = laws.map(|value| value.map_or_else(|| "-".into(), |value| format!("{value:.2}")));
        [of.family_type.to_string(), of.families.to_string(), of.events.to_string()].into_iter().chain(laws)
    });
    table(&["Type", "Families", "Events", "Mainshock b", "Productivity β", "Omori p"], rows)
}

fn comparison_table(found: &ClusterFindings) -> Block {
    let header =
        ["Mean (clusters)"].into_iter().chain(found.groups.iter().map(String::as_str)).chain(["F", "p"]);
    let mean = |average: Average| format!("{} ({})", significant(average.mean, 3), average.clusters);
    let average = |average: &Option<Average>| average.map_or("-".into(), mean);
    let rows = found.comparisons.iter().filter(|row| row.groups.iter().any(Option::is_some)).map(|row| {
        let p = |p: f64| if p < 0.001 { format!("{p:.0e}") } else { significant(p, 2) };
        let test = row.anova.map(|anova| [format!("{:.2}", anova.f), p(anova.p)]);
        let test = test.unwrap_or(["-".into(), "-".into()]);
        [row.statistic.to_string()].into_iter().chain(row.groups.iter().map(average)).chain(test)
    });
    table(&header.collect::<Vec<_>>(), rows)
}
