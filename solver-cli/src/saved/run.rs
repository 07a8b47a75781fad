//! Saves a search, and takes it up again.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use solver::saved::fingerprint;
use solver::{Model, Search, Snapshot, Status};

use super::atomic;
use super::checkpoint::{self, Header};
use crate::failure::{Failure, note};
use crate::settings::{Accuracy, seconds};

pub const WRITER: &str = env!("CARGO_PKG_VERSION");

impl Header {
    /// The header of a whole search that is about to begin.
    pub fn of(model: &Model) -> Self {
        let (writer, variables) = (WRITER.to_owned(), model.names().len());
        Self { writer, fingerprint: fingerprint(model), variables, ..Self::default() }
    }

    pub fn accuracy(&self) -> Accuracy {
        let Self { precision, gap, abs_gap, tolerance, .. } = *self;
        Accuracy { precision, gap, abs_gap, tolerance }
    }

    /// Takes over the settings that the flags give.
    pub fn adopt(&mut self, flags: Accuracy) {
        self.precision = flags.precision.or(self.precision);
        self.gap = flags.gap.or(self.gap);
        self.abs_gap = flags.abs_gap.or(self.abs_gap);
        self.tolerance = flags.tolerance.or(self.tolerance);
    }
}

/// Says why a file that was written for the fingerprint `found` does not fit the model.
pub fn mismatch(found: &str, writer: &str, wanted: &str) -> Option<String> {
    let version = match writer {
        WRITER => String::new(),
        _ => format!(", or version {writer} read the model in another way"),
    };
    (found != wanted).then(|| {
        format!("it belongs to another model, or to other --set or --depth flags{version}")
    })
}

/// Reads a checkpoint of the model that `wanted` describes. A `tolerance`, if given, must agree.
pub fn load(
    path: &Path,
    wanted: &Header,
    tolerance: Option<f64>,
) -> Result<(Header, Snapshot), Failure> {
    let refuse = |cause: &dyn std::fmt::Display| Failure::file("use the checkpoint", path, cause);
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|mut file| {
        // The start is looked at first, since some other file may be endless.
        file.by_ref().take(64).read_to_end(&mut bytes)?;
        if checkpoint::is_named(&bytes) { file.read_to_end(&mut bytes) } else { Ok(0) }
    });
    read.map_err(|cause| refuse(&cause))?;
    let (header, snapshot) = checkpoint::read(&bytes).map_err(|cause| refuse(&cause))?;
    if let Some(cause) = mismatch(&header.fingerprint, &header.writer, &wanted.fingerprint) {
        return Err(refuse(&cause));
    }
    if header.variables != wanted.variables {
        return Err(refuse(&"its boxes do not fit the model"));
    }
    let stored = header.tolerance.unwrap_or(0.0);
    if tolerance.is_some_and(|tolerance| tolerance != stored) {
        return Err(refuse(&format_args!("it was searched with another --tolerance, {stored:e}")));
    }
    Ok((Header { writer: WRITER.to_owned(), ..header }, snapshot))
}

pub fn save(path: &Path, header: &Header, snapshot: &Snapshot) -> Result<(), Failure> {
    atomic::write(path, |out| checkpoint::write(out, header, snapshot).map(drop))
}

/// Whether writing `path` would destroy something.
pub fn is_occupied(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
}

#[derive(clap::Args)]
#[command(next_help_heading = "Long runs")]
pub struct Persistence {
    /// Save the search in FILE, at intervals and when it stops
    #[arg(long, value_name = "FILE", conflicts_with = "stream")]
    checkpoint: Option<PathBuf>,
    /// How often to save
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60", requires = "checkpoint")]
    checkpoint_interval: Duration,
    /// Go on from the checkpoint FILE or, without FILE, from that of --checkpoint if it exists
    #[arg(long, value_name = "FILE")]
    resume: Option<Option<PathBuf>>,
}

/// Keeps a search's checkpoint up to date.
pub struct Keeper<'a> {
    pub header: Header,
    flags: &'a Persistence,
    due: Instant,
}

impl Persistence {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.checkpoint.iter().chain(self.resume.iter().flatten())
    }

    /// Finds where the search starts, and with which settings.
    pub fn open(
        &self,
        model: &Model,
        accuracy: Accuracy,
    ) -> Result<(Keeper<'_>, Option<Snapshot>), Failure> {
        let target = self.checkpoint.as_deref();
        let source = match &self.resume {
            Some(Some(source)) => Some(source.as_path()),
            Some(None) if target.is_none() => {
                return Err(Failure::new("--resume needs a FILE, or --checkpoint FILE"));
            }
            Some(None) => target.filter(|target| is_occupied(target)),
            None => None,
        };
        let at_risk = |target: &&Path| {
            is_occupied(target) && !source.is_some_and(|source| atomic::same_file(source, target))
        };
        if let Some(target) = target.filter(at_risk) {
            return Err(Failure::file(
                "write",
                target,
                "it exists; go on from it with --resume, or remove it",
            ));
        }
        let mut header =
            if source.or(target).is_some() { Header::of(model) } else { Header::default() };
        let mut snapshot = None;
        if let Some(source) = source {
            let stored = load(source, &header, accuracy.tolerance)?;
            (header, snapshot) = (stored.0, Some(stored.1));
        }
        header.adopt(accuracy);
        target.map_or(Ok(()), atomic::probe)?;
        Ok((
            Keeper { header, flags: self, due: Instant::now() + self.checkpoint_interval },
            snapshot,
        ))
    }
}

impl Keeper<'_> {
    /// Saves if it is time to. A failure only warns: the disk may have room again next time.
    pub fn tick(&mut self, search: &Search) {
        if self.flags.checkpoint.is_none() || Instant::now() < self.due {
            return;
        }
        let started = Instant::now();
        if let Err(failure) = self.save(search, None) {
            note(format_args!("warning: {}; the search goes on", failure.message()));
        }
        // However large the checkpoint, most of the time goes to the search.
        self.due = Instant::now() + self.flags.checkpoint_interval.max(4 * started.elapsed());
    }

    pub fn save(&mut self, search: &Search, ended: Option<Status>) -> Result<(), Failure> {
        self.header.finished =
            matches!(ended, Some(Status::Complete | Status::Stalled | Status::Unbounded));
        self.flags
            .checkpoint
            .as_ref()
            .map_or(Ok(()), |path| save(path, &self.header, &search.snapshot()))
    }
}
