//! From catalogues, tables and regions to the plain values of the clusters crate.

use seismetry_catalogue::{Catalogue, Error as CatalogueError, Measurements, Reader, Region, Time};
use seismetry_clusters::{Event, Events, Forest, SiteValues};
use seismetry_numeric::message;

use super::ClusterAnalysis;
use crate::{Context, Error};

/// Regions that are taken together, such as all those with high heat flow.
pub(super) struct RegionGroup {
    pub(super) name: String,
    pub(super) regions: Vec<Region>,
}

/// One group for each value of the regions' property, in the order in which the values first occur.
pub(super) fn read_groups(analysis: &ClusterAnalysis, context: &Context) -> Result<Vec<RegionGroup>, Error> {
    let Some(path) = &analysis.groups else { return Ok(Vec::new()) };
    let refuse = |cause: String| Err(Error::unsuitable(format!("{}: {cause}", path.display())));
    let property = &analysis.group_by;
    let mut groups: Vec<RegionGroup> = Vec::new();
    for region in Region::read_areas(context.source(path))? {
        let Some(value) = region.properties().get(property).filter(|value| !value.is_null()) else {
            let (name, others) = (region.name(), Vec::from_iter(region.properties().keys()));
            return refuse(format!("the region {name:?} has no property {property:?}; it has {others:?}"));
        };
        let name =
            value.as_str().map_or_else(|| value.to_string(), String::from).replace(char::is_control, " ");
        match groups.iter_mut().find(|group| group.name == name) {
            Some(group) => group.regions.push(region),
            None => groups.push(RegionGroup { name, regions: vec![region] }),
        }
    }
    if groups.len() < 2 {
        return refuse(format!("the property {property:?} must take two or more values to compare"));
    }
    Ok(groups)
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

/// The covariate's table, and its values as the clusters take them.
pub(super) fn read_covariate(
    analysis: &ClusterAnalysis,
    context: &Context,
) -> Result<Option<(Measurements, SiteValues)>, Error> {
    let Some(path) = &analysis.covariate else { return Ok(None) };
    let table =
        Reader::default().read_measurements(context.source(path), analysis.covariate_column.as_deref())?;
    let sites = SiteValues::new(table.sites.clone(), analysis.smoothing_radius_km)
        .map_err(|cause| Error::unsuitable(format!("{}: {cause}", path.display())))?;
    Ok(Some((table, sites)))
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
            let name = format!("the region {:?}", region.name());
            let named = |cause: CatalogueError| Error::Unsuitable(message!("{name}: ", (cause.message())));
            for cluster in region.indices_in(&mainshocks).map_err(named)? {
                group_of[cluster].get_or_insert(number);
            }
        }
    }
    Ok(group_of)
}
