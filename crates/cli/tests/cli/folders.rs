//! What `--out` and `--to` replace, and what they leave alone.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::Desk;

const CLUSTERS: &str = "clusters --example --min-mag 2";

/// Every file and folder below `folder`, with its bytes.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut all = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            all.extend(contents(&entry.path()).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)));
        }
        all.insert(name, fs::read(entry.path()).unwrap_or_default());
    }
    all
}

#[test]
fn a_run_replaces_the_last_whole_and_leaves_other_files() {
    let desk = Desk::new();
    let square = |name: &str, west: f64| {
        let corners = format!("[[{west},29],[{0},29],[{0},31],[{west},31],[{west},29]]", west + 1.0);
        format!(
            r#"{{"type":"Feature","properties":{{"name":"{name}"}},"geometry":{{"type":"Polygon","coordinates":[{corners}]}}}}"#
        )
    };
    let features = [square("West", -51.0), square("East", -50.0)].join(",");
    desk.write("halves.geojson", format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#));
    for folder in ["used", "fresh"] {
        fs::create_dir(desk.path(folder)).unwrap();
        desk.write(&format!("{folder}/notes.txt"), "mine");
    }
    for flags in ["--family 2,3", "--region halves.geojson", ""] {
        desk.json(&format!("{CLUSTERS} {flags} --out used"));
    }
    desk.json(&format!("{CLUSTERS} --out fresh"));
    assert!(contents(&desk.path("used")) == contents(&desk.path("fresh")));
    assert_eq!(desk.read("used/notes.txt"), "mine");
}

#[test]
fn any_other_file_stops_the_run_before_the_work_unless_it_may_be_overwritten() {
    let desk = Desk::new();
    let stops = |arguments: &str, file: &str| {
        let before = contents(&desk.path(""));
        // The catalogue does not exist, so the refusal comes before any reading.
        desk.fails(arguments, 1, &format!("{file} is in the way"));
        assert!(contents(&desk.path("")) == before);
    };
    desk.write("events.csv", "mine");
    stops("clusters absent.csv --out .", "events.csv");
    desk.json(&format!("{CLUSTERS} --out . --overwrite"));
    assert!(desk.read("events.csv").starts_with("id,parent_id"));

    stops("magnitudes absent.csv --out .", "result.json");
    desk.write("families.csv", desk.read("families.csv") + "my note");
    stops("clusters absent.csv --out .", "families.csv");
    desk.fails("clusters events.csv --out . --overwrite", 1, "is an input");

    desk.write("report.html", "mine");
    stops("report absent.csv", "report.html");
    desk.json("report --example --min-mag 3 --overwrite");
    desk.json("report --example --min-mag 3");
}

#[test]
fn a_run_that_fails_leaves_the_last_as_it_was() {
    let desk = Desk::new();
    desk.json("decluster --example --out out");
    let before = contents(&desk.path(""));
    desk.fails("decluster --example --min-mag 9 --out out", 1, "no events");
    // This one fails after its tables have been written.
    desk.fails("decluster --example --min-mag 2 --out out --to ./out/events.csv", 2, "another name");
    desk.fails("decluster --example --min-mag 2 --out out --to out/events.csv/kept.csv", 1, "cannot write");
    assert!(contents(&desk.path("")) == before);
}

#[cfg(unix)]
#[test]
fn a_file_keeps_its_mode_and_its_protection() {
    use std::os::unix::fs::PermissionsExt;

    let desk = Desk::new();
    let set_mode =
        |mode| fs::set_permissions(desk.path("kept.csv"), fs::Permissions::from_mode(mode)).unwrap();
    desk.write("kept.csv", "old");
    set_mode(0o444);
    desk.fails("convert absent.csv --to kept.csv", 1, "write-protected");
    assert_eq!(desk.read("kept.csv"), "old");
    set_mode(0o600);
    desk.json("convert --example --to kept.csv");
    assert_eq!(fs::metadata(desk.path("kept.csv")).unwrap().permissions().mode() & 0o777, 0o600);
}
