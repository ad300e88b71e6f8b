use seismetry::catalogue::{Catalogue, Region, Selection, Time};
use seismetry::numeric::{Interval, rank_correlation};
use seismetry::second_order::CorrelationDimension;
use seismetry::{Analysis, DimensionAnalysis, Sample};
use seismetry_tests::{catalogue, json};

fn analysis(fit_range_km: Interval) -> DimensionAnalysis {
    let mut analysis = DimensionAnalysis::default();
    (analysis.dimension.fit_range_km, analysis.dimension.r_max_km) =
        (Some(fit_range_km), Some(fit_range_km.high));
    analysis.dimension.bootstrap = 0;
    analysis
}

fn run(
    analysis: &DimensionAnalysis,
    events: &Catalogue,
    selection: &Selection,
    region: Option<&Region>,
) -> CorrelationDimension {
    analysis.estimate(&Sample::new(events, selection, region).unwrap()).unwrap().correlation
}

#[test]
#[ignore = "needs real catalogues"]
fn calaveras_matches_the_reference() {
    let (events, window) = (catalogue("reference/calaveras.csv"), Region::from_box(-15.0, 15.0, -20.0, 20.0));
    let found = run(&analysis(Interval::new(0.1, 20.48)), &events, &Selection::default(), Some(&window));
    let reference = json("reference/calaveras.pairs.json");
    assert_eq!(serde_json::json!(found.r_km), reference["r_km"]);
    for (kind, estimate) in found.estimates() {
        let differences = estimate
            .pairs
            .iter()
            .enumerate()
            .map(|(index, pairs)| pairs.abs_diff(reference[kind.to_string()][index].as_u64().unwrap()));
        let differing: u64 = differences.sum();
        println!("{kind}: {differing} pairs differ");
        // A pair exactly on a radius may fall either side by rounding.
        assert!(differing <= 2);
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn the_world_has_the_published_dimensions() {
    let events = catalogue("global-m5.5.csv.gz");
    for (top_km, bottom_km, least, most) in
        [(None, 70.0, 2.2, 2.2), (Some(70.0), 280.0, 1.8, 1.9), (Some(280.0), 700.0, 1.5, 1.6)]
    {
        let mut selection = Selection::default();
        (selection.min_depth_km, selection.max_depth_km) = (top_km.map(f64::next_up), Some(bottom_km));
        let found =
            run(&analysis(Interval::new(20.0, 2000.0)), &events, &selection, None).hypocentral.unwrap();
        println!("to {bottom_km} km: raw {:.3}, corrected {:.3}", found.dimension, found.corrected_dimension);
        assert!(Interval::new(least - 0.15, most + 0.15).contains(found.corrected_dimension));
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn southern_california_spreads_out_with_time() {
    let mut selection = Selection::default();
    (selection.min_mag, selection.start, selection.end) =
        (Some(2.0), Time::from_date(1984, 1, 1), Time::from_date(2003, 1, 1));
    let mut analysis = analysis(Interval::new(0.1, 5.0));
    analysis.dimension.by_time = true;
    let found = run(&analysis, &catalogue("south-hypocentres.csv.gz"), &selection, None);
    let trend: Vec<_> = found.by_time.iter().filter_map(|lag| Some((lag.lag_days, lag.dimension?))).collect();
    assert!(trend.len() > 50 && rank_correlation(&trend).unwrap() > 0.95);
    assert!(trend[0].1 < 1.0 && trend[trend.len() - 1].1 > 2.0);
}
