//! Computed values beside those in `fixtures/published`.

use std::collections::HashMap;

use anyhow::{Context, Result};
use seismetry::catalogue::Time;
use seismetry::clusters::{Anova, Cluster, Comparison, FamilyType, Forest, Statistic, TypeStatistics};
use seismetry::{ClusterFilter, ClusterFindings};

use crate::fixture;
use crate::table::Table;

/// The values that the paper gives in its text.
pub(super) struct Published(Vec<Row>);

type Row = HashMap<String, String>;

impl Published {
    pub(super) fn read() -> Result<Self> {
        rows("clusters-text.csv").map(Self)
    }

    pub(super) fn value(&self, quantity: &str) -> Result<&str> {
        let row = self.0.iter().find(|row| row["quantity"] == quantity);
        Ok(&row.with_context(|| format!("{quantity} has no published value"))?["value"])
    }

    /// Each quantity comes with its value and its number of decimals.
    fn beside(
        &self,
        computed: impl IntoIterator<Item = (impl Into<String>, Option<f64>, usize)>,
    ) -> Result<Table> {
        let mut table = Table::new(&["Quantity", "Computed", "Published"]);
        for (quantity, value, decimals) in computed {
            let quantity = quantity.into();
            let published = self.value(&quantity)?.to_owned();
            table.push([quantity, shown(value, decimals), published]);
        }
        Ok(table)
    }
}

pub(super) fn counts(forest: &Forest, published: &Published) -> Result<Table> {
    let (counts, events) = (forest.counts, forest.events().len());
    let count = |name, count: usize| (name, Some(count as f64), 0);
    let share = |name, count: usize| (name, Some(100.0 * count as f64 / events as f64), 1);
    let families =
        |name, keep: fn(&&Cluster) -> bool| count(name, forest.families().iter().filter(keep).count());
    published.beside([
        count("Events", events),
        count("Clusters", forest.clusters().len()),
        count("Singles", counts.singles),
        share("Singles (%)", counts.singles),
        share("Mainshocks (%)", counts.mainshocks),
        share("Aftershocks (%)", counts.aftershocks),
        share("Foreshocks (%)", counts.foreshocks),
        ("Share of events without children", Some(forest.childless_share), 3),
        families("Families with m < 7 and N ≥ 10", |family| family.mag < 7.0 && family.topology.size >= 10),
        families("Families with m ≥ 4 and N ≥ 10", |family| {
            family.mag >= 4.0 && family.topology.size >= 10
        }),
        families("Families with N ≥ 100", |family| family.topology.size >= 100),
    ])
}

pub(super) fn largest(found: &ClusterFindings, published: &Published) -> Result<Table> {
    let mut computed = Vec::new();
    for (name, date) in
        [("Landers", "1992-06-28"), ("El Mayor-Cucapah", "2010-04-04"), ("Hector Mine", "1999-10-16")]
    {
        let day: Time = date.parse()?;
        let family =
            found.largest_families.iter().find(|family| (0.0..1.0).contains(&family.time.days_since(day)));
        computed.extend([
            (format!("{name}: rank"), family.map(|family| family.family as f64), 0),
            (format!("{name}: events"), family.map(|family| family.topology.size as f64), 0),
            (format!("{name}: leaves"), family.map(|family| family.topology.leaves as f64), 0),
            (format!("{name}: ⟨d⟩"), family.map(|family| family.topology.mean_leaf_depth), 1),
        ]);
    }
    published.beside(computed)
}

pub(super) fn types(found: &ClusterFindings, published: &Published) -> Result<Table> {
    let in_families = (found.forest.events().len() - found.forest.counts.singles) as f64;
    let types = [FamilyType::BurstLike, FamilyType::SwarmLike]
        .map(|kind| TypeStatistics::by_leaf_depth(&found.forest, kind, seismetry::sequences::fit_stacked));
    published.beside(types.iter().flat_map(|of| {
        [
            ("events in families (%)", Some(100.0 * of.events as f64 / in_families), 0),
            ("mainshock b", of.mainshock_b.map(|b| b.value), 2),
            ("aftershock β", of.aftershocks.productivity_index, 2),
            ("foreshock β", of.foreshocks.productivity_index, 2),
            ("Omori-Utsu p", of.aftershocks.omori.map(|fit| fit.p), 2),
            ("with foreshocks (%)", of.share_with_foreshocks.map(|share| 100.0 * share), 0),
        ]
        .map(|(quantity, value, decimals)| (format!("{}: {quantity}", of.family_type), value, decimals))
    }))
}

pub(super) fn table1(found: &ClusterFindings) -> Result<Table> {
    let mut table =
        Table::new(&["#", "Statistic", "Cold families", "Hot families", "Cold mean", "Hot mean", "F", "p"]);
    for (row, comparison) in rows("clusters-table1.csv")?.iter().zip(&found.comparisons) {
        let name = match comparison.statistic {
            Statistic::Covariate => "Heat flow (mW/m²)".to_owned(),
            other => other.to_string(),
        };
        let means = [(0, "cold_mean"), (1, "hot_mean")].map(|(group, key)| {
            format!("{} ({})", shown(comparison.groups[group].map(|average| average.mean), 2), row[key])
        });
        table.push(
            [row["line"].clone(), name]
                .into_iter()
                .chain(sizes(comparison, row))
                .chain(means)
                .chain(test(comparison.anova, row)),
        );
    }
    Ok(table)
}

pub(super) fn table2(found: &ClusterFindings) -> Result<Table> {
    let mut table = Table::new(&["Selection", "Cold families", "Hot families", "F", "p"]);
    for row in rows("clusters-table2.csv")? {
        let mut filter = ClusterFilter::default();
        (filter.min_mainshock, filter.mainshock_below) =
            (Some(row["min_mag"].parse()?), row["below_mag"].parse().ok());
        filter.min_size = row["min_size"].parse()?;
        let comparison = Comparison::new(Statistic::MeanLeafDepth, &found.by_group(&filter));
        let below = filter.mainshock_below.map(|mag| format!(" < {mag}")).unwrap_or_default();
        let selection = format!("{} ≤ m{below}, N ≥ {}", row["min_mag"], filter.min_size);
        table.push(
            [selection].into_iter().chain(sizes(&comparison, &row)).chain(test(comparison.anova, &row)),
        );
    }
    Ok(table)
}

fn sizes(comparison: &Comparison, published: &Row) -> [String; 2] {
    [(0, "cold_families"), (1, "hot_families")].map(|(group, key)| {
        format!("{} ({})", comparison.groups[group].map_or(0, |average| average.clusters), published[key])
    })
}

fn test(anova: Option<Anova>, published: &Row) -> [String; 2] {
    let p = match anova {
        Some(Anova { p, .. }) if p < 0.01 => format!("{p:.0e}"),
        _ => shown(anova.map(|anova| anova.p), 2),
    };
    [
        format!("{} ({})", shown(anova.map(|anova| anova.f), 2), published["f"]),
        format!("{p} ({})", published["p"]),
    ]
}

fn shown(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| "-".to_owned(), |value| format!("{value:.decimals$}"))
}

fn rows(name: &str) -> Result<Vec<Row>> {
    Ok(csv::Reader::from_path(fixture("published").join(name))?.deserialize().collect::<Result<_, _>>()?)
}
