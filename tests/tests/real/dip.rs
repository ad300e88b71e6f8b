use approx::assert_relative_eq;
use seismetry::catalogue::{Catalogue, Region, Selection};
use seismetry::second_order::EdgeCorrection;
use seismetry::{Analysis, DipAnalysis, DipFindings, RipleyAnalysis, Sample};
use seismetry_tests::{catalogue, data, json, region};

/// At r = 1 km and from 0 to 22 km deep, as in the paper.
fn estimate(events: &Catalogue, region: &Region, depth_cuts_km: Option<Vec<f64>>) -> DipFindings {
    let mut selection = Selection::default();
    (selection.min_depth_km, selection.max_depth_km) = (Some(0.0), Some(22.0));
    let mut analysis = DipAnalysis::default();
    (analysis.radius_km, analysis.bootstrap, analysis.depth_slices_km) = (vec![1.0], 0, depth_cuts_km);
    analysis.estimate(&Sample::new(events, &selection, Some(region)).unwrap()).unwrap()
}

#[test]
#[ignore = "needs real catalogues"]
fn calaveras_matches_spatstat() {
    let (events, window) = (catalogue("reference/calaveras.csv"), Region::from_box(-15.0, 15.0, -20.0, 20.0));
    let sample = Sample::new(&events, &Selection::default(), Some(&window)).unwrap();
    let mut reader = csv::Reader::from_path(data("reference/calaveras.ripley.csv")).unwrap();
    let rows: Vec<[f64; 3]> = reader.deserialize().map(Result::unwrap).collect();
    let column = |index: usize| rows.iter().map(|row| row[index]).collect::<Vec<_>>();
    for (index, correction) in [(1, EdgeCorrection::Translation), (2, EdgeCorrection::Isotropic)] {
        let mut analysis = RipleyAnalysis::default();
        (analysis.ripley.radii_km, analysis.ripley.correction) = (column(0), correction);
        assert_relative_eq!(
            analysis.estimate(&sample).unwrap().ripley.k[..],
            column(index)[..],
            max_relative = 1e-10
        );
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn hot_springs_matches_the_direct_sum() {
    let found =
        estimate(&catalogue("reference/hot-springs.csv"), &Region::from_box(-12.0, 12.0, -10.0, 10.0), None);
    let (dip, reference) = (&found.scales[0], json("reference/hot-springs.kcyl.json"));
    let number = |key: &str| reference[key].as_f64().unwrap();
    assert_eq!((dip.points as f64, dip.pairs as f64), (number("events"), number("pairs")));
    let top = dip.grid_maximum;
    assert_eq!((top.dip_deg, top.dip_direction_deg), (number("dip_deg"), number("dip_direction_deg")));
    assert_relative_eq!(dip.k_max, number("k_max"), max_relative = 1e-9);
    for sample in reference["samples"].as_array().unwrap() {
        let cell = ["dip_deg", "dip_direction_deg"].map(|key| sample[key].as_u64().unwrap() as usize);
        assert_relative_eq!(dip.k[cell], sample["k"].as_f64().unwrap(), max_relative = 1e-9);
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn the_published_dips_are_found() {
    let events = catalogue("south-hypocentres.csv.gz");
    for (name, low_deg, high_deg, side) in [
        ("San Jacinto (Hot Springs)", 68.0, 72.0, Some("NE")),
        ("San Jacinto (Borrego Mountain)", 75.0, 79.0, Some("NE")),
        ("San Jacinto (Claremont)", 78.0, 88.0, None),
        ("Elsinore (Whittier)", 51.0, 64.0, Some("NW")),
        ("Elsinore (Julian)", 82.0, 86.0, None),
    ] {
        let top = estimate(&events, &region("dip-11.geojson", name), None).scales[0].grid_maximum;
        assert!((low_deg - 5.0..=high_deg + 5.0).contains(&top.dip_deg), "{name}: {top:?}");
        assert!(side.is_none_or(|side| side == top.side()), "{name}: {top:?}");
    }
    let trifurcation = region("dip-11.geojson", "San Jacinto (Trifurcation)");
    let slices = estimate(&events, &trifurcation, Some(vec![8.0, 13.0])).depth_slices;
    let dips_deg: Vec<f64> = slices.iter().map(|slice| slice.scales[0].grid_maximum.dip_deg).collect();
    assert!(dips_deg[0] > dips_deg[1] && dips_deg[1] > dips_deg[2], "{dips_deg:?}");
}
