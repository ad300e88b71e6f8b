//! Made-up rows with the habits of files that people have published.

use seismetry_catalogue::{Format, Reader, Role};

use crate::{codes, read, read_with, refusal, values};

const EVENT: &str = "2019-03-21T07:41:07.200Z 40.512 29.104 12 2.1";

/// Asserts that a file holds [`EVENT`] alone, and draws warnings with these codes.
#[track_caller]
fn assert_event(text: &str, warnings: &[&str]) {
    let reading = read(text);
    assert_eq!(values(&reading.catalogue), [EVENT], "{text}");
    assert_eq!(codes(&reading.warnings), warnings, "{text}");
}

#[test]
fn scripts_spell_the_source_and_keys_of_a_cmt_solution_freely() {
    assert_event(
        "run_0 PDE2019 03 21 07 41 6.20 40.5 29.1 10.0 2.0 2.0 Bay\nEvent name A1\ntime shift: 1.0\nLatitude: 40.512\n\
         longorUTM: 29.104\ndepth 12\nMrr: 0\nMtt: 0\nMpp: 0\nMrt: 1.78e19\nMrp: 0\nMtp: 0",
        &[],
    );
}

#[test]
fn a_heading_may_run_its_zone_into_a_word_or_name_a_country() {
    assert_event(
        "LocalHour,Lat,Long,Depth,Mag,UTCHour\n21-03-2019 10:41:07.2,40.512,29.104,12,2.1,21-03-2019 7:41:07.2",
        &[],
    );
    let local = read("Time_TR,Lat,Long\n2019-03-21 07:41:07.2,40.512,29.104");
    assert!(local.warnings[0].to_string().contains("`utc_offset`"));
}

#[test]
fn an_unknown_name_in_a_spaced_header_may_have_two_words() {
    assert_event(
        "No Bulletin Code Date Time Lat Lon Depth Mag Place\n\
         0001 20190321074107 2019.03.21 07:41:07.20 40.5120 29.1040 0012 2.1 DRY BAY",
        &["assumed"],
    );
}

#[test]
fn a_table_from_a_web_page_is_padded_with_no_break_spaces() {
    let table = "Time  Lat  Lon  Mag  Depth\n2019-03-21T07:41:07.2  40.512  29.104  2.1  12";
    assert_event(&table.replace(' ', "\u{a0}"), &[]);
}

#[test]
fn json_may_have_comments_above_it() {
    let record =
        r#"{"time": "2019-03-21T07:41:07.2", "lat": 40.512, "lon": 29.104, "depth": 12, "mag": 2.1}"#;
    assert_event(&format!("// exported\n# by hand\n[{record}]"), &[]);
}

#[test]
fn zmap_warns_where_its_angles_could_be_the_other_way_round() {
    assert_event("29.104 40.512 2019 3 21 2.1 12 7 41 7.2", &["assumed"]);
    assert_eq!(read("99.104 46.512 2019 3 21 2.1 12 7 41 7.2").warnings, []);

    let mut reader = Reader::default();
    reader.format = Some(Format::Zmap);
    reader.columns.extend([(Role::Latitude, "1".to_owned()), (Role::Longitude, "2".to_owned())]);
    let turned = read_with(&reader, "40.512 29.104 2019 3 21 2.1 12 7 41 7.2").unwrap();
    assert_eq!((values(&turned.catalogue), turned.warnings), (vec![EVENT.to_owned()], vec![]));
}

#[test]
fn a_centroid_depth_may_go_by_its_initials() {
    assert_event("Date,Latitude,Longitude,Mw,CD\n2019-03-21T07:41:07.2,40.512,29.104,2.1,12", &["assumed"]);
    assert_event("Date,Lat,Lon,Mw,CD,Depth\n2019-03-21T07:41:07.2,40.512,29.104,2.1,9,12", &[]);
}

#[test]
fn a_row_that_is_commented_out_before_its_time_is_counted() {
    let rows = "##2019-03-20T01:00:00,40.5,29.1,9,6.1\n2019-03-21T07:41:07.2,40.512,29.104,12,2.1";
    assert_event(&format!("time,lat,lon,depth,mag\n{rows}"), &["rejected_rows"]);
}

#[test]
fn a_clock_beside_a_year_and_month_is_not_said_to_leave_no_time() {
    let reading = read("year,month,time,lat,lon,depth,mag\n2019,3,07:41:07,40.512,29.104,12,2.1");
    assert_eq!(values(&reading.catalogue), ["2019-03-01T00:00:00Z 40.512 29.104 12 2.1"]);
    assert!(reading.warnings[0].to_string().contains("so it was not read"));
}

#[test]
fn numbered_magnitudes_serve_where_the_named_kinds_are_blank() {
    let header = "time,lat,lon,depth,mb,Ms,mag_1,mag_source_1";
    for magnitudes in [",,2.1,AB", "2.1,,2.6,AB"] {
        let text = format!("{header}\n2019-03-21T07:41:07.2,40.512,29.104,12,{magnitudes}");
        assert_event(&text, &["several_candidates"]);
    }
}

#[test]
fn the_type_of_magnitude_may_be_named_in_chinese() {
    let reading = read("时间,纬度,经度,深度,震级类型,震级\n2019-03-21T07:41:07.2,40.512,29.104,12,ML,2.1");
    assert_eq!(reading.catalogue.events().next().unwrap().magnitude_type(), Some("ML"));
}

#[test]
fn the_catalogue_of_real_has_its_residual_before_the_place() {
    let row = "1 2019 03 21 07:41:07.200 27667.2000 0.2500 40.5120 29.1040 12.0000 2.100 0.200 9 4 13";
    assert_event(row, &[]);
    assert_event(&format!("{row} 3 95.20"), &[]);
}

const ROW: &str = "2019-03-21T07:41:07.2,40.512,29.104,12,2.1";

#[test]
fn a_title_may_speak_of_a_location() {
    assert_event(&format!("Location,Dry Bay,,,\ntime,lat,lon,depth,mag\n{ROW}"), &[]);
}

#[test]
fn a_clock_may_stand_on_the_first_day_of_a_calendar() {
    for clock in ["1899-12-31T07:41:07.2Z", "12/30/1899 07:41:07.2", "1900-01-01 07:41:07.2"] {
        assert_event(&format!("Date,Time,lat,lon,depth,mag\n2019-03-21,{clock},40.512,29.104,12,2.1"), &[]);
    }
}

#[test]
fn a_clock_with_no_date_is_a_rejected_row() {
    let rows = "2019-03-21,07:41:07.2,40.512,29.104,12,2.1\n,08:00:00,40.5,29.1,9,1.5";
    assert_event(&format!("date,time,lat,lon,depth,mag\n{rows}"), &["rejected_rows"]);
}

#[test]
fn a_column_of_zones_draws_a_warning() {
    assert_event(&format!("time,lat,lon,depth,mag,timezone\n{ROW},PDT"), &["doubtful_times"]);
    assert_event(&format!("time,lat,lon,depth,mag,timezone\n{ROW},UTC"), &[]);
}

#[test]
fn ditto_marks_quote_nothing() {
    let reading = read(format!("time,lat,lon,depth,mag,place\n{ROW},Dry Bay\n{ROW},\"\n{ROW},\"\n"));
    assert_eq!(values(&reading.catalogue), [EVENT; 3]);
}

#[test]
fn a_heading_may_name_the_hemisphere() {
    for (header, place) in [
        ("Lat (°S),Lon (°W)", "- -33.1 -71.5 - -"),
        ("Latitud Sur,Longitud Oeste", "- -33.1 -71.5 - -"),
        ("Lat (N/S),Lon (E/W)", "- 33.1 71.5 - -"),
    ] {
        assert_eq!(values(&read(format!("{header}\n33.1,71.5")).catalogue), [place], "{header}");
    }
}

#[test]
fn a_second_table_with_other_columns_stops_the_file() {
    let joined = |second| format!("time,lat,lon,depth,mag\n{ROW}\n{second}\n{ROW}");
    assert!(refusal(joined("time,lat,lon,mag,depth")).contains("line 3: a second table starts here"));
    assert_eq!(read(joined("time,lat,lon,depth,mag")).rejected(), 0);
}

#[test]
fn comments_may_number_the_columns() {
    let text = format!("# 1: time\n# 4: depth\n{}", ROW.replace(',', " "));
    assert_eq!(values(&crate::read_numbered("latitude=2", text).catalogue), [EVENT]);
}
