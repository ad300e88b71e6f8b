//! The magnitude from which a forecast fits and simulates events.

use seismetry_catalogue::{Catalogue, Selection};
use seismetry_clusters::reaches;
use seismetry_magnitudes::detect_bin_width;
use seismetry_numeric::{Interval, mean, message};

use super::known::Known;
use super::layout::Layout;
use super::{AreaSource, tidy};
use crate::choices::magnitude_leaving;
use crate::etas::subset;
use crate::{Choices, Error, Sample, Warning};

/// Aftershocks further below the mainshock are so many that they slow the simulations, and are missed for a day.
const MAGNITUDES_BELOW_MAINSHOCK: f64 = 4.3;
/// Networks usually record this far below a mainshock within minutes.
const MAGNITUDES_BELOW_LONE_EVENT: f64 = 3.0;
/// The events outside a sequence that are simulated in a year, unless that leaves too few or too many to fit.
const EVENTS_A_YEAR: f64 = 300.0;
const EVENTS_TO_FIT: Interval = Interval::new(100.0, 5000.0);
/// Fewer give no magnitude of completeness that is better than the whole catalogue's.
const FEWEST_FOR_MC: usize = 200;
const FEWEST_FOR_LAW: usize = 50;
/// Outside a sequence, a simulated week often has no event much larger, and then tells little of how many of these came.
const FELT_MAG: f64 = 3.0;

/// The Mc of the region, or else of the whole catalogue, or else the smallest magnitude.
pub(super) fn least(known: &Known, sample: &Sample<'_>, warnings: &mut Vec<Warning>) -> Result<f64, Error> {
    let mags = known.events.magnitudes()?;
    if let [lone] = mags {
        let mc = tidy(lone - MAGNITUDES_BELOW_LONE_EVENT);
        let cause = format!(
            "there is only one event, so aftershocks are taken to be listed from magnitude {mc}; if not, give "
        );
        warnings.push(Warning::new("no_threshold", message!((cause), [min_mag])));
        return Ok(mc);
    }
    let smallest = mags.iter().copied().fold(f64::INFINITY, f64::min);
    if sample.context().no_clean {
        return Ok(smallest);
    }
    let all = known.observed(|_| true);
    let inside = sample.region().map(|region| region.indices_in(&all)).transpose()?;
    Ok(inside
        .and_then(|inside| complete_from(&all.subset(&inside)))
        .or_else(|| complete_from(&all))
        .unwrap_or(smallest))
}

/// From `mc`, as far as the area's own completeness, the law of the magnitudes and the time to simulate ask.
pub(super) fn raised(mc: f64, known: &Known, layout: &Layout) -> f64 {
    let Layout { sequence, is_target, events, main, .. } = layout;
    let years = (sequence.as_ref().map_or(0.0, |found| found.start_days) - known.period_days.low) / 365.25;
    let affordable = (EVENTS_A_YEAR * years).clamp(EVENTS_TO_FIT.low, EVENTS_TO_FIT.high);
    let is_zone = layout.source == AreaSource::AftershockZone;
    let leasts = [
        is_zone.then(|| complete_from(&known.observed(|index| is_target[index]))).flatten(),
        magnitude_leaving(
            &known.observed(|index| is_target[index] && !layout.is_member(index)),
            affordable as usize,
        ),
        magnitude_leaving(
            &subset(&known.events, |index| layout.is_member(index)),
            EVENTS_TO_FIT.high as usize,
        ),
        main.map(|main| round_up(events[main].mag - MAGNITUDES_BELOW_MAINSHOCK, 0.1)),
    ];
    let own = (0..events.len())
        .filter(|&index| (is_target[index] || layout.is_member(index)) && Some(index) != *main);
    let min_mag = where_law_holds(
        own.map(|index| events[index].mag).collect(),
        leasts.into_iter().flatten().fold(mc, f64::max),
    );
    min_mag.min(main.map_or(mc.max(FELT_MAG), |main| events[main].mag))
}

fn complete_from(events: &Catalogue) -> Option<f64> {
    let sample =
        Sample::new(events, &Selection::default(), None).ok().filter(|_| events.len() >= FEWEST_FOR_MC)?;
    Choices::new(&sample).complete_from()
}

/// The least magnitude from `min_mag` up above which the magnitudes pass for Gutenberg and Richter's.
///
/// A forecast carries the law far beyond the usual events, so a bend must not be taken for its slope. Under the law the
/// variance of the excesses is the square of their mean, and the ratio of the two has a standard error of 2/√n.
fn where_law_holds(mut mags: Vec<f64>, min_mag: f64) -> f64 {
    const MOST_ERRORS: f64 = 3.0;
    let mut least = min_mag;
    loop {
        mags.retain(|&mag| reaches(mag, least));
        let half_step = detect_bin_width(&mags).min(0.1) / 2.0;
        let moment =
            |power: i32| mean(mags.iter().map(|mag| (mag - least + half_step).powi(power))).unwrap_or(0.0);
        let errors = (moment(2) / moment(1).powi(2) - 2.0) * (mags.len() as f64).sqrt() / 2.0;
        if mags.len() < FEWEST_FOR_LAW || errors.abs() <= MOST_ERRORS {
            return least;
        }
        least = round_up(mags.iter().copied().fold(f64::INFINITY, f64::min).max(least + 0.05), 0.1);
    }
}

/// To a multiple of `step`, unless that is 0.
pub(super) fn round_up(mag: f64, step: f64) -> f64 {
    if step > 0.0 { tidy((mag / step - 1e-6).ceil() * step) } else { mag }
}
