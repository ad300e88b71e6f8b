//! The shape that the pipelines share.

use std::fmt::{self, Debug};
use std::io::{self, Write};

use seismetry_catalogue::{Catalogue, Field};
use seismetry_figures::Figure;
use seismetry_figures::report::Block;
use seismetry_quality::{Artefact, Aspect};
use serde::Serialize;

use crate::{Checked, Choices, Condition, Error, Implication, Plan, Sample, Settings, Table, Warning, Work};

/// The settings of one analysis, which can be run on any number of samples.
pub trait Analysis: Settings {
    /// What the analysis finds. It serialises as one result of the command's JSON.
    type Findings: Present + Serialize + 'static;

    /// The name of its command, and of its function in Python.
    const NAME: &'static str;
    /// What follows that name in each example of the command's help.
    const EXAMPLES: &'static [&'static str] = &["events.csv --out results"];
    /// About how much memory it takes beyond the catalogue's, so that a shortage is foreseen.
    const BYTES_PER_EVENT: f64 = 150.0;
    /// The files that its command may write: tables and exports by their names, and figures without an extension.
    /// A `*` stands for any text.
    const FILES: &'static [&'static str];
    /// Whether it cleans the events, unless the sample [says not to](Sample::without_cleaning).
    const CLEANS: bool = true;
    /// Whether its events must stay within the region when they are spread. Otherwise none is lost by that.
    const NEEDS_WINDOW: bool = true;
    /// Whether it [keeps some events](Present::kept_events), which its command can write to a file.
    const KEEPS_EVENTS: bool = false;
    /// The settings that follow from others.
    const IMPLICATIONS: &'static [Implication] = &[];

    /// The settings that count only beside another.
    fn conditions() -> Vec<Condition> {
        Vec::new()
    }

    /// The values that every event must have. The others are left out, with a warning.
    fn required_fields(&self) -> Vec<Field> {
        Vec::new()
    }

    /// The parts of a catalogue whose artefacts could mislead it.
    fn relies_on(&self) -> Vec<Aspect> {
        let aspects = self.required_fields().into_iter().map(|field| match field {
            Field::Time => Aspect::Times,
            Field::Depth => Aspect::Depths,
            _ => Aspect::Magnitudes,
        });
        [Aspect::Epicentres].into_iter().chain(aspects).collect()
    }

    /// Whether cleaning should undo this artefact for it. Misplaced epicentres and exact repeats always go.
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

    /// How long it takes, unless that is never much more than reading the events.
    fn work(&self, _sample: &Sample<'_>) -> Option<Work> {
        None
    }

    /// Takes from the data the scales, the completeness and any subsample that its settings leave open.
    ///
    /// # Errors
    ///
    /// The sample does not suit the method.
    fn choose(&mut self, _choices: &mut Choices<'_, '_>) -> Result<(), Error> {
        Ok(())
    }

    /// The estimator by itself: it takes the events as they are, and the paper's value for any open setting.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, or the sample does not suit the method.
    fn estimate(&self, sample: &Sample<'_>) -> Result<Self::Findings, Error>;

    /// Cleans the events, chooses the open settings, and estimates. This is the command, and the report's section.
    ///
    /// # Errors
    ///
    /// As for [`estimate`](Self::estimate).
    fn run(&self, sample: &Sample<'_>) -> Result<Checked<Self::Findings>, Error> {
        Plan::new(self, sample)?.run()
    }
}

/// Something to do for [each analysis](crate::each_analysis), such as giving it a command.
pub trait Analyses {
    /// Does it for the analysis `A`.
    fn visit<A: Analysis>(&mut self);
}

/// The result of an [`Analysis`].
pub trait Findings {
    /// Every reason for care that the analysis met. The sample has [its own](Sample::warnings).
    fn warnings(&self) -> Vec<Warning>;

    /// The distance at which its main finding holds, to be set against the errors of location.
    fn scale_km(&self) -> Option<f64> {
        None
    }

    /// The figures, each with a name fit for a file.
    fn figures(&self) -> Vec<(String, Figure)> {
        Vec::new()
    }
}

/// [`Findings`] as tables.
pub trait Present: Findings + Debug + Send + Sync {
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

    /// The name and the text of each file that is neither a table nor a figure, such as `segments.geojson`.
    ///
    /// # Errors
    ///
    /// A result cannot be put in that format.
    fn exports(&self) -> Result<Vec<(String, String)>, Error> {
        Ok(Vec::new())
    }

    /// The same for files that may be too large to hold in memory.
    fn large_files(&self) -> Vec<LargeFile<'_>> {
        Vec::new()
    }

    /// The events that the analysis keeps, if it sorts some out.
    ///
    /// # Errors
    ///
    /// As for [`tables`](Self::tables).
    fn kept_events(&self) -> Result<Option<Catalogue>, Error> {
        Ok(None)
    }
}

/// A file that is made as it is written.
pub struct LargeFile<'a> {
    /// Its name, such as `catalogues.csv`.
    pub name: &'static str,
    /// Writes all of it.
    pub write: Box<Writer<'a>>,
}

type Writer<'a> = dyn Fn(&mut dyn Write) -> io::Result<()> + Send + Sync + 'a;

impl Debug for LargeFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
