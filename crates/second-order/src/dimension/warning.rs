use seismetry_numeric::Diagnostic;
use seismetry_quality::FixedDepths;
use serde::Serialize;

use super::dimension_bias::layer_pairs;
use super::estimate::log_slope;
use super::{DimensionEstimate, DistanceKind, RangeEnd};

/// A reason for care with a [`CorrelationDimension`](super::CorrelationDimension).
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum DimensionWarning {
    /// The fit starts short of the scaling range.
    #[error(
        "the {distance} fit reaches below {:.3} km, where the slope is biased by {}",
        .end.r_km, .end.limit
    )]
    FitBelowScalingRange {
        /// Whether the fit is the epicentral or the hypocentral one.
        distance: DistanceKind,
        /// The short end of the scaling range.
        end: RangeEnd,
    },
    /// The fit runs beyond the scaling range.
    #[error(
        "the {distance} fit reaches above {:.3} km, where the slope is biased by {}",
        .end.r_km, .end.limit
    )]
    FitAboveScalingRange {
        /// Whether the fit is the epicentral or the hypocentral one.
        distance: DistanceKind,
        /// The long end of the scaling range.
        end: RangeEnd,
    },
    /// The corrected slopes of the two halves of the fit range differ by more than 0.3.
    #[error(
        "the corrected {distance} slope goes from {near:.2} to {far:.2} within the fit range, so no \
         one dimension describes it"
    )]
    NotAPowerLaw {
        /// Whether the fit is the epicentral or the hypocentral one.
        distance: DistanceKind,
        /// The corrected slope of log N on log R over the shorter half of the fit range.
        near: f64,
        /// The corrected slope over the longer half.
        far: f64,
    },
    /// The pairs lie in fewer than five blocks, in effect, which is too few to resample.
    #[error(
        "the {distance} pairs lie in only {effective_blocks:.1} blocks, in effect, so the dimension \
         describes a few clusters and its interval is unreliable"
    )]
    FewClusters {
        /// Whether the fit is the epicentral or the hypocentral one.
        distance: DistanceKind,
        /// The number of equal blocks that would share the pairs as evenly.
        effective_blocks: f64,
    },
    /// The correction for the depths adds over 0.1 more than that for a uniform layer would. If the
    /// depths cluster because the events do, as in one swarm, it removes part of the pattern.
    #[error(
        "the unevenness of the depths adds {excess:.2} to the corrected hypocentral dimension; if it \
         comes from a few clusters and not from the crust or the catalogue, that value is too high"
    )]
    UnevenDepths {
        /// How much more the correction adds to the hypocentral dimension than that for a uniform layer would.
        excess: f64,
    },
    /// More than a fifth of the events have one fixed depth.
    #[error(
        "{events} events lie at exactly {depth_km} km; if that depth was assigned, hypocentral \
         distances within the layer are not real"
    )]
    FixedDepths {
        /// The depth that the events share, in km.
        depth_km: f64,
        /// The number of events at that depth.
        events: usize,
    },
}

pub(super) fn fixed_depths(depths_km: &[f64]) -> Option<DimensionWarning> {
    let &(depth_km, events) = FixedDepths::find(depths_km).piles.first()?;
    (5 * events > depths_km.len()).then_some(DimensionWarning::FixedDepths { depth_km, events })
}

pub(super) fn uneven_depths(
    r_km: &[f64],
    thickness_km: f64,
    hypocentral: &DimensionEstimate,
    epicentral: &DimensionEstimate,
) -> Option<DimensionWarning> {
    // Dividing by the epicentral pairs takes the boundary out, and leaves the effect of the depths.
    let layer_over_own = |index: usize| {
        let (km, own) = (r_km[index], hypocentral.poisson_pairs[index] / epicentral.poisson_pairs[index]);
        Some((km, layer_pairs(km / thickness_km).ok()? / (km * km * own)))
    };
    let fitted = (0..r_km.len()).filter(|&index| hypocentral.fit_range_km.contains(r_km[index]));
    let excess = log_slope(fitted.filter_map(layer_over_own))?;
    (excess > 0.1).then_some(DimensionWarning::UnevenDepths { excess })
}

impl Diagnostic for DimensionWarning {}
