//! The search from end to end, and its result.

use seismetry_numeric::{Confidence, Error, Interval, Progress, Seed, median};
use seismetry_spatial::{Attitude, Point3, Space, Vector};
use serde::{Deserialize, Serialize};

use crate::doubt::{Doubt, doubts, orthogonal_set};
use crate::pyramid::{self, LEAST_NODES, Level};
use crate::sets::{OrientationSet, Peak, Poll, nearest_set};
use crate::sheet::{LEAST_SITES, Sheet};
use crate::sites::{Locations, NONE, Sites};
use crate::warning::FaultWarning;
use crate::{event_planes, null, segments};

/// How to look for faults. There is no scale to set: all that the events can show are searched.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct FaultSettings {
    /// Leave depths aside, and find trends on the map.
    pub epicentral: bool,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// The faults of a catalogue.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Faults {
    /// How far the first set can be trusted. With [`Confidence::None`] there are no sets or segments.
    pub confidence: Confidence,
    /// The checks that the first set failed, which make it tentative.
    pub doubts: Vec<Doubt>,
    /// Whether only epicentres were used, as asked or because the depths are fixed.
    pub epicentral: bool,
    /// The orientation sets, strongest first. The first is that of the main fault.
    pub sets: Vec<OrientationSet>,
    /// Whether a second steep set with segments of its own strikes 70° to 110° from a steep first.
    pub orthogonal: bool,
    /// The finite faults, from the one with most events on.
    pub segments: Vec<Segment>,
    /// Reasons for care.
    #[serde(skip)]
    pub warnings: Vec<FaultWarning>,
    #[serde(skip)]
    events: Events,
    /// An even sample of the planes of all scales, as they vote for the sets: what a stereonet should show.
    #[serde(skip)]
    pub votes: Vec<Attitude>,
}

/// A finite fault: a rectangle, or on a map a line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Segment {
    /// Its place in [`Faults::segments`], counted from 1.
    pub id: usize,
    /// The number of events on it.
    pub events: usize,
    /// Its attitude.
    #[serde(flatten)]
    pub attitude: Attitude,
    /// The index in [`Faults::sets`] of the nearest set within 20°.
    pub set: Option<usize>,
    /// Its side along the strike.
    pub length_km: f64,
    /// Its side down the dip. A line on a map has none.
    pub width_km: Option<f64>,
    /// That of an even slab with the same scatter: √12 standard deviations. It includes location errors.
    pub thickness_km: f64,
    /// Its middle. On a map the depth is zero.
    pub centre: Point3,
    /// The top edge in the direction of the strike, and then the bottom edge back.
    pub corners: [Point3; 4],
}

/// The plane that the events round one event lie in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventPlane {
    /// Its attitude.
    #[serde(flatten)]
    pub attitude: Attitude,
    /// Near 0 in a cloud, a line or a flat layer, and about 0.7 on a thin fault at every scale.
    pub planarity: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Events {
    sites: Vec<u32>,
    /// Each site's normal, times its planarity.
    planes: Vec<[f32; 3]>,
    /// Each site's index in the segments, or `NONE`.
    segments: Vec<u32>,
}

impl FaultSettings {
    /// Finds each event's plane, the orientation sets and the segments.
    ///
    /// The seed spreads rounded coordinates, and draws the surrogates and resamples.
    ///
    /// # Errors
    ///
    /// There are no events, a coordinate is not finite, or the lists of `locations` differ in length.
    ///
    /// # Complexity
    ///
    /// Time grows as n log n, and memory as n.
    pub fn find(&self, locations: Locations<'_>, seed: Seed) -> Result<Faults, Error> {
        let asked = if self.epicentral { Space::Map } else { Space::Volume };
        let sites = locations.sites(asked, seed.child(0), &self.progress)?;
        let Sites { space, nodes, mut of_event, mut warnings } = sites;
        if nodes.len() < LEAST_NODES {
            warnings.push(FaultWarning::FewPlaces { places: nodes.len(), needed: LEAST_NODES });
        }
        let (levels, moved_to) = pyramid::build(nodes, space, &self.progress);
        of_event.iter_mut().filter(|site| **site != NONE).for_each(|site| *site = moved_to[*site as usize]);
        drop(moved_to);
        warnings.extend(coarseness(&levels[0]));

        let poll = Poll::new(&levels, space);
        let peaks = poll.peaks(null::chance_excess(&levels, space, seed.child(1), &self.progress));
        let has_faults = peaks.iter().any(Peak::beats_chance);
        let (sheets, owners) =
            if has_faults { segments::find(&levels, space, &self.progress) } else { Default::default() };
        let mut events =
            Events { sites: of_event, planes: event_planes::combine(&levels, space), segments: owners };
        let places = levels[0].tree.nodes.len() as f64;
        let heights_km = Interval::spanning(levels[0].tree.nodes.iter().map(|site| site.position.0[2]));
        drop(levels);
        let sheets: Vec<Sheet> = sheets.iter().filter_map(|sheet| Some(sheet.cut_to(heights_km?))).collect();

        let shares: Vec<(Vector, f64)> =
            sheets.iter().map(|sheet| (sheet.normal(), sheet.moments.sites / places)).collect();
        let sets = poll.sets(peaks, &shares, seed.child(2));
        let doubts = doubts(&sets, &sheets, places, space);
        Ok(Faults {
            confidence: match (sets.is_empty(), doubts.is_empty()) {
                (true, _) => Confidence::None,
                (false, false) => Confidence::Tentative,
                (false, true) => Confidence::Firm,
            },
            doubts,
            epicentral: space == Space::Map,
            orthogonal: orthogonal_set(&sets).is_some(),
            segments: events.rank(&sheets, &sets, space),
            sets,
            warnings,
            events,
            votes: poll.sample(),
        })
    }
}

impl Faults {
    /// The plane of the event with this index, unless it was left out or lies in nothing planar.
    pub fn plane_of(&self, event: usize) -> Option<EventPlane> {
        let scaled = Vector::from_single(*self.events.planes.get(*self.events.sites.get(event)? as usize)?);
        let space = if self.epicentral { Space::Map } else { Space::Volume };
        let attitude = Attitude::from_normal(scaled.unit()?, space);
        Some(EventPlane { attitude, planarity: scaled.length() })
    }

    /// The id of the segment that the event with this index lies on.
    pub fn segment_of(&self, event: usize) -> Option<usize> {
        let index = *self.events.segments.get(*self.events.sites.get(event)? as usize)?;
        (index != NONE).then(|| index as usize + 1)
    }

    /// The segment of the first set that has most events.
    pub fn main_segment(&self) -> Option<&Segment> {
        self.segments.iter().find(|segment| segment.set == Some(0))
    }

    /// The set that makes the structure [`orthogonal`](Self::orthogonal).
    pub fn crossing_set(&self) -> Option<&OrientationSet> {
        orthogonal_set(&self.sets)
    }
}

impl Events {
    /// Describes the sheets from the largest on, and numbers the sites' segments to match.
    fn rank(&mut self, sheets: &[Sheet], sets: &[OrientationSet], space: Space) -> Vec<Segment> {
        let mut counts = vec![0; sheets.len()];
        let owners = self.sites.iter().filter_map(|&site| self.segments.get(site as usize));
        owners.filter(|&&owner| owner != NONE).for_each(|&owner| counts[owner as usize] += 1);
        let mut order: Vec<usize> = (0..sheets.len()).filter(|&sheet| counts[sheet] >= LEAST_SITES).collect();
        order.sort_by_key(|&sheet| std::cmp::Reverse((counts[sheet], sheets[sheet].half_km[0].to_bits())));
        let mut ranks = vec![NONE; sheets.len()];
        (0..).zip(&order).for_each(|(rank, &sheet)| ranks[sheet] = rank);
        for owner in self.segments.iter_mut().filter(|owner| **owner != NONE) {
            *owner = ranks[*owner as usize];
        }

        let set_poles: Vec<Vector> = sets.iter().map(|set| set.attitude.normal()).collect();
        let describe = |(id, index): (usize, usize)| {
            let sheet = &sheets[index];
            let attitude = Attitude::from_normal(sheet.normal(), space);
            let [half_length_km, half_width_km] = sheet.half_km;
            let along = attitude.normal().strike() * half_length_km;
            let down = sheet.axes[1] * half_width_km;
            let corner =
                |(ahead, below): (f64, f64)| (sheet.centre + along * ahead + down * below).to_point();
            Segment {
                id,
                events: counts[index],
                attitude,
                set: nearest_set(&set_poles, sheet.normal()),
                length_km: 2.0 * half_length_km,
                width_km: (space == Space::Volume).then_some(2.0 * half_width_km),
                thickness_km: 12.0_f64.sqrt() * sheet.scatter_km,
                centre: sheet.centre.to_point(),
                corners: [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(corner),
            }
        };
        (1..).zip(order).map(describe).collect()
    }
}

/// A warning, if rounding or errors hide many of the smallest neighbourhoods.
fn coarseness(sites: &Level) -> Option<FaultWarning> {
    const NOTABLE_SHARE: f64 = 0.25;
    let blurred = sites.planes.iter().zip(&sites.tree.nodes).filter(|(plane, _)| plane.is_blurred);
    let blurs_km: Vec<f64> = blurred.map(|(_, site)| f64::from(site.blur_km)).collect();
    let is_notable = blurs_km.len() as f64 > NOTABLE_SHARE * sites.planes.len() as f64;
    Some(FaultWarning::CoarseLocations { blur_km: median(&blurs_km).filter(|_| is_notable)? })
}
