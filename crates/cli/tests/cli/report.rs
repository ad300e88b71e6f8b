use serde_json::Value;

use crate::Desk;

fn sections(document: &Value) -> &[Value] {
    document["results"][0]["sections"].as_array().unwrap()
}

fn section<'a>(document: &'a Value, command: &str) -> &'a Value {
    sections(document).iter().find(|section| section["command"] == command).unwrap()
}

#[test]
fn each_section_is_repeated_by_its_command() {
    let desk = Desk::new();
    // A tenth of the depths are fixed, so that some sections have to be cleaned.
    let rows = desk.run("convert --example").stdout;
    let rows = rows.lines().enumerate().map(|(number, row)| {
        let mut cells = Vec::from_iter(row.split(','));
        cells[4] = if number % 10 == 1 { "5" } else { cells[4] };
        cells.join(",") + "\n"
    });
    desk.write("Bob's events.csv", String::from_iter(rows));
    let document =
        desk.json("report \"Bob's events.csv\" --min-mag 1.4 --box -50.3,-49.7,29.7,30.3 --seed 7 --etas --line -50.1,29.9,-49.9,30.1");
    let commands =
        Vec::from_iter(sections(&document).iter().map(|section| section["command"].as_str().unwrap()));
    let on_the_page =
        "faults magnitudes section section section info info clusters dip geometry dimension tsallis etas";
    assert_eq!(commands.join(" "), on_the_page);
    for section in sections(&document) {
        let command = section["command_line"].as_str().unwrap_or_else(|| panic!("{section}"));
        let repeated = desk.json(command.strip_prefix("seismetry ").unwrap());
        for (key, value) in section["result"].as_object().unwrap() {
            assert_eq!(value, &repeated["results"][0][key], "{command}: {key}");
        }
    }
    assert_eq!(section(&document, "dip")["result"]["cleaning"][0]["code"], "fixed_depths");
    let page = desk.read("report.html");
    assert_eq!(page.matches("<section").count(), commands.len());
    // Pictures in Base64 spell any word now and then.
    assert!(!page.split([' ', '"', ',', '<', '>']).any(|word| word.len() < 100 && word.contains("NaN")));
    assert!(!page.contains("src=\"http"));
}

#[test]
fn distances_shrink_to_suit_a_mine() {
    let desk = Desk::new();
    let mine = "--box 0,0.5,0,0.5 --depths 1,1.3 --length 0.2 --width 0.1 --scatter 0.001";
    desk.json(&format!("simulate planes {mine} --faults 4 --dip 60 --to mine.csv"));
    let document = desk.json("report mine.csv --out results");
    let dip = &section(&document, "dip")["result"]["scales"][1];
    assert!(
        dip["radius_km"].as_f64().unwrap() < 0.1 && (dip["dip_deg"].as_f64().unwrap() - 60.0).abs() < 2.0,
        "{dip}"
    );
    assert!(section(&document, "geometry")["result"]["apcf"]["r_km"][49].as_f64().unwrap() < 0.25);
    assert!(section(&document, "dimension")["result"]["r_km"][0].as_f64().unwrap() < 0.001);
    assert!(desk.path("results/report.html").exists());
}

#[test]
fn what_does_not_apply_is_skipped_with_the_reason() {
    let desk = Desk::new();
    let reason =
        |document: &Value, command: &str| section(document, command)["skipped"].as_str().unwrap().to_owned();
    desk.json("simulate sphere --events 600 --to world.csv");
    let world = desk.json("report world.csv");
    assert!(
        reason(&world, "geometry").contains("flat map") && section(&world, "dimension")["skipped"].is_null()
    );

    desk.write("epicentres.csv", "lat,lon\n10,20\n10.1,20.3\n10.4,20.1\n");
    let epicentres = desk.json("report epicentres.csv");
    for (command, words) in [("magnitudes", "no magnitude"), ("dip", "no depth"), ("geometry", "there are 3")]
    {
        assert!(reason(&epicentres, command).contains(words), "{command}");
    }
    desk.write("one.csv", "time,lat,lon,depth,mag\n2020-01-01,1,2,3,4\n");
    assert_eq!(section(&desk.json("report one.csv"), "info")["result"]["events"], 1);
    assert!(desk.read("report.html").contains("The data cannot say which faults"));
    desk.fails("report one.csv --min-mag 9", 1, "no events");
}
