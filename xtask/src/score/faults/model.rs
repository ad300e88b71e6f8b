//! Others' models of slabs and faults, as points with an attitude, and how events compare with them.

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;

use anyhow::Result;
use flate2::read::GzDecoder;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use seismetry::FaultFindings;
use seismetry::catalogue::{Catalogue, Event};
use seismetry::faults::Attitude;
use seismetry::spatial::{LatLon, Place};
use serde::Deserialize;

/// Each point is in kilometres from the middle of the Earth, with its structure's number and its attitude.
pub(super) struct Model(RTree<GeomWithData<[f64; 3], (usize, Attitude)>>);

/// An event near the model.
pub(super) struct Compared {
    /// The number of the nearest slab or fault.
    pub(super) structure: usize,
    /// Whether its surface there is within 20° of the model, if it is on one. One with no dip counts as upright.
    pub(super) agrees: Option<bool>,
}

#[derive(Deserialize)]
struct Row {
    #[serde(alias = "slab")]
    fault: String,
    latitude: f64,
    longitude: f64,
    depth_km: f64,
    strike: f64,
    dip: f64,
}

const AGREEMENT_DEG: f64 = 20.0;

impl Model {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let (mut numbers, mut points) = (HashMap::new(), Vec::new());
        for row in csv::Reader::from_reader(GzDecoder::new(File::open(path)?)).into_deserialize() {
            let row: Row = row?;
            let next = numbers.len();
            let position = Place::from(LatLon::new(row.latitude, row.longitude)?).position_km(row.depth_km);
            points.push(GeomWithData::new(
                position.0,
                (*numbers.entry(row.fault).or_insert(next), Attitude::plane(row.strike, row.dip)),
            ));
        }
        Ok(Self(RTree::bulk_load(points)))
    }

    /// Every event of the `catalogue` within `reach_km`. One that the analysis left out is on no surface.
    pub(super) fn compare(
        &self,
        catalogue: &Catalogue,
        found: &FaultFindings,
        reach_km: f64,
    ) -> Vec<Compared> {
        let indices: HashMap<_, _> =
            found.catalogue().events().map(|event| (event.id(), event.index())).collect();
        let compared = |event: Event<'_>| {
            let position = event.epicentre().position_km(event.depth_km()?).0;
            let (nearest, squared) = self.0.nearest_neighbor_iter_with_distance_2(position).next()?;
            let (structure, attitude) = nearest.data;
            let own = indices.get(&event.id()).and_then(|&index| found.faults.surface_attitude_at(index));
            let agrees = own.map(|own| own.normal().angle_deg(attitude.normal()) <= AGREEMENT_DEG);
            (squared <= reach_km * reach_km).then_some(Compared { structure, agrees })
        };
        catalogue.events().filter_map(compared).collect()
    }
}
