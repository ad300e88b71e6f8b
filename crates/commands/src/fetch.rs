//! Downloading a catalogue.

use std::time::Duration;

use seismetry::Warning;
use seismetry::catalogue::{Error, Fetch, Service};
use seismetry::numeric::message;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::run::Run;
use crate::selection::Selecting;
use crate::{Failure, Outcome};

/// Download a catalogue from an FDSN event service.
///
/// It needs a service and a start, which the service's URL may give. Without an end it runs to now. A range that is too large for the service is fetched in
/// parts, and failed requests are tried again.
#[derive(Clone, Serialize, Deserialize, clap::Args)]
#[command(
    after_help = "Example:\n  seismetry fetch --service SCEDC --start 2019-07-04 --end 2019-08-01 --box -118,-117,35,36.5 --to ridgecrest.csv"
)]
pub(crate) struct Download {
    /// USGS, SCEDC, NCEDC, ISC, EMSC, INGV, GeoNet, or the URL of another service.
    #[arg(value_name = "NAME|URL")]
    service: Option<String>,
    /// How long the service may stay silent.
    timeout_s: u64,
    /// How many failures in a row are tried again.
    retries: u32,
}

const LONGEST_TIMEOUT_S: u64 = 86_400;

impl Default for Download {
    fn default() -> Self {
        let usual = Fetch::default();
        Self { service: None, timeout_s: usual.timeout.as_secs(), retries: usual.retries }
    }
}

pub(crate) fn run(run: &mut Run<'_>) -> Result<Outcome, Failure> {
    let Download { service, timeout_s, retries } = run.settings()?;
    let service = service.ok_or_else(|| Failure::Usage(message!("fetch needs ", [service])))?;
    let service: Service = service.parse().map_err(Failure::usage)?;
    if !(1..=LONGEST_TIMEOUT_S).contains(&timeout_s) {
        return Err(Failure::Usage(message!([timeout], " must be from 1 s to a day, not {timeout_s} s")));
    }
    let destination = run.destination()?;
    let mut fetch = Fetch::default();
    (fetch.selection, fetch.regions) = run.selection_in_all_regions()?;
    // The service knows only its own magnitudes, so it is asked for all that a conversion could bring within the limits.
    let (wanted, Selecting { convert_mag, .. }) = (fetch.selection.clone(), run.settings()?);
    let widest = |limit: f64, further: fn(f64, f64) -> f64| {
        convert_mag.iter().map(|conversion| conversion.original(limit)).fold(limit, further)
    };
    fetch.selection.min_mag = wanted.min_mag.map(|mag| widest(mag, f64::min));
    fetch.selection.max_mag = wanted.max_mag.map(|mag| widest(mag, f64::max));
    (fetch.timeout, fetch.retries) = (Duration::from_secs(timeout_s), retries);
    fetch.progress = run.context.progress.clone();

    let fetched = fetch.download(&service).map_err(|error| match error {
        Error::NoStart => Failure::Usage(message!(
            "fetch needs ",
            [start],
            ", as services differ in what they take without one"
        )),
        other => other.into(),
    })?;
    run.input_names = vec![service.to_string()];
    run.warn(None, fetched.warnings.iter().map(Warning::from));
    let converted = run.converted(&fetched.catalogue)?.map(|events| wanted.apply(&events)).transpose()?;
    let catalogue = converted.map_or(fetched.catalogue, |selected| selected.catalogue);
    run.deliver(catalogue, destination, &json!({"requests": fetched.requests}))
}
