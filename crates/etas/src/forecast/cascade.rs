//! Simulating the aftershocks of a sequence, and theirs in turn.
//!
//! An event's aftershocks lie along its rupture, a line through the epicentre. Nothing tells where that runs until the
//! first have come. From then on they trace it themselves, bends and all: a rupture's next aftershock lies beside one
//! of those that it has had.

use std::f64::consts::TAU;

use rand::RngExt;
use rstar::RTree;
use seismetry_numeric::{Stream, median};
use seismetry_spatial::{Point, Window};

use super::active::{LARGE, rupture_km};
use super::law::Law;
use super::{ActiveSequence, FutureEvent, Magnitudes, SimulatedFuture};
use crate::EtasEvent;
use crate::simulation::{accumulate, draw_magnitude, draw_within, lomax_quantile, pick, total};

/// The events of a sequence so far. Their times count from the start of the forecast.
#[derive(Clone, Debug)]
pub(super) struct Past {
    /// In order of time.
    pub(super) events: Vec<EtasEvent>,
    /// The largest first.
    pub(super) ruptures: Vec<Rupture>,
    min_mag: f64,
    /// For each event, how far its near neighbours lie.
    spacings_km: Vec<f64>,
    /// The usual spacing, which stands for the errors of location.
    blur_km: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Rupture {
    pub(super) index: usize,
    /// The later events within its reach.
    aftershocks: Vec<usize>,
}

/// One simulation under way.
pub(super) struct Cascade {
    pub(super) stream: Stream,
    pub(super) events: Vec<FutureEvent>,
    pub(super) cut_short: bool,
    days: f64,
    magnitudes: Magnitudes,
    allowance: usize,
}

/// The straight rupture of an event.
struct Line {
    from: Point,
    along_km: [f64; 2],
    width_km: f64,
}

const MOST_RUPTURES: usize = 5;
/// An unknown line counts for as much as so many aftershocks.
const WEIGHT_OF_LINE: usize = 4;
const NTH_NEAREST: usize = 2;
/// For want of events to measure it on.
const USUAL_BLUR_KM: f64 = 1.0;
/// A simulation of so many takes a tenth of a second.
const MOST_EVENTS: usize = 500_000;

impl Past {
    pub(super) fn new<'a>(
        sequence: &'a ActiveSequence,
        all: impl Iterator<Item = &'a EtasEvent>,
        now_days: f64,
        min_mag: f64,
    ) -> Self {
        let mainshock = sequence.mainshock;
        let others = all.filter(|&event| sequence.holds(event) && *event != mainshock);
        let from_now = |event: &EtasEvent| EtasEvent { time_days: event.time_days - now_days, ..*event };
        let mut events = Vec::from_iter([&sequence.mainshock].into_iter().chain(others).map(from_now));
        events.sort_by(|a, b| a.time_days.total_cmp(&b.time_days));
        let main = events.partition_point(|event| event.time_days < mainshock.time_days - now_days);

        let is_large = |&index: &usize| index != main && events[index].mag >= min_mag + LARGE - 1e-6;
        let mut large = Vec::from_iter((0..events.len()).filter(is_large));
        large.sort_by(|&a, &b| events[b].mag.total_cmp(&events[a].mag));
        let rupture = |index: usize| {
            let (EtasEvent { point, mag, .. }, later) = (events[index], index + 1..events.len());
            let reach_km = if index == main { f64::INFINITY } else { rupture_km(mag) };
            let aftershocks = later.filter(|&other| events[other].point.distance_km(point) <= reach_km);
            Rupture { index, aftershocks: aftershocks.collect() }
        };
        let ruptures = [main].into_iter().chain(large).take(MOST_RUPTURES).map(rupture).collect();

        // Rounded epicentres repeat, and the spacing is that of the places.
        let place = |event: &EtasEvent| [event.point.x_km, event.point.y_km];
        let mut places = Vec::from_iter(events.iter().map(place));
        places.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        places.dedup();
        let tree = RTree::bulk_load(places);
        let spacing_km = |event: &EtasEvent| {
            let nearest = tree.nearest_neighbor_iter_with_distance_2(place(event)).nth(NTH_NEAREST);
            nearest.map_or(USUAL_BLUR_KM, |(_, km2)| km2.sqrt() / 2.0)
        };
        let spacings_km = Vec::from_iter(events.iter().map(spacing_km));
        let blur_km = median(&spacings_km).expect("there is a mainshock");
        Self { events, ruptures, min_mag, spacings_km, blur_km }
    }

    /// Since the first event, and a minute at least.
    pub(super) fn elapsed_days(&self) -> f64 {
        (-self.events[0].time_days).max(1.0 / 1440.0)
    }

    /// K of an event.
    pub(super) fn productivity(&self, law: &Law, index: usize) -> f64 {
        let own = self.ruptures.iter().position(|rupture| rupture.index == index);
        own.map_or_else(|| law.productivity(self.events[index].mag - self.min_mag), |own| law.ruptures[own])
    }

    /// The running sum of the events' direct aftershocks in the next `days`.
    pub(super) fn yet_to_trigger(&self, law: &Law, days: f64) -> Vec<f64> {
        let mut sums = Vec::with_capacity(self.events.len());
        for (index, event) in self.events.iter().enumerate() {
            accumulate(&mut sums, self.productivity(law, index) * law.decay(-event.time_days, days));
        }
        sums
    }

    fn place_of_aftershock(&self, index: usize, stream: &mut Stream) -> Point {
        let rupture = self.ruptures.iter().find(|rupture| rupture.index == index);
        let known = rupture.map_or(&[][..], |rupture| &rupture.aftershocks);
        match known.get(stream.random_range(0..known.len() + WEIGHT_OF_LINE)) {
            Some(&other) => self.place_beside(other, stream),
            None => Line::draw(self.events[index].point, self.events[index].mag, self.blur_km, stream)
                .place(stream),
        }
    }

    fn place_beside(&self, index: usize, stream: &mut Stream) -> Point {
        scatter(self.events[index].point, self.spacings_km[index], stream)
    }
}

impl Cascade {
    pub(super) fn new(days: f64, magnitudes: Magnitudes, stream: Stream) -> Self {
        Self { stream, events: Vec::new(), cut_short: false, days, magnitudes, allowance: MOST_EVENTS }
    }

    /// Adds all that descends from the past of a sequence, or from its forcing.
    pub(super) fn follow_past(&mut self, past: &Past, law: &Law, yet_to_trigger: &[f64]) {
        let first = self.events.len();
        for _ in 0..self.count(total(yet_to_trigger)) {
            let index = pick(yet_to_trigger, &mut self.stream);
            let time_days = law.delay_days(-past.events[index].time_days, self.days, self.stream.random());
            let point = past.place_of_aftershock(index, &mut self.stream);
            self.add(time_days, point, law);
        }
        // Nothing tells how long a forcing lasts, so the present is taken to be a random moment of its life.
        let share_gone = 1.0 - self.stream.random::<f64>();
        let forced_days = (past.elapsed_days() * (1.0 / share_gone - 1.0)).min(self.days);
        for _ in 0..self.count(law.forced_per_day * forced_days) {
            let (share, index) =
                (self.stream.random::<f64>(), self.stream.random_range(0..past.events.len()));
            let point = past.place_beside(index, &mut self.stream);
            self.add(share * forced_days, point, law);
        }
        self.follow_from(first, law, past.blur_km);
    }

    /// Adds an event, and all that descends from it.
    pub(super) fn follow_new(&mut self, event: FutureEvent, law: &Law) {
        self.events.push(event);
        self.follow_from(self.events.len() - 1, law, USUAL_BLUR_KM);
    }

    pub(super) fn within(mut self, window: &Window) -> SimulatedFuture {
        self.events.retain(|event| event.time_days < self.days && window.contains(event.point));
        self.events.sort_unstable_by(|a, b| a.time_days.total_cmp(&b.time_days));
        SimulatedFuture { events: self.events, cut_short: self.cut_short }
    }

    fn follow_from(&mut self, mut next: usize, law: &Law, blur_km: f64) {
        while let Some(&FutureEvent { time_days, point, mag, .. }) = self.events.get(next) {
            next += 1;
            let (excess, days_left) = (mag - self.magnitudes.min, self.days - time_days);
            let own = if excess >= LARGE - 1e-6 { Law::draw_own_factor(&mut self.stream) } else { 1.0 };
            let count = self.count(own * law.productivity(excess) * law.decay(0.0, days_left));
            if count > 0 {
                let line = Line::draw(point, mag, blur_km, &mut self.stream);
                for _ in 0..count {
                    let delay_days = law.delay_days(0.0, days_left, self.stream.random());
                    let point = line.place(&mut self.stream);
                    self.add(time_days + delay_days, point, law);
                }
            }
        }
    }

    /// A Poisson number, as far as the allowance goes.
    fn count(&mut self, mean: f64) -> usize {
        draw_within(&mut self.allowance, mean, &mut self.stream).unwrap_or_else(|| {
            self.cut_short = true;
            std::mem::take(&mut self.allowance)
        })
    }

    fn add(&mut self, time_days: f64, point: Point, law: &Law) {
        let Magnitudes { min, max, step } = self.magnitudes;
        let excess = draw_magnitude(law.b_value, max - min, &mut self.stream);
        let mag = min + if step > 0.0 { (excess / step).floor() * step } else { excess };
        self.events.push(FutureEvent { time_days, point, mag, b_value: law.b_value });
    }
}

impl Line {
    /// In any direction, with the epicentre anywhere along it.
    fn draw(epicentre: Point, mag: f64, blur_km: f64, stream: &mut Stream) -> Self {
        let (length_km, (turn, share)) = (rupture_km(mag), stream.random::<(f64, f64)>());
        let (sin, cos) = (TAU * turn).sin_cos();
        let along_km = [length_km * sin, length_km * cos];
        let from = Point::new(epicentre.x_km - share * along_km[0], epicentre.y_km - share * along_km[1]);
        Self { from, along_km, width_km: blur_km.hypot(length_km / 10.0) }
    }

    fn place(&self, stream: &mut Stream) -> Point {
        let (Self { from, along_km, width_km }, share) = (self, stream.random::<f64>());
        scatter(
            Point::new(from.x_km + share * along_km[0], from.y_km + share * along_km[1]),
            *width_km,
            stream,
        )
    }
}

/// From the density that is proportional to (1 + r²/w²)⁻², half of which lies within w.
fn scatter(centre: Point, width_km: f64, stream: &mut Stream) -> Point {
    let (share, turn): (f64, f64) = stream.random();
    let (r_km, (sin, cos)) = (width_km * lomax_quantile(share, 2.0).sqrt(), (TAU * turn).sin_cos());
    Point::new(centre.x_km + r_km * sin, centre.y_km + r_km * cos)
}
