//! Taking from the data what the settings leave open, and saying why.

use std::cmp::Ordering;

use seismetry_catalogue::{Catalogue, Event};
use seismetry_magnitudes::{GutenbergRichter, Timeline};
use seismetry_numeric::{quantile, round_down};
use seismetry_quality::Aspect;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{Sample, errors};

/// A setting that was taken from the data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// Its key among a result's settings.
    pub key: &'static str,
    /// The value that it was given.
    pub value: Value,
    /// What was chosen and why, as a sentence.
    pub reason: String,
}

/// What an analysis [chooses](crate::Analysis::choose) by, and what it has chosen so far.
#[derive(Debug)]
pub struct Choices<'s, 'a> {
    pub(crate) sample: &'s Sample<'a>,
    cut: Cut,
    chosen: Vec<Choice>,
}

/// Which events an analysis does without.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cut {
    None,
    /// Those below this magnitude.
    From(f64),
    /// None, but those below this magnitude are only labelled.
    StatisticsFrom(f64),
    /// All but so many.
    AtRandom(usize),
}

impl<'s, 'a> Choices<'s, 'a> {
    pub(crate) fn new(sample: &'s Sample<'a>) -> Self {
        Self { sample, cut: Cut::None, chosen: Vec::new() }
    }

    pub(crate) fn finish(self) -> (Cut, Vec<Choice>) {
        (self.cut, self.chosen)
    }

    /// Records a choice, in place of any earlier one of that setting.
    pub(crate) fn note(&mut self, key: &'static str, value: impl Serialize, reason: impl Into<String>) {
        self.chosen.retain(|earlier| earlier.key != key);
        self.chosen.push(Choice { key, value: json!(value), reason: reason.into() });
    }

    pub(crate) fn cleans(&self) -> bool {
        !self.sample.context().no_clean
    }

    /// Whether the least magnitude is left to the data.
    pub(crate) fn is_magnitude_open(&self) -> bool {
        self.cleans() && self.sample.selection().min_mag.is_none()
    }

    /// The least magnitude, as given or as chosen so far.
    pub(crate) fn min_mag(&self) -> Option<f64> {
        if let Cut::From(mag) = self.cut { Some(mag) } else { self.sample.selection().min_mag }
    }

    pub(crate) fn take_from(&mut self, mag: f64, why: &str) {
        self.cut = Cut::From(mag);
        self.note("min_mag", mag, format!("Events from magnitude {mag} are used, {why}."));
    }

    /// Takes only the complete events, and of those at most the largest `events`, unless the magnitude is given.
    pub(crate) fn take_complete(&mut self, events: usize) {
        if !self.is_magnitude_open() {
            return;
        }
        let affordable = magnitude_leaving_enough(self.sample.catalogue(), events);
        match (self.complete_from(), affordable) {
            (Some(mc), _) if Some(mc) >= affordable => {
                self.take_from(mc, "where nearly every period is complete")
            }
            (_, Some(mag)) => self.take_from(mag, "to save time"),
            _ => {}
        }
    }

    /// The magnitude from which an analysis that labels every event takes its statistics, unless one is given.
    pub(crate) fn label_all_but_count_complete(&mut self) -> Option<f64> {
        let mc = self.is_magnitude_open().then(|| self.complete_from())??;
        self.cut = Cut::StatisticsFrom(mc);
        self.note(
            "mc",
            mc,
            format!(
                "The threshold and any statistics rest on the complete events, from magnitude {mc}. Smaller events are labelled too."
            ),
        );
        Some(mc)
    }

    /// Takes at most the largest `events`, or as many at random if magnitudes cannot part them.
    pub(crate) fn take_at_most(&mut self, events: usize) {
        if !self.cleans() || self.sample.catalogue().len() <= events {
            return;
        }
        match magnitude_leaving_enough(self.sample.catalogue(), events) {
            Some(mag) => self.take_from(mag, "to save time"),
            None => {
                self.cut = Cut::AtRandom(events);
                self.note("subsample", events, format!("{events} events are taken at random, to save time."));
            }
        }
    }

    /// The coarsest step to which the epicentres, and perhaps the depths, are rounded; or 0.
    pub(crate) fn rounding_km(&self, with_depths: bool) -> f64 {
        let aspects: &[_] =
            if with_depths { &[Aspect::Epicentres, Aspect::Depths] } else { &[Aspect::Epicentres] };
        let artefacts = self.sample.artefacts(aspects);
        let step_km = artefacts.iter().filter_map(|found| found.flaw.rounding_km()).fold(0.0, f64::max);
        if step_km > 0.0 { round_down(1.2 * step_km) } else { 0.0 }
    }

    /// The usual error of location that the catalogue states, or 0.
    pub(crate) fn error_km(&self, with_depths: bool) -> f64 {
        errors::usual_km(self.sample.catalogue(), with_depths).unwrap_or(0.0)
    }

    /// The magnitude from which nine periods in ten are complete.
    pub(crate) fn complete_from(&self) -> Option<f64> {
        let catalogue = self.sample.catalogue();
        let timeline = Timeline::new(catalogue.magnitudes().ok()?, |index| catalogue.event(index)?.time());
        let (law, magnitudes) = (GutenbergRichter::default(), &timeline.magnitudes);
        let fit = law.estimate(magnitudes).ok()?;

        // A catalogue that was cut above its Mc needs no margin.
        let smallest = magnitudes.iter().copied().fold(f64::INFINITY, f64::min);
        let reaches_smallest =
            |mc: f64| mc - smallest < 1.5 * fit.distribution.bin_width - fit.bin_width / 2.0 - 1e-6;
        if fit.completeness.kolmogorov_smirnov.is_some_and(reaches_smallest)
            && !self
                .sample
                .artefacts(&[Aspect::Magnitudes])
                .iter()
                .any(|found| found.flaw.is_of_completeness())
        {
            return Some((100.0 * smallest + 1e-6).floor() / 100.0);
        }
        let events = crate::magnitudes::period_events(timeline.times.len());
        let periods = law.history(timeline.timed_magnitudes(), &timeline.times, events).ok()?;
        let mcs = Vec::from_iter(periods.iter().filter_map(|period| period.mc).chain([fit.mc]));
        Some(((10.0 * quantile(&mcs, 0.9)?).round() / 10.0).max(fit.mc))
    }
}

/// Why a distance is or is not the paper's, to follow it in a sentence.
pub(crate) fn beside_the_paper(km: f64, usual_km: f64) -> String {
    let usual = format!("the paper's {usual_km} km");
    match km.total_cmp(&usual_km) {
        Ordering::Less => format!("less than {usual}, as the events lie close together"),
        Ordering::Equal => "as in the paper".into(),
        Ordering::Greater => {
            format!("more than {usual}, to take in enough pairs and outreach rounding and errors")
        }
    }
}

/// The least multiple of 0.1 that at most `events` magnitudes reach, if more than that have one.
pub(crate) fn magnitude_leaving(catalogue: &Catalogue, events: usize) -> Option<f64> {
    let mut magnitudes: Vec<f64> = catalogue.events().filter_map(Event::magnitude).collect();
    let first_left_out = (magnitudes.len() > events)
        .then(|| *magnitudes.select_nth_unstable_by(events, |a, b| b.total_cmp(a)).1)?;
    Some(((first_left_out * 10.0 + 1e-6).floor() + 1.0) / 10.0)
}

/// The same, unless so many magnitudes are equal that it leaves hardly any.
fn magnitude_leaving_enough(catalogue: &Catalogue, events: usize) -> Option<f64> {
    let leaves_enough =
        |&mag: &f64| magnitude_leaving(catalogue, events / 10).is_some_and(|higher| higher > mag);
    magnitude_leaving(catalogue, events).filter(leaves_enough)
}
