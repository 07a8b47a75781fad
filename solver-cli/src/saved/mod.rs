//! The files that outlive a run: checkpoints and results.

pub mod atomic;
pub mod checkpoint;
pub mod parts;
pub mod result;
pub mod run;
