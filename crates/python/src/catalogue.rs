//! Reading a catalogue, holding it for Python, and giving out its columns.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use seismetry::Warning;
use seismetry::catalogue::{Catalogue, Epicentres, Event, Region};
use seismetry_commands::{Command, Input};

use crate::arrays::Array;
use crate::request::{self, Request};
use crate::spelling::as_keyword;
use crate::work::{aside, error};

/// The events behind a `seismetry.Catalogue`.
#[pyclass(frozen, module = "seismetry._native")]
pub(crate) struct Events(pub(crate) Input);

/// The files' names, whether it is the example, and the code and message of each warning.
type Provenance = (Vec<String>, bool, Vec<(String, String)>);

/// Reads the request's catalogue.
#[pyfunction]
pub(crate) fn read(request: Request<'_>, listener: &Bound<'_, PyAny>) -> PyResult<Events> {
    request.serve(listener, Command::read).map(Events)
}

/// The name of each region in a source.
#[pyfunction]
pub(crate) fn region_names(source: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    let (py, source) = (source.py(), request::source(source)?);
    let regions = aside(py, move || Ok(Region::read(source)?))?;
    Ok(regions.iter().map(|region| region.name().to_owned()).collect())
}

impl Events {
    /// Events that came from no file.
    pub(crate) fn named(name: String, catalogue: Catalogue) -> Self {
        let (catalogue, names) = (Arc::new(catalogue), vec![name]);
        Self(Input { catalogue, names, is_example: false, warnings: Vec::new(), files: Vec::new() })
    }
}

/// It changes with the serialised form of a catalogue.
const PICKLE_MARK: &[u8] = b"seismetry catalogue 2";

#[pymethods]
impl Events {
    /// Undoes pickling.
    #[new]
    fn unpack(py: Python<'_>, packed: &[u8], provenance: Provenance) -> PyResult<Self> {
        let unpack = || postcard::from_bytes(packed.strip_prefix(PICKLE_MARK)?).ok();
        let (catalogue, files) = py.detach(unpack).ok_or_else(|| {
            error("this catalogue was pickled by another version of Seismetry, or is damaged")
        })?;
        let (names, is_example, warnings) = provenance;
        let warnings = warnings.into_iter().map(|(code, text)| Warning::new(lasting(&code), text)).collect();
        Ok(Self(Input { catalogue: Arc::new(catalogue), names, is_example, warnings, files }))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>, Provenance)> {
        let pack = || postcard::to_extend(&(&*self.0.catalogue, &self.0.files), PICKLE_MARK.to_vec());
        let packed = py.detach(pack).map_err(|cause| error(cause.to_string()))?;
        Ok((PyBytes::new(py, &packed), self.provenance()))
    }

    fn __len__(&self) -> usize {
        self.0.catalogue.len()
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> bool {
        py.detach(|| self.0.catalogue == other.0.catalogue)
    }

    fn provenance(&self) -> Provenance {
        let Input { names, is_example, warnings, .. } = &self.0;
        let warnings =
            warnings.iter().map(|warning| (warning.code.to_owned(), warning.message.spelled(as_keyword)));
        (names.clone(), *is_example, warnings.collect())
    }

    fn names(&self) -> Vec<&str> {
        self.0.catalogue.csv_columns()
    }

    fn quakeml(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let (catalogue, mut bytes) = (self.0.catalogue.clone(), Vec::new());
        aside(py, move || Ok(catalogue.write_quakeml(&mut bytes).map(|()| bytes)?))
    }

    /// One of the columns that `names` lists.
    fn column(&self, py: Python<'_>, name: &str) -> Array {
        py.detach(|| column(&self.0.catalogue, name))
    }

    /// The events at these positions, which are 64-bit words.
    fn take(&self, py: Python<'_>, positions: &[u8]) -> PyResult<Self> {
        let indices =
            Vec::from_iter(positions.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word) as usize));
        if indices.iter().any(|&index| index >= self.__len__()) {
            return Err(error(format!("there are only {} events", self.__len__())));
        }
        Ok(Self(Input {
            catalogue: Arc::new(py.detach(|| self.0.catalogue.subset(&indices))),
            ..self.0.clone()
        }))
    }

    /// The same events, said to come from where `other`'s do.
    fn in_place_of(&self, other: &Self) -> Self {
        Self(Input { catalogue: self.0.catalogue.clone(), ..other.0.clone() })
    }
}

pub(crate) fn column(catalogue: &Catalogue, name: &str) -> Array {
    let events = catalogue.events();
    let texts = |text: &dyn Fn(Event<'_>) -> Option<&str>| {
        catalogue.events().map(|event| text(event).unwrap_or_default().to_owned()).collect()
    };
    match (name, catalogue.epicentres()) {
        ("id", _) => Array::Texts(events.map(|event| event.id().into_owned()).collect()),
        ("time", _) => Array::times(events.map(Event::time)),
        ("latitude", Epicentres::Geographic(at)) => Array::numbers(at.iter().map(|at| Some(at.latitude()))),
        ("longitude", Epicentres::Geographic(at)) => Array::numbers(at.iter().map(|at| Some(at.longitude()))),
        ("x_km", Epicentres::Planar(at)) => Array::numbers(at.iter().map(|at| Some(at.x_km))),
        ("y_km", Epicentres::Planar(at)) => Array::numbers(at.iter().map(|at| Some(at.y_km))),
        ("depth_km", _) => Array::numbers(events.map(Event::depth_km)),
        ("mag", _) => Array::numbers(events.map(Event::magnitude)),
        ("mag_type", _) => Array::Texts(texts(&|event| event.magnitude_type())),
        ("event_type", _) => Array::Texts(texts(&|event| event.event_type())),
        ("horizontal_error_km", _) => Array::numbers(events.map(Event::horizontal_error_km)),
        ("depth_error_km", _) => Array::numbers(events.map(Event::depth_error_km)),
        ("origin_status", _) => Array::Texts(texts(&|event| event.status())),
        _ => Array::inferred(name, texts(&|event| event.column(name))),
    }
}

/// A code that lives as long as those in the program. There are few, and each is kept once.
fn lasting(text: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let text = kept.get(text).copied().unwrap_or_else(|| text.to_owned().leak());
    kept.insert(text);
    text
}
