use seismetry_numeric::Message;

/// Why a place, window or pattern could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A latitude is not between -90° and 90°.
    #[error("latitude {0} is not between -90 and 90")]
    Latitude(f64),
    /// A longitude is not between -360° and 360°.
    #[error("longitude {0} is not between -360 and 360")]
    Longitude(f64),
    /// A coordinate is infinite, not a number, or beyond 10⁹ km.
    #[error("{0} is not a usable coordinate")]
    Coordinate(f64),
    /// The ends of a range are equal or in the wrong order.
    #[error("the {what} must increase, but it runs from {from} to {to}")]
    EmptyRange {
        /// Which range.
        what: &'static str,
        /// Its first end.
        from: f64,
        /// Its second end.
        to: f64,
    },
    /// The outline has fewer than three corners, or they lie on a line.
    #[error("the outline encloses no area")]
    NoArea,
    /// The outline does not separate an inside from an outside.
    #[error("the outline crosses itself, or its parts overlap, or a hole lies outside it")]
    SelfCrossing,
    /// The outline has more corners than edge correction can afford.
    #[error("the outline has {corners} corners, and the limit is {limit}; simplify it")]
    TooManyCorners {
        /// The number of corners given.
        corners: usize,
        /// The most that are accepted.
        limit: usize,
    },
    /// A region reaches too far round the globe for a flat map.
    #[error(
        "the area reaches {reach_km:.0} km from its centre, too far for a flat map; choose a smaller one"
    )]
    TooLargeToProject {
        /// The greatest distance from the centre of the projection.
        reach_km: f64,
    },
    /// A point of a pattern lies outside its window.
    #[error("point {index} lies outside the window")]
    OutsideWindow {
        /// The position of the point in the input, from 0.
        index: usize,
    },
    /// The ends of a section's line do not tell which way it runs.
    #[error("the ends of the line are the same place, or opposite places on the globe")]
    NoDirection,
    /// The line or the width of a [`Swath`](crate::Swath) is not valid, or does not suit the epicentres.
    #[error("{0}")]
    Swath(Message),
}

impl Error {
    /// The sentence, with the settings that it names.
    pub fn message(&self) -> Message {
        match self {
            Self::Swath(message) => message.clone(),
            _ => self.to_string().into(),
        }
    }
}

/// Far beyond any map, and small enough that products of coordinates stay finite.
const LARGEST_COORDINATE: f64 = 1e9;

pub(crate) fn check_coordinates(values: impl IntoIterator<Item = f64>) -> Result<(), Error> {
    let unusable = values.into_iter().find(|value| value.is_nan() || value.abs() > LARGEST_COORDINATE);
    unusable.map_or(Ok(()), |value| Err(Error::Coordinate(value)))
}

pub(crate) fn check_range(what: &'static str, from: f64, to: f64) -> Result<(), Error> {
    check_coordinates([from, to])?;
    if from < to { Ok(()) } else { Err(Error::EmptyRange { what, from, to }) }
}
