//! Files of regions and of covariates.

use seismetry_catalogue::{Reader, Region, Source};

use crate::{case, codes, read};

#[test]
fn each_kind_of_file_gives_the_polygon() {
    let catalogue = read("lat,lon\n30,-50\n30,-50.2").catalogue;
    for (name, warnings) in [
        ("region-vertices.txt", ""),
        ("region.kml", ""),
        ("region-closed-line.geojson", ""),
        ("region-with-marker.geojson", "assumed"),
        ("region-cp1251.geojson", "legacy_encoding"),
    ] {
        let [region] = &Region::read_areas(case(name)).unwrap()[..] else {
            panic!("{name} is not one region")
        };
        let area = region.geo_polygon().unwrap();
        let (x, y) = (area.longitudes(), area.latitudes());
        assert_eq!([x.low, x.high, y.low, y.high], [-50.1, -49.9, 29.9, 30.1], "{name}");
        assert_eq!(region.indices_in(&catalogue).unwrap(), [0], "{name}");
        assert_eq!(codes(&region.warnings(&catalogue)).join(" "), warnings, "{name}");
    }
    let marked = Region::read_areas(case("region-with-marker.geojson")).unwrap();
    assert!(marked[0].warnings(&catalogue)[0].to_string().contains("the Point \"region 2\""));
}

#[test]
fn corners_follow_their_header_or_else_their_range() {
    let catalogue = read("lat,lon\n35.2,-117.8").catalogue;
    for (text, warnings) in [
        ("lat,lon\n35,-118\n35,-117\n36,-118", 0),
        ("35 -118\n35 -117\n36 -118", 1),
        ("# a comment\n> A\n-118\t35\n-117\t35\n-118\t36\n> B\n0 0\n1 0\n0 1", 0),
    ] {
        let region = Region::parse("file", text).unwrap().remove(0);
        assert_eq!(
            (region.indices_in(&catalogue).unwrap(), region.warnings(&catalogue).len()),
            (vec![0], warnings),
            "{text}"
        );
    }
    assert!(Region::parse("file", "1 2\n3 4\nnorth\n5 6").unwrap_err().to_string().contains("line 3"));
}

#[test]
fn regions_that_may_not_be_what_was_meant_say_so() {
    let catalogue = read("lat,lon\n30,-50").catalogue;
    let warnings = |region: &Region| codes(&region.warnings(&catalogue));
    assert!(
        Region::read(case("region-utm.geojson"))
            .unwrap_err()
            .to_string()
            .contains("crs is \"urn:ogc:def:crs:EPSG::32622\"")
    );
    assert_eq!(warnings(&Region::read(case("region-wide.geojson")).unwrap()[0]), ["doubtful_region"]);
    assert_eq!(warnings(&Region::from_box(-117.0, -118.0, 35.0, 36.0)), ["doubtful_region"]);
    assert_eq!(warnings(&Region::from_box(170.0, -170.0, -20.0, -10.0)), [""; 0]);
    assert!(!Region::read(case("region-c1-name.geojson")).unwrap()[0].name().contains(char::is_control));
}

#[test]
fn a_covariate_is_its_likeliest_column_without_its_missing_sites() {
    for (name, column, values) in [
        ("cov-999.csv", "heat_flow", &[60.0, 70.0, 80.0, 90.0][..]),
        ("cov-blank.csv", "heat_flow", &[60.0, 70.0, 80.0, 90.0]),
        ("cov-nan.csv", "heat_flow", &[60.0, 70.0, 80.0, 90.0]),
        ("cov-borehole.csv", "heat_flow", &[60.0, 70.0, 75.0, 80.0, 90.0]),
        ("cov-z.csv", "z", &[60.0, 70.0, 80.0, 90.0]),
        ("cov-z-err.csv", "z", &[60.0, 70.0, 80.0, 90.0]),
    ] {
        let found = Reader::default().read_measurements(case(name), None).unwrap();
        assert_eq!(
            (&*found.column, &Vec::from_iter(found.sites.iter().map(|site| site.1))[..]),
            (column, values),
            "{name}"
        );
    }
    let unclear = || Source::bytes("file", "lat,lon,heat,age\n1,2,3,4");
    assert!(
        Reader::default()
            .read_measurements(unclear(), None)
            .unwrap_err()
            .to_string()
            .contains("\"heat\", \"age\"")
    );
    assert_eq!(Reader::default().read_measurements(unclear(), Some("AGE")).unwrap().sites[0].1, 4.0);
}

#[test]
fn the_numbers_of_corners_are_no_longitudes() {
    let corners = "1 -50.1 29.9\n2 -49.9 29.9\n3 -49.9 30.1";
    assert!(Region::parse("file", corners).unwrap_err().to_string().contains("numbers the corners"));
    assert_eq!(Region::parse("file", &format!("no lon lat\n{corners}")).unwrap().len(), 1);
}
