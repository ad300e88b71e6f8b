use std::fmt;

use seismetry_numeric::{Confidence, Diagnostic};

use crate::piles::MOST_FIXED_SHARE;

/// One thing in a catalogue that could mislead an analysis.
#[derive(Clone, Debug, PartialEq)]
pub struct Artefact {
    /// Which kind it is.
    pub flaw: Flaw,
    /// The number of events that it touches.
    pub events: usize,
    /// Their share of the events that have the value in question.
    pub share: f64,
    /// What was seen, and what it means.
    pub message: String,
}

/// A kind of [`Artefact`], with what it takes to undo it.
#[derive(Clone, Debug, PartialEq)]
pub enum Flaw {
    /// The events at these indices, in order, lie far above or below all others.
    DepthOutliers(Vec<usize>),
    /// These depths were assigned, and not measured.
    FixedDepths(Vec<f64>),
    /// Depths are multiples of this step, in km.
    RoundedDepths(f64),
    /// Both coordinates are multiples of a step.
    RoundedEpicentres {
        /// In the catalogue's own unit.
        step: f64,
        /// The same, northwards.
        step_km: f64,
    },
    /// The events at these indices repeat an earlier one's epicentre.
    StackedEpicentres(Vec<usize>),
    /// The events at these indices, in order, lie far from all others on the map.
    StrayEpicentres(Vec<usize>),
    /// Nothing was recorded for a while.
    Gaps,
    /// The times have no clock.
    WholeDays,
    /// Many rows are further solutions of the event before them.
    RepeatedSolutions,
    /// Small events are recorded in some periods, and not in others.
    ChangingCompleteness,
    /// Periods differ in their magnitude scale.
    ChangingMagnitudeType,
    /// Small events are missed just after large ones.
    IncompleteAftermath,
    /// Most depths are negative, as if they were heights.
    NegativeDepths,
    /// Magnitude 0 stands for no magnitude.
    ZeroMagnitudes,
    /// The magnitudes are of more than one type.
    MixedMagnitudeTypes,
}

/// A part of a catalogue that an analysis may rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// Where the events are on a map.
    Epicentres,
    /// How deep they are.
    Depths,
    /// When they happened.
    Times,
    /// How large they are, and whether the small ones were all recorded.
    Magnitudes,
}

impl Aspect {
    /// Every aspect.
    pub const ALL: [Self; 4] = [Self::Epicentres, Self::Depths, Self::Times, Self::Magnitudes];
}

impl Artefact {
    pub(crate) fn new(flaw: Flaw, events: usize, among: usize, message: String) -> Self {
        Self { flaw, events, share: events as f64 / among as f64, message }
    }

    /// The most confidence that it leaves in anything that rests on counting events.
    pub fn confidence_in_counts(&self) -> Confidence {
        match self.flaw {
            Flaw::RepeatedSolutions if self.share > 0.2 => Confidence::None,
            Flaw::RepeatedSolutions => Confidence::Tentative,
            _ => Confidence::Firm,
        }
    }

    /// Whether so many depths are fixed that the others cannot stand for the catalogue.
    pub fn spoils_all_depths(&self) -> bool {
        matches!(self.flaw, Flaw::FixedDepths(_)) && self.share > MOST_FIXED_SHARE
    }
}

impl Diagnostic for Artefact {}

/// The artefact's code.
impl From<Artefact> for &'static str {
    fn from(artefact: Artefact) -> Self {
        artefact.flaw.code()
    }
}

impl fmt::Display for Artefact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Flaw {
    /// The code of its warning.
    pub fn code(&self) -> &'static str {
        self.names().0
    }

    /// A few words for it.
    pub fn name(&self) -> &'static str {
        self.names().1
    }

    /// Whether small events were recorded at some times, and not at others.
    pub fn is_of_completeness(&self) -> bool {
        matches!(self, Self::ChangingCompleteness | Self::IncompleteAftermath)
    }

    /// The side of a cell, if this is rounding.
    pub fn rounding_km(&self) -> Option<f64> {
        match *self {
            Self::RoundedDepths(step_km) | Self::RoundedEpicentres { step_km, .. } => Some(step_km),
            _ => None,
        }
    }

    fn names(&self) -> (&'static str, &'static str) {
        match self {
            Self::DepthOutliers(_) => ("depth_outliers", "outlying depths"),
            Self::FixedDepths(_) => ("fixed_depths", "fixed depths"),
            Self::RoundedDepths(_) => ("rounded_depths", "rounded depths"),
            Self::RoundedEpicentres { .. } => ("rounded_coordinates", "rounded epicentres"),
            Self::StackedEpicentres(_) => ("stacked_epicentres", "stacked epicentres"),
            Self::StrayEpicentres(_) => ("stray_epicentres", "stray epicentres"),
            Self::Gaps => ("time_gaps", "gaps in time"),
            Self::WholeDays => ("whole_day_times", "times that are whole days"),
            Self::RepeatedSolutions => ("repeated_solutions", "several solutions of one event"),
            Self::ChangingCompleteness => ("changing_completeness", "changing completeness"),
            Self::ChangingMagnitudeType => ("changing_magnitude_type", "a change of magnitude type"),
            Self::IncompleteAftermath => ("incomplete_after_large_events", "events missed after large ones"),
            Self::NegativeDepths => ("negative_depths", "heights for depths"),
            Self::ZeroMagnitudes => ("zero_magnitudes", "zeros for unknown magnitudes"),
            Self::MixedMagnitudeTypes => ("mixed_magnitude_types", "mixed magnitude types"),
        }
    }
}
