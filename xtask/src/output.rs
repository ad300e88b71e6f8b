use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use seismetry::Findings;
use seismetry::figures::Figure;

use crate::table::Table;

/// The folder that a task writes to.
pub(crate) struct Output {
    folder: PathBuf,
    printed: Mutex<Vec<String>>,
}

impl Output {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, printed: Mutex::default() }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// All the Markdown that was printed.
    pub(crate) fn into_transcript(self) -> String {
        self.printed.into_inner().unwrap_or_else(PoisonError::into_inner).join("\n")
    }

    /// Prints the table under `heading`, and saves it as `NAME.md` and `NAME.csv`.
    pub(crate) fn table(&self, name: &str, heading: &str, table: &Table) -> Result<()> {
        self.markdown(name, &format!("## {heading}\n\n{}\n", table.to_markdown()))?;
        self.file(&format!("{name}.csv"), &table.to_csv()?)
    }

    /// Prints the text, and saves it as `NAME.md`.
    pub(crate) fn markdown(&self, name: &str, text: &str) -> Result<()> {
        println!("{text}");
        self.printed.lock().unwrap_or_else(PoisonError::into_inner).push(text.to_owned());
        self.file(&format!("{name}.md"), text.as_bytes())
    }

    /// Saves the figure as `NAME.svg` and `NAME.png`.
    pub(crate) fn figure(&self, name: &str, figure: &Figure) -> Result<()> {
        self.file(&format!("{name}.svg"), figure.to_svg().as_bytes())?;
        self.file(&format!("{name}.png"), &figure.to_png()?)
    }

    pub(crate) fn file(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.folder.join(name);
        seismetry::write_whole(&path, |file| file.write_all(bytes))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// The figure of this name among those of some findings.
pub(crate) fn figure_of(found: &impl Findings, name: &str) -> Result<Figure> {
    let named = found.figures().into_iter().find(|figure| figure.0 == name);
    Ok(named.with_context(|| format!("the findings have no figure {name}"))?.1)
}

/// A bar on standard error, shown only on a terminal.
pub(crate) fn progress_bar(what: &str, total: usize) -> indicatif::ProgressBar {
    let style = indicatif::ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}")
        .expect("the template is valid");
    let bar = indicatif::ProgressBar::new(total as u64).with_style(style).with_message(what.to_owned());
    bar.with_finish(indicatif::ProgressFinish::AndClear)
}
