//! A domain of the labelling search: a set of codes, each the position of a value in a list.

use std::ops::{BitAnd, BitOr};

use solver_symbolic::relation::bits;

/// The words of the widest domain.
pub(super) const MAX_WORDS: usize = 4;
/// The most values that a variable of the labelling search may have.
pub(super) const MAX_VALUES: usize = 64 * MAX_WORDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Set<const WORDS: usize = MAX_WORDS>(pub [u64; WORDS]);

impl<const WORDS: usize> Set<WORDS> {
    pub const EMPTY: Self = Self([0; WORDS]);

    #[inline]
    pub fn single(code: usize) -> Self {
        let mut set = Self::EMPTY;
        bits::insert(&mut set.0, code);
        set
    }

    /// The same set in fewer words, which must hold it.
    pub fn shortened<const FEWER: usize>(self) -> Set<FEWER> {
        Set(std::array::from_fn(|place| self.0[place]))
    }

    #[inline]
    pub fn size(self) -> u32 {
        bits::count(&self.0) as u32
    }

    /// Whether it has more than one member. This is quicker than counting them.
    #[inline]
    pub fn has_several(self) -> bool {
        bits::count_up_to_two(&self.0) > 1
    }

    /// The least member of a set that is not empty.
    #[inline]
    pub fn first(self) -> usize {
        bits::first(&self.0).unwrap_or(0)
    }

    /// The greatest member of a set that is not empty.
    #[inline]
    pub fn last(self) -> usize {
        let place = self.0.iter().rposition(|&word| word != 0);
        place.map_or(0, |place| place * 64 + self.0[place].ilog2() as usize)
    }

    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (place, word) in self.0.into_iter().enumerate() {
            bits::word_members(place, word).for_each(&mut visit);
        }
    }

    #[inline]
    pub fn filter(mut self, mut keep: impl FnMut(usize) -> bool) -> Self {
        self.for_each(|code| self.0[code / 64] &= !(u64::from(!keep(code)) << (code % 64)));
        self
    }

    #[inline]
    pub fn without(mut self, code: usize) -> Self {
        bits::remove(&mut self.0, code);
        self
    }
}

impl<const WORDS: usize> FromIterator<usize> for Set<WORDS> {
    fn from_iter<I: IntoIterator<Item = usize>>(codes: I) -> Self {
        codes.into_iter().fold(Self::EMPTY, |set, code| set | Self::single(code))
    }
}

impl<const WORDS: usize> BitAnd for Set<WORDS> {
    type Output = Self;

    #[inline]
    fn bitand(mut self, other: Self) -> Self {
        bits::intersect(&mut self.0, &other.0);
        self
    }
}

impl<const WORDS: usize> BitOr for Set<WORDS> {
    type Output = Self;

    #[inline]
    fn bitor(mut self, other: Self) -> Self {
        bits::unite(&mut self.0, &other.0);
        self
    }
}
