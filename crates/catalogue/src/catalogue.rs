use std::fmt::Display;

use seismetry_spatial::{Epicentres, LatLon, Point};
use serde::{Deserialize, Serialize};

use crate::stored::Stored;
use crate::texts::{Picker, Texts};
use crate::{Error, Field, Time};

/// Earthquakes, stored by column, in the order in which they were read or given.
///
/// Every event has an epicentre and an id. Time, depth, magnitude and the errors of location may be absent, from all events or
/// from some: [`times`](Self::times) and its like give whole columns, and an [`Event`](crate::Event) gives options.
///
/// Serde copies it exactly, to pass it between processes. That form may change, so files take the `write_` methods.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct Catalogue {
    pub(crate) places: Places,
    // These five are empty, or have a value or a missing mark (`Time::MISSING`, NaN) for each event.
    pub(crate) times: Vec<Time>,
    pub(crate) depths_km: Vec<f64>,
    pub(crate) magnitudes: Vec<f64>,
    pub(crate) horizontal_errors_km: Vec<f64>,
    pub(crate) depth_errors_km: Vec<f64>,
    pub(crate) ids: Texts,
    /// Each event's index in the catalogue that this one was taken from. Empty if it is that catalogue.
    pub(crate) origins: Vec<usize>,
    pub(crate) magnitude_types: Texts,
    pub(crate) event_types: Texts,
    pub(crate) statuses: Texts,
    pub(crate) others: Vec<(String, Texts)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Places {
    Geographic(Vec<LatLon>),
    Planar(Vec<Point>),
}

impl Default for Places {
    fn default() -> Self {
        Self::Geographic(Vec::new())
    }
}

/// The names of the columns that the CSV writer makes itself.
pub(crate) const RESERVED: [&str; 13] = [
    "id",
    "time",
    "latitude",
    "longitude",
    "x_km",
    "y_km",
    "depth_km",
    "mag",
    "mag_type",
    "event_type",
    "horizontal_error_km",
    "depth_error_km",
    "origin_status",
];

impl Catalogue {
    /// A catalogue of these epicentres on the globe, and nothing else yet.
    pub fn geographic(epicentres: Vec<LatLon>) -> Self {
        Self { places: Places::Geographic(epicentres), ..Self::default() }
    }

    /// A catalogue of these epicentres on a flat map, and nothing else yet.
    pub fn planar(epicentres: Vec<Point>) -> Self {
        Self { places: Places::Planar(epicentres), ..Self::default() }
    }

    /// The same events at other epicentres. It fails as [`with_times`](Self::with_times) does.
    pub fn with_epicentres(self, epicentres: Epicentres<'_>) -> Result<Self, Error> {
        let (count, places) = match epicentres {
            Epicentres::Geographic(places) => (places.len(), Places::Geographic(places.to_vec())),
            Epicentres::Planar(points) => (points.len(), Places::Planar(points.to_vec())),
        };
        self.check_length("epicentre", count)?;
        Ok(Self { places, ..self })
    }

    /// Gives the events these origin times.
    ///
    /// # Errors
    ///
    /// There is not one for each event. The same goes for every `with_` method.
    pub fn with_times(self, times: Vec<Time>) -> Result<Self, Error> {
        self.check_length("time", times.len())?;
        Ok(Self { times, ..self })
    }

    /// Gives the events these depths. A value that is not finite means that the event has none.
    pub fn with_depths_km(self, depths_km: Vec<f64>) -> Result<Self, Error> {
        Ok(Self { depths_km: self.numbers("depth_km", depths_km)?, ..self })
    }

    /// Gives the events these magnitudes. A value that is not finite means that the event has none.
    pub fn with_magnitudes(self, magnitudes: Vec<f64>) -> Result<Self, Error> {
        Ok(Self { magnitudes: self.numbers("mag", magnitudes)?, ..self })
    }

    /// Gives the events these standard errors of the epicentre and of the depth. One that is not positive is none.
    pub fn with_errors_km(self, horizontal: Vec<f64>, depth: Vec<f64>) -> Result<Self, Error> {
        let positive =
            |errors: Vec<f64>| errors.into_iter().map(|km| if km > 0.0 { km } else { f64::NAN }).collect();
        let horizontal_errors_km = self.numbers("horizontal_error_km", positive(horizontal))?;
        Ok(Self {
            horizontal_errors_km,
            depth_errors_km: self.numbers("depth_error_km", positive(depth))?,
            ..self
        })
    }

    /// Gives the events' origins these statuses, such as `reviewed` or `rejected`.
    pub fn with_statuses(self, statuses: impl IntoIterator<Item: Display>) -> Result<Self, Error> {
        Ok(Self { statuses: self.texts("origin_status", statuses)?, ..self })
    }

    /// Gives the events these ids.
    pub fn with_ids(self, ids: impl IntoIterator<Item: Display>) -> Result<Self, Error> {
        Ok(Self { ids: self.texts("id", ids)?, ..self })
    }

    /// Gives the events these magnitude types, such as `ML`.
    pub fn with_magnitude_types(self, types: impl IntoIterator<Item: Display>) -> Result<Self, Error> {
        Ok(Self { magnitude_types: self.texts("mag_type", types)?, ..self })
    }

    /// Gives the events these types, such as `quarry blast`.
    pub fn with_event_types(self, types: impl IntoIterator<Item: Display>) -> Result<Self, Error> {
        Ok(Self { event_types: self.texts("event_type", types)?, ..self })
    }

    /// Adds a column, such as a result for each event. An empty text is a blank cell.
    ///
    /// It replaces another column of the same name. The name of a standard CSV column gets `_input` added.
    pub fn with_column(
        mut self,
        name: &str,
        values: impl IntoIterator<Item: Display>,
    ) -> Result<Self, Error> {
        let texts = self.texts(name, values)?;
        *self.other_column(name) = texts;
        Ok(self)
    }

    /// The number of events.
    pub fn len(&self) -> usize {
        self.epicentres().len()
    }

    /// Whether there are no events.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The epicentre of every event.
    pub fn epicentres(&self) -> Epicentres<'_> {
        match &self.places {
            Places::Geographic(places) => Epicentres::Geographic(places),
            Places::Planar(points) => Epicentres::Planar(points),
        }
    }

    /// The origin time of every event.
    ///
    /// # Errors
    ///
    /// An event has none. [`Selection::required`](crate::Selection::required) leaves such events out.
    pub fn times(&self) -> Result<&[Time], Error> {
        self.check_complete(Field::Time).map(|()| &self.times[..])
    }

    /// The depth of every event, positive down. It fails as [`times`](Self::times) does.
    pub fn depths_km(&self) -> Result<&[f64], Error> {
        self.check_complete(Field::Depth).map(|()| &self.depths_km[..])
    }

    /// The magnitude of every event. It fails as [`times`](Self::times) does.
    pub fn magnitudes(&self) -> Result<&[f64], Error> {
        self.check_complete(Field::Magnitude).map(|()| &self.magnitudes[..])
    }

    /// The names of the input's other columns, and of those added. [`Event::column`](crate::Event::column) gives their values.
    pub fn column_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.others.iter().map(|(name, _)| name.as_str())
    }

    /// The events at `indices`, in that order, with their ids and all their columns.
    ///
    /// # Panics
    ///
    /// An index is not less than [`len`](Self::len).
    pub fn subset(&self, indices: &[usize]) -> Self {
        fn pick<T: Copy>(values: &[T], indices: &[usize]) -> Vec<T> {
            indices.iter().map(|&index| values[index]).collect()
        }
        fn pick_any<T: Copy>(values: &[T], indices: &[usize]) -> Vec<T> {
            if values.is_empty() { Vec::new() } else { pick(values, indices) }
        }
        let mut picker = Picker::new(indices);
        Self {
            places: match &self.places {
                Places::Geographic(places) => Places::Geographic(pick(places, indices)),
                Places::Planar(points) => Places::Planar(pick(points, indices)),
            },
            times: pick_any(&self.times, indices),
            depths_km: pick_any(&self.depths_km, indices),
            magnitudes: pick_any(&self.magnitudes, indices),
            horizontal_errors_km: pick_any(&self.horizontal_errors_km, indices),
            depth_errors_km: pick_any(&self.depth_errors_km, indices),
            ids: picker.pick(&self.ids),
            origins: if self.origins.is_empty() { indices.to_vec() } else { pick(&self.origins, indices) },
            magnitude_types: picker.pick(&self.magnitude_types),
            event_types: picker.pick(&self.event_types),
            statuses: picker.pick(&self.statuses),
            others: self.others.iter().map(|(name, texts)| (name.clone(), picker.pick(texts))).collect(),
        }
    }

    /// These events and then those of `other`. `None` if its coordinates are of another kind.
    pub fn followed_by(&self, other: &Self) -> Option<Self> {
        let mut joined = self.clone();
        if let Some(last) = self.origins.iter().max() {
            joined.origins.extend((last + 1..).take(other.len()));
        }
        joined.extend_from(other).then_some(joined)
    }

    /// Adds the events of a catalogue that was just read. Gives `false` if its coordinates are of another kind.
    pub(crate) fn append(&mut self, other: Self) -> bool {
        if self.is_empty() && self.others.is_empty() {
            *self = Self { origins: Vec::new(), ..other };
            return true;
        }
        self.extend_from(&other)
    }

    /// Takes out all events, and keeps their room.
    pub(crate) fn clear(&mut self) {
        match &mut self.places {
            Places::Geographic(places) => places.clear(),
            Places::Planar(points) => points.clear(),
        }
        self.times.clear();
        self.all_numbers().into_iter().for_each(Vec::clear);
        self.all_texts().for_each(Texts::clear);
    }

    /// As [`append`](Self::append), by copying.
    pub(crate) fn extend_from(&mut self, other: &Self) -> bool {
        fn join<T: Copy>(values: &mut Vec<T>, more: &[T], missing: T, before: usize, after: usize) {
            if !(values.is_empty() && more.is_empty()) {
                values.resize(before, missing);
                values.extend_from_slice(more);
                values.resize(after, missing);
            }
        }
        let (before, after) = (self.len(), self.len() + other.len());
        match (&mut self.places, &other.places) {
            (_, places) if before == 0 => self.places = places.clone(),
            (Places::Geographic(places), Places::Geographic(more)) => places.extend(more),
            (Places::Planar(points), Places::Planar(more)) => points.extend(more),
            _ => return before == after,
        }
        join(&mut self.times, &other.times, Time::MISSING, before, after);
        join(&mut self.depths_km, &other.depths_km, f64::NAN, before, after);
        join(&mut self.magnitudes, &other.magnitudes, f64::NAN, before, after);
        join(&mut self.horizontal_errors_km, &other.horizontal_errors_km, f64::NAN, before, after);
        join(&mut self.depth_errors_km, &other.depth_errors_km, f64::NAN, before, after);
        self.statuses.append(before, &other.statuses);
        self.ids.append(before, &other.ids);
        self.magnitude_types.append(before, &other.magnitude_types);
        self.event_types.append(before, &other.event_types);
        for (name, texts) in &other.others {
            self.other_column(name).append(before, texts);
        }
        true
    }

    /// Lets copies and selections share the text that was read.
    pub(crate) fn share_texts(&mut self) {
        self.all_texts().for_each(Texts::share);
    }

    #[inline]
    pub(crate) fn all_numbers(&mut self) -> [&mut Vec<f64>; 4] {
        [&mut self.depths_km, &mut self.magnitudes, &mut self.horizontal_errors_km, &mut self.depth_errors_km]
    }

    fn all_texts(&mut self) -> impl Iterator<Item = &mut Texts> {
        let standard = [&mut self.ids, &mut self.magnitude_types, &mut self.event_types, &mut self.statuses];
        standard.into_iter().chain(self.others.iter_mut().map(|other| &mut other.1))
    }

    /// The name under which a column is kept, apart from the standard ones.
    pub(crate) fn other_name(name: &str) -> String {
        if RESERVED.contains(&name) { format!("{name}_input") } else { name.to_owned() }
    }

    /// The column of this name, which is added if it is new.
    fn other_column(&mut self, name: &str) -> &mut Texts {
        let name = Self::other_name(name);
        let index = self.others.iter().position(|(other, _)| *other == name).unwrap_or_else(|| {
            self.others.push((name, Texts::default()));
            self.others.len() - 1
        });
        &mut self.others[index].1
    }

    fn numbers(&self, column: &str, values: Vec<f64>) -> Result<Vec<f64>, Error> {
        self.check_length(column, values.len())?;
        Ok(values.into_iter().map(|value| if value.is_finite() { value } else { f64::NAN }).collect())
    }

    fn texts(&self, column: &str, values: impl IntoIterator<Item: Display>) -> Result<Texts, Error> {
        let mut count = 0;
        let texts = values.into_iter().inspect(|_| count += 1).map(|value| value.to_string()).collect();
        self.check_length(column, count).map(|()| texts)
    }

    fn check_length(&self, column: &str, values: usize) -> Result<(), Error> {
        if values == self.len() {
            return Ok(());
        }
        Err(Error::ColumnLength { column: column.to_owned(), values, events: self.len() })
    }

    fn check_complete(&self, field: Field) -> Result<(), Error> {
        match self.events().filter(|event| !event.has(field)).count() {
            0 => Ok(()),
            lacking if lacking == self.len() => Err(Error::Absent(field)),
            lacking => Err(Error::Incomplete { field, lacking, events: self.len() }),
        }
    }
}

/// Catalogues are equal if they have the same other columns, and equal events in the same order.
impl PartialEq for Catalogue {
    fn eq(&self, other: &Self) -> bool {
        self.column_names().eq(other.column_names()) && self.events().eq(other.events())
    }
}
