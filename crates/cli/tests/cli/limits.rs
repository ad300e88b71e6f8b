//! Each flag of each command at its extremes ends cleanly, in little memory and time.
#![cfg(target_os = "linux")]

use std::process::{Command, Output};

use rayon::prelude::*;

use crate::Desk;
use crate::help::{self, Flag};
use crate::loopback::empty_service;

/// 4 GiB of address space, and 5 s of processor time, which a busy machine does not use up.
const CONFINED: &str = "ulimit -v 4194304; ulimit -t 5; ulimit -c 0; exec \"$0\" \"$@\"";

/// The whole numbers reach counts too, which refuse the others as they are parsed.
const EXTREMES: [&str; 10] =
    ["0", "-1", "-1e300", "1e-300", "1e-9", "1000000000", "18446744073709551615", "1e300", "nan", "inf"];

/// Flags that make a command quick, or bring its other flags into play. Any other command runs as it is.
const SETTINGS: &[(&str, &str)] = &[
    ("decluster", "--reshuffles=2"),
    ("decluster", "--method=gardner-knopoff"),
    ("decluster", "--method=reasenberg"),
    ("decluster", "--method=stochastic"),
    ("dimension", "--bootstrap=20"),
    ("dip", "--radius=2 --bootstrap=20"),
    ("etas", ""),
    ("etas", "--form=tapered --min-mag=2.5"),
    ("forecast", "--simulations=20 --days=7"),
    ("magnitudes", "--by=time"),
    ("magnitudes", "--by=map"),
    ("magnitudes", "--by=section"),
    ("tsallis", "--bootstrap=0"),
    ("simulate etas", "--years=0.1 --most-events=10000"),
    ("simulate etas", "--years=0.1 --most-events=10000 --form=ogata"),
    ("simulate etas", "--years=0.1 --most-events=10000 --form=tapered"),
    ("simulate layer", "--events=20"),
    ("simulate levy", "--events=20"),
    ("simulate lgcp", "--intensity=0.01 --cells=10000"),
    ("simulate planes", "--events-per-fault=2"),
    ("simulate poisson", "--events=20"),
    ("simulate poisson", "--intensity=0.01"),
    ("simulate sphere", "--events=20"),
];

/// The flags of the selection that are also the window, and so reach each analysis in its own way.
const WINDOW: [&str; 3] = ["box", "min-depth", "max-depth"];

#[test]
#[ignore = "runs the command some thousands of times"]
fn flags_at_their_extremes_end_cleanly() {
    let (desk, service) = (Desk::new(), empty_service());
    desk.json("convert --example --min-mag 2.5 --to few.csv");
    let help_of = |command: &str| desk.run(&format!("{command} --help")).stdout;
    let shared: Vec<_> = help::flags(&help_of("info")).into_iter().map(|flag| flag.name).collect();

    let mut lines = Vec::new();
    for command in help::commands("", &help_of) {
        let input = match command.as_str() {
            "simulate" | "completions" => continue,
            "fetch" => format!("--service {service} --start 2020"),
            model if model.starts_with("simulate") => String::new(),
            _ => "few.csv".to_owned(),
        };
        let mut settings: Vec<_> =
            SETTINGS.iter().filter(|entry| entry.0 == command).map(|entry| entry.1).collect();
        settings.resize(settings.len().max(1), "");
        let mut flags = help::flags(&help_of(&command));
        flags.retain(|flag| match flag.name.as_str() {
            _ if command == "info" => true,
            "seed" | "threads" => false,
            name => !input.ends_with(".csv") || WINDOW.contains(&name) || !shared.contains(&flag.name),
        });
        for setting in settings {
            let plain = format!("{command} {input} {setting}");
            assert_eq!(desk.run(&plain).status, Some(0), "{plain} must work, for its flags to be reached");
            for flag in &flags {
                let own = format!("--{}=", flag.name);
                let others =
                    setting.split(' ').filter(|word| !word.starts_with(&own)).collect::<Vec<_>>().join(" ");
                lines.extend(
                    values(flag).into_iter().map(|value| format!("{command} {input} {others} {own}{value}")),
                );
            }
        }
    }
    let faults: Vec<String> =
        lines.par_iter().with_max_len(1).filter_map(|line| fault(line, &desk)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_simulation_within_its_limits_is_refused_if_memory_is_short() {
    for model in [
        "poisson --events=50000000",
        "poisson --intensity=19000",
        "lgcp --cells=100000000 --kappa=0.01",
        "planes --events-per-fault=5000000",
        "sphere --events=50000000",
    ] {
        let output = confined(&format!("simulate {model}"), &Desk::new());
        assert!(String::from_utf8_lossy(&output.stderr).contains("the limit here is about"), "{output:?}");
    }
}

/// The extremes, in the shape that a flag takes. There are none for a word or a path.
fn values(flag: &Flag) -> Vec<String> {
    let Some(name) = flag.value.as_deref().filter(|_| flag.choices.is_empty()) else { return Vec::new() };
    let shaped = |extreme: &str| match name.split(',').count() {
        _ if ["FILE", "DIR", "NAME", "ID", "TIME"].iter().any(|word| name.contains(word)) => Vec::new(),
        _ if name.starts_with("FROM=") => vec![format!("all={extreme},0"), format!("all=1,{extreme}")],
        _ if name.ends_with('…') => vec![extreme.to_owned()],
        2 => vec![format!("{extreme},1"), format!("1,{extreme}")],
        // Both pairs alike, be they sides of a box or ends of a line.
        4 => vec![format!("0,{extreme},0,{extreme}"), format!("{extreme},1,{extreme},1")],
        count => vec![vec![extreme; count].join(",")],
    };
    EXTREMES.into_iter().flat_map(shaped).collect()
}

fn confined(arguments: &str, desk: &Desk) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", CONFINED, env!("CARGO_BIN_EXE_seismetry")]).args(arguments.split_whitespace());
    shell.env("RAYON_NUM_THREADS", "1").current_dir(desk.path("")).output().unwrap()
}

fn fault(arguments: &str, desk: &Desk) -> Option<String> {
    let output = confined(arguments, desk);
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let is_no_number = |word: &str| matches!(word, "NaN" | "inf");
    let cause = match output.status.code() {
        Some(0) if stdout.split(|c: char| !c.is_alphabetic()).any(is_no_number) => {
            "prints NaN or infinity".into()
        }
        Some(0) => return None,
        Some(1 | 2) if stderr.contains("error: ") => return None,
        _ => format!("{}, {:.200}", output.status, stderr.replace('\n', " ")),
    };
    Some(format!("{arguments}: {cause}"))
}
