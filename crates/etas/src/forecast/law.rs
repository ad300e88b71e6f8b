//! How the events of a sequence trigger, and what is believed of that before any has been seen.
//!
//! ```text
//! R(t) = μ + Σ over earlier events  Kᵢ (t - tᵢ + c)^(-p)
//! ```
//!
//! K is k e^(α m) for a small event, m above the threshold. That of a large one scatters about Reasenberg and Jones's
//! 10^(a + m), and each of the few largest so far, the *ruptures*, has its own.
//!
//! Round the world a is about -2.4 ± 0.5 (Page et al. 2016), which counts the aftershocks of aftershocks. The priors here
//! started from that, and were moved to the mean of the posteriors of the smaller mainshocks of California and Japan that
//! `cargo xtask score forecast --validation` replays.

use std::f64::consts::LN_10;

use ndarray::Array1;
use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry_numeric::Stream;

use super::active::LARGE;
use super::cascade::Past;
use super::{Estimate, Magnitudes};
use crate::Triggering;
use crate::adaptive::MOST_BRANCHING;

#[derive(Clone, Debug)]
pub(super) struct Law {
    pub(super) b_value: f64,
    pub(super) p: f64,
    pub(super) c_days: f64,
    pub(super) k: f64,
    pub(super) alpha: f64,
    /// The mean K of an event that is just large.
    pub(super) large_k: f64,
    /// The mean direct aftershocks of an event within a year.
    pub(super) branching_ratio: f64,
    /// K of each rupture.
    pub(super) ruptures: Vec<f64>,
    /// μ is the sum of what the regional model accounts for, and of a forcing that belongs to the sequence, as in a swarm.
    pub(super) regional_per_day: f64,
    pub(super) forced_per_day: f64,
    /// T: the time for which an event hides smaller ones.
    pub(super) blind_days: f64,
}

/// Laws, by how many standard deviations each parameter lies from what is usual.
pub(super) struct Prior {
    b_value: Estimate,
    a: f64,
    pub(super) magnitudes: Magnitudes,
    /// Above the threshold.
    rupture_mags: Vec<f64>,
    regional_per_day: f64,
    forced_per_day: f64,
}

/// a of all aftershocks, and of the direct ones.
const A_OF_ALL: f64 = -2.4;
const A_OF_DIRECT: f64 = -2.8;
/// How a varies from sequence to sequence, and from one large event to another within one.
const A_DEVIATION: f64 = 0.4;
const USUAL_C_DAYS: f64 = 0.01;
pub(super) const LEAST_C_DAYS: f64 = 1e-4;
/// How far the b-value of a sequence strays from its region's.
const B_DEVIATION: f64 = 0.07;
const SHARED_PARAMETERS: usize = 8;

/// The aftershocks of an event `mag` above the threshold between two ages, in a usual sequence.
pub(super) fn usual_aftershocks(mag: f64, [from_days, to_days]: [f64; 2]) -> f64 {
    10_f64.powf(A_OF_ALL + mag) * ((to_days + USUAL_C_DAYS) / (from_days + USUAL_C_DAYS)).ln()
}

impl Prior {
    pub(super) fn of(
        past: &Past,
        local_a: f64,
        usual_per_day: f64,
        b_value: Estimate,
        magnitudes: Magnitudes,
    ) -> Self {
        Self {
            b_value: Estimate { error: b_value.error.hypot(B_DEVIATION), ..b_value },
            magnitudes,
            rupture_mags: past
                .ruptures
                .iter()
                .map(|rupture| past.events[rupture.index].mag - magnitudes.min)
                .collect(),
            a: A_OF_DIRECT + local_a,
            // About half of the usual events are aftershocks of each other, and the sequence's law makes those.
            regional_per_day: usual_per_day / 2.0,
            // Its prior spans from none of the events to all.
            forced_per_day: 0.01 * past.events.len() as f64 / past.elapsed_days(),
        }
    }

    /// For a sequence that is yet to start.
    pub(super) fn generic(b_value: f64, magnitudes: Magnitudes) -> Self {
        let b_value = Estimate { value: b_value, error: 0.0 };
        Self {
            b_value,
            a: A_OF_DIRECT,
            magnitudes,
            rupture_mags: Vec::new(),
            regional_per_day: 0.0,
            forced_per_day: 0.0,
        }
    }

    pub(super) fn parameters(&self) -> usize {
        SHARED_PARAMETERS + self.rupture_mags.len()
    }

    pub(super) fn draw(&self, stream: &mut Stream) -> Law {
        self.law(&Array1::from_shape_simple_fn(self.parameters(), || stream.sample(StandardNormal)))
    }

    pub(super) fn law(&self, at: &Array1<f64>) -> Law {
        let around = |index: usize, usual: f64, ln_deviation: f64| usual * (ln_deviation * at[index]).exp();
        let b_value = around(0, self.b_value.value, self.b_value.error / self.b_value.value);
        let a = self.a + A_DEVIATION * at[1];
        let own = |(mag, deviations): (&f64, &f64)| 10_f64.powf(a + A_DEVIATION * deviations + mag);
        let alpha = around(4, b_value * LN_10, 0.12);
        let mut law = Law {
            b_value,
            p: around(2, 1.15, 0.15),
            c_days: LEAST_C_DAYS + around(3, USUAL_C_DAYS, 1.5),
            // One above the threshold, small events are about twice as productive for their size as ruptures.
            k: 10_f64.powf(a + 0.3 + 0.6 * at[7] + 1.0) * (-alpha).exp(),
            alpha,
            large_k: 10_f64.powf(a + LARGE) * ((A_DEVIATION * LN_10).powi(2) / 2.0).exp(),
            branching_ratio: 0.0,
            ruptures: self.rupture_mags.iter().zip(at.iter().skip(SHARED_PARAMETERS)).map(own).collect(),
            regional_per_day: self.regional_per_day,
            forced_per_day: around(5, self.forced_per_day, 2.0),
            blind_days: around(6, 240.0 / 86_400.0, 1.2),
        };
        let mag_range = self.magnitudes.max - self.magnitudes.min;
        let (beta, small_range) = (b_value * LN_10, LARGE.min(mag_range));
        let share_large = (-beta * small_range).exp();
        let growths = [(law.alpha, small_range), (LN_10, mag_range - small_range)];
        let [of_small, of_large] =
            growths.map(|(alpha, range)| Triggering::mean_growth(alpha, b_value, range.max(1e-9)));
        let unbounded = law.decay(0.0, 365.25)
            * ((1.0 - share_large) * law.k * of_small + share_large * law.large_k * of_large);
        // Every sequence ends, so the ratio levels off below 1.
        let held = (1.0 + (unbounded / MOST_BRANCHING).powi(3)).cbrt().recip();
        (law.k, law.large_k, law.branching_ratio) = (held * law.k, held * law.large_k, held * unbounded);
        law
    }
}

impl Law {
    /// K of an event `mag` above the threshold that is no rupture.
    pub(super) fn productivity(&self, mag: f64) -> f64 {
        if mag < LARGE - 1e-6 {
            self.k * (self.alpha * mag).exp()
        } else {
            self.large_k * 10_f64.powf(mag - LARGE)
        }
    }

    /// A factor on the K of a large event that is yet to come. Its mean is 1.
    pub(super) fn draw_own_factor(stream: &mut Stream) -> f64 {
        let deviation = A_DEVIATION * LN_10;
        (deviation * stream.sample::<f64, _>(StandardNormal) - deviation * deviation / 2.0).exp()
    }

    /// ∫ (t + c)^(-p) dt over so many days from an age.
    pub(super) fn decay(&self, age_days: f64, days: f64) -> f64 {
        let (from, power) = (age_days + self.c_days, self.power());
        from.powf(power) * (power * (days / from).ln_1p()).exp_m1() / power
    }

    /// The time by which this `share` of that integral has passed.
    pub(super) fn delay_days(&self, age_days: f64, days: f64, share: f64) -> f64 {
        let (from, power) = (age_days + self.c_days, self.power());
        from * ((share * (power * (days / from).ln_1p()).exp_m1()).ln_1p() / power).exp_m1()
    }

    /// 1 - p, which is kept from being exactly 0.
    fn power(&self) -> f64 {
        if self.p == 1.0 { 1e-12 } else { 1.0 - self.p }
    }
}
