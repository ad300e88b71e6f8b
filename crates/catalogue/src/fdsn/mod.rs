//! A client for FDSN event services.

mod other_events;
mod query;
mod request;
mod service;
mod session;
mod span;

use std::time::Duration;

use seismetry_numeric::Progress;

pub use self::service::Service;
use self::session::Session;
use self::span::Span;
use crate::{Catalogue, Error, Field, Region, Selection, Time, Warning};

/// What to download from an FDSN event service, and how patiently.
///
/// ```no_run
/// use seismetry_catalogue::Fetch;
///
/// let mut fetch = Fetch::default();
/// fetch.selection.start = Some("2019-07-04".parse()?);
/// fetch.selection.min_mag = Some(4.0);
/// let fetched = fetch.download(&"SCEDC".parse()?)?;
/// println!("{} events", fetched.catalogue.len());
/// # Ok::<(), seismetry_catalogue::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fetch {
    /// Which events. It must have a start. Without an end, it runs to now.
    pub selection: Selection,
    /// Where: events in any of these regions. By default, everywhere.
    pub regions: Vec<Region>,
    /// How long the service may stay silent. By default 60 s.
    pub timeout: Duration,
    /// How many failures in a row are tried again. By default 5.
    pub retries: u32,
    /// The wait after a first failure. It doubles after each further one. By default 1 s.
    pub first_wait: Duration,
    /// Counts the seconds of the time range that are done.
    pub progress: Progress,
}

/// A downloaded catalogue.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fetched {
    /// The events, in time order.
    pub catalogue: Catalogue,
    /// The number of requests made.
    pub requests: usize,
    /// What was noticed in the answers, and what the selection left out.
    pub warnings: Vec<Warning>,
}

impl Default for Fetch {
    fn default() -> Self {
        Self {
            selection: Selection::default(),
            regions: Vec::new(),
            timeout: Duration::from_secs(60),
            retries: 5,
            first_wait: Duration::from_secs(1),
            progress: Progress::default(),
        }
    }
}

impl Fetch {
    /// Downloads the events, one request at a time, in as many parts as the service needs.
    ///
    /// # Errors
    ///
    /// The selection has no start or a region is not usable; or the service refuses a request, or fails more
    /// than [`retries`](Self::retries) times in a row. A catalogue with gaps is never returned.
    pub fn download(&self, service: &Service) -> Result<Fetched, Error> {
        self.selection.check()?;
        let whole = self.span()?;
        let areas = query::areas(&self.regions)?;
        let stage = self.progress.stage("fetching", whole.seconds() * areas.len() as u64);
        let mut session = Session::new(service, self, &stage);
        for area in areas {
            session.download(whole, &(area + &query::limits(&self.selection)))?;
        }

        // The service was asked for a little more than is wanted.
        let (mut catalogue, requests, mut warnings) = session.finish()?;
        if !self.regions.is_empty() {
            catalogue = catalogue.within(&self.regions)?;
        }
        let mut selected = self.selection.apply(&catalogue.in_time_order())?;
        other_events::leave_out_unlocated(&mut selected);
        warnings.extend(selected.warnings);
        Ok(Fetched { catalogue: selected.catalogue, requests, warnings })
    }

    fn span(&self) -> Result<Span, Error> {
        let start = self.selection.start.ok_or(Error::NoStart)?;
        let now = Time::from_unix_micros(jiff::Timestamp::now().as_microsecond());
        match self.selection.end.or(now) {
            Some(end) if start < end => Ok(Span::covering(start, end)),
            _ => Err(Error::EmptyRange { field: Field::Time, from: start.to_string(), to: "now".to_owned() }),
        }
    }
}
