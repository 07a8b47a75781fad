//! What a model demands: constraints, the objective, tables and the user's own propagators.

use std::sync::Arc;

use solver_core::problem::Objective;
use solver_core::problem::extension::{Choose, Custom};
use solver_symbolic::graph::{Node, NodeId};
use solver_symbolic::relation::{Propagation, Table, TableError};
use solver_symbolic::written::Written;

use super::{Builder, Checked, Formula};
use crate::model::limits::CONSTRAINTS;
use crate::{Contractor, Origin};

/// Which way an objective is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// Smaller is better.
    Minimize,
    /// Larger is better.
    Maximize,
}

/// How far an `and` is taken apart. Its operands narrow best as constraints of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Split {
    /// Down to what is no `and`.
    Throughout,
    /// One level deep, and a condition that plainly holds is left out. Release 1 read the peers'
    /// files so, and its fingerprints rest on that.
    Once,
}

/// The constraints at some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stated {
    count: usize,
    written: Written,
}

impl Builder {
    /// Requires `condition` of every solution, as one constraint.
    pub fn require(&mut self, condition: Formula, origin: Origin) {
        self.transcript.constraints = self.transcript.constraints.then(condition.written);
        self.push_constraint(condition.node, origin);
    }

    /// As [`require`](Self::require), with a constraint for each operand of an `and`. A short text
    /// can nest those to any number, so their count is limited.
    pub fn require_parts(
        &mut self,
        condition: Formula,
        origin: &Origin,
        split: Split,
    ) -> Checked<()> {
        self.transcript.constraints = self.transcript.constraints.then(condition.written);
        if split == Split::Once && condition.node() == NodeId::TRUE {
            return Ok(());
        }
        let (mut next, mut waiting) = (Some(condition.node), Vec::new());
        while let Some(part) = next {
            match self.problem.graph.node(part) {
                Node::And(parts) if split == Split::Throughout || part == condition.node() => {
                    waiting.extend(parts.iter().rev());
                }
                _ if self.origins.len() >= CONSTRAINTS => {
                    let cause = "the model is too large once it is written out";
                    return Err(format!("{cause}: the limit is {CONSTRAINTS} constraints"));
                }
                _ => self.push_constraint(part, origin.clone()),
            }
            next = waiting.pop();
        }
        Ok(())
    }

    pub(super) fn push_constraint(&mut self, condition: NodeId, origin: Origin) {
        self.problem.constraints.push(condition);
        self.origins.push(origin);
    }

    pub fn stated(&self) -> Stated {
        Stated { count: self.origins.len(), written: self.transcript.constraints }
    }

    /// Takes back the constraints since `stated`.
    pub fn restate(&mut self, stated: Stated) {
        self.truncate_constraints(stated.count);
        self.transcript.constraints = stated.written;
    }

    pub(super) fn truncate_constraints(&mut self, count: usize) {
        for position in count..self.origins.len() {
            self.problem.extensions.reserved.remove(&position);
        }
        self.problem.constraints.truncate(count);
        self.origins.truncate(count);
    }

    /// Keeps only the constraints at these positions, which are in order.
    pub fn keep_constraints(&mut self, positions: &[usize]) {
        if positions.len() == self.origins.len() {
            return;
        }
        self.problem.constraints =
            positions.iter().map(|&at| self.problem.constraints[at]).collect();
        self.origins = positions.iter().map(|&at| self.origins[at].clone()).collect();
        let reserved = &mut self.problem.extensions.reserved;
        let owners = positions.iter().enumerate();
        *reserved = owners.filter_map(|(new, old)| Some((new, *reserved.get(old)?))).collect();
        let kept = self
            .transcript
            .constraints
            .then(const { Written::of("keep only") })
            .then(self.transcript.interleaving);
        self.transcript.constraints = positions.iter().fold(kept, |hash, &at| hash.with(at as u64));
    }

    pub fn optimise(&mut self, goal: Goal, objective: Formula) -> Checked<()> {
        if self.problem.objective.is_some() {
            return Err("a model has at most one objective".into());
        }
        let maximize = goal == Goal::Maximize;
        self.problem.objective = Some(Objective { node: objective.node, maximize });
        let goal = Written::of(if maximize { "maximize" } else { "minimize" });
        self.transcript.objective = goal.then(objective.written);
        Ok(())
    }

    /// Adds a table, and gives its index for [`row`](Self::row).
    pub fn add_table(&mut self, table: Arc<Table>) -> u32 {
        self.problem.tables.push(table);
        self.problem.tables.len() as u32 - 1
    }

    /// The index of `table`, which is added if it is new.
    pub fn table_index(&mut self, table: &Arc<Table>) -> u32 {
        match self.problem.tables.iter().rposition(|known| Arc::ptr_eq(known, table)) {
            Some(index) => index as u32,
            None => self.add_table(table.clone()),
        }
    }

    /// Chooses how every table is propagated, or changes nothing.
    pub fn set_propagation(&mut self, propagation: Propagation) -> Result<(), TableError> {
        let changed = self.problem.tables.iter().map(|table| {
            let mut table = Table::clone(table);
            table.set_propagation(propagation).map(|()| Arc::new(table))
        });
        self.problem.tables = changed.collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Code cannot be hashed, so the transcript has only the name of its type and what it watches.
    pub fn add_propagator(&mut self, type_name: &str, propagator: Custom) {
        if !propagator.implied {
            let watches = propagator.watches.iter();
            let written = watches.fold(Written::of(type_name), |hash, &at| hash.with(at as u64));
            self.transcript.propagators = self.transcript.propagators.then(written);
        }
        let propagators = &mut self.problem.extensions.propagators;
        propagators.push(propagator);
        propagators.sort_by_key(|custom| custom.cost);
    }

    /// Marks the constraints since `stated` as meant for one contractor.
    pub fn reserve(&mut self, stated: Stated, contractor: Contractor) {
        let added = stated.count..self.problem.constraints.len();
        self.problem.extensions.reserved.extend(added.map(|position| (position, contractor)));
    }

    pub fn set_branching(&mut self, rule: Arc<Choose>) {
        self.problem.extensions.branching = Some(rule);
    }
}
