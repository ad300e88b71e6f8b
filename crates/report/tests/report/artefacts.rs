use seismetry_report::analysis::{Analysis, Findings, InfoAnalysis, Sample};
use seismetry_report::catalogue::Catalogue;
use seismetry_report::{Report, ReportAnalysis, Seed};
use seismetry_second_order::Orientation;
use serde_json::Value;

use crate::simulated::{DIP_DEG, SPOILS, STRIKE_DEG, catalogue};

fn sample(catalogue: &Catalogue) -> Sample<'_> {
    Sample::new(catalogue, &Default::default(), None).unwrap()
}

fn codes(catalogue: &Catalogue) -> Vec<&'static str> {
    let found = InfoAnalysis::default().run(&sample(catalogue)).unwrap();
    found.warnings().iter().map(|warning| warning.code).collect()
}

#[test]
fn each_artefact_is_named_in_nine_seeds_of_ten() {
    for (code, spoil) in SPOILS {
        let named = (1..=10).filter(|&seed| codes(&catalogue(seed, spoil)).contains(&code)).count();
        println!("{code}: named in {named} of 10");
        assert!(named >= 9, "{code} is named in {named} of 10");
    }
}

#[test]
fn clean_catalogues_seldom_draw_an_alarm() {
    let alarms = Vec::from_iter(
        (1..=100).map(|seed| codes(&catalogue(seed, |_, _| true))).filter(|codes| !codes.is_empty()),
    );
    println!("false alarms in 100: {alarms:?}");
    assert!(alarms.len() <= 10, "{alarms:?}");
}

#[test]
fn a_deep_slab_below_a_busy_crust_is_no_outlier() {
    let crust = catalogue(1, |_, _| true);
    let depths_km = crust.events().map(|event| match event.epicentre() {
        seismetry_report::catalogue::spatial::Place::Geographic(place) if event.index() % 40 == 0 => {
            300.0 + 1500.0 * (place.longitude() - 20.0)
        }
        _ => event.depth_km().unwrap(),
    });
    assert_eq!(codes(&crust.clone().with_depths_km(depths_km.collect()).unwrap()), [""; 0]);
}

#[test]
fn further_solutions_of_events_are_named_and_leave_no_b() {
    let once = catalogue(1, |_, _| true);
    let twice = once.subset(&Vec::from_iter((0..once.len()).chain(1200..once.len())));
    let shifted =
        twice.events().map(|event| event.time().unwrap().plus_days(event.index() as f64 * 1e-9).unwrap());
    let twice = twice.clone().with_times(shifted.collect()).unwrap();
    assert!(codes(&twice).contains(&"repeated_solutions"));
    let report = ReportAnalysis::new(Seed::new(1)).run(&sample(&twice)).unwrap();
    let magnitudes = report.sections.iter().find(|section| section.command == "magnitudes").unwrap();
    assert_eq!(magnitudes.result["confidence"], "none");
}

/// The commands of the sections that are firm, each with whether it is right.
fn firm_findings(report: &Report) -> Vec<(&'static str, bool)> {
    let number = |value: &Value| value.as_f64().unwrap();
    let is_the_fault = |plane: &Value| match plane["dip_deg"].as_f64() {
        Some(dip_deg) => {
            let found = Orientation::new(dip_deg, number(&plane["dip_direction_deg"]));
            found.angle_to_deg(Orientation::new(DIP_DEG, STRIKE_DEG + 90.0)) < 10.0
        }
        None => (number(&plane["strike_deg"]) % 180.0 - STRIKE_DEG).abs() < 15.0,
    };
    let firm =
        report.sections.iter().filter(|section| section.confidence == seismetry_report::Confidence::Firm);
    let judged = firm.filter_map(|section| {
        let result = &section.result;
        let is_right = match (section.command, section.heading) {
            ("faults", _) => is_the_fault(&result["sets"][0]),
            ("dip", _) => is_the_fault(&result["scales"][1]),
            ("magnitudes", "Magnitudes") => (number(&result["preferred_b"]["value"]) - 1.0).abs() < 0.1,
            // The same b holds everywhere.
            ("magnitudes", _) => false,
            ("dimension", _) => {
                let estimate = result
                    .get("hypocentral")
                    .filter(|found| !found.is_null())
                    .unwrap_or(&result["epicentral"]);
                (number(&estimate["corrected_dimension"]) - 2.0).abs() < 0.25
            }
            ("sequence", _) => result["kind"] == "mainshock-aftershock",
            ("tsallis", _) => section.headline.contains("are bunched"),
            _ => return None,
        };
        Some((section.command, is_right))
    });
    judged.collect()
}

/// `SEISMETRY_SEEDS` sets the number of seeds.
#[test]
fn a_spoiled_headline_stays_right_or_loses_firm() {
    let seeds = std::env::var("SEISMETRY_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    let mut wrong = Vec::new();
    for (code, spoil) in [("clean", (|_, _| true) as crate::simulated::Spoil)].into_iter().chain(SPOILS) {
        for seed in 1..=seeds {
            let report = ReportAnalysis::new(Seed::new(1)).run(&sample(&catalogue(seed, spoil))).unwrap();
            let firm = firm_findings(&report);
            println!("{code}, seed {seed}: {firm:?}");
            assert!(code != "clean" || firm.contains(&("faults", true)), "{firm:?}");
            wrong.extend(firm.iter().filter(|finding| !finding.1).map(|finding| (code, seed, finding.0)));
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}
