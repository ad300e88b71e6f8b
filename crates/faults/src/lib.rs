//! Fault planes, orientation sets and segments from hypocentres, at whatever scales they show.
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
//! assert!((faults.segments[0].length_km - 10.0).abs() < 0.5);
//! assert_eq!(faults.segment_of(0), Some(1));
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
//! | Let the planes vote, and keep the peaks that beat catalogues without faults | `votes`, `null`, `sets`, `doubt` |
//! | Grow patches of agreeing planes, and keep the flattest | `patches`, `sheet`, `segments` |

mod doubt;
mod event_planes;
mod faults;
mod local_plane;
mod mechanisms;
mod nearest;
mod null;
mod patches;
mod pyramid;
mod segments;
mod sets;
mod sheet;
mod sites;
mod surroundings;
mod tree;
mod votes;
mod warning;

pub use doubt::Doubt;
pub use faults::{EventPlane, FaultSettings, Faults, Segment};
pub use mechanisms::{Mechanism, MechanismAgreement};
pub use seismetry_numeric::Error;
pub use seismetry_spatial::Attitude;
pub use sets::OrientationSet;
pub use sites::Locations;
pub use warning::FaultWarning;

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
