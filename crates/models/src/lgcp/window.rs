//! How the fit would change in a larger window.
//!
//! ĝ compares the pairs with those of uniform events in the same window, so empty space round the events raises it,
//! and σ with it. The pairs stay the same, so no new sum is needed: see [`PairCorrelation::in_scaled_window`].

use rayon::prelude::*;
use seismetry_second_order::PairCorrelation;
use seismetry_spatial::Window;
use serde::Serialize;

use super::{GeometryClass, LgcpFitSettings};
use crate::Error;

/// The fit to the same events in a window of the same shape and another size.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WindowFit {
    /// The area of that window over the area of the real one.
    pub area_factor: f64,
    /// σ: the standard deviation of the log-intensity.
    pub sigma: f64,
    /// ζ: the correlation length across the main direction over that along it.
    pub zeta: f64,
    /// The class that those two give.
    pub class: GeometryClass,
}

/// The published curves of Ross, Ben-Zion & Zaliapin (2022) imply windows over this range of ours.
const AREA_FACTORS: [f64; 5] = [1.0, 2.0, 3.0, 4.0, 5.0];

impl LgcpFitSettings {
    /// Fits `correlation`, which was estimated in `window`, as if that had 1, 2, 3, 4 and 5 times its area.
    ///
    /// A class describes the events, and not the outline round them, only if all five fits agree on it.
    ///
    /// # Errors
    ///
    /// As for [`fit`](Self::fit).
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::LgcpFitSettings;
    /// use seismetry_models::numeric::Seed;
    /// use seismetry_models::second_order::PairCorrelationSettings;
    /// use seismetry_models::spatial::{Pattern, Window};
    ///
    /// let window = Window::from_box(0.0, 30.0, 0.0, 30.0)?;
    /// let uniform = Pattern::uniform(1000, window.clone(), &mut Seed::new(1).stream(0));
    /// let correlation = PairCorrelationSettings::default().estimate(&uniform)?;
    ///
    /// // With empty space round them, even uniform events look clustered.
    /// let fits = LgcpFitSettings::default().window_sensitivity(&correlation, &window)?;
    /// assert!(fits[0].sigma < 1.0 && fits[4].sigma > 1.2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn window_sensitivity(
        &self,
        correlation: &PairCorrelation,
        window: &Window,
    ) -> Result<Vec<WindowFit>, Error> {
        let refit = |area_factor: f64| {
            let model = self.fit(&correlation.in_scaled_window(window, area_factor))?.model;
            Ok(WindowFit { area_factor, sigma: model.sigma, zeta: model.zeta, class: model.class() })
        };
        AREA_FACTORS.into_par_iter().map(refit).collect()
    }
}
