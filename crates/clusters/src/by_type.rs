//! The laws of each type of cluster: section C of the paper's supplement.

use std::collections::BTreeMap;

use seismetry_magnitudes::{BValue, b_value, detect_bin_width};
use seismetry_numeric::{Line, mean};
use serde::Serialize;

use crate::events::reaches;
use crate::{Cluster, FamilyType, Forest};

/// What the clusters of one [`FamilyType`] have in common. Singles count as burst-like.
///
/// *Large* clusters are those of Δ-analysis, with a mainshock at least Δ above completeness.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TypeStatistics {
    /// The type of the clusters that are gathered.
    #[serde(rename = "type")]
    pub family_type: FamilyType,
    /// The number of families.
    pub families: usize,
    /// The number of events in those.
    pub events: usize,
    /// The number of large clusters.
    pub large_clusters: usize,
    /// The b-value of their mainshocks, unless the type itself goes by magnitude.
    pub mainshock_b: Option<BValue>,
    /// The share of them that have foreshocks.
    pub share_with_foreshocks: Option<f64>,
    /// How many foreshocks the clusters have, and when.
    pub foreshocks: ShockLaws,
    /// How many aftershocks they have, and when.
    pub aftershocks: ShockLaws,
}

/// How many foreshocks, or aftershocks, clusters have, and when.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ShockLaws {
    /// The mean mainshock magnitude and the mean number of shocks, for each half unit of magnitude.
    pub productivity: Vec<(f64, f64)>,
    /// β in N ∝ 10^(β m), by least squares on those from 0.5 to 3 units above completeness.
    pub productivity_index: Option<f64>,
    /// Days from the mainshock, up to 30, and the shocks per day for each large cluster.
    pub rate: Vec<(f64, f64)>,
    /// Days up to 10, and the Δ-shocks per day for each large cluster that has any.
    pub delta_rate: Vec<(f64, f64)>,
    /// The decay of those Δ-shocks, if they are 20 or more.
    pub omori: Option<OmoriUtsu>,
}

/// The rate K (t + c)^(-p), fitted by maximum likelihood.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct OmoriUtsu {
    /// The productivity K of one cluster, such that the rate is in events per day with t and c in days.
    pub k: f64,
    /// c: the delay before the decay sets in, from 10⁻⁶ to 1 day.
    pub c_days: f64,
    /// p: the exponent of the decay, from 0 to 3.
    pub p: f64,
    /// The number of shocks that the fit rests on.
    pub events: usize,
}

/// A fit to the days between shocks and their mainshocks, given the last day and the number of clusters.
pub type OmoriFit = fn(&[f64], f64, usize) -> Option<OmoriUtsu>;

const RATE_DAYS: f64 = 30.0;
const OMORI_DAYS: f64 = 10.0;

impl TypeStatistics {
    /// Gathers the clusters of `family_type` in `forest`.
    ///
    /// For `omori`, give `seismetry_sequences::fit_stacked`, or `|_, _, _| None` to do without the decays.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{ClusterSettings, Event, Events, FamilyType, TypeStatistics};
    ///
    /// // Families of 2, 3, 5 and 6 events, years and hundreds of kilometres apart.
    /// let family = |size: i32| {
    ///     let (days, place) = (1000.0 * f64::from(size), Point::new(500.0 * f64::from(size), 0.0));
    ///     (0..size).map(move |n| Event::new(days + 0.01 * f64::from(n), place, if n == 0 { 5.0 } else { 3.0 }))
    /// };
    /// let forest = ClusterSettings::default().find(Events::new([2, 3, 5, 6].into_iter().flat_map(family))?)?;
    ///
    /// let bursts = TypeStatistics::new(&forest, FamilyType::BurstLike, |_, _, _| None);
    /// assert_eq!((bursts.families, bursts.events, bursts.share_with_foreshocks), (4, 16, Some(0.0)));
    /// # Ok::<(), seismetry_clusters::Error>(())
    /// ```
    pub fn new(forest: &Forest, family_type: FamilyType, omori: OmoriFit) -> Self {
        Self::gather(forest, family_type, Cluster::family_type, omori)
    }

    /// The same as in the paper's supplement, which parts the clusters by ⟨d⟩ alone, and so has no third type.
    pub fn by_leaf_depth(forest: &Forest, family_type: FamilyType, omori: OmoriFit) -> Self {
        Self::gather(forest, family_type, |cluster| cluster.topology.family_type(), omori)
    }

    fn gather(
        forest: &Forest,
        family_type: FamilyType,
        type_of: fn(&Cluster) -> FamilyType,
        omori: OmoriFit,
    ) -> Self {
        let of_type = |(_, cluster): &(usize, &Cluster)| type_of(cluster) == family_type;
        let clusters: Vec<(usize, &Cluster)> = forest.clusters().iter().enumerate().filter(of_type).collect();
        let sizes = || clusters.iter().map(|entry| entry.1.topology.size).filter(|&size| size > 1);
        let large = || clusters.iter().map(|entry| entry.1).filter(|cluster| cluster.delta.is_some());
        let mags: Vec<f64> = large().map(|cluster| cluster.mag).collect();
        let all_mags: Vec<f64> = forest.events().iter().map(|event| event.mag).collect();
        let has_foreshocks = |cluster: &Cluster| f64::from(cluster.regular.foreshock_count() > 0);
        Self {
            family_type,
            families: sizes().count(),
            events: sizes().sum(),
            large_clusters: mags.len(),
            mainshock_b: b_value(&mags, forest.mc + forest.delta, detect_bin_width(&all_mags))
                .ok()
                .filter(|_| family_type != FamilyType::Large),
            share_with_foreshocks: mean(large().map(has_foreshocks)),
            foreshocks: ShockLaws::new(forest, &clusters, Side::Before, omori),
            aftershocks: ShockLaws::new(forest, &clusters, Side::After, omori),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

impl ShockLaws {
    fn new(forest: &Forest, clusters: &[(usize, &Cluster)], side: Side, omori: OmoriFit) -> Self {
        let mut bins = BTreeMap::<i64, [f64; 3]>::new();
        for (_, Cluster { mag, regular, .. }) in clusters {
            let count =
                if side == Side::Before { regular.foreshock_count() } else { regular.aftershock_count() };
            let [clusters, mags, shocks] =
                bins.entry((2.0 * (mag - forest.mc) + 1e-9).floor() as i64).or_default();
            (*clusters, *mags, *shocks) = (*clusters + 1.0, *mags + mag, *shocks + count as f64);
        }
        let means = |&[clusters, mags, shocks]: &[f64; 3]| (mags / clusters, shocks / clusters);
        let fitted = bins.range(1..6).map(|bin| means(bin.1)).filter(|point| point.1 > 0.0);
        let line = Line::fit(&fitted.map(|(mag, shocks)| (mag, shocks.log10())).collect::<Vec<_>>());

        let (mut lags, mut delta_lags, mut large, mut with_delta_shocks) = (Vec::new(), Vec::new(), 0, 0);
        for &(number, cluster) in clusters.iter().filter(|entry| entry.1.delta.is_some()) {
            let (main, before) = (forest.events()[cluster.mainshock], delta_lags.len());
            let members = forest.tree(number).map_or(&[][..], |tree| tree.0);
            for event in members.iter().map(|&index| forest.events()[index]) {
                let days = (event.time_days - main.time_days) * if side == Side::Before { -1.0 } else { 1.0 };
                if days > 0.0 {
                    lags.push(days);
                    delta_lags.extend(reaches(event.mag, main.mag - forest.delta).then_some(days));
                }
            }
            large += 1;
            with_delta_shocks += usize::from(delta_lags.len() > before);
        }
        delta_lags.retain(|&days| days <= OMORI_DAYS);
        Self {
            productivity: bins.values().map(means).collect(),
            productivity_index: line.map(|line| line.slope),
            rate: rate(&lags, RATE_DAYS, large),
            delta_rate: rate(&delta_lags, OMORI_DAYS, with_delta_shocks),
            omori: omori(&delta_lags, OMORI_DAYS, with_delta_shocks),
        }
    }
}

/// The rate in three bins to the decade, over five decades. Empty bins are left out.
fn rate(lags_days: &[f64], last_days: f64, clusters: usize) -> Vec<(f64, f64)> {
    let edge = |step: i32| last_days * 10_f64.powf(f64::from(step) / 3.0);
    let bin = |step: i32| {
        let (from, to) = (edge(step), edge(step + 1));
        let count = lags_days.iter().filter(|&&days| from < days && days <= to).count();
        (count > 0).then(|| ((from * to).sqrt(), count as f64 / (to - from) / clusters as f64))
    };
    (-15..0).filter_map(bin).collect()
}

impl OmoriUtsu {
    /// The shocks per day for one cluster, this long from its mainshock.
    pub fn rate(&self, days: f64) -> f64 {
        self.k * (days + self.c_days).powf(-self.p)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn the_rates_recover_a_known_decay() {
        // Quantiles of (t + 0.01)^-0.8 up to 10 days, shared between 4 clusters.
        let (from, to) = (0.01_f64.powf(0.2), 10.01_f64.powf(0.2));
        let lags: Vec<f64> =
            (0..4000).map(|k| (from + (to - from) * (f64::from(k) + 0.5) / 4000.0).powi(5) - 0.01).collect();
        let fit = OmoriUtsu { k: 1000.0 * 0.2 / (to - from), c_days: 0.01, p: 0.8, events: 4000 };
        for (days, rate) in rate(&lags, OMORI_DAYS, 4).into_iter().skip(3) {
            assert_relative_eq!(rate, fit.rate(days), max_relative = 0.05);
        }
    }
}
