//! What can be wrong with a fit.

use std::fmt;

use seismetry_numeric::Diagnostic;
use serde::Serialize;

use super::history::History;
use super::residuals::EtasResiduals;

/// A reason for care with an [`EtasFit`](crate::EtasFit).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum EtasWarning {
    /// The best fit lies at the end of a parameter's range.
    ParameterOnBound {
        /// Its name in [`EtasParameters::named`](crate::EtasParameters::named), or in
        /// [`TaperedParameters::named`](crate::TaperedParameters::named).
        parameter: &'static str,
        /// Its value there.
        value: f64,
    },
    /// The search ran out of iterations.
    NotConverged,
    /// The events do not determine all parameters, so there are no standard errors.
    FlatLikelihood,
    /// An event has on average one or more direct offspring, so the model has no steady rate.
    Supercritical {
        /// The mean number within the length of the period.
        branching_ratio_in_period: f64,
    },
    /// Too few events are triggered to show how triggering works.
    LittleTriggering {
        /// Their expected number.
        events: f64,
    },
    /// Too few events are background to map its rate, as in one aftershock sequence or swarm.
    LittleBackground {
        /// Their expected number.
        events: f64,
    },
    /// Events share their exact epicentre with another, and either they are many or D has collapsed.
    CoincidentEpicentres {
        /// Their share of all events.
        share: f64,
    },
    /// The rescaled times are not Poisson, at the 1% level in one of two tests.
    PoorResiduals {
        /// The greater of the two Kolmogorov-Smirnov distances.
        distance: f64,
    },
    /// What was changing fastest when the search ran out of iterations.
    StillMoving {
        /// The name of a parameter, or `"the background"`.
        parameter: &'static str,
    },
    /// The catalogue is too short to show the taper, and the best fit has no steady rate. The result is the
    /// best fit that has one, so its branching ratio and τ are not measurements.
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

/// The warnings that do not come from the search. The branching ratios are overall and in the period.
pub(super) fn about(
    history: &History,
    background_probabilities: &[f64],
    d_km2: f64,
    [branching_ratio, branching_ratio_in_period]: [f64; 2],
    &EtasResiduals { times, gaps, .. }: &EtasResiduals,
) -> impl Iterator<Item = EtasWarning> + use<> {
    let background: f64 = background_probabilities.iter().sum();
    let triggered = background_probabilities.len() as f64 - background;
    let mut places = Vec::from_iter(history.events.iter().map(|event| (event.point.x_km, event.point.y_km)));
    places.sort_unstable_by(|a, b| a.partial_cmp(b).expect("coordinates are finite"));
    let coincident: usize = places.chunk_by(|a, b| a == b).map(<[_]>::len).filter(|&copies| copies > 1).sum();
    let share = coincident as f64 / history.events.len() as f64;
    let is_collapsed = d_km2 < COLLAPSED_KM2;
    [
        (branching_ratio >= 1.0, EtasWarning::Supercritical { branching_ratio_in_period }),
        (triggered < FEWEST_OF_A_KIND, EtasWarning::LittleTriggering { events: triggered }),
        (background < FEWEST_OF_A_KIND, EtasWarning::LittleBackground { events: background }),
        (
            share > MOST_COINCIDENT || (share > 0.0 && is_collapsed),
            EtasWarning::CoincidentEpicentres { share },
        ),
        (
            times.p_value.min(gaps.p_value) < 0.01,
            EtasWarning::PoorResiduals { distance: times.distance.max(gaps.distance) },
        ),
    ]
    .into_iter()
    .filter_map(|(applies, warning)| applies.then_some(warning))
}

impl fmt::Display for EtasWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::ParameterOnBound { parameter: parameter @ ("p" | "q"), value } if value < 1.01 => write!(
                f,
                "{parameter} ended on its bound of {value}: the decay is too slow to add up to a finite number, so A \
                 and the overall branching ratio mean little; dense catalogues often decay this slowly, which \
                 `form=tapered` allows; a background smoother than the faults can also cause it, so try a smaller \
                 least bandwidth"
            ),
            Self::ParameterOnBound { parameter: "log10_tau", value } if value > 1.0 => write!(
                f,
                "log10_tau ended on its bound of {value:.2}: the catalogue shows no taper within its own length, so \
                 read the branching ratio within the period"
            ),
            Self::ParameterOnBound { parameter, value } if value > 0.0 && value < 0.001 => {
                write!(f, "{parameter} ended on its bound of {value:.0e}")
            }
            Self::ParameterOnBound { parameter, value } => {
                write!(f, "{parameter} ended on its bound of {}", (100.0 * value).round() / 100.0)
            }
            Self::HeldSubcritical { free_branching_ratio, log_likelihood_lost } => write!(
                f,
                "the catalogue is too short to show the taper, so the branching ratio was held just under 1, and \
                 neither it nor τ is a measurement; `allow_supercritical` gives the free fit, with a ratio of \
                 {free_branching_ratio:.2} and a log-likelihood {log_likelihood_lost:.1} higher"
            ),
            Self::StillMoving { parameter } => write!(
                f,
                "{parameter} was still changing, as it does when the events say little about it; more events or the \
                 other form of the model may settle it"
            ),
            Self::NotConverged => write!(f, "the ETAS fit had not settled when its iterations ran out"),
            Self::FlatLikelihood => {
                write!(
                    f,
                    "these events do not determine every ETAS parameter, so there are no standard errors"
                )
            }
            Self::Supercritical { branching_ratio_in_period } => write!(
                f,
                "the branching ratio is 1 or more ({branching_ratio_in_period:.2} within the length of the period), so \
                 the model has no steady rate; do not extrapolate it"
            ),
            Self::LittleTriggering { events } => {
                write!(f, "only about {events:.0} events are triggered, too few to measure the triggering")
            }
            Self::LittleBackground { events } => write!(
                f,
                "only about {events:.0} events are background, as in a single sequence or swarm, so the background \
                 rate is poorly known; a longer period would help"
            ),
            Self::CoincidentEpicentres { share } => write!(
                f,
                "{:.1}% of the events share their exact epicentre with another; rounded locations or repeated \
                 events draw d_km2 towards 0, and can spoil the fit",
                100.0 * share
            ),
            Self::PoorResiduals { distance } => write!(
                f,
                "the rescaled times depart from Poisson by up to {:.1}%, more than chance allows; look for \
                 incompleteness, swarms or a changing background in the residual figure",
                100.0 * distance
            ),
        }
    }
}

impl Diagnostic for EtasWarning {
    fn code(&self) -> &'static str {
        match self {
            Self::ParameterOnBound { .. } => "parameter_on_bound",
            Self::NotConverged => "not_converged",
            Self::StillMoving { .. } => "still_moving",
            Self::HeldSubcritical { .. } => "held_subcritical",
            Self::FlatLikelihood => "flat_likelihood",
            Self::Supercritical { .. } => "supercritical",
            Self::LittleTriggering { .. } => "little_triggering",
            Self::LittleBackground { .. } => "little_background",
            Self::CoincidentEpicentres { .. } => "coincident_epicentres",
            Self::PoorResiduals { .. } => "poor_residuals",
        }
    }
}
