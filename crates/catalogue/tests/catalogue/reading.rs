//! The inputs of `fixtures/cases/reading`, each of which invites a guess.

use seismetry_catalogue::{
    Catalogue, DateOrder, DepthUnit, Error, Format, Reader, Region, Role, Selection, ZAxis,
};

use crate::{case, codes, ids, read, values};

/// Each file with its settings, the codes of its warnings, the number of its earthquakes, and the first of them.
const ANSWERS: &str = "
x-as-magnitude.csv | | 3 | 2020-01-01T00:00:00Z 46.5 8.4 1.2 -2.1
mine-x-m.csv | | 40 | - 5.3954 6.8879 1.2163 -
mine-z-up.csv z_axis=up | | 200 | 2013-06-15T12:31:26.205Z 5.3954 6.8879 -1.1837 -1.74
negative-depths.csv | assumed | 200 | 2013-06-15T12:31:26.205Z 34.94162 -116.87912 8.651 1.76
geojson-height-in-metres.geojson | depths_in_metres assumed | 3 | 2021-03-01T10:20:30Z 47.1 8.1 3 2.1
shallow-metres.csv depth_unit=m | | 200 | 2013-06-15T12:31:26.205Z 34.99825 -116.99637 0.26 -0.24
headerless-kenya.txt latitude=2 | assumed | 41 | 2020-01-01T00:41:12Z -0.7767 35.8344 5.88 1.1
headerless-mag-before-depth.txt latitude=8 | assumed | 41 | 2020-01-01T00:30:36.100Z 42.7213 13.0282 6.85 1.2
headerless-longitude-first.txt latitude=9 | assumed | 41 | 2020-01-01T00:37:10.100Z 42.7005 13.2497 6.67 1.6
headerless-nine-columns.txt latitude=1 | assumed | 41 | 2020-01-01T00:48:00Z -21.015 55.8033 7.88 1.3
numbered-columns.csv latitude=3 longitude=4 | assumed | 4 | 2002-03-14T05:21:44Z -18.204 -175.118 41 5.9
elapsed-seconds.csv unix_seconds=1 | | 40 | 1970-01-01T00:16:40Z 46.0344 8.8401 7.41 1.4
two-digit-years.csv date_order=dmy | doubtful_times | 3 | 1952-07-21T11:52:14Z 35 -119 16 7.5
local-date-utc-clock.csv time=3 utc_offset=5.75 | | 4 | 2019-06-13T21:35:00Z 27.91 85.42 - 4.4
month-start-for-time.csv | | 4 | 2018-05-27T13:41:00Z 29.87 101.22 12 4.1
clock-in-words.csv | | 4 | 1887-03-14T05:42:00Z 43.71 7.62 - 5.1
unnamed-magnitude.csv | columns_not_taken | 4 | 2018-05-27T13:41:00Z 29.87 101.22 12 -
mixed-decimal-marks.csv | | 2 | 2020-01-01T00:00:00Z 46.01 9.26 2.037 1.3
planar-total-row.csv | rejected_rows | 20 | 2013-09-14T18:08:13.362Z 1.1384 3.3055 1.2327 -0.58
false-depth-hint.csv | | 4 | 1755-11-19T00:00:00Z 46.2 7.15 - -
many-sheets.xlsx | several_candidates | 5 | 2015-03-24T13:26:30.210Z 38.13305 22.11933 14.256 1.4
nordic-compact-comment.out | | 10 | 2021-03-01T10:20:30.500Z 60.11 5.2 9.5 2.1
nordic-compact-joined.out | | 10 | 2021-03-01T10:20:30.500Z 60.11 5.2 9.5 2.1
nordic-compact-cut.out | rejected_rows | 10 | 2021-03-01T10:20:30.500Z 60.11 5.2 9.5 2.1
nordic-types.out | | 1 | 2021-03-01T10:20:30.500Z 60.11 5.2 9.5 2.1
nordic-lower-l.out | | 1 | 2021-03-01T10:20:30.500Z 60.11 5.2 9.5 2.1
nordic-magnitude-on-second-line.out | | 2 | 2021-03-01T10:20:30.500Z 60.11 5.2 9.5 4.3
seiscomp-types.xml | | 1 | 2021-03-01T10:01:30.500Z 47.01 8.2 9.5 2.1
gse2-bulletin.txt | | 1 | 2021-03-01T10:20:30.500Z 47.1 8.2 9.5 2.1
quakeml-rejected.xml | | 1 | 2021-03-01T10:01:30Z 47.1 8.2 9.5 -
jma-not-accepted.txt | | 1 | 2021-03-01T10:20:30.500Z 35.5 139.5 10.5 2.1
jma-second-magnitude.txt | | 3 | 2021-03-01T10:20:30.500Z 35.5 139.5 10.5 2.1
hypo71-year-2000.sum | assumed | 4 | 1999-12-31T23:59:58.250Z 35.705 -117.504 10.5 4.1
pyrocko-one-event.txt | | 1 | 2021-03-01T10:20:30.500Z 47.5 8.25 9.5 2.1
pyrocko-zero-longitude.txt | | 2 | 2021-03-01T10:20:30.500Z 43.1 0.1 9.5 2.1
nonlinloc-flat-grid.hyp | | 1 | 2021-03-01T10:20:30.500Z 8.25 12.5 2.5 -
kml-folder-time.kml | assumed | 2 | 2021-03-01T10:20:30Z 47.1 8.1 9.5 2.1
placemarks.kmz | assumed | 2 | 2021-03-01T10:20:30Z 47.1 8.1 9.5 2.1
parquet-unsigned.parquet | | 2 | 2021-03-01T10:20:30Z 47.1 8.1 9.5 2.1
parquet-float16.parquet | | 2 | 2021-03-01T10:20:30Z 47.1 8.1 9.5 2.1
parquet-time-index.parquet | assumed | 2 | 2021-03-01T10:20:30Z 47.1 8.1 9.5 2.1
geoparquet.parquet | | 2 | 2021-03-01T10:20:30Z 47.1 8.1 9.5 2.1";

fn answers() -> impl Iterator<Item = Vec<&'static str>> {
    let is_built_in = |line: &&str| cfg!(feature = "parquet") || !line.contains(".parquet");
    ANSWERS.trim().lines().filter(is_built_in).map(|line| line.split('|').map(str::trim).collect())
}

pub(crate) fn case_names() -> impl Iterator<Item = String> {
    answers().filter_map(|answer| Some(format!("reading/{}", answer[0].split(' ').next()?)))
}

/// Reads a case whose name is followed by its settings.
fn reading(command: &str) -> Result<seismetry_catalogue::Reading, Error> {
    let (mut words, mut reader) = (command.split(' '), Reader::default());
    let file = case("reading").join(words.next().unwrap());
    for (name, value) in words.filter_map(|setting| setting.split_once('=')) {
        match name {
            "z_axis" => reader.z_axis = value.parse::<ZAxis>().ok(),
            "depth_unit" => reader.depth_unit = value.parse::<DepthUnit>().ok(),
            "date_order" => reader.date_order = value.parse::<DateOrder>().ok(),
            "utc_offset" => reader.utc_offset = value.parse().ok(),
            "sheet" => reader.sheet = Some(value.replace('_', " ")),
            role => drop(reader.columns.insert(role.parse().unwrap(), value.to_owned())),
        }
    }
    reader.read([file])
}

fn earthquakes(command: &str) -> Catalogue {
    Selection::default().apply(&reading(command).unwrap().catalogue).unwrap().catalogue
}

fn said(command: &str) -> String {
    reading(command).unwrap().warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn each_case_gives_its_events_and_its_warnings() {
    let mut wrong = Vec::new();
    for answer in answers() {
        let events = values(&earthquakes(answer[0]));
        let warnings = codes(&reading(answer[0]).unwrap().warnings).join(" ");
        let found = [answer[0], &warnings, &events.len().to_string(), &events[0]].map(str::to_owned);
        wrong.extend((found != answer[..]).then(|| found.join(" | ")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn two_readings_stop_with_the_setting_for_each() {
    for (name, settings) in [
        ("mine-z-up.csv", ["z_axis=up", "z_axis=down"]),
        ("shallow-metres.csv", ["depth_unit=m", "depth_unit=km"]),
        ("headerless-kenya.txt", ["column=latitude=2", "column=latitude=3"]),
        ("headerless-mag-before-depth.txt", ["column=latitude=8", "column=latitude=9"]),
        ("headerless-longitude-first.txt", ["column=latitude=8", "column=latitude=9"]),
        ("headerless-nine-columns.txt", ["column=latitude=1", "column=latitude=2"]),
        ("elapsed-seconds.csv", ["column=unix_seconds=1", "column=decimal_year=1"]),
        ("local-date-utc-clock.csv", ["utc_offset=5.75", "column=time=4"]),
    ] {
        let message = reading(name).unwrap_err().to_string();
        assert!(settings.iter().all(|setting| message.contains(&format!("`{setting}`"))), "{message}");
    }
}

#[test]
fn later_events_are_right_too() {
    for (name, magnitudes) in
        [("x-as-magnitude.csv", [-2.1, -1.7, -2.6]), ("jma-second-magnitude.txt", [2.1, 6.8, 7.4])]
    {
        assert_eq!(earthquakes(name).magnitudes().unwrap(), magnitudes, "{name}");
    }
    assert_eq!(earthquakes("geojson-height-in-metres.geojson").depths_km().unwrap(), [3.0, 6.0, 9.0]);
    assert_eq!(earthquakes("mixed-decimal-marks.csv").depths_km().unwrap(), [2.037, 4.5]);
    for (command, event, start) in [
        ("two-digit-years.csv date_order=dmy", 1, "1966"),
        ("two-digit-years.csv date_order=dmy", 2, "1992"),
        ("local-date-utc-clock.csv time=3 utc_offset=5.75", 2, "2019-06-30T19:25"),
        ("hypo71-year-2000.sum", 1, "2000"),
    ] {
        assert!(values(&earthquakes(command))[event].starts_with(start), "{command}");
    }
    for (name, event, magnitude) in
        [("nordic-magnitude-on-second-line.out", 0, (4.3, "mb")), ("nordic-lower-l.out", 0, (2.1, "ML"))]
    {
        let catalogue = earthquakes(name);
        let event = catalogue.event(event).unwrap();
        assert_eq!(event.magnitude().zip(event.magnitude_type()), Some(magnitude), "{name}");
    }
    #[cfg(feature = "parquet")]
    assert!(ids(&earthquakes("parquet-unsigned.parquet")).contains(&"3021030101".to_owned()));
}

#[test]
fn warnings_name_what_was_not_read() {
    assert!(said("unnamed-magnitude.csv").contains("no magnitude; if it is under \"level\""));
    assert!(said("false-depth-hint.csv").ends_with("the events have no depth and no magnitude"));
    assert!(said("planar-total-row.csv").contains("line 22: the row \"Total\""));
    let sheets = said("many-sheets.xlsx");
    assert!(sheets.contains("\"Zone 1\", \"Zone 2\"") && sheets.contains("`sheet=NAME`"), "{sheets}");
    let zone = reading("many-sheets.xlsx sheet=Zone_2").unwrap();
    assert_eq!((zone.inputs[0].layout.sheet.as_deref(), zone.warnings), (Some("Zone 2"), vec![]));
    assert!(
        reading("many-sheets.xlsx sheet=9").unwrap_err().to_string().contains("no sheet \"9\" among \"All\"")
    );
}

#[test]
fn rejected_origins_are_counted_and_can_be_kept() {
    for (name, rejected) in [("quakeml-rejected.xml", 1), ("jma-not-accepted.txt", 2)] {
        let (all, mut selection) = (reading(name).unwrap().catalogue, Selection::default());
        let warnings = selection.apply(&all).unwrap().warnings;
        assert_eq!(codes(&warnings), ["rejected_origins"], "{name}");
        assert!(warnings[0].to_string().contains(&format!("left out {rejected} event")), "{name}");
        selection.all_event_types = true;
        assert_eq!(selection.apply(&all).unwrap().catalogue.len(), 1 + rejected, "{name}");
    }
}

#[test]
fn a_region_stops_at_its_first_bad_corner() {
    let message = Region::read(case("reading/region-bad-first-corner.csv")).unwrap_err().to_string();
    assert!(message.contains("line 2: \"#DIV/0!\""), "{message}");
}

#[test]
fn what_quakeml_does_not_allow_travels_as_an_extension() {
    let all = reading("quakeml-out-of-schema.csv").unwrap().catalogue;
    assert!(all.write_quakeml(Vec::new()).unwrap_err().to_string().contains("no year 0"));
    let dated =
        all.events().filter(|event| !event.time().is_some_and(|it| it.to_string().starts_with("0000")));
    let catalogue = all.subset(&Vec::from_iter(dated.map(|event| event.index())));
    let mut xml = Vec::new();
    catalogue.write_quakeml(&mut xml).unwrap();
    let text = str::from_utf8(&xml).unwrap();
    let after = |mark| text.split(mark).skip(1).map(|rest| rest.split(['<', '"']).next().unwrap());
    // The schema's limits: 32 characters in a magnitude's type, and an authority and no spaces in an id.
    assert!(after("<type>").all(|kind| kind.len() <= 32 && kind != "qb"));
    let is_resource = |id: &str| id.split_once('/').is_some_and(|(authority, _)| authority.len() >= 7);
    assert!(after("publicID=\"").all(|id| is_resource(id) && !id.contains(' ')));
    let again = read(xml).catalogue;
    assert_eq!((values(&again), ids(&again)), (values(&catalogue), ids(&catalogue)));
}

#[test]
fn the_layout_says_how_a_file_will_be_read() {
    let file = case("reading/x-as-magnitude.csv");
    let layout = Reader::default().sniff(&file).unwrap();
    assert_eq!((layout.format, layout.separator, layout.header_line), (Format::Table, Some(','), Some(1)));
    assert_eq!(layout.column(Role::Magnitude).unwrap().name, "ML");
    assert_eq!(Reader::default().read([file]).unwrap().inputs[0].layout, layout);
}

#[test]
fn a_stated_encoding_outranks_the_guess() {
    let text = "lat,lon,place\n1,2,Aš";
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    assert!(crate::refusal(&*utf16).contains("`encoding=utf-16be`"));
    for (name, bytes) in [("utf-16be", utf16), ("iso-8859-2", encoding_rs::ISO_8859_2.encode(text).0.into())]
    {
        let mut reader = Reader::default();
        reader.encoding = Some(name.to_owned());
        let reading = crate::read_with(&reader, bytes).unwrap();
        assert_eq!(reading.catalogue.event(0).unwrap().column("place"), Some("Aš"));
        assert!(codes(&reading.warnings).is_empty());
    }
    let degrees = encoding_rs::WINDOWS_1252.encode("Lat (°N),Lon (°E)\n46.5°,8.4°").0;
    assert_eq!(values(&read(degrees).catalogue), ["- 46.5 8.4 - -"]);
}
