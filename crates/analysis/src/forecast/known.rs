//! What was known when a forecast starts.

use seismetry_catalogue::{Catalogue, Error as CatalogueError, Event, Field, Time};
use seismetry_numeric::{Interval, message};

use super::ForecastAnalysis;
use crate::etas::subset;
use crate::mainshock::with_mainshock;
use crate::text::significant;
use crate::{Error, Sample, Warning, refuse_if};

/// The events until the start, wherever they lie. Those before the selection's start are there too, as they still trigger.
pub(super) struct Known {
    pub(super) at: Time,
    pub(super) events: Catalogue,
    /// The index of a mainshock that was named.
    pub(super) named: Option<usize>,
    /// The time that was observed, counted from `at`.
    pub(super) period_days: Interval,
    start: Option<Time>,
}

impl Known {
    pub(super) fn of(
        analysis: &ForecastAnalysis,
        sample: &Sample<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let corrected =
            analysis.mainshock.as_deref().map(|text| with_mainshock(text, sample.source())).transpose()?;
        let source = corrected.as_ref().map_or(sample.source(), |corrected| &corrected.0);
        let mut selection = sample.selection().clone();
        (selection.start, selection.required) = (None, vec![Field::Time, Field::Magnitude]);
        let times = source.events().filter_map(|event| event.time());
        let times = times.filter(|&time| selection.end.is_none_or(|end| time < end));
        let (first, last) =
            times.clone().min().zip(times.clone().max()).ok_or(CatalogueError::Absent(Field::Time))?;
        let at = analysis.at.unwrap_or(last);
        refuse_if(at < first, message!([at], " is {at}, before the first event, which is at {first}"))?;
        if let Some(end) = selection.end.filter(|&end| end < at) {
            return Err(Error::unsuitable(message!([end], " hides the events from {end} until ", [at])));
        }
        if selection.max_mag.is_some() {
            let message = message!(
                [max_mag],
                " hides larger events and so their aftershocks; the largest that is simulated is ",
                [largest_mag]
            );
            warnings.push(Warning::new("large_events_hidden", message));
        }
        if at > last && selection.end.is_none() {
            check_silence(times.map(|time| at.days_since(time)).collect(), last, warnings)?;
        }

        selection.end = Time::from_unix_micros(at.unix_micros() + 1).into_iter().chain(selection.end).min();
        let mut known = Sample::new(source, &selection, None)?;
        if !sample.context().no_clean {
            known = known.tidied()?.unwrap_or(known);
        }

        let events = known.catalogue().clone();
        let index_of = |main: Event<'_>| {
            let marks = |event: Event<'_>| (event.time(), event.epicentre(), event.magnitude());
            let why = message!(
                [mainshock],
                " comes after the start of the forecast, at {at}, or is not among the selected events"
            );
            events.events().position(|event| marks(event) == marks(main)).ok_or(Error::Unsuitable(why))
        };
        let named =
            corrected.as_ref().and_then(|(events, index)| events.event(*index)).map(index_of).transpose()?;
        let start = sample.selection().start;
        let first = events.times()?.iter().min().copied().max(start).expect("there are events");
        Ok(Self { at, events, named, period_days: Interval::new(first.days_since(at).min(0.0), 0.0), start })
    }

    /// The events of the period whose indices are kept.
    pub(super) fn observed(&self, is_kept: impl Fn(usize) -> bool) -> Catalogue {
        subset(&self.events, |index| {
            self.events.event(index).and_then(Event::time) >= self.start && is_kept(index)
        })
    }
}

/// A catalogue that ends before the forecast starts may have been quiet since, or may be out of date.
fn check_silence(mut ages_days: Vec<f64>, last: Time, warnings: &mut Vec<Warning>) -> Result<(), Error> {
    const LATEST: usize = 50;
    ages_days.sort_unstable_by(f64::total_cmp);
    ages_days.truncate(LATEST);
    // Had the rate of the latest events only fallen as 1/t, so many would have come since.
    let (silent_days, spanned_days) = (ages_days[0], ages_days[ages_days.len() - 1] - ages_days[0]);
    let missing = (ages_days.len() - 1) as f64 * (silent_days / spanned_days.max(1e-3)).ln_1p();
    let is_long = silent_days > spanned_days.max(1.0);
    let cause = format!("the catalogue ends at {last}, {} days before ", significant(silent_days, 2));
    let remedy = message!("; add the later events, or if there were none, give that time to ", [end], " too");
    refuse_if(
        is_long && missing > 14.0,
        message!((cause.clone()), [at], ", which is too long to be a lull", (remedy)),
    )?;
    if is_long || missing > 3.0 {
        warnings.push(Warning::new(
            "silence_before_forecast",
            message!((cause), [at], ", and that time is taken as quiet"),
        ));
    }
    Ok(())
}
