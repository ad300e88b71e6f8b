//! One request to a service, and what its answer means.

use std::io::{BufReader, ErrorKind, Read};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use ureq::Agent;
use ureq::http::{HeaderMap, StatusCode};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::service::Service;
use crate::{Reader, Reading, Source, ZAxis};

/// Three times the largest answer known, which is GeoNet's 10,000 events with all their picks.
const LARGEST_ANSWER: u64 = 4 << 30;
/// More than this is not held in memory, but read as it arrives.
const LARGEST_HELD: u64 = 64 << 20;
/// Enough for any service's explanation.
const LARGEST_REFUSAL: u64 = 4096;
/// What messages call an answer.
const NAME: &str = "the service's answer";

pub(super) enum Answer {
    Events(Box<Reading>),
    NoData,
    /// The service says that the query matches too many events.
    TooMany(String),
    /// The service is busy or down, and may say how long to wait.
    Busy(String, Option<Duration>),
    /// The answer stalled or broke off, which a smaller one may not.
    Broken(String),
    /// No connection was made.
    Unreachable(String),
    /// Asking again would not help.
    Refused(String),
}

pub(super) fn agent(service: &Service, timeout: Duration) -> Agent {
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange, and catalogues are public")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider).root_certs(trusted_roots());
    let mut config = Agent::config_builder()
        .tls_config(tls.build())
        .user_agent(concat!("seismetry/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .timeout_resolve(Some(timeout))
        .timeout_connect(Some(timeout))
        .timeout_send_request(Some(timeout))
        .timeout_recv_response(Some(timeout))
        .timeout_per_read(Some(timeout));
    if service.is_loopback() {
        config = config.proxy(None);
    }
    config.build().new_agent()
}

/// The system's authorities, which know a university's proxy, and Mozilla's, for a system that has none.
fn trusted_roots() -> RootCerts {
    let system = rustls_native_certs::load_native_certs().certs;
    let all = system.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    all.map(|certificate| Certificate::from_der(certificate).to_owned()).into()
}

/// The body is unpacked as it is read, so every size here is that of the unpacked answer.
pub(super) fn ask(agent: &Agent, url: &str, empty_is_404: bool) -> Answer {
    let (head, body) = match agent.get(url).call() {
        Ok(response) => response.into_parts(),
        Err(error) => return failure(error),
    };
    let (status, mut rest, mut body) = (head.status, body.into_reader(), Vec::new());
    let limit = if status.is_success() { LARGEST_HELD } else { LARGEST_REFUSAL };
    let ended = rest.by_ref().take(limit).read_to_end(&mut body);

    let said = || format!("the service answered {status}{}", excerpt(&body));
    let speaks_of_size = || {
        let text = String::from_utf8_lossy(&body).to_lowercase();
        // The text goes on to echo the request, whose words must not count.
        let reason = text.split("usage details").next().unwrap_or_default();
        let signs =
            ["limit", "too many", "too large", "too much", "maximum number", "fewer", "matching events"];
        signs.iter().any(|words| reason.contains(words))
    };
    match (status.as_u16(), ended) {
        (204, _) => Answer::NoData,
        (404, _) if empty_is_404 => Answer::NoData,
        (413, _) => Answer::TooMany(said()),
        (400, _) if speaks_of_size() => Answer::TooMany(said()),
        (408 | 504, _) => Answer::Broken(said()),
        (429 | 500 | 502 | 503, _) => Answer::Busy(said(), asked_wait(status, &head.headers)),
        (200, Err(error)) => failure(error.into()),
        (200, _) if body.len() as u64 == limit => streamed_events(&body, rest),
        (200, _) if body.trim_ascii().is_empty() => Answer::NoData,
        (200, _) => events(body),
        _ => Answer::Refused(said()),
    }
}

/// How long a busy service wants to be left alone.
fn asked_wait(status: StatusCode, headers: &HeaderMap) -> Option<Duration> {
    /// A count of seconds past this is an instant, counted from 1970, and not a wait.
    const FIRST_INSTANT: u64 = 1_000_000_000;
    let seconds = |name: &str| {
        let text = headers.get(name)?.to_str().ok()?.trim();
        let date = || jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(text).ok();
        text.parse::<u64>().ok().or_else(|| date()?.as_second().try_into().ok())
    };
    // The rate limit's headers come with every answer, but explain only a 429.
    let reset = || seconds("x-ratelimit-reset").filter(|_| status == StatusCode::TOO_MANY_REQUESTS);
    let asked = seconds("retry-after").or_else(reset)?;
    if asked < FIRST_INSTANT {
        return Some(Duration::from_secs(asked));
    }
    let now = seconds("date").or_else(|| Some(SystemTime::UNIX_EPOCH.elapsed().ok()?.as_secs()))?;
    Some(Duration::from_secs(asked.saturating_sub(now)))
}

/// An answer has depths, even if all of its few events lie above sea level.
fn reader() -> Reader {
    Reader { z_axis: Some(ZAxis::Down), ..Reader::default() }
}

fn streamed_events(start: &[u8], rest: impl Read) -> Answer {
    if !start.trim_ascii_start().starts_with(b"<") {
        return Answer::TooMany(format!("the answer is larger than {} MiB", LARGEST_HELD >> 20));
    }
    let mut whole = start.chain(rest).take(LARGEST_ANSWER);
    match reader().read_quakeml(NAME, BufReader::with_capacity(1 << 16, &mut whole)) {
        Ok(reading) => Answer::Events(Box::new(reading)),
        Err(_) if whole.limit() == 0 => {
            Answer::TooMany(format!("the answer is larger than {} GiB", LARGEST_ANSWER >> 30))
        }
        Err(error) => Answer::Broken(error.to_string()),
    }
}

fn events(body: Vec<u8>) -> Answer {
    let open_line = (!body.ends_with(b"\n")).then(|| memchr::memchr_iter(b'\n', &body).count() + 1);
    // An answer of no stated length shows that it was cut only by a broken last row.
    let is_cut = |reading: &Reading| reading.rejections.iter().any(|row| Some(row.line) == open_line);
    match reader().read([Source::bytes(NAME, body)]) {
        Ok(reading) if reading.inputs[0].format == crate::Format::Table && is_cut(&reading) => {
            Answer::Broken("the answer broke off".to_owned())
        }
        Ok(reading) => Answer::Events(Box::new(reading)),
        Err(error) => Answer::Broken(error.to_string()),
    }
}

fn failure(error: ureq::Error) -> Answer {
    use ureq::Error::{BodyStalled, ConnectionFailed, Decompress, HostNotFound, Io, Protocol, Timeout};
    match error {
        Timeout(ureq::Timeout::Resolve | ureq::Timeout::Connect) | HostNotFound | ConnectionFailed => {
            Answer::Unreachable(format!("cannot connect ({error})"))
        }
        Timeout(_) | BodyStalled => Answer::Broken("the service stopped answering".to_owned()),
        Io(cause) if is_untrusted(&cause) => Answer::Refused(format!(
            "the service's certificate is not trusted ({cause}); behind a proxy that signs its own, add the \
             proxy's certificate to the system's, or name its file in SSL_CERT_FILE"
        )),
        Io(cause) => match cause.kind() {
            ErrorKind::UnexpectedEof
            | ErrorKind::ConnectionReset
            | ErrorKind::ConnectionAborted
            | ErrorKind::BrokenPipe
            | ErrorKind::TimedOut => Answer::Broken(format!("the connection was cut ({cause})")),
            _ => Answer::Unreachable(format!("cannot connect ({cause})")),
        },
        Protocol(cause) => Answer::Broken(format!("the answer is garbled ({cause})")),
        // A cut connection comes this way too, if the answer is packed.
        Decompress(_, cause) => Answer::Broken(format!("the packed answer is cut or garbled ({cause})")),
        other => Answer::Refused(other.to_string()),
    }
}

fn is_untrusted(cause: &std::io::Error) -> bool {
    let inner = cause.get_ref().and_then(|inner| inner.downcast_ref());
    matches!(inner, Some(rustls::Error::InvalidCertificate(_)))
}

/// The start of a service's explanation, on one line and safe for a terminal.
fn excerpt(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body).replace(char::is_control, " ");
    let text: String = text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(300).collect();
    if text.is_empty() || text.starts_with('<') { String::new() } else { format!(": {text}") }
}
