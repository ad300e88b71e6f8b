//! Running the analyses on one sample, side by side, and weighing them against each other.

use seismetry_analysis::{
    Analyses, Analysis, Aspect, ClusterFindings, Error, InfoAnalysis, MagnitudeAnalysis, Overlay, Sample,
    SequenceAnalysis, each_analysis,
};
use seismetry_numeric::Seed;
use serde::{Deserialize, Serialize};

use crate::draft::Draft;
use crate::plans::{Plan, Planner};
use crate::{Report, Section, doubts, etas, faults, quality, variation};

/// Every analysis that suits a catalogue, on one HTML page that needs no network.
///
/// Checks the catalogue's quality, picks magnitudes and distances from the data, and says of each finding
/// whether it is firm or tentative, or that the data cannot say. Each section gives the command that repeats
/// it. The page is report.html, in the folder for results, or else the current folder.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct ReportAnalysis {
    /// Also fit the ETAS model, to the largest 10,000 events at most.
    pub etas: bool,
    /// What else to draw on the maps.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub overlay: Overlay,
    /// The ends of a further cross-section: longitude and latitude, or km for a planar catalogue.
    #[cfg_attr(feature = "clap", arg(value_name = "X1,Y1,X2,Y2", value_parser = seismetry_numeric::parse_numbers::<4>))]
    pub line: Option<[f64; 4]>,
    /// A seed in place of the sample's.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub seed: Option<Seed>,
}

/// Larger samples keep every thread busy with one section, and have no memory to spare for two.
const MOST_EVENTS_SIDE_BY_SIDE: usize = 2_000_000;

impl ReportAnalysis {
    /// The default settings, with this seed for all resamples and simulations.
    pub fn new(seed: Seed) -> Self {
        Self { seed: Some(seed), ..Self::default() }
    }
}

impl Analysis for ReportAnalysis {
    type Findings = Report;

    const NAME: &'static str = "report";
    const EXAMPLES: &'static [&'static str] = &["events.csv --start 2000 --out results"];
    const BYTES_PER_EVENT: f64 = 400.0;

    /// Its sections name the artefacts.
    fn relies_on(&self) -> Vec<Aspect> {
        Vec::new()
    }

    fn validate(&self) -> Result<(), Error> {
        faults::along_line(self.line).validate()
    }

    fn run(&self, sample: &Sample<'_>) -> Result<Report, Error> {
        self.validate()?;
        let other_seed = self.seed.filter(|&seed| seed != sample.seed());
        let reseeded = other_seed.map(|seed| sample.clone().with_seed(seed));
        let sample = reseeded.as_ref().unwrap_or(sample);
        let (overlay, warning) = self.overlay.read(sample)?;

        let events = sample.catalogue().len();
        let ((overview, artefacts), (mut magnitudes, law)) = both(
            events,
            || Draft::of(sample, Ok(Plan::new(InfoAnalysis::default())), |found| found.artefacts),
            || Draft::of(sample, Ok(Plan::new(MagnitudeAnalysis::default())), |found| found),
        );
        let artefacts = artefacts.unwrap_or_default();
        let mut overview = overview.finish(usize::MAX);
        let quality = quality::draft(sample, &mut overview, &artefacts);
        doubts::weigh_artefacts(&mut magnitudes);

        let planner = Planner::new(sample, &artefacts, law.as_ref());
        let varying =
            || law.as_ref().map(|law| variation::sections(sample, law, &artefacts)).unwrap_or_default();
        let (places, (history, varying)) =
            both(events, || self.places(sample, &planner), || (self.history(sample, &planner), varying()));
        if !varying.is_empty() {
            let average = "b varies within the catalogue, so that is an average".to_owned();
            magnitudes.judge(|verdict| verdict.with_detail([average]));
        }

        let first = vec![overview, quality.finish(1), magnitudes.finish(2)];
        let mut sections = Vec::from_iter([first, varying, places, history].into_iter().flatten());
        let mut order = Names::default();
        each_analysis(&mut order);
        sections.sort_by_key(|section| order.0.iter().position(|&name| name == section.command));
        sections.iter_mut().for_each(|section| section.draw_overlay(&overlay));
        Ok(Report { events, sections, warnings: Vec::from_iter(warning) })
    }
}

#[derive(Default)]
struct Names(Vec<&'static str>);

impl Analyses for Names {
    fn visit<A: Analysis>(&mut self) {
        self.0.push(A::NAME);
    }
}

impl ReportAnalysis {
    /// The sections on where the events are.
    fn places(&self, sample: &Sample<'_>, planner: &Planner<'_>) -> Vec<Section> {
        let faults = || faults::Found::in_sample(sample, planner, self.line);
        let others = || {
            let (dimension, _) = Draft::of(sample, Ok(planner.dimension()), drop);
            let geometry = Draft::of(sample, planner.geometry(), |found| found.trend_deg());
            (dimension, geometry, Draft::of(sample, planner.dip(), |found| found.middle_scale().orientation))
        };
        let (mut found, others) = both(sample.catalogue().len(), faults, others);
        let (mut dimension, (mut geometry, trend_deg), (mut dip, plane)) = others;
        [&mut dimension, &mut geometry, &mut dip].into_iter().for_each(doubts::weigh_artefacts);
        if let Some(plane) = plane {
            doubts::compare_dip(&mut dip, plane, &mut found.draft, &found.sets);
        }
        if let Some(trend_deg) = trend_deg.flatten() {
            doubts::compare_trend(&mut geometry, trend_deg, &mut found.draft, &found.sets);
        }
        found.finish().into_iter().chain([dimension, geometry, dip].map(|draft| draft.finish(1))).collect()
    }

    /// The sections on when they happened, and how large they were.
    fn history(&self, sample: &Sample<'_>, planner: &Planner<'_>) -> Vec<Section> {
        let share_if_two_modes = |ClusterFindings { forest, .. }| {
            forest.mixture.is_some_and(|modes| modes.is_bimodal).then(|| forest.clustered_share(1.0))
        };
        let (mut clusters, clustered_share) =
            match Draft::of(sample, planner.clusters(true), share_if_two_modes) {
                (draft, Some(Some(share))) => (draft, Some(share)),
                _ => Draft::of(sample, planner.clusters(false), |found| found.forest.clustered_share(1.0)),
            };
        let finish = |mut draft: Draft| {
            doubts::weigh_artefacts(&mut draft);
            draft.finish(1)
        };
        let (sequence, sequence_share) =
            Draft::of(sample, Ok(Plan::new(SequenceAnalysis::default())), |found| {
                found.dominates().then(|| found.sequence_events as f64 / sample.catalogue().len() as f64)
            });
        let sequence_share = sequence_share.flatten();
        if let Some((clustered_share, sequence_share)) = clustered_share.zip(sequence_share) {
            doubts::compare_shares(&mut clusters, clustered_share, sequence_share);
        }
        let drafts = [
            Some(clusters),
            Some(Draft::of(sample, planner.tsallis(), drop).0),
            self.etas.then(|| etas::draft(sample, planner)),
            sequence_share.map(|_| sequence),
        ];
        drafts.into_iter().flatten().map(finish).collect()
    }
}

fn both<A: Send, B: Send>(
    events: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if events <= MOST_EVENTS_SIDE_BY_SIDE { rayon::join(first, second) } else { (first(), second()) }
}
