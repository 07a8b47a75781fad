//! Which contractors narrow a box, and when.

mod adaptive;
mod contractors;
mod entry;
mod listed;
#[cfg(test)]
mod tests;

pub(super) use contractors::{Contracted, Contractors, Pass};
pub(super) use entry::Id;
use entry::{Entry, Member, Stage};

use crate::contract::{self, Setup};
use crate::problem::{Contractor, Options, Technique};

/// Every contractor, by its name and its stage in the default strategy. A new one is a line here.
///
/// Users can list a contractor, and see its statistics, if a [`Contractor`] has its name.
const CONTRACTORS: &[Entry] = &[
    Entry::of::<contract::hull::Hc3>("hc3", Stage::Unscheduled),
    Entry::of::<contract::hull::Hc4>("hc4", Stage::Unscheduled),
    Entry::of::<contract::boxed::BoxToInfinity>("box to infinity", Stage::Once)
        .part_of(Technique::BoxConsistency),
    Entry::of::<contract::growth::Growth>("growth", Stage::Once),
    Entry::of::<contract::relax::LinearRelaxation>("linear", Stage::Rounds)
        .part_of(Technique::Relaxation),
    Entry::of::<contract::shave::Shaving>("shave", Stage::Rounds).part_of(Technique::Shaving),
    Entry::of::<contract::boxed::BoxConsistency>("box", Stage::Rounds)
        .part_of(Technique::BoxConsistency),
    Entry::of::<contract::newton::IntervalNewton>("newton", Stage::Unscheduled),
    #[cfg(test)]
    Entry::of::<contract::example::Evaluation>("example", Stage::Unscheduled),
];

/// The contractors that one search has built, and the order in which they run.
pub(super) struct Recipe {
    members: Vec<Member>,
    steps: Steps,
}

/// Each contractor is named by its place among the members.
enum Steps {
    /// The default: see `adaptive.rs`.
    Adaptive { once: Vec<usize>, rounds: Vec<usize> },
    /// The user's list: see `listed.rs`.
    Listed(Vec<usize>),
}

impl Recipe {
    pub(super) fn adaptive(setup: &Setup, options: &Options) -> Self {
        let mut members = Vec::new();
        let once = enrol(&mut members, Stage::Once, setup, options);
        let rounds = enrol(&mut members, Stage::Rounds, setup, options);
        Self { members, steps: Steps::Adaptive { once, rounds } }
    }

    pub(super) fn without_rounds(setup: &Setup, options: &Options) -> Self {
        let mut members = Vec::new();
        let once = enrol(&mut members, Stage::Once, setup, options);
        Self { members, steps: Steps::Adaptive { once, rounds: Vec::new() } }
    }

    /// Hull consistency, and the test at a pole. The outer approximation does the work of the others.
    pub(super) fn beside_outer(setup: &Setup, options: &Options) -> Self {
        let mut members = Vec::new();
        enrol(&mut members, Stage::Once, setup, options);
        members.retain(|member| member.id.entry().technique != Some(Technique::BoxConsistency));
        let once = (0..members.len()).collect();
        Self { members, steps: Steps::Adaptive { once, rounds: Vec::new() } }
    }

    /// Hull consistency stands in for a contractor that cannot work on the model.
    pub(super) fn listed(setup: &Setup, list: &[Contractor]) -> Self {
        let mut members: Vec<Member> = Vec::new();
        let mut place_of = |id: Id| {
            members.iter().position(|member| member.id == id).or_else(|| {
                members.push(Member::new(id, setup)?);
                Some(members.len() - 1)
            })
        };
        let places = list
            .iter()
            .filter_map(|&listed| place_of(Id::of(listed)).or_else(|| place_of(Id::HULL)))
            .collect();
        Self { members, steps: Steps::Listed(places) }
    }

    /// Whether the default recipe comes down to hull consistency.
    pub(super) fn is_hull_alone(&self) -> bool {
        matches!(self.steps, Steps::Adaptive { .. }) && self.members.is_empty()
    }
}

/// Adds the contractors of a stage that are switched on and suit the model. Returns their places.
fn enrol(members: &mut Vec<Member>, stage: Stage, setup: &Setup, options: &Options) -> Vec<usize> {
    let first = members.len();
    let wanted = Id::all().filter(|id| {
        let entry = id.entry();
        entry.stage == stage
            && entry.technique.is_none_or(|technique| options.uses(technique))
            && (entry.suits)(setup)
    });
    members.extend(wanted.filter_map(|id| Member::new(id, setup)));
    members[first..].iter_mut().for_each(|member| member.contractor.follow_hull());
    (first..members.len()).collect()
}
