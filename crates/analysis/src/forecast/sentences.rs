//! What a forecast means, in plain words.

use seismetry_etas::CountForecast;

use super::{AreaSource, ForecastFindings, Larger};
use crate::text::{date, sentence, significant};
use crate::{Explain, Topic, Verdict};

pub(super) const NO_WARNING: &str = "These are statistical odds from the catalogue alone. They predict no particular earthquake, and are no official warning.";

impl Explain for ForecastFindings {
    const TOPIC: Topic = Topic {
        heading: "Forecast",
        question: "what may come next",
        fewest_events: 1,
        figures: &["map"],
        caveats: &[
            "The forecast starts at the catalogue's last event, which may be long ago. Any large event since would change it.",
        ],
        citation: "Simulations of the ETAS model (Ogata 1988), from the prior of Page et al. (2016), with the blind time of Hainzl (2016).",
    };

    fn verdict(&self) -> Verdict {
        let [claim, chances] = self.clauses();
        Verdict::new(claim).with_detail([chances, "this is no official warning".into()])
    }
}

impl ForecastFindings {
    /// For each length of time, the forecast of each magnitude and that of a larger event.
    pub(super) fn by_time(&self) -> impl Iterator<Item = (&[CountForecast], &Larger)> {
        self.forecasts.chunks((self.forecasts.len() / self.larger.len().max(1)).max(1)).zip(&self.larger)
    }

    /// The time that is nearest to a week.
    pub(super) fn headline_time(&self) -> (&[CountForecast], &Larger) {
        let from_week = |larger: &Larger| (larger.days / 7.0).ln().abs();
        self.by_time().min_by(|a, b| from_week(a.1).total_cmp(&from_week(b.1))).expect("a time was asked for")
    }

    pub(super) fn in_words(&self) -> String {
        format!("{} {NO_WARNING}", self.clauses().map(|clause| sentence(&clause)).join(" "))
    }

    pub(super) fn area_in_words(&self) -> String {
        match (self.area.source, &self.sequence) {
            (AreaSource::AftershockZone, Some(sequence)) => {
                let (main, km) = (&sequence.mainshock, sequence.radius_km.round());
                format!("within {km} km of the M {:.1} of {}", main.mag, date(main.time))
            }
            (AreaSource::Region, _) => "in the region".into(),
            _ => "in the catalogue's area".into(),
        }
    }

    fn clauses(&self) -> [String; 2] {
        let (forecasts, larger) = self.headline_time();
        let mut by_size = Vec::from_iter(forecasts);
        by_size.sort_by(|a, b| a.min_mag.total_cmp(&b.min_mag));
        let (smallest, when) = (by_size[0], format!("in the {} from {}", span(larger.days), date(self.at)));
        let (area, mag) = (self.area_in_words(), smallest.min_mag);
        let claim = match smallest.median {
            0 => format!(
                "{when}, the chance of an earthquake of magnitude {mag} or more {area} is {}",
                chance(smallest.probability)
            ),
            median => format!(
                "{when}, expect about {} {} of magnitude {mag} or more {area}, and 19 times in 20 between {} and {}",
                roughly(median as f64),
                if median == 1 { "earthquake" } else { "earthquakes" },
                roughly(smallest.interval.low),
                roughly(smallest.interval.high)
            ),
        };
        let of_larger =
            format!("one larger than M {:.1} is {}", self.larger_than, chance(larger.probability));
        let next =
            by_size.iter().skip(1).find(|next| next.probability < 0.995 && next.min_mag < self.larger_than);
        let chances = match next {
            Some(next) => format!(
                "the chance of at least one of magnitude {} or more is {}, and that of {of_larger}",
                next.min_mag,
                chance(next.probability)
            ),
            None => format!("the chance of {of_larger}"),
        };
        [claim, chances]
    }
}

/// A probability, no finer than a forecast can know it.
pub(super) fn chance(probability: f64) -> String {
    match 100.0 * probability {
        ..0.01 => "under 0.01%".into(),
        percent @ ..0.95 => format!("{}%", significant(percent, 1)),
        percent @ ..99.5 => format!("{percent:.0}%"),
        _ => "over 99%".into(),
    }
}

/// A count to two digits.
fn roughly(count: f64) -> f64 {
    let unit = 10_f64.powf((count.log10().floor() - 1.0).max(0.0));
    (count / unit).round() * unit
}

/// A length of time, to follow "the".
pub(super) fn span(days: f64) -> String {
    let named = [(1.0, "day"), (7.0, "week"), (30.0, "month"), (365.0, "year")];
    named.iter().find(|named| named.0 == days).map_or_else(|| format!("{days} days"), |named| named.1.into())
}

/// The same as a heading: "1 Week".
pub(super) fn label(days: f64) -> String {
    match span(days) {
        counted if counted.ends_with(" days") => format!("{days} Days"),
        named => format!("1 {}", sentence(&named).trim_end_matches('.')),
    }
}
