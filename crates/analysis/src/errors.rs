//! The errors of location that a catalogue states.

use seismetry_catalogue::{Catalogue, Event};
use seismetry_numeric::median;

/// Columns of standard errors whose names tell their unit, in lower case without `_`, with the kilometres in it.
const HORIZONTAL: [(&str, f64); 6] = [
    ("horizontalerror", 1.0),
    ("horizontalerrorkm", 1.0),
    ("erh", 1.0),
    ("errh", 1.0),
    ("xerrorm", 1e-3),
    ("yerrorm", 1e-3),
];
const VERTICAL: [(&str, f64); 5] =
    [("deptherror", 1.0), ("deptherrorkm", 1.0), ("erz", 1.0), ("errz", 1.0), ("zerrorm", 1e-3)];
/// So many events show what is usual.
const SAMPLE: usize = 10_000;

/// What gives an event's greatest standard error, or NaN, if the catalogue has a column for any.
pub(crate) fn of_event(catalogue: &Catalogue, with_depths: bool) -> Option<impl Fn(Event<'_>) -> f64> {
    let known = || HORIZONTAL.iter().chain(VERTICAL.iter().filter(|_| with_depths));
    let unit_of = |name: &str| Some(known().find(|known| known.0 == name.to_lowercase().replace('_', ""))?.1);
    let columns = Vec::from_iter(catalogue.column_names().filter_map(|name| Some((name, unit_of(name)?))));
    (!columns.is_empty()).then_some(move |event: Event<'_>| {
        let km =
            |&(name, unit_km): &(&str, f64)| Some(unit_km * event.column(name)?.trim().parse::<f64>().ok()?);
        columns.iter().filter_map(km).fold(f64::NAN, f64::max)
    })
}

/// The median of those errors. A zero stands for one that is not known.
pub(crate) fn usual_km(catalogue: &Catalogue, with_depths: bool) -> Option<f64> {
    let errors =
        catalogue.events().step_by(catalogue.len() / SAMPLE + 1).map(of_event(catalogue, with_depths)?);
    median(&Vec::from_iter(errors.filter(|km| *km > 0.0 && km.is_finite())))
}
