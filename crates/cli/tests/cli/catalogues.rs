//! `info`, `convert`, `magnitudes` and `fetch`.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use serde_json::json;

use crate::{Desk, warning_codes};

const COMCAT: &str = include_str!("../../../../fixtures/formats/comcat.csv");

#[test]
fn info_gives_ranges_and_counts_what_it_left_out() {
    let desk = Desk::new();
    desk.write("a.csv", format!("{COMCAT}2001-01-01,91,0,,,,,x,,\n2001-01-01,1,2,0,1,ml,,y,,quarry blast\n"));
    let document = desk.json("info a.csv");
    let result = &document["results"][0];
    assert_eq!((&result["events"], &result["rejected"]), (&json!(5), &json!(1)));
    assert_eq!(
        (&result["start"], &result["end"]),
        (&json!("1999-12-31T23:59:58.250Z"), &json!("2019-11-23T18:45:30.700Z"))
    );
    assert_eq!(result["magnitude"], json!({"min": 0.8, "max": 4.1}));
    assert_eq!(result["depth_km"], json!({"min": -1.5, "max": 21.75}));
    assert_eq!(result["latitude"], json!({"min": 33.25, "max": 36.002}));
    assert_eq!(result["longitude"], json!({"min": -118.1, "max": -115.05}));
    assert_eq!(warning_codes(&document), ["rejected_rows", "not_earthquakes"]);

    let outcome = desk.run("info a.csv");
    assert!(outcome.stdout.starts_with("a.csv (table): 6 read, 1 rejected"), "{outcome:?}");
    assert!(outcome.stderr.contains("a.csv, line 7: latitude 91"), "{outcome:?}");
}

#[test]
fn flags_settle_what_a_file_leaves_open() {
    let desk = Desk::new();
    desk.write("a.csv", "date;B;L;depth\n01/02/2003;46,5;9,25;700");
    desk.fails("convert a.csv", 1, "--column latitude=NAME");
    desk.fails("convert a.csv --column lat=B --column lon=L", 1, "--date-order");
    desk.fails("convert a.csv --column size=B", 2, "one of id, time");
    desk.fails("convert a.csv --format zmap", 1, "zmap");
    let outcome = desk.run("convert a.csv --column lat=B --column lon=L --date-order dmy --depth-unit m");
    let expected = "id,time,latitude,longitude,depth_km,mag,mag_type,event_type\nevent-1,2003-02-01T00:00:00Z,46.5,9.25,0.7,,,\n";
    assert_eq!(outcome.stdout, expected);
}

fn desk_with_cases(names: &[&str]) -> Desk {
    let desk = Desk::new();
    for name in names {
        let path = format!("{}/../../fixtures/cases/{name}", env!("CARGO_MANIFEST_DIR"));
        desk.write(name, std::fs::read(path).unwrap());
    }
    desk
}

#[test]
fn warnings_name_the_flags_that_settle_them() {
    let desk = desk_with_cases(&["network-a.csv", "network-b.csv", "unrelocated.growclust_cat"]);
    for (files, flag, kept) in [
        ("network-a.csv network-b.csv", "--merge-repeats", 2),
        ("unrelocated.growclust_cat", "--drop-unrelocated", 1),
    ] {
        assert!(desk.run(&format!("info {files}")).stderr.contains(flag), "{flag}");
        assert_eq!(desk.json(&format!("info {files} {flag}"))["results"][0]["events"], kept);
    }
    desk.write("a.csv", "time,lat,lon\n2020-01-01 21:00,64,21.5");
    let outcome = desk.run("convert a.csv --west-positive --utc-offset -3");
    assert!(outcome.stdout.contains("2020-01-02T00:00:00Z,64,-21.5"), "{outcome:?}");
}

#[test]
fn an_extent_may_cross_the_date_line_and_dates_alone_are_warned_of() {
    let desk = desk_with_cases(&["dateline.csv", "dates-only.csv", "timed-twin.csv"]);
    let longitude = &desk.json("info dateline.csv")["results"][0]["longitude"];
    assert_eq!(*longitude, json!({"min": -179.7, "max": 179.9, "west": 179.6, "east": -179.7}));
    assert!(desk.run("info dateline.csv").stdout.contains("0.7° wide"));
    assert!(warning_codes(&desk.json("clusters dates-only.csv")).contains(&"whole_day_times"));
    assert!(!warning_codes(&desk.json("clusters timed-twin.csv")).contains(&"whole_day_times"));
}

#[test]
fn regions_and_covariates_say_what_was_made_of_them() {
    let desk = desk_with_cases(&[
        "region-with-marker.geojson",
        "region-wide.geojson",
        "cov-z-err.csv",
        "cov-swapped.csv",
    ]);
    let rows: String = (1..=28)
        .map(|day| format!("2020-01-{day:02}T01:00,30.0{day:02},-50.0{day:02},2.{}\n", day % 9))
        .collect();
    desk.write("a.csv", format!("time,lat,lon,mag\n{rows}"));
    assert!(desk.run("info a.csv --region region-with-marker.geojson").stderr.contains("the Point"));
    desk.fails("info a.csv --region region-wide.geojson", 1, "the short way round");
    desk.fails("info a.csv --box -49,-51,29,31", 1, "across the 180° meridian");

    let near = desk.json("clusters a.csv --covariate cov-z-err.csv");
    assert_eq!(near["results"][0]["covariate_column"], "z");
    assert!(!warning_codes(&near).contains(&"covariate_out_of_reach"));
    assert!(
        warning_codes(&desk.json("clusters a.csv --covariate cov-swapped.csv"))
            .contains(&"covariate_out_of_reach")
    );
}

#[test]
fn convert_keeps_ids_and_columns_through_every_format() {
    let desk = Desk::new();
    let direct = desk.run_with_input("convert - --min-mag 2 --box -118,-117,35,36", COMCAT).stdout;
    assert_eq!(
        direct.lines().nth(1).unwrap(),
        "101,1999-12-31T23:59:58.250Z,35.705,-117.504,10.5,4.1,ml,earthquake,0.14,\"Peña Blanca, CA\""
    );
    assert_eq!(direct.lines().count(), 3);

    desk.write("a.csv", &direct);
    for name in ["b.geojson", "b.xml", "b.CSV"] {
        assert_eq!(desk.json(&format!("convert a.csv --to {name}"))["results"][0]["events"], 2);
        assert_eq!(desk.run(&format!("convert {name}")).stdout, direct, "{name}");
    }
    assert_eq!(warning_codes(&desk.json("convert a.csv --to b.zmap")), ["columns_not_written"]);
    assert_eq!(desk.run("convert a.csv --min-mag 9").stdout.lines().count(), 1);
    desk.fails("convert a.csv --to a.csv", 1, "is an input");
    desk.fails("convert a.csv --to b.xlsx", 2, ".geojson");
}

#[test]
fn magnitudes_recovers_a_known_law_and_draws_it() {
    let desk = Desk::new();
    // Quantiles of the law with b = 1.2, scattered over time.
    let rows: String = (0..2000_u32)
        .map(|n| (n, 0.95 - ((f64::from(n * 733 % 2000) + 0.5) / 2000.0).log10() / 1.2))
        .map(|(n, magnitude)| format!("{},{n},0,{magnitude:.1}\n", 1_500_000_000 + 3600 * n))
        .collect();
    desk.write("a.csv", format!("time,x_km,y_km,mag\n{rows}"));
    let result = &desk.json("magnitudes a.csv --out out")["results"][0];
    assert_eq!((&result["mc"], &result["bin_width"]), (&json!(1.2), &json!(0.1)));
    approx::assert_relative_eq!(result["b_classic"]["value"].as_f64().unwrap(), 1.2, epsilon = 0.01);
    approx::assert_relative_eq!(
        result["b_classic"]["error"].as_f64().unwrap(),
        1.2 / 1151_f64.sqrt(),
        epsilon = 0.002
    );
    assert_eq!(desk.read("out/mc-over-time.csv").lines().count(), 5);
    assert!(desk.read("out/frequency-magnitude.svg").contains("Mc = 1.2"));

    assert_eq!(desk.json("magnitudes a.csv --mc -0.05 --bin-width 0.2")["results"][0]["mc"], 0.0);
    desk.fails("magnitudes a.csv --mc 7", 1, "at least 2 magnitudes");
    desk.fails("magnitudes a.csv --bin-width -1", 2, "bin width");
    desk.write("b.csv", "lat,lon\n1,2");
    desk.fails("magnitudes b.csv", 1, "no magnitude");
}

#[test]
fn fetch_writes_the_selection_or_nothing() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let service = format!("--service http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().map(Result::unwrap) {
            let head: String =
                BufReader::new(&stream).lines().map_while(Result::ok).take_while(|l| !l.is_empty()).collect();
            let (status, body) = match head.contains("minmagnitude=") {
                true => ("200 OK", include_str!("../../../../fixtures/formats/fdsn.txt")),
                false => ("503 Unavailable", "Back soon"),
            };
            write!(
                stream,
                "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                body.len()
            )
            .unwrap();
        }
    });
    let desk = Desk::new();
    desk.json(&format!("fetch {service} --start 2000 --end 2020 --min-mag 2 --to a.csv"));
    assert_eq!(desk.read("a.csv").lines().skip(1).map(|row| &row[..3]).collect::<Vec<_>>(), ["102", "104"]);
    // The limit is on the converted magnitudes.
    desk.json(&format!(
        "fetch {service} --start 2000 --end 2020 --convert-mag all=1,3 --min-mag 5 --to c.csv"
    ));
    assert_eq!(crate::clusters::column(&desk.read("c.csv"), "id"), ["102", "104"]);

    desk.fails(&format!("fetch {service} --start 2000 --retries 0 --to b.csv"), 1, "Back soon");
    assert!(!desk.path("b.csv").exists());
    desk.fails(&format!("fetch {service}"), 2, "--start");
}

#[test]
fn magnitudes_are_converted_by_type_before_they_are_selected() {
    let desk = Desk::new();
    let rows = ["a,3,ML", "b,4,ml", "c,2,l", "d,4,mb", "e,4,mB", "f,5,Mw", "g,4,", "h,,ML"];
    desk.write(
        "in.csv",
        format!("id,mag,magType,lat,lon\n{}", rows.map(|row| format!("{row},35,-117\n")).concat()),
    );
    desk.json("convert in.csv --convert-mag ML=0.85,0.15 --convert-mag MB=1.2,-1 --min-mag 2 --to once.csv");
    let column = |file: &str, name: &str| crate::clusters::column(&desk.read(file), name).join(" ");
    assert_eq!(column("once.csv", "id"), "a b d e f g");
    assert_eq!(column("once.csv", "mag"), "2.7 3.55 3.8 4 5 4");
    assert_eq!(column("once.csv", "mag_type"), "   mB Mw ");

    // A second pass finds no ML to convert again, and keeps what was first listed.
    let again = desk.json("convert once.csv --convert-mag ML=2,0 --convert-mag all=1,0.1 --to twice.csv");
    assert_eq!(
        crate::warning_codes(&again),
        ["missing_fields", "no_such_magnitude_type", "mixed_types_converted"]
    );
    assert_eq!(column("twice.csv", "mag"), "2.8 3.65 3.9 4.1 5.1 4.1");
    assert_eq!(column("twice.csv", "original_mag"), "3 4 4 4 5 4");
    assert_eq!(column("twice.csv", "original_mag_type"), "ML ml mb mB Mw ");

    desk.fails("info in.csv --convert-mag ML=0.85", 2, "FROM=SLOPE,INTERCEPT");
    desk.fails("info in.csv --convert-mag ML=1,0 --convert-mag l=1,1", 1, "two conversions name it");
    desk.fails("info in.csv --convert-mag ML=10,5", 1, "it turns 3 into 35");
}

#[test]
fn a_slope_of_conversion_divides_b() {
    let desk = Desk::new();
    // Quantiles of the law with b = 1, in tenths. Their new spacing must be found, or b is a tenth too high.
    let row = |rank: i32| format!("35,-117,{:.1}\n", 1.45 - ((f64::from(rank) + 0.5) / 3000.0).log10());
    desk.write("in.csv", format!("lat,lon,mag\n{}", (0..3000).map(row).collect::<String>()));
    let b = |flags: &str| {
        let document = desk.json(&format!("magnitudes in.csv {flags}"));
        document["results"][0]["b_classic"]["value"].as_f64().unwrap()
    };
    let ratio = b("--mc 1.5") / b("--convert-mag all=0.8,0.3 --mc 1.5");
    assert!((ratio - 0.8).abs() < 1e-6, "{ratio}");
}
