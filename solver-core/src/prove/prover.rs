//! The state that all proofs share, and the evaluation of a box with which each begins.

use super::newton::Newton;
use crate::compile::{Compiled, Demands, Order};
use crate::number::interval::Interval;
use crate::problem::{Holds, Refuted};
use crate::tape::Step;

/// A proof about a box widens it by this share, so as to cover a root on its face. More would
/// loosen the Jacobian.
pub(super) const FACE_MARGIN: f64 = 0.02;
/// A side is widened as if it were wider by this share of its size, so that a point grows too,
const LEAST_RELATIVE_WIDTH: f64 = 1e-10;
/// and by this many of its units more if it holds zero, where it may have no size either.
const LEAST_WIDTH_AT_ZERO: f64 = 1e-30;

/// What evaluating the constraints says of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Survey {
    /// No point is a solution.
    Refuted,
    /// Every point satisfies the constraints.
    Satisfied,
    /// Every solution in it satisfies this many equations that some point may not.
    Open { equations: usize },
}

/// A worker's scratch space for proofs.
#[derive(Clone, Debug)]
pub(crate) struct Prover {
    pub(super) newton: Newton,
    /// What the box that was last read demands of a solution.
    pub(crate) demands: Demands,
    /// The box under study: its variables, and then the parameters.
    pub(super) probe: Vec<Interval>,
    /// Scratch space, mostly for a narrowed copy of the probe or of its evaluation.
    pub(super) projected: Vec<Interval>,
}

impl Prover {
    pub(crate) fn new(compiled: &Compiled) -> Self {
        let mut newton = Newton::new(&compiled.system, &compiled.units);
        newton.free.clone_from(&compiled.real);
        Self { newton, demands: Demands::default(), probe: Vec::new(), projected: Vec::new() }
    }

    /// The work done since this was last asked.
    pub(crate) fn take_work(&mut self) -> u64 {
        self.newton.take_work()
    }

    /// Sets the probe to the box, with each parameter over its whole range.
    pub(super) fn set_probe(&mut self, compiled: &Compiled, bounds: &[Interval]) {
        self.probe.clear();
        self.probe.extend_from_slice(compiled.variables_of(bounds));
        self.probe.extend_from_slice(&compiled.problem.parameters);
    }

    /// The same, with each real side widened by `share` of its width.
    pub(super) fn set_wider_probe(&mut self, compiled: &Compiled, bounds: &[Interval], share: f64) {
        self.set_probe(compiled, bounds);
        let sides = self.probe[..compiled.variables()].iter_mut().zip(&compiled.real);
        for ((side, _), unit) in sides.zip(&compiled.units).filter(|((_, real), _)| **real) {
            let at_zero = if side.contains(0.0) { LEAST_WIDTH_AT_ZERO * unit } else { 0.0 };
            let width = side.hi - side.lo + LEAST_RELATIVE_WIDTH * side.magnitude() + at_zero;
            let margin = share * width;
            *side = Interval::new(side.lo - margin, side.hi + margin);
        }
    }

    pub(super) fn is_probe_bounded(&self) -> bool {
        self.probe.iter().all(|side| side.is_bounded())
    }

    /// Evaluates the probe and reads its demands.
    pub(super) fn read_probe(&mut self, compiled: &Compiled, order: Order) -> Result<(), Refuted> {
        self.newton.evaluate(&compiled.system, &self.probe, order);
        compiled.system.demands(&self.newton.values, None, &mut self.demands)
    }

    /// Evaluates the constraints over a box. The verdict holds for every value of the parameters.
    pub(crate) fn survey(&mut self, compiled: &Compiled, bounds: &[Interval]) -> Survey {
        self.set_probe(compiled, bounds);
        if self.read_probe(compiled, Order::Values).is_err() {
            return Survey::Refuted;
        }
        match compiled.problem.extensions.decide(compiled.variables_of(bounds)) {
            Holds::Nowhere => return Survey::Refuted,
            Holds::Everywhere => {}
            Holds::Undecided => self.demands.choices = true,
        }
        if self.demands.equations.is_empty() && self.demands.only_equations() {
            Survey::Satisfied
        } else {
            Survey::Open { equations: self.demands.equations.len() }
        }
    }

    /// After a survey that left a box open, narrows it to where the quantifiers that it demands may be
    /// as they must. Deciding them has worked that out already.
    pub(crate) fn narrow_by_quantifiers(
        &self,
        compiled: &Compiled,
        bounds: &mut [Interval],
    ) -> Result<(), Refuted> {
        let tape = &compiled.system.tape;
        for &(slot, truth) in &self.demands.quantifiers {
            let Step::Quantified(index, operands) = tape.steps[slot as usize] else { continue };
            let kept = self.newton.values.quantifiers[index as usize][usize::from(truth)].as_ref();
            for (&operand, &range) in tape.list(operands).iter().zip(kept.ok_or(Refuted)?) {
                if let Some(side) = bounds[..compiled.variables()].get_mut(operand as usize) {
                    *side = side.intersect(range);
                    Refuted::unless(!side.is_empty())?;
                }
            }
        }
        if self.demands.quantifiers.is_empty() { Ok(()) } else { compiled.round_wholes(bounds) }
    }
}

/// Whether one box lies in another, on the sides that both have.
pub(crate) fn is_subset(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner.is_subset(*outer))
}

/// Whether two boxes share a point, on the sides that both have.
pub(crate) fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| !a.is_disjoint(*b))
}

/// The smallest box that holds them all.
pub(crate) fn hull_of<'a>(boxes: impl IntoIterator<Item = &'a [Interval]>) -> Vec<Interval> {
    let mut boxes = boxes.into_iter();
    let mut hull = boxes.next().map(<[Interval]>::to_vec).unwrap_or_default();
    for bounds in boxes {
        hull.iter_mut().zip(bounds).for_each(|(all, &side)| *all = all.hull(side));
    }
    hull
}
