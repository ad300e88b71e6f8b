use serde_json::Value;

use crate::{Desk, warning_codes};

fn near(value: &Value, truth: f64, tolerance: f64) -> bool {
    value.as_f64().is_some_and(|value| (value - truth).abs() <= tolerance)
}

/// 400 events at scrambled places in the unit cube.
fn table(header: &str, row: impl Fn(usize, [f64; 3]) -> String) -> String {
    let place = |index: usize| {
        [0, 1, 2].map(|axis| (1e4 * ((3 * index + axis) as f64).powi(2).sin()).rem_euclid(1.0))
    };
    (0..400).fold(format!("{header}\n"), |text, index| text + &row(index, place(index)) + "\n")
}

#[test]
fn the_example_gives_its_fault_in_every_format() {
    let desk = Desk::new();
    let outcome = desk.run("faults --example --out results");
    assert!(outcome.status == Some(0) && outcome.stdout.contains("firm"), "{outcome:?}");
    let document: Value = serde_json::from_str(&desk.read("results/result.json")).unwrap();
    let result = &document["results"][0];
    let (set, segments) = (&result["sets"][0], result["segments"].as_array().unwrap());
    assert!(near(&set["strike_deg"], 140.0, 3.0) && near(&set["dip_deg"], 70.0, 3.0), "{set}");

    let events = desk.read("results/events.csv");
    assert!(
        events.starts_with(
            "id,segment,strike_deg,dip_deg,planarity,surface,surface_strike_deg,surface_dip_deg\n"
        )
    );
    assert_eq!(result["events"], events.lines().count() - 1);
    assert_eq!(
        segments[0]["events"],
        events.lines().filter(|row| row.split(',').nth(1) == Some("1")).count()
    );

    let outlines: Value = serde_json::from_str(&desk.read("results/segments.geojson")).unwrap();
    let (first, corner) =
        (&outlines["features"][0]["geometry"]["coordinates"][0][0], &segments[0]["corners"][0]);
    assert_eq!(&first[0], corner.get("longitude").unwrap_or(&corner["x_km"]));
    assert!(desk.read("results/segments.vtk").contains(&format!("CELLS {} ", segments.len())));
    let surface = &result["surfaces"][0];
    assert_eq!(surface["events"], events.lines().filter(|row| row.split(',').nth(5) == Some("1")).count());
    let traces: Value = serde_json::from_str(&desk.read("results/traces.geojson")).unwrap();
    let (first, start) = (&traces["features"][0]["geometry"]["coordinates"][0], &surface["trace"][0]);
    assert_eq!(&first[0], start.get("longitude").unwrap_or(&start["x_km"]));
    assert!(
        desk.read("results/surfaces.geojson").contains("Polygon")
            && desk.read("results/surfaces.vtk").contains("support")
    );
    for name in ["map", "poles", "section"] {
        assert!(desk.read(&format!("results/{name}.svg")).contains("Simulated"));
    }
}

#[test]
fn without_depths_there_is_a_trend_and_no_dip() {
    let desk = Desk::new();
    desk.write("line.csv", table("x_km,y_km", |_, [a, b, _]| format!("{},{}", 10.0 * a + 0.2 * b, 10.0 * a)));
    let (unasked, asked) = (desk.json("faults line.csv"), desk.json("faults line.csv --epicentral"));
    assert!(warning_codes(&unasked).contains(&"no_usable_depths") && unasked["results"] == asked["results"]);
    let result = &asked["results"][0];
    assert!(
        near(&result["sets"][0]["strike_deg"], 45.0, 2.0)
            && near(&result["segments"][0]["length_km"], 14.1, 0.5)
    );
    assert!(result["sets"][0]["dip_deg"].is_null() && result["segments"][0]["dip_deg"].is_null());
}

#[test]
fn mechanisms_are_matched_by_id() {
    let desk = Desk::new();
    let event = |id, [a, b, c]: [f64; 3]| format!("e{id},{},{},{}", 5.0 * a + 0.1 * c, 9.0 * b, 5.0 * a);
    desk.write("events.csv", table("id,x_km,y_km,depth_km", event));
    desk.write("planes.csv", table("id,strike,dip,rake", |id, _| format!("e{},180,45,90", 2 * id)));
    let agreement = &desk.json("faults events.csv --mechanisms planes.csv")["results"][0]["mechanisms"];
    assert!(agreement["events"] == 200 && near(&agreement["median_angle_deg"], 0.0, 2.0), "{agreement}");

    desk.run("faults events.csv --mechanisms planes.csv --out results");
    let misfits = desk.read("results/mechanisms.csv");
    // The plane that is given dips west, so the fault is the other one.
    assert!(
        misfits.lines().skip(1).all(|row| row.ends_with(",2")) && misfits.lines().count() == 201,
        "{misfits}"
    );
    assert!(desk.read("results/beachballs.svg").contains("Fits within"));

    desk.write("others.csv", "id,strike,dip,rake\nx,0,45,90\n");
    assert!(
        warning_codes(&desk.json("faults events.csv --mechanisms others.csv"))
            .contains(&"no_mechanisms_matched")
    );
    desk.write("bad.csv", "id,strike,dip,rake\nx,0,145,90\n");
    desk.fails("faults events.csv --mechanisms bad.csv", 1, "bad.csv, line 2: a dip");
}

#[test]
fn a_small_fault_far_from_the_largest_event_is_not_firm() {
    let desk = Desk::new();
    let fault = table("x_km,y_km,depth_km,mag", |_, [a, b, c]| format!("{},{b},{},1", 0.02 * c, 5.0 + a));
    for (north_km, confidence) in [(0.9, "firm"), (4.0, "tentative")] {
        desk.write("events.csv", format!("{fault}0,{north_km},5.5,5\n"));
        assert_eq!(desk.json("faults events.csv")["results"][0]["confidence"], confidence);
    }
}

#[test]
fn a_slit_through_a_cloud_is_not_firm() {
    let desk = Desk::new();
    desk.write(
        "slab.csv",
        table("x_km,y_km,depth_km", |_, [a, b, c]| format!("{a},{},{}", 20.0 * b, 10.0 * c)),
    );
    assert_eq!(desk.json("faults slab.csv --box -5,5,0,20")["results"][0]["confidence"], "firm");
    let result = &desk.json("faults slab.csv --box 0,1,0,20")["results"][0];
    assert!(result["confidence"] == "tentative" && result["doubts"][0] == "shape_of_region", "{result}");
}

fn reading_case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../fixtures/cases/reading/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn heights_do_not_mirror_a_fault() {
    let desk = Desk::new();
    desk.write("mine.csv", reading_case("mine-z-up.csv"));
    desk.write("negative.csv", reading_case("negative-depths.csv"));
    desk.fails("faults mine.csv", 1, "give --z-axis up for heights, or --z-axis down for depths");
    for command in ["faults mine.csv --z-axis up", "faults negative.csv"] {
        let set = &desk.json(command)["results"][0]["sets"][0];
        assert!(near(&set["strike_deg"], 40.0, 3.0) && near(&set["dip_deg"], 60.0, 3.0), "{command}: {set}");
    }
}

#[test]
fn mechanisms_may_be_as_a_spreadsheet_saves_them() {
    let desk = Desk::new();
    desk.write("events.csv", reading_case("negative-depths.csv"));
    let table = String::from_utf8(reading_case("mech-decimal-comma.csv")).unwrap();
    for text in [table.clone(), format!("Focal mechanisms;;;\n;;;\n{table}ev2;;;\n")] {
        desk.write("planes.csv", text);
        assert_eq!(
            desk.json("faults events.csv --mechanisms planes.csv")["results"][0]["mechanisms"]["events"],
            1
        );
    }
}

/// The result for a file of `fixtures/cases/faults`, whose files are then in `results`.
fn case(desk: &Desk, name: &str) -> Value {
    let path = format!("{}/../../fixtures/cases/faults/{name}", env!("CARGO_MANIFEST_DIR"));
    desk.write(name, std::fs::read(path).unwrap());
    desk.json(&format!("faults {name} --out results"))["results"][0].take()
}

#[test]
fn a_turned_grid_and_stated_errors_make_no_fault() {
    for name in ["turned-grid.csv", "error-columns.csv"] {
        assert_eq!(case(&Desk::new(), name)["confidence"], "none", "{name}");
    }
}

#[test]
fn errors_that_are_not_stated_make_no_firm_fault() {
    let ellipsoids = case(&Desk::new(), "error-ellipsoids.csv");
    assert!(
        ellipsoids["confidence"] == "tentative" && ellipsoids["doubts"][0] == "small_clouds",
        "{ellipsoids}"
    );
    let steepened = case(&Desk::new(), "depth-errors.csv");
    let uncertainty_deg = steepened["sets"][0]["uncertainty_deg"].as_f64().unwrap();
    assert!(steepened["confidence"] == "tentative" && uncertainty_deg > 20.0, "{steepened}");
}

#[test]
fn a_sill_is_found() {
    let result = case(&Desk::new(), "sill.csv");
    assert!(
        result["confidence"] == "firm" && near(&result["sets"][0]["dip_deg"], 3.0, 0.5),
        "{}",
        result["sets"]
    );
    assert!(
        near(&result["surfaces"][0]["dip_deg"], 3.0, 0.5)
            && near(&result["surfaces"][0]["thickness_km"], 0.1, 0.1)
    );
}

#[test]
fn strikes_are_from_north_where_each_fault_is() {
    let desk = Desk::new();
    let result = case(&desk, "alaska-parallel.csv");
    for (key, count) in [("sets", 1), ("surfaces", 2), ("segments", 2)] {
        let found = result[key].as_array().unwrap();
        assert!(found.len() == count && found.iter().all(|one| near(&one["strike_deg"], 40.0, 1.0)), "{key}");
    }
    let events = desk.read("results/events.csv");
    for column in [2, 6] {
        let strikes = events.lines().filter_map(|row| row.split(',').nth(column)?.parse::<f64>().ok());
        assert!(strikes.filter(|strike| (strike - 40.0).abs() < 5.0).count() > 260);
    }
}

#[test]
fn geojson_is_cut_at_180_degrees() {
    let desk = Desk::new();
    case(&desk, "fault-across-180.csv");
    for name in ["surfaces", "segments", "traces"] {
        let outlines: Value = serde_json::from_str(&desk.read(&format!("results/{name}.geojson"))).unwrap();
        let parts = outlines["features"][0]["geometry"]["coordinates"].as_array().unwrap();
        assert_eq!(parts.len(), 2, "{name}");
        for part in parts {
            let path = if name == "traces" { part } else { &part[0] }.as_array().unwrap();
            let longitudes = Vec::from_iter(path.iter().map(|position| position[0].as_f64().unwrap()));
            assert!(
                longitudes.iter().all(|east| (east - longitudes[0]).abs() < 0.3)
                    && longitudes.iter().any(|east| east.abs() == 180.0)
            );
            assert_eq!(path.first() == path.last(), name != "traces");
        }
    }
}
