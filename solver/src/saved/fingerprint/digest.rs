//! Gathers values in a form that is the same on every machine, and hashes them.

use xxhash_rust::xxh3::xxh3_128;

#[derive(Default)]
pub(super) struct Digest(Vec<u8>);

impl Digest {
    pub fn number(&mut self, value: u64) {
        self.0.extend(value.to_le_bytes());
    }

    pub fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.0.extend(text.as_bytes());
    }

    pub fn tagged(&mut self, tag: &str, value: u64) {
        self.text(tag);
        self.number(value);
    }

    pub fn hashes(&mut self, hashes: impl IntoIterator<Item = u128>) {
        self.0.extend(hashes.into_iter().flat_map(u128::to_le_bytes));
    }

    /// The hash of what has been gathered, which is then forgotten.
    pub fn hash(&mut self) -> u128 {
        let hash = xxh3_128(&self.0);
        self.0.clear();
        hash
    }
}
