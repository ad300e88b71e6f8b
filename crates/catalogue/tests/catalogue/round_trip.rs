//! What is written can be read again.

use proptest::option::of;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seismetry_catalogue::{Catalogue, Error, Time};
use seismetry_spatial::{LatLon, Point};

use crate::{errors, read, values};

/// Text that is awkward for some format. Cells are trimmed, so it has no space at its ends.
fn text() -> impl Strategy<Value = String> {
    let awkward = "[a-c0-9=+@#%'\",;|<>&/.é地 \n\t-]{0,8}".prop_map(|text| text.trim().to_owned());
    prop_oneof![awkward, "-?[0-9]{1,3}\\.?[0-9]{0,2}", "smi:org/[a-z]{1,3}", "smi:local/[a-z]{1,3}"]
}

fn km(metres: Option<i32>) -> f64 {
    metres.map_or(f64::NAN, |metres| f64::from(metres) / 1e3)
}

prop_compose! {
    fn catalogues(time_is_optional: bool)(rows in prop::collection::vec(
        (
            (-90.0..=90.0, -180.0..=180.0),
            prop_oneof![-65_000_000_000_000_000_i64..4_000_000_000_000_000, Just(1_609_459_199_999_999)],
            (of(-5000..700_000), of(-3.0..9.5)),
            (text(), text(), text()),
            (of(1..50_000), of(1..50_000), prop::sample::select(&["", "reviewed", "preliminary", "automatic"][..])),
            prop::sample::select(&["", "earthquake", "qb", "Quarry Blast", "=odd <type>"][..]),
        ),
        1..12,
    ), has_times in any::<bool>(), names in prop::sample::select(&[["note", "a b"], ["year", "Lat"], ["=A1", "type"]][..])) -> Catalogue {
        let catalogue = Catalogue::geographic(rows.iter().map(|row| LatLon::new(row.0.0, row.0.1).unwrap()).collect())
            .with_depths_km(rows.iter().map(|row| km(row.2.0)).collect()).unwrap()
            .with_magnitudes(rows.iter().map(|row| row.2.1.unwrap_or(f64::NAN)).collect()).unwrap()
            .with_magnitude_types(rows.iter().map(|row| row.2.1.map_or("", |_| "ML"))).unwrap()
            .with_event_types(rows.iter().map(|row| row.5)).unwrap()
            .with_errors_km(rows.iter().map(|row| km(row.4.0)).collect(), rows.iter().map(|row| km(row.4.1)).collect()).unwrap()
            .with_statuses(rows.iter().map(|row| row.4.2)).unwrap()
            .with_ids(rows.iter().map(|row| &row.3.0)).unwrap()
            .with_column(names[0], rows.iter().map(|row| &row.3.1)).unwrap()
            .with_column(names[1], rows.iter().map(|row| &row.3.2)).unwrap();
        let times = rows.iter().map(|row| Time::from_unix_micros(row.1).unwrap()).collect();
        if has_times || !time_is_optional { catalogue.with_times(times).unwrap() } else { catalogue }
    }
}

fn through(write: impl FnOnce(&mut Vec<u8>) -> Result<(), Error>) -> Catalogue {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    let reading = read(bytes);
    assert_eq!(reading.rejections, []);
    reading.catalogue
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn csv_and_geojson_keep_everything(catalogue in catalogues(true)) {
        prop_assert_eq!(&through(|bytes| catalogue.write_csv(bytes)), &catalogue);
        prop_assert_eq!(&through(|bytes| catalogue.write_geojson(bytes)), &catalogue);
    }

    #[test]
    fn quakeml_keeps_every_event(catalogue in catalogues(false)) {
        // XML's dates have no year 0.
        prop_assume!(catalogue.times().unwrap().iter().all(|time| !time.to_string().starts_with("0000")));
        let again = through(|bytes| catalogue.write_quakeml(bytes));
        prop_assert_eq!(again.events().collect::<Vec<_>>(), catalogue.events().collect::<Vec<_>>());
    }

    #[test]
    fn zmap_keeps_the_numbers(catalogue in catalogues(true)) {
        let again = through(|bytes| catalogue.write_zmap(bytes));
        prop_assert_eq!(values(&again), values(&catalogue));
        prop_assert_eq!(errors(&again), errors(&catalogue));
    }

    #[test]
    fn times_are_read_as_they_are_shown(micros in -377_705_116_800_000_000_i64..253_402_300_800_000_000) {
        let time = Time::from_unix_micros(micros).unwrap();
        prop_assert_eq!(time.to_string().parse::<Time>().unwrap(), time);
        prop_assert!(Time::from_decimal_year(time.decimal_year()).unwrap().days_since(time).abs() < 1e-8);
    }
}

#[test]
fn csv_runs_no_formula_and_leaves_numbers_alone() {
    let planar = Catalogue::planar(vec![Point::new(-1.5, 2.0); 2]).with_ids(["=1+1", "-7"]).unwrap();
    let catalogue = planar.with_column("@note", ["+cmd", "-0.5"]).unwrap();
    let mut csv = Vec::new();
    catalogue.write_csv(&mut csv).unwrap();
    let expected = "id,time,x_km,y_km,depth_km,mag,mag_type,event_type,'@note\n\
                    '=1+1,,-1.5,2,,,,,'+cmd\n-7,,-1.5,2,,,,,-0.5\n";
    assert_eq!(str::from_utf8(&csv).unwrap(), expected);
    assert_eq!(read(csv).catalogue, catalogue);
    assert!(matches!(catalogue.write_geojson(Vec::new()), Err(Error::NotGeographic(_))));
}
