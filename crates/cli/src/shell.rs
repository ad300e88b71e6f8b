//! How the shell spells settings, shows warnings and writes files.

use std::io::{self, Write};
use std::path::Path;

use seismetry::numeric::Setting;
use seismetry::{Spelling, write_whole};
use seismetry_commands::{FrontEnd, Keyword, Kind};
use serde_json::Value;

use crate::interrupt::{Interruptible, OpenFile};
use crate::terminal::ProgressBar;

#[derive(Debug)]
pub(crate) struct Shell(pub(crate) ProgressBar);

impl FrontEnd for Shell {
    fn spelling(&self) -> Spelling {
        as_flag
    }

    fn line(&self, command: &str, files: Option<&[String]>, settings: &[(&Keyword, &Value)]) -> String {
        let start = ["seismetry".to_owned(), command.to_owned()];
        let flags = settings.iter().flat_map(|(keyword, value)| words(keyword, value));
        let all = start.into_iter().chain(files.unwrap_or_default().iter().cloned()).chain(flags);
        all.map(quoted).collect::<Vec<_>>().join(" ")
    }

    fn warn(&self, _code: &str, message: &str, region: Option<&str>) {
        let place = region.map_or_else(String::new, |name| format!("{name}: "));
        self.0.tell(&format!("warning: {place}{message}"));
    }

    fn note(&self, message: &str) {
        self.0.tell(&format!("note: {message}"));
    }

    fn writes_unasked(&self) -> bool {
        true
    }

    fn hold(&self) -> io::Result<Box<dyn Send + Sync>> {
        Ok(Box::new(OpenFile::new()?))
    }

    fn write(&self, path: &Path, content: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let _open = OpenFile::new()?;
        write_whole(path, |file| content(&mut Interruptible(file)))
    }
}

/// As in `--form tapered`.
pub(crate) fn as_flag(setting: &Setting) -> String {
    let value = setting.value.as_ref().map_or_else(String::new, |value| format!(" {value}"));
    format!("--{}{value}", setting.name.replace('_', "-"))
}

/// The words that give a keyword its value.
fn words(keyword: &Keyword, value: &Value) -> Vec<String> {
    let flag = format!("--{}", keyword.flag);
    let pair =
        |pair: &Value| [flag.clone(), format!("{}={}", Keyword::typed(&pair[0]), Keyword::typed(&pair[1]))];
    match keyword.kind {
        Kind::Switch => vec![flag],
        Kind::Pair => value.as_array().into_iter().flatten().flat_map(pair).collect(),
        _ => vec![flag, Keyword::typed(value)],
    }
}

/// The word as a shell must be given it.
fn quoted(word: String) -> String {
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_.,/:=".contains(c));
    match shlex::try_quote(&word) {
        Ok(quoted) if word.is_empty() || !is_plain => quoted.into_owned(),
        _ => word,
    }
}
