//! Rebuilding a solid from uncertain vertices and exact relations between its faces, after
//! chapter 5 of Ivezić (2012).
//!
//! A [`scene`] states the relations, or [`guess`] finds them in a [`mesh`]. To [`rebuild`] it, they
//! are merged into a layout of planes and directions, the nearest solid is fitted in floats, and the
//! solver proves that an exact one lies beside it.

mod deadline;
mod depth;
mod direct;
mod fit;
pub mod guess;
mod layout;
pub mod mesh;
mod paper;
pub mod picture;
mod plane;
mod proof;
pub mod rebuild;
pub mod scene;
pub mod solid;
pub mod solids;
pub mod text;
mod trimming;
pub mod vector;
