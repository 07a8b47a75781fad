//! Multiplies formulas out.
//!
//! Wherever a formula is defined, so is each atom of its expansion, no atom with a negative exponent
//! is zero, and the two have the same value. The expansion may be defined at more points.

use std::collections::{BTreeMap, HashMap};

use solver_symbolic::graph::{Binary, Graph, Node, NodeId, Unary};

use super::{Budget, Polynomial, Span};

/// What is not multiplied out. Equal functions of equal polynomials have equal values.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Atom {
    Variable(u32),
    Unary(Unary, Polynomial),
    Binary(Binary, Polynomial, Polynomial),
    /// A monic sum that something is divided by.
    Divisor(Polynomial),
    /// A node that is not looked into.
    Opaque(NodeId),
}

#[derive(Default)]
pub struct Expander {
    pub budget: Budget,
    numbers: HashMap<Atom, usize>,
    /// By number.
    atoms: Vec<Atom>,
    known: BTreeMap<NodeId, Polynomial>,
    /// The linear equations that are taken to hold.
    linear: Span,
}

impl Expander {
    /// From now on, eliminates variables by `linear`. Expansions then hold only where its rows are zero.
    pub fn substitute(&mut self, linear: Span) {
        self.linear = linear;
        self.known.clear();
    }

    /// Takes a node to have this value. Expansions then hold only where it does.
    pub fn fix(&mut self, id: NodeId, value: Polynomial) {
        self.known.insert(id, value);
    }

    /// Whether each term is a number, or a number times a variable.
    pub fn is_linear(&self, polynomial: &Polynomial) -> bool {
        polynomial.terms().keys().all(|monomial| {
            let is_plain = |(&atom, &power): (&usize, &i32)| {
                power == 1 && matches!(self.atoms[atom], Atom::Variable(_))
            };
            monomial.len() <= 1 && monomial.iter().all(is_plain)
        })
    }

    /// The expansion of `left - right`.
    pub fn difference(&mut self, graph: &Graph, [left, right]: [NodeId; 2]) -> Option<Polynomial> {
        let mut waiting = vec![left, right];
        while let Some(&id) = waiting.last() {
            let (node, count) = (graph.node(id), waiting.len());
            if self.known.contains_key(&id) {
                waiting.pop();
                continue;
            }
            // The branch that an `if` does not take may be undefined, so it stays opaque.
            if !matches!(node, Node::Select(..)) {
                node.for_each_operand(|operand| {
                    waiting.extend((!self.known.contains_key(&operand)).then_some(operand))
                });
            }
            if waiting.len() == count {
                let expansion = self.expand(node).and_then(|raw| self.without_squares(raw));
                let expansion = expansion.unwrap_or_else(|| self.atom(Atom::Opaque(id)));
                self.known.insert(id, expansion);
            }
        }
        let sum = self.operand(left)?;
        sum.plus_product(&Polynomial::number(-1), &self.known[&right], &mut self.budget)
    }

    fn atom(&mut self, atom: Atom) -> Polynomial {
        Polynomial::atom(*self.numbers.entry(atom).or_insert_with_key(|atom| {
            self.atoms.push(atom.clone());
            self.atoms.len() - 1
        }))
    }

    /// A copy, which is paid for.
    fn operand(&mut self, id: NodeId) -> Option<Polynomial> {
        self.known.get(&id)?.times(&Polynomial::number(1), &mut self.budget)
    }

    fn expand(&mut self, node: &Node) -> Option<Polynomial> {
        match *node {
            Node::Variable(index) => {
                let variable = self.atom(Atom::Variable(index));
                self.linear.reduce(variable, &mut self.budget)
            }
            Node::Power(base, exponent @ ..0) => {
                self.reciprocal(base)?.power(exponent.unsigned_abs(), &mut self.budget)
            }
            Node::Binary(Binary::Divide, above, below) => {
                self.reciprocal(below)?.times(&self.known[&above], &mut self.budget)
            }
            Node::Unary(function, operand) => {
                let operand = self.operand(operand)?;
                self.call(function, operand)
            }
            Node::Binary(function, a, b) if !matches!(function, Binary::Add | Binary::Multiply) => {
                let (a, b) = (self.operand(a)?, self.operand(b)?);
                Some(self.atom(Atom::Binary(function, a, b)))
            }
            _ => Polynomial::of_arithmetic(node, |id| self.known.get(&id), &mut self.budget),
        }
    }

    /// An odd or even function gets one atom for `u` and `-u`.
    fn call(&mut self, function: Unary, operand: Polynomial) -> Option<Polynomial> {
        let is_negative = operand.terms().last_key_value().is_some_and(|last| *last.1 < 0);
        let sign = match function {
            Unary::Sin | Unary::Tan | Unary::Atan | Unary::Sinh | Unary::Tanh | Unary::Erf
                if is_negative =>
            {
                -1
            }
            Unary::Cos | Unary::Cosh | Unary::Abs if is_negative => 1,
            _ => return Some(self.atom(Atom::Unary(function, operand))),
        };
        let opposite = operand.times(&Polynomial::number(-1), &mut self.budget)?;
        let atom = self.atom(Atom::Unary(function, opposite));
        atom.times(&Polynomial::number(sign), &mut self.budget)
    }

    /// Where a quotient is defined its divisor is not zero, nor is any factor of that.
    fn reciprocal(&mut self, id: NodeId) -> Option<Polynomial> {
        let divisor = self.operand(id)?;
        if let Some(inverse) = divisor.inverse() {
            return Some(inverse);
        }
        let (scale, monic) = divisor.monic()?;
        let sum = self.atom(Atom::Divisor(monic));
        sum.times(&Polynomial::number(scale), &mut self.budget)?.inverse()
    }

    /// sqrt(u)² = u and cos(u)² = 1 - sin(u)², wherever the left side is defined.
    fn square(&mut self, atom: usize) -> Option<Polynomial> {
        match self.atoms[atom].clone() {
            Atom::Unary(Unary::Sqrt, operand) => Some(operand),
            Atom::Unary(Unary::Cos, operand) => {
                let square =
                    self.atom(Atom::Unary(Unary::Sin, operand)).power(2, &mut self.budget)?;
                Polynomial::number(1).plus_product(
                    &Polynomial::number(-1),
                    &square,
                    &mut self.budget,
                )
            }
            _ => None,
        }
    }

    /// Replaces the squares of square roots and of cosines, until none is left.
    fn without_squares(&mut self, mut polynomial: Polynomial) -> Option<Polynomial> {
        loop {
            let (mut next, mut replaced) = (Polynomial::default(), 0);
            for (monomial, value) in polynomial.terms() {
                let (mut rest, mut factor) = (monomial.clone(), Polynomial::number(1));
                let squared = monomial.iter().find(|&(&atom, &power)| {
                    power >= 2
                        && matches!(self.atoms[atom], Atom::Unary(Unary::Sqrt | Unary::Cos, _))
                });
                if let Some((&atom, &power)) = squared {
                    rest.remove(&atom);
                    rest.extend((power % 2 == 1).then_some((atom, 1)));
                    let half = u64::from(power.unsigned_abs() / 2);
                    factor = self.square(atom)?.power(half, &mut self.budget)?;
                    replaced += 1;
                }
                let rest = Polynomial::term(value.clone(), rest);
                next = next.plus_product(&rest, &factor, &mut self.budget)?;
            }
            if replaced == 0 {
                return Some(polynomial);
            }
            polynomial = next;
        }
    }
}
