//! The FDSN client, against a service on the loopback interface.

mod gzip;
mod habits;
mod loopback;
mod own_parameters;

use std::io::{Read, Write};
use std::net::TcpStream;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use seismetry_catalogue::{Catalogue, Error, Region, Service, Time};
use seismetry_numeric::Progress;
use seismetry_spatial::{LatLon, Place};

use self::loopback::{Query, Server, download};
use crate::{codes, ids};

/// What the service does with one request.
#[derive(Clone, Copy)]
enum Act {
    Answer,
    /// Gives only the first so many events, without a word.
    Cap(usize),
    Status(&'static str, &'static str),
    Stall,
    /// Sends half an answer, with or without having stated its length.
    Cut(bool),
}

/// One event a second on both sides of 180°, so that every seam falls on one.
fn events() -> Catalogue {
    let start: Time = "2020".parse().unwrap();
    let places = (0..300).map(|n| LatLon::new(-20.0, 178.5 + f64::from(n % 4)).unwrap()).collect();
    let times =
        (0..300).map(|n| Time::from_unix_micros(start.unix_micros() + n * 1_000_000).unwrap()).collect();
    Catalogue::geographic(places)
        .with_times(times)
        .unwrap()
        .with_ids((0..300).map(|n| format!("e{n}")))
        .unwrap()
}

/// `script` is given the number of the request, from 0, and the number of events that match it.
fn serve(events: Catalogue, script: impl Fn(usize, usize) -> Act + Send + Sync + 'static) -> Server {
    Server::start(move |number, query, stream| {
        let matching = matching(&events, query);
        respond(stream, script(number, matching.len()), &events, &matching);
    })
}

/// Newest first, with both ends of the time range included.
fn matching(events: &Catalogue, query: &Query) -> Vec<usize> {
    let longitudes =
        query.number("minlongitude").unwrap_or(-180.0)..=query.number("maxlongitude").unwrap_or(180.0);
    let matches = events.events().rev().filter(|event| {
        matches!(event.epicentre(), Place::Geographic(place) if longitudes.contains(&place.longitude()))
            && query.times().contains(&event.time().unwrap())
    });
    matches.map(|event| event.index()).collect()
}

fn respond(mut stream: TcpStream, act: Act, events: &Catalogue, matching: &[usize]) {
    let given = if let Act::Cap(most) = act { &matching[..most.min(matching.len())] } else { matching };
    let mut body = Vec::new();
    events.subset(given).write_quakeml(&mut body).unwrap();
    let (status, body) = match act {
        Act::Status(status, text) => (status, text.as_bytes()),
        _ if given.is_empty() => ("204 No Content", &[][..]),
        _ => ("200 OK", &body[..]),
    };
    let length = if matches!(act, Act::Cut(false)) {
        String::new()
    } else {
        format!("Content-Length: {}\r\n", body.len())
    };
    let sent = if matches!(act, Act::Stall | Act::Cut(_)) { &body[..body.len() / 2] } else { body };
    let _ = stream.write_all(
        &[format!("HTTP/1.1 {status}\r\nConnection: close\r\n{length}\r\n").as_bytes(), sent].concat(),
    );
    if matches!(act, Act::Stall) {
        // Until the client hangs up.
        let _ = stream.read(&mut [0]);
    }
}

#[test]
fn refused_and_silently_shortened_answers_are_split_without_loss_or_repeat() {
    let usgs = Act::Status("400 Bad Request", "Error 400: 300 matching events exceeds search limit of 37.");
    for over_limit in [usgs, Act::Status("413 Payload Too Large", ""), Act::Cap(37)] {
        let server = serve(events(), move |_, matching| if matching > 37 { over_limit } else { Act::Answer });
        let fetched = download(&server, |_| ()).unwrap();
        assert_eq!((fetched.catalogue, fetched.warnings), (events(), Vec::new()));
        assert!((9..50).contains(&fetched.requests), "{} requests", fetched.requests);
    }
}

#[test]
fn passing_failures_are_tried_again() {
    let acts = [
        Act::Status("429 Too Many Requests", ""),
        Act::Status("503 Unavailable", ""),
        Act::Stall,
        Act::Cut(true),
        Act::Cut(false),
    ];
    for act in acts {
        let server = serve(events(), move |number, _| if number < 2 { act } else { Act::Answer });
        let fetched = download(&server, |fetch| fetch.timeout = Duration::from_millis(700)).unwrap();
        assert_eq!(fetched.catalogue, events());
    }
}

#[test]
fn waits_grow_and_heed_retry_after() {
    let busy = |status| {
        serve(events(), move |number, _| if number < 3 { Act::Status(status, "") } else { Act::Answer })
    };
    let started = Instant::now();
    download(&busy("503 Unavailable"), |fetch| fetch.first_wait = Duration::from_millis(40)).unwrap();
    assert!(started.elapsed() >= Duration::from_millis(40 + 80 + 160));

    let started = Instant::now();
    assert!(download(&busy("429 Slow Down\r\nRetry-After: 1"), |fetch| fetch.retries = 1).is_err());
    assert!(started.elapsed() >= Duration::from_secs(1));
}

#[test]
fn a_wait_may_be_named_in_seconds_or_by_its_end() {
    let busy = |status| {
        serve(events(), move |number, _| if number == 0 { Act::Status(status, "") } else { Act::Answer })
    };
    // INGV's way.
    let started = Instant::now();
    assert_eq!(download(&busy("429 Slow Down\r\nX-RateLimit-Reset: 1"), |_| ()).unwrap().catalogue, events());
    assert!(started.elapsed() >= Duration::from_secs(1));

    for a_day in [
        "429 Slow Down\r\nRetry-After: 86400",
        "429 Slow Down\r\nX-RateLimit-Reset: 86400",
        "429 Slow Down\r\nDate: Wed, 01 Jan 2020 00:00:00 GMT\r\nX-RateLimit-Reset: 1577923200",
        "503 Down\r\nDate: Wed, 01 Jan 2020 00:00:00 GMT\r\nRetry-After: Thu, 02 Jan 2020 00:00:00 GMT",
    ] {
        let message = download(&busy(a_day), |_| ()).unwrap_err().to_string();
        assert!(message.contains("a pause of 86400 s"), "{message}");
    }
    assert!(download(&busy("503 Down\r\nX-RateLimit-Reset: 86400"), |_| ()).is_ok());
}

#[test]
fn a_download_can_be_cancelled_while_it_waits() {
    for act in [Act::Stall, Act::Status("429 Slow Down\r\nRetry-After: 60", "")] {
        let (server, reports) = (serve(events(), move |_, _| act), AtomicUsize::new(0));
        let progress = Progress::cancellable(move |_| {
            if reports.fetch_add(1, Ordering::Relaxed) < 3 { Continue(()) } else { Break(()) }
        });
        assert!(
            Progress::unless_cancelled(|| download(&server, |fetch| fetch.progress = progress)).is_none()
        );
        assert!(server.queries().len() <= 1);
    }
}

#[test]
fn a_service_that_refuses_to_sort_is_not_asked_to() {
    let server = Server::start(|_, query, stream| {
        let refusal = Act::Status("400 Bad Request", "Unknown parameter: orderby");
        respond(
            stream,
            query.get("orderby").map_or(Act::Answer, |_| refusal),
            &events(),
            &matching(&events(), query),
        );
    });
    assert_eq!(download(&server, |_| ()).unwrap().catalogue, events());
}

#[test]
fn an_event_that_an_answer_lists_twice_is_kept_once() {
    let server = Server::start(|_, query, stream| {
        let twice: Vec<usize> = matching(&events(), query).into_iter().flat_map(|index| [index; 2]).collect();
        respond(stream, Act::Answer, &events(), &twice);
    });
    assert_eq!(download(&server, |_| ()).unwrap().catalogue, events());
}

#[test]
fn lasting_failures_end_with_the_services_words() {
    for (act, words, requests) in [
        (Act::Status("400 Bad Request", "Unknown parameter\n\x1bfoo"), "Unknown parameter foo", 1),
        (Act::Status("404 Not Found", ""), "404", 1),
        (Act::Status("503 Unavailable", ""), "gave up after 6 tries", 6),
        (Act::Status("200 OK", "<html>Down for maintenance</html>"), "gave up after 6 tries", 6),
        (Act::Status("413 Payload Too Large", ""), "413", 10),
    ] {
        let server = serve(events(), move |_, _| act);
        let message = download(&server, |_| ()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
        assert_eq!(server.queries().len(), requests, "{message}");
    }
}

#[test]
fn no_data_is_an_empty_catalogue() {
    let server = serve(events().subset(&[]), |_, _| Act::Answer);
    let fetched = download(&server, |fetch| fetch.selection.min_mag = Some(-0.5)).unwrap();
    assert!(fetched.catalogue.is_empty());
    let expected = "starttime=2019-12-31T23:55:00&endtime=2020-01-01T00:10:01&minmagnitude=-0.56&orderby=time&format=xml";
    assert_eq!(server.queries(), [expected]);
    assert!(matches!(download(&server, |fetch| fetch.selection.start = None), Err(Error::NoStart)));
}

#[test]
fn a_box_may_cross_180_degrees_and_the_end_is_left_out() {
    let fetched = download(&serve(events(), |_, _| Act::Answer), |fetch| {
        fetch.regions.push(Region::from_box(179.0, -179.0, -30.0, 0.0));
        fetch.selection.end = "2020-01-01T00:00:06".parse().ok();
    });
    assert_eq!(ids(&fetched.unwrap().catalogue), ["e1", "e2", "e5"]);
}

#[test]
fn a_second_too_crowded_for_the_limit_is_warned_of_and_passed() {
    let mut times = events().times().unwrap().to_vec();
    let crowded = times[100];
    times[100..150].fill(crowded);
    let fetched = download(&serve(events().with_times(times).unwrap(), |_, _| Act::Cap(20)), |_| ()).unwrap();
    assert_eq!(
        (fetched.catalogue.len(), codes(&fetched.warnings)),
        (270, vec!["crowded_answer", "duplicates"])
    );
}

#[test]
fn services_are_names_or_urls() {
    let url = |text: &str| text.parse::<Service>().map(|service| service.to_string()).ok();
    assert_eq!(url("geonet").unwrap(), "https://service.geonet.org.nz/fdsnws/event/1/query");
    for path in ["", "/", "/fdsnws", "/fdsnws/event/1/", "/fdsnws/event/1/query"] {
        assert_eq!(
            url(&format!("http://host:80{path}?catalog=a")).unwrap(),
            "http://host:80/fdsnws/event/1/query?catalog=a"
        );
    }
    assert_eq!((url("nowhere"), url("ftp://host")), (None, None));
}
