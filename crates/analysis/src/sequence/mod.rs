//! The anatomy of one sequence.

mod events;
mod figures;
mod sentences;
mod tables;

use seismetry_catalogue::{Catalogue, Field, Time};
use seismetry_figures::Figure;
use seismetry_numeric::message;
use seismetry_sequences::{Anatomy, SequenceKind, SequenceSettings};
use seismetry_spatial::Place;
use serde::{Deserialize, Serialize};

use self::figures::{
    depth_against_time, distance_against_time, magnitude_against_time, rate, strike_against_time,
};
use crate::table::id_of;
use crate::text::significant;
use crate::{Analysis, Artefact, Error, Findings, Sample, Warning, cluster_events, mainshock};

/// The anatomy of one sequence: aftershocks or a swarm.
///
/// Takes the events round the largest one, and compares models of their rate: decay from one mainshock or several, a
/// swarm, or a steady rate. Gives the Omori-Utsu fit, the foreshocks, the zone and its migration.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct SequenceAnalysis {
    /// The mainshock: its id, or TIME,MAG to correct its magnitude, or TIME,MAG,LAT,LON to supply it.
    ///
    /// By default it is the largest event, or a larger one outside the selection that the rate decays from.
    #[cfg_attr(feature = "clap", arg(value_name = "EVENT", allow_hyphen_values = true))]
    pub mainshock: Option<String>,
    /// How far from it events may lie, and what is fixed in the fit.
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
    /// Every event that the rate decays from, the one with most aftershocks first. A swarm has none.
    pub mainshocks: Vec<Parent>,
    /// The number of events in the sequence.
    pub sequence_events: usize,
    /// The time of the first.
    pub start: Time,
    /// The time of the last.
    pub end: Time,
    /// Its kind and its measures. Indices are those of the sample, and beyond it for events that were not selected.
    #[serde(flatten)]
    pub anatomy: Anatomy,
    #[serde(skip)]
    catalogue: Catalogue,
    #[serde(skip)]
    selected: usize,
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
    /// Whether it is among the selected events, and not outside them or supplied.
    pub is_selected: bool,
}

/// An event with aftershocks of its own.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Parent {
    /// The event.
    #[serde(flatten)]
    pub event: Mainshock,
    /// The share of the sequence's largest events that it set off.
    pub share: f64,
}

impl Analysis for SequenceAnalysis {
    type Findings = SequenceFindings;

    const NAME: &'static str = "sequence";
    const FILES: &'static [&'static str] =
        &["events.csv", "magnitude-time", "rate", "distance-time", "strike-time", "depth-time"];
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
        let (catalogue, named) = events::with_causes(sample, self.mainshock.as_deref())?;
        let (events, selected) = (cluster_events(&catalogue)?, sample.catalogue().len());
        let mut settings = self.reach.clone();
        settings.mainshock = named.or(settings.mainshock);
        let anatomy = settings.describe_selection(&events, selected)?;

        let (times, main) = (catalogue.times()?, anatomy.mainshock);
        let event_at = |index: usize| Mainshock {
            id: id_of(&catalogue, index).unwrap_or_default(),
            time: times[index],
            place: events[index].place,
            depth_km: events[index].depth_km,
            mag: events[index].mag,
            is_selected: index < selected,
        };
        let parents =
            anatomy.causes.iter().map(|cause| Parent { event: event_at(cause.index), share: cause.share });
        let time_of =
            |member: Option<&seismetry_sequences::Member>| times[member.map_or(main, |member| member.index)];
        Ok(SequenceFindings {
            mainshock: event_at(main),
            mainshocks: parents.collect(),
            sequence_events: anatomy.members.len(),
            start: time_of(anatomy.members.first()),
            end: time_of(anatomy.members.last()),
            anatomy,
            catalogue,
            selected,
        })
    }
}

impl SequenceFindings {
    /// Whether the sequence is of a clear kind, and holds a fifth or more of the sample.
    pub fn dominates(&self) -> bool {
        self.anatomy.kind != SequenceKind::Unclear && 5 * self.sequence_events >= self.selected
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
        if self.anatomy.omori.is_some_and(|fit| !fit.bounds_p()) {
            let message = message!(
                "the aftershocks do not bound Omori's p within 0.1 to 3; fixing ",
                [omori_c],
                " may help"
            );
            warnings.push(Warning::new("unbounded_p", message));
        }
        if self.anatomy.kind == SequenceKind::MainshockAftershock && self.anatomy.omori.is_none() {
            let message = "the complete aftershocks are too few to fit the Omori-Utsu law";
            warnings.push(Warning::new("no_omori_fit", message));
        }
        if let Some(chief) = self.anatomy.causes.first().filter(|chief| chief.is_too_productive) {
            let mag = chief.mag;
            let message = message!(
                "the M {mag:.1} has far more aftershocks than is usual; if its magnitude is too low, or the true \
                 mainshock is missing, give ",
                [mainshock],
                " as TIME,MAG,LAT,LON"
            );
            warnings.push(Warning::new("small_mainshock", message));
        }
        warnings
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        if self.sequence_events < 2 {
            return Vec::new();
        }
        let plots = [
            ("magnitude-time", Some(magnitude_against_time(&self.anatomy, self.mainshock.mag))),
            ("rate", Some(rate(&self.anatomy))),
            ("distance-time", Some(distance_against_time(&self.anatomy))),
            ("strike-time", strike_against_time(&self.anatomy)),
            ("depth-time", depth_against_time(&self.anatomy)),
        ];
        plots.into_iter().filter_map(|(name, plot)| Some((name.into(), plot?.into()))).collect()
    }
}
