//! The search as a whole, on faults whose truth is known.
#![cfg(test)]

mod properties;

use rand::RngExt;
use rand::seq::SliceRandom;
use seismetry_faults::numeric::{Confidence, Diagnostic, Seed};
use seismetry_faults::spatial::{Point, Point3, Window};
use seismetry_faults::{Attitude, Error, FaultSettings, Faults, Locations, Mechanism};

/// 500 events on a fault of 12 km by 6√2 km at 0°/45°, then 250 on an upright one along 90°, then 100 of noise.
fn two_faults() -> Vec<Point3> {
    let mut stream = Seed::new(3).stream(0);
    let mut within = |half_km: f64| stream.random_range(-half_km..half_km);
    let event = |index: usize| match (index, within(3.0)) {
        (..500, km) => Point3::new(km + within(0.1), within(6.0), 8.0 + km),
        (..750, km) => Point3::new(within(3.0), 2.0 + within(0.1), 8.0 + km * 0.7),
        (_, km) => Point3::new(within(7.0), within(7.0), 8.0 + km),
    };
    (0..850).map(event).collect()
}

fn find(points: &[Point3]) -> Faults {
    FaultSettings::default().find(Locations::new(points), Seed::new(1)).unwrap()
}

fn codes(faults: &Faults) -> Vec<&'static str> {
    faults.warnings.iter().map(Diagnostic::code).collect()
}

#[test]
fn segments_have_the_true_planes_sizes_and_events() {
    let found = find(&two_faults());
    let [main, cross] = found.segments[..] else { panic!("{:?}", found.segments) };
    assert_eq!((found.confidence, main.set, cross.set), (Confidence::Firm, Some(0), Some(1)));
    assert!(main.attitude.angle_to_deg(Attitude::plane(0.0, 45.0)) < 0.5);
    assert!(cross.attitude.angle_to_deg(Attitude::plane(90.0, 90.0)) < 1.0);
    assert!((main.length_km - 12.0).abs() < 0.4 && (main.width_km.unwrap() - 8.49).abs() < 0.4);
    assert!((main.thickness_km - 0.14).abs() < 0.03);
    for (corner, truth) in main.corners.into_iter().zip([
        [-3.0, -6.0, 5.0],
        [-3.0, 6.0, 5.0],
        [3.0, 6.0, 11.0],
        [3.0, -6.0, 11.0],
    ]) {
        assert!(
            (corner.x_km - truth[0]).abs()
                + (corner.y_km - truth[1]).abs()
                + (corner.depth_km - truth[2]).abs()
                < 0.7
        );
    }
    assert!((0..500).filter(|&event| found.segment_of(event) == Some(1)).count() > 475);
    for (set, segment) in found.sets.iter().zip([main, cross]) {
        assert!((set.on_segments - segment.events as f64 / 850.0).abs() < 1e-9);
    }
    assert!((750..850).filter(|&event| found.segment_of(event).is_none()).count() > 85);

    let mechanisms = Vec::from_iter((0..750).map(|event| {
        let [strike, dip, rake] = if event < 500 { [0.0, 45.0, -90.0] } else { [90.0, 90.0, 60.0] };
        (event, Mechanism::new(strike, dip, rake).unwrap())
    }));
    let agreement = found.compare_with(&mechanisms[250..], Seed::new(1)).unwrap();
    assert!(
        agreement.median_angle_deg < 3.0
            && agreement.shuffled_median_angle_deg > 2.0 * agreement.median_angle_deg
    );
}

#[test]
fn a_surface_has_its_trace_area_and_sections() {
    let found = find(&two_faults());
    let main = &found.surfaces[0];
    assert_eq!(
        (found.surfaces.len(), main.events, found.segments[0].surface),
        (2, found.segments[0].events, 1)
    );
    assert!(main.support > 0.95 && (main.area_km2.unwrap() / (12.0 * 8.49) - 1.0).abs() < 0.1);
    // The top edge runs north, at x = -3 km and a depth of 5 km.
    assert!(main.trace.iter().all(|point| (point.x_km + 3.0).hypot(point.depth_km - 5.0) < 0.5));
    assert!(main.trace.windows(2).all(|ends| ends[0].y_km < ends[1].y_km));
    let profile = main.profile(Point::new(0.0, 1.0), 90.0);
    assert!(profile.len() > 2 && profile.iter().all(|(x_km, depth_km)| (depth_km - 8.0 - x_km).abs() < 0.1));
    let [contour] = &main.contour(9.0)[..] else { panic!("one line") };
    assert!(contour.iter().all(|point| (point.x_km - 1.0).abs() < 0.1));
    assert_eq!(main.outline().first(), main.outline().last());
}

#[test]
fn thin_faults_side_by_side_are_not_one_thick_fault() {
    let mut stream = Seed::new(8).stream(0);
    let mut within = |half_km: f64| stream.random_range(-half_km..half_km);
    let event = |index: i32| {
        let strand = f64::from(index % 3);
        Point3::new(0.5 * strand + within(0.07), 2.0 * strand + within(2.5), 8.0 + within(3.0))
    };
    let found = find(&Vec::from_iter((0..600).map(event)));
    assert!(found.surfaces.len() == 3 && found.surfaces.iter().all(|strand| strand.thickness_km < 0.2));
}

#[test]
fn the_seed_plays_no_part_in_finding_surfaces() {
    let points = two_faults();
    let [first, second] =
        [1, 2].map(|seed| FaultSettings::default().find(Locations::new(&points), Seed::new(seed)).unwrap());
    assert_eq!(first.surfaces, second.surfaces);
}

#[test]
fn a_long_zone_is_found_from_its_trace_and_a_round_one_has_no_dip() {
    let mut stream = Seed::new(5).stream(0);
    let mut within = |half_km: f64| stream.random_range(-half_km..half_km);
    let event = |_| {
        let east_km = within(100.0);
        Point3::new(east_km, 0.002 * east_km * east_km + within(4.0), 8.0 + within(4.0))
    };
    let found = find(&Vec::from_iter((0..3000).map(event)));
    let [zone] = &found.surfaces[..] else { panic!("{:?}", found.surfaces) };
    assert!(found.confidence > Confidence::None && zone.attitude.dip_deg.is_none() && zone.events > 2900);
    assert!(zone.trace.iter().all(|point| (point.y_km - 0.002 * point.x_km * point.x_km).abs() < 1.5));
}

#[test]
fn stated_errors_in_depth_widen_the_uncertainty_to_the_true_dip() {
    let mut stream = Seed::new(6).stream(0);
    let mut normal = || (0..12).map(|_| stream.random::<f64>() - 0.5).sum::<f64>();
    // The fault has no sharp edges, so only the stated errors can tell.
    let event = |_| {
        let km = 3.0 * normal();
        Point3::new(km, 8.0 * normal(), 15.0 + km + 1.5 * normal())
    };
    let points = Vec::from_iter((0..1500).map(event));
    let errors_km = vec![[0.0, 1.5]; points.len()];
    let stated = FaultSettings::default()
        .find(Locations::new(&points).with_errors_km(&errors_km), Seed::new(1))
        .unwrap();
    assert!(
        stated.sets[0].attitude.angle_to_deg(Attitude::plane(0.0, 45.0)) <= stated.sets[0].uncertainty_deg
    );
    assert!(stated.sets[0].uncertainty_deg > find(&points).sets[0].uncertainty_deg + 1.0);
}

#[test]
fn the_rim_of_a_cluster_beyond_the_selection_is_no_fault() {
    let mut stream = Seed::new(7).stream(0);
    let mut any = || stream.random::<f64>();
    let rim =
        Vec::from_iter((0..600).map(|_| Point3::new(20.0 * any(), -0.3 * any().ln(), 5.0 + 8.0 * any())));
    let strays = (0..60).map(|_| Point3::new(20.0 * any(), 20.0 * any(), 5.0 + 8.0 * any()));
    let points = Vec::from_iter(rim.iter().copied().chain(strays));
    let region = Window::from_box(0.0, 20.0, 0.0, 20.0).unwrap();
    let in_region =
        FaultSettings::default().find(Locations::new(&points).within(&region), Seed::new(1)).unwrap();
    assert_eq!((in_region.surfaces.len(), find(&points).surfaces.len()), (0, 0));
    // With events to its south too, it is a fault.
    let mirrored = points.iter().enumerate().map(|(index, at)| {
        Point3::new(at.x_km, if index % 2 == 0 { at.y_km } else { -at.y_km }, at.depth_km)
    });
    assert_eq!(find(&Vec::from_iter(mirrored)).surfaces.len(), 1);
}

#[test]
fn neither_the_order_of_rounded_events_nor_the_threads_matter() {
    let round = |km: f64| (5.0 * km).round() / 5.0;
    let points = Vec::from_iter(
        two_faults().iter().map(|at| Point3::new(round(at.x_km), round(at.y_km), round(at.depth_km))),
    );
    let mut order = Vec::from_iter(0..points.len());
    order.shuffle(&mut Seed::new(4).stream(0));
    let shuffled = Vec::from_iter(order.iter().map(|&event| points[event]));
    let on_threads = |threads, points: &[Point3]| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| find(points))
    };
    let (before, after) = (on_threads(1, &points), on_threads(3, &shuffled));
    assert_eq!((&before.sets, &before.segments), (&after.sets, &after.segments));
    assert!(order.iter().enumerate().all(|(now, &was)| after.plane_of(now) == before.plane_of(was)));
}

#[test]
fn fixed_depths_are_left_out_or_leave_only_the_map() {
    let mut points = two_faults();
    points.iter_mut().step_by(3).for_each(|point| point.depth_km = 10.0);
    let found = find(&points);
    assert_eq!((codes(&found), found.plane_of(0)), (vec!["fixed_depths"], None));
    assert!(found.sets[0].attitude.angle_to_deg(Attitude::plane(0.0, 45.0)) < 2.0);

    let upright = Vec::from_iter(points[500..].iter().map(|point| point.on_map().at_depth(3.0)));
    let found = find(&upright);
    assert_eq!((codes(&found), found.epicentral), (vec!["no_usable_depths"], true));
    let trend = found.sets[0].attitude;
    assert!(trend.dip_deg.is_none() && (trend.strike_deg - 90.0).abs() < 2.0);
}

#[test]
fn errors_larger_than_the_faults_hide_them() {
    let points = two_faults();
    let errors_km = vec![[5.0; 2]; points.len()];
    let locations = Locations::new(&points).with_errors_km(&errors_km);
    let found = FaultSettings::default().find(locations, Seed::new(1)).unwrap();
    assert_eq!((found.confidence, codes(&found)), (Confidence::None, vec!["coarse_locations"]));
}

#[test]
fn degenerate_catalogues_give_no_fault_and_bad_ones_an_error() {
    let on_a_line =
        |index: i32| Point3::new(f64::from(index), 0.5 * f64::from(index), 0.1 * f64::from(index));
    for points in [
        vec![on_a_line(1)],
        vec![on_a_line(1); 50],
        two_faults()[..19].to_vec(),
        (0..200).map(on_a_line).collect(),
    ] {
        let found = find(&points);
        assert_eq!((found.confidence, found.segments.len()), (Confidence::None, 0));
    }
    let refusal = |locations| FaultSettings::default().find(locations, Seed::new(1)).unwrap_err();
    let [no_number, sound] = [f64::NAN, 1.0].map(|km| [Point3::new(0.0, km, 0.0)]);
    assert!(matches!(
        refusal(Locations::new(&[])),
        Error::InvalidValue { name: "the number of events", value: 0.0, .. }
    ));
    assert!(matches!(refusal(Locations::new(&no_number)), Error::InvalidValue { name: "a coordinate", .. }));
    assert!(matches!(
        refusal(Locations::new(&sound).with_errors_km(&[])),
        Error::InvalidValue { name: "the number of errors", .. }
    ));
}

#[test]
fn an_exact_plane_is_found() {
    let points = Vec::from_iter(two_faults()[..500].iter().map(|at| Point3::new(1.0, at.y_km, at.depth_km)));
    let found = find(&points);
    assert_eq!((found.confidence, found.segments.len()), (Confidence::Firm, 1));
    assert!(found.segments[0].attitude.angle_to_deg(Attitude::plane(0.0, 90.0)) < 1e-3);
}
