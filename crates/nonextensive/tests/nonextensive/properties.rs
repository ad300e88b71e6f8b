//! What must hold of each fit: what leaves it unchanged, what it follows, and what it recovers.

use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;
use rand::seq::SliceRandom;
use seismetry_nonextensive::*;
use seismetry_numeric::Seed;

use crate::{simulate, steps};

fn cases(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 50, ..Default::default() }
}

/// From about a second to about a century, in days.
fn units() -> impl Strategy<Value = f64> {
    (-5.0..4.5).prop_map(|power| 10_f64.powf(power))
}

/// The times between simulated events, in a unit in which Δt₀ is twice `unit`.
fn waits(count: usize, q_t: f64, unit: f64, seed: u64) -> Vec<f64> {
    steps(count, q_t, 1.0, seed).iter().map(|step| unit * step.days).collect()
}

const EVENTS: usize = 20_000;
/// Four standard errors of maximum likelihood, which are q/√n for q and b/√n for b, as shares of each.
const FOUR_ERRORS: f64 = 4.0 / EVENTS.isqrt() as f64;
/// The manual measures the binned fit's indices to scatter about this many times as widely.
const BINNED: f64 = 2.0;
/// The searches end when they place a parameter to about this share.
const SEARCH: f64 = 1e-4;

proptest! {
    #![proptest_config(cases(24))]

    /// The law is a generalised Pareto one, whose Fisher information gives ln Δt₀ the variance 2q/n.
    #[test]
    fn times_alone_give_back_their_law(seed: u64, q_t in 1.0..1.8_f64, unit in units()) {
        let days = waits(EVENTS, q_t, unit, seed);
        let likeliest = TimeLaw::most_likely(&days)?;
        assert_relative_eq!(likeliest.q_t, q_t, max_relative = FOUR_ERRORS);
        assert_relative_eq!(
            likeliest.relaxation_days,
            2.0 * unit,
            max_relative = FOUR_ERRORS * (2.0 * q_t).sqrt()
        );
        let binned = SurfaceSettings::default().fit_times(&days)?;
        assert_relative_eq!(binned.q_t, q_t, max_relative = BINNED * FOUR_ERRORS);
    }

    /// In a random sample the few longest times rule a binned fit's Δt₀, so it is held to exact quantiles.
    #[test]
    fn quantiles_give_back_the_relaxation_time_to_a_bin(q_t in 1.0..1.8, relaxation_days in units()) {
        let days =
            Vec::from_iter((1..=500).map(|rank| -relaxation_days * q_log(f64::from(rank) / 500.0, q_t)));
        let mags = (1..=20).map(|rank| 3.0 - (f64::from(rank) / 20.0).log10());
        let steps =
            Vec::from_iter(mags.flat_map(|mag| days.iter().map(move |&days| Step { mag, days, km: None })));
        let surface = SurfaceSettings::default().fit(&steps)?;
        for found in [surface.times, SurfaceSettings::default().fit_times(&days)?] {
            prop_assert!(
                (found.relaxation_days - relaxation_days).abs() < surface.time_bin_days,
                "{found:?}"
            );
        }
    }

    #[test]
    fn the_relaxation_time_follows_the_unit_and_q_stays_whatever_the_order(
        seed: u64, q_t in 1.0..1.8, unit in units(),
    ) {
        let (days, mut moved) = (waits(1000, q_t, 1.0, seed), waits(1000, q_t, unit, seed));
        moved.shuffle(&mut Seed::new(seed).stream(1));
        for fit in [TimeLaw::most_likely, |days: &[f64]| SurfaceSettings::default().fit_times(days)] {
            let (before, after) = (fit(&days)?, fit(&moved)?);
            let expected = [before.q_t, unit * before.relaxation_days];
            assert_relative_eq!([after.q_t, after.relaxation_days][..], expected[..], max_relative = SEARCH);
        }
    }

    #[test]
    fn the_surface_gives_back_both_indices(seed: u64, q_t in 1.0..1.8, b in 0.7..1.4_f64) {
        let fit = SurfaceSettings::default().fit(&steps(EVENTS, q_t, b, seed))?;
        assert_relative_eq!(fit.times.q_t, q_t, max_relative = BINNED * FOUR_ERRORS);
        let MagnitudeLaw { q_m, b_q, .. } = fit.magnitudes;
        assert_relative_eq!(b_q, b, max_relative = BINNED * FOUR_ERRORS);
        assert_relative_eq!((2.0 - q_m) / (q_m - 1.0), b_q, max_relative = 1e-12);
    }

    /// The law has 10^M only beside α^(2/3).
    #[test]
    fn alpha_follows_the_origin_of_magnitudes_and_the_indices_stay(
        seed: u64, shift in -5.0..5.0_f64, unit in units(),
    ) {
        // Losing small events bends the counts, so that α and N₀ are determined.
        let (mut steps, stream) = (steps(4000, 1.4, 1.0, seed), &mut Seed::new(seed).stream(1));
        steps.retain(|step| stream.random::<f64>() < step.mag - 2.9);
        let moved =
            steps.iter().rev().map(|&step| Step { mag: step.mag + shift, days: unit * step.days, ..step });
        let numbers = |steps: &[Step], shift: f64, unit: f64| {
            let fit = SurfaceSettings::default().fit(steps).unwrap();
            let (law, times) = (fit.magnitudes, fit.times);
            let alpha = law.alpha.unwrap() / 10_f64.powf(1.5 * shift);
            let scatter = Residuals::of(&fit).unwrap().normal_scale;
            [law.q_m, alpha, law.n0.unwrap(), times.q_t, times.relaxation_days / unit, fit.r_squared, scatter]
        };
        let (before, after) = (numbers(&steps, 0.0, 1.0), numbers(&Vec::from_iter(moved), shift, unit));
        assert_relative_eq!(after[..], before[..], max_relative = SEARCH);
    }
}

proptest! {
    #![proptest_config(cases(6))]

    #[test]
    fn the_sweep_ignores_the_order_the_axes_and_every_origin_and_unit(
        seed: u64,
        tenths in -40..40,
        origin in -1e4..1e4,
        unit in units(),
        scale in 0.01..100.0,
        turn in 0.0..6.3_f64,
    ) {
        let (events, shift) = (simulate(1600, 1.3, 1.0, seed), f64::from(tenths) / 10.0);
        let turned =
            |[x, y, z]: [f64; 3]| [y, x * turn.cos() + z * turn.sin(), z * turn.cos() - x * turn.sin()];
        let mut moved = Vec::from_iter(events.iter().map(|event| Event {
            time_days: unit * (event.time_days + origin),
            mag: event.mag + shift,
            position_km: event.position_km.map(|at| turned(at).map(|km| scale * km + origin)),
        }));
        moved.shuffle(&mut Seed::new(seed).stream(1));

        let numbers = |events: &[Event], shift: f64, unit: f64, scale: f64| {
            let mut settings = SweepSettings::default();
            settings.bootstrap = 0;
            let sweep = settings.sweep(events, Seed::new(0)).unwrap();
            assert!(sweep.by_magnitude.len() > 1 && sweep.by_distance.len() > 1);
            let thresholds = sweep.by_magnitude.into_iter().map(|from| (from.min_mag - shift, from.indices));
            let groups =
                sweep.by_distance.into_iter().map(|group| (group.distance_km.high / scale, group.indices));
            Vec::from_iter(thresholds.chain(groups).flat_map(
                |(limit, Indices { events, fit, q_t_over_time_bins, .. })| {
                    let TimeLaw { q_t, relaxation_days, .. } = fit.times;
                    [
                        limit,
                        events as f64,
                        fit.magnitudes.q_m,
                        q_t,
                        relaxation_days / unit,
                        q_t_over_time_bins.high,
                    ]
                },
            ))
        };
        let (before, after) = (numbers(&events, 0.0, 1.0, 1.0), numbers(&moved, shift, unit, scale));
        assert_relative_eq!(after[..], before[..], max_relative = SEARCH);
    }

    /// The width of a 95% interval is about four standard errors.
    #[test]
    fn the_sweep_recovers_both_indices_within_their_errors(
        seed: u64, q_t in 1.2..1.8_f64, b in 0.7..1.4_f64,
    ) {
        let mut settings = SweepSettings::default();
        (settings.thresholds, settings.distance_edges_km, settings.bootstrap) =
            (vec![3.0], vec![0.0, 100.0], 40);
        let sweep = settings.sweep(&simulate(3000, q_t, b, seed), Seed::new(seed))?;
        for found in [&sweep.by_magnitude[0].indices, &sweep.by_distance[0].indices] {
            let (fit, intervals) = (&found.fit, found.intervals.unwrap());
            prop_assert!((fit.times.q_t - q_t).abs() < intervals.q_t.width());
            prop_assert!((fit.magnitudes.b_q - b).abs() < intervals.b_q.width());
            prop_assert!(fit.times.q_t > found.poisson_q_t.unwrap());
        }
    }
}
