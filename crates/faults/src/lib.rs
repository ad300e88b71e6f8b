//! Curved fault surfaces, their flat segments and their orientation sets from hypocentres, at whatever scales they show.
//!
//! # Finding a fault
//!
//! ```
//! use rand::RngExt;
//! use seismetry_faults::numeric::{Confidence, Seed};
//! use seismetry_faults::spatial::Point3;
//! use seismetry_faults::{Attitude, FaultSettings, Locations};
//!
//! // A fault that strikes north and dips 45° to the east.
//! let mut random = Seed::new(1).stream(0);
//! let mut event = || {
//!     let depth_km = random.random_range(2.0..8.0);
//!     Point3::new(depth_km + random.random_range(-0.1..0.1), random.random_range(0.0..10.0), depth_km)
//! };
//! let points: Vec<Point3> = (0..300).map(|_| event()).collect();
//!
//! let faults = FaultSettings::default().find(Locations::new(&points), Seed::new(2))?;
//! assert_eq!(faults.confidence, Confidence::Firm);
//! assert!(faults.sets[0].attitude.angle_to_deg(Attitude::plane(0.0, 45.0)) < 2.0);
//! assert!((faults.surfaces[0].length_km - 10.0).abs() < 0.5 && faults.surfaces[0].support > 0.9);
//! assert_eq!((faults.surface_of(0), faults.segment_of(0)), (Some(1), Some(1)));
//! # Ok::<(), seismetry_faults::Error>(())
//! ```
//!
//! # The method
//!
//! | Step | Module |
//! |---|---|
//! | Merge stacked events, drop fixed depths and spread rounding | `sites` |
//! | Merge neighbours into ever coarser levels | `pyramid` |
//! | Find the plane round each node of each level | `local_plane`, `event_planes` |
//! | Fit smooth sheets to patches of agreeing planes, in the volume and on the map | `patches`, `sheet` |
//! | Let the sheets compete for the events, grow and join | `search` |
//! | Keep those that resampling bears out, and cut them into flat pieces | `network`, `surface`, `segment` |
//! | Let planes and surfaces vote, and keep the peaks that beat chance | `poll`, `votes`, `null`, `sets`, `doubt` |

mod doubt;
mod event_planes;
mod faults;
mod local_plane;
mod mechanisms;
mod nearest;
mod network;
mod null;

mod locations;
mod patches;
mod poll;
mod pyramid;
mod search;
mod segment;

mod sets;
mod sheet;
mod sites;
mod surface;

mod tree;
mod votes;
mod warning;

pub use doubt::Doubt;
pub use faults::{EventPlane, FaultSettings, Faults};
pub use locations::Locations;
pub use mechanisms::{Mechanism, MechanismAgreement, Misfit};
pub use segment::Segment;
pub use seismetry_numeric::Error;
pub use seismetry_spatial::Attitude;
pub use sets::OrientationSet;
pub use surface::Surface;
pub use warning::FaultWarning;

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use ndarray;
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
