//! Decides `forall` and `exists` on a box.

mod bisection;
mod piece;
mod witness;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use inari::Interval;
use solver::Proof;
use solver_core::problem::Problem;
use solver_core::problem::Variable;
use solver_symbolic::graph::{Node, NodeId, Quantified, Quantifier};

pub use witness::check_with_witness;

use crate::evaluate::{Formulas, Prepared, Sharpness};
use crate::operation::{ONE, UNIT, ZERO, between, declared, point};
use crate::place::Place;
use bisection::Bisection;
use piece::{Judge, Settles};

/// A box of a paving is one of many. A point may be as tight as the gap is small, and gets some seconds.
const PIECES_FOR_INNER_BOX: usize = 200_000;
const PIECES_FOR_POINT: usize = 600_000;

/// How many more pieces may be looked at for the claim at hand, by all quantifiers together.
#[derive(Clone, Default)]
pub struct Allowance(Rc<Cell<usize>>);

impl Allowance {
    pub fn renew(&self, proof: Proof) {
        self.0.set(if proof == Proof::Inner { PIECES_FOR_INNER_BOX } else { PIECES_FOR_POINT });
    }

    /// Takes one piece, and says whether there was one left.
    fn spend(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) > 0
    }
}

/// The range of a bound name, by enclosures of its ends.
#[derive(Clone, Copy)]
pub struct Range([Interval; 2]);

impl Range {
    pub fn all_of(Quantified { binder, .. }: &Quantified) -> Vec<Self> {
        let constraints = binder.bindings.iter().flat_map(|binding| binding.ends).collect();
        let ends = Problem { graph: binder.graph.clone(), constraints, ..Problem::default() };
        let formulas = Formulas::new(&ends);
        let values = formulas.evaluate(&Place::new(&[], &[]), Sharpness::Plain);
        binder
            .bindings
            .iter()
            .map(|binding| Self(binding.ends.map(|end| values.range(end))))
            .collect()
    }

    /// Holds every member.
    pub fn outer(self) -> Interval {
        self.0[0].convex_hull(self.0[1])
    }

    /// Holds only members.
    pub fn inner(self) -> Interval {
        let (lo, hi) = (self.0[0].sup(), self.0[1].inf());
        if lo <= hi { between(lo, hi) } else { Interval::EMPTY }
    }

    /// Encloses some member, at or near `value`.
    fn member(self, value: f64) -> Interval {
        if self.inner().contains(value) {
            point(value)
        } else {
            self.0[usize::from(value > self.0[0].sup())]
        }
    }
}

/// A quantifier as a model of its own. Its names are the variables, and its arguments the parameters.
pub struct Body {
    quantifier: Quantifier,
    /// Its one constraint is the body for `exists`, and the opposite for `forall`.
    problem: Problem,
    prepared: Rc<Prepared>,
    ranges: Vec<Range>,
    /// The conditions in it that are no connectives, sorted, each with the nodes under it.
    conditions: Vec<(NodeId, Vec<NodeId>)>,
    /// The names that the body has.
    used: Vec<usize>,
    /// The last box and its truth, since a place is often evaluated twice.
    last: RefCell<Option<(Vec<Interval>, Interval)>>,
}

impl Body {
    pub fn new(outer: &Problem, quantified: &Quantified, allowance: &Allowance) -> Self {
        let (binder, ranges) = (quantified.binder.clone(), Range::all_of(quantified));
        let mut problem = Problem { tables: outer.tables.clone(), ..Problem::default() };
        problem.variables = vec![Variable::real(declared(Interval::ENTIRE)); ranges.len()];
        let graph = &mut problem.graph;
        let arguments = (0..binder.arguments as u32).map(|index| graph.parameter(index)).collect();
        let names: Vec<_> = (0..ranges.len() as u32).map(|index| graph.variable(index)).collect();
        let (quantifier, body) = (binder.quantifier, binder.body);
        let body = graph.instantiate(&Quantified { binder, arguments }, body, &names);
        let sought = if quantifier == Quantifier::Exists { body } else { graph.not(body) };
        let nodes = graph.reachable(&[sought]);
        let is_plain_condition = |&id: &NodeId| {
            matches!(
                graph.node(id),
                Node::Compare(..) | Node::Row(..) | Node::AllDifferent(_) | Node::Quantified(_)
            )
        };
        let conditions = nodes.iter().copied().filter(is_plain_condition);
        let conditions = conditions.map(|id| (id, graph.reachable(&[id]))).collect();
        let used = (0..names.len()).filter(|&name| nodes.contains(&names[name])).collect();
        problem.constraints.push(sought);
        Self {
            quantifier,
            prepared: Formulas::sharing(&problem, allowance).prepared,
            problem,
            ranges,
            conditions,
            last: RefCell::new(None),
            used,
        }
    }

    /// 1 if the quantifier holds at each point of the box, 0 if at none, and otherwise both.
    pub fn truth(&self, arguments: Vec<Interval>) -> Interval {
        if let Some((_, truth)) = self.last.borrow().as_ref().filter(|last| last.0 == arguments) {
            return *truth;
        }
        let formulas = Formulas { problem: &self.problem, prepared: self.prepared.clone() };
        let search =
            Bisection { body: self, judge: Judge { body: self, formulas }, arguments: &arguments };
        let truth = match (search.run(), self.quantifier) {
            (Settles::Unknown, _) => UNIT,
            (Settles::All, Quantifier::Exists) | (Settles::None, Quantifier::Forall) => ONE,
            (Settles::All, Quantifier::Forall) | (Settles::None, Quantifier::Exists) => ZERO,
        };
        self.last.replace(self.prepared.allowance.spend().then_some((arguments, truth)));
        truth
    }
}
