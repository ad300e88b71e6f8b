//! The parts of a catalogue in which Mc and b are found.

use seismetry_spatial::Place;
use serde::Serialize;

use crate::LocalB;

/// Running windows in their order, or the nodes that have events within the greatest radius, row by row.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Windows<T> {
    /// Running windows of depth, from the top down.
    #[serde(rename = "by_depth")]
    Depth(Vec<DepthWindow>),
    /// Running windows of time, from the first event on.
    #[serde(rename = "by_time")]
    Time(Vec<TimeWindow<T>>),
    /// The nodes of a grid on the map.
    #[serde(rename = "by_map")]
    Map(Vec<MapNode>),
    /// The nodes of a grid on a vertical section.
    #[serde(rename = "by_section")]
    Section(Vec<SectionNode>),
}

/// Mc and b in a range of depths.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DepthWindow {
    /// The median depth of the window's events, in km.
    pub depth_km: f64,
    /// The depth of its shallowest event, in km.
    pub min_depth_km: f64,
    /// The depth of its deepest event, in km.
    pub max_depth_km: f64,
    /// The number of its events, and their Mc and b-value.
    #[serde(flatten)]
    pub estimate: LocalB,
}

/// Mc and b in a span of time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TimeWindow<T> {
    /// The time of the window's middle event.
    pub time: T,
    /// The time of its first event.
    pub start: T,
    /// The time of its last event.
    pub end: T,
    /// The number of its events, and their Mc and b-value.
    #[serde(flatten)]
    pub estimate: LocalB,
}

/// Mc and b round a place on the map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MapNode {
    /// The place of the node. It serialises as `latitude` and `longitude`, or as `x_km` and `y_km`.
    #[serde(flatten)]
    pub place: Place,
    /// The distance from the node to the farthest of its events, in km.
    pub radius_km: f64,
    /// The number of its events, and their Mc and b-value.
    #[serde(flatten)]
    pub estimate: LocalB,
}

/// Mc and b round a place on a section.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SectionNode {
    /// The node's distance from the start of the line, in km.
    pub along_km: f64,
    /// The node's depth, in km.
    pub depth_km: f64,
    /// The distance on the section from the node to the farthest of its events, in km.
    pub radius_km: f64,
    /// The number of its events, and their Mc and b-value.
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
