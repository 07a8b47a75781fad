//! The isolated roots found so far, each once.

use std::collections::{BTreeMap, BTreeSet};

use super::groups::{join, outside_regions};
use super::{counts_as_solution, projection, sortable};
use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution};
use crate::prove::{is_subset, meet};

/// Whether every solution in `other` lies in `keeper`, so that `other` may be dropped.
fn accounts_for(keeper: &Solution, other: &Solution) -> bool {
    let is_covered = is_subset(other.bounds(), keeper.bounds())
        || keeper.exclusion().is_some_and(|region| is_subset(other.bounds(), region));
    // Or `keeper` holds a solution, in a region that has at most one. That is then the other's.
    let own_box = (other.proof() == Proof::Unique).then(|| other.bounds());
    let mut at_most_one = other.exclusion().into_iter().chain(own_box);
    is_covered
        || (keeper.proof() >= Proof::Exists
            && at_most_one.any(|region| is_subset(keeper.bounds(), region)))
}

/// Projections whose widths differ only in this many of their lowest bits share a shelf: those within
/// a factor of 256.
const SHELF_BITS: u32 = f64::MANTISSA_DIGITS - 1 + 3;

#[derive(Clone, Debug, Default)]
struct Shelf {
    /// Places, by the lower bound of their box's projection.
    index: BTreeSet<(i64, usize)>,
    /// The width of the widest projection.
    widest: f64,
}

/// Boxes of which no two meet.
#[derive(Clone, Debug, Default)]
pub(super) struct Roots {
    /// In the order of arrival. `None` is one that a later box took in.
    places: Vec<Option<Solution>>,
    /// The places, by the width of their box's projection. One wide box would otherwise make every
    /// search of the index long.
    shelves: BTreeMap<u64, Shelf>,
    /// The iterator has given the places before this one, so their boxes can change no more.
    given: usize,
    /// How many count towards a limit on the solutions.
    pub(super) counted: usize,
}

impl Roots {
    pub(super) fn len(&self) -> usize {
        self.shelves.values().map(|shelf| shelf.index.len()).sum()
    }

    /// Adds a box, and returns unknown boxes for any part of it that cannot be kept here.
    pub(super) fn add(&mut self, mut new: Solution) -> Vec<Solution> {
        while let Some((place, known)) = self.meeting(new.bounds()) {
            let may_change = place >= self.given;
            let replaces = may_change && new.proof() > known.proof() && accounts_for(&new, known);
            // A proof that the known box lacks is not thrown away, but passed on by joining the two.
            let adds_proof = may_change && new.proof().min(Proof::Exists) > known.proof();
            if !replaces && !adds_proof && accounts_for(known, &new) {
                return Vec::new();
            }
            if !may_change {
                // It may hold the given root again, so it can claim none.
                return outside_regions(new.bounds(), Some(Doubt::Singular), [known]);
            }
            if !replaces {
                new = join(known, &new);
            }
            self.remove(place);
        }
        let range = projection(new.bounds());
        let shelf = self.shelves.entry(range.width().to_bits() >> SHELF_BITS).or_default();
        shelf.widest = shelf.widest.max(range.width());
        shelf.index.insert((sortable(range.lo), self.places.len()));
        self.counted += usize::from(counts_as_solution(&new));
        self.places.push(Some(new));
        Vec::new()
    }

    fn meeting(&self, bounds: &[Interval]) -> Option<(usize, &Solution)> {
        let range = projection(bounds);
        let near = |shelf: &'_ Shelf| {
            let lowest = (range.lo - shelf.widest).next_down().min(range.hi);
            (sortable(lowest), 0)..=(sortable(range.hi), usize::MAX)
        };
        self.shelves
            .values()
            .flat_map(|shelf| shelf.index.range(near(shelf)))
            .filter_map(|&(_, place)| Some((place, self.places[place].as_ref()?)))
            .find(|(_, known)| meet(known.bounds(), bounds))
    }

    fn remove(&mut self, place: usize) {
        let Some(root) = self.places[place].take() else { return };
        let range = projection(root.bounds());
        if let Some(shelf) = self.shelves.get_mut(&(range.width().to_bits() >> SHELF_BITS)) {
            shelf.index.remove(&(sortable(range.lo), place));
        }
        self.counted -= usize::from(counts_as_solution(&root));
    }

    /// The next one for the iterator. It stays here too, so that it is not reported again.
    pub(super) fn give(&mut self) -> Option<Solution> {
        while let Some(place) = self.places.get(self.given) {
            self.given += 1;
            if place.is_some() {
                return place.clone();
            }
        }
        None
    }

    pub(super) fn given(&self) -> impl Iterator<Item = &Solution> + Clone {
        self.places[..self.given].iter().flatten()
    }

    pub(super) fn waiting(&self) -> impl Iterator<Item = &Solution> {
        self.places[self.given..].iter().flatten()
    }

    /// Takes out those that have not been given. They still count as found.
    pub(super) fn take_waiting(&mut self) -> Vec<Solution> {
        self.places[self.given..].iter_mut().filter_map(Option::take).collect()
    }
}
