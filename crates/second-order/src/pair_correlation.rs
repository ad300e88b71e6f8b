//! The anisotropic pair correlation function.
//!
//! [`direct`] adds up its formula pair by pair. [`multiscale`] is the fast path, which counts crowded
//! pairs on a grid ([`lag_field`]) and applies the kernels once to all pairs ([`polar_histogram`]).

mod blocks;
mod clustering;
mod direct;
mod kernel;
mod lag_field;
mod multiscale;
mod polar_histogram;
mod second_peak;
mod sites;
#[cfg(test)]
pub(crate) mod tests;

use ndarray::{Array2, Axis};
use seismetry_numeric::{Diagnostic, Progress, require, require_count};
use seismetry_spatial::{Pattern, Window};
use serde::{Serialize, Serializer};

pub use self::blocks::BlockShares;
pub use self::clustering::Clustering;
use self::kernel::KernelGrid;
pub use self::second_peak::SecondPeak;
use self::sites::Sites;
use crate::error::{Error, require_length};

/// How to estimate the anisotropic pair correlation function. The defaults are the paper's.
///
/// For n points in a window W, with h the vector of a pair, d its length and a its azimuth,
///
/// ```text
/// g(r, φ) = |W|² / (n(n-1)) · Σ over unordered pairs  k(d - r) · k(a - φ) / (r · |W ∩ (W + h)|)
/// ```
///
/// where k is Epanechnikov's kernel. A Poisson pattern gives 1 from one radial bandwidth outwards.
/// The estimate scales with the window's area: empty space in the window raises it.
///
/// # References
///
/// Ross, Ben-Zion & Zaliapin (2022), equations 7 and 8.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PairCorrelationSettings {
    /// The largest distance r between the events of a pair, in km. Default: 5 km.
    pub r_max_km: f64,
    /// The number of evenly spaced distances, from 3 to 1,000. Default: 50.
    pub distances: usize,
    /// The number of evenly spaced azimuths in 180°, even and from 8 to 360. Default: 36.
    pub azimuths: usize,
    /// The half-width of the kernel in distance, in km, from 1/200 to 1/2 of `r_max_km`. Default: 0.25 km.
    pub radial_bandwidth_km: f64,
    /// The half-width of the kernel in azimuth, from 1° to 45°. Default: 5°.
    pub angular_bandwidth_deg: f64,
    /// Whether to add up the formula pair by pair, however many there are. Default: no.
    pub exact: bool,
    /// Where to report progress.
    #[serde(skip)]
    pub progress: Progress,
}

/// The density of pairs by distance and azimuth, relative to a Poisson pattern's.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PairCorrelation {
    /// The distances r between the events of a pair, in km. They stop short of `r_max_km` if the window is too
    /// narrow for it.
    pub r_km: Vec<f64>,
    /// The azimuths φ of the pairs, in degrees clockwise from north. The function repeats after 180°.
    pub azimuth_deg: Vec<f64>,
    /// The pair correlation g(r, φ), with a row for each distance and a column for each azimuth. It has no unit,
    /// and is 1 for a Poisson pattern.
    #[serde(serialize_with = "serialize_rows")]
    pub g: Array2<f64>,
    /// The half-width of the smoothing kernel in distance, in km.
    pub radial_bandwidth_km: f64,
    /// The half-width of the smoothing kernel in azimuth, in degrees.
    pub angular_bandwidth_deg: f64,
    /// The number n of epicentres.
    pub points: usize,
    /// The area |W| of the window, in km².
    pub area_km2: f64,
    /// The number of pairs at one and the same place. They have no direction, and are left out.
    pub coincident_pairs: u64,
    /// Reasons for care.
    pub warnings: Vec<PairCorrelationWarning>,
}

/// A reason for care with a [`PairCorrelation`].
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum PairCorrelationWarning {
    /// Edge correction fails before the largest distance, so the estimate stops early.
    #[error(
        "the window is too narrow for distances up to {requested_km} km, so the pair correlation \
         stops at {reached_km:.3} km"
    )]
    NarrowWindow {
        /// The largest distance that was asked for, in km.
        requested_km: f64,
        /// The largest distance that was estimated, in km.
        reached_km: f64,
    },
    /// So few pairs lie within reach that the estimate is mostly noise.
    #[error(
        "only {pairs} pairs of events lie within the largest distance, so the pair correlation is \
         mostly noise"
    )]
    FewPairs {
        /// The number of pairs within the largest distance and one bandwidth.
        pairs: u64,
    },
    /// More than a tenth of the points share their place with another.
    #[error(
        "{repeats} events repeat another's epicentre; if coordinates are rounded, their grid can show \
         as north-south and east-west structure"
    )]
    CoincidentPoints {
        /// The number of points that repeat an earlier one's place.
        repeats: usize,
    },
}

const FEWEST_POINTS: usize = 10;
const FEWEST_PAIRS: u64 = 10;
/// About ten pairs under each placing of the default kernel.
const PAIRS_FOR_A_STEADY_ESTIMATE: u64 = 2_000;
/// Up to here the plain sum is as quick as setting up the grids.
const PAIRS_FOR_THE_DIRECT_SUM: u64 = 50_000;
/// Edge correction may weight a pair by up to the inverse of this.
const LEAST_OVERLAP_SHARE: f64 = 0.1;

impl Default for PairCorrelationSettings {
    fn default() -> Self {
        Self::to_distance(5.0)
    }
}

impl PairCorrelationSettings {
    /// The default settings at another scale: the radial bandwidth is a twentieth of `r_max_km`.
    pub fn to_distance(r_max_km: f64) -> Self {
        Self {
            r_max_km,
            distances: 50,
            azimuths: 36,
            radial_bandwidth_km: r_max_km / 20.0,
            angular_bandwidth_deg: 5.0,
            exact: false,
            progress: Progress::default(),
        }
    }

    /// Checks the settings without estimating anything.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        require_length("the largest distance", self.r_max_km)?;
        let Self { distances, azimuths, .. } = *self;
        let usable = (3..=1000).contains(&distances);
        require(usable, "the number of distances", distances as f64, "from 3 to 1,000")?;
        let usable = (8..=360).contains(&azimuths) && azimuths.is_multiple_of(2);
        require(usable, "the number of azimuths", azimuths as f64, "even and from 8 to 360")?;
        let radial = self.radial_bandwidth_km;
        let angular = self.angular_bandwidth_deg;
        let usable = (self.r_max_km / 200.0..=self.r_max_km / 2.0).contains(&radial);
        require(usable, "the radial bandwidth", radial, "from 1/200 to 1/2 of the largest distance")?;
        require((1.0..=45.0).contains(&angular), "the angular bandwidth", angular, "from 1 to 45 degrees")?;
        Ok(())
    }

    /// Estimates the function.
    ///
    /// # Errors
    ///
    /// A setting is out of range, there are fewer than 10 points or 10 pairs within reach, or the
    /// window is too narrow for the first three distances.
    ///
    /// # Complexity
    ///
    /// With `exact`, linear in the pairs within reach. Otherwise crowded places are correlated on
    /// grids by Fourier transform, and the cost is at most linear in the points at each of a few
    /// scales. That estimate is within 0.5% of the largest value at each distance on real
    /// catalogues. It can stray further for crowds of distinct points narrower than 1/200 of the
    /// distance between them.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern, Window};
    /// use seismetry_second_order::PairCorrelationSettings;
    ///
    /// let uniform = Pattern::uniform(2000, Window::from_box(0.0, 30.0, 0.0, 30.0)?, &mut Seed::new(1).stream(0));
    /// let correlation = PairCorrelationSettings::default().estimate(&uniform)?;
    ///
    /// // Row 19 is at 2 km, where uniform events have as many pairs as a Poisson pattern.
    /// assert_eq!((correlation.g.dim(), correlation.r_km[19]), ((50, 36), 2.0));
    /// assert!((correlation.azimuthal_mean()[19] - 1.0).abs() < 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate(&self, pattern: &Pattern) -> Result<PairCorrelation, Error> {
        let task = Task::new(self, pattern)?;
        let sums = if self.exact || task.pairs < PAIRS_FOR_THE_DIRECT_SUM {
            direct::kernel_sums(pattern, &task.grid, &self.progress)
        } else {
            let everything = [(0..task.sites.points.len()).collect()];
            task.sums_by_group(&everything).swap_remove(0)
        };
        Ok(task.finish(sums))
    }
}

impl PairCorrelation {
    /// The azimuth that maximises Σ over r of g(r, φ) − g(r, φ + 90°), from 0° up to 180°.
    ///
    /// A parabola through the best azimuth of the grid and its neighbours places it between them.
    pub fn dominant_azimuth_deg(&self) -> f64 {
        let total = self.g.sum_axis(Axis(0));
        let count = total.len();
        let excess = |column: usize| total[column % count] - total[(column + count / 2) % count];
        let Some(best) = (0..count).max_by(|&a, &b| excess(a).total_cmp(&excess(b))) else { return 0.0 };
        let before = excess(best + count - 1);
        let peak = excess(best);
        let after = excess(best + 1);
        let curvature = 2.0 * peak - before - after;
        let offset = if curvature > 0.0 { (after - before) / (2.0 * curvature) } else { 0.0 };
        ((best as f64 + offset) * 180.0 / count as f64 + 180.0) % 180.0
    }

    /// The mean over all azimuths at each distance: the isotropic pair correlation function.
    pub fn azimuthal_mean(&self) -> Vec<f64> {
        self.g.rows().into_iter().map(|row| row.sum() / row.len() as f64).collect()
    }
}

/// One estimate in the making.
struct Task<'a> {
    settings: &'a PairCorrelationSettings,
    window: &'a Window,
    points: usize,
    grid: KernelGrid,
    sites: Sites,
    /// Pairs within reach, counted only as far as the thresholds above need.
    pairs: u64,
}

impl<'a> Task<'a> {
    fn new(settings: &'a PairCorrelationSettings, pattern: &'a Pattern) -> Result<Self, Error> {
        settings.validate()?;
        let points = pattern.points().len();
        let window = pattern.window();
        require_count("events", points, FEWEST_POINTS)?;
        let correctable = |r_km: &f64| {
            (0..180).map(|degree| f64::from(degree).to_radians().sin_cos()).all(|(east, north)| {
                let reach_km = r_km + settings.radial_bandwidth_km;
                window.overlap_km2(reach_km * east, reach_km * north)
                    >= LEAST_OVERLAP_SHARE * window.area_km2()
            })
        };
        let r_km =
            (1..=settings.distances).map(|step| settings.r_max_km * step as f64 / settings.distances as f64);
        let r_km: Vec<f64> = r_km.take_while(correctable).collect();
        if r_km.len() < 3 {
            let width_km = window.frame().width_km;
            return Err(Error::WindowTooNarrow { width_km, reach_km: settings.r_max_km });
        }
        let grid = KernelGrid {
            r_km,
            azimuths: settings.azimuths,
            radial_km: settings.radial_bandwidth_km,
            angular_rad: settings.angular_bandwidth_deg.to_radians(),
        };
        let sites = Sites::new(pattern.points());
        let pairs = sites.count_pairs(grid.reach_km(), PAIRS_FOR_THE_DIRECT_SUM);
        if pairs < FEWEST_PAIRS {
            return Err(Error::TooFewPairs { found: pairs, needed: FEWEST_PAIRS, reach_km: grid.reach_km() });
        }
        Ok(Self { settings, window, points, grid, sites, pairs })
    }

    fn sums_by_group(&self, groups: &[Vec<usize>]) -> Vec<Array2<f64>> {
        let level = seismetry_numeric::simd_level();
        multiscale::kernel_sums(&self.sites, groups, self.window, &self.grid, level, &self.settings.progress)
    }

    fn finish(&self, sums: Array2<f64>) -> PairCorrelation {
        let r_km = self.grid.r_km.clone();
        let azimuths = self.grid.azimuths;
        let repeats = self.points - self.sites.points.len();
        let warnings = [
            (r_km.len() < self.settings.distances).then(|| PairCorrelationWarning::NarrowWindow {
                requested_km: self.settings.r_max_km,
                reached_km: r_km[r_km.len() - 1],
            }),
            (self.pairs < PAIRS_FOR_A_STEADY_ESTIMATE)
                .then_some(PairCorrelationWarning::FewPairs { pairs: self.pairs }),
            (10 * repeats > self.points).then_some(PairCorrelationWarning::CoincidentPoints { repeats }),
        ];
        PairCorrelation {
            g: normalise(sums, &r_km, self.points, self.window.area_km2()),
            r_km,
            azimuth_deg: (0..azimuths).map(|i| 180.0 * i as f64 / azimuths as f64).collect(),
            radial_bandwidth_km: self.settings.radial_bandwidth_km,
            angular_bandwidth_deg: self.settings.angular_bandwidth_deg,
            points: self.points,
            area_km2: self.window.area_km2(),
            coincident_pairs: self.sites.coincident_pairs(),
            warnings: warnings.into_iter().flatten().collect(),
        }
    }
}

/// Turns sums of edge-corrected kernels over unordered pairs into g, by the factor |W|² / (n(n-1) r).
fn normalise(mut sums: Array2<f64>, r_km: &[f64], points: usize, area_km2: f64) -> Array2<f64> {
    let ordered_pairs = (points as f64 * (points as f64 - 1.0)).max(1.0);
    for (mut row, r_km) in sums.rows_mut().into_iter().zip(r_km) {
        // The grids can leave a trace below zero beside a sharp peak.
        row.mapv_inplace(|sum| sum.max(0.0) * area_km2 * area_km2 / (ordered_pairs * r_km));
    }
    sums
}

impl Diagnostic for PairCorrelationWarning {}

/// Serialises a grid as a list of rows, which any JSON reader takes as a matrix.
fn serialize_rows<S: Serializer>(grid: &Array2<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(grid.rows().into_iter().map(|row| row.to_vec()))
}
