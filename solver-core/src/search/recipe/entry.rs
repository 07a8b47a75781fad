//! One line of the table of contractors, and the contractor that it builds.

use super::CONTRACTORS;
use crate::contract::{Contract, Setup};
use crate::problem::{Contractor, Technique};

/// When the default strategy offers a contractor to the schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// Once on each box, after hull consistency.
    Once,
    /// In rounds with the others of this stage, for as long as one gains much.
    Rounds,
    /// Never. It runs where a user lists it, or where the search calls it by name.
    Unscheduled,
}

/// A kind of contractor.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    name: &'static str,
    pub(super) stage: Stage,
    /// The technique that switches it off, if one does.
    pub(super) technique: Option<Technique>,
    pub(super) suits: fn(&Setup) -> bool,
    build: fn(&Setup) -> Option<Box<dyn Contract>>,
}

impl Entry {
    pub(super) const fn of<C: Contract + 'static>(name: &'static str, stage: Stage) -> Self {
        let build = |setup: &Setup| Some(Box::new(C::new(setup)?) as Box<dyn Contract>);
        Self { name, stage, technique: None, suits: C::suits, build }
    }

    pub(super) const fn part_of(self, technique: Technique) -> Self {
        Self { technique: Some(technique), ..self }
    }
}

/// The place of a contractor in the table, under which its gains and its work are recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) struct Id(usize);

impl Id {
    pub(in crate::search) const COUNT: usize = CONTRACTORS.len();
    pub(in crate::search) const HULL: Self = Self::of(Contractor::Hc4);
    pub(in crate::search) const LINEAR: Self = Self::of(Contractor::Linear);
    pub(in crate::search) const NEWTON: Self = Self::of(Contractor::Newton);

    pub(in crate::search) const fn of(contractor: Contractor) -> Self {
        let mut index = 0;
        // Unlike `==`, this comparison can run at compile time.
        while !CONTRACTORS[index].name.eq_ignore_ascii_case(contractor.name()) {
            index += 1;
        }
        Self(index)
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    pub(in crate::search) fn index(self) -> usize {
        self.0
    }

    pub(in crate::search) fn name(self) -> &'static str {
        self.entry().name
    }

    pub(super) fn entry(self) -> &'static Entry {
        &CONTRACTORS[self.0]
    }
}

/// A contractor that is built for a model.
pub(super) struct Member {
    pub(super) id: Id,
    pub(super) expected_work: u64,
    pub(super) contractor: Box<dyn Contract>,
}

impl Member {
    pub(super) fn new(id: Id, setup: &Setup) -> Option<Self> {
        let contractor = (id.entry().build)(setup)?;
        Some(Self { id, expected_work: contractor.expected_work(setup), contractor })
    }
}

impl Clone for Member {
    fn clone(&self) -> Self {
        Self { contractor: self.contractor.fork(), ..*self }
    }
}
