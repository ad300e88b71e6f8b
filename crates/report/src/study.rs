//! Running the analyses on one sample, side by side, and weighing them against each other.

use seismetry_analysis::{
    Analyses, Analysis, Artefact, Aspect, ClusterAnalysis, DimensionAnalysis, DipAnalysis, Error,
    EtasAnalysis, Explain, Flaw, ForecastAnalysis, GeometryAnalysis, InfoAnalysis, MagnitudeAnalysis,
    Overlay, Sample, SequenceAnalysis, TsallisAnalysis, each_analysis,
};
use seismetry_numeric::Seed;
use serde::{Deserialize, Serialize};

use crate::draft::Draft;
use crate::{Report, Section, doubts, faults, quality, variation};

/// Every analysis that suits a catalogue, on one HTML page that needs no network.
///
/// Checks the catalogue's quality, picks magnitudes and distances from the data, and says of each finding
/// whether it is firm or tentative, or that the data cannot say. Each section gives the command that repeats
/// it. The page is report.html, in the folder for results, or else the current folder.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct ReportAnalysis {
    /// Also fit the ETAS model.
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
    const FILES: &'static [&'static str] = &["report.html"];
    const BYTES_PER_EVENT: f64 = 400.0;

    /// Its sections name the artefacts.
    fn relies_on(&self) -> Vec<Aspect> {
        Vec::new()
    }

    fn validate(&self) -> Result<(), Error> {
        faults::along_line(self.line).validate()
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<Report, Error> {
        self.validate()?;
        let other_seed = self.seed.filter(|&seed| seed != sample.seed());
        let reseeded = other_seed.map(|seed| sample.clone().with_seed(seed));
        let sample = reseeded.as_ref().unwrap_or(sample);
        let (overlay, warning) = self.overlay.read(sample)?;

        let events = sample.catalogue().len();
        let ((overview, artefacts), (mut magnitudes, law)) = both(
            events,
            || Draft::of(sample, &InfoAnalysis::default(), |found| found.findings.artefacts),
            || Draft::of(sample, &MagnitudeAnalysis::default(), |found| found),
        );
        let artefacts = artefacts.unwrap_or_default();
        let mut overview = overview.finish(usize::MAX);
        // The page tells of the events that are analysed. Its result is that of the command, which cleans nothing.
        if sample.as_selected().catalogue().len() > events {
            overview.result = serde_json::json!(InfoAnalysis::default().run(sample.as_selected())?);
        }
        let quality = quality::draft(sample, &mut overview, &artefacts);
        doubts::weigh_artefacts(&mut magnitudes);

        let varying =
            || law.as_ref().map(|law| variation::sections(sample, law, &artefacts)).unwrap_or_default();
        let (places, (history, varying)) =
            both(events, || self.places(sample), || (self.history(sample, &artefacts), varying()));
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
    fn places(&self, sample: &Sample<'_>) -> Vec<Section> {
        let faults_then_geometry = || {
            let found = faults::Found::in_sample(sample, self.line);
            let mut analysis = GeometryAnalysis::default();
            analysis.orthogonal_sets = Some(found.orthogonal_sets);
            (found, Draft::of(sample, &analysis, |found| found.trend_deg()))
        };
        let others = || {
            let (dimension, _) = Draft::of(sample, &DimensionAnalysis::default(), drop);
            (dimension, Draft::of(sample, &DipAnalysis::default(), |found| found.middle_scale().orientation))
        };
        let ((mut found, (mut geometry, trend_deg)), (mut dimension, (mut dip, plane))) =
            both(sample.catalogue().len(), faults_then_geometry, others);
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
    fn history(&self, sample: &Sample<'_>, artefacts: &[Artefact]) -> Vec<Section> {
        let whole_days = artefacts.iter().find(|found| found.flaw == Flaw::WholeDays);
        let (mut clusters, clustered_share) =
            of_waits(sample, &ClusterAnalysis::default(), whole_days, |found| {
                found.forest.clustered_share(1.0)
            });
        let finish = |mut draft: Draft| {
            doubts::weigh_artefacts(&mut draft);
            draft.finish(1)
        };
        let (sequence, sequence_share) = Draft::of(sample, &SequenceAnalysis::default(), |found| {
            found.dominates().then(|| found.sequence_events as f64 / sample.catalogue().len() as f64)
        });
        let sequence_share = sequence_share.flatten();
        if let Some((clustered_share, sequence_share)) = clustered_share.zip(sequence_share) {
            doubts::compare_shares(&mut clusters, clustered_share, sequence_share);
        }
        let forecast = ForecastAnalysis::default();
        let drafts = [
            Some(clusters),
            Some(of_waits(sample, &TsallisAnalysis::default(), whole_days, |_| ()).0),
            self.etas.then(|| of_waits(sample, &EtasAnalysis::default(), whole_days, |_| ()).0),
            sequence_share.map(|_| sequence),
            forecast.finds_sequence(sample).then(|| of_waits(sample, &forecast, whole_days, |_| ()).0),
        ];
        drafts.into_iter().flatten().map(finish).collect()
    }
}

/// The section of an analysis that rests on the waits between events, which times without a clock do not give.
fn of_waits<A: Analysis<Findings: Explain>, T>(
    sample: &Sample<'_>,
    analysis: &A,
    whole_days: Option<&Artefact>,
    keep: impl FnOnce(&A::Findings) -> T,
) -> (Draft, Option<T>) {
    match whole_days {
        Some(days) => (Draft::skipped::<A>(days.message.clone()), None),
        None => Draft::of(sample, analysis, |found| keep(&found)),
    }
}

fn both<A: Send, B: Send>(
    events: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if events <= MOST_EVENTS_SIDE_BY_SIDE { rayon::join(first, second) } else { (first(), second()) }
}
