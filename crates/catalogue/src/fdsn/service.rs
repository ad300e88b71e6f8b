use std::fmt;
use std::str::FromStr;

use serde::Serialize;
use ureq::http::Uri;

use crate::Error;

/// An FDSN event service. It is parsed from one of [`Service::NAMES`], in any case, or from a URL.
///
/// ```
/// use seismetry_catalogue::Service;
///
/// let service: Service = "https://example.org".parse()?;
/// assert_eq!(service.to_string(), "https://example.org/fdsnws/event/1/query");
/// # Ok::<(), seismetry_catalogue::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Service(String);

const HOSTS: [&str; Service::NAMES.len()] = [
    "earthquake.usgs.gov",
    "service.scedc.caltech.edu",
    "service.ncedc.org",
    "www.isc.ac.uk",
    "www.seismicportal.eu",
    "webservices.ingv.it",
    "service.geonet.org.nz",
];

impl Service {
    /// The services that are known by name.
    pub const NAMES: [&str; 7] = ["USGS", "SCEDC", "NCEDC", "ISC", "EMSC", "INGV", "GeoNet"];

    pub(super) fn is_loopback(&self) -> bool {
        let Ok(uri) = self.0.parse::<Uri>() else { return false };
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
        host == "localhost" || host.parse().is_ok_and(|ip: std::net::IpAddr| ip.is_loopback())
    }
}

/// A URL may stop anywhere before `/fdsnws/event/1/query`, or end as USGS's `query.csv` does. It may carry
/// parameters of its own.
impl FromStr for Service {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        const PATH: &str = "/fdsnws/event/1/query";
        if let Some(index) = Self::NAMES.iter().position(|name| name.eq_ignore_ascii_case(text)) {
            return Ok(Self(format!("https://{}{PATH}", HOSTS[index])));
        }
        let is_web = |uri: Uri| matches!(uri.scheme_str(), Some("http" | "https")) && uri.host().is_some();
        if !text.parse().is_ok_and(is_web) || text.contains('#') {
            let names = Self::NAMES.join(", ");
            return Err(Error::invalid(text, format!("an http or https URL, or one of {names}")));
        }
        let (base, parameters) = text.split_once('?').unwrap_or((text, ""));
        let base = base.trim_end_matches('/');
        let end =
            ["/query", "/event/1", "/fdsnws/event", "/fdsnws"].into_iter().find(|end| base.ends_with(end));
        let rest = end.and_then(|end| PATH.split_once(end)).map_or(PATH, |(_, rest)| rest);
        let names_format =
            base.rsplit_once("/query.").is_some_and(|(before, _)| before.ends_with("/event/1"));
        let rest = if names_format { "" } else { rest };
        Ok(Self(format!("{base}{rest}{}{parameters}", if parameters.is_empty() { "" } else { "?" })))
    }
}

/// The URL that is queried.
impl fmt::Display for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
