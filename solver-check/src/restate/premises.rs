//! What follows from some equations by exact elimination.

use std::cmp::Ordering;

use solver_symbolic::graph::{Graph, NodeId};

use super::compared::Compared;
use crate::algebra::{Expander, Polynomial, Span};

pub struct Premises {
    expander: Expander,
    /// Each row is zero wherever the equations that are not settled hold.
    span: Span,
    /// The equations whose sides have a known order wherever they are defined and the rest hold.
    pub settled: Vec<(usize, Compared, Ordering)>,
}

impl Premises {
    /// Takes the equations among `comparisons`. Only those that are not settled become rows, so no
    /// two of them are each settled by the other.
    pub fn new(graph: &Graph, comparisons: &[(usize, Compared)]) -> Self {
        let mut this =
            Self { expander: Expander::default(), span: Span::default(), settled: Vec::new() };
        let mut nonlinear = Vec::new();
        for &(position, equation) in comparisons.iter().filter(|one| one.1.is_equation()) {
            match this.expander.difference(graph, equation.sides) {
                Some(linear) if this.expander.is_linear(&linear) => {
                    this.add(graph, position, equation)
                }
                Some(other) => nonlinear.push((other.terms().len(), position, equation)),
                None => {}
            }
        }
        this.expander.substitute(this.span.clone());
        // Short equations are the better ones to keep, since intervals overestimate them less.
        nonlinear.sort_by_key(|&(length, ..)| length);
        for (_, position, equation) in nonlinear {
            this.add(graph, position, equation);
        }
        this
    }

    fn add(&mut self, graph: &Graph, position: usize, equation: Compared) {
        let Some(rest) = self.difference(graph, equation.sides) else { return };
        match rest.as_number() {
            Some(value) => self.settled.push((position, equation, value.cmp0())),
            None => self.span.insert(&rest),
        }
    }

    /// Equals `left - right` wherever that is defined and the equations hold.
    pub fn difference(&mut self, graph: &Graph, sides: [NodeId; 2]) -> Option<Polynomial> {
        let difference = self.expander.difference(graph, sides)?;
        self.span.reduce(difference, &mut self.expander.budget)
    }
}
