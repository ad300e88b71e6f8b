use seismetry_spatial::Window;
use serde::Serialize;

use super::{PairCorrelation, PairCorrelationSettings};

/// Measures of clustering from the pair correlation, averaged over azimuths. Unlike σ, they need no fit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Clustering {
    /// The distance of the grid nearest to a fifth of the largest: 1 km by default.
    pub r_km: f64,
    /// How many times more pairs lie that far apart than in a uniform pattern. It grows with the window.
    pub mean_g: f64,
    /// How many times denser pairs are at the first of `contrast_r_km` than at the second, if there
    /// are any at the second. It has no edge correction, so empty space in the window cannot change it.
    pub contrast: Option<f64>,
    /// A tenth and a half of the largest distance: 0.5 and 2.5 km by default.
    pub contrast_r_km: [f64; 2],
}

impl Clustering {
    /// The measures of `apcf`, which was estimated in `window` with these `settings`.
    pub fn new(apcf: &PairCorrelation, settings: &PairCorrelationSettings, window: &Window) -> Self {
        let row_at = |parts: usize| ((settings.distances + parts / 2) / parts).clamp(1, apcf.r_km.len()) - 1;
        // g is the density of pairs over the window's overlap with itself, so this undoes the correction.
        let pair_density = |row: usize| {
            let term = |(g, azimuth_deg): (&f64, &f64)| {
                let (east, north) = azimuth_deg.to_radians().sin_cos();
                g * window.overlap_km2(apcf.r_km[row] * east, apcf.r_km[row] * north)
            };
            apcf.g.row(row).iter().zip(&apcf.azimuth_deg).map(term).sum::<f64>()
        };
        let (near, far) = (row_at(10), row_at(2));
        Self {
            r_km: apcf.r_km[row_at(5)],
            mean_g: apcf.azimuthal_mean()[row_at(5)],
            contrast: Some(pair_density(near) / pair_density(far))
                .filter(|ratio| near < far && ratio.is_finite()),
            contrast_r_km: [apcf.r_km[near], apcf.r_km[far]],
        }
    }
}
