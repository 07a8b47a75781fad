//! The files that outlive a run: checkpoints and results.

mod fingerprint;

pub use fingerprint::fingerprint;
