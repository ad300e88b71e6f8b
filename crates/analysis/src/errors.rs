//! The errors of location that a catalogue states.

use seismetry_catalogue::{Catalogue, Event, Field};
use seismetry_numeric::median;

/// So many events show what is usual.
const SAMPLE: usize = 10_000;

/// Each event's standard errors on the map and in depth, or NaN, if the catalogue has any.
pub(crate) fn of_events(catalogue: &Catalogue) -> Option<Vec<[f64; 2]>> {
    let has_errors = catalogue.has(Field::HorizontalError) || catalogue.has(Field::DepthError);
    has_errors.then(|| catalogue.events().map(of_event).collect())
}

fn of_event(event: Event<'_>) -> [f64; 2] {
    [event.horizontal_error_km(), event.depth_error_km()].map(|km| km.unwrap_or(f64::NAN))
}

/// The median of each event's greater error.
pub(crate) fn usual_km(catalogue: &Catalogue, with_depths: bool) -> Option<f64> {
    let errors = catalogue.events().step_by(catalogue.len() / SAMPLE + 1).map(of_event);
    let greater = errors.map(|[on_map, in_depth]| if with_depths { on_map.max(in_depth) } else { on_map });
    median(&Vec::from_iter(greater.filter(|km| km.is_finite())))
}
