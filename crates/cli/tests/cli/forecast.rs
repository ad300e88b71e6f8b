//! `forecast`: what it may know, what it writes, and catalogues that give it little to go on.

use serde_json::Value;

use crate::magnitudes::magnitude;
use crate::{Desk, warning_codes};

/// Of the mainshock: 2017-07-14T02:40:00Z.
const ORIGIN_S: f64 = 1.5e9;
const HEADER: &str = "id,time,latitude,longitude,mag\n";

fn row(n: u32, seconds: f64, mag: f64) -> String {
    let along = f64::from(n * 37 % 101) / 400.0;
    format!(
        "e{n},{:.0},{:.4},{:.4},{mag:.1}\n",
        ORIGIN_S + seconds,
        35.0 + along,
        179.9 + along - f64::from(n % 7) / 300.0
    )
}

/// An M 6.5 and ten days of its aftershocks from M 2.5, across the 180° meridian. Each day has 100 / (t ln 10).
fn sequence() -> String {
    let aftershock =
        |n: u32| row(n, 864.0 * 10_f64.powf(f64::from(n - 1) / 100.0), (magnitude(n, 1.0) + 0.5).min(5.5));
    HEADER.to_owned() + &row(0, 0.0, 6.5) + &String::from_iter((1..=300).map(aftershock))
}

fn result(desk: &Desk, flags: &str) -> Value {
    desk.json(&format!("forecast {flags}"))["results"][0].take()
}

#[test]
fn a_forecast_holds_what_came_and_knows_nothing_of_it() {
    let desk = Desk::new();
    desk.write("all.csv", sequence() + &row(999, 2e5, 7.5));
    desk.write("known.csv", String::from_iter(sequence().split_inclusive('\n').take(203)));
    let flags = "--at 2017-07-15T02:45 --days 9 --magnitudes 2.5,5 --simulations 500";
    let (mut all, mut known) = (
        result(&desk, &format!("all.csv {flags}")),
        result(&desk, &format!("known.csv {flags} --threads 1")),
    );
    [&mut all, &mut known].into_iter().for_each(|result| drop(result["cleaning"].take()));
    assert_eq!(all, known);
    assert_eq!((&all["sequence"]["mainshock"]["id"], &all["larger_than"]), (&"e0".into(), &6.5.into()));
    let [low, high] = [0, 1].map(|end| all["forecasts"][0]["interval"][end].as_f64().unwrap());
    assert!((30.0..99.0).contains(&low) && (99.0..600.0).contains(&high), "{all}");
    let chances = [&all["larger"][0], &all["forecasts"][1]].map(|row| row["probability"].as_f64().unwrap());
    assert!(0.001 < chances[0] && chances[0] < chances[1] / 5.0, "{all}");

    let corrected = result(&desk, &format!("known.csv {flags} --mainshock 2017-07-14T02:40,6.8"));
    assert_eq!(corrected["larger_than"], 6.8);
    desk.fails(
        &format!("forecast all.csv {flags} --mainshock e999"),
        1,
        "comes after the start of the forecast",
    );
}

#[test]
fn the_files_hold_the_same_forecast() {
    let desk = Desk::new();
    desk.write("a.csv", sequence());
    let found = result(&desk, "a.csv --days 7,1 --magnitudes 2.5,3 --simulations 300 --out out");
    let week = &found["forecasts"][0];

    let catalogues = desk.read("out/catalogues.csv");
    let mut counts = vec![0; 300];
    for row in catalogues
        .lines()
        .skip(1)
        .map(|line| Vec::from_iter(line.split(',')))
        .filter(|row| !row[0].is_empty())
    {
        assert!((179.0..181.0).contains(&row[0].parse::<f64>().unwrap()) && row[3] < "2017-07-31", "{row:?}");
        counts[row[5].parse::<usize>().unwrap()] += 1;
    }
    let mean = f64::from(counts.iter().sum::<u32>()) / 300.0;
    counts.sort_unstable();
    assert_eq!(week["median"], counts[149]);
    let rate = |line: &str| line.split(' ').nth(8).unwrap().parse::<f64>().unwrap();
    approx::assert_relative_eq!(
        desk.read("out/rates.dat").lines().map(rate).sum::<f64>(),
        mean,
        max_relative = 1e-3
    );

    let usgs: Value = serde_json::from_str(&desk.read("out/forecast.json")).unwrap();
    let (period, bin) = (&usgs["forecast"][0], &usgs["forecast"][0]["bins"][0]);
    assert_eq!((&period["label"], &bin["median"]), (&"1 Week".into(), &week["median"]));
    assert_eq!(period["timeEnd"].as_i64().unwrap() - period["timeStart"].as_i64().unwrap(), 7 * 86_400_000);
    assert_eq!(period["aboveMainshockMag"]["probability"], found["larger"][0]["probability"]);
    assert_eq!(usgs["observations"][0]["count"], 300);
    assert!(desk.read("out/map.svg").contains("Forecast for the week"));
    assert!(desk.run("forecast a.csv --days 1 --simulations 50").stdout.contains("no official warning"));
}

#[test]
fn the_report_has_a_forecast_only_inside_a_sequence() {
    let desk = Desk::new();
    let has_forecast = |events: String| {
        desk.write("a.csv", events);
        desk.json("report a.csv --out out");
        desk.read("out/report.html").contains("no official warning")
    };
    assert!(has_forecast(sequence()));
    assert!(!has_forecast(
        HEADER.to_owned()
            + &String::from_iter((1..200).map(|n| row(n, f64::from(n) * 1e6, magnitude(n, 1.0).min(3.5))))
    ));
}

#[test]
fn little_to_go_on_gives_a_sound_forecast_or_the_cause() {
    let desk = Desk::new();
    let of_year = |events: String, flags: &str| {
        desk.write("a.csv", HEADER.to_owned() + &events);
        let document =
            desk.json(&format!("forecast a.csv --days 365 --magnitudes 3 --simulations 400 {flags}"));
        let [low, high] =
            [0, 1].map(|end| document["results"][0]["forecasts"][0]["interval"][end].as_f64().unwrap());
        (low, high, warning_codes(&document).join(" "))
    };
    let ten = |gap_s: f64| {
        String::from_iter((1..=10).map(|n| row(n, f64::from(n) * gap_s, magnitude(n, 1.0) + 1.0)))
    };
    let (low, high, _) = of_year(ten(3e6), "");
    assert!((1.0..8.0).contains(&low) && (14.0..80.0).contains(&high), "{low} {high}");
    desk.fails("forecast a.csv --at 2001", 1, "before the first event");
    desk.fails("forecast a.csv --at 2030", 1, "too long to be a lull");
    let (_, high, _) = of_year(ten(3e6), "--at 2030 --end 2030");
    assert!(high < 14.0, "{high}");

    // Ten in an hour say nothing of a year, and must not be taken for 87,000.
    let (low, high, codes) = of_year(ten(360.0), "");
    assert!(low < 10.0 && high < 5000.0 && codes.contains("outlasts_catalogue"), "{low} {high} {codes}");
    let (low, high, _) = of_year(row(0, 0.0, 7.0), "");
    assert!((2.0..100.0).contains(&low) && (500.0..20_000.0).contains(&high), "{low} {high}");

    // The rate doubles every 50 days, as a supercritical process would, and has reached 29 a week.
    let growing = (1..=300).map(|n| row(n, 4.3e6 * f64::from(n).log2(), (magnitude(n, 1.0) + 1.0).min(4.5)));
    desk.write("a.csv", HEADER.to_owned() + &String::from_iter(growing));
    desk.fails("forecast a.csv --min-mag 3", 1, "the activity keeps growing");
    let week = desk.json("forecast a.csv --min-mag 3 --days 7 --simulations 400");
    let median = week["results"][0]["forecasts"][0]["median"].as_u64().unwrap();
    assert!((15..60).contains(&median) && warning_codes(&week).contains(&"supercritical_draws"), "{week}");

    for flags in ["--days 0", "--days 1e5", "--magnitudes 99", "--simulations 0", "--form zhuang"] {
        desk.fails(&format!("forecast a.csv {flags}"), 2, flags.split(' ').next().unwrap());
    }
}
