//! What users stored with a release opens whole. `docs/releases.md` says how the files were made.

use std::fs;
use std::path::{Path, PathBuf};

use approx::assert_relative_eq;
use seismetry::catalogue::Time;
use serde_json::Value;

use crate::Desk;

/// The files that releases wrote, whose names end so.
fn written(ending: &str) -> Vec<PathBuf> {
    let within = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let releases = within(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/release/written").as_ref());
    let files = Vec::from_iter(releases.flat_map(|release| Vec::from_iter(within(&release))));
    let wanted = Vec::from_iter(files.into_iter().filter(|file| file.to_str().unwrap().ends_with(ending)));
    assert!(!wanted.is_empty());
    wanted
}

fn quoted(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into_owned()
}

/// Each column of a table: its name, and then its cells.
fn columns(table: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(table.as_bytes());
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    // An instant is the same however many zeros end it.
    let cell = |text: &str| match text.parse::<Time>() {
        Ok(time) if text.ends_with('Z') => format!("{} µs", time.unix_micros()),
        _ => text.to_owned(),
    };
    (0..rows[0].len()).map(|place| rows.iter().map(|row| cell(&row[place])).collect()).collect()
}

/// Beside each catalogue lies `NAME.read`: what its release read from it, as CSV.
#[test]
fn catalogues_of_every_release_open_whole() {
    for record in written(".read") {
        let file = quoted(&record.with_extension(""));
        let now = columns(&Desk::new().run(&format!("convert {file} --all-event-types")).stdout);
        for column in columns(&fs::read_to_string(&record).unwrap()) {
            assert_eq!(now.iter().find(|other| other[0] == column[0]), Some(&column), "{file}");
        }
    }
}

#[test]
fn fitted_models_of_every_release_open_whole() {
    for path in written("result.json") {
        let (desk, file) = (Desk::new(), quoted(&path));
        let fitted =
            &serde_json::from_str::<Value>(&fs::read_to_string(&path).unwrap()).unwrap()["results"][0];
        let (form, min_mag) =
            (fitted["form"].as_str().unwrap_or("tapered"), fitted["min_mag"].as_f64().unwrap());
        let given =
            &desk.json(&format!("etas --example --min-mag {min_mag} --parameters {file}"))["results"][0];
        assert_eq!((&given[form], &given["parameters_given"]), (&fitted[form], &Value::Bool(true)));
        let [now, then] = [given, fitted].map(|result| result["log_likelihood"].as_f64().unwrap());
        assert_relative_eq!(now, then, max_relative = 1e-6);

        desk.fails(
            &format!("etas --example --min-mag 2.5 --parameters {file}"),
            1,
            &format!("--min-mag {min_mag}"),
        );
        let simulated =
            desk.json(&format!("simulate etas --parameters {file} --box 0,50,0,50 --years 1 --to a.csv"));
        let omega =
            |result: &Value| result[form].get("core").unwrap_or(&result[form])["omega"].as_f64().unwrap();
        assert_eq!(omega(&simulated["results"][0]), omega(fitted));
    }
}
