use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Writes a file whole or not at all: into a hidden neighbour, which then takes its name.
///
/// Missing folders are made, and a file that is replaced keeps its permissions. A link is followed, and a device or pipe is written to directly.
///
/// # Errors
///
/// The file is write-protected, `write` fails, or the file system does. What stood at `path` is then untouched.
pub fn write_whole<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let write_to = |file: &File| {
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        write(&mut writer)?;
        writer.flush().map_err(E::from)
    };
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return write_to(&File::create(path)?);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let permissions = writable(&path)?;
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    // Unlike a temporary file's, these permissions are those of any new file.
    let partial =
        tempfile::Builder::new().prefix(".partial-").make_in(folder, |name| File::create_new(name))?;
    permissions.map_or(Ok(()), |old| partial.as_file().set_permissions(old))?;
    write_to(partial.as_file())?;
    partial.as_file().sync_data()?;
    partial.persist(&path).map_err(io::Error::from)?;
    Ok(())
}

/// The permissions of the file at `path`, if there is one.
///
/// # Errors
///
/// It is write-protected. Renaming over it would succeed all the same.
pub fn writable(path: &Path) -> io::Result<Option<fs::Permissions>> {
    let Some(file) = fs::metadata(path).ok().filter(fs::Metadata::is_file) else { return Ok(None) };
    // The system lets its administrator open anything, so the file's own mark counts too.
    if file.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is write-protected"));
    }
    File::options().append(true).open(path).map(|_| Some(file.permissions()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result.txt");
        write_whole(&path, |file| file.write_all(b"old")).unwrap();
        let failed =
            write_whole(&path, |file| file.write_all(&[0; 200_000]).and(Err(io::Error::other("disk full"))));
        assert!(failed.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
