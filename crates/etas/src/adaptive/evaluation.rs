//! What one set of terms says of a history, from the sum over all its pairs.

use seismetry_numeric::require;

use super::clock::{self, Clock};
use super::fast_sum;
use super::links::Links;
use super::scene::{Field, Scene};
use super::terms::Terms;
use crate::Error;
use crate::fit::likelihood::{CHECKED_TARGETS, error_bound, is_too_large};

/// Up to this many events, the plain sum is about as fast.
const MOST_EVENTS_SUMMED_PLAINLY: usize = 3000;
/// For the fast sum, from the first that is tried to the last. The error falls as their fourth power.
const SEPARATIONS: [f64; 4] = [2.5, 3.5, 5.0, 8.0];

pub(super) struct Evaluation {
    pub(super) terms: Terms<f32>,
    /// At each event that is a target: λ, and its background part.
    pub(super) rates: Vec<[f64; 2]>,
    /// At each event, the chance P that one is seen then.
    pub(super) chances: Vec<f64>,
    pub(super) clock: Clock,
    pub(super) log_likelihood: f64,
    /// Once the fast sum is checked, a bound on its error in log L.
    pub(super) error_per_event: Option<f64>,
    is_plain: bool,
}

impl Evaluation {
    pub(super) fn new(scene: &Scene<'_>, terms: Terms<f32>, exact: bool) -> Self {
        let is_large = !exact && scene.features.len() > MOST_EVENTS_SUMMED_PLAINLY;
        Self::at(&Field::new(scene, terms), is_large.then_some(SEPARATIONS[0]))
    }

    /// By the fast sum with this separation, or else the plain one.
    pub(super) fn at(field: &Field<'_>, separation: Option<f64>) -> Self {
        let scene = field.scene;
        let sums = || match separation {
            Some(separation) => fast_sum::sums(field, separation),
            None => Links::All(scene.targets.clone()).sums(field),
        };
        let (sums, clock) = rayon::join(sums, || clock::run(field));
        let rates = Vec::from_iter(sums.into_iter().enumerate().map(|(event, sums)| field.rate(event, sums)));
        let chance = |event: usize| {
            let (blindness, waited_days) = field.blindness(event);
            f64::from(blindness.chance(waited_days).0 * scene.moments[event].complete)
        };
        let chances = Vec::from_iter((0..rates.len()).map(chance));
        let seen =
            scene.targets.iter().map(|&event| (rates[event as usize][0] * chances[event as usize]).ln());
        let log_likelihood = seen.sum::<f64>() - clock.expected_events;
        Self {
            terms: field.terms.clone(),
            rates,
            chances,
            clock,
            log_likelihood,
            error_per_event: None,
            is_plain: separation.is_none(),
        }
    }

    /// Compares a fast sum with the plain one at evenly spaced targets, and makes it finer until it keeps the promise.
    pub(super) fn checked(mut self, scene: &Scene<'_>) -> Result<Self, Error> {
        require(true, "the log-likelihood of the ETAS model", self.log_likelihood, "finite")?;
        if self.is_plain {
            return Ok(self);
        }
        let field = Field::new(scene, self.terms.clone());
        let checked = Vec::from_iter(
            scene.targets.iter().copied().step_by(scene.targets.len().div_ceil(CHECKED_TARGETS)),
        );
        let plain = Links::All(checked.clone()).sums(&field);
        let mut finer = SEPARATIONS[1..].iter().copied();
        while !self.is_plain {
            let error = |&event: &u32| {
                (field.rate(event as usize, plain[event as usize])[0] / self.rates[event as usize][0]).ln()
            };
            self.error_per_event = error_bound(&Vec::from_iter(checked.iter().map(error)));
            if !is_too_large(self.error_per_event) {
                break;
            }
            self = Self::at(&field, finer.next());
        }
        Ok(self)
    }
}
