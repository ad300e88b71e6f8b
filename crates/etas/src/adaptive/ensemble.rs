//! Draws of the adaptive model from its posterior, each ready to go on from a history.
//!
//! The posterior is taken to be normal about its peak. A forecast must work from a handful of events and reach beyond the
//! time that they span, so the core starts from what is usual in tectonic regions, and not from the wide priors of a fit.

use std::f64::consts::LN_10;

use ndarray::Array1;
use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use seismetry_numeric::{Interval, Seed, Stream, median};

use super::core::{Core, Cores};
use super::evaluation::Evaluation;
use super::features::ONE;
use super::fit::refine;
use super::lanes::{DECAYS, MAP};
use super::scales::Scales;
use super::scene::Scene;
use super::search::{Maximum, maximise};
use super::terms::{BLANK_MAP, Terms, UNIFORM};
use super::{AdaptiveModel, FORMAT, Onwards};
use crate::fit::history::History;
use crate::{Error, EtasData, EtasFitSettings, EtasForm, EtasModel, SimulatedEvent, Triggering};

#[derive(Clone, Debug)]
pub(crate) struct Ensemble {
    draws: Vec<Onwards>,
    pub(crate) supercritical_share: f64,
    /// Simulated events this far above the threshold trigger nothing here.
    pub(crate) barren_from: f64,
}

/// The draws hold about so many events together. A long history needs few, as it leaves little doubt.
const EVENTS_IN_ALL_DRAWS: usize = 100_000;
/// Aftershocks go on for years, however short the catalogue.
const LEAST_SPAN_DAYS: f64 = 1000.0;
/// No rate grows without end, so no simulated event has more direct aftershocks within a year than this.
pub(crate) const MOST_BRANCHING: f64 = 0.95;

impl Ensemble {
    /// Fitted to `past` until `fitted_until_days`, to simulate the `days` after all of it. `None` if there is nothing to fit.
    pub(crate) fn new(
        past: &EtasData,
        fitted_until_days: f64,
        settings: &EtasFitSettings,
        days: f64,
        [b_value, barren_from]: [f64; 2],
        seed: Seed,
    ) -> Result<Option<Self>, Error> {
        let mut fitted = past.clone();
        fitted.period_days = Interval::new(past.period_days.low, fitted_until_days);
        for events in [&mut fitted.targets, &mut fitted.sources] {
            events.retain(|event| event.time_days <= fitted_until_days);
        }
        let count = (EVENTS_IN_ALL_DRAWS / (past.targets.len() + past.sources.len() + 1)).clamp(2, 256);
        let models = match (&settings.parameters, settings.form()) {
            (_, EtasForm::Zhuang) => return Err(Error::NotInZhuangsForm { what: "a forecast".into() }),
            (Some(EtasModel::Adaptive(model)), _) => vec![AdaptiveModel::clone(model)],
            _ if fitted.targets.is_empty() || fitted.period_days.width() <= 0.0 => return Ok(None),
            (Some(model), _) => vec![of_tapered(model, &fitted)?],
            (None, EtasForm::Tapered) => vec![of_tapered(&settings.fit(&fitted)?.model, &fitted)?],
            (None, _) => draw(&fitted, settings, count, &mut seed.stream(0))?,
        };

        let history = History::new(past, false)?;
        let scene = Scene::new(&history, &past.window, Some(models[0].scales), &settings.progress);
        let most_events = 50_000 + (30.0 * past.targets_per_day() * days).min(5e6) as usize;
        let onwards = |model: &AdaptiveModel| {
            let AdaptiveModel { core, scales, .. } = model;
            let growth = Triggering::mean_growth(core.tapered.alpha(), b_value, barren_from);
            let branching_ratio = growth * core.offspring(scales, days.max(365.25));
            // The refinements of a rate that grows are carried beyond all that was fitted by its next events.
            let refinements = model.refinements.clone().filter(|_| branching_ratio < 1.0);
            let mut onwards =
                Onwards::new(&AdaptiveModel { refinements, ..*model }, &scene, past.min_mag, days);
            (onwards.barren_from, onwards.most_events) = (barren_from, most_events);
            onwards.held_to = Some(MOST_BRANCHING / branching_ratio).filter(|&share| share < 1.0);
            (onwards, branching_ratio)
        };
        let (draws, ratios): (Vec<Onwards>, Vec<f64>) = models.par_iter().map(onwards).unzip();
        let supercritical_share =
            ratios.iter().filter(|&&ratio| ratio >= 1.0).count() as f64 / ratios.len() as f64;
        let from_past = median(&Vec::from_iter(draws.iter().map(Onwards::offspring_of_past))).unwrap_or(0.0);
        if supercritical_share > 0.5 && from_past / (1.0 - MOST_BRANCHING) > most_events as f64 {
            return Err(Error::Growing { branching_ratio: median(&ratios).unwrap_or(1.0) });
        }
        Ok(Some(Self { draws, supercritical_share, barren_from }))
    }

    /// The events of one simulation, and whether it ran to its end. The law is b, the largest magnitude and the step.
    pub(crate) fn simulate(
        &self,
        number: usize,
        law: [f64; 3],
        stream: &mut Stream,
    ) -> (Vec<SimulatedEvent>, bool) {
        self.draws[number % self.draws.len()].run(law, stream)
    }
}

fn draw(
    data: &EtasData,
    settings: &EtasFitSettings,
    count: usize,
    stream: &mut Stream,
) -> Result<Vec<AdaptiveModel>, Error> {
    let history = History::new(data, settings.exact)?;
    let scales = Scales::of(&history, data.window.area_km2()).lasting(LEAST_SPAN_DAYS);
    let scene = Scene::new(&history, &data.window, Some(scales), &settings.progress);
    let cores = Cores::usual(&scene);
    let Maximum { at, curvature, .. } = maximise(&scene, &cores, Vec::new(), settings.exact)?;
    let (core, scales) = (cores.core(&at), scene.scales);
    let refined = match settings.form() {
        EtasForm::Core => None,

        _ => {
            let of_core = Evaluation::rough(&scene, core.terms(&scales).single(), settings.exact);
            refine(&scene, &core, &of_core, settings.exact)?
        }
    };
    let model = |at: Array1<f64>| {
        let drawn = cores.core(&at);
        let refinements = refined.clone().map(|terms| Box::new(scaled(terms, [&core, &drawn], &scales)));
        AdaptiveModel { format: FORMAT, core: drawn, scales, refinements }
    };
    // Draws come in opposite pairs, so that even two have the right mean.
    let pair = |_| {
        let step =
            curvature.spread(&Array1::from_shape_simple_fn(at.len(), || stream.sample(StandardNormal)));
        [&at + &step, &at - &step].map(model)
    };
    Ok((0..count / 2).flat_map(pair).collect())
}

/// Refined terms whose background and aftershocks are as much higher as those of a drawn core are than the best one's.
///
/// The refinements are not drawn themselves. Their hundreds of coefficients are known only for places and times like those
/// that were fitted, and a simulation goes beyond those.
fn scaled(mut terms: Terms<f32>, [best, drawn]: [&Core; 2], scales: &Scales) -> Terms<f32> {
    let of_aftershocks = (drawn.offspring(scales, 365.25) / best.offspring(scales, 365.25)).ln() as f32;
    let of_background = (LN_10 * (drawn.tapered.log10_mu - best.tapered.log10_mu)) as f32;
    [UNIFORM, BLANK_MAP].into_iter().for_each(|part| terms.background[part] += of_background);
    for kernel in &mut terms.kernels {
        kernel.rates[ONE][..DECAYS].iter_mut().for_each(|ln_rate| *ln_rate += of_aftershocks);
        kernel.rates[ONE][MAP] += of_background;
    }
    terms
}

/// The tapered form is the core on a uniform background.
fn of_tapered(model: &EtasModel, data: &EtasData) -> Result<AdaptiveModel, Error> {
    let tapered = model.tapered().ok_or(Error::NotInZhuangsForm { what: "a forecast".into() })?;
    let scales = Scales::of(&History::new(data, false)?, data.window.area_km2()).lasting(LEAST_SPAN_DAYS);
    let core = Core { tapered, map_odds: -50.0, unseen: [0.0; 3] };
    Ok(AdaptiveModel { format: FORMAT, core, scales, refinements: None })
}
