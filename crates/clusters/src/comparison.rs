//! Comparing clusters between groups, and along their mean leaf depth.

use seismetry_numeric::{Interval, mean, rank_correlation};
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

use crate::{Cluster, Statistic};

/// One statistic in several groups of clusters, such as those of hot and of cold regions.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What is compared.
    pub statistic: Statistic,
    /// Its mean in each group, if any cluster there has a value.
    pub groups: Vec<Option<Average>>,
    /// The test of equal means, if two groups have values and these vary within a group.
    pub anova: Option<Anova>,
}

/// The mean of a statistic over some clusters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Average {
    /// The number of clusters that have a value.
    pub clusters: usize,
    /// The mean, in the statistic's own unit.
    pub mean: f64,
    /// Student's 95% interval for it, from two clusters.
    pub interval: Option<Interval>,
}

/// A one-way analysis of variance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Anova {
    /// F: the mean square between the groups over that within them.
    pub f: f64,
    /// G − 1 and N − G, for N values in G groups.
    pub degrees_of_freedom: [usize; 2],
    /// p: the probability of a larger F if all groups have one mean.
    pub p: f64,
}

/// How a statistic changes with the mean leaf depth, as in the paper's Fig. C3 and C6 to C10.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DepthTrend {
    /// What is followed.
    pub statistic: Statistic,
    /// Spearman's rank correlation with ⟨d⟩, from -1 to 1, unless either is constant.
    pub rank_correlation: Option<f64>,
    /// The mean ⟨d⟩ of each fifth of the clusters. Equal depths stay together, so there may be fewer.
    pub mean_leaf_depth: Vec<f64>,
    /// The statistic in each of those.
    pub averages: Vec<Average>,
}

const DEPTH_GROUPS: usize = 5;

impl Comparison {
    /// Compares the groups. Clusters without a value are left out.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{ClusterSettings, Comparison, Event, Events, Statistic};
    ///
    /// // Families of 2, 3, 5 and 6 events, years and hundreds of kilometres apart.
    /// let family = |size: i32| {
    ///     let (days, place) = (1000.0 * f64::from(size), Point::new(500.0 * f64::from(size), 0.0));
    ///     (0..size).map(move |n| Event::new(days + 0.01 * f64::from(n), place, if n == 0 { 5.0 } else { 3.0 }))
    /// };
    /// let forest = ClusterSettings::default().find(Events::new([2, 3, 5, 6].into_iter().flat_map(family))?)?;
    ///
    /// let groups = Vec::from_iter(forest.families().chunks(2).map(Vec::from_iter));
    /// let anova = Comparison::new(Statistic::DeltaAftershocks, &groups).anova.expect("the counts vary");
    /// assert!((anova.f - 18.0).abs() < 1e-9 && anova.degrees_of_freedom == [1, 2]);
    /// # Ok::<(), seismetry_clusters::Error>(())
    /// ```
    pub fn new(statistic: Statistic, groups: &[Vec<&Cluster>]) -> Self {
        let values =
            |group: &Vec<&Cluster>| group.iter().filter_map(|cluster| statistic.of(cluster)).collect();
        let samples: Vec<Vec<f64>> = groups.iter().map(values).collect();
        let groups = samples.iter().map(|sample| Average::of(sample)).collect();
        Self { statistic, groups, anova: Anova::of(&samples) }
    }
}

impl DepthTrend {
    /// Follows `statistic` over the clusters that have a value.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{ClusterSettings, DepthTrend, Event, Events, Statistic};
    ///
    /// // Families of 2, 3, 5 and 6 events, years and hundreds of kilometres apart.
    /// let family = |size: i32| {
    ///     let (days, place) = (1000.0 * f64::from(size), Point::new(500.0 * f64::from(size), 0.0));
    ///     (0..size).map(move |n| Event::new(days + 0.01 * f64::from(n), place, if n == 0 { 5.0 } else { 3.0 }))
    /// };
    /// let forest = ClusterSettings::default().find(Events::new([2, 3, 5, 6].into_iter().flat_map(family))?)?;
    ///
    /// let trend = DepthTrend::new(Statistic::DeltaSize, forest.families());
    /// assert_eq!(trend.averages.iter().map(|average| average.clusters).sum::<usize>(), 4);
    /// # Ok::<(), seismetry_clusters::Error>(())
    /// ```
    pub fn new<'a>(statistic: Statistic, clusters: impl IntoIterator<Item = &'a Cluster>) -> Self {
        let pair = |cluster: &Cluster| Some((cluster.topology.mean_leaf_depth, statistic.of(cluster)?));
        let mut pairs: Vec<(f64, f64)> = clusters.into_iter().filter_map(pair).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let group = |depth: f64| DEPTH_GROUPS * pairs.partition_point(|pair| pair.0 < depth) / pairs.len();
        let summarise = |pairs: &[(f64, f64)]| {
            let (depths, values): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
            mean(depths).zip(Average::of(&values))
        };
        let (mean_leaf_depth, averages) =
            pairs.chunk_by(|a, b| group(a.0) == group(b.0)).filter_map(summarise).unzip();
        Self { statistic, rank_correlation: rank_correlation(&pairs), mean_leaf_depth, averages }
    }
}

impl Average {
    fn of(values: &[f64]) -> Option<Self> {
        let (mean, count) = (mean(values.iter().copied())?, values.len() as f64);
        let interval = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|law| {
            let margin =
                law.inverse_cdf(0.975) * (squares_about(mean, values) / (count - 1.0) / count).sqrt();
            Interval::new(mean - margin, mean + margin)
        });
        Some(Self { clusters: values.len(), mean, interval })
    }
}

impl Anova {
    fn of(samples: &[Vec<f64>]) -> Option<Self> {
        // Rounding in the means would otherwise pass for variance.
        if samples.iter().all(|sample| sample.iter().all(|value| *value == sample[0])) {
            return None;
        }
        let overall = mean(samples.iter().flatten().copied())?;
        let (mut between, mut within, mut groups, mut count) = (0.0, 0.0, 0, 0);
        for sample in samples {
            let Some(mean) = mean(sample.iter().copied()) else { continue };
            between += sample.len() as f64 * (mean - overall).powi(2);
            within += squares_about(mean, sample);
            (groups, count) = (groups + 1, count + sample.len());
        }
        let degrees_of_freedom = [groups - 1, count - groups];
        let [above, below] = degrees_of_freedom.map(|degrees| degrees as f64);
        let (law, f) = (FisherSnedecor::new(above, below).ok()?, (between / above) / (within / below));
        f.is_finite().then(|| Self { f, degrees_of_freedom, p: law.sf(f) })
    }
}

fn squares_about(mean: f64, values: &[f64]) -> f64 {
    values.iter().map(|value| (value - mean).powi(2)).sum()
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn anova_matches_a_closed_form() {
        // Between: 3·(4 + 0 + 4) = 24 on 2 degrees. Within: 6 on 6. F(2, 6) has the tail (1 + F/3)⁻³.
        let samples = [vec![1.0, 2.0, 3.0], vec![], vec![3.0, 4.0, 5.0], vec![5.0, 6.0, 7.0]];
        let anova = Anova::of(&samples).unwrap();
        assert_eq!((anova.f, anova.degrees_of_freedom), (12.0, [2, 6]));
        assert_relative_eq!(anova.p, 0.008, epsilon = 1e-12);
        assert_eq!(Anova::of(&samples[..2]), None);
        assert_eq!(Anova::of(&[vec![0.1; 3], vec![0.7; 3]]), None);
    }

    #[test]
    fn the_interval_is_students() {
        let interval = Average::of(&[1.0, 2.0, 3.0]).unwrap().interval.unwrap();
        assert_relative_eq!(interval.high - 2.0, 4.302_653 / 3_f64.sqrt(), epsilon = 1e-5);
        assert_eq!(Average::of(&[1.0]).unwrap().interval, None);
    }
}
