//! How a field of a settings struct becomes a flag and a keyword.
//!
//! The field `r_max_km` is the flag `--r-max KM` and the keyword `r_max`. Its doc comment is the help, and its
//! value in the struct's `Default` is the default. An `arg` attribute is needed only for another name or shape.

use std::any::TypeId;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Arg, ArgAction};
use seismetry::catalogue::Time;
use seismetry::numeric::{Seed, parse_number};
use serde::Serialize;
use serde_json::Value;

/// One thing that a user can tell a command.
#[derive(Clone, Debug, Serialize)]
pub struct Keyword {
    /// The field, which is also its key among the JSON's settings.
    pub key: String,
    /// The flag, without its dashes.
    pub flag: String,
    /// What Python and messages call it.
    pub name: String,
    /// Which commands share it.
    pub group: Group,
    /// What it takes.
    pub kind: Kind,
    /// What the help calls its value.
    pub shape: String,
    /// The words that it takes, if it takes no others.
    pub choices: Vec<String>,
    /// Whether it takes any number of values.
    pub many: bool,
    /// Whether it means something without a value, although it can take one.
    pub may_be_bare: bool,
    /// Its value if it is not given.
    pub default: Value,
    /// What it does.
    pub help: String,
}

/// The keywords that go together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Group {
    /// Those of the command itself.
    Own,
    /// How to read the files.
    Reading,
    /// Which events to take.
    Selection,
    /// Those of every command.
    Running,
}

/// What a keyword takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// Nothing: it is on or off.
    Switch,
    /// A whole number.
    Integer,
    /// A finite number.
    Number,
    /// A fixed count of numbers.
    Numbers,
    /// An instant.
    Time,
    /// A file or a folder.
    Path,
    /// A name and its value.
    Pair,
    /// A number or a word.
    Either,
    /// Any other text.
    Text,
}

/// The endings of fields' names that are their units.
const UNITS: [(&str, &str); 5] =
    [("_km", "KM"), ("_km2", "KM2"), ("_deg", "DEGREES"), ("_days", "DAYS"), ("_s", "SECONDS")];

impl Keyword {
    /// The keyword for a `field`, as clap derived it.
    pub(crate) fn new(field: &Arg, group: Group, default: Value) -> Self {
        let key = field.get_id().to_string();
        let (stem, unit) = UNITS
            .iter()
            .find_map(|(ending, unit)| Some((key.strip_suffix(ending)?, Some(*unit))))
            .unwrap_or((&key, None));
        let flag = field.get_long().map_or_else(|| stem.replace('_', "-"), String::from);
        let name = if flag.starts_with(char::is_alphabetic) { flag.replace('-', "_") } else { key.clone() };

        // Where no shape is given, clap takes the field's name in capitals.
        let shape = field.get_value_names().and_then(<[_]>::first).map(|shape| shape.as_str());
        let shape = shape.filter(|&shape| shape != key.to_uppercase());
        let kind = Kind::of(field, shape.unwrap_or_default());
        let many = matches!(field.get_action(), ArgAction::Append);
        let usual_shape = match kind {
            Kind::Number | Kind::Integer if many => "A,B,…",
            Kind::Number if key == "days" => "DAYS",
            Kind::Number if key == "years" => "YEARS",
            Kind::Number => unit.unwrap_or(if key.ends_with("mag") || key == "mc" { "M" } else { "X" }),
            Kind::Integer => unit.unwrap_or("N"),
            Kind::Time => "TIME",
            Kind::Path => "FILE",
            _ => "NAME",
        };
        let choices = field.get_value_parser().possible_values().filter(|_| kind != Kind::Switch);
        let help = field.get_long_help().or(field.get_help()).map(ToString::to_string).unwrap_or_default();
        Self {
            shape: shape.unwrap_or(usual_shape).to_owned(),
            choices: choices.into_iter().flatten().map(|choice| choice.get_name().to_owned()).collect(),
            may_be_bare: field
                .get_num_args()
                .is_some_and(|count| count.takes_values() && count.min_values() == 0),
            help: help + &default_in_help(&default),
            key,
            flag,
            name,
            group,
            kind,
            many,
            default,
        }
    }

    /// The `field` as a flag.
    pub(crate) fn as_flag(&self, field: Arg) -> Arg {
        let help = field.get_help().map(ToString::to_string).unwrap_or_default();
        let mut flag = field.long(&self.flag).required(false).help(help + &default_in_help(&self.default));
        if flag.get_long_help().is_some() {
            flag = flag.long_help(&self.help);
        }
        flag = match self.group {
            Group::Own => flag,
            Group::Reading => flag.help_heading("Reading"),
            Group::Selection => flag.help_heading("Selection"),
            Group::Running => flag.help_heading("Output").global(true),
        };
        if self.kind == Kind::Switch {
            return flag;
        }
        if self.kind == Kind::Number {
            flag = flag.value_parser(parse_number);
        }
        // A flag that may stand bare must not take the next flag for its value.
        let may_be_negative = matches!(self.kind, Kind::Number | Kind::Numbers | Kind::Either);
        let takes_hyphens = flag.is_allow_hyphen_values_set() || may_be_negative && !self.may_be_bare;
        flag.value_name(&self.shape)
            .num_args(usize::from(!self.may_be_bare)..=1)
            .value_delimiter(self.shape.ends_with('…').then_some(','))
            .allow_negative_numbers(may_be_negative)
            .allow_hyphen_values(takes_hyphens)
    }

    /// A value as it is typed after a flag.
    pub fn typed(value: &Value) -> String {
        match value {
            Value::String(text) => text.clone(),
            Value::Array(items) => Vec::from_iter(items.iter().map(Self::typed)).join(","),
            Value::Number(number) if number.is_f64() => number.to_string().trim_end_matches(".0").to_owned(),
            _ => value.to_string(),
        }
    }
}

impl Kind {
    fn of(field: &Arg, shape: &str) -> Self {
        let parsed = field.get_value_parser().type_id();
        let integers = [
            TypeId::of::<usize>(),
            TypeId::of::<u32>(),
            TypeId::of::<u64>(),
            TypeId::of::<NonZeroUsize>(),
            TypeId::of::<Seed>(),
        ];
        let tests = [
            (!field.get_action().takes_values(), Self::Switch),
            (integers.iter().any(|integer| parsed == *integer), Self::Integer),
            (parsed == TypeId::of::<f64>(), Self::Number),
            (parsed == TypeId::of::<Time>(), Self::Time),
            (parsed == TypeId::of::<PathBuf>(), Self::Path),
            (shape.contains('='), Self::Pair),
            (shape.contains(','), Self::Numbers),
            (shape.starts_with("X|") || shape.starts_with("P|"), Self::Either),
        ];
        tests.into_iter().find(|(holds, _)| *holds).map_or(Self::Text, |(_, kind)| kind)
    }
}

fn default_in_help(default: &Value) -> String {
    let typed = Keyword::typed(default);
    let says_nothing = default.is_null() || default.is_boolean() || typed.is_empty();
    if says_nothing { String::new() } else { format!(" [default: {typed}]") }
}
