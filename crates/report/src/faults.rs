//! The section on faults, with its view in three dimensions and the cross-sections that follow from it.

use seismetry_analysis::text::significant;
use seismetry_analysis::{
    Checked, FaultAnalysis, FaultFindings, OrthogonalSets, Sample, SectionAnalysis, SectionFindings,
    SectionLine,
};
use seismetry_faults::{Attitude, Surface};
use seismetry_figures::report::{View, ViewEvent, ViewPlane};
use seismetry_figures::{Colour, Plot, Style, Xy};

use crate::Section;
use crate::draft::Draft;

/// What the search for faults gives a report.
pub(crate) struct Found {
    pub(crate) draft: Draft,
    /// The main one first.
    pub(crate) sets: Vec<Attitude>,
    pub(crate) orthogonal_sets: OrthogonalSets,
    cross_sections: Vec<Section>,
}

/// A cross-section to draw.
struct Cut {
    heading: &'static str,
    ends: [&'static str; 2],
    analysis: SectionAnalysis,
    /// The id of each surface to draw in it, and its line.
    surfaces: Vec<(usize, Vec<Xy>)>,
}

impl Found {
    pub(crate) fn in_sample(sample: &Sample<'_>, line: Option<[f64; 4]>) -> Self {
        let (mut draft, kept) = Draft::of(sample, &FaultAnalysis::default(), |found| {
            let sets = Vec::from_iter(found.faults.sets.iter().map(|set| set.attitude));
            let has_depths = !found.faults.epicentral;
            (
                sets,
                found.orthogonal_sets(),
                has_depths.then(|| view(&found)),
                has_depths.then(|| cuts(&found)),
            )
        });
        let (sets, orthogonal_sets, view, cuts) = kept.unwrap_or_default();
        draft.section.shown.view = view;
        let given = line.map(|_| Cut::new("Section on the given line", ["C", "C′"], along_line(line)));
        let cuts = cuts.into_iter().flatten().chain(given);
        Self { draft, sets, orthogonal_sets, cross_sections: cuts.map(|cut| cut.section(sample)).collect() }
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
        Self { heading, ends, analysis, surfaces: Vec::new() }
    }

    fn section(self, sample: &Sample<'_>) -> Section {
        let plots = |found: Checked<SectionFindings>| {
            let with_surface = |plot: Plot, (id, line): (usize, Vec<Xy>)| {
                plot.line(line, Style::new(Colour::BLACK).scale(0.7).label(format!("Surface {id}")))
            };
            [
                self.surfaces.into_iter().fold(found.plot(self.ends), with_surface),
                SectionFindings::map(&[(&found, self.ends)]),
            ]
        };
        let (mut draft, plots) = Draft::of(sample, &self.analysis, plots);
        draft.section.heading = self.heading;
        draft.section.shown.figures = plots.into_iter().flatten().map(Into::into).collect();
        draft.finish(usize::MAX)
    }
}

/// Along and across the main surface. Without one, along the events.
fn cuts(found: &FaultFindings) -> Vec<Cut> {
    let (Some(main), Some(across)) = (found.faults.main_surface(), found.across_main()) else {
        return vec![Cut::new("Section along the events", ["A", "A′"], along_line(None))];
    };
    let through = |line: SectionLine| {
        let width_km = significant(line.width_km, 2).parse().unwrap_or(line.width_km);
        SectionAnalysis::through(
            line.middle,
            line.azimuth_deg,
            line.length_km,
            width_km,
            found.projection.as_ref(),
        )
    };
    let along = found.along(main);
    let outline = Vec::from_iter(
        main.outline().iter().map(|point| (along.offsets_km(point.on_map()).0, point.depth_km)),
    );
    let from_start = |line: SectionLine, (id, path): (usize, Vec<Xy>)| {
        (id, Vec::from_iter(path.into_iter().map(|(km, depth_km)| (km + line.length_km / 2.0, depth_km))))
    };
    vec![
        Cut {
            surfaces: vec![from_start(along, (main.id, outline))],
            ..Cut::new("Section along the main fault", ["A", "A′"], through(along))
        },
        Cut {
            surfaces: found.profiles(across).into_iter().map(|profile| from_start(across, profile)).collect(),
            ..Cut::new("Section across the main fault", ["B", "B′"], through(across))
        },
    ]
}

fn view(found: &FaultFindings) -> View {
    let events = found.catalogue().events().zip(found.hypocentres()).map(|(event, &point)| {
        let year = event.time().map(|time| time.decimal_year());
        ViewEvent::new(point, year, event.magnitude(), found.faults.surface_of(event.index()))
    });
    let plane = |surface: &Surface| {
        ViewPlane::new(
            surface.id,
            format!("{}: {}", surface.id, surface.attitude),
            found.strike_on_map_deg(surface),
            surface.mesh.view(),
        )
    };
    View::new(events, found.faults.surfaces.iter().map(plane).collect())
}
