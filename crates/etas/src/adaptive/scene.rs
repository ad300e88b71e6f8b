//! All that the model needs of a history and that no parameter changes.

use rayon::prelude::*;
use seismetry_numeric::Progress;
use seismetry_spatial::Window;

use super::edge::Edge;
use super::features::Surveyor;
use super::lanes::Lanes;
use super::map::{TRENDS, Tally, weight_in_map};
use super::neighbours::Record;
use super::scales::Scales;
use super::shape::Grid;
use super::terms::{ORPHANS, Terms};
use crate::fit::history::History;

/// Events to a task. It is fixed, so that the order of additions does not depend on the threads.
pub(super) const CHUNK: usize = 256;

pub(super) struct Scene<'a> {
    pub(super) history: &'a History,
    pub(super) window: &'a Window,
    pub(super) progress: &'a Progress,
    pub(super) scales: Scales,
    pub(super) grid: Grid,
    pub(super) record: Record,
    pub(super) features: Vec<Lanes>,
    pub(super) edges: Vec<Edge>,
    /// One for each event, and one for the end of the period.
    pub(super) moments: Vec<Moment>,
    /// At the end: the map's tally, and the latest event in the window.
    pub(super) tally: Tally,
    pub(super) latest: Option<usize>,
    /// The indices of the targets.
    pub(super) targets: Vec<u32>,
}

/// The state of things just before an event.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub(super) time_days: f64,
    /// The latest earlier event in the window.
    pub(super) latest: Option<u32>,
    /// 1 over the weight of the map.
    pub(super) per_weight: f32,
    pub(super) trends: [f32; TRENDS],
    /// Δ.
    pub(super) shortfall: f32,
    /// e^(-β Δ): the share of the events that reach Mc.
    pub(super) complete: f32,
}

impl Moment {
    /// One at which the catalogue is complete.
    pub(super) fn new(time_days: f64, latest: Option<u32>, tally: &Tally) -> Self {
        Self {
            time_days,
            latest,
            per_weight: tally.per_weight(),
            trends: tally.trends(),
            shortfall: 0.0,
            complete: 1.0,
        }
    }

    /// What the level of the background follows: Δ and the trends.
    #[inline(always)]
    pub(super) fn drivers(&self) -> [f32; 1 + TRENDS] {
        std::array::from_fn(|index| if index == ORPHANS { self.shortfall } else { self.trends[index - 1] })
    }

    /// The factor on the whole background.
    #[inline(always)]
    pub(super) fn level(&self, terms: &Terms<f32>) -> f32 {
        let log: f32 = terms.level.iter().zip(self.drivers()).map(|(slope, driver)| slope * driver).sum();
        if log == 0.0 { 1.0 } else { log.exp() }
    }
}

impl<'a> Scene<'a> {
    /// Scales that are not `given` are measured on this history.
    pub(super) fn new(
        history: &'a History,
        window: &'a Window,
        given: Option<Scales>,
        progress: &'a Progress,
    ) -> Self {
        let mut scales = given.unwrap_or_else(|| Scales::of(history, window.area_km2()));
        let History { events, shortfalls, .. } = history;
        let (record, rings) = (Record::new(events), window.rings());
        let surveyor = Surveyor::new(scales, window.area_km2());
        let stage = progress.stage("ETAS neighbours", events.len() as u64);
        let survey = |index: usize| {
            if index.is_multiple_of(CHUNK) {
                stage.advance(CHUNK.min(events.len() - index) as u64);
            }
            let event = &events[index];
            (surveyor.features(event, shortfalls[index], &[&record]), Edge::new(event.point, &rings))
        };
        let (features, edges): (Vec<_>, Vec<_>) = (0..events.len()).into_par_iter().map(survey).unzip();

        let weights =
            Vec::from_iter(features.iter().zip(&edges).map(|(features, edge)| weight_in_map(features, edge)));
        if scales.map_weight == 0.0 && !events.is_empty() {
            scales.map_weight = weights.iter().sum::<f64>() * (scales.span_days / history.span_days());
        }

        let mut moments: Vec<Moment> = Vec::with_capacity(events.len() + 1);
        let (mut latest, mut tally) = (None, Tally::new(&scales));
        for index in 0..=events.len() {
            let time_days = events.get(index).map_or(history.duration_days, |event| event.time_days);
            let shortfall = shortfalls.get(index).or(shortfalls.last()).copied().unwrap_or(0.0);
            let (shortfall, complete) = (shortfall as f32, (-history.beta * shortfall).exp() as f32);
            let moment = Moment { shortfall, complete, ..Moment::new(time_days, latest, &tally) };
            // Events of one instant know nothing of each other.
            let tied = moments.last().filter(|before| before.time_days == time_days);
            moments.push(tied.map_or(moment, |&before| Moment { shortfall, complete, ..before }));
            if let Some((event, &weight)) = events.get(index).zip(weights.get(index)) {
                tally.add(time_days, weight);
                if history.targets[index].is_some() || window.contains(event.point) {
                    latest = Some(index as u32);
                }
            }
        }
        let targets =
            (0..events.len() as u32).filter(|&index| history.targets[index as usize].is_some()).collect();
        Self {
            history,
            window,
            progress,
            scales,
            grid: Grid::new(&scales),
            record,
            features,
            edges,
            moments,
            tally,
            latest: latest.map(|event| event as usize),
            targets,
        }
    }
}
