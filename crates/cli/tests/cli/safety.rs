//! What holds for every command: the same bytes on any threads, help, and no half-written files.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::{Desk, help};

fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}

#[test]
fn one_and_two_threads_give_the_same_bytes() {
    let analyses = [
        "report",
        "info",
        "convert --to out/events.xml",
        "magnitudes",
        "geometry --bootstrap 20",
        "ripley --envelope 19",
        "dip --radius 1 --bootstrap 50",
        "dimension --bootstrap 20",
        "clusters --eta0 auto",
        "decluster --reshuffles 20",
        "decluster --method gardner-knopoff",
        "decluster --method reasenberg",
        "decluster --method stochastic",
        "etas",
        "forecast --simulations 300",
        "tsallis --bootstrap 20",
    ];
    let models = ["poisson", "lgcp --cells 200000", "planes", "etas --years 2", "levy", "sphere", "layer"];
    let analyses = analyses.map(|command| format!("{command} --example --min-mag 1.7"));
    for command in
        analyses.into_iter().chain(models.map(|model| format!("simulate {model} --to out/events.csv")))
    {
        let [one, two] = [1, 2].map(|threads| {
            let desk = Desk::new();
            let outcome = desk.run(&format!("{command} --out out --threads {threads}"));
            assert_eq!(outcome.status, Some(0), "{command}: {outcome:?}");
            (outcome.stdout, outcome.stderr, files_in(&desk.path("out")))
        });
        assert!(one == two, "{command}");
    }
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let desk = Desk::new();
    let all = help::commands("", &|command| desk.run(&format!("{command} --help")).stdout);
    let script = desk.run("completions bash").stdout;
    assert!(all.len() > 20);
    for command in all {
        let help = desk.run(&format!("{command} --help")).stdout;
        assert!(help.contains(&format!("\n  seismetry {command} ")), "{command} has no example");
        assert!(script.contains(command.rsplit(' ').next().unwrap()));
    }
}

#[cfg(unix)]
mod unix {
    use std::io::{BufRead, BufReader, Read};
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn a_closed_pipe_ends_the_command_quietly() {
        let desk = Desk::new();
        let mut command = desk.command("simulate poisson --events 100000");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }

    /// Starts the command with only the `ignored` signals ignored, however the tests were started.
    #[cfg(target_os = "linux")]
    fn start_ignoring(ignored: &str, arguments: &str, desk: &Desk) -> std::process::Child {
        let mut command = Command::new("env");
        command.arg("--default-signal=INT,TERM,HUP");
        command.args((!ignored.is_empty()).then(|| format!("--ignore-signal={ignored}")));
        command.arg(env!("CARGO_BIN_EXE_seismetry")).args(arguments.split(' ')).current_dir(desk.path(""));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    #[cfg(target_os = "linux")]
    fn send(signal: &str, child: &std::process::Child) {
        let status = Command::new("sh").args(["-c", &format!("kill -s {signal} {}", child.id())]).status();
        assert!(status.unwrap().success());
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_signal_during_writing_leaves_the_old_result() {
        // In the foreground, in the background, under nohup, and both.
        let cases =
            [("", "INT"), ("", "HUP"), ("", "KILL"), ("INT", "TERM"), ("HUP", "INT"), ("INT,HUP", "TERM")];
        for (ignored, signal) in cases {
            let desk = Desk::new();
            desk.write("events.xml", "old");
            let mut child = start_ignoring(ignored, "simulate sphere --events 400000 --to events.xml", &desk);
            while fs::read_dir(desk.path("")).unwrap().count() == 1 {
                assert!(child.try_wait().unwrap().is_none(), "it ended before it was seen to write");
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            send(signal, &child);
            let status = child.wait().unwrap().code();
            assert!(desk.read("events.xml") == "old", "{signal}");
            if signal != "KILL" {
                assert_eq!((status, files_in(&desk.path("")).len()), (Some(130), 1), "{signal}");
            }
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn an_ignored_signal_stays_ignored() {
        use std::io::Write;

        for signal in ["INT", "HUP"] {
            let desk = Desk::new();
            let mut child = start_ignoring(signal, "convert - --to events.csv", &desk);
            // This is more than a pipe holds, so by its end the command is under way.
            let rows = format!("x_km,y_km\n{}", "1.25,2.5\n".repeat(20_000));
            child.stdin.as_mut().unwrap().write_all(rows.as_bytes()).unwrap();
            send(signal, &child);
            assert_eq!(child.wait().unwrap().code(), Some(0), "{signal}");
            assert_eq!(desk.read("events.csv").lines().count(), 20_001);
        }
    }

    /// The first message of a command, which is then stopped.
    fn first_message(mut command: Command) -> String {
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let message = BufReader::new(child.stderr.take().unwrap()).lines().next();
        child.kill().and_then(|()| child.wait()).unwrap();
        message.unwrap().unwrap()
    }

    #[test]
    fn a_long_job_says_so_at_the_start_and_names_a_flag() {
        let desk = Desk::new();
        desk.json("simulate layer --events 150000 --box 0,10,0,10 --to crowded.csv");
        for (words, flag) in [
            ("geometry --exact --r-max 5", "--exact"),
            ("dip --radius 4", "--radius"),
            ("ripley --radii 4 --envelope 99", "--envelope"),
            ("tsallis --null 999 --min-mag 2", "--null"),
            ("decluster --exact --reshuffles 10000", "--reshuffles"),
        ] {
            let message = first_message(desk.command(&format!("{words} crowded.csv")));
            assert!(
                message.starts_with("note: this would take") && message.contains(flag),
                "{words}: {message}"
            );
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_lack_of_memory_is_announced() {
        let desk = Desk::new();
        desk.json("simulate poisson --events 100000 --to events.csv");
        let mut shell = Command::new("sh");
        let script = "ulimit -d 150000; exec \"$0\" etas events.csv --min-mag 2 --threads 2";
        shell.args(["-c", script, env!("CARGO_BIN_EXE_seismetry")]).current_dir(desk.path(""));
        let message = first_message(shell);
        assert!(message.contains("GiB of memory") && message.contains("--min-mag"), "{message}");
    }

    /// A limit on the size of files fails a write part of the way, as a full disk does.
    #[test]
    fn a_full_disk_leaves_the_old_result() {
        let desk = Desk::new();
        desk.write("events.csv", "old");
        let script = "trap '' XFSZ; ulimit -f 64; exec \"$0\" convert --example --to events.csv";
        let mut shell = Command::new("sh");
        let output = shell
            .args(["-c", script, env!("CARGO_BIN_EXE_seismetry")])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8(output.stderr).unwrap().contains("cannot write events.csv"));
        assert_eq!(files_in(&desk.path("")), [("events.csv".into(), b"old".into())].into());
    }
}
