//! Earthquakes that two files both list, each with its own solution.

use seismetry_numeric::{counted, message};

use super::Reading;
use crate::{Event, Time, Warning};

/// Two networks' solutions for one earthquake seldom differ by more than these.
const SAME_TIME_S: f64 = 5.0;
const SAME_PLACE_KM: f64 = 50.0;
const SAME_MAGNITUDE: f64 = 1.0;
/// How many events on either side in time are compared, which bounds the work in a swarm.
const NEIGHBOURS: usize = 20;

/// Warns of the events that an earlier file has too, or leaves them out.
pub(super) fn settle(reading: &mut Reading, merges: bool) {
    let (catalogue, twins) = (&reading.catalogue, find_twins(reading));
    if merges && !twins.is_empty() {
        let mut is_kept = vec![true; catalogue.len()];
        twins.iter().for_each(|&(later, _)| is_kept[later] = false);
        reading.warnings.push(Warning::duplicates(twins.len(), true));
        reading.catalogue =
            catalogue.subset(&Vec::from_iter((0..catalogue.len()).filter(|&index| is_kept[index])));
        return;
    }
    // A selection reports exact copies.
    let differs = |&&(later, earlier): &&(usize, usize)| {
        let [a, b] = [later, earlier].map(|index| Event::new(catalogue, index));
        (a.time(), a.epicentre()) != (b.time(), b.epicentre())
    };
    let events = twins.iter().filter(differs).count();
    let repeats = counted(events, "likely repeat", "likely repeats");
    let done = format!("kept {repeats} within 5 s and 50 km of an event in an earlier file");
    let message = message!("{done}; ", [merge_repeats], " keeps only the earlier file's");
    reading.warnings.extend((events > 0).then(|| Warning::new("likely_repeats", message)));
}

/// Each event that has a twin in an earlier file, with that twin. No event is the twin of two in one file.
fn find_twins(reading: &Reading) -> Vec<(usize, usize)> {
    let event = |index| Event::new(&reading.catalogue, index);
    let timed = overlapping_events(reading);
    let mut claimed_by = vec![usize::MAX; timed.len()];
    let mut twins = Vec::new();
    for (position, &(micros, file, index)) in timed.iter().enumerate() {
        let gap_s = |other: usize| timed[other].0.abs_diff(micros) as f64 / 1e6;
        let near = position.saturating_sub(NEIGHBOURS)..timed.len().min(position + NEIGHBOURS + 1);
        let is_free = |&other: &usize| timed[other].1 < file && claimed_by[other] != file;
        let twin = near
            .filter(|other| is_free(other) && gap_s(*other) <= SAME_TIME_S)
            .filter(|&other| are_alike(event(index), event(timed[other].2)))
            .min_by(|&a, &b| gap_s(a).total_cmp(&gap_s(b)));
        if let Some(twin) = twin {
            claimed_by[twin] = file;
            twins.push((index, timed[twin].2));
        }
    }
    twins
}

/// The time, file and index of each event in time order, or none if the files follow one another in time.
fn overlapping_events(reading: &Reading) -> Vec<(i64, usize, usize)> {
    if reading.inputs.len() < 2 {
        return Vec::new();
    }
    let counts = reading.inputs.iter().map(|input| input.events);
    let ranges: Vec<_> =
        counts.scan(0, |end, events| Some(std::mem::replace(end, *end + events)..*end)).collect();
    // A date alone cannot tell two earthquakes apart.
    let time = |index| Event::new(&reading.catalogue, index).time().filter(|time| !time.is_midnight());
    let micros = |index| time(index).map(Time::unix_micros);
    let span = |range: &std::ops::Range<usize>| {
        Some((range.clone().filter_map(micros).min()?, range.clone().filter_map(micros).max()?))
    };
    let mut spans: Vec<_> = ranges.iter().filter_map(span).collect();
    spans.sort_unstable();
    if spans.windows(2).all(|pair| (pair[1].0 - pair[0].1) as f64 > SAME_TIME_S * 1e6) {
        return Vec::new();
    }
    let mut timed = Vec::new();
    for (file, range) in ranges.into_iter().enumerate() {
        timed.extend(range.filter_map(|index| Some((micros(index)?, file, index))));
    }
    timed.sort_unstable();
    timed
}

fn are_alike(a: Event<'_>, b: Event<'_>) -> bool {
    let distance_km = a.epicentre().distance_km(b.epicentre());
    let magnitudes = a.magnitude().zip(b.magnitude());
    distance_km <= SAME_PLACE_KM && magnitudes.is_none_or(|(a, b)| (a - b).abs() <= SAME_MAGNITUDE)
}
