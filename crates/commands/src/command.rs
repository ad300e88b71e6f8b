//! The commands, each put together from settings structs.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, value_parser};
use seismetry::catalogue::Source;
use seismetry::numeric::Seed;
use seismetry::report::ReportAnalysis;
use seismetry::simulate::{Simulation, Simulations, each_simulation};
use seismetry::{Analyses, Analysis, Condition, Implication, Settings, each_analysis};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::analyse::{Cleaning, CleaningOn};
use crate::convert::Conversion;
use crate::fetch::Download;
use crate::input::Reading;
use crate::run::Run;
use crate::selection::Selecting;
use crate::settings::{self, Values, values_of};
use crate::{
    Call, Failure, Group, Input, Keyword, Options, Outcome, analyse, convert, fetch, report, simulate,
};

/// Every command, in the order of the help.
pub static COMMANDS: LazyLock<Vec<Command>> = LazyLock::new(|| {
    let mut list = List(vec![Command::of_analysis::<ReportAnalysis>(report::run)]);
    each_analysis(&mut list);
    list.0.push(Command::new::<Conversion>("convert", convert::run).making_catalogue().on_catalogue());
    list.0.push(
        Command::new::<Download>("fetch", fetch::run)
            .making_catalogue()
            .with::<Cleaning>(Group::Own)
            .with::<Selecting>(Group::Selection),
    );
    each_simulation(&mut list);
    list.0.into_iter().map(Command::with_options).collect()
});

/// An analysis, a simulation, or another thing that a user can ask for.
#[derive(Debug)]
pub struct Command {
    /// Its name. Every simulation's is `simulate`.
    pub name: &'static str,
    /// The model, for a simulation.
    pub model: Option<&'static str>,
    /// Whether its whole result is a catalogue.
    pub makes_catalogue: bool,
    /// Its help and its flags.
    pub flags: clap::Command,
    /// What each flag takes.
    pub keywords: Vec<Keyword>,
    pub(crate) parts: Vec<Part>,
    pub(crate) implications: &'static [Implication],
    pub(crate) conditions: Vec<Condition>,
    work: Work,
}

type Work = fn(&mut Run<'_>) -> Result<Outcome, Failure>;

/// One of the settings structs of a command.
#[derive(Debug)]
pub(crate) struct Part {
    pub(crate) defaults: Values,
    /// The struct, with the flags that were given.
    parse: fn(&ArgMatches) -> Result<Values, Failure>,
    /// The struct that the values make, as it writes itself: "2001" becomes a whole time.
    pub(crate) restate: fn(&Values) -> serde_json::Result<Value>,
}

/// The one setting of every command.
#[derive(Clone, Default, Serialize, Deserialize, Args)]
pub(crate) struct Seeding {
    /// The seed of all simulations and resampling.
    pub(crate) seed: Seed,
}

struct List(Vec<Command>);

impl Analyses for List {
    fn visit<A: Analysis>(&mut self) {
        self.0.push(Command::of_analysis::<A>(analyse::run::<A>));
    }
}

impl Simulations for List {
    fn visit<S: Simulation>(&mut self) {
        let command = Command::new::<S>(S::NAME, simulate::run::<S>).making_catalogue();
        let command = command.with_examples(&format!("simulate {}", S::NAME), S::EXAMPLES);
        self.0.push(Command { name: "simulate", model: Some(S::NAME), ..command });
    }
}

impl Command {
    /// The command with this name, and for `simulate` this model.
    pub fn find(name: &str, model: Option<&str>) -> Option<&'static Self> {
        COMMANDS.iter().find(|command| command.name == name && command.model == model)
    }

    /// The command that wrote this `result.json`.
    pub fn that_wrote(path: &Path) -> Result<&'static Self, Failure> {
        settings::Earlier::read(&Source::Path(path.into())).map(|earlier| earlier.command)
    }

    /// Whether it reads a catalogue.
    pub fn takes_catalogue(&self) -> bool {
        self.keywords.iter().any(|keyword| keyword.group == Group::Reading)
    }

    /// The settings that were typed on a command line.
    pub fn given(&self, matches: &ArgMatches) -> Result<Values, Failure> {
        let mut given = Values::new();
        let was_typed = |id: &&clap::Id| matches.value_source(id.as_str()) == Some(ValueSource::CommandLine);
        let typed = Vec::from_iter(matches.ids().filter(was_typed));
        // A part with no flag among them keeps its defaults.
        for part in
            self.parts.iter().filter(|part| typed.iter().any(|id| part.defaults.contains_key(id.as_str())))
        {
            given.extend(
                (part.parse)(matches)?.into_iter().filter(|(key, _)| typed.iter().any(|id| *id == key)),
            );
        }
        Ok(given)
    }

    /// Does the command's work, on the current thread pool.
    pub fn run(&'static self, call: Call<'_>) -> Result<Outcome, Failure> {
        let mut run = Run::new(self, call)?;
        let outcome = (self.work)(&mut run)?;
        run.finish(outcome)
    }

    /// Only reads the catalogue, for later calls.
    pub fn read(&'static self, call: Call<'_>) -> Result<Input, Failure> {
        Run::new(self, call)?.read(false)
    }

    fn new<S: Settings>(name: &'static str, work: Work) -> Self {
        let derived = S::augment_args(clap::Command::new(name));
        let flags = clap::Command::new(name)
            .about(derived.get_about().cloned().unwrap_or_default())
            .long_about(derived.get_long_about().or(derived.get_about()).cloned().unwrap_or_default())
            .after_help(derived.get_after_help().cloned().unwrap_or_default());
        Self {
            name,
            model: None,
            makes_catalogue: false,
            flags,
            keywords: Vec::new(),
            parts: Vec::new(),
            implications: &[],
            conditions: Vec::new(),
            work,
        }
        .with::<S>(Group::Own)
    }

    fn of_analysis<A: Analysis>(work: Work) -> Self {
        let mut command = Self::new::<A>(A::NAME, work).with_examples(A::NAME, A::EXAMPLES);
        (command.implications, command.conditions) = (A::IMPLICATIONS, A::conditions());
        if A::CLEANS {
            command = command.with::<CleaningOn>(Group::Own);
        }
        if A::KEEPS_EVENTS {
            command = command.with_destination("");
        }
        command.on_catalogue()
    }

    fn with_examples(mut self, name: &str, examples: &[&str]) -> Self {
        let heading = if examples.len() == 1 { "Example" } else { "Examples" };
        let lines: String =
            examples.iter().map(|example| format!("\n  seismetry {name} {example}")).collect();
        self.flags = self.flags.after_help(format!("{heading}:{lines}"));
        self
    }

    fn with<S: Settings>(mut self, group: Group) -> Self {
        let defaults = values_of(&S::default()).expect("defaults are plain values");
        self = self.with_fields(fields_of::<S>(), group, &defaults);
        let parse = |matches: &ArgMatches| {
            let mut settings = S::default();
            settings.update_from_arg_matches(matches).map_err(Failure::input)?;
            values_of(&settings)
        };
        let restate = |values: &Values| serde_json::to_value(S::deserialize(values)?);
        self.parts.push(Part { defaults, parse, restate });
        self
    }

    fn with_fields(mut self, fields: Vec<Arg>, group: Group, defaults: &Values) -> Self {
        for field in fields {
            let default = defaults.get(field.get_id().as_str()).cloned().unwrap_or(Value::Null);
            let keyword = Keyword::new(&field, group, default);
            self.flags = self.flags.arg(keyword.as_flag(field).display_order(self.keywords.len()));
            self.keywords.push(keyword);
        }
        self
    }

    fn on_catalogue(mut self) -> Self {
        let files = Arg::new("catalogues")
            .value_name("CATALOGUE")
            .help("Files to read as one catalogue; - is standard input")
            .value_parser(value_parser!(PathBuf))
            .action(ArgAction::Append)
            .required_unless_present_any(["example", "settings"])
            .conflicts_with("example");
        self.flags = self.flags.arg(files);
        self.with::<Cleaning>(Group::Own).with::<Reading>(Group::Reading).with::<Selecting>(Group::Selection)
    }

    fn making_catalogue(self) -> Self {
        Self { makes_catalogue: true, ..self.with_destination(" [default: -]") }
    }

    fn with_destination(self, default: &str) -> Self {
        let formats = ".csv, .geojson, .xml (QuakeML) or .zmap; - is CSV on standard output";
        let to = Arg::new("to")
            .help(format!("File for the events: {formats}{default}"))
            .value_parser(value_parser!(PathBuf));
        self.with_fields(vec![to], Group::Own, &Values::new())
    }

    fn with_options(self) -> Self {
        self.with_fields(fields_of::<Options>(), Group::Running, &Values::new())
            .with::<Seeding>(Group::Running)
    }
}

fn fields_of<S: Args>() -> Vec<Arg> {
    S::augment_args(clap::Command::new("")).get_arguments().cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_has_one_flag_with_help() {
        for command in COMMANDS.iter() {
            command.flags.clone().debug_assert();
            let mut stored = Vec::from_iter(command.parts.iter().flat_map(|part| part.defaults.keys()));
            let mut flags = Vec::from_iter(command.keywords.iter().map(|keyword| &keyword.key));
            flags.retain(|key| !["to", "out", "overwrite", "settings", "threads"].contains(&key.as_str()));
            stored.sort();
            flags.sort();
            assert_eq!(stored, flags, "{}", command.name);
            let mut conditional = command.conditions.iter().flat_map(|condition| &condition.given);
            assert!(conditional.all(|key| stored.contains(&key)), "{}", command.name);
            for keyword in &command.keywords {
                assert!(keyword.help.len() > 10 && !keyword.help.contains('`'), "{keyword:?}");
                let is_a_choice = keyword.choices.iter().any(|choice| keyword.default == **choice);
                assert!(
                    keyword.choices.is_empty() || keyword.default.is_null() || is_a_choice,
                    "{keyword:?}"
                );
            }
        }
    }
}
