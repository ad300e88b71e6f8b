//! The settings of one run: its defaults, then those of a run that is repeated, and then those that were given.

use seismetry::Condition;
use seismetry::catalogue::Source;
use seismetry::numeric::{Message, Setting, message};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::{Command, Failure, Group, Keyword};

/// Settings by their keys.
pub type Values = Map<String, Value>;

/// The groups that the JSON's settings hold under a key of their own.
const NESTED: [(&str, Group); 2] = [("reading", Group::Reading), ("selection", Group::Selection)];

/// No result is near this size, and a wrong file is then not read whole.
const LARGEST_RESULT_MIB: u64 = 512;

/// A run to repeat, from its `result.json`.
pub(crate) struct Earlier {
    pub(crate) command: &'static Command,
    pub(crate) values: Values,
    /// The files that it read, unless its catalogue was in memory.
    pub(crate) files: Option<Vec<String>>,
}

impl Earlier {
    pub(crate) fn read(source: &Source) -> Result<Self, Failure> {
        let refuse =
            |cause: Message| Failure::Input(message!("cannot repeat ", (source.name()), ": ", (cause)));
        let mut document: Value = serde_json::from_str(&source.text(LARGEST_RESULT_MIB)?)
            .map_err(|cause| refuse(message!("it is not JSON: {cause}")))?;
        let Some(Value::Object(mut values)) = document.get_mut("settings").map(Value::take) else {
            return Err(refuse(message!("it has no settings, so it is no result.json")));
        };
        let model = values.shift_remove("model");
        let command = Command::find(
            document["command"].as_str().unwrap_or_default(),
            model.as_ref().and_then(Value::as_str),
        )
        .ok_or_else(|| refuse(message!("it names no command of this version")))?;

        let was_in_memory = values.get("reading") == Some(&Value::Null);
        if command.takes_catalogue() && !values.contains_key("reading") {
            return Err(refuse(message!("it is from a version that did not record how the files were read")));
        }
        for (key, _) in NESTED {
            if let Some(Value::Object(nested)) = values.shift_remove(key) {
                values.extend(nested);
            }
        }
        let mut checked = command.defaults();
        for (key, value) in &values {
            command.set(&mut checked, key, value).map_err(refuse)?;
        }
        let files = serde_json::from_value(document["inputs"].take()).ok().filter(|_| !was_in_memory);
        Ok(Self { command, values, files })
    }
}

impl Command {
    /// Every setting, from those of an `earlier` run and those that are `given`.
    pub(crate) fn settle(&self, earlier: Values, given: &Values) -> Result<Values, Message> {
        let mut values = self.defaults();
        let is_overruled = |key: &str| given.keys().any(|other| self.conflict(key, other));
        values.extend(earlier.into_iter().filter(|(key, _)| !is_overruled(key)));
        for implication in
            self.implications.iter().filter(|implication| given.contains_key(implication.given))
        {
            values.insert(implication.sets.into(), implication.to.into());
        }
        for (key, value) in given {
            self.set(&mut values, key, value)?;
            if let Some(other) = given.keys().find(|other| self.conflict(key, other)) {
                return Err(message!((self.setting(key)), " cannot be used with ", (self.setting(other))));
            }
        }
        Ok(values)
    }

    /// Refuses a `given` setting that would be ignored. `has_out` says whether the figures go anywhere.
    pub(crate) fn check_conditions(
        &self,
        values: &Values,
        given: &Values,
        has_out: bool,
    ) -> Result<(), Message> {
        let is_given = |key: &&String| given.get(*key).is_some_and(|value| *value != false);
        for &Condition { ref given, needs, among } in &self.conditions {
            let is_met = match values.get(needs) {
                None => has_out,
                Some(value) if among.is_empty() => !value.is_null() && *value != false,
                Some(value) => among.iter().any(|word| value == word),
            };
            if let Some(key) = given.iter().find(is_given).filter(|_| !is_met) {
                let choices =
                    among.iter().map(|&word| Setting { name: needs.into(), value: Some(word.into()) });
                let wanted = choices.map(Message::from).reduce(|some, next| message!((some), " or ", (next)));
                return Err(message!(
                    (self.setting(key)),
                    " needs ",
                    (wanted.unwrap_or_else(|| self.setting(needs)))
                ));
            }
        }
        Ok(())
    }

    /// The settings as the JSON has them.
    pub(crate) fn recorded(&self, values: &Values) -> Value {
        let mut settings = Value::from_iter(self.model.map(|model| ("model", model)));
        for (keyword, value) in self.with_values(values) {
            match NESTED.iter().find(|(_, group)| *group == keyword.group) {
                Some((key, _)) => settings[key][&keyword.key] = value.clone(),
                None => settings[&keyword.key] = value.clone(),
            }
        }
        settings
    }

    /// Each keyword that has one of these values.
    pub(crate) fn with_values<'a>(
        &'a self,
        values: &'a Values,
    ) -> impl Iterator<Item = (&'a Keyword, &'a Value)> {
        self.keywords.iter().filter_map(|keyword| Some((keyword, values.get(&keyword.key)?)))
    }

    fn defaults(&self) -> Values {
        self.parts.iter().flat_map(|part| part.defaults.clone()).collect()
    }

    /// Sets one value, if its field can hold it.
    fn set(&self, values: &mut Values, key: &str, value: &Value) -> Result<(), Message> {
        let part = self.parts.iter().find(|part| part.defaults.contains_key(key));
        let part = part.ok_or_else(|| format!("{} has no setting {key:?}", self.name))?;
        values.insert(key.into(), value.clone());
        let refuse = |cause| message!("invalid value for ", (self.setting(key)), ": {cause}");
        values[key] = (part.restate)(values).map_err(refuse)?[key].take();
        Ok(())
    }

    fn setting(&self, key: &str) -> Message {
        let keyword = self.keywords.iter().find(|keyword| keyword.key == key);
        Message::setting(keyword.map_or(key, |keyword| &keyword.name))
    }

    /// Whether the two settings exclude each other.
    fn conflict(&self, first: &str, second: &str) -> bool {
        let excludes = |key: &str, other: &str| {
            let flag = self.flags.get_arguments().find(|flag| flag.get_id() == key);
            flag.is_some_and(|flag| {
                self.flags.get_arg_conflicts_with(flag).iter().any(|it| it.get_id() == other)
            })
        };
        excludes(first, second) || excludes(second, first)
    }
}

/// The keys and values of a struct.
pub(crate) fn values_of(fields: &impl Serialize) -> Result<Values, Failure> {
    match serde_json::to_value(fields)? {
        Value::Object(values) => Ok(values),
        _ => Ok(Values::new()),
    }
}
