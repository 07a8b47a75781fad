//! The time limit of a reconstruction.

use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub(super) struct OutOfTime;

#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline {
    start: Instant,
    limit: Duration,
}

impl Deadline {
    pub fn after(limit: Duration) -> Self {
        Self { start: Instant::now(), limit }
    }

    pub fn left(self) -> Duration {
        self.limit.saturating_sub(self.start.elapsed())
    }

    /// An earlier one, which leaves the rest of the time to what follows.
    pub fn share(self, share: f64) -> Self {
        Self::after(self.left().mul_f64(share))
    }

    pub fn check(self) -> Result<(), OutOfTime> {
        if self.left().is_zero() { Err(OutOfTime) } else { Ok(()) }
    }
}
