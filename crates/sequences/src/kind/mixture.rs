//! A model of the rate as a sum of sources, which are added one by one while the evidence for it grows.
//!
//! ```text
//! ln evidence = Σᵢ ln Σₛ shareₛ densityₛ(tᵢ) - Σₛ costₛ
//! ```
//!
//! The shares are found by expectation-maximisation. A source's cost is what its parameters take from the evidence.

use super::sources::{Shape, Source, Sources};

#[derive(Clone)]
pub(super) struct Mixture<'a> {
    /// Each source with its share of the events. The steady one comes first.
    pub(super) parts: Vec<(&'a Source, f64)>,
    /// The share that is left, which follows other events in small cascades.
    pub(super) cascade_share: f64,
    cascade: &'a [f64],
    /// The sum at each event.
    pub(super) densities: Vec<f64>,
    pub(super) ln_evidence: f64,
}

const MOST_PARTS: usize = 10;
const ROUNDS: usize = 25;
/// A cascade that could give most of the events would mimic any course of the rate.
const LARGEST_CASCADE: f64 = 0.5;

impl<'a> Mixture<'a> {
    pub(super) fn steady(sources: &'a Sources) -> Self {
        Self::fitted(vec![(&sources.all[0], 0.8)], &sources.cascade, 0.2)
    }

    /// Every model on the way up from this one, with the shapes that `allows`. The first step is taken in any case.
    pub(super) fn climb(&self, sources: &'a Sources, allows: impl Fn(Shape) -> bool) -> Vec<Self> {
        let candidates = Vec::from_iter(sources.all[1..].iter().filter(|source| allows(source.shape)));
        let step = |from: &Self| {
            let next = from.with_best_of(candidates.iter().copied())?.reshaped(&candidates);
            (from.parts.len() == 1 || next.ln_evidence > from.ln_evidence).then_some(next)
        };
        std::iter::successors(step(self), step).take(MOST_PARTS).collect()
    }

    pub(super) fn with_best_of(&self, candidates: impl Iterator<Item = &'a Source>) -> Option<Self> {
        let gains = candidates.map(|source| (source, self.gain_from(source)));
        let (source, (share, _)) = gains.max_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        let others = self.parts.iter().map(|&(other, own)| (other, own * (1.0 - share)));
        Some(Self::fitted(
            others.chain([(source, share)]).collect(),
            self.cascade,
            self.cascade_share * (1.0 - share),
        ))
    }

    /// A decay that was chosen early had to cover events that later sources explain, so its c and p are chosen anew.
    fn reshaped(mut self, candidates: &[&'a Source]) -> Self {
        for part in 1..self.parts.len() - 1 {
            let (old, share) = self.parts[part];
            let Some(cause) = old.shape.cause() else { continue };
            let ln_likelihood = |new: &Source| {
                let changes = new.densities.iter().zip(&old.densities).map(|(new, old)| share * (new - old));
                ln_product(self.densities.iter().zip(changes).map(|(sum, change)| 1.0 + change / sum))
            };
            let is_alike = |new: &&&Source| new.shape.cause().is_some_and(|own| own.index == cause.index);
            let alike = candidates.iter().filter(is_alike).map(|&new| (new, ln_likelihood(new)));
            if let Some((new, _)) = alike.filter(|new| new.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)) {
                self.parts[part].0 = new;
                self = Self::fitted(self.parts, self.cascade, self.cascade_share);
            }
        }
        self
    }

    /// The best share for a new source while the others keep their proportions, and the gain in ln evidence.
    fn gain_from(&self, source: &Source) -> (f64, f64) {
        let excesses =
            Vec::from_iter(source.densities.iter().zip(&self.densities).map(|(new, old)| new / old - 1.0));
        let mut share = 0.1;
        for _ in 0..5 {
            let terms = excesses.iter().map(|excess| excess / (1.0 + share * excess));
            let (slope, curvature) =
                terms.fold((0.0, 0.0), |sums, term| (sums.0 + term, sums.1 + term * term));
            // Newton's step, kept inside 0 to 1.
            share = (share + slope / curvature).max(share / 4.0).min((share + 3.0) / 4.0);
        }
        (share, ln_product(excesses.iter().map(|excess| 1.0 + share * excess)) - source.cost(share))
    }

    fn fitted(mut parts: Vec<(&'a Source, f64)>, cascade: &'a [f64], mut cascade_share: f64) -> Self {
        let sum = |parts: &[(&Source, f64)], cascade_share: f64| {
            let mut sums =
                Vec::from_iter(cascade.iter().map(|density| cascade_share * density + f64::MIN_POSITIVE));
            for (source, share) in parts {
                sums.iter_mut().zip(&source.densities).for_each(|(sum, density)| *sum += share * density);
            }
            sums
        };
        let mut densities = sum(&parts, cascade_share);
        for _ in 0..ROUNDS {
            let claim = |own: &[f64]| own.iter().zip(&densities).map(|(own, sum)| own / sum).sum::<f64>();
            cascade_share = (cascade_share * claim(cascade) / cascade.len() as f64).min(LARGEST_CASCADE);
            parts.iter_mut().for_each(|(source, share)| *share *= claim(&source.densities));
            let total: f64 = parts.iter().map(|part| part.1).sum();
            parts.iter_mut().for_each(|part| part.1 *= (1.0 - cascade_share) / total);
            densities = sum(&parts, cascade_share);
        }
        let costs: f64 = parts[1..].iter().map(|(source, share)| source.cost(*share)).sum();
        let ln_evidence = densities.iter().map(|density| density.ln()).sum::<f64>() - costs;
        Self { parts, cascade_share, cascade, densities, ln_evidence }
    }

    /// The share of each part in the events that `counts`, leaving the cascades out.
    pub(super) fn shares_among(&self, counts: impl Fn(usize) -> bool) -> Vec<f64> {
        let events = Vec::from_iter((0..self.densities.len()).filter(|&event| counts(event)));
        let claims = Vec::from_iter(self.parts.iter().map(|(source, share)| {
            events.iter().map(|&event| share * source.densities[event] / self.densities[event]).sum::<f64>()
        }));
        let total = claims.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        claims.iter().map(|claim| claim / total).collect()
    }

    /// The rate of the sources if no event were missed, as a share of the events each day.
    pub(super) fn rate(&self, days: f64) -> f64 {
        self.parts.iter().map(|(source, share)| share * source.shape.rate(days) / source.exposure).sum()
    }
}

/// With one logarithm for many factors, which are of order 1.
fn ln_product(factors: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut product) = (0.0, 1.0_f64);
    for factor in factors {
        product *= factor.max(1e-100);
        if !(1e-100..1e100).contains(&product) {
            (sum, product) = (sum + product.ln(), 1.0);
        }
    }
    sum + product.ln()
}
