//! Dates for times that are given as decimal years.

use jiff::ToSpan;
use jiff::civil::{Date, DateTime};

const DAY_SECONDS: f64 = 86_400.0;
/// Round steps, in minutes, for spans up to a few days.
const MINUTES: [i64; 10] = [1, 2, 5, 10, 30, 60, 120, 180, 360, 720];
const DAYS: [i64; 5] = [1, 2, 4, 7, 14];
const MONTHS: [i64; 4] = [1, 2, 3, 6];

pub(crate) fn date(year: f64) -> Option<DateTime> {
    let start = DateTime::new(year.floor() as i16, 1, 1, 0, 0, 0, 0).ok()?;
    let seconds = (year - year.floor()) * f64::from(start.days_in_year()) * DAY_SECONDS;
    start.checked_add((seconds.round() as i64).seconds()).ok()
}

/// The label of an axis between two decimal years and about `count` ticks, unless whole years serve.
pub(super) fn ticks(low: f64, high: f64, count: f64) -> Option<(String, Vec<(f64, String)>)> {
    let (first, last) = (date(low)?, date(high)?);
    let least_days = 365.25 * (high - low) / count.max(2.0) / 1.3;
    let step =
        |steps: &[i64], days: f64| steps.iter().copied().find(|&step| step as f64 * days >= least_days);
    let (start, span, format, label_format): (Date, _, _, _) =
        if let Some(minutes) = step(&MINUTES, 1.0 / 1440.0) {
            (first.date(), minutes.minutes(), "%H:%M", "Time from %-d %b %Y (UTC)")
        } else if let Some(days) = step(&DAYS, 1.0) {
            let label = if first.year() == last.year() { "Date in %Y" } else { "Date from %Y" };
            (first.date(), days.days(), "%-d %b", label)
        } else {
            (first.date().first_of_year(), step(&MONTHS, 30.4)?.months(), "%b %Y", "Month")
        };
    let times =
        DateTime::from(start).series(span).skip_while(|&time| time < first).take_while(|&time| time <= last);
    let ticks = times.map(|time| (decimal_year(time), time.strftime(format).to_string()));
    Some((first.strftime(label_format).to_string(), ticks.collect()))
}

fn decimal_year(time: DateTime) -> f64 {
    let seconds = time.duration_since(time.date().first_of_year().into()).as_secs_f64();
    f64::from(time.year()) + seconds / DAY_SECONDS / f64::from(time.days_in_year())
}

#[cfg(test)]
mod tests {
    #[test]
    fn short_spans_get_months_days_or_hours() {
        let labels = |from_day: f64, to_day: f64| {
            let (label, ticks) = super::ticks(2019.0 + from_day / 365.0, 2019.0 + to_day / 365.0, 4.0)?;
            Some(ticks.into_iter().fold(label, |text, tick| format!("{text} | {}", tick.1)))
        };
        assert_eq!(labels(184.6, 185.4).unwrap(), "Time from 4 Jul 2019 (UTC) | 18:00 | 00:00 | 06:00");
        assert_eq!(labels(184.6, 192.5).unwrap(), "Date in 2019 | 6 Jul | 8 Jul | 10 Jul | 12 Jul");
        assert_eq!(labels(100.0, 500.0).unwrap(), "Month | Jul 2019 | Oct 2019 | Jan 2020 | Apr 2020");
        assert_eq!(labels(0.0, 3000.0), None);
    }
}
