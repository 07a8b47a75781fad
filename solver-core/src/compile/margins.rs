//! Sums of entries of the Jacobian, in which what cancels is cancelled exactly.
//!
//! In a network, each branch adds its slope to the diagonal and takes the same off a neighbour.
//! Intervals forget that the two are the same number. Here the sums are opened, and like terms are
//! collected in exact fractions before anything is enclosed.

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId};

use super::{Compiled, System};
use crate::algebra::{Fraction, Polynomial, fraction};
use crate::number::constant::Constants;
use crate::number::interval::Interval;
use crate::tape::Values;

/// Sums are opened to this depth. What lies deeper stays one term.
const DEEPEST: usize = 12;
/// So does a sum or a product that would have more terms than this.
const MOST_TERMS: usize = 10_000;
/// So does one with a higher exponent, or a coefficient that is not modest. A constant that is built
/// by squaring again and again would otherwise overflow the one, and take for ever over the other.
const HIGHEST_EXPONENT: i32 = 64;
/// The terms that may be handled for each step of the system's tape. After that, nothing is opened.
const TERMS_PER_STEP: usize = 40;
/// The work of handling one term.
const TERM_WORK: u64 = 150;

/// Encloses sums of the Jacobian's entries over the box on which it was evaluated.
pub(crate) struct Margins<'a> {
    graph: &'a Graph,
    system: &'a System,
    values: &'a Values,
    constants: Constants,
    /// The expansions of constant nodes, most of which recur in every row.
    known: FxHashMap<NodeId, Polynomial>,
    terms: usize,
}

impl<'a> Margins<'a> {
    pub(crate) fn new(compiled: &'a Compiled, values: &'a Values) -> Self {
        let (graph, system) = (&compiled.problem.graph, &compiled.system);
        Self {
            graph,
            system,
            values,
            constants: Constants::new(),
            known: Default::default(),
            terms: 0,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        TERM_WORK * self.terms as u64
    }

    /// Encloses a sum of entries, each with its index in the system and a sign. They must be defined
    /// on the whole box, and then so is each of their terms.
    pub(crate) fn enclose(&mut self, entries: impl Iterator<Item = (usize, i8)>) -> Interval {
        let mut total = Polynomial::default();
        for (entry, sign) in entries {
            total.add_multiple(
                &Fraction::from(sign),
                &self.expand(self.system.derivatives[entry], 0),
            );
        }
        Interval::sum_of(total.terms().map(|(monomial, coefficient)| {
            let factors = monomial.factors().iter();
            factors.fold(fraction::enclose(coefficient), |product, &(atom, exponent)| {
                product * self.range_of(atom).powi(exponent.into())
            })
        }))
    }

    fn range_of(&mut self, atom: NodeId) -> Interval {
        match self.graph.is_constant(atom) {
            true => self.constants.enclose(self.graph, atom).value,
            false => self.values.ranges[self.system.slots[atom.index()] as usize],
        }
    }

    /// A polynomial with the value of `id`.
    fn expand(&mut self, id: NodeId, depth: usize) -> Polynomial {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        let may_open =
            depth < DEEPEST && self.terms < TERMS_PER_STEP * self.system.tape.steps.len();
        let is_modest = |own: &Polynomial| {
            own.terms().all(|(monomial, coefficient)| {
                monomial.height() <= HIGHEST_EXPONENT && fraction::is_modest(coefficient)
            })
        };
        let opened = may_open.then(|| self.open(id, depth + 1)).flatten().filter(is_modest);
        let expansion = opened.unwrap_or_else(|| Polynomial::atom(id));
        if self.graph.is_constant(id) {
            self.known.insert(id, expansion.clone());
        }
        expansion
    }

    /// `None` for what stays one term. A product of varying factors does, since multiplying it out
    /// would widen its range.
    fn open(&mut self, id: NodeId, depth: usize) -> Option<Polynomial> {
        let (graph, mut total) = (self.graph, Polynomial::default());
        // Sums of constants are not multiplied together, or a recurrence would double them each time.
        if let Node::Binary(Binary::Multiply, a, b) = *graph.node(id) {
            let (a, b) = (self.expand(a, depth), self.expand(b, depth));
            self.terms += a.len() + b.len();
            return (a.len().min(b.len()) <= 1).then(|| a.times(&b));
        }
        let mut add = |a: NodeId, b: NodeId| {
            let (a, b) = (self.expand(a, depth), self.expand(b, depth));
            self.terms += a.len() * b.len();
            (total.len() + a.len() * b.len() <= MOST_TERMS)
                .then(|| total.add_multiple(&Fraction::ONE, &a.times(&b)))
        };
        match *graph.node(id) {
            Node::Constant(ref constant) => {
                return fraction::of_constant(constant).map(Polynomial::constant);
            }
            Node::Sum { ref terms, offset } => {
                terms.iter().try_for_each(|term| add(term.coefficient, term.node))?;
                add(NodeId::ONE, offset)?;
            }
            // This, like the product above, is only ever of constants.
            Node::Binary(Binary::Add, a, b) => {
                [a, b].into_iter().try_for_each(|own| add(NodeId::ONE, own))?
            }
            _ => return None,
        }
        Some(total)
    }
}
