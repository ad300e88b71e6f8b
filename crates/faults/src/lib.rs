//! Curved fault surfaces, their flat segments and their orientation sets from hypocentres, at whatever scales they show.
//!
//! # Which faults do these hypocentres lie on?
//!
//! There is no scale to set. [`FaultSettings::find`] gives the [surfaces](Surface), their flat [segments](Segment) and
//! the [sets](OrientationSet) of parallel faults, and says how far to trust the first set.
//!
//! ```
//! use seismetry_faults::numeric::{Confidence, Seed};
//! use seismetry_faults::spatial::{Point3, Prism, Window};
//! use seismetry_faults::{Attitude, FaultSettings, Locations};
//!
//! // A fault of 10 km that strikes north and dips 45° to the east, and is 0.2 km across on the map.
//! let slab = Prism::new(Window::from_box(-0.1, 0.1, 0.0, 10.0)?, 2.0, 8.0)?;
//! let mut stream = Seed::new(1).stream(0);
//! let tilted = |at: Point3| Point3::new(at.x_km + at.depth_km, at.y_km, at.depth_km);
//! let points = Vec::from_iter((0..300).map(|_| tilted(slab.sample(&mut stream))));
//!
//! let faults = FaultSettings::default().find(Locations::new(&points), Seed::new(2))?;
//! assert_eq!(faults.confidence, Confidence::Firm);
//! assert!(faults.sets[0].attitude.angle_to_deg(Attitude::plane(0.0, 45.0)) < 2.0);
//! assert!((faults.surfaces[0].length_km - 10.0).abs() < 0.5 && faults.surfaces[0].support > 0.9);
//! assert_eq!((faults.surface_of(0), faults.segment_of(0)), (Some(1), Some(1)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The program `examples/fault_planes.rs` finds two faults, and tells which nodal plane of a mechanism slipped.
//!
//! # Other tasks
//!
//! | Task | Start with |
//! |---|---|
//! | Give latitudes and longitudes, errors, or the region | [`Locations`] |
//! | Find trends where the depths are poor | [`FaultSettings::epicentral`] |
//! | Draw a fault on a map or in a section | [`Surface::trace`], [`Surface::contour`], [`Surface::profile`] |
//! | Get the plane round one event | [`Faults::plane_of`] |
//! | Tell the fault plane from the auxiliary plane | [`Mechanism::misfit`] |
//! | Check the planes against many mechanisms | [`Faults::compare_with`] |
//!
//! # Units
//!
//! Places are in kilometres east, north and down. Strikes are degrees clockwise from north, and a plane dips to the
//! right of its strike. Rakes follow Aki and Richards. Surfaces and segments are numbered from 1, and sets from 0.
//!
//! # Caveats
//!
//! - Read [`Faults::confidence`] and [`Faults::doubts`] first. Errors of location can draw clusters out into planes.
//! - Errors in depth steepen a dip, and the edge of a selection can pass for a fault. Give both to [`Locations`].
//! - A surface shows where events are, which may be less than the fault. Its thickness includes their errors.
//! - A surface is fitted to a sample of its events. Turning the map draws another, which can tilt it within its
//!   thickness, and now and then curls an edge into small segments with false dips. Trust large segments and sets.
//!
//! # How it works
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
