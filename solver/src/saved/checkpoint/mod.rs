//! A search that was saved, to go on later or elsewhere.

mod cover;
mod format;
mod merge;
mod run;
mod split;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use format::Header;
pub use merge::Merge;
pub use run::{Autosave, Run};
use solver_core::search::Snapshot;
pub use split::Split;

use super::{Error, ErrorKind, atomic, label};
use crate::Model;

/// The state of a search between two steps: what it has found, and what is still pending.
///
/// [`Run::checkpoint`] takes one, and [`Run::resume`] goes on from it. It keeps the precision, the
/// gaps and the tolerance of its search. It does not hold the model, but names it by a fingerprint.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    header: Header,
    snapshot: Snapshot,
    /// The file that it came from, for errors to name.
    path: Option<PathBuf>,
}

impl Checkpoint {
    /// Reads a file.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        match File::open(path).map_err(Error::from).and_then(Self::read) {
            Ok(checkpoint) => Ok(Self { path: Some(path.to_owned()), ..checkpoint }),
            Err(error) => Err(error.in_file(path)),
        }
    }

    /// Reads `source` to its end.
    ///
    /// # Errors
    /// It cannot be read, is not a checkpoint, is damaged, or is of a version that this release does
    /// not know.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        let (header, snapshot) = format::parse(&format::fetch(source)?)?;
        Ok(Self { header, snapshot, path: None })
    }

    /// Writes a file. It is replaced whole or not at all, even if the process is killed meanwhile.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        atomic::write(path.as_ref(), |out| self.write(out))
    }

    /// Writes the same bytes to `out`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        format::write(out, &self.header, &self.snapshot).map(drop)
    }

    /// Whether its search has ended, so that running it again would do no more.
    pub fn is_finished(&self) -> bool {
        self.header.finished
    }

    /// Its name, if it is a part of a split search: `7` for the seventh part, and `7.2` for the
    /// second part of that.
    pub fn part(&self) -> Option<String> {
        self.header.part_name()
    }

    fn refusal(&self, kind: ErrorKind) -> Error {
        Error::from(kind).in_file(self.path.as_deref())
    }

    fn check_model(&self, model: &Model) -> Result<(), Error> {
        label::check_model(&self.header.fingerprint, &self.header.writer, model)
            .map_err(|kind| self.refusal(kind))
    }

    /// Checks that its boxes can join a search of `model`, with `tolerance` if that is given.
    fn check_boxes(&self, model: &Model, tolerance: Option<f64>) -> Result<(), Error> {
        let stored = self.header.tolerance.unwrap_or(0.0);
        if self.header.variables != model.names().len() {
            Err(self.refusal(ErrorKind::OtherVariables))
        } else if tolerance.is_some_and(|tolerance| tolerance != stored) {
            Err(self.refusal(ErrorKind::OtherTolerance(stored)))
        } else {
            Ok(())
        }
    }
}

/// Checkpoints are equal if their contents are, wherever they came from.
impl PartialEq for Checkpoint {
    fn eq(&self, other: &Self) -> bool {
        self.header == other.header && self.snapshot == other.snapshot
    }
}
