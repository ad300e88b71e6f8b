//! The anatomy of one sequence.

mod figures;
mod sentences;
mod tables;

use seismetry_catalogue::{Catalogue, Field, Time};
use seismetry_figures::Figure;
use seismetry_sequences::{Anatomy, SequenceKind, SequenceSettings};
use seismetry_spatial::Place;
use serde::{Deserialize, Serialize};

use self::figures::{distance_against_time, magnitude_against_time, rate};
use crate::table::id_of;
use crate::text::significant;
use crate::{Analysis, Artefact, Error, Findings, Sample, Warning, cluster_events, mainshock};

/// The anatomy of one sequence: aftershocks or a swarm.
///
/// Takes the events round the largest one, and says what kind of sequence they are, with the evidence. Gives the
/// Omori-Utsu fit from where they are complete, the foreshocks, the zone and its migration.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct SequenceAnalysis {
    /// The id of the mainshock. By default it is the largest event.
    #[cfg_attr(feature = "clap", arg(value_name = "ID", allow_hyphen_values = true))]
    pub mainshock: Option<String>,
    /// How far from it events may lie.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub reach: SequenceSettings,
}

/// What a [`SequenceAnalysis`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SequenceFindings {
    /// The event that the sequence was taken round.
    pub mainshock: Mainshock,
    /// The number of events in the sequence.
    pub sequence_events: usize,
    /// The time of the first.
    pub start: Time,
    /// The time of the last.
    pub end: Time,
    /// Its kind and its measures. Indices are those of the sample.
    #[serde(flatten)]
    pub anatomy: Anatomy,
    #[serde(skip)]
    catalogue: Catalogue,
}

/// The mainshock of a sequence, or the largest event of a swarm.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mainshock {
    /// Its id.
    pub id: String,
    /// Its time.
    pub time: Time,
    /// Its epicentre.
    #[serde(flatten)]
    pub place: Place,
    /// Its depth, if that is known.
    pub depth_km: Option<f64>,
    /// Its magnitude.
    pub mag: f64,
}

impl Analysis for SequenceAnalysis {
    type Findings = SequenceFindings;

    const NAME: &'static str = "sequence";
    const FILES: &'static [&'static str] = &["events.csv", "magnitude-time", "rate", "distance-time"];
    const EXAMPLES: &'static [&'static str] = &["events.csv --start 2019 --out results"];
    const BYTES_PER_EVENT: f64 = 250.0;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Time, Field::Magnitude]
    }

    fn validate(&self) -> Result<(), Error> {
        self.mainshock.as_deref().map_or(Ok(()), mainshock::validate)?;
        Ok(self.reach.validate()?)
    }

    /// An event counts towards the rate however it was located.
    fn is_better_without(&self, _: &Artefact) -> bool {
        false
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<SequenceFindings, Error> {
        let named = self.mainshock.as_ref().map(|text| mainshock::with_mainshock(text, sample.catalogue()));
        let named = named.transpose()?;
        let catalogue = named.as_ref().map_or(sample.catalogue(), |named| &named.0);
        let events = cluster_events(catalogue)?;
        let mut settings = self.reach.clone();
        settings.mainshock = named.as_ref().map(|named| named.1).or(settings.mainshock);
        let anatomy = settings.describe(&events)?;

        let (times, main) = (catalogue.times()?, anatomy.mainshock);
        let time_of =
            |member: Option<&seismetry_sequences::Member>| times[member.map_or(main, |member| member.index)];
        Ok(SequenceFindings {
            mainshock: Mainshock {
                id: id_of(catalogue, main).unwrap_or_default(),
                time: times[main],
                place: events[main].place,
                depth_km: events[main].depth_km,
                mag: events[main].mag,
            },
            sequence_events: anatomy.members.len(),
            start: time_of(anatomy.members.first()),
            end: time_of(anatomy.members.last()),
            anatomy,
            catalogue: catalogue.clone(),
        })
    }
}

impl SequenceFindings {
    /// Whether the sequence is of a clear kind, and holds a fifth or more of the sample.
    pub fn dominates(&self) -> bool {
        self.anatomy.kind != SequenceKind::Unclear && 5 * self.sequence_events >= self.catalogue.len()
    }
}

impl Findings for SequenceFindings {
    fn warnings(&self) -> Vec<Warning> {
        /// Below this the errors are widened by under a half.
        const NOTABLE: f64 = 2.25;
        let mut warnings = Vec::new();
        if let Some(fit) = self.anatomy.omori.filter(|fit| fit.dispersion > NOTABLE) {
            let cause = "the rate strays from one Omori-Utsu law, as when aftershocks have their own";
            let times = significant(fit.dispersion.sqrt(), 2);
            let message = format!("{cause}; the errors are widened {times} times");
            warnings.push(Warning::new("uneven_decay", message));
        }
        if self.anatomy.kind == SequenceKind::MainshockAftershock && self.anatomy.omori.is_none() {
            let message = "the complete aftershocks are too few or too uneven to bound Omori's p";
            warnings.push(Warning::new("no_omori_fit", message));
        }
        warnings
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        if self.sequence_events < 2 {
            return Vec::new();
        }
        vec![
            ("magnitude-time".into(), magnitude_against_time(&self.anatomy).into()),
            ("rate".into(), rate(&self.anatomy).into()),
            ("distance-time".into(), distance_against_time(&self.anatomy).into()),
        ]
    }
}
