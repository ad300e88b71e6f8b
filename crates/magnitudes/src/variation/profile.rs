//! Running windows along depth or time.

use std::fmt::Display;
use std::ops::Range;

use rayon::prelude::*;
use seismetry_numeric::{Interval, message};

use super::extremes::{Limits, Part, rounded_out};
use super::{BVariation, DepthWindow, Survey, TimeWindow, Windows, check_depths, refuse};
use crate::{Error, LocalB, Warning};

/// By default the windows are wide enough for this many to lie side by side at most.
const MOST_SIDE_BY_SIDE: usize = 50;
/// By default a window of depths is at least the range of the bulk, over this.
const THINNEST: f64 = 20.0;
/// Each event is in this many windows, unless that would make more than `MOST_OVERLAPPING`.
const OVERLAP: usize = 4;
const MOST_OVERLAPPING: usize = 2000;

impl<T: Copy + Ord + Display + Send + Sync> Survey<'_, T> {
    pub(super) fn by_depth(&self, depth_km: impl Fn(usize) -> Option<f64>) -> Result<BVariation<T>, Error> {
        let depth = |(position, &index)| Some((depth_km(index).filter(|km| km.is_finite())? + 0.0, position));
        let mut events: Vec<(f64, usize)> =
            self.timeline.indices.iter().enumerate().filter_map(depth).collect();
        let if_none = message!([by = "depth"], " needs depths, and no event has a depth");
        check_depths(events.iter().map(|event| event.0), if_none)?;
        events.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let outline = |ranks: Range<usize>| {
            let km = rounded_out(Interval::new(events[ranks.start].0, events[ranks.end - 1].0));
            let to_bottom = if km.width() > 0.0 { format!(" to {}", km.high) } else { String::new() };
            Part {
                whereabouts: format!("at {}{to_bottom} km", km.low),
                limits: Limits::Depth { min_depth_km: km.low, max_depth_km: km.high },
                positions: events.iter().filter(|event| km.contains(event.0)).map(|event| event.1).collect(),
            }
        };
        let window = |[min_depth_km, depth_km, max_depth_km]: [f64; 3], estimate| DepthWindow {
            depth_km,
            min_depth_km,
            max_depth_km,
            estimate,
        };
        // Where events crowd, windows of few events would be too thin to see.
        let bulk_km = events[events.len() - 1 - events.len() / 50].0 - events[events.len() / 50].0;
        let least_km = if self.settings.window_events.is_some() { 0.0 } else { bulk_km / THINNEST };
        let (found, windows) = self.along(&events, |top| top + least_km, outline, window);
        Ok(BVariation { windows: Windows::Depth(windows), ..found })
    }

    pub(super) fn by_time(&self) -> Result<BVariation<T>, Error> {
        let times = &self.timeline.times;
        if times.first() == times.last() {
            let lack = if times.is_empty() { "no event has a time" } else { "every event has the same" };
            return refuse(message!([by = "time"], " needs times, and {lack}"));
        }
        let events: Vec<(T, usize)> = times.iter().copied().zip(0..).collect();
        let outline = |ranks: Range<usize>| period(times, ranks);
        let window = |[start, time, end]: [T; 3], estimate| TimeWindow { time, start, end, estimate };
        let (found, windows) = self.along(&events, |start| start, outline, window);
        Ok(BVariation { windows: Windows::Time(windows), ..found })
    }

    /// The test and the windows, for events as `(coordinate, position)` in order.
    ///
    /// No cut parts events of one coordinate, or their order in the file would pass for a trend. `window` is given
    /// the first, the middle and the last coordinate.
    fn along<X: Copy + PartialOrd + Sync, W: Send>(
        &self,
        events: &[(X, usize)],
        least_end: impl Fn(X) -> X,
        outline: impl Fn(Range<usize>) -> Part,
        window: impl Fn([X; 3], LocalB) -> W + Sync,
    ) -> (BVariation<T>, Vec<W>) {
        let count = events.len();
        let first_of_ties = |rank: usize| events.partition_point(|event| event.0 < events[rank].0);
        let past_ties = |rank: usize| events.partition_point(|event| event.0 <= events[rank].0);
        let positions = |ranks: Range<usize>| events[ranks].iter().map(|event| event.1).collect::<Vec<_>>();

        let groups = 1 << self.halvings(count);
        let mut cuts: Vec<usize> =
            (0..groups).map(|group| first_of_ties(group * count / groups)).chain([count]).collect();
        cuts.dedup();
        let groups = cuts.windows(2).map(|cut| positions(cut[0]..cut[1])).collect();
        let size = self.window(count, count / MOST_SIDE_BY_SIDE).min(count);
        let mut found = self.test(groups, size, |groups| outline(cuts[groups.start]..cuts[groups.end]));
        let left_out = self.timeline.indices.len() - count;
        found.warnings.extend((left_out > 0).then_some(Warning::LeftOut { events: left_out, by: found.by }));

        let mut spans: Vec<Range<usize>> = Vec::new();
        let mut start = 0;
        while spans.last().is_none_or(|span| span.end < count) {
            start = start.min(count - size);
            let least = least_end(events[start].0);
            let span = first_of_ties(start)
                ..past_ties(start + size - 1).max(events.partition_point(|event| event.0 < least));
            start += (count / MOST_OVERLAPPING).min(size).max(span.len().div_ceil(OVERLAP));
            spans.push(span);
        }
        spans.dedup();
        let estimate = |ranks: Range<usize>| {
            let coordinates =
                [ranks.start, ranks.start.midpoint(ranks.end), ranks.end - 1].map(|rank| events[rank].0);
            window(coordinates, self.law.estimate(&mut positions(ranks), found.estimator))
        };
        let windows = spans.into_par_iter().map(estimate).collect();
        (found, windows)
    }
}

/// The period of the events at `ranks`, in whole days or minutes unless that would take in many others.
///
/// Times are taken to be written as in ISO 8601.
fn period<T: Display>(times: &[T], ranks: Range<usize>) -> Part {
    let to_precision = |separators: usize| {
        let written = |rank: usize| {
            let text = times[rank].to_string();
            let cut = text.match_indices(['T', ':']).nth(separators - 1).map_or(text.len(), |(at, _)| at);
            text[..cut].to_owned()
        };
        let first_alike = |rank: usize| {
            let own = written(rank);
            let least = rank.saturating_sub(ranks.len() / 10 + 1);
            let other = (least..rank).rfind(|&earlier| written(earlier) != own);
            other.map(|other| other + 1).or((least == 0).then_some(0)).map(|first| (first, own))
        };
        let (first, start) = first_alike(ranks.start)?;
        let next = if ranks.end < times.len() { Some(first_alike(ranks.end)?) } else { None };
        let (past, end) = next.map_or((times.len(), None), |(past, end)| (past, Some(end)));
        Some((first..past, start, end))
    };
    let exact = || (ranks.clone(), times[ranks.start].to_string(), times.get(ranks.end).map(T::to_string));
    let (positions, start, end) = to_precision(1).or_else(|| to_precision(3)).unwrap_or_else(exact);
    let until = end.as_ref().map_or_else(|| "on".into(), |end| format!("until {end}"));
    Part {
        whereabouts: format!("from {start} {until}"),
        limits: Limits::Time { start, end },
        positions: positions.collect(),
    }
}
