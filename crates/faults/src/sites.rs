//! From events to sites: the distinct places that they mark, rid of the artefacts of their file.

use rand::RngExt;
use rayon::prelude::*;
use seismetry_numeric::{Error, Progress, Seed, quantile, require};
use seismetry_quality::Rounding;
use seismetry_spatial::{EARTH_RADIUS_KM, LatLon, Point3, Space, Vector};

use crate::tree::Node;
use crate::warning::FaultWarning;

/// The events' places, and what is known of their precision.
#[derive(Clone, Copy, Debug)]
pub struct Locations<'a> {
    points: &'a [Point3],
    places: Option<&'a [LatLon]>,
    errors_km: Option<&'a [f64]>,
}

pub(crate) struct Sites {
    pub(crate) space: Space,
    pub(crate) nodes: Vec<Node>,
    /// Each event's site, or `NONE` if it was left out.
    pub(crate) of_event: Vec<u32>,
    pub(crate) warnings: Vec<FaultWarning>,
}

/// In place of an index.
pub(crate) const NONE: u32 = u32::MAX;

const MOST_EVENTS: usize = 1_000_000_000;
const FARTHEST_KM: f64 = 1e9;
/// With fewer free depths than this share, or fewer distinct ones than this, only the map is left.
const LEAST_FREE_SHARE: f64 = 0.2;
const LEAST_DISTINCT_DEPTHS: usize = 4;
/// A location error blurs as much as a rounding cell this many times as wide.
const CELLS_PER_ERROR: f64 = 2.0;
/// A depth is a stray if it lies as far beyond those between these tails as they span.
const TAIL: f64 = 0.03;
/// Enough sites for a quantile.
const MOST_SAMPLED: usize = 100_000;
/// Smaller shares of stacked or fixed events are dealt with in silence.
const NOTABLE_SHARE: f64 = 0.01;

impl<'a> Locations<'a> {
    /// These hypocentres, as their file has them. Rounding is found from the values that repeat.
    pub fn new(points: &'a [Point3]) -> Self {
        Self { points, places: None, errors_km: None }
    }

    /// The latitudes and longitudes from which the points were projected, which show their rounding.
    pub fn written_as(self, places: &'a [LatLon]) -> Self {
        Self { places: Some(places), ..self }
    }

    /// Each event's standard error of location, which sets the smallest scale. NaN is not known.
    pub fn with_errors_km(self, errors_km: &'a [f64]) -> Self {
        Self { errors_km: Some(errors_km), ..self }
    }

    fn validate(&self, space: Space) -> Result<(), Error> {
        let events = self.points.len();
        require((1..=MOST_EVENTS).contains(&events), "the number of events", events as f64, "from 1 to 10⁹")?;
        let one_each =
            |name, found: usize| require(found == events, name, found as f64, "one for each event");
        one_each("the number of places", self.places.map_or(events, <[_]>::len))?;
        one_each("the number of errors", self.errors_km.map_or(events, <[_]>::len))?;
        for km in (0..events).flat_map(|event| self.position(event, space).0) {
            require(km.abs() <= FARTHEST_KM, "a coordinate", km, "within 10⁹ km of zero")?;
        }
        Ok(())
    }

    fn position(&self, event: usize, space: Space) -> Vector {
        let point = self.points[event];
        // Adding zero turns -0 into 0, which sorts with it.
        let height_km = if space == Space::Volume { 0.0 - point.depth_km } else { 0.0 };
        Vector([point.x_km + 0.0, point.y_km + 0.0, height_km])
    }

    /// An easting (axis 0) or northing as it was written, and the kilometres in one of its units.
    fn written(&self, event: u32, axis: usize) -> (f64, f64) {
        const KM_PER_DEGREE: f64 = EARTH_RADIUS_KM * std::f64::consts::PI / 180.0;
        match (self.places.map(|places| places[event as usize]), axis) {
            (Some(place), 0) => (place.longitude(), KM_PER_DEGREE * place.latitude().to_radians().cos()),
            (Some(place), _) => (place.latitude(), KM_PER_DEGREE),
            (None, _) => (self.position(event as usize, Space::Map).0[axis], 1.0),
        }
    }

    /// Merges stacked events, leaves out fixed depths, and spreads each site over its rounding cell.
    pub(crate) fn sites(&self, space: Space, seed: Seed, progress: &Progress) -> Result<Sites, Error> {
        let stage = progress.stage("rounding", 4);
        self.validate(space)?;
        let events = self.points.len();
        let position = |event: u32| self.position(event as usize, space);
        // From here on nothing depends on the order of the events.
        let mut order: Vec<u32> = (0..events as u32).collect();
        order.par_sort_unstable_by(|&a, &b| {
            position(a).0.partial_cmp(&position(b).0).unwrap_or(std::cmp::Ordering::Equal)
        });
        let mut stacks: Vec<&[u32]> = order.chunk_by(|&a, &b| position(a) == position(b)).collect();
        let stacked = events - stacks.len();
        stage.advance(1);

        let height = |stack: &[u32]| position(stack[0]).0[2];
        let heights = Rounding::of(stacks.iter().map(|stack| height(stack)).collect());
        let mut fixed = 0;
        if space == Space::Volume {
            let standing_out = stacks.par_iter().filter(|stack| heights.at(height(stack)).stands_out).count();
            // Coarse depths among finer ones may be defaults too. They are kept only if they are the rule.
            let keep_lattice = 2 * standing_out > stacks.len();
            stacks.retain(|stack| {
                let written = heights.at(height(stack));
                let is_free = !written.stands_out || (keep_lattice && written.on_lattice);
                fixed += if is_free { 0 } else { stack.len() };
                is_free
            });
            let all_fixed =
                events >= LEAST_DISTINCT_DEPTHS && has_few_values(stacks.iter().map(|stack| height(stack)));
            if all_fixed || ((events - fixed) as f64) < LEAST_FREE_SHARE * events as f64 {
                let mut sites = self.sites(Space::Map, seed, progress)?;
                let fixed = if all_fixed { events } else { fixed };
                sites.warnings.insert(0, FaultWarning::NoUsableDepths { fixed, events });
                return Ok(sites);
            }
        }

        stage.advance(1);
        let mut strays = 0;
        if space == Space::Volume {
            let sampled = stacks.iter().step_by(stacks.len().div_ceil(MOST_SAMPLED));
            let sample: Vec<f64> = sampled.map(|stack| height(stack)).collect();
            let [low, high] = [TAIL, 1.0 - TAIL].map(|share| quantile(&sample, share).unwrap_or(0.0));
            stacks.retain(|stack| {
                let is_near = (2.0 * low - high..=2.0 * high - low).contains(&height(stack));
                strays += if is_near { 0 } else { stack.len() };
                is_near
            });
        }

        let across = [0, 1]
            .map(|axis| Rounding::of(stacks.iter().map(|stack| self.written(stack[0], axis).0).collect()));
        stage.advance(1);
        let cell_km = |stack: &[u32]| {
            let [east, north] = [0, 1].map(|axis| {
                let (value, km_per_unit) = self.written(stack[0], axis);
                across[axis].at(value).cell * km_per_unit
            });
            [east, north, heights.at(height(stack)).cell]
        };
        /// The sites that draw from one random stream.
        const BATCH: usize = 4096;
        let nodes = stacks.par_chunks(BATCH).enumerate().flat_map_iter(|(batch, stacks)| {
            let mut stream = seed.stream(batch as u64);
            stacks.iter().map(move |stack| {
                let cell_km = cell_km(stack);
                let error_km = self.errors_km.map_or(0.0, |errors_km| {
                    stack.iter().map(|&event| errors_km[event as usize]).fold(0.0, f64::max)
                });
                Node {
                    position: position(stack[0])
                        + Vector(cell_km.map(|km| km * (stream.random::<f64>() - 0.5))),
                    // A stack is often a locator's habit, so it counts for little more than one event.
                    mass: 1.0 + (stack.len() as f32).ln(),
                    blur_km: cell_km.into_iter().fold(CELLS_PER_ERROR * error_km, f64::max) as f32,
                }
            })
        });
        let nodes: Vec<Node> = nodes.collect();
        stage.advance(1);

        let mut of_event = vec![NONE; events];
        for (site, stack) in (0..).zip(&stacks) {
            stack.iter().for_each(|&event| of_event[event as usize] = site);
        }
        let is_notable = |count: usize| count as f64 >= NOTABLE_SHARE * events as f64;
        let warnings = [
            is_notable(fixed).then_some(FaultWarning::FixedDepths { events: fixed }),
            (strays > 0).then_some(FaultWarning::DepthOutliers { events: strays }),
            is_notable(stacked).then_some(FaultWarning::StackedEvents { events: stacked }),
        ];
        Ok(Sites { space, nodes, of_event, warnings: warnings.into_iter().flatten().collect() })
    }
}

fn has_few_values(mut values: impl Iterator<Item = f64>) -> bool {
    let mut distinct = Vec::new();
    values.all(|value| {
        if !distinct.contains(&value) {
            distinct.push(value);
        }
        distinct.len() < LEAST_DISTINCT_DEPTHS
    })
}
