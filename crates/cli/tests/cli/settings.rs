//! Repeating a run from its `result.json`.

use serde_json::json;

use crate::Desk;

/// Oddly named columns, so that a run that forgot how to read the file would differ.
fn desk_with_events() -> Desk {
    let desk = Desk::new();
    let events = desk.run("convert --example --min-mag 1.7").stdout;
    desk.write("events.csv", events.replacen("depth_km", "z", 1).replacen(",mag,", ",size,", 1));
    desk
}

#[test]
fn every_command_is_repeated_from_its_result() {
    let desk = desk_with_events();
    let analyses = [
        "report --line -50.1,29.9,-49.9,30.1",
        "info",
        "faults --epicentral --clean",
        "section --width 7",
        "magnitudes --mc-method b-stability --by time --estimator classic",
        "sequence --days 100",
        "forecast --days 2,10 --simulations 50",
        "geometry --r-max 4 --bootstrap 20",
        "ripley --3d --radii 1,2 --envelope 9",
        "dip --depth-slices --radius 2 --bootstrap 20",
        "dimension --fit-range 1,5 --bootstrap 20",
        "clusters --eta0 auto --df 1.5 --null 2",
        "decluster --windows uhrhammer",
        "decluster --reshuffles 5 --exact",
        "etas --form tapered",
        "tsallis --decluster draw --bootstrap 20 --thresholds 1.8",
    ];
    let shared = "events.csv --column mag=size --column depth=z --depth-unit mi --min-mag 1.8 --start 2001 --seed 5 \
 --convert-mag all=1,-0.1";
    let makers = [
        &format!("convert {shared} --sort"),
        "simulate planes --dip 30,50 --events-per-fault 3 --seed 2",
        "simulate etas --form ogata --k 0.005 --years 0.5",
    ];
    let lines = analyses.map(|command| (format!("{command} {shared}"), ""));
    for (line, to) in lines.into_iter().chain(makers.map(|line| (line.to_owned(), "--to made.csv"))) {
        let first = desk.json(&format!("{line} {to}"));
        desk.write("result.json", first.to_string());
        let command = Vec::from_iter(line.split(' ').take(if line.starts_with("simulate") { 2 } else { 1 }));
        assert_eq!(desk.json(&format!("{} --settings result.json {to}", command.join(" "))), first, "{line}");
    }
}

#[test]
fn flags_and_files_beside_it_win() {
    let desk = desk_with_events();
    let first = desk.json("ripley --example --min-mag 2 --radii 1,2 --box -50.2,-49.8,29.8,30.2 --out first");
    assert_eq!(desk.json("--settings first/result.json"), first);

    desk.write("area.txt", "lon,lat\n-50.2,29.8\n-49.8,29.8\n-50,30.2\n");
    let changes = "events.csv --column mag=size --radii 3 --region area.txt";
    let changed = desk.json(&format!("ripley --settings first/result.json {changes}"));
    assert_eq!(changed, desk.json(&format!("ripley --min-mag 2 {changes}")));
    assert_eq!(changed["results"][0]["r_km"], json!([3.0]));
}

#[test]
fn what_cannot_be_repeated_is_refused_with_the_cause() {
    let desk = desk_with_events();
    let mut document = desk.json("ripley --example --min-mag 2 --out first");
    desk.fails("dip --settings first/result.json", 2, "a result of ripley");
    desk.fails("ripley --settings first/result.json --out first", 1, "is an input");
    desk.fails("ripley --settings events.csv", 1, "not JSON");

    document["settings"]["envelope"] = json!("many");
    desk.write("edited.json", document.to_string());
    desk.fails("ripley --settings edited.json", 1, "--envelope");
    document["settings"]["envelope"] = json!(0);
    document["settings"]["radius"] = json!(2);
    desk.write("edited.json", document.to_string());
    desk.fails("ripley --settings edited.json", 1, "no setting \"radius\"");

    let earlier = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/release/written/b49558d/result.json");
    desk.fails(&format!("etas --settings '{earlier}'"), 1, "did not record how the files were read");
}
