//! The fit of Zhuang's form against simulations with known truth.

use seismetry_etas::{
    BackgroundRate, Error, EtasData, EtasEvent, EtasFit, EtasFitSettings, EtasForm, EtasModel,
    EtasSimulation, EtasThinning, Triggering,
};
use seismetry_numeric::{Diagnostic, Interval, Seed, Stop, mean};
use seismetry_spatial::{Point, Window};

const TRUTH: Triggering =
    Triggering { a: 0.3, c_days: 0.01, alpha: 1.2, p: 1.25, d_km2: 0.5, q: 1.8, gamma: 0.8 };

/// The middle of a larger and longer simulation, and whether each target is background.
fn simulate(truth: Triggering, days: f64, seed: u64) -> (EtasData, Vec<bool>) {
    let [outer, window] = [120.0, 100.0].map(|km| Window::from_box(-km, km, -km, km).unwrap());
    let background = BackgroundRate::Uniform { window: outer.clone(), events_per_day: 0.5 };
    let mut simulation = EtasSimulation::new(truth, background, days);
    (simulation.within, simulation.max_mag) = (Some(outer), 7.0);
    let mut data = EtasData::new(Vec::new(), window, Interval::new(days / 10.0, days), simulation.min_mag);
    let mut is_background = Vec::new();
    for simulated in simulation.simulate(Seed::new(seed)).unwrap().events {
        let event = EtasEvent::from(simulated);
        if data.period_days.contains(event.time_days) && data.window.contains(event.point) {
            data.targets.push(event);
            is_background.push(simulated.parent.is_none());
        } else {
            data.sources.push(event);
        }
    }
    (data, is_background)
}

fn zhuang() -> EtasFitSettings {
    let mut settings = EtasFitSettings::default();
    settings.form = Some(EtasForm::Zhuang);
    settings
}

fn fit(data: &EtasData) -> EtasFit {
    zhuang().fit(data).unwrap()
}

fn codes(fit: &EtasFit) -> Vec<&'static str> {
    fit.warnings.iter().map(Diagnostic::code).collect()
}

#[test]
fn recovers_the_truth_within_its_errors() {
    let Triggering { a, c_days, alpha, p, d_km2, q, gamma } = TRUTH;
    let mut squares = Vec::new();
    for seed in 0..6 {
        let fit = fit(&simulate(TRUTH, 3000.0, seed).0);
        assert_eq!(fit.stop, Stop::Converged);
        assert!(fit.residuals.times.distance < 0.05 && fit.residuals.gaps.distance < 0.03);
        let estimates = fit.estimates().into_iter().skip(1);
        for ((name, value, error), truth) in estimates.zip([a, c_days, alpha, p, d_km2, q, gamma]) {
            let errors = (value - truth) / error.unwrap();
            assert!(errors.abs() < 3.5, "{name} is {errors} standard errors off with seed {seed}");
            squares.push(errors * errors);
        }
    }
    let mean_square = mean(squares).unwrap();
    assert!((0.4..2.0).contains(&mean_square), "{mean_square}");
}

#[test]
fn poor_starts_reach_the_same_maximum() {
    let (data, _) = simulate(TRUTH, 1500.0, 11);
    let first = fit(&data);
    let (best, mut parameters) = (first.log_likelihood, first.model.zhuang().unwrap());
    for start in [
        Triggering { a: 0.01, c_days: 5.0, alpha: 0.1, p: 3.0, d_km2: 500.0, q: 4.0, gamma: 0.1 },
        Triggering { a: 20.0, c_days: 1e-6, alpha: 3.0, p: 1.01, d_km2: 1e-3, q: 1.1, gamma: 2.0 },
    ] {
        parameters.triggering = start;
        let mut settings = zhuang();
        settings.start = Some(EtasModel::Zhuang(parameters));
        approx::assert_abs_diff_eq!(settings.fit(&data).unwrap().log_likelihood, best, epsilon = 0.05);
    }
}

#[test]
fn thinning_finds_the_true_background() {
    let (data, is_background) = simulate(TRUTH, 3000.0, 7);
    let fit = fit(&data);
    let count = |flags: &[bool]| flags.iter().filter(|&&flag| flag).count() as f64;
    assert!((fit.expected_background_events / count(&is_background) - 1.0).abs() < 0.05);
    assert!((fit.residuals.expected_events - data.targets.len() as f64).abs() < 1.0);

    let kept = EtasThinning::Threshold(0.5).apply(&fit).unwrap();
    let agreement = mean(kept.iter().zip(&is_background).map(|(a, b)| f64::from(a == b))).unwrap();
    assert!(agreement > 0.9, "{agreement}");

    let [first, again, other] =
        [1, 1, 2].map(|seed| EtasThinning::Draw(Seed::new(seed)).apply(&fit).unwrap());
    assert!(first == again && first != other);
    assert!((count(&first) / fit.expected_background_events - 1.0).abs() < 0.03);
    assert!(EtasThinning::Threshold(1.5).apply(&fit).is_err());
}

#[test]
fn depends_on_neither_threads_nor_order() {
    let (mut data, _) = simulate(TRUTH, 1500.0, 8);
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| fit(&data))
    };
    let mut forwards = on(1);
    assert_eq!(forwards, on(3));
    data.targets.reverse();
    forwards.background_probabilities.reverse();
    assert_eq!(fit(&data).background_probabilities, forwards.background_probabilities);
}

#[test]
fn degenerate_catalogues_end_with_finite_results_and_a_warning() {
    let changed = |change: fn(&mut EtasEvent)| {
        let (mut data, _) = simulate(TRUTH, 500.0, 9);
        data.sources.clear();
        data.targets.iter_mut().for_each(change);
        data
    };
    for (data, code) in [
        (simulate(Triggering { a: 1e-9, ..TRUTH }, 800.0, 9).0, "little_triggering"),
        (changed(|event| event.time_days = 100.0), "little_triggering"),
        (changed(|event| event.point = Point::new(1.0, 2.0)), "coincident_epicentres"),
        (changed(|event| event.mag = 3.0), "flat_likelihood"),
        (changed(|event| event.time_days = 50.0 + event.time_days.powi(4) / 1e9), "poor_residuals"),
    ] {
        let fit = fit(&data);
        assert!(codes(&fit).contains(&code), "{code} is not among {:?}", fit.warnings);
        assert!(fit.log_likelihood.is_finite() && fit.residuals.expected_events.is_finite(), "{code}");
        assert!(fit.model.named().iter().all(|(_, value)| value.is_finite()), "{code}");
        assert!(fit.background_probabilities.iter().all(|p| (0.0..=1.0).contains(p)), "{code}");
    }
}

#[test]
fn refuses_events_that_contradict_the_target() {
    let (data, _) = simulate(TRUTH, 300.0, 10);
    let error = |change: fn(&mut EtasData)| {
        let mut data = data.clone();
        change(&mut data);
        zhuang().fit(&data).unwrap_err()
    };
    assert_eq!(
        error(|data| data.targets.truncate(5)),
        Error::Numeric(seismetry_numeric::Error::TooFew { what: "events", found: 5, needed: 20 })
    );
    assert!(error(|data| data.targets[3].point.x_km = 500.0).to_string().contains("outside the window"));
    assert!(error(|data| data.targets[3].time_days = 0.0).to_string().contains("time"));
    assert!(error(|data| data.sources[0].mag = f64::NAN).to_string().contains("magnitude"));
}

#[test]
fn a_replicate_has_the_rounding_and_the_triggering_of_its_original() {
    let (mut data, _) = simulate(TRUTH, 3000.0, 12);
    let events = data.targets.iter_mut().chain(&mut data.sources);
    events.for_each(|event| event.mag = (10.0 * event.mag).floor() / 10.0);
    let original = fit(&data);
    let replicate = original.simulate_like(&data, Seed::new(1)).unwrap();
    assert!(replicate.sources.iter().any(|event| !data.window.contains(event.point)));
    assert!(
        replicate.targets.iter().all(|event| ((10.0 * event.mag).round() - 10.0 * event.mag).abs() < 1e-9)
    );
    for ((name, found, error), (_, known)) in
        fit(&replicate).estimates().into_iter().zip(original.model.named()).skip(1)
    {
        assert!((found - known).abs() < 3.5 * error.unwrap(), "{name}: {found} and {known}");
    }
}
