//! Everything that may take long. Each function starts a [`Job`].

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use solver::saved::{Autosave, Checkpoint, Merge, Run, Split};
use solver::{Cancel, Format, Options, Reader, Search, Store};

use crate::answer::{Answer, Values, values};
use crate::failure::{Outcome, Place, place};
use crate::interval::Interval;
use crate::job::{Job, Reporter};
use crate::model::Model;
use crate::options::{named, options, seconds};

/// Starts `work` on the model as it is now, with options that the job can cancel.
fn start<T>(
    model: &Model,
    given: &Bound<'_, PyDict>,
    work: impl FnOnce(&solver::Model, &Options, &mut Reporter) -> Outcome<T> + Send + 'static,
) -> PyResult<Job>
where
    T: for<'py> IntoPyObject<'py> + Send + 'static,
{
    let (contents, cancel) = (Arc::clone(&model.contents), Cancel::new());
    let options = options(given)?.cancel(&cancel);
    Job::start(cancel, move |reporter| work(&contents.model, &options, reporter))
}

pub fn finish(mut search: Search, reporter: &mut Reporter) -> Answer {
    while search.advance().is_none() {
        reporter.update(|| search.progress());
    }
    Answer(search.finish())
}

fn start_run(model: &solver::Model, options: &Options, from: Option<PathBuf>) -> Outcome<Run> {
    Ok(match from {
        Some(path) => Run::resume(model, options, Checkpoint::load(path)?)?,
        None => Run::start(model, options)?,
    })
}

/// Gives the answer, and why the last checkpoint could not be saved if it could not.
#[pyfunction]
pub fn solve(
    model: &Model,
    options: &Bound<'_, PyDict>,
    resume: Option<PathBuf>,
    checkpoint: Option<PathBuf>,
    interval: f64,
) -> PyResult<Job> {
    let interval = seconds(interval)?;
    start(model, options, move |model, options, reporter| {
        if resume.is_none() && checkpoint.is_none() {
            return Ok((finish(model.search(options)?, reporter), None));
        }
        let autosave = checkpoint.map(|path| Autosave::new(path, interval)).transpose()?;
        let (mut run, mut unsaved) = (start_run(model, options, resume)?, None);
        if let Some(mut autosave) = autosave {
            while run.advance().is_none() {
                reporter.update(|| run.progress());
                // The disk may have room again next time.
                let _ = autosave.save_if_due(&run);
            }
            unsaved = autosave.save(&run).err().map(|error| error.to_string());
        }
        Ok((finish(run.into_search(), reporter), unsaved))
    })
}

/// Gives an answer for each list of settings, up to the first that is cancelled.
#[pyfunction]
pub fn sweep(
    model: &Model,
    options: &Bound<'_, PyDict>,
    names: Vec<String>,
    settings: Vec<Vec<Py<Interval>>>,
) -> PyResult<Job> {
    let settings: Vec<Vec<_>> =
        settings.iter().map(|row| row.iter().map(|value| value.get().0).collect()).collect();
    start(model, options, move |model, options, _| {
        let (mut sweep, mut answers) = (model.sweep(options), Vec::<Answer>::new());
        for row in settings {
            names.iter().zip(row).try_for_each(|(name, value)| sweep.set_param(name, value))?;
            answers.push(Answer(sweep.solve()?));
            if answers.last().is_some_and(|last| last.0.status() == solver::Status::Cancelled) {
                break;
            }
        }
        Ok(answers)
    })
}

#[pyfunction]
pub fn count(model: &Model, options: &Bound<'_, PyDict>) -> PyResult<Job> {
    start(model, options, |model, options, _| Ok(model.count(options)?))
}

/// The text and the place of each constraint, whether they are minimal, and values that refute them.
type Conflict = (Vec<(String, Place)>, bool, Vec<Values>);

#[pyfunction]
pub fn why(model: &Model, options: &Bound<'_, PyDict>) -> PyResult<Job> {
    start(model, options, |model, options, _| {
        Ok(model.why_with(options)?.map(|conflict| -> Conflict {
            let origins = conflict.origins().iter();
            let origins = origins.map(|origin| (origin.to_string(), place(origin.location())));
            (
                origins.collect(),
                conflict.is_minimal(),
                conflict.values().iter().map(values).collect(),
            )
        }))
    })
}

/// Gives the pieces of each variable's domain, with their ends closed, or `None` if it is refuted.
#[pyfunction]
pub fn narrow(model: &Model) -> PyResult<Job> {
    let contents = Arc::clone(&model.contents);
    Job::start(Cancel::new(), move |_| {
        let store = Store::from_model(contents.model.clone())?;
        let closed =
            |piece: &solver::Piece| Interval(solver::Interval::new(piece.lo(), piece.hi()));
        let pieces = |(variable, _)| store.domain(variable).pieces().iter().map(closed).collect();
        Ok((!store.is_refuted()).then(|| store.variables().map(pieces).collect::<Vec<Vec<_>>>()))
    })
}

#[pyfunction]
pub fn split(model: &Model, options: &Bound<'_, PyDict>, files: Vec<PathBuf>) -> PyResult<Job> {
    start(model, options, move |model, options, _| {
        let parts = u32::try_from(files.len()).unwrap_or(u32::MAX);
        let split = Run::start(model, options)?.split(parts, Split::DEFAULT_BOXES)?;
        Ok(split.parts.iter().zip(files).try_for_each(|(part, file)| part.save(file))?)
    })
}

/// Gives the answer, and the names of the parts that are missing or unfinished.
#[pyfunction]
pub fn merge(model: &Model, options: &Bound<'_, PyDict>, files: Vec<PathBuf>) -> PyResult<Job> {
    start(model, options, move |model, options, reporter| {
        let mut merge = Merge::new(model);
        files.iter().try_for_each(|file| merge.add(Checkpoint::load(file)?))?;
        let (search, lacking) = merge.join(options)?;
        let lacking = lacking.map(|parts| [parts.missing, parts.unfinished].concat());
        Ok((finish(search, reporter), lacking))
    })
}

/// Reads `source` or, if there is none, the file called `name`.
#[pyfunction]
pub fn read(
    run: u64,
    name: PathBuf,
    source: Option<PyBackedBytes>,
    format: Option<&str>,
    constants: Vec<(String, String)>,
) -> PyResult<Job> {
    use Format::{Minibex, Model as Notation, Nl, RealPaver};
    let formats = [("model", Notation), ("minibex", Minibex), ("realpaver", RealPaver), ("nl", Nl)];
    let format = format.map(|format| named("format", format, formats)).transpose()?;
    let reader = format.into_iter().fold(Reader::new(), Reader::format);
    let reader =
        constants.into_iter().fold(reader, |reader, (name, value)| reader.set(name, value));
    Job::start(Cancel::new(), move |_| {
        let model = match source {
            Some(bytes) => reader.read(&name.to_string_lossy(), &bytes[..]),
            None => reader.read_file(name),
        };
        Ok(Model::of(model?, run))
    })
}
