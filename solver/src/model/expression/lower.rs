//! Takes formulas into a model's graph, without recursion.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use solver_symbolic::graph::{NodeId, Term};

use super::{Compound, Expr, Form, Operation, bind};
use crate::model::algebra::{Algebra, Checked};
use crate::{Error, Interval, Location, Model, Origin};

/// How many recent templates are remembered: few enough to stay in the cache.
const RECENT: usize = 1024;

/// What a model remembers of the formulas that it has taken.
#[derive(Clone, Debug, Default)]
pub(in crate::model) struct Lowered {
    /// Shared parts by their addresses, which stay taken while the parts are held here. Without
    /// this, a long sum used in many constraints would be read again for each.
    shared: FxHashMap<usize, Shared>,
    /// The index of each uncertain parameter, by its identity.
    parameters: FxHashMap<u64, u32>,
    /// By node: whether a template's derivatives have been offered for it.
    differentiated: Vec<bool>,
    /// The nodes of some recent templates of one input, by the template's address and the input.
    /// Neighbouring constraints often sum the same terms.
    recent: FxHashMap<(usize, NodeId), NodeId>,
}

/// A shared part, and its node.
#[derive(Clone, Debug)]
struct Shared {
    _held: Expr,
    node: NodeId,
    /// If so, its constants were not checked, and it is read again when it is met outside a branch.
    in_branch: bool,
}

impl Lowered {
    /// Forgets whatever may name a table or a parameter that was taken back.
    pub fn truncate(&mut self, parameters: usize) {
        self.shared.clear();
        self.parameters.retain(|_, index| (*index as usize) < parameters);
    }

    /// What another graph can use of this.
    pub fn parameters_only(&self) -> Self {
        Self { parameters: self.parameters.clone(), ..Self::default() }
    }

    pub fn name_parameter(&mut self, identity: u64, index: usize) {
        self.parameters.insert(identity, index as u32);
    }
}

/// A formula whose operands are being lowered.
struct Frame<'a> {
    whole: &'a Expr,
    compound: &'a Compound,
    /// Where the nodes of its operands start.
    first: usize,
    in_branch: bool,
}

/// The lowering of some formulas into one model.
pub(in crate::model) struct Lowering<'m, 'a> {
    model: &'m mut Model,
    /// Where to say that a mistake is, if no macro wrote the formula.
    caller: Option<&'static std::panic::Location<'static>>,
    /// A model that serves only to print a formula, or to work out a constant, takes any variable.
    scratch: bool,
    frames: Vec<Frame<'a>>,
    nodes: Vec<NodeId>,
    slots: Vec<NodeId>,
}

impl<'m, 'a> Lowering<'m, 'a> {
    #[track_caller]
    pub fn new(model: &'m mut Model) -> Self {
        Self {
            caller: Some(std::panic::Location::caller()),
            scratch: false,
            ..Self::scratch(model)
        }
    }

    pub fn scratch(model: &'m mut Model) -> Self {
        Self {
            model,
            caller: None,
            scratch: true,
            frames: Vec::new(),
            nodes: Vec::new(),
            slots: Vec::new(),
        }
    }

    /// The conditions that must all hold for `root` to, each with where a macro wrote it.
    pub fn conjuncts(
        &mut self,
        root: &'a Expr,
    ) -> Result<Vec<(NodeId, Option<&'a Origin>)>, Error> {
        let (mut found, mut waiting) = (Vec::new(), vec![(root, None)]);
        let mut seen = FxHashSet::default();
        while let Some((next, origin)) = waiting.pop() {
            match next.compound() {
                Some(Compound {
                    operation: Operation::And | Operation::Written(_),
                    operands,
                    ..
                }) => {
                    if address(next).is_none_or(|address| seen.insert(address)) {
                        waiting.extend(
                            operands.iter().rev().map(|part| (part, next.origin().or(origin))),
                        );
                    }
                }
                _ => found.push((self.lower(next, origin)?, origin)),
            }
        }
        Ok(found)
    }

    /// The node of `root`, which stands inside what `around` wrote.
    pub fn lower(&mut self, root: &'a Expr, around: Option<&Origin>) -> Result<NodeId, Error> {
        self.frames.clear();
        self.nodes.clear();
        let mut outcome = self.enter(root, false);
        while let (Ok(()), Some(frame)) = (&outcome, self.frames.last()) {
            let done = self.nodes.len() - frame.first;
            outcome = match (frame.compound.operands.get(done), &frame.compound.operation) {
                (_, Operation::Fault(error)) => return Err((**error).clone()),
                (Some(operand), operation) => {
                    let branch = done > 0
                        && matches!(operation, Operation::Select)
                        && self.model.algebra().may_skip(self.nodes[frame.first], done == 1);
                    self.enter(operand, frame.in_branch || branch)
                }
                (None, _) => self.leave(),
            };
        }
        outcome.map(|()| self.nodes[0]).map_err(|cause| {
            match self.frames.iter().rev().find_map(|frame| frame.whole.origin()).or(around) {
                Some(origin) => origin.error(&cause),
                None => Error::new(cause, self.caller.map(Location::of)),
            }
        })
    }

    fn enter(&mut self, whole: &'a Expr, in_branch: bool) -> Checked<()> {
        let known = address(whole).and_then(|address| self.model.lowered.shared.get(&address));
        let node = match (&whole.0, known.filter(|known| in_branch || !known.in_branch)) {
            (_, Some(known)) => known.node,
            (Form::Compound(compound), _) => {
                self.frames.push(Frame { whole, compound, first: self.nodes.len(), in_branch });
                return Ok(());
            }
            (&Form::Variable(variable), _) if self.scratch || self.model.owns(variable) => {
                self.model.problem.graph.variable(variable.index() as u32)
            }
            (Form::Variable(_), _) => return Err("a variable belongs to another model".into()),
            (&Form::Whole(value), _) => self.model.problem.graph.integer(value),
            (&Form::Float(value), _) if value.is_finite() => self.model.problem.graph.float(value),
            (Form::Float(value), _) => {
                return Err(format!("a number is {value}, but must be finite"));
            }
            (Form::Truth(true), _) => NodeId::TRUE,
            (Form::Truth(false), _) => NodeId::FALSE,
        };
        self.nodes.push(node);
        Ok(())
    }

    fn leave(&mut self) -> Checked<()> {
        let Frame { whole, compound, first, in_branch } = self.frames[self.frames.len() - 1];
        self.slots.clear();
        self.slots.extend(self.nodes.drain(first..));
        let node = self.build(&compound.operation, in_branch)?;
        if let Some(address) = address(whole) {
            self.model
                .lowered
                .shared
                .insert(address, Shared { _held: whole.clone(), node, in_branch });
        }
        self.frames.pop();
        self.nodes.push(node);
        Ok(())
    }

    /// The node of an operation whose operands are in `slots`.
    fn build(&mut self, operation: &Operation, in_branch: bool) -> Checked {
        let (model, operands) = (&mut *self.model, &mut self.slots);
        let mut algebra =
            Algebra { graph: &mut model.problem.graph, constants: &mut model.constants, in_branch };
        let all = operands.iter().copied();
        Ok(match operation {
            Operation::Template(template) => {
                let recent = &mut model.lowered.recent;
                let key = (operands.len() == 1 && !in_branch)
                    .then(|| (std::ptr::from_ref(*template).addr(), operands[0]));
                if let Some(&node) = key.and_then(|key| recent.get(&key)) {
                    return Ok(node);
                }
                let node = bind::value(&mut algebra, template, operands)?;
                if recent.len() == RECENT {
                    recent.clear();
                }
                recent.extend(key.map(|key| (key, node)));
                let offered = &mut model.lowered.differentiated;
                offered.resize(algebra.graph.node_count(), false);
                if !std::mem::replace(&mut offered[node.index()], true) {
                    bind::derivatives(&mut algebra, template, operands);
                }
                node
            }
            Operation::Digits(digits) => algebra.graph.decimal(digits),
            Operation::Uncertain(identity, range) => return parameter(model, *identity, *range),
            Operation::Fault(error) => return Err(error.message().into()),
            Operation::Written(_) => operands[0],
            Operation::Vector => {
                return Err(
                    "an array stands where one number is needed: is an index missing?".into()
                );
            }
            Operation::Sum => algebra.graph.sum(all),
            Operation::Product => algebra.graph.product(all),
            Operation::Negate => {
                algebra.graph.weighted_sum([Term::new(NodeId::MINUS_ONE, operands[0])])
            }
            Operation::Unary(function) => algebra.unary(*function, operands[0])?,
            Operation::Binary(function) => algebra.binary(*function, operands[0], operands[1])?,
            Operation::Select => algebra.graph.select(operands[0], operands[1], operands[2]),
            Operation::Compare(comparison) => {
                algebra.graph.compare(*comparison, operands[0], operands[1])
            }
            Operation::Not => algebra.graph.not(operands[0]),
            Operation::And => algebra.graph.and(all),
            Operation::Or => algebra.graph.or(all),
            Operation::AllDifferent => algebra.graph.all_different(all),
            Operation::Row(table) if table.arity() != operands.len() => {
                let (name, wanted, found) = (table.name(), table.arity(), operands.len());
                return Err(format!("`{name}` has {wanted} columns, but is given {found} values"));
            }
            Operation::Row(table) => {
                let index = model.table_index(table);
                model.problem.graph.row(index, all)
            }
        })
    }
}

/// The address of a formula that may be met again.
fn address(formula: &Expr) -> Option<usize> {
    match &formula.0 {
        Form::Compound(shared) if Arc::strong_count(shared) > 1 => Some(Arc::as_ptr(shared).addr()),
        _ => None,
    }
}

fn parameter(model: &mut Model, identity: u64, range: Interval) -> Checked {
    if let Some(&index) = model.lowered.parameters.get(&identity) {
        return Ok(model.problem.graph.parameter(index));
    }
    if range.is_empty() || !range.is_bounded() {
        return Err("an uncertain parameter needs a finite range that is not empty".into());
    }
    model.lowered.name_parameter(identity, model.problem.parameters.len());
    Ok(model.declare_parameter(None, range))
}
