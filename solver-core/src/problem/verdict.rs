//! What a step of the search can conclude of a box.

use crate::number::interval::Interval;

/// The box holds no solution. A step that narrows a box returns `Result<_, Refuted>`, so that `?`
/// gives up on the box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Refuted;

impl Refuted {
    /// Refutes a box that has an empty side.
    #[inline]
    pub(crate) fn if_empty(bounds: &[Interval]) -> Result<(), Self> {
        if bounds.iter().any(|side| side.is_empty()) { Err(Self) } else { Ok(()) }
    }

    /// Refutes a box unless it `may_hold` a solution.
    #[inline]
    pub(crate) fn unless(may_hold: bool) -> Result<(), Self> {
        if may_hold { Ok(()) } else { Err(Self) }
    }
}

/// Where in a box some constraints hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Everywhere,
    Nowhere,
    Undecided,
}
