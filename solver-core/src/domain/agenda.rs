//! The constraints that are waiting to be revised.

use std::collections::BinaryHeap;

/// Gives out constraints in sweeps, up and down their numbers in turn. A chain written in either
/// direction then settles in two sweeps, where a plain queue would take one for each link.
#[derive(Clone, Debug, Default)]
pub(super) struct Agenda {
    /// Keyed so that the next one is the greatest.
    this_sweep: BinaryHeap<u32>,
    next_sweep: Vec<u32>,
    is_waiting: Vec<bool>,
    /// The constraint given out last, if a sweep is under way.
    position: Option<u32>,
    rising: bool,
}

impl Agenda {
    /// Turns a constraint into its key, and back.
    fn key(&self, constraint: u32) -> u32 {
        if self.rising { !constraint } else { constraint }
    }

    pub(super) fn push(&mut self, constraint: u32) {
        let index = constraint as usize;
        if index >= self.is_waiting.len() {
            self.is_waiting.resize(index + 1, false);
        }
        if std::mem::replace(&mut self.is_waiting[index], true) {
            return;
        }
        match self.position {
            Some(position) if self.key(constraint) < self.key(position) => {
                self.this_sweep.push(self.key(constraint));
            }
            _ => self.next_sweep.push(constraint),
        }
    }

    pub(super) fn pop(&mut self) -> Option<u32> {
        if self.this_sweep.is_empty() {
            self.rising = self.position.is_none() || !self.rising;
            while let Some(constraint) = self.next_sweep.pop() {
                self.this_sweep.push(self.key(constraint));
            }
        }
        self.position = self.this_sweep.pop().map(|key| self.key(key));
        self.is_waiting[self.position? as usize] = false;
        self.position
    }
}
