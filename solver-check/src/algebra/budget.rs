//! Bounds the work of exact algebra, whose terms and fractions can grow without end.

/// The words that one step of restating may handle, which take about a second.
const WORDS: usize = 5_000_000;

/// The work that is left. When it runs out, less is proved, but nothing false.
pub struct Budget(usize);

impl Default for Budget {
    fn default() -> Self {
        Self(WORDS)
    }
}

impl Budget {
    /// `None` if too little is left.
    pub fn spend(&mut self, words: usize) -> Option<()> {
        self.0 = self.0.checked_sub(words)?;
        Some(())
    }
}
