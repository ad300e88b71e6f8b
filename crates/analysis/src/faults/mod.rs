//! Fault planes, sets and segments.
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

mod figures;
mod mechanisms;
mod outlines;
mod sentences;
mod tables;

use std::path::PathBuf;

use seismetry_catalogue::{Catalogue, Epicentres, Event, Field};
use seismetry_faults::{FaultSettings, Faults, Locations, MechanismAgreement};
use seismetry_figures::Figure;
use seismetry_quality::{Artefact, Aspect, Flaw};
use seismetry_spatial::{LatLon, LocalProjection, Point, Point3, Window};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Value, json};

use self::figures::{poles, section_across, segment_map};
use crate::plots::named;
use crate::sample::on_map;
use crate::{Analysis, Error, Findings, Sample, Warning, errors};

/// Which faults the events lie on: their orientations, their extent, and each event's plane.
///
/// Searches every scale that the locations can show, and tests what it finds against clusters with no faults.
/// It deals with rounding, stacks and fixed depths itself, and where few events have a usable depth it works on
/// the map. The files are each event's plane and segment, the segments as GeoJSON and as a mesh for ParaView, a
/// map, a stereonet and a section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct FaultAnalysis {
    /// Whether to use depths.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub settings: FaultSettings,
    /// Compare the events' planes with the focal mechanisms in this table of id, strike, dip and rake.
    pub mechanisms: Option<PathBuf>,
}

/// What a [`FaultAnalysis`] finds. In JSON the keys of `faults` stand beside the others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FaultFindings {
    /// The number of events. Those without a depth are not among them, unless only the map was used.
    pub events: usize,
    /// The sets and segments, in kilometres on the map.
    pub faults: Faults,
    /// How well the planes agree with the mechanisms, if any of those are of these events.
    pub mechanisms: Option<MechanismAgreement>,
    /// The map, if the catalogue is geographic.
    pub projection: Option<LocalProjection>,
    catalogue: Catalogue,
    points: Vec<Point3>,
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
    const FILES: &'static [&'static str] =
        &["events.csv", "segments.csv", "segments.geojson", "segments.vtk", "map", "poles", "section"];
    const BYTES_PER_EVENT: f64 = 260.0;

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
        let errors_km = errors::of_event(&catalogue, !epicentral)
            .map(|error| Vec::from_iter(catalogue.events().map(error)));
        let mut locations = Locations::new(&points);
        if let Epicentres::Geographic(places) = catalogue.epicentres() {
            locations = locations.written_as(places);
        }
        let locations = errors_km.as_deref().map_or(locations, |km| locations.with_errors_km(km));
        let mut faults =
            settings.find(locations, sample.seed()).map_err(|error| Error::unsuitable(error.to_string()))?;
        faults.check_surroundings(&points, largest(&catalogue), region.as_ref());
        warnings.extend(faults.warnings.iter().map(Warning::from));

        let mechanisms = matched.and_then(|matched| {
            let agreement = faults.compare_with(&matched, sample.seed().child(3));
            let why = match matched.len() {
                0 => "no id of a mechanism is that of an event",
                _ => "no event with a mechanism has a plane",
            };
            let message = format!("{why}, so the mechanisms could not be compared");
            warnings.extend(agreement.is_none().then(|| Warning::new("no_mechanisms_matched", message)));
            agreement
        });
        let events = points.len();
        Ok(FaultFindings { events, faults, mechanisms, projection, catalogue, points, warnings })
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
}

impl Serialize for FaultFindings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut faults = json!(self.faults);
        for (index, segment) in self.faults.segments.iter().enumerate() {
            let locate = |entry: &mut Value, point: Point3| {
                if let Some(place) = self.place_of(point) {
                    entry["latitude"] = place.latitude().into();
                    entry["longitude"] = place.longitude().into();
                }
                if self.faults.epicentral {
                    entry["depth_km"] = Value::Null;
                }
            };
            let entry = &mut faults["segments"][index];
            locate(&mut entry["centre"], segment.centre);
            (0..4).for_each(|corner| locate(&mut entry["corners"][corner], segment.corners[corner]));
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
        let FaultFindings { faults, points, projection, .. } = self;
        named([
            ("map", Some(segment_map(faults, points, projection.as_ref()))),
            ("poles", Some(poles(faults))),
            ("section", faults.main_segment().and_then(|main| section_across(faults, main, points))),
        ])
    }
}
