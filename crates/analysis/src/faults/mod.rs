//! Fault surfaces, their segments and their sets.
//!
//! ```
//! use seismetry_analysis::{Analysis, FaultAnalysis, Sample, example_catalogue};
//! use seismetry_faults::Attitude;
//!
//! let catalogue = example_catalogue();
//! let found = FaultAnalysis::default().run(&Sample::new(&catalogue, &Default::default(), None)?)?;
//! // The main fault of the example dips 70° to the south-west.
//! assert!(found.faults.sets[0].attitude.angle_to_deg(Attitude::plane(140.0, 70.0)) < 3.0);
//! # Ok::<(), seismetry_analysis::Error>(())
//! ```

mod beachballs;
mod map;
mod mechanisms;
mod orthogonal;
mod outlines;
mod poles;
mod section;
mod sentences;
mod tables;

use std::path::PathBuf;

use seismetry_catalogue::{Catalogue, Epicentres, Event, Field};
use seismetry_faults::{FaultSettings, Faults, Locations, Mechanism, MechanismAgreement};
use seismetry_figures::Figure;
use seismetry_quality::{Artefact, Aspect, Flaw};
use seismetry_spatial::{LatLon, LocalProjection, Point, Point3, Window};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Value, json};

pub use self::orthogonal::OrthogonalSets;
use self::poles::poles;
pub use self::section::SectionLine;
use crate::plots::named;
use crate::sample::on_map;
use crate::{Analysis, Error, Findings, Sample, Warning, errors};

/// Which faults the events lie on: curved surfaces, their orientations, and each event's plane.
///
/// Searches every scale that the locations can show, on the map and in depth, and keeps what resampling bears out.
/// It deals with rounding, stacks, fixed depths and stated errors itself. The files are each event's plane and
/// surface, the surfaces and their flat segments as GeoJSON and as meshes for ParaView, a map, a stereonet and a
/// section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct FaultAnalysis {
    /// Whether to use depths.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub settings: FaultSettings,
    /// Compare the events' planes with the focal mechanisms in this file, which are matched by id or else by time.
    pub mechanisms: Option<PathBuf>,
}

/// What a [`FaultAnalysis`] finds. In JSON the keys of `faults` stand beside the others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FaultFindings {
    /// The number of events. Those without a depth are not among them, unless only the map was used.
    pub events: usize,
    /// The surfaces, segments and sets, in kilometres on the map.
    pub faults: Faults,
    /// How well the planes agree with the mechanisms, if any of those are of these events.
    pub mechanisms: Option<MechanismAgreement>,
    /// The map, if the catalogue is geographic.
    pub projection: Option<LocalProjection>,
    catalogue: Catalogue,
    points: Vec<Point3>,
    /// Each mechanism, after the index of its event.
    matched: Vec<(usize, Mechanism)>,
    warnings: Vec<Warning>,
}

/// With a depth for fewer of the events than this share, the map tells more.
const LEAST_SHARE_WITH_DEPTH: f64 = 0.2;

impl FaultAnalysis {
    /// The events to use, and whether to use only their epicentres.
    fn usable(&self, all: &Catalogue, warnings: &mut Vec<Warning>) -> (Catalogue, bool) {
        if self.settings.epicentral || all.depths_km().is_ok() {
            return (all.clone(), self.settings.epicentral);
        }
        let with_depth: Vec<usize> =
            all.events().filter(|event| event.has(Field::Depth)).map(Event::index).collect();
        let lacking = format!("{} of {} events have no depth", all.len() - with_depth.len(), all.len());
        if (with_depth.len() as f64) < LEAST_SHARE_WITH_DEPTH * all.len() as f64 {
            let message = format!("{lacking}, so no dip can be found, and only the epicentres are used");
            warnings.push(Warning::new("no_usable_depths", message));
            return (all.clone(), true);
        }
        warnings.push(Warning::new("missing_depths", format!("{lacking}, and are left out")));
        (all.subset(&with_depth), false)
    }
}

impl Analysis for FaultAnalysis {
    type Findings = FaultFindings;

    const NAME: &'static str = "faults";
    const FILES: &'static [&'static str] = &[
        "events.csv",
        "surfaces.csv",
        "surfaces.geojson",
        "surfaces.vtk",
        "traces.geojson",
        "segments.csv",
        "segments.geojson",
        "segments.vtk",
        "mechanisms.csv",
        "map",
        "poles",
        "section",
        "beachballs",
    ];
    const BYTES_PER_EVENT: f64 = 340.0;

    fn relies_on(&self) -> Vec<Aspect> {
        let depths = (!self.settings.epicentral).then_some(Aspect::Depths);
        [Aspect::Epicentres].into_iter().chain(depths).collect()
    }

    /// Spreading would hide the rounding that sets the smallest scale.
    fn is_better_without(&self, artefact: &Artefact) -> bool {
        matches!(artefact.flaw, Flaw::DepthOutliers(_))
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<FaultFindings, Error> {
        let mut warnings = Vec::new();
        let mut settings = self.settings.clone();
        let (catalogue, epicentral) = self.usable(sample.catalogue(), &mut warnings);
        (settings.epicentral, settings.progress) = (epicentral, sample.progress());
        let read =
            |path: &PathBuf| mechanisms::read(&sample.context().source(path), &catalogue, &mut warnings);
        let matched = self.mechanisms.as_ref().map(read).transpose()?;

        let (projection, region) = map_for(sample, &mut warnings)?;
        let with_depth = |(point, event): (Point, Event<'_>)| point.at_depth(event.depth_km().unwrap_or(0.0));
        let epicentres = on_map(&catalogue, projection.as_ref())?;
        let points: Vec<Point3> = epicentres.into_iter().zip(catalogue.events()).map(with_depth).collect();
        let errors_km = errors::of_events(&catalogue);
        let mut locations = Locations::new(&points);
        if let (Epicentres::Geographic(places), Some(projection)) = (catalogue.epicentres(), projection) {
            locations = locations.written_as(places, projection);
        }
        locations = errors_km.as_deref().map_or(locations, |km| locations.with_errors_km(km));
        locations = region.as_ref().map_or(locations, |region| locations.within(region));
        locations = largest(&catalogue).map_or(locations, |event| locations.with_largest(event));
        let faults =
            settings.find(locations, sample.seed()).map_err(|error| Error::unsuitable(error.to_string()))?;
        warnings.extend(faults.warnings.iter().map(Warning::from));

        let mechanisms = matched.as_ref().and_then(|matched| {
            let agreement = faults.compare_with(matched, sample.seed().child(3));
            let why = match matched.len() {
                0 => "no mechanism has the id or the time of an event",
                _ => "no event with a mechanism has a plane",
            };
            let message = format!("{why}, so the mechanisms could not be compared");
            warnings.extend(agreement.is_none().then(|| Warning::new("no_mechanisms_matched", message)));
            agreement
        });
        let (events, matched) = (points.len(), matched.unwrap_or_default());
        Ok(FaultFindings { events, faults, mechanisms, projection, catalogue, points, matched, warnings })
    }
}

/// The map of the other analyses, and the region on it if one was given.
fn map_for(
    sample: &Sample<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<(Option<LocalProjection>, Option<Window>), Error> {
    match (sample.epicentres(), sample.catalogue().epicentres()) {
        (Ok(mapped), _) => {
            warnings.extend(mapped.warnings);
            Ok((mapped.projection, sample.region().map(|_| mapped.pattern.window().clone())))
        }
        // Events on one line outline no window, and yet may be a fault.
        (Err(Error::NoWindow), Epicentres::Planar(_)) => Ok((None, None)),
        (Err(Error::NoWindow), Epicentres::Geographic(places)) => {
            Ok((LatLon::centroid(places.iter().copied()).map(LocalProjection::new), None))
        }
        (Err(error), _) => Err(error),
    }
}

/// The index of the event that is larger than every other, if there is one.
fn largest(catalogue: &Catalogue) -> Option<usize> {
    let most = catalogue.events().filter_map(|event| event.magnitude()).max_by(f64::total_cmp)?;
    let mut events = catalogue.events().filter(|event| event.magnitude() == Some(most));
    events.next().filter(|_| events.next().is_none()).map(|event| event.index())
}

impl FaultFindings {
    /// The events in kilometres on the map, by the indices that [`Faults::plane_of`] takes.
    pub fn hypocentres(&self) -> &[Point3] {
        &self.points
    }

    /// The events themselves, in that order.
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn place_of(&self, point: Point3) -> Option<LatLon> {
        self.projection?.unproject(point.on_map())
    }

    /// Adds the latitude and longitude to a point, or to each of a list. On a map there is no depth.
    fn locate(&self, entry: &mut Value) {
        let [Some(x_km), Some(y_km)] = ["x_km", "y_km"].map(|key| entry.get(key)?.as_f64()) else {
            return entry.as_array_mut().into_iter().flatten().for_each(|point| self.locate(point));
        };
        if let Some(place) = self.place_of(Point3::new(x_km, y_km, 0.0)) {
            entry["latitude"] = place.latitude().into();
            entry["longitude"] = place.longitude().into();
        }
        if self.faults.epicentral {
            entry["depth_km"] = Value::Null;
        }
    }
}

impl Serialize for FaultFindings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut faults = json!(self.faults);
        for (key, has) in [("surfaces", ["centre", "trace"]), ("segments", ["centre", "corners"])] {
            for entry in faults[key].as_array_mut().into_iter().flatten() {
                has.into_iter().for_each(|points| self.locate(&mut entry[points]));
            }
        }

        let origin = self.projection.map(|projection| projection.centre());
        let mut whole = json!({"events": self.events, "origin": origin});
        for (key, value) in faults.as_object_mut().into_iter().flatten() {
            whole[key] = value.take();
        }
        whole["mechanisms"] = json!(self.mechanisms);
        whole.serialize(serializer)
    }
}

impl Findings for FaultFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        named([
            ("map", Some(self.map())),
            ("poles", Some(poles(&self.faults))),
            ("section", self.section()),
            ("beachballs", self.beachballs()),
        ])
    }
}
