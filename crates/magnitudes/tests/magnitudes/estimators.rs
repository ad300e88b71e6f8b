use std::f64::consts::LN_10;

use approx::assert_relative_eq;
use proptest::prelude::*;
use rand::RngExt;
use seismetry_magnitudes::{
    Bins, CompletenessTable, Error, GutenbergRichter, McMethod, Warning, b_more_positive, b_positive,
    b_value, detect_bin_width,
};
use seismetry_numeric::{Interval, Seed, mean};
use seismetry_quality::unknown_zeros;

use crate::{incomplete, simulate};

#[test]
fn b_values_match_their_closed_forms() {
    let magnitudes = [2.0, 2.0, 2.1, 2.3, 1.9];
    let binned = b_value(&magnitudes, 2.0, 0.1).unwrap();
    assert_relative_eq!(binned.value, 2_f64.log10() / 0.1, epsilon = 1e-12);
    assert_relative_eq!(
        binned.error,
        LN_10 * binned.value.powi(2) * (0.06_f64 / 12.0).sqrt(),
        epsilon = 1e-12
    );
    assert_relative_eq!(b_value(&magnitudes, 2.0, 0.0).unwrap().value, 1.0 / (0.1 * LN_10), epsilon = 1e-12);
    assert_eq!(b_value(&magnitudes, 1.95, 0.1), Ok(binned));

    // The rises of at least 0.2 are 0.2 and 0.4.
    let rises = b_positive(&[2.0, 2.2, 1.0, 2.1, 2.2, 2.6], 2.0, 0.1, 0.2).unwrap();
    assert_eq!(rises.events, 2);
    assert_relative_eq!(rises.value, binned.value, epsilon = 1e-12);
}

#[test]
fn simulated_b_values_are_recovered_with_honest_errors() {
    for (b, width) in [(0.7, 0.1), (1.0, 0.0), (1.0, 0.01), (1.5, 0.1), (1.0, 0.2)] {
        let estimates = |estimate: &dyn Fn(&[f64]) -> seismetry_magnitudes::BValue| {
            let samples =
                (0..400).map(|replicate| simulate(&mut Seed::new(1).stream(replicate), 1000, b, 2.0, width));
            let all: Vec<_> = samples.map(|magnitudes| estimate(&magnitudes)).collect();
            let covered = mean(all.iter().map(|e| f64::from((e.value - b).abs() < 1.96 * e.error)));
            (mean(all.iter().map(|e| e.value)).unwrap(), covered.unwrap())
        };
        let classic =
            estimates(&|magnitudes| b_value(magnitudes, 2.0, detect_bin_width(magnitudes)).unwrap());
        let positive = estimates(&|magnitudes| b_positive(magnitudes, 2.0, width, 0.2).unwrap());
        let more_positive = estimates(&|magnitudes| b_more_positive(magnitudes, 2.0, width, 0.2).unwrap());
        for (average, coverage) in [classic, positive, more_positive] {
            assert_relative_eq!(average, b, max_relative = 0.01);
            assert!((0.91..0.99).contains(&coverage), "b {b}, width {width}: coverage {coverage}");
        }
    }
}

#[test]
fn b_positive_survives_events_hidden_by_the_one_before() {
    let mut threshold = 0.0;
    let mut magnitudes = simulate(&mut Seed::new(2).stream(0), 200_000, 1.0, 1.0, 0.1);
    magnitudes.retain(|&magnitude| {
        let is_seen = magnitude >= threshold;
        threshold = f64::max(threshold - 0.05, magnitude - 0.55);
        is_seen
    });
    assert!(b_value(&magnitudes, 1.0, 0.1).unwrap().value < 0.8);
    assert_relative_eq!(b_positive(&magnitudes, 1.0, 0.1, 0.1).unwrap().value, 1.0, epsilon = 0.03);
}

#[test]
fn every_method_recovers_a_simulated_mc() {
    let mut hits = [0; 4];
    for replicate in 0..50 {
        let fit = GutenbergRichter::default().estimate(&incomplete(
            &mut Seed::new(3).stream(replicate),
            30_000,
            2.0,
        ));
        let found = fit.unwrap().completeness;
        let estimates = [
            Some(found.maximum_curvature - 0.2),
            found.b_stability,
            found.goodness_of_fit,
            found.kolmogorov_smirnov,
        ];
        for (hits, mc) in hits.iter_mut().zip(estimates) {
            *hits += usize::from(mc.is_some_and(|mc| (mc - 2.0).abs() < 0.11));
        }
    }
    assert!(hits.iter().all(|&hits| hits >= 40), "{hits:?}");
}

#[test]
fn history_shows_a_network_that_improves() {
    let stream = &mut Seed::new(4).stream(0);
    let magnitudes =
        [&incomplete(stream, 60_000, 3.0)[..6000], &incomplete(stream, 60_000, 1.5)[..6001]].concat();
    let history = GutenbergRichter::default().history(&magnitudes, &Vec::from_iter(0..12_001), 3000).unwrap();
    assert_eq!(history.iter().map(|period| period.mc.unwrap()).collect::<Vec<_>>(), [3.2, 3.2, 1.7, 1.7]);
    assert_eq!((history[3].start, history[3].end, history[3].events), (9000, 12_000, 3001));
}

#[test]
fn bin_widths_are_detected() {
    let stream = &mut Seed::new(5).stream(0);
    for width in [0.0, 0.001, 0.01, 0.05, 0.1, 0.2, 0.25, 0.5] {
        let magnitudes = simulate(stream, 500, 1.0, -1.0, width);
        let single: Vec<f64> = magnitudes.iter().map(|&m| f64::from(m as f32)).collect();
        assert_eq!((detect_bin_width(&magnitudes), detect_bin_width(&single)), (width, width));
    }
    let (coarse, fine) = (simulate(stream, 700, 1.0, 1.0, 0.1), simulate(stream, 2000, 1.0, 1.0, 0.01));
    assert_eq!(detect_bin_width(&[&coarse, &fine[..300]].concat()), 0.1);
    let mostly_fine = GutenbergRichter::default().estimate(&[coarse, fine].concat()).unwrap();
    assert_eq!((mostly_fine.bin_width, &mostly_fine.warnings[..]), (0.1, &[][..]));
}

#[test]
fn no_hundredth_falls_in_the_wrong_bin() {
    for step in [1, 2, 5, 10, 20, 25, 50] {
        let bins = Bins::new(step as f64 / 100.0).unwrap();
        for hundredths in -400_i64..=1000 {
            let (magnitude, index) =
                (hundredths as f64 / 100.0, (2 * hundredths + step).div_euclid(2 * step));
            assert_eq!((bins.index(magnitude), bins.index(f64::from(magnitude as f32))), (index, index));
            assert_eq!(bins.centre(index), (index * step) as f64 / 100.0);
        }
    }
}

#[test]
fn unusable_samples_are_errors_or_warnings() {
    let mut settings = GutenbergRichter::default();
    assert_eq!(settings.estimate(&[]), Err(Error::NoMagnitudes));
    assert_eq!(settings.estimate(&[1.0, 1e300]), Err(Error::Magnitude(1e300)));
    assert_eq!(b_value(&[1.0, 3.0], 2.0, 0.1), Err(Error::TooFewEvents { threshold: 2.0, events: 1 }));
    assert_eq!(b_value(&[2.0, 2.0], 2.0, 0.1), Err(Error::NoSpread { threshold: 2.0 }));
    assert_eq!(b_value(&[2.0, 3.0], 2.0, -0.1), Err(Error::BinWidth(-0.1)));

    settings.mc_method = McMethod::BStability;
    assert_eq!(settings.estimate(&[1.0, 2.0]), Err(Error::NoCompleteness(McMethod::BStability)));
    settings.mc = Some(1.0);
    let expected = [
        Warning::FewEvents { events: 4 },
        Warning::NarrowRange { range: 0.6 },
        Warning::BelowCompleteness { mc: 1.0, mode: 1.5 },
    ];
    assert_eq!(settings.estimate(&[1.1, 1.5, 1.5, 1.6]).unwrap().warnings, expected);
}

#[test]
fn converted_magnitudes_give_the_b_of_their_own_scale() {
    let tenths = simulate(&mut Seed::new(6).stream(0), 3000, 1.0, 2.0, 0.1);
    let plain = GutenbergRichter::default().estimate(&tenths).unwrap();
    assert_eq!(plain.warnings, []);
    for (slope, offset, rounding) in [
        (0.85, 0.15, 1e3),
        (0.85, 0.15, 1e2),
        (1.0, 0.23, 1e2),
        (1.0, 0.05, 1e2),
        (2.0 / 3.0, 0.56, 1e9),
        (1.27, -0.3, 1e2),
    ] {
        let converted = |magnitude: f64| ((slope * magnitude + offset) * rounding).round() / rounding;
        let mut settings = GutenbergRichter::default();
        settings.mc = Some(converted(plain.mc) - 0.02);
        let fit = settings.estimate(&tenths.iter().map(|&m| converted(m)).collect::<Vec<_>>()).unwrap();
        assert!(matches!(fit.warnings[..], [.., Warning::OddSpacing { .. }]), "{slope}: {:?}", fit.warnings);
        assert_eq!(fit.b.events, plain.b.events);
        assert_relative_eq!(fit.b.value, plain.b.value / slope, max_relative = 0.004);
    }
}

#[test]
fn no_usual_rounding_passes_for_an_odd_spacing_or_for_unknown_zeros() {
    for (replicate, width) in (0..240).zip([0.0, 0.01, 0.05, 0.1, 0.2, 0.5].into_iter().cycle()) {
        let events = [30, 100, 300, 1000, 5000][replicate as usize % 5];
        let least = if replicate < 120 { 0.0 } else { -1.0 };
        let magnitudes = simulate(&mut Seed::new(7).stream(replicate), events, 1.3, least, width);
        let Ok(fit) = GutenbergRichter::default().estimate(&magnitudes) else { continue };
        let is_false =
            |warning| matches!(warning, &Warning::OddSpacing { .. } | &Warning::UnknownAsZero { .. });
        assert!(!fit.warnings.iter().any(is_false), "{events} at {width}: {:?}", fit.warnings);
    }
}

#[test]
fn zeros_for_unknown_leave_b_as_it_was() {
    for least in [2.0, -0.6] {
        let known = simulate(&mut Seed::new(8).stream(0), 3000, 1.0, least, 0.1);
        let all = [&known[..], &[0.0; 1500]].concat();
        assert!(unknown_zeros(&all).len().abs_diff(1500) < 30);
        let [clean, spoiled] = [&known, &all].map(|m| GutenbergRichter::default().estimate(m).unwrap());
        assert_eq!(spoiled.mc, clean.mc);
        assert_relative_eq!(spoiled.b.value, clean.b.value, epsilon = 0.003);
    }
}

#[test]
fn a_values_from_waits_recover_the_rate_when_events_are_missed() {
    let (times, magnitudes, true_events) = crate::with_blind_times(&mut Seed::new(9).stream(0), 60_000);
    let mut settings = GutenbergRichter::default();
    settings.mc = Some(1.0);
    let fit = settings.estimate(&magnitudes).unwrap();
    let found = fit.a_values(&magnitudes, &times, None).unwrap();
    let truth = (true_events as f64).log10() + 1.0;
    assert!(fit.a_value < truth - 0.3, "{}", fit.a_value);
    assert_relative_eq!(found.a_more_positive.unwrap(), truth, epsilon = 0.05);
}

#[test]
fn weichert_recovers_b_and_the_rate_with_honest_errors() {
    let table = CompletenessTable::new([(1990.0, 3.0), (1900.0, 5.0), (1960.0, 4.0)]).unwrap();
    let fit = GutenbergRichter::default()
        .estimate(&simulate(&mut Seed::new(1).stream(0), 100, 1.0, 3.0, 0.1))
        .unwrap();
    let estimate = |replicate| {
        let stream = &mut Seed::new(10).stream(replicate);
        let all = simulate(stream, 3000, 1.0, 3.0, 0.1);
        let mut events: Vec<(f64, f64)> =
            all.into_iter().map(|m| (stream.random_range(1870.0..2020.0), m)).collect();
        // Half of what the table calls incomplete is there, and must not count.
        events.retain(|&(year, m)| {
            stream.random() || table.rows().iter().any(|row| year >= row.0 && m > row.1 - 0.05)
        });
        fit.weichert(&events, &table, Interval::new(0.0, 2020.0), None).unwrap()
    };
    let all: Vec<_> = (0..300).map(estimate).collect();
    let coverage =
        mean(all.iter().map(|w| f64::from((w.b_value - 1.0).abs() < 1.96 * w.b_value_error))).unwrap();
    assert!((0.9..0.98).contains(&coverage), "{coverage}");
    assert_relative_eq!(mean(all.iter().map(|w| w.rate_per_year)).unwrap(), 20.0, max_relative = 0.01);
    assert_relative_eq!(mean(all.iter().map(|w| w.a_value)).unwrap(), 20_f64.log10() + 2.95, epsilon = 0.04);

    // Two bins, complete for 10 and 40 years, have rates of 3 and 0.5 a year.
    let events = [[(2015.0, 3.0); 30].as_slice(), &[(1990.0, 3.1); 20]].concat();
    let table = CompletenessTable::new([(1980.0, 3.1), (2010.0, 3.0)]).unwrap();
    let two = fit.weichert(&events, &table, Interval::new(0.0, 2020.0), Some(3.1)).unwrap();
    assert_relative_eq!(two.b_value, 6_f64.log10() / 0.1, epsilon = 1e-9);
    assert_relative_eq!(two.rate_per_year, 3.5, epsilon = 1e-9);
    // With no upper end and one period, the law is geometric, and the estimate the classic one.
    let one_period = CompletenessTable::new([(1980.0, 3.0)]).unwrap();
    let open = fit.weichert(&events, &one_period, Interval::new(0.0, 2020.0), None).unwrap();
    assert_relative_eq!(open.b_value, (1.0_f64 + 0.1 / 0.04).log10() / 0.1, epsilon = 1e-9);
    assert!(matches!(
        fit.weichert(&events, &table, Interval::new(0.0, 1970.0), None),
        Err(Error::TooFewComplete { .. })
    ));
    assert_eq!(CompletenessTable::new([(1980.0, 3.0), (1980.0, 4.0)]), Err(Error::TableYear(1980.0)));
}

proptest! {
    #![proptest_config(crate::properties::cases(64))]

    #[test]
    fn b_more_positive_equals_its_plain_twin(seed: u64, least_rise in 0..4) {
        let magnitudes = simulate(&mut Seed::new(seed).stream(0), 300, 1.0, 2.0, 0.1);
        let least_rise = f64::from(least_rise) / 10.0;
        let rise = |start: usize| magnitudes[start + 1..].iter().map(|later| later - magnitudes[start]).find(|&rise| rise > least_rise - 0.05);
        let plain = b_value(&(0..300).filter_map(rise).collect::<Vec<_>>(), least_rise, 0.1).unwrap();
        let fast = b_more_positive(&magnitudes, 2.0, 0.1, least_rise).unwrap();
        prop_assert_eq!(fast.events, plain.events);
        prop_assert!((fast.value - plain.value).abs() < 1e-9);
    }
}
