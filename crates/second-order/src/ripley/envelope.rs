use rayon::prelude::*;
use seismetry_numeric::{Interval, Progress, Seed, Stream, require};
use seismetry_spatial::{Point3, Prism, Window};
use serde::Serialize;

use super::neighbours::Domain;
use super::{Ripley, RipleySettings, k, l_km};
use crate::Error;

/// The spread of K among uniform patterns with as many points in the same window.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RipleyEnvelope {
    /// The number m of uniform patterns that were simulated.
    pub simulations: usize,
    /// The least and greatest simulated K at each distance, in km² on a map and km³ in a volume. At one distance
    /// chosen beforehand, a uniform pattern falls outside with probability 2/(m+1).
    pub k: Vec<Interval>,
    /// The least and greatest simulated L at each distance, in km.
    pub l_km: Vec<Interval>,
    /// The chance that a uniform pattern has as large a greatest |L - r|: a test over all distances
    /// at once. It is at least 1/(m+1).
    pub p_value: f64,
}

impl RipleySettings {
    /// Simulates uniform patterns to compare with `ripley`, which was estimated in `window`.
    ///
    /// # Errors
    ///
    /// There are no simulations or more than 10,000, or `ripley` was estimated in a volume.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern, Window};
    /// use seismetry_second_order::RipleySettings;
    ///
    /// // The events keep to the western half of their window.
    /// let west = Pattern::uniform(200, Window::from_box(0.0, 10.0, 0.0, 20.0)?, &mut Seed::new(1).stream(0));
    /// let pattern = Pattern::new(west.points().to_vec(), Window::from_box(0.0, 20.0, 0.0, 20.0)?)?;
    ///
    /// let settings = RipleySettings::default();
    /// let envelope = settings.envelope(&settings.estimate(&pattern)?, pattern.window(), 19, Seed::new(2))?;
    /// assert_eq!(envelope.p_value, 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn envelope(
        &self,
        ripley: &Ripley,
        window: &Window,
        simulations: usize,
        seed: Seed,
    ) -> Result<RipleyEnvelope, Error> {
        self.simulate(ripley, window.into(), simulations, seed, |stream| window.sample(stream).at_depth(0.0))
    }

    /// Simulates uniform patterns to compare with `ripley`, which was estimated in `prism`.
    ///
    /// # Errors
    ///
    /// There are no simulations or more than 10,000, or `ripley` was estimated on a map.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern3, Prism, Window};
    /// use seismetry_second_order::RipleySettings;
    ///
    /// let volume = Prism::new(Window::from_box(0.0, 20.0, 0.0, 20.0)?, 0.0, 12.0)?;
    /// let uniform = Pattern3::uniform(200, volume.clone(), &mut Seed::new(1).stream(0));
    ///
    /// let settings = RipleySettings::default();
    /// let ripley = settings.estimate_3d(&uniform)?;
    /// let envelope = settings.envelope_3d(&ripley, &volume, 39, Seed::new(2))?;
    /// assert!(envelope.k[49].contains(ripley.poisson_k[49]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn envelope_3d(
        &self,
        ripley: &Ripley,
        prism: &Prism,
        simulations: usize,
        seed: Seed,
    ) -> Result<RipleyEnvelope, Error> {
        self.simulate(ripley, prism.into(), simulations, seed, |stream| prism.sample(stream))
    }

    fn simulate(
        &self,
        ripley: &Ripley,
        domain: Domain<'_>,
        simulations: usize,
        seed: Seed,
        sample: impl Fn(&mut Stream) -> Point3 + Sync,
    ) -> Result<RipleyEnvelope, Error> {
        let usable = (1..=10_000).contains(&simulations);
        require(usable, "the number of simulations", simulations as f64, "from 1 to 10,000")?;
        let Ripley { dimensions, correction, ref r_km, .. } = *ripley;
        let usable = dimensions == domain.dimensions();
        require(usable, "the number of dimensions", dimensions.into(), "the window's")?;

        let stage = self.progress.stage("envelope", simulations as u64);
        let simulate = |index: usize| {
            let mut stream = seed.stream(index as u64);
            let uniform: Vec<_> = (0..ripley.points).map(|_| sample(&mut stream)).collect();
            k(&uniform, domain, correction, r_km, &Progress::default()).inspect(|_| stage.advance(1))
        };
        let simulated: Vec<_> = (0..simulations).into_par_iter().map(simulate).collect::<Result<_, _>>()?;

        let l_km = |k: f64| l_km(k, dimensions);
        let departure = |k: &[f64]| k.iter().zip(r_km).map(|(&k, r)| (l_km(k) - r).abs()).fold(0.0, f64::max);
        let observed = departure(&ripley.k);
        let as_large = simulated.iter().filter(|k| departure(k) >= observed).count();
        let k: Vec<Interval> =
            (0..r_km.len()).filter_map(|i| Interval::spanning(simulated.iter().map(|k| k[i]))).collect();
        Ok(RipleyEnvelope {
            simulations,
            l_km: k.iter().map(|k| Interval::new(l_km(k.low), l_km(k.high))).collect(),
            k,
            p_value: (as_large + 1) as f64 / (simulations + 1) as f64,
        })
    }
}
