use crate::{EARTH_RADIUS_KM, LatLon, Point, Vector};

/// A flat map about a centre, with north up there (Lambert's azimuthal equal-area projection).
///
/// Areas are exact, so a uniform pattern stays uniform. Lengths are off by 0.08% at 500 km from
/// the centre and by 1% at 1,800 km. It works across the 180° meridian and at the poles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalProjection {
    centre: LatLon,
    east: Vector,
    north: Vector,
    up: Vector,
}

impl LocalProjection {
    /// How far from the centre the map is of any use. Lengths there are off by 8%.
    pub const LARGEST_REACH_KM: f64 = 5000.0;

    /// The map whose origin is `centre`.
    pub fn new(centre: LatLon) -> Self {
        let (sin_lat, cos_lat) = centre.latitude().to_radians().sin_cos();
        let (sin_lon, cos_lon) = centre.longitude().to_radians().sin_cos();
        Self {
            centre,
            east: Vector([-sin_lon, cos_lon, 0.0]),
            north: Vector([-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat]),
            up: centre.unit_vector(),
        }
    }

    /// The place at the origin of the map.
    pub fn centre(&self) -> LatLon {
        self.centre
    }

    /// Where `place` lies on the map.
    pub fn project(&self, place: LatLon) -> Point {
        let vector = place.unit_vector();
        let height = 1.0 + vector.dot(self.up);
        if height < 1e-12 {
            // The antipode is the whole rim of the map.
            return Point::new(2.0 * EARTH_RADIUS_KM, 0.0);
        }
        let scale = EARTH_RADIUS_KM * (2.0 / height).sqrt();
        Point::new(scale * vector.dot(self.east), scale * vector.dot(self.north))
    }

    /// The direction of true north at `point`, as a unit vector in the map's own east and north.
    pub fn north(&self, point: Point) -> [f64; 2] {
        let Some(place) = self.towards(point) else { return [0.0, 1.0] };
        // North is the way to the pole, carried along the great circle from the place to the centre.
        let pole = Vector::UP - place * place.0[2];
        let carried = pole - (place + self.up) * (pole.dot(self.up) / (1.0 + place.dot(self.up)));
        carried.unit().map_or([0.0, 1.0], |north| [north.dot(self.east), north.dot(self.north)])
    }

    /// The place that `point` shows, or `None` beyond the rim of the map.
    pub fn unproject(&self, point: Point) -> Option<LatLon> {
        self.towards(point).map(LatLon::towards)
    }

    /// The unit vector from the middle of the Earth to that place.
    fn towards(&self, point: Point) -> Option<Vector> {
        let (x, y) = (point.x_km / EARTH_RADIUS_KM, point.y_km / EARTH_RADIUS_KM);
        let chord_squared = x * x + y * y;
        (chord_squared <= 4.0).then(|| {
            let (across, up) = ((1.0 - chord_squared / 4.0).sqrt(), 1.0 - chord_squared / 2.0);
            (self.east * x + self.north * y) * across + self.up * up
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn north_is_up_and_east_is_right() {
        let projection = LocalProjection::new(LatLon::new(0.0, 180.0).unwrap());
        let point = projection.project(LatLon::new(0.2, -179.9).unwrap());
        assert!(point.distance_km(Point::new(11.1195, 22.2390)) < 1e-3);
    }

    #[test]
    fn north_follows_the_meridian() {
        let projection = LocalProjection::new(LatLon::new(62.0, -150.0).unwrap());
        let [from, to] =
            [60.0, 60.001].map(|latitude| projection.project(LatLon::new(latitude, -165.0).unwrap()));
        let meridian_deg = (to.x_km - from.x_km).atan2(to.y_km - from.y_km).to_degrees();
        let [east, north] = projection.north(from);
        assert!(meridian_deg > 12.0 && (east.atan2(north).to_degrees() - meridian_deg).abs() < 0.1);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn keeps_distances_and_inverts(
            (latitude, longitude) in (-90.0..=90.0, -180.0..=180.0),
            [x, y, u, v] in prop::array::uniform4(-350.0..350.0),
        ) {
            let projection = LocalProjection::new(LatLon::new(latitude, longitude).unwrap());
            let (a, b) = (Point::new(x, y), Point::new(u, v));
            let [place_a, place_b] = [a, b].map(|point| projection.unproject(point).unwrap());
            prop_assert!(projection.project(place_a).distance_km(a) < 1e-8);
            prop_assert!((place_a.distance_km(place_b) / a.distance_km(b) - 1.0).abs() < 8e-4);
        }
    }
}
