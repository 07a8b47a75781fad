//! What is known of a formula before solving, and the check that a constant is defined.

use std::collections::BTreeSet;

use solver_symbolic::graph::{Binary, Node, NodeId};
use solver_symbolic::notation::undefined_constant;

use super::{Builder, Checked, Formula};
use crate::Interval;

/// Up to here every whole number is a float.
pub(crate) const LARGEST_WHOLE: i64 = 1 << 53;

/// Whether a formula is sure to be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reach {
    Always,
    /// It stands in a branch that may never be taken, where an undefined constant is no mistake.
    Perhaps,
}

/// One side of an `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Branch {
    Then,
    Otherwise,
}

/// What is plain of a condition before solving.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    Fails,
    #[default]
    Open,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
}

impl Builder {
    /// Whether `formula` plainly depends on no variable and no parameter.
    pub fn is_constant(&self, formula: Formula) -> bool {
        self.problem.graph.is_constant(formula.node)
    }

    /// Whether `formula` is a constant that is surely defined.
    pub fn is_defined_constant(&mut self, formula: Formula) -> bool {
        self.enclosure(formula.node).is_some()
    }

    /// The value of `formula`, if exact arithmetic gives a whole number up to 2^53.
    pub fn as_integer(&self, formula: Formula) -> Option<i64> {
        self.problem.graph.as_integer(formula.node)
    }

    /// As [`as_integer`](Self::as_integer), or if its enclosure shows that.
    pub fn whole(&mut self, formula: Formula) -> Option<i64> {
        self.whole_node(formula.node)
    }

    /// As [`whole`](Self::whole), where nothing else will do. `what` is such as "an index".
    pub fn whole_for(&mut self, formula: Formula, what: &str) -> Checked<i64> {
        self.whole(formula).ok_or_else(|| {
            let (graph, node) = (&self.problem.graph, formula.node);
            if !graph.is_constant(node) {
                return format!("{what} must be a constant, but this depends on an unknown");
            }
            let value = match graph.as_rational(node) {
                Some(value) => value.to_string(),
                None => format!("about {:e}", self.constants.enclose(graph, node).value.midpoint()),
            };
            format!("{what} must be a whole number within the limit of ±2^53, but this is {value}")
        })
    }

    pub fn decide(&mut self, condition: Formula) -> Verdict {
        self.decide_node(condition.node)
    }

    /// The reach of one branch of an `if` on `test`, which itself has the reach `outer`.
    pub fn reach_of(&mut self, branch: Branch, test: Formula, outer: Reach) -> Reach {
        match (branch, self.decide(test)) {
            (Branch::Then, Verdict::Holds) | (Branch::Otherwise, Verdict::Fails) => outer,
            _ => Reach::Perhaps,
        }
    }

    fn decide_node(&mut self, condition: NodeId) -> Verdict {
        match condition {
            NodeId::TRUE => Verdict::Holds,
            NodeId::FALSE => Verdict::Fails,
            _ => self.whole_node(condition).map_or(Verdict::Open, |truth| (truth == 1).into()),
        }
    }

    pub(super) fn whole_node(&mut self, node: NodeId) -> Option<i64> {
        let graph = &self.problem.graph;
        if let Some(value) = graph.as_rational(node) {
            return value.as_integer();
        }
        let known = graph.is_constant(node).then(|| self.constants.enclose(graph, node));
        known.filter(|known| known.certain)?.as_whole().filter(|n| n.unsigned_abs() <= 1 << 53)
    }

    /// Encloses `node`, if it is a constant that is surely defined.
    pub(super) fn enclosure(&mut self, node: NodeId) -> Option<Interval> {
        let graph = &self.problem.graph;
        let known = graph.is_constant(node).then(|| self.constants.enclose(graph, node))?;
        known.certain.then_some(known.value)
    }

    /// Refuses `node`, which `function` gave, if it is a constant that is surely undefined.
    pub(super) fn defined(
        &mut self,
        node: NodeId,
        function: &str,
        reach: Reach,
    ) -> Checked<NodeId> {
        let graph = &self.problem.graph;
        let doubtful = reach == Reach::Always && graph.is_constant(node) && !graph.is_total(node);
        if doubtful && self.constants.enclose(graph, node).value.is_empty() {
            return Err(undefined_constant(function));
        }
        Ok(node)
    }

    /// Checks formulas that were built before it was plain which of their parts are used.
    pub(super) fn defined_throughout(&mut self, formulas: &[Formula], reach: Reach) -> Checked<()> {
        let mut waiting: BTreeSet<NodeId> = formulas.iter().map(|formula| formula.node).collect();
        let mut used = Vec::new();
        while let Some(id) = waiting.pop_last() {
            match *self.problem.graph.node(id) {
                _ if self.problem.graph.is_total(id) => continue,
                Node::Select(test, then, otherwise) => match self.decide_node(test) {
                    Verdict::Holds => waiting.extend([then, test]),
                    Verdict::Fails => waiting.extend([otherwise, test]),
                    Verdict::Open => waiting.extend([test]),
                },
                ref node => node.for_each_operand(|operand| waiting.extend([operand])),
            }
            used.push(id);
        }
        // Operands first, so that the message names the operation at fault.
        for id in used.into_iter().rev() {
            match *self.problem.graph.node(id) {
                Node::Power(base, exponent) => self.whole_power(base, exponent, reach)?,
                Node::Unary(function, _) => self.defined(id, function.name(), reach)?,
                Node::Binary(Binary::Pow, base, exponent) => {
                    self.real_power(base, exponent, reach)?
                }
                Node::Binary(function, ..) => self.defined(id, function.name(), reach)?,
                _ => id,
            };
        }
        Ok(())
    }
}

/// `left % right`, which is never negative.
pub(crate) fn remainder(left: i64, right: i64) -> Checked<i64> {
    left.checked_rem_euclid(right).ok_or_else(|| "this divides by zero".into())
}

/// The place that `index` names among `length` items.
pub(crate) fn position(index: i64, length: usize) -> Checked<usize> {
    usize::try_from(index).ok().filter(|&index| index < length).ok_or_else(|| match length {
        0 => format!("index {index} is out of range: the array is empty"),
        _ => format!("index {index} is out of range: the indices run from 0 to {}", length - 1),
    })
}
