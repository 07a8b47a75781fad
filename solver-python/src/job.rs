//! Work on a thread of its own, so that Python stays free to handle Ctrl-C and to show progress.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use solver::{Cancel, Progress};

use crate::failure::{InternalError, Outcome, guard};
use crate::interval::Interval;
use crate::options::seconds;

/// As much as the command's main thread has. Only the pages that are touched take memory.
const STACK_BYTES: usize = 8 << 20;
/// Working out the progress looks at many boxes, so it is done no more often than this.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);

/// The result, which can become a Python object only on a thread that holds the interpreter's lock.
type Delivery = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

/// The nodes, the boxes found, those pending, the share done, and the bounds on the optimum.
type Figures = (u64, usize, usize, f64, Option<Interval>);

/// A panic leaves nothing behind these locks half changed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where a worker leaves word of how far it has come.
pub struct Reporter {
    latest: Arc<Mutex<Option<Progress>>>,
    reported: Instant,
}

impl Reporter {
    pub fn update(&mut self, progress: impl FnOnce() -> Progress) {
        if self.reported.elapsed() >= PROGRESS_INTERVAL {
            let progress = progress();
            (*lock(&self.latest), self.reported) = (Some(progress), Instant::now());
        }
    }
}

#[pyclass(module = "solver._native", frozen)]
pub struct Job {
    result: Mutex<Receiver<Delivery>>,
    latest: Arc<Mutex<Option<Progress>>>,
    cancel: Cancel,
}

impl Job {
    /// Starts `work`, which is to end soon after `cancel` is set.
    pub fn start<T>(
        cancel: Cancel,
        work: impl FnOnce(&mut Reporter) -> Outcome<T> + Send + 'static,
    ) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let (sender, receiver) = mpsc::channel::<Delivery>();
        let mut reporter = Reporter { latest: Arc::default(), reported: Instant::now() };
        let latest = Arc::clone(&reporter.latest);
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let result = guard(|| work(&mut reporter));
            // If Python has stopped waiting, no one wants the result.
            let _ = sender.send(Box::new(move |python| result?.into_py_any(python)));
        })?;
        Ok(Self { result: Mutex::new(receiver), latest, cancel })
    }
}

#[pymethods]
impl Job {
    /// The result in a tuple, or `None` if the time passes first.
    fn wait(&self, python: Python<'_>, time: f64) -> PyResult<Option<(Py<PyAny>,)>> {
        let time = seconds(time)?;
        match python.detach(|| lock(&self.result).recv_timeout(time)) {
            Ok(deliver) => Ok(Some((deliver(python)?,))),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(InternalError::new_err("the job has ended")),
        }
    }

    fn cancel(&self) {
        self.cancel.cancel();
    }

    fn progress(&self) -> Option<Figures> {
        let Progress { nodes, solutions, pending, fraction, objective, .. } =
            (*lock(&self.latest))?;
        Some((nodes, solutions, pending, fraction, objective.map(Interval)))
    }
}
