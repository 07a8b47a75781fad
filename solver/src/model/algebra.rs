//! The builders of the graph, with the checks that need the values of constants.
//!
//! Every front end builds its partial operations here. An undefined constant that got past would
//! make its constraint hold nowhere, and a slip would come out as a proof that there is no solution.

use std::collections::BTreeSet;

use solver_core::number::constant::Constants;
use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId, Unary};
use solver_symbolic::notation::undefined_constant;

use crate::Interval;

/// Up to here every whole number is a float.
pub(crate) const LARGEST_WHOLE: i64 = 1 << 53;

const ZERO_BASE: &str = "this power is undefined: a base of 0 needs a constant whole exponent";

/// A node, or the cause of a mistake whose place the caller knows.
pub(crate) type Checked<T = NodeId> = Result<T, String>;

/// A graph, and what is known of its constants.
pub(crate) struct Algebra<'a> {
    pub graph: &'a mut Graph,
    pub constants: &'a mut Constants,
    /// In a branch of an `if`, which may never be taken, an undefined constant is no mistake.
    pub in_branch: bool,
}

impl Algebra<'_> {
    /// The value of `node`, if it is surely one whole number up to 2^53.
    pub fn whole(&mut self, node: NodeId) -> Option<i64> {
        if let Some(value) = self.graph.as_rational(node) {
            return value.as_integer();
        }
        let known = self.graph.is_constant(node).then(|| self.constants.enclose(self.graph, node));
        known.filter(|known| known.certain)?.as_whole().filter(|n| n.unsigned_abs() <= 1 << 53)
    }

    /// As [`whole`](Self::whole), where nothing else will do. `what` is such as "an index".
    pub fn whole_for(&mut self, node: NodeId, what: &str) -> Checked<i64> {
        self.whole(node).ok_or_else(|| {
            if !self.graph.is_constant(node) {
                return format!("{what} must be a constant, but this depends on an unknown");
            }
            let value = match self.graph.as_rational(node) {
                Some(value) => value.to_string(),
                None => {
                    format!("about {:e}", self.constants.enclose(self.graph, node).value.midpoint())
                }
            };
            format!("{what} must be a whole number within the limit of ±2^53, but this is {value}")
        })
    }

    /// Whether a condition holds, if that is plain before solving.
    pub fn decide(&mut self, condition: NodeId) -> Option<bool> {
        match condition {
            NodeId::TRUE => Some(true),
            NodeId::FALSE => Some(false),
            _ => self.whole(condition).map(|truth| truth == 1),
        }
    }

    /// Whether the branch that is taken where `test` is `taken_if` may be passed over.
    pub fn may_skip(&mut self, test: NodeId, taken_if: bool) -> bool {
        self.decide(test) != Some(taken_if)
    }

    pub fn unary(&mut self, function: Unary, operand: NodeId) -> Checked {
        let node = self.graph.unary(function, operand);
        self.defined(node, function.name())
    }

    pub fn power(&mut self, base: NodeId, exponent: i64) -> Checked {
        let node = self.graph.power(base, exponent);
        self.defined(node, if base == NodeId::ZERO { "/" } else { "^" })
    }

    pub fn binary(&mut self, function: Binary, left: NodeId, right: NodeId) -> Checked {
        let node = match function {
            Binary::Pow if self.graph.is_constant(right) => {
                return self.constant_power(left, right);
            }
            Binary::Pow => return self.real_power(left, right),
            Binary::Divide if !self.in_branch && self.whole(right) == Some(0) => {
                return Err("this divides by zero".into());
            }
            _ => self.graph.binary(function, left, right),
        };
        self.defined(node, function.name())
    }

    /// Whether `element` lies between two bounds, of which `None` is infinite.
    pub fn within(&mut self, element: NodeId, lo: Option<NodeId>, hi: Option<NodeId>) -> NodeId {
        if lo == hi {
            // With no bound at all, the element must still be defined.
            return self.graph.compare(Comparison::Equal, element, lo.unwrap_or(element));
        }
        let above = lo.map(|lo| self.graph.compare(Comparison::GreaterEqual, element, lo));
        let below = hi.map(|hi| self.graph.compare(Comparison::LessEqual, element, hi));
        self.graph.and(above.into_iter().chain(below))
    }

    /// A power whose exponent is not plainly whole.
    pub fn real_power(&mut self, base: NodeId, exponent: NodeId) -> Checked {
        let node = self.graph.binary(Binary::Pow, base, exponent);
        self.defined(node, "^")
    }

    /// As [`real_power`](Self::real_power), but as exp(b ln a), which is undefined at a base of zero.
    pub fn exponential_power(&mut self, base: NodeId, exponent: NodeId) -> Checked {
        // Away from zero the two powers are the same.
        if self.value(base).is_some_and(|base| base.lo() > 0.0 || base.hi() < 0.0) {
            return self.real_power(base, exponent);
        }
        let logarithm = self.unary(Unary::Ln, base).map_err(|_| ZERO_BASE)?;
        let product = self.graph.multiply(exponent, logarithm);
        let real = self.graph.unary(Unary::Exp, product);
        if self.graph.is_constant(exponent) && self.graph.as_rational(exponent).is_none() {
            return self.unless_whole(base, exponent, real);
        }
        Ok(real)
    }

    /// Checks a formula that was built as a branch, before it was plain which of its parts are used.
    pub fn defined_throughout(&mut self, roots: &[NodeId]) -> Checked<()> {
        let mut waiting: BTreeSet<NodeId> = roots.iter().copied().collect();
        let mut used = Vec::new();
        while let Some(id) = waiting.pop_last() {
            match *self.graph.node(id) {
                _ if self.graph.is_total(id) => continue,
                Node::Select(test, then, otherwise) => {
                    let taken = self.decide(test).map(|holds| if holds { then } else { otherwise });
                    waiting.extend(taken.into_iter().chain([test]));
                }
                ref node => node.for_each_operand(|operand| waiting.extend([operand])),
            }
            used.push(id);
        }
        // Operands first, so that the message names the operation at fault.
        for id in used.into_iter().rev() {
            match *self.graph.node(id) {
                Node::Power(base, exponent) => self.power(base, exponent)?,
                Node::Unary(function, _) => self.defined(id, function.name())?,
                Node::Binary(Binary::Pow, base, exponent) => self.real_power(base, exponent)?,
                Node::Binary(function, ..) => self.defined(id, function.name())?,
                _ => id,
            };
        }
        Ok(())
    }

    /// Encloses `node`, if it is a constant that is surely defined.
    pub fn value(&mut self, node: NodeId) -> Option<Interval> {
        let known =
            self.graph.is_constant(node).then(|| self.constants.enclose(self.graph, node))?;
        known.certain.then_some(known.value)
    }

    /// A whole exponent takes any base, however it is written.
    fn constant_power(&mut self, base: NodeId, exponent: NodeId) -> Checked {
        if let Some(exponent) = self.whole(exponent) {
            return self.power(base, exponent);
        }
        let real = self.real_power(base, exponent)?;
        if self.graph.is_constant(base) || self.graph.as_rational(exponent).is_some() {
            return Ok(real);
        }
        self.unless_whole(base, exponent, real)
    }

    /// The power `real`, or a whole power if the constant `exponent` turns out to be whole.
    fn unless_whole(&mut self, base: NodeId, exponent: NodeId, real: NodeId) -> Checked {
        let range = self.constants.enclose(self.graph, exponent).value;
        let wholes = Interval::new(range.lo().ceil(), range.hi().floor());
        if wholes.is_empty() {
            return Ok(real);
        }
        if !wholes.is_point() || wholes.magnitude() > LARGEST_WHOLE as f64 {
            return Err("this exponent is out of range: it must be at most 2^53 in size".into());
        }
        // Rounding hides whether the exponent is whole, as in `x^(ln(8)/ln(2))`. That matters only
        // where the base is not positive, so the question is left to the search there.
        let candidate = wholes.lo() as i64;
        let (whole, power) = (self.graph.integer(candidate), self.graph.power(base, candidate));
        let is_whole = self.graph.compare(Comparison::Equal, exponent, whole);
        let either = self.graph.select(is_whole, power, real);
        let positive = self.graph.compare(Comparison::Greater, base, NodeId::ZERO);
        Ok(self.graph.select(positive, real, either))
    }

    fn defined(&mut self, node: NodeId, function: &str) -> Checked {
        let doubtful =
            !self.in_branch && self.graph.is_constant(node) && !self.graph.is_total(node);
        if doubtful && self.constants.enclose(self.graph, node).value.is_empty() {
            return Err(undefined_constant(function));
        }
        Ok(node)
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
