//! The errors of location that a catalogue states.

use seismetry_catalogue::{Catalogue, Event, Field};
use seismetry_numeric::median;

/// So many events show what is usual.
const SAMPLE: usize = 10_000;

/// What gives an event's greatest standard error, or NaN, if the catalogue has any.
pub(crate) fn of_event(catalogue: &Catalogue, with_depths: bool) -> Option<impl Fn(Event<'_>) -> f64> {
    let has_errors = catalogue.has(Field::HorizontalError) || with_depths && catalogue.has(Field::DepthError);
    has_errors.then_some(move |event: Event<'_>| {
        let errors = [event.horizontal_error_km(), event.depth_error_km().filter(|_| with_depths)];
        errors.into_iter().flatten().fold(f64::NAN, f64::max)
    })
}

/// The median of those errors.
pub(crate) fn usual_km(catalogue: &Catalogue, with_depths: bool) -> Option<f64> {
    let errors =
        catalogue.events().step_by(catalogue.len() / SAMPLE + 1).map(of_event(catalogue, with_depths)?);
    median(&Vec::from_iter(errors.filter(|km| km.is_finite())))
}
