//! The small inputs of `fixtures/cases`, and others of their kinds.

use seismetry_catalogue::Source;
use seismetry_catalogue::{Column, DepthUnit, Format, Reader, Reading, Role, Selection, Time};

use crate::{case, codes, ids, read, read_numbered, read_with, refusal, values};

/// Each file, the codes of its warnings, and its events.
const ANSWERS: &str = "
unrecognised-names.csv | | 2021-05-14T09:10:11Z 31.512 -103.904 6.1 2.3; 2021-05-15T19:20:21Z 31.534 -103.887 5.4 1.8
unrecognised-time.csv | assumed | 2021-05-14T09:10:11Z 9.12 126.31 3.6 2.4; 2021-05-15T19:20:21Z 9.15 126.35 3.9 1.9
japanese-clock.csv | doubtful_times | 2019-03-21T15:41:07.200Z 35.17 139.34 30 4.1; 2019-03-23T07:05:33.800Z 35.2 139.37 20 3.6
gbk.csv | legacy_encoding doubtful_times | 2019-03-21T09:10:11Z 31.2 103.2 16 3.3
scedc-fdsn.txt | | 2024-01-08T01:00:00.500Z 34.1 -117.1 5 2.1; 2024-01-08T02:00:00Z 34.2 -117.2 7 1.5
isc.csv | several_candidates | 2004-12-26T01:00:00Z 3 96 26 8.6; 2004-12-26T02:00:00Z 6 93 27 5; 2004-12-26T03:00:00Z 41 129 0 4
ns-column.csv | | 2019-03-21T00:00:01Z -33.1 -70.2 5 2.1
r-row-names.txt | | 2019-07-06T00:00:00Z 35.7 -117.6 - 4.1
python-nan.json | | 2019-07-06T00:00:00Z 35.7 -117.6 - -
feet.csv | | 2021-05-14T09:10:11Z 38.5 -112.9 2.4384 -0.3; 2021-05-14T09:12:11Z 38.51 -112.91 2.7432 -0.5
depth-feet.csv | | 2019-07-06T00:00:00Z 35.7 -117.6 2.4384 2.1; 2019-07-07T00:00:00Z 35.7 -117.6 3.6576 2.1
depth-miles.csv | | 2019-07-06T00:00:00Z 35.7 -117.6 8.04672 2.1
millimetres.csv | | - 0.0000121 0.0000082 0.0000401 -6.2; - 0.0000131 0.0000092 0.0000421 -6.4
metres-without-unit.csv | assumed assumed assumed | 2021-05-14T09:10:11Z 412.3 5512.1 1.2 -0.3; 2021-05-14T09:12:11Z 412.4 5512.25 1.25 -0.5
date-beside-clock-columns.csv | | 2019-03-21T11:58:42Z 54.41 -117.52 4 1.9; 2019-03-22T01:08:02Z 54.52 -117.61 3.5 2.9
whole-hour.csv | | 2019-03-21T22:41:07Z -31.512 -71.604 24 4.1; 2019-03-23T07:05:33Z -31.498 -71.633 27.5 3.6
compact-date.csv | | 2019-03-21T07:41:07Z 53.301 6.702 3 1.4; 2019-03-23T21:05:33.500Z 53.322 6.751 3 0.9
header-offset.csv | doubtful_times | 2008-05-12T06:28:04Z 31 103.4 14 8
usgs-1969-71.geojson | | 1969-09-30T09:46:40Z 38.5 -122.7 5 6; 1971-02-08T14:00:41Z 34.4 -118.4 9 6
year-thousands.csv | | 2019-07-04T00:00:00Z 35.7 -117.5 - 6.4
time-days.csv | doubtful_times | 1973-04-15T12:00:00Z 35.7 -117.6 8 3.1; 1975-05-05T06:00:00Z 35.8 -117.5 8 4.1
time-seconds.csv | doubtful_times | 1970-01-01T05:33:20.500Z 1 2 3 1.1; 1970-01-01T12:30:00.250Z 2 1 3 1.2
excel-mm-ss.csv | doubtful_times | 2019-07-06T00:00:00Z 35.7 -117.6 8 7.1; 2019-07-06T00:00:00Z 35.8 -117.5 8 4.1
ddrt.txt | | 2022-01-01T01:19:11.320Z 36.08787 -120.22869 10.964 1.8; 2022-01-01T01:58:02.420Z 36.87608 -120.90666 1.661 2; 2022-01-01T01:59:27.124Z 36.8761 -120.907 -0.661 1.4
zmap-11.txt | | 2016-08-24T01:36:32Z 42.7 13.1 8.1 6; 2016-10-30T06:40:17Z 42.8 13.2 9.2 6.5
quality-075.catalog | | 2026-01-01T00:00:01Z 34.1 -117.1 8.6 1.4; 2026-01-02T00:00:01Z 34.2 -117.2 8.6 1.5; 2026-01-03T00:00:01Z 34.3 -117.3 4.9 -
scsn.catalog | | 1985-01-01T00:03:49.200Z 33.789 -116.166 7.58 1.3; 1985-01-02T00:53:22.800Z 34.033 -116.796 11.95 -; 2026-01-03T01:46:11.620Z 34.965 -118.99 12.78 1
event.dat | | 2019-03-21T21:41:07.120Z 37.2011 -121.6012 6.3 2.6; 2019-03-22T00:05:05.330Z 37.2044 -121.6055 6.01 1.5
phases.pha | | 2019-03-21T06:11:00Z 45.95 -130.01 1.2 -; 2019-03-21T06:12:03.100Z 45.96 -130.02 0.8 0.4
nordic.out | | 2019-03-21T07:41:07.200Z 60.512 5.104 12 2.1
isc-two-magnitudes.xml | several_candidates | 2004-12-26T01:00:00Z 3 96 26 8.6";

pub(crate) fn case_names() -> impl Iterator<Item = &'static str> {
    ANSWERS.lines().filter_map(|line| Some(line.split_once(" |")?.0))
}

fn read_case(name: &str) -> Reading {
    Reader::default().read([case(name)]).unwrap()
}

fn messages(reading: &Reading) -> String {
    reading.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn each_case_gives_its_events_and_its_warnings() {
    for line in ANSWERS.trim().lines() {
        let [name, warnings, events] = line.split('|').map(str::trim).collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let reading = read_case(name);
        assert_eq!(values(&reading.catalogue).join("; "), events, "{name}");
        assert_eq!(codes(&reading.warnings).join(" "), warnings, "{name}");
    }
}

#[test]
fn what_is_not_taken_is_kept() {
    for (name, column, value) in [
        ("ns-column.csv", "NS", "7"),
        ("zmap-11.txt", "column_11", "0.5"),
        ("excel-mm-ss.csv", "time_input", "19:53.0"),
        ("isc.csv", "magnitudes", "mb 6.9; MS 8.6"),
    ] {
        assert_eq!(read_case(name).catalogue.event(0).unwrap().column(column), Some(value), "{name}");
    }
    assert_eq!(
        ids(&Selection::default().apply(&read_case("isc.csv").catalogue).unwrap().catalogue),
        ["1", "2"]
    );
    assert_eq!(read_case("nordic.out").catalogue.event(0).unwrap().magnitude_type(), Some("ML"));
}

#[test]
fn depths_in_the_place_of_zmaps_magnitudes_are_noticed() {
    let text = std::fs::read(case("zmap-depth-before-mag.txt")).unwrap();
    assert!(refusal(&*text).contains("either angle could be the latitude"));
    let reading = read_numbered("latitude=2", text);
    assert_eq!(reading.catalogue.magnitudes().unwrap(), [1.9, 2.4, 1.4, 1.1, 1.6]);
    assert_eq!(reading.catalogue.depths_km().unwrap()[1], 11.2);
    assert_eq!(codes(&reading.warnings), ["assumed"]);
}

#[test]
fn unrelocated_events_and_other_networks_solutions_are_counted_or_dropped() {
    let networks = ["network-a.csv", "network-b.csv"].map(case);
    let mut reader = Reader::default();
    assert!(
        messages(&read_case("unrelocated.growclust_cat")).contains("1 event that GrowClust did not relocate")
    );
    assert!(messages(&reader.read(&networks).unwrap()).contains("kept 2 likely repeats"));
    // One file's own doublets are two earthquakes.
    assert!(
        codes(&read("time,lat,lon\n2019-03-21T10:00:01,35,51\n2019-03-21T10:00:02,35,51").warnings)
            .is_empty()
    );

    (reader.drop_unrelocated, reader.merge_repeats) = (true, true);
    assert_eq!(ids(&reader.read([case("unrelocated.growclust_cat")]).unwrap().catalogue), ["1"]);
    assert_eq!(ids(&reader.read(&networks).unwrap().catalogue), ["A1", "A2"]);
}

#[test]
fn written_times_have_one_length_and_written_ids_are_unique() {
    let mut csv = Vec::new();
    read_case("three.csv").catalogue.write_csv(&mut csv).unwrap();
    let times: Vec<_> =
        str::from_utf8(&csv).unwrap().lines().skip(1).map(|row| row.split(',').nth(1).unwrap()).collect();
    assert_eq!(times, ["2019-07-04T17:33:49.500Z", "2019-07-06T03:19:53.000Z", "2019-08-01T00:00:01.250Z"]);

    let mut xml = Vec::new();
    read_case("same-ids.csv").catalogue.write_quakeml(&mut xml).unwrap();
    let public_ids =
        str::from_utf8(&xml).unwrap().split("publicID=\"").skip(1).map(|rest| rest.split('"').next());
    assert_eq!(public_ids.collect::<std::collections::BTreeSet<_>>().len(), 1 + 3 * 3);
    assert_eq!(ids(&read(xml).catalogue), ["1", "1", "origin/1"]);
}

#[test]
fn one_event_in_further_spellings() {
    for table in [
        "source_origin_time,source_latitude_deg,source_longitude_deg,source_depth_km,source_magnitude\n2020-10-25 19:35:43.5,-46.5,-9.25,1.4,4.3",
        "Tanggal,Jam,Lintang,Bujur,Kedalaman,Magnitudo\n26 Okt 2020,02:35:43.5 WIB,46.5 LS,9.25 BB,1.4 Km,4.3",
        "Date (dd/mm/yyyy),Hour,Lat,Lon,Depth,Mag\n25/10/2020,19h35m43.5s,46S30,9W15,1.4f,4.3 Mw",
        "Date,Time (s),Lat,Lon,Depth,Mag,Mag error\n2020-10-25,70543.5,-46.5,-9.25,1.4,M4.3,0.2",
        "時間(UTC),緯度,經度,深度,規模\n2020年10月25日 19時35分43.5秒,-46.5,-9.25,1.4,4.3",
        "LocalHour,UTCHour,Lat,Long,Depth,MAGNITUD Ml\n25 de octubre de 2020 14:35,25 de octubre de 2020 19:35:43.5,46.5? S,9.25? W,1.4,4.3",
        "\"time,lat,lon,depth,mag,place\"\n\"2020-10-25T19:35:43.5,-46.5,-9.25,1.4,4.3,\"\"A, B\"\"\"",
        "leto,mesec,dan,ura,minuta,sekunda,DOL,dolžina,SIR,širina,globina,magnituda\n2020,10,25,19,35,43.5,W,9.25,S,46.5,1.4,4.3",
        "format: mag,lon,lat,depth,y,m,d,h,m,s,comment\n4.3 -9.25 -46.5 1.4 2020 10 25 19 35 43.5 felt at sea",
        "Years,month,day,hour,minute,OT(sec),nlat,elon,depkm,Mw\n2020,10,25,19,35,43.5,-46.5,-9.25,1.4,4.3",
        "1 2020 10 25 19 35 43.5 L 4.3 X -46.5 -9.25 1.4 A 0.1 0.3 0.2 0.1 18 9 9 98 66 -172 35 37 45 0 D",
        "occurredAt,lat,lon,depth,mag\n04:35:43.5 JST 26 Oct 2020,-46.5,-9.25,1.4,4.3",
        "Fecha,latit,longit,profund,magnit\n25 de octubre de 2020 (19:35:43.5),-46.5,-9.25,1.4,4.3",
        "Date Time Lat Lon Depth Mag\n2020 OCT 25 19 35 43.5 -46.5 -9.25 1.4 4.3",
        "Date Time Lat Lon Depth Mag\n2020 10 25 19 35 43.5 -46.5 -9.25 1.4 4.3",
        r#"{"time":["2020-10-25T19:35:43.5"],"lat":[-46.5],"lon":[-9.25],"depth":[1.4],"mag":[4.3]}"#,
        r#"{"a":{"b":[{"attributes":{"time":1603654543500,"lat":-46.5,"lon":-9.25,"depth":1.4,"mag":4.3,"n":"NaN\"","e":NaN}}]}}"#,
        r#"{"fields":["time","lat","lon","depth","mag"],"data":[["2020-10-25T19:35:43.5",-46.5,-9.25,1.4,4.3]]}"#,
        r#"var quakes = [["time","lat","lon","depth","mag"],["2020-10-25T19:35:43.5",-46.5,-9.25,1.4,4.3]];"#,
        r#"[{"time":"2020-10-25T19:35:43.5","location":{"lat":-46.5,"lon":-9.25},"depth":1.4,"mag":{"value":4.3}}]"#,
        "time\t\t\tlat\tlon\tdepth\t\tmag\n2020-10-25 19:35:43.5\t-46.5\t-9.25\t1.4\t4.3",
        "--- !pf.Event\nlat: -46.5\nlon: -9.25\ntime: '2020-10-25 19:35:43.5'\ndepth: 1400.0\nmoment_tensor: !pf.MomentTensor\n  magnitude: 4.3",
        "<?xml version='1.0'?><a><b><Tanggal>26 Okt 2020</Tanggal><Jam>02:35:43.5 WIB</Jam><point><coordinates>-46.5,-9.25</coordinates></point><Lintang>46.5 LS</Lintang><Bujur>9.25 BB</Bujur><Magnitude>4.3</Magnitude><Kedalaman>1.4 km</Kedalaman></b></a>",
    ] {
        let reading = read(table);
        assert_eq!(values(&reading.catalogue), ["2020-10-25T19:35:43.500Z -46.5 -9.25 1.4 4.3"], "{table}");
        assert_eq!(reading.warnings, [], "{table}");
    }
}

#[test]
fn one_event_in_spellings_that_need_a_word_of_warning() {
    for table in [
        "time,coords,depth,mag\n2020-10-25T19:35:43.5,\"-46.5, -9.25\",1.4,4.3",
        "time,geometry,depth,mag\n2020-10-25T19:35:43.5,POINT (-9.25 -46.5),1.4,4.3",
        "Date - Time (Philippine Time),lat,lon,depth,mag\n26 October 2020 - 03:35:43.5 AM,-46.5,-9.25,1.4,4.3",
        "Date (Azores Time),lat,lon,depth,mag\n2020-10-25 19:35:43.5,-46.5,-9.25,1.4,4.3",
        "date,year,month,day,hour,min,sec,lat,lon,depth,mag\n10/26/2020,2020,10,25,19,35,43.5,-46.5,-9.25,1.4,4.3",
        "id,time,lat,lon,depth,mag\n2.02101E+13,2020-10-25T19:35:43.5,-46.5,-9.25,1.4,4.3",
        "Date (dd/mm/yyyy),Hour,Lat,Lon,Depth,Mag\n25/10/20,19:35:43.5,-46.5,-9.25,1.4,4.3",
        "B.S.,A.D.,Time,lat,lon,depth,mag\n2077-7-9,2020-10-25,19:35:43.5,-46.5,-9.25,1.4,4.3",
        "time,lat,lon,depth,mag\n25 October 2020 - 07:35:43.5 PM,-46.5,-9.25,1.4,4.3",
        "time,lat,lon,depth,size\n2020-10-25T19:35:43.5,-46.5,-9.25,1.4,4.3",
        "<rss><channel><item><title>M 4.3 - Ridge</title><description>Time: 2020-10-25 19:35:43.5</description><g:point>-46.5 -9.25</g:point><g:elev>-1400</g:elev></item></channel></rss>",
    ] {
        let reading = read(table);
        assert_eq!(values(&reading.catalogue), ["2020-10-25T19:35:43.500Z -46.5 -9.25 1.4 4.3"], "{table}");
        assert_eq!(reading.warnings.len(), 1, "{table}");
    }
}

#[test]
fn rows_with_no_header_stop_at_what_their_values_leave_open() {
    const EVENT: &str = "2020-10-25T19:35:43.500Z -46.5 -9.25 1.4 4.3";
    for (table, settings, events) in [
        ("2020-10-25T19:35:43.5 -46.50 -9.25 1.4 4.3", "latitude=2 depth=4 mag=5", EVENT),
        ("2020-10-25T19:35:43.5 4.3 -46.50 -9.25 1.4", "latitude=3 depth=5 mag=2", EVENT),
        (
            "2020-10-25;19:35:43.5;-46.50;-9.25;Earthquake;1.4;;4.3;MW;US;US;Reviewed",
            "latitude=3 depth=6 mag=8",
            EVENT,
        ),
        ("2020-10-25 19:35:43.5 46.5 S 9.25 W 1.4 4.3", "depth=7 mag=8", EVENT),
        ("20201025 193543.5 -46.50 -9.25 1.4 4.3", "latitude=3 depth=5 mag=6", EVENT),
        ("2020 10 25 19:35:43.5 -46.50 -9.25 1.4 4.3", "latitude=5 depth=7 mag=8", EVENT),
        ("-46.50 -9.25 1.4 4.3 1603654543.5", "latitude=1 depth=3 mag=4", EVENT),
        ("20201025193543.50,-46.500,-9.250,1.4,4.3", "latitude=2 depth=4 mag=5", EVENT),
        (
            "2020 10 25 19 35 43.50 2020.81644 -46.5000 -9.2500 1.40 4.30 77",
            "latitude=8 depth=10 mag=11",
            EVENT,
        ),
        (
            "-17.84 28.59 17.9 2017 10 8 1 23 2 2.6",
            "latitude=2",
            "2017-10-08T01:23:02Z 28.59 -17.84 17.9 2.6",
        ),
        (
            "2020-10-25 19:35 -46.50 -9.25 1.4 4.3 South Ridge\n2020-10-26 01:00 -46.60 -9.35 2 3.1 Rise\n2020-10-27 01:00 -46.70 -9.45 3 3.2",
            "latitude=3 depth=5 mag=6",
            "2020-10-25T19:35:00Z -46.5 -9.25 1.4 4.3; 2020-10-26T01:00:00Z -46.6 -9.35 2 3.1; 2020-10-27T01:00:00Z -46.7 -9.45 3 3.2",
        ),
    ] {
        let flags =
            Vec::from_iter(settings.split(' ').map(|setting| format!("`column={setting}`"))).join(" ");
        assert!(refusal(table).contains(&flags), "{table}: {}", refusal(table));
        assert_eq!(values(&read_numbered(settings, table).catalogue).join("; "), events);
    }
    for name in ["headerless-ymdhms.txt", "headerless-15-columns.txt"] {
        let reading = read_numbered("latitude=7", std::fs::read(case(name)).unwrap());
        assert_eq!(values(&reading.catalogue)[1], "2019-03-21T10:03:07.510Z 42.8225 13.224 7.27 2.4");
        assert_eq!(reading.inputs[0].format, Format::Table);
    }
}

#[test]
fn rows_of_other_kinds() {
    for (table, events) in [
        (
            "2020-10-25 19:35 -46.50 -99.25 14 4.3 South Ridge\n2020-10-26 01:00 -46.60 -99.35 20 3.1 Rise",
            "2020-10-25T19:35:00Z -46.5 -99.25 14 4.3; 2020-10-26T01:00:00Z -46.6 -99.35 20 3.1",
        ),
        ("-117.60 35.70 8.0 4.1\n-117.50 35.80 12.0 3.1", "- 35.7 -117.6 8 4.1; - 35.8 -117.5 12 3.1"),
        ("id,time,lat,lon\na\0b,,1,2", "- 1 2 - -"),
        ("Year,lat,lon\n1356/10/18,47.5,7.6", "1356-10-18T00:00:00Z 47.5 7.6 - -"),
        ("1906-04-18,13:12,37.75,-122.55,8.3,30", "1906-04-18T13:12:00Z 37.75 -122.55 30 8.3"),
        (r#"[{"t":1603654543,"d":1.4,"lat":1,"lon":2,"m":"-Inf"}]"#, "2020-10-25T19:35:43Z 1 2 1.4 -"),
        ("<feed><e1 lat='1' lon='2' mag='3'/><e2 lat='4' lon='5' mag='6'/></feed>", "- 1 2 - 3; - 4 5 - 6"),
        ("dt,lat,lon,year\n2020-10-25 19:35:43,1,2,2020", "2020-10-25T19:35:43Z 1 2 - -"),
        ("id,time,latitude,longitude,depth_km,mag,mag_type,event_type\n//a,,1,2,,,,", "- 1 2 - -"),
        (r#"{"catalog":[["a",1603654543500,1,2,1.4,4.3]]}"#, "2020-10-25T19:35:43.500Z 1 2 1.4 4.3"),
        ("OT 2020 10 25 19 35 43.5 Long 2.5 Lat 1.5 Depth 1.4", "2020-10-25T19:35:43.500Z 1.5 2.5 1.4 -"),
        ("\tlat\tlon\tmag\n0\t1\t2\t", "- 1 2 - -"),
        ("Year,lat,lon,lddate\n1906,1,2,2015-03-02 10:00:00", "1906-01-01T00:00:00Z 1 2 - -"),
        ("time,lat,lon,hour,minute\n1603654543500,1,2,19,35", "2020-10-25T19:35:43.500Z 1 2 - -"),
        ("lat,lon,side\n1,2,w", "- 1 -2 - -"),
        (
            r#"{"events":[{"lat":1,"lon":2}],"stations":{"A":{"lat":3,"lon":4},"B":{"lat":5,"lon":6}}}"#,
            "- 1 2 - -",
        ),
        (r#"[{"lat":1,"lon":2,"details":{"depth":5,"mag":3.1}}]"#, "- 1 2 5 3.1"),
        ("<feed><e lat='1' lon='2' mag='3'><depth value='300' unit='m'/></e></feed>", "- 1 2 0.3 3"),
        ("1906 4 18 37.75 -122.55 10 7.8", "1906-04-18T00:00:00Z 37.75 -122.55 10 7.8"),
        (
            "Date,Time,lat,lon\n1356/10/18,6 h,47.5,7.6\n1014/,,46,7\n1117-01,,45,11\n1601/9/18,1:45 hrs,47,8",
            "1356-10-18T06:00:00Z 47.5 7.6 - -; 1014-01-01T00:00:00Z 46 7 - -; 1117-01-01T00:00:00Z 45 11 - -; 1601-09-18T01:45:00Z 47 8 - -",
        ),
        (r#"{"a":{"lat":1,"lon":2},"b":{"lat":3,"lon":4}}"#, "- 1 2 - -; - 3 4 - -"),
    ] {
        assert_eq!(values(&read(table).catalogue).join("; "), events);
    }
    // 1.11195 km is a hundredth of a degree.
    let shifted =
        read("time = 2020-10-25 19:35:43\nlatitude = 0\nlongitude = 10\nnorth_shift = 1111.95\n--------------------").catalogue;
    assert!(values(&shifted)[0].contains(" 0.0099999") || values(&shifted)[0].contains(" 0.0100000"));

    assert!(refusal("Fecha;Zonas\n1570;regiones IX y X de Chile").contains("found no latitude"));
    let felt = "<feed><e><lat>1</lat><all><felt lat='3' lon='4'/><felt lat='5' lon='6'/></all></e></feed>";
    assert_eq!(
        read("Lat Lon Mag Place\n35.125 17.25 3.1 12 km N of A\n35.125 17.25 8 km N of A").rejected(),
        1
    );
    assert!(refusal(felt).contains("not clear which are the events"));
    let twice = read("<feed><e lat='1' lon='2'><mag>5.1</mag><mag>6.1</mag></e></feed>");
    assert!(
        messages(&twice).contains("mag_2")
            && twice.catalogue.event(0).unwrap().column("mag_2") == Some("6.1")
    );
    let stations = "<?xml version='1.0'?><net><s><Latitude>1</Latitude><Longitude>2</Longitude></s></net>";
    assert!(refusal(stations).contains("not a list of events"));
    let event = "<event><origin lat='1' lon='2' mag='3'/><origin lat='1.1' lon='2' mag='3'/></event>";
    assert!(messages(&read(format!("<feed>{event}{event}</feed>"))).contains("origins of one"));
}

#[test]
fn headers_are_read_in_their_code_page() {
    use encoding_rs::{BIG5, SHIFT_JIS, WINDOWS_1251};
    for (encoding, header) in
        [(SHIFT_JIS, "緯度,経度,深さ"), (BIG5, "緯度,經度,深度"), (WINDOWS_1251, "Широта,Долгота,Глубина")]
    {
        let reading = read(encoding.encode(&format!("{header}\n31.2,103.2,16")).0);
        assert_eq!(values(&reading.catalogue), ["- 31.2 103.2 16 -"]);
        assert!(messages(&reading).contains(encoding.name()), "{header}");
    }
}

#[test]
fn a_column_that_looks_like_a_missing_value_is_named() {
    for (table, flag) in [
        ("lat,lon,Mx\n1,2,3.1", "\"Mx\", name its column, as in `column=mag=3`"),
        ("lat,lon,Mw\n1,2,8.3 or so", "\"Mw\", name its column, as in `column=mag=3`"),
        ("lat,lon,hyp (km)\n1,2,8", "\"hyp (km)\", name its column, as in `column=depth=3`"),
        ("lat,lon,what,mag\n1,2,8,3", "\"what\", name its column, as in `column=depth=3`"),
        ("lat,lon,felt\n1,2,Monday at 14:24", "\"felt\", name its column, as in `column=time=3`"),
        ("lat,lon,elevation\n1,2,350", "\"elevation\", name its column, as in `column=depth=3`"),
        ("lat,lon,t\n1,2,0.5", "\"t\", name its column, as in `column=time=3`"),
        (
            "lat,lon,mag,orig_mag\n1,2,4,4\n1,2,,3.5",
            "many events have no magnitude; if it is under \"orig_mag\"",
        ),
        ("lat,lon,mag\n0,0,11", "above that of any known earthquake"),
    ] {
        assert!(messages(&read(table)).contains(flag), "{table}");
    }
    let errors = read("lat,lon,depth_error,mag_sigma,updated\n1,2,3,0.2,2020-01-01 10:00");
    assert_eq!(values(&errors.catalogue), ["- 1 2 - -"]);
    assert_eq!(messages(&errors), "file: the events have no time and no depth and no magnitude");
}

#[test]
fn a_headerless_file_in_another_order_needs_its_settings() {
    let text = "2021 02 19 15 32 17 -0.3 64.10853 21.38915 5.863";
    assert!(refusal(text).contains("`west_positive`"), "{}", refusal(text));
    let mut reader = Reader::default();
    let roles = ["year", "month", "day", "hour", "minute", "second", "mag", "lat", "lon", "depth"];
    reader
        .columns
        .extend(roles.iter().zip(1..).map(|(role, n)| (role.parse::<Role>().unwrap(), n.to_string())));
    (reader.west_positive, reader.utc_offset) = (true, Some(-1.5));
    assert_eq!(
        values(&read_with(&reader, text).unwrap().catalogue),
        ["2021-02-19T17:02:17Z 64.10853 -21.38915 5.863 -0.3"]
    );

    assert!(refusal("x,y\n300,400").contains("`map_unit=m`"));
    let mut reader = Reader::default();
    reader.map_unit = Some(DepthUnit::Metres);
    assert_eq!(values(&read_with(&reader, "x,y\n300,400").unwrap().catalogue), ["- 0.3 0.4 - -"]);
}

#[test]
fn columns_in_memory_are_read_as_those_of_a_file() {
    let noon: Time = "2020-01-01T12:00:00".parse().unwrap();
    let read = |times: Column| {
        let columns = [
            ("Time (JST)", times),
            ("Lat", Column::Numbers(vec![1.0, 91.0, 3.0])),
            ("Lon", Column::Texts(["2W", "2", "4"].map(String::from).into())),
            ("Depth (m)", Column::Numbers(vec![1400.0, 0.0, f64::NAN])),
            ("ML", vec![2.3_f32, 1.0, -999.0].into()),
        ];
        Reader::default().read([Source::Columns {
            name: "frame".into(),
            columns: columns.map(|(name, column)| (name.to_owned(), column)).into(),
        }])
    };
    let local = read(Column::Times(vec![Some(noon), None, None])).unwrap();
    assert_eq!(values(&local.catalogue), ["2020-01-01T03:00:00Z 1 -2 1.4 2.3", "- 3 4 - -"]);
    assert_eq!(local.rejections[0].to_string(), "frame, line 2: latitude 91 is not between -90 and 90");
    assert_eq!(read(Column::Instants(vec![Some(noon); 3])).unwrap().catalogue.times().unwrap(), [noon; 2]);
    assert!(read(Column::Times(Vec::new())).is_err());
}
