//! Finding the real catalogues, or downloading them.

use std::path::PathBuf;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use seismetry::catalogue::{Catalogue, Reader};

use crate::download::{Download, client};
use crate::output::progress_bar;
use crate::{fixture, workspace};

#[derive(clap::Args)]
pub(crate) struct Data {
    /// Folder of real catalogues [default: ../shared/data, if it exists]
    #[arg(long, global = true, env = "SEISMETRY_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// Folder for the catalogues that have to be downloaded [default: ~/.cache/seismetry]
    #[arg(long, global = true, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Download nothing, and say what is missing
    #[arg(long, global = true)]
    offline: bool,
    /// A server to download from instead. It is asked for each pinned URL's host and path, below this URL
    #[arg(long, global = true, env = "SEISMETRY_MIRROR", value_name = "URL")]
    mirror: Option<String>,
}

const PATIENCE: Duration = Duration::from_secs(20);

impl Data {
    /// The files of `fixtures/downloads.tsv` whose path starts with `prefix`, downloaded if need be.
    pub(crate) fn pinned(&self, prefix: &str) -> Result<Vec<PathBuf>> {
        let mut wanted = self.downloads()?;
        wanted.retain(|download| download.path.starts_with(prefix));
        let missing: Vec<&Download> =
            wanted.iter().filter(|download| self.find(&download.path).is_none()).collect();
        let (bar, client) = (progress_bar("Downloading", missing.len()), client(PATIENCE));
        for (done, download) in missing.iter().enumerate() {
            ensure!(!self.offline, self.advice("--offline was given", &missing));
            if let Err(cause) = download.fetch(&client, &self.cache()) {
                bail!(self.advice(
                    &format!("the download of {} failed ({cause:#})", download.path),
                    &missing[done..]
                ));
            }
            bar.inc(1);
        }
        Ok(wanted.iter().filter_map(|download| self.find(&download.path)).collect())
    }

    fn downloads(&self) -> Result<Vec<Download>> {
        let list =
            fs::read_to_string(fixture("downloads.tsv")).context("cannot read fixtures/downloads.tsv")?;
        let mut downloads = Download::list(&list)?;
        if let Some(mirror) = &self.mirror {
            let base = format!("{}/", mirror.trim_end_matches('/'));
            downloads
                .iter_mut()
                .for_each(|download| download.url = download.url.replacen("https://", &base, 1));
        }
        Ok(downloads)
    }

    /// What to fetch by hand, and where to put it.
    fn advice(&self, cause: &str, missing: &[&Download]) -> String {
        let lines: String = missing.iter().map(|file| format!("\n  {}  {}", file.path, file.url)).collect();
        format!(
            "catalogues are missing, and {cause}.\nRun this again with a network. Or fetch each URL below, and save it \
             under the path beside it, in {} or in a folder that you give to --data:{lines}",
            self.cache().display()
        )
    }

    /// A file that has no pinned download. If it is missing, the error gives `source`.
    pub(crate) fn own(&self, path: &str, source: &str) -> Result<PathBuf> {
        self.find(path)
            .with_context(|| format!("{path} is not in {}; get it from {source}", self.folder().display()))
    }

    /// The file at `path` in the data folder or the cache.
    pub(crate) fn find(&self, path: &str) -> Option<PathBuf> {
        [self.folder(), self.cache()].into_iter().map(|folder| folder.join(path)).find(|file| file.is_file())
    }

    /// The [pinned](Self::pinned) files under `prefix`, as one catalogue.
    pub(crate) fn catalogue(&self, prefix: &str) -> Result<Catalogue> {
        read(&self.pinned(prefix)?)
    }

    fn folder(&self) -> PathBuf {
        self.data.clone().unwrap_or_else(|| workspace().with_file_name("shared").join("data"))
    }

    fn cache(&self) -> PathBuf {
        self.cache.clone().unwrap_or_else(|| {
            let caches = env::var_os("XDG_CACHE_HOME")
                .map(PathBuf::from)
                .or_else(|| Some(env::home_dir()?.join(".cache")));
            caches.unwrap_or_else(|| workspace().join("target")).join("seismetry")
        })
    }
}

/// Reads files of which every row must be good.
pub(crate) fn read(paths: &[PathBuf]) -> Result<Catalogue> {
    let reading = Reader::default().read(paths)?;
    if let Some(rejected) = reading.rejections.first() {
        bail!("{rejected}");
    }
    Ok(reading.catalogue)
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;
    use std::path::Path;

    use super::*;

    impl Data {
        /// Data with only the folder `empty`, and a loopback mirror that serves the files `at_hand`.
        pub(crate) fn served_from(at_hand: Self, empty: &Path) -> Self {
            let listener = TcpListener::bind("127.0.0.1:0").unwrap();
            let mirror = Some(format!("http://{}", listener.local_addr().unwrap()));
            let downloads = at_hand.downloads().unwrap();
            std::thread::spawn(move || {
                for mut socket in listener.incoming().map(Result::unwrap) {
                    let lines = BufReader::new(&socket).lines().map(Result::unwrap);
                    let request = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
                    let asked = format!("https:/{}", request[0].split(' ').nth(1).unwrap());
                    let download = downloads.iter().find(|download| download.url == asked).unwrap();
                    let body = at_hand.find(&download.path).map(|file| fs::read(file).unwrap());
                    let (status, body) = body.map_or((404, Vec::new()), |body| (200, body));
                    let head = format!(
                        "HTTP/1.1 {status} \r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
                        body.len()
                    );
                    socket.write_all(&[head.as_bytes(), &body].concat()).unwrap();
                }
            });
            Self { mirror, offline: false, ..Self::without_files(empty) }
        }

        fn without_files(empty: &Path) -> Self {
            Self {
                data: Some(empty.join("data")),
                cache: Some(empty.join("cache")),
                offline: true,
                mirror: None,
            }
        }
    }

    #[test]
    fn each_missing_file_is_named_with_its_url_and_its_place() {
        let empty = tempfile::tempdir().unwrap();
        let none = || Data::without_files(empty.path());
        for (data, cause) in [(none(), "--offline"), (Data::served_from(none(), empty.path()), "404")] {
            let message = data.pinned("epicentres-").unwrap_err().to_string();
            assert!(message.contains(cause) && message.contains(data.cache().to_str().unwrap()), "{message}");
            for download in data.downloads().unwrap() {
                let line = format!("{}  {}", download.path, download.url);
                assert_eq!(message.contains(&line), download.path.starts_with("epicentres-"), "{line}");
            }
        }
    }
}
