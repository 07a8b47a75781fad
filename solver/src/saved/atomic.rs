//! Writes a file so that it is always either the old one or the new one, whole.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::{BUFFER, Error};

/// Writes beside `path`, forces the bytes to disk, and renames.
pub fn write(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), Error> {
    let pour = |file: &File| {
        let mut out = BufWriter::with_capacity(BUFFER, file);
        fill(&mut out).and_then(|()| out.flush())
    };
    let written = match Draft::beside(path) {
        Ok(Some(draft)) => pour(&draft.file).and_then(|()| draft.commit()),
        Ok(None) => File::create(path).and_then(|file| pour(&file)),
        Err(cause) => Err(cause),
    };
    written.map_err(|cause| Error::from(cause).in_file(path))
}

/// Finds out before a long search whether a result or a checkpoint could be saved at `path`. Any
/// file that is there is left as it is.
///
/// # Errors
/// The folder is missing or cannot be written to, or another process is writing the file.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    Draft::beside(path).map(drop).map_err(|cause| Error::from(cause).in_file(path))
}

/// The new file under its temporary name. It is removed unless it is committed.
struct Draft {
    file: File,
    temporary: Option<PathBuf>,
    target: PathBuf,
}

impl Draft {
    /// `None` for a device or a pipe, which must be written to and not replaced.
    fn beside(path: &Path) -> io::Result<Option<Self>> {
        match path.metadata() {
            Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => return Ok(None),
            _ => {}
        }
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        // One fixed name, so that killed runs do not litter.
        let temporary = target.with_added_extension("partial");
        let file = File::options().write(true).create(true).truncate(false).open(&temporary)?;
        // Some cluster file systems have no locks, which is no reason to give up.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another process is writing it"));
        }
        file.set_len(0)?;
        Ok(Some(Self { file, temporary: Some(temporary), target }))
    }

    fn commit(mut self) -> io::Result<()> {
        self.file.sync_all()?;
        self.temporary.as_ref().map_or(Ok(()), |temporary| fs::rename(temporary, &self.target))?;
        self.temporary = None;
        // This makes the rename outlast a power cut, where folders can be opened at all.
        let _ = self
            .target
            .parent()
            .map(|folder| File::open(folder).and_then(|folder| folder.sync_all()));
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = self.temporary.as_ref().map(fs::remove_file);
    }
}
