//! The log-likelihood over a set of links, with its gradient and its information.
//!
//! ```text
//! log L = Σ over targets  ln (λ P)  -  ∫∫ λ P
//! ```
//!
//! P is the chance that an event is seen: that it reaches Mc, and is not lost just after another.

use fearless_simd::dispatch;
use ndarray::{Array1, Array2, ArrayView2};
use rayon::prelude::*;
use seismetry_numeric::simd_level;

use super::clock;
use super::field::Field;
use super::hindsight::Hindsight;
use super::lanes::{LANES, Lanes};
use super::links::{Link, Links, add_gradient};
use super::scene::CHUNK;
use super::terms::Terms;

/// The information is summed over at most so many evenly spaced targets, and scaled up.
const MOST_TARGETS_INFORMING: usize = 12_000;

/// The links to one target, each with its source.
type LinksTo = Vec<(usize, Link)>;

pub(super) struct Likelihood<'a> {
    pub(super) field: Field<'a>,
    pub(super) links: Links,
    /// From the last evaluation: λ at each event that is a target.
    pub(super) rates: Vec<f64>,
    sums: Vec<[f32; 2]>,
    /// The derivatives of ln λ in its two sums.
    slopes: Vec<[f32; 2]>,
    exposures: Vec<Lanes>,
}

impl<'a> Likelihood<'a> {
    pub(super) fn new(field: Field<'a>, rates: Vec<f64>) -> Self {
        Self {
            field,
            links: Links::All(Vec::new()),
            rates,
            sums: Vec::new(),
            slopes: Vec::new(),
            exposures: Vec::new(),
        }
    }

    /// log L, and its gradient in the flat terms.
    pub(super) fn evaluate(&mut self, terms: Terms<f32>) -> (f64, Array1<f64>) {
        self.field.set(terms);
        let Self { field, links, exposures, .. } = self;
        self.sums = rayon::join(|| clock::exposures(field, exposures), || links.sums(field)).1;
        let (field, sums) = (&self.field, &self.sums);
        let rate = |event: usize| {
            let rate = field.rate(event, sums[event])[0];
            let on_map = f64::from(field.background(&field.scene.moments[event]).on_map);
            (rate, [(1.0 / rate) as f32, (on_map / rate) as f32])
        };
        (0..sums.len())
            .into_par_iter()
            .with_min_len(CHUNK)
            .map(rate)
            .unzip_into_vecs(&mut self.rates, &mut self.slopes);

        let firsts = (0..sums.len()).into_par_iter().step_by(CHUNK);
        let stage = field.scene.progress.stage("ETAS search", sums.len() as u64);
        let part = |first: usize| {
            let events = first..sums.len().min(first + CHUNK);
            stage.advance(events.len() as u64);
            self.part(events)
        };
        let parts = || firsts.map(part).collect::<Vec<_>>();
        let (clock, parts) = rayon::join(|| clock::run(field), parts);
        let mut gradient = Array1::zeros(field.terms.flat().len());
        gradient.iter_mut().zip(clock.gradient).for_each(|(sum, slope)| *sum -= slope);
        let mut value = -clock.expected_events;
        for (part, slopes) in parts {
            value += part;
            gradient.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += f64::from(slope));
        }
        (value, gradient)
    }

    /// Redraws the maps in `hindsight` from the background probabilities at the last evaluation.
    pub(super) fn redraw(&mut self, hindsight: &Hindsight) {
        self.field.hindsight = hindsight.maps(|event| {
            let [rate, background] = self.field.rate(event, self.sums[event]);
            background / rate
        });
    }

    /// What these events add, as targets and as sources.
    fn part(&self, events: std::ops::Range<usize>) -> (f64, Vec<f32>) {
        let history = self.field.scene.history;
        let (mut value, mut gradient, mut room) =
            (0.0, Terms::zeros(self.field.terms.kernels.len()), Vec::new());
        dispatch!(simd_level(), simd => for event in events {
            let links = self.links.of(&history.events, event, &mut room);
            add_gradient(simd, &self.field, event, links, &self.slopes, &self.exposures[event], &mut gradient);
            if history.targets[event].is_some() {
                value += self.add_target(event, &mut gradient);
            }
        });
        (value, gradient.flat())
    }

    /// ln (λ P) at a target. It adds the derivatives in the terms that belong to no source.
    #[inline(always)]
    fn add_target(&self, event: usize, gradient: &mut Terms<f32>) -> f64 {
        let (scene, [per_rate, on_map]) = (self.field.scene, self.slopes[event]);
        let moment = &scene.moments[event];
        let parts = self.field.background_at(event).1;
        gradient.background.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part * per_rate);
        let background_share = parts.iter().sum::<f32>() * per_rate + self.sums[event][1] * on_map;
        gradient
            .level
            .iter_mut()
            .zip(moment.drivers())
            .for_each(|(sum, driver)| *sum += driver * background_share);
        let (blindness, waited_days) = self.field.blindness(event);
        let (chance, [by_days, by_odds]) = blindness.chance(waited_days);
        if let Some(latest) = moment.latest.filter(|_| chance < 1.0) {
            for (lane, feature) in scene.features[latest as usize].into_iter().enumerate() {
                gradient.blind_days[lane] += feature * by_days;
                gradient.blind_odds[lane] += feature * by_odds;
            }
        }
        (self.rates[event] * f64::from(chance * moment.complete)).ln()
    }

    /// Fisher's information at the last evaluation: Σ g gᵀ, where g is the gradient of ln (λ P) at a target.
    ///
    /// `jacobian` has the derivative of each flat term, by row, in each parameter. The links must be drawn ones.
    pub(super) fn information(&self, jacobian: ArrayView2<'_, f64>) -> Array2<f64> {
        let (scene, kernels) = (self.field.scene, self.field.terms.kernels.len());
        let events = &scene.history.events;
        let chosen = Vec::from_iter(
            scene.targets.iter().step_by(scene.targets.len().div_ceil(MOST_TARGETS_INFORMING)),
        );
        let mut rows = vec![u32::MAX; events.len()];
        (0..).zip(&chosen).for_each(|(row, &&event)| rows[event as usize] = row);
        let (mut links_to, mut room) = (vec![LinksTo::new(); chosen.len()], Vec::new());
        for source in 0..events.len() {
            for &link in self.links.of(events, source, &mut room) {
                if let Some(links) = links_to.get_mut(rows[link.target as usize] as usize) {
                    links.push((source, link));
                }
            }
        }

        let jacobian = jacobian.mapv(|slope| slope as f32);
        let sum_chunk = |(targets, links_to): (&[&u32], &[LinksTo])| {
            let mut gradients = Vec::new();
            dispatch!(simd_level(), simd => for (&&target, links) in targets.iter().zip(links_to) {
                let mut gradient = Terms::zeros(kernels);
                for &(source, link) in links {
                    add_gradient(simd, &self.field, source, &[link], &self.slopes, &[0.0; LANES], &mut gradient);
                }
                self.add_target(target as usize, &mut gradient);
                gradients.extend(gradient.flat());
            });
            let gradients =
                Array2::from_shape_vec((targets.len(), jacobian.nrows()), gradients).expect("a row each");
            let gradients = gradients.dot(&jacobian);
            gradients.t().dot(&gradients)
        };
        let parts: Vec<_> =
            chosen.par_chunks(2 * CHUNK).zip(links_to.par_chunks(2 * CHUNK)).map(sum_chunk).collect();
        let mut information = Array2::zeros((jacobian.ncols(), jacobian.ncols()));
        parts.iter().for_each(|part| information.zip_mut_with(part, |sum, &term| *sum += f64::from(term)));
        information * (scene.targets.len() as f64 / chosen.len() as f64)
    }
}
