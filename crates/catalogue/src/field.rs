use serde::Serialize;

/// A value that an event may lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Field {
    /// The origin time.
    Time,
    /// The depth.
    Depth,
    /// The magnitude.
    Magnitude,
    /// The error of the epicentre.
    #[strum(to_string = "horizontal error")]
    HorizontalError,
    /// The error of the depth.
    #[strum(to_string = "depth error")]
    DepthError,
}

impl Field {
    pub(crate) const ALL: [Self; 5] =
        [Self::Time, Self::Depth, Self::Magnitude, Self::HorizontalError, Self::DepthError];
}
