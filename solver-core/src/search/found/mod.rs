//! The boxes found so far: each root once, and neighbouring unknown boxes as one.

use std::collections::BTreeMap;

use super::{Doubt, Proof, Solution};
use crate::interval::Interval;
use crate::prove::is_subset;

/// Whether a box is one of the solutions that the user asked for a number of.
pub(super) fn counts_as_solution(solution: &Solution) -> bool {
    solution.proof() > Proof::Unknown || !solution.residuals().is_empty()
}

fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| !a.is_disjoint(*b))
}

fn hull(a: &[Interval], b: &[Interval]) -> Vec<Interval> {
    a.iter().zip(b).map(|(a, b)| a.hull(*b)).collect()
}

/// Encloses an arbitrary linear function on a box. Boxes that meet have ranges that meet.
fn projection(bounds: &[Interval]) -> Interval {
    let weight = |index: usize| {
        (0.3 + (index as f64 * 0.618_033_988_749_895).fract()) / (2 * bounds.len()) as f64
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
    /// Isolated roots, by the lower bound of their projection.
    roots: Vec<Solution>,
    index: BTreeMap<(i64, usize), ()>,
    widest: f64,
    groups: Vec<Solution>,
    /// Unknown boxes where floats overflow. By their width they would swallow all the others.
    far: Vec<Solution>,
    /// Unknown boxes this near are joined; `None` keeps them apart.
    reach: Option<Reach>,
    /// Whether a root can be met twice.
    repeats: bool,
    /// How many of `roots` the iterator has given.
    given: usize,
    unknown_boxes: usize,
    pub(super) counted: usize,
    pub(super) total: usize,
}

impl Found {
    pub(super) fn new(reach: Option<Reach>, repeats: bool) -> Self {
        Self { reach, repeats, ..Self::default() }
    }

    pub(super) fn add(&mut self, solution: Solution) {
        let is_root = solution.proof() == Proof::Unique
            || solution.proof_region().is_some_and(|region| {
                solution.proof() != Proof::Exists || is_subset(solution.bounds(), region)
            });
        if is_root && self.repeats {
            return self.add_root(solution);
        }
        self.total += 1;
        if solution.doubt() == Some(Doubt::Unbounded) {
            return self.add_far(solution);
        }
        self.counted += usize::from(counts_as_solution(&solution));
        self.unknown_boxes += usize::from(solution.proof() == Proof::Unknown);
        match self
            .reach
            .filter(|_| solution.proof() == Proof::Unknown && solution.doubt() != Some(Doubt::Edge))
        {
            Some(reach) => self.add_to_groups(solution, reach),
            None => self.plain.push(solution),
        }
    }

    /// Unknown boxes count towards a limit only in bulk, as a few may lie beside no solution at all.
    pub(super) fn has_enough(&self, wanted: usize) -> bool {
        self.counted + (self.unknown_boxes / 2_000).min(self.groups.len() + self.plain.len())
            >= wanted
    }

    fn add_root(&mut self, solution: Solution) {
        let range = projection(solution.bounds());
        let window = (sortable((Interval::point(range.lo) - self.widest).lo), 0)
            ..=(sortable(range.hi), usize::MAX);
        let twin = self
            .index
            .range(window)
            .map(|(&(_, place), ())| place)
            .find(|&place| meet(self.roots[place].bounds(), solution.bounds()));
        let Some(place) = twin else {
            self.widest = self.widest.max(range.width());
            self.index.insert((sortable(range.lo), self.roots.len()), ());
            self.total += 1;
            self.counted += usize::from(counts_as_solution(&solution));
            return self.roots.push(solution);
        };
        let known = &mut self.roots[place];
        // A root that lies in a region with only one root is that root.
        let inside = |a: &Solution, b: &Solution| {
            is_subset(a.bounds(), b.proof_region().unwrap_or(b.bounds()))
        };
        if !inside(known, &solution) && !inside(&solution, known) {
            let proof = known.proof().max(solution.proof()).min(Proof::Exists);
            let doubt = (proof == Proof::Unknown).then_some(Doubt::Singular);
            *known = Solution::claim(&hull(known.bounds(), solution.bounds()), proof, doubt);
            let range = projection(known.bounds());
            self.widest = self.widest.max(range.width());
            self.index.insert((sortable(range.lo), place), ());
        } else if solution.proof() > known.proof() && place >= self.given {
            self.counted += usize::from(!counts_as_solution(known));
            self.widest = self.widest.max(range.width());
            self.index.insert((sortable(range.lo), place), ());
            *known = solution;
        }
    }

    /// Joins it to a box that is far out on the same side of the same variable.
    fn add_far(&mut self, solution: Solution) {
        let distance =
            |bounds: &[Interval]| bounds.iter().map(|side| side.mignitude()).fold(0.0, f64::max);
        let stays_far = |other: &&mut Solution| {
            distance(&hull(other.bounds(), solution.bounds()))
                >= distance(other.bounds()).min(distance(solution.bounds())).min(1e20)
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
    fn add_to_groups(&mut self, solution: Solution, reach: Reach) {
        let recent = self.groups.len().saturating_sub(8);
        match self.groups[recent..]
            .iter_mut()
            .rev()
            .find(|group| are_neighbours(group.bounds(), solution.bounds(), reach))
        {
            Some(group) => *group = join(group, &solution),
            None => self.groups.push(solution),
        }
    }

    /// A box that will not change any more, if there is one that the iterator has not given.
    pub(super) fn take_ready(&mut self) -> Option<Solution> {
        let root = self.roots.get(self.given).cloned();
        self.given += usize::from(root.is_some());
        root.or_else(|| self.plain.pop())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Solution> {
        self.plain.iter().chain(&self.roots[self.given..]).chain(&self.groups).chain(&self.far)
    }

    pub(super) fn held(&self) -> usize {
        self.plain.len() + 2 * self.roots.len() + self.groups.len() + self.far.len()
    }

    /// Everything not yet given. `improve` may replace each group by a proved box.
    pub(super) fn finish(
        &mut self,
        mut improve: impl FnMut(&Solution) -> Option<Solution>,
    ) -> Vec<Solution> {
        let mut roots = self.roots.split_off(self.given);
        let mut groups = std::mem::take(&mut self.groups);
        if let Some(reach) = self.reach {
            groups = merge_groups(groups, reach)
                .into_iter()
                .flat_map(|group| settle_with(group, &mut roots, reach))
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
                !others.chain(&roots).any(|other| meet(other.bounds(), better.bounds()))
            };
            if let Some(better) = improve(&groups[place]).filter(is_apart) {
                groups[place] = better;
            }
        }
        let mut all = std::mem::take(&mut self.plain);
        // A box that narrows to one point on the face of an inner box holds nothing new.
        if roots.len().saturating_mul(all.len()) < 100_000_000 {
            roots.retain(|root| {
                !all.iter().any(|other| {
                    other.proof() == Proof::Inner && is_subset(root.bounds(), other.bounds())
                })
            });
        }
        all.extend(roots.into_iter().chain(groups).chain(self.far.drain(..)));
        all
    }
}

/// How near two unknown boxes must be to be joined.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub(super) least: f64,
    /// Whether a box also reaches as far as it is wide. One that uncertainty made wide does not.
    pub(super) by_width: bool,
}

impl Reach {
    fn from(self, bounds: &[Interval]) -> f64 {
        let widths = bounds.iter().map(|side| side.hi - side.lo);
        widths.filter(|width| width.is_finite() && self.by_width).fold(self.least, f64::max)
    }
}

/// Whether the gap is within the reach of either. A box that is a single value
/// in some side, as a whole number is, is no neighbour of one with a value a whole step away.
fn are_neighbours(a: &[Interval], b: &[Interval], reach: Reach) -> bool {
    let reach = reach.from(a).max(reach.from(b));
    a.iter().zip(b).all(|(a, b)| {
        let gap = (a.lo - b.hi).max(b.lo - a.hi);
        gap <= 0.0 || (gap < reach && !(a.is_point() && b.is_point() && gap >= 1.0))
    })
}

fn join(a: &Solution, b: &Solution) -> Solution {
    let proof = match a.proof().max(b.proof()) {
        proof @ (Proof::Unknown | Proof::Boundary) => proof,
        _ => Proof::Exists,
    };
    let doubt = a.doubt().max(b.doubt()).filter(|_| proof == Proof::Unknown);
    Solution::claim(&hull(a.bounds(), b.bounds()), proof, doubt)
}

/// Keeps a group from reporting a root again. It takes in the unproved ones near it, and a single
/// proved one. Around several, it falls into the pieces that lie outside their regions.
fn settle_with(mut group: Solution, roots: &mut Vec<Solution>, reach: Reach) -> Vec<Solution> {
    let near: Vec<Solution> = roots
        .extract_if(.., |root| {
            root.proof() == Proof::Unknown && are_neighbours(group.bounds(), root.bounds(), reach)
        })
        .collect();
    near.iter().for_each(|root| group = join(&group, root));
    let inside: Vec<Solution> =
        roots.extract_if(.., |root| meet(group.bounds(), root.bounds())).collect();
    if inside.len() < 2
        || group.proof() > Proof::Unknown
        || inside.iter().any(|root| root.proof_region().is_none() || root.proof() == Proof::Exists)
    {
        return vec![inside.iter().fold(group, |group, root| join(&group, root))];
    }
    let mut pieces = vec![group.bounds().to_vec()];
    for region in inside.iter().filter_map(Solution::proof_region) {
        let overlaps = |piece: &mut Vec<Interval>| meet(piece, region);
        for mut piece in pieces.extract_if(.., overlaps).collect::<Vec<_>>() {
            crate::prove::subtract(
                &mut piece,
                region,
                |_, _| true,
                |outside| pieces.push(outside.to_vec()),
            );
        }
        if pieces.len() > 10_000 {
            return vec![inside.iter().fold(group, |group, root| join(&group, root))];
        }
    }
    roots.extend(inside);
    pieces.iter().map(|piece| Solution::claim(piece, Proof::Unknown, group.doubt())).collect()
}

/// Joins neighbours until there are none. Each sweep compares a group with those that are still
/// within reach along the first side.
fn merge_groups(mut groups: Vec<Solution>, reach: Reach) -> Vec<Solution> {
    let first = |group: &Solution| group.bounds().first().copied().unwrap_or(Interval::ZERO);
    loop {
        let before = groups.len();
        let furthest = groups.iter().map(|group| reach.from(group.bounds())).fold(0.0, f64::max);
        groups.sort_by_key(|group| sortable(first(group).lo));
        let (mut closed, mut open) = (Vec::new(), Vec::<Solution>::new());
        for group in groups {
            closed.extend(
                open.extract_if(.., |earlier| first(earlier).hi + furthest < first(&group).lo),
            );
            match open
                .iter_mut()
                .find(|earlier| are_neighbours(earlier.bounds(), group.bounds(), reach))
            {
                Some(earlier) => *earlier = join(earlier, &group),
                None => open.push(group),
            }
        }
        closed.append(&mut open);
        groups = closed;
        if groups.len() == before {
            return groups;
        }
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
