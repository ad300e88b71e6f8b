use seismetry_numeric::require;
use serde::{Deserialize, Serialize};

use super::Grouping;
use super::slabs::Slabs;
use crate::Error;
use crate::events::{Events, Located};
use crate::place::{Position, Surface};

/// Declustering by the linked windows of Reasenberg (1985).
///
/// An event of magnitude m has a crack radius r(m) = 0.011·10^(0.4 m) km, and looks ahead for the
/// shortest time. In a cluster whose largest event, of magnitude M, came t days before, it looks
/// ahead for
///
/// ```text
/// τ = -ln(1 - P) · t / 10^(2 (ΔM - 1) / 3),   ΔM = max(0, (1 - xk) M - Mc)
/// ```
///
/// held between the shortest and the longest. An event in that time joins if it is within
/// `radius_factor` · r(m) of this one or, when τ is above the shortest, within r(M) of the largest.
/// Linked clusters merge. As in ZMAP, an event counts as its cluster's largest only once its own turn has come,
/// and merged clusters go on with the largest event of the one that began first.
///
/// These are ZMAP's rules, but by default distances are between epicentres and exact. ZMAP's own are
/// `hypocentral`, with `location_errors_km` of 1.5 and 2.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Reasenberg {
    /// The shortest look-ahead: the days that a cluster waits for its next event.
    pub tau_min_days: f64,
    /// The longest look-ahead, in days.
    pub tau_max_days: f64,
    /// P: the probability of seeing a cluster's next event.
    #[cfg_attr(feature = "clap", arg(value_name = "P"))]
    pub probability: f64,
    /// The rise in completeness during a cluster, as a share of its largest magnitude.
    #[cfg_attr(feature = "clap", arg(value_name = "SHARE"))]
    pub xk: f64,
    /// The magnitude of completeness.
    pub mc: f64,
    /// The reach of an event, in crack radii.
    pub radius_factor: f64,
    /// Whether distances include the difference in depth.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub hypocentral: bool,
    /// The horizontal and the vertical error of locations in km, which shorten distances as in ZMAP.
    ///
    /// With errors H and Z, a distance becomes √(max(0, r - 1.5 H)² + max(0, |Δz| - Z)²).
    #[cfg_attr(feature = "clap", arg(value_name = "H,Z", value_parser = seismetry_numeric::parse_numbers::<2>))]
    pub location_errors_km: [f64; 2],
}

impl Default for Reasenberg {
    fn default() -> Self {
        Self {
            tau_min_days: 1.0,
            tau_max_days: 10.0,
            probability: 0.95,
            xk: 0.5,
            mc: 1.5,
            radius_factor: 10.0,
            hypocentral: false,
            location_errors_km: [0.0; 2],
        }
    }
}

impl Reasenberg {
    /// Checks the settings without declustering.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        let Self { tau_min_days, tau_max_days, probability, xk, mc, radius_factor, .. } = *self;
        require(tau_min_days > 0.0, "the shortest look-ahead", tau_min_days, "positive")?;
        let usable = tau_max_days >= tau_min_days;
        require(usable, "the longest look-ahead", tau_max_days, "at least the shortest")?;
        require(probability > 0.0 && probability < 1.0, "the probability", probability, "between 0 and 1")?;
        require((0.0..=1.0).contains(&xk), "xk", xk, "from 0 to 1")?;
        require(true, "the magnitude of completeness", mc, "finite")?;
        for km in self.location_errors_km {
            require(km >= 0.0, "a location error", km, "0 or more")?;
        }
        Ok(require(radius_factor > 0.0, "the radius factor", radius_factor, "positive")?)
    }

    /// Groups the events. Each cluster keeps its earliest largest event, unchanged.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, or a depth is needed and missing.
    ///
    /// # Complexity
    ///
    /// About n log n, plus the events in a band of the map within each look-ahead.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{Event, Events, Reasenberg};
    ///
    /// let event = |(days, x_km, mag)| Event::new(days, Point::new(x_km, 0.0), mag);
    /// // An M 5 reaches 11 km, and looks a day ahead.
    /// let events = Events::new([(0.0, 0.0, 5.0), (0.5, 10.0, 3.0), (30.0, 1.0, 3.0)].map(event))?;
    ///
    /// assert_eq!(Reasenberg::default().decluster(&events)?.mainshocks, [0, 0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn decluster(&self, events: &Events) -> Result<Grouping, Error> {
        self.validate()?;
        let (timeline, surface) = (events.timeline(self.hypocentral)?, events.surface());
        // Following these leads to the cluster's head: the event that began it.
        let mut heads = Vec::from_iter(0..timeline.len());
        // At each head, the largest of the events whose turn has come.
        let mut largest_so_far = heads.clone();
        let slabs = Slabs::new(&timeline);
        for event in &timeline {
            let mut head = head_of(&mut heads, event.rank);
            if event.mag >= timeline[largest_so_far[head]].mag {
                largest_so_far[head] = event.rank;
            }
            let largest = &timeline[largest_so_far[head]];
            let tau_days = self.look_ahead_days(event, largest);
            let reach_km = self.radius_factor * crack_radius_km(event.mag);
            let largest_reach_km = (tau_days > self.tau_min_days).then(|| crack_radius_km(largest.mag));
            for (centre, km) in
                [(event, reach_km)].into_iter().chain(largest_reach_km.map(|km| (largest, km)))
            {
                let runs =
                    slabs.near(centre, km + self.horizontal_slack_km(), |other| other.rank <= event.rank);
                let is_in_time = |later: &&Located| later.time_days - event.time_days <= tau_days;
                let in_time = runs.flat_map(|run| run.iter().take_while(is_in_time));
                let is_near =
                    |later: &&Located| self.is_within(surface, &centre.position, &later.position, km);
                in_time.filter(is_near).for_each(|later| {
                    let other = head_of(&mut heads, later.rank);
                    let (first, second) = (head.min(other), head.max(other));
                    (heads[second], head) = (first, first);
                });
            }
        }
        let mut largest = Vec::from_iter(0..timeline.len());
        for event in &timeline {
            let head = head_of(&mut heads, event.rank);
            if event.mag > timeline[largest[head]].mag {
                largest[head] = event.rank;
            }
        }
        Ok(Grouping::from_ranks(events, (0..timeline.len()).map(|rank| largest[head_of(&mut heads, rank)])))
    }

    /// ZMAP takes one and a half horizontal errors off a distance.
    fn horizontal_slack_km(&self) -> f64 {
        1.5 * self.location_errors_km[0]
    }

    #[inline]
    fn is_within(&self, surface: Surface, a: &Position, b: &Position, reach_km: f64) -> bool {
        if self.location_errors_km == [0.0; 2] {
            return surface.is_within(a, b, reach_km);
        }
        let down_km = ((a[3] - b[3]).abs() - self.location_errors_km[1]).max(0.0);
        let level = [b[0], b[1], b[2], a[3]];
        let across_km = || (reach_km.powi(2) - down_km.powi(2)).sqrt() + self.horizontal_slack_km();
        down_km <= reach_km && surface.is_within(a, &level, across_km())
    }

    fn look_ahead_days(&self, event: &Located, largest: &Located) -> f64 {
        let above_completeness = ((1.0 - self.xk) * largest.mag - self.mc).max(0.0);
        let waited_days = -(1.0 - self.probability).ln() * (event.time_days - largest.time_days);
        (waited_days / 10_f64.powf(2.0 * (above_completeness - 1.0) / 3.0))
            .clamp(self.tau_min_days, self.tau_max_days)
    }
}

fn crack_radius_km(mag: f64) -> f64 {
    0.011 * 10_f64.powf(0.4 * mag)
}

fn head_of(heads: &mut [usize], mut rank: usize) -> usize {
    while heads[rank] != rank {
        heads[rank] = heads[heads[rank]];
        rank = heads[rank];
    }
    rank
}
