//! Ripley's K-function.

mod envelope;
mod isotropic;
pub(crate) mod neighbours;
#[cfg(test)]
mod tests;

use std::f64::consts::PI;

use rayon::prelude::*;
use seismetry_numeric::{Diagnostic, Progress, require, require_count};
use seismetry_spatial::{Pattern, Pattern3, Point3};
use serde::{Deserialize, Serialize};

pub use self::envelope::RipleyEnvelope;
use self::isotropic::Horizon;
use self::neighbours::{Domain, INCLUSIVE, Lag, Neighbours};
use crate::error::{Error, require_length};

/// How to estimate Ripley's K-function, on a map or in a volume.
///
/// For n points in a window W, with h the vector of a pair and e its edge correction,
///
/// ```text
/// K(r) = |W| / (n(n-1)) · Σ over ordered pairs  1{|h| ≤ r} · e
/// ```
///
/// A Poisson pattern gives πr² on a map and 4πr³/3 in a volume. Empty space in the window raises K.
///
/// # References
///
/// Ross (2024), equations 2 to 4 and 6.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct RipleySettings {
    /// Up to 1,000 distances in km, in any order.
    ///
    /// By default there are 50, up to a quarter of the window's shortest side, which is halved until about 200
    /// million pairs at most remain.
    pub radii_km: Vec<f64>,
    /// How to allow for neighbours outside the window.
    pub correction: EdgeCorrection,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// The weight that makes up for pairs that the window hides. It is at most 100.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EdgeCorrection {
    /// |W| / |W ∩ (W + h)|, which holds whether or not a direction is preferred.
    #[default]
    Translation,
    /// Ripley's own, for maps with no preferred direction.
    ///
    /// It is the inverse of the share of the circle round one point, through the other, that lies in the window.
    Isotropic,
}

/// The mean number of neighbours within each distance, divided by the intensity.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ripley {
    /// The number of dimensions: 2 on a map, and 3 in a volume.
    pub dimensions: u8,
    /// The edge correction that was used.
    pub correction: EdgeCorrection,
    /// The number n of events.
    pub points: usize,
    /// The distances r, in km and in increasing order.
    pub r_km: Vec<f64>,
    /// Ripley's K(r) at each distance: the mean number of neighbours within r, over the number of events per unit
    /// of area or volume. It is in km² on a map and km³ in a volume.
    pub k: Vec<f64>,
    /// The K(r) of a Poisson pattern: πr² in km² on a map, and 4πr³/3 in km³ in a volume.
    pub poisson_k: Vec<f64>,
    /// The function L(r), in km: the radius of the disc or ball of size K(r). A Poisson pattern gives r.
    pub l_km: Vec<f64>,
    /// Reasons for care.
    pub warnings: Vec<RipleyWarning>,
}

/// A reason for care with a [`Ripley`].
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum RipleyWarning {
    /// Some distances exceed a quarter of the window's shortest side, where edge correction is noisy.
    #[error(
        "the radii reach {radius_km} km, but edge correction is unreliable beyond {trusted_km:.3} km, a \
         quarter of the window's shortest side"
    )]
    LargeRadius {
        /// The largest distance, in km.
        radius_km: f64,
        /// A quarter of the window's shortest side, in km.
        trusted_km: f64,
    },
}

const FEWEST_POINTS: usize = 2;
const DEFAULT_RADII: usize = 50;
const MOST_DEFAULT_PAIRS: f64 = 2e8;
/// Coincident points stay pairs at any distance, so halving must stop somewhere.
const MOST_HALVINGS: usize = 10;
const MOST_PAIRS: f64 = 5e10;
const POINTS_PER_TASK: usize = 256;

impl RipleySettings {
    /// Checks the settings without estimating anything.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        let radii = self.radii_km.len();
        require(radii <= 1000, "the number of radii", radii as f64, "at most 1,000")?;
        self.radii_km.iter().try_for_each(|&km| require_length("a radius", km))
    }

    /// Estimates K on a map.
    ///
    /// # Errors
    ///
    /// A setting is out of range, there are fewer than 2 points, a radius reaches across the
    /// window, or there are more than 5·10¹⁰ pairs.
    ///
    /// # Complexity
    ///
    /// Linear in the pairs within the largest radius.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern, Window};
    /// use seismetry_second_order::RipleySettings;
    ///
    /// let window = Window::from_box(0.0, 20.0, 0.0, 20.0)?;
    /// let pattern = Pattern::uniform(2000, window, &mut Seed::new(1).stream(0));
    ///
    /// let mut settings = RipleySettings::default();
    /// settings.radii_km = vec![1.0, 2.0];
    /// let ripley = settings.estimate(&pattern)?;
    /// assert!((ripley.l_km[1] - 2.0).abs() < 0.02);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate(&self, pattern: &Pattern) -> Result<Ripley, Error> {
        let points: Vec<_> = pattern.points().iter().map(|point| point.at_depth(0.0)).collect();
        self.run(&points, Domain::from(pattern.window()))
    }

    /// Estimates K in a volume.
    ///
    /// # Errors
    ///
    /// As for [`estimate`](Self::estimate), or the correction is the isotropic one.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern3, Prism, Window};
    /// use seismetry_second_order::RipleySettings;
    ///
    /// let volume = Prism::new(Window::from_box(0.0, 20.0, 0.0, 20.0)?, 0.0, 12.0)?;
    /// let uniform = Pattern3::uniform(2000, volume, &mut Seed::new(1).stream(0));
    ///
    /// let ripley = RipleySettings::default().estimate_3d(&uniform)?;
    /// assert!((ripley.k[49] / ripley.poisson_k[49] - 1.0).abs() < 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate_3d(&self, pattern: &Pattern3) -> Result<Ripley, Error> {
        self.run(pattern.points(), Domain::from(pattern.prism()))
    }

    fn run(&self, points: &[Point3], domain: Domain<'_>) -> Result<Ripley, Error> {
        self.validate()?;
        require_count("events", points.len(), FEWEST_POINTS)?;
        let trusted_km = domain.shortest_side_km() / 4.0;
        let r_km = self.radii(points, domain, trusted_km);
        let radius_km = r_km[r_km.len() - 1];
        domain.require_room(radius_km)?;
        let dimensions = domain.dimensions();
        let possible = dimensions == 2 || self.correction != EdgeCorrection::Isotropic;
        require(possible, "the number of dimensions", 3.0, "2 for the isotropic correction")?;
        let poisson_k = |r: &f64| if dimensions == 2 { PI * r * r } else { PI * r * r * r / 0.75 };
        let k = k(points, domain, self.correction, &r_km, &self.progress)?;
        let is_large = radius_km > trusted_km * INCLUSIVE;
        Ok(Ripley {
            dimensions,
            correction: self.correction,
            points: points.len(),
            poisson_k: r_km.iter().map(poisson_k).collect(),
            l_km: k.iter().map(|&k| l_km(k, dimensions)).collect(),
            r_km,
            k,
            warnings: Vec::from_iter(
                is_large.then_some(RipleyWarning::LargeRadius { radius_km, trusted_km }),
            ),
        })
    }

    fn radii(&self, points: &[Point3], domain: Domain<'_>, trusted_km: f64) -> Vec<f64> {
        if self.radii_km.is_empty() {
            let mut largest_km = trusted_km;
            for _ in 0..MOST_HALVINGS {
                if Neighbours::new(points, domain, largest_km).likely_pairs <= MOST_DEFAULT_PAIRS {
                    break;
                }
                largest_km /= 2.0;
            }
            return (1..=DEFAULT_RADII).map(|step| largest_km * step as f64 / DEFAULT_RADII as f64).collect();
        }
        let mut radii_km = self.radii_km.clone();
        radii_km.sort_by(f64::total_cmp);
        radii_km.dedup();
        radii_km
    }
}

fn k(
    points: &[Point3],
    domain: Domain<'_>,
    correction: EdgeCorrection,
    r_km: &[f64],
    progress: &Progress,
) -> Result<Vec<f64>, Error> {
    let reach_km = r_km[r_km.len() - 1];
    let neighbours = Neighbours::new(points, domain, reach_km);
    neighbours.require_at_most(MOST_PAIRS)?;
    let inner_edges_km2: Vec<f64> =
        r_km[..r_km.len() - 1].iter().map(|km| (km * INCLUSIVE).powi(2)).collect();
    let shell = |lag: Lag| inner_edges_km2.partition_point(|&edge| edge < lag.squared_km2);
    let rings = domain.window.rings();

    let stage = progress.stage("pairs", points.len() as u64);
    let sum_by_shell = |task: usize| {
        let positions = task * POINTS_PER_TASK..points.len().min((task + 1) * POINTS_PER_TASK);
        let mut sums = vec![0.0; r_km.len()];
        for position in positions.clone() {
            match correction {
                EdgeCorrection::Translation => neighbours
                    .for_each_later(position, |lag| sums[shell(lag)] += 2.0 * neighbours.weight(lag)),
                EdgeCorrection::Isotropic => {
                    let horizon = Horizon::new(&rings, neighbours.point(position).on_map(), reach_km);
                    neighbours.for_each(position, |lag| {
                        sums[shell(lag)] += horizon.weight(lag.squared_km2.sqrt());
                    });
                }
            }
        }
        stage.advance(positions.len() as u64);
        sums
    };
    let tasks: Vec<_> =
        (0..points.len().div_ceil(POINTS_PER_TASK)).into_par_iter().map(sum_by_shell).collect();
    let mut within = 0.0;
    let cumulative = (0..r_km.len()).map(|shell| {
        within += tasks.iter().map(|sums| sums[shell]).sum::<f64>();
        within * domain.normalisation(points.len())
    });
    Ok(cumulative.collect())
}

fn l_km(k: f64, dimensions: u8) -> f64 {
    if dimensions == 2 { (k / PI).sqrt() } else { (0.75 * k / PI).cbrt() }
}

impl Diagnostic for RipleyWarning {}
