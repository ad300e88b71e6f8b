//! Fault dip from the cylindrical K-function.
//!
//! [`bands`] adds up K for every normal, [`peak`] finds its peaks, [`survey`] tests whether they mean
//! anything, and [`bootstrap`] gives their uncertainty.

mod arcs;
mod bands;
mod bootstrap;
mod cylinder;
mod grid;
mod peak;
mod survey;
#[cfg(test)]
pub(crate) mod tests;
mod warning;

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::Level;
use ndarray::{Array2, s};
use rayon::prelude::*;
use seismetry_numeric::{Interval, Progress, Seed, require, require_count, simd_level};
use seismetry_spatial::{Lineation, Orientation, Pattern3};
use serde::Serialize;

use self::bands::{BandSums, MOST_PAIRS, weight_of};
pub use self::bootstrap::{BootstrapUnit, DipBootstrap};
use self::cylinder::Cylinder;
use self::grid::Grid;
use self::peak::Smoother;
use self::survey::{Survey, fixed_depth};
pub use self::warning::DipWarning;
use crate::error::{Error, require_length};
use crate::ripley::neighbours::{Domain, Neighbours};

/// How to estimate the orientation of planar structure at one scale.
///
/// A disc of radius r and half-thickness t is laid on every point and turned to every normal u. For
/// n points in a volume W, with h the vector of a pair,
///
/// ```text
/// K(u) = |W|² / (n(n-1)) · Σ over ordered pairs  1{|h·u| ≤ t and |h|² - (h·u)² ≤ r²} / |W ∩ (W + h)|
/// ```
///
/// K peaks where the disc lies along the structure. With r < t the cylinder is a column, and K
/// peaks where its axis lies along lines of points.
///
/// # References
///
/// Ross (2024), equations 5 and 6.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DipSettings {
    /// The radius r of the disc, in km, which is the scale of the planes that are sought. Default: 1 km.
    pub radius_km: f64,
    /// The half-thickness t of the disc, in km, best near the relative location error. Default: 0.1 km.
    pub half_thickness_km: f64,
    /// What the bootstrap draws with replacement: blocks of space, or single events. Default: blocks.
    pub bootstrap_unit: BootstrapUnit,
    /// The side of the bootstrap's blocks, in km. Default: none, which takes the largest that spreads the pairs
    /// over the equivalent of 30 equal blocks, and at least the cylinder's diameter.
    pub block_km: Option<f64>,
    /// Where to report progress.
    #[serde(skip)]
    pub progress: Progress,
}

/// The orientation of structure at one scale.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Dip {
    /// The radius r of the cylinder, in km.
    pub radius_km: f64,
    /// The half-thickness t of the cylinder, in km.
    pub half_thickness_km: f64,
    /// The dip and strike of the structure, in degrees. Its normal is the centre of the highest peak: the maximum
    /// of K after smoothing over 2.5 atan(t/r).
    #[serde(flatten)]
    pub orientation: Orientation,
    /// The bootstrap's 95% interval of the dip, in degrees. Above 90° the plane dips the other way: 93° NE is 87°
    /// SW.
    pub dip_interval_deg: Option<Interval>,
    /// For a column (r < t), the trend and plunge of the lines, in degrees. `orientation` is then the plane square
    /// to them.
    pub lineation: Option<Lineation>,
    /// The plane of the largest K on the grid: the paper's estimate. On a sharp plane it lies about
    /// asin(t/r) from the truth.
    pub grid_maximum: Orientation,
    /// The largest value of the cylindrical K-function on the grid of normals, in km³.
    pub k_max: f64,
    /// The value of K for a Poisson pattern, 2πr²t, in km³.
    pub poisson_k: f64,
    /// The smoothed peak over the mean of K for all normals. An isotropic pattern gives about 1,
    /// however clustered it is.
    pub contrast: f64,
    /// The chance that an isotropic pattern, clustered or not, would show as much fabric.
    pub isotropy_p_value: f64,
    /// Another peak that rises at least half as far above the mean, beyond a clear valley.
    pub second_mode: Option<DipMode>,
    /// The number n of hypocentres.
    pub points: usize,
    /// The number of unordered pairs that fit in the cylinder for some normal.
    pub pairs: u64,
    /// How the peak moves when the events are resampled, if resamples were asked for.
    pub bootstrap: Option<DipBootstrap>,
    /// The cylindrical K-function K(u), in km³, indexed by dip (0 to 90) and dip direction (0 to 359) in whole
    /// degrees.
    #[serde(skip)]
    pub k: Array2<f64>,
    /// Reasons for care.
    pub warnings: Vec<DipWarning>,
}

/// A lesser peak of the cylindrical K-function.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DipMode {
    /// The dip and strike of the plane whose normal is the centre of this peak, in degrees.
    #[serde(flatten)]
    pub orientation: Orientation,
    /// The rise of this peak above the mean of K, as a share of the highest peak's.
    pub relative_height: f64,
}

const FEWEST_POINTS: usize = 10;
const FEWEST_PAIRS: u64 = 10;
const PAIRS_FOR_A_STEADY_ESTIMATE: u64 = 200;
const LEAST_ASPECT_RATIO: f64 = 3.0;
const SIGNIFICANCE: f64 = 0.05;
const POINTS_PER_TASK: usize = 32;

impl Default for DipSettings {
    fn default() -> Self {
        Self::with_radius(1.0)
    }
}

impl DipSettings {
    /// The default settings at another scale: the half-thickness is a tenth of `radius_km`.
    pub fn with_radius(radius_km: f64) -> Self {
        Self {
            radius_km,
            half_thickness_km: radius_km / 10.0,
            bootstrap_unit: BootstrapUnit::default(),
            block_km: None,
            progress: Progress::default(),
        }
    }

    /// Checks the settings without estimating anything.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        require_length("the radius", self.radius_km)?;
        require_length("the half-thickness", self.half_thickness_km)?;
        self.block_km.map_or(Ok(()), |km| require_length("the side of a block", km))
    }

    /// Estimates K for every normal and finds its peaks.
    ///
    /// # Errors
    ///
    /// A setting is out of range, there are fewer than 10 points or 10 pairs with a direction, the
    /// cylinder reaches across the volume, or there are more than 5·10⁹ pairs.
    ///
    /// # Complexity
    ///
    /// Time is linear in the pairs, each of which costs a few additions for each of the 91 dips.
    /// Memory is linear in the points.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern, Pattern3, Prism, Window};
    /// use seismetry_second_order::DipSettings;
    ///
    /// // Points that deepen eastwards by 1 km in each kilometre.
    /// let window = Window::from_box(0.0, 10.0, 0.0, 10.0)?;
    /// let on_map = Pattern::uniform(500, window.clone(), &mut Seed::new(1).stream(0));
    /// let points = on_map.points().iter().map(|point| point.at_depth(point.x_km)).collect();
    /// let pattern = Pattern3::new(points, Prism::new(window, 0.0, 10.0)?)?;
    ///
    /// let dip = DipSettings::default().estimate(&pattern)?;
    /// assert!((dip.orientation.dip_deg - 45.0).abs() < 0.2);
    /// assert_eq!(dip.orientation.side(), "E");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate(&self, pattern: &Pattern3) -> Result<Dip, Error> {
        self.run(pattern, None)
    }

    /// The same estimate, with intervals from `replicates` resamples. The paper takes 1,000.
    ///
    /// # Errors
    ///
    /// As for [`estimate`](Self::estimate), or there are fewer than 2 or more than 100,000 replicates.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern3, Prism, Window};
    /// use seismetry_second_order::DipSettings;
    ///
    /// // A vertical fault that strikes east, and is 200 m thick.
    /// let fault = Prism::new(Window::from_box(0.0, 10.0, 4.9, 5.1)?, 0.0, 10.0)?;
    /// let points = Pattern3::uniform(400, fault, &mut Seed::new(1).stream(0)).points().to_vec();
    /// let pattern = Pattern3::new(points, Prism::new(Window::from_box(0.0, 10.0, 0.0, 10.0)?, 0.0, 10.0)?)?;
    ///
    /// let dip = DipSettings::default().estimate_with_bootstrap(&pattern, 50, Seed::new(2))?;
    /// let interval = dip.dip_interval_deg.expect("there were resamples");
    /// assert!(interval.low > 87.0 && interval.high < 93.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate_with_bootstrap(
        &self,
        pattern: &Pattern3,
        replicates: usize,
        seed: Seed,
    ) -> Result<Dip, Error> {
        let usable = (2..=100_000).contains(&replicates);
        require(usable, "the number of replicates", replicates as f64, "from 2 to 100,000")?;
        self.run(pattern, Some((replicates, seed)))
    }

    fn run(&self, pattern: &Pattern3, resamples: Option<(usize, Seed)>) -> Result<Dip, Error> {
        self.validate()?;
        let points = pattern.points();
        require_count("events", points.len(), FEWEST_POINTS)?;
        let Self { radius_km, half_thickness_km, .. } = *self;
        let cylinder = Cylinder { radius_km, half_thickness_km };
        let domain = Domain::from(pattern.prism());
        domain.require_room(cylinder.long_km())?;
        let neighbours = &Neighbours::new(points, domain, cylinder.reach_km());
        neighbours.require_at_most(MOST_PAIRS)?;
        let survey = Survey::new(neighbours, pattern.prism(), cylinder);
        let found = survey.directed_pairs();
        if found < FEWEST_PAIRS {
            return Err(Error::TooFewPairs { found, needed: FEWEST_PAIRS, reach_km: cylinder.long_km() });
        }
        let task = Task { settings: self, cylinder, neighbours, survey, smoother: Smoother::new(cylinder) };

        let sums = sum_bands(neighbours, cylinder, simd_level(), &self.progress);
        // Each unordered pair stands for two ordered ones.
        let k = sums * (2.0 * domain.normalisation(points.len()));
        let largest = |a: ((usize, usize), f64), (cell, &k)| if k > a.1 { (cell, k) } else { a };
        let ((dip_deg, dip_direction_deg), k_max) = k.indexed_iter().fold(((0, 0), 0.0), largest);

        let step = task.smoother.grid.step_deg;
        let sampled: Vec<f64> = k.slice(s![..;step, ..;step]).iter().copied().collect();
        let mean = task.smoother.mean(&sampled).max(f64::MIN_POSITIVE);
        let isotropy_p_value = task.survey.isotropy_p_value(cylinder.long_km() / 4.0);
        let (first, second) = task.smoother.modes(&sampled);
        // Noise has many peaks.
        let second = second.filter(|_| isotropy_p_value <= SIGNIFICANCE);
        let orientation = Orientation::from_normal(first.normal);
        let (bootstrap, few_blocks) =
            resamples.map(|(replicates, seed)| task.bootstrap(first, second, replicates, seed)).unzip();

        let mut warnings = task.warnings(pattern, domain.shortest_side_km(), isotropy_p_value);
        warnings.extend(few_blocks.flatten());
        Ok(Dip {
            radius_km,
            half_thickness_km,
            orientation,
            dip_interval_deg: bootstrap.as_ref().and_then(|b| b.dip_interval_deg(orientation.dip_deg)),
            lineation: (radius_km < half_thickness_km).then(|| orientation.pole()),
            grid_maximum: Orientation::new(dip_deg as f64, dip_direction_deg as f64),
            k_max,
            poisson_k: TAU * radius_km * radius_km * half_thickness_km,
            contrast: first.height / mean,
            isotropy_p_value,
            second_mode: second.map(|peak| DipMode {
                orientation: Orientation::from_normal(peak.normal),
                relative_height: (peak.height - mean) / (first.height - mean),
            }),
            points: points.len(),
            pairs: task.survey.pairs(),
            bootstrap,
            k,
            warnings,
        })
    }
}

/// One estimate in the making.
struct Task<'a> {
    settings: &'a DipSettings,
    cylinder: Cylinder,
    neighbours: &'a Neighbours<'a>,
    survey: Survey<'a>,
    smoother: Smoother,
}

impl Task<'_> {
    fn warnings(&self, pattern: &Pattern3, side_km: f64, p_value: f64) -> Vec<DipWarning> {
        let long_km = self.cylinder.long_km();
        let pairs = self.survey.directed_pairs();
        let fixed_depth = fixed_depth(pattern.points());
        let [east, north, up] = self.survey.is_rounded();
        let rounded_depths = (up && fixed_depth.is_none()).then_some(DipWarning::RoundedDepths);
        let warnings = [
            (8.0 * long_km > side_km).then_some(DipWarning::LargeDisc { span_km: 2.0 * long_km, side_km }),
            (long_km < LEAST_ASPECT_RATIO * self.cylinder.short_km()).then_some(DipWarning::StubbyCylinder),
            (pairs < PAIRS_FOR_A_STEADY_ESTIMATE).then_some(DipWarning::FewPairs { pairs }),
            fixed_depth,
            rounded_depths,
            (east || north).then_some(DipWarning::RoundedEpicentres),
            (p_value > SIGNIFICANCE).then_some(DipWarning::NoPreferredOrientation { p_value }),
        ];
        warnings.into_iter().flatten().collect()
    }
}

/// The weight of the unordered pairs in the cylinder, for each normal of the 1° grid.
fn sum_bands(
    neighbours: &Neighbours<'_>,
    cylinder: Cylinder,
    level: Level,
    progress: &Progress,
) -> Array2<f64> {
    let grid = Grid::new(1);
    let stage = progress.stage("pairs", neighbours.len() as u64);
    // Sums are large and the pairs are crowded among a few points, so each thread keeps one set of
    // sums and takes a few points at a time.
    let next = AtomicUsize::new(0);
    let work = |_| {
        let mut sums = BandSums::new(&grid, cylinder, level);
        let starts = std::iter::repeat_with(|| next.fetch_add(POINTS_PER_TASK, Ordering::Relaxed));
        for start in starts.take_while(|&start| start < neighbours.len()) {
            let positions = start..neighbours.len().min(start + POINTS_PER_TASK);
            for position in positions.clone() {
                neighbours.for_each_later(position, |lag| sums.add(lag, neighbours.weight(lag)));
            }
            stage.advance(positions.len() as u64);
        }
        sums
    };
    let parts: Vec<_> = (0..rayon::current_num_threads()).into_par_iter().map(work).collect();
    let mut totals = vec![0; grid.len()];
    parts.into_iter().for_each(|mut sums| sums.drain_into(&mut totals));
    let shape = (grid.rows.len(), grid.columns.len());
    Array2::from_shape_vec(shape, totals).expect("there is a total for each node").mapv(weight_of)
}
