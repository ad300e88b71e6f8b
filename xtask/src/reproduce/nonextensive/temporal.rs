//! The ETAS model in time alone (Ogata 1988), as one reading of the paper's declustering.
//!
//! ```text
//! λ(t) = μ + K Σ over earlier events  exp(α (m - m₀)) (t - tᵢ + c)^(-p)
//! ```
//!
//! The power is a mixture of exponentials, x^(-p) = ∫ exp(p u - x eᵘ) du / Γ(p), and a sum of exponentials passes from
//! each event to the next by one factor. So the likelihood costs a few dozen terms for each event.

use anyhow::Result;
use seismetry::nonextensive::Event;
use seismetry::numeric::{Interval, minimise};
use statrs::function::gamma::gamma;

/// The steps in u. With them the sum is within 0.5% from a second to a century, for p from 1 to 2.
const STEP: f64 = 1.0;
const LOWEST_U: f64 = -19.0;
const TERMS: usize = 34;

struct Catalogue<'a> {
    /// In time order.
    events: &'a [Event],
    least_mag: f64,
    /// For each event, how far each exponential has fallen since the event before.
    decays: Vec<[f64; TERMS]>,
}

/// ln μ, ln K, α, ln c and p, with time in days.
type Parameters = [f64; 5];

/// The probability μ / λ that each of `events`, which are in time order, is background in the likeliest model.
pub(super) fn background_probabilities(events: &[Event]) -> Result<Vec<f64>> {
    let catalogue = Catalogue::new(events);
    let mean_rate = events.len() as f64 / catalogue.duration_days();
    let start = [(mean_rate / 3.0).ln(), -4.0, 1.2, -5.0, 1.1];
    let bounds = [(-15.0, 10.0), (-12.0, 2.0), (0.0, 3.5), (-11.0, 2.0), (1.001, 2.0)];
    let parameters = |point: &[f64]| std::array::from_fn(|index| point[index]);
    let cost = |point: &[f64]| -catalogue.log_likelihood(parameters(point)) / events.len() as f64;
    let best =
        parameters(&minimise(cost, &start, &bounds.map(|(low, high)| Interval::new(low, high)))?.point);
    Ok(catalogue.rates(best).map(|rate| best[0].exp() / rate).collect())
}

fn u(term: usize) -> f64 {
    LOWEST_U + STEP * term as f64
}

impl<'a> Catalogue<'a> {
    fn new(events: &'a [Event]) -> Self {
        let waits =
            std::iter::once(0.0).chain(events.windows(2).map(|two| two[1].time_days - two[0].time_days));
        let decays = waits.map(|days| std::array::from_fn(|term| (-days * u(term).exp()).exp())).collect();
        Self { events, least_mag: events.iter().map(|event| event.mag).fold(f64::INFINITY, f64::min), decays }
    }

    fn duration_days(&self) -> f64 {
        self.events[self.events.len() - 1].time_days - self.events[0].time_days
    }

    fn productivity(&self, event: &Event, [_, log_k, alpha, ..]: Parameters) -> f64 {
        (log_k + alpha * (event.mag - self.least_mag)).exp()
    }

    /// λ just before each event.
    fn rates(&self, parameters: Parameters) -> impl Iterator<Item = f64> {
        let [log_mu, _, _, log_c, p] = parameters;
        let weights: [f64; TERMS] =
            std::array::from_fn(|term| STEP * (p * u(term) - (log_c + u(term)).exp()).exp() / gamma(p));
        let (mu, mut sums) = (log_mu.exp(), [0.0; TERMS]);
        self.events.iter().zip(&self.decays).map(move |(event, decays)| {
            let (mut rate, productivity) = (mu, self.productivity(event, parameters));
            for term in 0..TERMS {
                let earlier = sums[term] * decays[term];
                rate += weights[term] * earlier;
                sums[term] = earlier + productivity;
            }
            rate
        })
    }

    fn log_likelihood(&self, parameters: Parameters) -> f64 {
        let [log_mu, _, _, log_c, p] = parameters;
        let (c, end_days) = (log_c.exp(), self.events[self.events.len() - 1].time_days);
        let at_once = c.powf(1.0 - p);
        let aftershocks = self.events.iter().map(|event| {
            let after_end = (end_days - event.time_days + c).powf(1.0 - p);
            self.productivity(event, parameters) * (at_once - after_end) / (p - 1.0)
        });
        self.rates(parameters).map(f64::ln).sum::<f64>()
            - log_mu.exp() * self.duration_days()
            - aftershocks.sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rates_are_those_of_the_formula() {
        let event = |n: i32| Event {
            time_days: 1e-5 * 1.5_f64.powi(n),
            mag: f64::from(3 + n % 4),
            position_km: None,
        };
        let events = Vec::from_iter((0..55).map(event));
        for p in [1.001, 1.2, 2.0] {
            let rates = Vec::from_iter(Catalogue::new(&events).rates([-30.0, -2.0, 1.5, -8.0, p]));
            for (index, rate) in rates.into_iter().enumerate() {
                let term = |earlier: &Event| {
                    let days = events[index].time_days - earlier.time_days + (-8.0_f64).exp();
                    (-2.0 + 1.5 * (earlier.mag - 3.0)).exp() * days.powf(-p)
                };
                let plain = (-30.0_f64).exp() + events[..index].iter().map(term).sum::<f64>();
                assert!((rate / plain - 1.0).abs() < 5e-3, "{p}, {index}: {rate} and {plain}");
            }
        }
    }
}
