use serde::{Deserialize, Serialize};

/// A closed range of values. It serialises as `[low, high]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

/// A straight line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Line {
    /// The rise in y for each unit of x.
    pub slope: f64,
    /// The value of y at x = 0.
    pub intercept: f64,
}

impl Interval {
    /// The range from `low` to `high`.
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The range from the least to the greatest finite value, or `None` if there is none.
    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let join = |a: Self, b: Self| Self::new(a.low.min(b.low), a.high.max(b.high));
        finite.map(|value| Self::new(value, value)).reduce(join)
    }

    /// The central range that holds the share `level` of `values`, or `None` if there are none.
    pub fn percentile(values: &[f64], level: f64) -> Option<Self> {
        let tail = (1.0 - level) / 2.0;
        Some(Self::new(quantile(values, tail)?, quantile(values, 1.0 - tail)?))
    }

    /// Whether `value` lies in the range, ends included.
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The distance between the ends.
    pub fn width(self) -> f64 {
        self.high - self.low
    }
}

impl From<[f64; 2]> for Interval {
    fn from([low, high]: [f64; 2]) -> Self {
        Self { low, high }
    }
}

impl From<Interval> for [f64; 2] {
    fn from(interval: Interval) -> Self {
        [interval.low, interval.high]
    }
}

impl Line {
    /// The least-squares line of y on x, or `None` without two different values of x.
    pub fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let moments = Moments::of(points)?;
        let slope = moments.xy / moments.xx;
        slope.is_finite().then_some(Self { slope, intercept: moments.y - slope * moments.x })
    }

    /// The value of y at `x`.
    pub fn at(self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// The arithmetic mean, or `None` if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0_u64), |(sum, n), value| (sum + value, n + 1));
    (count > 0).then(|| sum / count as f64)
}

/// The middle value, or `None` if there are no values.
pub fn median(values: &[f64]) -> Option<f64> {
    quantile(values, 0.5)
}

/// The value below which the share `probability` lies, or `None` if there are no values.
///
/// It interpolates linearly between order statistics, as R and NumPy do by default.
pub fn quantile(values: &[f64], probability: f64) -> Option<f64> {
    let position = probability.clamp(0.0, 1.0) * values.len().checked_sub(1)? as f64;
    let mut values = values.to_vec();
    let (_, &mut below, rest) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    let above = rest.iter().copied().min_by(f64::total_cmp);
    Some(match above {
        Some(above) if position.fract() > 0.0 && above > below => below + position.fract() * (above - below),
        _ => below,
    })
}

/// Spearman's correlation, with tied values sharing a rank. `None` if either side is constant.
pub fn rank_correlation(pairs: &[(f64, f64)]) -> Option<f64> {
    let (x, y): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
    let ranked: Vec<_> = ranks(&x).into_iter().zip(ranks(&y)).collect();
    let moments = Moments::of(&ranked)?;
    Some(moments.xy / (moments.xx * moments.yy).sqrt()).filter(|value| value.is_finite())
}

fn ranks(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let rank = |value: &f64| {
        let first = sorted.partition_point(|other| other < value);
        let after_last = sorted.partition_point(|other| other <= value);
        (first + after_last) as f64 / 2.0
    };
    values.iter().map(rank).collect()
}

/// Means, and sums of products about them.
struct Moments {
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    fn of(points: &[(f64, f64)]) -> Option<Self> {
        // Rounding in the mean would otherwise make a constant x look varied.
        if points.iter().all(|point| point.0 == points[0].0) {
            return None;
        }
        let x = mean(points.iter().map(|point| point.0))?;
        let y = mean(points.iter().map(|point| point.1))?;
        let sum = |term: fn(f64, f64) -> f64| points.iter().map(|p| term(p.0 - x, p.1 - y)).sum();
        Some(Self { x, y, xx: sum(|a, _| a * a), xy: sum(|a, b| a * b), yy: sum(|_, b| b * b) })
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn quantiles_interpolate_between_order_statistics() {
        let values = [4.0, 1.0, 3.0, 2.0];
        assert_eq!(median(&values), Some(2.5));
        assert_eq!(Interval::percentile(&values, 0.5), Some(Interval::new(1.75, 3.25)));
        assert_eq!(quantile(&values, 1.0), Some(4.0));
        assert_eq!(median(&[]), None);
    }

    #[test]
    fn rank_correlation_shares_tied_ranks() {
        let pairs = [(1.0, 10.0), (2.0, 30.0), (2.0, 20.0), (9.0, 40.0)];
        assert_relative_eq!(rank_correlation(&pairs).unwrap(), 0.9_f64.sqrt(), epsilon = 1e-12);
        assert_eq!(rank_correlation(&[(1.0, 2.0), (3.0, 2.0)]), None);
    }

    #[test]
    fn a_line_needs_two_places() {
        let line = Line::fit(&[(0.0, 1.0), (1.0, 2.0), (2.0, 6.0)]).unwrap();
        assert_eq!((line.slope, line.at(0.0)), (2.5, 0.5));
        assert_eq!(Line::fit(&[(0.1, 1.0), (0.1, 2.0), (0.1, 4.0)]), None);
    }
}
