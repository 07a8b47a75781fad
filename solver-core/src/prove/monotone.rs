//! What the objective's range and slopes say of a box.

use super::root::Prover;
use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;
use crate::number::primitive::Regularity;
use crate::problem::Refuted;

impl Prover {
    /// An upper bound of what is minimised over a box, for every value of the parameters.
    pub(crate) fn objective_over(&mut self, compiled: &Compiled, bounds: &[Interval]) -> f64 {
        self.set_probe(compiled, bounds, 0.0);
        self.newton.evaluate(&compiled.system, &self.probe, Order::Values);
        Some(self.objective_range(compiled))
            .filter(|range| !range.is_empty())
            .map_or(f64::INFINITY, |range| range.hi)
    }

    /// The range of what is minimised over the box that was last evaluated.
    pub(crate) fn objective_range(&self, compiled: &Compiled) -> Interval {
        compiled
            .system
            .objective
            .map_or(Interval::ENTIRE, |atom| self.newton.values.ranges[atom.slot as usize])
    }

    /// Finds each variable along which the objective falls while no open constraint gets worse. Any
    /// feasible point can slide that way to the box's face, so only the face matters. If it can slide
    /// on beyond the face, the box holds no optimum, and counts as refuted.
    ///
    /// It does nothing at the edge of a function's domain or at a jump, and at a kink the slopes'
    /// ranges cover both sides.
    pub(crate) fn slide_downhill(
        &mut self,
        compiled: &Compiled,
        bounds: &mut [Interval],
    ) -> Result<(), Refuted> {
        let (system, variables) = (&compiled.system, &compiled.problem.variables);
        self.set_probe(compiled, bounds, 1e-4);
        self.probe
            .iter_mut()
            .zip(variables)
            .for_each(|(side, variable)| *side = side.intersect(variable.outer));
        self.read_probe(compiled, Order::Derivatives)?;
        let (values, demands) = (&self.newton.values, &self.demands);
        let Some(objective) = system
            .objective
            .filter(|atom| values.regularity[atom.slot as usize] == Regularity::Lipschitz)
        else {
            return Ok(());
        };
        if demands.choices || demands.partial || compiled.problem.extensions.constrain() {
            return Ok(());
        }
        let slope = |slot: u32| {
            if values.regularity[slot as usize] > Regularity::Partial {
                values.ranges[slot as usize]
            } else {
                Interval::ENTIRE
            }
        };
        // For each input, the hull of the slopes of all that must not rise.
        let slopes = &mut self.projected;
        slopes.clear();
        slopes.resize(system.tape.inputs, Interval::ZERO);
        for atom in demands
            .equations
            .iter()
            .chain(&demands.inequalities)
            .map(|&atom| &system.atoms[atom as usize])
        {
            if values.regularity[atom.slot as usize] < Regularity::Lipschitz {
                return Ok(());
            }
            for &(input, slot) in system.entries_of(atom) {
                let worsening =
                    match (atom.target.lo == f64::NEG_INFINITY, atom.target.hi == f64::INFINITY) {
                        (true, false) => slope(slot),
                        (false, true) => -slope(slot),
                        _ => Interval::ENTIRE,
                    };
                slopes[input as usize] = slopes[input as usize].hull(worsening);
            }
        }
        for &(input, slot) in system
            .entries_of(&objective)
            .iter()
            .filter(|entry| (entry.0 as usize) < variables.len())
        {
            let (index, own) = (input as usize, slope(slot));
            let (all, side, probe, variable) =
                (slopes[index].hull(own), bounds[index], self.probe[index], variables[index]);
            let room = probe.intersect(variable.inner);
            if all.lo >= 0.0 && side.lo.is_finite() {
                if own.lo > 0.0 && room.lo < side.lo && side.is_bounded() {
                    return Err(Refuted);
                }
                bounds[index].hi = side.lo.max(variable.inner.lo).min(side.hi);
            } else if all.hi <= 0.0 && side.hi.is_finite() {
                if own.hi < 0.0 && room.hi > side.hi && side.is_bounded() {
                    return Err(Refuted);
                }
                bounds[index].lo = side.hi.min(variable.inner.hi).max(side.lo);
            }
        }
        Ok(())
    }
}
