//! The flags that save a search, and take it up again.

use std::path::{Path, PathBuf};
use std::time::Duration;

use solver::saved::{self, Autosave, Checkpoint, ErrorKind, Run};
use solver::{Model, Options};

use crate::failure::{Failure, note};
use crate::output::progress::Progress;
use crate::paths::{is_occupied, same_file};
use crate::settings::seconds;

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

impl Persistence {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.checkpoint.iter().chain(self.resume.iter().flatten())
    }

    /// Starts or resumes the search, if the flags name any checkpoint.
    pub fn open(
        &self,
        model: &Model,
        options: &Options,
    ) -> Result<Option<(Run, Option<Autosave>)>, Failure> {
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
            is_occupied(target) && !source.is_some_and(|source| same_file(source, target))
        };
        if let Some(target) = target.filter(at_risk) {
            let advice = "it exists; go on from it with --resume, or remove it";
            return Err(Failure::file("write", target, advice));
        }
        if source.or(target).is_none() {
            return Ok(None);
        }
        let from = source.map(load).transpose()?;
        let autosave = target.map(|target| Autosave::new(target, self.checkpoint_interval));
        let autosave = autosave.transpose().map_err(unwritable)?;
        Ok(Some((start_or_resume(model, options, from)?, autosave)))
    }
}

pub fn load(path: &Path) -> Result<Checkpoint, Failure> {
    Checkpoint::load(path).map_err(unusable)
}

pub fn start_or_resume(
    model: &Model,
    options: &Options,
    from: Option<Checkpoint>,
) -> Result<Run, Failure> {
    let run = match from {
        Some(checkpoint) => Run::resume(model, options, checkpoint),
        None => Run::start(model, options),
    };
    run.map_err(unusable)
}

/// Runs to the end, and saves there. A failure on the way only warns: the disk may have room again
/// next time.
pub fn run_saving(
    run: &mut Run,
    mut autosave: Autosave,
    progress: &mut Progress,
) -> Result<(), Failure> {
    while run.advance().is_none() {
        progress.update(|| run.progress());
        if let Err(error) = autosave.save_if_due(run) {
            note(format_args!("warning: {}; the search goes on", unwritable(error).message()));
        }
    }
    autosave.save(run).map_err(unwritable)
}

pub fn unusable(error: saved::Error) -> Failure {
    refusal("use the checkpoint", &error)
}

pub fn unwritable(error: saved::Error) -> Failure {
    refusal("write", &error)
}

/// "cannot `verb` the file", with the cause in terms of the command's flags.
pub fn refusal(verb: &str, error: &saved::Error) -> Failure {
    let cause = match error.kind() {
        ErrorKind::Model(fault) => return fault.clone().into(),
        ErrorKind::NotResult => "it was not written by `solver solve --output`".to_owned(),
        ErrorKind::OtherModel { writer, .. } => other_model(writer.as_deref()),
        ErrorKind::OtherTolerance(stored) => {
            format!("it was searched with another --tolerance, {stored:e}")
        }
        kind => kind.to_string(),
    };
    match error.path() {
        Some(path) => Failure::file(verb, path, cause),
        None => Failure::new(cause),
    }
}

/// Why a file may not fit the model. `writer` is the release that wrote it, if not this one.
pub fn other_model(writer: Option<&str>) -> String {
    let version =
        writer.map(|writer| format!(", or version {writer} read the model in another way"));
    let version = version.unwrap_or_default();
    format!("it belongs to another model, or to other --set or --depth flags{version}")
}
