//! Stops the command on a signal or at a limit, whatever it is doing.
//!
//! A search stops by itself once it is cancelled. Reading and compiling a model do not, but they
//! have nothing to lose, so there the watcher reports that all is pending and ends the process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use solver::{Cancel, Options, Status};

use crate::Exit;
use crate::failure::Failure;
use crate::output::{Style, summary};
use crate::settings::Limits;

const POLL: Duration = Duration::from_millis(10);
/// How long the preparations may go on after a stop. A search that has begun can say exactly what
/// is pending, and write a checkpoint.
const GRACE: Duration = Duration::from_millis(400);

/// Is told why the command stops and after how long, and says how it exits.
pub trait Report: FnOnce(Status, Duration) -> Exit + Send + 'static {}

impl<F: FnOnce(Status, Duration) -> Exit + Send + 'static> Report for F {}

#[derive(Default)]
struct State {
    searching: bool,
    cause: Option<Status>,
}

#[derive(Clone)]
pub struct Watch {
    started: Instant,
    limits: Limits,
    cancel: Cancel,
    state: Arc<Mutex<State>>,
}

impl Watch {
    pub fn start(limits: Limits, style: Style) -> Result<Self, Failure> {
        Self::start_with(limits, move |cause, elapsed| {
            summary::unstarted(cause, elapsed, style).unwrap_or_else(|fault| fault.report(style))
        })
    }

    /// `report` tells of a stop that comes before the search has begun.
    pub fn start_with(limits: Limits, report: impl Report) -> Result<Self, Failure> {
        let watch =
            Self { started: Instant::now(), limits, cancel: Cancel::new(), state: Arc::default() };
        let (signalled, impatient) =
            (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
        let failed = |cause| Failure::new(format!("cannot watch for signals and limits: {cause}"));
        for signal in [SIGINT, SIGTERM] {
            flag::register(signal, Arc::clone(&signalled)).map_err(failed)?;
        }
        flag::register_conditional_shutdown(
            SIGINT,
            Exit::Interrupted as i32,
            Arc::clone(&impatient),
        )
        .map_err(failed)?;
        let watcher = watch.clone();
        let thread = std::thread::Builder::new().stack_size(256 << 10);
        thread.spawn(move || watcher.patrol(&signalled, &impatient, report)).map_err(failed)?;
        Ok(watch)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn patrol(&self, signalled: &AtomicBool, impatient: &AtomicBool, report: impl Report) {
        let cause = loop {
            std::thread::sleep(POLL);
            let resident = || memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
            if signalled.load(Ordering::Relaxed) {
                break Status::Cancelled;
            } else if self.limits.timeout.is_some_and(|limit| self.elapsed() >= limit) {
                break Status::Timeout;
            } else if self.limits.max_memory.is_some_and(|limit| resident() >= limit) {
                break Status::OutOfMemory;
            }
        };
        self.state().cause = Some(cause);
        self.cancel.cancel();
        if cause != Status::OutOfMemory {
            std::thread::sleep(GRACE);
        }
        let state = self.state();
        if !state.searching {
            // The lock is held to the end, so that the search cannot begin and print as well.
            std::process::exit(report(cause, self.elapsed()) as i32);
        }
        // Not sooner: `timeout` and some shells deliver one Ctrl-C twice.
        impatient.store(true, Ordering::Relaxed);
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    /// Hands what is left of the limits on to a search.
    pub fn limit(&self, options: Options) -> Options {
        let left = self.limits.timeout.map(|limit| limit.saturating_sub(self.elapsed()));
        let options = left.into_iter().fold(options.cancel(&self.cancel), Options::timeout);
        self.limits.max_memory.into_iter().fold(options, Options::max_memory)
    }

    /// From now on there is work to lose, and the command itself reports a stop.
    pub fn searching(&self) {
        self.state().searching = true;
    }

    /// Why a search really ended: the watcher cancels it at a limit too.
    pub fn explain(&self, status: Status) -> Status {
        if status == Status::Cancelled { self.state().cause.unwrap_or(status) } else { status }
    }
}
