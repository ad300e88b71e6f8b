use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use seismetry_numeric::{counted, message};
use serde::{Deserialize, Serialize};

use crate::event_type::{Nature, nature};
use crate::read::listed;
use crate::repeats::find_repeats;
use crate::{Catalogue, Error, Event, Field, Time, Warning};

/// Which events to keep. All limits are inclusive except `end`. For places, see [`crate::Region`].
///
/// The default keeps everything but events whose type is known not to be an earthquake, and rejected origins.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Selection {
    /// The least magnitude.
    pub min_mag: Option<f64>,
    /// The greatest magnitude.
    pub max_mag: Option<f64>,
    /// The first instant, such as 1992-06-28 or 1992-06-28T11:57:34Z.
    pub start: Option<Time>,
    /// The first instant that is left out.
    pub end: Option<Time>,
    /// The least depth, and the top of the window.
    pub min_depth_km: Option<f64>,
    /// The greatest depth, and the bottom of the window.
    pub max_depth_km: Option<f64>,
    /// The greatest standard error of the epicentre.
    pub max_horizontal_error_km: Option<f64>,
    /// The greatest standard error of the depth.
    pub max_depth_error_km: Option<f64>,
    /// Keep only the origins of these statuses, such as reviewed,final.
    pub status: Option<String>,
    /// Keep blasts, landslides and other events that are not earthquakes, and rejected origins.
    pub all_event_types: bool,
    /// Keep only the first of events that repeat one another.
    ///
    /// An event repeats another that has the same time, epicentre, depth and magnitude, or the same id
    /// and a time within a minute. Events without a time of day must agree in id too.
    pub drop_duplicates: bool,
    /// Values that every event kept must have. A limit on a value requires it as well.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub required: Vec<Field>,
}

/// The events that a [`Selection`] keeps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selected {
    /// The events, in their order in the input.
    pub catalogue: Catalogue,
    /// What was left out for its type or for lack of a value, and what was kept in doubt.
    pub warnings: Vec<Warning>,
}

/// Lets 2.9999999 from a single-precision file pass a limit of 3.
const MAGNITUDE_SLACK: f64 = 1e-6;

impl Selection {
    /// Takes the events that meet every condition. None at all is not an error.
    ///
    /// # Errors
    ///
    /// The limits contradict each other, or no event has a value that is required.
    pub fn apply(&self, catalogue: &Catalogue) -> Result<Selected, Error> {
        self.check()?;
        let mut warnings = Vec::new();
        let mut kept: Vec<usize> =
            catalogue.events().filter(|&event| self.within_limits(event)).map(Event::index).collect();

        for field in Field::ALL.into_iter().filter(|&field| self.requires(field)) {
            if !catalogue.is_empty() && !catalogue.has(field) {
                return Err(Error::Absent(field));
            }
            let before = kept.len();
            kept.retain(|&index| Event::new(catalogue, index).has(field));
            if kept.len() < before {
                let events = counted(before - kept.len(), "event", "events");
                warnings.push(Warning::new("missing_values", format!("left out {events} with no {field}")));
            }
        }
        if let Some(wanted) = &self.status
            && !catalogue.is_empty()
            && !catalogue.events().any(|event| self.wants_status(event))
        {
            let given = BTreeSet::from_iter(catalogue.events().filter_map(|event| event.status()));
            let given = if given.is_empty() { "none".to_owned() } else { listed(given) };
            return Err(Error::invalid(wanted, format!("a status in the catalogue, which gives {given}")));
        } else if !self.all_event_types {
            warnings.extend(self.status.is_none().then(|| keep_accepted(catalogue, &mut kept)).flatten());
            warnings.extend(keep_earthquakes(catalogue, &mut kept));
        }

        let repeats = find_repeats(catalogue, &kept);
        let events = repeats.iter().filter(|&&repeat| repeat).count();
        warnings.extend((events > 0).then(|| Warning::duplicates(events, self.drop_duplicates)));
        if events > 0 && self.drop_duplicates {
            kept.retain(|&index| !repeats[index]);
        }
        let catalogue =
            if kept.len() == catalogue.len() { catalogue.clone() } else { catalogue.subset(&kept) };
        Ok(Selected { catalogue, warnings })
    }

    /// Checks the limits, before any catalogue is read.
    ///
    /// # Errors
    ///
    /// They contradict each other.
    pub fn check(&self) -> Result<(), Error> {
        let limits = [
            self.min_mag,
            self.max_mag,
            self.min_depth_km,
            self.max_depth_km,
            self.max_horizontal_error_km,
            self.max_depth_error_km,
        ];
        if let Some(limit) = limits.into_iter().flatten().find(|limit| !limit.is_finite()) {
            return Err(Error::invalid(limit, "a finite limit"));
        }
        check_range(Field::Magnitude, self.min_mag, self.max_mag, f64::le)?;
        check_range(Field::Depth, self.min_depth_km, self.max_depth_km, f64::le)?;
        check_range(Field::Time, self.start, self.end, Time::lt)
    }

    fn requires(&self, field: Field) -> bool {
        self.required.contains(&field)
            || match field {
                Field::Time => self.start.or(self.end).is_some(),
                Field::Depth => self.min_depth_km.or(self.max_depth_km).is_some(),
                Field::Magnitude => self.min_mag.or(self.max_mag).is_some(),
                Field::HorizontalError => self.max_horizontal_error_km.is_some(),
                Field::DepthError => self.max_depth_error_km.is_some(),
            }
    }

    /// Whether the event's values are within the limits, and its status is wanted. A number or time that is absent passes.
    pub fn within_limits(&self, event: Event<'_>) -> bool {
        let between = |value: f64, least: Option<f64>, most: Option<f64>, slack: f64| {
            least.is_none_or(|least| value >= least - slack) && most.is_none_or(|most| value <= most + slack)
        };
        let in_time =
            |time| self.start.is_none_or(|start| time >= start) && self.end.is_none_or(|end| time < end);
        event.magnitude().is_none_or(|mag| between(mag, self.min_mag, self.max_mag, MAGNITUDE_SLACK))
            && event.depth_km().is_none_or(|km| between(km, self.min_depth_km, self.max_depth_km, 0.0))
            && event.time().is_none_or(in_time)
            && event
                .horizontal_error_km()
                .is_none_or(|km| between(km, None, self.max_horizontal_error_km, 0.0))
            && event.depth_error_km().is_none_or(|km| between(km, None, self.max_depth_error_km, 0.0))
            && self.wants_status(event)
    }

    fn wants_status(&self, event: Event<'_>) -> bool {
        let is_own = |wanted: &str| event.status().is_some_and(|own| own.eq_ignore_ascii_case(wanted.trim()));
        self.status.as_ref().is_none_or(|wanted| wanted.split(',').any(is_own))
    }
}

fn check_range<T: Display>(
    field: Field,
    from: Option<T>,
    to: Option<T>,
    ordered: fn(&T, &T) -> bool,
) -> Result<(), Error> {
    match from.zip(to) {
        Some((from, to)) if !ordered(&from, &to) => {
            Err(Error::EmptyRange { field, from: from.to_string(), to: to.to_string() })
        }
        _ => Ok(()),
    }
}

/// Leaves out the origins that their makers have rejected or deleted.
fn keep_accepted(catalogue: &Catalogue, kept: &mut Vec<usize>) -> Option<Warning> {
    let before = Some(kept.len()).filter(|_| !catalogue.statuses.is_blank())?;
    kept.retain(|&index| {
        !["rejected", "deleted"].iter().any(|it| it.eq_ignore_ascii_case(catalogue.statuses.get(index)))
    });
    let events = counted(before - kept.len(), "event", "events");
    let message =
        message!("left out {events} whose origin is marked as rejected; ", [all_event_types], " keeps them");
    (kept.len() < before).then(|| Warning::new("rejected_origins", message))
}

fn keep_earthquakes(catalogue: &Catalogue, kept: &mut Vec<usize>) -> impl Iterator<Item = Warning> + use<> {
    let mut seen: BTreeMap<&str, (Nature, usize)> = BTreeMap::new();
    kept.retain(|&index| {
        Event::new(catalogue, index).event_type().is_none_or(|name| {
            let (nature, count) = seen.entry(name).or_insert_with(|| (nature(name), 0));
            *count += 1;
            *nature != Nature::NotEarthquake
        })
    });
    let counts = |wanted| {
        let found = seen.iter().filter(|(_, (nature, _))| *nature == wanted);
        let types: BTreeMap<_, _> = found.map(|(&name, &(_, count))| (name.to_owned(), count)).collect();
        (!types.is_empty()).then_some(types)
    };
    let excluded = counts(Nature::NotEarthquake).map(|types| Warning::NotEarthquakes { types });
    excluded.into_iter().chain(counts(Nature::Unknown).map(|types| Warning::UnknownEventTypes { types }))
}
