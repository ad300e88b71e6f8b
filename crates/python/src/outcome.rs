//! Running a command, and keeping what it found until Python asks for a table or a figure.

use std::sync::Arc;

use pyo3::prelude::*;
use rayon::prelude::*;
use seismetry::figures::Figure;
use seismetry::{LargeFile, Present, Table};
use seismetry_commands::{Command, Failure, set_out};

use crate::arrays::Array;
use crate::catalogue::{self, Events};
use crate::request::Request;
use crate::work::aside;

/// All that a command gave.
#[pyclass(frozen, get_all, module = "seismetry._native")]
pub(crate) struct Outcome {
    /// The command's JSON.
    document: String,
    text: String,
    label: Option<&'static str>,
    /// For each area of an analysis.
    findings: Vec<Option<Py<Findings>>>,
    events: Option<Py<Events>>,
    page: Option<String>,
}

/// What an analysis found in one area.
#[pyclass(frozen, module = "seismetry._native")]
pub(crate) struct Findings(Arc<dyn Present>);

/// A figure that has not been drawn yet.
#[pyclass(frozen, module = "seismetry._native")]
pub(crate) struct Drawing(Arc<Figure>);

type NamedArrays = Vec<(String, Array)>;

/// Runs a command. Regions that fail do not take the others' results with them.
#[pyfunction]
pub(crate) fn run(py: Python<'_>, request: Request<'_>, listener: &Bound<'_, PyAny>) -> PyResult<Outcome> {
    let outcome = request.serve(listener, Command::run)?;
    let name = format!("the result of {}", outcome.document["command"].as_str().unwrap_or_default());
    let keep = |found: Option<_>| found.map(|found| Py::new(py, Findings(found))).transpose();
    Ok(Outcome {
        events: outcome.catalogue.map(|made| Py::new(py, Events::named(name, made))).transpose()?,
        document: outcome.document.to_string(),
        text: outcome.text,
        label: outcome.label,
        findings: outcome.findings.into_iter().map(keep).collect::<PyResult<_>>()?,
        page: outcome.page,
    })
}

#[pymethods]
impl Findings {
    /// The main numbers, for a person.
    fn text(&self) -> String {
        set_out(self.0.describe())
    }

    /// The name and the columns of each table.
    fn tables(&self, py: Python<'_>) -> PyResult<Vec<(String, NamedArrays)>> {
        let findings = self.0.clone();
        aside(py, move || {
            Ok(findings.tables()?.iter().map(|table| (table.name().into(), arrays(table))).collect())
        })
    }

    /// The name and the content of each file that is neither a table nor a figure.
    fn exports(&self, py: Python<'_>) -> PyResult<Vec<(String, String)>> {
        let findings = self.0.clone();
        aside(py, move || Ok(findings.exports()?))
    }

    /// The same for the files that may be very large.
    fn large_files(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, Vec<u8>)>> {
        let findings = self.0.clone();
        aside(py, move || {
            let made = |large: LargeFile<'_>| {
                let mut bytes = Vec::new();
                (large.write)(&mut bytes).map(|()| (large.name, bytes))
            };
            Ok(findings.large_files().into_iter().map(made).collect::<Result<_, _>>()?)
        })
    }

    fn kept_events(&self, py: Python<'_>) -> PyResult<Option<Events>> {
        let findings = self.0.clone();
        aside(py, move || {
            Ok(findings.kept_events()?.map(|kept| Events::named("the background".into(), kept)))
        })
    }

    fn figures(&self, py: Python<'_>, title: Option<String>) -> PyResult<Vec<(String, Drawing)>> {
        let findings = self.0.clone();
        let titled = move |figure: Figure| title.iter().fold(figure, Figure::title);
        aside(py, move || {
            let figures = findings.figures().into_iter();
            Ok(figures.map(|(name, figure)| (name, Drawing(Arc::new(titled(figure))))).collect())
        })
    }
}

#[pymethods]
impl Drawing {
    /// The figure as a file of the kind `svg`, `png` or `pdf`.
    fn draw(&self, py: Python<'_>, kind: String) -> PyResult<Vec<u8>> {
        let figure = self.0.clone();
        aside(py, move || match kind.as_str() {
            "svg" => Ok(figure.to_svg().into_bytes()),
            "png" => Ok(figure.to_png()?),
            "pdf" => Ok(figure.to_pdf()?),
            _ => Err(Failure::input(format!("a figure can be svg, png or pdf, but not {kind:?}"))),
        })
    }
}

fn arrays(table: &Table<'_>) -> NamedArrays {
    let mut arrays = Vec::new();
    if let Some(events) = table.events() {
        let names = events.csv_columns().into_par_iter();
        arrays.par_extend(names.map(|name| (name.to_owned(), catalogue::column(events, name))));
    }
    let own = table.columns().par_iter();
    arrays.par_extend(own.map(|(name, column)| (name.clone(), Array::of(column, table.rows()))));
    arrays
}
