/// Why clusters could not be found.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting or a value is out of its range, or the events are too few.
    #[error(transparent)]
    Numeric(#[from] seismetry_numeric::Error),
    /// Some places are on the globe, and some on a flat map.
    #[error("latitudes and longitudes cannot be mixed with places in kilometres")]
    MixedPlaces,
    /// Hypocentral distances were asked for, and an event has no depth.
    #[error("hypocentral distances need a depth for every event")]
    MissingDepth,
}
