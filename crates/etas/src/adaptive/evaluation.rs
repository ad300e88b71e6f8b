//! What one set of terms says of a history, from the sum over all its pairs.

use seismetry_numeric::require;

use super::clock::{self, Clock};
use super::fast_sum;
use super::field::Field;
use super::links::Links;
use super::scene::Scene;
use super::terms::Terms;
use crate::Error;
use crate::fit::likelihood::{CHECKED_TARGETS, error_bound, is_too_large};

/// Up to this many events, the plain sum is about as fast.
const MOST_EVENTS_SUMMED_PLAINLY: usize = 3000;
/// For the fast sum, from the first that is tried to the last. The error falls as their fourth power.
const SEPARATIONS: [f64; 3] = [2.8, 4.0, 7.0];
const ROUGH_SEPARATION: f64 = 1.8;

pub(super) struct Evaluation {
    /// At each event that is a target: λ, and its background part.
    pub(super) rates: Vec<[f64; 2]>,
    /// At each event, the chance P that one is seen then.
    pub(super) chances: Vec<f64>,
    pub(super) clock: Clock,
    pub(super) log_likelihood: f64,
    /// Once the fast sum is checked, a bound on its error in log L.
    pub(super) error_per_event: Option<f64>,
}

impl Evaluation {
    /// In a large history, each rate is good to about 1%.
    pub(super) fn rough(scene: &Scene<'_>, terms: Terms<f32>, exact: bool) -> Self {
        Self::at(&Field::new(scene, terms), is_large(scene, exact).then_some(ROUGH_SEPARATION))
    }

    /// In a large history, the fast sum is compared with the plain one at evenly spaced targets, and made finer until
    /// it keeps the promise.
    pub(super) fn checked(scene: &Scene<'_>, terms: Terms<f32>, exact: bool) -> Result<Self, Error> {
        let field = Field::new(scene, terms);
        let fast = || {
            let step = scene.targets.len().div_ceil(CHECKED_TARGETS);
            let checked = Vec::from_iter(scene.targets.iter().copied().step_by(step));
            let plain = Links::All(checked.clone()).sums(&field);
            SEPARATIONS.into_iter().find_map(|separation| {
                let found = Self::at(&field, Some(separation));
                let error = |event: usize| (field.rate(event, plain[event])[0] / found.rates[event][0]).ln();
                let error_per_event =
                    error_bound(&Vec::from_iter(checked.iter().map(|&event| error(event as usize))));
                (!is_too_large(error_per_event)).then_some(Self { error_per_event, ..found })
            })
        };
        let found = is_large(scene, exact).then(fast).flatten().unwrap_or_else(|| Self::at(&field, None));
        require(true, "the log-likelihood of the ETAS model", found.log_likelihood, "finite")?;
        Ok(found)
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
        Self { rates, chances, clock, log_likelihood, error_per_event: None }
    }
}

fn is_large(scene: &Scene<'_>, exact: bool) -> bool {
    !exact && scene.features.len() > MOST_EVENTS_SUMMED_PLAINLY
}
