//! What the size of the window does to the pair correlation, and measures of clustering that need no fit.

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
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern, Window};
    /// use seismetry_second_order::{Clustering, PairCorrelationSettings};
    ///
    /// let (window, settings) = (Window::from_box(0.0, 40.0, 0.0, 40.0)?, PairCorrelationSettings::default());
    /// let uniform = Pattern::uniform(3000, window.clone(), &mut Seed::new(1).stream(0));
    /// let clustering = Clustering::new(&settings.estimate(&uniform)?, &settings, &window);
    /// assert!((clustering.mean_g - 1.0).abs() < 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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

impl PairCorrelation {
    /// The function of the same events, had their `window` been scaled to `area_factor` times its area.
    ///
    /// The pairs are the same, and only their weight |W|² / |W ∩ (W + h)| changes. With f the factor and γ(h) the
    /// overlap of the real window, the scaled one overlaps itself by f γ(h / √f), so
    ///
    /// ```text
    /// g_f(h) = g(h) · f · γ(h) / γ(h / √f)
    /// ```
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::PairCorrelationSettings;
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern, Window};
    ///
    /// let tight = Window::from_box(-10.0, 10.0, -20.0, 20.0)?;
    /// let pattern = Pattern::uniform(1000, tight.clone(), &mut Seed::new(1).stream(0));
    /// let scaled = PairCorrelationSettings::default().estimate(&pattern)?.in_scaled_window(&tight, 4.0);
    ///
    /// let loose = Pattern::new(pattern.points().to_vec(), Window::from_box(-20.0, 20.0, -40.0, 40.0)?)?;
    /// let afresh = PairCorrelationSettings::default().estimate(&loose)?;
    /// assert!(scaled.g.iter().zip(&afresh.g).all(|(scaled, afresh)| (scaled / afresh - 1.0).abs() < 0.01));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn in_scaled_window(&self, window: &Window, area_factor: f64) -> Self {
        let mut scaled = Self { area_km2: area_factor * self.area_km2, ..self.clone() };
        for ((row, column), g) in scaled.g.indexed_iter_mut() {
            let (east, north) = self.azimuth_deg[column].to_radians().sin_cos();
            let overlap_km2 = |r_km: f64| window.overlap_km2(r_km * east, r_km * north);
            *g *= area_factor
                * (overlap_km2(self.r_km[row]) / overlap_km2(self.r_km[row] / area_factor.sqrt()));
        }
        scaled
    }
}
