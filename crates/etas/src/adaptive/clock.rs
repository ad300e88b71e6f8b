//! The rate summed over the window, and its integral in time.
//!
//! Each decay is an exponential, so its sum over all earlier events is carried from one event to the next, and
//! time is linear. [`run`] goes forwards, and counts the events expected. [`exposures`] goes backwards, and tells
//! how many of them each source would answer for, which is their derivative in its rates.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
use seismetry_numeric::simd_level;

use super::blind::{Blindness, Seen};
use super::field::{Background, Field};
use super::lanes::{LANES, Lanes, MAP, add_scaled, decays_and_map, load, share_lost};
use super::scene::CHUNK;
use super::terms::{STEADY, Terms};

/// The stretch of time that ends at an event, or at the end of the period.
struct Gap<S: Simd> {
    days: f32,
    /// The share that each decay loses in it.
    lost: f32x16<S>,
    /// The events seen in its part of the period, for a rate of 1 in each lane at its start.
    seen: Seen<S>,
    /// The events seen from each steady part of the background.
    steady_events: [f32; STEADY],
    background: Background,
}

/// What a forward run finds.
pub(super) struct Clock {
    /// At each event, the rate in the whole window before any are missed.
    pub(super) rates_per_day: Vec<f64>,
    /// At each event, the number expected to be seen since the start of the period.
    pub(super) expected_so_far: Vec<f64>,
    pub(super) expected_events: f64,
    /// The derivatives of that in the terms that belong to no kernel.
    pub(super) gradient: Vec<f64>,
}

impl Field<'_> {
    /// The blindness before an event, and the days since it began.
    #[inline(always)]
    pub(super) fn blindness(&self, event: usize) -> (Blindness, f64) {
        let moment = &self.scene.moments[event];
        let latest = moment.latest.map(|latest| latest as usize);
        let waited_days =
            latest.map_or(0.0, |latest| moment.time_days - self.scene.moments[latest].time_days);
        (Blindness::after(latest.map(|latest| &self.scene.features[latest]), &self.terms), waited_days)
    }

    #[inline(always)]
    fn gap<S: Simd>(&self, simd: S, event: usize) -> Gap<S> {
        let moment = &self.scene.moments[event];
        let from_days = event.checked_sub(1).map_or(0.0, |before| self.scene.moments[before].time_days);
        let days = (moment.time_days - from_days).max(0.0) as f32;
        let in_period_days = (moment.time_days - from_days.max(0.0)).max(0.0);
        let decays = load(simd, &self.terms.decays_per_day);
        let (blindness, waited_days) = self.blindness(event);
        let lost = share_lost(decays * days);
        let background = self.background(moment);
        let mut factor = decays_and_map(simd, moment.complete, moment.complete * background.on_map);

        let skipped_days = days - in_period_days as f32;
        let mut lost_in_period = lost;
        if skipped_days > 0.0 {
            factor -= factor * share_lost(decays * skipped_days);
            lost_in_period = share_lost(decays * in_period_days as f32);
        }
        let Seen { days: seen_days, slopes: [by_decay, by_days, by_odds] } = blindness.seen(
            decays,
            lost_in_period,
            (waited_days - in_period_days) as f32,
            in_period_days as f32,
        );
        let slopes = [(by_decay - seen_days * skipped_days) * factor, by_days * factor, by_odds * factor];
        let km2_days = moment.complete * seen_days[MAP] * self.scene.window.area_km2() as f32;
        let steady_events = background.means.map(|rate| rate * km2_days);
        Gap { days, lost, seen: Seen { days: seen_days * factor, slopes }, steady_events, background }
    }
}

/// For each source and lane, the events seen in the rest of the period if its rate there starts at 1.
pub(super) fn exposures(field: &Field<'_>, exposures: &mut Vec<Lanes>) {
    exposures.resize(field.scene.features.len(), [0.0; LANES]);
    dispatch!(simd_level(), simd => {
        let mut later = [0.0_f64; LANES];
        for (source, exposure) in exposures.iter_mut().enumerate().rev() {
            let gap = field.gap(simd, source + 1);
            let (lost, seen): (Lanes, Lanes) = (gap.lost.into(), gap.seen.days.into());
            for lane in 0..LANES {
                later[lane] += f64::from(seen[lane]) - later[lane] * f64::from(lost[lane]);
                exposure[lane] = later[lane] as f32;
            }
        }
    });
}

pub(super) fn run(field: &Field<'_>) -> Clock {
    dispatch!(simd_level(), simd => run_lanes(simd, field))
}

#[inline(always)]
fn run_lanes<S: Simd>(simd: S, field: &Field<'_>) -> Clock {
    let scene = field.scene;
    let (events, area_km2) = (scene.features.len(), scene.window.area_km2() as f32);
    let mut slopes = Terms::<f32>::zeros(0);
    let mut clock = Clock {
        rates_per_day: Vec::with_capacity(events),
        expected_so_far: Vec::with_capacity(events),
        expected_events: 0.0,
        gradient: vec![0.0; slopes.flat().len()],
    };
    // The rate in each lane, and the same with each source's part times its age.
    let (mut state, mut aged) = ([0.0_f64; LANES], f32x16::splat(simd, 0.0));
    let mut rate_per_day = 0.0;
    for event in 0..=events {
        let Gap { days, lost, seen, steady_events, background } = field.gap(simd, event);
        let rates = f32x16::simd_from(simd, from_fn(|lane| state[lane] as f32));
        let expected = rates * seen.days;
        clock.expected_events += f64::from(expected.reduce_sum() + steady_events.iter().sum::<f32>());

        let moment = &scene.moments[event];
        add_scaled(&mut slopes.decays_per_day, rates * seen.slopes[0] - aged * seen.days, 1.0);
        slopes.background.iter_mut().zip(steady_events).for_each(|(sum, events)| *sum += events);
        let background_events = expected[MAP] + steady_events.iter().sum::<f32>();
        slopes
            .level
            .iter_mut()
            .zip(moment.drivers())
            .for_each(|(sum, driver)| *sum += driver * background_events);
        let steady_per_day = area_km2 * background.means.iter().sum::<f32>();
        if let Some(latest) = moment.latest {
            let features = load(simd, &scene.features[latest as usize]);
            let with_steady = rates + decays_and_map(simd, 0.0, steady_per_day / background.on_map);
            add_scaled(&mut slopes.blind_days, features, (with_steady * seen.slopes[1]).reduce_sum());
            add_scaled(&mut slopes.blind_odds, features, (with_steady * seen.slopes[2]).reduce_sum());
        }
        if event.is_multiple_of(CHUNK) || event == events {
            slopes.decays_per_day[MAP] = 0.0;
            let slopes = std::mem::take(&mut slopes).flat();
            clock.gradient.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += f64::from(slope));
        }
        if event == events {
            break;
        }

        // An event triggers none at its own instant.
        if days > 0.0 || event == 0 {
            let now = (rates - rates * lost) * decays_and_map(simd, 1.0, background.on_map);
            rate_per_day = f64::from(now.reduce_sum() + steady_per_day);
        }
        clock.rates_per_day.push(rate_per_day);
        clock.expected_so_far.push(clock.expected_events);
        aged = rates.mul_add(days, aged);
        aged -= aged * lost;
        let mut born = f32x16::splat(simd, 0.0);
        for shape in field.shapes(event) {
            born = load(simd, &shape.rates).mul_add(shape.mass[0], born);
        }
        let (lost, born): (Lanes, Lanes) = (lost.into(), born.into());
        for lane in 0..LANES {
            state[lane] += f64::from(born[lane]) - state[lane] * f64::from(lost[lane]);
        }
    }
    clock
}
