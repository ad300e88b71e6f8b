//! What can be wrong with a fit.

use seismetry_numeric::{Diagnostic, Message, message};
use serde::Serialize;

use super::history::History;
use super::residuals::EtasResiduals;
use super::result::EtasFit;

/// A reason for care with an [`EtasFit`].
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum EtasWarning {
    /// The best fit lies at the end of a parameter's range.
    #[error("{}", self.message())]
    ParameterOnBound {
        /// Its name in [`EtasModel::named`](crate::EtasModel::named).
        parameter: &'static str,
        /// The value of the parameter on its bound.
        value: f64,
    },
    /// The search ran out of iterations.
    #[error("the ETAS fit had not settled when its iterations ran out")]
    NotConverged,
    /// The events do not determine all parameters, so there are no standard errors.
    #[error("these events do not determine every ETAS parameter, so there are no standard errors")]
    FlatLikelihood,
    /// An event has on average one or more direct offspring, so the model has no steady rate.
    #[error(
        "the branching ratio is 1 or more ({branching_ratio_in_period:.2} within the length of the period), \
         so the model has no steady rate; do not extrapolate it"
    )]
    Supercritical {
        /// The mean number of direct offspring of an event within the length of the period.
        branching_ratio_in_period: f64,
    },
    /// Too few events are triggered to show how triggering works.
    #[error("only about {events:.0} events are triggered, too few to measure the triggering")]
    LittleTriggering {
        /// The expected number of triggered events.
        events: f64,
    },
    /// Too few events are background to map its rate, as in one aftershock sequence or swarm.
    #[error(
        "only about {events:.0} events are background, as in a single sequence or swarm, so the background \
         rate is poorly known; a longer period would help"
    )]
    LittleBackground {
        /// The expected number of background events.
        events: f64,
    },
    /// Events share their exact epicentre with another, and either they are many or D has collapsed.
    #[error(
        "{:.1}% of the events share their exact epicentre with another; rounded locations or repeated events \
         draw d_km2 towards 0, and can spoil the fit",
        100.0 * share
    )]
    CoincidentEpicentres {
        /// The share of all events that repeat an epicentre, from 0 to 1.
        share: f64,
    },
    /// The rescaled times are not Poisson, at the 1% level in one of two tests.
    #[error(
        "the times, rescaled by the ETAS model, depart from Poisson by up to {:.1}%, more than chance allows; \
         look for incompleteness, swarms or a changing background in the residual figure of `etas`",
        100.0 * distance
    )]
    PoorResiduals {
        /// The greater of the two Kolmogorov-Smirnov distances.
        distance: f64,
    },
    /// What was changing fastest when the search ran out of iterations.
    #[error(
        "{parameter} was still changing, as it does when the events say little about it; more events or the \
         other form of the model may settle it"
    )]
    StillMoving {
        /// The name of a parameter, or `"the background"`.
        parameter: &'static str,
    },
    /// The catalogue is too short to show the taper, and the best fit has no steady rate. The result is the
    /// best fit that has one, so its branching ratio and τ are not measurements.
    #[error("{}", self.message())]
    HeldSubcritical {
        /// The branching ratio of the best fit of all.
        free_branching_ratio: f64,
        /// How much higher its log-likelihood is.
        log_likelihood_lost: f64,
    },
}

const FEWEST_OF_A_KIND: f64 = 50.0;
const MOST_COINCIDENT: f64 = 0.1;
/// A triggering distance of 3 m.
const COLLAPSED_KM2: f64 = 1e-5;

/// The warnings that do not come from the search.
pub(super) fn about(history: &History, fit: &EtasFit) -> impl Iterator<Item = EtasWarning> + use<> {
    let EtasFit { branching_ratio, branching_ratio_in_period, .. } = *fit;
    let EtasResiduals { times, gaps, .. } = fit.residuals;
    let background = fit.expected_background_events;
    let triggered = fit.background_probabilities.len() as f64 - background;
    let mut places = Vec::from_iter(history.events.iter().map(|event| (event.point.x_km, event.point.y_km)));
    places.sort_unstable_by(|a, b| a.partial_cmp(b).expect("coordinates are finite"));
    let coincident: usize = places.chunk_by(|a, b| a == b).map(<[_]>::len).filter(|&copies| copies > 1).sum();
    let share = coincident as f64 / history.events.len() as f64;
    let d_km2 = fit.model.triggering().d_km2;
    let is_coincident = match fit.model.adaptive() {
        // It allows for rounding, but cannot measure a d far below a cell.
        Some(model) => model.rounding_km().is_some_and(|[east, north]| d_km2 < east * north / 10.0),
        None => share > MOST_COINCIDENT || (share > 0.0 && d_km2 < COLLAPSED_KM2),
    };
    let is_poor = times.p_value.min(gaps.p_value) < 0.01;
    let checks = [
        (branching_ratio >= 1.0, EtasWarning::Supercritical { branching_ratio_in_period }),
        (triggered < FEWEST_OF_A_KIND, EtasWarning::LittleTriggering { events: triggered }),
        (background < FEWEST_OF_A_KIND, EtasWarning::LittleBackground { events: background }),
        (is_coincident, EtasWarning::CoincidentEpicentres { share }),
        (is_poor, EtasWarning::PoorResiduals { distance: times.distance.max(gaps.distance) }),
    ];
    checks.into_iter().filter_map(|(applies, warning)| applies.then_some(warning))
}

impl Diagnostic for EtasWarning {
    fn message(&self) -> Message {
        match *self {
            Self::ParameterOnBound { parameter: parameter @ ("p" | "q"), value } if value < 1.01 => message!(
                "{parameter} ended on its bound of {value}: the decay is too slow to add up to a finite number, so A \
                 and the overall branching ratio mean little; dense catalogues often decay this slowly, which ",
                [form = "tapered"],
                " allows; a background smoother than the faults can also cause it, so try a smaller least bandwidth"
            ),
            Self::ParameterOnBound { parameter: "log10_tau", value } if value > 1.0 => message!(
                "log10_tau ended on its bound of {value:.2}: the catalogue shows no taper within its own length, so \
                 read the branching ratio within the period"
            ),
            Self::ParameterOnBound { parameter, value } if value > 0.0 && value < 0.001 => {
                message!("{parameter} ended on its bound of {value:.0e}")
            }
            Self::ParameterOnBound { parameter, value } => {
                format!("{parameter} ended on its bound of {}", (100.0 * value).round() / 100.0).into()
            }
            Self::HeldSubcritical { free_branching_ratio, log_likelihood_lost } => message!(
                "the catalogue is too short to show the taper, so the branching ratio was held just under 1, and \
                 neither it nor τ is a measurement; ",
                [allow_supercritical],
                " gives the free fit, with a ratio of {free_branching_ratio:.2} and a log-likelihood \
                 {log_likelihood_lost:.1} higher"
            ),
            _ => self.to_string().into(),
        }
    }
}
