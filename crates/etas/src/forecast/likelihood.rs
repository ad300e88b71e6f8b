//! The likelihood of a sequence's times and magnitudes, of which many are missed at first.
//!
//! An event is missed if a larger one came within the blind time T before it (Hainzl 2016). With R the rate of all events
//! from the threshold up, and S = e^(-β m) the share that are larger than m:
//!
//! ```text
//! log L = Σ over events  [ ln (R β S) - T R S ]  -  ∫ (1 - e^(-T R)) / T dt
//! ```
//!
//! The decay is a sum of exponentials, as in the adaptive model's core, so R is carried from one event to the next.

use std::array::from_fn;
use std::f64::consts::LN_10;

use statrs::function::gamma::gamma;

use super::Magnitudes;
use super::cascade::Past;
use super::law::{LEAST_C_DAYS, Law};

const DECAYS: usize = 20;
type ByDecay = [f64; DECAYS];

pub(super) struct Likelihood<'a> {
    past: &'a Past,
    magnitudes: Magnitudes,
    per_day: ByDecay,
    /// The step between the logarithms of those rates.
    step: f64,
    gaps: Vec<Gap>,
}

/// A stretch of time in which the missed share is taken to be steady.
struct Gap {
    days: f64,
    /// The share that each decay loses in it.
    lost: ByDecay,
    /// The index of the event that ends it, if one does.
    event: Option<usize>,
}

impl<'a> Likelihood<'a> {
    pub(super) fn new(past: &'a Past, magnitudes: Magnitudes) -> Self {
        let fastest = 5.0 / LEAST_C_DAYS;
        let step = (fastest * 50.0 * past.elapsed_days().max(1.0)).ln() / (DECAYS - 1) as f64;
        let per_day = from_fn(|decay| fastest * (-step * decay as f64).exp());

        // After a rupture the rate falls far between one event and the next, so those gaps are divided.
        let mut ends =
            Vec::from_iter(past.events.iter().zip(0..).map(|(event, index)| (event.time_days, Some(index))));
        for rupture in &past.ruptures {
            let later =
                (0..32).map(|twice| past.events[rupture.index].time_days + LEAST_C_DAYS * 2_f64.powi(twice));
            ends.extend(later.take_while(|&days| days < 0.0).map(|days| (days, None)));
        }
        ends.push((0.0, None));
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut from_days = ends[0].0;
        let gap = |(end_days, event)| {
            let days: f64 = end_days - std::mem::replace(&mut from_days, end_days);
            Gap { days, lost: per_day.map(|rate| -(-rate * days).exp_m1()), event }
        };
        Self { past, magnitudes, per_day, step, gaps: ends.into_iter().map(gap).collect() }
    }

    /// log L, given the first event.
    pub(super) fn of(&self, law: &Law) -> f64 {
        let Law { p, c_days, blind_days, .. } = *law;
        let scale = self.step / gamma(p);
        let mut weights = self.per_day.map(|rate| scale * rate.powf(p) * (-rate * c_days).exp());
        // The slowest stands for all slower ones too.
        weights[DECAYS - 1] /= -(-self.step * p).exp_m1();
        let lives_days = self.per_day.map(f64::recip);

        let (beta, steady_per_day) = (law.b_value * LN_10, law.regional_per_day + law.forced_per_day);
        let (mut rates, mut sum) = ([0.0; DECAYS], 0.0);
        for Gap { days, lost, event } in &self.gaps {
            let (mut occurred, mut rate) = (steady_per_day * days, steady_per_day);
            for decay in 0..DECAYS {
                let fall = rates[decay] * lost[decay];
                rates[decay] -= fall;
                (occurred, rate) = (occurred + fall * lives_days[decay], rate + rates[decay]);
            }
            if *days > 0.0 {
                sum += (-blind_days * occurred / days).exp_m1() * days / blind_days;
            }
            let Some(index) = *event else { continue };
            let excess = self.magnitudes.excess(self.past.events[index].mag);
            // The mainshock is why there is a forecast, so its size is no evidence on b.
            if index > 0 && index != self.past.ruptures[0].index {
                sum += (rate * beta).ln() - beta * excess - blind_days * rate * (-beta * excess).exp();
            }
            let productivity = self.past.productivity(law, index);
            (0..DECAYS).for_each(|decay| rates[decay] += productivity * weights[decay]);
        }
        sum
    }
}
