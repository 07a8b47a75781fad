//! Sets of small numbers, held in slices of words.

/// How many words hold `count` bits.
#[inline]
pub const fn words_for(count: usize) -> usize {
    count.div_ceil(64)
}

/// Whether `member` is in `set`.
#[inline]
pub fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

/// Adds `member` to `set`.
#[inline]
pub fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

/// Takes `member` out of `set`.
#[inline]
pub fn remove(set: &mut [u64], member: usize) {
    set[member / 64] &= !(1 << (member % 64));
}

/// Makes `set` hold exactly the numbers below `count`.
#[inline]
pub fn fill(set: &mut [u64], count: usize) {
    for (place, word) in set.iter_mut().enumerate() {
        *word = match count.saturating_sub(place * 64) {
            64.. => u64::MAX,
            left => (1 << left) - 1,
        };
    }
}

/// Whether the two sets share a member.
#[inline]
pub fn meet(first: &[u64], second: &[u64]) -> bool {
    first.iter().zip(second).any(|(a, b)| a & b != 0)
}

/// Adds the members of `other` to `set`.
#[inline]
pub fn unite(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

/// Keeps only the members of `set` that are in `other`.
#[inline]
pub fn intersect(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

/// Takes the members of `other` out of `set`.
#[inline]
pub fn subtract(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word &= !other);
}

/// Whether `set` has no member.
#[inline]
pub fn is_empty(set: &[u64]) -> bool {
    set.iter().all(|&word| word == 0)
}

/// How many members `set` has.
#[inline]
pub fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// How many members `set` has if that is 0 or 1, and otherwise some larger number.
#[inline]
pub fn count_up_to_two(set: &[u64]) -> u32 {
    set.iter().map(|&word| u32::from(word != 0) + u32::from(word & word.wrapping_sub(1) != 0)).sum()
}

/// The least member of `set`.
#[inline]
pub fn first(set: &[u64]) -> Option<usize> {
    let place = set.iter().position(|&word| word != 0)?;
    Some(place * 64 + set[place].trailing_zeros() as usize)
}

/// The members that `word` holds, if it is at `place` in its set, in ascending order.
#[inline]
pub fn word_members(place: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(place * 64 + bit)
    })
}

/// The members of `set`, in ascending order.
#[inline]
pub fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(place, &word)| word_members(place, word))
}
