//! A compact range of indices.

use std::ops::Range;

/// A run of entries in some list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Run {
    start: u32,
    end: u32,
}

impl Run {
    /// From `start` to the present end of `list`.
    pub(crate) fn since<T>(start: usize, list: &[T]) -> Self {
        Self { start: start as u32, end: list.len() as u32 }
    }

    #[inline(always)]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
