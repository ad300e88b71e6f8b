//! What the report says of sequences that are well known.

use seismetry::catalogue::{Region, Selection};
use seismetry::numeric::{Confidence, Seed};
use seismetry::report::{Report, ReportAnalysis, Section};
use seismetry::{Analysis, Sample};
use seismetry_tests::catalogue;

fn report(sequence: &str) -> Report {
    let catalogue = catalogue(&format!("sequences/{sequence}.csv.gz"));
    ReportAnalysis::new(Seed::new(1))
        .run(&Sample::new(&catalogue, &Default::default(), None).unwrap())
        .unwrap()
        .findings
}

fn section<'a>(report: &'a Report, heading: &str) -> &'a Section {
    report.sections.iter().find(|section| section.heading == heading).unwrap()
}

#[test]
#[ignore = "needs real catalogues"]
fn ridgecrest_has_firm_faults_outlying_depths_and_a_b_of_one() {
    let report = report("ridgecrest");
    assert_eq!(section(&report, "Faults").confidence, Confidence::Firm);
    assert!(section(&report, "Data quality").warnings.iter().any(|warning| warning.code == "depth_outliers"));
    let b = section(&report, "Magnitudes").result["b_value"].as_f64().unwrap();
    assert!((b - 1.0).abs() < 0.1, "{b}");
}

#[test]
#[ignore = "needs real catalogues"]
fn the_slab_is_firm_and_its_rounding_is_not() {
    let report = report("hikurangi_slab");
    assert_eq!(section(&report, "Faults").confidence, Confidence::Firm);
    assert!(section(&report, "Faults").headline.contains("as it bends"));
    assert!(section(&report, "Data quality").headline.contains("repeated events"));
    // Rounded epicentres would link events that have nothing to do with each other.
    assert!(section(&report, "Clusters").headline.starts_with("Hardly any"));
    let dip = section(&report, "Dip");
    let dip_deg = dip.result["scales"][1]["dip_deg"].as_f64();
    assert!(dip.confidence < Confidence::Firm || dip_deg.unwrap() < 80.0, "{}", dip.summary);
}

#[test]
#[ignore = "needs real catalogues"]
fn groningen_has_no_dip_and_no_dimension_in_depth() {
    let report = report("groningen");
    assert!(section(&report, "Dip").skipped.as_ref().unwrap().contains("fixed"));
    assert!(section(&report, "Dimension").result["hypocentral"].is_null());
    assert!(section(&report, "Faults").result["sets"][0]["dip_deg"].is_null());
}

#[test]
#[ignore = "needs real catalogues"]
fn bent_distributions_have_no_firm_b() {
    assert_ne!(section(&report("toc2me"), "Magnitudes").confidence, Confidence::Firm);
    let la_palma = report("la_palma");
    assert_ne!(section(&la_palma, "Magnitudes").confidence, Confidence::Firm);
    assert!(section(&la_palma, "b by depth").headline.contains("b varies with depth"));
    assert_eq!(section(&la_palma, "b by time").confidence, Confidence::Tentative);
    assert_eq!(section(&la_palma, "Faults").confidence, Confidence::None);
}

#[test]
#[ignore = "needs real catalogues"]
fn parkfield_is_not_called_a_swarm() {
    let report = report("parkfield");
    assert!(!section(&report, "Clusters").summary.contains("swarm"));
    assert!(!report.page("Parkfield").to_html().unwrap().contains("M 6.0, swarm-like"));
    assert_eq!(section(&report, "Sequence").result["kind"], "mainshock-aftershock");
}

#[test]
#[ignore = "needs real catalogues"]
fn the_share_of_aftershocks_does_not_contradict_the_sequence() {
    let mut selection = Selection::default();
    [selection.start, selection.end] = ["1986-03-24", "1987-03-24"].map(|date| date.parse().ok());
    let mount_lewis = Region::from_box(-121.74, -121.64, 37.42, 37.55);
    let catalogue = catalogue("north-relocated-m2.txt.gz");
    let sample = Sample::new(&catalogue, &selection, Some(&mount_lewis)).unwrap();
    let report = ReportAnalysis::new(Seed::new(1)).run(&sample).unwrap();
    assert_eq!(section(&report, "Sequence").confidence, Confidence::Firm);
    assert_eq!(section(&report, "Clusters").confidence, Confidence::None);
}
