//! What an answer says of its objective.

use std::fmt;

use super::{Answer, Status};
use crate::number::interval::Interval;
use crate::problem::Solution;

/// What is proved of the optimum. In each case, `best` holds a point that is proved feasible.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.var("x", -5.0..=5.0);
/// model.minimize(expr!((x - 2)^2 + 1));
/// match model.solve()?.optimum() {
///     Optimum::Found { value, best } => println!("{value} at x = {}", best.value(x)),
///     other => panic!("{other}"),
/// }
///
/// model.add(constraint!(x^2 > 30));
/// assert_eq!(model.solve()?.optimum(), Optimum::Infeasible);
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Optimum<'a> {
    /// The model has no objective.
    NoObjective,
    /// No point is feasible: that is proved.
    Infeasible,
    /// The search is complete.
    Found {
        /// Encloses the optimum, within the gap.
        value: Interval,
        /// The best point.
        best: &'a Solution,
    },
    /// The search ended with the gap still open.
    Feasible {
        /// Encloses the optimum.
        bounds: Interval,
        /// The best point so far.
        best: &'a Solution,
    },
    /// The objective gets better than 1e300 in size, and no bound on it was found.
    Unbounded {
        /// Encloses the optimum, and has no end on the better side.
        bounds: Interval,
        /// A point that is so good.
        best: &'a Solution,
    },
    /// The search ended with no point proved feasible, and no proof that there is none.
    Undecided {
        /// Encloses the optimum, if some point is feasible.
        bounds: Interval,
    },
}

impl<'a> Optimum<'a> {
    /// Encloses the optimum, if it was [found](Self::Found).
    pub fn value(self) -> Option<Interval> {
        if let Self::Found { value, .. } = self { Some(value) } else { None }
    }

    /// Whatever bounds on the optimum are known. They are never empty.
    pub fn bounds(self) -> Option<Interval> {
        match self {
            Self::NoObjective | Self::Infeasible => None,
            Self::Found { value: bounds, .. }
            | Self::Feasible { bounds, .. }
            | Self::Unbounded { bounds, .. }
            | Self::Undecided { bounds } => Some(bounds),
        }
    }

    /// The best point that was proved feasible, if any was.
    pub fn best(self) -> Option<&'a Solution> {
        match self {
            Self::NoObjective | Self::Infeasible | Self::Undecided { .. } => None,
            Self::Found { best, .. }
            | Self::Feasible { best, .. }
            | Self::Unbounded { best, .. } => Some(best),
        }
    }
}

impl fmt::Display for Optimum<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoObjective => write!(out, "there is no objective"),
            Self::Infeasible => write!(out, "no point is feasible"),
            Self::Found { value, .. } => write!(out, "the optimum is {value}"),
            Self::Feasible { bounds, .. } | Self::Unbounded { bounds, .. } => {
                write!(out, "the optimum is in {bounds:#}")
            }
            Self::Undecided { bounds } => {
                write!(out, "no feasible point was found; any optimum is in {bounds:#}")
            }
        }
    }
}

impl Answer {
    /// What is proved of the optimum.
    pub fn optimum(&self) -> Optimum<'_> {
        let Some(bounds) = self.objective else { return Optimum::NoObjective };
        match (self.best.as_deref(), self.status) {
            _ if bounds.is_empty() => Optimum::Infeasible,
            (None, _) => Optimum::Undecided { bounds },
            (Some(best), Status::Complete) => Optimum::Found { value: bounds, best },
            (Some(best), Status::Unbounded) => Optimum::Unbounded { bounds, best },
            (Some(best), _) => Optimum::Feasible { bounds, best },
        }
    }

    /// Encloses the optimum, if the model has an objective. It is empty if no point is feasible.
    #[deprecated = "it is `Some` even if no point is feasible; use `optimum`"]
    pub fn objective(&self) -> Option<Interval> {
        self.objective
    }
}
