//! Values that can be read, but are unlikely to be what the file meant.

use seismetry_numeric::{Message, counted, message};
use seismetry_spatial::LatLon;

use super::Job;
use crate::{Catalogue, Epicentres, Time, Warning};

/// Chile, 1960.
const LARGEST_KNOWN_MAGNITUDE: f64 = 9.6;
/// About one earthquake in a year is this large, in the whole world.
const GREAT_MAGNITUDE: f64 = 8.0;
/// Above the highest mountain.
const HIGHEST_KM: f64 = 9.0;

pub(super) fn warnings(job: &Job<'_>, catalogue: &Catalogue) -> Vec<Warning> {
    let count = |values: &[f64], test: fn(f64) -> bool| values.iter().filter(|&&value| test(value)).count();
    let too_large = count(&catalogue.magnitudes, |magnitude| magnitude > LARGEST_KNOWN_MAGNITUDE);
    let great = count(&catalogue.magnitudes, |magnitude| magnitude >= GREAT_MAGNITUDE);
    // If most are, the check of a catalogue's quality takes them for heights.
    let aloft =
        Some(count(&catalogue.depths_km, |km| km < -HIGHEST_KM)).filter(|&n| 2 * n <= catalogue.len());
    let is_at_zero = |place: &&LatLon| place.latitude() == 0.0 && place.longitude() == 0.0;
    let at_zero = match catalogue.epicentres() {
        Epicentres::Geographic(places) => places.iter().filter(is_at_zero).count(),
        Epicentres::Planar(_) => 0,
    };
    let (misfits, size) = match too_large {
        0 if great > 200 && 10 * great > catalogue.len() => (great, "of 8 or more"),
        _ => (too_large, "above that of any known earthquake"),
    };
    // A simulation may run on that far, but does not start there.
    let is_far_ahead = |time: &Time| Time::from_date(2200, 1, 1).is_some_and(|far| *time >= far);
    let ahead = if catalogue.times.iter().all(is_far_ahead) { catalogue.times.len() } else { 0 };
    let findings = [
        (misfits, message!("a magnitude {size}; ", [column = "mag=NAME"], " names the column")),
        (ahead, "a time after the year 2200".into()),
        (aloft.unwrap_or(0), "a depth more than 9 km above sea level".into()),
        (at_zero, "latitude and longitude 0, which probably stands for no location".into()),
    ];
    let found = findings.into_iter().filter(|&(events, _)| events > 0);
    let warning = |(events, what): (usize, Message)| {
        let (file, events) = (&job.file, counted(events, "event", "events"));
        Warning::new("implausible_values", message!("{file} has {events} with ", (what)))
    };
    found.map(warning).collect()
}
