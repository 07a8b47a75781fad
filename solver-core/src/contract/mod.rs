//! Narrowing by the constraints one at a time: hull consistency, slice shaving and box consistency.

mod blame;
mod boxed;
mod cut;
mod fixpoint;
mod hull;
mod network;
mod polynomial;
pub(crate) mod relax;
mod revise;
mod shave;
mod sum;

pub(crate) use blame::Blame;
pub(crate) use boxed::BoxPlan;
pub(crate) use cut::{can_cut, cut_point, parts};
pub(crate) use fixpoint::Patience;
pub(crate) use hull::{Hull, Start};
pub(crate) use network::{Network, Requirement, find_owners};
pub(crate) use shave::Shaver;

use crate::number::interval::Interval;

/// The share of its width that a side lost, from 0 to 1. Infinite bounds count as huge ones.
#[inline]
pub(crate) fn share_lost(before: Interval, after: Interval) -> f64 {
    let width = |side: Interval| side.hi.min(1e300) - side.lo.max(-1e300);
    let (before, after) = (width(before), width(after));
    if after < before && before > 0.0 { 1.0 - after.max(0.0) / before } else { 0.0 }
}
