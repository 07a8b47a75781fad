//! A search that can be saved, and taken up again.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use solver_core::problem::Accuracy;

use super::Checkpoint;
use super::format::Header;
use crate::saved::{Error, check_writable};
use crate::{Answer, Model, Options, Progress, Search, Status};

/// The search gets at least this many times as long as the last save took, before the next one.
const SEARCH_PER_SAVE: u32 = 4;

/// A [`Search`] from which a [`Checkpoint`] can be taken at any time.
///
/// ```
/// use solver::saved::{Checkpoint, Run};
/// use solver::{Model, Options};
///
/// let mut model = Model::new();
/// model.parse("var x in [1, 100]; sin(x) = 0;")?;
///
/// let mut run = Run::start(&model, &Options::new().max_solutions(5))?;
/// while run.advance().is_none() {}
/// let mut bytes = Vec::new();
/// run.checkpoint().write(&mut bytes)?;
///
/// let run = Run::resume(&model, &Options::new(), Checkpoint::read(&bytes[..])?)?;
/// assert_eq!(run.finish().solutions().len(), 31);
/// # Ok::<(), solver::saved::Error>(())
/// ```
#[derive(Debug)]
pub struct Run {
    pub(super) search: Search,
    pub(super) header: Header,
    options: Options,
}

impl Run {
    /// Starts a search of the whole model.
    ///
    /// # Errors
    /// As for [`Model::search`].
    pub fn start(model: &Model, options: &Options) -> Result<Self, Error> {
        let search = model.search(options)?;
        Ok(Self {
            search,
            header: Header::of(model, Accuracy::of(options)),
            options: options.clone(),
        })
    }

    /// Goes on from a checkpoint of this model.
    ///
    /// The precision, the gaps and the tolerance are those of the checkpoint, unless `options` sets
    /// them. The tolerance cannot change.
    ///
    /// # Errors
    /// As for [`Model::search`], or the checkpoint is of another model or another tolerance.
    pub fn resume(model: &Model, options: &Options, from: Checkpoint) -> Result<Self, Error> {
        let chosen = Accuracy::of(options);
        from.check_model(model)?;
        from.check_boxes(model, chosen.tolerance)?;
        let accuracy = chosen.or(from.header.accuracy());
        let options = accuracy.apply(options.clone());
        let search = model.search_from(&options, Some(from.snapshot))?;
        let header = Header { part: from.header.part, ..Header::of(model, accuracy) };
        Ok(Self { search: search.of_part(header.part_name()), header, options })
    }

    /// Does a few milliseconds of work. Returns why the search has ended, once it has.
    pub fn advance(&mut self) -> Option<Status> {
        let ended = self.search.advance();
        self.header.finished =
            matches!(ended, Some(Status::Complete | Status::Stalled | Status::Unbounded));
        ended
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        self.search.progress()
    }

    /// Its settings, with those that came from a checkpoint.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Its present state. That is a copy of all its boxes.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { header: self.header.clone(), snapshot: self.search.snapshot(), path: None }
    }

    /// Runs to the end. The answer of a part holds only that [part](Answer::part)'s solutions.
    pub fn finish(self) -> Answer {
        self.search.finish()
    }

    /// Goes on as a plain search, which can hand out its solutions one at a time. That cannot be
    /// saved, since it keeps none that it has handed out.
    pub fn into_search(self) -> Search {
        self.search
    }
}

/// Saves a [`Run`] to one file at intervals.
///
/// ```no_run
/// use std::time::Duration;
///
/// use solver::saved::{Autosave, Run};
/// use solver::{Model, Options};
///
/// let model = Model::read("hard.model")?;
/// let mut autosave = Autosave::new("hard.checkpoint", Duration::from_secs(60))?;
/// let mut run = Run::start(&model, &Options::new())?;
/// while run.advance().is_none() {
///     autosave.save_if_due(&run)?;
/// }
/// autosave.save(&run)?;
/// # Ok::<(), solver::saved::Error>(())
/// ```
#[derive(Debug)]
pub struct Autosave {
    path: PathBuf,
    interval: Duration,
    /// When the last save ended, and how long it took.
    saved: Instant,
    cost: Duration,
}

impl Autosave {
    /// Will save to `path`, in place of any file that is there. The interval is stretched so that
    /// saving takes at most a fifth of the time.
    ///
    /// # Errors
    /// The file could not be written.
    pub fn new(path: impl Into<PathBuf>, interval: Duration) -> Result<Self, Error> {
        let path = path.into();
        check_writable(&path)?;
        Ok(Self { path, interval, saved: Instant::now(), cost: Duration::ZERO })
    }

    /// Saves if the interval has passed since the last attempt.
    ///
    /// # Errors
    /// As for [`save`](Self::save).
    pub fn save_if_due(&mut self, run: &Run) -> Result<(), Error> {
        let due = self.saved.elapsed() >= self.interval.max(SEARCH_PER_SAVE * self.cost);
        if due { self.save(run) } else { Ok(()) }
    }

    /// Saves now.
    ///
    /// # Errors
    /// The file cannot be written. The last checkpoint is then still whole, and the run can go on.
    pub fn save(&mut self, run: &Run) -> Result<(), Error> {
        let started = Instant::now();
        let saved = run.checkpoint().save(&self.path);
        (self.saved, self.cost) = (Instant::now(), started.elapsed());
        saved
    }
}
