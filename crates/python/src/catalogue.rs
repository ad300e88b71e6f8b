//! Reading a catalogue, holding it for Python, and giving out its columns.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use seismetry::Warning;
use seismetry::catalogue::{Catalogue, Epicentres, Event, Region};
use seismetry_cli::embedded::{Content, Held};

use crate::arrays::{Array, Given};
use crate::work::{Session, aside, error};

/// The events behind a `seismetry.Catalogue`.
#[pyclass(frozen, module = "seismetry._native")]
pub(crate) struct Events(pub(crate) Held);

/// The files' names, the label, and the code and message of each warning.
type Provenance = (Vec<String>, Option<String>, Vec<(String, String)>);

/// Reads the files that `words` name, or else `content`: a file's bytes, or a list of `(name, kind, values)`.
#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    words: Vec<OsString>,
    content: Option<(String, Bound<'_, PyAny>)>,
    listener: &Bound<'_, PyAny>,
) -> PyResult<Events> {
    let content = content.map(|(name, content)| PyResult::Ok((name, copy(&content)?))).transpose()?;
    let session = Session::new(None);
    let call = session.call(words);
    let held = session.wait_for(py, Some(listener), move || call.read(content))?;
    held.map(Events).map_err(|cause| session.failure(&cause))
}

/// The name of each region in a GeoJSON file's content.
#[pyfunction]
pub(crate) fn region_names(py: Python<'_>, file: String, geojson: &[u8]) -> PyResult<Vec<String>> {
    let geojson = String::from_utf8_lossy(geojson).into_owned();
    let regions = aside(py, move || Ok(Region::parse(&file, geojson.trim_start_matches('\u{feff}'))?))?;
    Ok(regions.iter().map(|region| region.name().to_owned()).collect())
}

fn copy(content: &Bound<'_, PyAny>) -> PyResult<Content> {
    if let Ok(bytes) = content.cast::<PyBytes>() {
        return Ok(Content::Bytes(bytes.as_bytes().to_vec()));
    }
    let columns: Vec<(String, String, Bound<'_, PyAny>)> = content.extract()?;
    let given = |(name, kind, values): (String, String, _)| Ok((Given::new(&name, &kind, &values)?, name));
    let given = columns.into_iter().map(given).collect::<PyResult<Vec<_>>>()?;
    let columns = || Ok(given.into_iter().map(|(given, name)| (name, given.into_column())).collect());
    aside(content.py(), columns).map(Content::Columns)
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
        let (names, label, warnings) = provenance;
        let warnings = warnings.into_iter().map(|(code, text)| Warning::new(lasting(&code), text)).collect();
        Ok(Self(Held {
            catalogue: Arc::new(catalogue),
            names,
            label: label.as_deref().map(lasting),
            warnings,
            files,
        }))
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
        let Held { names, label, warnings, .. } = &self.0;
        let warnings = warnings.iter().map(|warning| (warning.code.to_owned(), warning.message.clone()));
        (names.clone(), label.map(String::from), warnings.collect())
    }

    /// The names of the columns, as in a CSV file that Seismetry writes.
    fn names(&self) -> Vec<&str> {
        let [first, second] = match self.0.catalogue.epicentres() {
            Epicentres::Geographic(_) => ["latitude", "longitude"],
            Epicentres::Planar(_) => ["x_km", "y_km"],
        };
        let standard = ["id", "time", first, second, "depth_km", "mag", "mag_type", "event_type"];
        standard.into_iter().chain(self.0.catalogue.column_names()).collect()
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
        Ok(Self(Held {
            catalogue: Arc::new(py.detach(|| self.0.catalogue.subset(&indices))),
            ..self.0.clone()
        }))
    }

    /// The same events, said to come from where `other`'s do.
    fn in_place_of(&self, other: &Self) -> Self {
        Self(Held { catalogue: self.0.catalogue.clone(), ..other.0.clone() })
    }
}

fn column(catalogue: &Catalogue, name: &str) -> Array {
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
        _ => Array::inferred(name, texts(&|event| event.column(name))),
    }
}

/// A code or a label that lives as long as those in the program. There are few, and each is kept once.
fn lasting(text: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let text = kept.get(text).copied().unwrap_or_else(|| text.to_owned().leak());
    kept.insert(text);
    text
}
