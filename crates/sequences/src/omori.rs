//! The Omori-Utsu law with a steady background, fitted by maximum likelihood (Ogata 1983).
//!
//! ```text
//! rate(t) = K (t + c)^(-p) + μ,     log L = Σ log rate(tᵢ) - ∫ rate(t) dt   over [S, T]
//! ```
//!
//! The times are counted in narrow bins of log t, whose Poisson likelihood is the same to far within its error,
//! so a fit costs no more for a million events than for a hundred. The interval of p comes from the profile
//! likelihood, which stays right when c lies on its bound, as it often does.
//!
//! A free μ trades off against p, and takes up the aftershocks of late aftershocks. So μ is the rate before the
//! mainshock, or 0, unless the data clearly ask for another and still bound p. Where the held rate is unknown or fits
//! badly, the errors cover a free μ too.

use seismetry_clusters::OmoriUtsu;
use seismetry_numeric::{Interval, Quadratic, bisect, minimise_smooth};
use serde::Serialize;
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// The rate K (t + c)^(-p) + μ of the events from `mc` up, t days after a mainshock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Decay {
    /// The productivity K, with t in days.
    pub k: f64,
    /// Its standard error.
    pub k_error: f64,
    /// The delay before the decay sets in. One well below `start_days` is not resolved.
    pub c_days: f64,
    /// Its standard error.
    pub c_days_error: f64,
    /// The exponent.
    pub p: f64,
    /// The width of `p_interval`, as a standard error.
    pub p_error: f64,
    /// The 95% interval of p.
    pub p_interval: Interval,
    /// μ: the rate before the mainshock, or 0 if that is unknown, unless another fits clearly better.
    pub background_per_day: f64,
    /// The least magnitude that counts.
    pub mc: f64,
    /// From when on those events are complete, and were fitted.
    pub start_days: f64,
    /// Until when.
    pub end_days: f64,
    /// Their number.
    pub events: usize,
    /// How many times the variance of counts exceeds Poisson's, as when aftershocks have their own. It is 1
    /// unless that is beyond chance. The errors are widened by its root.
    pub dispersion: f64,
}

pub(crate) const FEWEST_EVENTS: usize = 20;
const BINS_PER_DECADE: f64 = 40.0;
const P_RANGE: Interval = Interval::new(0.1, 3.0);
const BACKGROUND_RANGE: Interval = Interval::new(0.0, 1.5);
/// The standard errors on each side of a 95% interval.
const ERRORS_95: f64 = 1.96;

/// The logarithm of the number of aftershocks in [S, T], ln(c + S), p, and the background's share of the events.
type Parameters = [f64; 4];

struct Counts {
    edges: Vec<f64>,
    counts: Vec<f64>,
    events: f64,
    /// The range in which ln(c + S) is searched.
    ln_shifted: Interval,
}

impl Decay {
    /// The events each day, this long after the mainshock.
    pub fn rate(&self, days: f64) -> f64 {
        self.k * (days + self.c_days).powf(-self.p) + self.background_per_day
    }

    /// From times in `start_days` to `end_days`. `None` if they are too few to bound p, or the search fails.
    pub(crate) fn fit(
        days: &[f64],
        start_days: f64,
        end_days: f64,
        mc: f64,
        usual_per_day: Option<f64>,
    ) -> Option<Self> {
        if days.len() < FEWEST_EVENTS || end_days < 2.0 * start_days {
            return None;
        }
        let counts = Counts::new(days, start_days, end_days);
        let best_with = |background: Interval| {
            let from = |c_days: f64| {
                let start = [counts.events.ln(), (c_days + start_days).ln(), 1.1, 0.05];
                counts.search(start, P_RANGE, background)
            };
            let searches = [start_days, end_days / 100.0].into_iter().filter_map(from);
            let (best, cost) = searches.min_by(|a, b| a.1.total_cmp(&b.1))?;
            Some((best, cost, background))
        };
        let held_per_day = usual_per_day.unwrap_or(0.0);
        let held = best_with(fixed_at(held_per_day * (end_days - start_days) / counts.events))?;
        let free = best_with(BACKGROUND_RANGE)?;
        let limits_of_p = |(peak, cost, background): (Parameters, f64, Interval), dispersion: f64| {
            let is_within = |p: f64| {
                let fixed = counts.search(peak, fixed_at(p), background);
                fixed.is_some_and(|(_, there)| 2.0 * (there - cost) <= dispersion * ERRORS_95.powi(2))
            };
            [P_RANGE.low, P_RANGE.high].map(|bound| last_within(peak[2], bound, is_within))
        };
        let is_bounded = |limits: [f64; 2]| limits[0] > P_RANGE.low && limits[1] < P_RANGE.high;
        let free_dispersion = counts.dispersion(&free.0);
        let free_fits_better = 2.0 * (held.1 - free.1) > free_dispersion * ERRORS_95.powi(2);
        let is_free = free_fits_better && is_bounded(limits_of_p(free, free_dispersion));
        let chosen = if is_free { free } else { held };
        let best = chosen.0;
        let [ln_count, ln_shifted, p, background_share] = best;
        let dispersion = counts.dispersion(&best);

        let limits = Some(limits_of_p(chosen, dispersion)).filter(|&limits| is_bounded(limits))?;
        let is_guessed = !is_free && (usual_per_day.is_none() || free_fits_better);
        let others = if is_guessed { limits_of_p(free, dispersion) } else { limits };
        let [low, high] = [limits[0].min(others[0]), limits[1].max(others[1])];

        let c_days = ln_shifted.exp() - start_days;
        let whole = Integral::new(start_days, end_days, c_days, p);
        let k = ln_count.exp() / whole.value;
        let information = counts.cost(&best);
        let error = |gradient: Parameters| {
            let solved = information.solve(&gradient, &[true, true, true, is_free || is_guessed])?;
            Some((dispersion * solved.iter().zip(gradient).map(|(a, b)| a * b).sum::<f64>()).sqrt())
        };
        let fitted_per_day = background_share * counts.events / (end_days - start_days);
        Some(Self {
            k,
            k_error: error([k, -k * whole.by_c * ln_shifted.exp(), -k * whole.by_p, 0.0])?,
            c_days,
            c_days_error: error([0.0, ln_shifted.exp(), 0.0, 0.0])?,
            p,
            p_error: (high - low) / (2.0 * ERRORS_95),
            p_interval: Interval::new(low, high),
            background_per_day: if is_free { fitted_per_day } else { held_per_day },
            mc,
            start_days,
            end_days,
            events: days.len(),
            dispersion,
        })
    }
}

/// Fits the law, with no background, to the shocks of several `clusters` together.
///
/// `days` are from each shock's own mainshock, above 0 and up to `end_days`. They are taken to be complete from
/// the start. `None` if they are under 20, or the search fails.
pub fn fit_stacked(days: &[f64], end_days: f64, clusters: usize) -> Option<OmoriUtsu> {
    const C_DAYS: Interval = Interval::new(1e-6, 1.0);
    if days.len() < FEWEST_EVENTS || !(C_DAYS.low..f64::INFINITY).contains(&end_days) {
        return None;
    }
    // The rate is flat well before c, so the first bin can reach back to the mainshock.
    let mut counts = Counts::new(days, C_DAYS.low / 10.0, end_days);
    counts.edges[0] = 0.0;
    counts.ln_shifted = Interval::new(C_DAYS.low.ln(), C_DAYS.high.ln());
    let start = [counts.events.ln(), 0.003_f64.ln(), 0.9, 0.0];
    let ([_, ln_c, p, _], _) = counts.search(start, Interval::new(0.0, P_RANGE.high), fixed_at(0.0))?;
    let k = counts.events / clusters as f64 / Integral::new(0.0, end_days, ln_c.exp(), p).value;
    Some(OmoriUtsu { k, c_days: ln_c.exp(), p, events: days.len() })
}

impl Counts {
    fn new(days: &[f64], start_days: f64, end_days: f64) -> Self {
        let decades = (end_days / start_days).log10();
        let bins = (BINS_PER_DECADE * decades).ceil() as usize;
        let edges: Vec<f64> =
            (0..=bins).map(|edge| start_days * 10_f64.powf(decades * edge as f64 / bins as f64)).collect();
        let mut counts = vec![0.0; bins];
        for days in days {
            counts[(((days / start_days).log10() / decades * bins as f64) as usize).min(bins - 1)] += 1.0;
        }
        let ln_shifted = Interval::new((1.001 * edges[0]).ln(), (edges[0] + edges[bins]).ln());
        Self { edges, counts, events: days.len() as f64, ln_shifted }
    }

    fn span(&self) -> Interval {
        Interval::new(self.edges[0], self.edges[self.counts.len()])
    }

    /// The expected count of each bin, with its gradient.
    fn expected(&self, parameters: &Parameters) -> impl Iterator<Item = (f64, Parameters)> {
        let [ln_count, ln_shifted, p, background_share] = *parameters;
        let span = self.span();
        let shifted = ln_shifted.exp();
        let whole = Integral::new(span.low, span.high, shifted - span.low, p);
        self.edges.windows(2).map(move |bin| {
            let part = Integral::new(bin[0], bin[1], shifted - span.low, p);
            let decaying = ln_count.exp() * part.value / whole.value;
            let steady = self.events * (bin[1] - bin[0]) / span.width();
            let by_c = decaying * (part.by_c - whole.by_c) * shifted;
            let by_p = decaying * (part.by_p - whole.by_p);
            (decaying + background_share * steady, [decaying, by_c, by_p, steady])
        })
    }

    /// Minus the log-likelihood, with Fisher's information for its Hessian.
    fn cost(&self, parameters: &Parameters) -> Quadratic<4> {
        let mut cost = Quadratic::ZERO;
        for ((expected, gradient), count) in self.expected(parameters).zip(&self.counts) {
            cost.value += expected - count * expected.ln();
            let shortfall = 1.0 - count / expected;
            cost.gradient.iter_mut().zip(gradient).for_each(|(sum, term)| *sum += shortfall * term);
            cost.add_curvature(1.0 / expected, &gradient);
        }
        cost
    }

    fn search(&self, start: Parameters, p: Interval, background: Interval) -> Option<(Parameters, f64)> {
        let bounds = [Interval::new(0.0, self.events.ln() + 1.0), self.ln_shifted, p, background];
        let minimum = minimise_smooth(|parameters| self.cost(parameters), start, &bounds, 1e-5).ok()?;
        Some((minimum.point.try_into().ok()?, minimum.cost))
    }

    /// Pearson's χ² for each degree of freedom, in up to 20 runs of bins with equal expected counts.
    fn dispersion(&self, parameters: &Parameters) -> f64 {
        const MOST_RUNS: f64 = 20.0;
        const LEAST_EXPECTED: f64 = 5.0;
        const BEYOND_CHANCE: f64 = 0.01;
        let enough = (self.events / MOST_RUNS).max(LEAST_EXPECTED);
        let [mut statistic, mut runs, mut expected, mut observed] = [0.0_f64; 4];
        for ((in_bin, _), count) in self.expected(parameters).zip(&self.counts) {
            expected += in_bin;
            observed += count;
            if expected >= enough {
                statistic += (observed - expected).powi(2) / expected;
                (runs, expected, observed) = (runs + 1.0, 0.0, 0.0);
            }
        }
        // μ is usually held, and uses no degree of freedom.
        let freedom = runs - 3.0;
        let is_beyond_chance = ChiSquared::new(freedom).is_ok_and(|law| law.sf(statistic) < BEYOND_CHANCE);
        if is_beyond_chance { statistic / freedom } else { 1.0 }
    }
}

/// ∫ (t + c)^(-p) dt, and the derivatives of its logarithm.
struct Integral {
    value: f64,
    by_c: f64,
    by_p: f64,
}

impl Integral {
    /// With a = ln(from + c), h = ln(to + c) - a and x = (1 - p) h, it is e^((1 - p) a) · h · (eˣ - 1)/x.
    fn new(from: f64, to: f64, c: f64, p: f64) -> Self {
        let a = (from + c).ln();
        let h = ((to - from) / (from + c)).ln_1p();
        let x = (1.0 - p) * h;
        // (eˣ - 1)/x and the derivative of its logarithm, which near 0 need their series.
        let (growth, slope) = if x.abs() < 1e-4 {
            (1.0 + x / 2.0, 0.5 + x / 12.0)
        } else {
            (x.exp_m1() / x, 1.0 + 1.0 / x.exp_m1() - 1.0 / x)
        };
        Self {
            value: ((1.0 - p) * a).exp() * h * growth,
            by_c: (-p * h).exp_m1() / ((from + c) * h * growth),
            by_p: -(a + h * slope),
        }
    }
}

/// Bounds that leave a parameter no room.
fn fixed_at(value: f64) -> Interval {
    Interval::new(value, value + 1e-9)
}

/// The farthest value towards `bound` that `is_within`, by bisection to about 0.001.
fn last_within(inside: f64, bound: f64, is_within: impl Fn(f64) -> bool) -> f64 {
    let [inside, outside] = bisect([inside, bound], 11, is_within);
    if outside == bound { bound } else { f64::midpoint(inside, outside) }
}
