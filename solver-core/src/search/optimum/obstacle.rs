//! Why a gap stayed open.

use std::fmt;

use solver_symbolic::graph::{Binary, Comparison, Node, NodeId, Unary};

use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;
use crate::tape::Values;

/// What kept the gap open, in a search that [stalled](crate::search::Status::Stalled).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Obstacle {
    /// The objective cannot be evaluated to within the gap, even at one point.
    Rounding,
    /// The optimum depends on the uncertain parameters by more than the gap.
    Parameters,
    /// Some box has no bound on the objective however it is split, as at a pole or far out.
    NoBound,
    /// The model has an open end, a jump or an unbounded variable, so no point need reach the optimum.
    NotReached,
    /// Some point reaches the optimum if any is feasible, but none near it could be proved feasible.
    Unproved,
}

impl Obstacle {
    /// Its name in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Rounding => "rounding",
            Self::Parameters => "parameters",
            Self::NoBound => "no bound",
            Self::NotReached => "not reached",
            Self::Unproved => "unproved",
        }
    }

    /// For a gap that the rounding of the objective does not explain. `open` holds the variables of
    /// the boxes that keep it open.
    pub(super) fn of(compiled: &Compiled, lower_bound: f64, open: &[Interval]) -> Self {
        match lower_bound {
            f64::NEG_INFINITY => Self::NoBound,
            _ if compiled.has_parameters() => Self::Parameters,
            _ if is_compact(compiled, open) => Self::Unproved,
            _ => Self::NotReached,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Rounding => "rounding in the objective keeps the gap open; ask for a wider gap",
            Self::Parameters => "the uncertain parameters keep the gap open; for the best design in the worst case, write `forall` in place of `param`",
            Self::NoBound => "no bound on the objective was found, as happens at a pole or far out",
            Self::NotReached => {
                "no point was proved to come within the gap; the optimum may not be reached"
            }
            Self::Unproved => {
                "no point within the gap could be proved feasible; a tolerance may help"
            }
        })
    }
}

/// Whether the feasible points of a box are a closed and bounded set, on which the objective is
/// continuous. It then has a minimum there, if there is any such point.
fn is_compact(compiled: &Compiled, bounds: &[Interval]) -> bool {
    let (system, graph) = (&compiled.system, &compiled.problem.graph);
    let objective =
        compiled.problem.objective.map_or(Vec::new(), |goal| graph.reachable(&[goal.node]));
    let may_be_open = |&id: &NodeId| {
        matches!(
            graph.node(id),
            Node::Compare(Comparison::Less | Comparison::Greater | Comparison::NotEqual, ..)
                | Node::Not(_)
                | Node::Select(..)
                | Node::AllDifferent(_)
                | Node::Quantified(_)
                | Node::Unary(Unary::Floor | Unary::Ceil | Unary::Sign, _)
                | Node::Binary(Binary::Atan2, ..)
        )
    };
    let is_bounded =
        bounds.len() == system.tape.inputs && bounds.iter().all(|side| side.is_bounded());
    is_bounded && !compiled.nodes.iter().chain(&objective).any(may_be_open) && {
        let mut values = Values::new(&system.tape);
        system.evaluate(&mut values, bounds, Order::Values);
        system
            .atoms
            .iter()
            .chain(&system.objective)
            .all(|atom| values.is_defined(atom.slot as usize))
    }
}
