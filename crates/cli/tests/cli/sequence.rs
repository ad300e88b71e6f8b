//! `sequence`, and `decluster` for studies of hazard.

use approx::assert_relative_eq;

use crate::magnitudes::magnitude;
use crate::{Desk, warning_codes};

#[test]
fn a_sequence_is_described_and_drawn() {
    let desk = Desk::new();
    // Times that are even in their logarithm have p = 1, and here K = 100 / ln 10.
    let row = |n: u32| {
        let seconds = 864.0 * 10_f64.powf(f64::from(n) / 100.0);
        format!("a{n},{:.0},{},{},{:.1}\n", 1.5e9 + seconds, n % 11, n % 3, magnitude(n, 1.0).min(5.0))
    };
    let rows = String::from_iter((0..400).map(row));
    desk.write(
        "a.csv",
        format!("id,time,x_km,y_km,mag\nfore,1499990000,0,0,4.2\nmain,1500000000,0,0,6.5\n{rows}"),
    );
    let result = &desk.json("sequence a.csv --out out")["results"][0];
    assert_eq!((&result["kind"], &result["confidence"]), (&"mainshock-aftershock".into(), &"firm".into()));
    assert_eq!(
        (&result["mainshock"]["id"], &result["foreshocks"]["largest_mag"]),
        (&"main".into(), &4.2.into())
    );
    assert_relative_eq!(result["omori"]["p"].as_f64().unwrap(), 1.0, epsilon = 0.02);
    assert_relative_eq!(result["omori"]["k"].as_f64().unwrap(), 43.4, max_relative = 0.03);
    assert_eq!(desk.read("out/events.csv").lines().count(), 403);
    for figure in ["magnitude-time", "rate", "distance-time"] {
        assert!(desk.path(&format!("out/{figure}.svg")).exists());
    }

    for other in ["--mainshock fore", "--mainshock a100", "--min-mag 4"] {
        let result = &desk.json(&format!("sequence a.csv {other} --out other"))["results"][0];
        assert_eq!(result["kind"], "unclear", "{other}");
    }
    let mainshock = |flags: &str| {
        let result = &desk.json(&format!("sequence a.csv {flags}"))["results"][0];
        assert_eq!(result["kind"], "mainshock-aftershock", "{flags}");
        ["id", "mag", "is_selected"].map(|key| result["mainshock"][key].to_string()).join(" ")
    };
    assert_eq!(mainshock("--max-mag 6"), r#""main" 6.5 false"#);
    assert_eq!(mainshock("--mainshock 2017-07-14T02:40,7.1"), r#""main" 7.1 true"#);
    assert_eq!(
        mainshock("--mainshock 2017-07-14T02:42:30,7.1,1,1 --start 2017-07-14T02:50"),
        r#""mainshock" 7.1 false"#
    );
    let fit = &desk.json("sequence a.csv --omori-background 0 --omori-start 0.5 --omori-c 0.001")["results"]
        [0]["omori"];
    assert_eq!([&fit["background_per_day"], &fit["start_days"], &fit["c_days"]], [0.0, 0.5, 0.001]);
    desk.fails("sequence a.csv --mainshock 2017-07-14,", 2, "--mainshock");
    desk.fails("sequence a.csv --omori-background -1", 2, "--omori-background must");
    desk.fails("sequence a.csv --mainshock nobody", 1, "no event has the id");
    desk.fails("sequence a.csv --radius 0", 2, "--radius");
    desk.write("b.csv", "x_km,y_km,mag\n0,0,3");
    desk.fails("sequence b.csv", 1, "time");
}

#[test]
fn a_mainshock_that_thinning_drops_is_named_and_can_be_kept() {
    let desk = Desk::new();
    desk.write("a.csv", include_str!("../../../../fixtures/cases/foreshock.csv"));
    let thinned = desk.json("decluster a.csv --method nearest-neighbour --to thinned.csv");
    assert!(thinned["warnings"].to_string().contains("M 7.3 of 2009-12-01 (id main)"));
    assert!(desk.read("thinned.csv").contains("\nfore,") && !desk.read("thinned.csv").contains("\nmain,"));

    let kept = desk.json("decluster a.csv --method nearest-neighbour --keep-mainshocks --to kept.csv");
    assert!(
        desk.read("kept.csv").contains("\nmain,") && !warning_codes(&kept).contains(&"mainshocks_dropped")
    );
    assert_eq!(kept["results"][0]["background_events"], desk.read("kept.csv").lines().count() - 1);
    assert_eq!(desk.json("decluster a.csv --windows uhrhammer")["settings"]["method"], "gardner-knopoff");
    desk.fails("decluster a.csv --method reasenberg --windows gruenthal", 2, "--windows");
}

#[test]
fn reasenberg_links_as_zmap_does_with_depths_and_location_errors() {
    let desk = Desk::new();
    desk.write("a.csv", include_str!("../../../../fixtures/cases/reasenberg.csv"));
    for (flags, kept) in [("", "abc"), ("--hypocentral --location-errors 1.5,2", "acd")] {
        let background = desk.run(&format!("decluster a.csv --method reasenberg {flags} --to -")).stdout;
        assert_eq!(String::from_iter(background.lines().skip(1).map(|line| &line[..1])), kept);
    }
}
