//! What must hold of each estimator: what leaves it unchanged, what it follows, and what it recovers.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;
use rand::seq::SliceRandom;
use seismetry_magnitudes::*;
use seismetry_numeric::{Interval, Seed, Stream, mean};
use seismetry_spatial::{Epicentres, Point};

use crate::{incomplete, simulate};

pub(crate) fn cases(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 50, ..Default::default() }
}

fn stream(seed: u64) -> Stream {
    Seed::new(seed).stream(0)
}

/// The usual steps of rounding, and none.
fn widths() -> impl Strategy<Value = f64> {
    prop::sample::select(&[0.0, 0.01, 0.1, 0.2])
}

/// Shifts that take every usual bin to another.
fn shifts() -> impl Strategy<Value = f64> {
    (-20..20).prop_map(|fifths| f64::from(fifths) / 5.0)
}

fn shifted(magnitudes: &[f64], shift: f64) -> Vec<f64> {
    magnitudes.iter().map(|magnitude| magnitude + shift).collect()
}

fn above(mc: f64, magnitudes: &[f64]) -> Fit {
    let mut settings = GutenbergRichter::default();
    settings.mc = Some(mc);
    settings.estimate(magnitudes).expect("the magnitudes have a b")
}

/// The classic b, b-positive and b-more-positive.
fn b_values(magnitudes: &[f64], mc: f64, width: f64, least_rise: f64) -> [BValue; 3] {
    let positive = b_positive(magnitudes, mc, width, least_rise);
    let more_positive = b_more_positive(magnitudes, mc, width, least_rise);
    [b_value(magnitudes, mc, width), positive, more_positive].map(|b| b.expect("the magnitudes have a b"))
}

#[track_caller]
fn assert_within_four_errors(found: f64, standard_error: f64, truth: f64) {
    assert!((found - truth).abs() < 4.0 * standard_error, "{found} ± {standard_error} for {truth}");
}

/// The times of a Poisson process that runs from 0 to 1, given their number.
fn times(stream: &mut Stream, events: usize) -> Vec<f64> {
    let mut times: Vec<f64> = (0..events).map(|_| stream.random()).collect();
    times.sort_by(f64::total_cmp);
    times
}

/// From which year on the events of [`a_century`] are complete above which magnitude.
const COMPLETE: [(f64, f64); 3] = [(1900.0, 4.0), (1960.0, 3.5), (1990.0, 3.0)];

/// The years and magnitudes of events from 3 up, with half of those that [`COMPLETE`] does not promise.
fn a_century(stream: &mut Stream, events: usize, b: f64, width: f64) -> Vec<(f64, f64)> {
    let years = times(stream, events).into_iter().map(|share| 1900.0 + 100.0 * share);
    let mut events = Vec::from_iter(years.zip(simulate(stream, events, b, 3.0, width)));
    events
        .retain(|&(year, m)| stream.random() || COMPLETE.iter().any(|row| year >= row.0 && m > row.1 - 0.01));
    events
}

fn weichert(events: &[(f64, f64)], rows: [(f64, f64); 3], years: [f64; 2]) -> Result<Weichert, Error> {
    let fit = GutenbergRichter::default().estimate(&Vec::from_iter(events.iter().map(|event| event.1)))?;
    fit.weichert(events, &CompletenessTable::new(rows)?, Interval::new(years[0], years[1]), None)
}

#[derive(Clone, Copy)]
struct Event {
    time: i64,
    place: Point,
    depth_km: f64,
    magnitude: f64,
}

/// Events along 40 km, ever later and deeper from west to east, with one b in each half.
fn along_a_step(stream: &mut Stream, b: [f64; 2]) -> Vec<Event> {
    let magnitudes = b.map(|b| simulate(stream, 2000, b, 1.0, 0.1)).concat();
    let event = |((time, share), magnitude): ((i64, f64), f64)| {
        let place = Point::new(40.0 * share, stream.random_range(0.0..10.0));
        Event { time, place, depth_km: 20.0 * share, magnitude }
    };
    (0..).zip(times(&mut Seed::new(0).stream(0), 4000)).zip(magnitudes).map(event).collect()
}

/// Nodes are 2 units apart, and the section runs east from `west`.
fn follow(by: By, events: &[Event], unit_km: f64, west: Point) -> Result<BVariation<i64>, Error> {
    let mut settings = VariationSettings::default();
    if matches!(by, By::Map | By::Section) {
        (settings.spacing_km, settings.max_radius_km) = (Some(2.0 * unit_km), Some(4.0 * unit_km));
    }
    if by == By::Section {
        settings.line = Some([west.x_km, west.y_km, west.x_km + 40.0 * unit_km, west.y_km]);
        settings.width_km = Some(30.0 * unit_km);
    }
    let (magnitudes, places): (Vec<_>, Vec<_>) =
        events.iter().map(|event| (event.magnitude, event.place)).unzip();
    let fit = GutenbergRichter::default().estimate(&magnitudes)?;
    let timeline = Timeline::new(&magnitudes, |index| Some(events[index].time));
    settings.estimate(
        by,
        &fit,
        &timeline,
        Epicentres::Planar(&places),
        |index| Some(events[index].depth_km),
        None,
    )
}

proptest! {
    #![proptest_config(cases(32))]

    #[test]
    fn each_b_value_is_recovered_within_its_error(
        seed: u64,
        b in 0.6..1.8,
        mc in shifts(),
        width in widths(),
        least_rise in prop::sample::select(&[0.0, 0.2, 0.4]),
    ) {
        for found in b_values(&simulate(&mut stream(seed), 20_000, b, mc, width), mc, width, least_rise) {
            assert_within_four_errors(found.value, found.error, b);
        }
    }

    /// Magnitudes on a scale that is `stretch` times as long have a b that is as many times smaller.
    #[test]
    fn each_b_value_ignores_the_origin_of_magnitudes_and_follows_their_unit(
        seed: u64,
        width in widths(),
        shift in shifts(),
        stretch in prop::sample::select(&[0.5, 1.0, 1.5, 2.0]),
    ) {
        let magnitudes = simulate(&mut stream(seed), 500, 1.0, 1.6, width);
        let convert = |magnitude: &f64| stretch * (magnitude + shift);
        let converted = Vec::from_iter(magnitudes.iter().map(convert));
        let after = b_values(&converted, convert(&2.0), stretch * width, stretch * 0.2);
        for (before, after) in b_values(&magnitudes, 2.0, width, 0.2).into_iter().zip(after) {
            prop_assert_eq!(after.events, before.events);
            assert_relative_eq!(stretch * after.value, before.value, max_relative = 1e-9);
            assert_relative_eq!(stretch * after.error, before.error, max_relative = 1e-9);
        }
    }

    #[test]
    fn every_mc_shifts_with_the_magnitudes_and_b_stays_whatever_their_order(
        seed: u64, width in widths(), shift in shifts(),
    ) {
        let stream = &mut stream(seed);
        let mut magnitudes = simulate(stream, 8000, 1.0, 1.0, width);
        magnitudes.retain(|magnitude| stream.random::<f64>() < 1000_f64.powf(magnitude - 1.8));
        let mut moved = shifted(&magnitudes, shift);
        moved.shuffle(stream);
        let [before, after] = [&magnitudes, &moved].map(|m| GutenbergRichter::default().estimate(m).unwrap());

        use McMethod::*;
        for method in [MaximumCurvature, BStability, GoodnessOfFit, KolmogorovSmirnov] {
            let hundredths =
                |fit: &Fit, shift: f64| fit.completeness.by(method).map(|mc| (100.0 * (mc + shift)).round());
            prop_assert_eq!(hundredths(&after, 0.0), hundredths(&before, shift), "{}", method);
        }
        let expected =
            [before.mc + shift, before.b.value, before.b.error, before.a_value + before.b.value * shift];
        assert_abs_diff_eq!(
            [after.mc, after.b.value, after.b.error, after.a_value][..],
            expected[..],
            epsilon = 1e-9
        );
    }

    /// The mode is Mc, and the next bin has a fifth fewer events: over six standard errors here.
    #[test]
    fn maximum_curvature_recovers_mc_and_the_b_and_count_above_it(seed: u64, mc in shifts()) {
        let fit = GutenbergRichter::default().estimate(&incomplete(&mut stream(seed), 80_000, mc))?;
        assert_abs_diff_eq!(fit.mc, mc + 0.2, epsilon = 1e-9);
        assert_within_four_errors(fit.b.value, fit.b.error, 1.0);
        let expected = 80_000.0 * 10_f64.powf(-1.2);
        assert_within_four_errors(10_f64.powf(fit.a_value - fit.b.value * fit.mc), expected.sqrt(), expected);
    }

    #[test]
    fn the_assessment_and_the_history_of_mc_ignore_the_origin_of_magnitudes(seed: u64, shift in shifts()) {
        let magnitudes = incomplete(&mut stream(seed), 10_000, 2.0);
        let [before, after] = [0.0, shift].map(|shift| {
            let (settings, magnitudes) = (GutenbergRichter::default(), shifted(&magnitudes, shift));
            let found = settings.estimate(&magnitudes).unwrap().assess(&magnitudes, true, None).unwrap();
            let history = settings.history(&magnitudes, &Vec::from_iter(0..magnitudes.len()), 300).unwrap();
            let mut numbers = vec![found.preferred_b.unwrap().b.value, found.law_p_value.unwrap()];
            numbers.extend(history.iter().map(|period| period.mc.unwrap() - shift));
            (found.confidence, numbers)
        });
        prop_assert_eq!(after.0, before.0);
        assert_abs_diff_eq!(after.1[..], before.1[..], epsilon = 1e-9);
    }

    #[test]
    fn a_values_from_waits_ignore_the_origin_and_unit_of_time(
        seed: u64, origin in -1e3..1e3, unit in 1.0..1e4,
    ) {
        let (magnitudes, times) =
            (simulate(&mut stream(seed), 500, 1.0, 2.0, 0.1), times(&mut stream(!seed), 500));
        let moved = Vec::from_iter(times.iter().map(|time| origin + unit * time));
        let [before, after] = [times, moved].map(|times| {
            let found = above(2.0, &magnitudes).a_values(&magnitudes, &times, None).unwrap();
            [found.a_positive.unwrap(), found.a_more_positive.unwrap()]
        });
        assert_abs_diff_eq!(after[..], before[..], epsilon = 1e-9);
    }

    #[test]
    fn weichert_recovers_b_and_the_rate_within_their_errors(
        seed: u64,
        b in 0.7..1.4,
        per_year in 20..200_usize,
        width in prop::sample::select(&[0.05, 0.1, 0.25]),
    ) {
        let found =
            weichert(&a_century(&mut stream(seed), 100 * per_year, b, width), COMPLETE, [1900.0, 2000.0])?;
        assert_within_four_errors(found.b_value, found.b_value_error, b);
        assert_within_four_errors(found.rate_per_year, found.rate_per_year_error, per_year as f64);
    }

    #[test]
    fn weicherts_rate_follows_the_unit_of_time_whatever_the_order_and_origins(
        seed: u64, shift in shifts(), origin in -2000.0..2000.0, unit in 0.1..10.0_f64,
    ) {
        let events = a_century(&mut stream(seed), 2000, 1.0, 0.1);
        let year = |year: f64| origin + unit * year;
        let moved = |(then, magnitude): (f64, f64)| (year(then), magnitude + shift);
        let before = weichert(&events, COMPLETE, [1900.0, 2000.0])?;
        let reversed = Vec::from_iter(events.into_iter().rev().map(moved));
        let after = weichert(&reversed, COMPLETE.map(moved), [1900.0, 2000.0].map(year))?;
        let a_value = before.a_value + before.b_value * shift - unit.log10();
        let expected = [before.b_value, before.b_value_error, before.rate_per_year / unit, a_value];
        let found = [after.b_value, after.b_value_error, after.rate_per_year, after.a_value];
        assert_relative_eq!(found[..], expected[..], epsilon = 1e-9, max_relative = 1e-9);
    }
}

proptest! {
    #![proptest_config(cases(8))]

    /// They have no error of their own, so the scatter of 30 catalogues gives one.
    #[test]
    fn a_values_from_waits_recover_the_count_of_a_poisson_process(seed: u64, b in 0.7..1.4, mc in shifts()) {
        let catalogue = |index| {
            let stream = &mut Seed::new(seed).stream(index);
            let magnitudes = simulate(stream, 3000, b, mc, 0.1);
            let found = above(mc, &magnitudes).a_values(&magnitudes, &times(stream, 3000), None).unwrap();
            [found.a_positive.unwrap(), found.a_more_positive.unwrap()]
        };
        let found = Vec::from_iter((0..30).map(catalogue));
        for kind in 0..2 {
            let average = mean(found.iter().map(|a| a[kind])).unwrap();
            let variance = mean(found.iter().map(|a| (a[kind] - average).powi(2))).unwrap();
            assert_within_four_errors(average, (variance / 29.0).sqrt(), 3000_f64.log10() + b * mc);
        }
    }

    /// Nodes lie on multiples of their spacing, so the origin moves by whole steps.
    #[test]
    fn the_variation_of_b_ignores_the_order_and_every_origin_and_unit(
        seed: u64,
        shift in shifts(),
        unit_km in 0.1..10.0_f64,
        steps in prop::array::uniform3(-50..50),
        clock in 1..1000_i64,
    ) {
        let events = along_a_step(&mut stream(seed), [0.9, 1.1]);
        let [east_km, north_km, down_km] = steps.map(|steps| f64::from(2 * steps) * unit_km);
        let mut moved = Vec::from_iter(events.iter().map(|event| Event {
            time: clock * (event.time - 1234),
            place: Point::new(unit_km * event.place.x_km + east_km, unit_km * event.place.y_km + north_km),
            depth_km: unit_km * event.depth_km + down_km,
            magnitude: event.magnitude + shift,
        }));
        moved.shuffle(&mut stream(!seed));
        for by in [By::Depth, By::Time, By::Map, By::Section] {
            let before = follow(by, &events, 1.0, Point::default())?;
            let after = follow(by, &moved, unit_km, Point::new(east_km, north_km))?;
            assert_relative_eq!(after.p_value.unwrap(), before.p_value.unwrap(), max_relative = 1e-6);
            let [before, after] = [(before, 0.0), (after, shift)].map(|(found, shift)| {
                let numbers = |local: LocalB| Some([local.mc? - shift, local.b_value?]);
                Vec::from_iter(found.windows.estimates().into_iter().filter_map(numbers).flatten())
            });
            prop_assert!(!before.is_empty());
            assert_abs_diff_eq!(after[..], before[..], epsilon = 1e-9);
        }
    }

    #[test]
    fn a_step_in_b_is_found_and_each_side_recovered_within_its_error(
        seed: u64, b in 0.7..1.0, ratio in 1.6..2.0,
    ) {
        let events = along_a_step(&mut stream(seed), [b, ratio * b]);
        for by in [By::Depth, By::Time, By::Map, By::Section] {
            let found = follow(by, &events, 1.0, Point::default())?;
            prop_assert!(found.p_value.unwrap() < 0.001, "by {by}");
            for (extreme, truth) in found.extremes.unwrap().iter().zip([b, ratio * b]) {
                assert_within_four_errors(extreme.b.value, extreme.b.error, truth);
            }
        }
    }
}
