//! The core: the tapered kernel, on a background that follows the seismicity.
//!
//! A power law is a mixture of exponentials, and the trapezoid rule in ln r needs few of them:
//!
//! ```text
//! (t + c)^-p e^(-t/τ) = ∫ r^p e^(-r c) e^(-(r + 1/τ) t) d ln r / Γ(p)
//! ```

use std::f64::consts::{LN_10, PI};

use ndarray::{Array1, CowArray, Ix2};
use serde::{Deserialize, Serialize};
use statrs::function::gamma::ln_gamma;

use super::features::{BURST, MAG, ONE, SHORTFALL, SPACINGS};
use super::hindsight::Hindsight;
use super::lanes::{DECAYS, LANES, MAP};
use super::map::LN_MAP_WIDTH;
use super::scales::Scales;
use super::scene::Scene;
use super::search::{Family, differentiate};
use super::terms::{BLANK_MAP, HINDSIGHT, KERNELS, LN_NOTHING, ORPHANS, Terms, UNIFORM};
use crate::TaperedParameters;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Core {
    /// μ is the mean over the window.
    #[serde(flatten)]
    pub(super) tapered: TaperedParameters,
    /// The log odds that a background event follows the map, and is not uniform.
    pub(super) map_odds: f64,
    /// The growth with Δ of ln of a source's offspring, of its s, and of the background.
    pub(super) unseen: [f64; 3],
}

/// So slow that the map keeps all its weight.
const NO_DECAY_PER_DAY: f64 = 1e-15;

/// The rate of each exponential, and the logarithm of its weight in (t + c)^-p e^(-t/τ).
fn decays(scales: &Scales, c_days: f64, p: f64, taper_days: f64) -> [(f64, f64); DECAYS] {
    let step = (2.0 * scales.span_days / scales.shortest_days).ln() / (DECAYS - 1) as f64;
    std::array::from_fn(|lane| {
        let mut per_day = (-step * lane as f64).exp() / scales.shortest_days;
        let mut ln_weight = step.ln() + p * per_day.ln() - per_day * c_days - ln_gamma(p);
        if lane == DECAYS - 1 {
            // It stands for all slower ones too, whose weights are a geometric series, and takes their mean rate.
            ln_weight -= (-(-step * p).exp_m1()).ln();
            per_day *= (-step * p).exp_m1() / (-step * (p + 1.0)).exp_m1();
        }
        (per_day + 1.0 / taper_days, ln_weight)
    })
}

impl Core {
    fn decays(&self, scales: &Scales) -> [(f64, f64); DECAYS] {
        let TaperedParameters { log10_c, omega, .. } = self.tapered;
        decays(scales, 10f64.powf(log10_c), 1.0 + omega, self.tapered.taper_days())
    }

    /// ln of k₀ times the integral of its kernel over the plane, at the threshold.
    fn ln_over_space(&self) -> f64 {
        let TaperedParameters { log10_k0, log10_d, rho, .. } = self.tapered;
        (log10_k0 - rho * log10_d) * LN_10 + (PI / rho).ln()
    }

    /// The direct offspring of an event at the threshold, within so many days.
    pub(super) fn offspring(&self, scales: &Scales, days: f64) -> f64 {
        let of_lane = |(per_day, ln_weight): (f64, f64)| {
            (self.ln_over_space() + ln_weight).exp() * -(-per_day * days).exp_m1() / per_day
        };
        self.decays(scales).into_iter().map(of_lane).sum()
    }

    pub(super) fn terms(&self, scales: &Scales) -> Terms<f64> {
        let TaperedParameters { log10_mu, log10_d, gamma, rho, .. } = self.tapered;
        let mut terms = Terms::zeros(KERNELS);
        let ln_uniform = log10_mu * LN_10 - self.map_odds.exp().ln_1p();
        let ln_mapped = ln_uniform + self.map_odds;
        terms.background.fill(LN_NOTHING);
        (terms.background[UNIFORM], terms.background[BLANK_MAP]) = (ln_uniform, ln_mapped);
        terms.level[ORPHANS] = self.unseen[2];
        terms.blind_odds[ONE] = LN_NOTHING;
        terms.decays_per_day[MAP] = NO_DECAY_PER_DAY;

        let [triggering, map] = &mut terms.kernels[..] else { unreachable!("there are two") };
        (triggering.rates[ONE], map.rates[ONE]) = ([LN_NOTHING; LANES], [LN_NOTHING; LANES]);
        for (lane, (per_day, ln_weight)) in self.decays(scales).into_iter().enumerate() {
            terms.decays_per_day[lane] = per_day;
            triggering.rates[ONE][lane] = (self.ln_over_space() + ln_weight).max(LN_NOTHING);
            triggering.rates[MAG][lane] = self.tapered.alpha();
            triggering.rates[SHORTFALL][lane] = self.unseen[0];
        }
        (triggering.width[ONE], triggering.width[MAG], triggering.width[SHORTFALL]) =
            (log10_d * LN_10, gamma, self.unseen[1]);
        triggering.tail[ONE] = rho.ln();

        (map.rates[ONE][MAP], map.rates[BURST][MAP]) = (ln_mapped, -1.0);
        (map.width[ONE], map.width[SPACINGS[1]]) = (f64::from(LN_MAP_WIDTH), 1.0);
        terms
    }
}

/// Cores, by how many standard deviations each parameter lies from the centre of its prior.
///
/// The priors keep a fit finite where the events say nothing, so no parameter needs a bound.
pub(super) struct Cores {
    scales: Scales,
    /// The centre and the standard deviation of: ln of the offspring at the threshold, α, γ, and ln of p, ρ, c, τ, d and μ.
    priors: [[f64; 2]; 9],
    targets: f64,
    hindsight: Hindsight,
}

impl Cores {
    /// With wide priors, which follow the catalogue's own scales.
    pub(super) fn new(scene: &Scene<'_>) -> Self {
        let (history, scales) = (scene.history, scene.scales);
        // A background that makes a third of the targets, and the usual squared distance between close neighbours.
        let ln_mu = (history.total_weight() / (3.0 * scene.window.area_km2() * history.duration_days)).ln();
        let spacings = Vec::from_iter(scene.features.iter().map(|features| f64::from(features[SPACINGS[0]])));
        let ln_km2 = seismetry_numeric::quantile(&spacings, 0.25).expect("there are events");
        let [ln_c, ln_tau] = [scales.days_at(0.25).ln(), scales.span_days.ln()];
        let centres = [-1.2, 1.2, 0.8, 0.0, -0.4, ln_c, ln_tau, ln_km2, ln_mu];
        let deviations = [2.0, 1.0, 1.0, 0.4, 0.8, 3.0, 3.0, 3.0, 2.0];
        let priors = std::array::from_fn(|index| [centres[index], deviations[index]]);
        Self { scales, priors, targets: scene.targets.len() as f64, hindsight: Hindsight::new(scene) }
    }

    /// With priors that span the published fits to tectonic regions.
    pub(super) fn usual(scene: &Scene<'_>) -> Self {
        let mut cores = Self::new(scene);
        let [ln_c, ln_tau] = [0.005_f64.ln(), 1000_f64.ln()];
        let usual =
            [[-1.4, 0.6], [1.4, 0.4], [1.0, 0.4], [0.03, 0.12], [-0.4, 0.4], [ln_c, 1.5], [ln_tau, 1.0]];
        cores.priors[..usual.len()].copy_from_slice(&usual);
        cores
    }

    pub(super) fn core(&self, at: &Array1<f64>) -> Core {
        let [ln_offspring, alpha, gamma, ln_p, ln_rho, logs @ ..]: [f64; 9] =
            std::array::from_fn(|index| self.priors[index][0] + self.priors[index][1] * at[index]);
        let ([log10_c, log10_tau, log10_d, log10_mu], rho) = (logs.map(|ln| ln / LN_10), ln_rho.exp());
        let values =
            [log10_mu, 0.0, alpha + gamma * rho, log10_c, ln_p.exp() - 1.0, log10_tau, log10_d, gamma, rho];
        let mut core = Core {
            tapered: TaperedParameters::new(values),
            map_odds: 3.0 * at[9],
            unseen: [10, 11, 12].map(|index| at[index]),
        };
        core.tapered.log10_k0 = (ln_offspring - core.offspring(&self.scales, f64::INFINITY).ln()) / LN_10;
        core
    }
}

impl Family for Cores {
    fn terms(&self, at: &Array1<f64>) -> Terms<f64> {
        let mut terms = self.core(at).terms(&self.scales);
        terms.kernels.truncate(1);
        // The maps in hindsight take the place of the one from earlier events.
        let (ln_mapped, ln_odds_of_finer) =
            (std::mem::replace(&mut terms.background[BLANK_MAP], LN_NOTHING), 2.0 * at[13]);
        terms.background[HINDSIGHT + 1] = ln_mapped - ln_odds_of_finer.exp().ln_1p();
        terms.background[HINDSIGHT] = terms.background[HINDSIGHT + 1] + ln_odds_of_finer;
        terms
    }

    fn jacobian(&self, at: &Array1<f64>) -> CowArray<'_, f64, Ix2> {
        differentiate(at, |at| self.terms(at).flat()).into()
    }

    fn parameters(&self) -> usize {
        14
    }

    /// It is a step of under a tenth of a standard error, where single precision can show that.
    fn tolerance(&self) -> f64 {
        0.003 + 5e-7 * self.targets
    }

    fn hindsight(&self) -> Option<&Hindsight> {
        Some(&self.hindsight)
    }
}
