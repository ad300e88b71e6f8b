//! Real files in every format, and magnitudes beside SeismoStats.

use approx::assert_abs_diff_eq;
use seismetry::catalogue::{Reader, Selection, Time};
use seismetry::spatial::Place;
use seismetry::{Analysis, MagnitudeAnalysis, Sample};
use seismetry_tests::{catalogue, data, json};

/// Each file's number of events, and its last event's time, latitude, longitude, depth and magnitude.
///
/// The rows for NDK, ObsPy's ZMAP and the QuakeML of EMSC, IRIS, SED and the USGS are what ObsPy reads, except that ObsPy drops the second USGS event
/// for its type. The others are the files' own last lines.
const SAMPLES: &str = "\
comcat_all_day.geojson             233 2019-01-29T18:35:58.960Z    19.512 -155.6555 4.19 2.13
comcat_ridgecrest.csv              621 2019-12-06T12:59:57Z        35.6201667 -117.5838333 6.98 1.36
csep_ascii.csv                     829 2019-07-13T02:47:44.270Z    35.663666 -117.537834 9.04 2.8
emsc_export.csv                     82 2019-01-05T18:47:11Z        51.44 -178.26 30 6
fdsn_darfield_depth_in_metres.txt  685 2005-05-03T12:02:21.404Z    -42.90934 171.82751 5 0.9560620756771675
fdsn_iris.txt                        4 2011-01-08T00:00:39Z        34.24 135.41 5 0.4
fdsn_obspy.txt                       2 1960-05-22T19:11:14Z        -38.17 -72.57 0 8.5
gcmt.ndk                             6 2013-03-02T07:53:43.900Z    -22.26 170.05 29.2 5.06
geonet_quakesearch.csv             430 2025-10-31T09:03:58.542Z    -38.14434051513672 176.46934509277344 5 1.7094842472757197
hauksson_two_lines.gc                2 1981-01-01T18:57:18.260Z    33.54833 -117.76867 12.6 1.85
hmtk.csv                           701 1968-11-07T18:17:15.259999Z -4.187 -80.596 43.3 4.83
hypodd_calaveras.reloc             308 1997-10-28T12:01:44.740Z    37.28901 -121.669173 3.692 1.6
ingv_horus.txt                       2 2020-09-22T11:01:04.290Z    41.615 14.0108 6.1 1.06
iscgem_suppl_v12.csv               398 1918-10-01T01:09:36.960Z    -15.245 86.353 10 NaN
jma_csep.csv                       986 1990-06-11T16:41:22.430Z    37.5153 168.9346 2.71 1.298
ncedc_search_dd.txt                500 1984-03-27T07:55:17.730Z    38.80319 -122.8056 1.634 2.29
ncss_1989.ehpcsv                    81 1989-10-18T00:37:13.300Z    37.06683 -121.90617 15.25 3.1
neic.csv                           199 2003-12-27T16:00:59.449966Z -22.015 169.766 10 7.3
out.growclust_cat                 1123 2013-08-27T02:02:07.419Z    39.6683 -119.684 13.43 0.04
qtm.csv                            199 2008-02-21T09:13:42.773Z    33.57289 -116.59745 NaN 1.1
quakeml_emsc.xml                     3 2012-04-04T14:08:46Z        38.017 37.736 7 3
quakeml_ingv.xml                     1 2021-01-01T01:09:10.220Z    42.8343 13.1877 8.4 1.3
quakeml_iris.xml                     2 2006-09-10T04:26:33.610Z    9.614 121.961 0.009 9.8
quakeml_isc.xml                      1 1967-01-30T01:20:28.700Z    41.09 44.31 11 5
quakeml_sed.xml                     43 2024-01-01T00:28:37.547200Z 47.36858274 6.9186798 5.673828125 0.2904056211
quakeml_usgs.xml                     2 2014-11-14T21:07:48.200Z    42.138 -120.2807 0 1.6
scedc_scec_dc.catalog              722 1993-01-13T06:12:34.420Z    34.577 -115.933 5 1.22
scsn_2025.catalog                   40 2025-11-19T08:46:17.610Z    33.1931667 -116.3758333 9.84 0.8
seismostats_sed.csv                 99 2020-02-07T10:00:03.427922Z 47.58038965 7.612435692 10.52636719 1.07294412
shelly.csv                         199 2019-07-04T18:31:34.640Z    35.729606 -117.544246 4.646 2.26
yhs_focmec.scedc                   521 2018-02-11T08:22:48.390Z    33.67667 -117.33466 5.39 2.17
zmap_10col_obspy.txt                 2 2012-04-04T14:21:42.300Z    41.822 79.684 1 5.1
zmap_10col_sed.csv                3437 2002-06-01T06:53:45Z        46.3 7.34 6 0.7
zmap_11col_amatrice.txt            677 2013-09-29T03:49:08.380Z    42.66 13.266 11.7 1.2
zmap_9col_sed.dat                 1739 1997-02-19T18:41:00Z        46.21 7.73 1 2.7";

#[test]
#[ignore = "needs real catalogues"]
fn every_sample_is_read_whole() {
    assert_eq!(data("formats").read_dir().unwrap().count(), SAMPLES.lines().count());
    for expected in SAMPLES.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()) {
        let catalogue = catalogue(&format!("formats/{}", expected[0]));
        let last = catalogue.events().next_back().unwrap();
        let Place::Geographic(place) = last.epicentre() else { panic!("{} is not geographic", expected[0]) };
        let numbers = [Some(place.latitude()), Some(place.longitude()), last.depth_km(), last.magnitude()];
        let mut found =
            vec![expected[0].to_owned(), catalogue.len().to_string(), last.time().unwrap().to_string()];
        found.extend(numbers.map(|number| number.unwrap_or(f64::NAN).to_string()));
        assert_eq!(found, expected);
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn files_as_people_keep_them_give_their_values_or_name_the_cause() {
    // These have no header, and are read with a setting that their message names.
    let ambiguous = [
        ("hengill.txt", "latitude", "8"),
        ("real_catalog_use.txt", "latitude", "3"),
        ("southern_alps.dat", "mag", "5"),
    ];
    for (name, expected) in json("wild/expected.json").as_object().unwrap() {
        let (file, mut reader) = (data(&format!("wild/{name}")), Reader::default());
        let refusal = || Reader::default().read([&file]).unwrap_err().to_string();
        if name == "zmap_sthelens.mat" {
            assert!(refusal().contains("MATLAB"));
            continue;
        } else if let Some((_, role, number)) = ambiguous.iter().find(|case| case.0 == name) {
            assert!(
                refusal().contains(&format!("`column={role}={number}`"))
                    && refusal().contains("`west_positive`")
            );
            reader.columns.insert(role.parse().unwrap(), (*number).to_owned());
            reader.west_positive = name == "hengill.txt";
        }
        let catalogue = reader.read([&file]).unwrap().catalogue;
        let (first, values) = (catalogue.event(0).unwrap(), &expected["first"]);
        assert_eq!(expected["events"], catalogue.len(), "{name}");
        if let Some(time) = values["time"].as_str() {
            assert_eq!(first.time(), time.parse::<Time>().ok(), "{name}");
        }
        let place = match first.epicentre() {
            Place::Geographic(place) => [("latitude", place.latitude()), ("longitude", place.longitude())],
            Place::Planar(point) => [("x_km", point.x_km), ("y_km", point.y_km)],
        };
        let size = [("depth_km", first.depth_km()), ("mag", first.magnitude())];
        for (key, found) in place.map(|(key, value)| (key, Some(value))).into_iter().chain(size) {
            let is_right = |value: f64| found.is_some_and(|found| (found - value).abs() < 1e-6);
            assert!(values.get(key).unwrap().as_f64().is_none_or(is_right), "{name}: {key} is {found:?}");
        }
    }
}

#[test]
#[ignore = "needs real catalogues"]
fn the_large_catalogues_are_read_whole() {
    for (name, events) in [
        ("epicentres-south", 699_175),
        ("north-relocated-m2.txt.gz", 86_212),
        ("global-m5.5.csv.gz", 23_412),
        ("south-hypocentres.csv.gz", 238_428),
    ] {
        assert_eq!(catalogue(name).len(), events, "{name}");
    }
    // These are the numbers of rows that start with a year, and of those whose type is qb.
    let scsn = catalogue("scsn");
    assert_eq!(scsn.len(), 717_666);
    assert_eq!(Selection::default().apply(&scsn).unwrap().catalogue.len(), 717_666 - 42_364);

    // Landers is in the year that is listed in degrees and minutes.
    let landers = scsn.events().find(|event| event.id() == "3031111").unwrap();
    let Place::Geographic(place) = landers.epicentre() else { panic!("Landers is not on the globe") };
    assert_eq!(
        (landers.time().unwrap().to_string(), landers.magnitude()),
        ("1992-06-28T11:57:34.130Z".into(), Some(7.3))
    );
    assert_abs_diff_eq!(place.latitude(), 34.2, epsilon = 1e-3);
    assert_abs_diff_eq!(place.longitude(), -116.437, epsilon = 1e-3);
}

/// SeismoStats 1.0.1: `estimate_mc_maxc` and `estimate_mc_b_stability` in bins of 0.1, then the classic and
/// the b-positive (`dmc=0.1`) estimators above the first, each with its standard error.
#[test]
#[ignore = "needs real catalogues"]
fn mc_and_b_values_equal_those_of_seismostats() {
    for (name, bin_width, mc, stable_mc, expected) in [
        ("global-m5.5.csv.gz", 0.1, 5.7, 5.5, [1.01147837, 0.00821968, 1.01698659, 0.01232077]),
        ("north-relocated-m2.txt.gz", 0.01, 2.3, 3.3, [0.99104021, 0.00446418, 1.07060589, 0.00804742]),
        ("formats/comcat_ridgecrest.csv", 0.01, 1.5, 1.3, [0.97296538, 0.05582454, 0.89815113, 0.07415052]),
        ("reference/hot-springs.csv", 0.01, 1.0, 2.1, [0.82880661, 0.00915020, 1.17379930, 0.02394180]),
        ("reference/etas-japan.csv", 0.1, 4.7, 6.0, [0.83007146, 0.00866575, 0.93387265, 0.01546929]),
    ] {
        let catalogue = catalogue(name);
        let sample = Sample::new(&catalogue, &Selection::default(), None).unwrap();
        let found = MagnitudeAnalysis::default().estimate(&sample).unwrap();
        let (fit, positive) = (found.fit, found.b_positive.unwrap());
        assert_eq!(
            (fit.bin_width, fit.mc, fit.completeness.b_stability),
            (bin_width, mc, Some(stable_mc)),
            "{name}"
        );
        assert_abs_diff_eq!(
            [fit.b.value, fit.b.error, positive.value, positive.error][..],
            expected[..],
            epsilon = 1e-8
        );
    }
}
