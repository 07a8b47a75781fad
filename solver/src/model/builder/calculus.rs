//! Formulas worked out from others: derivatives, substitutions and ranges.

use rustc_hash::FxHashMap;
use solver_core::number::primitive::{binary_value, unary_value};
use solver_symbolic::graph::{Binary, Node, NodeId, Partial, Term};
use solver_symbolic::written::Written;

use super::{Builder, Checked, Domain, Formula, Range, Reach, RealPower};
use crate::Interval;

/// The derivatives of one formula.
pub(crate) struct Gradient {
    of: Formula,
    partials: Vec<Partial>,
}

impl Builder {
    /// Whether `formula` is plainly a variable or a parameter, so that it has derivatives by it.
    pub fn is_unknown(&self, formula: Formula) -> bool {
        matches!(self.problem.graph.node(formula.node), Node::Variable(_) | Node::Parameter(_))
    }

    pub fn gradient(&mut self, of: Formula) -> Gradient {
        Gradient { of, partials: self.problem.graph.gradient(of.node) }
    }

    /// The derivative by one [unknown](Self::is_unknown).
    pub fn derivative(&mut self, Gradient { of, partials }: &Gradient, by: Formula) -> Formula {
        let found = partials.binary_search_by_key(&by.node(), |partial| partial.input);
        let rate = found.map_or(NodeId::ZERO, |position| partials[position].derivative);
        // The zero term keeps the derivative undefined wherever its formula is.
        let terms = [Term::new(NodeId::ONE, rate), Term::new(NodeId::ZERO, of.node)];
        let node = self.problem.graph.weighted_sum(terms);
        Formula::new(node, const { Written::of("derivative") }, &[*of, by])
    }

    /// An unknown that takes the place of an argument, until [`substitute`](Self::substitute)
    /// replaces it.
    pub fn stand_in(&mut self) -> Formula {
        self.stand_ins += 1;
        self.push_parameter(&Domain::of(Interval::ENTIRE))
    }

    /// `formulas` with each stand-in of `arguments` replaced by the formula that it is paired with.
    pub fn substitute(
        &mut self,
        formulas: &[Formula],
        arguments: &[(Formula, Formula)],
        reading: RealPower,
        reach: Reach,
    ) -> Checked<Vec<Formula>> {
        self.stand_ins -= arguments.len();
        let mut images = FxHashMap::default();
        let mut written = const { Written::of("substitution") }.then(reading.written());
        for &(stand_in, argument) in arguments {
            images.insert(stand_in.node, argument.node);
            written = written.then(stand_in.written).then(argument.written);
        }
        for id in self.reachable(formulas) {
            if !images.contains_key(&id) {
                let image = match self.problem.graph.node(id).clone() {
                    Node::Binary(Binary::Pow, base, exponent) => {
                        self.raise_node(images[&base], images[&exponent], reading, Reach::Perhaps)?
                    }
                    node => self.problem.graph.rebuild(&node, |operand| images[&operand]),
                };
                images.insert(id, image);
            }
        }
        let image = |&formula: &Formula| Formula::new(images[&formula.node()], written, &[formula]);
        let results: Vec<Formula> = formulas.iter().map(image).collect();
        self.defined_throughout(&results, reach)?;
        Ok(results)
    }

    /// What interval arithmetic gives for a formula in constants and uncertain parameters.
    pub fn range_of(&mut self, formula: Formula) -> Checked<Range> {
        const UNDEFINED: &str = "this constant is undefined, or cannot be shown to be defined";
        let mut ranges: FxHashMap<NodeId, Interval> = FxHashMap::default();
        for id in self.reachable(&[formula]) {
            let of = |operand: &NodeId| ranges[operand];
            let range = match self.problem.graph.node(id) {
                Node::Variable(index) => {
                    let name = &self.names[*index as usize];
                    return Err(format!("this must be constant, but it depends on `{name}`"));
                }
                _ if self.problem.graph.is_constant(id) => self.enclosure(id).ok_or(UNDEFINED)?,
                Node::Parameter(index) => self.problem.parameters[*index as usize],
                Node::Sum { terms, offset } => terms
                    .iter()
                    .fold(of(offset), |sum, term| sum + of(&term.coefficient) * of(&term.node)),
                Node::Product(factors) => {
                    factors[1..].iter().fold(of(&factors[0]), |product, next| product * of(next))
                }
                Node::Power(base, exponent) => of(base).powi(*exponent),
                Node::Unary(function, x) => unary_value(*function, of(x)),
                Node::Binary(function, a, b) => binary_value(*function, of(a), of(b)),
                Node::Select(_, then, otherwise) => of(then).hull(of(otherwise)),
                _ => Interval::ENTIRE,
            };
            ranges.insert(id, range);
        }
        let range = ranges[&formula.node()];
        if range.is_empty() {
            return Err(UNDEFINED.into());
        }
        // Each end counts by its value. Other arithmetic would give another range, and with it
        // another set of solutions.
        Ok(Range { lo: self.float(range.lo()).ok(), hi: self.float(range.hi()).ok() })
    }
}
