//! Answers that are packed on their way.

use std::io::Write;
use std::net::TcpStream;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::loopback::{Query, Server, download};
use super::{events, matching};

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn quakeml(query: &Query) -> Vec<u8> {
    let mut body = Vec::new();
    events().subset(&matching(&events(), query)).write_quakeml(&mut body).unwrap();
    body
}

fn send(mut stream: TcpStream, status: &str, body: &[u8]) {
    let head = format!("HTTP/1.1 {status}\r\nConnection: close\r\nContent-Encoding: gzip\r\n\r\n");
    let _ = stream.write_all(&[head.as_bytes(), body].concat());
}

/// `first` is handed the packed answer to the first request, to spoil it. The others are answered well.
fn serve(first: impl Fn(Vec<u8>, TcpStream) + Send + 'static) -> Server {
    Server::start(move |number, query, stream| match number {
        _ if !query.has_header("Accept-Encoding: gzip") => send(stream, "406 Not Acceptable", &[]),
        0 => first(packed(&quakeml(query)), stream),
        _ => send(stream, "200 OK", &packed(&quakeml(query))),
    })
}

#[test]
fn a_packed_answer_that_is_cut_or_garbled_is_asked_for_again() {
    let faults: [fn(Vec<u8>, TcpStream); 4] = [
        |body, stream| send(stream, "200 OK", &body[..body.len() / 2]),
        |body, stream| send(stream, &format!("200 OK\r\nContent-Length: {}", body.len()), &body[..100]),
        |body, stream| send(stream, "200 OK", &body[..body.len() - 4]),
        |body, stream| send(stream, "200 OK", &[&body[..body.len() - 8], &[0; 8]].concat()),
    ];
    for fault in faults {
        let server = serve(fault);
        assert_eq!(download(&server, |_| ()).unwrap().catalogue, events());
        assert_eq!(server.queries()[0], server.queries()[1]);
    }
}

#[test]
fn a_packed_refusal_is_read() {
    let server = serve(|_, stream| send(stream, "400 Bad Request", &packed(b"Unknown catalog")));
    let message = download(&server, |_| ()).unwrap_err().to_string();
    assert!(message.contains("Unknown catalog"), "{message}");
}

#[test]
fn sizes_are_those_of_the_unpacked_answer() {
    // Too much to hold, and not XML, so the range is halved. That takes no second try.
    let server = serve(|_, stream| send(stream, "200 OK", &packed(&vec![b'x'; 1 << 20]).repeat(65)));
    assert_eq!(download(&server, |fetch| fetch.retries = 0).unwrap().catalogue, events());
    assert!(server.queries()[1].contains("endtime=2020-01-01T00:02:31"), "{:?}", server.queries());
}
