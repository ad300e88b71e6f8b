//! A command at work: its settings, and the parts of its JSON document as they come.

use std::io::{self, Write};
use std::path::Path;

use seismetry::catalogue::Source;
use seismetry::numeric::{Message, message};
use seismetry::{Context, Warning};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::command::Seeding;
use crate::files::Inputs;
use crate::settings::{Earlier, Values, values_of};
use crate::{Call, Catalogues, Command, Failure, Kind, Outcome};

pub(crate) struct Run<'a> {
    pub(crate) command: &'static Command,
    pub(crate) call: Call<'a>,
    /// Every setting.
    pub(crate) values: Values,
    pub(crate) context: Context,
    /// The JSON's `inputs`.
    pub(crate) input_names: Vec<String>,
    /// Whether the catalogue came from memory, so that no later run can read it again.
    pub(crate) is_in_memory: bool,
    inputs: Inputs,
    results: Vec<Values>,
    warnings: Vec<Value>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(command: &'static Command, mut call: Call<'a>) -> Result<Self, Failure> {
        let mut context = Context::default();
        context.held = std::mem::take(&mut call.held);
        context.progress = call.progress.clone();
        context.spelling = Some(call.front_end.spelling());

        let earlier = match call.options.settings.clone() {
            Some(path) => repeated(command, &context.source(&path), &mut call)?,
            None => Values::new(),
        };
        let values = command.settle(earlier, &call.given).map_err(Failure::Usage)?;
        let has_out = call.options.out.is_some() || !call.front_end.writes_unasked();
        command.check_conditions(&values, &call.given, has_out).map_err(Failure::Usage)?;

        let mut inputs = Inputs::default();
        let side_files = command.with_values(&values).filter(|(keyword, _)| keyword.kind == Kind::Path);
        for (keyword, path) in side_files.filter_map(|(keyword, path)| Some((keyword, path.as_str()?))) {
            // That is the name of what Python gave in place of a file.
            if path == format!("<{}>", keyword.name) && !context.held.contains_key(Path::new(path)) {
                let setting = Message::setting(&keyword.name);
                return Err(Failure::Usage(message!(
                    "that run had ",
                    (setting),
                    " in memory, so give it too"
                )));
            }
            inputs.add(path.as_ref());
        }
        call.options.settings.iter().chain(&call.catalogues.paths()).for_each(|path| inputs.add(path));
        // Otherwise the tables would be replaced before the refusal.
        call.options.out.iter().try_for_each(|folder| inputs.spare(&folder.join("result.json")))?;

        let mut run = Self {
            is_in_memory: call.catalogues.is_in_memory(),
            command,
            call,
            values,
            context,
            inputs,
            input_names: Vec::new(),
            results: Vec::new(),
            warnings: Vec::new(),
        };
        run.context.seed = run.settings::<Seeding>()?.seed;
        Ok(run)
    }

    /// One of the command's settings structs.
    pub(crate) fn settings<S: DeserializeOwned>(&self) -> Result<S, Failure> {
        Ok(S::deserialize(&self.values)?)
    }

    pub(crate) fn warn(&mut self, region: Option<&str>, warnings: impl IntoIterator<Item = Warning>) {
        for Warning { code, message, .. } in warnings {
            let message = self.context.spell(&message);
            self.call.front_end.warn(code, &message, region);
            self.warnings.push(json!({"code": code, "message": message, "region": region}));
        }
    }

    pub(crate) fn note(&self, note: Option<Message>) {
        note.iter().for_each(|note| self.call.front_end.note(&self.context.spell(note)));
    }

    /// Adds one of the JSON's results: the keys of `head`, and then those of `rest`.
    pub(crate) fn add_result(&mut self, head: &Value, rest: &impl Serialize) -> Result<(), Failure> {
        self.results.push(values_of(head)?.into_iter().chain(values_of(rest)?).collect());
        Ok(())
    }

    /// Writes a file whole or not at all, and never over an input.
    pub(crate) fn write(
        &self,
        path: &Path,
        content: impl Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.inputs.spare(path)?;
        self.call.front_end.write(path, &content).map_err(|cause| match cause.into() {
            Failure::Input(cause) => {
                Failure::Input(message!("cannot write ", (path.display().to_string()), ": ", (cause)))
            }
            other => other,
        })
    }

    /// Gives the outcome its document, and writes that under `out`.
    pub(crate) fn finish(mut self, outcome: Outcome) -> Result<Outcome, Failure> {
        let mut settings = self.command.recorded(&self.values);
        if self.is_in_memory {
            settings["reading"] = Value::Null;
        }
        let mut document = json!({
            "schema": 1,
            "version": env!("CARGO_PKG_VERSION"),
            "command": self.command.name,
            "inputs": self.input_names,
            "settings": settings,
        });
        document["results"] = self.results.drain(..).collect();
        document["warnings"] = self.warnings.drain(..).collect();
        if let Some(folder) = &self.call.options.out {
            self.write(&folder.join("result.json"), |file| writeln!(file, "{document}"))?;
        }
        Ok(Outcome { document, ..outcome })
    }
}

/// The settings of the run in `source`. If the call names no catalogue, it gets that run's.
fn repeated(command: &Command, source: &Source, call: &mut Call<'_>) -> Result<Values, Failure> {
    let Earlier { command: theirs, mut values, files } = Earlier::read(source)?;
    let file = source.name();
    if !std::ptr::eq(theirs, command) {
        let name = Vec::from_iter([theirs.name].into_iter().chain(theirs.model)).join(" ");
        return Err(Failure::Usage(format!("{file} is a result of {name}, and repeats only that").into()));
    }
    let is_example = |values: &Values| values.get("example") == Some(&Value::Bool(true));
    if !call.catalogues.is_empty() {
        values.shift_remove("example");
    } else if command.takes_catalogue() && !is_example(&values) && !is_example(&call.given) {
        let files = files.ok_or_else(|| {
            Failure::Usage(
                format!("{file} is of a catalogue that was in memory, so give the catalogue too").into(),
            )
        })?;
        call.catalogues = Catalogues::Unread(files.iter().map(Source::from).collect());
    }
    Ok(values)
}
