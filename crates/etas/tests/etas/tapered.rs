//! The tapered form, and the sum in groups, against simulations with known truth.

use seismetry_etas::{
    Error, EtasCompleteness, EtasData, EtasEvent, EtasFit, EtasFitSettings, EtasForm, EtasSimulation,
    EtasWarning, TaperedParameters,
};
use seismetry_numeric::{Diagnostic, Interval, Seed, Stop, mean};
use seismetry_spatial::{Point, Window};

/// p is 0.9, and the branching ratio 0.7.
const TRUTH: TaperedParameters = TaperedParameters::new([-6.3, -2.37, 1.8, -2.5, -0.1, 2.0, -0.5, 1.0, 0.8]);

fn simulate(model: &TaperedParameters, days: f64, seed: u64) -> EtasData {
    let window = Window::from_box(0.0, 1000.0, 0.0, 1000.0).unwrap();
    let simulation = EtasSimulation::tapered(model, window.clone(), days).unwrap();
    let events = simulation.simulate(Seed::new(seed)).unwrap().events.into_iter();
    let targets = events.map(EtasEvent::from);
    EtasData::new(targets.collect(), window, Interval::new(0.0, days), simulation.min_mag)
}

fn tapered() -> EtasFitSettings {
    let mut settings = EtasFitSettings::default();
    settings.form = Some(EtasForm::Tapered);
    settings
}

/// Each estimate with its standard error.
fn estimates(fit: &EtasFit) -> Vec<(f64, f64)> {
    fit.estimates().into_iter().map(|(_, value, error)| (value, error.unwrap_or(f64::NAN))).collect()
}

fn misses(fit: &EtasFit) -> Vec<f64> {
    estimates(fit)
        .into_iter()
        .zip(TRUTH.named())
        .map(|((value, error), (_, truth))| (value - truth) / error)
        .collect()
}

#[test]
fn recovers_a_decay_with_p_under_one() {
    let mut all = Vec::new();
    for seed in 0..6 {
        let data = simulate(&TRUTH, 1500.0, seed);
        let fit = tapered().fit(&data).unwrap();
        assert_eq!(fit.stop, Stop::Converged);
        assert!((fit.residuals.expected_events - data.targets.len() as f64).abs() < 1.0);
        assert!(fit.residuals.gaps.distance < 0.03 && (0.55..0.9).contains(&fit.branching_ratio));
        all.extend(misses(&fit));
    }
    let mean_square = mean(all.iter().map(|miss| miss * miss)).unwrap();
    // One of 54 normal errors passes 4.3 once in a thousand times.
    assert!((0.5..1.8).contains(&mean_square) && all.iter().all(|miss| miss.abs() < 4.3), "{all:?}");
}

#[test]
fn a_known_completeness_restores_the_background_rate() {
    let mut data = simulate(&TRUTH, 6000.0, 1);
    let mc = |event: &EtasEvent| if event.time_days < 3000.0 { 3.5 } else { 3.0 };
    data.targets.retain(|event| event.mag >= mc(event));
    let ignored = tapered().fit(&data).unwrap();
    data.completeness = Some(EtasCompleteness { mc: data.targets.iter().map(mc).collect(), b_value: 1.0 });
    let allowed_for = tapered().fit(&data).unwrap();
    let error = |fit: &EtasFit| (fit.model.tapered().unwrap().log10_mu - TRUTH.log10_mu).abs();
    assert!(error(&allowed_for) < error(&ignored) / 2.0, "{} {}", error(&allowed_for), error(&ignored));
    assert!(allowed_for.residuals.times.distance < ignored.residuals.times.distance / 2.0);
    let mut zhuang = EtasFitSettings::default();
    zhuang.form = Some(EtasForm::Zhuang);
    assert!(matches!(zhuang.fit(&data), Err(Error::NotInZhuangsForm { .. })));
}

#[test]
fn a_taper_that_the_catalogue_cannot_show_gives_a_steady_model_unless_asked() {
    let mut endless = TRUTH;
    (endless.log10_tau, endless.omega, endless.log10_k0) = (7.0, -0.2, -2.75);
    let mut settings = tapered();
    settings.allow_supercritical = true;
    // By chance, about half of such catalogues seem to show a taper.
    let fits =
        (0..10).map(|seed| simulate(&endless, 1000.0, seed)).map(|data| (settings.fit(&data).unwrap(), data));
    let (free, data) = fits.into_iter().find(|(fit, _)| fit.branching_ratio > 1.5).unwrap();
    let held = tapered().fit(&data).unwrap();
    assert!((0.98..1.0).contains(&held.branching_ratio), "{}", held.branching_ratio);
    let log_likelihood_lost = free.log_likelihood - held.log_likelihood;
    let warning =
        EtasWarning::HeldSubcritical { free_branching_ratio: free.branching_ratio, log_likelihood_lost };
    assert!(held.stop == Stop::Converged && held.warnings.contains(&warning));

    // Given back, the parameters have the likelihood that was reported, which so holds no penalty.
    settings.parameters = Some(held.model.clone());
    approx::assert_abs_diff_eq!(
        settings.fit(&data).unwrap().log_likelihood,
        held.log_likelihood,
        epsilon = 1e-3
    );
}

#[test]
fn a_large_catalogue_is_fitted_as_by_the_plain_sum_on_any_threads() {
    let mut model = TRUTH;
    (model.omega, model.log10_tau, model.log10_k0) = (0.15, 3.5, -2.53);
    let data = simulate(&model, 9000.0, 2);
    for mut settings in [EtasFitSettings::default(), tapered()] {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| settings.fit(&data).unwrap())
        };
        let fast = on(1);
        assert_eq!(fast, on(3));
        assert!(
            fast.log_likelihood_error_per_event.is_some_and(|error| error <= 1e-4),
            "{}",
            data.targets.len()
        );
        settings.exact = true;
        settings.start = Some(fast.model.clone());
        let plain = settings.fit(&data).unwrap();
        assert_eq!(plain.log_likelihood_error_per_event, None);
        assert!((fast.log_likelihood - plain.log_likelihood).abs() < 1e-4 * data.targets.len() as f64);
        for ((fast, _), (plain, error)) in estimates(&fast).into_iter().zip(estimates(&plain)) {
            assert!((fast - plain).abs() < 0.1 * error, "{fast} and {plain} ± {error}");
        }
    }
}

#[test]
fn degenerate_catalogues_end_with_finite_results_and_a_warning() {
    type Change = fn(&mut EtasEvent);
    let changes: [(Change, &str); 4] = [
        (|event| event.time_days = 100.0, "little_triggering"),
        (|event| event.point = Point::new(1.0, 2.0), "coincident_epicentres"),
        (|event| event.mag = 3.0, "flat_likelihood"),
        (|event| event.time_days = event.time_days.floor(), "poor_residuals"),
    ];
    for (change, code) in changes {
        let mut data = simulate(&TRUTH, 400.0, 9);
        data.targets.iter_mut().for_each(change);
        let fit = tapered().fit(&data).unwrap();
        assert!(fit.warnings.iter().any(|warning| warning.code() == code), "{code}: {:?}", fit.warnings);
        assert!(fit.log_likelihood.is_finite() && fit.residuals.expected_events.is_finite(), "{code}");
        assert_eq!(fit.model.tapered().unwrap().validate(), Ok(()));
    }
}
