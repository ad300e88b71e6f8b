//! What the user should hear of a file's events, once they are read.

use seismetry_numeric::{Message, counted, message};

use super::job::listed;
use super::numbers::{DEEPEST_KM, LARGEST_KNOWN_MAGNITUDE, number};
use super::sniff::Unused;
use super::{Format, Job};
use crate::{Catalogue, Event, Field, Time, Warning};

/// `marks` count the depths and the magnitudes that were numbers such as -999.
pub(super) fn on_catalogue(
    job: &Job<'_>,
    events: &mut Catalogue,
    format: Format,
    marks: [usize; 2],
    unused: &[Unused],
) -> Vec<Warning> {
    let mut warnings = Vec::from_iter(unrelocated(job, events));
    let count = |values: &[f64], test: fn(f64) -> bool| values.iter().filter(|&&value| test(value)).count();
    let (magnitudes, depths_km) = (&events.magnitudes, &events.depths_km);

    let deepest_km = depths_km.iter().fold(0.0, |deepest: f64, km| deepest.max(km.abs()));
    // Some old services wrote kilometres in QuakeML. Large earthquakes do not all lie within 800 m of sea level.
    let is_shallow = format == Format::QuakeMl && 0.0 < deepest_km && deepest_km < DEEPEST_KM / 1e3;
    let is_odd = deepest_km > DEEPEST_KM || is_shallow && count(magnitudes, |magnitude| magnitude >= 4.0) > 0;
    if is_odd && job.reader.depth_unit.is_none() {
        let doubt = format!("the greatest depth reads as {deepest_km} km, which is unlikely");
        warnings.push(job.warning("doubtful_depths", message!("{doubt}; ", [depth_unit], " sets the unit")));
    }

    // About one earthquake in a year reaches 8, in the whole world.
    let great = Some(count(magnitudes, |it| it >= 8.0)).filter(|&great| great > 200.max(events.len() / 10));
    let too_large = count(magnitudes, |magnitude| magnitude > LARGEST_KNOWN_MAGNITUDE);
    let which = message!("; ", [column = "mag=NAME"], " names the column");
    // A simulation may run on that far, but does not start there.
    let is_ahead = events.times.iter().all(|&time| Some(time) >= Time::from_date(2200, 1, 1));
    let places = events.places_for("").unwrap_or_default();
    let at_zero = places.iter().filter(|place| place.latitude() == 0.0 && place.longitude() == 0.0);
    let vast = count(&events.horizontal_errors_km, |km| km > 100.0)
        .max(count(&events.depth_errors_km, |km| km > 100.0));
    let counts: [(usize, Message); 8] = [
        (marks[0], "no depth, but a mark such as -999".into()),
        (marks[1], "no magnitude, but a mark such as -999".into()),
        (too_large, message!("a magnitude above that of any known earthquake", (which.clone()))),
        (great.filter(|_| too_large == 0).unwrap_or(0), message!("a magnitude of 8 or more", (which))),
        (if is_ahead { events.times.len() } else { 0 }, "a time after the year 2200".into()),
        (count(depths_km, |km| km < -9.0), "a depth more than 9 km above sea level".into()),
        (
            vast * usize::from(2 * vast > events.len()),
            "an error of over 100 km; if it is in metres, add (m) to its heading".into(),
        ),
        (at_zero.count(), "latitude and longitude 0, which probably stands for no location".into()),
    ];
    for (index, (count, what)) in counts.into_iter().enumerate().filter(|(_, found)| found.0 > 0) {
        let code = if index < marks.len() { "missing_value_marks" } else { "implausible_values" };
        let (file, count) = (&job.file, counted(count, "event", "events"));
        warnings.push(Warning::new(code, message!("{file} has {count} with ", (what))));
    }
    warnings.extend(lacks(job, events, unused).into_iter().filter(|_| !events.is_empty()));
    warnings
}

/// Says which of time, depth and magnitude no event has, and which unused columns could hold them.
fn lacks(job: &Job<'_>, events: &Catalogue, unused: &[Unused]) -> Vec<Warning> {
    let (mut warnings, mut lacking) = (Vec::new(), Vec::new());
    for (field, role) in [(Field::Time, "time"), (Field::Depth, "depth"), (Field::Magnitude, "mag")] {
        let mut columns = Vec::from_iter(unused.iter().filter(|it| it.could_hold.contains(&field)).take(6));
        let fills = |column: &&Unused| {
            let fills =
                |it: &Event<'_>| !it.has(field) && it.column(&column.name).and_then(number) > Some(0.0);
            column.is_named_so && 20 * events.events().filter(fills).count() > events.len()
        };
        let is_absent = !events.has(field);
        columns.retain(|column| is_absent || fills(column));
        lacking.extend((is_absent && columns.is_empty()).then(|| field.to_string()));
        let Some(first) = columns.first().map(|column| column.index + 1) else { continue };
        let (code, many) =
            if is_absent { ("columns_not_taken", "the") } else { ("several_candidates", "many") };
        let names = listed(columns.iter().map(|column| &column.name));
        let lack = format!("{many} events have no {field}; if it is under {names}, name its column, as in ");
        warnings.push(job.warning(code, message!("{lack}", [column = "{role}={first}"])));
    }
    let lack = job.warning("missing_fields", format!("the events have no {}", lacking.join(" and no ")));
    warnings.into_iter().chain((!lacking.is_empty()).then_some(lack)).collect()
}

/// GrowClust lists every event that it was given. One that is a branch by itself is where it started.
fn unrelocated(job: &Job<'_>, events: &mut Catalogue) -> Option<Warning> {
    let unmoved =
        Some(events.statuses.cells().filter(|it| *it == "unrelocated").count()).filter(|&n| n > 0)?;
    let those = format!("{} that GrowClust did not relocate", counted(unmoved, "event", "events"));
    let mut message =
        message!("kept {those}, which blur its structures; ", [drop_unrelocated], " leaves them out");
    if job.reader.drop_unrelocated {
        let moved = events.events().filter(|event| event.status() != Some("unrelocated")).map(Event::index);
        (*events, message) = (events.subset(&Vec::from_iter(moved)), message!("left out {those}"));
        events.origins.clear();
    }
    Some(job.warning("unrelocated_events", message))
}
