//! The folder of `out`, in which a run takes the place of an earlier one whole or not at all.
//!
//! A hidden record lists a run's files, each with its size and checksum. Only a file that still matches that list
//! is the earlier run's. New files gather in a hidden folder, and change places with the old once all are written.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;
use seismetry::numeric::message;
use seismetry::writable;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::Failure;
use crate::files::{Inputs, destination};

pub(crate) const RESULT: &str = "result.json";
const RECORD: &str = ".seismetry-files.json";
const FIGURE_ENDINGS: [&str; 3] = [".svg", ".png", ".pdf"];

pub(crate) struct Folder {
    path: PathBuf,
    command: &'static str,
    /// The files of an earlier run of the same command, as it left them.
    earlier: Vec<PathBuf>,
    overwrites: bool,
}

/// One file of a run.
#[derive(PartialEq, Serialize, Deserialize)]
struct Output {
    /// Its path within the folder, with `/` between the parts.
    file: String,
    bytes: u64,
    crc32: u32,
}

/// Which command wrote which files.
#[derive(Serialize, Deserialize)]
struct Record {
    command: String,
    outputs: Vec<Output>,
}

impl Folder {
    pub(crate) fn open(path: &Path, command: &'static str, overwrites: bool) -> Self {
        let text = path.join(RECORD).is_file().then(|| fs::read(path.join(RECORD)).ok()).flatten();
        let record = text.and_then(|text| serde_json::from_slice::<Record>(&text).ok());
        let earlier = record.filter(|record| record.command == command).map(|Record { outputs, .. }| {
            let is_unchanged = |listed: &Output| {
                let is_inside =
                    Path::new(&listed.file).components().all(|part| matches!(part, Component::Normal(_)));
                is_inside && Output::of(path, &listed.file).is_ok_and(|found| found == *listed)
            };
            outputs.into_par_iter().filter(is_unchanged).map(|output| output.file.into()).collect()
        });
        Self { path: path.into(), command, earlier: earlier.unwrap_or_default(), overwrites }
    }

    /// Refuses to go on if `subfolder` has a file that goes by one of `names`, and that is not ours to replace.
    pub(crate) fn claim(&self, subfolder: &Path, names: &[&str], inputs: &Inputs) -> Result<(), Failure> {
        let folder = self.path.join(subfolder);
        if folder.exists() && !folder.is_dir() {
            return Err(Failure::input(format!("cannot write in {}: it is not a folder", folder.display())));
        }
        let mut present = Vec::from_iter(
            fs::read_dir(Path::new(".").join(folder))
                .into_iter()
                .flatten()
                .flatten()
                .map(|it| it.file_name()),
        );
        present.retain(|file| file.to_str().is_some_and(|file| is_among(file, names)));
        present.sort();
        let mut at_risk = present.into_iter().map(|file| subfolder.join(file)).chain(self.earlier.clone());
        at_risk.try_for_each(|file| self.may_replace(&file, inputs))
    }

    /// Whether `path` leads to a file that goes by one of `names` in `subfolder`.
    pub(crate) fn holds(&self, subfolder: &Path, names: &[&str], path: &Path) -> bool {
        let place = |path: &Path| std::path::absolute(destination(path)).ok();
        let file = path.file_name().and_then(|file| file.to_str()).filter(|file| is_among(file, names));
        file.is_some_and(|file| place(path) == place(&self.path.join(subfolder).join(file)))
    }

    /// A hidden place for the new files.
    pub(crate) fn stage(&self) -> io::Result<TempDir> {
        let folder = Path::new(".").join(&self.path);
        fs::create_dir_all(&folder)?;
        tempfile::Builder::new().prefix(".partial-").tempdir_in(folder)
    }

    /// Moves the `new` files from `staged` into the folder, and those of the earlier run out of it.
    ///
    /// `also_ours` is a file that this run has written by itself.
    pub(crate) fn replace(
        &self,
        staged: &Path,
        new: &[PathBuf],
        inputs: &Inputs,
        also_ours: Option<&Path>,
    ) -> Result<(), Failure> {
        let is_ours = |file: &PathBuf| also_ours.is_some_and(|ours| is_same(ours, &self.path.join(file)));
        // A file may have come while the work was done.
        new.iter().filter(|file| !is_ours(file)).try_for_each(|file| self.may_replace(file, inputs))?;
        let outputs = new.par_iter().map(|file| Output::of(staged, file)).collect::<io::Result<_>>()?;
        fs::write(
            staged.join(RECORD),
            serde_json::to_vec(&Record { command: self.command.into(), outputs })?,
        )?;
        let new = &[new, &[RECORD.into()]].concat();
        let stale = self.earlier.iter().filter(|file| !new.contains(file) && !is_ours(file));
        let old =
            Vec::from_iter(stale.chain(new).filter(|file| self.path.join(file).symlink_metadata().is_ok()));
        let away = old
            .iter()
            .enumerate()
            .map(|(at, file)| (self.path.join(file), staged.join(format!(".old-{at}"))));
        let moves =
            Vec::from_iter(away.chain(new.iter().map(|file| (staged.join(file), self.path.join(file)))));
        for file in new {
            if let Ok(Some(permissions)) = writable(&self.path.join(file)) {
                fs::set_permissions(staged.join(file), permissions)?;
            }
        }
        for (done, (from, to)) in moves.iter().enumerate() {
            if let Err(cause) =
                to.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::rename(from, to))
            {
                moves[..done].iter().rev().for_each(|(from, to)| _ = fs::rename(to, from));
                return Err(Failure::input(format!("cannot write in {}: {cause}", self.path.display())));
            }
        }
        // Only an empty folder can be removed.
        let subfolders =
            old.iter().filter_map(|file| file.parent()).filter(|folder| *folder != Path::new(""));
        subfolders.for_each(|folder| _ = fs::remove_dir(self.path.join(folder)));
        Ok(())
    }

    fn may_replace(&self, file: &Path, inputs: &Inputs) -> Result<(), Failure> {
        let path = self.path.join(file);
        inputs.spare(&path)?;
        let (Ok(present), name) = (path.symlink_metadata(), path.display()) else { return Ok(()) };
        if present.is_dir() {
            return Err(Failure::input(format!("cannot write {name}: it is a folder")));
        }
        if !self.overwrites && !self.earlier.iter().any(|ours| ours == file) {
            return Err(not_ours(&path));
        }
        writable(&path).map(drop).map_err(|cause| Failure::input(format!("cannot write {name}: {cause}")))
    }
}

impl Output {
    fn of(folder: &Path, file: impl AsRef<Path>) -> io::Result<Self> {
        let path = folder.join(&file);
        if !path.symlink_metadata()?.is_file() {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        let mut reader = flate2::CrcReader::new(File::open(path)?);
        let bytes = io::copy(&mut reader, &mut io::sink())?;
        let parts = Vec::from_iter(file.as_ref().iter().map(|part| part.to_string_lossy()));
        Ok(Self { file: parts.join("/"), bytes, crc32: reader.crc().sum() })
    }
}

/// The refusal to replace the file at `path`.
pub(crate) fn not_ours(path: &Path) -> Failure {
    let cause =
        format!("{} is in the way: it is your own file, or another command's, or was edited", path.display());
    Failure::Input(message!("{cause}; choose another folder with ", [out], ", or give ", [overwrite]))
}

/// Whether `file` goes by one of `names`, which are as in [`Analysis::FILES`](seismetry::Analysis::FILES).
pub(crate) fn is_among(file: &str, names: &[&str]) -> bool {
    let figure = FIGURE_ENDINGS.iter().find_map(|ending| file.strip_suffix(ending));
    names.iter().any(|name| {
        let Some(own) = (if name.contains('.') { Some(file) } else { figure }) else { return false };
        name.split_once('*').map_or(own == *name, |(start, end)| own.starts_with(start) && own.ends_with(end))
    })
}

fn is_same(first: &Path, second: &Path) -> bool {
    first.canonicalize().is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}
