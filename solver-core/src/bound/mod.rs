//! Lower bounds on an objective.
//!
//! 1. [`lift`] gives each nonlinear step an unknown of its own, once for a model.
//! 2. [`envelope`] and [`joint`] enclose those steps by planes, and [`separate`] picks the planes
//!    that a vertex violates.
//! 3. [`program`] holds the rows of one box, which [`outer`] solves and passes on to the box's parts.
//! 4. The simplex runs in plain floats, and [`certificate`] draws rigorous bounds from what it finds.
//! 5. [`tighten`] narrows the variables over the same program, and [`advice`] says where to split.
//!
//! Apart from these, [`basin`] bounds the objective round a local minimum by second derivatives.

mod advice;
mod basin;
mod certificate;
mod envelope;
mod joint;
mod lift;
mod outer;
mod products;
mod program;
mod relevance;
mod rounding;
mod row;
mod separate;
mod tighten;

pub(crate) use advice::Trial;
pub(crate) use basin::{Basin, Minimum};
pub(crate) use lift::Lifted;
pub(crate) use outer::{Outer, Patience, WarmStart};
