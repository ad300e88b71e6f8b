use std::sync::LazyLock;

use seismetry::catalogue::{Catalogue, Epicentres, Selection, Time};
use seismetry::clusters::{GardnerKnopoff, Proximity, Statistic};
use seismetry::{Analysis, ClusterAnalysis, Sample, cluster_events};
use seismetry_tests::catalogue;

static SCSN: LazyLock<Catalogue> = LazyLock::new(|| catalogue("scsn"));

/// The earthquakes of the period of Zaliapin & Ben-Zion (2013).
fn sample(min_mag: f64) -> Sample<'static> {
    let mut selection = Selection::default();
    (selection.start, selection.end) = (Time::from_date(1981, 1, 1), Time::from_date(2011, 7, 1));
    selection.min_mag = Some(min_mag);
    Sample::new(&SCSN, &selection, None).unwrap()
}

/// Checks every `step`th event against all others.
fn assert_parents_equal_brute_force(catalogue: &Catalogue, step: usize) {
    let links = Proximity::default().links(&cluster_events(catalogue).unwrap()).unwrap();
    let Epicentres::Geographic(places) = catalogue.epicentres() else {
        panic!("the catalogue is geographic")
    };
    let (times, mags) = (catalogue.times().unwrap(), catalogue.magnitudes().unwrap());
    let vectors: Vec<[f64; 3]> = places.iter().map(|place| place.unit_vector().0).collect();
    let weights: Vec<f64> = mags.iter().map(|mag| 10_f64.powf(-mag)).collect();
    for (j, link) in links.iter().enumerate().step_by(step) {
        let eta = |i: usize| {
            let chord = (0..3).map(|axis| (vectors[i][axis] - vectors[j][axis]).powi(2)).sum::<f64>().sqrt();
            let r_km = (2.0 * 6371.0 * (chord / 2.0).min(1.0).asin()).max(0.001);
            times[j].days_since(times[i]) / 365.25 * r_km.powf(1.6) * weights[i]
        };
        let earlier = (0..links.len()).filter(|&i| times[i] < times[j]).map(|i| (eta(i), i));
        let nearest =
            earlier.min_by(|a, b| a.0.total_cmp(&b.0).then((times[b.1], b.1).cmp(&(times[a.1], a.1))));
        assert_eq!(link.map(|link| link.parent), nearest.map(|nearest| nearest.1), "event {j}");
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn parents_equal_brute_force_in_southern_california() {
    assert_parents_equal_brute_force(sample(3.0).catalogue(), 1);
}

#[test]
#[ignore = "needs real catalogues"]
fn parents_equal_brute_force_on_the_globe() {
    assert_parents_equal_brute_force(&catalogue("global-m5.5.csv.gz"), 10);
}

#[test]
#[ignore = "needs real catalogues"]
fn the_papers_findings_hold() {
    let mut analysis = ClusterAnalysis::default();
    analysis.clusters.eta0 = seismetry::clusters::Threshold::Fixed(1e-5);
    analysis.groups =
        Some(concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/regions/hot-cold-5.geojson").into());
    let found = analysis.estimate(&sample(2.0)).unwrap();

    let counts = found.forest.counts;
    for (count, published) in [
        (counts.singles, 31.0),
        (counts.mainshocks, 6.0),
        (counts.aftershocks, 56.0),
        (counts.foreshocks, 7.0),
    ] {
        let share = 100.0 * count as f64 / found.catalogue().len() as f64;
        assert!((share - published).abs() < 3.0, "{share}% against {published}%");
    }
    // Landers, El Mayor-Cucapah and Hector Mine.
    for (family, date) in found.largest_families.iter().zip(["1992-06-28", "2010-04-04", "1999-10-16"]) {
        assert!(family.mag > 7.0 && family.time.to_string().starts_with(date), "{family:?}");
    }
    let depth = found.comparisons.iter().find(|row| row.statistic == Statistic::MeanLeafDepth).unwrap();
    assert_eq!(found.groups, ["hot", "cold"]);
    assert!(depth.groups[0].unwrap().mean > depth.groups[1].unwrap().mean && depth.anova.unwrap().p < 0.001);
}

#[test]
#[ignore = "needs real catalogues"]
fn gardner_knopoff_agrees_with_seismostats() {
    let events = cluster_events(sample(3.0).catalogue()).unwrap();
    let is_kept = GardnerKnopoff::default().decluster(&events).unwrap().is_background();
    let kept: Vec<usize> = (0..events.len()).filter(|&index| is_kept[index]).collect();
    // The count and the sum of the rows that `xtask/peers/gardner_knopoff.py` keeps.
    assert_eq!((kept.len(), kept.iter().sum::<usize>()), (2404, 11_926_864));
}
