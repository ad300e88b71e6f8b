use rstar::RTree;
use rstar::primitives::GeomWithData;
use seismetry_numeric::{mean, median, require, require_count};
use seismetry_spatial::Place;

use crate::Error;
use crate::place::{Position, Surface, position};

/// Values at scattered places, smoothed over the five nearest within a reach.
///
/// It maps a statistic of families, and carries a covariate such as heat flow to their mainshocks.
#[derive(Clone, Debug)]
pub struct SiteValues {
    sites: RTree<GeomWithData<Position, f64>>,
    pub(crate) surface: Surface,
    reach_km: f64,
}

const NEAREST: usize = 5;

impl SiteValues {
    /// Indexes the sites. The paper's reach is 50 km.
    ///
    /// # Errors
    ///
    /// There are no sites, places are of both kinds, a value is not finite, or the reach is not positive.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::SiteValues;
    /// use seismetry_clusters::spatial::Point;
    ///
    /// let at = |x_km| Point::new(x_km, 0.0).into();
    /// let heat_flow = SiteValues::new([(at(0.0), 60.0), (at(10.0), 70.0), (at(20.0), 500.0)], 50.0)?;
    ///
    /// assert_eq!(heat_flow.median_near(at(5.0)), Some(70.0));
    /// assert_eq!(heat_flow.median_near(at(100.0)), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(sites: impl IntoIterator<Item = (Place, f64)>, reach_km: f64) -> Result<Self, Error> {
        let sites = Vec::from_iter(sites);
        require(reach_km > 0.0, "the smoothing radius", reach_km, "positive")?;
        require_count("sites", sites.len(), 1)?;
        let surface = Surface::of(sites[0].0);
        for &(place, value) in &sites {
            surface.validate(place)?;
            require(true, "a site's value", value, "finite")?;
        }
        let entries = sites.into_iter().map(|(place, value)| GeomWithData::new(position(place, 0.0), value));
        Ok(Self { sites: RTree::bulk_load(entries.collect()), surface, reach_km })
    }

    /// The mean of the nearest values, or `None` if no site is within reach.
    pub fn mean_near(&self, place: Place) -> Option<f64> {
        mean(self.near(place))
    }

    /// Their median, which one extreme site, such as a geothermal well, cannot carry off.
    pub fn median_near(&self, place: Place) -> Option<f64> {
        median(&self.near(place))
    }

    fn near(&self, place: Place) -> Vec<f64> {
        if self.surface.validate(place).is_err() {
            return Vec::new();
        }
        let position = position(place, 0.0);
        let nearest = self.sites.nearest_neighbor_iter(position).take(NEAREST);
        let within = nearest.take_while(|site| self.surface.is_within(site.geom(), &position, self.reach_km));
        within.map(|site| site.data).collect()
    }
}
