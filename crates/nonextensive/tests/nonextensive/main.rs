//! The fits against simulations with known truth, and against the formulas as they read.
#![cfg(test)]

mod properties;

use approx::assert_relative_eq;
use rand::RngExt;
use seismetry_nonextensive::{
    Error, Event, Residuals, Step, SurfaceSettings, SweepSettings, SweepWarning, TimeLaw, q_log, steps_above,
};
use seismetry_numeric::{Interval, Seed, mean, minimise};

/// Times with Δt₀ = 2 days, magnitudes from 3 in steps of 0.01, and places along 300 km.
fn simulate(count: usize, q_t: f64, b: f64, seed: u64) -> Vec<Event> {
    let (mut stream, mut time_days) = (Seed::new(seed).stream(0), 0.0);
    let event = |_| {
        let [time, size, place] = [(); 3].map(|()| 1.0 - stream.random::<f64>());
        time_days -= 2.0 * q_log(time, q_t);
        let mag = (300.0 - 100.0 * size.log10() / b).floor() / 100.0;
        Event { time_days, mag, position_km: Some([300.0 * place, 0.0, 5.0]) }
    };
    (0..count).map(event).collect()
}

fn steps(count: usize, q_t: f64, b: f64, seed: u64) -> Vec<Step> {
    steps_above(&simulate(count, q_t, b, seed), 3.0).unwrap()
}

#[test]
fn cells_hold_plain_counts() {
    let steps = steps(700, 1.3, 1.0, 1);
    let fit = SurfaceSettings::default().fit(&steps).unwrap();
    for cell in &fit.cells {
        let beyond = || steps.iter().filter(|step| step.mag >= cell.mag - 1e-9 && step.days >= cell.days);
        assert_eq!(cell.count, beyond().count());
        assert!(
            beyond().any(|step| step.mag < cell.mag + 0.095 && step.days < cell.days + fit.time_bin_days)
        );
    }
}

#[test]
fn no_search_of_the_published_equation_finds_smaller_absolute_residuals() {
    for seed in 0..4 {
        // Losing small events bends the counts, so that α and N₀ are determined.
        let mut steps = steps(6000, 1.4, 1.0, seed);
        let mut stream = Seed::new(seed).stream(1);
        steps.retain(|step| stream.random::<f64>() < step.mag - 2.9);
        let fit = SurfaceSettings::default().fit(&steps).unwrap();
        let misfit = |at: &[f64]| {
            let [log_n0, q_m, log_alpha, q_t, days] = at.try_into().unwrap();
            let sizes = fit.cells.iter().map(|cell| {
                let energy = 10_f64.powf(cell.mag - 2.0 / 3.0 * log_alpha);
                let in_magnitude =
                    (2.0 - q_m) / (1.0 - q_m) * (1.0 - (1.0 - q_m) / (2.0 - q_m) * energy).log10();
                let in_time = (1.0 - (1.0 - q_t) * cell.days / days).log10() / (1.0 - q_t);
                (log_n0 + in_magnitude + in_time - (cell.count as f64).log10()).abs()
            });
            mean(sizes).unwrap()
        };
        let (law, times) = (fit.magnitudes, fit.times);
        let found =
            [law.n0.unwrap().log10(), law.q_m, law.alpha.unwrap().log10(), times.q_t, times.relaxation_days];
        let own = mean(fit.cells.iter().map(|cell| fit.residual(cell).abs())).unwrap();
        assert_relative_eq!(misfit(&found), own, max_relative = 1e-9);
        let bounds =
            [(2.0, 8.0), (1.2, 1.8), (0.0, 9.0), (1.001, 3.0), (0.1, 9.0)].map(|(a, b)| Interval::new(a, b));
        for start in [found, [4.0, 1.5, 4.0, 1.2, 3.0]] {
            assert!(own < 1.001 * minimise(misfit, &start, &bounds).unwrap().cost);
        }
        let residuals = Residuals::of(&fit).unwrap();
        assert!(residuals.median.abs() < 1e-3 && residuals.student_degrees < 20.0, "{residuals:?}");
    }
}

#[test]
fn distance_groups_select_after_the_times_are_taken() {
    let events = simulate(4000, 1.0, 1.0, 5);
    let mut settings = SweepSettings::default();
    settings.bootstrap = 0;
    let sweep = settings.sweep(&events, Seed::new(1)).unwrap();
    let thresholds: Vec<f64> = sweep.by_magnitude.iter().map(|threshold| threshold.min_mag).collect();
    assert_eq!(thresholds[..9], [3.0, 3.1, 3.2, 3.3, 3.4, 3.5, 3.6, 3.7, 3.8]);
    for threshold in &sweep.by_magnitude {
        assert_eq!(
            threshold.indices.events,
            events.iter().filter(|event| event.mag >= threshold.min_mag).count()
        );
    }
    assert_eq!(sweep.by_distance.iter().map(|group| group.indices.events).sum::<usize>(), 3999);
    // Selecting first would make the times in each of the six groups six times as long.
    assert!(
        sweep.by_distance.iter().all(|group| (group.indices.fit.times.relaxation_days - 2.0).abs() < 0.6)
    );
}

#[test]
fn quick_replicates_give_nearly_the_exact_intervals() {
    let events = simulate(8000, 1.3, 1.0, 7);
    let [quick, exact] = [false, true].map(|exact| {
        let mut settings = SweepSettings::default();
        (settings.thresholds, settings.distance_edges_km, settings.exact) =
            (vec![3.0], vec![0.0, 1.0], exact);
        settings.sweep(&events, Seed::new(2)).unwrap().by_magnitude.remove(0).indices
    });
    assert!(quick.fit == exact.fit && quick != exact);
    let [found, expected] = [&quick, &exact].map(|indices| indices.intervals.unwrap());
    for (found, expected) in [(found.b_q, expected.b_q), (found.q_t, expected.q_t)] {
        let error = (found.low - expected.low).abs().max((found.high - expected.high).abs());
        assert!(error < 0.02 * expected.width(), "{found:?} {expected:?}");
    }
    assert_relative_eq!(
        quick.poisson_q_t.unwrap() - 1.0,
        exact.poisson_q_t.unwrap() - 1.0,
        max_relative = 0.04
    );
}

#[test]
fn replicates_tell_correlated_times_from_poisson_at_any_thread_count() {
    let mut settings = SweepSettings::default();
    (settings.thresholds, settings.bootstrap) = (vec![3.0, 3.9, 9.0], 40);
    settings.distance_edges_km = vec![0.0, 400.0];
    let on = |threads, q_t| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| settings.sweep(&simulate(2000, q_t, 1.0, 6), Seed::new(2)).unwrap())
    };
    let (correlated, poisson) = (on(1, 1.4), on(2, 1.0));
    assert_eq!(correlated, on(3, 1.4));
    let [correlated, many, few] =
        [&correlated.by_magnitude[0], &poisson.by_magnitude[0], &poisson.by_magnitude[1]].map(|t| &t.indices);
    assert!(correlated.intervals.unwrap().q_t.contains(1.4));
    assert!(correlated.intervals.unwrap().q_t.low > correlated.poisson_q_t.unwrap());
    assert!(many.fit.times.q_t < many.poisson_q_t.unwrap() && many.poisson_q_t < few.poisson_q_t);
    assert!(many.passes_gates == (many.fit.r_squared > 0.97) && !few.passes_gates);
    assert!(matches!(&poisson.warnings[0], SweepWarning::NotFitted { group, .. } if group.contains('9')));
}

#[test]
fn refuses_what_cannot_be_fitted() {
    let error = |change: fn(&mut Event)| {
        let mut events = simulate(100, 1.2, 1.0, 7);
        events.iter_mut().for_each(change);
        SweepSettings::default().sweep(&events, Seed::new(1)).unwrap_err()
    };
    assert!(matches!(error(|event| event.mag = 3.0), Error::TooFewBins { values: "magnitudes", .. }));
    assert!(matches!(error(|event| event.time_days = 3.0), Error::TooFewBins { found: 1, .. }));
    assert!(matches!(
        error(|event| event.mag = f64::NAN),
        Error::Numeric(seismetry_numeric::Error::InvalidValue { .. })
    ));
    assert!(matches!(
        SweepSettings::default().sweep(&[], Seed::new(1)),
        Err(Error::Numeric(seismetry_numeric::Error::TooFew { .. }))
    ));
    assert!(TimeLaw::most_likely(&[0.0; 100]).is_err());
}
