//! Fetching one pinned file into the cache.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, ensure};
use flate2::write::GzEncoder;
use serde::Deserialize;
use sha2::{Digest, Sha256};

/// One row of `fixtures/downloads.tsv`.
#[derive(Deserialize)]
pub(crate) struct Download {
    pub(crate) path: String,
    pub(crate) url: String,
    sha256_of_download: String,
    stored: Stored,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Stored {
    AsIs,
    Gzip,
}

/// Ten times the largest listed file.
const MOST_BYTES: u64 = 64 << 20;

/// A client that gives up on a server which is silent for `patience`.
pub(crate) fn client(patience: Duration) -> ureq::Agent {
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange, and downloads are checksummed")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    ureq::Agent::config_builder()
        .tls_config(ureq::tls::TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
        // A checksum is that of the bytes as they are stored.
        .accept_encoding("identity")
        .timeout_resolve(Some(patience))
        .timeout_connect(Some(patience))
        .timeout_per_read(Some(patience))
        .timeout_global(Some(30 * patience))
        .build()
        .into()
}

impl Download {
    pub(crate) fn list(tsv: &str) -> Result<Vec<Self>> {
        Ok(csv::ReaderBuilder::new()
            .delimiter(b'\t')
            .from_reader(tsv.as_bytes())
            .deserialize()
            .collect::<Result<_, _>>()?)
    }

    /// Leaves the checked file in `cache`, or nothing.
    pub(crate) fn fetch(&self, client: &ureq::Agent, cache: &Path) -> Result<()> {
        let bytes = client.get(&self.url).call()?.body_mut().with_config().limit(MOST_BYTES).read_to_vec()?;
        let found: String = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        ensure!(found == self.sha256_of_download, "its SHA-256 is {found}, not {}", self.sha256_of_download);
        seismetry::write_whole(&cache.join(&self.path), |file| match self.stored {
            Stored::AsIs => file.write_all(&bytes),
            Stored::Gzip => {
                let mut encoder = GzEncoder::new(file, flate2::Compression::default());
                std::io::Write::write_all(&mut encoder, &bytes)?;
                encoder.try_finish()
            }
        })?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::net::TcpListener;

    use super::*;

    const SHA256_OF_ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

    /// Fetches from a loopback server that sends `response`, then hangs up or stalls. Returns the
    /// outcome and the cache.
    fn fetch(response: &'static str, stall: bool, stored: &str) -> (Result<()>, tempfile::TempDir) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        std::thread::spawn(move || {
            let (mut socket, _) = listener.accept().unwrap();
            BufReader::new(&socket).lines().map_while(Result::ok).find(String::is_empty);
            socket.write_all(response.as_bytes()).unwrap();
            if stall {
                let _ = socket.read(&mut [0]);
            }
        });
        let list = format!(
            "path\turl\tsha256_of_download\tstored\nset/file\thttp://{address}/\t{SHA256_OF_ABC}\t{stored}\n"
        );
        let cache = tempfile::tempdir().unwrap();
        let patience = Duration::from_millis(if stall { 200 } else { 20_000 });
        (Download::list(&list).unwrap()[0].fetch(&client(patience), cache.path()), cache)
    }

    #[test]
    fn a_checked_file_is_stored_as_listed() {
        let response = "HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nabc";
        let stored = |how| std::fs::read(fetch(response, false, how).1.path().join("set/file")).unwrap();
        assert_eq!(stored("as-is"), b"abc");
        assert_eq!(
            std::io::read_to_string(flate2::read::GzDecoder::new(&stored("gzip")[..])).unwrap(),
            "abc"
        );
    }

    #[test]
    fn a_bad_answer_leaves_nothing_behind() {
        for (response, stall, cause) in [
            ("HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nabd", false, "SHA-256"),
            ("HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n", false, "404"),
            ("HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\na", false, "io:"),
            ("HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\na", true, "timeout"),
        ] {
            let (outcome, cache) = fetch(response, stall, "as-is");
            let message = outcome.unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
            assert_eq!(std::fs::read_dir(cache.path()).unwrap().count(), 0);
        }
    }
}
