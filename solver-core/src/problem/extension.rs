//! The user's own propagators and branching rules, on plain lists of intervals.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::NodeId;

use super::{Contractor, Holds, Problem};
use crate::number::interval::Interval;

/// What a propagator did to a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Narrowing {
    /// No point of the box satisfies the constraint.
    Failed,
    /// Running it again would change nothing, whether or not this run did.
    Fixpoint,
    /// It narrowed the box, and running it again may narrow more.
    Narrowed,
    /// Every point of the box, as it is now, satisfies the constraint.
    Entailed,
}

/// Narrows the variables' ranges, and never widens them.
pub type Narrow = dyn Fn(&mut [Interval]) -> Narrowing + Send + Sync;
/// Picks a variable and a point at which to cut it.
pub type Choose = dyn Fn(&[Interval]) -> Option<(usize, f64)> + Send + Sync;

/// A user's propagator.
#[derive(Clone)]
pub struct Custom {
    /// The variables whose narrowing wakes it.
    pub watches: Vec<usize>,
    /// Cheaper ones run first.
    pub cost: u32,
    /// Whether the model's other constraints imply it, so that proofs need not ask it.
    pub implied: bool,
    /// The propagator itself.
    pub narrow: Arc<Narrow>,
}

/// What a user has added to the engine.
#[derive(Clone, Default)]
pub struct Extensions {
    /// The cheapest first.
    pub propagators: Vec<Custom>,
    /// Asked before the built-in rule.
    pub branching: Option<Arc<Choose>>,
    /// The constraints that are meant for one contractor. They go by position, which rewriting keeps.
    pub reserved: FxHashMap<usize, Contractor>,
}

impl Extensions {
    /// Whether some propagator is a constraint in its own right.
    pub fn constrain(&self) -> bool {
        self.propagators.iter().any(|custom| !custom.implied)
    }

    /// Where in a box their constraints hold.
    pub(crate) fn decide(&self, bounds: &[Interval]) -> Holds {
        let mut verdict = Holds::Everywhere;
        for custom in self.propagators.iter().filter(|custom| !custom.implied) {
            let mut copy = bounds.to_vec();
            match (custom.narrow)(&mut copy) {
                Narrowing::Failed => return Holds::Nowhere,
                _ if copy.iter().any(|side| side.is_empty()) => return Holds::Nowhere,
                Narrowing::Entailed if copy == bounds => {}
                _ => verdict = Holds::Undecided,
            }
        }
        verdict
    }
}

impl fmt::Debug for Extensions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Extensions")
            .field("propagators", &self.propagators.len())
            .finish_non_exhaustive()
    }
}

impl Problem {
    /// The constraints that a contractor which takes one at a time is to take.
    pub(crate) fn open_to(&self, contractor: Contractor) -> impl Iterator<Item = NodeId> {
        let reserved = &self.extensions.reserved;
        let is_open =
            move |position: usize| reserved.get(&position).is_none_or(|&own| own == contractor);
        self.constraints.iter().enumerate().filter(move |own| is_open(own.0)).map(|own| *own.1)
    }
}
