//! `magnitudes`, beyond one b for a whole catalogue.

use approx::assert_relative_eq;
use serde_json::Value;

use crate::{Desk, warning_codes};

/// The magnitude of event `n`, from 2 up. They are quantiles of the law, in an order with no pattern in it.
pub(crate) fn magnitude(n: u32, b: f64) -> f64 {
    let mixed = [0x9E37_79B9_u32, 0x85EB_CA6B, 0xC2B2_AE35]
        .iter()
        .fold(n + 1, |n, &by| (n ^ n >> 15).wrapping_mul(by));
    1.95 - ((f64::from(mixed) + 0.5) / 2_f64.powi(32)).log10() / b
}

/// Two clouds 2° apart across 180°: b is 1.5 in the western, shallow one, and 0.8 in the other.
fn two_clouds() -> Desk {
    let row = |n: u32| {
        let (b, east, down) = if n.is_multiple_of(2) { (1.5, 179.0, 5.0) } else { (0.8, -179.0, 30.0) };
        let [x, y, z] = [97, 89, 83].map(|prime| f64::from(n % prime) / f64::from(prime));
        let time = 1_500_000_000 + 3600 * n;
        format!("{time},{},{},{},{:.1}\n", 0.3 * y, east + 0.3 * x, down + 9.0 * z, magnitude(n, b))
    };
    let desk = Desk::new();
    desk.write("a.csv", format!("time,lat,lon,depth_km,mag\n{}", String::from_iter((0..5000).map(row))));
    desk
}

/// The mean b of the rows whose `key` is on the first side of `cut`, and of the others.
fn b_either_side(rows: &Value, key: &str, is_first: fn(f64) -> bool) -> [f64; 2] {
    [true, false].map(|side| {
        let rows =
            rows.as_array().into_iter().flatten().filter(|row| row[key].as_f64().map(is_first) == Some(side));
        let values: Vec<f64> = rows.filter_map(|row| row["b_value"].as_f64()).collect();
        values.iter().sum::<f64>() / values.len() as f64
    })
}

#[test]
fn b_is_found_by_depth_map_and_section_and_does_not_vary_in_time() {
    let desk = two_clouds();
    for (by, key) in [("depth", "depth_km"), ("map", "longitude"), ("section", "depth_km")] {
        let is_shallow = if by == "map" { |degrees| degrees > 0.0 } else { |km| km < 20.0 };
        let result = &desk.json(&format!("magnitudes a.csv --by {by} --out out"))["results"][0];
        let rows = &result[format!("by_{by}")];
        let [shallow, deep] = b_either_side(rows, key, is_shallow);
        assert!((shallow - 1.5).abs() < 0.15 && (deep - 0.8).abs() < 0.1, "{by}: {shallow} and {deep}");
        assert_eq!(result["variation_confidence"], "firm", "{by}");
        assert_eq!(
            desk.read(&format!("out/b-by-{by}.csv")).lines().count(),
            rows.as_array().unwrap().len() + 1
        );
        assert!(desk.path(&format!("out/b-by-{by}.svg")).exists());
    }
    let in_time = &desk.json("magnitudes a.csv --by time --window-events 1000")["results"][0];
    assert!(in_time["variation_p_value"].as_f64().unwrap() > 0.05);
    assert_eq!(
        (&in_time["by_time"][0]["events"], &in_time["window_estimator"]),
        (&1000.into(), &"b-positive".into())
    );
}

#[test]
fn settings_that_make_no_sense_are_refused() {
    let desk = two_clouds();
    desk.fails("magnitudes a.csv --by depth --spacing 2", 2, "--by map");
    desk.fails("magnitudes a.csv --by map --window-events 10", 2, "at least 50");
    desk.fails("magnitudes a.csv --by map --spacing 0.0001", 1, "the limit is 4 million");
    let one = desk.json("magnitudes a.csv --by depth --window-events 18446744073709551615");
    assert_eq!(one["results"][0]["by_depth"].as_array().unwrap().len(), 1);
}

#[test]
fn what_a_catalogue_lacks_gives_a_message_or_a_blank() {
    let desk = Desk::new();
    let write = |header: &str, events: u32, row: fn(u32) -> String| {
        desk.write(
            "a.csv",
            format!("x_km,y_km,{header}\n")
                + &String::from_iter((0..events).map(|n| format!("{n},{},{}\n", n % 7, row(n)))),
        );
    };
    write("mag", 500, |n| format!("{:.1}", magnitude(n, 1.0)));
    desk.fails("magnitudes a.csv --by time", 1, "no event has a time");
    desk.fails("magnitudes a.csv --by depth", 1, "no event has a depth");
    desk.fails("magnitudes a.csv --by section", 1, "has a depth");
    write("depth_km,mag", 500, |n| format!("3,{:.1}", magnitude(n, 1.0)));
    desk.fails("magnitudes a.csv --by depth", 1, "fixed");
    write("depth_km,mag", 500, |n| format!("{n},2.5"));
    desk.fails("magnitudes a.csv --by depth", 1, "every event has the magnitude 2.5");

    write("depth_km,mag", 10, |n| format!("{n},{:.1}", magnitude(n, 0.5)));
    for by in ["depth", "map", "section"] {
        let document = desk.json(&format!("magnitudes a.csv --mc 2 --by {by} --out out"));
        let result = &document["results"][0];
        assert!(["preferred_b", "law_p_value", "variation_p_value"].iter().all(|key| result[key].is_null()));
        assert!(result[format!("by_{by}")].as_array().unwrap().iter().all(|row| row["b_value"].is_null()));
        assert!(warning_codes(&document).contains(&"blank_windows"));
    }
}

#[test]
fn converted_magnitudes_and_zeros_for_unknown_are_named_and_do_not_bias_b() {
    let desk = Desk::new();
    for (file, mc, b, code) in [
        (
            include_str!("../../../../fixtures/cases/converted-magnitudes.csv"),
            1.85,
            1.177,
            "odd_magnitude_spacing",
        ),
        (include_str!("../../../../fixtures/cases/zero-for-missing.csv"), 2.0, 1.001, "zero_magnitudes"),
    ] {
        desk.write("a.csv", file);
        for (flags, tolerance) in [(format!("--mc {mc}"), 0.0005), (String::new(), 0.01)] {
            let document = desk.json(&format!("magnitudes a.csv {flags}"));
            assert_relative_eq!(document["results"][0]["b_value"].as_f64().unwrap(), b, epsilon = tolerance);
            assert!(warning_codes(&document).contains(&code));
        }
    }
}

#[test]
fn a_table_of_completeness_gives_weicherts_estimate() {
    let desk = Desk::new();
    let events = (0..5000)
        .map(|n| (1920 + n / 50, magnitude(n, 1.0)))
        .filter(|&(year, mag)| year >= 2000 || mag > 2.95);
    let rows = events.zip(0..).map(|((year, mag), x)| format!("{year}-07-01,{x},0,{mag:.1}\n"));
    desk.write("a.csv", format!("time,x_km,y_km,mag\n{}", String::from_iter(rows)));
    desk.write("table.csv", "Periods, by eye;\n# from 1920\nMc;Year\n3,0;1920\n;\n2,0;2000\n");
    let found =
        &desk.json("magnitudes a.csv --completeness-table table.csv --end 2020")["results"][0]["weichert"];
    assert_relative_eq!(found["b_value"].as_f64().unwrap(), 1.0, epsilon = 0.06);
    assert_relative_eq!(found["rate_per_year"].as_f64().unwrap(), 50.0, max_relative = 0.04);

    desk.write("table.csv", "year,mc\n1920,3\n2000,two\n");
    desk.fails("magnitudes a.csv --completeness-table table.csv", 1, "table.csv, line 3");
    desk.write("table.csv", "year,mc\n1920,8\n");
    desk.fails("magnitudes a.csv --completeness-table table.csv", 1, "0 events are complete");
}
