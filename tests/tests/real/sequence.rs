//! Aftershock sequences that look like swarms at first sight.

use seismetry::catalogue::{Catalogue, Reader, Region, Selection, Time};
use seismetry::numeric::Confidence;
use seismetry::sequences::SequenceKind;
use seismetry::{Analysis, Findings, Sample, SequenceAnalysis, SequenceFindings};
use seismetry_tests::{catalogue, data};

fn describe(events: &Catalogue, selection: &Selection, region: Option<&Region>) -> SequenceFindings {
    let sample = Sample::new(events, selection, region).unwrap();
    let found = SequenceAnalysis::default().run(&sample).unwrap().findings;
    assert_eq!(
        (found.anatomy.kind, found.anatomy.confidence),
        (SequenceKind::MainshockAftershock, Confidence::Firm)
    );
    assert!(found.anatomy.omori.is_some());
    found
}

fn doubts_the_mainshock(found: &SequenceFindings) -> bool {
    found.warnings().iter().any(|warning| warning.code == "small_mainshock")
}

#[test]
#[ignore = "needs real catalogues"]
fn turkey_has_two_mainshocks_from_its_first_day() {
    let files = ["world/turkey-2023.ctlg.gz", "world/turkey-2023-mainshocks.csv"].map(data);
    let events = Reader::default().read(&files).unwrap().catalogue;
    let mainshock: Time = "2023-02-06T01:17:35Z".parse().unwrap();
    for days in [0.5, 1.0, 2.0] {
        let mut selection = Selection::default();
        selection.end = mainshock.plus_days(days);
        let found = describe(&events, &selection, None);
        assert_eq!(
            Vec::from_iter(found.mainshocks.iter().map(|parent| parent.event.mag)),
            [7.8, 7.5],
            "{days}"
        );
        assert!(!doubts_the_mainshock(&found));
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn a_missing_or_saturated_mainshock_is_noticed_and_keeps_its_aftershocks() {
    for name in ["turkey-2023", "hualien-2024"] {
        let events = catalogue(&format!("world/{name}.ctlg.gz"));
        let found = describe(&events, &Selection::default(), None);
        assert!(doubts_the_mainshock(&found), "{name}");
        assert!(10 * found.sequence_events > 9 * events.len(), "{name}");
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn a_box_beside_ridgecrests_mainshock_holds_its_aftershocks() {
    let mut selection = Selection::default();
    selection.min_mag = Some(1.5);
    let beside = Region::from_box(-117.8, -117.6, 35.82, 36.0);
    let found = describe(&catalogue("sequences/ridgecrest.csv.gz"), &selection, Some(&beside));
    assert_eq!((found.mainshock.mag, found.mainshock.is_selected), (7.1, false));
}
