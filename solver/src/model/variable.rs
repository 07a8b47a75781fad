//! Handles to variables.

use std::ops::Index;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Interval, Solution};

/// A variable of one [`Model`](crate::Model), and of the clones made of that model afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    /// The run of declarations that it belongs to.
    run: u64,
    index: u32,
}

impl Var {
    /// Its place among the model's variables, in the order declared.
    pub const fn index(self) -> usize {
        self.index as usize
    }
}

impl Index<Var> for Solution {
    type Output = Interval;

    /// The side of the box for `variable`, which must be of the model that was solved.
    fn index(&self, variable: Var) -> &Interval {
        &self.bounds()[variable.index()]
    }
}

/// A number that no other call gives, in any thread.
pub(super) fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Tells a model's variables from those of other models. A clone starts a run of its own, since
/// it and its original may go on to give one index to different variables.
#[derive(Debug, Default)]
pub(super) struct Lineage {
    /// The first index of each run, and the run's unique number.
    runs: Vec<(u32, u64)>,
    owns_last: bool,
}

impl Clone for Lineage {
    fn clone(&self) -> Self {
        Self { runs: self.runs.clone(), owns_last: false }
    }
}

impl Lineage {
    pub fn declare(&mut self, index: u32) {
        if !std::mem::replace(&mut self.owns_last, true) {
            self.runs.push((index, unique()));
        }
    }

    pub fn handle(&self, index: u32) -> Var {
        let after = self.runs.partition_point(|&(first, _)| first <= index);
        Var { run: self.runs[after - 1].1, index }
    }
}
