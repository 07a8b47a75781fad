//! Rebuilding a solid from uncertain vertices and exact relations between its faces, after
//! chapter 5 of Ivezić (2012).

mod depth;
pub mod picture;
pub mod rebuild;
pub mod scene;
pub mod solids;
mod trimming;
pub mod vector;
