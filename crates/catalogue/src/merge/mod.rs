//! Earthquakes that two files both list, each with its own solution.
//!
//! Events of different files that are close in time are paired. Each two files get their own [windows](windows) from
//! those pairs. Within them the closest pairs are matched first, and no earthquake has two solutions in one file, so
//! a doublet that either file lists as two events stays two.

mod windows;

use std::collections::{BTreeMap, BTreeSet};

use seismetry_numeric::{counted, median, message};
use serde::{Deserialize, Serialize};

use self::windows::{Offset, Windows};
use crate::{Catalogue, Error, Event, Reading, Time, Warning};

/// How far two solutions of one earthquake may differ. Giving any of these merges the files.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct MergeWindows {
    /// Merge repeats up to this far apart in time. By default the files show how far.
    pub merge_time_s: Option<f64>,
    /// Merge repeats up to this far apart on the map. By default the files show how far.
    pub merge_distance_km: Option<f64>,
    /// Merge repeats that differ by up to this much in magnitude. By default the files show how much.
    pub merge_mag: Option<f64>,
}

/// An event with a time of day, in a file that overlaps another.
#[derive(Clone, Copy)]
struct Entry {
    micros: i64,
    file: usize,
    index: usize,
    /// Whether its file gave only the minute.
    lacks_seconds: bool,
}

/// An event of a later file, and one of an earlier file that is near it in time.
struct Pair {
    later: Entry,
    earlier: Entry,
    offset: Offset,
}

/// Events further apart are not compared, unless a window is given.
const LONGEST_REACH_S: f64 = 120.0;
/// In a dense catalogue the reach holds about this many events, and never more than five times as many.
const NEIGHBOURS: usize = 40;
const MINUTE_MICROS: i64 = 60_000_000;
/// One time in sixty is a whole minute by chance, if seconds have no decimals.
const LEAST_SHARE_OF_MINUTES: f64 = 0.05;

impl MergeWindows {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let wrong = self.given().into_iter().flatten().find(|size| !(0.0..=1e5).contains(size));
        wrong.map_or(Ok(()), |size| Err(Error::invalid(size, "a window for merging of 0 to 100,000")))
    }

    pub(crate) fn are_given(&self) -> bool {
        self.given().iter().any(Option::is_some)
    }

    fn given(&self) -> [Option<f64>; 3] {
        [self.merge_time_s, self.merge_distance_km, self.merge_mag]
    }
}

/// Leaves out the events that an earlier file has too if it `merges`, and warns of those that stay.
pub(crate) fn settle(reading: &mut Reading, merges: bool, given: &MergeWindows) {
    let longest_s = given.merge_time_s.unwrap_or(0.0).max(LONGEST_REACH_S);
    let entries = overlapping_entries(reading, longest_s);
    let runs = entries.windows(NEIGHBOURS).map(|run| seconds(run[NEIGHBOURS - 1].micros - run[0].micros));
    let reach_s = median(&Vec::from_iter(runs)).unwrap_or(f64::MAX).min(LONGEST_REACH_S);
    let catalogue = &reading.catalogue;
    let pairs = pairs(catalogue, &entries, reach_s.max(given.merge_time_s.unwrap_or(0.0)));
    let (mut sure, mut likely) = (BTreeMap::new(), BTreeMap::new());
    for (&files, pairs) in &pairs {
        let offsets = Vec::from_iter(pairs.iter().map(|pair| pair.offset));
        sure.insert(files, Windows::sure(&offsets, reach_s).overruled_by(given.given()));
        likely.insert(files, Windows::likely(&offsets, reach_s));
    }

    let merged = if merges { repeats(catalogue, &entries, &pairs, &sure) } else { BTreeMap::new() };
    let mut left = repeats(catalogue, &entries, &pairs, if merges { &likely } else { &sure });
    // A selection reports exact copies.
    left.retain(|later, earlier| {
        !merged.contains_key(later) && (merges || origin(catalogue, *later) != origin(catalogue, *earlier))
    });
    if !merged.is_empty() {
        let (events, widest) = (counted(merged.len(), "event", "events"), Windows::widest(sure.values()));
        let are_copies =
            merged.iter().all(|(&later, &first)| origin(catalogue, later) == origin(catalogue, first));
        let within = if are_copies { String::new() } else { format!(", to within {widest}") };
        let message = format!("left out {events} that an earlier file has too{within}");
        reading.warnings.push(Warning::new("duplicates_dropped", message));
        let kept = (0..catalogue.len()).filter(|index| !merged.contains_key(index));
        (reading.catalogue, reading.merged) = (catalogue.subset(&Vec::from_iter(kept)), merged.len());
    }
    let kept = format!(
        "kept {} of events in an earlier file",
        counted(left.len(), "likely repeat", "likely repeats")
    );
    let message = if merges {
        let remedy = message!([merge_time], ", ", [merge_distance], " and ", [merge_mag], " set the windows");
        message!(
            "{kept}, which differ by up to ",
            (Windows::widest(likely.values()).to_string()),
            "; ",
            (remedy)
        )
    } else {
        message!("{kept}; ", [merge_repeats], " keeps only the earlier file's")
    };
    reading.warnings.extend((!left.is_empty()).then(|| Warning::new("likely_repeats", message)));
}

/// The later file, and the earlier.
type Files = [usize; 2];

/// Each event that an earlier file has too, with its first solution.
fn repeats(
    catalogue: &Catalogue,
    entries: &[Entry],
    pairs: &BTreeMap<Files, Vec<Pair>>,
    windows: &BTreeMap<Files, Windows>,
) -> BTreeMap<usize, usize> {
    let mut close = Vec::new();
    for (files, pairs) in pairs {
        close.extend(pairs.iter().filter_map(|pair| Some((windows[files].misfit(pair.offset)?, pair))));
    }
    close.sort_by(|a, b| a.1.later.file.cmp(&b.1.later.file).then(a.0.total_cmp(&b.0)));
    let (mut first_of, mut claims) = (BTreeMap::new(), BTreeSet::new());
    for (_, Pair { later, earlier, .. }) in close {
        let first = first_of.get(&earlier.index).copied().unwrap_or(earlier.index);
        if !first_of.contains_key(&later.index) && claims.insert((first, later.file)) {
            first_of.insert(later.index, first);
        }
    }
    // A file may list one solution several times.
    for rows in
        entries.chunk_by(|a, b| (a.micros, a.file) == (b.micros, b.file)).filter(|rows| rows.len() > 1)
    {
        let matched =
            rows.iter().filter_map(|row| Some((origin(catalogue, row.index), *first_of.get(&row.index)?)));
        let matched = BTreeMap::from_iter(matched);
        for row in rows {
            if let Some(&first) = matched.get(&origin(catalogue, row.index)) {
                first_of.entry(row.index).or_insert(first);
            }
        }
    }
    first_of
}

fn pairs(catalogue: &Catalogue, entries: &[Entry], reach_s: f64) -> BTreeMap<Files, Vec<Pair>> {
    let mut pairs = BTreeMap::<_, Vec<_>>::new();
    for (position, &first) in entries.iter().enumerate() {
        let next = entries[position + 1..].iter().take(5 * NEIGHBOURS);
        let near = next.take_while(|second| seconds(second.micros - first.micros) <= reach_s + 60.0);
        for &second in near.filter(|second| second.file != first.file) {
            // A time without seconds was cut off, or else rounded.
            let slack_s = if first.lacks_seconds { 60.0 } else { 30.0 * f64::from(second.lacks_seconds) };
            let slack_s = if first.lacks_seconds && second.lacks_seconds { 30.0 } else { slack_s };
            let [a, b] = [first, second].map(|entry| Event::new(catalogue, entry.index));
            let offset = [
                (seconds(second.micros - first.micros) - slack_s).max(0.0),
                a.epicentre().distance_km(b.epicentre()),
                a.magnitude().zip(b.magnitude()).map_or(0.0, |(a, b)| (a - b).abs()),
            ];
            let (later, earlier) = if first.file > second.file { (first, second) } else { (second, first) };
            if offset[0] <= reach_s {
                pairs.entry([later.file, earlier.file]).or_default().push(Pair { later, earlier, offset });
            }
        }
    }
    pairs
}

/// The events within `reach_s` of the period of another file, in order of time.
fn overlapping_entries(reading: &Reading, reach_s: f64) -> Vec<Entry> {
    if reading.inputs.len() < 2 {
        return Vec::new();
    }
    let counts = reading.inputs.iter().map(|input| input.events);
    let ranges = counts.scan(0, |end, events| Some(std::mem::replace(end, *end + events)..*end));
    // A date alone cannot tell two earthquakes apart.
    let time = |index| Event::new(&reading.catalogue, index).time().filter(|time| !time.is_midnight());
    let timed =
        |range: std::ops::Range<usize>| range.filter_map(|index| Some((time(index)?.unix_micros(), index)));
    let period =
        |range| timed(range).fold([i64::MAX, i64::MIN], |[from, to], (at, _)| [from.min(at), to.max(at)]);
    let periods = Vec::from_iter(ranges.clone().map(period));
    let reaches = |from: i64, to: i64| seconds(from.saturating_sub(to)) <= reach_s;
    let mut entries = Vec::new();
    for (file, range) in ranges.enumerate() {
        let [start, end] = periods[file];
        let others = periods.iter().enumerate().filter(|other| other.0 != file).map(|other| *other.1);
        let others = Vec::from_iter(others.filter(|&[from, to]| reaches(from, end) && reaches(start, to)));
        if others.is_empty() {
            continue;
        }
        let minutes = timed(range.clone()).filter(|(micros, _)| micros % MINUTE_MICROS == 0).count();
        let has_minutes = minutes as f64 > LEAST_SHARE_OF_MINUTES * range.len() as f64;
        for (micros, index) in timed(range) {
            if others.iter().any(|&[from, to]| reaches(from, micros) && reaches(micros, to)) {
                let lacks_seconds = has_minutes && micros % MINUTE_MICROS == 0;
                entries.push(Entry { micros, file, index, lacks_seconds });
            }
        }
    }
    entries.sort_unstable_by_key(|entry| (entry.micros, entry.index));
    entries
}

fn origin(catalogue: &Catalogue, index: usize) -> (Option<Time>, [u64; 2]) {
    let event = Event::new(catalogue, index);
    (event.time(), event.epicentre().coordinates().map(f64::to_bits))
}

fn seconds(micros: i64) -> f64 {
    micros as f64 / 1e6
}
