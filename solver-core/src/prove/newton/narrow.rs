//! One interval Newton step on a given box, with the Krawczyk operator.
//!
//! The operator's image holds every root in the box, so the box may be cut down to it.

use super::{LEAST_RADIUS, Newton};
use crate::compile::System;
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::problem::{Doubt, Refuted};
use crate::prove::krawczyk::Method;

/// From this much work, the inverse is only bounded through its factors. It is a hundredth of what
/// a proof may spend, since this step runs on many boxes and a proof once for each root.
const MOST_WORK_BY_ROWS: u64 = 40_000_000;

/// An equation is nearly linear if its slopes vary by no more than this share of their size.
const NEARLY_LINEAR: f64 = 0.1;

/// How many roots a box can hold, for each value of the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RootCount {
    Unknown,
    AtMostOne,
}

impl Newton {
    /// Narrows a box over which the Jacobian has just been evaluated. It does nothing unless every
    /// free input gets a pivot.
    pub(crate) fn narrow(
        &mut self,
        system: &System,
        bounds: &mut [Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<RootCount, Refuted> {
        let centre: Vec<f64> = bounds.iter().map(|side| side.midpoint()).collect();
        if self.apply_on_box(system, bounds, &centre, interrupted).is_err() {
            return Ok(RootCount::Unknown);
        }
        for pivot in &self.operator.lu.pivots {
            let column = pivot.column as usize;
            bounds[column] =
                bounds[column].intersect(self.operator.images[column].about(centre[column]));
        }
        Refuted::if_empty(bounds)?;
        Ok(if self.operator.is_regular() { RootCount::AtMostOne } else { RootCount::Unknown })
    }

    /// Tests the box over which the Jacobian has just been evaluated, if that hardly varies. The test
    /// holds for any positive weights in place of the radii, so the box may be unbounded.
    pub(crate) fn count_if_nearly_linear(
        &mut self,
        system: &System,
        interrupted: &dyn Fn() -> bool,
    ) -> RootCount {
        let is_square = self.equations.len() == self.free_count();
        if !is_square
            || !self.is_nearly_linear(system)
            || self.factorize_midpoint(system, interrupted).is_err()
            || self.rank() != self.free_count()
            || self.load_distances(system).is_err()
        {
            return RootCount::Unknown;
        }
        let operator = &mut self.operator;
        fill(&mut operator.residuals, self.equations.len(), (0.0, 0.0));
        // Each unknown is weighed so that its largest entry counts as 1.
        fill(&mut operator.radii, system.tape.inputs, 0.0);
        for &(column, value) in &operator.matrix.entries {
            operator.radii[column as usize] = operator.radii[column as usize].max(value.abs());
        }
        operator.radii.iter_mut().filter(|size| **size > 0.0).for_each(|size| *size = size.recip());
        let is_affordable = operator.cost_by_rows() < super::certify::MOST_WORK_BY_ROWS;
        let mut methods =
            [Method::ThroughFactors].into_iter().chain(is_affordable.then_some(Method::ByRows));
        let is_regular = methods
            .any(|method| operator.apply(method, interrupted).is_ok() && operator.is_regular());
        if is_regular { RootCount::AtMostOne } else { RootCount::Unknown }
    }

    fn is_nearly_linear(&self, system: &System) -> bool {
        (0..self.equations.len()).all(|row| {
            let free = system
                .entries_of(self.atom(system, row))
                .iter()
                .filter(|entry| self.free[entry.0 as usize]);
            let ranges = free.map(|entry| self.values.ranges[entry.1 as usize]);
            let (width, size) = ranges.fold((0.0, 0.0), |(width, size), range| {
                (width + (range.hi - range.lo), size + range.mignitude())
            });
            width <= NEARLY_LINEAR * size
        })
    }

    fn apply_on_box(
        &mut self,
        system: &System,
        bounds: &[Interval],
        centre: &[f64],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        self.factorize_midpoint(system, interrupted)?;
        if self.rank() != self.free_count() {
            return Err(Doubt::Singular);
        }
        // The distances come first, as evaluating the residuals overwrites the ranges over the box.
        self.load_distances(system)?;
        self.load_residuals(system, centre, bounds)?;
        // The Jacobian is known on `bounds` alone, and `centre ± radius` may be a little wider. That
        // is enough here, as only points of `bounds` are compared, and no root is claimed to exist.
        let radii = bounds
            .iter()
            .zip(&self.free)
            .map(|(side, &free)| if free { side.radius().max(LEAST_RADIUS) } else { 0.0 });
        self.operator.radii.clear();
        self.operator.radii.extend(radii);
        let is_affordable = self.operator.cost_by_rows() < MOST_WORK_BY_ROWS;
        let method = if is_affordable { Method::ByRows } else { Method::ThroughFactors };
        self.operator.apply(method, interrupted).map_err(|_| Doubt::Singular)
    }
}
