//! The events that are missed just after another, as its waves still fill the records.
//!
//! The chance of being seen, t after the latest event, rises from 1 - a to 1 over a few times T:
//!
//! ```text
//! P(t) = 1 - a + a (1 - e^(-t/T))⁶
//! ```
//!
//! The power is a sum of exponentials, so the integral of P times a decay has a closed form.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::features::ONE;
use super::lanes::{Lanes, share_lost};
use super::terms::{ByFeature, LN_NOTHING, Terms};

/// The coefficients of e^(-t/T), e^(-2t/T) and so on in the power.
const BINOMIAL: [f32; 6] = [-6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
const POWER: i32 = BINOMIAL.len() as i32;
/// After so many times T, nothing is missed.
const END: f32 = 20.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Blindness {
    /// 1/T.
    per_day: f32,
    /// a.
    missed: f32,
}

/// For each decay r, ∫ e^(-r t) P dt over a gap between events, with its derivatives.
pub(super) struct Seen<S: Simd> {
    pub(super) days: f32x16<S>,
    /// In r, in ln T, and in the log odds of a.
    pub(super) slopes: [f32x16<S>; 3],
}

impl Blindness {
    /// After an event with these features, if there is one.
    #[inline(always)]
    pub(super) fn after(features: Option<&Lanes>, terms: &Terms<f32>) -> Self {
        let Some(features) = features.filter(|_| f64::from(terms.blind_odds[ONE]) > LN_NOTHING) else {
            return Self { per_day: 1.0, missed: 0.0 };
        };
        let sum = |row: &ByFeature<f32>| row.iter().zip(features).map(|(a, b)| a * b).sum::<f32>();
        Self {
            per_day: (-sum(&terms.blind_days).clamp(-40.0, 20.0)).exp(),
            missed: 1.0 / (1.0 + (-sum(&terms.blind_odds).min(12.0)).exp()),
        }
    }

    /// P, with the derivatives of its logarithm in ln T and in the log odds of a.
    #[inline(always)]
    pub(super) fn chance(&self, waited_days: f64) -> (f32, [f32; 2]) {
        let scaled = waited_days as f32 * self.per_day;
        if self.missed == 0.0 || scaled > END {
            return (1.0, [0.0; 2]);
        }
        let (a, risen) = (self.missed, -(-scaled).exp_m1());
        let chance = 1.0 - a + a * risen.powi(POWER);
        let by_days = -a * POWER as f32 * risen.powi(POWER - 1) * (1.0 - risen) * scaled;
        (chance, [by_days / chance, (chance - 1.0) * (1.0 - a) / chance])
    }

    /// Over a gap of `days` that starts `waited_days` after the latest event, and in which each decay has `lost`
    /// a share.
    #[inline(always)]
    pub(super) fn seen<S: Simd>(
        &self,
        decays: f32x16<S>,
        lost: f32x16<S>,
        waited_days: f32,
        days: f32,
    ) -> Seen<S> {
        let zero = f32x16::splat(decays.simd, 0.0);
        let kept = zero + 1.0 - lost;
        let mean_life = (zero + 1.0) / decays;
        let plain = lost * mean_life;
        let by_decay = (kept * days - plain) * mean_life;
        if self.missed == 0.0 || waited_days * self.per_day > END {
            return Seen { days: plain, slopes: [by_decay, zero, zero] };
        }
        const MULTIPLES: Lanes =
            [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        let recoveries = f32x16::simd_from(decays.simd, MULTIPLES) * self.per_day;
        let (recovered, in_gap): (Lanes, Lanes) =
            (share_lost(recoveries * waited_days).into(), share_lost(recoveries * days).into());
        let (mut missing, mut missing_by_decay, mut by_days) = (zero, zero, zero);
        for (index, coefficient) in BINOMIAL.into_iter().enumerate() {
            let per_day = (index + 1) as f32 * self.per_day;
            let factor = self.missed * coefficient * (1.0 - recovered[index]);
            let mean_life = (zero + 1.0) / (decays + per_day);
            let integral = kept.mul_add(in_gap[index], lost) * mean_life;
            let first_moment = (integral - kept * ((1.0 - in_gap[index]) * days)) * mean_life;
            missing = integral.mul_add(factor, missing);
            missing_by_decay = first_moment.mul_add(-factor, missing_by_decay);
            by_days = integral.mul_add(waited_days, first_moment).mul_add(factor * per_day, by_days);
        }
        Seen {
            days: (plain + missing).max(0.0),
            slopes: [by_decay + missing_by_decay, by_days, missing * (1.0 - self.missed)],
        }
    }
}
