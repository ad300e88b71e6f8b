//! Knowing an input by any of its names, so that it is never written over.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::Failure;

/// The files that a run reads.
#[derive(Default)]
pub(crate) struct Inputs(Vec<Identity>);

/// What is the same for a file under all its names.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

impl Inputs {
    /// For `-`, the input is the file behind standard input, if there is one.
    pub(crate) fn add(&mut self, path: &Path) {
        let path = if path == "-" { Path::new("/dev/stdin") } else { path };
        self.0.extend(identity(path));
    }

    /// Refuses to let `path` be written if it leads to an input.
    pub(crate) fn spare(&self, path: &Path) -> Result<(), Failure> {
        if identity(&destination(path)).is_some_and(|file| self.0.contains(&file)) {
            let file = path.display();
            return Err(Failure::input(format!(
                "{file} is an input, and is not written over; choose another place"
            )));
        }
        Ok(())
    }
}

/// Only a regular file has one: a terminal or a pipe loses nothing by being written to.
fn identity(path: &Path) -> Option<Identity> {
    let file = fs::metadata(path).ok().filter(fs::Metadata::is_file);
    #[cfg(unix)]
    return file.map(|file| {
        use std::os::unix::fs::MetadataExt;
        (file.dev(), file.ino())
    });
    #[cfg(not(unix))]
    return file.and(path.canonicalize().ok());
}

/// Where `path` will lead once its missing folders have been made: `new/../a.csv` leads to `a.csv`.
pub(crate) fn destination(path: &Path) -> PathBuf {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut place = PathBuf::from(".");
    let mut rest = path.to_owned();
    let mut links = 0;
    while let Some(step) = rest.components().next() {
        let mut after: PathBuf = rest.components().skip(1).collect();
        if step == Component::ParentDir && !place.exists() {
            place.pop();
        } else {
            place.push(step);
        }
        // A link that leads nowhere yet may lead into one of the folders to be made.
        if let Ok(target) = fs::read_link(&place)
            && !place.exists()
            && links < MOST_LINKS
        {
            place.pop();
            after = target.join(after);
            links += 1;
        }
        rest = after;
    }
    place
}
