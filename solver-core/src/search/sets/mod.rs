//! Solution sets: curves, surfaces and regions.
//!
//! Depth first, a search would polish one corner of a set for ever. So once there is a sign of a
//! set, workers put its boxes aside, and [`refinement`] splits the largest of those, generation by
//! generation. [`probe`] tells such a box from one that holds isolated roots, [`components`] finds
//! the connected parts of an answer, and [`sample`] picks points from it.

pub(super) mod components;
pub(super) mod probe;
pub(super) mod refinement;
mod ruler;
pub(super) mod sample;
pub(super) mod touching;
