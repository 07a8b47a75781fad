//! A formula, its primitives and its derivatives as plain data, which a macro writes into the program.
//!
//! A template has numbered slots. The first ones are its inputs, and each step fills the next.

mod compile;

pub use compile::{Compiled, compile};

use crate::graph::{Binary, Graph, NodeId, Rational, Term, Unary};
use crate::written::Written;

/// One operation on earlier slots. In a macro it owns its lists, and in a program they are static.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<Slots = &'static [u32], Text = &'static str> {
    /// A fraction, as its parts above and below the line.
    Rational(i64, i64),
    /// An unsigned decimal that is no small fraction.
    Decimal(Text),
    /// π.
    Pi,
    /// A constant offset, and then pairs of a constant coefficient and a term.
    Sum(Slots),
    /// A product.
    Product(Slots),
    /// A whole power.
    Power(u32, i64),
    /// A function of one argument.
    Unary(Unary, u32),
    /// A function of two arguments.
    Binary(Binary, u32, u32),
}

impl Step {
    /// Calls `visit` on each slot that it reads.
    pub fn for_each_operand(&self, mut visit: impl FnMut(usize)) {
        let slots: &[u32] = match *self {
            Self::Rational(..) | Self::Decimal(_) | Self::Pi => &[],
            Self::Sum(slots) | Self::Product(slots) => slots,
            Self::Power(operand, _) | Self::Unary(_, operand) => &[operand],
            Self::Binary(_, left, right) => &[left, right],
        };
        slots.iter().for_each(|&slot| visit(slot as usize));
    }

    /// Its node, where the earlier slots have these nodes. Nothing checks that a constant is defined.
    #[inline]
    pub fn build(&self, graph: &mut Graph, slots: &[NodeId]) -> NodeId {
        let at = |slot: u32| slots[slot as usize];
        match *self {
            Self::Rational(0, _) => NodeId::ZERO,
            Self::Rational(1, 1) => NodeId::ONE,
            Self::Rational(above, below) => graph.rational(
                Rational::new(above.into(), below.into()).expect("a macro wrote down a fraction"),
            ),
            Self::Decimal(text) => graph.decimal(text),
            Self::Pi => graph.pi(),
            Self::Sum(operands) => graph.weighted_sum(Self::terms(operands, slots)),
            Self::Product(factors) => graph.product(factors.iter().copied().map(at)),
            Self::Power(base, exponent) => graph.power(at(base), exponent),
            Self::Unary(function, operand) => graph.unary(function, at(operand)),
            Self::Binary(function, a, b) => graph.binary(function, at(a), at(b)),
        }
    }

    /// The terms of a [`Sum`](Self::Sum) of these operands, and last its offset.
    pub(crate) fn terms(operands: &[u32], slots: &[NodeId]) -> impl Iterator<Item = Term> {
        let at = move |slot: u32| slots[slot as usize];
        let terms = operands[1..].chunks(2).map(move |term| Term::new(at(term[0]), at(term[1])));
        terms.chain([Term::new(NodeId::ONE, at(operands[0]))])
    }
}

/// A simplified formula of some inputs, each of which may turn out to be any expression.
#[derive(Debug)]
pub struct Template {
    /// The steps that give the value, with sums and products fused.
    pub steps: &'static [Step],
    /// The slot of the value.
    pub value: u32,
    /// The further steps that give the derivatives.
    pub derivative_steps: &'static [Step],
    /// For each input, the slot of the derivative by it.
    pub derivatives: &'static [u32],
    /// The value again as ternary primitives, which fill the slots after the inputs afresh.
    pub primitives: &'static [Step],
    /// The slot of the value among those.
    pub last_primitive: u32,
    /// The inputs that simplified away. The formula is still undefined wherever one of them is.
    pub dropped: &'static [u32],
    /// The formula before it was simplified.
    pub written: Written,
}

impl Template {
    /// How many inputs it has.
    pub fn inputs(&self) -> usize {
        self.derivatives.len()
    }

    /// The value on whole inputs, if every step gives a whole number up to 2^53. It spares most
    /// index arithmetic the cost of a graph.
    pub fn whole_value(&self, inputs: impl Iterator<Item = Option<i64>>) -> Option<i64> {
        let mut slots = [0_i64; 16];
        let mut count = 0;
        for input in inputs {
            *slots.get_mut(count)? = input?;
            count += 1;
        }
        for step in self.steps {
            let at = |slot: &u32| slots[*slot as usize];
            let value = match step {
                Step::Rational(value, 1) => *value,
                Step::Sum(operands) => {
                    operands[1..].chunks(2).try_fold(at(&operands[0]), |sum, term| {
                        sum.checked_add(at(&term[0]).checked_mul(at(&term[1]))?)
                    })?
                }
                Step::Product(factors) => factors.iter().map(at).try_fold(1, i64::checked_mul)?,
                Step::Binary(Binary::Min, a, b) => at(a).min(at(b)),
                Step::Binary(Binary::Max, a, b) => at(a).max(at(b)),
                _ => return None,
            };
            *slots.get_mut(count)? = value;
            count += 1;
        }
        Some(slots[self.value as usize]).filter(|value| value.unsigned_abs() <= 1 << 53)
    }

    /// Whether it only adds and scales the inputs that are marked as vectors, so that it can be
    /// applied to each component.
    pub fn is_linear_in(&self, mut vectors: Vec<bool>) -> bool {
        let inputs = vectors.len();
        for step in self.steps {
            let mut count = 0;
            step.for_each_operand(|slot| count += usize::from(vectors[slot]));
            let is_zero = |slot: u32| {
                (slot as usize)
                    .checked_sub(inputs)
                    .is_some_and(|at| self.steps[at] == Step::Rational(0, 1))
            };
            let allowed = match *step {
                _ if count == 0 => true,
                Step::Sum(slots) => is_zero(slots[0]) && count == slots.len() / 2,
                Step::Product(_) => count == 1,
                Step::Binary(Binary::Divide, _, below) => !vectors[below as usize],
                _ => false,
            };
            if !allowed {
                return false;
            }
            vectors.push(count > 0);
        }
        true
    }
}
