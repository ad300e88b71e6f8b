//! The adaptive form of the ETAS model.
//!
//! ```text
//! λ(t, x) = B(t) u(t, x)  +  Σ over earlier events  Σ over their two kernels  f(r²; s, ρ) Σₖ Aₖ e^(-rₖ (t - tᵢ))
//! ```
//!
//! Each event decays as a sum of fifteen exponentials, so that integrals in time are carried from event to event. A
//! sixteenth weight does not decay, and puts the same kernels on the map u of the background. ln A, ln s and ln ρ are
//! linear in what is known of the event when it occurs.
//!
//! | Question | Answered in |
//! |---|---|
//! | What is known of an event? | `features`, `neighbours`, `edge`, `map`, `scales`, gathered by `scene` |
//! | What does it add to the rate? | `terms`, `shape`, `field`, and `blind` for what is then missed |
//! | Which terms are there? | `core`, `refinements` |
//! | What is the rate at each event? | `links` for the plain sum, `boxes` and `fast_sum`, checked in `evaluation` |
//! | How many events are expected? | `clock` |
//! | Which terms are best? | `fit`, `search`, `likelihood`, `draw`, `hindsight` |
//! | What may follow? | `onwards`, and `ensemble` for the doubt in the terms |

mod blind;
mod boxes;
mod clock;
mod core;
mod draw;
mod edge;
mod ensemble;
mod evaluation;
mod fast_sum;
mod features;
mod field;
mod fit;
mod hindsight;
mod lanes;
mod likelihood;
mod links;
mod map;
mod neighbours;
mod onwards;
mod refinements;
mod scales;
mod scene;
mod search;
mod shape;
mod terms;
#[cfg(test)]
mod tests;

use seismetry_numeric::require;
use serde::{Deserialize, Serialize};

use self::core::Core;
pub(crate) use self::ensemble::{Ensemble, MOST_BRANCHING};
pub(crate) use self::fit::{fit, score};
pub use self::onwards::Onwards;
use self::scales::Scales;
use self::terms::{KERNELS, Terms};
use crate::{Error, TaperedParameters};

/// A fitted model of the adaptive form, which suits any catalogue.
///
/// Its *core* is the [tapered kernel](TaperedParameters) on a background that follows earlier events. Where the events
/// give evidence for them, *refinements* let each event's productivity, decay and widths follow how crowded and how busy
/// its place has been, and allow for the events missed just after others. The rate at a moment depends on earlier
/// events alone, so the model holds no events, and can be stored with serde and given to any later history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AdaptiveModel {
    format: u32,
    core: Core,
    scales: Scales,
    refinements: Option<Box<Terms<f32>>>,
}

/// Stored terms mean what they do only with the same features and equations. A change to those needs a new number, and
/// a way to read the old.
const FORMAT: u32 = 1;

impl AdaptiveModel {
    /// The parameters of the core. Its μ is the mean of the background over the window.
    pub fn core(&self) -> TaperedParameters {
        self.core.tapered
    }

    /// Whether the model is more than its core.
    pub fn is_refined(&self) -> bool {
        self.refinements.is_some()
    }

    /// The steps east and north of the grid on which the fitted epicentres lay, if any of them repeated.
    pub fn rounding_km(&self) -> Option<[f64; 2]> {
        (self.scales.rounding_km[0] > 0.0).then_some(self.scales.rounding_km)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        require(self.format == FORMAT, "the format of the adaptive model", f64::from(self.format), "1")?;
        // The core of a degenerate catalogue may lie outside the ranges of the tapered form.
        let TaperedParameters { log10_c, log10_tau, omega, .. } = self.core.tapered;
        for (name, value) in [("log10_c", log10_c), ("log10_tau", log10_tau), ("omega", omega)] {
            require(value.abs() <= 30.0, name, value, "from -30 to 30")?;
        }
        require(omega > -1.0, "omega", omega, "above -1")?;
        require(self.core.tapered.rho > 0.0, "rho", self.core.tapered.rho, "positive")?;
        self.scales.validate()?;
        check(&self.core.terms(&self.scales).single())?;
        self.refinements.as_deref().map_or(Ok(()), check)
    }

    fn terms(&self) -> Terms<f32> {
        self.refinements.as_deref().cloned().unwrap_or_else(|| self.core.terms(&self.scales).single())
    }
}

fn check(terms: &Terms<f32>) -> Result<(), Error> {
    let kernels = terms.kernels.len();
    require(kernels == KERNELS, "the number of kernels", kernels as f64, "2")?;
    for per_day in terms.decays_per_day.map(f64::from) {
        require(
            (1e-16..=1e20).contains(&per_day),
            "the rate of a decay",
            per_day,
            "from 1e-16 to 1e20 a day",
        )?;
    }
    for term in terms.flat().into_iter().skip(terms.decays_per_day.len()).map(f64::from) {
        require(term.abs() <= 1e3, "a term of the adaptive model", term, "from -1,000 to 1,000")?;
    }
    Ok(())
}
