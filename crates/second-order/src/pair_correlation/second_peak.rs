//! A second peak of the pair correlation, about square to the first.

use std::f64::consts::PI;
use std::ops::Range;

use seismetry_numeric::{Interval, mean};
use serde::Serialize;

use super::PairCorrelation;

/// A second preferred direction, about square to the first.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SecondPeak {
    /// The direction of the first peak: the highest, over all distances. In degrees clockwise from north.
    pub first_azimuth_deg: f64,
    /// The direction of the second peak, in degrees clockwise from north.
    pub azimuth_deg: f64,
    /// The angle between the two, up to 90°.
    pub angle_deg: f64,
    /// The distances, in km, over which the second peak holds.
    pub r_km: Interval,
    /// Its height over the higher of its two flanks: the geometric mean over those distances.
    pub prominence: f64,
}

const LARGEST_DEPARTURE_DEG: f64 = 20.0;
const PEAK_HALF_WIDTH_DEG: f64 = 5.0;
const FLANK_DEG: Interval = Interval::new(15.0, 25.0);
// These three trade hits against false alarms, which `cargo xtask validate geometry` measures.
const LEAST_PROMINENCE: f64 = 1.1;
const LEAST_SPAN_IN_BANDWIDTHS: f64 = 2.0;
const LATEST_START_IN_BANDWIDTHS: f64 = 4.0;
const LEAST_STANDARD_ERRORS: f64 = 2.0;

impl PairCorrelation {
    /// The second peak, if g has one. It is how the paper sees orthogonal faults.
    ///
    /// A direction is a *peak* at a distance if the mean of g within 5° of it is at least 1.1 times
    /// the mean on each flank, 15° to 25° away, and exceeds it by two standard errors of counting.
    /// There is a second peak if the first direction, and another 70° to 110° from it, are each
    /// a peak over an unbroken range of two radial bandwidths or more. The second's range must start
    /// within four bandwidths: a fault has pairs from the shortest distances on, while separate
    /// clumps make a peak only at the distance between them.
    ///
    /// It is evidence, and no verdict: a long fault's pairs can drown the peak, and a few dense clumps can make one.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::PairCorrelationSettings;
    /// use seismetry_second_order::spatial::{Pattern, Point, Window};
    ///
    /// // A fault of 16 km that runs north, and one of 8 km that runs east.
    /// let north = (-400..400).map(|step| Point::new(0.0, f64::from(step) / 50.0));
    /// let east = (-200..200).map(|step| Point::new(f64::from(step) / 50.0, 0.01));
    /// let pattern = Pattern::new(north.chain(east).collect(), Window::from_box(-10.0, 10.0, -10.0, 10.0)?)?;
    ///
    /// let peak = PairCorrelationSettings::default().estimate(&pattern)?.second_peak();
    /// assert!(peak.is_some_and(|peak| (peak.azimuth_deg - 90.0).abs() <= 5.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn second_peak(&self) -> Option<SecondPeak> {
        let columns = 0..self.azimuth_deg.len();
        let means = self.azimuthal_mean();
        let height = |column: usize| {
            let rows = (0..self.r_km.len()).filter(|&row| means[row] > 0.0);
            let peak = |row: usize| self.mean_around(row, column, -PEAK_HALF_WIDTH_DEG, PEAK_HALF_WIDTH_DEG);
            rows.map(|row| peak(row) / means[row]).sum::<f64>()
        };
        let first = columns.clone().max_by(|&a, &b| height(a).total_cmp(&height(b)))?;
        self.strongest_range(first, f64::INFINITY)?;
        let angle_deg =
            |column: usize| 90.0 - ((self.azimuth_deg[column] - self.azimuth_deg[first]).abs() - 90.0).abs();
        let square = columns.filter(|&column| angle_deg(column) >= 90.0 - LARGEST_DEPARTURE_DEG);
        let peaks = square
            .filter_map(|column| Some((column, self.strongest_range(column, LATEST_START_IN_BANDWIDTHS)?)));
        let (column, (rows, strength)) = peaks.max_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        Some(SecondPeak {
            first_azimuth_deg: self.azimuth_deg[first],
            azimuth_deg: self.azimuth_deg[column],
            angle_deg: angle_deg(column),
            r_km: Interval::new(self.r_km[rows.start], self.r_km[rows.end - 1]),
            prominence: (strength / rows.len() as f64).exp(),
        })
    }

    /// Of the admissible runs of rows in which `column` is a peak, the one with the largest sum of
    /// log prominence, and that sum.
    fn strongest_range(&self, column: usize, latest_start: f64) -> Option<(Range<usize>, f64)> {
        let rows: Vec<_> = (0..self.r_km.len()).map(|row| (row, self.prominence(row, column))).collect();
        let runs = rows.chunk_by(|a, b| a.1.is_some() && b.1.is_some()).map(|run| {
            (run[0].0..run[0].0 + run.len(), run.iter().filter_map(|row| row.1).map(f64::ln).sum::<f64>())
        });
        let bandwidths = |row: usize| self.r_km[row] / self.radial_bandwidth_km;
        let span = |rows: &Range<usize>| bandwidths(rows.end - 1) - bandwidths(rows.start);
        let early = runs.filter(|(rows, _)| bandwidths(rows.start) < latest_start + 1e-9);
        let long = early.filter(|(rows, _)| span(rows) > LEAST_SPAN_IN_BANDWIDTHS - 1e-9);
        long.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn prominence(&self, row: usize, column: usize) -> Option<f64> {
        let peak = self.mean_around(row, column, -PEAK_HALF_WIDTH_DEG, PEAK_HALF_WIDTH_DEG);
        let clockwise = self.mean_around(row, column, FLANK_DEG.low, FLANK_DEG.high);
        let flank = clockwise.max(self.mean_around(row, column, -FLANK_DEG.high, -FLANK_DEG.low));
        // The pairs that a Poisson pattern would put in the peak's sector.
        let sector_rad = (2.0 * PEAK_HALF_WIDTH_DEG + self.angular_bandwidth_deg) * PI / 180.0;
        let sector_km2 = sector_rad * self.r_km[row] * self.radial_bandwidth_km / 0.6;
        let expected_pairs = (self.points as f64).powi(2) * sector_km2 / self.area_km2;
        let standard_error = ((peak + flank) / expected_pairs).sqrt();
        let is_peak = self.r_km[row] >= self.radial_bandwidth_km
            && peak >= LEAST_PROMINENCE * flank
            && peak - flank > LEAST_STANDARD_ERRORS * standard_error;
        // An empty flank is only known to be below one pair.
        is_peak.then(|| peak / flank.max(1.0 / expected_pairs))
    }

    /// The mean of g over the azimuths nearest to a range of angles from `column`.
    fn mean_around(&self, row: usize, column: usize, from_deg: f64, to_deg: f64) -> f64 {
        let count = self.azimuth_deg.len() as i64;
        let step = |degrees: f64| column as i64 + (degrees * count as f64 / 180.0).round() as i64;
        mean((step(from_deg)..=step(to_deg)).map(|i| self.g[[row, i.rem_euclid(count) as usize]]))
            .unwrap_or(0.0)
    }
}
