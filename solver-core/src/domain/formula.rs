//! One constraint, laid out as steps for narrowing over domains.

use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId, Term, Unary, Wholeness};
use solver_symbolic::relation::Table;

use super::function::Function;
use crate::number::constant::Constants;
use crate::number::interval::Interval;
use crate::number::primitive::{Shape, unary_shape};
use crate::problem::Problem;
use crate::quantify::Decider;

/// The position of a step in its formula.
pub(super) type Slot = usize;

/// Conditions have the value 1 where they hold and 0 where they do not.
#[derive(Clone, Debug)]
pub(super) enum Operation {
    Variable,
    /// A constant or a parameter, and whether it is surely defined.
    Known(Interval, bool),
    Negate(Slot),
    Apply(Function, Slot),
    Binary(Binary, Slot, Slot),
    Select(Slot, Slot, Slot),
    Compare(Comparison, Slot, Slot),
    Not(Slot),
    /// An `or` if the truth value that settles it is `true`, and otherwise an `and`.
    Connective(bool, Box<[Slot]>),
    AllDifferent(Box<[Slot]>),
    Row(Arc<Table>, Box<[Slot]>),
    Quantified(Arc<Decider>, Box<[Slot]>),
}

impl Operation {
    pub(super) fn operands(&self) -> impl Iterator<Item = Slot> + '_ {
        let (few, count, many) = match *self {
            Self::Variable | Self::Known(..) => ([0; 3], 0, &[][..]),
            Self::Negate(a) | Self::Apply(_, a) | Self::Not(a) => ([a, 0, 0], 1, &[][..]),
            Self::Binary(_, a, b) | Self::Compare(_, a, b) => ([a, b, 0], 2, &[][..]),
            Self::Select(a, b, c) => ([a, b, c], 3, &[][..]),
            Self::Connective(_, ref all)
            | Self::AllDifferent(ref all)
            | Self::Row(_, ref all)
            | Self::Quantified(_, ref all) => ([0; 3], 0, &all[..]),
        };
        few.into_iter().take(count).chain(many.iter().copied())
    }

    pub(super) fn is_leaf(&self) -> bool {
        matches!(self, Self::Variable | Self::Known(..))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) operation: Operation,
    /// Whether it and all below it are defined everywhere.
    pub(super) total: bool,
    /// Whether its values are whole numbers.
    pub(super) whole: bool,
}

/// The variables come first, operands come before their users, and the last step is the constraint.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    /// The variable of each of the first steps.
    pub(super) variables: SmallVec<[u32; 4]>,
    pub(super) steps: Vec<Step>,
}

impl Formula {
    pub(super) fn new(problem: &Problem, constants: &mut Constants, root: NodeId) -> Self {
        let graph = &problem.graph;
        let mut nodes = graph.reachable(&[root]);
        // A constant is enclosed without the tables, so one that rests on a row needs its steps.
        let mut on_rows = FxHashSet::default();
        nodes.retain(|&id| {
            if !graph.is_constant(id) {
                return true;
            }
            let mut on_row = matches!(graph.node(id), Node::Row(..));
            graph.node(id).for_each_operand(|operand| on_row |= on_rows.contains(&operand));
            on_rows.extend(on_row.then_some(id));
            on_row
        });
        nodes.sort_by_key(|&id| !matches!(graph.node(id), Node::Variable(_)));
        let formula = Self { variables: SmallVec::new(), steps: Vec::new() };
        let mut builder = Builder { formula, graph, constants, slots: FxHashMap::default() };
        for id in nodes {
            let slot = builder.lower(problem, id);
            builder.slots.insert(id, slot);
        }
        builder.slot(root);
        builder.formula.steps.shrink_to_fit();
        builder.formula
    }

    /// The steps that `slot` is worked out from, itself included, last first.
    pub(super) fn below(&self, slot: Slot) -> Vec<Slot> {
        let (mut found, mut waiting) = (Vec::new(), BinaryHeap::from([slot]));
        while let Some(next) = waiting.pop() {
            let operation = &self.steps[next].operation;
            if found.last() != Some(&next) && !operation.is_leaf() {
                found.push(next);
                waiting.extend(operation.operands());
            }
        }
        found
    }

    /// Whether the parts of a condition may narrow each other. Plain bounds cannot.
    pub(super) fn is_compound(&self, slot: Slot) -> bool {
        let is_known = |slot: Slot| matches!(self.steps[slot].operation, Operation::Known(..));
        let is_bound = |slot: Slot| match self.steps[slot].operation {
            Operation::Compare(_, a, b) => a.min(b) < self.variables.len() && is_known(a.max(b)),
            _ => false,
        };
        match &self.steps[slot].operation {
            Operation::Connective(_, parts) => !parts.iter().all(|&part| is_bound(part)),
            operation => matches!(operation, Operation::Not(_) | Operation::Select(..)),
        }
    }

    /// Whether it can make a hole in domains that have none.
    pub(super) fn makes_holes(&self) -> bool {
        let is_known = |slot: Slot| matches!(self.steps[slot].operation, Operation::Known(..));
        self.steps.iter().any(|step| match step.operation {
            Operation::Variable | Operation::Known(..) | Operation::Negate(_) => false,
            Operation::Binary(Binary::Add | Binary::Min | Binary::Max, ..) => false,
            Operation::Binary(Binary::Multiply | Binary::Divide, _, b) => !is_known(b),
            Operation::Compare(comparison, ..) => comparison == Comparison::NotEqual,
            Operation::Apply(Function::Power(exponent), _) => exponent < 0 || exponent % 2 == 0,
            Operation::Apply(Function::Named(function), _) => {
                unary_shape(function) != Shape::Monotone
            }
            _ => true,
        })
    }

    /// Whether a run of whole numbers may stand for less than it seems: `2*k` skips the odd ones,
    /// and `x = k` leaves a real `x` nothing in between.
    pub(super) fn spreads_whole_numbers(&self) -> bool {
        self.steps.iter().any(|step| match step.operation {
            Operation::Variable => !step.whole,
            Operation::Binary(function, ..) => function != Binary::Add,
            Operation::Apply(function, _) => function != Function::Named(Unary::Abs),
            _ => false,
        })
    }
}

struct Builder<'a> {
    formula: Formula,
    graph: &'a Graph,
    constants: &'a mut Constants,
    slots: FxHashMap<NodeId, Slot>,
}

impl Builder<'_> {
    fn push(&mut self, operation: Operation) -> Slot {
        let steps = &mut self.formula.steps;
        let all_whole = operation.operands().all(|slot| steps[slot].whole);
        let is_whole = |wholeness| match wholeness {
            Wholeness::Everywhere => true,
            Wholeness::OfWholeNumbers => all_whole,
            Wholeness::NotPromised => false,
        };
        let (total, whole) = match operation {
            Operation::Known(value, certain) => {
                (certain, value.is_point() && value.lo.fract() == 0.0)
            }
            Operation::Negate(_) => (true, all_whole),
            Operation::Apply(Function::Power(count), _) => (count >= 0, count >= 0 && all_whole),
            Operation::Apply(Function::DoubtfulPower(_), _) => (false, false),
            Operation::Apply(Function::Named(function), _) => {
                (function.is_total(), is_whole(function.wholeness()))
            }
            Operation::Binary(function, ..) => {
                (function.is_total(), is_whole(function.wholeness()))
            }
            Operation::Select(_, then, otherwise) => {
                (true, steps[then].whole && steps[otherwise].whole)
            }
            _ => (true, false),
        };
        let total = total && operation.operands().all(|slot| steps[slot].total);
        steps.push(Step { operation, total, whole });
        steps.len() - 1
    }

    /// The slot of an operand. Only a constant can be without one yet.
    fn slot(&mut self, id: NodeId) -> Slot {
        if let Some(&slot) = self.slots.get(&id) {
            return slot;
        }
        let known = self.constants.enclose(self.graph, id);
        let slot = self.push(Operation::Known(known.value, known.certain));
        self.slots.insert(id, slot);
        slot
    }

    fn all(&mut self, ids: &[NodeId]) -> Box<[Slot]> {
        ids.iter().map(|&id| self.slot(id)).collect()
    }

    fn by_whole(&mut self, function: Binary, slot: Slot, value: i64) -> Slot {
        if value == 1 {
            return slot;
        }
        let value = self.push(Operation::Known(Interval::point(value as f64), true));
        self.push(Operation::Binary(function, slot, value))
    }

    fn term(&mut self, Term { coefficient, node }: Term) -> Slot {
        let slot = self.slot(node);
        match self.graph.as_rational(coefficient) {
            _ if coefficient == NodeId::MINUS_ONE => self.push(Operation::Negate(slot)),
            // In two steps, `x/10 < 1` ends exactly at 10.
            Some(ratio) => {
                let scaled = self.by_whole(Binary::Multiply, slot, ratio.numerator());
                self.by_whole(Binary::Divide, scaled, ratio.denominator())
            }
            None => {
                let scale = self.slot(coefficient);
                self.push(Operation::Binary(Binary::Multiply, slot, scale))
            }
        }
    }

    fn chain(&mut self, function: Binary, slots: Vec<Slot>) -> Slot {
        let join = |left, &right| self.push(Operation::Binary(function, left, right));
        slots[1..].iter().fold(slots[0], join)
    }

    fn lower(&mut self, problem: &Problem, id: NodeId) -> Slot {
        let operation = match *self.graph.node(id) {
            Node::Variable(index) => {
                self.formula.variables.push(index);
                let slot = self.push(Operation::Variable);
                self.formula.steps[slot].whole = problem.variables[index as usize].whole;
                return slot;
            }
            Node::Constant(_) | Node::Truth(_) => return self.slot(id),
            Node::Bound(_) => unreachable!("the builder lets no bound name out of its quantifier"),
            Node::Quantified(ref own) => {
                let decider = Decider::new(&own.binder, &problem.tables);
                Operation::Quantified(Arc::new(decider), self.all(&own.arguments))
            }
            Node::Parameter(index) => Operation::Known(problem.parameters[index as usize], true),
            Node::Sum { ref terms, offset } => {
                let mut slots: Vec<Slot> = terms.iter().map(|&term| self.term(term)).collect();
                slots.extend((offset != NodeId::ZERO).then(|| self.slot(offset)));
                return self.chain(Binary::Add, slots);
            }
            Node::Product(ref factors) => {
                let slots = self.all(factors).into();
                return self.chain(Binary::Multiply, slots);
            }
            Node::Power(base, exponent) => {
                Operation::Apply(Function::Power(exponent), self.slot(base))
            }
            Node::Unary(function, x) => Operation::Apply(Function::Named(function), self.slot(x)),
            Node::Binary(function, a, b) => match self.constant_power(function, b) {
                Some(power) => Operation::Apply(power, self.slot(a)),
                None => Operation::Binary(function, self.slot(a), self.slot(b)),
            },
            Node::Select(test, then, otherwise) => {
                Operation::Select(self.slot(test), self.slot(then), self.slot(otherwise))
            }
            Node::Compare(comparison, a, b) => {
                Operation::Compare(comparison, self.slot(a), self.slot(b))
            }
            Node::Not(operand) => Operation::Not(self.slot(operand)),
            Node::And(ref operands) => Operation::Connective(false, self.all(operands)),
            Node::Or(ref operands) => Operation::Connective(true, self.all(operands)),
            Node::AllDifferent(ref operands) => Operation::AllDifferent(self.all(operands)),
            Node::Row(table, ref operands) => {
                Operation::Row(problem.tables[table as usize].clone(), self.all(operands))
            }
        };
        self.push(operation)
    }

    /// A power whose exponent is a constant that may be whole, and so may take any base.
    fn constant_power(&mut self, function: Binary, exponent: NodeId) -> Option<Function> {
        if function != Binary::Pow || !self.graph.is_constant(exponent) {
            return None;
        }
        let known = self.constants.enclose(self.graph, exponent);
        match known.as_whole() {
            Some(exponent) if known.certain => Some(Function::Power(exponent)),
            _ if known.value.whole_part().is_empty() => None,
            _ => Some(Function::DoubtfulPower(known)),
        }
    }
}
