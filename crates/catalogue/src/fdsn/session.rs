//! The requests of one download: splitting time, trying again, and keeping each event once.

use std::collections::HashSet;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use seismetry_numeric::{Diagnostic, Stage};

use super::endpoint::Endpoint;
use super::other_events::{OwnTypes, is_other};
use super::request::{self, Answer};
use super::service::Service;
use super::span::{Span, whole_second};
use crate::{Catalogue, Error, Event, Fetch, Reading, Warning};

const LONGEST_WAIT: Duration = Duration::from_secs(300);
/// How often the progress hook hears from a download that is waiting.
const HEARTBEAT: Duration = Duration::from_millis(100);

pub(super) struct Session<'a> {
    endpoint: &'a Endpoint,
    fetch: &'a Fetch,
    stage: &'a Stage<'a>,
    agent: ureq::Agent,
    requests: usize,
    /// An answer in time order shows where a limit cut it. Any other has to be asked for again in halves.
    asks_for_order: bool,
    /// Only beside QuakeML, and until the service's text is seen to give no event types.
    asks_for_types: bool,
    /// The URL's `limit`, until the service finds a page too large.
    page_size: Option<usize>,
    /// An answer with fewer events than another cannot have been cut at a limit.
    largest_answer: usize,
    catalogue: Catalogue,
    seen: HashSet<String>,
    own_types: OwnTypes,
    warnings: Vec<Warning>,
}

impl<'a> Session<'a> {
    pub(super) fn new(
        service: &Service,
        endpoint: &'a Endpoint,
        fetch: &'a Fetch,
        stage: &'a Stage<'a>,
    ) -> Self {
        Self {
            endpoint,
            fetch,
            stage,
            agent: request::agent(service, fetch.timeout),
            requests: 0,
            asks_for_order: endpoint.get("orderby").is_none(),
            asks_for_types: endpoint.format() == Some("xml"),
            page_size: endpoint.page_size,
            largest_answer: 0,
            catalogue: Catalogue::default(),
            seen: HashSet::new(),
            own_types: OwnTypes::default(),
            warnings: Vec::new(),
        }
    }

    pub(super) fn download(&mut self, whole: Span, parameters: &str) -> Result<(), Error> {
        // The earliest span is always on top.
        let mut spans = vec![whole];
        let (mut failures, mut reached) = (0, whole.first);
        while let Some(span) = spans.pop() {
            let url = self.url(span, parameters, self.endpoint.format());
            let give_up = |cause| Error::Service { url: url.clone(), cause };
            let (cause, asked_wait, again) = match self.ask(&url) {
                answer @ (Answer::Events(_) | Answer::NoData) => {
                    failures = 0;
                    if let Answer::Events(reading) = answer {
                        spans.extend(self.doubtful_spans(&reading, span));
                        let new = self.keep_new(*reading);
                        self.learn_own_types(&new, &self.url(span, parameters, Some("text")));
                        self.catalogue.append(new);
                    }
                    let done = spans.last().map_or(whole.last, |next| next.first).max(reached);
                    self.stage.advance((done - reached) as u64);
                    reached = done;
                    continue;
                }
                Answer::TooMany(cause) => {
                    self.page_size = None;
                    spans.extend(span.halves().ok_or_else(|| give_up(cause))?);
                    continue;
                }
                Answer::Refused(cause) if self.asks_for_order && cause.to_lowercase().contains("orderby") => {
                    self.asks_for_order = false;
                    spans.push(span);
                    continue;
                }
                Answer::Refused(cause) => return Err(give_up(cause)),
                // Being offline, or a mistyped address, is not worth half a minute.
                Answer::Unreachable(cause) if self.requests == 1 => return Err(give_up(cause)),
                Answer::Broken(cause) if failures > 0 => {
                    (cause, None, span.halves().map_or(vec![span], Vec::from))
                }
                Answer::Broken(cause) | Answer::Unreachable(cause) => (cause, None, vec![span]),
                Answer::Busy(cause, wait) => (cause, wait, vec![span]),
            };
            let wait =
                self.wait_after(failures, asked_wait).map_err(|why| give_up(format!("{cause}; {why}")))?;
            self.pause(wait);
            failures += 1;
            spans.extend(again);
        }
        Ok(())
    }

    /// The events, the number of requests, and what was noticed in the answers.
    pub(super) fn finish(self) -> Result<(Catalogue, usize, Vec<Warning>), Error> {
        Ok((self.own_types.apply(self.catalogue)?, self.requests, self.warnings))
    }

    fn url(&self, span: Span, parameters: &str, format: Option<&str>) -> String {
        let order = if self.asks_for_order { "&orderby=time" } else { "" };
        let limit = self.page_size(span).map(|size| format!("&limit={size}")).unwrap_or_default();
        let format = format.map(|name| format!("&format={name}")).unwrap_or_default();
        self.endpoint.query(&format!("{}{parameters}{order}{limit}{format}", span.parameters()))
    }

    /// A span too short to split is asked for whole, or a full page would lose the rest of it.
    fn page_size(&self, span: Span) -> Option<usize> {
        span.halves().and(self.page_size)
    }

    /// The request has a thread of its own, so that a silent service cannot keep the progress hook waiting.
    fn ask(&mut self, url: &str) -> Answer {
        self.requests += 1;
        let (sender, receiver) = mpsc::channel();
        let (agent, url) = (self.agent.clone(), url.to_owned());
        let empty_is_404 = self.endpoint.get("nodata") == Some("404");
        let request = move || _ = sender.send(request::ask(&agent, &url, empty_is_404));
        if let Err(cause) = thread::Builder::new().spawn(request) {
            return Answer::Refused(format!("cannot start the request ({cause})"));
        }
        loop {
            match receiver.recv_timeout(HEARTBEAT) {
                Ok(answer) => return answer,
                Err(RecvTimeoutError::Timeout) => self.stage.advance(0),
                Err(_) => return Answer::Refused("the request failed".to_owned()),
            }
        }
    }

    /// How long to wait when a request fails after `failures` others in a row, or why to give up.
    fn wait_after(&self, failures: u32, asked_wait: Option<Duration>) -> Result<Duration, String> {
        if let Some(wait) = asked_wait.filter(|&wait| wait > LONGEST_WAIT) {
            return Err(format!("it asks for a pause of {} s", wait.as_secs()));
        } else if failures == self.fetch.retries {
            return Err(format!("gave up after {} tries", u64::from(failures) + 1));
        }
        let back_off = self.fetch.first_wait.saturating_mul(2_u32.saturating_pow(failures));
        Ok(back_off.min(LONGEST_WAIT).max(asked_wait.unwrap_or_default()))
    }

    fn pause(&self, wait: Duration) {
        let start = Instant::now();
        while let Some(left) = wait.checked_sub(start.elapsed()) {
            thread::sleep(left.min(HEARTBEAT));
            self.stage.advance(0);
        }
    }

    /// The events that no earlier answer held.
    fn keep_new(&mut self, reading: Reading) -> Catalogue {
        let Reading { catalogue, warnings, .. } = reading;
        // One answer is too small a sample to doubt its values by.
        let is_doubt = |warning: &Warning| {
            matches!(
                warning.code(),
                "doubtful_depths" | "implausible_values" | "missing_fields" | "columns_not_taken"
            )
        };
        for warning in warnings.into_iter().filter(|warning| !is_doubt(warning)) {
            self.warn(warning);
        }
        let identity = |event: Event<'_>| match event.given_id() {
            Some(id) => id.to_owned(),
            None => format!("{:?}", (event.time(), event.epicentre().coordinates(), event.magnitude())),
        };
        // An answer may list an event twice. Two times under one id are two events.
        let mut listed = HashSet::new();
        let is_new = |&event: &Event<'_>| {
            !self.seen.contains(&identity(event)) && listed.insert((identity(event), event.time()))
        };
        let new: Vec<usize> = catalogue.events().filter(is_new).map(Event::index).collect();
        self.seen.extend(listed.into_iter().map(|(identity, _)| identity));
        catalogue.subset(&new)
    }

    /// Without the text, other events stay what they are, and the selection warns of them.
    fn learn_own_types(&mut self, new: &Catalogue, url: &str) {
        let mut failures = 0;
        while self.asks_for_types && new.events().any(is_other) {
            let asked_wait = match self.ask(url) {
                Answer::Events(text) => {
                    self.asks_for_types = self.own_types.learn(new, &text.catalogue);
                    return;
                }
                Answer::NoData | Answer::TooMany(_) => return,
                Answer::Refused(_) => {
                    self.asks_for_types = false;
                    return;
                }
                Answer::Broken(_) | Answer::Unreachable(_) => None,
                Answer::Busy(_, wait) => wait,
            };
            match self.wait_after(failures, asked_wait) {
                Ok(wait) => self.pause(wait),
                Err(_) => self.asks_for_types = false,
            }
            failures = failures.saturating_add(1);
        }
    }

    /// The parts of `span` in which a page's end or a silent limit could have hidden more events.
    fn doubtful_spans(&mut self, reading: &Reading, span: Span) -> Vec<Span> {
        let count = reading.catalogue.len() + reading.rejected();
        let is_full = self.page_size(span).is_some_and(|size| count >= size);
        let may_be_cut = is_full || count >= self.largest_answer.max(2);
        self.largest_answer = self.largest_answer.max(count);
        let seconds: Vec<i64> =
            reading.catalogue.events().filter_map(Event::time).map(whole_second).collect();
        let (Some(&earliest), Some(&latest), true) = (seconds.iter().min(), seconds.iter().max(), may_be_cut)
        else {
            return Vec::new();
        };
        // A service that ignores the time range has nothing more to give for a narrower one.
        if earliest < span.first - 1 || latest > span.last + 1 {
            return Vec::new();
        }
        // A short page may be in time order by chance, and one within a second shows no place to go on from.
        let is_by_time =
            self.endpoint.get("orderby").map_or(self.asks_for_order, |order| order.starts_with("time"));
        let hides_its_end = is_full && (!is_by_time || latest - earliest <= 1);
        if hides_its_end || !(seconds.is_sorted() || seconds.iter().rev().is_sorted()) {
            return span.halves().map_or_else(Vec::new, Vec::from);
        }
        if latest - earliest <= 1 && count >= 10 {
            let doubt = format!(
                "the service gave {count} events within a second, and may have left out more like them"
            );
            self.warn(Warning::new("crowded_answer", doubt));
        }
        // Each remainder overlaps the answer where it can, and is always shorter than the span.
        let later = Span { first: (latest - 1).max(span.first + 1), ..span };
        let earlier = Span { last: (earliest + 1).min(span.last - 1), ..span };
        [later, earlier].into_iter().filter(|span| span.seconds() > 0).collect()
    }

    /// Answers overlap, and so would their warnings.
    fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
