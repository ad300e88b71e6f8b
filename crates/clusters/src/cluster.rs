//! The statistics of one cluster.

use geo::{Area, ConvexHull, MultiPoint};
use seismetry_numeric::mean;
use seismetry_spatial::Point;
use serde::Serialize;

use crate::events::{Event, Events, reaches};
use crate::{FamilyType, Isotropy, Topology};

/// Events joined by strong links: a family, or a single event. Distances here are epicentral.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cluster {
    /// The index in [`Events`] of the mainshock, which is the earliest largest event.
    pub mainshock: usize,
    /// The magnitude of the mainshock.
    pub mag: f64,
    /// The depth of the mainshock in kilometres, if that is known.
    pub depth_km: Option<f64>,
    /// The covariate at the mainshock's epicentre, in its own unit, if one was given and has sites within reach.
    pub covariate: Option<f64>,
    /// The shape of the tree that the strong links make.
    #[serde(flatten)]
    pub topology: Topology,
    /// The number of links from the first event to the mainshock.
    pub mainshock_depth: usize,
    /// The area of the convex hull of all epicentres, in km².
    pub area_km2: f64,
    /// The tests of directions, if at least four events lie away from the mainshock.
    pub isotropy: Option<Isotropy>,
    /// The foreshocks and aftershocks of every magnitude.
    pub regular: Sequence,
    /// The foreshocks and aftershocks within Δ of the mainshock's magnitude, if that is at least Δ above
    /// completeness.
    pub delta: Option<Sequence>,
}

/// The events on either side of a mainshock.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sequence {
    // Boxes keep singles, which are most clusters, small.
    /// The events before the mainshock, if there are any.
    pub foreshocks: Option<Box<Shocks>>,
    /// The events after the mainshock, if there are any.
    pub aftershocks: Option<Box<Shocks>>,
}

/// One or more foreshocks, or aftershocks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Shocks {
    /// The number of these shocks.
    pub count: usize,
    /// Their total moment over the mainshock's, with moment proportional to 10^(1.5 m).
    pub moment_ratio: f64,
    /// The days between the mainshock and the shock that is furthest from it in time.
    pub duration_days: f64,
    /// Their mean distance from the mainshock's epicentre, in kilometres.
    pub mean_distance_km: f64,
    /// The mainshock's magnitude less that of their largest.
    pub mag_gap: f64,
    /// The area of the convex hull of their epicentres, in km².
    pub area_km2: f64,
}

impl Sequence {
    /// The number of foreshocks.
    pub fn foreshock_count(&self) -> usize {
        self.foreshocks.as_ref().map_or(0, |shocks| shocks.count)
    }

    /// The number of aftershocks.
    pub fn aftershock_count(&self) -> usize {
        self.aftershocks.as_ref().map_or(0, |shocks| shocks.count)
    }
}

impl Cluster {
    /// Whether it is a burst, a swarm or a large earthquake's sequence.
    pub fn family_type(&self) -> FamilyType {
        self.topology.type_with_mainshock(self.mag)
    }

    /// `members` are in order of time, and `parents` index into them.
    pub(crate) fn new(
        events: &Events,
        members: &[usize],
        parents: &[Option<usize>],
        mc: f64,
        delta: f64,
    ) -> Self {
        let is_larger = |a: usize, b: usize| events[members[a]].mag > events[members[b]].mag;
        let largest = (1..members.len()).fold(0, |best, k| if is_larger(k, best) { k } else { best });
        let mainshock = members[largest];
        let main = &events[mainshock];
        let (topology, depths) = Topology::with_depths(parents);

        let map = main.place.local_map();
        let offsets: Vec<Point> = members.iter().map(|&index| map(events[index].place)).collect();
        let sequence = |least_mag: f64| {
            let others = members.iter().zip(&offsets).filter(|pair| *pair.0 != mainshock);
            let (before, after): (Vec<_>, Vec<_>) = others
                .map(|(&index, &offset)| (&events[index], offset))
                .filter(|(event, _)| reaches(event.mag, least_mag))
                .partition(|(event, _)| event.time_days < main.time_days);
            Sequence { foreshocks: Shocks::of(&before, main), aftershocks: Shocks::of(&after, main) }
        };
        Self {
            mainshock,
            mag: main.mag,
            depth_km: main.depth_km,
            covariate: None,
            topology,
            mainshock_depth: depths[largest],
            area_km2: hull_area_km2(offsets.iter().copied()),
            isotropy: Isotropy::of(&offsets),
            regular: sequence(f64::NEG_INFINITY),
            delta: reaches(main.mag, mc + delta).then(|| sequence(main.mag - delta)),
        }
    }
}

impl Shocks {
    /// Each shock comes with its offset on the mainshock's local map.
    fn of(shocks: &[(&Event, Point)], main: &Event) -> Option<Box<Self>> {
        let events = || shocks.iter().map(|shock| shock.0);
        let distance_km = |event: &Event| main.place.distance_km(event.place);
        let mean_distance_km = mean(events().map(distance_km))?;
        Some(Box::new(Self {
            count: shocks.len(),
            moment_ratio: events().map(|event| 10_f64.powf(1.5 * (event.mag - main.mag))).sum(),
            duration_days: events().map(|event| (event.time_days - main.time_days).abs()).fold(0.0, f64::max),
            mean_distance_km,
            mag_gap: events().map(|event| main.mag - event.mag).fold(f64::INFINITY, f64::min),
            area_km2: hull_area_km2(shocks.iter().map(|shock| shock.1)),
        }))
    }
}

fn hull_area_km2(points: impl ExactSizeIterator<Item = Point>) -> f64 {
    if points.len() < 3 {
        return 0.0;
    }
    points.map(|point| (point.x_km, point.y_km)).collect::<MultiPoint>().convex_hull().unsigned_area()
}
