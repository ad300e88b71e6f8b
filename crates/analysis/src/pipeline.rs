//! The shape that the pipelines share.

use seismetry_catalogue::Field;
use seismetry_figures::Figure;
use seismetry_figures::report::Block;
use seismetry_numeric::Seed;
use seismetry_quality::{Artefact, Aspect};
use serde::Serialize;

use crate::quality::aspect_of;
use crate::{Error, Sample, Table, Warning};

/// The settings of one analysis, which can be run on any number of samples.
pub trait Analysis: Serialize {
    /// What the analysis finds.
    type Findings: Findings;

    /// The values that every event must have. A [`Selection`](seismetry_catalogue::Selection) that
    /// requires them leaves the other events out, with a warning.
    fn required_fields(&self) -> Vec<Field> {
        Vec::new()
    }

    /// The parts of a catalogue whose artefacts could mislead it.
    fn relies_on(&self) -> Vec<Aspect> {
        [Aspect::Epicentres].into_iter().chain(self.required_fields().into_iter().map(aspect_of)).collect()
    }

    /// Whether cleaning should undo this artefact for it.
    fn is_better_without(&self, _artefact: &Artefact) -> bool {
        true
    }

    /// Checks the settings before any catalogue is read.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    fn validate(&self) -> Result<(), Error> {
        Ok(())
    }

    /// Analyses the events of `sample`.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, or the sample does not suit the method.
    fn run(&self, sample: &Sample<'_>) -> Result<Self::Findings, Error>;
}

/// The result of an [`Analysis`]. It serialises as one result of the command's JSON.
pub trait Findings: Serialize {
    /// Every reason for care that the analysis met. The sample has [its own](Sample::warnings).
    fn warnings(&self) -> Vec<Warning>;

    /// The figures, each with a name fit for a file.
    fn figures(&self) -> Vec<(String, Figure)> {
        Vec::new()
    }
}

/// [`Findings`] as tables.
pub trait Present: Findings + Sync {
    /// The main numbers, set out for a person.
    fn describe(&self) -> Vec<Block>;

    /// Headed cells for one row of a table of many regions. Without any, each region is described.
    fn overview(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// The full results, for other programs.
    ///
    /// # Errors
    ///
    /// A field was changed so that it no longer has a value for each event.
    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        Ok(Vec::new())
    }
}

/// How many resamples or simulations to draw, and from which seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Resampling {
    /// The number drawn.
    pub replicates: usize,
    /// The root of their random streams.
    pub seed: Seed,
}
