//! The units that wait for a revision.
//!
//! They are taken in the order of the tape, round and round. So a unit sees in the same round what
//! those before it gained, as in the method of Gauss and Seidel. In a queue it would wait a round
//! for each shared subterm in between.

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Debug)]
pub(super) struct Agenda {
    /// One bit for each unit,
    words: Vec<u64>,
    /// and one for each word that is not zero, so that a long stretch at rest is passed quickly.
    groups: Vec<u64>,
    count: usize,
    /// The search for the next unit starts here.
    cursor: usize,
}

/// The bits of `word` from the place of `index` up.
#[inline(always)]
fn from(index: usize, word: u64) -> u64 {
    word & (u64::MAX << (index % BITS))
}

impl Agenda {
    pub(super) fn new(units: usize) -> Self {
        // The cursor may stand just past the last unit.
        let words = units / BITS + 1;
        Self { words: vec![0; words], groups: vec![0; words / BITS + 1], count: 0, cursor: 0 }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The next round starts at the first unit.
    pub(super) fn rewind(&mut self) {
        self.cursor = 0;
    }

    /// Adds a unit that is not waiting yet.
    #[inline(always)]
    pub(super) fn push(&mut self, unit: usize) {
        let word = unit / BITS;
        self.words[word] |= 1 << (unit % BITS);
        self.groups[word / BITS] |= 1 << (word % BITS);
        self.count += 1;
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<usize> {
        self.count = self.count.checked_sub(1)?;
        let mut word = self.cursor / BITS;
        let mut bits = from(self.cursor, self.words[word]);
        if bits == 0 {
            word = self.first_word_from(word + 1);
            bits = self.words[word];
        }
        let unit = word * BITS + bits.trailing_zeros() as usize;
        self.words[word] &= !(1 << (unit % BITS));
        self.groups[word / BITS] &= !(u64::from(self.words[word] == 0) << (word % BITS));
        self.cursor = unit + 1;
        Some(unit)
    }

    /// The first word that is not zero, going round from `start`. There must be one.
    #[inline(always)]
    fn first_word_from(&self, start: usize) -> usize {
        let mut group = start / BITS;
        let mut bits = from(start, self.groups[group]);
        while bits == 0 {
            group = if group + 1 == self.groups.len() { 0 } else { group + 1 };
            bits = self.groups[group];
        }
        group * BITS + bits.trailing_zeros() as usize
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::Agenda;

    #[test]
    fn units_come_out_in_order_round_and_round() {
        let mut random = SmallRng::seed_from_u64(1);
        for units in [1, 63, 64, 65, 4095, 4096, 10_000] {
            let (mut agenda, mut waiting, mut cursor) = (Agenda::new(units), BTreeSet::new(), 0);
            for _ in 0..2_000 {
                let unit = [units - 1, random.random_range(0..units)][random.random_range(0..2)];
                if random.random() && waiting.insert(unit) {
                    agenda.push(unit);
                    continue;
                }
                let next = waiting.range(cursor..).next().or(waiting.first()).copied();
                assert_eq!(agenda.pop(), next);
                if let Some(next) = next {
                    waiting.remove(&next);
                    cursor = next + 1;
                }
            }
        }
    }
}
