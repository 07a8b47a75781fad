//! Optimisation-based bound tightening: minimises and maximises each variable over the program.
//!
//! A bound that some vertex already comes near is skipped, and the bound nearest to the current
//! vertex goes next. Gleixner, Berthold, Müller and Weltge (2017) call these filtering and greedy
//! ordering.

use super::program::{Program, Vertex};
use super::simplex::End;
use crate::number::batch::{Isa, Kernel};
use crate::number::matrix::fill;
use crate::problem::Refuted;

/// A bound is skipped once a vertex has come within this share of the width of it, since it could
/// gain no more than that.
const NEAR: f64 = 0.08;
/// Tightening ends after this much work on one box, so that a search can be stopped in time.
const MOST_WORK: u64 = 150_000_000;
/// The work of choosing the next bound, for each column.
const CHOICE_WORK: u64 = 4;

/// Tightens both limits of the first `count` columns.
pub(super) struct TightenAll<'a> {
    pub(super) program: &'a mut Program,
    pub(super) count: usize,
}

impl Kernel for TightenAll<'_> {
    type Output = Result<(), Refuted>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Self::Output {
        let Self { program, count } = self;
        fill(&mut program.reached, count, [f64::INFINITY, f64::NEG_INFINITY]);
        let mut next = (count > 0).then_some((0, End::Lower));
        while let Some((column, end)) = next.filter(|_| program.dictionary.work < MOST_WORK) {
            let vertex = program.tighten::<I::Many>(column, end)?;
            // A bound that counts as reached is not chosen again.
            program.reached[column][end as usize] = match end {
                End::Lower => f64::NEG_INFINITY,
                End::Upper => f64::INFINITY,
            };
            next = next_bound(program, vertex);
            program.dictionary.work += CHOICE_WORK * count as u64;
        }
        Ok(())
    }
}

/// Notes the values that the current vertex reaches. Of the bounds that no vertex has come near,
/// returns the one nearest to this vertex, which should take the fewest pivots.
#[inline(always)]
fn next_bound(program: &mut Program, vertex: Vertex) -> Option<(usize, End)> {
    let Program { reached, dictionary, .. } = program;
    let (mut nearest, mut next) = (f64::INFINITY, None);
    for (column, (reached, &[lo, hi])) in reached.iter_mut().zip(dictionary.limits()).enumerate() {
        let value = dictionary.value(column);
        if vertex == Vertex::Optimal {
            *reached = [reached[0].min(value), reached[1].max(value)];
        }
        let mut consider = |end: End, possible_gain: f64, distance: f64| {
            if possible_gain > NEAR * (hi - lo) && distance < nearest {
                (nearest, next) = (distance, Some((column, end)));
            }
        };
        consider(End::Lower, reached[0] - lo, value - lo);
        consider(End::Upper, hi - reached[1], hi - value);
    }
    next
}

/// Tightens the upper limit of one column.
pub(super) struct Maximize<'a> {
    pub(super) program: &'a mut Program,
    pub(super) column: usize,
}

impl Kernel for Maximize<'_> {
    type Output = Result<Vertex, Refuted>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Self::Output {
        self.program.tighten::<I::Many>(self.column, End::Upper)
    }
}
