//! The likelihood of counts under a sum of Omori-Utsu decays, where each magnitude counts only while it is complete.
//!
//! Time is cut into cells that are narrow in log t, so a fit costs no more for a million events than for a hundred.
//! Cell c has a least complete level of magnitude, and the integral Λ_c of the rate. Level k holds a share π_k of all
//! events, and was complete in cells whose Λ add up to S_k. With n_c and N_k the events counted in each,
//!
//! ```text
//! ln L = Σ_c n_c ln Λ_c + Σ_k (N_k ln π_k - π_k S_k)
//! ```
//!
//! The shares are free, so no b-value is assumed. At their best, π_k = N_k / (S_k + ν), where ν makes them add up to 1.
//! With one level this is the likelihood of Ogata (1983).

use std::f64::consts::LN_10;

use seismetry_numeric::{Interval, Quadratic, bisect};
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// The most events whose decays are fitted together.
pub(super) const MOST_CAUSES: usize = 5;
/// The places of the parameters: ln(c + shift), p, the background, and ln K of each cause.
pub(super) const C: usize = 0;
pub(super) const P: usize = 1;
pub(super) const BACKGROUND: usize = 2;
pub(super) const K: usize = 3;
pub(super) const PARAMETERS: usize = K + MOST_CAUSES;
pub(super) type Parameters = [f64; PARAMETERS];
/// The prior of log₁₀ c is flat up to here, and beyond it normal with this standard deviation.
const USUAL_C_DAYS: f64 = 0.02;
const C_SPREAD: f64 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) days: Interval,
    /// The least level that counts, from 0 at the least of all.
    pub(super) level: usize,
    pub(super) events: f64,
}

#[derive(Clone)]
pub(super) struct Counts {
    pub(super) cells: Vec<Cell>,
    /// The events of each level. The highest takes in all that are larger.
    pub(super) by_level: Vec<f64>,
    /// The time of each cause, the mainshock's first.
    pub(super) causes_days: Vec<f64>,
    /// Added to c, since the likelihood is flat in ln c where c is far less than the start of the fit.
    pub(super) shift_days: f64,
    /// Whether an unusually long c costs something. In a short sequence any p fits, if c may grow with it.
    pub(super) restrains_c: bool,
}

/// ∫ (t + c)^(-p) dt, and the derivatives of its logarithm.
pub(crate) struct Integral {
    pub(crate) value: f64,
    by_c: f64,
    by_p: f64,
}

impl Counts {
    /// Minus the log-likelihood, with Fisher's information for its Hessian.
    pub(super) fn cost(&self, parameters: &Parameters) -> Quadratic<PARAMETERS> {
        let integrals = self.integrals(parameters);
        let exposures = self.exposures(&integrals);
        let shares = self.shares(&exposures);
        let detected = from_each_up(&shares);
        let mut cost = Quadratic::ZERO;
        for (cell, (integral, gradient)) in self.cells.iter().zip(&integrals) {
            cost.value += detected[cell.level] * integral - cell.events * integral.ln();
            add(&mut cost.gradient, detected[cell.level] - cell.events / integral, gradient);
            cost.add_curvature(detected[cell.level] / integral, gradient);
        }
        // The shares follow the parameters, which takes some of the information.
        let (mut total, mut together) = (0.0, [0.0; PARAMETERS]);
        for ((&events, share), (_, gradient)) in self.by_level.iter().zip(shares).zip(&exposures) {
            if events > 0.0 {
                let variance = share * share / events;
                cost.value -= events * share.ln();
                cost.add_curvature(-variance, gradient);
                add(&mut together, variance, gradient);
                total += variance;
            }
        }
        cost.add_curvature(1.0 / total, &together);
        let c_days = self.c_days(parameters);
        if self.restrains_c && c_days > USUAL_C_DAYS {
            let decades = (c_days / USUAL_C_DAYS).log10();
            let slope = (c_days + self.shift_days) / (c_days * LN_10);
            cost.value += 0.5 * (decades / C_SPREAD).powi(2);
            cost.gradient[C] += decades * slope / C_SPREAD.powi(2);
            cost.hessian[C][C] += (slope / C_SPREAD).powi(2);
        }
        cost
    }

    /// The events that each cell should hold, and the share of all events that counts there.
    pub(super) fn expected(&self, parameters: &Parameters) -> Vec<(f64, f64)> {
        let integrals = self.integrals(parameters);
        let detected = from_each_up(&self.shares(&self.exposures(&integrals)));
        let shares = self.cells.iter().map(|cell| detected[cell.level]);
        shares.zip(integrals).map(|(share, (integral, _))| (share * integral, share)).collect()
    }

    /// Pearson's χ² for each degree of freedom, in up to 20 runs of cells with equal expected counts. It is 1 unless
    /// that is beyond chance.
    pub(super) fn dispersion(&self, parameters: &Parameters) -> f64 {
        const MOST_RUNS: f64 = 20.0;
        const LEAST_EXPECTED: f64 = 5.0;
        const BEYOND_CHANCE: f64 = 0.01;
        let enough = (self.by_level.iter().sum::<f64>() / MOST_RUNS).max(LEAST_EXPECTED);
        let [mut statistic, mut runs, mut expected, mut observed] = [0.0_f64; 4];
        for ((in_cell, _), cell) in self.expected(parameters).into_iter().zip(&self.cells) {
            expected += in_cell;
            observed += cell.events;
            if expected >= enough {
                statistic += (observed - expected).powi(2) / expected;
                (runs, expected, observed) = (runs + 1.0, 0.0, 0.0);
            }
        }
        let freedom = runs - 2.0 - self.causes_days.len() as f64;
        let is_beyond_chance = ChiSquared::new(freedom).is_ok_and(|law| law.sf(statistic) < BEYOND_CHANCE);
        if is_beyond_chance { statistic / freedom } else { 1.0 }
    }

    pub(super) fn c_days(&self, parameters: &Parameters) -> f64 {
        parameters[C].exp() - self.shift_days
    }

    /// Λ of each cell, with its gradient.
    fn integrals(&self, parameters: &Parameters) -> Vec<(f64, Parameters)> {
        let (c_days, ks) = (self.c_days(parameters), parameters.map(f64::exp));
        let integrate = |cell: &Cell| {
            let mut gradient = [0.0; PARAMETERS];
            gradient[BACKGROUND] = cell.days.width();
            for (&from_days, k) in self.causes_days.iter().zip(K..) {
                let Some(decay) = Integral::since(from_days, cell.days, c_days, parameters[P]) else {
                    continue;
                };
                gradient[k] = ks[k] * decay.value;
                gradient[C] += gradient[k] * decay.by_c * (c_days + self.shift_days);
                gradient[P] += gradient[k] * decay.by_p;
            }
            let decaying: f64 = gradient[K..].iter().sum();
            ((decaying + parameters[BACKGROUND] * cell.days.width()).max(1e-100), gradient)
        };
        self.cells.iter().map(integrate).collect()
    }

    /// S of each level, with its gradient.
    fn exposures(&self, integrals: &[(f64, Parameters)]) -> Vec<(f64, Parameters)> {
        let mut sums = vec![(0.0, [0.0; PARAMETERS]); self.by_level.len()];
        for (cell, (integral, gradient)) in self.cells.iter().zip(integrals) {
            sums[cell.level].0 += integral;
            add(&mut sums[cell.level].1, 1.0, gradient);
        }
        for level in 1..sums.len() {
            let (integral, gradient) = sums[level - 1];
            sums[level].0 += integral;
            add(&mut sums[level].1, 1.0, &gradient);
        }
        sums
    }

    /// π of each level.
    fn shares(&self, exposures: &[(f64, Parameters)]) -> Vec<f64> {
        let levels = || self.by_level.iter().zip(exposures).map(|(&events, exposure)| (events, exposure.0));
        let least = levels().find(|level| level.0 > 0.0).map_or(0.0, |level| level.1);
        // With ν counted from -S of the lowest level, it lies between 0 and the number of events.
        let shares = |nu: f64| levels().map(move |(events, sum)| events / ((sum - least).max(0.0) + nu));
        let [_, nu] = bisect([0.0, self.by_level.iter().sum()], 50, |nu| shares(nu).sum::<f64>() > 1.0);
        shares(nu).collect()
    }
}

fn add(sum: &mut Parameters, weight: f64, terms: &Parameters) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
}

fn from_each_up(shares: &[f64]) -> Vec<f64> {
    (0..shares.len()).map(|level| shares[level..].iter().sum()).collect()
}

impl Integral {
    /// Over the part of `days` that follows a cause at `from_days`, if there is one.
    ///
    /// With a = ln(from + c), h = ln(to + c) - a and x = (1 - p) h, it is e^((1 - p) a) · h · (eˣ - 1)/x.
    pub(crate) fn since(from_days: f64, days: Interval, c: f64, p: f64) -> Option<Self> {
        let (from, to) = ((days.low - from_days).max(0.0), days.high - from_days);
        if to <= from {
            return None;
        }
        let a = (from + c).ln();
        let h = ((to - from) / (from + c)).ln_1p();
        let x = (1.0 - p) * h;
        // (eˣ - 1)/x and the derivative of its logarithm, which near 0 need their series.
        let (growth, slope) = if x.abs() < 1e-4 {
            (1.0 + x / 2.0, 0.5 + x / 12.0)
        } else {
            let rise = x.exp_m1();
            (rise / x, 1.0 + 1.0 / rise - 1.0 / x)
        };
        Some(Self {
            value: ((1.0 - p) * a).exp() * h * growth,
            by_c: (-p * h).exp_m1() / ((from + c) * h * growth),
            by_p: -(a + h * slope),
        })
    }
}
