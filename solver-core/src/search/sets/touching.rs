//! Sorts boxes into connected groups, through a tree of their hulls.

use std::ops::Range;

use crate::number::cut::{HUGE, extent};
use crate::number::interval::Interval;
use crate::number::union_find;
use crate::prove::{hull_of, meet};

/// A branch of no more boxes than this is not divided.
const LEAF: usize = 8;

/// The width of `side` as a share of `whole`.
pub(super) fn share_of(side: Interval, whole: Interval) -> f64 {
    extent(side).min(HUGE) / extent(whole).clamp(f64::MIN_POSITIVE, HUGE)
}

struct Branch {
    /// Its boxes, as places in `Tree::order`.
    places: Range<usize>,
    hull: Vec<Interval>,
    halves: Option<[usize; 2]>,
    /// Whether its boxes are known to be in one group.
    is_joined: bool,
}

struct Tree<'a> {
    boxes: &'a [&'a [Interval]],
    order: Vec<usize>,
    branches: Vec<Branch>,
    /// A union-find over the boxes.
    leaders: Vec<usize>,
}

/// The indices of the boxes in each group, where boxes that share a point are in one group.
pub(in crate::search) fn groups(boxes: &[&[Interval]]) -> Vec<Vec<usize>> {
    let indices = || (0..boxes.len()).collect();
    let mut tree = Tree { boxes, order: indices(), branches: Vec::new(), leaders: indices() };
    if !boxes.is_empty() {
        tree.grow(0..boxes.len());
    }
    let (mut groups, mut group_of) = (Vec::<Vec<usize>>::new(), vec![usize::MAX; boxes.len()]);
    for index in 0..boxes.len() {
        let group = &mut group_of[tree.leader(index)];
        if *group == usize::MAX {
            *group = groups.len();
            groups.push(Vec::new());
        }
        groups[*group].push(index);
    }
    groups
}

/// The side along which a few of the `chosen` boxes overlap least.
fn most_parting_side(boxes: &[&[Interval]], chosen: &[usize]) -> Option<usize> {
    let some = || chosen.iter().step_by(chosen.len().div_ceil(LEAF)).map(|&index| boxes[index]);
    let pairs_apart = |&side: &usize| -> usize {
        some().map(|a| some().filter(|b| a[side].hi < b[side].lo).count()).sum()
    };
    (0..boxes[chosen[0]].len()).max_by_key(pairs_apart)
}

impl Tree<'_> {
    fn leader(&mut self, member: usize) -> usize {
        union_find::leader(&mut self.leaders, member)
    }

    /// Makes a branch, and joins the boxes in it that meet.
    fn grow(&mut self, places: Range<usize>) -> usize {
        let boxes = self.boxes;
        let (hull, halves) = if places.len() > LEAF {
            let middle = places.start + places.len() / 2;
            let own = &mut self.order[places.clone()];
            let side = most_parting_side(boxes, own);
            let key = |index: usize| side.map_or(0.0, |side| boxes[index][side].lo);
            own.select_nth_unstable_by(middle - places.start, |&a, &b| key(a).total_cmp(&key(b)));
            let halves = [self.grow(places.start..middle), self.grow(middle..places.end)];
            self.join(halves);
            (hull_of(halves.map(|half| &self.branches[half].hull[..])), Some(halves))
        } else {
            self.join_pairs(places.clone(), places.clone());
            (hull_of(self.order[places.clone()].iter().map(|&index| boxes[index])), None)
        };
        let first = self.leader(self.order[places.start]);
        let is_joined = places.clone().all(|place| self.leader(self.order[place]) == first);
        self.branches.push(Branch { places, hull, halves, is_joined });
        self.branches.len() - 1
    }

    /// Joins the boxes of one branch to those of another that they meet.
    fn join(&mut self, pair: [usize; 2]) {
        let [a, b] = pair.map(|branch| &self.branches[branch]);
        if !meet(&a.hull, &b.hull) {
            return;
        }
        let (are_joined, ranges) =
            (a.is_joined && b.is_joined, [a.places.clone(), b.places.clone()]);
        let larger = usize::from(b.places.len() > a.places.len());
        let halves = self.branches[pair[larger]].halves;
        let [first, second] = ranges.each_ref().map(|range| self.leader(self.order[range.start]));
        match (halves, ranges) {
            _ if are_joined && first == second => {}
            (Some(halves), _) => {
                halves.into_iter().for_each(|half| self.join([half, pair[1 - larger]]))
            }
            (None, [a, b]) => self.join_pairs(a, b),
        }
    }

    fn join_pairs(&mut self, these: Range<usize>, those: Range<usize>) {
        for (a, b) in these.flat_map(|a| those.clone().map(move |b| (a, b))) {
            let (a, b) = (self.order[a], self.order[b]);
            if a != b && meet(self.boxes[a], self.boxes[b]) {
                let (a, b) = (self.leader(a), self.leader(b));
                self.leaders[a.max(b)] = a.min(b);
            }
        }
    }
}
