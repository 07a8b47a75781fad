//! Multiplies formulas out, so that two that are the same polynomial are seen to be.
//!
//! Whatever is not a sum, a product or a whole power is an atom: a variable, a parameter, an
//! irrational constant, a function, or a denominator. So is anything whose expansion would be too
//! long. An expansion has its formula's value at each point where all the formulas that have been
//! expanded are defined. It may be defined at more points than they are.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId, Unary};

use super::{Fraction, Monomial, Polynomial, fraction};

/// A product that has more terms than this, before like ones are added, is left as an atom.
const MOST_TERMS: usize = 4_000;
/// So is one with a larger exponent, which keeps exponents far from overflow.
const HIGHEST_EXPONENT: i32 = 200;
/// And one with more atoms in a term, since the budget counts only terms.
const MOST_FACTORS: usize = 32;

/// What makes two functions the same atom, however their operands were written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Call {
    Unary(Unary, Rc<Polynomial>),
    Binary(Binary, Rc<Polynomial>, Rc<Polynomial>),
}

/// Remembers the expansions of the nodes of one graph.
#[derive(Clone, Debug)]
pub(crate) struct Expander {
    known: FxHashMap<NodeId, Rc<Polynomial>>,
    calls: FxHashMap<Call, NodeId>,
    /// The atoms whose squares are known in other terms: square roots and cosines.
    squares: BTreeMap<NodeId, Rc<Polynomial>>,
    /// How many more terms may be handled. After that, nothing more is looked into.
    budget: usize,
}

impl Expander {
    pub(crate) fn new(budget: usize) -> Self {
        let (known, calls, squares) = Default::default();
        Self { known, calls, squares, budget }
    }

    /// Puts `value` in place of a variable, before anything is expanded. Expansions then hold only
    /// where the two are equal.
    pub(crate) fn substitute(&mut self, variable: NodeId, value: Polynomial) {
        self.known.insert(variable, Rc::new(value));
    }

    /// The expansion of `left - right`. Once the budget is spent, each side is an atom.
    pub(crate) fn difference(&mut self, graph: &mut Graph, sides: [NodeId; 2]) -> Polynomial {
        let [left, right] = sides.map(|side| self.expand(graph, side));
        let [mut difference, right] = match self.spend(left.len() + right.len()) {
            Some(()) => [left, right].map(Rc::unwrap_or_clone),
            None => sides.map(Polynomial::atom),
        };
        difference.add_multiple(&Fraction::NEG_ONE, &right);
        difference
    }

    pub(crate) fn expand(&mut self, graph: &mut Graph, root: NodeId) -> Rc<Polynomial> {
        let mut waiting = vec![root];
        while let Some(&id) = waiting.last() {
            let count = waiting.len();
            // A branch that is not taken need not be defined, so an `if` is not looked into.
            if !self.known.contains_key(&id) && !matches!(graph.node(id), Node::Select(..)) {
                graph.node(id).for_each_operand(|operand| {
                    waiting.extend((!self.known.contains_key(&operand)).then_some(operand));
                });
            }
            if waiting.len() == count {
                waiting.pop();
                if !self.known.contains_key(&id) {
                    let expansion = self.open(graph, id).unwrap_or_else(|| Polynomial::atom(id));
                    self.known.insert(id, Rc::new(expansion));
                }
            }
        }
        self.of(root)
    }

    fn of(&self, id: NodeId) -> Rc<Polynomial> {
        Rc::clone(&self.known[&id])
    }

    fn spend(&mut self, terms: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(terms)?;
        Some(())
    }

    /// The expansion of a node whose operands have theirs; `None` if it is an atom.
    fn open(&mut self, graph: &mut Graph, id: NodeId) -> Option<Polynomial> {
        match graph.node(id).clone() {
            Node::Constant(constant) => fraction::of_constant(&constant).map(Polynomial::constant),
            Node::Sum { terms, offset } => {
                self.spend(self.of(offset).len())?;
                let mut total = Polynomial::clone(&self.of(offset));
                for term in terms {
                    let product = self.multiply(&self.of(term.coefficient), &self.of(term.node))?;
                    total.add_multiple(&Fraction::ONE, &product);
                }
                Some(total)
            }
            Node::Product(factors) => {
                let one = Polynomial::constant(Fraction::ONE);
                factors.iter().try_fold(one, |total, &next| self.multiply(&total, &self.of(next)))
            }
            Node::Power(base, exponent) => self.power(graph, &self.of(base), exponent),
            Node::Binary(Binary::Add, a, b) => {
                self.spend(self.of(a).len() + self.of(b).len())?;
                let mut total = Polynomial::clone(&self.of(a));
                total.add_multiple(&Fraction::ONE, &self.of(b));
                Some(total)
            }
            Node::Binary(Binary::Multiply, a, b) => self.multiply(&self.of(a), &self.of(b)),
            Node::Binary(Binary::Divide, a, b) => {
                let reciprocal = self.power(graph, &self.of(b), -1)?;
                self.multiply(&self.of(a), &reciprocal)
            }
            Node::Binary(function, a, b) => {
                let call = Call::Binary(function, self.of(a), self.of(b));
                Some(Polynomial::atom(*self.calls.entry(call).or_insert(id)))
            }
            Node::Unary(function, x) => Some(self.call(graph, function, x)),
            _ => None,
        }
    }

    fn call(&mut self, graph: &mut Graph, function: Unary, x: NodeId) -> Polynomial {
        let operand = self.of(x);
        if let Some(number) = operand.as_constant().as_ref().and_then(fraction::as_rational) {
            let number = graph.rational(number);
            let value = graph.unary(function, number);
            if let Some(value) = graph.as_rational(value) {
                return Polynomial::constant(fraction::of_rational(value));
            }
        }
        // So `sin(a - b)` and `sin(b - a)` share an atom. Each of these has a symmetric domain.
        let sign = match function {
            Unary::Sin | Unary::Tan | Unary::Atan | Unary::Sinh | Unary::Tanh | Unary::Erf => {
                Some(Fraction::NEG_ONE)
            }
            Unary::Cos | Unary::Cosh | Unary::Abs => Some(Fraction::ONE),
            _ => None,
        };
        let leads_below_zero =
            operand.terms().next_back().is_some_and(|last| fraction::sign(last.1).is_lt());
        if let Some(sign) = sign.filter(|_| leads_below_zero && self.spend(operand.len()).is_some())
        {
            let (opposite, one) = (graph.negate(x), Monomial::default());
            let negated = Rc::new(operand.times_term(&Fraction::NEG_ONE, &one));
            return self.call_on(graph, function, opposite, negated).times_term(&sign, &one);
        }
        self.call_on(graph, function, x, operand)
    }

    /// The atom for a function of `x`, whose expansion is `operand`.
    fn call_on(
        &mut self,
        graph: &mut Graph,
        function: Unary,
        x: NodeId,
        operand: Rc<Polynomial>,
    ) -> Polynomial {
        let call = Call::Unary(function, Rc::clone(&operand));
        let atom = *self.calls.entry(call).or_insert_with(|| graph.unary(function, x));
        let square = match function {
            Unary::Sqrt => Some(operand),
            Unary::Cos => {
                let (sine, mut rest) = (
                    self.call_on(graph, Unary::Sin, x, operand),
                    Polynomial::constant(Fraction::ONE),
                );
                rest.add_multiple(&Fraction::NEG_ONE, &sine.times(&sine));
                Some(Rc::new(rest))
            }
            _ => None,
        };
        self.squares.extend(square.map(|square| (atom, square)));
        Polynomial::atom(atom)
    }

    fn power(&mut self, graph: &mut Graph, base: &Polynomial, exponent: i64) -> Option<Polynomial> {
        let count = i32::try_from(exponent.abs()).ok().filter(|&size| size <= HIGHEST_EXPONENT)?;
        self.spend(base.len())?;
        let base = if exponent < 0 { reciprocal(graph, base)? } else { base.clone() };
        (0..count)
            .try_fold(Polynomial::constant(Fraction::ONE), |total, _| self.multiply(&total, &base))
    }

    fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let count = a.len() * b.len();
        (count <= MOST_TERMS).then(|| self.spend(count))??;
        let product = self.without_known_squares(a.times(b));
        let is_modest = |(monomial, coefficient): (&Monomial, &Fraction)| {
            monomial.height() <= HIGHEST_EXPONENT
                && monomial.factors().len() <= MOST_FACTORS
                && fraction::is_modest(coefficient)
        };
        let is_usable = product.terms().all(is_modest);
        is_usable.then_some(product)
    }

    /// Replaces one known square in each term. That is no normal form, but it is an identity.
    fn without_known_squares(&self, polynomial: Polynomial) -> Polynomial {
        if self.squares.is_empty() {
            return polynomial;
        }
        let mut total = Polynomial::default();
        for (monomial, coefficient) in polynomial.terms() {
            let mut squared = monomial.factors().iter().filter(|factor| factor.1 >= 2);
            match squared.find_map(|factor| self.squares.get_key_value(&factor.0)) {
                Some((&atom, square)) if square.len() * polynomial.len() <= MOST_TERMS => {
                    let rest = monomial.over(&Monomial::of(atom, 2));
                    total.add_multiple(coefficient, &square.times_term(&Fraction::ONE, &rest));
                }
                _ => total.add_term(coefficient.clone(), monomial.clone()),
            }
        }
        total
    }
}

/// A sum below the line becomes one atom, which its constant multiples share. `None` for zero.
fn reciprocal(graph: &mut Graph, below: &Polynomial) -> Option<Polynomial> {
    let (first, _) = below.terms().next()?;
    let (factor, rest) = below.monic();
    let monomial =
        if below.len() == 1 { first.clone() } else { Monomial::of(rest.to_node(graph), 1) };
    Some(Polynomial::term(Fraction::ONE / factor, monomial.map(|exponent| -exponent)))
}
