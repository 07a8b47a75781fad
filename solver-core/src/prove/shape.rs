//! Guesses, in floats, whether a point that nearly solves the model is one of many. It only guides.

use super::feasible::REDUNDANT;
use super::prover::{Prover, Survey};
use crate::compile::Compiled;
use crate::number::cut::extent;
use crate::number::interval::Interval;

/// A step along a set is this share of a variable's size. Rounding hides a root of multiplicity 5
/// for no further.
const STEP: f64 = 1e-3;
/// A point is on the set if a box of this relative radius round it cannot be refuted.
const ON_THE_SET: f64 = 1e-12;
/// Steps are tried along this many of the variables that the equations leave free.
const MOST_DIRECTIONS: usize = 3;

/// What the solutions near a point seem to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// One simple root.
    Regular,
    /// A multiple root, or something else that Newton's method cannot follow.
    Singular,
    /// A curve, a surface or a region, with so many degrees of freedom.
    Set(usize),
}

impl Prover {
    /// The shape at a point that the local solver found. `None` if it is no solution after all.
    pub(crate) fn shape_at(
        &mut self,
        compiled: &Compiled,
        point: &[f64],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Shape> {
        self.take_equations_near(compiled, point)?;
        let (equations, mut point) = (self.demands.equations.len(), point.to_vec());
        if !self.settle(compiled, &mut point, interrupted) {
            return Some(Shape::Singular);
        }
        let freedom = compiled.real_count - self.newton.rank();
        if freedom == 0 || self.newton.rank() == equations {
            return Some(if freedom == 0 { Shape::Regular } else { Shape::Set(freedom) });
        }
        // Some equations have no pivot. On a set they still hold after a step, and by a root they do not.
        let held: Vec<usize> = self.newton.held().take(MOST_DIRECTIONS).collect();
        let mut steps = held.into_iter().flat_map(|index| [(index, STEP), (index, -STEP)]);
        let goes_on = steps.any(|(index, step)| {
            let (declared, mut moved) = (compiled.problem.variables[index].outer, point.clone());
            let size = compiled.size_of(index, Interval::point(point[index]));
            moved[index] += step * size.min(extent(declared));
            self.newton.free[index] = false;
            let has_settled =
                declared.contains(moved[index]) && self.settle(compiled, &mut moved, interrupted);
            self.newton.free[index] = true;
            has_settled && self.may_hold_at(compiled, &moved)
        });
        Some(if goes_on { Shape::Set(freedom) } else { Shape::Singular })
    }

    fn settle(&mut self, compiled: &Compiled, point: &mut [f64], stop: &dyn Fn() -> bool) -> bool {
        let anywhere = vec![Interval::ENTIRE; point.len()];
        self.newton.converge(&compiled.system, point, &anywhere, REDUNDANT, stop).is_ok()
    }

    fn may_hold_at(&mut self, compiled: &Compiled, point: &[f64]) -> bool {
        self.survey(compiled, &compiled.around(point, ON_THE_SET)) != Survey::Refuted
    }
}
