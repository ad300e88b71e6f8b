use seismetry_numeric::Diagnostic;
use serde::Serialize;

/// A reason for care with a [`Dip`](super::Dip).
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum DipWarning {
    /// The cylinder spans more than a quarter of the window's shortest side, depth included.
    #[error(
        "the disc is too large for the window: it spans {span_km} km, over a quarter of the shortest \
         side ({side_km:.1} km), so edge correction is unreliable"
    )]
    LargeDisc {
        /// The cylinder's diameter, or its length if that is greater, in km.
        span_km: f64,
        /// The window's shortest side, in km.
        side_km: f64,
    },
    /// The radius and the half-thickness are within a factor of 3, so the cylinder is neither a
    /// disc nor a column.
    #[error(
        "the radius and the half-thickness are within a factor of 3, so the peak need not be the \
         normal of a plane or the axis of a line"
    )]
    StubbyCylinder,
    /// So few pairs lie within reach that the peak is mostly noise.
    #[error("only {pairs} pairs of events show a direction, so the dip is mostly noise")]
    FewPairs {
        /// The number of pairs that are long enough to have a say in the direction.
        pairs: u64,
    },
    /// At least 2% of the events share one depth, which makes a false horizontal plane.
    #[error(
        "{events} events have a depth of exactly {depth_km} km; fixed depths make a false horizontal \
         plane"
    )]
    FixedDepth {
        /// The depth that the events share, in km.
        depth_km: f64,
        /// The number of events at that depth.
        events: usize,
    },
    /// Depths take values about as far apart as the cylinder is thin, or farther.
    #[error("depths look rounded to about the half-thickness or more, which makes false horizontal planes")]
    RoundedDepths,
    /// Eastings or northings take values about as far apart as the cylinder is thin, or farther.
    #[error(
        "epicentres look rounded to about the half-thickness or more, which makes false vertical \
         planes that strike north or east"
    )]
    RoundedEpicentres,
    /// An isotropic pattern could well have given this peak.
    #[error("the peak does not stand out from an isotropic pattern (p = {p_value:.2}); it may be chance")]
    NoPreferredOrientation {
        /// The chance that an isotropic pattern would show as much fabric.
        p_value: f64,
    },
    /// A few blocks hold most of the pairs, so the bootstrap has little to draw from.
    #[error(
        "the pairs lie in only about {effective_blocks:.0} bootstrap blocks, so the intervals may be \
         too narrow"
    )]
    FewBlocks {
        /// The number of equal blocks that would spread the pairs as evenly.
        effective_blocks: f64,
    },
}

impl Diagnostic for DipWarning {}
