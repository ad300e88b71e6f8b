//! The habits of particular services, each played by a mock.

use std::io::{BufWriter, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use seismetry_catalogue::{Region, Time};

use super::loopback::{Query, Server, download, download_with};
use crate::{codes, ids};

const XML_HEAD: &str = r#"<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2"><eventParameters>"#;
const XML_TAIL: &str = "</eventParameters></q:quakeml>";
const TEXT_HEAD: &str = "#EventID | Time | Latitude | Longitude | Depth/km | Author | Catalog | Contributor | \
                         ContributorID | MagType | Magnitude | MagAuthor | EventLocationName | EventType\n";

#[derive(Clone, Copy)]
struct Quake {
    number: usize,
    latitude: f64,
    longitude: f64,
    depth_km: f64,
    magnitude: f64,
    kind: &'static str,
}

/// A mock's rules. The default is the specification's.
#[derive(Clone, Copy, Default)]
struct Habits {
    /// GeoNet's: exclusive depths and magnitudes, longitudes from 0°, and no order unless one is asked for.
    is_geonet: bool,
    /// More events than this are refused.
    limit: Option<usize>,
    /// Kilobytes of picks in each event.
    picks_kb: usize,
    lacks_text: bool,
}

const GEONET: Habits = Habits { is_geonet: true, limit: Some(10_000), picks_kb: 0, lacks_text: false };

impl Quake {
    fn id(self) -> String {
        format!("smi:nz.org.geonet/2020p{}", self.number)
    }

    /// Four events a second.
    fn time(self) -> Time {
        Time::from_unix_micros("2020".parse::<Time>().unwrap().unix_micros() + 250_000 * self.number as i64)
            .unwrap()
    }

    fn xml(self, picks: &str) -> String {
        let Self { latitude, longitude, depth_km, magnitude, kind, .. } = self;
        let kind = if matches!(kind, "earthquake" | "quarry blast") { kind } else { "other event" };
        format!(
            "<event publicID=\"{}\"><type>{kind}</type>{picks}<origin><time><value>{}</value></time>\
             <latitude><value>{latitude}</value></latitude><longitude><value>{longitude}</value></longitude>\
             <depth><value>{}</value></depth></origin><magnitude><mag><value>{magnitude}</value></mag></magnitude>\
             </event>\n",
            self.id(),
            self.time(),
            depth_km * 1000.0
        )
    }

    fn text(self) -> String {
        let Self { number, latitude, longitude, depth_km, magnitude, kind } = self;
        format!(
            "2020p{number}|{:.19}|{latitude:.3}|{longitude:.3}|{depth_km:.1}|GNS|GNS|GNS|2020p{number}|MLv|\
             {magnitude:.1}|GNS|At sea|{kind}\n",
            self.time().to_string()
        )
    }

    fn matches(self, query: &Query, habits: Habits) -> bool {
        let within = |name: &str, value: f64, is_exclusive: bool, shift: fn(f64) -> f64| {
            let ordered = |a: f64, b: f64| shift(a) < shift(b) || (shift(a) == shift(b) && !is_exclusive);
            query.number(&format!("min{name}")).is_none_or(|least| ordered(least, value))
                && query.number(&format!("max{name}")).is_none_or(|most| ordered(value, most))
        };
        let as_it_is: fn(f64) -> f64 = |value| value;
        let from_zero: fn(f64) -> f64 =
            |longitude| if longitude < 0.0 { longitude + 360.0 } else { longitude };
        within("latitude", self.latitude, false, as_it_is)
            && within("longitude", self.longitude, false, if habits.is_geonet { from_zero } else { as_it_is })
            && within("depth", self.depth_km, habits.is_geonet, as_it_is)
            && within("magnitude", self.magnitude, habits.is_geonet, as_it_is)
    }
}

/// Every pairing of values that lie on, and just beside, the limits that the tests ask for.
fn quakes(count: usize) -> Vec<Quake> {
    let longitudes = [-180.0, -179.0, -10.0005, -10.0, -0.0001, 0.0, 0.0001, 10.0, 170.0, 180.0, 95.0];
    let quake = |number: usize| Quake {
        number,
        latitude: [-50.0005, -50.0, -40.0][number % 3],
        longitude: longitudes[number % 11],
        depth_km: [4.95, 5.0, 12.0, 33.0, 33.05][number % 5],
        magnitude: [2.0, 2.99, 3.0, 3.5, 4.0, 4.01, 5.0][number % 7],
        kind: "earthquake",
    };
    (0..count).map(quake).collect()
}

/// The server, and the number of events that it has sent as QuakeML.
fn serve(quakes: Vec<Quake>, habits: Habits) -> (Server, Arc<AtomicUsize>) {
    let sent = Arc::new(AtomicUsize::new(0));
    let counter = sent.clone();
    let picks =
        format!("<pick><comment><text>{}</text></comment></pick>", "x".repeat(955)).repeat(habits.picks_kb);
    let server = Server::start(move |_, query, stream| {
        let times = query.times();
        let mut found = quakes.clone();
        found.retain(|quake| times.contains(&quake.time()) && quake.matches(query, habits));
        if habits.is_geonet && query.get("orderby").is_none() {
            found.sort_by_key(|quake| quake.number % 13);
        } else {
            found.reverse();
        }
        let is_text = query.get("format") == Some("text");
        // USGS's bound.
        if query.number("maxdepth").is_some_and(|km| km > 1000.0) || (is_text && habits.lacks_text) {
            send(stream, "400 Bad Request", []);
        } else if found.is_empty() {
            send(stream, "204 No Content", []);
        } else if habits.limit.is_some_and(|limit| found.len() > limit) {
            send(stream, "413 Request Entity Too Large", []);
        } else if is_text {
            send(
                stream,
                "200 OK",
                [TEXT_HEAD.into()].into_iter().chain(found.iter().map(|quake| quake.text())),
            );
        } else {
            counter.fetch_add(found.len(), SeqCst);
            let events = found.iter().map(|quake| quake.xml(&picks));
            send(stream, "200 OK", [XML_HEAD.into()].into_iter().chain(events).chain([XML_TAIL.into()]));
        }
    });
    (server, sent)
}

fn send(stream: TcpStream, status: &str, body: impl IntoIterator<Item = String>) {
    let mut stream = BufWriter::new(stream);
    let head = format!("HTTP/1.1 {status}\r\nConnection: close\r\n\r\n");
    let _ = [head].into_iter().chain(body).try_for_each(|part| stream.write_all(part.as_bytes()));
}

fn ids_where(quakes: &[Quake], is_wanted: impl Fn(&Quake) -> bool) -> Vec<String> {
    quakes.iter().filter(|quake| is_wanted(quake)).map(|quake| quake.id()).collect()
}

#[test]
fn limits_include_their_own_values_whatever_the_service_does() {
    let quakes = quakes(350);
    for habits in [GEONET, Habits::default()] {
        let (server, _) = serve(quakes.clone(), habits);
        let fetched = download(&server, |fetch| {
            (fetch.selection.min_mag, fetch.selection.max_mag) = (Some(3.0), Some(4.0));
            (fetch.selection.min_depth_km, fetch.selection.max_depth_km) = (Some(5.0), Some(33.0));
        });
        let wanted =
            ids_where(&quakes, |q| (3.0..=4.0).contains(&q.magnitude) && (5.0..=33.0).contains(&q.depth_km));
        assert_eq!((ids(&fetched.unwrap().catalogue), wanted.len()), (wanted, 90));

        let to_the_bound = download(&server, |fetch| fetch.selection.max_depth_km = Some(1000.0));
        assert_eq!(to_the_bound.unwrap().catalogue.len(), 350);
    }
}

#[test]
fn boxes_may_cross_or_touch_0_and_180_degrees_or_go_all_round() {
    let quakes = quakes(330);
    let boxes = [
        [-10.0, 10.0],
        [-10.0, 0.0],
        [0.0, 10.0],
        [170.0, -179.0],
        [170.0, 180.0],
        [-180.0, -10.0],
        [170.0, 350.0],
        [10.0, -0.0001],
        [-179.0, 170.0],
        [-180.0, 180.0],
        [0.0, 360.0],
    ];
    for habits in [GEONET, Habits::default()] {
        let (server, _) = serve(quakes.clone(), Habits { limit: Some(100), ..habits });
        for [west, east] in boxes {
            let fetched =
                download(&server, |fetch| fetch.regions.push(Region::from_box(west, east, -50.0, 0.0)));
            let east = if east < west { east + 360.0 } else { east };
            let is_inside = |quake: &Quake| {
                quake.latitude >= -50.0
                    && [-360.0, 0.0, 360.0]
                        .iter()
                        .any(|turn| (west..=east).contains(&(quake.longitude + turn)))
            };
            assert_eq!(ids(&fetched.unwrap().catalogue), ids_where(&quakes, is_inside), "{west} to {east}");
        }
        assert!(!server.queries().last().unwrap().contains("longitude"));
    }
}

#[test]
fn a_urls_limits_hold_together_with_the_selection() {
    let quakes = quakes(1155);
    let wanted = ids_where(&quakes, |q| {
        (3.0..=4.0).contains(&q.magnitude)
            && (5.0..=33.0).contains(&q.depth_km)
            && (8..=1000).contains(&q.number)
    });
    // Each limit is the URL's in one round and the selection's in the other.
    let own =
        "?minmag=3&maxmagnitude=4&mindepth=5&maxdepth=33&start=2020-01-01T00:00:02&end=2020-01-01T00:04:10";
    let wide = "?minmagnitude=2&maxmag=5&mindepth=0&maxdepth=40&starttime=2019-01-01&endtime=2021-01-01";
    let (server, _) = serve(quakes.clone(), Habits { limit: Some(100), ..GEONET });
    for (url, mags, depths, times) in [
        (own, [2.0, 5.0], [0.0, 40.0], ["2019", "2021"]),
        (wide, [3.0, 4.0], [5.0, 33.0], ["2020-01-01T00:00:02", "2020-01-01T00:04:10.1"]),
    ] {
        let fetched = download_with(&server, url, |fetch| {
            [fetch.selection.min_mag, fetch.selection.max_mag] = mags.map(Some);
            [fetch.selection.min_depth_km, fetch.selection.max_depth_km] = depths.map(Some);
            [fetch.selection.start, fetch.selection.end] = times.map(|time| time.parse().ok());
        });
        assert_eq!(ids(&fetched.unwrap().catalogue), wanted, "{url}");
    }
    for query in server.queries() {
        let names: Vec<_> = query.split('&').map(|pair| pair.split_once('=').unwrap().0).collect();
        let expected = "starttime endtime minmagnitude maxmagnitude mindepth maxdepth orderby format";
        assert_eq!(names.join(" "), expected);
    }
}

#[test]
fn a_urls_box_holds_together_with_the_regions() {
    type IsWanted = fn(&Quake) -> bool;
    let quakes = quakes(330);
    let east = Region::from_box(0.0, 175.0, -45.0, 0.0);
    let cases: [(_, _, IsWanted); 7] = [
        ("?minlat=-50&maxlat=-45", None, |q| (-50.0..-45.0).contains(&q.latitude)),
        ("?minlon=-10&maxlon=0", None, |q| (-10.0..=0.0).contains(&q.longitude)),
        ("?minlongitude=170&maxlongitude=181", None, |q| q.longitude.abs() >= 170.0),
        ("?minlongitude=-190&maxlongitude=-179", None, |q| q.longitude.abs() >= 170.0),
        ("?minlongitude=-400&maxlongitude=300&minlatitude=-45", None, |q| q.latitude > -45.0),
        ("?minlon=95&maxlon=-10", Some(&east), |q| {
            q.latitude > -45.0 && (95.0..175.0).contains(&q.longitude)
        }),
        ("?maxlatitude=-46", Some(&east), |_| false),
    ];
    for habits in [GEONET, Habits::default()] {
        for (url, region, is_wanted) in cases {
            let (server, sent) = serve(quakes.clone(), habits);
            let fetched = download_with(&server, url, |fetch| fetch.regions.extend(region.cloned()));
            let wanted = ids_where(&quakes, is_wanted);
            assert_eq!(ids(&fetched.unwrap().catalogue), wanted, "{url}");
            // Only the overlap is asked for.
            assert!(region.is_none() || sent.load(SeqCst) <= wanted.len() * 3 / 2, "{url}: {sent:?}");
        }
    }
}

#[test]
fn other_events_get_their_types_from_the_text() {
    let kinds = ["earthquake", "duplicate", "not locatable", "outside of network interest", "quarry blast"];
    let quakes: Vec<_> = quakes(100).into_iter().map(|q| Quake { kind: kinds[q.number % 5], ..q }).collect();
    let (server, _) = serve(quakes.clone(), Habits { limit: Some(60), ..GEONET });

    let fetched = download(&server, |_| ()).unwrap();
    assert_eq!(
        ids(&fetched.catalogue),
        ids_where(&quakes, |quake| [kinds[0], kinds[3]].contains(&quake.kind))
    );
    assert_eq!(codes(&fetched.warnings), ["not_earthquakes", "unknown_event_types"]);
    assert!(fetched.warnings[0].to_string().contains("duplicate: 20, not locatable: 20, quarry blast: 20"));

    assert_eq!(download_with(&server, "?format=xml", |_| ()).unwrap().catalogue, fetched.catalogue);

    // Values are still the QuakeML's, which are not rounded.
    let all = download(&server, |fetch| fetch.selection.all_event_types = true).unwrap().catalogue;
    let values = all.events().map(|event| (event.event_type(), event.time(), event.magnitude()));
    assert!(values.eq(quakes.iter().map(|quake| (
        Some(quake.kind),
        Some(quake.time()),
        Some(quake.magnitude)
    ))));

    let (server, _) = serve(quakes, Habits { limit: Some(60), lacks_text: true, ..GEONET });
    let fetched = download(&server, |_| ()).unwrap();
    assert_eq!(fetched.warnings[1].to_string(), "kept 60 events of unknown type (other event: 60)");
    assert_eq!(server.queries().iter().filter(|query| query.ends_with("text")).count(), 1);
}

#[test]
#[ignore = "moves 1.2 GB"]
fn an_answer_of_over_a_gigabyte_is_downloaded_once() {
    let quakes = quakes(10_000);
    let (server, sent) = serve(quakes.clone(), Habits { picks_kb: 120, ..GEONET });
    let fetched = download(&server, |fetch| fetch.selection.end = "2021".parse().ok()).unwrap();
    assert_eq!(ids(&fetched.catalogue), ids_where(&quakes, |_| true));
    assert!(sent.load(SeqCst) < 10_020, "{sent:?} events were sent");
}

#[test]
fn of_an_answer_that_may_have_been_cut_only_the_ends_are_downloaded_again() {
    let (server, sent) = serve(quakes(1000), GEONET);
    assert_eq!(download(&server, |_| ()).unwrap().catalogue.len(), 1000);
    assert!(sent.load(SeqCst) < 1020, "{sent:?} events were sent");
}

#[test]
fn a_great_earthquake_is_not_judged_by_its_saturated_body_wave_magnitude() {
    // As ISC does, the mock names no preferred magnitude, and matches an event by any that it has.
    let server = Server::start(|_, _, stream| {
        let answer = include_str!("../../../../../fixtures/cases/isc-two-magnitudes.xml");
        send(stream, "200 OK", [answer.to_owned()]);
    });
    let fetched = download(&server, |fetch| {
        (fetch.selection.start, fetch.selection.min_mag) = ("2004".parse().ok(), Some(7.0));
    });
    assert_eq!(fetched.unwrap().catalogue.magnitudes().unwrap(), [8.6]);
}

/// A proxy that inspects traffic signs with a certificate that only the system knows.
#[cfg(target_os = "linux")]
#[test]
fn the_systems_certificates_are_trusted_and_no_others() {
    use std::net::TcpListener;
    use std::process::Command;

    use rustls::pki_types::pem::PemObject;
    use rustls::pki_types::{CertificateDer, PrivateKeyDer};

    // The system's certificates are chosen by the environment, so the test runs itself again with its own.
    if let Ok(url) = std::env::var("SEISMETRY_TEST_SERVICE") {
        super::loopback::settings().download(&url.parse().unwrap()).unwrap();
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out proxy.pem \
                   -subj /CN=proxy -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    let made =
        Command::new("openssl").args(request.split_whitespace()).current_dir(&folder).output().unwrap();
    assert!(made.status.success(), "{made:?}");
    let (certificate, key) = (folder.path().join("proxy.pem"), folder.path().join("key.pem"));
    #[allow(deprecated, reason = "it is the client's provider too")]
    let config = rustls::ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(
            vec![CertificateDer::from_pem_file(&certificate).unwrap()],
            PrivateKeyDer::from_pem_file(key).unwrap(),
        );
    let (config, listener) = (Arc::new(config.unwrap()), TcpListener::bind("127.0.0.1:0").unwrap());
    let url = format!("https://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for socket in listener.incoming().map(Result::unwrap) {
            let mut stream =
                rustls::StreamOwned::new(rustls::ServerConnection::new(config.clone()).unwrap(), socket);
            if Query::read(&mut stream).is_some() {
                stream.write_all(b"HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n").unwrap();
            }
        }
    });

    let message = super::loopback::settings().download(&url.parse().unwrap()).unwrap_err().to_string();
    assert!(message.contains("not trusted") && message.contains("SSL_CERT_FILE"), "{message}");

    let mut again = Command::new(std::env::current_exe().unwrap());
    again.arg("the_systems_certificates_are_trusted");
    let output = again.env("SEISMETRY_TEST_SERVICE", url).env("SSL_CERT_FILE", certificate).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}
