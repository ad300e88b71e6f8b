//! The Omori-Utsu law with a steady background, fitted by maximum likelihood.
//!
//! ```text
//! rate(t) = μ + Σⱼ Kⱼ (t - tⱼ + c)^(-p)
//! ```
//!
//! The sum is over the mainshock and any other event with a clear decay of its own. A free μ trades off against p, so
//! the quiet time before the sequence is fitted too, unless the later events clearly have another background. The
//! interval of p comes from the profile likelihood, which stays right when c or μ lies on its bound.

mod counting;
mod likelihood;

use seismetry_clusters::OmoriUtsu;
use seismetry_numeric::{Interval, minimise_smooth};
use serde::Serialize;

use self::counting::{Counting, edges};
pub(crate) use self::likelihood::Integral;
use self::likelihood::{BACKGROUND, C, Cell, Counts, K, MOST_CAUSES, P, PARAMETERS, Parameters};
use crate::SequenceSettings;
use crate::completeness::Completeness;
use crate::episode::Episode;

/// The rate K (t + c)^(-p) + μ of the events from `mc` up, t days after a mainshock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Decay {
    /// The productivity K of the Omori-Utsu law, rate = K (t + c)^(-p), with t in days and the rate in events a day.
    pub k: f64,
    /// The standard error of K.
    pub k_error: f64,
    /// The delay c before the decay sets in, in days. One well below `start_days` is not resolved.
    pub c_days: f64,
    /// The standard error of c in days, which is 0 if c was fixed.
    pub c_days_error: f64,
    /// The exponent p of the decay. The larger it is, the faster the aftershocks die away.
    pub p: f64,
    /// The standard error of p, from the width of `p_interval`.
    pub p_error: f64,
    /// The 95% interval of p, within 0.1 to 3.
    pub p_interval: Interval,
    /// The steady background μ, in events a day. The time before the sequence helps to fix it.
    pub background_per_day: f64,
    /// The least magnitude that counts. While the catalogue is incomplete, only larger ones do.
    pub mc: f64,
    /// The start of the fitted period, in days after the mainshock.
    pub start_days: f64,
    /// The end of the fitted period, in days after the mainshock.
    pub end_days: f64,
    /// The number of complete events in the fitted period.
    pub events: usize,
    /// How many times the variance of counts exceeds Poisson's, as when aftershocks have their own. It is 1
    /// unless that is beyond chance. The errors are widened by its root.
    pub dispersion: f64,
}

/// The rate of the events from `mc` up in one stretch of a fit, as counted and as fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RateStep {
    /// The stretch, in days after the mainshock.
    pub days: Interval,
    /// The number of complete events in the stretch.
    pub events: usize,
    /// The share of the events from `mc` up that were large enough to be complete then.
    pub counted_share: f64,
    /// The mean rate of the fit in events a day, with the decays of other causes.
    pub fitted_per_day: f64,
}

pub(crate) const FEWEST_EVENTS: usize = 20;
const P_RANGE: Interval = Interval::new(0.1, 3.0);
const C_DAYS: Interval = Interval::new(1e-6, 1.0);
/// The standard errors on each side of a 95% interval.
const ERRORS_95: f64 = 1.96;
/// Twice the gain in log-likelihood that one more parameter passes one time in 10,000. A free background takes up
/// any misfit, so it needs more than the usual evidence.
const CLEAR_GAIN: f64 = 15.1;

/// The best parameters for some counts, within bounds.
struct Fit {
    counts: Counts,
    bounds: [Interval; PARAMETERS],
    best: Parameters,
    cost: f64,
}

impl Decay {
    /// The events each day from the mainshock and the background, this long after it.
    pub fn rate(&self, days: f64) -> f64 {
        self.k * (days + self.c_days).powf(-self.p) + self.background_per_day
    }

    /// Whether the data bound p on both sides. If not, `p_interval` reaches 0.1 or 3.
    pub fn bounds_p(&self) -> bool {
        self.p_interval.low > P_RANGE.low && self.p_interval.high < P_RANGE.high
    }

    /// With the times of the other causes, the chief one first. `None` if the complete events are too few.
    pub(crate) fn fit(
        episode: &Episode,
        completeness: &Completeness,
        others_days: impl Iterator<Item = f64>,
        settings: &SequenceSettings,
    ) -> Option<(Self, Vec<RateStep>)> {
        // Nothing shows how much was missed before the first aftershock.
        let first_days = episode.during(Interval::new(0.0, episode.span.high)).first()?.days;
        let start_days = settings.omori_start_days.unwrap_or(first_days).max(episode.span.low);
        let fitted = Interval::new(start_days, episode.span.high);
        let causes_days = Vec::from_iter([0.0].into_iter().chain(others_days).take(MOST_CAUSES));
        let counting = Counting::new(episode, completeness, fitted);
        let fit_to = |stretches: &[Interval]| {
            let counts = counting.counts(stretches, causes_days.clone(), start_days);
            Fit::new(counts, P_RANGE, settings.omori_c_days, settings.omori_background_per_day)
        };
        let alone = fit_to(&[fitted])?;
        let events = alone.counts.by_level.iter().sum::<f64>() as usize;

        let onset_days = causes_days.iter().copied().fold(0.0, f64::min);
        let quiet = counting.quiet_stretches(onset_days.next_down());
        let is_wanted = settings.omori_background_per_day.is_none() && !quiet.is_empty();
        let joint = is_wanted.then(|| fit_to(&[&quiet[..], &[fitted]].concat())).flatten();
        let fit = joint.filter(|joint| alone.allows(joint)).unwrap_or(alone);

        let dispersion = fit.counts.dispersion(&fit.best);
        let p_interval = fit.interval_of_p(dispersion);
        let (k, c_days) = (fit.best[K].exp(), fit.counts.c_days(&fit.best));
        let decay = Self {
            k,
            k_error: k * fit.error_of(K, dispersion),
            c_days: settings.omori_c_days.unwrap_or(c_days),
            c_days_error: (c_days + start_days) * fit.error_of(C, dispersion),
            p: fit.best[P],
            p_error: p_interval.width() / (2.0 * ERRORS_95),
            p_interval,
            background_per_day: settings.omori_background_per_day.unwrap_or(fit.best[BACKGROUND]),
            mc: completeness.mag_of(counting.least),
            start_days,
            end_days: fitted.high,
            events,
            dispersion,
        };
        Some((decay, fit.steps()))
    }
}

/// Fits the law, with no background, to the shocks of several `clusters` together.
///
/// `days` are from each shock's own mainshock, above 0 and up to `end_days`. They are taken to be complete from
/// the start. `None` if they are under 20, or the search fails.
///
/// # Examples
///
/// ```
/// // The quantiles of the rate 1/(t + 0.01) over ten days, shared between five clusters.
/// let days = Vec::from_iter((0..500).map(|n| 0.01 * 1001_f64.powf((f64::from(n) + 0.5) / 500.0) - 0.01));
/// let fit = seismetry_sequences::fit_stacked(&days, 10.0, 5).expect("the events are enough");
///
/// assert!((fit.p - 1.0).abs() < 0.01 && (fit.c_days - 0.01).abs() < 0.001);
/// assert!((fit.k - 100.0 / 1001_f64.ln()).abs() < 0.1);
/// ```
pub fn fit_stacked(days: &[f64], end_days: f64, clusters: usize) -> Option<OmoriUtsu> {
    if days.len() < FEWEST_EVENTS || !(C_DAYS.low..f64::INFINITY).contains(&end_days) {
        return None;
    }
    let edges = edges(Interval::new(0.0, end_days), &[0.0]);
    let cell = |ends: &[f64]| Cell { days: Interval::new(ends[0], ends[1]), level: 0, events: 0.0 };
    let mut cells = Vec::from_iter(edges.windows(2).map(cell));
    for days in days {
        cells[edges[1..edges.len() - 1].partition_point(|edge| edge < days)].events += 1.0;
    }
    let counts = Counts {
        cells,
        by_level: vec![days.len() as f64],
        causes_days: vec![0.0],
        shift_days: 0.0,
        restrains_c: false,
    };
    let Fit { counts, best, .. } = Fit::new(counts, Interval::new(0.0, P_RANGE.high), None, Some(0.0))?;
    let k = best[K].exp() / clusters as f64;
    Some(OmoriUtsu { k, c_days: counts.c_days(&best), p: best[P], events: days.len() })
}

impl Fit {
    fn new(
        counts: Counts,
        p: Interval,
        c_days: Option<f64>,
        background_per_day: Option<f64>,
    ) -> Option<Self> {
        /// Three parameters need some events.
        const FEWEST_COMPLETE: f64 = 10.0;
        let events = Some(counts.by_level.iter().sum::<f64>()).filter(|&events| events >= FEWEST_COMPLETE)?;
        let per_day = events / counts.cells.iter().map(|cell| cell.days.width()).sum::<f64>();
        let shifted = |c_days: f64| (c_days + counts.shift_days).ln();
        let mut bounds = [fixed_at(0.0); PARAMETERS];
        bounds[C] =
            c_days.map_or(Interval::new(shifted(C_DAYS.low), shifted(C_DAYS.high)), |c| fixed_at(shifted(c)));
        bounds[P] = p;
        bounds[BACKGROUND] = background_per_day.map_or(Interval::new(0.0, 100.0 * per_day), fixed_at);
        bounds[K..K + counts.causes_days.len()].fill(Interval::new(events.ln() - 20.0, events.ln() + 20.0));
        let from = |c_days: f64| {
            let mut start = [(events / 30.0).ln(); PARAMETERS];
            start[..=K].copy_from_slice(&[shifted(c_days), 1.0, 0.05 * per_day, (events / 5.0).ln()]);
            search(&counts, start, &bounds)
        };
        let (best, cost) = [0.003, 0.1].into_iter().filter_map(from).min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Self { counts, bounds, best, cost })
    }

    /// Whether these counts could have the background of another fit.
    fn allows(&self, other: &Self) -> bool {
        self.loss_at(BACKGROUND, other.best[BACKGROUND]) < CLEAR_GAIN * self.counts.dispersion(&self.best)
    }

    /// Twice the fall in log-likelihood when one parameter is held at `value`.
    fn loss_at(&self, parameter: usize, value: f64) -> f64 {
        let mut bounds = self.bounds;
        bounds[parameter] = fixed_at(value);
        search(&self.counts, self.best, &bounds).map_or(f64::INFINITY, |(_, cost)| 2.0 * (cost - self.cost))
    }

    /// The root of the loss is nearly linear in p, so a few rescalings of a first guess find each limit.
    fn interval_of_p(&self, dispersion: f64) -> Interval {
        let p = self.best[P];
        let guess = (ERRORS_95 * self.error_of(P, dispersion)).min(0.5);
        let [low, high] = [-guess, guess].map(|mut step| {
            let within_range = |step: f64| (p + step).clamp(P_RANGE.low, P_RANGE.high);
            for _ in 0..8 {
                let errors = (self.loss_at(P, within_range(step)).max(0.0) / dispersion).sqrt();
                step *= (ERRORS_95 / errors).clamp(0.3, 3.0);
                if (errors - ERRORS_95).abs() < 0.02 {
                    break;
                }
            }
            within_range(step)
        });
        Interval::new(low, high)
    }

    /// The standard error of one parameter. It is 0 if that is fixed, and infinite if the data say nothing of it.
    fn error_of(&self, parameter: usize, dispersion: f64) -> f64 {
        let information = self.counts.cost(&self.best);
        let is_free = |other: usize| {
            self.bounds[other].width() > 2.0 * NO_ROOM
                && (other <= K || information.hessian[other][other] > 1e-3)
        };
        let unit = std::array::from_fn(|other| f64::from(other == parameter));
        let solved = information.solve(&unit, &std::array::from_fn(is_free));
        solved.map_or(f64::INFINITY, |column| (dispersion * column[parameter]).sqrt())
    }

    fn steps(&self) -> Vec<RateStep> {
        let step = |(cell, (expected, counted_share)): (&Cell, (f64, f64))| RateStep {
            days: cell.days,
            events: cell.events as usize,
            counted_share,
            fitted_per_day: expected / counted_share / cell.days.width(),
        };
        let steps = self.counts.cells.iter().zip(self.counts.expected(&self.best)).map(step);
        steps.filter(|step| step.days.low >= 0.0 && step.counted_share > 0.0).collect()
    }
}

fn search(counts: &Counts, start: Parameters, bounds: &[Interval; PARAMETERS]) -> Option<(Parameters, f64)> {
    let minimum = minimise_smooth(|parameters| counts.cost(parameters), start, bounds, 1e-4).ok()?;
    Some((minimum.point.try_into().ok()?, minimum.cost))
}

const NO_ROOM: f64 = 1e-9;

/// Bounds that leave a parameter no room.
fn fixed_at(value: f64) -> Interval {
    Interval::new(value, (value + NO_ROOM).max(value.next_up()))
}
