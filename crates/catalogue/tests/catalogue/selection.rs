//! Selections and regions.

use seismetry_catalogue::{Error, Field, Region, Selection};

use crate::{ids, read};

fn select(table: &str, set: impl FnOnce(&mut Selection)) -> Result<(String, Vec<String>), Error> {
    let mut selection = Selection::default();
    set(&mut selection);
    let selected = selection.apply(&read(table).catalogue)?;
    Ok((ids(&selected.catalogue).join(" "), selected.warnings.iter().map(ToString::to_string).collect()))
}

#[test]
fn limits_are_inclusive_except_the_end() {
    let table = "id,time,lat,lon,depth,mag\na,2000-01-01,1,2,-1,1.99\nb,2001-01-01,1,2,5,1.99999995\nc,2002-01-01,1,2,9,3\nd,2003-01-01,1,2,10,";
    let kept = |set: fn(&mut Selection)| select(table, set).unwrap().0;
    assert_eq!(kept(|s| (s.start, s.end) = ("2001".parse().ok(), "2003".parse().ok())), "b c");
    assert_eq!(kept(|s| (s.min_depth_km, s.max_depth_km) = (Some(-1.0), Some(9.0))), "a b c");
    let by_magnitude = select(table, |s| (s.min_mag, s.max_mag) = (Some(2.0), Some(3.0))).unwrap();
    assert_eq!(by_magnitude, ("b c".to_owned(), vec!["left out 1 event with no magnitude".to_owned()]));

    assert!(matches!(
        select(table, |s| (s.min_mag, s.max_mag) = (Some(3.0), Some(2.0))),
        Err(Error::EmptyRange { .. })
    ));
    assert!(matches!(
        select("lat,lon\n1,2", |s| s.required = vec![Field::Depth]),
        Err(Error::Absent(Field::Depth))
    ));
    assert!(matches!(
        read(table).catalogue.magnitudes(),
        Err(Error::Incomplete { lacking: 1, events: 4, .. })
    ));
}

#[test]
fn only_known_other_types_are_left_out() {
    let table = "id,lat,lon,type\na,1,2,Earthquake\nb,1,2,quarry_blast\nc,1,2,\nd,1,2,TH\ne,1,2,qb\nf,1,2,induced earthquake";
    let (kept, warnings) = select(table, |_| ()).unwrap();
    assert_eq!(kept, "a c d f");
    assert!(
        warnings[0].starts_with("left out 2 events") && warnings[1].starts_with("kept 1 event"),
        "{warnings:?}"
    );
    assert_eq!(select(table, |s| s.all_event_types = true).unwrap().0, "a b c d e f");
}

#[test]
fn repeats_are_kept_unless_asked() {
    let table = "id,time,lat,lon\na,2000-01-01T00:00:05,1,2\nb,2000-01-01T00:00:05,1,2\na,2000-01-01,1.1,2\na,2001-01-01,1,2";
    let (kept, warnings) = select(table, |_| ()).unwrap();
    assert!(kept == "a b a a" && warnings[0].starts_with("kept 2 repeated events"), "{warnings:?}");
    assert_eq!(select(table, |s| s.drop_duplicates = true).unwrap().0, "a a");
}

#[test]
fn made_up_ids_outlast_sorting_and_subsets() {
    let catalogue = read("time,lat,lon\n2003-01-01,1,2\n,1,2\n2001-01-01,1,2").catalogue;
    assert_eq!(ids(&catalogue.in_time_order().subset(&[0, 2])), ["event-3", "event-2"]);
    assert!(matches!(catalogue.with_column("short", [1]), Err(Error::ColumnLength { values: 1, .. })));
}

#[test]
fn regions_cross_the_date_line_surround_a_pole_and_fail_one_by_one() {
    let catalogue = read("lat,lon\n-17,179.5\n-17,181\n-17,0\n88,45\n-10,179.5").catalogue;
    assert_eq!(Region::from_box(179.0, -178.0, -18.0, -16.0).indices_in(&catalogue).unwrap(), [0, 1]);
    let regions = Region::parse(
        "file",
        r#"{"type":"FeatureCollection","features":[
            {"properties":{"name":"spot"},"geometry":{"type":"Point","coordinates":[0,0]}},
            {"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,1],[1,0],[0,1]]]}},
            {"properties":{"Name":"Arctic"},"geometry":{"type":"Polygon","coordinates":[[[0,80,0],[120,80,0],[-120,80,0]]]}}]}"#,
    )
    .unwrap();
    assert_eq!(regions.iter().map(Region::name).collect::<Vec<_>>(), ["spot", "region 2", "Arctic"]);
    assert!(matches!(regions[0].indices_in(&catalogue), Err(Error::Region(_))));
    assert!(matches!(regions[1].window(), Err(Error::Spatial(_))));
    assert_eq!(regions[2].indices_in(&catalogue).unwrap(), [3]);
}

#[test]
fn texts_follow_their_events_through_subsets_of_subsets() {
    let rows: String = (0..100)
        .map(|i| format!("e{i},{i},0,{}\n", if i < 60 { i.to_string() } else { String::new() }))
        .collect();
    let all = read(format!("id,x_km,y_km,note\n{rows}")).catalogue;
    let odd = all.subset(&Vec::from_iter((1..100).step_by(2).rev())).with_column("place", 0..50).unwrap();
    // A large subset shares its text, and a small one copies it.
    for count in [40, 3] {
        let some = odd.subset(&Vec::from_iter(50 - count..50));
        for (event, place) in some.events().zip(50 - count..) {
            let number = 99 - 2 * place;
            assert_eq!(event.id(), format!("e{number}"));
            assert_eq!(event.column("note"), (number < 60).then(|| number.to_string()).as_deref());
            assert_eq!(event.column("place"), Some(&*place.to_string()));
        }
    }
}
