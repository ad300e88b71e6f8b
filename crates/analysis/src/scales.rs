//! How large a sample is and how closely its events lie, to choose distances by.

use seismetry_numeric::{round_distances, round_down};
use seismetry_second_order::{DistanceKind, Locations};
use seismetry_spatial::{Pattern, Rectangle};

use crate::{Error, Sample};

/// A sample on a flat map, thinned so that its pairs are quick to count.
#[derive(Debug)]
pub(crate) struct Scales {
    /// The smallest rectangle round the window.
    pub(crate) frame: Rectangle,
    epicentres: Locations,
    hypocentres: Option<Locations>,
    /// The sample's pairs for each of those kept.
    pairs_per_pair: f64,
}

const MOST_EVENTS: usize = 20_000;

impl Scales {
    /// Thins the sample, which must fit on a flat map.
    pub(crate) fn of(sample: &Sample<'_>) -> Result<Self, Error> {
        let (mapped, catalogue) = (sample.epicentres()?, sample.catalogue());
        let stride = catalogue.len().div_ceil(MOST_EVENTS);
        let thinned = || mapped.pattern.points().iter().copied().zip(catalogue.events()).step_by(stride);
        let on_map = |points| {
            Pattern::new(points, mapped.pattern.window().clone()).map(|kept| Locations::on_map(&kept))
        };
        let (points, depths_km) =
            thinned().filter_map(|(point, event)| Some((point, event.depth_km()?))).unzip();
        Ok(Self {
            frame: mapped.window.frame,
            epicentres: on_map(thinned().map(|(point, _)| point).collect())?,
            hypocentres: on_map(points)?.with_depths(depths_km).ok(),
            pairs_per_pair: (stride as f64).powi(2),
        })
    }

    /// About how many pairs lie within `r_km`.
    pub(crate) fn pairs(&self, kind: DistanceKind, r_km: f64) -> f64 {
        let locations =
            if kind == DistanceKind::Epicentral { Some(&self.epicentres) } else { self.hypocentres.as_ref() };
        let counts = locations.and_then(|locations| locations.count_pairs(kind, &[r_km]).ok());
        counts.map_or(0.0, |counts| counts[0] as f64 * self.pairs_per_pair)
    }

    /// The round distance from `least_km` upwards that first holds `pairs`, or the last within `most_km`.
    pub(crate) fn reach_km(&self, kind: DistanceKind, pairs: f64, least_km: f64, most_km: f64) -> f64 {
        let least_km = round_down(least_km);
        let mut choices = round_distances().filter(|&km| least_km <= km && km <= most_km);
        choices.find(|&km| self.pairs(kind, km) >= pairs).unwrap_or_else(|| round_down(most_km).max(least_km))
    }
}
