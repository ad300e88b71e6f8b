use std::collections::HashMap;
use std::path::Path;

use seismetry::catalogue::{Catalogue, Region, Selection};
use seismetry::faults::{Attitude, Faults};
use seismetry::numeric::{Confidence, Interval};
use seismetry::{Analysis, FaultAnalysis, Present, Sample};
use seismetry_tests::{catalogue, data};

/// The command's default.
fn faults_of(events: &Catalogue, selection: &Selection, region: Option<&Region>) -> Faults {
    FaultAnalysis::default().estimate(&Sample::new(events, selection, region).unwrap()).unwrap().faults
}

fn sequence(name: &str) -> Faults {
    faults_of(&catalogue(&format!("sequences/{name}.csv.gz")), &Selection::default(), None)
}

fn is_near(found: Attitude, [strike_deg, dip_deg]: [f64; 2], tolerance_deg: f64) -> bool {
    found.angle_to_deg(Attitude::plane(strike_deg, dip_deg)) <= tolerance_deg
}

#[test]
#[ignore = "needs real catalogues"]
fn ridgecrest_has_both_its_sets() {
    let found = sequence("ridgecrest");
    assert!(found.confidence == Confidence::Firm && found.orthogonal);
    assert!(
        is_near(found.sets[0].attitude, [322.0, 85.0], 15.0)
            && is_near(found.sets[1].attitude, [227.0, 86.0], 15.0)
    );
}

#[test]
#[ignore = "needs real catalogues"]
fn a_fault_a_hydraulic_fracture_and_a_slab_are_firm() {
    for (name, truth, tolerance_deg) in [
        ("parkfield", [320.0, 89.0], 15.0),
        ("toc2me", [30.0, 90.0], 15.0),
        ("hikurangi_slab", [222.0, 62.0], 20.0),
    ] {
        let found = sequence(name);
        assert!(
            found.confidence == Confidence::Firm && is_near(found.sets[0].attitude, truth, tolerance_deg),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn paganica_and_campotosto_are_separate_surfaces() {
    let mut largest = sequence("laquila").surfaces[..2].to_vec();
    largest.sort_by(|a, b| a.centre.y_km.total_cmp(&b.centre.y_km));
    assert!(
        is_near(largest[0].attitude, [135.0, 50.0], 10.0)
            && is_near(largest[1].attitude, [135.0, 35.0], 10.0)
    );
}

fn world(name: &str) -> Faults {
    let events = catalogue(&format!("world/{name}.gz"));
    FaultAnalysis::default()
        .run(&Sample::new(&events, &Selection::default(), None).unwrap())
        .unwrap()
        .faults
        .clone()
}

#[test]
#[ignore = "needs real catalogues"]
fn long_ruptures_a_gentle_thrust_and_a_bending_slab_are_whole() {
    let turkey = world("turkey-2023.ctlg");
    assert!(turkey.surfaces[0].length_km > 150.0);
    assert!(turkey.surfaces[..6].iter().map(|surface| surface.events).sum::<usize>() > 22_000);

    let gorkha = world("gorkha-2015.ctlg");
    assert!(is_near(gorkha.sets[0].attitude, [293.0, 7.0], 5.0) && gorkha.surfaces[0].events > 30_000);

    let hikurangi = sequence("hikurangi_slab");
    let dips_deg = hikurangi
        .segments
        .iter()
        .filter(|segment| segment.surface == 1)
        .filter_map(|segment| segment.attitude.dip_deg);
    assert!(Interval::spanning(dips_deg).is_some_and(|dips| dips.low < 20.0 && dips.high > 65.0));
}

#[test]
#[ignore = "needs real catalogues"]
fn clouds_drawn_out_by_a_network_are_not_firm() {
    assert_ne!(world("xiaojiang.ctlg").confidence, Confidence::Firm);
}

#[test]
#[ignore = "needs real catalogues"]
fn mechanisms_are_read_as_agencies_and_programs_write_them() {
    for name in [
        "world/geonet-moment-tensors.csv.gz",
        "world/campi-flegrei-mechanisms.csv.gz",
        "formats/yhs_focmec.scedc",
    ] {
        let events = catalogue(name);
        // With other ids, they must be matched by time.
        let renamed =
            events.clone().with_ids((0..events.len()).map(|index| format!("other-{index}"))).unwrap();
        for events in [&events, &renamed] {
            let mut analysis = FaultAnalysis::default();
            analysis.mechanisms = Some(data(name));
            let found =
                analysis.estimate(&Sample::new(events, &Selection::default(), None).unwrap()).unwrap();
            let rows = found
                .tables()
                .unwrap()
                .iter()
                .find(|table| table.name() == "mechanisms")
                .map_or(0, |table| table.rows());
            assert!(100 * rows >= 98 * events.len(), "{name}: {rows} of {}", events.len());
        }
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn fixed_depths_give_no_dip_and_a_volcanic_swarm_no_firm_fault() {
    assert!(sequence("groningen").epicentral);
    assert_ne!(sequence("la_palma").confidence, Confidence::Firm);
}

/// The boxes are model-drawn and the planes model-recalled, so they only guard against a loss. `--nocapture` lists them.
#[test]
#[ignore = "needs real catalogues"]
fn californian_sequences_have_about_their_known_planes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/regions");
    let rows = ["fault-sequences.csv", "more-fault-sequences.csv", "further-fault-sequences.csv"]
        .into_iter()
        .flat_map(|name| csv::Reader::from_path(folder.join(name)).unwrap().into_deserialize());
    let mut files = HashMap::new();
    let mut outcomes = Vec::new();
    for row in rows {
        let row: HashMap<String, String> = row.unwrap();
        let number = |column: &str| row[column].parse::<f64>().unwrap();
        let mut selection = Selection::default();
        [selection.start, selection.end] = ["start", "end"].map(|column| Some(row[column].parse().unwrap()));
        let region = Region::from_box(number("west"), number("east"), number("south"), number("north"));
        let events = files.entry(row["file"].clone()).or_insert_with(|| catalogue(&row["file"]));

        let found = faults_of(events, &selection, Some(&region));
        let truth = Attitude::plane(number("strike_deg"), number("dip_deg"));
        let first = found.sets.first().map(|set| set.attitude);
        let error_deg = first.map_or(90.0, |plane| plane.angle_to_deg(truth));
        let result = first.map_or(" | ".into(), |plane| format!("{plane} | {error_deg:.0}°"));
        println!(
            "| {} | {}/{} | {result} | {} |",
            row["name"], row["strike_deg"], row["dip_deg"], found.confidence
        );
        outcomes.push((found.confidence == Confidence::Firm, error_deg));
    }
    let (first_two_lists, third) = outcomes.split_at(41);
    for (list, fewest_right, fewest_firm) in [(first_two_lists, 32, 28), (third, 11, 9)] {
        assert!(list.iter().filter(|(_, error_deg)| *error_deg <= 20.0).count() >= fewest_right);
        assert!(list.iter().filter(|(is_firm, _)| *is_firm).count() >= fewest_firm);
    }
    let firm_and_over =
        |deg: f64| outcomes.iter().filter(|(is_firm, error_deg)| *is_firm && *error_deg > deg).count();
    let right = outcomes.iter().filter(|(_, error_deg)| *error_deg <= 20.0).count();
    println!(
        "{right} within 20°. Firm and over 20° off: {}, over 25°: {}",
        firm_and_over(20.0),
        firm_and_over(25.0)
    );
    assert!(firm_and_over(25.0) <= 2);
}

#[test]
#[ignore = "needs real catalogues"]
fn planar_events_agree_with_their_mechanisms() {
    let events = catalogue("south-hypocentres.csv.gz");
    let mut analysis = FaultAnalysis::default();
    analysis.mechanisms = Some(data("south-mechanisms.csv.gz"));
    let found = analysis
        .estimate(&Sample::new(&events, &Selection::default(), None).unwrap())
        .unwrap()
        .mechanisms
        .unwrap();
    println!("{found:?}");
    assert!(
        found.planar_quarter_median_angle_deg <= 19.0
            && found.planar_quarter_shuffled_median_angle_deg > 30.0
    );
}
