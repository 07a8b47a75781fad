//! What the engine knows of each function: its value, its projections, and where it is smooth.
//!
//! A projection narrows an operand to the hull of its members that can give a value in `result`.
//! It never removes such a member, and it is always a subset of the operand.

// A new function must state its own domain, smoothness and inverse, and inherit none by default.
#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

mod binary;
mod dispatch;
pub(crate) mod periodic;
mod product;
mod special;
mod unary;

pub(crate) use dispatch::unary_shape;
pub use dispatch::{
    binary_float, binary_project, binary_regularity, binary_slopes, binary_value, unary_curvature,
    unary_float, unary_project, unary_regularity, unary_slope, unary_value,
};
pub use product::{divide_extended, multiply_project, power_project, power_regularity};

use crate::number::interval::Interval;

/// How well a function behaves on a box, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Regularity {
    /// It may be undefined somewhere on the box.
    Partial,
    /// It is defined on the whole box, but it may jump or have an unbounded slope.
    Defined,
    /// It is defined on the whole box, faces included, and Lipschitz on each bounded part of it. Its
    /// symbolic derivative over the box encloses its slopes.
    ///
    /// That holds between real points of the box, and no further. On an unbounded box the slopes may
    /// be unbounded, and an infinite end is no point to expand about. A jump may lie just past a face.
    Lipschitz,
}

impl Regularity {
    #[inline]
    const fn of(defined: bool, lipschitz: bool) -> Self {
        match (defined, lipschitz) {
            (false, _) => Self::Partial,
            (true, false) => Self::Defined,
            (true, true) => Self::Lipschitz,
        }
    }
}

/// Which way a function bends, on the part of an interval where it is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curvature {
    /// It lies below its chords.
    Convex,
    /// It lies above its chords.
    Concave,
    /// Neither is known.
    Mixed,
}

/// Where a function of one argument turns or jumps, and so where it can make holes in a domain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Monotone,
    TurnsAtZero,
    /// It turns once, between this float and the next.
    TurnsAfter(f64),
    JumpsAtZero,
    Steps,
    /// It is this very function, whose inverse images are then taken period by period.
    Periodic(periodic::Periodic),
}

/// The hull of the members of `x` whose absolute value is in `size`, which is not negative.
#[inline]
fn either_sign(size: Interval, x: Interval) -> Interval {
    x.intersect(size).hull(x.intersect(-size))
}
