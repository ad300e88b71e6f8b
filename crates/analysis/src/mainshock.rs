//! The setting `mainshock`: an event's id, or `TIME,MAG[,LAT,LON]` to correct or supply one.

use seismetry_catalogue::{Catalogue, Event, Time};
use seismetry_numeric::{Interval, message};
use seismetry_spatial::{Epicentres, LatLon, Place, Point};

use crate::Error;

/// The id of a mainshock that the catalogue lacked.
const SUPPLIED_ID: &str = "mainshock";
/// How far two agencies' origins of one large earthquake may lie apart.
const AGREEMENT_S: f64 = 15.0;
const AGREEMENT_KM: f64 = 100.0;
const MAGNITUDES: Interval = Interval::new(-10.0, 10.0);

/// A mainshock as the user knows it.
struct Given {
    time: Time,
    mag: f64,
    /// Latitude and longitude, or x and y in km.
    coordinates: Option<[f64; 2]>,
}

/// Checks the form of the setting, before any catalogue is read.
pub(crate) fn validate(text: &str) -> Result<(), Error> {
    Given::parse(text).map(drop)
}

/// The catalogue with its mainshock corrected or added at the end, and that event's index.
pub(crate) fn with_mainshock(text: &str, catalogue: &Catalogue) -> Result<(Catalogue, usize), Error> {
    let Some(given) = Given::parse(text)? else { return Ok((catalogue.clone(), index_of(text, catalogue)?)) };
    let place = given.place_in(catalogue)?;
    let is_near = |event: &Event<'_>| {
        event.time().is_some_and(|time| given.could_be_at(time))
            && place.is_none_or(|place| place.distance_km(event.epicentre()) <= AGREEMENT_KM)
    };
    let size = |event: &Event<'_>| event.magnitude().unwrap_or(f64::NEG_INFINITY);
    let listed = catalogue.events().rev().filter(is_near).max_by(|a, b| size(a).total_cmp(&size(b)));
    match (listed, place) {
        (Some(event), _) => Ok((corrected(catalogue, event.index(), given.mag, place)?, event.index())),
        (None, Some(place)) => Ok((supplied(catalogue, &given, place)?, catalogue.len())),
        (None, None) => Err(refusal(format!(
            "no event is at {}{}; to supply one, give TIME,MAG,LAT,LON",
            given.time,
            nearest_in_time(catalogue, given.time).unwrap_or_default()
        ))),
    }
}

impl Given {
    /// `None` for an id, which may hold commas too.
    fn parse(text: &str) -> Result<Option<Self>, Error> {
        let Some((time, rest)) = text.split_once(',') else { return Ok(None) };
        let number = |cell: &str| cell.trim().parse().ok().filter(|number: &f64| number.is_finite());
        let numbers: Option<Vec<f64>> = rest.split(',').map(number).collect();
        let (time, mag, coordinates) = match (time.parse::<Time>(), numbers.as_deref()) {
            (Err(_), None) => return Ok(None),
            (Err(cause), _) => return Err(refusal(cause.to_string())),
            (Ok(time), Some(&[mag])) => (time, mag, None),
            (Ok(time), Some(&[mag, first, second])) => (time, mag, Some([first, second])),
            _ => return Err(refusal(format!("{text:?} is not an id, TIME,MAG or TIME,MAG,LAT,LON"))),
        };
        if !MAGNITUDES.contains(mag) {
            return Err(refusal(format!("{mag} is not a magnitude; the order is TIME,MAG,LAT,LON")));
        }
        Ok(Some(Self { time, mag, coordinates }))
    }

    fn place_in(&self, catalogue: &Catalogue) -> Result<Option<Place>, Error> {
        let place = |[first, second]: [f64; 2]| match catalogue.epicentres() {
            Epicentres::Planar(_) => Ok(Point::new(first, second).into()),
            Epicentres::Geographic(_) => {
                LatLon::new(first, second).map(Place::from).map_err(|cause| refusal(cause.to_string()))
            }
        };
        self.coordinates.map(place).transpose()
    }

    /// A time on the minute may have been cut or rounded to it.
    fn could_be_at(&self, time: Time) -> bool {
        let is_on_the_minute = self.time.unix_micros() % 60_000_000 == 0;
        let (earlier_s, later_s) = if is_on_the_minute { (30.0, 60.0) } else { (0.0, 0.0) };
        (-earlier_s - AGREEMENT_S..=later_s + AGREEMENT_S).contains(&(time.days_since(self.time) * 86_400.0))
    }
}

fn corrected(
    catalogue: &Catalogue,
    index: usize,
    mag: f64,
    place: Option<Place>,
) -> Result<Catalogue, Error> {
    fn replaced<T: Copy>(values: &[T], index: usize, value: T) -> Vec<T> {
        let mut values = values.to_vec();
        values[index] = value;
        values
    }
    let mags = Vec::from_iter(catalogue.events().map(|event| event.magnitude().unwrap_or(f64::NAN)));
    let resized = catalogue.clone().with_magnitudes(replaced(&mags, index, mag))?;
    Ok(match (catalogue.epicentres(), place) {
        (Epicentres::Geographic(places), Some(Place::Geographic(place))) => {
            resized.with_epicentres(Epicentres::Geographic(&replaced(places, index, place)))?
        }
        (Epicentres::Planar(points), Some(Place::Planar(point))) => {
            resized.with_epicentres(Epicentres::Planar(&replaced(points, index, point)))?
        }
        _ => resized,
    })
}

fn supplied(catalogue: &Catalogue, given: &Given, place: Place) -> Result<Catalogue, Error> {
    let alone = match place {
        Place::Geographic(place) => Catalogue::geographic(vec![place]),
        Place::Planar(point) => Catalogue::planar(vec![point]),
    };
    let alone = alone.with_times(vec![given.time])?.with_magnitudes(vec![given.mag])?;
    let joined = catalogue.followed_by(&alone.with_ids([SUPPLIED_ID])?);
    joined.ok_or_else(|| refusal("its coordinates are not of the catalogue's kind".into()))
}

fn index_of(id: &str, catalogue: &Catalogue) -> Result<usize, Error> {
    let named = catalogue.events().filter(|event| event.id() == id);
    let why = match Vec::from_iter(named.map(|event| event.index()))[..] {
        [index] => return Ok(index),
        [] => "no event has".into(),
        ref several => format!("{} events have", several.len()),
    };
    Err(refusal(format!("{why} the id {id:?}")))
}

fn nearest_in_time(catalogue: &Catalogue, time: Time) -> Option<String> {
    let times = catalogue.events().filter_map(|event| event.time());
    let nearest = times.min_by_key(|other| other.unix_micros().abs_diff(time.unix_micros()))?;
    Some(format!(" (the nearest is at {nearest})"))
}

fn refusal(why: String) -> Error {
    Error::Unsuitable(message!([mainshock], ": {why}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three of four events, so that their ids are those of a selection.
    fn catalogue() -> Catalogue {
        let times =
            ["2024-04-01T00:00:00", "2024-04-02T23:58:05", "2024-04-02T23:58:11", "2024-04-03T00:11:00"];
        Catalogue::geographic(vec![LatLon::new(23.8, 121.6).unwrap(); 4])
            .with_times(times.map(|time| time.parse().unwrap()).to_vec())
            .and_then(|events| events.with_magnitudes(vec![1.0, 2.0, 5.8, 5.9]))
            .unwrap()
            .subset(&[1, 2, 3])
    }

    #[test]
    fn the_largest_event_close_to_the_time_is_corrected() {
        for text in
            ["2024-04-02T23:58:09Z,7.4", "2024-04-02T23:58, 7.4", "2024-04-02T23:58:11,7.4,23.9,121.5"]
        {
            let (events, index) = with_mainshock(text, &catalogue()).unwrap();
            assert_eq!((events.magnitudes().unwrap(), index), (&[2.0, 7.4, 5.9][..], 1), "{text}");
        }
        assert_eq!(with_mainshock("event-4", &catalogue()).unwrap(), (catalogue(), 2));
    }

    #[test]
    fn an_event_that_is_not_there_is_supplied_only_with_its_place() {
        for text in ["2024-04-02T23:50:11,7.4,23.9,121.5", "2024-04-02T23:58:11,7.4,37.2,37.0"] {
            let (events, index) = with_mainshock(text, &catalogue()).unwrap();
            let ids =
                Vec::from_iter(events.subset(&[index, 0]).events().map(|event| event.id().into_owned()));
            assert_eq!(ids, ["mainshock", "event-2"]);
            assert_eq!(events.magnitudes().unwrap(), [2.0, 5.8, 5.9, 7.4]);
        }
        let refused = with_mainshock("2024-04-02T23:50:11,7.4", &catalogue()).unwrap_err().to_string();
        assert!(refused.contains("the nearest is at 2024-04-02T23:58:05"), "{refused}");
    }

    #[test]
    fn a_malformed_setting_is_refused() {
        for text in
            ["2024-04-02,", "2024-04-02,7,23", "2024-13-45,7", "2024-04-02,23.8,121.6,7.4", "2024,nan"]
        {
            assert!(validate(text).is_err(), "{text}");
        }
        assert!(validate("us7000m9g4").is_ok() && validate("smi:a,b").is_ok());
    }
}
