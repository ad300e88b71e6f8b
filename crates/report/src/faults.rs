//! The section on faults, with its view in three dimensions and the cross-sections that follow from it.

use seismetry_analysis::text::significant;
use seismetry_analysis::{Checked, FaultAnalysis, FaultFindings, Sample, SectionAnalysis, SectionFindings};
use seismetry_faults::{Attitude, Segment};
use seismetry_figures::report::{View, ViewEvent, ViewPlane};
use seismetry_numeric::Confidence;

use crate::Section;
use crate::draft::Draft;

/// What the search for faults gives a report.
pub(crate) struct Found {
    pub(crate) draft: Draft,
    /// The main one first.
    pub(crate) sets: Vec<Attitude>,
    cross_sections: Vec<Section>,
}

/// A cross-section to draw.
struct Cut {
    heading: &'static str,
    ends: [&'static str; 2],
    analysis: SectionAnalysis,
}

/// A cross-section reaches this much further than the fault, to show where that ends.
const MARGIN: f64 = 1.4;

impl Found {
    pub(crate) fn in_sample(sample: &Sample<'_>, line: Option<[f64; 4]>) -> Self {
        let (mut draft, kept) = Draft::of(sample, &FaultAnalysis::default(), |found| {
            let sets = Vec::from_iter(found.faults.sets.iter().map(|set| set.attitude));
            let has_depths = !found.faults.epicentral;
            (sets, has_depths.then(|| view(&found)), has_depths.then(|| cuts(&found)))
        });
        let (sets, view, cuts) = kept.unwrap_or_default();
        draft.section.shown.view = view;
        let given = line.map(|_| Cut::new("Section on the given line", ["C", "C′"], along_line(line)));
        let cuts = cuts.into_iter().flatten().chain(given);
        Self { draft, sets, cross_sections: cuts.map(|cut| cut.section(sample)).collect() }
    }

    pub(crate) fn finish(self) -> Vec<Section> {
        [self.draft.finish(usize::MAX)].into_iter().chain(self.cross_sections).collect()
    }
}

/// The section below `line`, or without one below the long axis of the events.
pub(crate) fn along_line(line: Option<[f64; 4]>) -> SectionAnalysis {
    let mut analysis = SectionAnalysis::default();
    analysis.line = line;
    analysis
}

impl Cut {
    fn new(heading: &'static str, ends: [&'static str; 2], analysis: SectionAnalysis) -> Self {
        Self { heading, ends, analysis }
    }

    fn section(self, sample: &Sample<'_>) -> Section {
        let plots = |found: Checked<SectionFindings>| {
            [found.plot(self.ends), SectionFindings::map(&[(&found, self.ends)])]
        };
        let (mut draft, plots) = Draft::of(sample, &self.analysis, plots);
        draft.section.heading = self.heading;
        draft.section.shown.figures = plots.into_iter().flatten().map(Into::into).collect();
        draft.finish(usize::MAX)
    }
}

/// Along and across the main segment. Without one, along the events.
fn cuts(found: &FaultFindings) -> Vec<Cut> {
    let Some(main) = found.faults.main_segment().filter(|_| found.faults.confidence > Confidence::None)
    else {
        return vec![Cut::new("Section along the events", ["A", "A′"], along_line(None))];
    };
    let (middle, map) = (main.centre.on_map(), found.projection.as_ref());
    let through = |turn_deg: f64, length_km: f64, width_km: f64| {
        let azimuth_deg = main.attitude.strike_deg + turn_deg;
        let width_km = significant(MARGIN * width_km, 2).parse().unwrap_or(width_km);
        SectionAnalysis::through(middle, azimuth_deg, MARGIN * length_km, width_km, map)
    };
    let down_dip_km = main.width_km.unwrap_or(main.length_km);
    let on_map_km =
        down_dip_km * main.attitude.dip_deg.unwrap_or(90.0).to_radians().cos() + 2.0 * main.thickness_km;
    let along = through(0.0, main.length_km, on_map_km);
    let across = through(90.0, down_dip_km + on_map_km, main.length_km / 5.0);
    vec![
        Cut::new("Section along the main fault", ["A", "A′"], along),
        Cut::new("Section across the main fault", ["B", "B′"], across),
    ]
}

fn view(found: &FaultFindings) -> View {
    let events = found.catalogue().events().zip(found.hypocentres()).map(|(event, &point)| {
        let year = event.time().map(|time| time.decimal_year());
        ViewEvent::new(point, year, event.magnitude(), found.faults.segment_of(event.index()))
    });
    let main = found.faults.main_segment();
    let others = found.faults.segments.iter().filter(|segment| main.is_none_or(|main| main.id != segment.id));
    let plane = |segment: &Segment| {
        let Attitude { strike_deg, dip_deg, .. } = segment.attitude;
        let label =
            format!("{}: {:03.0}/{:.0}", segment.id, strike_deg.round() % 360.0, dip_deg.unwrap_or(90.0));
        ViewPlane::new(segment.id, label, segment.corners)
    };
    View::new(events, main.into_iter().chain(others).map(plane).collect())
}
