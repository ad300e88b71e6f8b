use seismetry_numeric::Message;

/// Why an analysis failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The selection or the region holds no events.
    #[error("no events are selected, of the {events} in the catalogue")]
    NoEvents {
        /// The size of the whole catalogue.
        events: usize,
    },
    /// No window was given, and the events do not outline one.
    #[error(
        "the epicentres lie at one place or on one line, so they outline no window; give a box or a region"
    )]
    NoWindow,
    /// No depth limits were given, and the events do not span a range.
    #[error("every event has the depth {depth_km} km, so depths seem to be fixed and not measured")]
    OneDepth {
        /// That depth.
        depth_km: f64,
    },
    /// The sample or the settings do not suit the method.
    #[error("{0}")]
    Unsuitable(Message),
    /// From reading or selecting.
    #[error(transparent)]
    Catalogue(#[from] seismetry_catalogue::Error),
    /// From a window or a projection.
    #[error(transparent)]
    Spatial(#[from] seismetry_spatial::Error),
    /// From a summary function.
    #[error(transparent)]
    SecondOrder(#[from] seismetry_second_order::Error),
    /// From a simulation or a fit.
    #[error(transparent)]
    Model(#[from] seismetry_models::Error),
    /// From the ETAS model.
    #[error(transparent)]
    Etas(#[from] seismetry_etas::Error),
    /// From describing a sequence.
    #[error(transparent)]
    Sequences(#[from] seismetry_sequences::Error),
    /// From Mc or a b-value.
    #[error(transparent)]
    Magnitudes(#[from] seismetry_magnitudes::Error),
    /// From finding clusters or declustering.
    #[error(transparent)]
    Clusters(#[from] seismetry_clusters::Error),
    /// From fitting entropic indices.
    #[error(transparent)]
    Nonextensive(#[from] seismetry_nonextensive::Error),
}

impl Error {
    /// What it displays, with the settings that it names kept as data.
    pub fn message(&self) -> Message {
        match self {
            Self::Unsuitable(message) => message.clone(),
            Self::Catalogue(error) => error.message(),
            Self::Spatial(error) => error.message(),
            Self::Magnitudes(error) => error.message(),
            Self::Etas(error) => error.message(),
            Self::Sequences(error) => error.message(),
            _ => self.to_string().into(),
        }
    }

    pub(crate) fn unsuitable(why: impl Into<Message>) -> Self {
        Self::Unsuitable(why.into())
    }
}

/// A check of the settings or the sample.
pub(crate) fn refuse_if(fails: bool, why: impl Into<Message>) -> Result<(), Error> {
    if fails { Err(Error::unsuitable(why)) } else { Ok(()) }
}
