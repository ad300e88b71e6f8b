//! The right answers with no flags, for the catalogues in `fixtures/cases/defaults`.

use serde_json::{Value, json};

use crate::{Desk, warning_codes};

fn desk() -> Desk {
    let desk = Desk::new();
    for entry in
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/cases/defaults")).unwrap()
    {
        let entry = entry.unwrap();
        std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
    }
    desk
}

fn result(desk: &Desk, arguments: &str) -> Value {
    desk.json(arguments)["results"][0].take()
}

fn section<'a>(report: &'a Value, heading: &str) -> &'a Value {
    report["sections"].as_array().unwrap().iter().find(|section| section["heading"] == heading).unwrap()
}

/// Each section's headline and confidence, but for that on quality.
fn findings(report: &Value) -> Vec<[&Value; 2]> {
    let sections = report["sections"].as_array().unwrap().iter();
    let sections = sections.filter(|section| section["heading"] != "Data quality");
    sections.map(|section| [&section["headline"], &section["confidence"]]).collect()
}

fn kept_ids(desk: &Desk, arguments: &str) -> Vec<String> {
    let rows = desk.run(&format!("decluster {arguments} --to -")).stdout;
    rows.lines().skip(1).map(|row| row.split(',').next().unwrap().to_owned()).collect()
}

#[test]
fn a_mainshock_is_kept_and_its_foreshock_is_not() {
    let kept = kept_ids(&desk(), "foreshock.csv");
    assert!(kept.contains(&"ev70".into()) && !kept.contains(&"ev69".into()));
}

#[test]
fn independent_events_are_singles_and_are_kept() {
    let desk = desk();
    for file in ["poisson-30km.csv", "poisson-field.csv"] {
        assert!(kept_ids(&desk, file).len() >= 270, "{file}");
        assert!(
            result(&desk, &format!("clusters {file}"))["counts"]["singles"].as_u64().unwrap() >= 266,
            "{file}"
        );
        // Thinning keeps 76% of independent events, by its nature.
        assert!(kept_ids(&desk, &format!("{file} --method nearest-neighbour")).len() >= 190, "{file}");
    }
}

#[test]
fn magnitude_has_weight_in_families_and_none_in_thinning() {
    let desk = desk();
    for (method, b) in [("families", 1), ("nearest-neighbour", 0)] {
        let command = format!("decluster foreshock.csv --method {method}");
        assert_eq!(result(&desk, &command), result(&desk, &format!("{command} --b {b}")));
    }
}

#[test]
fn a_stray_epicentre_is_named_and_left_out() {
    let desk = desk();
    for (file, place) in
        [("lost-minus.csv", "longitude 116.9744"), ("null-island.csv", "latitude 0, longitude 0")]
    {
        let faults = desk.json(&format!("faults {file}"));
        assert!(faults["warnings"].to_string().contains(place), "{file}");
        let faults = &faults["results"][0];
        assert_eq!(faults["cleaning"], json!([{"code": "stray_epicentres", "events": 1}]));
        assert!(faults["events"] == 279 && faults["confidence"] == "firm");

        let report = result(&desk, &format!("report {file}"));
        assert!(section(&report, "Data quality")["warnings"].to_string().contains(place));
        assert_eq!(section(&report, "Faults")["result"]["sets"], faults["sets"]);
        assert_eq!(section(&report, "Overview")["result"]["events"], 280);

        desk.fails(&format!("faults {file} --no-clean"), 1, "too far for a flat map");
        assert!(warning_codes(&desk.json(&format!("info {file}"))).contains(&"stray_epicentres"));
        assert_eq!(result(&desk, &format!("convert {file} --to copy.csv"))["events"], 280);
    }
}

#[test]
fn a_lone_far_earthquake_leaves_a_window_but_not_the_background() {
    let desk = desk();
    desk.write("far.csv", desk.read("overlap-a.csv") + "far,2014-01-01T10:11:12Z,37,-117,8,5\n");
    let [with, without] = ["far.csv", "overlap-a.csv"].map(|file| result(&desk, &format!("geometry {file}")));
    assert_eq!(with["fit"], without["fit"]);
    assert!(kept_ids(&desk, "far.csv").contains(&"far".into()));
}

#[test]
fn repeats_change_no_finding() {
    let desk = desk();
    let second = desk.read("overlap-b.csv");
    desk.write("both.csv", desk.read("overlap-a.csv") + second.split_once('\n').unwrap().1);
    let alone = result(&desk, "report overlap-a.csv");
    for files in ["overlap-a.csv overlap-b.csv", "both.csv"] {
        let report = result(&desk, &format!("report {files}"));
        assert_eq!(findings(&report), findings(&alone), "{files}");
        assert_eq!(report["cleaning"], json!([{"code": "duplicates", "events": 260}]));
        for command in ["magnitudes --no-clean", "info", "convert --to copy.csv"] {
            assert_eq!(result(&desk, &format!("{command} {files}"))["events"], 540, "{command} {files}");
        }
    }
}

#[test]
fn a_thin_shell_has_the_dimension_of_a_surface() {
    let report = result(&desk(), "report globe-shell.csv");
    let dimension = section(&report, "Dimension");
    let estimate = &dimension["result"]["hypocentral"];
    assert!(estimate["fit_range_km"][0].as_f64().unwrap() > 500.0);
    let observed = estimate["observed_dimension"].as_f64().unwrap();
    assert!((observed - 2.0).abs() < 0.1, "{observed}");
    assert!(dimension["headline"].as_str().unwrap().contains(&format!("a dimension of {observed:.1}")));
}

#[test]
fn weicherts_bins_go_on_past_the_largest_event() {
    let found =
        result(&desk(), "magnitudes weichert-short.csv --completeness-table weichert-short.table --end 2020");
    assert!((found["weichert"]["b_value"].as_f64().unwrap() - 1.18).abs() < 0.01);
}

#[test]
fn in_reasenbergs_method_a_larger_event_ahead_counts_only_in_its_turn() {
    let arguments =
        "reasenberg-larger-event-ahead.csv --method reasenberg --hypocentral --location-errors 1.5,2";
    assert_eq!(kept_ids(&desk(), arguments), ["c"]);
}

#[test]
fn a_section_is_its_command_with_no_flags() {
    let desk = desk();
    let report = result(&desk, "report lost-minus.csv --etas");
    let mut compared = 0;
    for section in
        report["sections"].as_array().unwrap().iter().filter(|section| section["command"] != "section")
    {
        let line = format!("{} lost-minus.csv", section["command"].as_str().unwrap());
        assert_eq!(section["command_line"], format!("seismetry {line}"));
        let own = result(&desk, &line);
        section["result"]
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(value, &own[key], "{line}: {key}"));
        compared += 1;
    }
    assert_eq!(compared, 12);
}

#[test]
fn small_and_rounded_events_are_labelled_as_their_file_gives_them() {
    let desk = Desk::new();
    let rows = desk.run("convert --example").stdout;
    let rounded = rows.lines().skip(1).map(|row| {
        let cells = Vec::from_iter(row.split(','));
        let [north, east] = [2, 3].map(|at| (cells[at].parse::<f64>().unwrap() * 100.0).round() / 100.0);
        format!("{},{},{north},{east},{}\n", cells[0], cells[1], cells[5])
    });
    desk.write("a.csv", "id,time,latitude,longitude,mag\n".to_owned() + &String::from_iter(rounded));
    let listed = desk.run("convert a.csv --box -50.1,-49.9,29.9,30.1").stdout;
    for command in ["decluster", "clusters"] {
        let found = result(&desk, &format!("{command} a.csv --box -50.1,-49.9,29.9,30.1 --out {command}"));
        assert!(found["cleaning"][0]["code"] == "rounded_coordinates" && found["chosen"]["mc"].is_number());
        let table = desk.read(&format!("{command}/events.csv"));
        assert_eq!(table.lines().count(), listed.lines().count());
        for (row, own) in table.lines().zip(listed.lines()).skip(1) {
            assert!(
                row.contains(&format!("Z,{},", Vec::from_iter(own.split(','))[2..4].join(","))),
                "{row} and {own}"
            );
        }
    }
}

#[test]
fn nothing_is_firm_at_a_scale_below_the_errors_of_location() {
    let desk = Desk::new();
    let rows = desk.run("convert --example").stdout;
    let rows =
        rows.lines().enumerate().map(|(at, row)| format!("{row},{}\n", if at == 0 { "erh" } else { "30" }));
    desk.write("a.csv", String::from_iter(rows));
    let report = result(&desk, "report a.csv");
    for heading in ["Faults", "Dip", "Geometry", "Dimension"] {
        assert_ne!(section(&report, heading)["confidence"], "firm", "{heading}");
    }
    assert!(
        warning_codes(&desk.json("dip a.csv --radius 1 --bootstrap 0")).contains(&"below_location_errors")
    );
}

#[test]
fn the_extremes_of_b_come_out_again_when_they_are_selected() {
    let desk = Desk::new();
    // The second half in time lies deeper and further east, and has a lower b.
    for (file, flags) in [
        ("a.csv", "--b 1.4 --start 2000 --box 0,100,0,100"),
        ("b.csv", "--b 0.8 --start 2010 --box 100,200,0,100"),
    ] {
        desk.json(&format!("simulate etas --a 0.001 --alpha 0.1 --rate 1 --years 10 {flags} --to {file}"));
    }
    let rows = desk.run("convert a.csv b.csv").stdout;
    let rows = rows.lines().skip(1).map(|row| {
        let cells = Vec::from_iter(row.split(','));
        format!(
            "{},{},{},{},{}\n",
            cells[1],
            cells[2],
            cells[3],
            cells[2].parse::<f64>().unwrap() / 10.0,
            cells[5]
        )
    });
    desk.write("both.csv", "time,x_km,y_km,depth_km,mag\n".to_owned() + &String::from_iter(rows));
    for by in ["depth", "time", "map"] {
        let found = result(&desk, &format!("magnitudes both.csv --by {by}"));
        assert_ne!(found["variation_confidence"], "none", "{by}");
        for part in found["variation_extremes"].as_array().unwrap() {
            let limits = part["selection"].as_object().unwrap().iter().filter(|(_, value)| !value.is_null());
            let flag = |(key, value): (&String, &Value)| {
                let value = value.to_string().replace(['[', ']', '"'], "");
                format!(" --{} {value}", key.trim_end_matches("_km").replace('_', "-"))
            };
            let again = result(&desk, &format!("magnitudes both.csv{}", String::from_iter(limits.map(flag))));
            assert_eq!(again["b_value"], part["b"]["value"], "{part}");
        }
    }
}
