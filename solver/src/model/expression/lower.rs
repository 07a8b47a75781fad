//! Takes formulas into a model, without recursion.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Compound, Expr, Form, Operation};
use crate::model::builder::{Bound, Branch, Checked, Domain, Formula, Reach};
use crate::{Error, Location, Model, Origin};

/// What a model remembers of the formulas that it has taken.
#[derive(Clone, Debug, Default)]
pub(in crate::model) struct Lowered {
    /// Shared parts by their addresses, which stay taken while the parts are held here. Without
    /// this, a long sum used in many constraints would be read again for each.
    shared: FxHashMap<usize, Shared>,
    /// The index of each uncertain parameter, by its identity.
    parameters: FxHashMap<u64, u32>,
    /// The stand-in for each bound name, by its identity.
    bound_names: FxHashMap<u64, Formula>,
}

/// A shared part, and what it became.
#[derive(Clone, Debug)]
struct Shared {
    _held: Expr,
    formula: Formula,
    /// In a branch its constants were not checked, so it is read again when it is met outside one.
    reach: Reach,
}

impl Lowered {
    /// Forgets whatever may name a table or a parameter that was taken back.
    pub fn truncate(&mut self, parameters: usize) {
        self.shared.clear();
        self.bound_names.clear();
        self.parameters.retain(|_, index| (*index as usize) < parameters);
    }

    /// The index of the parameter that `formula` is, if it is one of this model's.
    pub fn parameter_index(&self, formula: &Expr) -> Option<u32> {
        let Operation::Uncertain(identity, ..) = formula.compound()?.operation else { return None };
        self.parameters.get(&identity).copied()
    }

    /// The identity of each of these parameters, unless a text declared it.
    pub fn identities_of(&self, indices: impl Iterator<Item = u32>) -> Vec<Option<u64>> {
        let by_index: FxHashMap<u32, u64> =
            self.parameters.iter().map(|(&identity, &index)| (index, identity)).collect();
        indices.map(|index| by_index.get(&index).copied()).collect()
    }

    /// What another graph can use of this.
    pub fn parameters_only(&self) -> Self {
        Self { parameters: self.parameters.clone(), ..Self::default() }
    }
}

/// A formula whose operands are being lowered.
struct Frame<'a> {
    whole: &'a Expr,
    compound: &'a Compound,
    /// Where its operands start in `done`.
    first: usize,
    reach: Reach,
}

/// The lowering of some formulas into one model.
pub(in crate::model) struct Lowering<'m, 'a> {
    model: &'m mut Model,
    /// Where to say that a mistake is, if no macro wrote the formula.
    caller: Option<&'static std::panic::Location<'static>>,
    /// A model that serves only to print a formula, or to work out a constant, takes any variable.
    scratch: bool,
    frames: Vec<Frame<'a>>,
    /// The operands that are lowered, of all the frames.
    done: Vec<Formula>,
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
        Self { model, caller: None, scratch: true, frames: Vec::new(), done: Vec::new() }
    }

    /// The conditions that must all hold for `root` to, each with where a macro wrote it.
    pub fn conjuncts(&mut self, root: &'a Expr) -> Result<Vec<(Formula, Option<Origin>)>, Error> {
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
                _ => found.push((self.lower(next, origin)?, origin.cloned())),
            }
        }
        Ok(found)
    }

    /// Lowers `root`, which stands inside what `around` wrote.
    pub fn lower(&mut self, root: &'a Expr, around: Option<&Origin>) -> Result<Formula, Error> {
        self.frames.clear();
        self.done.clear();
        let mut outcome = self.enter(root, Reach::Always);
        while let (Ok(()), Some(frame)) = (&outcome, self.frames.last()) {
            let done = self.done.len() - frame.first;
            outcome = match (frame.compound.operands.get(done), &frame.compound.operation) {
                (_, Operation::Fault(error)) => return Err((**error).clone()),
                (Some(operand), Operation::Select) if done > 0 => {
                    let branch = if done == 1 { Branch::Then } else { Branch::Otherwise };
                    let test = self.done[frame.first];
                    let reach = self.model.builder.reach_of(branch, test, frame.reach);
                    self.enter(operand, reach)
                }
                (Some(operand), _) => self.enter(operand, frame.reach),
                (None, _) => self.leave(),
            };
        }
        if outcome.is_ok() && !self.scratch {
            outcome = self.model.builder.check_closed(self.done[0]);
        }
        outcome.map(|()| self.done[0]).map_err(|cause| {
            match self.frames.iter().rev().find_map(|frame| frame.whole.origin()).or(around) {
                Some(origin) => origin.error(&cause),
                None => Error::new(cause, self.caller.map(Location::of)),
            }
        })
    }

    fn enter(&mut self, whole: &'a Expr, reach: Reach) -> Checked<()> {
        let Model { builder, lowered, .. } = &mut *self.model;
        let formula = match whole.0 {
            Form::Compound(ref compound) => {
                let known = address(whole).and_then(|address| lowered.shared.get(&address));
                match known.filter(|known| known.reach == Reach::Always || reach == known.reach) {
                    Some(known) => known.formula,
                    None => {
                        self.frames.push(Frame { whole, compound, first: self.done.len(), reach });
                        return Ok(());
                    }
                }
            }
            Form::Variable(variable) | Form::Applied(variable, _)
                if !self.scratch && !builder.owns(variable) =>
            {
                return Err("a variable belongs to another model".into());
            }
            Form::Variable(variable) => builder.variable(variable.index() as u32),
            Form::Applied(variable, template) => {
                let input = builder.variable(variable.index() as u32);
                builder.apply(template, &[input], reach)?
            }
            Form::Whole(value) => builder.integer(value),
            Form::Float(value) => builder.float(value)?,
            Form::Truth(holds) => Formula::truth(holds),
        };
        self.done.push(formula);
        Ok(())
    }

    fn leave(&mut self) -> Checked<()> {
        let Frame { whole, compound, first, reach } = self.frames[self.frames.len() - 1];
        let formula = self.model.apply(&compound.operation, &self.done[first..], reach)?;
        if let Some(address) = address(whole) {
            let shared = Shared { _held: whole.clone(), formula, reach };
            self.model.lowered.shared.insert(address, shared);
        }
        self.frames.pop();
        self.done.truncate(first);
        self.done.push(formula);
        Ok(())
    }
}

impl Model {
    fn apply(&mut self, operation: &Operation, operands: &[Formula], reach: Reach) -> Checked {
        let builder = &mut self.builder;
        Ok(match operation {
            Operation::Template(template) => builder.apply(template, operands, reach)?,
            Operation::Digits(digits) => builder.decimal(digits),
            Operation::Uncertain(identity, _, range) => match self.lowered.parameters.get(identity)
            {
                Some(&index) => builder.parameter(index),
                None => self.declare_parameter(*identity, None, &Domain::of(*range))?,
            },
            Operation::Bound(identity, name) => {
                let known = self.lowered.bound_names.entry(*identity);
                *known.or_insert_with(|| builder.bound_name(name.clone()))
            }
            Operation::Quantified(quantifier) => {
                let (names, body) = operands.as_chunks();
                let names = names.iter().map(|&[name, lo, hi]| Bound { name, ends: [lo, hi] });
                builder.quantify(*quantifier, &names.collect::<Vec<_>>(), body[0])?
            }
            Operation::Fault(error) => return Err(error.message().into()),
            Operation::Written(_) => operands[0],
            Operation::Vector => {
                return Err(
                    "an array stands where one number is needed: is an index missing?".into()
                );
            }
            Operation::Sum => builder.sum(operands.iter().copied()),
            Operation::Product => builder.product(operands.iter().copied()),
            Operation::Negate => builder.negate(operands[0]),
            Operation::Unary(function) => builder.unary(*function, operands[0], reach)?,
            Operation::Binary(function) => {
                builder.binary(*function, operands[0], operands[1], reach)?
            }
            Operation::Select => builder.select(operands[0], operands[1], operands[2]),
            Operation::Compare(comparison) => {
                builder.compare(*comparison, operands[0], operands[1])
            }
            Operation::Not => builder.not(operands[0]),
            Operation::And => builder.and(operands),
            Operation::Or => builder.or(operands),
            Operation::AllDifferent => builder.all_different(operands),
            Operation::Row(table) => {
                let index = builder.table_index(table);
                builder.row(index, operands)?
            }
        })
    }

    /// Adds the parameter that every uncertain number of this identity stands for.
    pub(in crate::model) fn declare_parameter(
        &mut self,
        identity: u64,
        name: Option<&Arc<str>>,
        domain: &Domain,
    ) -> Checked {
        let index = self.problem().parameters.len() as u32;
        let parameter = self.builder.declare_parameter(name, domain)?;
        self.lowered.parameters.insert(identity, index);
        Ok(parameter)
    }
}

/// The address of a formula that may be met again.
fn address(formula: &Expr) -> Option<usize> {
    match &formula.0 {
        Form::Compound(shared) if Arc::strong_count(shared) > 1 => Some(Arc::as_ptr(shared).addr()),
        _ => None,
    }
}
