//! The parts of a catalogue in which Mc and b are found.

use seismetry_spatial::Place;
use serde::Serialize;

use crate::LocalB;

/// Running windows in their order, or the nodes that have events within the greatest radius, row by row.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Windows<T> {
    /// By depth.
    #[serde(rename = "by_depth")]
    Depth(Vec<DepthWindow>),
    /// By time.
    #[serde(rename = "by_time")]
    Time(Vec<TimeWindow<T>>),
    /// On a map.
    #[serde(rename = "by_map")]
    Map(Vec<MapNode>),
    /// On a section.
    #[serde(rename = "by_section")]
    Section(Vec<SectionNode>),
}

/// Mc and b in a range of depths.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DepthWindow {
    /// The median depth of its events.
    pub depth_km: f64,
    /// The least.
    pub min_depth_km: f64,
    /// The greatest.
    pub max_depth_km: f64,
    /// Their number, Mc and b.
    #[serde(flatten)]
    pub estimate: LocalB,
}

/// Mc and b in a span of time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TimeWindow<T> {
    /// The time of its middle event.
    pub time: T,
    /// That of the first.
    pub start: T,
    /// That of the last.
    pub end: T,
    /// Their number, Mc and b.
    #[serde(flatten)]
    pub estimate: LocalB,
}

/// Mc and b round a place on the map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MapNode {
    /// The node. It serialises as `latitude` and `longitude`, or as `x_km` and `y_km`.
    #[serde(flatten)]
    pub place: Place,
    /// The distance to the farthest of its events.
    pub radius_km: f64,
    /// Their number, Mc and b.
    #[serde(flatten)]
    pub estimate: LocalB,
}

/// Mc and b round a place on a section.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SectionNode {
    /// The distance from the start of the line.
    pub along_km: f64,
    /// The depth.
    pub depth_km: f64,
    /// The distance on the section to the farthest of its events.
    pub radius_km: f64,
    /// Their number, Mc and b.
    #[serde(flatten)]
    pub estimate: LocalB,
}

impl<T> Windows<T> {
    /// Whether none has a b-value.
    pub fn are_blank(&self) -> bool {
        self.estimates().iter().all(|local| local.b_value.is_none())
    }

    /// The estimate of each window or node.
    pub fn estimates(&self) -> Vec<LocalB> {
        match self {
            Self::Depth(rows) => rows.iter().map(|row| row.estimate).collect(),
            Self::Time(rows) => rows.iter().map(|row| row.estimate).collect(),
            Self::Map(nodes) => nodes.iter().map(|node| node.estimate).collect(),
            Self::Section(nodes) => nodes.iter().map(|node| node.estimate).collect(),
        }
    }
}
