use serde_json::Value;

use crate::clusters::column;
use crate::{Desk, warning_codes};

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!(
        found.as_f64().is_some_and(|found| (found - expected).abs() < tolerance),
        "{found} is not {expected}"
    );
}

#[test]
fn the_example_gives_tables_and_figures_alike_on_any_threads() {
    let desk = Desk::new();
    let command = "dimension --example --r-max 5.12 --by-time --bootstrap 20";
    let outcome = desk.run(&format!("{command} --threads 1 --out results"));
    assert!(outcome.status == Some(0) && outcome.stdout.contains("Corrected dimension"), "{outcome:?}");
    assert!(desk.read("results/dimension.svg").contains("Scaling range"));
    assert!(desk.read("results/dimension-by-time.svg").contains("t to 2500 days"));
    assert_eq!(desk.read("results/pairs.csv").lines().count(), 1 + 2 * 37);
    assert!(
        desk.read("results/pairs-by-time.csv").starts_with("lag_days,r_km,pairs,pairs_beyond\n0.001,0.01,")
    );

    let document: Value = serde_json::from_str(&desk.read("results/result.json")).unwrap();
    assert_eq!(document["results"], desk.json(&format!("{command} --threads 2"))["results"]);
    let result = &document["results"][0];
    assert_eq!(result["r_km"][36], 5.12);
    for kind in ["hypocentral", "epicentral"] {
        assert!(result[kind]["pairs"][36].is_u64() && result[kind]["dimension_interval"][1].is_f64());
    }
}

#[test]
fn a_thin_layer_and_a_blurred_plane_are_corrected() {
    let desk = Desk::new();
    desk.json("simulate layer --depths 0,1 --to layer.csv");
    let layer = desk.json("dimension layer.csv --box 0,50,0,50 --fit-range 1,8 --bootstrap 0");
    let layer = &layer["results"][0]["hypocentral"];
    assert_near(&layer["dimension"], 2.0, 0.1);
    assert_near(&layer["corrected_dimension"], 3.0, 0.02);
    assert!(layer["dimension_interval"].is_null());

    desk.json("simulate layer --depths 5,5 --location-error 0.3 --to plane.csv");
    let plane =
        desk.json("dimension plane.csv --box 0,50,0,50 --fit-range 0.3,3 --location-error 0.3 --bootstrap 0");
    assert!(plane["results"][0]["hypocentral"]["dimension"].as_f64().unwrap() > 2.2);
    assert_near(&plane["results"][0]["hypocentral"]["deblurred"]["dimension"], 2.0, 0.03);
    assert!(warning_codes(&plane).contains(&"fit_below_scaling_range"));
}

#[test]
fn the_globe_and_parts_of_it_are_windows() {
    let desk = Desk::new();
    for (area, selection, source) in [
        ("", "", "globe"),
        ("--box 100,-80,-60,10", "--box 100,-80,-60,10", "region"),
        ("--box 178,-178,0,3", "", "events"),
    ] {
        desk.json(&format!("simulate sphere --events 3000 {area} --to events.csv"));
        let result = &desk.json(&format!("dimension events.csv {selection} --bootstrap 0"))["results"][0];
        assert_eq!(result["window"]["source"], source);
        assert_eq!(result["epicentral"]["pairs"].as_array().unwrap().last().unwrap(), 3000 * 2999 / 2);
        assert_near(&result["epicentral"]["corrected_dimension"], 2.0, 0.03);
        assert_near(&result["hypocentral"]["corrected_dimension"], 3.0, 0.03);
    }
}

#[test]
fn a_flight_and_a_line_have_their_dimensions() {
    let desk = Desk::new();
    desk.json("simulate levy --dimension 1 --events 30000 --to flight.csv");
    let flight = desk.json("dimension flight.csv --fit-range 0.3,3 --r-max 3 --bootstrap 0");
    assert_near(&flight["results"][0]["hypocentral"]["dimension"], 1.0, 0.15);

    desk.json("simulate poisson --events 2000 --to uniform.csv");
    let along = column(&desk.read("uniform.csv"), "x_km").into_iter();
    desk.write("line.csv", along.fold("x_km,y_km\n".to_owned(), |text, km| format!("{text}{km},{km}\n")));
    let line = &desk.json("dimension line.csv --bootstrap 0")["results"][0];
    assert!(line["window"]["source"] == "square" && line["hypocentral"].is_null());
    assert_near(&line["epicentral"]["corrected_dimension"], 1.0, 0.03);
}

#[test]
fn missing_depths_and_bad_requests_are_named() {
    let desk = Desk::new();
    let write = |has_depth: fn(u32) -> bool| {
        let row = |i: u32| {
            format!(
                "{},{},{}\n",
                i % 10,
                i * i % 17,
                if has_depth(i) { (i % 7).to_string() } else { String::new() }
            )
        };
        desk.write("gaps.csv", "x_km,y_km,depth_km\n".to_owned() + &(0..100).map(row).collect::<String>());
        desk.json("dimension gaps.csv --bootstrap 0")
    };
    let (few, most) = (write(|i| i >= 10), write(|i| i < 10));
    assert!(few["results"][0]["events"] == 90 && few["results"][0]["hypocentral"].is_object());
    assert!(most["results"][0]["events"] == 100 && most["results"][0]["hypocentral"].is_null());
    assert!([few, most].iter().all(|document| warning_codes(document).contains(&"missing_depths")));

    desk.fails("dimension gaps.csv --by-time", 1, "time");
    desk.fails("dimension gaps.csv --fit-range 0.01,0.1 --no-clean", 1, "too few pairs");
    desk.fails("dimension gaps.csv --fit-range 5,1", 2, "fit range");
    desk.fails("dimension gaps.csv --fit-range 1,5 --r-max 2", 2, "largest distance");
    desk.fails("dimension gaps.csv --location-error -1", 2, "location error");
    desk.fails("simulate levy --dimension 2.2", 2, "below 2");
    desk.fails("simulate levy --dimension 0.2 --max-step 5000", 1, "smaller scale");
    desk.fails("simulate layer --depths 5,1", 2, "above the top");
}
