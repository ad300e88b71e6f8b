//! Tables as people and spreadsheets really write them.

use seismetry_catalogue::{DateOrder, DepthUnit, Reader, Role};

use crate::{codes, ids, read, read_with, refusal, values};

#[test]
fn one_event_in_many_spellings() {
    for table in [
        "TIME;LAT;LON;DEPTH;MAG\n25.10.2020 19:35:43,5;-46,5;-9,25;1,4;4,3",
        "sep=;\nMy events, by latitude and longitude\n\n;;;;\ntime;lat;lon;depth;mag;;\n;;;;\n2020-10-25T19:35:43.5Z;-46.5;-9.25;1.4;4.3;;",
        "# latitude, longitude: degrees\n# time, lat, lon, depth, mag\n 2020-10-25 21:35:43.5+02:00 , -46.5 , 350.75 , 1.4 , 4.3",
        "\"Origin time (UTC)\",\"Latitude (°)\",\"Longitude (°)\",\"Depth [m]\",\"Mw\"\n\"Oct 25, 2020 7:35:43.5 PM\",\"−46.5\",\"-9.25\",\"1,400\",\"4.3\"",
        "date\ttime\tlat\tlon\tdepth_km\tmag\n10/25/2020 00:00:00\t19:35:43.5\t46.5S\t9°15'W\t1.4 km\t4.3",
        "yyyy mm dd hh mm ss lat lon z m\n2020 10 25 19 35 43.5 -46.5 -9.25 1.4 4.3",
        "Y,M,D,H,M,S,Lat,NS,Lon,EW,Dep,Mag\n2020,Oct,25,19,36,-16.5,46.5,S,9.25,W,1.4,4.3",
        "year,doy,hour,minute,sec,msec,lat_deg,lat_min,lon_deg,lon_min,depth,mag\n2020,299,19,35,43,500,-46,30,-9,15,1.4,4.3",
        "Time Lat Lon Depth (km) Mag Region\n2020-10-25 19:35:43.5 -46.5 -9.25 1.4 4.3 South Atlantic Ocean",
        "time,lat,lon,depth,mag\nUTC,deg S,deg W,m,\n1603654543.5,46.5,9.25,1400,4.3",
        "time,lat,lon,depth,mag\n1603654543500,-46.5,-9.25,1.4,4.3",
        "date,time,lat,lon,depth,mag\n20201025,193543.5,-46.5,-9.25,1.4,4.3",
        "datetime,lat,lon,depth,mag\n20201025193543.5,-46.5,-9.25,1.4,4.3",
        "time,year,month,day,hour,minute,lat,lon,depth,mag\n2020-10-25T19:35:43.5,2020,10,25,19,35,-46.5,-9.25,1.4,4.3",
        "time,year,month,day,hour,minute,second,lat,lon,depth,mag\n0.25,2020,10,25,19,35,43.5,-46.5,-9.25,1.4,4.3",
        "YR;MO;DY;HR;MI;SC;LAT;LON;DEP;MAG;Date\n2020;10;25;19;35;43.5;-46.5;-9.25;1.4;4.3;25.10.20",
        "Fecha,Hora local,Hora UTC,Latitud,Longitud,Profundidad,Magnitud\n25-Oct-2020,13:35:43.5,19:35:43.5,-46.5,-9.25,1.4,4.3",
    ] {
        let reading = read(table);
        assert_eq!(values(&reading.catalogue), ["2020-10-25T19:35:43.500Z -46.5 -9.25 1.4 4.3"], "{table}");
        assert_eq!(reading.warnings, [], "{table}");
    }
}

#[test]
fn a_kind_of_magnitude_behind_a_prefix_is_taken_with_a_warning() {
    let reading = read("lat,lon,ISC_Mw_err,ISC_Mw\n1,2,0.1,5.3");
    assert_eq!(values(&reading.catalogue), ["- 1 2 - 5.3"]);
    assert!(reading.warnings.iter().any(|warning| warning.to_string().contains("from \"ISC_Mw\"")));
}

#[test]
fn times_carry_over_and_reach_far_back() {
    for (cell, expected) in [
        ("2016-12-31T23:59:60.5", "2017-01-01T00:00:00.500Z"),
        ("1992/06/28 11:60:75", "1992-06-28T12:01:15Z"),
        ("2000-02-28 24:00:00", "2000-02-29T00:00:00Z"),
        ("1356-10-18", "1356-10-18T00:00:00Z"),
        ("0079-08-24T12:00-0130", "0079-08-24T13:30:00Z"),
        ("1906.5", "1906-07-02T12:00:00Z"),
        ("-1000000000", "1938-04-24T22:13:20Z"),
        ("44129.75", "2020-10-25T18:00:00Z"),
        ("738089.75", "2020-10-25T18:00:00Z"),
    ] {
        assert_eq!(
            read(format!("time,lat,lon\n{cell},1,2")).catalogue.times().unwrap()[0].to_string(),
            expected
        );
    }
    let historical = read("year,month,day,lat,lon\n79,8,24,1,2\n1356,0,,1,2").catalogue;
    assert_eq!(values(&historical), ["0079-08-24T00:00:00Z 1 2 - -", "1356-01-01T00:00:00Z 1 2 - -"]);
    let bad = read(
        "time,lat,lon\n2021-02-29,1,2\n2021-02-28T25:00,1,2\n2021-02-28 10:00 PST,1,2\n17,1,2\n2021-02-28,1,2\n2021-03-01,1,2",
    );
    assert_eq!(bad.rejections.iter().map(|row| row.line).collect::<Vec<_>>(), [2, 3, 4, 5]);
}

#[test]
fn the_order_of_a_date_comes_from_the_whole_file_or_a_flag() {
    let first = |text: &str, reader: &Reader| {
        read_with(reader, text).unwrap().catalogue.times().unwrap()[0].to_string()
    };
    let (ambiguous, mut reader) = ("date,lat,lon\n01/02/2003,1,2\n", Reader::default());
    assert_eq!(first(&format!("{ambiguous}01/13/2003,1,2"), &reader), "2003-01-02T00:00:00Z");
    assert_eq!(first(&format!("{ambiguous}13/01/2003,1,2"), &reader), "2003-02-01T00:00:00Z");
    for text in [ambiguous, "date,lat,lon\n13/01/2003,1,2\n01/13/2003,1,2", "date,lat,lon\n25/01/03,1,2"] {
        assert!(refusal(text).contains("`date_order"), "{text}");
    }
    reader.date_order = Some(DateOrder::DayFirst);
    assert_eq!(first(ambiguous, &reader), "2003-02-01T00:00:00Z");
}

#[test]
fn doubtful_times_are_warned_of() {
    for table in
        ["Time (JST),lat,lon\n2020-01-01,1,2", "yr,mo,dy,lat,lon\n89,10,18,1,2", "time,x_km,y_km\n0.5,1,2"]
    {
        assert_eq!(codes(&read(table).warnings), ["doubtful_times"], "{table}");
    }
    let mut reader = Reader::default();
    reader.columns.insert(Role::UnixDays, "time".to_owned());
    assert_eq!(
        values(&read_with(&reader, "time,x_km,y_km\n0.5,1,2").unwrap().catalogue),
        ["1970-01-01T12:00:00Z 1 2 - -"]
    );
}

#[test]
fn depths_in_metres_are_noticed_or_asked_about() {
    let table =
        |depths: &[i32]| depths.iter().fold("lat,lon,depth".to_owned(), |text, d| format!("{text}\n1,2,{d}"));
    let metres = read(table(&[12_000, 999, 5400, -300]));
    assert_eq!(metres.catalogue.depths_km().unwrap(), [12.0, 0.999, 5.4, -0.3]);
    assert_eq!(codes(&metres.warnings), ["depths_in_metres"]);
    assert_eq!(codes(&read(table(&[10, 650, 5400])).warnings), ["doubtful_depths"]);

    let unclear = table(&[100, 300, 700, 900, 1200]);
    assert!(refusal(unclear.clone()).contains("`depth_unit"));
    let mut reader = Reader::default();
    reader.depth_unit = Some(DepthUnit::Metres);
    assert_eq!(read_with(&reader, unclear).unwrap().catalogue.depths_km().unwrap()[0], 0.1);
}

#[test]
fn marks_for_missing_values_are_not_values() {
    let reading =
        read("time,lat,lon,depth,mag\nNaT,1,2,-999,-9.9\n,1,2,NA,99\n-,1,2,-9,9.0\n2001-01-01,1,2,,-.-");
    assert_eq!(
        values(&reading.catalogue),
        ["- 1 2 - -", "- 1 2 - -", "- 1 2 -9 9", "2001-01-01T00:00:00Z 1 2 - -"]
    );
    assert_eq!(codes(&reading.warnings), ["missing_value_marks"; 2]);
}

#[test]
fn no_row_is_lost_without_a_word() {
    let reading = read(
        "9,9,9,z\nlat,lon,mag,note\n1,2,3,\"open\n1,2\n1,2,3,a,b\n# a comment\nlat,lon,mag,note\n1,,3,d\n1,2,35,e\n4,5,6\n",
    );
    assert_eq!(values(&reading.catalogue), ["- 1 2 - 3", "- 4 5 - 6"]);
    let causes: Vec<_> =
        reading.rejections.iter().map(|row| format!("{}: {}", row.line, row.cause)).collect();
    let expected = [
        "1: the row comes before the header",
        "4: the row has 2 fields, but the table has 4 columns",
        "5: the row has 5 fields, but the table has 4 columns",
        "8: there is no longitude",
        "9: \"35\" is not a valid magnitude",
    ];
    assert_eq!(causes, expected);
    assert_eq!(read("id,lat,lon\n#7,1,2\n8,1,2").rejections[0].cause, "the row is marked as a comment");
}

#[test]
fn a_long_file_with_line_breaks_in_cells_keeps_its_rows_and_lines() {
    let rows: String =
        (0..40_000).map(|row| format!("{row},1,2,\"a note that runs\n7,8,9,over\n7,8,9,lines\"\n")).collect();
    let reading = read(format!("id,lat,lon,note\n{rows}bad,x,2,\n"));
    assert!(ids(&reading.catalogue).into_iter().eq((0..40_000).map(|row| row.to_string())));
    assert_eq!((reading.rejected(), reading.rejections[0].line), (1, 120_002));
}

#[test]
fn columns_can_be_named_or_numbered() {
    assert!(refusal("x,y,size\n1,2,3").contains("`column=latitude=NAME`"));
    let mut reader = Reader::default();
    reader.columns.extend([(Role::X, "x".into()), (Role::Y, "Y".into()), (Role::Magnitude, "3".into())]);
    assert_eq!(values(&read_with(&reader, "x,y,size\n1,2,3").unwrap().catalogue), ["- 1 2 - 3"]);
    assert!(read_with(&reader, "lat,lon,mag\n1,2,3").unwrap_err().to_string().contains("no column \"x\""));

    reader.columns = [(Role::Latitude, "2".into()), (Role::Longitude, "1".into())].into();
    assert_eq!(
        values(&read_with(&reader, "10 20 30\n11 21 31").unwrap().catalogue),
        ["- 20 10 30 -", "- 21 11 31 -"]
    );
}

#[test]
fn a_choice_between_columns_is_announced() {
    let reading = read("lat,lon,MD,ML,Mw\n1,2,-.-,2.1,0.0\n1,2,3.0,3.1,3.2");
    let magnitudes: Vec<_> =
        reading.catalogue.events().map(|e| (e.magnitude(), e.magnitude_type())).collect();
    assert_eq!(magnitudes, [(Some(2.1), Some("ML")), (Some(3.2), Some("Mw"))]);
    assert_eq!(codes(&reading.warnings), ["several_candidates"]);
    assert_eq!(codes(&read("lat,lon,lat\n1,2,3").warnings), ["several_candidates"]);
}

#[test]
fn a_large_file_is_read_in_parts_and_written_in_order() {
    let rows: String = (0..90_000).map(|i| format!("{i},{i}.5,0,{:x<90}\n", i % 7)).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("id,x_km,y_km,note\n{rows}")).unwrap();
    let catalogue = Reader::default().read([file.path()]).unwrap().catalogue;
    assert!(catalogue.events().map(|event| event.id().parse::<usize>().unwrap()).eq(0..90_000));
    let mut written = Vec::new();
    catalogue.write_csv(&mut written).unwrap();
    assert!(read(written).catalogue == catalogue);
}

/// Past 8 MiB a file is read piece by piece, unless it turns out to need the care of reading it whole.
#[test]
fn a_large_file_gives_what_its_bytes_do() {
    let note = format!("\"{}\n7,8,9,over\"", "x".repeat(900));
    let row = |i: usize| format!("{i},{},2,{}\n", if i % 5000 == 7 { "x" } else { "1" }, note);
    let rows = (0..9500).map(row).collect::<String>().into_bytes();
    let long_row = format!("a,1,2,{}\n", "y".repeat(700_000));
    for (start, end) in
        [("", &b""[..]), ("\u{feff}", b"a,1,2,last"), ("", b"a,1,2,Pe\xf1a\n"), ("", long_row.as_bytes())]
    {
        let bytes = [start.as_bytes(), b"id,lat,lon,note\n", &rows, end].concat();
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &bytes).unwrap();
        let (from_file, from_bytes) = (Reader::default().read([file.path()]).unwrap(), read(bytes));
        assert!(from_file.catalogue == from_bytes.catalogue);
        assert_eq!(from_file.catalogue.len(), 9498 + usize::from(!end.is_empty()));
        assert_eq!(from_file.rejections.iter().map(|row| row.line).collect::<Vec<_>>(), [16, 10_016]);
    }
}

#[test]
fn most_columns_may_be_named_by_numbers() {
    let catalogue = read("lat,lon,0.1,0.2,0.5,1\n35,-117,9,8,7,6\n").catalogue;
    assert_eq!((catalogue.len(), catalogue.event(0).unwrap().column("0.5")), (1, Some("7")));
}
