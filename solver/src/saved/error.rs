//! What goes wrong with a result or a checkpoint.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why a result or a checkpoint cannot be written, read or used. It prints as the file, if there is
/// one, and the cause.
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed.
    #[error(transparent)]
    Io(io::Error),
    /// The model has a fault, or a setting makes no sense.
    #[error(transparent)]
    Model(crate::Error),
    /// The file does not start as a checkpoint does.
    #[error("it is not a checkpoint")]
    NotCheckpoint,
    /// The checkpoint names a version of the format that this release does not know.
    #[error("it is damaged, or in a format of a later version")]
    CheckpointVersion,
    /// The checkpoint does not match its checksum, or its contents make no sense.
    #[error("it is damaged or cut short")]
    Damaged,
    /// The file is JSON, but does not call itself a result.
    #[error("it is not a saved result")]
    NotResult,
    /// The result names a version of the format that this release does not know.
    #[error("only version {} of its format is known", super::result::VERSION)]
    ResultVersion,
    /// The result is not text, is not JSON, or has a field that is missing or wrong.
    #[error("{0}")]
    Malformed(String),
    /// The file has the fingerprint of another model.
    #[error("it belongs to another model")]
    #[non_exhaustive]
    OtherModel {
        /// The release that wrote it, if that is not this one.
        writer: Option<String>,
    },
    /// The file names its model by this version of the fingerprint, which this release does not know.
    #[error("a later release wrote it, with version {0} of the model's fingerprint")]
    FingerprintVersion(u8),
    /// The boxes of a checkpoint have too many sides or too few.
    #[error("its boxes do not fit the model")]
    OtherVariables,
    /// The checkpoint was searched with this tolerance, so its proofs do not hold for another.
    #[error("it was searched with another tolerance, {0:e}")]
    OtherTolerance(f64),
    /// A split was asked for no parts, or for more than this many.
    #[error("a split has from 1 to {0} parts")]
    PartCount(u32),
    /// The part has been split again this often, which is the limit.
    #[error("a part can be split again only {0} times")]
    TooManySplits(usize),
    /// Two checkpoints of a merge do not belong together. They are counted from 0, in the order added.
    #[error("the checkpoints at positions {} and {} come from different splits", .0[0], .0[1])]
    DifferentSplits([usize; 2]),
    /// A merge was given no checkpoint.
    #[error("there are no parts to merge")]
    NoParts,
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// The file at fault, if it has a name.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(super) fn in_file<'a>(self, path: impl Into<Option<&'a Path>>) -> Self {
        Self { path: path.into().map(Path::to_owned), ..self }
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind, path: None }
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        ErrorKind::Io(cause).into()
    }
}

impl From<crate::Error> for Error {
    fn from(cause: crate::Error) -> Self {
        ErrorKind::Model(cause).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.path {
            Some(path) => write!(out, "{}: {}", path.display(), self.kind),
            None => self.kind.fmt(out),
        }
    }
}

/// As it is displayed, so that `?` in `main` is readable.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.kind {
            ErrorKind::Io(cause) => Some(cause),
            ErrorKind::Model(cause) => cause.source(),
            _ => None,
        }
    }
}
