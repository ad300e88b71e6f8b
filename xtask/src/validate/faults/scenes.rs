//! Simulated catalogues with and without faults.

use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry::faults::Attitude;
use seismetry::numeric::{Seed, Stream};
use seismetry::spatial::{Point3, Vector};

/// Events, and the truth about them.
pub(super) struct Scene {
    pub(super) points: Vec<Point3>,
    /// The index in `faults` of each event's fault.
    pub(super) labels: Vec<Option<usize>>,
    pub(super) faults: Vec<Attitude>,
    /// The attitude at each event of a curved fault, whose events come first.
    pub(super) attitudes: Vec<Attitude>,
    random: Stream,
}

impl Scene {
    pub(super) fn new(seed: Seed) -> Self {
        Self {
            points: Vec::new(),
            labels: Vec::new(),
            faults: Vec::new(),
            attitudes: Vec::new(),
            random: seed.stream(0),
        }
    }

    /// Two parallel faults, two that cross them and two oblique ones, 2 to 14 km long, in a fifth of noise.
    pub(super) fn network(mut self, events_on: impl Fn(f64) -> usize) -> Self {
        let trend_deg = self.between(0.0, 360.0);
        let (east, north) = trend_deg.to_radians().sin_cos();
        let mut oblique = |across_km: f64, turn_deg: f64| {
            [
                self.between(-4.0, 4.0),
                across_km,
                turn_deg + self.between(-40.0, 40.0),
                self.between(35.0, 90.0),
            ]
        };
        let square =
            [[0.0, 0.0, 0.0, 85.0], [3.0, 0.0, 90.0, 80.0], [-1.0, 2.0, 0.0, 85.0], [-3.0, 0.0, 90.0, 80.0]];
        let layout = square.into_iter().chain([oblique(-4.0, 0.0), oblique(4.5, 90.0)]);
        for ([along, across, turn_deg, dip_deg], length_km) in
            layout.zip([14.0, 10.0, 8.0, 6.0, 4.0, 2.0_f64])
        {
            let centre = Point3::new(along * east + across * north, along * north - across * east, 8.0);
            let sides_km = [length_km, (0.5 + 0.6 * length_km).min(6.0), 0.05];
            self.add_fault(
                centre,
                Attitude::plane(trend_deg + turn_deg, dip_deg),
                sides_km,
                events_on(sides_km[0] * sides_km[1]),
            );
        }
        let noise = self.points.len() / 4;
        self.even(noise, [18.0, 18.0, 10.0])
    }

    /// One fault of 20 by 10 km at a random strike, with a fifth as many events again as noise.
    pub(super) fn one_fault(mut self, dip_deg: f64, scatter_km: f64, events: usize) -> Self {
        let attitude = Attitude::plane(self.between(0.0, 360.0), dip_deg);
        self.add_fault(Point3::new(0.0, 0.0, 8.0), attitude, [20.0, 10.0, scatter_km], events);
        self.even(events / 5, [30.0, 30.0, 14.0])
    }

    /// A fault of 30 by 15 km with a scatter of 0.1 km, whose strike turns by `turn_deg` from end to end, and whose dip
    /// changes evenly between `dips_deg`. It has 2,000 events, and there are a fifth as many again as noise.
    pub(super) fn curved(mut self, turn_deg: f64, [top_deg, bottom_deg]: [f64; 2]) -> Self {
        const STEPS: u32 = 100;
        let strike_deg = self.between(0.0, 360.0);
        let strike_at = |along: f64| strike_deg + turn_deg * along;
        let dip_at = |down: f64| top_deg + (bottom_deg - top_deg) * down;
        let walk = |to: f64, whole_km: f64, way: &dyn Fn(f64) -> Vector| {
            let step = to / f64::from(STEPS);
            (0..STEPS).map(|index| way((f64::from(index) + 0.5) * step) * (step * whole_km)).sum::<Vector>()
        };
        for _ in 0..2000 {
            let (along, down) = (self.between(-0.5, 0.5), self.between(0.0, 1.0));
            let on_trace = walk(along, 30.0, &|along| Vector::tilted(90.0, strike_at(along)));
            let below =
                walk(down, 15.0, &|down| Vector::tilted(90.0 + dip_at(down), strike_at(along) + 90.0));
            let attitude = Attitude::plane(strike_at(along), dip_at(down));
            let offset_km = on_trace + below + attitude.normal() * (0.1 * self.normal());
            self.add(moved(Point3::new(0.0, 0.0, 1.0), offset_km.0), Some(0));
            self.attitudes.push(attitude);
        }
        self.even(400, [40.0, 40.0, 16.0])
    }

    /// Forty upright faults of 2 to 6 km over 1,000 even events. `turn_deg` gives each one's strike.
    pub(super) fn swarm_of_faults(mut self, turn_deg: fn(usize, f64) -> f64) -> Self {
        for fault in 0..40 {
            let strike_deg = 140.0 + turn_deg(fault, self.between(0.0, 180.0)) + 5.0 * self.normal();
            let (centre, length_km) = (self.within([34.0, 34.0, 6.0]), self.between(2.0, 6.0));
            self.add_fault(centre, Attitude::plane(strike_deg, 90.0), [length_km, 3.0, 0.1], 100);
        }
        self.even(1000, [40.0, 40.0, 10.0])
    }

    /// Events spread evenly through a box with these sides.
    pub(super) fn even(mut self, events: usize, sides_km: [f64; 3]) -> Self {
        for _ in 0..events {
            let point = self.within(sides_km);
            self.add(point, None);
        }
        self
    }

    /// Round clusters of unequal sizes, or with a `length_km` straight lines in any direction.
    pub(super) fn clusters(mut self, count: usize, events: usize, length_km: f64) -> Self {
        for _ in 0..count {
            let centre = self.within([30.0, 30.0, 12.0]);
            let radius_km = if length_km > 0.0 { 0.08 } else { self.between(0.2, 1.2) };
            let axis = Attitude::plane(self.between(0.0, 360.0), self.between(0.0, 1.0).acos().to_degrees())
                .normal();
            for _ in 0..(self.between(0.1, 1.9) * (events / count) as f64) as usize {
                let along_km = length_km * self.between(-0.5, 0.5);
                let offset_km = axis.0.map(|part| part * along_km + radius_km * self.normal());
                self.add(moved(centre, offset_km), None);
            }
        }
        self
    }

    pub(super) fn with_depth_errors(mut self, error_km: f64) -> Self {
        for event in 0..self.points.len() {
            self.points[event].depth_km += error_km * self.normal();
        }
        self
    }

    pub(super) fn on_grid(mut self, cell_km: f64) -> Self {
        let round = |km: f64| (km / cell_km).round() * cell_km;
        self.points
            .iter_mut()
            .for_each(|at| *at = Point3::new(round(at.x_km), round(at.y_km), round(at.depth_km)));
        self
    }

    /// Every third event gets a default depth.
    pub(super) fn with_fixed_depths(mut self) -> Self {
        self.points.iter_mut().step_by(3).for_each(|point| point.depth_km = 10.0);
        self
    }

    fn add_fault(
        &mut self,
        centre: Point3,
        attitude: Attitude,
        [length_km, width_km, scatter_km]: [f64; 3],
        events: usize,
    ) {
        let (east, north) = attitude.strike_deg.to_radians().sin_cos();
        let (sin_dip, cos_dip) = attitude.dip_deg.unwrap_or(90.0).to_radians().sin_cos();
        let axes = [[east, north, 0.0], [cos_dip * north, -cos_dip * east, -sin_dip], attitude.normal().0];
        for _ in 0..events {
            let parts = [
                length_km * self.between(-0.5, 0.5),
                width_km * self.between(-0.5, 0.5),
                scatter_km * self.normal(),
            ];
            let offset_km = [0, 1, 2].map(|row| (0..3).map(|axis| parts[axis] * axes[axis][row]).sum());
            self.add(moved(centre, offset_km), Some(self.faults.len()));
        }
        self.faults.push(attitude);
    }

    fn add(&mut self, point: Point3, label: Option<usize>) {
        self.points.push(point);
        self.labels.push(label);
    }

    fn within(&mut self, sides_km: [f64; 3]) -> Point3 {
        moved(Point3::new(0.0, 0.0, 8.0), sides_km.map(|side_km| side_km * self.between(-0.5, 0.5)))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.random.random_range(low..high)
    }

    fn normal(&mut self) -> f64 {
        self.random.sample(StandardNormal)
    }
}

fn moved(point: Point3, [east_km, north_km, up_km]: [f64; 3]) -> Point3 {
    Point3::new(point.x_km + east_km, point.y_km + north_km, point.depth_km - up_km)
}
