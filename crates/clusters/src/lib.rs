//! Nearest-neighbour earthquake clusters and declustering, from plain times, places and magnitudes.
//!
//! # Which events are foreshocks, mainshocks and aftershocks?
//!
//! Each event is linked to the earlier one that is nearest by the [proximity η](Proximity). Cutting the weak links
//! leaves singles and families. By default the [threshold](Threshold) comes from a shuffled copy of the catalogue.
//!
//! ```
//! use seismetry_clusters::spatial::LatLon;
//! use seismetry_clusters::{ClusterSettings, Event, Events, Role};
//!
//! let events = Events::new([
//!     Event::new(0.0, LatLon::new(34.20, -116.44)?, 3.0),
//!     Event::new(0.1, LatLon::new(34.21, -116.43)?, 6.0),
//!     Event::new(2.0, LatLon::new(34.30, -116.50)?, 4.2),
//!     Event::new(900.0, LatLon::new(36.00, -120.50)?, 3.1),
//! ])?;
//! let forest = ClusterSettings::default().find(events)?;
//!
//! let roles: Vec<Role> = forest.memberships().map(|(_, role)| role).collect();
//! assert_eq!(roles, [Role::Foreshock, Role::Mainshock, Role::Aftershock, Role::Single]);
//! assert_eq!(forest.families()[0].topology.mean_leaf_depth, 2.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How do I decluster a catalogue?
//!
//! The singles and mainshocks of those families are a background. So are the largest events in the windows of
//! [`GardnerKnopoff`] or [`Reasenberg`]. [`Thinning`] keeps each event with a probability.
//!
//! ```
//! use seismetry_clusters::spatial::Point;
//! use seismetry_clusters::{ClusterSettings, Event, Events, GardnerKnopoff};
//!
//! let events = Events::new([
//!     Event::new(0.0, Point::new(0.0, 0.0), 5.0),
//!     Event::new(0.5, Point::new(20.0, 0.0), 3.0),
//!     Event::new(31.0, Point::new(90.0, 0.0), 3.0),
//! ])?;
//! let families = ClusterSettings::default().link(&events)?.grouping(&events);
//! assert_eq!(families.is_background(), [true, false, true]);
//! assert_eq!(GardnerKnopoff::default().decluster(&events)?.is_background(), [true, false, true]);
//! # Ok::<(), seismetry_clusters::Error>(())
//! ```
//!
//! The program `examples/decluster.rs` sets the four methods side by side.
//!
//! # Other tasks
//!
//! | Task | Start with |
//! |---|---|
//! | Plot rescaled time against rescaled distance | [`Proximity::links`] |
//! | Tell bursts from swarms | [`Cluster::family_type`] |
//! | Test whether aftershocks favour a direction | [`Cluster::isotropy`] |
//! | Compare the families of regions, or of types | [`Comparison`], [`DepthTrend`], [`TypeStatistics`] |
//! | Map a statistic, or set it against heat flow | [`SiteValues`] |
//!
//! # Units
//!
//! Times are in days from any origin, and events may come in any order. Places are all latitudes and longitudes, or
//! all kilometres on a map. Depth is in kilometres, positive down. η alone takes time in years, as the papers do.
//! Results refer to an event by its index in [`Events`].
//!
//! # Caveats
//!
//! - A fixed threshold suits one b, one fractal dimension and one density of events. The published 10⁻⁵ links
//!   independent events in a dense catalogue.
//! - Missed aftershocks hide the decay that the default threshold rests on. Give [`ClusterSettings::mc`].
//! - Rounded or repeated epicentres make links seem stronger than they are. See [`Forest::warnings`].
//! - A few links are of chance, and one distant event can multiply a family's area or duration.
//! - Keeping the largest event of each cluster lowers the b-value of what is kept.
//! - At its default, thinning keeps about three quarters of events that are all independent.
//!
//! # References
//!
//! - Zaliapin & Ben-Zion (2013): the proximity, families and their statistics.
//! - Zaliapin & Ben-Zion (2020): thinning.
//! - Gardner & Knopoff (1974) and Reasenberg (1985): the windows.

mod by_type;
mod chance;
mod cluster;
mod comparison;
mod decluster;
mod error;
mod events;
mod forest;
mod isotropy;
mod linkage;
mod mixture;
mod neighbours;
mod place;
mod sites;
mod statistic;
mod topology;

pub use by_type::{OmoriFit, OmoriUtsu, ShockLaws, TypeStatistics};
pub use chance::Chance;
pub use cluster::{Cluster, Sequence, Shocks};
pub use comparison::{Anova, Average, Comparison, DepthTrend};
pub use decluster::{GardnerKnopoff, Grouping, Reasenberg, Thinned, Thinning, WindowSizes};
pub use error::Error;
pub use events::{Event, Events, reaches};
pub use forest::{ClusterSettings, ClusterWarning, Forest, Role, RoleCounts};
pub use isotropy::Isotropy;
pub use linkage::{Linkage, Threshold};
pub use mixture::{Mixture, Mode};
pub use neighbours::{Link, Proximity};
pub use sites::SiteValues;
pub use statistic::Statistic;
pub use topology::{FamilyType, Topology};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
