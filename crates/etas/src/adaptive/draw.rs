//! Drawing, for each target, a few dozen of its sources to stand for all.
//!
//! Lay what the sources add to a target's rate end to end, and put marks along them at even steps. A source with a
//! mark is drawn. One that is longer than a step always is, and counts once. A shorter one counts for as many as
//! fill a step. So the sum over those drawn is unbiased, for any terms, and nearly exact for terms near these.
//!
//! The [walk](super::boxes) lays them out by distance and then by time, which spreads the marks over both. A far
//! source's length is taken at the centre of the box, where one running sum serves all its targets.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
use rayon::prelude::*;
use seismetry_numeric::{exp_lanes, ln_lanes, simd_level};
use seismetry_spatial::Point;
use seismetry_spatial::tree::Bounds;

use super::boxes::{Target, Visitor, walk};
use super::field::Field;
use super::lanes::{LANES, Lanes, add_scaled, decays_and_map, exp_or_zero, load};
use super::links::{Link, Links};

/// A far source's length may then be off by a few times, which only adds to the variance.
const SEPARATION: f64 = 1.6;

struct Draw<'a> {
    field: &'a Field<'a>,
    marks: f32,
}

#[derive(Clone, Copy)]
struct Marks {
    /// λ as it is thought to be, or 0.
    expected: f32,
    /// λ as far as it has been laid out.
    laid_out: f32,
    /// The share of a step that is left before the next mark.
    ahead: f32,
}

struct Drawn {
    source: u32,
    target: u32,
    weight: f32,
}

/// Numbers that fill the range from 0 to 1 evenly. They are part of the quadrature, so they take no seed.
pub(super) fn spread(index: u32) -> f64 {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    (f64::from(index + 1) * GOLDEN_RATIO).fract()
}

/// Links with about so many `marks` for each target. Rough `rates` λ at each event, if there are any, space them.
pub(super) fn links(field: &Field<'_>, rates: &[f64], marks: usize) -> Links {
    let target = |&event: &u32| {
        let expected = rates.get(event as usize).copied().unwrap_or(0.0) as f32;
        let laid_out = field.rate(event as usize, [0.0; 2])[0] as f32;
        Target { event, state: Marks { expected, laid_out, ahead: spread(event) as f32 } }
    };
    let mut targets = Vec::from_iter(field.scene.targets.iter().map(target));
    let drawn = walk(field, &Draw { field, marks: marks as f32 }, SEPARATION, &mut targets);

    let events = &field.scene.history.events;
    let mut starts = vec![0; events.len() + 2];
    drawn.iter().flatten().for_each(|drawn| starts[drawn.source as usize + 2] += 1);
    (1..starts.len()).for_each(|source| starts[source] += starts[source - 1]);
    let mut links = vec![Link::default(); starts[events.len() + 1]];
    for Drawn { source, target, weight } in drawn.into_iter().flatten() {
        let next = &mut starts[source as usize + 1];
        links[*next] = Link { target, days: f32::from_bits(source), km2: 0.0, weight };
        *next += 1;
    }
    links
        .par_iter_mut()
        .for_each(|link| *link = Link::new(events, link.days.to_bits() as usize, link.target, link.weight));
    starts.pop();
    Links::Drawn { starts, links }
}

impl Visitor for Draw<'_> {
    type State = Marks;
    type Found = Drawn;
    const STOPPING: usize = 2;

    fn far(
        &self,
        bounds: &Bounds<f64, 2>,
        sources: &[u32],
        targets: &mut [Target<Marks>],
        drawn: &mut Vec<Drawn>,
    ) {
        let centre =
            Point::new((bounds.low[0] + bounds.high[0]) / 2.0, (bounds.low[1] + bounds.high[1]) / 2.0);
        dispatch!(simd_level(), simd => self.draw(simd, centre, sources, targets, drawn));
    }

    fn near(&self, sources: &[u32], targets: &mut [Target<Marks>], drawn: &mut Vec<Drawn>) {
        for target in targets.chunks_mut(1) {
            let place = self.field.scene.history.events[target[0].event as usize].point;
            let earlier = &sources[..sources.partition_point(|&source| source < target[0].event)];
            dispatch!(simd_level(), simd => self.draw(simd, place, earlier, target, drawn));
        }
    }
}

/// A source, as seen from one place.
struct Entry {
    time_days: f64,
    /// Its rates at its own time.
    own: Lanes,
    /// Those of it and all before it, at that time.
    so_far: Lanes,
}

impl Draw<'_> {
    #[inline(always)]
    fn entries<S: Simd>(&self, simd: S, place: Point, sources: &[u32]) -> Vec<Entry> {
        let events = &self.field.scene.history.events;
        let mut entries = Vec::with_capacity(sources.len());
        for batch in sources.chunks(LANES) {
            let (first, mut km2) = (entries.len(), [0.0; LANES]);
            for (km2, &source) in km2.iter_mut().zip(batch) {
                let from = &events[source as usize];
                *km2 =
                    ((from.point.x_km - place.x_km).powi(2) + (from.point.y_km - place.y_km).powi(2)) as f32;
                entries.push(Entry { time_days: from.time_days, own: [0.0; LANES], so_far: [0.0; LANES] });
            }
            for kernel in 0..self.field.terms.kernels.len() {
                let (mut per_km2, mut rho) = ([0.0; LANES], [0.0; LANES]);
                for (lane, &source) in batch.iter().enumerate() {
                    let shape = &self.field.shapes(source as usize)[kernel];
                    (per_km2[lane], rho[lane]) = (shape.per_km2, shape.rho);
                }
                let log = ln_lanes(load(simd, &km2).mul_add(per_km2, 1.0));
                let falls: Lanes = exp_or_zero(-log * (load(simd, &rho) + 1.0)).into();
                for ((entry, &source), fall) in entries[first..].iter_mut().zip(batch).zip(falls) {
                    let shape = &self.field.shapes(source as usize)[kernel];
                    add_scaled(&mut entry.own, load(simd, &shape.rates), fall * shape.peak);
                }
            }
        }
        let decays = load(simd, &self.field.terms.decays_per_day);
        let (mut so_far, mut now_days) = (f32x16::splat(simd, 0.0), f64::MIN);
        for entry in &mut entries {
            let kept = exp_or_zero(decays * (now_days - entry.time_days).max(-1e9) as f32).min(1.0);
            (so_far, now_days) = (so_far.mul_add(kept, entry.own), entry.time_days);
            entry.so_far = so_far.into();
        }
        entries
    }

    #[inline(always)]
    fn draw<S: Simd>(
        &self,
        simd: S,
        place: Point,
        sources: &[u32],
        targets: &mut [Target<Marks>],
        drawn: &mut Vec<Drawn>,
    ) {
        let entries = self.entries(simd, place, sources);
        let decays = load(simd, &self.field.terms.decays_per_day);
        let mut earlier = 0;
        for Target { event, state } in targets {
            let moment = &self.field.scene.moments[*event as usize];
            earlier +=
                entries[earlier..].iter().take_while(|entry| entry.time_days < moment.time_days).count();
            let Some(last) = earlier.checked_sub(1) else { continue };
            let factors = decays_and_map(simd, 1.0, self.field.background(moment).on_map);
            let total = (kept(decays, &entries[last], moment.time_days)
                * factors
                * load(simd, &entries[last].so_far))
            .reduce_sum();
            state.laid_out += total;
            let step = (state.expected.max(state.laid_out) / self.marks).max(f32::MIN_POSITIVE);
            let (mut first, mut ahead) = (0, state.ahead * step);
            while ahead < total && first <= last {
                // The first source whose running sum passes the mark.
                let mut count = last - first + 1;
                while count > 1 {
                    let half = count / 2;
                    let entry = &entries[first + half - 1];
                    let so_far =
                        (kept(decays, entry, moment.time_days) * factors * load(simd, &entry.so_far))
                            .reduce_sum();
                    (first, count) =
                        if so_far <= ahead { (first + half, count - half) } else { (first, half) };
                }
                let entry = &entries[first];
                let factors = kept(decays, entry, moment.time_days) * factors;
                let (own, so_far) = (
                    (factors * load(simd, &entry.own)).reduce_sum(),
                    (factors * load(simd, &entry.so_far)).reduce_sum(),
                );
                drawn.push(Drawn {
                    source: sources[first],
                    target: *event,
                    weight: (step / own).clamp(1.0, 1e9),
                });
                ahead += step * ((so_far - ahead) / step).ceil().max(1.0);
                first += 1;
            }
            state.ahead = ((ahead - total) / step).clamp(0.0, 1.0);
        }
    }
}

/// The share of each of an entry's decays that is left at a later time.
#[inline(always)]
fn kept<S: Simd>(decays: f32x16<S>, entry: &Entry, time_days: f64) -> f32x16<S> {
    exp_lanes((decays * (entry.time_days - time_days) as f32).max(-40.0))
}
