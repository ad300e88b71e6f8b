//! Maps and sections are true to scale, and say what they leave out.

use seismetry_figures::{Figure, cross_section, epicentre_map};
use seismetry_spatial::{LatLon, Place, Point};

use crate::{position_of, texts};

fn at(latitude: f64, longitude: f64, mag: f64) -> (Place, Option<f64>) {
    (LatLon::new(latitude, longitude).unwrap().into(), Some(mag))
}

fn map(events: &[(Place, Option<f64>)]) -> String {
    Figure::from(epicentre_map(events)).to_svg()
}

#[test]
fn the_scale_bar_and_both_axes_agree_across_the_antimeridian() {
    let svg = map(&[at(59.0, 178.0, 3.0), at(61.0, -178.0, 6.4)]);
    let degree_north = position_of(&svg, "59.0°N")[1] - position_of(&svg, "60.0°N")[1];
    let degree_east = (position_of(&svg, "179°W")[0] - position_of(&svg, "179°E")[0]) / 2.0;
    assert!((degree_east / degree_north - 0.5).abs() < 0.005);

    let bar = svg.lines().find(|line| line.contains(r#"stroke-width="1.2""#)).unwrap();
    let xs: Vec<f64> =
        bar.split(['M', 'L']).skip(1).map(|xy| xy.split(' ').next().unwrap().parse().unwrap()).collect();
    position_of(&svg, "50 km");
    assert!(((xs[3] - xs[0]) / degree_north * 111.195 - 50.0).abs() < 0.5);
    assert!(position_of(&svg, "M 6.4")[0] > position_of(&svg, "179°W")[0]);
}

#[test]
fn the_globe_is_shown_once_round() {
    let events: Vec<_> =
        (0..3600).map(|i| at(f64::from(i % 161 - 80), f64::from(i) / 10.0 - 180.0, 5.0)).collect();
    let svg = map(&events);
    let meridians: Vec<_> = texts(&svg).into_iter().map(|text| text.0).take(7).collect();
    assert_eq!(meridians, ["180°", "120°W", "60°W", "0°", "60°E", "120°E", "180°"]);
    position_of(&svg, "5000 km at the equator");
    assert!(!svg.contains("Largest"), "all are equally large");
}

#[test]
fn a_crowd_is_a_density_of_bounded_size_and_strays_are_counted() {
    let spread = |i: u32, factor: f64| (f64::from(i) * factor).fract();
    let point =
        |i| (Point::new(spread(i, 0.754_877_7), spread(i, 0.569_840_3)).into(), Some(spread(i, 0.618_034)));
    let mut events: Vec<(Place, Option<f64>)> = (0..300_000).map(point).collect();
    events.extend([(Point::new(500.0, 0.0).into(), Some(4.2)), (Point::new(0.0, -70.0).into(), None)]);
    let svg = map(&events);
    assert!(svg.contains("<image") && svg.len() < 200_000, "{}", svg.len());
    for text in ["2 events of up to M 4.2 lie beyond the map", "East (km)", "200 m"] {
        position_of(&svg, text);
    }
}

#[test]
fn a_section_has_no_vertical_exaggeration() {
    for (length_km, depth_km) in [(40.0, 12.0), (3.0, 200.0), (900.0, 15.0)] {
        let events = [(0.0, 0.0, None), (length_km, depth_km, None)];
        let svg = Figure::from(cross_section(&events, length_km, 90.0, ["A", "B"])).to_svg();
        let per_km_along = (position_of(&svg, "B")[0] - position_of(&svg, "A")[0]) / length_km;
        let depth_tick =
            |(text, [x, y]): (&str, [f64; 2])| Some((text.parse::<f64>().ok()?, y)).filter(|_| x == -7.0);
        let ticks: Vec<_> = texts(&svg).into_iter().filter_map(depth_tick).collect();
        let per_km_down = (ticks[1].1 - ticks[0].1) / (ticks[1].0 - ticks[0].0);
        assert!((per_km_along / per_km_down - 1.0).abs() < 0.03, "{per_km_along} {per_km_down}");
    }
}

#[test]
fn no_events_one_event_and_the_poles_can_be_drawn() {
    let polar = [at(90.0, 0.0, 1.0), at(89.9, 170.0, f64::NAN), at(89.9, -60.0, f64::INFINITY)];
    for events in [&[][..], &polar[..1], &polar, &[at(-90.0, 0.0, 1.0), at(90.0, 0.0, 2.0)]] {
        let figure =
            Figure::from(epicentre_map(events)).overlay(&[vec![[0.0, 0.0], [1e300, f64::NAN]], vec![]]);
        assert!(!figure.to_svg().contains("NaN") && figure.to_png().is_ok() && figure.to_pdf().is_ok());
    }
}
