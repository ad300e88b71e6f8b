//! Each format is detected, and gives the same five events.

use std::fs;

use seismetry_catalogue::{Error, Format, Reader, Source};

use crate::{codes, fixture, gzip, ids, read, read_with, refusal, values};

const EVENTS: [&str; 5] = [
    "1999-12-31T23:59:58.250Z 35.705 -117.504 10.5 4.1",
    "2000-02-29T01:02:03.500Z 35.77 -117.599 8 2.5",
    "2004-07-06T03:19:53.040Z 34.125 -116.438 0.25 1.2",
    "2011-03-04T12:00:07Z 33.25 -115.05 -1.5 3",
    "2019-11-23T18:45:30.700Z 36.002 -118.1 21.75 0.8",
];

pub(crate) const FIXTURES: &[(&str, Format)] = &[
    ("comcat.csv", Format::Table),
    ("fdsn.txt", Format::Table),
    ("split-time.csv", Format::Table),
    ("aligned.txt", Format::Table),
    ("records.json", Format::Json),
    ("features.geojson", Format::GeoJson),
    ("quakeml.xml", Format::QuakeMl),
    ("zmap.dat", Format::Zmap),
    ("hypodd.reloc", Format::HypoDd),
    ("out.growclust_cat", Format::GrowClust),
    ("hauksson.gc", Format::Hauksson),
    ("focal.scedc", Format::ScedcFocal),
    ("ncaeqdd.txt", Format::NcaEqDd),
    ("scec-dc.catalog", Format::ScecDc),
    ("scsn.catalog", Format::Scsn),
    ("gcmt.ndk", Format::Ndk),
    ("workbook.xlsx", Format::Xlsx),
    ("event.dat", Format::HypoDd),
    ("phases.pha", Format::HypoDdPhase),
    ("realtime.ncaeqdd", Format::NcaEqDd),
    ("hypoinverse.arc", Format::Hypoinverse),
    ("hypo71.sum", Format::Hypoinverse),
    ("nordic.out", Format::Nordic),
    ("nonlinloc.hyp", Format::NonLinLoc),
    ("bulletin.isf", Format::Isf),
    ("CMTSOLUTION", Format::CmtSolution),
    ("jma.txt", Format::Jma),
    ("velest.cnv", Format::Velest),
    ("quakemigrate.event", Format::QuakeMigrate),
    ("seiscomp.xml", Format::SeisComp),
    ("placemarks.kml", Format::Kml),
    ("excel-2003.xls", Format::ExcelXml),
    ("feed.xml", Format::XmlRecords),
    ("events.pf", Format::Pyrocko),
    ("phases.stp", Format::Stp),
    #[cfg(feature = "parquet")]
    ("table.parquet", Format::Parquet),
];

fn text_fixtures() -> impl Iterator<Item = &'static str> {
    FIXTURES
        .iter()
        .filter(|fixture| !matches!(fixture.1, Format::Xlsx | Format::Parquet))
        .map(|fixture| fixture.0)
}

#[test]
fn every_format_is_detected_and_can_be_named() {
    for &(name, format) in FIXTURES {
        let reading = Reader::default().read([fixture(name)]).unwrap();
        assert_eq!((reading.inputs[0].format, &reading.warnings[..]), (format, &[][..]), "{name}");
        assert_eq!(values(&reading.catalogue), EVENTS, "{name}");
        assert_eq!(
            ids(&reading.catalogue)[4],
            if matches!(format, Format::Zmap | Format::Jma | Format::Velest) { "event-5" } else { "105" },
            "{name}"
        );

        let mut reader = Reader::default();
        reader.format = Some(format.to_string().parse().unwrap());
        assert_eq!(reader.read([fixture(name)]).unwrap(), reading, "{name}");
    }
}

#[test]
fn every_text_format_survives_encodings_line_ends_and_gzip() {
    for name in text_fixtures() {
        let text = fs::read_to_string(fixture(name)).unwrap();
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let latin1 = text.replace("UTF-8", "ISO-8859-1").chars().map(|c| c as u8).collect();
        let variants: [Vec<u8>; 8] = [
            format!("\u{feff}{text}").into(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            latin1,
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', "\n\n").trim_end().into(),
            gzip(text.as_bytes()),
        ];
        let expected = read(text).catalogue;
        for (index, variant) in variants.into_iter().enumerate() {
            let reading = read(variant);
            assert_eq!((&reading.catalogue, reading.rejected()), (&expected, 0), "{name}, variant {index}");
        }
    }
}

#[test]
fn several_files_make_one_catalogue() {
    let catalogue =
        Reader::default().read(["comcat.csv", "zmap.dat", "aligned.txt"].map(fixture)).unwrap().catalogue;
    assert_eq!(values(&catalogue), EVENTS.repeat(3));
    let cells =
        |index| catalogue.event(index).map(|event| (event.id(), event.column("rms"), event.column("Clo")));
    assert_eq!(cells(0), Some(("101".into(), Some("0.14"), None)));
    assert_eq!(cells(5), Some(("event-6".into(), None, None)));
    assert_eq!(cells(10), Some(("101".into(), None, Some("7"))));
    assert_eq!(cells(11), Some(("102".into(), None, None)));

    let mixed = Reader::default().read([fixture("zmap.dat").into(), Source::bytes("map", "x_km,y_km\n1,2")]);
    assert!(matches!(mixed, Err(Error::MixedCoordinates { planar, .. }) if planar == "map"));
}

#[test]
fn a_bad_event_is_reported_by_line_in_every_format() {
    for name in text_fixtures() {
        let text = fs::read_to_string(fixture(name)).unwrap();
        let spellings = ["34.125", " 34  7.50", "34  750", "340750"];
        let latitude = spellings.into_iter().find(|latitude| text.contains(latitude)).unwrap();
        let line = text.lines().position(|line| line.contains(latitude)).unwrap() + 1;
        let lines_into_event = match name {
            "quakeml.xml" | "CMTSOLUTION" => 4,
            "bulletin.isf" => 3,
            "gcmt.ndk" | "nonlinloc.hyp" | "events.pf" => 2,
            "feed.xml" => 1,
            // An event comes after its origin, and a sheet counts its own rows.
            "seiscomp.xml" => -3,
            "excel-2003.xls" => 3,
            _ => 0,
        };
        let first_line = line.checked_add_signed(-lines_into_event).unwrap();

        let reading = read(text.replace(latitude, &latitude.replace("34", "94")));
        assert_eq!((reading.catalogue.len(), codes(&reading.warnings)), (4, vec!["rejected_rows"]), "{name}");
        let expected = format!("file, line {first_line}: latitude 94.125 is not between -90 and 90");
        assert_eq!(reading.rejections[0].to_string(), expected, "{name}");
    }
}

#[test]
fn files_that_are_cut_short_say_so() {
    let cut = |name| fs::read(fixture(name)).map(|bytes| bytes[..bytes.len() - 40].to_vec()).unwrap();
    assert!(refusal(cut("quakeml.xml")).contains("line"));
    assert!(refusal(cut("features.geojson")).contains("not valid JSON"));
    assert!(refusal(cut("workbook.xlsx")).contains("xlsx"));
    assert!(refusal(&gzip(&cut("comcat.csv"))[..100]).contains("cut short"));
    for name in ["comcat.csv", "hypodd.reloc", "gcmt.ndk"] {
        assert_eq!(read(cut(name)).rejected(), 1, "{name}");
    }
}

#[test]
fn quakeml_minds_prefixes_extensions_and_entities() {
    let reading = read(
        "<b:quakeml><b:eventParameters><b:event publicID='a&amp;b'><x:type>explosion</x:type>\
         <b:description><b:text>A &lt; B&#233;<![CDATA[ & C]]></b:text></b:description>\
         <b:origin><b:latitude><b:value>1</b:value></b:latitude><b:longitude><b:value> 2 </b:value></b:longitude>\
         </b:origin></b:event>\n<b:event publicID='bare'/></b:eventParameters></b:quakeml>",
    );
    let event = reading.catalogue.event(0).unwrap();
    assert_eq!(
        (&*event.id(), event.event_type(), event.column("description")),
        ("a&b", None, Some("A < Bé & C"))
    );
    assert_eq!(reading.rejections[0].to_string(), r#"file, line 2: the event "bare" has no origin"#);
    assert!(refusal("<?xml version='1.0'?><seiscomp/>").contains("not QuakeML"));
}

#[test]
fn json_comes_wrapped_or_by_lines() {
    let feature = r#"{"type":"Feature","geometry":{"coordinates":[2,1,-9]},"properties":{"depth":9}}"#;
    for json in [
        r#"{"count":1,"events":[{"lat":"1","lon":2,"depth":9}]}"#,
        "{\"lon\":2,\"lat\":1,\"depth\":9}\n",
        feature,
    ] {
        assert_eq!(values(&read(json).catalogue), ["- 1 2 9 -"], "{json}");
    }
    assert!(read(r#"{"type":"FeatureCollection","features":[]}"#).catalogue.is_empty());
}

#[test]
fn a_wrong_format_is_an_error() {
    for format in Format::NAMES.iter().filter(|&&name| name != "table") {
        let mut reader = Reader::default();
        reader.format = Some(format.parse().unwrap());
        assert!(read_with(&reader, fs::read(fixture("comcat.csv")).unwrap()).is_err(), "{format}");
    }
}

#[test]
fn quotes_do_not_hide_the_decimal_years_of_zmap() {
    let text = fs::read_to_string(fixture("zmap.dat")).unwrap();
    for delimiter in ["\t", ",", ";", " "] {
        let quote = |line: &str| {
            Vec::from_iter(line.split_whitespace().map(|cell| format!("\"{cell}\""))).join(delimiter)
        };
        let quoted: String = text.lines().map(|line| quote(line) + "\n").collect();
        assert_eq!(values(&read(quoted).catalogue), EVENTS, "{delimiter:?}");
    }
}
