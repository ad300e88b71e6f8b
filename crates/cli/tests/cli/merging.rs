//! Merging two agencies' solutions of the same earthquakes, where the truth is known.

use crate::{Desk, warning_codes};

const EVENTS: u32 = 600;

/// A value from 0 to 1 that looks random.
fn scattered(number: u32, salt: f64) -> f64 {
    ((f64::from(number) + salt).sin() * 43_758.545).rem_euclid(1.0)
}

/// Writes the earthquakes with these numbers, about `wait_s` apart. `errors` are the greatest in time and in place.
fn write(
    desk: &Desk,
    name: &str,
    numbers: impl Iterator<Item = u32>,
    wait_s: f64,
    errors: [f64; 2],
    step_s: f64,
) {
    let row = |n: u32| {
        let error = |salt: f64, size: f64| size * (2.0 * scattered(n, salt) - 1.0);
        let time_s = 1.5e9 + 7.0 + wait_s * (f64::from(n) + scattered(n, 0.1)) + error(0.2, errors[0]);
        let [x_km, y_km] = [0.3, 0.4].map(|salt| 30.0 * scattered(n, salt) + error(salt + 0.3, errors[1]));
        let (time_s, mag) = ((time_s / step_s).floor() * step_s, 2.0 + 2.0 * scattered(n, 0.5));
        format!("{name}{n},{time_s:.2},{x_km},{y_km},{mag:.1}\n")
    };
    desk.write(
        &format!("{name}.csv"),
        "id,time,x_km,y_km,mag\n".to_owned() + &String::from_iter(numbers.map(row)),
    );
}

fn merged(desk: &Desk, flags: &str) -> u64 {
    desk.json(&format!("convert a.csv b.csv {flags} --to merged.csv"))["results"][0]["events"]
        .as_u64()
        .unwrap()
}

#[test]
fn the_windows_widen_for_coarse_solutions_and_for_whole_minutes() {
    for (errors, step_s) in [([12.0, 80.0], 0.01), ([2.0, 10.0], 60.0)] {
        let desk = Desk::new();
        write(&desk, "a", (0..EVENTS).filter(|n| n % 3 != 0), 1e5, [0.0; 2], 0.01);
        write(&desk, "b", (0..EVENTS).filter(|n| n % 3 != 1), 1e5, errors, step_s);
        assert_eq!([merged(&desk, ""), merged(&desk, "--merge-repeats")], [800, 600]);
        assert_eq!(desk.json("magnitudes a.csv b.csv")["results"][0]["events"], 600);

        let narrow = desk.json("convert a.csv b.csv --merge-distance 5 --to merged.csv");
        let left = narrow["results"][0]["events"].as_u64().unwrap() - 600;
        assert!(
            left > 100 && narrow["warnings"].to_string().contains(&format!("kept {left} likely repeats"))
        );
    }
}

#[test]
fn the_windows_narrow_in_a_swarm_and_close_where_no_event_is_shared() {
    let desk = Desk::new();
    write(&desk, "a", (0..EVENTS).filter(|n| n % 3 != 0), 4.0, [0.0; 2], 0.01);
    write(&desk, "b", (0..EVENTS).filter(|n| n % 3 != 1), 4.0, [0.15, 0.5], 0.01);
    assert!((597..=603).contains(&merged(&desk, "--merge-repeats")));

    write(&desk, "b", (0..EVENTS).filter(|n| n % 3 == 0), 4.0, [0.15, 0.5], 0.01);
    assert!(merged(&desk, "--merge-repeats") >= 597);
    assert!(!warning_codes(&desk.json("info a.csv b.csv")).contains(&"likely_repeats"));
}

#[test]
fn a_doublet_that_one_file_lists_stays_two_events() {
    let desk = Desk::new();
    let file = |rows: &[&str]| format!("id,time,lat,lon,mag\n{}\n", rows.join("\n"));
    desk.write("a.csv", file(&["a1,2020-05-01T10:00:11Z,10,120,7.0"]));
    desk.write(
        "b.csv",
        file(&["b1,2020-05-01T10:00:12Z,10.1,120,7.1", "b2,2020-05-01T10:00:15Z,10.1,120.1,7.2"]),
    );
    assert_eq!(merged(&desk, "--merge-repeats"), 2);
    assert!(desk.read("merged.csv").contains("\nb2,"));
}
