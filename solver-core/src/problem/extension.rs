//! The user's own propagators and branching rules, on plain lists of intervals.

use std::fmt;
use std::sync::Arc;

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

/// The watched ranges on which a propagator last had nothing more to do, and whether it was entailed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resting(Vec<Interval>, Option<bool>);

impl Resting {
    pub(crate) fn wake(&mut self) {
        self.1 = None;
    }
}

impl Custom {
    pub(crate) fn is_resting(
        &self,
        Resting(seen, entailed): &Resting,
        bounds: &[Interval],
    ) -> bool {
        entailed.is_some_and(|entailed| {
            entailed
                || self.watches.iter().zip(seen).all(|(&variable, &seen)| bounds[variable] == seen)
        })
    }

    /// Returns whether it may narrow more, or `None` if it refuted the box.
    pub(crate) fn run(&self, resting: &mut Resting, bounds: &mut [Interval]) -> Option<bool> {
        let outcome = (self.narrow)(bounds);
        resting.0.clear();
        resting.0.extend(self.watches.iter().map(|&variable| bounds[variable]));
        resting.1 = (outcome != Narrowing::Narrowed).then_some(outcome == Narrowing::Entailed);
        (outcome != Narrowing::Failed && !resting.0.iter().any(|side| side.is_empty()))
            .then_some(outcome == Narrowing::Narrowed)
    }
}

/// What a user has added to the engine.
#[derive(Clone, Default)]
pub struct Extensions {
    /// The cheapest first.
    pub propagators: Vec<Custom>,
    /// Asked before the built-in rule.
    pub branching: Option<Arc<Choose>>,
}

impl Extensions {
    /// Whether some propagator is a constraint in its own right.
    pub fn constrain(&self) -> bool {
        self.propagators.iter().any(|custom| !custom.implied)
    }

    /// Whether their constraints hold on all of a box (`Some(true)`), or nowhere on it.
    pub(crate) fn decide(&self, bounds: &[Interval]) -> Option<bool> {
        let mut verdict = Some(true);
        for custom in self.propagators.iter().filter(|custom| !custom.implied) {
            let mut copy = bounds.to_vec();
            match (custom.narrow)(&mut copy) {
                Narrowing::Failed => return Some(false),
                _ if copy.iter().any(|side| side.is_empty()) => return Some(false),
                Narrowing::Entailed if copy == bounds => {}
                _ => verdict = None,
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
