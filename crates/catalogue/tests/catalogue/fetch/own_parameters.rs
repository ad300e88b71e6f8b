//! A service's URL that carries parameters of its own.

use std::collections::HashSet;
use std::io::Write;

use seismetry_catalogue::{Catalogue, Error, Time};

use super::loopback::{Server, download_with};
use super::{Act, events, matching, respond, serve};
use crate::{codes, ids};

fn assert_each_is_sent_once(server: &Server) {
    for query in server.queries() {
        let mut names = HashSet::new();
        assert!(query.split('&').all(|pair| names.insert(pair.split('=').next())), "{query}");
    }
}

/// As USGS does, it answers no data with a bare header or an empty list.
fn written(events: &Catalogue, format: &str) -> String {
    let rows = ids(events).into_iter().zip(events.events()).map(|(id, event)| {
        let time = event.time().unwrap();
        match format {
            "text" => format!("{id}|{time}|-20|178.5|10|4.5|other event\n"),
            "csv" => format!("{time},-20,178.5,10,4.5,{id},other event\n"),
            _ => format!(
                r#"{{"type":"Feature","properties":{{"mag":4.5,"time":{},"type":"other event"}},"geometry":{{"type":"Point","coordinates":[178.5,-20,10]}},"id":"{id}"}}"#,
                time.unix_micros() / 1000
            ),
        }
    });
    let rows: Vec<String> = rows.collect();
    match format {
        "text" => format!("#EventID|Time|Latitude|Longitude|Depth/km|Magnitude|EventType\n{}", rows.concat()),
        "csv" => format!("time,latitude,longitude,depth,mag,id,type\n{}", rows.concat()),
        _ => format!(
            r#"{{"type":"FeatureCollection","metadata":{{"status":200}},"features":[{}]}}"#,
            rows.join(",\n")
        ),
    }
}

#[test]
fn its_format_is_the_only_one_asked_for() {
    for (rest, format) in
        [("?format=text", "text"), ("?format=csv", "csv"), ("?format=geojson", "geojson"), (".csv", "csv")]
    {
        // The first answer breaks off, after a whole event if it is GeoJSON. Later ones have a silent limit.
        let server = Server::start(move |number, query, mut stream| {
            let found = matching(&events(), query);
            let mut body = written(&events().subset(&found[..found.len().min(80)]), format);
            if number == 0 {
                body.truncate(
                    body.match_indices('\n').nth(9).unwrap().0 + if format == "geojson" { 1 } else { 9 },
                );
            }
            let _ = write!(stream, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}");
        });
        let fetched = download_with(&server, rest, |_| ()).unwrap();
        assert_eq!(ids(&fetched.catalogue), ids(&events()), "{rest}");
        assert_eq!(server.queries()[0], server.queries()[1], "{rest}");
        let empty =
            download_with(&server, rest, |fetch| fetch.selection.end = "2019-12-31T23:59:00".parse().ok());
        assert!(empty.unwrap().catalogue.is_empty());
        for query in server.queries() {
            assert!(
                query.split('&').filter(|pair| pair.starts_with("format=")).eq(rest.strip_prefix('?')),
                "{query}"
            );
        }
    }
}

#[test]
fn its_times_need_no_others_and_include_their_end() {
    for times in [
        "starttime=2020-01-01T00:00:10&endtime=2020-01-01T00:01:40",
        "start=2020-01-01%2000:00:10&end=2020-01-01T00%3A01%3a40.000Z&minmag=",
        "StartTime=2020-01-01+00:00:10&endtime=2020-01-01T09:01:40+09:00&",
    ] {
        let server = serve(events(), |_, _| Act::Cap(37));
        let fetched = download_with(&server, &format!("?catalog=a%26b&{times}&catalog=a%26b"), |fetch| {
            (fetch.selection.start, fetch.selection.end) = (None, None);
        });
        assert_eq!(fetched.unwrap().catalogue, events().subset(&Vec::from_iter(10..=100)), "{times}");
        let first =
            "catalog=a%26b&starttime=2020-01-01T00:00:10&endtime=2020-01-01T00:01:41&orderby=time&format=xml";
        assert_eq!(server.queries()[0], first);
        assert_each_is_sent_once(&server);
    }
}

#[test]
fn its_limit_is_a_page_size_that_loses_no_events() {
    // Eight events lie within one second.
    let mut times = events().times().unwrap()[..40].to_vec();
    let crowded = times[20].unix_micros();
    (20..28).for_each(|n| times[n] = Time::from_unix_micros(crowded + 1000 * n as i64).unwrap());
    let all = events().subset(&Vec::from_iter(0..40)).with_times(times).unwrap();
    for (limit, order) in [(1, "time"), (5, "time"), (30, "time"), (2, "magnitude")] {
        let held = all.clone();
        let server = Server::start(move |_, query, stream| {
            let mut found = matching(&held, query);
            if order == "magnitude" {
                found.sort_by_key(|index| index % 13);
            }
            found.drain(..found.len().min(query.number("offset").map_or(0, |from| from as usize - 1)));
            respond(
                stream,
                query.number("limit").map_or(Act::Answer, |most| Act::Cap(most as usize)),
                &held,
                &found,
            );
        });
        let fetched =
            download_with(&server, &format!("?limit={limit}&offset=3&orderby={order}"), |_| ()).unwrap();
        assert_eq!(
            (&fetched.catalogue, codes(&fetched.warnings)),
            (&all, vec!["assumed"]),
            "{limit} by {order}"
        );
        assert!(server.queries()[0].contains(&format!("&limit={limit}&")));
        assert_each_is_sent_once(&server);
    }
}

#[test]
fn a_limit_that_the_service_refuses_is_given_up() {
    let server = Server::start(|_, query, stream| {
        let refusal = Act::Status("400 Bad Request", "Bad limit value. Valid values are 0 <= limit <= 20000");
        respond(
            stream,
            query.get("limit").map_or(Act::Answer, |_| refusal),
            &events(),
            &matching(&events(), query),
        );
    });
    let fetched = download_with(&server, "?limit=30000", |_| ()).unwrap();
    assert_eq!((fetched.catalogue, fetched.warnings), (events(), Vec::new()));
    assert!(fetched.requests < 10, "{} requests", fetched.requests);
}

#[test]
fn limits_that_cannot_hold_are_refused_before_any_request() {
    let server = serve(events(), |_, _| Act::Answer);
    for (rest, words) in [
        ("?minmag=big", "a number for the URL's minmagnitude"),
        ("?maxlat=NaN", "a number for the URL's maxlatitude"),
        ("?start=%zz%2", "a time for the URL's starttime"),
        ("?limit=0", "a count from 1"),
        ("?minmag=3&minmagnitude=4", "one value for minmagnitude"),
        ("?maxmag=2", "from 3 to 2"),
        ("?starttime=2021-01-01", "no time lies"),
    ] {
        let message = download_with(&server, rest, |fetch| fetch.selection.min_mag = Some(3.0))
            .unwrap_err()
            .to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!(server.queries().is_empty());
}

#[test]
fn not_found_is_no_data_only_if_it_says_so() {
    let server = serve(events(), |_, matching| match matching {
        0 => Act::Status("404 Not Found", "No data"),
        1..100 => Act::Answer,
        _ => Act::Status("413 Payload Too Large", ""),
    });
    assert_eq!(download_with(&server, "?nodata=404", |_| ()).unwrap().catalogue, events());
    assert!(server.queries().iter().all(|query| query.starts_with("nodata=404&")));
    for rest in ["", "?nodata=204"] {
        let refusal = download_with(&server, rest, |_| ());
        assert!(matches!(refusal, Err(Error::Service { cause, .. }) if cause.contains("404 Not Found")));
    }
}
