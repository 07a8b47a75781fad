//! Equations that follow from the others, by exact elimination over the monomials that they share.
//!
//! The linear equations go first, and the variables that they fix are substituted in the rest. An
//! equation that is left with nothing is a sum of multiples of earlier ones, wherever those hold.

use solver_symbolic::graph::{Comparison, Graph, Node, NodeId};

use super::{BUDGET, Replacements, Required, settled};
use crate::algebra::{Basis, Expander, Fraction, Monomial, Polynomial};

/// What some equations say, for reducing other formulas by it.
pub(super) struct Elimination {
    expander: Expander,
    basis: Basis,
    budget: usize,
    /// The equations that came down to a number, and that number.
    settled: Vec<(Required, Fraction)>,
}

impl Elimination {
    pub(super) fn new<'a>(graph: &mut Graph, required: impl Iterator<Item = &'a Required>) -> Self {
        let (expander, basis) = (Expander::new(BUDGET), Basis::default());
        let mut this = Self { expander, basis, budget: BUDGET, settled: Vec::new() };
        let mut nonlinear = Vec::new();
        for &equation in required.filter(|one| one.comparison == Comparison::Equal) {
            let difference = this.expander.difference(graph, equation.sides);
            if is_linear(graph, &difference) {
                this.add(equation, difference);
            } else {
                nonlinear.push((difference.len(), equation));
            }
        }
        this.substitute_linear();
        // Of equations that depend on each other, the shorter ones are kept.
        nonlinear.sort_by_key(|&(length, _)| length);
        for (_, equation) in nonlinear {
            let difference = this.expander.difference(graph, equation.sides);
            this.add(equation, difference);
        }
        this
    }

    fn add(&mut self, equation: Required, difference: Polynomial) {
        let rest = self.basis.reduce(difference, &mut self.budget);
        match rest.as_constant() {
            Some(value) => self.settled.push((equation, value)),
            None => self.basis.insert(&rest),
        }
    }

    /// Starts the expansions again, with each variable that a linear equation gives put in its terms.
    fn substitute_linear(&mut self) {
        self.expander = Expander::new(BUDGET);
        for (leading, _) in self.basis.members() {
            let variable = Polynomial::term(Fraction::ONE, leading.clone());
            let value = self.basis.reduce(variable, &mut self.budget);
            self.expander.substitute(leading.factors()[0].0, value);
        }
    }

    /// A polynomial that equals `left - right` wherever the equations hold and both sides are defined.
    pub(super) fn reduce(&mut self, graph: &mut Graph, sides: [NodeId; 2]) -> Polynomial {
        let difference = self.expander.difference(graph, sides);
        self.basis.reduce(difference, &mut self.budget)
    }
}

fn is_linear(graph: &Graph, polynomial: &Polynomial) -> bool {
    let is_plain = |monomial: &Monomial| match *monomial.factors() {
        [] => true,
        [(atom, 1)] => matches!(graph.node(atom), Node::Variable(_)),
        _ => false,
    };
    polynomial.terms().all(|(monomial, _)| is_plain(monomial))
}

/// Keeps only the domain of each dependent equation. It goes to `implied`, as it may still narrow.
pub(super) fn drop(
    graph: &mut Graph,
    required: &[Required],
    implied: &mut Vec<NodeId>,
) -> Replacements {
    let mut replacements = Replacements::default();
    for (equation, value) in Elimination::new(graph, required.iter()).settled {
        let truth = if value.is_zero() { NodeId::TRUE } else { NodeId::FALSE };
        replacements.insert(equation.node, settled(graph, equation.sides, truth));
        implied.push(equation.node);
    }
    replacements
}
