use seismetry::catalogue::{Region, Selection};
use seismetry::second_order::PairCorrelation;
use seismetry::{Analysis, FaultAnalysis, GeometryAnalysis, Sample};
use seismetry_tests::{catalogue, json, region};

/// The exact estimate, once the default one has been found within 0.5% of its largest value at each distance.
fn exact_and_checked(sample: &Sample<'_>) -> PairCorrelation {
    let mut analysis = GeometryAnalysis::default();
    let fast = analysis.estimate(sample).unwrap().apcf;
    analysis.exact = true;
    let exact = analysis.estimate(sample).unwrap().apcf;
    let largest = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, f64::max);
    let worst = largest(&mut fast.g.rows().into_iter().zip(exact.g.rows()).map(|(fast, exact)| {
        largest(&mut fast.iter().zip(exact).map(|(a, b)| (a - b).abs())) / largest(&mut exact.iter().copied())
    }));
    println!(
        "{:?}: {} events, within {:.3}%",
        sample.region().map(Region::name),
        exact.points,
        100.0 * worst
    );
    assert!(0.0 < worst && worst < 0.005);
    exact
}

#[test]
#[ignore = "needs real catalogues"]
fn calaveras_matches_the_reference() {
    let (events, window) = (catalogue("reference/calaveras.csv"), Region::from_box(-15.0, 15.0, -20.0, 20.0));
    let found = exact_and_checked(&Sample::new(&events, &Selection::default(), Some(&window)).unwrap());
    let reference = json("reference/calaveras.apcf.json");
    assert_eq!((found.points, found.g.dim()), (1766, (50, 36)));
    for ((row, column), &g) in found.g.indexed_iter() {
        approx::assert_relative_eq!(
            g,
            reference["g"][row][column].as_f64().unwrap(),
            epsilon = 1e-12,
            max_relative = 1e-8
        );
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn the_fast_path_holds_in_crowded_regions() {
    let events = catalogue("epicentres-south");
    for name in ["San Jacinto (Hot Springs)", "Hector Mine", "San Jacinto (Borrego)"] {
        let sample =
            Sample::new(&events, &Selection::default(), Some(&region("geometry-32.geojson", name))).unwrap();
        assert!(exact_and_checked(&sample).points > 20_000);
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn ridgecrest_is_orthogonal_as_its_faults_are() {
    let events = catalogue("sequences/ridgecrest.csv.gz");
    let sample = Sample::new(&events, &Selection::default(), None).unwrap();
    let found = GeometryAnalysis::default().run(&sample).unwrap();
    assert_eq!(found.orthogonal, Some(true));
    assert_eq!(found.orthogonal_sets, FaultAnalysis::default().run(&sample).unwrap().orthogonal_sets());
}
