//! Finds the planes of the terms that the last vertex violates, and adds them to the program.

use std::sync::Arc;

use super::envelope::{Envelopes, Facet, Shape};
use super::lift::Term;
use super::program::{Program, Source};
use super::relevance::value_of;
use super::row::{Row, Side};
use crate::local::starting_value;
use crate::tape::Slot;

/// A row is added only if the vertex violates it by this much, in the scaled program.
const LEAST_VIOLATION: f64 = 1e-8;
/// A tangent whose violation is below this share of the term's own error is too steep to help.
const STEEP: f64 = 1e-4;
/// Others are then tried, that touch these shares of the way from a moderate point to the vertex.
const RETREATS: [f64; 9] = [0.0, 1e-6, 1e-4, 1e-2, 0.5, 0.99, 0.9999, 0.999_999, 0.999_999_99];
/// The work of looking at a term, and of drawing a plane.
const TERM_WORK: u64 = 20;
const PLANE_WORK: u64 = 120;

impl Program {
    pub(super) fn separate(&mut self, envelopes: Envelopes<'_>, terms: &[Term], matters: &[bool]) {
        for &Term { slot, ref joint } in terms.iter().filter(|term| matters[term.slot as usize]) {
            self.work += TERM_WORK;
            if let Some(joint) = joint
                && self
                    .wrong_side(slot, joint.value(&self.point))
                    .is_some_and(|side| side == joint.side())
                && self.offer(
                    Source::Tangent(slot),
                    joint.tangent(slot, &self.point, envelopes.ranges),
                )
            {
                continue;
            }
            match envelopes.shape(slot) {
                Shape::Product(slots) => self.separate_product(envelopes, slot, slots),
                shape => self.separate_function(envelopes, slot, shape),
            }
        }
    }

    /// Adds the tangents at a point of all the slots. At a minimum of a convex model, they alone
    /// make the program's bound as high as the minimum.
    pub(super) fn add_tangents_at(
        &mut self,
        envelopes: Envelopes<'_>,
        terms: &[Term],
        point: &[f64],
    ) {
        for &Term { slot, ref joint } in terms {
            let row = match (joint, envelopes.shape(slot)) {
                _ if self.frames[slot as usize].scale == 0.0 => None,
                (Some(joint), _) => joint.tangent(slot, point, envelopes.ranges),
                (None, Shape::Curve(x, side)) => {
                    envelopes.tangent(slot, x, side, point[x as usize])
                }
                _ => None,
            };
            self.work += TERM_WORK + if row.is_some() { PLANE_WORK } else { 0 };
            row.into_iter().for_each(|row| self.add(Source::Tangent(slot), Arc::new(row)));
        }
    }

    /// Adds a row if the vertex violates it, and says whether it did.
    pub(super) fn offer(&mut self, source: Source, row: Option<Row>) -> bool {
        self.work += PLANE_WORK;
        let violated =
            row.filter(|row| self.violation(row) > LEAST_VIOLATION.max(self.least_violation));
        violated.map(|row| self.add(source, Arc::new(row))).is_some()
    }

    fn offer_facet(&mut self, envelopes: Envelopes<'_>, slot: Slot, facet: Facet) -> bool {
        self.offer(Source::Facet(slot, facet), envelopes.facet(slot, facet))
    }

    /// The side of the `actual` value on which the vertex puts a term, if it is clearly off it. Where
    /// the term is undefined, that may be either.
    fn wrong_side(&self, slot: Slot, actual: f64) -> Option<Side> {
        let error = self.point[slot as usize] - actual;
        let is_right = error.abs() <= LEAST_VIOLATION * self.frames[slot as usize].scale;
        (!is_right).then_some(if error > 0.0 { Side::Above } else { Side::Below })
    }

    fn separate_product(
        &mut self,
        envelopes: Envelopes<'_>,
        slot: Slot,
        [product, a, b]: [Slot; 3],
    ) {
        use Side::{Above, Below};
        let [x, y] = [a, b].map(|slot| self.point[slot as usize]);
        let Some(side) = self.wrong_side(product, x * y) else { return };
        let corners =
            if side == Below { [[Below; 2], [Above; 2]] } else { [[Below, Above], [Above, Below]] };
        // Each plane misses the product by the product of the distances from its corner.
        let distance = |slot: Slot, value: f64, end: Side| {
            let range = envelopes.ranges[slot as usize];
            if end == Below { value - range.lo } else { range.hi - value }
        };
        let miss = |ends: [Side; 2]| {
            (distance(a, x, ends[0]) * distance(b, y, ends[1])).min(f64::INFINITY)
        };
        let is_exact =
            envelopes.ranges[a as usize].is_point() || envelopes.ranges[b as usize].is_point();
        let ends = corners[usize::from(miss(corners[1]) < miss(corners[0]))];
        if is_exact
            || miss(ends) < (self.point[product as usize] - x * y).abs() * (1.0 - LEAST_VIOLATION)
        {
            self.offer_facet(envelopes, slot, Facet::Corner(ends));
        }
    }

    fn separate_function(&mut self, envelopes: Envelopes<'_>, slot: Slot, shape: Shape) {
        let actual = value_of(envelopes.tape, &mut self.point, slot);
        let Some(side) = self.wrong_side(slot, actual) else { return };
        let _is_cut = match shape {
            Shape::Curve(x, tangents) if tangents == side || !actual.is_finite() => {
                let error =
                    (self.point[slot as usize] - actual).abs() / self.frames[slot as usize].scale;
                let row = self.best_tangent(envelopes, slot, x, tangents, error);
                self.offer(Source::Tangent(slot), row)
            }
            Shape::Curve(..) => self.offer_facet(envelopes, slot, Facet::Chord),
            Shape::OddPower(x) => {
                self.offer(
                    Source::Tangent(slot),
                    envelopes.odd_tangent(slot, x, side, self.point[x as usize]),
                ) || self.offer_facet(envelopes, slot, Facet::Strip)
            }
            Shape::Extreme(operands) if operands == side => {
                (0..2).any(|which| self.offer_facet(envelopes, slot, Facet::Operand(which)))
            }
            _ => self.offer_facet(envelopes, slot, Facet::Strip),
        };
    }

    /// The tangent at the vertex or, beside a pole or far out, a flatter one that cuts deeper.
    fn best_tangent(
        &mut self,
        envelopes: Envelopes<'_>,
        slot: Slot,
        x: Slot,
        side: Side,
        error: f64,
    ) -> Option<Row> {
        let at_vertex = self.point[x as usize];
        let nearest = envelopes.tangent(slot, x, side, at_vertex);
        if nearest.as_ref().is_some_and(|row| self.violation(row) > STEEP * error.min(1.0))
            || error < STEEP
        {
            return nearest;
        }
        self.work += PLANE_WORK * RETREATS.len() as u64;
        let moderate = starting_value(envelopes.ranges[x as usize]);
        let touches = RETREATS.iter().map(|share| moderate + share * (at_vertex - moderate));
        let rows =
            touches.filter_map(|touch| envelopes.tangent(slot, x, side, touch)).chain(nearest);
        rows.map(|row| (self.violation(&row).max(0.0), row))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| best.1)
    }
}
