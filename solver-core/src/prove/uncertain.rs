//! Boxes that are as narrow as uncertain parameters and rounding allow.

use super::root::Prover;
use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;

impl Prover {
    /// Sets each variable's width below which splitting it says no more. That is where it moves
    /// every open constraint by less than `1 / ratio` of what parameters and rounding do.
    pub(crate) fn useful_widths(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        ratio: f64,
        widths: &mut Vec<f64>,
    ) {
        let system = &compiled.system;
        widths.clone_from(&compiled.precision);
        self.set_probe(compiled, bounds, 0.0);
        let uncertain = !compiled.problem.parameters.is_empty();
        let mut is_blurred = vec![true; system.atoms.len()];
        // Without parameters, an equation is blurred where rounding hides its sign at several points.
        for &share in if uncertain { &[0.5][..] } else { &[0.17, 0.46, 0.83] } {
            self.projected.clone_from(&self.probe);
            for side in &mut self.projected[..widths.len()] {
                *side = Interval::point(if side.is_bounded() {
                    (side.lo * (1.0 - share) + side.hi * share).clamp(side.lo, side.hi)
                } else {
                    side.midpoint()
                });
            }
            self.newton.evaluate(system, &self.projected, Order::Values);
            for (blurred, atom) in is_blurred.iter_mut().zip(&system.atoms) {
                let range = self.newton.values.ranges[atom.slot as usize];
                let has_parameter =
                    || system.entries_of(atom).iter().any(|entry| entry.0 as usize >= widths.len());
                *blurred &= range.is_bounded()
                    && range.lo < range.hi
                    && if uncertain { has_parameter() } else { range.contains(0.0) };
            }
        }
        let mut blurs: Vec<f64> = system
            .atoms
            .iter()
            .map(|atom| self.newton.values.ranges[atom.slot as usize].width())
            .collect();
        if !is_blurred.contains(&true) {
            return;
        }
        if self.read_probe(compiled, Order::Derivatives).is_err() {
            return;
        }
        let is_open = |atom: &u32| {
            compiled.has_logic
                || self.demands.equations.contains(atom)
                || self.demands.inequalities.contains(atom)
        };
        let mut waiting: Vec<u32> = (0..system.atoms.len() as u32)
            .filter(|atom| system.atoms.len() > 200 || is_open(atom))
            .collect();
        let slopes = |atom: u32| {
            let entries = system
                .entries_of(&system.atoms[atom as usize])
                .iter()
                .filter(|entry| compiled.real[entry.0 as usize]);
            entries.map(|&(input, slot)| {
                (input as usize, self.newton.values.ranges[slot as usize].magnitude())
            })
        };
        let mut allowed = vec![f64::INFINITY; widths.len()];
        if !uncertain {
            // An equation that is flat although its slope is not near zero is merely solved.
            waiting.iter().for_each(|&atom| {
                let entries = system.entries_of(&system.atoms[atom as usize]);
                let mut real = entries.iter().filter(|entry| compiled.real[entry.0 as usize]);
                is_blurred[atom as usize] &=
                    real.all(|entry| self.newton.values.ranges[entry.1 as usize].contains(0.0));
                blurs[atom as usize] = ratio
                    * slopes(atom).map(|(input, slope)| slope * bounds[input].width()).sum::<f64>()
                    * 1.01;
            });
        }
        // A constraint that is not blurred itself is blurred by the variables that others have blurred.
        while waiting.iter().any(|&atom| is_blurred[atom as usize]) {
            let settled: Vec<bool> = allowed.iter().map(|width| width.is_finite()).collect();
            for atom in waiting.extract_if(.., |atom| is_blurred[*atom as usize]) {
                for (input, slope) in slopes(atom).filter(|(input, _)| !settled[*input]) {
                    allowed[input] = allowed[input].min(blurs[atom as usize] / (ratio * slope));
                }
            }
            for &atom in &waiting {
                let moved = slopes(atom)
                    .filter(|(input, _)| allowed[*input].is_finite())
                    .map(|(input, slope)| slope * allowed[input]);
                blurs[atom as usize] = ratio * moved.sum::<f64>();
                is_blurred[atom as usize] =
                    blurs[atom as usize] > 0.0 && blurs[atom as usize].is_finite();
            }
        }
        widths
            .iter_mut()
            .zip(allowed)
            .filter(|(_, allowed)| allowed.is_finite())
            .for_each(|(width, allowed)| *width = width.max(allowed));
    }
}
