//! The adaptive form against simulations with known truth.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use seismetry_etas::{
    BackgroundRate, EtasCompleteness, EtasData, EtasEvent, EtasFit, EtasFitSettings, EtasForm, EtasModel,
    EtasSimulation, GaussianSource, SimulatedEvent, TaperedParameters,
};
use seismetry_numeric::{Interval, Seed, Stop, mean};
use seismetry_spatial::{Point, Window};

/// Its branching ratio is 0.6.
pub(crate) const TRUTH: TaperedParameters =
    TaperedParameters::new([-5.92, -2.2, 1.8, -2.0, -0.05, 2.477, 0.0, 1.0, 0.7]);
const SIDE_KM: f64 = 500.0;

pub(crate) fn window() -> Window {
    Window::from_box(0.0, SIDE_KM, 0.0, SIDE_KM).unwrap()
}

fn simulation(days: f64) -> EtasSimulation {
    EtasSimulation::tapered(&TRUTH, window(), days).unwrap()
}

pub(crate) fn observed(events: &[SimulatedEvent]) -> Vec<EtasEvent> {
    events.iter().copied().map(EtasEvent::from).collect()
}

pub(crate) fn between(events: &[EtasEvent], from_days: f64, to_days: f64) -> EtasData {
    let (sources, targets) =
        events.iter().filter(|e| e.time_days < to_days).partition(|e| e.time_days < from_days);
    let mut data = EtasData::new(targets, window(), Interval::new(from_days, to_days), 3.0);
    data.sources = sources;
    data
}

pub(crate) fn fit(data: &EtasData, form: EtasForm) -> EtasFit {
    let mut settings = EtasFitSettings::default();
    settings.form = Some(form);
    settings.fit(data).unwrap()
}

fn given(model: &EtasModel, data: &EtasData) -> EtasFit {
    let mut settings = EtasFitSettings::default();
    settings.parameters = Some(model.clone());
    settings.fit(data).unwrap()
}

/// The background lies along two crossing faults, a few km wide.
pub(crate) fn on_faults(days: f64, seed: u64) -> Vec<SimulatedEvent> {
    let source = |step: i32| {
        let along_km = 100.0 + 1.5 * f64::from(step / 2);
        let centre = Point::new(along_km, if step % 2 == 0 { along_km } else { 300.0 - along_km / 4.0 });
        GaussianSource { centre, bandwidth_km: 2.0, events_per_day: 0.3 / 400.0 }
    };
    let mut simulation = simulation(days);
    simulation.background = BackgroundRate::Gaussians((0..400).map(source).collect());
    simulation.simulate(Seed::new(seed)).unwrap().events
}

#[test]
fn plain_etas_keeps_the_core_which_recovers_it_and_scores_as_the_truth_does() {
    let (mut squares, mut gains) = (Vec::new(), [Vec::new(), Vec::new()]);
    for seed in 0..4 {
        let simulated = simulation(7000.0).simulate(Seed::new(seed)).unwrap();
        let mut events = observed(&simulated.events);
        for (is_rounded, gains) in [false, true].into_iter().zip(&mut gains) {
            for event in events.iter_mut().filter(|_| is_rounded) {
                event.point = Point::new(event.point.x_km.round(), event.point.y_km.round());
            }
            let fit = fit(&between(&events, 0.0, 3500.0), EtasForm::Adaptive);
            assert!(fit.stop == Stop::Converged && !fit.model.adaptive().unwrap().is_refined());
            assert_abs_diff_eq!(fit.branching_ratio, simulated.branching_ratio, epsilon = 0.06);
            let score = |model: EtasModel| {
                let scores =
                    EtasFitSettings::default().score(model, 1.0, &between(&events, 3500.0, 7000.0)).unwrap();
                scores.temporal + scores.spatial
            };
            gains.push(score(fit.model.clone()) - score((&TRUTH).into()));
            let estimates = fit.estimates().into_iter().zip(TRUTH.named()).filter(|_| !is_rounded);
            squares.extend(
                estimates.map(|((_, value, error), (_, truth))| ((value - truth) / error.unwrap()).powi(2)),
            );
        }
    }
    assert!((0.4..2.0).contains(&mean(squares.iter().copied()).unwrap()), "{squares:.1?}");
    assert!(gains.iter().all(|gains| mean(gains.iter().copied()).unwrap().abs() < 0.01), "{gains:?}");
}

#[test]
fn the_core_measures_the_share_of_a_background_that_lies_on_faults() {
    for seed in 0..3 {
        let events = on_faults(3650.0, seed);
        let truth = events.iter().filter(|event| event.parent.is_none()).count() as f64;
        let data = between(&observed(&events), 0.0, 3650.0);
        let miss = |form| (fit(&data, form).expected_background_events - truth) / events.len() as f64;
        assert!(miss(EtasForm::Core).abs() < 0.04 && miss(EtasForm::Tapered) < -0.2, "seed {seed}");
    }
}

#[test]
fn a_known_step_in_completeness_leaves_the_branching_ratio() {
    let mc = |event: &EtasEvent| if event.time_days < 3000.0 { 3.7 } else { 3.0 };
    let misses = (0..4).map(|seed| {
        let simulated = simulation(6000.0).simulate(Seed::new(seed)).unwrap();
        let mut events = observed(&simulated.events);
        events.retain(|event| event.mag >= mc(event));
        let mut data = between(&events, 0.0, 6000.0);
        data.completeness = Some(EtasCompleteness { mc: events.iter().map(mc).collect(), b_value: 1.0 });
        fit(&data, EtasForm::Adaptive).branching_ratio - simulated.branching_ratio
    });
    assert!(mean(misses).unwrap().abs() < 0.03);
}

#[test]
fn nothing_later_than_an_event_enters_its_rate() {
    // Events missed within an hour of another call for the refinements.
    let mut events = observed(&on_faults(7000.0, 1));
    events.dedup_by(|later, earlier| later.time_days - earlier.time_days < 0.04);
    let model = fit(&between(&events, 0.0, 3000.0), EtasForm::Adaptive).model;
    assert!(model.adaptive().unwrap().is_refined());

    // The first is summed plainly, and the second in groups.
    for (kept, changed) in [(1000, 500), (3500, 500)] {
        let (mut original, end_days) = (events[..kept + changed].to_vec(), 7000.0);
        let whole = given(&model, &between(&original, 0.0, end_days));
        assert_eq!(whole.log_likelihood_error_per_event.is_some(), kept > 3000);
        for (index, event) in original[kept..].iter_mut().enumerate() {
            (event.point, event.mag) = (events[index].point, event.mag + 1.0);
        }
        for others in [&original[..], &original[..kept]] {
            let other = given(&model, &between(others, 0.0, end_days));
            assert_eq!(other.background_probabilities[..kept], whole.background_probabilities[..kept]);
            assert_eq!(other.residuals.transformed_times[..kept], whole.residuals.transformed_times[..kept]);
        }
        // The refined rate at a place is seen through the score of a period that ends before the change.
        let score = |events: &[EtasEvent], [from_days, to_days]: [f64; 2]| {
            let scores =
                EtasFitSettings::default().score(&model, 1.0, &between(events, from_days, to_days)).unwrap();
            (scores.temporal + scores.spatial) * scores.events as f64
        };
        let cut_days = original[kept].time_days;
        let parts = score(&events, [0.0, cut_days]) + score(&original, [cut_days, end_days]);
        assert_relative_eq!(parts, score(&original, [0.0, end_days]), max_relative = 2e-5);
    }
}

#[test]
fn a_fit_does_not_depend_on_threads() {
    let data = between(&observed(&on_faults(1500.0, 2)), 100.0, 1500.0);
    let first = fit(&data, EtasForm::Adaptive);
    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(alone.install(|| fit(&data, EtasForm::Adaptive)), first);
}

#[test]
fn degenerate_catalogues_end_with_finite_results() {
    let events = &observed(&on_faults(400.0, 3))[..60];
    let changes: [fn(&mut EtasEvent); 5] = [
        |event| event.point = Point::new(7.0, 7.0),
        |event| event.point.y_km = 0.0,
        |event| event.time_days = 5.0,
        |event| event.time_days = event.time_days.floor(),
        |event| event.mag = 3.0,
    ];
    for change in changes {
        let mut data = between(events, 0.0, 400.0);
        data.targets.iter_mut().for_each(change);
        let fit = fit(&data, EtasForm::Adaptive);
        assert!(fit.log_likelihood.is_finite() && fit.branching_ratio.is_finite());
        assert!(fit.background_probabilities.iter().all(|share| (0.0..=1.0).contains(share)));
        assert_eq!(given(&fit.model, &data).log_likelihood, fit.log_likelihood);
    }
}

#[test]
fn replicates_of_a_sparse_catalogue_lose_no_background_over_the_edge() {
    let data = between(&observed(&simulation(600.0).simulate(Seed::new(3)).unwrap().events), 0.0, 600.0);
    let core = fit(&data, EtasForm::Core);
    let mut background_only = simulation(600.0);
    (background_only.background, background_only.triggering.a) = (core.background, 0.0);
    background_only.within = Some(window());
    let count = |seed| background_only.simulate(Seed::new(seed)).unwrap().events.len() as f64;
    let (found, expected) = (mean((0..100).map(count)).unwrap(), core.expected_background_events);
    assert_abs_diff_eq!(found, expected, epsilon = 4.0 * (expected / 100.0).sqrt());
}
