//! What the example programs share.

pub mod drawing;
pub mod finite;
pub mod geometry;
