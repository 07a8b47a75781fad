//! The boxes found so far: each root once, and neighbouring unknown boxes as one.

mod groups;
mod roots;
#[cfg(test)]
mod tests;

pub(super) use groups::Reach;
use groups::{are_neighbours, join};
use roots::Roots;

use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution, Subject};
use crate::prove::{is_subset, meet};

/// Unknown boxes that are within this many times the precision of each other are reported as one.
pub(super) const MERGING_DISTANCE: f64 = 100.0;
/// Roots are compared with the boxes of solution sets only if there are fewer pairs than this.
const MOST_PAIRS: usize = 100_000_000;
/// This many unknown boxes count as one solution towards a limit. A few may lie beside no solution.
const UNKNOWN_BOXES_PER_SOLUTION: usize = 2_000;
/// A joined box that stays this far from zero is still far out, and so swallows no ordinary box.
const FAR_OUT: f64 = 1e20;
/// At the end, one that stays beyond this size may be joined too, if there are no more than the next.
const MODERATE: f64 = 100.0;
const MOST_FAR_BOXES: usize = 1_000;
/// A new unknown box is compared with this many of the latest groups. The rest wait for the end.
const RECENT_GROUPS: usize = 8;
/// Its multiples have fractional parts that spread evenly, so no two weights of a projection are alike.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;
/// Added to those parts, so that every side has a weight.
const LEAST_WEIGHT: f64 = 0.3;

/// Whether two boxes of a search can report the same root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Repeats {
    /// The boxes are disjoint, as those of whole numbers are.
    #[default]
    Never,
    /// A root may lie on the face between two boxes.
    Possible,
}

/// Whether a box is one of the solutions that the user asked for a number of.
pub(super) fn counts_as_solution(solution: &Solution) -> bool {
    solution.proof() > Proof::Unknown || !solution.residuals().is_empty()
}

/// Whether a box is that of one root, which a neighbouring box may find again. A box of a curve
/// has the region of one point in it.
pub(super) fn is_root(solution: &Solution) -> bool {
    solution.proof() == Proof::Unique
        || solution.proof_region().is_some_and(|region| {
            solution.proof() != Proof::Exists || is_subset(solution.bounds(), region)
        })
}

/// Whether a root adds nothing to a proved box of a solution set that holds it. A box often narrows
/// to one point on the face of such a box. Beside a curve, a root that is proved isolated is news.
fn is_part_of(root: &Solution, set: &Solution) -> bool {
    let may_be_on_it = match set.proof() {
        Proof::Inner => true,
        Proof::Exists => root.exclusion().is_none(),
        _ => false,
    };
    may_be_on_it && is_subset(root.bounds(), set.bounds())
}

/// Encloses an arbitrary linear function on a box. Its weights add up to less than 1, so two boxes
/// have ranges that are no further apart than their sides are.
fn projection(bounds: &[Interval]) -> Interval {
    let weight = |index: usize| {
        (LEAST_WEIGHT + (index as f64 * GOLDEN_SECTION).fract()) / (2 * bounds.len()) as f64
    };
    bounds
        .iter()
        .enumerate()
        .fold(Interval::ZERO, |total, (index, &side)| total + side * weight(index))
}

/// An integer that sorts as the float does.
pub(super) fn sortable(value: f64) -> i64 {
    let bits = (value + 0.0).to_bits() as i64;
    bits ^ (bits >> 63 & i64::MAX)
}

#[derive(Clone, Debug, Default)]
pub(super) struct Found {
    /// Boxes that no other can report again, such as those of a paving.
    plain: Vec<Solution>,
    roots: Roots,
    groups: Vec<Solution>,
    /// Unknown boxes far out, or where floats overflow. By their width they would swallow all the others.
    far: Vec<Solution>,
    /// Unknown boxes this near are joined; `None` keeps them apart.
    reach: Option<Reach>,
    repeats: Repeats,
    unknown_boxes: usize,
    /// How many boxes were added that are no roots, and how many of those count as solutions.
    others: usize,
    others_counted: usize,
}

impl Found {
    pub(super) fn new(reach: Option<Reach>, repeats: Repeats) -> Self {
        Self { reach, repeats, ..Self::default() }
    }

    /// How many boxes count towards a limit on the solutions.
    pub(super) fn counted(&self) -> usize {
        self.roots.counted + self.others_counted
    }

    /// How many boxes there are before any unknown ones are joined.
    pub(super) fn total(&self) -> usize {
        self.roots.len() + self.others
    }

    /// How many of those are no roots.
    pub(super) fn set_boxes(&self) -> usize {
        self.others
    }

    /// Forgets the unknown boxes in a region whose solutions are accounted for.
    pub(super) fn drop_unknown_within(&mut self, region: &[Interval]) {
        let is_kept =
            |one: &Solution| one.proof() > Proof::Unknown || !is_subset(one.bounds(), region);
        for boxes in [&mut self.plain, &mut self.groups, &mut self.far] {
            boxes.retain(is_kept);
        }
        if self.plain.len() + self.groups.len() + self.far.len() == 0 {
            (self.others, self.unknown_boxes) = (self.others_counted, 0);
        }
    }

    /// Takes out the unknown boxes that may be joined, with neighbours joined.
    pub(super) fn take_groups(&mut self) -> Vec<Solution> {
        let groups = std::mem::take(&mut self.groups);
        self.reach.as_ref().map_or_else(Vec::new, |reach| groups::merge(groups, reach))
    }

    pub(super) fn add(&mut self, solution: Solution) {
        if self.repeats == Repeats::Possible && is_root(&solution) {
            self.add_root(solution);
        } else {
            self.add_other(solution);
        }
    }

    fn add_root(&mut self, root: Solution) {
        self.roots.add(root).into_iter().for_each(|rest| self.add_other(rest));
    }

    fn add_other(&mut self, solution: Solution) {
        self.others += 1;
        if matches!(solution.doubt(), Some(Doubt::Unbounded | Doubt::Overflow)) {
            return self.add_far(solution);
        }
        self.others_counted += usize::from(counts_as_solution(&solution));
        self.unknown_boxes += usize::from(solution.proof() == Proof::Unknown);
        let may_join = solution.doubt().is_some_and(|doubt| !doubt.is_of_a_set());
        match self.reach.as_ref().filter(|_| may_join).cloned() {
            Some(reach) => self.add_to_groups(solution, &reach),
            None => self.plain.push(solution),
        }
    }

    pub(super) fn has_enough(&self, wanted: usize) -> bool {
        let in_bulk = self.unknown_boxes / UNKNOWN_BOXES_PER_SOLUTION;
        self.counted() + in_bulk.min(self.groups.len() + self.plain.len()) >= wanted
    }

    /// Joins it to a box that is far out on the same side of the same variable.
    fn add_far(&mut self, solution: Solution) {
        let distance =
            |bounds: &[Interval]| bounds.iter().map(|side| side.mignitude()).fold(0.0, f64::max);
        let stays_far = |other: &&mut Solution| {
            other.doubt() == solution.doubt()
                && distance(join(other, &solution).bounds())
                    >= distance(other.bounds()).min(distance(solution.bounds())).min(FAR_OUT)
        };
        match self.far.iter_mut().filter(|_| self.reach.is_some()).find(stays_far) {
            Some(other) => *other = join(other, &solution),
            None => self.far.push(solution),
        }
    }

    pub(super) fn reaches_infinity(&self) -> bool {
        !self.far.is_empty()
    }

    pub(super) fn keep_far_boxes_meeting(&mut self, limits: &[Interval]) {
        self.far.retain(|solution| meet(solution.bounds(), limits));
    }

    /// Depth-first search meets neighbours one after another, so the last few groups are tried at once.
    fn add_to_groups(&mut self, solution: Solution, reach: &Reach) {
        let recent = self.groups.len().saturating_sub(RECENT_GROUPS);
        match self.groups[recent..]
            .iter_mut()
            .rev()
            .find(|group| are_neighbours(group.bounds(), solution.bounds(), reach))
        {
            Some(group) => *group = join(group, &solution),
            None => self.groups.push(solution),
        }
    }

    pub(super) fn has_ready(&self) -> bool {
        !self.plain.is_empty() || self.roots.waiting().next().is_some()
    }

    /// A box that will not change any more, if there is one that the iterator has not given.
    pub(super) fn take_ready(&mut self) -> Option<Solution> {
        self.roots.give().or_else(|| self.plain.pop())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Solution> {
        self.plain.iter().chain(self.roots.waiting()).chain(&self.groups).chain(&self.far)
    }

    /// The boxes of [`iter`](Self::iter), for a checkpoint. A root that has no region, such as two
    /// that were joined, gets its own box for one, by which [`restore`](Self::restore) knows it.
    pub(super) fn save(&self) -> impl Iterator<Item = Solution> {
        let marked = self.roots.waiting().cloned().map(|root| match is_root(&root) {
            true => root,
            false => {
                let region = root.bounds().to_vec();
                root.with_evidence(region, Vec::new())
            }
        });
        let unknown = self.groups.iter().chain(&self.far);
        self.plain.iter().cloned().chain(marked).chain(unknown.cloned())
    }

    /// Adds a saved box. A checkpoint does not keep the subject of a region, so `subject` works it out.
    pub(super) fn restore(&mut self, saved: Solution, subject: impl FnOnce(&Solution) -> Subject) {
        if self.repeats == Repeats::Possible && saved.proof_region() == Some(saved.bounds()) {
            let residuals = saved.residuals().to_vec();
            self.add_root(saved.with_evidence(Vec::new(), residuals));
        } else {
            let subject = subject(&saved);
            self.add(saved.with_subject(subject));
        }
    }

    /// How many boxes are in memory. A root has two: its own and its region.
    pub(super) fn held(&self) -> usize {
        self.plain.len() + 2 * self.roots.len() + self.groups.len() + self.far.len()
    }

    /// Joins the far boxes that lie on one side of zero in some variable, unless a root is between them.
    fn join_far_boxes(&mut self, roots: &[Solution]) {
        let mut joined: Vec<Solution> = Vec::new();
        let is_joinable = self.reach.is_some() && self.far.len() <= MOST_FAR_BOXES;
        for far in
            self.far.extract_if(.., |far| is_joinable && far.doubt() == Some(Doubt::Unbounded))
        {
            let stays_apart = |other: &&mut Solution| {
                let both = join(other, &far);
                let holds = |box_: &Solution, root: &Solution| meet(box_.bounds(), root.bounds());
                let is_swallowed = |root: &Solution| {
                    holds(&both, root) && !holds(other, root) && !holds(&far, root)
                };
                both.bounds().iter().any(|side| side.mignitude() > MODERATE && !side.is_bounded())
                    && !roots.iter().chain(self.roots.given()).any(is_swallowed)
            };
            match joined.iter_mut().find(stays_apart) {
                Some(other) => *other = join(other, &far),
                None => joined.push(far),
            }
        }
        // Other unknown boxes out there add nothing to these.
        let is_covered =
            |one: &Solution| joined.iter().any(|far| is_subset(one.bounds(), far.bounds()));
        self.groups.retain(|group| !is_covered(group));
        self.far.retain(|other| !is_covered(other));
        self.far.append(&mut joined);
    }

    /// Everything not yet given. `improve` may replace each group by a proved box.
    pub(super) fn finish(
        &mut self,
        mut improve: impl FnMut(&Solution) -> Option<Solution>,
    ) -> Vec<Solution> {
        let mut roots = self.roots.take_waiting();
        self.join_far_boxes(&roots);
        let mut groups = self.take_groups();
        if let Some(reach) = &self.reach {
            groups = groups
                .into_iter()
                .flat_map(|group| groups::settle(group, &mut roots, self.roots.given(), reach))
                .collect();
        }
        for place in 0..groups.len() {
            // A proved box must not reach into another, or two would report one root.
            let is_apart = |better: &Solution| {
                let others = groups
                    .iter()
                    .enumerate()
                    .filter(|&(other, _)| other != place)
                    .map(|(_, group)| group);
                !others
                    .chain(&roots)
                    .chain(self.roots.given())
                    .any(|other| meet(other.bounds(), better.bounds()))
            };
            if let Some(better) = improve(&groups[place]).filter(is_apart) {
                groups[place] = better;
            }
        }
        let mut all = std::mem::take(&mut self.plain);
        if roots.len().saturating_mul(all.len()) < MOST_PAIRS {
            roots.retain(|root| !all.iter().any(|other| is_part_of(root, other)));
        }
        all.extend(roots.into_iter().chain(groups).chain(self.far.drain(..)));
        all
    }
}

/// Sorts by the first variable, then by the second, and so on.
pub(super) fn sort(solutions: &mut [Solution]) {
    let first = |solution: &Solution| solution.bounds().first().map_or(0.0, |side| side.lo);
    let bounds = |side: &Interval| (sortable(side.lo), sortable(side.hi));
    solutions.sort_unstable_by(|a, b| match first(a).partial_cmp(&first(b)) {
        Some(order) if order.is_ne() => order,
        _ => a
            .bounds()
            .iter()
            .map(bounds)
            .cmp(b.bounds().iter().map(bounds))
            .then(a.proof().cmp(&b.proof())),
    });
}
