//! The search from end to end, and its result.

use rayon::prelude::*;
use seismetry_numeric::{Confidence, Error, Progress, Seed, median};
use seismetry_spatial::{Attitude, Space, Vector};
use serde::{Deserialize, Serialize};

use crate::doubt::{Doubt, doubts, orthogonal_set};
use crate::locations::Locations;
use crate::network::{Network, Seat};
use crate::poll::Poll;
use crate::pyramid::{self, LEAST_NODES, Level};
use crate::segment::Segment;
use crate::sets::OrientationSet;
use crate::sheet::Ground;
use crate::sites::{NONE, Sites};
use crate::surface::Surface;
use crate::warning::FaultWarning;
use crate::{event_planes, search, sets};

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
    /// How far the first set can be trusted. With [`Confidence::None`] there are no sets, surfaces or segments.
    pub confidence: Confidence,
    /// The checks that the first set failed, which make it tentative.
    pub doubts: Vec<Doubt>,
    /// Whether only epicentres were used, as asked or because the depths are fixed.
    pub epicentral: bool,
    /// The orientation sets, strongest first. The first is that of the main fault.
    pub sets: Vec<OrientationSet>,
    /// Whether a second steep set with segments of its own strikes 70° to 110° from a steep first.
    pub orthogonal: bool,
    /// The faults, from the one with most events on.
    pub surfaces: Vec<Surface>,
    /// The flat pieces of the surfaces, from the one with most events on.
    pub segments: Vec<Segment>,
    /// Reasons to take care with these faults.
    #[serde(skip)]
    pub warnings: Vec<FaultWarning>,
    #[serde(skip)]
    events: Events,
    /// An even sample of the planes of all scales, as they vote for the sets: what a stereonet should show.
    #[serde(skip)]
    pub votes: Vec<Attitude>,
}

/// The plane that the events round one event lie in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventPlane {
    /// The strike and dip of the plane, in degrees.
    #[serde(flatten)]
    pub attitude: Attitude,
    /// How clearly the events lie in it: near 0 in a cloud, a line or a flat layer, and about 0.7 on a thin fault at
    /// every scale.
    pub planarity: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Events {
    sites: Vec<u32>,
    /// Each site's normal, times its planarity.
    planes: Vec<[f32; 3]>,
    seats: Vec<Seat>,
}

impl FaultSettings {
    /// Finds each event's plane, the surfaces with their segments, and the orientation sets.
    ///
    /// The seed draws the surrogates and resamples that judge the sets. It plays no part in finding the surfaces.
    ///
    /// # Errors
    ///
    /// There are no events, a coordinate is not finite, or the lists of `locations` differ in length.
    ///
    /// # Complexity
    ///
    /// Time grows as n log n, and memory as n.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_faults::numeric::Seed;
    /// use seismetry_faults::spatial::{Point3, Prism, Window};
    /// use seismetry_faults::{Attitude, FaultSettings, Locations};
    ///
    /// // An upright fault that runs east for 20 km, from 2 to 12 km deep.
    /// let slab = Prism::new(Window::from_box(0.0, 20.0, -0.1, 0.1)?, 2.0, 12.0)?;
    /// let mut stream = Seed::new(1).stream(0);
    /// let points: Vec<Point3> = (0..300).map(|_| slab.sample(&mut stream)).collect();
    ///
    /// let faults = FaultSettings::default().find(Locations::new(&points), Seed::new(2))?;
    /// let main = faults.main_segment().expect("there is a fault");
    /// assert!(main.attitude.angle_to_deg(Attitude::plane(90.0, 90.0)) < 1.0);
    /// assert!((main.length_km - 20.0).abs() < 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find(&self, locations: Locations<'_>, seed: Seed) -> Result<Faults, Error> {
        let asked = if self.epicentral { Space::Map } else { Space::Volume };
        locations.validate(asked)?;

        let Sites { space, nodes, errors_km, layer_km, mut of_event, mut warnings } =
            locations.sites(asked, &self.progress);
        if nodes.len() < LEAST_NODES {
            warnings.push(FaultWarning::FewPlaces { places: nodes.len(), needed: LEAST_NODES });
        }

        let (levels, moved_to) = pyramid::build(nodes, space, &self.progress);
        of_event.iter_mut().filter(|site| **site != NONE).for_each(|site| *site = moved_to[*site as usize]);
        let errors_km = pyramid::moved(&errors_km, &moved_to);
        warnings.extend(coarseness(&levels[0]));
        let mut planes = event_planes::combine(&levels, space);

        let (ground, compass) = (
            Ground { levels: &levels, errors_km: &errors_km, planes: &planes, space, layer_km },
            locations.compass(),
        );
        let sheets = search::find(&ground, &self.progress);

        let mut network = Network::new(sheets, &ground, &locations, &mut of_event);

        let poll = Poll::new(&ground, &network, compass);
        let sets = sets::find(&poll, &network, &ground, seed, &self.progress);
        network.sort_into(&Vec::from_iter(sets.iter().map(|set| set.attitude)));
        let doubts = doubts(&sets, &network, &ground, &locations);
        planes.par_iter_mut().zip(&levels[0].tree.nodes).enumerate().for_each(|(index, (plane, site))| {
            let own = compass.local(Vector::from_single(*plane), site.position);
            // A zone with no dip says nothing of a plane in a volume.
            let tells = |seat: &&Seat| {
                let segment = network.segments.get(seat.segment as usize);
                segment.is_some_and(|segment| segment.attitude.dip_deg.is_some() || space == Space::Map)
            };
            let with_surface =
                |seat: &Seat| event_planes::with_surface(own, Vector::from_single(seat.normal), space);
            *plane = network.seats.get(index).filter(tells).map_or(own, with_surface).to_single();
        });
        Ok(Faults {
            confidence: match (sets.is_empty(), doubts.is_empty()) {
                (true, _) => Confidence::None,
                (false, false) => Confidence::Tentative,
                (false, true) => Confidence::Firm,
            },
            doubts,
            epicentral: space == Space::Map,
            orthogonal: orthogonal_set(&sets).is_some(),
            sets,
            surfaces: network.surfaces,
            segments: network.segments,
            warnings,
            events: Events { sites: of_event, planes, seats: network.seats },
            votes: poll.sample(space),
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
        Some(self.segments.get(self.events.seat(event)?.segment as usize)?.id)
    }

    /// The id of the surface that the event with this index lies on.
    pub fn surface_of(&self, event: usize) -> Option<usize> {
        Some(self.segments[self.segment_of(event)? - 1].surface)
    }

    /// The attitude of that surface at that event.
    pub fn surface_attitude_at(&self, event: usize) -> Option<Attitude> {
        self.events.seat(event)?.attitude(&self.segments)
    }

    /// The segment of the first set that has most events.
    pub fn main_segment(&self) -> Option<&Segment> {
        self.segments.iter().find(|segment| segment.set == Some(0))
    }

    /// The surface that the [main segment](Self::main_segment) is part of.
    pub fn main_surface(&self) -> Option<&Surface> {
        Some(&self.surfaces[self.main_segment()?.surface - 1])
    }

    /// The set that makes the structure [`orthogonal`](Self::orthogonal).
    pub fn crossing_set(&self) -> Option<&OrientationSet> {
        orthogonal_set(&self.sets)
    }
}

impl Events {
    fn seat(&self, event: usize) -> Option<&Seat> {
        self.seats.get(*self.sites.get(event)? as usize)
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
