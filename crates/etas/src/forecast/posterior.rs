//! The laws that a sequence leaves possible, drawn from their posterior.
//!
//! A normal law is fitted to the posterior's peak. Metropolis's chains then take steps that would leave that normal law
//! as it is, and accept each by how far the posterior differs from it. So they mix in a few steps, and are exact.

use ndarray::{Array1, Array2};
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use rayon::prelude::*;
use seismetry_numeric::{Cholesky, Progress, Seed, climb, mean};
use serde::Serialize;

use super::cascade::Past;
use super::law::{Law, Prior};
use super::likelihood::Likelihood;

/// A posterior's mean and standard deviation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean of the posterior, in the unit of the quantity.
    pub value: f64,
    /// The standard deviation of the posterior, in the same unit.
    pub error: f64,
}

/// What is known of how a sequence's events trigger.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SequenceFit {
    /// The number of events in the sequence, from the threshold up.
    pub events: usize,
    /// Reasenberg and Jones's productivity a of the mainshock's direct aftershocks, whose daily rate is 10^(a + m) (t
    /// + c)^(-p) for a mainshock m above the threshold. It is usually -2.8 ± 0.6.
    pub a: Estimate,
    /// The Omori-Utsu exponent p of direct aftershocks.
    pub p: Estimate,
    /// log₁₀ of the Omori-Utsu delay c, in days.
    pub log10_c: Estimate,
    /// The b-value, the slope of the Gutenberg-Richter law.
    pub b_value: Estimate,
    /// The branching ratio: the mean number of direct aftershocks of an event within a year.
    pub branching_ratio: Estimate,
    /// The time for which an event hides smaller ones, in seconds.
    pub blind_seconds: Estimate,
}

const CHAINS: u64 = 4;
const DRAWS_IN_A_CHAIN: usize = 128;
const STEPS_TO_A_DRAW: usize = 8;
const DRAWS_TO_WARM_UP: usize = 16;
/// Long steps suit a posterior that is nearly normal, and short ones get out of a tail that is not.
const STEP_LENGTHS: [f64; 2] = [0.7, 0.3];

pub(super) fn sample(past: &Past, prior: &Prior, seed: Seed, progress: &Progress) -> Vec<Law> {
    let likelihood = Likelihood::new(past, prior.magnitudes);
    let ln_posterior = |at: &Array1<f64>| likelihood.of(&prior.law(at)) - at.dot(at) / 2.0;
    let (peak, curvature) = peak(&ln_posterior, prior.parameters());
    let stage = progress.stage("The sequence's law", CHAINS * DRAWS_IN_A_CHAIN as u64);
    let chain = |chain: u64| {
        let mut stream = seed.stream(chain);
        let place = |normal: &Array1<f64>| &peak + &curvature.spread(normal);
        let against_normal = |normal: &Array1<f64>| ln_posterior(&place(normal)) + normal.dot(normal) / 2.0;
        let mut here = Array1::zeros(peak.len());
        let mut height = against_normal(&here);
        let draw = |_| {
            for length in STEP_LENGTHS.into_iter().cycle().take(STEPS_TO_A_DRAW) {
                let kept = (1.0 - length * length).sqrt();
                let next =
                    here.mapv(|own: f64| kept * own + length * stream.sample::<f64, _>(StandardNormal));
                let there = against_normal(&next);
                if there + stream.sample::<f64, _>(Exp1) > height {
                    (here, height) = (next, there);
                }
            }
            prior.law(&place(&here))
        };
        let draws = (0..DRAWS_TO_WARM_UP + DRAWS_IN_A_CHAIN).map(draw).skip(DRAWS_TO_WARM_UP);
        Vec::from_iter(draws.inspect(|_| stage.advance(1)))
    };
    let chains: Vec<Vec<Law>> = (0..CHAINS).into_par_iter().map(chain).collect();
    // A forecast of few simulations takes only the first draws, which must then come from all chains.
    (0..DRAWS_IN_A_CHAIN).flat_map(|draw| chains.iter().map(move |chain| chain[draw].clone())).collect()
}

/// Where the function is highest, and minus its Hessian there.
fn peak(function: &(impl Fn(&Array1<f64>) -> f64 + Sync), parameters: usize) -> (Array1<f64>, Cholesky) {
    const STEP: f64 = 1e-3;
    let by_parameter = |at: &Array1<f64>, parameter: usize| {
        [-STEP, STEP]
            .map(|step| Array1::from_shape_fn(parameters, |i| at[i] + step * f64::from(i == parameter)))
    };
    let gradient = |at: &Array1<f64>| -> Array1<f64> {
        let slope = |parameter| {
            let [below, above] = by_parameter(at, parameter).map(|at| function(&at));
            (above - below) / (2.0 * STEP)
        };
        (0..parameters).into_par_iter().map(slope).collect::<Vec<_>>().into()
    };
    let curvature = |at: &Array1<f64>| {
        let mut matrix = Array2::zeros((parameters, parameters));
        for parameter in 0..parameters {
            let [below, above] = by_parameter(at, parameter).map(|at| gradient(&at));
            matrix.row_mut(parameter).assign(&((below - above) / (2.0 * STEP)));
        }
        // Away from the peak it need not be positive, until more of the prior's curvature is added.
        let identity = Array2::eye(parameters);
        let added = (0..40).map(|times| &matrix + &identity * (2_f64.powi(times) - 1.0));
        let floor = &identity * 0.25;
        let positive = added.into_iter().find(|matrix| Cholesky::new(&(matrix - &floor)).is_some());
        Cholesky::new(&positive.unwrap_or(identity)).expect("it is positive")
    };
    let mut at = Array1::zeros(parameters);
    let mut found = curvature(&at);
    for _ in 0..3 {
        let slope = |at: &Array1<f64>| (function(at), gradient(at));
        let start = slope(&at);
        if climb(slope, &mut at, start, &found, 0.01, 20).1 == 0 {
            break;
        }
        found = curvature(&at);
    }
    (at, found)
}

impl SequenceFit {
    pub(super) fn of(past: &Past, laws: &[Law], min_mag: f64) -> Self {
        let of = |parameter: &dyn Fn(&Law) -> f64| {
            let value = mean(laws.iter().map(parameter)).expect("there are draws");
            let variance = mean(laws.iter().map(|law| (parameter(law) - value).powi(2)));
            Estimate { value, error: variance.expect("there are draws").sqrt() }
        };
        let mainshock = past.events[past.ruptures[0].index];
        Self {
            events: past.events.len(),
            a: of(&|law| law.ruptures[0].log10() - (mainshock.mag - min_mag)),
            p: of(&|law| law.p),
            log10_c: of(&|law| law.c_days.log10()),
            b_value: of(&|law| law.b_value),
            branching_ratio: of(&|law| law.branching_ratio),
            blind_seconds: of(&|law| 86_400.0 * law.blind_days),
        }
    }
}
