//! Domains that are kept at a fixed point while constraints come and go.

use std::collections::BTreeSet;
use std::sync::Arc;

use solver_symbolic::graph::NodeId;

use super::agenda::Agenda;
use super::formula::Formula;
use super::grid::Grid;
use super::revise::{Revision, Scratch};
use super::trail::{Cause, Change, Event, Scope};
use super::{Domain, Effort};
use crate::number::constant::Constants;
use crate::problem::{Problem, Variable};

/// The most pieces in a domain, unless another cap is chosen.
pub const PIECE_CAP: usize = 64;
/// A gain of less than this share of a domain is small.
const SMALL: f64 = 0.1;

/// The incremental store. Variables and constraints are numbered in the order they are added.
///
/// Changes only take note of what is to be done; [`propagate`](Self::propagate) does it.
#[derive(Clone, Debug)]
pub struct Store {
    pub(super) variables: Vec<Variable>,
    pub(super) domains: Vec<Domain>,
    /// For each variable, how it was narrowed, oldest first.
    pub(super) histories: Vec<Vec<Event>>,
    /// For each variable, the constraints in force that hold it.
    pub(super) watchers: Vec<Vec<u32>>,
    /// `None` once retracted.
    pub(super) formulas: Vec<Option<Arc<Formula>>>,
    /// The constraints that the next propagation starts from.
    pub(super) unsettled: Vec<u32>,
    /// The constraints that were left creeping. They rest until one of their variables changes, so
    /// that one slow corner of a model does not slow every later change.
    pub(super) resting: BTreeSet<u32>,
    /// The constraint that could not hold.
    pub(super) failure: Option<u32>,
    pub(super) clock: u64,
    pub(super) scopes: Vec<Scope>,
    /// What to undo for the open scopes, oldest first.
    pub(super) changes: Vec<Change>,
    cap: usize,
    agenda: Agenda,
    scratch: Scratch,
}

impl Default for Store {
    fn default() -> Self {
        Self::new(PIECE_CAP)
    }
}

impl Store {
    /// An empty store whose domains have at most `cap` pieces, or as many as their depth allows.
    pub fn new(cap: usize) -> Self {
        Self {
            variables: Vec::new(),
            domains: Vec::new(),
            histories: Vec::new(),
            watchers: Vec::new(),
            formulas: Vec::new(),
            unsettled: Vec::new(),
            resting: BTreeSet::new(),
            failure: None,
            clock: 0,
            scopes: Vec::new(),
            changes: Vec::new(),
            cap: cap.clamp(1, 1 << 16),
            agenda: Agenda::default(),
            scratch: Scratch::default(),
        }
    }

    /// Takes on the variables and constraints that `problem` has gained since the last call.
    pub fn catch_up(&mut self, problem: &Problem, constants: &mut Constants) {
        problem.variables[self.variables.len()..]
            .iter()
            .for_each(|&variable| self.declare(variable));
        for &root in &problem.constraints[self.formulas.len()..] {
            self.add(problem, constants, root);
        }
    }

    /// Adds a variable.
    pub fn declare(&mut self, variable: Variable) {
        self.variables.push(variable);
        self.domains.push(variable.outer.into());
        self.histories.push(Vec::new());
        self.watchers.push(Vec::new());
    }

    /// Adds a condition on variables that have been declared, and returns its number.
    pub fn add(&mut self, problem: &Problem, constants: &mut Constants, root: NodeId) -> usize {
        let constraint = self.formulas.len();
        self.formulas.push(None);
        self.install(constraint as u32, Arc::new(Formula::new(problem, constants, root)));
        self.unsettled.push(constraint as u32);
        self.record(Change::Added);
        constraint
    }

    pub(super) fn install(&mut self, constraint: u32, formula: Arc<Formula>) {
        formula
            .variables
            .iter()
            .for_each(|&variable| self.watchers[variable as usize].push(constraint));
        self.formulas[constraint as usize] = Some(formula);
    }

    pub(super) fn uninstall(&mut self, constraint: u32) -> Option<Arc<Formula>> {
        let formula = self.formulas.get_mut(constraint as usize)?.take()?;
        for &variable in &formula.variables {
            let watchers = &mut self.watchers[variable as usize];
            if let Some(position) = watchers.iter().rposition(|&other| other == constraint) {
                watchers.swap_remove(position);
            }
        }
        Some(formula)
    }

    /// Changes how finely a variable is kept. Raising it goes on from the present domains.
    pub fn set_depth(&mut self, variable: usize, depth: Option<u32>) {
        let before = std::mem::replace(&mut self.variables[variable].depth, depth);
        self.record(Change::Depth(variable, before));
        if depth.unwrap_or(u32::MAX) < before.unwrap_or(u32::MAX) {
            self.rewind([(0, variable as u32)]);
        }
        self.unsettled.extend(&self.watchers[variable]);
    }

    /// The variables, with their present depths.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// One for each variable. After a failure they are what was left just before it.
    pub fn domains(&self) -> &[Domain] {
        &self.domains
    }

    /// Whether this constraint was added and has not been retracted.
    pub fn is_active(&self, constraint: usize) -> bool {
        self.formulas.get(constraint).is_some_and(Option::is_some)
    }

    /// Whether propagation has shown that there is no solution.
    pub fn is_refuted(&self) -> bool {
        self.failure.is_some()
    }

    /// Whether no constraint can narrow anything further.
    pub fn is_settled(&self) -> bool {
        (self.unsettled.is_empty() && self.resting.is_empty()) || self.is_refuted()
    }

    /// The constraints in force that are not known to hold at every point of the domains.
    pub fn undecided(&self) -> Vec<usize> {
        let mut scratch = Scratch::default();
        let mut is_entailed = |formula: &Formula| {
            Revision::new(formula, &self.domains, self.effort(formula), &mut scratch).is_entailed()
        };
        (0..self.formulas.len())
            .filter(|&index| self.formulas[index].as_deref().is_some_and(|f| !is_entailed(f)))
            .collect()
    }

    fn cap_of(&self, variable: u32) -> usize {
        Grid::of(&self.variables[variable as usize])
            .map_or(self.cap, |grid| grid.most_pieces().max(self.cap))
    }

    fn effort(&self, formula: &Formula) -> Effort {
        let cap = formula.variables.iter().map(|&variable| self.cap_of(variable)).max();
        Effort { cap: cap.unwrap_or(self.cap), thorough: true }
    }

    /// Narrows to a fixed point. Returns `false` if there is no solution.
    ///
    /// Some models creep towards theirs for ever, so after a while only large gains are followed
    /// up. The store is then not settled.
    pub fn propagate(&mut self) -> bool {
        self.propagate_for(50_000 + 50 * self.formulas.len())
    }

    /// As `propagate`, following up small gains for about `patience` steps of formulas.
    pub fn propagate_for(&mut self, mut patience: usize) -> bool {
        if self.is_refuted() {
            return false;
        }
        self.unsettled.drain(..).for_each(|constraint| self.agenda.push(constraint));
        let mut scratch = std::mem::take(&mut self.scratch);
        while let Some(constraint) = self.agenda.pop() {
            if self.is_refuted() {
                self.unsettled.push(constraint);
            } else if let Some(formula) = self.formulas[constraint as usize].clone() {
                let pieces =
                    formula.variables.iter().map(|&v| self.domains[v as usize].pieces().len());
                let work = formula.steps.len() * pieces.max().unwrap_or(1);
                self.resting.remove(&constraint);
                patience = patience.saturating_sub(work.div_ceil(8));
                self.revise(constraint, &formula, patience > 0, &mut scratch);
            }
        }
        self.scratch = scratch;
        !self.is_refuted()
    }

    fn revise(&mut self, constraint: u32, formula: &Formula, patient: bool, scratch: &mut Scratch) {
        let Some(narrowed) =
            Revision::new(formula, &self.domains, self.effort(formula), scratch).narrow()
        else {
            self.failure = Some(constraint);
            return self.unsettled.push(constraint);
        };
        self.clock += 1;
        for (&variable, narrowed) in formula.variables.iter().zip(narrowed) {
            let index = variable as usize;
            let (declared, domain) = (&self.variables[index], &self.domains[index]);
            let narrowed = match Grid::of(declared) {
                _ if narrowed == domain => continue,
                Some(grid) => grid.cover(narrowed).intersect(domain),
                None if declared.whole => narrowed.whole(),
                None => narrowed.clone(),
            };
            let Some(narrowed) = domain.improved(narrowed, self.cap_of(variable)) else { continue };
            if patient || domain.shrinks_by(&narrowed, SMALL) {
                self.watchers[index].iter().for_each(|&watcher| self.agenda.push(watcher));
            } else {
                self.resting.extend(&self.watchers[index]);
            }
            self.narrow(variable, narrowed, Cause::Constraint(constraint));
        }
    }
}
