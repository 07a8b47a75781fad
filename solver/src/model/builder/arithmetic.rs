//! Sums, products and functions.

use solver_symbolic::graph::{Binary, NodeId, Term, Unary};
use solver_symbolic::written::Written;

use super::{Builder, Checked, Formula, Reach};

const SUM: Written = Written::of("sum");
const NEGATION: Written = Written::of("negation");
const PRODUCT: Written = Written::of("product");

/// Whether a term is added or subtracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

/// How the terms of a sum or the factors of a product were written. Their order counts: it can decide
/// whether an exponent folds to a whole number, and so whether its base may be negative.
#[derive(Default)]
struct Operands {
    count: usize,
    together: Written,
}

impl Operands {
    #[inline]
    fn add(&mut self, operand: Written) {
        self.together = if self.count == 0 { operand } else { self.together.then(operand) };
        self.count += 1;
    }

    /// A lone operand is itself, since parsers differ in whether they wrap one.
    #[inline]
    fn under(self, operation: Written) -> Written {
        match self.count {
            1 => self.together,
            count => operation.with(count as u64).then(self.together),
        }
    }
}

impl Builder {
    pub fn signed_sum(&mut self, terms: impl IntoIterator<Item = (Sign, Formula)>) -> Formula {
        let mut written = Operands::default();
        let node = self.problem.graph.weighted_sum(terms.into_iter().map(|(sign, term)| {
            let (coefficient, signed) = match sign {
                Sign::Plus => (NodeId::ONE, term.written),
                Sign::Minus => (NodeId::MINUS_ONE, NEGATION.then(term.written)),
            };
            written.add(signed);
            Term::new(coefficient, term.node)
        }));
        Formula { node, written: written.under(SUM) }
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Formula>) -> Formula {
        self.signed_sum(terms.into_iter().map(|term| (Sign::Plus, term)))
    }

    pub fn subtract(&mut self, left: Formula, right: Formula) -> Formula {
        self.signed_sum([(Sign::Plus, left), (Sign::Minus, right)])
    }

    pub fn negate(&mut self, operand: Formula) -> Formula {
        self.signed_sum([(Sign::Minus, operand)])
    }

    pub fn product(&mut self, factors: impl IntoIterator<Item = Formula>) -> Formula {
        let mut written = Operands::default();
        let node = self.problem.graph.product(factors.into_iter().map(|factor| {
            written.add(factor.written);
            factor.node
        }));
        Formula { node, written: written.under(PRODUCT) }
    }

    pub fn multiply(&mut self, left: Formula, right: Formula) -> Formula {
        let node = self.problem.graph.multiply(left.node, right.node);
        let written = Operands { count: 2, together: left.written.then(right.written) };
        Formula { node, written: written.under(PRODUCT) }
    }

    /// The sum of the products of the pairs.
    pub fn dot(&mut self, pairs: impl Iterator<Item = (Formula, Formula)>) -> Formula {
        let products: Vec<Formula> = pairs.map(|(a, b)| self.multiply(a, b)).collect();
        self.sum(products)
    }

    pub fn cross(&mut self, a: &[Formula], b: &[Formula]) -> Checked<[Formula; 3]> {
        if a.len() != 3 || b.len() != 3 {
            return Err("`cross` takes two vectors of length 3".into());
        }
        Ok([(1, 2), (2, 0), (0, 1)].map(|(i, j)| {
            let (plus, minus) = (self.multiply(a[i], b[j]), self.multiply(a[j], b[i]));
            self.subtract(plus, minus)
        }))
    }

    pub fn unary(&mut self, function: Unary, operand: Formula, reach: Reach) -> Checked {
        let node = self.unary_node(function, operand.node, reach)?;
        Ok(Formula::new(node, Written::of(function.name()), &[operand]))
    }

    /// A constant whole exponent takes any base, however it is written.
    pub fn binary(
        &mut self,
        function: Binary,
        left: Formula,
        right: Formula,
        reach: Reach,
    ) -> Checked {
        let node = self.binary_node(function, left.node, right.node, reach)?;
        Ok(Formula::new(node, Written::of(function.name()), &[left, right]))
    }

    pub(super) fn unary_node(
        &mut self,
        function: Unary,
        operand: NodeId,
        reach: Reach,
    ) -> Checked<NodeId> {
        let node = self.problem.graph.unary(function, operand);
        self.defined(node, function.name(), reach)
    }

    pub(super) fn binary_node(
        &mut self,
        function: Binary,
        left: NodeId,
        right: NodeId,
        reach: Reach,
    ) -> Checked<NodeId> {
        match function {
            Binary::Pow => return self.power_node(left, right, reach),
            Binary::Divide if reach == Reach::Always && self.whole_node(right) == Some(0) => {
                return Err("this divides by zero".into());
            }
            _ => {}
        }
        let node = self.problem.graph.binary(function, left, right);
        self.defined(node, function.name(), reach)
    }
}
