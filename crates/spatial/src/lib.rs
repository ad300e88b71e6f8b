//! Places, planes, projections, observation windows, point patterns and k-d trees.
//!
//! Places on the globe ([`LatLon`], [`GeoPolygon`]) and places on a map in kilometres ([`Point`],
//! [`Window`]) have separate types, and a [`LocalProjection`] leads from one to the other.
//! A [`Place`] is either, for what serves both kinds of catalogue.
//!
//! # From a region on the globe to a pattern in a window
//!
//! ```
//! use seismetry_spatial::{GeoPolygon, LatLon, LocalProjection, Pattern};
//!
//! let region = GeoPolygon::from_box(179.5, -179.5, -18.0, -17.0)?;
//! let projection = LocalProjection::new(region.centre());
//! let places = [LatLon::new(-17.5, 179.9)?, LatLon::new(-17.4, -179.9)?];
//!
//! let points = places.iter().map(|&place| projection.project(place)).collect();
//! let pattern = Pattern::new(points, region.project(&projection)?)?;
//! assert!((pattern.window().area_km2() - region.area_km2()).abs() < 1.0);
//! # Ok::<(), seismetry_spatial::Error>(())
//! ```
//!
//! # Edge correction
//!
//! ```
//! use seismetry_spatial::Window;
//!
//! let window = Window::from_box(0.0, 10.0, 0.0, 4.0)?;
//! // The area in which a pair 2 km east and 1 km north of each other can be seen.
//! assert_eq!(window.overlap_km2(2.0, 1.0), 24.0);
//! # Ok::<(), seismetry_spatial::Error>(())
//! ```

mod error;
mod geo_polygon;
mod globe;
mod index;
mod outline;
mod overlap_table;
mod pattern;
mod place;
mod plane;
mod point;
mod projection;
mod rectangle;
mod section;
mod swath;
mod tensor;
pub mod tree;
mod vector;
mod window;

pub use error::Error;
pub use geo_polygon::GeoPolygon;
pub use globe::{EARTH_RADIUS_KM, LatLon, arc_km, chord_km};
pub use index::StripIndex;
pub use overlap_table::OverlapTable;
pub use pattern::{Pattern, Pattern3, Prism};
pub use place::{Epicentres, Place};
pub use plane::{Attitude, Lineation, Orientation};
pub use point::{Point, Point3};
pub use projection::LocalProjection;
pub use rectangle::Rectangle;
pub use section::Offset;
pub use swath::Swath;
pub use tensor::{Axes, Space, Tensor};
pub use vector::Vector;
pub use window::Window;

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use seismetry_numeric as numeric;
