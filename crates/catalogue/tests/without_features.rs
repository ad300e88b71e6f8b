//! A file whose reader was not built in is refused by the name of its feature.
#![cfg(not(any(feature = "workbooks", feature = "xml")))]

use seismetry_catalogue::{Reader, Region, Source};

#[test]
fn the_error_names_the_feature() {
    let cause =
        |bytes: &[u8]| Reader::default().read([Source::bytes("file", bytes)]).unwrap_err().to_string();
    assert!(cause(b"PK\x03\x04\0\0").contains("the feature workbooks"));
    assert!(cause(b"<?xml version='1.0'?><quakeml/>").contains("the feature xml"));
    assert!(cause(b"<?xml version='1.0' encoding='latin1'?><quakeml/>").contains("the feature xml"));
    assert!(Region::parse("file", "<kml/>").unwrap_err().to_string().contains("the feature xml"));
}
