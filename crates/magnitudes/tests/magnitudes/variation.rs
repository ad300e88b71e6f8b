use rand::RngExt;
use rand::seq::SliceRandom;
use seismetry_magnitudes::{
    BVariation, By, Error, Estimator, GutenbergRichter, Timeline, Variation, VariationSettings, Windows,
    b_positive,
};
use seismetry_numeric::{Confidence, Diagnostic, Seed, mean};
use seismetry_spatial::{Epicentres, Point};

use crate::{after_a_mainshock, incomplete, simulate};

/// Between equal runs of the magnitudes.
fn variation(settings: &GutenbergRichter, magnitudes: &[f64], groups: usize) -> Option<Variation> {
    let mut positions = Vec::from_iter(0..magnitudes.len());
    let mut groups = Vec::from_iter(positions.chunks_mut(magnitudes.len().div_ceil(groups)));
    let fit = settings.estimate(magnitudes).expect("the magnitudes have a b");
    fit.local(magnitudes, true, None).expect("they are usable").variation(&mut groups, None)
}

#[test]
fn a_part_has_the_mc_and_b_that_it_would_have_alone() {
    let stream = &mut Seed::new(1).stream(0);
    let magnitudes = [incomplete(stream, 20_000, 3.0), incomplete(stream, 20_000, 1.5)].concat();
    let fit = GutenbergRichter::default().estimate(&magnitudes).unwrap();
    let local = fit.local(&magnitudes, true, None).unwrap();
    let alone = GutenbergRichter::default().estimate(&magnitudes[..900]).unwrap();
    let mut part = Vec::from_iter((0..900).rev());
    let classic = local.estimate(&mut part, Estimator::Classic);
    assert_eq!(classic.mc, Some(alone.mc));
    assert!((classic.b_value.unwrap() - alone.b.value).abs() < 1e-9);
    let positive = b_positive(&magnitudes[..900], alone.mc, 0.1, 0.1).unwrap();
    assert!((local.estimate(&mut part, Estimator::Positive).b_value.unwrap() - positive.value).abs() < 1e-9);
    assert_eq!(local.estimate(&mut part[..60], Estimator::Classic).b_value, None);
}

#[test]
fn the_p_value_is_that_of_shuffled_magnitudes() {
    let stream = &mut Seed::new(2).stream(0);
    let mut magnitudes =
        [simulate(stream, 300, 1.0, 2.0, 0.1), simulate(stream, 300, 1.0, 2.0, 0.1)].concat();
    let mut settings = GutenbergRichter::default();
    settings.mc = Some(2.0);
    let found = variation(&settings, &magnitudes, 2).unwrap();
    let contrast = |all: &[f64]| (all[..300].iter().sum::<f64>() - all[300..].iter().sum::<f64>()).abs();
    let observed = contrast(&magnitudes);
    let shuffled = (0..5000).map(|_| {
        magnitudes.shuffle(stream);
        f64::from(contrast(&magnitudes) >= observed)
    });
    let plain = mean(shuffled).unwrap();
    assert!(plain > 0.02 && (found.p_value / plain - 1.0).abs() < 0.15, "{} and {plain}", found.p_value);
}

#[test]
fn one_b_seldom_seems_to_vary_even_if_completeness_does() {
    let mut alarms = [0; 3];
    for replicate in 0..60 {
        let stream = &mut Seed::new(3).stream(replicate);
        let catalogues = [
            simulate(stream, 6000, 1.0, 2.0, 0.1),
            [2.0, 2.5, 3.0, 1.5].map(|mc| incomplete(stream, 8000, mc)).concat(),
            after_a_mainshock(stream, 6000, 1.0),
        ];
        for (alarms, magnitudes) in alarms.iter_mut().zip(catalogues) {
            *alarms +=
                usize::from(variation(&GutenbergRichter::default(), &magnitudes, 16).unwrap().p_value < 0.05);
        }
    }
    assert!(alarms.iter().all(|&alarms| alarms <= 6), "{alarms:?}");
}

#[test]
fn a_step_in_b_is_found_and_placed() {
    let stream = &mut Seed::new(4).stream(0);
    let magnitudes = [simulate(stream, 6000, 0.9, 2.0, 0.1), simulate(stream, 2000, 1.4, 1.0, 0.1)].concat();
    let found = variation(&GutenbergRichter::default(), &magnitudes, 16).unwrap();
    assert_eq!(found.confidence, Confidence::Firm);
    assert!(found.lowest.0.end <= 12 && found.highest.0.start >= 12, "{found:?}");
    assert_eq!(variation(&GutenbergRichter::default(), &magnitudes[..100], 2), None);
}

/// Events along 40 km, ever later and deeper from west to east, with b = 0.8 in the first half and 1.4 in the second.
fn along_a_step(
    by: By,
    settings: &VariationSettings,
    depth_km: impl Fn(usize) -> Option<f64>,
) -> Result<BVariation<usize>, Error> {
    let stream = &mut Seed::new(5).stream(0);
    let magnitudes = [0.8, 1.4].map(|b| simulate(stream, 8000, b, 1.0, 0.1)).concat();
    let place = |event: u32| Point::new(f64::from(event) / 400.0, stream.random_range(0.0..10.0));
    let points: Vec<Point> = (0..16_000).map(place).collect();
    let fit = GutenbergRichter::default().estimate(&magnitudes)?;
    settings.estimate(
        by,
        &fit,
        &Timeline::new(&magnitudes, Some),
        Epicentres::Planar(&points),
        depth_km,
        None,
    )
}

#[test]
fn a_step_in_b_shows_by_depth_in_time_on_a_map_and_on_a_section() {
    for by in [By::Depth, By::Time, By::Map, By::Section] {
        let found =
            along_a_step(by, &VariationSettings::default(), |event| Some(event as f64 / 800.0)).unwrap();
        let shares_of_the_way: Vec<f64> = match &found.windows {
            Windows::Depth(rows) => rows.iter().map(|row| row.depth_km / 20.0).collect(),
            Windows::Time(rows) => rows.iter().map(|row| row.time as f64 / 16_000.0).collect(),
            Windows::Map(nodes) => nodes.iter().map(|node| node.place.east_north()[0] / 40.0).collect(),
            Windows::Section(nodes) => nodes.iter().map(|node| node.along_km / 40.0).collect(),
        };
        for (part, b) in [(0.0..0.4, 0.8), (0.6..1.0, 1.4)] {
            let windows = shares_of_the_way.iter().zip(found.windows.estimates());
            let values =
                windows.filter(|window| part.contains(window.0)).filter_map(|window| window.1.b_value);
            let average = mean(values).unwrap();
            assert!((average / b - 1.0).abs() < 0.07, "by {by}: {average} for {b}");
        }
        assert_eq!((found.confidence, found.warnings), (Confidence::Firm, vec![]), "by {by}");
    }
}

#[test]
fn what_is_lacking_is_named() {
    let mut settings = VariationSettings::default();
    let refusal = along_a_step(By::Depth, &settings, |_| None).unwrap_err().message();
    assert_eq!(refusal.spelled(|setting| setting.name.clone()), "by needs depths, and no event has a depth");
    assert!(
        along_a_step(By::Depth, &settings, |_| Some(5.0)).unwrap_err().to_string().contains("the depth 5 km")
    );

    settings.window_events = Some(50);
    let found = along_a_step(By::Depth, &settings, |event| (event > 0).then_some(event as f64)).unwrap();
    let [blank, left_out] = &found.warnings[..] else { panic!("{:?}", found.warnings) };
    assert_eq!([blank.code(), left_out.code()], ["blank_windows", "missing_values"]);
    assert!(blank.to_string().ends_with("events enough, raise `window_events`"));
    assert_eq!(left_out.to_string(), "the windows leave out 1 event with no depth");
}
