use std::borrow::Cow;
use std::fmt;

use seismetry_spatial::Place;

use crate::{Catalogue, Field, Time};

/// A view of one event of a [`Catalogue`].
#[derive(Clone, Copy)]
pub struct Event<'a> {
    catalogue: &'a Catalogue,
    index: usize,
}

impl Catalogue {
    /// Whether any event has this value.
    pub fn has(&self, field: Field) -> bool {
        self.events().any(|event| event.has(field))
    }

    /// The event at `index`, or `None` if there are not so many.
    pub fn event(&self, index: usize) -> Option<Event<'_>> {
        (index < self.len()).then(|| Event::new(self, index))
    }

    /// Every event in turn.
    pub fn events(&self) -> impl ExactSizeIterator<Item = Event<'_>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| Event::new(self, index))
    }

    /// The events from first to last. Ties keep their order, and events without a time come at the end.
    pub fn in_time_order(&self) -> Self {
        let mut indices: Vec<usize> = (0..self.len()).collect();
        indices.sort_by_key(|&index| Event::new(self, index).time().map_or(i64::MAX, Time::unix_micros));
        self.subset(&indices)
    }
}

impl<'a> Event<'a> {
    /// The position of the event in its catalogue, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// The input's id. Without one it is `event-N` for the Nth event read, which no selection changes.
    pub fn id(self) -> Cow<'a, str> {
        let origin = self.catalogue.origins.get(self.index).unwrap_or(&self.index);
        self.given_id().map_or_else(|| Cow::Owned(format!("event-{}", origin + 1)), Cow::Borrowed)
    }

    /// Where the event lies on the globe or the map.
    pub fn epicentre(self) -> Place {
        self.catalogue.epicentres().place(self.index)
    }

    /// The origin time.
    #[inline]
    pub fn time(self) -> Option<Time> {
        self.catalogue.times.get(self.index).copied().filter(|&time| time != Time::MISSING)
    }

    /// The depth, positive down.
    #[inline]
    pub fn depth_km(self) -> Option<f64> {
        self.catalogue.depths_km.get(self.index).copied().filter(|depth| !depth.is_nan())
    }

    /// The magnitude.
    #[inline]
    pub fn magnitude(self) -> Option<f64> {
        self.catalogue.magnitudes.get(self.index).copied().filter(|magnitude| !magnitude.is_nan())
    }

    /// The standard error of the epicentre, along the direction in which it is greatest.
    #[inline]
    pub fn horizontal_error_km(self) -> Option<f64> {
        self.catalogue.horizontal_errors_km.get(self.index).copied().filter(|km| !km.is_nan())
    }

    /// The standard error of the depth.
    #[inline]
    pub fn depth_error_km(self) -> Option<f64> {
        self.catalogue.depth_errors_km.get(self.index).copied().filter(|km| !km.is_nan())
    }

    /// The status of the origin, as the input spells it: `reviewed`, `automatic` or `rejected`, for example.
    pub fn status(self) -> Option<&'a str> {
        filled(self.catalogue.statuses.get(self.index))
    }

    /// The magnitude type, as the input spells it.
    pub fn magnitude_type(self) -> Option<&'a str> {
        filled(self.catalogue.magnitude_types.get(self.index))
    }

    /// The event type, as the input spells it.
    pub fn event_type(self) -> Option<&'a str> {
        filled(self.catalogue.event_types.get(self.index))
    }

    /// The value in one of [`Catalogue::column_names`], or `None` if it is blank or there is no such column.
    pub fn column(self, name: &str) -> Option<&'a str> {
        filled(self.others().find(|other| other.0 == name)?.1)
    }

    /// Whether the event has this value.
    #[inline]
    pub fn has(self, field: Field) -> bool {
        match field {
            Field::Time => self.time().is_some(),
            Field::Depth => self.depth_km().is_some(),
            Field::Magnitude => self.magnitude().is_some(),
            Field::HorizontalError => self.horizontal_error_km().is_some(),
            Field::DepthError => self.depth_error_km().is_some(),
        }
    }

    pub(crate) fn new(catalogue: &'a Catalogue, index: usize) -> Self {
        Self { catalogue, index }
    }

    pub(crate) fn given_id(self) -> Option<&'a str> {
        filled(self.catalogue.ids.get(self.index))
    }

    /// The name and value of each other column.
    pub(crate) fn others(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.catalogue.others.iter().map(move |(name, texts)| (name.as_str(), texts.get(self.index)))
    }

    fn values(self) -> impl PartialEq + fmt::Debug {
        let others: Vec<_> = self.others().filter(|other| !other.1.is_empty()).collect();
        let types = (self.magnitude_type(), self.event_type(), self.status());
        let errors = [self.horizontal_error_km(), self.depth_error_km()];
        (self.id(), self.time(), self.epicentre(), self.depth_km(), self.magnitude(), errors, types, others)
    }
}

impl PartialEq for Event<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.values() == other.values()
    }
}

impl fmt::Debug for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Event{:?}", self.values())
    }
}

fn filled(text: &str) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}
