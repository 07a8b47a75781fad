//! Writes quantifiers out as plain constraints.
//!
//! An `exists` that must hold, or a `forall` that must fail, is *existential*: its names become new
//! variables, and the model keeps its solutions. Any other is *universal*: its body is stated at some
//! values only, so the model keeps its solutions and may gain more. A quantifier that cannot be
//! written out stays as it is.

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binding, Comparison, Graph, Node, NodeId, Quantified, Quantifier};

use super::instances::Instances;
use crate::number::constant::Constants;
use crate::number::interval::Interval;
use crate::problem::{Problem, Variable};
use crate::quantify::Range;
use crate::quantify::sought::{Literal, map_literals, normal_form, stated};

/// A nest multiplies the values. Once the model has grown by this many nodes, no more is written out.
const MOST_NEW_NODES: usize = 100_000;
/// A margin takes at most this share of a range's radius off each end.
const MOST_SHRINKING: f64 = 0.25;

/// A model whose first variables, and whose constraints by position, stand for those of another.
pub(super) struct Unfolded {
    pub(super) problem: Problem,
    /// Each universal quantifier that was written out: its place among the instances, and its arguments.
    pub(super) universals: Vec<(usize, Box<[NodeId]>)>,
}

/// Writes out the existential quantifiers that stand in no universal one.
pub(super) fn existentials(problem: &Problem) -> Problem {
    Unfolder::run(problem, None, 0.0).problem
}

/// Writes out all quantifiers. Inside the universal ones, each inequality must then hold by `margin`.
/// Only with a margin of zero is no solution lost.
pub(super) fn all(problem: &Problem, instances: &mut Instances, margin: f64) -> Unfolded {
    Unfolder::run(problem, Some(instances), margin)
}

/// Whether a quantifier with this truth says something of every value.
pub(super) fn is_universal(quantified: &Quantified, truth: bool) -> bool {
    (quantified.binder.quantifier == Quantifier::Forall) == truth
}

/// Encloses an argument of a quantifier on a box of the variables.
pub(super) fn range_of(
    (graph, argument): (&Graph, NodeId),
    side: impl Fn(usize) -> Interval,
    parameters: &[Interval],
) -> Interval {
    match *graph.node(argument) {
        Node::Variable(index) => side(index as usize),
        Node::Parameter(index) => parameters[index as usize],
        _ => Constants::new().enclose(graph, argument).value,
    }
}

/// Where a condition stands.
#[derive(Clone, Copy, Debug)]
struct Position {
    /// Whether every solution satisfies it.
    is_required: bool,
    /// By how much its inequalities must hold.
    margin: f64,
}

struct Unfolder<'a> {
    /// Its graph is taken out while it is worked on.
    problem: Problem,
    instances: Option<&'a mut Instances>,
    margin: f64,
    universals: Vec<(usize, Box<[NodeId]>)>,
    /// The position of the constraint at hand.
    constraint: usize,
    most_nodes: usize,
    /// For a quantifier and a truth, one whose body says in normal form that its own has that truth.
    normal: FxHashMap<Literal, Quantified>,
}

impl<'a> Unfolder<'a> {
    fn run(problem: &Problem, instances: Option<&'a mut Instances>, margin: f64) -> Unfolded {
        let mut problem = problem.clone();
        let mut graph = std::mem::take(&mut problem.graph);
        let most_nodes = graph.node_count() + MOST_NEW_NODES;
        let (universals, normal) = Default::default();
        let mut this =
            Self { problem, instances, margin, universals, constraint: 0, most_nodes, normal };
        for position in 0..this.problem.constraints.len() {
            let root = this.problem.constraints[position];
            if graph.has_quantifier(root) {
                this.constraint = position;
                let place = Position { is_required: true, margin: 0.0 };
                this.problem.constraints[position] = this.condition(&mut graph, root, place);
            }
        }
        Unfolded { problem: Problem { graph, ..this.problem }, universals: this.universals }
    }

    fn condition(&mut self, graph: &mut Graph, root: NodeId, position: Position) -> NodeId {
        let root = map_literals(graph, (root, true), stated);
        let mut parts = graph.conjuncts(&[root]);
        for part in &mut parts {
            let is_lone = !matches!(graph.node(*part), Node::Or(_) | Node::Select(..));
            let position = Position { is_required: position.is_required && is_lone, ..position };
            *part =
                map_literals(graph, (*part, true), |graph, own| self.literal(graph, own, position));
        }
        graph.and(parts)
    }

    fn literal(&mut self, graph: &mut Graph, literal: Literal, position: Position) -> NodeId {
        let written_out = match *graph.node(literal.0) {
            Node::Quantified(ref own) => self.quantifier(graph, &own.clone(), literal, position),
            _ => None,
        };
        written_out.unwrap_or_else(|| {
            let condition = stated(graph, literal);
            tightened(graph, condition, position.margin)
        })
    }

    fn quantifier(
        &mut self,
        graph: &mut Graph,
        quantified: &Quantified,
        literal @ (_, truth): Literal,
        position: Position,
    ) -> Option<NodeId> {
        // Written out, a body that is undefined would rule the point out. That is right only where
        // the body must be true at every solution.
        let may_be_undefined = position.is_required && truth;
        if graph.node_count() > self.most_nodes
            || !(may_be_undefined || self.is_defined(graph, quantified))
        {
            return None;
        }
        let normal = self.normal(quantified, literal);
        let (values, position) = match is_universal(quantified, truth) {
            true => (self.values(graph, quantified)?, Position { margin: self.margin, ..position }),
            false => (vec![self.new_variables(graph, quantified, position.margin)], position),
        };
        let instance = |values: Vec<NodeId>| {
            let body = graph.instantiate(&normal, normal.binder.body, &values);
            self.condition(graph, body, position)
        };
        let instances: Vec<NodeId> = values.into_iter().map(instance).collect();
        Some(graph.and(instances))
    }

    fn normal(&mut self, quantified: &Quantified, literal: Literal) -> Quantified {
        let make = || {
            let mut binder = (*quantified.binder).clone();
            binder.body = normal_form(&mut binder.graph, (binder.body, literal.1));
            Quantified { binder: binder.into(), arguments: quantified.arguments.clone() }
        };
        self.normal.entry(literal).or_insert_with(make).clone()
    }

    /// Whether the body is surely defined for all values of its names and of the variables.
    fn is_defined(&self, graph: &Graph, Quantified { binder, arguments }: &Quantified) -> bool {
        if binder.graph.is_total(binder.body) {
            return true;
        }
        let declared = |index: usize| self.problem.variables[index].outer;
        let outside =
            arguments.iter().map(|&own| range_of((graph, own), declared, &self.problem.parameters));
        let ranges: Vec<Interval> =
            outside.chain(Range::all_of(binder).into_iter().map(Range::outer)).collect();
        let mut constants = Constants::new();
        for id in binder.graph.reachable(&[binder.body]) {
            if let Node::Variable(index) = *binder.graph.node(id) {
                constants.assume(id, ranges[index as usize]);
            }
        }
        constants.enclose(&binder.graph, binder.body).certain
    }

    /// Members of the ranges of a universal quantifier, if such are to be written out.
    fn values(&mut self, graph: &mut Graph, quantified: &Quantified) -> Option<Vec<Vec<NodeId>>> {
        let instances = self.instances.as_mut()?;
        let place = instances.place_of(&quantified.binder, self.constraint, &self.problem);
        self.universals.push((place, quantified.arguments.clone()));
        let (universal, bindings) = (&instances.0[place], &quantified.binder.bindings);
        let ranges = universal.decider.ranges();
        let mut member = |(name, &value): (usize, &f64)| match ranges[name].end_at(value) {
            Some(end) => graph.instantiate(quantified, bindings[name].ends[end], &[]),
            None => graph.float(value),
        };
        Some(
            universal
                .values
                .iter()
                .map(|value| value.iter().enumerate().map(&mut member).collect())
                .collect(),
        )
    }

    /// A variable for each name of an existential quantifier, kept `margin` from the ends of its range.
    fn new_variables(
        &mut self,
        graph: &mut Graph,
        quantified: &Quantified,
        margin: f64,
    ) -> Vec<NodeId> {
        let bindings = quantified.binder.bindings.iter().zip(Range::all_of(&quantified.binder));
        let declare = |(binding, range): (&Binding, Range)| {
            if binding.ends[0] == binding.ends[1] {
                return graph.instantiate(quantified, binding.ends[0], &[]);
            }
            let (inner, room) =
                (range.inner(), margin.min(MOST_SHRINKING * range.outer().radius()));
            self.problem.variables.push(match Interval::new(inner.lo + room, inner.hi - room) {
                kept if room > 0.0 && !kept.is_empty() => Variable::real(kept),
                _ => Variable { inner, ..Variable::real(range.outer()) },
            });
            graph.variable(self.problem.variables.len() as u32 - 1)
        };
        bindings.map(declare).collect()
    }
}

/// An inequality of a function with zero, which must now hold by `margin`. One between constants is
/// left as it is, since no choice of the variables could give it more room.
fn tightened(graph: &mut Graph, condition: NodeId, margin: f64) -> NodeId {
    let Node::Compare(comparison, function, NodeId::ZERO) = *graph.node(condition) else {
        return condition;
    };
    let bound = match comparison {
        _ if graph.is_constant(function) => return condition,
        Comparison::Less | Comparison::LessEqual => graph.float(-margin),
        Comparison::Greater | Comparison::GreaterEqual => graph.float(margin),
        Comparison::Equal | Comparison::NotEqual => return condition,
    };
    graph.compare(comparison, function, bound)
}
