//! Input past a stated limit is refused.

use std::io::{Cursor, Write};

use crate::{gzip, read, refusal};

#[test]
fn each_limit_is_named() {
    let long = "x".repeat(3 << 20);
    let keys: Vec<_> = (0..2000).map(|key| format!("\"k{key}\":1")).collect();
    let sheet = "<Workbook><Worksheet><Row><Cell ss:Index='18446744073709551615'><Data>1</Data></Cell></Row></Worksheet></Workbook>";
    for (content, cause) in [
        (format!("lat,lon\n1,2\n{long}"), "line 3: the line is longer than 1 MiB"),
        (format!("lat,lon{}\n1,2", ",x".repeat(2000)), "more than 1000 columns"),
        (format!("lat,lon{}\n{}", ",x".repeat(900), "1,2\n".repeat(50_000)), "nearly all empty"),
        (format!("[{{{}}}]", keys.join(",")), "more than 1000 columns"),
        (format!("<quakeml>{}", "<a>".repeat(100)), "nest more than 64 deep"),
        (format!("<quakeml a='{long}'/>"), "longer than 1 MiB"),
        (format!("<quakeml>{}", "&amp;".repeat(2 << 20)), "longer than 1 MiB"),
        (sheet.to_owned(), "more than 1000 columns"),
        (
            format!("[{{{}}}{}]", keys[..900].join(","), r#",{"k0":1}"#.repeat(50_000)),
            "100 empty cells to each filled one",
        ),
        (format!("<kml><Placemark>{}", "<Data/>".repeat(2000)), "limit of 1000 values"),
        (
            format!("<seiscomp><EventParameters><origin>{}", "<magnitude/>".repeat(20_000)),
            "limit of 10000 origins",
        ),
        ("MATLAB 5.0 MAT-file\0".to_owned(), "MATLAB"),
        ("\0\0\0\0\0".to_owned(), "binary"),
        (" \n".to_owned(), "empty"),
    ] {
        let message = refusal(content);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn bombs_are_refused_before_they_are_unpacked() {
    let blank = vec![b'\n'; 4 << 20];
    assert!(refusal(gzip(&blank).repeat(10_000 / 4)).contains("500 times its size"));

    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("[Content_Types].xml", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(&blank.repeat(5)).unwrap();
    assert!(refusal(zip.finish().unwrap().into_inner()).contains("500 times its size"));
}

#[test]
fn deep_json_and_xml_entities_are_only_text() {
    let nest = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    assert_eq!(read(format!(r#"[{{"lat":1,"lon":2,"nest":{nest}}}]"#)).catalogue.len(), 1);

    let reading = read(
        "<?xml version='1.0'?><!DOCTYPE q [<!ENTITY e 'expanded'>]><quakeml><event><type>&e;</type><origin>\
         <latitude><value>1</value></latitude><longitude><value>2</value></longitude></origin></event></quakeml>",
    );
    assert_eq!(reading.catalogue.event(0).unwrap().event_type(), Some("&e;"));
}
