use serde::Serialize;

use crate::events::DAYS_PER_YEAR;
use crate::{Cluster, Shocks};

/// A number that describes a cluster, in the form in which clusters are compared.
///
/// The first 18 are the lines of the paper's Table 1. Those named `Delta` are from Δ-analysis. Each
/// displays as a label for a table or an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Statistic {
    /// The number of aftershocks.
    #[strum(to_string = "Δ-aftershocks")]
    DeltaAftershocks,
    /// The number of foreshocks.
    #[strum(to_string = "Δ-foreshocks")]
    DeltaForeshocks,
    /// The moment of the aftershocks over the mainshock's.
    #[strum(to_string = "Δ-aftershock moment ratio")]
    DeltaAftershockMoment,
    /// The moment of the foreshocks over the mainshock's.
    #[strum(to_string = "Δ-foreshock moment ratio")]
    DeltaForeshockMoment,
    /// log₁₀ of the aftershocks' duration in years.
    #[strum(to_string = "Δ-aftershock duration (log₁₀ yr)")]
    DeltaAftershockDuration,
    /// log₁₀ of the foreshocks' duration in years.
    #[strum(to_string = "Δ-foreshock duration (log₁₀ yr)")]
    DeltaForeshockDuration,
    /// log₁₀ of the aftershocks' mean distance in kilometres.
    #[strum(to_string = "Δ-aftershock distance (log₁₀ km)")]
    DeltaAftershockDistance,
    /// log₁₀ of the foreshocks' mean distance in kilometres.
    #[strum(to_string = "Δ-foreshock distance (log₁₀ km)")]
    DeltaForeshockDistance,
    /// The mean leaf depth ⟨d⟩: the mean number of links from the first event to one that has no children.
    #[strum(to_string = "Mean leaf depth ⟨d⟩")]
    MeanLeafDepth,
    /// The most links from the first event to any other.
    #[strum(to_string = "Greatest leaf depth")]
    MaxDepth,
    /// The number of links from the first event to the mainshock.
    #[strum(to_string = "Mainshock's depth in the tree")]
    MainshockDepth,
    /// The branching B: the mean number of children of the events that have any.
    #[strum(to_string = "Branching B")]
    Branching,
    /// The gap in magnitude to the largest aftershock.
    #[strum(to_string = "Aftershock magnitude gap")]
    AftershockGap,
    /// The gap in magnitude to the largest foreshock.
    #[strum(to_string = "Foreshock magnitude gap")]
    ForeshockGap,
    /// 1 if the directions pass the Kolmogorov-Smirnov test at the 1% level, and else 0.
    #[strum(to_string = "Share isotropic (K-S)")]
    IsotropicKs,
    /// The mainshock's depth below the surface, in kilometres.
    #[strum(to_string = "Hypocentral depth (km)")]
    DepthKm,
    /// The covariate at the mainshock.
    #[strum(to_string = "Covariate")]
    Covariate,
    /// The mainshock's magnitude.
    #[strum(to_string = "Mainshock magnitude")]
    Mag,
    /// 1 if the directions pass Kuiper's test at the 1% level, and else 0.
    #[strum(to_string = "Share isotropic (Kuiper)")]
    IsotropicKuiper,
    /// The mean leaf depth over the root of the number of events, ⟨d⟩/√N.
    #[strum(to_string = "Normalised depth ⟨d⟩/√N")]
    NormalisedDepth,
    /// log₁₀ of the number of events.
    #[strum(to_string = "Δ-family size (log₁₀)")]
    DeltaSize,
    /// The foreshocks' share of the events, where those are 10 or more.
    #[strum(to_string = "Share of Δ-foreshocks")]
    DeltaForeshockShare,
    /// log₁₀ of the aftershocks' area in km², where they are 5 or more.
    #[strum(to_string = "Δ-aftershock area (log₁₀ km²)")]
    DeltaAftershockArea,
}

impl Statistic {
    /// Every statistic, in order.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// Its value for `cluster`, or `None` where it is not defined.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{ClusterSettings, Event, Events, Statistic};
    ///
    /// let event = |(days, x_km, mag)| Event::new(days, Point::new(x_km, 0.0), mag);
    /// let events = Events::new([(0.0, 0.0, 5.0), (0.5, 2.0, 3.0), (400.0, 300.0, 3.0)].map(event))?;
    /// let forest = ClusterSettings::default().find(events)?;
    ///
    /// assert_eq!(Statistic::AftershockGap.of(&forest.families()[0]), Some(2.0));
    /// assert_eq!(Statistic::ForeshockGap.of(&forest.families()[0]), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of(self, cluster: &Cluster) -> Option<f64> {
        let (topology, delta) = (cluster.topology, cluster.delta.as_ref());
        let log = |value: f64| (value > 0.0).then(|| value.log10());
        let moment = |shocks: Option<&Shocks>| shocks.map_or(0.0, |shocks| shocks.moment_ratio);
        let passes = |p: f64| f64::from(u8::from(p >= 0.01));
        let delta_size = delta.map(|delta| (delta.foreshock_count() + 1 + delta.aftershock_count()) as f64);
        match self {
            Self::DeltaAftershocks => Some(delta?.aftershock_count() as f64),
            Self::DeltaForeshocks => Some(delta?.foreshock_count() as f64),
            Self::DeltaAftershockMoment => Some(moment(delta?.aftershocks.as_deref())),
            Self::DeltaForeshockMoment => Some(moment(delta?.foreshocks.as_deref())),
            Self::DeltaAftershockDuration => log(delta?.aftershocks.as_ref()?.duration_days / DAYS_PER_YEAR),
            Self::DeltaForeshockDuration => log(delta?.foreshocks.as_ref()?.duration_days / DAYS_PER_YEAR),
            Self::DeltaAftershockDistance => log(delta?.aftershocks.as_ref()?.mean_distance_km),
            Self::DeltaForeshockDistance => log(delta?.foreshocks.as_ref()?.mean_distance_km),
            Self::MeanLeafDepth => Some(topology.mean_leaf_depth),
            Self::MaxDepth => Some(topology.max_depth as f64),
            Self::MainshockDepth => Some(cluster.mainshock_depth as f64),
            Self::Branching => topology.branching(),
            Self::AftershockGap => Some(cluster.regular.aftershocks.as_ref()?.mag_gap),
            Self::ForeshockGap => Some(cluster.regular.foreshocks.as_ref()?.mag_gap),
            Self::IsotropicKs => Some(passes(cluster.isotropy?.ks_p)),
            Self::DepthKm => cluster.depth_km,
            Self::Covariate => cluster.covariate,
            Self::Mag => Some(cluster.mag),
            Self::IsotropicKuiper => Some(passes(cluster.isotropy?.kuiper_p)),
            Self::NormalisedDepth => Some(topology.normalised_depth()),
            Self::DeltaSize => log(delta_size?),
            Self::DeltaForeshockShare => {
                Some(delta?.foreshock_count() as f64 / delta_size.filter(|&n| n >= 10.0)?)
            }
            Self::DeltaAftershockArea => {
                log(delta?.aftershocks.as_ref().filter(|shocks| shocks.count >= 5)?.area_km2)
            }
        }
    }
}
