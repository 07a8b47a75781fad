//! Translates between a variable's domain and the bitset that a propagator works on.

use solver_symbolic::relation::bits;

use super::set::Set;

/// An argument that is a function of one variable.
#[derive(Clone, Debug)]
pub(super) struct View {
    pub variable: usize,
    /// The propagator's bit for each code that the variable may have.
    targets: Vec<u32>,
    /// The word and the rotation, if every code moves by the same distance into one word.
    rotation: Option<(usize, u32)>,
}

impl View {
    /// The caller removes the codes that have no target from the variable's domain.
    pub fn new(variable: usize, targets: &[Option<usize>]) -> Self {
        let mut moves = targets.iter().enumerate().filter_map(|(code, &target)| {
            Some((target? / 64, (target?.wrapping_sub(code) % 64) as u32))
        });
        let rotation =
            moves.next().filter(|&first| targets.len() <= 64 && moves.all(|m| m == first));
        Self {
            variable,
            targets: targets.iter().map(|t| t.unwrap_or(0) as u32).collect(),
            rotation,
        }
    }

    /// Sets the bit of each code in `domain`.
    #[inline]
    pub fn gather<const WORDS: usize>(&self, domain: Set<WORDS>, present: &mut [u64]) {
        match self.rotation {
            Some((word, distance)) => present[word] |= domain.0[0].rotate_left(distance),
            None => domain.for_each(|code| bits::insert(present, self.targets[code] as usize)),
        }
    }

    /// The codes of `domain` whose bits are set.
    #[inline]
    pub fn scatter<const WORDS: usize>(
        &self,
        mut domain: Set<WORDS>,
        present: &[u64],
    ) -> Set<WORDS> {
        match self.rotation {
            Some((word, distance)) => {
                domain.0[0] &= present[word].rotate_right(distance);
                domain
            }
            None => domain.filter(|code| bits::contains(present, self.targets[code] as usize)),
        }
    }
}
