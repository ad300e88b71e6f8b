//! A client for FDSN event services.

mod endpoint;
mod other_events;
mod query;
mod request;
mod service;
mod session;
mod span;

use std::time::Duration;

use seismetry_numeric::Progress;

use self::endpoint::Endpoint;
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
    /// Which events. It or the service's URL must have a start. Without an end, it runs to now.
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
    /// Limits in the service's URL hold together with the selection and the regions. Its `limit` is the size
    /// of one answer, not of the catalogue.
    ///
    /// # Errors
    ///
    /// There is no start, the limits contradict each other, or a region or a parameter of the URL is not
    /// usable; or the service refuses a request, or fails more than [`retries`](Self::retries) times in a
    /// row. A catalogue with gaps is never returned.
    pub fn download(&self, service: &Service) -> Result<Fetched, Error> {
        self.selection.check()?;
        let endpoint = Endpoint::new(service)?;
        let (selection, bounds) = (endpoint.narrow(&self.selection), endpoint.region());
        selection.check()?;
        let whole = Self::span(&selection)?;
        let areas = query::areas(&self.regions, bounds.as_ref())?;
        let stage = self.progress.stage("fetching", whole.seconds() * areas.len() as u64);
        let mut session = Session::new(service, &endpoint, self, &stage);
        for area in areas {
            session.download(whole, &(area + &query::limits(&selection)))?;
        }

        // The service was asked for a little more than is wanted.
        let (mut catalogue, requests, mut warnings) = session.finish()?;
        for regions in [&self.regions, bounds.as_slice()].into_iter().filter(|regions| !regions.is_empty()) {
            catalogue = catalogue.within(regions)?;
        }
        let mut selected = selection.apply(&catalogue.in_time_order())?;
        other_events::leave_out_unlocated(&mut selected);
        if let Some(size) = endpoint.page_size.filter(|&size| selected.catalogue.len() > size) {
            let assumption =
                format!("took the URL's limit={size} as the size of a page, and fetched every page");
            warnings.push(Warning::new("assumed", assumption));
        }
        warnings.extend(selected.warnings);
        Ok(Fetched { catalogue: selected.catalogue, requests, warnings })
    }

    fn span(selection: &Selection) -> Result<Span, Error> {
        let start = selection.start.ok_or(Error::NoStart)?;
        let now = Time::from_unix_micros(jiff::Timestamp::now().as_microsecond());
        match selection.end.or(now) {
            Some(end) if start < end => Ok(Span::covering(start, end)),
            _ => Err(Error::EmptyRange { field: Field::Time, from: start.to_string(), to: "now".to_owned() }),
        }
    }
}
