use rand::RngExt;
use rand_distr::Poisson;
use seismetry_numeric::{Seed, Stream, require, require_affordable};
use seismetry_spatial::{Pattern, Window};
use serde::Serialize;

use crate::error::Error;

/// How many events a simulation makes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventCount {
    /// Exactly this number of events: the process given its count.
    Exactly(usize),
    /// A random number of events, whose mean is this intensity λ, in events per km², times the window's area.
    PerKm2(f64),
}

/// Simulates independent, uniform points.
///
/// # Errors
///
/// The intensity is negative, or there would be more than 50 million events.
///
/// # Examples
///
/// ```
/// use seismetry_models::numeric::Seed;
/// use seismetry_models::spatial::Window;
/// use seismetry_models::{EventCount, simulate_poisson};
///
/// // The count has the mean 400, and the standard deviation 20.
/// let window = Window::from_box(0.0, 20.0, 0.0, 10.0)?;
/// let pattern = simulate_poisson(EventCount::PerKm2(2.0), window, Seed::new(1))?;
/// assert!(pattern.points().len().abs_diff(400) < 80);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn simulate_poisson(count: EventCount, window: Window, seed: Seed) -> Result<Pattern, Error> {
    let mut stream = seed.stream(0);
    let events = count.draw(window.area_km2(), &mut stream)?;
    Ok(Pattern::uniform(events, window, &mut stream))
}

impl EventCount {
    /// The number of events in `area_km2` at the mean intensity.
    pub(crate) fn draw(self, area_km2: f64, stream: &mut Stream) -> Result<usize, Error> {
        match self {
            Self::Exactly(events) => Ok(require_affordable(events as f64).map(|()| events)?),
            Self::PerKm2(intensity) => {
                require(intensity >= 0.0, "the intensity", intensity, "zero or more")?;
                require_affordable(intensity * area_km2)?;
                // A mean of zero has no law, and gives no events.
                Ok(Poisson::new(intensity * area_km2).map_or(0, |law| stream.sample(law) as usize))
            }
        }
    }
}
