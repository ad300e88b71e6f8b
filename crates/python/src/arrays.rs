//! Columns on their way to and from NumPy, each as the name of its type and its raw bytes or its texts.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList};
use seismetry::catalogue::{Column, Time};

use crate::work::error;

/// A column for Python.
pub(crate) enum Array {
    /// NumPy's name for the type, and the values in this machine's byte order.
    Raw(&'static str, Vec<u8>),
    /// An empty text is a missing one.
    Texts(Vec<String>),
}

/// NumPy's "not a time".
const NO_TIME: i64 = i64::MIN;

impl Array {
    pub(crate) fn numbers(values: impl Iterator<Item = Option<f64>>) -> Self {
        Self::Raw("float64", values.flat_map(|value| value.unwrap_or(f64::NAN).to_ne_bytes()).collect())
    }

    pub(crate) fn times(times: impl Iterator<Item = Option<Time>>) -> Self {
        let bytes = times.flat_map(|time| time.map_or(NO_TIME, Time::unix_micros).to_ne_bytes());
        Self::Raw("datetime64[us]", bytes.collect())
    }

    /// A column of a result's table. Whole numbers and truths that have gaps become floats, with NaN.
    pub(crate) fn of(column: &seismetry::Column<'_>, rows: usize) -> Self {
        use seismetry::Column::{Counts, Numbers, Texts, Times, Truths};
        match column {
            Numbers(at) => Self::numbers((0..rows).map(at)),
            Times(at) => Self::times((0..rows).map(at)),
            Texts(at) => Self::Texts((0..rows).map(|row| at(row).unwrap_or_default()).collect()),
            Counts(at) => match (0..rows).map(at).collect::<Option<Vec<_>>>() {
                Some(counts) => Self::Raw("int64", counts.into_iter().flat_map(u64::to_ne_bytes).collect()),
                None => Self::numbers((0..rows).map(|row| at(row).map(|count| count as f64))),
            },
            Truths(at) => match (0..rows).map(|row| at(row).map(u8::from)).collect() {
                Some(truths) => Self::Raw("bool", truths),
                None => Self::numbers((0..rows).map(|row| at(row).map(f64::from))),
            },
        }
    }

    /// One of an input's other columns, as the narrowest type that holds all its cells. Ids stay text.
    pub(crate) fn inferred(name: &str, cells: Vec<String>) -> Self {
        let is_id = name == "id" || name.ends_with("_id");
        let typed = if is_id { None } else { Self::typed(&cells) };
        typed.unwrap_or(Self::Texts(cells))
    }

    fn typed(cells: &[String]) -> Option<Self> {
        let filled = || cells.iter().filter(|cell| !cell.is_empty());
        if filled().any(|cell| is_code(cell)) {
            return None;
        }
        if let Some(integers) = all::<i64>(cells.iter()).filter(|integers| !integers.is_empty()) {
            return Some(Self::Raw("int64", integers.into_iter().flat_map(i64::to_ne_bytes).collect()));
        }
        if filled().all(|cell| cell.parse::<f64>().is_ok() && !loses_digits(cell)) {
            return Some(Self::numbers(cells.iter().map(|cell| cell.parse().ok())));
        }
        if let Some(truths) = all::<bool>(cells.iter()) {
            return Some(Self::Raw("bool", truths.into_iter().map(u8::from).collect()));
        }
        let are_instants = filled().all(|cell| cell.ends_with('Z') && cell.parse::<Time>().is_ok());
        are_instants.then(|| Self::times(cells.iter().map(|cell| cell.parse().ok())))
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = pyo3::types::PyTuple;
    type Output = Bound<'py, Self::Target>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let (kind, values) = match self {
            Self::Raw(kind, bytes) => (kind, PyByteArray::new(py, &bytes).into_any()),
            Self::Texts(texts) => {
                let filled = texts.iter().map(|text| Some(text).filter(|text| !text.is_empty()));
                ("text", PyList::new(py, filled)?.into_any())
            }
        };
        (kind, values).into_pyobject(py)
    }
}

/// A column from Python, copied so that it can be read without the GIL.
pub(crate) enum Given {
    Ready(Column),
    /// Widening these takes threads, so it waits for a pool.
    Single(Vec<f32>),
}

impl Given {
    pub(crate) fn new(name: &str, kind: &str, values: &Bound<'_, PyAny>) -> PyResult<Self> {
        if kind == "text" {
            return Ok(Self::Ready(Column::Texts(values.extract()?)));
        }
        let bytes = values.cast::<PyBytes>()?.as_bytes();
        let words = || bytes.as_chunks().0.iter().copied();
        let time = |word| match i64::from_ne_bytes(word) {
            NO_TIME => Ok(None),
            micros => Time::from_unix_micros(micros)
                .map(Some)
                .ok_or_else(|| error(format!("the column {name:?} has a time too far from the present"))),
        };
        Ok(match kind {
            "float32" => Self::Single(bytes.as_chunks().0.iter().copied().map(f32::from_ne_bytes).collect()),
            "float64" => Self::Ready(Column::Numbers(words().map(f64::from_ne_bytes).collect())),
            "times" => Self::Ready(Column::Times(words().map(time).collect::<PyResult<_>>()?)),
            "instants" => Self::Ready(Column::Instants(words().map(time).collect::<PyResult<_>>()?)),
            _ => return Err(error(format!("the column {name:?} is of the unknown kind {kind}"))),
        })
    }

    pub(crate) fn into_column(self) -> Column {
        match self {
            Self::Ready(column) => column,
            Self::Single(values) => values.into(),
        }
    }
}

fn all<'a, T: std::str::FromStr>(cells: impl Iterator<Item = &'a String>) -> Option<Vec<T>> {
    cells.map(|cell| cell.parse().ok()).collect()
}

/// Digits with a leading zero, such as a station's location code, are no number.
fn is_code(cell: &str) -> bool {
    matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..])
}

fn loses_digits(cell: &str) -> bool {
    cell.parse::<i64>().is_ok_and(|integer| integer.unsigned_abs() > 1 << f64::MANTISSA_DIGITS)
}
