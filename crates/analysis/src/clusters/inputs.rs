//! From catalogues, tables and regions to the plain values of the clusters crate.

use seismetry_catalogue::{Catalogue, Field, Measurements, Region, Time};
use seismetry_clusters::{Event, Events, Forest, SiteValues};
use serde::Serialize;

use crate::Error;

/// Regions that are taken together, such as all those with high heat flow.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RegionGroup {
    /// What to call the group.
    pub name: String,
    /// Its regions.
    #[serde(skip)]
    pub regions: Vec<Region>,
}

impl RegionGroup {
    /// One group for each value of a GeoJSON property, in the order in which they first occur.
    ///
    /// # Errors
    ///
    /// A region lacks the property, or there are fewer than two groups.
    pub fn by_property(
        regions: impl IntoIterator<Item = Region>,
        property: &str,
    ) -> Result<Vec<Self>, Error> {
        let mut groups: Vec<Self> = Vec::new();
        for region in regions {
            let Some(value) = region.properties().get(property).filter(|value| !value.is_null()) else {
                let (name, others) = (region.name(), Vec::from_iter(region.properties().keys()));
                return Err(Error::Unsuitable(format!(
                    "the region {name:?} has no property {property:?}; it has {others:?}"
                )));
            };
            let name =
                value.as_str().map_or_else(|| value.to_string(), String::from).replace(char::is_control, " ");
            match groups.iter_mut().find(|group| group.name == name) {
                Some(group) => group.regions.push(region),
                None => groups.push(Self { name, regions: vec![region] }),
            }
        }
        if groups.len() < 2 {
            return Err(Error::Unsuitable(format!(
                "the property {property:?} must take two or more values to compare"
            )));
        }
        Ok(groups)
    }
}

/// The events of `catalogue` as the [clusters crate](seismetry_clusters) takes them, in days from the first.
///
/// # Errors
///
/// There are no events, or one lacks a time or a usable magnitude.
pub fn cluster_events(catalogue: &Catalogue) -> Result<Events, Error> {
    let (times, mags) = (catalogue.times()?, catalogue.magnitudes()?);
    let start = times.iter().copied().min().unwrap_or(Time::UNIX_EPOCH);
    Ok(Events::new(catalogue.events().zip(times).zip(mags).map(|((event, time), &mag)| Event {
        time_days: time.days_since(start),
        place: event.epicentre(),
        depth_km: event.depth_km(),
        mag,
    }))?)
}

/// A covariate from `column` of a table of points that was read as a catalogue.
///
/// The column need not be named if there is only one. Points with a blank cell are left out.
///
/// # Errors
///
/// The column is missing or holds no numbers, a cell is not a number, or the reach is not positive.
pub fn site_values(table: &Catalogue, column: Option<&str>, reach_km: f64) -> Result<SiteValues, Error> {
    let names: Vec<&str> = table.column_names().collect();
    let column = match (column, &names[..]) {
        (Some(name), _) if names.contains(&name) => name,
        (None, [only]) => only,
        _ => {
            return Err(Error::Unsuitable(format!(
                "the covariate's column must be named, as one of {names:?}"
            )));
        }
    };
    let mut sites = Vec::new();
    for point in table.events() {
        let Some(cell) = point.column(column).map(str::trim).filter(|cell| !cell.is_empty()) else {
            continue;
        };
        let value = cell.parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| {
            Error::Unsuitable(format!(
                "data row {}: {cell:?} under {column:?} is not a number",
                point.index() + 1
            ))
        })?;
        sites.push((point.epicentre(), value));
    }
    Ok(SiteValues::new(sites, reach_km)?)
}

/// A covariate from a table that [`Reader::read_measurements`](seismetry_catalogue::Reader::read_measurements) read.
///
/// # Errors
///
/// There are no sites, or the reach is not positive.
pub fn measured_sites(table: &Measurements, reach_km: f64) -> Result<SiteValues, Error> {
    let sites: Vec<_> = table.sites.clone();
    Ok(SiteValues::new(sites, reach_km)?)
}

pub(crate) fn required_fields(hypocentral: bool) -> Vec<Field> {
    [Field::Time, Field::Magnitude].into_iter().chain(hypocentral.then_some(Field::Depth)).collect()
}

/// For each cluster, the first group that holds its mainshock. Empty without groups.
pub(super) fn group_of_each(
    forest: &Forest,
    catalogue: &Catalogue,
    groups: &[RegionGroup],
) -> Result<Vec<Option<usize>>, Error> {
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let mainshocks =
        catalogue.subset(&forest.clusters().iter().map(|cluster| cluster.mainshock).collect::<Vec<_>>());
    let mut group_of = vec![None; mainshocks.len()];
    for (number, group) in groups.iter().enumerate() {
        for region in &group.regions {
            let named = |cause| Error::Unsuitable(format!("the region {:?}: {cause}", region.name()));
            for cluster in region.indices_in(&mainshocks).map_err(named)? {
                group_of[cluster].get_or_insert(number);
            }
        }
    }
    Ok(group_of)
}
