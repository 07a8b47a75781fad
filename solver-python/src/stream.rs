//! A search that hands out its solutions one at a time.

use std::sync::{Arc, Mutex, TryLockError};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use solver::{Cancel, Search};

use crate::answer::Solution;
use crate::failure::{InternalError, guard};
use crate::job::{Job, lock};
use crate::model::Model;
use crate::search::finish;

/// It runs only while Python waits for the next solution. A job takes none out of it, so that none
/// is lost if Python stops waiting.
#[pyclass(module = "solver._native", frozen)]
pub struct Stream {
    /// It is gone once it is finished.
    search: Arc<Mutex<Option<Search>>>,
    cancel: Cancel,
}

#[pymethods]
impl Stream {
    /// Gives a stream.
    #[staticmethod]
    fn open(model: &Model, options: &Bound<'_, PyDict>) -> PyResult<Job> {
        let (contents, cancel) = (Arc::clone(&model.contents), Cancel::new());
        let options = crate::options::options(options)?.cancel(&cancel);
        Job::start(cancel.clone(), move |_| {
            let search = Arc::new(Mutex::new(Some(contents.model.search(&options)?)));
            Ok(Self { search, cancel })
        })
    }

    /// The next solution, or `None` at the end, in a tuple. It is `None` if that takes a search.
    fn take(&self) -> PyResult<Option<(Option<Solution>,)>> {
        let mut search = match self.search.try_lock() {
            Ok(search) => search,
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Poisoned(_)) => {
                return Err(InternalError::new_err("the search failed"));
            }
        };
        guard(|| {
            let Some(search) = &mut *search else { return Ok(Some((None,))) };
            Ok(search.is_ready().then(|| (search.next().map(Solution),)))
        })
    }

    /// Searches until there is something to take.
    fn search_on(&self) -> PyResult<Job> {
        let shared = Arc::clone(&self.search);
        Job::start(self.cancel.clone(), move |reporter| {
            let mut search = lock(&shared);
            while let Some(search) = &mut *search
                && !search.is_ready()
            {
                search.advance();
                reporter.update(|| search.progress());
            }
            Ok(())
        })
    }

    /// Gives the answer.
    fn finish(&self) -> PyResult<Job> {
        let shared = Arc::clone(&self.search);
        Job::start(self.cancel.clone(), move |reporter| {
            let search = lock(&shared).take();
            Ok(finish(search.ok_or_else(|| InternalError::new_err("it has ended"))?, reporter))
        })
    }

    fn cancel(&self) {
        self.cancel.cancel();
    }
}
