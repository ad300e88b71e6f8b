//! The `etas` and `tsallis` commands, and stochastic declustering.

use serde_json::Value;

use crate::{Desk, warning_codes};

const EXAMPLE: &str = "--example --min-mag 1.7";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn etas_has_the_promised_keys_and_finds_the_examples_decay() {
    let desk = Desk::new();
    let result = &desk.json(&format!("etas {EXAMPLE} --min-bandwidth 1 --out results"))["results"][0];
    let keys: Vec<_> = result["parameters"].as_object().unwrap().keys().collect();
    assert_eq!(keys, ["mu", "a", "c_days", "alpha", "p", "d_km2", "q", "gamma"]);
    assert!(result["converged"] == true && result["log_likelihood"].is_f64());
    assert!((number(&result["parameters"]["p"]) - 1.2).abs() < 3.0 * number(&result["standard_errors"]["p"]));
    let events = desk.read("results/events.csv");
    assert!(events.lines().next().unwrap().ends_with("background_probability,transformed_time"));
    assert_eq!(result["events"], events.lines().count() - 1);
    assert!(desk.read("results/residuals.svg").contains("Rescaled times"));
}

#[test]
fn events_outside_the_target_are_sources_and_later_ones_are_not() {
    let desk = Desk::new();
    let all = &desk.json(&format!("etas {EXAMPLE} --form zhuang --end 2015-01-01"))["results"][0];
    let part = &desk.json(&format!(
        "etas {EXAMPLE} --form zhuang --start 2004-01-01 --end 2015-01-01 --box -50.1,-49.5,29.5,30.5"
    ))["results"][0];
    assert!(all["source_events"] == 0 && number(&part["source_events"]) > 100.0);
    assert_eq!(number(&part["events"]) + number(&part["source_events"]), number(&all["events"]));
}

#[test]
fn stochastic_declustering_cuts_or_draws_by_the_fitted_probabilities() {
    let desk = Desk::new();
    let command = format!("decluster {EXAMPLE} --method stochastic");
    let probabilities = |file: &str| -> Vec<f64> {
        let table = desk.read(file);
        assert!(table.lines().next().unwrap().ends_with(",background_probability"));
        table.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse().unwrap()).collect()
    };
    let cut = desk.json(&format!("{command} --threshold 0.7 --to cut.csv --out results"));
    let all = probabilities("results/events.csv");
    assert_eq!(probabilities("cut.csv"), Vec::from_iter(all.iter().copied().filter(|&share| share >= 0.7)));
    assert_eq!(cut["results"][0]["etas"]["form"], "core");
    assert_eq!(cut["results"][0]["background_events"], probabilities("cut.csv").len());

    let spread = all.iter().map(|share| share * (1.0 - share)).sum::<f64>().sqrt();
    for seed in [1, 2] {
        let drawn = desk.json(&format!("{command} --seed {seed} --to {seed}.csv"));
        assert!(
            (number(&drawn["results"][0]["background_events"]) - all.iter().sum::<f64>()).abs()
                < 4.0 * spread
        );
    }
    assert_ne!(desk.read("1.csv"), desk.read("2.csv"));
    desk.fails(&format!("{command} --threshold 70"), 2, "from 0 to 1");
    desk.fails("decluster --example --threshold 0.7", 2, "--method stochastic");
}

const NINE: &str = r#"{"log10_mu": -5.085, "log10_k0": -2.155, "a": 1.8, "log10_c": -2, "omega": -0.05,
    "log10_tau": 2.477, "log10_d": 0, "gamma": 1, "rho": 0.7}"#;
const TAPERED: &str = "events.csv --form tapered --min-mag 3 --box 0,300,0,300";

/// Eight years of the tapered form with its defaults, which are [`NINE`].
fn tapered_desk() -> Desk {
    let desk = Desk::new();
    let truth =
        &desk.json("simulate etas --form tapered --years 8 --box 0,300,0,300 --to events.csv")["results"][0];
    assert!(truth["parameters"].is_null() && truth["tapered"]["omega"] == -0.05);
    desk
}

#[test]
fn the_tapered_form_recovers_its_simulation_and_scores_above_poisson() {
    let desk = tapered_desk();
    let command = format!("etas {TAPERED} --start 2000-07-01 --end 2006 --score-until 2008");
    let fitted = &desk.json(&format!("{command} --out fit"))["results"][0];
    assert!(fitted["parameters"].is_null() && fitted["converged"] == true);
    for (name, truth) in serde_json::from_str::<Value>(NINE).unwrap().as_object().unwrap() {
        let miss = number(&fitted["tapered"][name]) - number(truth);
        assert!(miss.abs() < 3.5 * number(&fitted["standard_errors"][name]), "{name} is off by {miss}");
    }
    let scores = &fitted["scores"];
    assert!(number(&scores["temporal"]) > number(&scores["poisson_temporal"]));
    assert!(number(&scores["spatial"]) > number(&scores["poisson_spatial"]) + 1.0);
    assert_eq!(desk.read("fit/parameters.csv").lines().count(), 10);

    let given = &desk.json(&format!("{command} --parameters fit/result.json"))["results"][0];
    assert_eq!((&given["tapered"], &given["scores"]), (&fitted["tapered"], scores));
    assert!(given["parameters_given"] == true && given["standard_errors"]["a"].is_null());
    desk.fails("etas events.csv --min-mag 3.5 --parameters fit/result.json", 1, "--min-mag 3");
    let again = desk.json("simulate etas --parameters fit/result.json --years 1 --to again.csv");
    assert_eq!(again["results"][0]["tapered"]["rho"], fitted["tapered"]["rho"]);
}

#[test]
fn the_default_form_is_stored_given_back_scored_and_simulated() {
    let desk = Desk::new();
    let command = "etas --example --min-mag 1.2 --end 2014 --score-until 2018";
    let fitted = &desk.json(&format!("{command} --out fit"))["results"][0];
    assert!(fitted["form"] == "adaptive" && fitted["converged"] == true && fitted["parameters"].is_null());
    assert!(fitted["adaptive"]["refinements"].is_object() && fitted["standard_errors"]["omega"].is_f64());
    let sum = |result: &Value| number(&result["scores"]["temporal"]) + number(&result["scores"]["spatial"]);
    assert!(sum(fitted) > sum(&desk.json(&format!("{command} --form tapered"))["results"][0]));

    let given = &desk.json(&format!("{command} --parameters fit/result.json"))["results"][0];
    for key in ["adaptive", "scores", "log_likelihood", "branching_ratio", "expected_background_events"] {
        assert_eq!(given[key], fitted[key], "{key}");
    }
    let core = &desk.json(&format!("{command} --parameters fit/result.json --form core"))["results"][0];
    assert!(
        core["adaptive"]["refinements"].is_null()
            && number(&core["log_likelihood"]) < number(&fitted["log_likelihood"])
    );
    desk.fails(&format!("{command} --parameters fit/result.json --form tapered"), 1, "adaptive form");

    let simulate = "simulate etas --parameters fit/result.json --box 0,100,0,100 --years 2 --to again.csv";
    let again = &desk.json(simulate)["results"][0];
    assert!(
        again["adaptive"] == fitted["adaptive"]
            && again["min_mag"] == 1.2
            && number(&again["background_events"]) > 20.0
    );
    desk.fails(&format!("{simulate} --rho 1"), 1, "plays no part");
    desk.fails("simulate etas --form adaptive --to a.csv", 2, "--parameters");

    for (pointer, value, words) in
        [("/scales", 1, "damaged"), ("/scales/span_days", -1, "span_days"), ("/format", 2, "format")]
    {
        let mut changed = fitted.clone();
        *changed["adaptive"].pointer_mut(pointer).unwrap() = value.into();
        desk.write("changed.json", changed.to_string());
        desk.fails("etas --example --parameters changed.json", 1, words);
    }
}

#[test]
fn a_known_step_in_completeness_does_not_bias_the_default_form() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/cases/defaults/etas-mc-step.csv.gz");
    let result =
        &Desk::new().json(&format!("etas {} --mc-column mc", shlex::try_quote(file).unwrap()))["results"][0];
    assert!((number(&result["branching_ratio"]) - 0.6).abs() < 0.05, "{}", result["branching_ratio"]);
}

#[test]
fn the_tapered_form_declusters_and_gives_a_null() {
    let desk = tapered_desk();
    let truth = desk.read("events.csv").lines().filter(|row| row.ends_with(',')).count() as f64;
    let declustered = &desk.json(&format!("decluster {TAPERED} --method stochastic"))["results"][0];
    assert!((number(&declustered["background_events"]) / truth - 1.0).abs() < 0.1, "{truth}");
    let flags = "--end 2003 --thresholds 3 --bootstrap 0 --decluster draw --null 2";
    let result = &desk.json(&format!("tsallis {TAPERED} {flags}"))["results"][0];
    assert!(result["etas"]["tapered"].is_object() && number(&result["null"]["mean"]["median"]) < 1.2);
}

#[test]
fn a_completeness_column_drops_what_lies_below_it() {
    let desk = tapered_desk();
    let with_mc = |row: &str| {
        format!("{row},{}\n", if row.contains(",2000-") || row.contains(",2001-") { 3.4 } else { 3.0 })
    };
    let table = desk.read("events.csv");
    let (header, rows) = table.split_once('\n').unwrap();
    desk.write("mc.csv", format!("{header},mc_now\n{}", String::from_iter(rows.lines().map(with_mc))));
    let document = desk.json("etas mc.csv --form tapered --box 0,300,0,300 --end 2005 --mc-column mc_now");
    let result = &document["results"][0];
    assert!(result["min_mag"] == 3.0 && (number(&result["b_value"]) - 1.0).abs() < 0.06);
    assert!((number(&result["tapered"]["log10_mu"]) + 5.085).abs() < 0.1);
    assert!(warning_codes(&document).contains(&"below_completeness"));
    desk.fails("etas mc.csv --form tapered --mc-column mc", 1, "parent_id, mc_now");
    desk.fails("etas mc.csv --form tapered --mc-column parent_id", 1, "not a magnitude");
    desk.fails("etas mc.csv --form zhuang --mc-column mc_now", 2, "--form tapered");
}

#[test]
fn bad_parameters_scores_and_simulations_say_why() {
    let desk = Desk::new();
    for (from, to, words) in [
        (r#""a": 1.8,"#, "", "a is missing"),
        ("0.7", "-0.7", "rho must be from"),
        ("0.7", "null", "rho must be a number"),
        ("-2,", "400,", "log10_c must be from"),
        ("{", "", "not JSON"),
    ] {
        desk.write("nine.json", NINE.replace(from, to));
        desk.fails("etas --example --parameters nine.json", 1, words);
    }
    desk.fails("etas --example --form tapered --score-until 2010", 1, "--end");
    desk.fails("etas --example --form zhuang --end 2005 --score-until 2010", 2, "--form tapered");
    desk.fails("simulate etas --form tapered --k 0.1 --most-events 50000 --to a.csv", 1, "branching ratio");
    desk.fails("simulate etas --form tapered --p 1.1 --to a.csv", 2, "--omega");
    desk.fails("simulate etas --form tapered --tau 0 --to a.csv", 2, "positive");
}

#[test]
fn tsallis_finds_poisson_times_and_a_b_value_of_one() {
    let desk = Desk::new();
    desk.json("simulate poisson --events 8000 --to events.csv");
    let document =
        desk.json("tsallis events.csv --thresholds 2,3.5 --bootstrap 20 --distances 0,1000 --out results");
    let result = &document["results"][0];
    let [all, few] = [0, 1].map(|index| &result["by_magnitude"][index]);
    assert_eq!((number(&all["min_mag"]), number(&all["events"])), (2.0, 8000.0));
    assert!((number(&all["b_q"]) - 1.0).abs() < 0.08 && (number(&all["q_m"]) - 1.5).abs() < 0.02);
    assert!(number(&all["q_t"]) < 1.06 && number(&all["r_squared"]) > 0.97);
    assert!(
        all["passes_gates"] == true
            && few["passes_gates"] == false
            && warning_codes(&document).contains(&"fails_gates")
    );
    assert_eq!(result["by_distance"][0]["events"], 7999);
    assert_eq!(desk.read("results/by-magnitude.csv").lines().count(), 3);
}

#[test]
fn the_null_is_repeatable_and_explains_the_examples_clustering() {
    let desk = Desk::new();
    let run = |threads| {
        desk.json(&format!(
            "tsallis {EXAMPLE} --thresholds 1.7 --bootstrap 0 --decluster draw --null 4 --threads {threads}"
        ))
    };
    let document = run(1);
    assert_eq!(document, run(3));
    let result = &document["results"][0];
    assert_eq!(result["background_events"], result["by_magnitude"][0]["events"]);
    assert!(number(&result["background_events"]) < 0.8 * number(&result["events"]));
    let rank = &result["null"]["by_magnitude"][0];
    assert_eq!(
        (&rank["observed"], rank["simulated"].as_array().unwrap().len()),
        (&result["by_magnitude"][0]["q_t"], 4)
    );
    assert!(number(&rank["observed"]) < 1.2 && number(&rank["median"]) < 1.2);
}

#[test]
fn bad_settings_and_unsuitable_catalogues_say_why() {
    let desk = Desk::new();
    desk.write("places.csv", "x_km,y_km\n0,0\n1,0\n0,1\n");
    desk.fails("etas places.csv", 1, "time");
    desk.fails("etas --example --min-mag 3.9", 1, "too few events");
    desk.fails("etas --example --min-bandwidth -1", 2, "bandwidth");
    desk.fails("tsallis --example --time-bin 0", 2, "time bin");
    desk.fails("tsallis --example --time-bin 9000", 1, "bins");
    desk.fails("tsallis --example --decluster 70", 2, "probability");
    desk.fails("tsallis --example --min-bandwidth 1", 2, "--decluster");
}
