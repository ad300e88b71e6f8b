//! The search for the maximum of the penalised likelihood.
//!
//! It goes in rounds. Each [draws](super::draw) links for the terms that it starts from, and climbs on those alone,
//! by quasi-Newton steps that start from Fisher's information. It ends when a round gains so little that its links
//! still suit where it stopped.

use ndarray::{Array1, Array2, CowArray, Ix2};
use seismetry_numeric::{Cholesky, Stop, climb};

use super::draw;
use super::field::Field;
use super::hindsight::Hindsight;
use super::likelihood::Likelihood;
use super::links::Links;
use super::map::weight_in_map;
use super::scene::Scene;
use super::terms::Terms;
use crate::Error;

/// Models that are told apart by parameters, each of which has a standard normal prior.
pub(super) trait Family {
    fn parameters(&self) -> usize;

    fn terms(&self, at: &Array1<f64>) -> Terms<f64>;

    /// The derivative of each flat term, by row, in each parameter.
    fn jacobian(&self, at: &Array1<f64>) -> CowArray<'_, f64, Ix2>;

    /// The gain in log L that is not worth a step.
    fn tolerance(&self) -> f64;

    /// The maps that its background is made of, if it takes them.
    fn hindsight(&self) -> Option<&Hindsight> {
        None
    }
}

pub(super) struct Maximum {
    pub(super) at: Array1<f64>,
    /// Minus the Hessian of the penalised log L.
    pub(super) curvature: Cholesky,
    pub(super) stop: Stop,
    /// The penalised log L, on the last links.
    pub(super) value: f64,
}

const MOST_ROUNDS: usize = 10;
/// After a round that gains less per target, no more links are drawn.
const SMALL_GAIN: f64 = 0.01;
/// The steps after which the information is measured again.
const STEPS_IN_A_STAGE: usize = 8;
const MOST_STAGES: usize = 12;
/// The share of a round's gain that it may leave, as the next round's links will move the maximum anyway.
const SLACK: f64 = 2e-3;
/// A small catalogue can afford more marks for each target, up to the most.
const MARKS: [usize; 2] = [16, 64];
const MARKS_IN_ALL: usize = 2_000_000;

struct Search<'a> {
    family: &'a dyn Family,
    likelihood: Likelihood<'a>,
    at: Array1<f64>,
    value: f64,
}

/// It starts from the centre of the prior, where λ at each event is roughly `rates`, if there are any.
///
/// If `exact`, it ends with a climb on every pair.
pub(super) fn maximise(
    scene: &Scene<'_>,
    family: &dyn Family,
    rates: Vec<f64>,
    exact: bool,
) -> Result<Maximum, Error> {
    let at = Array1::zeros(family.parameters());
    let mut field = Field::new(scene, family.terms(&at).single());
    if let Some(hindsight) = family.hindsight() {
        field.hindsight = hindsight.maps(|event| weight_in_map(&scene.features[event], &scene.edges[event]));
    }
    let mut search =
        Search { family, likelihood: Likelihood::new(field, rates), at, value: f64::NEG_INFINITY };
    let targets = scene.targets.len();
    let mut stop = Stop::IterationLimit;
    for round in 0..MOST_ROUNDS {
        let Likelihood { field, links, rates, .. } = &mut search.likelihood;
        // Two sets at once would raise the peak of memory.
        *links = Links::All(Vec::new());
        // Without the rates, the marks fall closer than is asked.
        let marks = (MARKS_IN_ALL / targets).clamp(MARKS[0], MARKS[1]) / if rates.is_empty() { 2 } else { 1 };
        *links = draw::links(field, rates, marks);
        if search.round()? < SMALL_GAIN * targets as f64 && round > 0 {
            stop = Stop::Converged;
            break;
        }
    }
    let curvature = search.curvature()?;
    if exact {
        search.likelihood.links = Links::All(scene.targets.clone());
        let start = penalised(family, &mut search.likelihood, &search.at);
        search.climb(start, &curvature, MOST_STAGES * STEPS_IN_A_STAGE, 0.0);
    }
    Ok(Maximum { at: search.at, curvature, stop, value: search.value })
}

impl Search<'_> {
    /// Climbs on the present links, and gives the gain.
    fn round(&mut self) -> Result<f64, Error> {
        let mut here = penalised(self.family, &mut self.likelihood, &self.at);
        let mut gained = 0.0;
        for _ in 0..MOST_STAGES {
            if let Some(hindsight) = self.family.hindsight() {
                (0..3).for_each(|_| self.likelihood.redraw(hindsight));
                here = penalised(self.family, &mut self.likelihood, &self.at);
            }
            let (before, curvature) = (here.0, self.curvature()?);

            let slack = SLACK * gained;
            let steps;
            (here, steps) = self.climb(here, &curvature, STEPS_IN_A_STAGE, slack);
            gained += here.0 - before;
            // A new map moves the maximum, so a climb that has ended does not end the round.
            let has_settled = match self.family.hindsight() {
                Some(_) => here.0 - before < 10.0 * self.family.tolerance().max(slack),
                None => steps < STEPS_IN_A_STAGE,
            };
            if has_settled {
                break;
            }
        }
        Ok(gained)
    }

    fn climb(
        &mut self,
        start: (f64, Array1<f64>),
        curvature: &Cholesky,
        most_steps: usize,
        slack: f64,
    ) -> ((f64, Array1<f64>), usize) {
        let Self { family, likelihood, at, value } = self;
        let (end, steps) = climb(
            |at| penalised(*family, likelihood, at),
            at,
            start,
            curvature,
            family.tolerance().max(slack),
            most_steps,
        );
        *value = end.0;
        (end, steps)
    }

    fn curvature(&self) -> Result<Cholesky, Error> {
        let mut curvature = self.likelihood.information(self.family.jacobian(&self.at).view());
        // The prior's, and a little for the rounding of single precision.
        curvature.diag_mut().mapv_inplace(|own| 1.0 + own * (1.0 + 1e-5));
        let failure =
            || seismetry_numeric::Error::Optimiser("the likelihood of the ETAS model is not finite".into());
        Ok(Cholesky::new(&curvature).ok_or_else(failure)?)
    }
}

fn penalised(family: &dyn Family, likelihood: &mut Likelihood<'_>, at: &Array1<f64>) -> (f64, Array1<f64>) {
    let (value, by_term) = likelihood.evaluate(family.terms(at).single());
    let mut gradient = -at;
    for (slopes, &slope) in family.jacobian(at).rows().into_iter().zip(&by_term) {
        gradient.scaled_add(slope, &slopes);
    }
    (value - at.dot(at) / 2.0, gradient)
}

/// The derivative of each of a function's values, by row, in each parameter, by central differences.
pub(super) fn differentiate(at: &Array1<f64>, function: impl Fn(&Array1<f64>) -> Vec<f64>) -> Array2<f64> {
    const STEP: f64 = 1e-5;
    let column = |parameter: usize| {
        let [below, above] = [-STEP, STEP].map(|step| {
            let mut moved = at.clone();
            moved[parameter] += step;
            Array1::from(function(&moved))
        });
        (above - below) / (2.0 * STEP)
    };
    let columns = Vec::from_iter((0..at.len()).map(column));
    Array2::from_shape_fn((columns[0].len(), at.len()), |(row, column)| columns[column][row])
}
