//! The events that a sequence is described from: those selected, and after them those that may only be causes.

use seismetry_catalogue::{Catalogue, Event, Field, Selection};

use crate::mainshock::with_mainshock;
use crate::{Error, Sample};

/// Events outside the selection count as causes from this far below its largest magnitude.
const BELOW_LARGEST: f64 = 1.0;

/// The sample's events, followed by the large ones outside it and any that is supplied. With the mainshock's index.
pub(super) fn with_causes(
    sample: &Sample<'_>,
    mainshock: Option<&str>,
) -> Result<(Catalogue, Option<usize>), Error> {
    let events = joined(sample.catalogue(), &large_outside(sample)?)?;
    let Some(text) = mainshock else { return Ok((events, None)) };
    let (events, index) = with_mainshock(text, &events).or_else(|_| {
        // It may be a small event outside the selection.
        let (source, index) = with_mainshock(text, sample.source())?;
        Ok::<_, Error>((joined(&events, &source.subset(&[index]))?, events.len()))
    })?;
    Ok((events, Some(index)))
}

fn large_outside(sample: &Sample<'_>) -> Result<Catalogue, Error> {
    let (selected, given) = (sample.catalogue(), sample.selection());
    if selected.len() == sample.source().len() {
        return Ok(Catalogue::default());
    }
    let largest = selected.magnitudes()?.iter().copied().fold(f64::MIN, f64::max);
    let mut wider = Selection::default();
    (wider.min_mag, wider.end, wider.required) =
        (Some(largest - BELOW_LARGEST), given.end, vec![Field::Time]);
    (wider.all_event_types, wider.drop_duplicates) = (given.all_event_types, true);
    let large = wider.apply(sample.source())?.catalogue;

    let is_large =
        |event: &Event<'_>| event.magnitude().is_some_and(|mag| mag > largest - 2.0 * BELOW_LARGEST);
    let mut times = Vec::from_iter(selected.events().filter(is_large).map(Event::time));
    times.sort_unstable();
    let outside = large.events().filter(|event| times.binary_search(&event.time()).is_err());
    Ok(large.subset(&Vec::from_iter(outside.map(Event::index))))
}

/// The added events keep their ids, also where those come from their places in a file.
fn joined(first: &Catalogue, added: &Catalogue) -> Result<Catalogue, Error> {
    let named = added.clone().with_ids(added.events().map(Event::id))?;
    let both = if added.is_empty() { None } else { first.followed_by(&named) };
    Ok(both.unwrap_or_else(|| first.clone()))
}
