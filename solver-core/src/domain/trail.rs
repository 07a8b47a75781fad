//! What each narrowing rests on: for undoing it, and for explaining a failure.
//!
//! A revision reads only the domains of its constraint's variables. So a narrowing rests on its
//! constraint, and on the earlier narrowings of those variables, and on nothing else.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::Formula;
use super::{Domain, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cause {
    Constraint(u32),
    /// The split that a search made at this level.
    Choice(u32),
}

/// One narrowing of one variable.
#[derive(Clone, Debug)]
pub(super) struct Event {
    before: Domain,
    cause: Cause,
    time: u64,
}

/// Something that a pop must undo.
#[derive(Clone, Debug)]
pub(super) enum Change {
    Narrowed(u32),
    /// A variable lost these events, which had left it this domain.
    Rewound(u32, Vec<Event>, Domain),
    Added,
    Retracted(u32, Arc<Formula>),
    Depth(usize, Option<u32>),
}

/// The state at a push, apart from what the changes restore.
#[derive(Clone, Debug)]
pub(super) struct Scope {
    changes: usize,
    variables: usize,
    unsettled: Vec<u32>,
    resting: BTreeSet<u32>,
    failure: Option<u32>,
}

impl Store {
    pub(super) fn record(&mut self, change: Change) {
        if !self.scopes.is_empty() {
            self.changes.push(change);
        }
    }

    pub(super) fn narrow(&mut self, variable: u32, domain: Domain, cause: Cause) {
        let before = std::mem::replace(&mut self.domains[variable as usize], domain);
        self.histories[variable as usize].push(Event { before, cause, time: self.clock });
        self.record(Change::Narrowed(variable));
    }

    fn variables_of(&self, constraint: u32) -> &[u32] {
        self.formulas[constraint as usize].as_ref().map_or(&[], |formula| &formula.variables)
    }

    /// Marks the present state.
    pub fn push(&mut self) {
        self.scopes.push(Scope {
            changes: self.changes.len(),
            variables: self.variables.len(),
            unsettled: self.unsettled.clone(),
            resting: self.resting.clone(),
            failure: self.failure,
        });
    }

    /// Goes back to the last mark, in everything. Returns `false` if there is none.
    pub fn pop(&mut self) -> bool {
        let Some(scope) = self.scopes.pop() else { return false };
        for change in self.changes.split_off(scope.changes).into_iter().rev() {
            match change {
                Change::Narrowed(variable) => {
                    let event = self.histories[variable as usize].pop();
                    self.domains[variable as usize] = event.expect("it was recorded").before;
                }
                Change::Rewound(variable, events, domain) => {
                    self.histories[variable as usize].extend(events);
                    self.domains[variable as usize] = domain;
                }
                Change::Added => {
                    self.uninstall(self.formulas.len() as u32 - 1);
                    self.formulas.pop();
                }
                Change::Retracted(constraint, formula) => self.install(constraint, formula),
                Change::Depth(variable, depth) => self.variables[variable].depth = depth,
            }
        }
        self.variables.truncate(scope.variables);
        self.domains.truncate(scope.variables);
        self.histories.truncate(scope.variables);
        self.watchers.truncate(scope.variables);
        (self.unsettled, self.resting) = (scope.unsettled, scope.resting);
        self.failure = scope.failure;
        true
    }

    /// Takes a constraint out, with every narrowing that rests on it. Returns `false` if it was
    /// not in force.
    pub fn retract(&mut self, constraint: usize) -> bool {
        let Ok(constraint) = u32::try_from(constraint) else { return false };
        let Some(formula) = self.uninstall(constraint) else { return false };
        let first = |&variable: &u32| self.first_narrowing(variable, constraint, 0);
        self.rewind(formula.variables.iter().filter_map(first).collect::<Vec<_>>());
        self.resting.remove(&constraint);
        self.record(Change::Retracted(constraint, formula));
        true
    }

    /// The time of the first narrowing of `variable` by `constraint` after `since`.
    fn first_narrowing(&self, variable: u32, constraint: u32, since: u64) -> Option<(u64, u32)> {
        let history = &self.histories[variable as usize];
        let later = &history[history.partition_point(|event| event.time <= since)..];
        let first = later.iter().find(|event| event.cause == Cause::Constraint(constraint))?;
        Some((first.time, variable))
    }

    /// Undoes the narrowings of each variable from a time on, and all that rest on them.
    pub(super) fn rewind(&mut self, starts: impl IntoIterator<Item = (u64, u32)>) {
        // The constraint that failed is among the unsettled, so it fails again if it still must.
        self.failure = None;
        // Earliest first, so that the first visit to a variable or a constraint is the only one.
        let mut waiting: BinaryHeap<_> = starts.into_iter().map(Reverse).collect();
        let mut visited = FxHashSet::default();
        while let Some(Reverse((time, variable))) = waiting.pop() {
            let history = &mut self.histories[variable as usize];
            let events = history.split_off(history.partition_point(|event| event.time < time));
            let Some(first) = events.first() else { continue };
            let domain =
                std::mem::replace(&mut self.domains[variable as usize], first.before.clone());
            self.record(Change::Rewound(variable, events, domain));
            for &reader in self.watchers[variable as usize].iter().filter(|&&c| visited.insert(c)) {
                self.unsettled.push(reader);
                let written = self.variables_of(reader).iter();
                waiting.extend(
                    written.filter_map(|&v| self.first_narrowing(v, reader, time)).map(Reverse),
                );
            }
        }
    }

    /// The causes that the present revision of these constraints would rest on, themselves
    /// included, leaving out all that happened up to `since`.
    pub(super) fn causes(
        &self,
        constraints: impl IntoIterator<Item = u32>,
        since: u64,
    ) -> BTreeSet<Cause> {
        let mut waiting: Vec<_> =
            constraints.into_iter().map(|constraint| (constraint, u64::MAX)).collect();
        let mut causes: BTreeSet<_> =
            waiting.iter().map(|entry| Cause::Constraint(entry.0)).collect();
        // For each variable, how much of its history has been followed.
        let mut followed = FxHashMap::default();
        while let Some((constraint, time)) = waiting.pop() {
            for &variable in self.variables_of(constraint) {
                let history = &self.histories[variable as usize];
                let start = || history.partition_point(|event| event.time <= since);
                let next = followed.entry(variable).or_insert_with(start);
                while let Some(event) = history.get(*next).filter(|event| event.time < time) {
                    *next += 1;
                    causes.insert(event.cause);
                    if let Cause::Constraint(earlier) = event.cause {
                        waiting.push((earlier, event.time));
                    }
                }
            }
        }
        causes
    }

    /// The causes of all narrowings after `since`.
    pub(super) fn all_causes(&self, since: u64) -> impl Iterator<Item = Cause> + '_ {
        let histories = self.histories.iter();
        histories.flat_map(move |history| {
            history
                .iter()
                .rev()
                .take_while(move |event| event.time > since)
                .map(|event| event.cause)
        })
    }

    /// These constraints and all that their variables' domains rest on, in rising order.
    pub(super) fn support(&self, constraints: impl IntoIterator<Item = u32>) -> Vec<usize> {
        let constraint = |cause| match cause {
            Cause::Constraint(constraint) => Some(constraint as usize),
            Cause::Choice(_) => None,
        };
        self.causes(constraints, 0).into_iter().filter_map(constraint).collect()
    }

    /// The constraints that the failure rests on, in rising order, if the store is refuted.
    pub fn conflict(&self) -> Option<Vec<usize>> {
        Some(self.support([self.failure?]))
    }
}
