//! Case analysis on a [`Store`](crate::Store): the settings and the results of
//! [`Store::split`](crate::Store::split).

use std::ops::Index;

use solver_core::domain::Exploration;
pub use solver_core::domain::{Cut, Ending, Order, Pick, Strategy};

use crate::{Conflict, Domain, Model, Origin, Var};

/// A part that could be neither refuted nor split further. `case[x]` is the domain of `x`.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    domains: Vec<Domain>,
    undecided: Vec<Origin>,
}

impl Case {
    /// One domain for each variable, in the order declared.
    pub fn domains(&self) -> &[Domain] {
        &self.domains
    }

    /// The constraints that are not known to hold at every point. If there are none, every point
    /// within the declared ranges is a solution.
    pub fn undecided(&self) -> &[Origin] {
        &self.undecided
    }
}

impl Index<Var> for Case {
    type Output = Domain;

    fn index(&self, variable: Var) -> &Domain {
        &self.domains[variable.index()]
    }
}

/// The result of a case analysis. Every solution lies in an answer or in a pending part.
#[derive(Clone, Debug)]
pub struct Cases {
    ending: Ending,
    answers: Vec<Case>,
    pending: Vec<Vec<Domain>>,
    nodes: u64,
    conflict: Option<Conflict>,
}

impl Cases {
    pub(super) fn new(model: &Model, found: Exploration) -> Self {
        let Exploration { ending, answers, pending, nodes, conflict } = found;
        let case = |(domains, undecided): (_, Vec<_>)| Case {
            domains,
            undecided: model.origins_of(&undecided),
        };
        let conflict = conflict.map(|positions| Conflict::new(model, positions, false));
        Self { ending, answers: answers.into_iter().map(case).collect(), pending, nodes, conflict }
    }

    /// Why it ended.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The answers, in the order found.
    pub fn answers(&self) -> &[Case] {
        &self.answers
    }

    /// The parts not yet searched, each with one domain for each variable.
    pub fn pending(&self) -> impl ExactSizeIterator<Item = &[Domain]> {
        self.pending.iter().map(Vec::as_slice)
    }

    /// How many parts were visited.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The constraints that the refutation rests on, if every part was refuted.
    pub fn conflict(&self) -> Option<&Conflict> {
        self.conflict.as_ref()
    }
}
