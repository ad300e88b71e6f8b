//! Residuals by rescaling time.

use std::fmt;

use serde::Serialize;
use statrs::function::gamma::ln_gamma;

use super::history::History;

/// The targets' times on the model's clock, on which they are Poisson with rate 1 if it is right.
///
/// # References
///
/// Ogata (1988).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasResiduals {
    /// For each target, in the order given, the number of events that the model expects before it.
    #[serde(skip)]
    pub transformed_times: Vec<f64>,
    /// The number of events that the model expects in the whole period.
    pub expected_events: f64,
    /// The Kolmogorov-Smirnov test that the transformed times are uniform. It sees slow changes of rate.
    pub times: KolmogorovTest,
    /// The test that the gaps between them are exponential. It sees clustering that the model missed.
    pub gaps: KolmogorovTest,
}

/// A Kolmogorov-Smirnov test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct KolmogorovTest {
    /// The statistic D: the greatest distance between the observed and the expected distribution function, from 0 to
    /// 1.
    pub distance: f64,
    /// The chance of a distance as great if the model is right. It is approximate, since the model was fitted to
    /// these events.
    pub p_value: f64,
}

/// The rate of the model summed over space, and its integral in time.
///
/// The Omori-Utsu law is a mixture of exponentials:
///
/// ```text
/// (1 + x)^-p = ∫ u^(p - 1) e^-u e^(-u x) du / Γ(p)
/// ```
///
/// A sum over earlier events of one exponential can be carried forward from event to event, so this
/// takes linear time.
pub(super) struct Clock {
    /// At each event of the history, the rate in the whole window.
    pub(super) rates_per_day: Vec<f64>,
    /// At each event, the number of events expected since the start of the period.
    expected_so_far: Vec<f64>,
    /// The number expected in the whole period.
    pub(super) expected_events: f64,
}

/// One exponential of the mixture.
pub(super) struct Decay {
    per_day: f64,
    /// Its part of an event's offspring.
    share: f64,
}

/// The step of the trapezoid rule in ln u. Its error is about 10⁻⁸.
const STEP: f64 = 0.35;
/// The rule starts where e^-u leaves nothing.
const LARGEST_LN_U: f64 = 4.0;
/// It ends where what is left out is e^-20 of the whole.
const NEGLIGIBLE_LOG: f64 = 20.0;

fn ln_u_down_to(least: f64) -> impl Iterator<Item = f64> {
    (0..).map(|node| LARGEST_LN_U - STEP * f64::from(node)).take_while(move |&ln_u| ln_u > least)
}

impl Decay {
    /// The mixture for (p - 1)/c · (1 + t/c)^-p, over `span_days`.
    pub(super) fn omori(c_days: f64, p: f64, span_days: f64) -> Vec<Self> {
        let decay = |ln_u: f64| Self {
            per_day: ln_u.exp() / c_days,
            share: STEP * ((p - 1.0) * ln_u - ln_u.exp() - ln_gamma(p - 1.0)).exp(),
        };
        ln_u_down_to((c_days / (c_days + span_days)).ln() - NEGLIGIBLE_LOG / p).map(decay).collect()
    }

    /// The mixture for 1/c · (1 + t/c)^-p e^(-t/τ), over `span_days`.
    pub(super) fn tapered(c_days: f64, p: f64, taper_days: f64, span_days: f64) -> Vec<Self> {
        let decay = |ln_u: f64| {
            let per_day = ln_u.exp() / c_days + 1.0 / taper_days;
            Self { per_day, share: STEP * (p * ln_u - ln_u.exp() - ln_gamma(p)).exp() / (c_days * per_day) }
        };
        let least = (c_days / (c_days + span_days)).ln() - NEGLIGIBLE_LOG;
        let mut decays: Vec<Self> = ln_u_down_to(least).map(decay).collect();
        // Still slower exponentials are all flat over the span, and their weights are a geometric series.
        decays.last_mut().expect("the least u is under 1").share /= -(-STEP * p).exp_m1();
        decays
    }
}

impl Clock {
    /// `offspring` is what the shares of the `decays` are multiplied by, for each event.
    pub(super) fn new(
        history: &History,
        background_events: f64,
        offspring: impl Iterator<Item = f64>,
        decays: &[Decay],
    ) -> Self {
        let History { events, duration_days, .. } = history;
        // For each exponential, the offspring that are yet to come.
        let mut waiting = vec![0.0; decays.len()];
        let mut now_days = events[0].time_days.min(0.0);
        let mut triggered = 0.0;
        let mut triggered_per_day = 0.0;
        let mut advance = |to_days: f64, offspring: f64| {
            // Offspring before the period do not count, so a step that crosses its start stops there.
            for end_days in [to_days.min(0.0), to_days] {
                // Nor does an event trigger another at the same instant.
                if end_days > now_days {
                    triggered_per_day = 0.0;
                    for (decay, waiting) in decays.iter().zip(&mut waiting) {
                        let born = -*waiting * (decay.per_day * (now_days - end_days)).exp_m1();
                        *waiting -= born;
                        triggered += if end_days > 0.0 { born } else { 0.0 };
                        triggered_per_day += decay.per_day * *waiting;
                    }
                    now_days = end_days;
                }
            }
            decays.iter().zip(&mut waiting).for_each(|(decay, waiting)| *waiting += decay.share * offspring);
            let rate_per_day = triggered_per_day + background_events / duration_days;
            (rate_per_day, triggered + background_events * to_days / duration_days)
        };
        let times_days = events.iter().map(|event| event.time_days);
        let readings = times_days.zip(offspring).map(|(days, offspring)| advance(days, offspring));
        let (rates_per_day, expected_so_far) = readings.unzip();
        Self { rates_per_day, expected_so_far, expected_events: advance(*duration_days, 0.0).1 }
    }

    /// Counts only the events that could be seen: one in w, in the gap before a target of weight w.
    pub(super) fn residuals(mut self, history: &History) -> EtasResiduals {
        let (mut previous, mut unseen, mut unseen_share) = (0.0, 0.0, 0.0);
        for (expected, &weight) in self.expected_so_far.iter_mut().zip(&history.weights) {
            if weight > 0.0 {
                unseen_share = 1.0 - 1.0 / weight;
                unseen += (*expected - previous) * unseen_share;
                previous = *expected;
                *expected -= unseen;
            }
        }
        let expected_events =
            self.expected_events - unseen - (self.expected_events - previous) * unseen_share;
        EtasResiduals::new(history, &self.expected_so_far, expected_events)
    }
}

impl EtasResiduals {
    /// From the events expected before each event of the history, and in the whole period.
    pub(crate) fn new(history: &History, expected_so_far: &[f64], expected_events: f64) -> Self {
        let at_targets = expected_so_far.iter().zip(&history.targets).filter(|(_, target)| target.is_some());
        let in_order = Vec::from_iter([0.0].into_iter().chain(at_targets.map(|(&expected, _)| expected)));
        let times = in_order[1..].iter().map(|time| time / expected_events);
        let gaps = in_order.windows(2).map(|pair| -(pair[0] - pair[1]).exp_m1());
        Self {
            transformed_times: history.of_targets(expected_so_far),
            expected_events,
            times: KolmogorovTest::of_uniform(times.collect()),
            gaps: KolmogorovTest::of_uniform(gaps.collect()),
        }
    }
}

impl KolmogorovTest {
    fn of_uniform(mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let count = values.len() as f64;
        let gap = |(rank, value): (usize, &f64)| (value - (rank as f64 + 0.5) / count).abs() + 0.5 / count;
        let distance = values.iter().enumerate().map(gap).fold(0.0, f64::max);
        // Kolmogorov's series, with Stephens's allowance for the size of the sample.
        let scaled = (distance * (count.sqrt() + 0.12 + 0.11 / count.sqrt())).max(0.1);
        let term = |k: i32| -2.0 * (-1.0_f64).powi(k) * (-2.0 * (f64::from(k) * scaled).powi(2)).exp();
        Self { distance, p_value: (1..=100).map(term).sum::<f64>().clamp(0.0, 1.0) }
    }
}

impl fmt::Display for KolmogorovTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = if self.p_value < 0.001 { '<' } else { '=' };
        let p_value = self.p_value.max(0.001);
        write!(f, "Kolmogorov-Smirnov distance {:.3}, p {relation} {p_value:.3}", self.distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_has_its_tabulated_critical_value() {
        // For 100 values, the 5% point of the distance is 0.134.
        let test =
            KolmogorovTest::of_uniform((1..=100).map(|rank| 0.866 * f64::from(rank) / 100.0).collect());
        assert!((test.distance - 0.134).abs() < 1e-12 && (test.p_value - 0.05).abs() < 1e-3, "{test:?}");
    }
}
