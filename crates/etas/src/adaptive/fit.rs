//! From a history to a fitted model, and from a model to what it says of a history.

use std::cell::LazyCell;

use rayon::prelude::*;
use seismetry_numeric::{Stop, mean};
use seismetry_spatial::Window;

use super::core::{Core, Cores};
use super::evaluation::Evaluation;
use super::features::SPACINGS;
use super::field::Field;
use super::refinements::Refinements;
use super::scene::Scene;
use super::search::{Family, Maximum, differentiate, maximise};
use super::terms::Terms;
use super::{AdaptiveModel, FORMAT};
use crate::fit::exposure::{boundary_nodes, gaussian_mass};
use crate::fit::history::History;
use crate::{
    BackgroundRate, Error, EtasFit, EtasFitSettings, EtasForm, EtasModel, EtasResiduals, EtasScores,
    EtasWarning, GaussianSource, TaperedParameters,
};

pub(crate) fn fit(history: &History, window: &Window, settings: &EtasFitSettings) -> Result<EtasFit, Error> {
    let given = settings.parameters.as_ref().and_then(EtasModel::adaptive);
    let scene = Scene::new(history, window, given.map(|model| model.scales), &settings.progress);
    let (scales, exact) = (scene.scales, settings.exact);
    let (core, errors, stop) = match given {
        Some(model) => (model.core, [None; 9], Stop::Converged),
        None => fit_core(&scene, exact)?,
    };
    let core_terms = core.terms(&scales).single();
    // Beside a refined model, the core gives only the background probabilities.
    let rough_core = LazyCell::new(|| Evaluation::rough(&scene, core_terms.clone(), exact));
    let refinements = match given {
        _ if settings.form() == EtasForm::Core => None,
        Some(model) => model.refinements.clone(),
        None => refine(&scene, &core, &rough_core, exact)?.map(Box::new),
    };
    let whole = Evaluation::checked(&scene, refinements.as_deref().unwrap_or(&core_terms).clone(), exact)?;
    let of_core = if refinements.is_some() { &rough_core } else { &whole };
    let shares = Vec::from_iter(of_core.rates.iter().map(|[rate, background]| background / rate));

    let productivity = mean_productivity(&scene, &core);
    let background_probabilities = history.of_targets(&shares);
    Ok(EtasFit {
        model: EtasModel::Adaptive(Box::new(AdaptiveModel { format: FORMAT, core, scales, refinements })),
        standard_errors: TaperedParameters::NAMES.into_iter().zip(errors).collect(),
        log_likelihood: whole.log_likelihood,
        log_likelihood_error_per_event: whole.error_per_event,
        stop,
        branching_ratio: productivity * core.offspring(&scales, f64::INFINITY),
        branching_ratio_in_period: productivity * core.offspring(&scales, history.duration_days),
        expected_background_events: background_probabilities.iter().sum(),
        background_probabilities,
        background: steady_background(&scene, &shares),
        residuals: EtasResiduals::new(history, &whole.clock.expected_so_far, whole.clock.expected_events),
        warnings: Vec::from_iter((stop != Stop::Converged).then_some(EtasWarning::NotConverged)),
    })
}

/// With the standard errors of its nine parameters, by the delta method.
fn fit_core(scene: &Scene<'_>, exact: bool) -> Result<(Core, [Option<f64>; 9], Stop), Error> {
    let cores = Cores::new(scene);
    let Maximum { at, curvature, stop, .. } = maximise(scene, &cores, Vec::new(), exact)?;
    let slopes = differentiate(&at, |at| cores.core(at).tapered.named().map(|(_, value)| value).into());
    let error = |row: usize| Some(curvature.solve(&slopes.row(row).to_owned()).dot(&slopes.row(row)).sqrt());
    Ok((cores.core(&at), std::array::from_fn(error), stop))
}

/// The refined model, if the evidence favours it over the core.
///
/// The evidence is the likelihood averaged over the prior, by Laplace's method. It charges for every parameter that the
/// events have moved or pinned down, so a small or a plain catalogue keeps the core.
pub(super) fn refine(
    scene: &Scene<'_>,
    core: &Core,
    of_core: &Evaluation,
    exact: bool,
) -> Result<Option<Terms<f32>>, Error> {
    let family = Refinements::new(scene, core);
    let Maximum { at, curvature, value, .. } =
        maximise(scene, &family, of_core.rates.iter().map(|rates| rates[0]).collect(), exact)?;
    let ln_evidence = value - curvature.ln_determinant() / 2.0;
    Ok((ln_evidence > of_core.log_likelihood).then(|| family.terms(&at).single()))
}

/// The mean direct offspring of a target that fall in the window, over those of an event at the threshold on the
/// whole plane. Above its own Mc, each magnitude follows the same law.
fn mean_productivity(scene: &Scene<'_>, core: &Core) -> f64 {
    let History { events, shortfalls, .. } = scene.history;
    let field = Field::new(scene, core.terms(&scene.scales).single());
    let productivity = |event: usize| {
        let in_window = f64::from(field.shapes(event)[0].mass[0]);
        in_window * (core.tapered.alpha() * (events[event].mag - shortfalls[event])).exp()
    };
    mean(scene.targets.iter().map(|&event| productivity(event as usize))).expect("there are targets")
}

/// A steady background like the fitted one: each target's share of it, spread as far as its nearest neighbours.
///
/// The share is what falls in the window, so a Gaussian that spills over the edge weighs more.
fn steady_background(scene: &Scene<'_>, shares: &[f64]) -> BackgroundRate {
    let rings = scene.window.rings();
    let source = |&event: &u32| {
        let centre = scene.history.events[event as usize].point;
        let bandwidth_km = f64::from(scene.features[event as usize][SPACINGS[1]] / 2.0).exp() / 2.0;
        let in_window = gaussian_mass(&boundary_nodes(centre, &rings), bandwidth_km);
        let events_per_day = shares[event as usize] / scene.history.duration_days / in_window;
        GaussianSource { centre, bandwidth_km, events_per_day }
    };
    BackgroundRate::Gaussians(scene.targets.par_iter().map(source).collect())
}

pub(crate) fn score(
    model: &AdaptiveModel,
    history: &History,
    window: &Window,
    poisson_per_day: f64,
    settings: &EtasFitSettings,
) -> Result<EtasScores, Error> {
    let scene = Scene::new(history, window, Some(model.scales), &settings.progress);
    let Evaluation { chances, clock, log_likelihood, .. } =
        Evaluation::checked(&scene, model.terms(), settings.exact)?;
    let targets = || scene.targets.iter().map(|&event| event as usize);
    let count = scene.targets.len() as f64;
    let in_time = targets().map(|event| (clock.rates_per_day[event] * chances[event]).ln()).sum::<f64>()
        - clock.expected_events;

    // A steady rate is seen as far as Mc allows.
    let (mut complete_days, mut from_days) = (0.0, 0.0);
    for moment in scene.moments.iter().filter(|moment| moment.time_days > 0.0) {
        complete_days += f64::from(moment.complete) * (moment.time_days - from_days);
        from_days = moment.time_days;
    }
    let steady: f64 =
        targets().map(|event| (poisson_per_day * f64::from(scene.moments[event].complete)).ln()).sum();
    Ok(EtasScores {
        events: scene.targets.len(),
        temporal: in_time / count,
        spatial: (log_likelihood - in_time) / count,
        poisson_temporal: (steady - poisson_per_day * complete_days) / count,
        poisson_spatial: -window.area_km2().ln(),
    })
}
