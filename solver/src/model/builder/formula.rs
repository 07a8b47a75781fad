//! Formulas, and the numbers and names that they start from.

use solver_symbolic::graph::{Constant, Node, NodeId};
use solver_symbolic::written::Written;

use super::{Builder, Checked};

/// A number or a condition in one [`Builder`]: what it simplified to, and how it was written.
#[derive(Clone, Copy, Debug)]
// A reader may hold tens of millions. Packed, one with a tag beside it takes 16 bytes and not 24.
#[repr(Rust, packed(4))]
pub(crate) struct Formula {
    pub(super) node: NodeId,
    pub(super) written: Written,
}

impl Formula {
    pub const ZERO: Self = Self { node: NodeId::ZERO, written: written_whole(0) };
    pub const ONE: Self = Self { node: NodeId::ONE, written: written_whole(1) };
    pub const TRUE: Self = Self { node: NodeId::TRUE, written: Written::of("true") };
    pub const FALSE: Self = Self { node: NodeId::FALSE, written: Written::of("false") };

    pub const fn truth(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    /// What it simplified to, for printing.
    pub const fn node(self) -> NodeId {
        self.node
    }

    /// `node`, which was written as `operation` on `operands`.
    #[inline]
    pub(super) fn new(node: NodeId, operation: Written, operands: &[Self]) -> Self {
        let written = operands.iter().fold(operation, |hash, operand| hash.then(operand.written));
        Self { node, written }
    }
}

pub(super) const fn written_whole(value: i64) -> Written {
    const { Written::of("whole") }.with(value as u64)
}

pub(super) const fn written_float(bits: u64) -> Written {
    const { Written::of("float") }.with(bits)
}

/// How large some formulas are once simplified, for a reader to count a pass over them as work.
pub(crate) struct Survey {
    pub nodes: usize,
    pub operands: usize,
    pub has_variable: bool,
}

impl Builder {
    #[inline]
    pub fn integer(&mut self, value: i64) -> Formula {
        Formula { node: self.problem.graph.integer(value), written: written_whole(value) }
    }

    /// The exact value of digits with an optional point and exponent, as a lexer has checked them.
    pub fn decimal(&mut self, text: &str) -> Formula {
        let node = self.problem.graph.decimal(text);
        self.literal(node)
    }

    /// Exactly this float.
    pub fn float(&mut self, value: f64) -> Checked {
        if !value.is_finite() {
            return Err(format!("a number is {value}, but must be finite"));
        }
        let node = self.problem.graph.float(value);
        Ok(self.literal(node))
    }

    pub fn pi(&mut self) -> Formula {
        let node = self.problem.graph.pi();
        self.literal(node)
    }

    /// A number counts by its value, so that `2`, `2.0` and `20e-1` are written alike.
    fn literal(&self, node: NodeId) -> Formula {
        let Node::Constant(constant) = self.problem.graph.node(node) else {
            unreachable!("a written number is a constant");
        };
        let written = match constant {
            Constant::Rational(value) => match value.denominator() {
                1 => written_whole(value.numerator()),
                below => written_whole(value.numerator()).with(below as u64),
            },
            Constant::Decimal(digits) => const { Written::of("decimal") }.then(Written::of(digits)),
            Constant::Float(bits) => written_float(*bits),
            Constant::Pi => const { Written::of("pi") },
        };
        Formula { node, written }
    }

    /// The variable with this index.
    #[inline]
    pub fn variable(&mut self, index: u32) -> Formula {
        let written = const { Written::of("variable") }.with(index.into());
        let declared = self.variable_nodes.get(index as usize).copied();
        Formula { node: declared.unwrap_or_else(|| self.problem.graph.variable(index)), written }
    }

    /// The uncertain parameter with this index.
    pub fn parameter(&mut self, index: u32) -> Formula {
        let written = const { Written::of("parameter") }.with(index.into());
        Formula { node: self.problem.graph.parameter(index), written }
    }

    /// The index of the variable that `formula` plainly is.
    pub fn as_variable(&self, formula: Formula) -> Option<usize> {
        match *self.problem.graph.node(formula.node) {
            Node::Variable(index) => Some(index as usize),
            _ => None,
        }
    }

    pub fn survey(&self, formulas: &[Formula]) -> Survey {
        let mut survey = Survey { nodes: 0, operands: 0, has_variable: false };
        for id in self.reachable(formulas) {
            let node = self.problem.graph.node(id);
            survey.nodes += 1;
            node.for_each_operand(|_| survey.operands += 1);
            survey.has_variable |= matches!(node, Node::Variable(_));
        }
        survey
    }

    /// The nodes under `formulas`, operands first.
    pub(super) fn reachable(&self, formulas: &[Formula]) -> Vec<NodeId> {
        let roots: Vec<NodeId> = formulas.iter().map(|formula| formula.node).collect();
        self.problem.graph.reachable(&roots)
    }
}
