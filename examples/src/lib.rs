//! What the example programs share.

pub mod drawing;
pub mod family;
pub mod finite;
pub mod geometry;
