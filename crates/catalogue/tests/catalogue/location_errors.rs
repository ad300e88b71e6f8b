//! Location errors and the status of origins, from each format that has them.

use std::fs::read_to_string;

use seismetry_catalogue::Selection;

use crate::{case, errors, fixture, ids, read};

/// The standard errors in an interval, and in the half-axis of an ellipse, at 90% and at 95%.
const INTERVAL: [f64; 2] = [1.645, 1.960];
const ELLIPSE: [f64; 2] = [2.146, 2.448];

#[track_caller]
fn assert_errors(text: &str, expected: [f64; 2]) {
    let (horizontal, depth) = errors(&read(text).catalogue)[0];
    let is_near =
        |(found, km): (Option<f64>, f64)| found.is_some_and(|found| (found / km - 1.0).abs() < 0.01);
    assert!(
        [horizontal, depth].into_iter().zip(expected).all(is_near),
        "{horizontal:?} {depth:?} from {text}"
    );
}

fn sample(name: &str) -> String {
    read_to_string(fixture(name)).unwrap()
}

#[test]
fn fixed_formats_give_standard_errors_in_kilometres() {
    for (name, expected) in [
        ("event.dat", [0.1, 0.2]),
        ("phases.pha", [0.15, 0.51]),
        ("hypodd.reloc", [0.002, 0.004]),
        ("hauksson.gc", [0.1, 0.3]),
        ("hypo71.sum", [0.2, 0.5]),
        ("hypoinverse.arc", [0.15, 0.51]),
        ("ncaeqdd.txt", [0.03 / ELLIPSE[1], 0.05 / INTERVAL[1]]),
        // 1.36 minutes of longitude at 35.7° north.
        ("jma.txt", [2.046, 0.88]),
    ] {
        assert_errors(&sample(name), expected);
    }
    assert_errors(
        &read_to_string(case("reading/gse2-bulletin.txt")).unwrap(),
        [2.0 / ELLIPSE[0], 1.0 / INTERVAL[0]],
    );
    let isf = sample("bulletin.isf").replacen(
        "-117.5040                  10.5     ",
        "-117.5040   4.3   2.1  20  10.5  3.3",
        1,
    );
    assert_errors(&isf, [4.3 / ELLIPSE[0], 3.3 / INTERVAL[0]]);
    let line = format!("{:79}E\n ACTION", " GAP=120        0.45       1.2     2.3  4.5");
    assert_errors(&sample("nordic.out").replacen(" ACTION", &line, 1), [2.3, 4.5]);
    // The covariance on the map has the eigenvalues 9 and 1.
    let line = "STATISTICS ExpectX 0 Y 0 Z 9 CovXX 5 XY 4 XZ 0 YY 5 YZ 0 ZZ 16\nEND_NLLOC";
    assert_errors(&sample("nonlinloc.hyp").replacen("END_NLLOC", line, 1), [3.0, 4.0]);
}

#[test]
fn growclust_writes_minus_one_where_it_has_no_error() {
    let text = sample("out.growclust_cat");
    assert_eq!(errors(&read(&*text).catalogue)[0], (None, None));
    assert_errors(&text.replacen("-1.000  -1.000", " 0.120   0.340", 1), [0.12, 0.34]);
}

#[test]
fn quakeml_has_metres_and_degrees_and_seiscomp_has_kilometres() {
    let origin = |of_latitude: &str, of_depth: &str, more: &str| {
        format!(
            "<origin publicID='o'><latitude><value>60</value>{of_latitude}</latitude><longitude><value>2</value></longitude>\
             <depth><value>9</value><uncertainty>{of_depth}</uncertainty></depth>{more}</origin>"
        )
    };
    let quakeml = |origin| format!("<quakeml><event>{origin}</event></quakeml>");
    assert_errors(&quakeml(origin("<uncertainty>0.01</uncertainty>", "800", "")), [1.112, 0.8]);
    let ellipse = "<originUncertainty><maxHorizontalUncertainty>4292</maxHorizontalUncertainty>\
                   <confidenceLevel>90</confidenceLevel></originUncertainty>";
    assert_errors(&quakeml(origin("", "800", ellipse)), [2.0, 0.8]);
    let origin = origin("<uncertainty>1.5</uncertainty>", "2.5", "");
    assert_errors(&format!("<seiscomp><EventParameters>{origin}</EventParameters></seiscomp>"), [1.5, 2.5]);
}

#[test]
fn columns_are_known_by_their_usual_names_and_units() {
    for (names, cells) in [
        ("depth,horizontalError,depthError", "9,0.3,0.7"),
        ("depth,ERH,ERZ", "9,0.3 km,0.7 km"),
        ("depth,erh,Depth Uncertainty (Km. Corresponds to 1 st dev)", "9,0.3,0.7"),
        ("depth,eh (m),ez (m)", "9,300,700"),
        ("depth_m,horizontal_uncertainty,depth_uncertainty", "9000,300,700"),
        ("depth,x_error_km,y_error_km,z_error_km", "9,0.2,0.3,0.7"),
    ] {
        assert_errors(&format!("lat,lon,{names}\n1,2,{cells}"), [0.3, 0.7]);
    }
    for names in
        ["lat_error,lon_error", "Horizontal error (deg),Depth error (%)", "erh (2 sigma),erz (2 sigma)"]
    {
        assert_eq!(
            errors(&read(format!("lat,lon,{names}\n1,2,0.1,0.1")).catalogue),
            [(None, None)],
            "{names}"
        );
    }
}

#[test]
fn errors_keep_their_unit_beside_the_columns_that_they_came_from() {
    let catalogue = read("time,lat,lon,depth,horizontalError,depthError\n2020-01-01,1,2,9,2.5,6.8").catalogue;
    let (mut xml, mut csv) = (Vec::new(), Vec::new());
    catalogue.write_quakeml(&mut xml).and(catalogue.write_csv(&mut csv)).unwrap();
    assert_errors(str::from_utf8(&xml).unwrap(), [2.5, 6.8]);
    assert_eq!(read(csv).catalogue, catalogue);
}

#[test]
fn a_selection_can_use_errors_and_statuses() {
    let table = "id,lat,lon,erh,erz,status\na,1,2,0.2,0.4,reviewed\nb,1,3,0.9,0.4,automatic\nc,1,4,0.2,3,Reviewed\nd,1,5,,,";
    let catalogue = read(table).catalogue;
    let kept = |change: fn(&mut Selection)| {
        let mut selection = Selection::default();
        change(&mut selection);
        ids(&selection.apply(&catalogue).unwrap().catalogue)
    };
    assert_eq!(kept(|it| it.max_horizontal_error_km = Some(0.5)), ["a", "c"]);
    assert_eq!(kept(|it| it.max_depth_error_km = Some(0.4)), ["a", "b"]);
    assert_eq!(kept(|it| it.status = Some("reviewed".to_owned())), ["a", "c"]);
    let mut slip = Selection::default();
    slip.status = Some("reviwed".to_owned());
    assert!(slip.apply(&catalogue).unwrap_err().to_string().contains("\"automatic\", \"reviewed\""));
}
