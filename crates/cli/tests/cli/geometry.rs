use crate::{Desk, warning_codes};

#[test]
fn the_example_shows_its_faults_and_writes_figures() {
    let desk = Desk::new();
    let outcome = desk.run("geometry --example --out results");
    assert!(outcome.status == Some(0) && outcome.stdout.contains("Simulated"), "{outcome:?}");
    for name in ["pair-correlation", "map"] {
        assert!(desk.read(&format!("results/{name}.svg")).contains("Simulated"));
        assert!(std::fs::read(desk.path(&format!("results/{name}.png"))).unwrap().starts_with(b"\x89PNG"));
    }
    assert_eq!(desk.read("results/pair-correlation.csv").lines().count(), 1 + 50 * 36);

    let document: serde_json::Value = serde_json::from_str(&desk.read("results/result.json")).unwrap();
    let result = &document["results"][0];
    assert_eq!(result["window"]["source"], "events");
    assert_eq!((&result["orthogonal"], &result["second_peak"]["azimuth_deg"]), (&true.into(), &50.0.into()));
    assert!((result["fit"]["azimuth_deg"].as_f64().unwrap() - 140.0).abs() <= 10.0);
}

#[test]
fn a_simulation_is_recovered_alike_on_any_threads() {
    let desk = Desk::new();
    desk.json("simulate lgcp --zeta 0.2 --azimuth -30 --cells 500000 --to events.csv");
    let document = desk.json("geometry events.csv --box 0,50,0,50 --bootstrap 20 --threads 1");
    assert_eq!(document, desk.json("geometry events.csv --box 0,50,0,50 --bootstrap 20 --threads 2"));

    let result = &document["results"][0];
    assert!((result["fit"]["azimuth_deg"].as_f64().unwrap() - 150.0).abs() < 5.0);
    assert!((result["fit"]["zeta"].as_f64().unwrap() - 0.2).abs() < 0.07);
    assert_eq!(result["class"], "banded");
    assert!(result["bootstrap"]["class_probabilities"]["banded"].as_f64().unwrap() > 0.8);
    assert!(result["apcf"]["g"][49][35].is_number() && result["bootstrap"]["sigma"][1].is_number());
}

#[test]
fn a_subsample_keeps_the_window_and_the_model() {
    let desk = Desk::new();
    desk.json("simulate lgcp --zeta 0.2 --azimuth -30 --cells 500000 --to events.csv");
    let result = |flags: &str| desk.json(&format!("geometry events.csv {flags}"))["results"][0].take();
    let all = result("");
    let events = all["events"].as_u64().unwrap();
    assert_eq!(all, result(&format!("--subsample {events}")));

    let half = result(&format!("--subsample {}", events / 2));
    assert_eq!((half["events"].as_u64(), &half["window"]), (Some(events / 2), &all["window"]));
    for (name, tolerance) in [("azimuth_deg", 3.0), ("zeta", 0.05), ("sigma", 0.1)] {
        let [half, all] = [&half, &all].map(|result| result["fit"][name].as_f64().unwrap());
        assert!((half - all).abs() < tolerance, "{name}: {half} and {all}");
    }
    desk.fails("geometry events.csv --subsample 0", 1, "too few events");
}

#[test]
fn unsuitable_samples_are_named() {
    let desk = Desk::new();
    desk.json("simulate poisson --events 2000 --box 0,40,0,10 --to events.csv");
    desk.fails("geometry events.csv --min-mag 4.6", 1, "too few events");
    desk.fails("geometry events.csv --box 0,40,0,0.3 --r-max 5", 1, "too narrow");
    assert!(
        warning_codes(&desk.json("geometry events.csv --box 0,40,0,3 --r-max 5")).contains(&"narrow_window")
    );

    desk.write("line.csv", (0..20).fold("x_km,y_km\n".to_owned(), |text, i| format!("{text}{i},{i}\n")));
    desk.fails("geometry line.csv", 1, "on one line");
    desk.write("world.csv", "latitude,longitude\n0,0\n10,120\n-10,-120\n");
    desk.fails("geometry world.csv", 1, "too far for a flat map");
}

#[test]
fn the_contrast_stays_when_the_window_grows() {
    let desk = Desk::new();
    desk.json("simulate poisson --events 3000 --box 0,40,0,40 --to events.csv");
    let [tight, loose] = ["0,40,0,40", "-40,80,-40,80"].map(|window| {
        let document = desk.json(&format!("geometry events.csv --box {window}"));
        ["mean_g", "contrast"].map(|key| document["results"][0]["clustering"][key].as_f64().unwrap())
    });
    assert!(loose[0] > 8.0 * tight[0] && (loose[1] / tight[1] - 1.0).abs() < 0.005, "{tight:?} {loose:?}");
    // A square of side a keeps 1 - 4r / (πa) + r² / (πa²) of the pairs at distance r.
    assert!((tight[1] - 0.984 / 0.922).abs() < 0.05);
    assert!(desk.run("geometry events.csv").stdout.contains("depend on the window"));
}

#[test]
fn the_sensitivity_is_what_a_larger_box_gives() {
    let desk = Desk::new();
    desk.json("simulate lgcp --zeta 0.2 --sigma 2.2 --cells 500000 --to events.csv");
    let command = |window: &str| format!("geometry events.csv --r-max 5 --bootstrap 0 --box {window}");
    let [tight, loose] =
        ["0,50,0,50", "-25,75,-25,75"].map(|window| desk.json(&command(window))["results"][0].take());
    let [same, fourfold] = [0, 3].map(|index| &tight["window_sensitivity"][index]);
    assert_eq!((&same["sigma"], &same["class"]), (&tight["fit"]["sigma"], &tight["class"]));
    assert_eq!((&fourfold["area_factor"], &fourfold["class"]), (&4.0.into(), &loose["class"]));
    assert!((fourfold["sigma"].as_f64().unwrap() - loose["fit"]["sigma"].as_f64().unwrap()).abs() < 0.01);
    assert_eq!(tight["classes"], serde_json::json!(["banded", "localized"]));
    assert!(desk.run(&command("0,50,0,50")).stdout.contains("banded or localized"));
}
