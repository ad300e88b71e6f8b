//! The README and the manual are true: their commands run as typed, and print what the pages show.
//!
//! Python's tests run their Python code, and `cargo test` the crates' front pages.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use crate::loopback::empty_service;
use crate::{Desk, help};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
/// The ways in which a page starts the command.
const STARTS: [&str; 2] = ["seismetry ", "cargo run --release -- "];

fn pages() -> Vec<PathBuf> {
    let within =
        |folder: &str| fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let all = [".", "docs", "docs/methods"].into_iter().flat_map(within);
    all.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

/// The language and the content of each block of code.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// A folder with small stand-ins for the files that the pages name.
fn desk_with_files() -> Desk {
    let desk = Desk::new();
    // The example, moved to the Californian box of the pages and made a unit of magnitude larger.
    let (mut events, mut mechanisms) =
        ("id,time,lat,lon,depth,mag\n".to_owned(), "id,strike,dip,rake\n".to_owned());
    for row in desk.run("convert --example --min-mag 1.5").stdout.lines().skip(1) {
        let cells = Vec::from_iter(row.split(','));
        let moved = |column: usize, by: f64| format!("{:.5}", cells[column].parse::<f64>().unwrap() + by);
        events += &[cells[0], cells[1], &moved(2, 5.7), &moved(3, -67.6), cells[4], &moved(5, 1.0)].join(",");
        events += "\n";
        mechanisms += &format!("{},140,70,180\n", cells[0]);
    }
    let ring = [[-118.0, 35.3], [-117.2, 35.3], [-117.2, 36.1], [-118.0, 36.1], [-118.0, 35.3]];
    let outline = json!({"type": "Polygon", "coordinates": [ring]}).to_string();
    fs::create_dir(desk.path("scsn")).unwrap();
    for name in ["events.csv", "your-catalogue.csv", "san-jacinto.csv.gz", "scsn/all.csv"] {
        desk.write(name, &events);
    }
    for name in ["coast.geojson", "faults.geojson", "san-jacinto.geojson"] {
        desk.write(name, &outline);
    }
    desk.write("mechanisms.csv", mechanisms);
    desk.write("complete.csv", "year,mc\n2000,3.0\n2010,2.5\n");
    desk
}

/// What a shell prints for a line of a page. A download goes to a service on this machine.
fn printed(arguments: &str, desk: &Desk) -> Result<String, String> {
    let arguments = match arguments.strip_prefix("fetch --service ") {
        Some(rest) => format!("fetch --service {} {}", empty_service(), rest.split_once(' ').unwrap().1),
        None => arguments.to_owned(),
    };
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("\"$0\" {arguments}"), env!("CARGO_BIN_EXE_seismetry")])
        .current_dir(desk.path(""));
    let output = shell.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

/// Whether `whole` has all that `shown` has. A page may leave keys and later items out, and "…" is any value.
fn holds(whole: &Value, shown: &Value) -> bool {
    match shown {
        Value::Object(keys) => {
            keys.iter().all(|(key, shown)| whole.get(key).is_some_and(|own| holds(own, shown)))
        }
        Value::Array(items) => {
            (0..items.len()).all(|at| whole.get(at).is_some_and(|own| holds(own, &items[at])))
        }
        _ => shown == "…" || shown == whole,
    }
}

/// What is wrong with a page, and how many commands it has. A block of output follows the block that prints it.
fn faults_of(page: &str) -> (Vec<String>, usize) {
    let (desk, mut outputs, mut faults, mut commands) = (desk_with_files(), Vec::new(), Vec::new(), 0);
    for (language, block) in blocks(page) {
        let is_printed = |output: &String| match language {
            "text" => output.contains(block),
            _ => serde_json::from_str(output)
                .is_ok_and(|whole| holds(&whole, &serde_json::from_str(block).unwrap())),
        };
        if matches!(language, "text" | "json") && !outputs.iter().any(is_printed) {
            faults.push(format!("it shows\n{block}but its commands print\n{}", outputs.join("\n")));
        }
        if language == "sh" {
            outputs.clear();
            for arguments in
                block.lines().filter_map(|line| STARTS.iter().find_map(|start| line.strip_prefix(start)))
            {
                commands += 1;
                match printed(arguments, &desk) {
                    Ok(output) => outputs.push(output),
                    Err(message) => faults.push(format!("seismetry {arguments}\n{message}")),
                }
            }
        }
    }
    (faults, commands)
}

#[test]
fn every_command_runs_and_prints_what_its_page_shows() {
    let (mut all_faults, mut all_commands) = (Vec::new(), 0);
    for path in pages() {
        let (faults, commands) = faults_of(&fs::read_to_string(&path).unwrap());
        all_faults
            .extend(faults.iter().map(|fault| format!("{}: {fault}", path.file_name().unwrap().display())));
        all_commands += commands;
    }
    assert!(all_faults.is_empty(), "{}", all_faults.join("\n\n"));
    assert!(all_commands > 30);
}

#[test]
fn every_flag_that_the_prose_names_exists() {
    let desk = Desk::new();
    let help_of = |command: &str| desk.run(&format!("{command} --help")).stdout;
    let commands = help::commands("", &help_of);
    let known = Vec::from_iter(
        commands.iter().flat_map(|command| help::flags(&help_of(command))).map(|flag| flag.name),
    );
    let mut named = 0;
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose = page.split("```").step_by(2).flat_map(|prose| prose.split("\n\n"));
        // Cargo and its `xtask` have flags of their own.
        let spans = prose
            .filter(|paragraph| !paragraph.contains("xtask") && !paragraph.contains("`cargo "))
            .flat_map(|text| text.split('`').skip(1).step_by(2));
        for flag in
            spans.flat_map(|span| span.split([' ', '=', '\n'])).filter_map(|word| word.strip_prefix("--"))
        {
            assert!(flag == "help" || known.iter().any(|name| name == flag), "{}: --{flag}", path.display());
            named += 1;
        }
    }
    assert!(named > 100);
}
