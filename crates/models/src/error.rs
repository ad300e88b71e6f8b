/// Why a model could not be simulated or fitted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter or setting is out of its range, or the optimiser failed.
    #[error(transparent)]
    Numeric(#[from] seismetry_numeric::Error),
    /// A window or pattern could not be made.
    #[error(transparent)]
    Spatial(#[from] seismetry_spatial::Error),
}
