//! A command at work: its settings, and the parts of its JSON document as they come.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use seismetry::catalogue::Source;
use seismetry::numeric::{Message, message};
use seismetry::{Context, Warning, writable};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::command::Seeding;
use crate::files::Inputs;
use crate::folder::{Folder, RESULT};
use crate::settings::{Earlier, Values, values_of};
use crate::{Call, Catalogues, Command, Failure, Kind, Options, Outcome};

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
    folder: Option<Folder>,
    staging: Mutex<Option<Staging>>,
    results: Vec<Values>,
    warnings: Vec<Value>,
}

/// The new files of `out`, until all are written.
struct Staging {
    folder: TempDir,
    files: Vec<PathBuf>,
    /// It is dropped after the folder has been removed.
    _hold: Box<dyn Send + Sync>,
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
        let Options { out, overwrite, .. } = &call.options;
        let folder = out.as_ref().map(|out| Folder::open(out, command.name, *overwrite));

        let mut run = Self {
            is_in_memory: call.catalogues.is_in_memory(),
            command,
            call,
            values,
            context,
            inputs,
            folder,
            staging: Mutex::default(),
            input_names: Vec::new(),
            results: Vec::new(),
            warnings: Vec::new(),
        };
        run.context.seed = run.settings::<Seeding>()?.seed;
        run.claim(Path::new(""), &[RESULT])?;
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

    /// Refuses to start if a file that goes by one of `names` is in the way, in this subfolder of `out`.
    pub(crate) fn claim(&self, subfolder: &Path, names: &[&str]) -> Result<(), Failure> {
        let Some(folder) = &self.folder else { return Ok(()) };
        // The folder's own copy of the events that are kept is the same as the one that `to` asks for.
        let to = self.call.to.as_deref().filter(|to| !to.ends_with("background.csv"));
        if let Some(to) = to.filter(|to| folder.holds(subfolder, names, to)).map(Path::display) {
            return Err(Failure::Usage(message!(
                [out],
                " writes {to} itself, so give ",
                [to],
                " another name"
            )));
        }
        folder.claim(subfolder, names, &self.inputs)
    }

    /// Refuses a file that is an input, or write-protected.
    pub(crate) fn check_writable(&self, path: &Path) -> Result<(), Failure> {
        self.inputs.spare(path)?;
        writable(path).map(drop).map_err(|cause| cannot_write(path, cause))
    }

    /// Writes a file whole or not at all, and never over an input.
    pub(crate) fn write(
        &self,
        path: &Path,
        content: impl Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.inputs.spare(path)?;
        self.call.front_end.write(path, &content).map_err(|cause| cannot_write(path, cause))
    }

    /// Writes one of the files of `out`, if there is that folder. It appears there when the run has finished.
    pub(crate) fn write_out(
        &self,
        file: &Path,
        content: impl Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let Some((folder, out)) = self.folder.as_ref().zip(self.call.options.out.as_ref()) else {
            return Ok(());
        };
        let stage = || -> io::Result<PathBuf> {
            let mut staging = self.staging.lock().unwrap_or_else(PoisonError::into_inner);
            let staging = match &mut *staging {
                Some(staging) => staging,
                empty => {
                    let _hold = self.call.front_end.hold()?;
                    empty.insert(Staging { folder: folder.stage()?, files: Vec::new(), _hold })
                }
            };
            staging.files.push(file.into());
            Ok(staging.folder.path().join(file))
        };
        let written = stage().and_then(|path| self.call.front_end.write(&path, &content));
        written.map_err(|cause| cannot_write(&out.join(file), cause))
    }

    /// Gives the outcome its document, and puts that and the other files in `out`.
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
        self.write_out(Path::new(RESULT), |file| writeln!(file, "{document}"))?;
        let staging = self.staging.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some((mut staging, folder)) = staging.zip(self.folder) {
            staging.files.sort();
            folder.replace(staging.folder.path(), &staging.files, &self.inputs, self.call.to.as_deref())?;
        }
        Ok(Outcome { document, ..outcome })
    }
}

fn cannot_write(path: &Path, cause: io::Error) -> Failure {
    match cause.into() {
        Failure::Input(cause) => {
            Failure::Input(message!("cannot write ", (path.display().to_string()), ": ", (cause)))
        }
        other => other,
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
