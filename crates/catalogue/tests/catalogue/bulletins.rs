//! What each bulletin's specification allows beyond its fixture.

use seismetry_catalogue::Event;

use crate::{codes, read, values};

/// A line with these texts from these columns on.
fn card(fields: &[(usize, &str)]) -> String {
    let line =
        fields.iter().fold(String::new(), |line, (column, text)| format!("{line:0$}{text}", column - 1));
    line + "\n"
}

#[test]
fn hypoinverse_has_two_ages_and_four_hemispheres() {
    let old = card(&[(1, "8501240219587137S5299122E1449  980 0"), (68, "14"), (77, "Q"), (134, "38542D144")]);
    let external = card(&[(1, "8501240219587137 5299122 1449  980 0"), (68, "14"), (139, "L220")]);
    let catalogue = read(old + &external).catalogue;
    let expected = [
        "1985-01-24T02:19:58.710Z -37.8831667 122.2415 9.8 1.4",
        "1985-01-24T02:19:58.710Z 37.8831667 -122.2415 9.8 2.2",
    ];
    assert_eq!(values(&catalogue), expected);
    let first = catalogue.event(0).unwrap();
    assert_eq!((first.event_type(), first.column("preferred_mag")), (Some("quarry blast"), Some("1.44")));
}

#[test]
fn jma_has_letters_for_small_magnitudes_and_blanks_for_decimals() {
    let record =
        |magnitude| format!("J202301010008 1       3540       1403927 136 50     {magnitude}v   723\n");
    let catalogue = read(["03", "-3", "A2", "B0", "  "].map(record).concat()).catalogue;
    assert_eq!(values(&catalogue)[0], "2022-12-31T15:08:01Z 35.6666667 140.6545 50 0.3");
    let magnitudes: Vec<_> = catalogue.events().map(Event::magnitude).collect();
    assert_eq!(magnitudes, [Some(0.3), Some(-0.3), Some(-1.2), Some(-2.0), None]);
}

#[test]
fn further_nordic_origins_are_other_solutions_unless_the_file_is_compact() {
    let origin =
        |latitude| card(&[(2, "2019  321 0741  7.2 LE"), (25, latitude), (34, "5.104 12.0"), (80, "1")]);
    let (first, second) = (origin("60.512"), origin("60.600"));
    let picks = card(&[(2, "AAA  SZ IP        741  9.00")]);
    assert_eq!(read(format!("{first}{second}")).catalogue.len(), 2);
    let full = read(format!("{first}{second}{picks}\n{second}\n{}", origin("      ")));
    assert_eq!(
        values(&full.catalogue),
        ["2019-03-21T07:41:07.200Z 60.512 5.104 12 -", "2019-03-21T07:41:07.200Z 60.6 5.104 12 -"]
    );
    assert_eq!(
        (full.rejections[0].line, full.catalogue.event(0).unwrap().event_type()),
        (7, Some("explosion"))
    );
}

#[test]
fn a_location_that_nonlinloc_rejected_is_not_an_event() {
    let block = |status| {
        format!("NLLOC \"a\" \"{status}\" \"\"\nGEOGRAPHIC OT 2008 05 01 01 22 -1.5 Lat 1 Long 2 Depth 3\n")
    };
    let reading = read(block("LOCATED") + &block("REJECTED"));
    assert_eq!(
        (values(&reading.catalogue), reading.rejected()),
        (vec!["2008-05-01T01:21:58.500Z 1 2 3 -".to_owned()], 1)
    );
}

#[test]
fn a_saturated_magnitude_gives_way_and_a_small_ms_does_not() {
    let catalogue = read("lat,lon,mb,Ms,Mw\n1,2,6.9,8.6,\n1,2,4.6,3.9,\n1,2,6.9,8.6,9.0").catalogue;
    assert_eq!(catalogue.magnitudes().unwrap(), [8.6, 4.6, 9.0]);
}

#[test]
fn kml_gives_magnitudes_from_names_and_depths_from_altitudes() {
    let reading = read(
        "<kml><Placemark><name>M 4.4 - 3.5 km W of Dry Lake</name><Point><coordinates>2,1,-8000</coordinates></Point>\
         </Placemark></kml>",
    );
    assert_eq!(
        (values(&reading.catalogue), codes(&reading.warnings).len()),
        (vec!["- 1 2 8 4.4".to_owned()], 1)
    );
}
