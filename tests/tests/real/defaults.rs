//! What comes out with no settings, on catalogues from round the world.

use seismetry::catalogue::{Catalogue, Event, Reader};
use seismetry::clusters::FamilyType;
use seismetry::report::ReportAnalysis;
use seismetry::{
    Analyses, Analysis, ClusterAnalysis, DeclusterAnalysis, DeclusterMethod, Findings, MagnitudeAnalysis,
    Sample, each_analysis,
};
use seismetry_tests::{catalogue, data};
use serde_json::{Value, json};

fn sample(events: &Catalogue) -> Sample<'_> {
    Sample::new(events, &Default::default(), None).unwrap()
}

fn reaching(events: &Catalogue, mag: f64) -> Vec<Event<'_>> {
    events.events().filter(|event| event.magnitude() >= Some(mag)).collect()
}

/// Runs every analysis, and holds it to its section of the report.
struct Comparing<'a> {
    name: &'a str,
    sample: Sample<'a>,
    sections: Vec<Value>,
}

impl Analyses for Comparing<'_> {
    fn visit<A: Analysis>(&mut self) {
        let (name, found) = (self.name, A::default().run(&self.sample));
        // A report chooses its own cross-sections.
        let own = |section: &&Value| section["command"] == A::NAME && A::NAME != "section";
        match (found, self.sections.iter().find(own).filter(|section| section["skipped"].is_null())) {
            (Ok(found), Some(section)) => assert!(json!(found) == section["result"], "{name}: {}", A::NAME),
            (Ok(_), None) => {}
            (Err(error), section) => {
                assert!(section.is_none() && A::NAME != "decluster", "{name}: {}: {error}", A::NAME);
            }
        }
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn every_analysis_is_its_section_of_the_report() {
    let sequences =
        ["groningen", "hikurangi_slab", "la_palma", "laquila", "parkfield", "ridgecrest", "toc2me"];
    let agencies = ["iscgem", "phivolcs", "usgs"].map(|agency| format!("world/philippines-{agency}.csv.gz"));
    let picked = ["gorkha-2015", "hualien-2024", "turkey-2023", "xiaojiang", "yangbi-2021"];
    let others = ["world/kumamoto-2016.zmap.gz", "world/menyuan-2022.reloc.gz"].map(String::from);
    let names =
        sequences.map(|name| format!("sequences/{name}.csv.gz")).into_iter().chain(agencies).chain(others);
    for name in names.chain(picked.map(|name| format!("world/{name}.ctlg.gz"))) {
        let events = Reader::default().read([data(&name)]).unwrap().catalogue;
        let mut report = ReportAnalysis::default();
        report.etas = true;
        let sections = json!(report.run(&sample(&events)).unwrap())["sections"].as_array().unwrap().clone();
        each_analysis(&mut Comparing { name: &name, sample: sample(&events), sections });
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn the_largest_earthquakes_of_southern_california_are_kept_and_are_no_swarms() {
    let scsn = catalogue("scsn");
    let kept = DeclusterAnalysis::default().run(&sample(&scsn)).unwrap().background().unwrap();
    assert_eq!([reaching(&scsn, 6.5).len(), reaching(&kept, 6.5).len()], [11, 11]);

    let found = ClusterAnalysis::default().run(&sample(&scsn)).unwrap();
    assert_eq!(found.forest.clusters().len(), kept.len());
    let landers = found.largest_families.iter().find(|family| family.mainshock_id == "3031111").unwrap();
    assert_eq!(landers.family_type, FamilyType::Large);
}

#[test]
#[ignore = "needs real catalogues"]
fn thinning_names_landers_when_it_drops_it_and_can_keep_it() {
    let (scsn, mut selection) = (catalogue("scsn"), seismetry::catalogue::Selection::default());
    selection.min_mag = Some(2.5);
    let sample = Sample::new(&scsn, &selection, None).unwrap();
    let mut analysis = DeclusterAnalysis::default();
    analysis.method = DeclusterMethod::NearestNeighbour;
    let warning = analysis.estimate(&sample).unwrap().warnings().remove(0).message.to_string();
    assert!(warning.contains("3031111"), "{warning}");
    analysis.keep_mainshocks = true;
    let kept = analysis.estimate(&sample).unwrap().background().unwrap();
    assert!(kept.events().any(|event| event.id() == "3031111"));
}

#[test]
#[ignore = "needs real catalogues"]
fn ridgecrest_has_a_b_of_one_and_next_to_no_background() {
    let events = catalogue("sequences/ridgecrest.csv.gz");
    let found = MagnitudeAnalysis::default().run(&sample(&events)).unwrap();
    assert!((found.b_value - 1.0).abs() < 0.05 && found.fit.b.value < 0.75);
    let kept = DeclusterAnalysis::default().run(&sample(&events)).unwrap().background().unwrap();
    assert!(kept.len() < events.len() / 100 && reaching(&kept, 7.0).len() == 1);
}

#[test]
#[ignore = "needs real catalogues"]
fn three_agencies_merge_with_no_large_repeat_left_and_no_doublet_lost() {
    let mut reader = Reader::default();
    reader.merge_repeats = true;
    for agencies in [["iscgem", "usgs", "phivolcs"], ["phivolcs", "usgs", "iscgem"]] {
        let files = agencies.map(|agency| data(&format!("world/philippines-{agency}.csv.gz")));
        let merged = reader.read(&files).unwrap().catalogue.in_time_order();
        let wait_s =
            |pair: &[Event<'_>]| 86_400.0 * pair[1].time().unwrap().days_since(pair[0].time().unwrap());
        let large = reaching(&merged, 6.7);
        let close =
            large.windows(2).filter(|pair| wait_s(pair) < 200.0).map(|pair| pair[0].id().into_owned());
        // ISC-GEM lists both events of 1951-11-24, 186 s apart.
        assert_eq!(Vec::from_iter(close), ["894987"]);
    }
}
