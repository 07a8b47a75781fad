//! Groups of neighbouring unknown boxes, and what becomes of the roots that they meet.

use std::sync::Arc;

use super::{projection, sortable};
use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution};
use crate::prove::{hull_of, meet, subtract};

/// A group that would fall into more pieces than this around its roots stays whole.
const MOST_PIECES: usize = 10_000;

/// Beyond this many units, a side is measured against its own size. Floats are then so sparse that
/// gaps between the boxes of one cluster are wider than the precision.
const LARGE: f64 = 1e4;

/// How near two unknown boxes must be to be joined.
#[derive(Clone, Debug)]
pub(in crate::search) enum Reach {
    /// This near. It suits boxes that uncertain parameters made wide.
    Fixed(f64),
    /// As near as the box is wide, or this near if that is more.
    WidthOr(f64),
    /// The same, where each side is measured in the unit of its variable.
    InUnits(f64, Arc<[f64]>),
}

impl Reach {
    /// What the width and the gaps of a side are measured in.
    fn scale(&self, index: usize, side: Interval) -> f64 {
        match self {
            Self::InUnits(_, units) => units[index].max(side.mignitude() / LARGE),
            Self::Fixed(_) | Self::WidthOr(_) => 1.0,
        }
    }

    fn from(&self, bounds: &[Interval]) -> f64 {
        match *self {
            Self::Fixed(distance) => distance,
            Self::WidthOr(least) | Self::InUnits(least, _) => {
                let width = |(index, &side): (usize, &Interval)| {
                    (side.hi - side.lo) / self.scale(index, side)
                };
                bounds
                    .iter()
                    .enumerate()
                    .map(width)
                    .filter(|width| width.is_finite())
                    .fold(least, f64::max)
            }
        }
    }

    /// The largest scale of any side.
    fn largest_scale(&self, bounds: &[Interval]) -> f64 {
        bounds.iter().enumerate().map(|(index, &side)| self.scale(index, side)).fold(0.0, f64::max)
    }
}

/// Whether the gap is within the reach of either. A box that is a single value
/// in some side, as a whole number is, is no neighbour of one with a value a whole step away.
pub(super) fn are_neighbours(a: &[Interval], b: &[Interval], reach: &Reach) -> bool {
    let distance = reach.from(a).max(reach.from(b));
    a.iter().zip(b).enumerate().all(|(index, (&a, &b))| {
        let gap = (a.lo - b.hi).max(b.lo - a.hi);
        let is_near = gap < distance * reach.scale(index, a).min(reach.scale(index, b));
        gap <= 0.0 || (is_near && !(a.is_point() && b.is_point() && gap >= 1.0))
    })
}

/// One box for two. It holds whatever either does, but perhaps more than one solution.
pub(super) fn join(a: &Solution, b: &Solution) -> Solution {
    let proof = a.proof().max(b.proof()).min(Proof::Exists);
    let doubt = a.doubt().max(b.doubt()).filter(|_| proof == Proof::Unknown);
    Solution::claim(&hull_of([a.bounds(), b.bounds()]), proof, doubt)
}

/// Unknown boxes that hold every solution in `bounds` but those that `roots` report. Only a root's
/// exclusion is cut out, as no other solution of the model lies there.
pub(super) fn outside_regions<'a>(
    bounds: &[Interval],
    doubt: Option<Doubt>,
    roots: impl IntoIterator<Item = &'a Solution>,
) -> Vec<Solution> {
    let mut pieces = vec![bounds.to_vec()];
    for region in roots.into_iter().filter_map(Solution::exclusion) {
        for mut piece in pieces.extract_if(.., |piece| meet(piece, region)).collect::<Vec<_>>() {
            subtract(&mut piece, region, |_, _| true, |outside| pieces.push(outside.to_vec()));
        }
        if pieces.len() > MOST_PIECES {
            pieces = vec![bounds.to_vec()];
            break;
        }
    }
    pieces.iter().map(|piece| Solution::claim(piece, Proof::Unknown, doubt)).collect()
}

/// Keeps a group from reporting a root again. It takes in the unproved ones near it, and a single
/// proved one. Around several, or around one that is `given` already, it falls into the pieces
/// that lie outside their regions.
pub(super) fn settle<'a>(
    mut group: Solution,
    roots: &mut Vec<Solution>,
    given: impl Iterator<Item = &'a Solution> + Clone,
    reach: &Reach,
) -> Vec<Solution> {
    let near: Vec<Solution> = roots
        .extract_if(.., |root| {
            root.proof() == Proof::Unknown && are_neighbours(group.bounds(), root.bounds(), reach)
        })
        .collect();
    group = near.iter().fold(group, |group, root| join(&group, root));
    // Each root that the group takes in widens it, perhaps as far as another.
    loop {
        let meets = |root: &&Solution| meet(group.bounds(), root.bounds());
        let mut met: Vec<&Solution> = roots.iter().filter(meets).collect();
        let are_separable = met.len() > 1
            && group.proof() == Proof::Unknown
            && met.iter().all(|root| root.exclusion().is_some());
        if are_separable || given.clone().any(|root| meets(&root)) {
            given.filter(meets).for_each(|root| met.push(root));
            return outside_regions(group.bounds(), group.doubt().or(Some(Doubt::Singular)), met);
        }
        if met.is_empty() {
            return vec![group];
        }
        let taken: Vec<Solution> = roots.extract_if(.., |root| meets(&&*root)).collect();
        group = taken.iter().fold(group, |group, root| join(&group, root));
    }
}

/// Joins neighbours until there are none. Each sweep compares a group with those whose projection
/// is still within reach.
pub(super) fn merge(groups: Vec<Solution>, reach: &Reach) -> Vec<Solution> {
    let projected = |group: Solution| (projection(group.bounds()), group);
    let mut groups: Vec<(Interval, Solution)> = groups.into_iter().map(projected).collect();
    loop {
        let before = groups.len();
        let farthest_of =
            |group: &Solution| reach.from(group.bounds()) * reach.largest_scale(group.bounds());
        let furthest = groups.iter().map(|(_, group)| farthest_of(group)).fold(0.0, f64::max);
        groups.sort_by_key(|(range, _)| sortable(range.lo));
        let (mut closed, mut open) = (Vec::new(), Vec::<(Interval, Solution)>::new());
        for (range, group) in groups {
            closed.extend(open.extract_if(.., |(earlier, _)| earlier.hi + furthest < range.lo));
            let is_near =
                |earlier: &Solution| are_neighbours(earlier.bounds(), group.bounds(), reach);
            match open.iter_mut().find(|(_, earlier)| is_near(earlier)) {
                Some(earlier) => *earlier = projected(join(&earlier.1, &group)),
                None => open.push((range, group)),
            }
        }
        closed.append(&mut open);
        groups = closed;
        if groups.len() == before {
            return groups.into_iter().map(|(_, group)| group).collect();
        }
    }
}
