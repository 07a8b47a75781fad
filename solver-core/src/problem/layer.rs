//! How holes and finite domains take part in a search whose hot loop sees only closed intervals.

use crate::number::interval::Interval;

/// An open range inside a variable's bounds in which no solution of the cell lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hole {
    /// The index of the variable.
    pub variable: u32,
    /// The last value kept below the hole.
    pub lo: f64,
    /// The first value kept above the hole.
    pub hi: f64,
}

/// A part of the search space.
///
/// Cells differ by their bounds alone. Holes are consequences of the bounds and the constraints,
/// so a checkpoint may drop them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    /// One interval for each variable. The engine keeps ranges of its own after them.
    pub bounds: Vec<Interval>,
    /// Sorted by variable and then by position. One may have fallen outside the bounds since.
    pub holes: Vec<Hole>,
}

/// Narrowing that knows of holes. Each worker has its own copy, with its own scratch space.
///
/// A result may depend only on the arguments, so that searches repeat exactly.
pub trait Layer: Send + Sync {
    /// Removes only values that are in no solution. Returns `false` if nothing is left.
    fn narrow(&mut self, bounds: &mut [Interval], holes: &mut Vec<Hole>) -> bool;

    /// A copy for another worker.
    fn fork(&self) -> Box<dyn Layer>;
}

/// A complete search of a model whose variables are all finite, which needs no real arithmetic.
pub trait Enumerator: Send + Sync {
    /// Searches `cell` for about `budget` nodes, and returns how many it visited. Each solution goes
    /// to `found`, which answers whether to go on. What is left is pushed on `rest`, the part to
    /// search next going last.
    fn explore(
        &mut self,
        cell: &Cell,
        budget: u64,
        found: &mut dyn FnMut(&[i64]) -> bool,
        rest: &mut Vec<Cell>,
    ) -> u64;

    /// A copy for another worker.
    fn fork(&self) -> Box<dyn Enumerator>;
}
