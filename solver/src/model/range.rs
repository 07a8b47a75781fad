//! The declared range of a variable.

use solver_core::number::constant::Constants;
use solver_core::problem::Variable;
use solver_symbolic::graph::{Graph, NodeId};

use super::algebra::LARGEST_WHOLE;
use crate::Interval;

/// The warning for a whole variable with an infinite bound.
pub(crate) const NO_BOUND: &str = "a whole variable with no bound is searched only as far as ±2^53";

/// Whether the floats of a variable leave out what proofs need to know of its range, which must
/// then be stated as a constraint. So it is with `[0.1, 0.1]`, which holds no float at all.
pub(crate) fn needs_stating(variable: &Variable) -> bool {
    variable.inner.is_empty() || (variable.whole && variable.inner != variable.outer)
}

/// A variable between two constant nodes, of which `None` is infinite. A whole variable with no
/// bound stops at 2^53. Its `inner` differs from its `outer` if rounding hides whether an end
/// belongs to it.
pub(crate) fn bounded(
    constants: &mut Constants,
    graph: &Graph,
    lo: Option<NodeId>,
    hi: Option<NodeId>,
    whole: bool,
) -> Result<Variable, String> {
    let largest = if whole { LARGEST_WHOLE as f64 } else { f64::INFINITY };
    let mut enclose = |bound: Option<NodeId>, otherwise: f64| match bound {
        None => Ok((otherwise, otherwise)),
        Some(bound) if !graph.is_constant(bound) => {
            Err("a bound must be a constant: state it as a constraint instead")
        }
        Some(bound) => match constants.enclose(graph, bound) {
            known if known.certain => Ok((known.value.lo(), known.value.hi())),
            _ => Err("a bound is undefined, or too near to where it would be"),
        },
    };
    let (low, high) = (enclose(lo, -largest)?, enclose(hi, largest)?);
    if [low.0, low.1, high.0, high.1].iter().any(|end| end.abs() > largest) {
        return Err("a whole variable must lie within ±2^53 (9007199254740992)".into());
    }
    let exact = |bound: Option<NodeId>| graph.as_rational(bound?);
    if low.0 > high.1 || exact(lo).zip(exact(hi)).is_some_and(|(lo, hi)| lo > hi) {
        return Err("the lower bound is above the upper one: swap them".into());
    }
    let between = |lo: f64, hi: f64| match whole {
        true => Interval::new(lo.ceil(), hi.floor()),
        false => Interval::new(lo, hi),
    };
    let (outer, inner) = (between(low.0, high.1), between(low.1, high.0));
    if outer.is_empty() {
        return Err("there is no whole number in this range".into());
    }
    Ok(Variable { outer, inner, whole, depth: None })
}
