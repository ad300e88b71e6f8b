//! A service on the loopback interface, whose answers a test writes.

use std::io::{BufRead, BufReader, Read};
use std::net::{TcpListener, TcpStream};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use seismetry_catalogue::{Error, Fetch, Fetched, Service, Time};

pub(super) struct Server {
    service: Service,
    queries: Arc<Mutex<Vec<String>>>,
}

/// The parameters of one request, and the lines of its head.
pub(super) struct Query(String, Vec<String>);

impl Server {
    /// `answer` is given the number of each request, from 0.
    pub(super) fn start(answer: impl Fn(usize, &Query, TcpStream) + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let service = format!("http://{}", listener.local_addr().unwrap()).parse().unwrap();
        let queries = Arc::new(Mutex::new(Vec::new()));
        let log = queries.clone();
        std::thread::spawn(move || {
            for (number, stream) in listener.incoming().map(Result::unwrap).enumerate() {
                let query = Query::read(&stream).unwrap();
                log.lock().unwrap().push(query.0.clone());
                answer(number, &query, stream);
            }
        });
        Self { service, queries }
    }

    pub(super) fn queries(&self) -> Vec<String> {
        self.queries.lock().unwrap().clone()
    }
}

impl Query {
    pub(super) fn read(stream: impl Read) -> Option<Self> {
        let lines = BufReader::new(stream).lines().map_while(Result::ok);
        let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let (_, parameters) =
            head.first()?.split(' ').nth(1)?.strip_prefix("/fdsnws/event/1/query")?.split_once('?')?;
        Some(Self(parameters.to_owned(), head))
    }

    pub(super) fn has_header(&self, line: &str) -> bool {
        self.1.iter().any(|sent| sent.eq_ignore_ascii_case(line))
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.0.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    pub(super) fn number(&self, name: &str) -> Option<f64> {
        self.get(name).map(|value| value.parse().unwrap())
    }

    pub(super) fn times(&self) -> RangeInclusive<Time> {
        self.get("starttime").unwrap().parse().unwrap()..=self.get("endtime").unwrap().parse().unwrap()
    }
}

/// A quarter of an hour round the start of 2020, with short waits.
pub(super) fn settings() -> Fetch {
    let mut fetch = Fetch::default();
    fetch.selection.start = "2019-12-31T23:55:00".parse().ok();
    fetch.selection.end = "2020-01-01T00:10:00".parse().ok();
    fetch.first_wait = Duration::from_millis(1);
    fetch
}

pub(super) fn download(server: &Server, set: impl FnOnce(&mut Fetch)) -> Result<Fetched, Error> {
    download_with(server, "", set)
}

/// `rest` follows `query` in the service's URL.
pub(super) fn download_with(
    server: &Server,
    rest: &str,
    set: impl FnOnce(&mut Fetch),
) -> Result<Fetched, Error> {
    let mut fetch = settings();
    set(&mut fetch);
    fetch.download(&format!("{}{rest}", server.service).parse()?)
}
