use seismetry_numeric::Interval;

use super::calendar;

/// One axis of a [`Plot`](crate::Plot).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Axis {
    pub(super) label: String,
    pub(super) log: bool,
    range: Option<(f64, f64)>,
    reversed: bool,
    /// Whether there is no room below 0, as for bars.
    pub(super) rests_on_zero: bool,
    ticks: Ticks,
}

#[derive(Clone, Debug, Default)]
enum Ticks {
    #[default]
    Round,
    Given(Vec<(f64, String)>),
    /// With the letters of the negative and the positive side.
    Degrees([char; 2]),
    Calendar,
}

/// A mark on an axis, at a transformed value. A minor one has no label.
pub(super) struct Tick {
    pub(super) at: f64,
    pub(super) label: Option<String>,
}

impl Axis {
    /// An evenly spaced axis. Put the unit in the label.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    /// Fixes the ends. Marks beyond them are cut off.
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// Runs the axis the other way, as for depth.
    pub fn reversed(self) -> Self {
        Self { reversed: true, ..self }
    }

    /// Puts these labels at these values, in place of round numbers.
    pub fn ticks(self, ticks: impl IntoIterator<Item = (f64, String)>) -> Self {
        Self { ticks: Ticks::Given(ticks.into_iter().collect()), ..self }
    }

    /// Degrees, with the letters of the negative and the positive side. Longitudes may run on past 180.
    pub(crate) fn degrees(sides: [char; 2]) -> Self {
        Self { ticks: Ticks::Degrees(sides), ..Self::default() }
    }

    /// Decimal years, which show as dates if they span only a few.
    pub fn years() -> Self {
        Self { ticks: Ticks::Calendar, ..Self::linear("Year") }
    }

    /// The same axis, with the label and the ticks that suit these limits if it is one of years.
    pub(super) fn dated(&self, (low, high): (f64, f64), count: f64) -> Self {
        let dates = matches!(self.ticks, Ticks::Calendar).then(|| calendar::ticks(low, high, count));
        dates.flatten().map_or_else(|| self.clone(), |(label, ticks)| Self::linear(label).ticks(ticks))
    }

    /// The quantity that is evenly spaced along the axis.
    pub(super) fn transform(&self, value: f64) -> f64 {
        match value {
            _ if !self.log || value.is_infinite() => value,
            _ if value > 0.0 => value.log10(),
            _ => f64::NAN,
        }
    }

    /// The transformed values at the start and the end, with a share of `padding` round `values`.
    pub(super) fn limits(&self, values: impl Iterator<Item = f64>, padding: f64) -> (f64, f64) {
        let fixed = self.range.map(|(low, high)| Interval::new(self.transform(low), self.transform(high)));
        let fixed = fixed.filter(|range| range.width().is_normal() && range.width() > 0.0);
        let Interval { low, high } = fixed.unwrap_or_else(|| {
            let span = Interval::spanning(values.map(|value| self.transform(value)));
            let span = span.unwrap_or(Interval::new(0.0, 1.0));
            let size = span.low.abs().max(span.high.abs());
            let has_width = span.width() > 1e-9 * size;
            let margin = if has_width { padding * span.width() } else { 0.5_f64.max(1e-6 * size) };
            let low = if self.rests_on_zero && span.low == 0.0 { 0.0 } else { span.low - margin };
            Interval::new(low, span.high + margin)
        });
        if self.reversed { (high, low) } else { (low, high) }
    }

    /// About `count` ticks between two transformed limits.
    pub(super) fn ticks_between(&self, (start, end): (f64, f64), count: f64) -> Vec<Tick> {
        let (low, high) = (start.min(end), start.max(end));
        let labelled = |(value, label): (f64, String)| Tick { at: self.transform(value), label: Some(label) };
        let mut ticks: Vec<Tick> = match &self.ticks {
            Ticks::Given(ticks) => ticks.iter().cloned().map(labelled).collect(),
            Ticks::Degrees(sides) => degrees(low, high, count, *sides).into_iter().map(labelled).collect(),
            Ticks::Calendar => round_numbers(low, high, count.min(high - low)).map(labelled).collect(),
            Ticks::Round if !self.log => round_numbers(low, high, count).map(labelled).collect(),
            Ticks::Round if high - low < 0.8 => {
                round_numbers(10_f64.powf(low), 10_f64.powf(high), count).map(labelled).collect()
            }
            Ticks::Round => decades(low, high, count),
        };
        let slack = 1e-9 * (high - low);
        ticks.retain(|tick| (low - slack..=high + slack).contains(&tick.at));
        ticks
    }
}

/// About `count` multiples of 1, 2 or 5 times a power of ten, with their labels.
pub fn round_numbers(low: f64, high: f64, count: f64) -> impl Iterator<Item = (f64, String)> {
    let step = round_step((high - low) / count.max(2.0));
    let decimals = decimals_of(step);
    let size = low.abs().max(high.abs());
    multiples(step, low, high).map(move |value| {
        let label = match value {
            0.0 => "0".into(),
            _ if (1e-3..1e6).contains(&size) => format!("{value:.decimals$}"),
            _ => {
                let exponent = size.log10().floor();
                let decimals = (exponent - (step.log10() + 1e-9).floor()).clamp(0.0, 12.0) as usize;
                format!("{:.decimals$}·{}", value / 10_f64.powf(exponent), power_of_ten(exponent as i32))
            }
        };
        (value, label.replace('-', "−"))
    })
}

fn degrees(low: f64, high: f64, count: f64, [negative, positive]: [char; 2]) -> Vec<(f64, String)> {
    let rough = (high - low) / count.max(2.0);
    // Large steps divide 180, so that they stay round beyond it.
    let step = match rough {
        ..10.0 => round_step(rough),
        _ => [10.0, 20.0, 30.0, 60.0].into_iter().find(|step| 1.3 * step >= rough).unwrap_or(90.0),
    };
    let decimals = decimals_of(step);
    let tick = |value: f64| {
        let wrapped = 180.0 - (180.0 - value).rem_euclid(360.0);
        let has_side = (step / 2.0..180.0 - step / 2.0).contains(&wrapped.abs());
        let side = has_side.then_some(if wrapped < 0.0 { negative } else { positive });
        (value, format!("{:.decimals$}°{}", wrapped.abs(), String::from_iter(side)))
    };
    multiples(step, low, high).map(tick).collect()
}

/// 1, 2 or 5 times a power of ten, and not much less than `rough`.
pub(super) fn round_step(rough: f64) -> f64 {
    let power = 10_f64.powf(rough.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power * 1.3 >= rough).unwrap_or(10.0)
}

/// The decimals that show the first digit of `step`.
pub(super) fn decimals_of(step: f64) -> usize {
    (-(step.log10() + 1e-9).floor()).clamp(0.0, 20.0) as usize
}

fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-9).ceil();
    let values = (0..50).map(move |index| (first + f64::from(index)) * step + 0.0);
    values.take_while(move |&value| value <= high + 1e-9 * step)
}

fn decades(low: f64, high: f64, count: f64) -> Vec<Tick> {
    let stride = ((high - low) / (1.5 * count.max(2.0))).ceil() as i32;
    let plain = low >= -3.5 && high <= 4.0;
    let mut ticks = Vec::new();
    for exponent in low.max(-330.0).floor() as i32..=high.min(330.0).ceil() as i32 {
        for digit in 1..=if high - low <= 8.0 { 9 } else { 1 } {
            let labelled = exponent % stride == 0
                && (digit == 1 || (plain && high - low < 1.9 && matches!(digit, 2 | 5)));
            let value = f64::from(digit) * 10_f64.powi(exponent);
            let decimals = (-exponent).max(0) as usize;
            let label =
                labelled.then(|| if plain { format!("{value:.decimals$}") } else { power_of_ten(exponent) });
            ticks.push(Tick { at: value.log10(), label });
        }
    }
    ticks
}

fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |character: char| character.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    format!("10{}", exponent.to_string().chars().map(raise).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, low: f64, high: f64) -> String {
        let ticks = axis.ticks_between((axis.transform(low), axis.transform(high)), 5.0);
        ticks.into_iter().filter_map(|tick| tick.label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_short() {
        assert_eq!(labels(Axis::linear(""), -0.25, 0.6), "−0.2 0 0.2 0.4 0.6");
        assert_eq!(labels(Axis::linear(""), 1981.0, 2019.0), "1990 2000 2010");
        assert_eq!(labels(Axis::linear(""), 0.0, 4e7), "0 1·10⁷ 2·10⁷ 3·10⁷ 4·10⁷");
        assert_eq!(labels(Axis::log(""), 0.01, 100.0), "0.01 0.1 1 10 100");
        assert_eq!(labels(Axis::log(""), 1.0, 30.0), "1 2 5 10 20");
        assert_eq!(labels(Axis::log(""), 1e-9, 1e3), "10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 10⁰ 10²");
    }

    #[test]
    fn degrees_name_their_side() {
        assert_eq!(labels(Axis::degrees(['W', 'E']), 178.9, 181.1), "179.0°E 179.5°E 180.0° 179.5°W 179.0°W");
        assert_eq!(labels(Axis::degrees(['W', 'E']), 20.0, 380.0), "60°E 120°E 180° 120°W 60°W 0°");
        assert_eq!(labels(Axis::degrees(['S', 'N']), -2.5, 2.5), "2°S 1°S 0° 1°N 2°N");
    }
}
