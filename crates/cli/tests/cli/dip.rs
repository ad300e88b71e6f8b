use approx::assert_relative_eq;
use serde_json::Value;

use crate::{Desk, warning_codes};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_simulated_dip_is_recovered_alike_on_any_threads() {
    let desk = Desk::new();
    desk.json("simulate planes --dip 70 --dip-direction 230 --faults 4 --to events.csv");
    let command = "dip events.csv --radius 1 --bootstrap 100 --depth-slices 10";
    let document = desk.json(&format!("{command} --threads 1"));
    assert_eq!(document, desk.json(&format!("{command} --threads 2 --out results")));

    let (result, scale) = (&document["results"][0], &document["results"][0]["scales"][0]);
    assert_relative_eq!(number(&scale["dip_deg"]), 70.0, epsilon = 2.0);
    assert_relative_eq!(number(&scale["strike_deg"]), 140.0, epsilon = 2.0);
    assert!(number(&scale["dip_interval_deg"][0]) < number(&scale["dip_interval_deg"][1]));
    assert!(scale["k_max"].is_number() && scale["grid_maximum"]["dip_direction_deg"].is_number());
    let slices = result["depth_slices"].as_array().unwrap();
    assert_eq!(slices.iter().map(|slice| number(&slice["events"])).sum::<f64>(), 2000.0);

    assert_eq!(desk.read("results/dip.csv").lines().count(), 1 + 3);
    assert_eq!(desk.read("results/cylindrical-k.csv").lines().count(), 1 + 3 * 91 * 360);
    for name in ["stereogram", "bootstrap", "cross-section", "stereogram-slice-2"] {
        assert!(desk.read(&format!("results/{name}.svg")).starts_with("<svg"));
    }
}

#[test]
fn one_vertical_or_horizontal_fault_needs_no_window() {
    let desk = Desk::new();
    for dip_deg in [0.0, 90.0] {
        desk.json(&format!("simulate planes --dip {dip_deg} --faults 1 --scatter 0.05 --to events.csv"));
        let document = desk.json("dip events.csv --radius 1 --bootstrap 0");
        assert_eq!(warning_codes(&document), ["window_widened"]);
        assert_relative_eq!(number(&document["results"][0]["scales"][0]["dip_deg"]), dip_deg, epsilon = 2.0);
    }
}

#[test]
fn unsuitable_samples_and_settings_are_named() {
    let desk = Desk::new();
    desk.write("flat.csv", "x_km,y_km\n0,0\n1,0\n0,1\n");
    desk.fails("dip flat.csv", 1, "depth");
    let fixed = (0..400)
        .fold("x_km,y_km,depth_km\n".to_owned(), |text, i| format!("{text}{},{},10\n", i % 20, i / 20));
    desk.write("fixed.csv", fixed);
    desk.fails("dip fixed.csv", 1, "fixed");
    let document =
        desk.json("dip fixed.csv --min-depth 0 --max-depth 20 --radius 0.5,3 --bootstrap 0 --no-clean");
    assert_eq!(
        warning_codes(&document)[..4],
        ["missing_fields", "scale_left_out", "large_disc", "fixed_depth"]
    );

    desk.json("simulate planes --faults 0 --background 50 --to sparse.csv");
    desk.fails("dip sparse.csv --radius 1", 1, "too few pairs");
    desk.fails("dip sparse.csv --radius 30", 1, "too narrow");
    desk.fails("dip sparse.csv --radius -1", 2, "radius");
    desk.fails("dip sparse.csv --half-thickness 0.1,0.2", 2, "one for each radius");
    desk.fails("dip sparse.csv --depth-slices 9,4", 2, "must increase");
    desk.fails("simulate planes --dip 100", 2, "from 0 to 90");
}

#[test]
fn ripley_tells_uniform_events_from_faults() {
    let desk = Desk::new();
    desk.json("simulate planes --faults 0 --background 3000 --to uniform.csv");
    for flags in ["", "--correction isotropic", "--3d"] {
        let document = desk.json(&format!("ripley uniform.csv --box 0,50,0,50 --radii 2,4 {flags}"));
        assert_relative_eq!(number(&document["results"][0]["l_km"][1]), 4.0, max_relative = 0.02);
    }
    desk.fails("ripley uniform.csv --3d --correction isotropic", 2, "epicentres only");

    desk.json("simulate planes --faults 2 --to faults.csv");
    let document = desk.json("ripley faults.csv --3d --envelope 19 --out results");
    assert_eq!(document["results"][0]["envelope"]["p_value"], 0.05);
    assert_eq!(desk.read("results/ripley.csv").lines().count(), 1 + 50);
}
