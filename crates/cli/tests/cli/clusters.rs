use std::collections::HashMap;

use crate::{Desk, warning_codes};

/// A family of three, given out of order, and a single.
const FAMILY: &str = "id,time,latitude,longitude,mag,note\n\
    late,2003-01-01T00:00:00Z,-12,170,3.1,far\n\
    main,2000-01-01T02:00:00Z,-17,179.999,6,\"big, shallow\"\n\
    fore,2000-01-01T00:00:00Z,-17,-179.999,3,\n\
    after,2000-01-01T20:00:00Z,-17.05,-179.95,4.2,\n";

fn rows(table: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect()
}

pub(crate) fn column(table: &str, name: &str) -> Vec<String> {
    rows(table).into_iter().map(|row| row[name].clone()).collect()
}

#[test]
fn a_family_across_the_antimeridian_is_tabulated_and_drawn() {
    let desk = Desk::new();
    desk.write("in.csv", FAMILY);
    let document = desk.json("clusters in.csv --out out --family-of after --family 9");
    let counts = serde_json::json!({"singles": 1, "mainshocks": 1, "foreshocks": 1, "aftershocks": 1});
    assert_eq!(document["results"][0]["counts"], counts);
    assert_eq!(warning_codes(&document), ["missing_fields", "no_such_family"]);

    let events = desk.read("out/events.csv");
    assert!(events.starts_with("id,parent_id,log10_eta,family,role,"));
    assert_eq!(column(&events, "parent_id"), ["main", "fore", "", "main"]);
    assert_eq!(column(&events, "family"), ["2", "1", "1", "1"]);
    assert_eq!(column(&events, "role"), ["single", "mainshock", "foreshock", "aftershock"]);
    let [family] = &rows(&desk.read("out/families.csv"))[..] else { panic!("there is one family") };
    let cells = ["mainshock_id", "size", "mean_leaf_depth", "type", "aftershock_mag_gap", "delta_foreshocks"];
    assert_eq!(cells.map(|name| &family[name]), ["main", "3", "2", "burst-like", "1.8", "0"]);
    for name in ["time-distance", "proximity", "leaf-depth", "map", "family-1"] {
        assert!(!desk.read(&format!("out/{name}.svg")).contains("NaN"));
    }
}

#[test]
fn simulated_parents_are_found_and_groups_compared_alike_on_any_threads() {
    let desk = Desk::new();
    let simulated = desk.json("simulate etas --years 5 --to in.csv");
    assert!((simulated["results"][0]["branching_ratio"].as_f64().unwrap() - 0.704).abs() < 1e-3);
    let half = |side: &str, west: u32| {
        let east = west + 250;
        format!(
            r#"{{"properties":{{"side":"{side}"}},"geometry":{{"type":"Polygon","coordinates":[[[{west},0],[{east},0],[{east},500],[{west},500]]]}}}}"#
        )
    };
    desk.write("halves.geojson", format!(r#"{{"features":[{},{}]}}"#, half("west", 0), half("east", 250)));
    desk.write("heat.csv", "x_km,y_km,heat\n0,250,40\n500,250,90\n250,0,\n");
    let command = "clusters in.csv --eta0 auto --groups halves.geojson --group-by side --covariate heat.csv --smoothing-radius 240";
    let document = desk.json(&format!("{command} --threads 1"));
    assert_eq!(document, desk.json(&format!("{command} --threads 2 --out out")));

    let result = &document["results"][0];
    assert_eq!((&result["mixture"]["is_bimodal"], &result["groups"][1]), (&true.into(), &"east".into()));
    let covariate =
        result["comparisons"].as_array().unwrap().iter().find(|row| row["statistic"] == "covariate").unwrap();
    assert_eq!([0, 1].map(|group| covariate["groups"][group]["mean"].as_f64().unwrap()), [40.0, 90.0]);
    assert!(desk.read("out/groups.csv").contains("mean_leaf_depth,west,"));

    let (truth, found) =
        (column(&desk.read("in.csv"), "parent_id"), column(&desk.read("out/events.csv"), "parent_id"));
    let triggered: Vec<bool> =
        truth.iter().zip(&found).filter(|pair| !pair.0.is_empty()).map(|(a, b)| a == b).collect();
    assert!(2 * triggered.iter().filter(|&&is_right| is_right).count() > triggered.len());

    desk.fails("clusters in.csv --groups halves.geojson", 1, "has no property \"group\"");
    desk.write("heat.csv", "x_km,y_km,heat\n0,250,40\n500,250,hot\n");
    desk.fails("clusters in.csv --covariate heat.csv", 1, "heat.csv, line 3");
}

#[test]
fn a_catalogue_without_clusters_has_no_two_modes() {
    let desk = Desk::new();
    desk.json("simulate poisson --events 3000 --to in.csv");
    assert_eq!(warning_codes(&desk.json("clusters in.csv --eta0 auto")), ["not_bimodal"]);
}

#[test]
fn declustering_keeps_ids_and_columns() {
    let desk = Desk::new();
    desk.write("in.csv", FAMILY);
    let document = desk.json("decluster in.csv --method gardner-knopoff --to kept.csv");
    assert_eq!(document["results"][0]["background_events"], 2);
    assert_eq!(column(&desk.read("kept.csv"), "note"), ["far", "big, shallow"]);

    let piped = desk.run("decluster in.csv --method reasenberg --to - --out out");
    assert_eq!(column(&piped.stdout, "id"), ["late", "main"]);
    assert_eq!(column(&desk.read("out/events.csv"), "mainshock_id"), ["late", "main", "main", "main"]);

    desk.write("longer.csv", FAMILY.to_owned() + "first,1997-01-01T00:00:00Z,-14,175,3.3,\n");
    desk.json("decluster longer.csv --method nearest-neighbour --out thinned");
    let probabilities = column(&desk.read("thinned/events.csv"), "background_probability");
    assert!(probabilities[4] == "1" && probabilities[3].parse::<f64>().unwrap() < 0.1, "{probabilities:?}");
}

#[test]
fn bad_requests_are_refused() {
    let desk = Desk::new();
    desk.write("in.csv", FAMILY);
    desk.fails("clusters in.csv --eta0 -5", 2, "not its logarithm");
    desk.fails("clusters in.csv --eta0 auto", 1, "too few links");
    desk.fails("clusters in.csv --hypocentral", 1, "depth");
    desk.fails(
        "decluster in.csv --method reasenberg --alpha0 1",
        2,
        "--alpha0 needs --method nearest-neighbour",
    );
    // A method's own default is no less a sign that the user meant that method.
    desk.fails("decluster in.csv --mc 1.5", 2, "--mc needs --method reasenberg");
    desk.fails(
        "decluster in.csv --method stochastic --hypocentral",
        2,
        "nearest-neighbour or --method reasenberg",
    );
    desk.fails("clusters in.csv --family 1", 2, "--family needs --out");
    desk.fails("clusters in.csv --group-by group", 2, "--group-by needs --groups");
    desk.fails("decluster in.csv --to in.csv", 1, "is an input");
    desk.fails("simulate etas --a 3 --most-events 100000 --to runaway.csv", 1, "runs away");
    desk.fails("simulate etas --form ogata --p 1", 2, "p must be above 1");
    assert!(!desk.path("runaway.csv").exists());
}

#[test]
fn only_added_swarms_stand_out_from_the_etas_null() {
    let desk = Desk::new();
    desk.json("simulate etas --years 3 --to etas.csv");
    let simulated = desk.read("etas.csv");
    let names = ["time", "x_km", "y_km", "mag"];
    let mut events = names.join(",") + "\n";
    for row in rows(&simulated) {
        events += &(names.map(|name| row[name].as_str()).join(",") + "\n");
    }
    desk.write("plain.csv", &events);
    // Twelve swarms, each of 15 small events that step along a line hour by hour.
    let year = &column(&simulated, "time")[1000][..4];
    for (swarm, hour) in (1..=12).flat_map(|swarm| (0..15).map(move |hour| (swarm, hour))) {
        let (x_km, y_km, tenths) = (35 * swarm + hour, 38 * swarm, (hour * swarm) % 4);
        events += &format!("{year}-{swarm:02}-10T{hour:02}:00:00Z,{x_km},{y_km},3.{tenths}5\n");
    }
    desk.write("swarms.csv", &events);

    let p_value = |document: &serde_json::Value| {
        let all = document["results"][0]["null"]["statistics"].as_array().unwrap();
        all.iter().find(|row| row["statistic"] == "swarm_like_families").unwrap()["p_value"].as_f64().unwrap()
    };
    assert!(p_value(&desk.json("clusters plain.csv --min-mag 3 --null 19")) > 0.05);
    let with_swarms = desk.json("clusters swarms.csv --min-mag 3 --null 19 --threads 1");
    assert_eq!(p_value(&with_swarms), 0.05);
    assert_eq!(with_swarms, desk.json("clusters swarms.csv --min-mag 3 --null 19 --threads 2 --out out"));
    assert!(
        desk.read("out/null.csv").contains("swarm_like_families")
            && !desk.read("out/null.svg").contains("NaN")
    );
    desk.fails("clusters plain.csv --null 3 --hypocentral", 2, "no depths");
}
