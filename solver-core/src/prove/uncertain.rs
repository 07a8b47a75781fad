//! Boxes that are as narrow as uncertain parameters and rounding allow.
//!
//! Even at one point of the variables, an atom's value is only known to within some width, its
//! *uncertainty*. Splitting a side that moves the atom by much less than that decides nothing more.
//! These widths only stop the splitting, so an error in them loses no solution.

use super::prover::Prover;
use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;

/// Where along the box's diagonal the uncertainty from parameters is measured.
const PARAMETER_SAMPLES: &[f64] = &[0.5];
/// Where rounding must hide an atom's sign. One point could be a root by chance, so there are
/// several, away from the round shares at which roots tend to lie.
const ROUNDING_SAMPLES: &[f64] = &[0.17, 0.46, 0.83];
/// With more atoms than this, all count as undecided, since looking each up takes quadratic time.
const MOST_ATOMS_LOOKED_UP: usize = 200;
/// An atom that rounding hides is given this much more uncertainty than the box accounts for, so
/// that the widths come out just above the box's own.
const HIDDEN_MARGIN: f64 = 1.01;

/// The point at this share of the way along a side.
fn point_along(side: Interval, share: f64) -> f64 {
    if side.is_bounded() {
        (side.lo * (1.0 - share) + side.hi * share).clamp(side.lo, side.hi)
    } else {
        side.midpoint()
    }
}

impl Prover {
    /// Sets each variable's width below which splitting it says no more. That is where it moves
    /// every undecided constraint by less than `1 / ratio` of what parameters and rounding do.
    pub(crate) fn useful_widths(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        ratio: f64,
        widths: &mut Vec<f64>,
    ) {
        widths.clone_from(&compiled.precision);
        self.set_probe(compiled, bounds);
        let mut uncertainties = self.sample_uncertainties(compiled);
        if uncertainties.iter().all(Option::is_none)
            || self.read_probe(compiled, Order::Derivatives).is_err()
        {
            return;
        }
        let atoms = self.undecided_atoms(compiled);
        if !compiled.has_parameters() {
            for &atom in &atoms {
                let uncertainty = &mut uncertainties[atom as usize];
                *uncertainty = uncertainty
                    .and_then(|_| self.hidden_by_rounding(compiled, atom, bounds, ratio));
            }
        }
        let resolved = self.propagate_uncertainties(compiled, atoms, uncertainties, ratio);
        for (width, resolved) in widths.iter_mut().zip(resolved) {
            if resolved.is_finite() {
                *width = width.max(resolved);
            }
        }
    }

    /// The uncertainty of each atom that depends on a parameter or, in a model without parameters,
    /// of each whose sign rounding hides at every sample of the probe.
    fn sample_uncertainties(&mut self, compiled: &Compiled) -> Vec<Option<f64>> {
        let (system, count) = (&compiled.system, compiled.variables());
        let samples = if compiled.has_parameters() { PARAMETER_SAMPLES } else { ROUNDING_SAMPLES };
        let mut uncertainties = vec![Some(0.0); system.atoms.len()];
        for &share in samples {
            self.projected.clone_from(&self.probe);
            for side in &mut self.projected[..count] {
                *side = Interval::point(point_along(*side, share));
            }
            self.newton.evaluate(system, &self.projected, Order::Values);
            for (uncertainty, atom) in uncertainties.iter_mut().zip(&system.atoms) {
                let range = self.newton.values.ranges[atom.slot as usize];
                let is_uncertain = range.is_bounded()
                    && range.lo < range.hi
                    && if compiled.has_parameters() {
                        system.entries_of(atom).iter().any(|entry| entry.0 as usize >= count)
                    } else {
                        range.contains(0.0)
                    };
                *uncertainty = uncertainty.filter(|_| is_uncertain).map(|_| range.width());
            }
        }
        uncertainties
    }

    /// The atoms that may be undecided on the probe. Under logic, the demands do not list them all.
    fn undecided_atoms(&self, compiled: &Compiled) -> Vec<u32> {
        let count = compiled.system.atoms.len();
        let may_be_undecided = |atom: &u32| {
            count > MOST_ATOMS_LOOKED_UP
                || compiled.has_logic
                || self.demands.equations.contains(atom)
                || self.demands.inequalities.contains(atom)
        };
        (0..count as u32).filter(may_be_undecided).collect()
    }

    /// Each real variable of an atom, with the range of the atom's slope along it over the probe.
    fn slopes(&self, compiled: &Compiled, atom: u32) -> impl Iterator<Item = (usize, Interval)> {
        let entries = compiled.system.entries_of(&compiled.system.atoms[atom as usize]).iter();
        entries
            .filter(|entry| compiled.real[entry.0 as usize])
            .map(|&(input, slot)| (input as usize, self.newton.values.ranges[slot as usize]))
    }

    /// For an atom whose sign is hidden at every sample, an uncertainty that stops the splitting of
    /// its variables. That is meant for a multiple root. If some slope is away from zero, the atom
    /// is merely solved to within rounding, and gets none.
    fn hidden_by_rounding(
        &self,
        compiled: &Compiled,
        atom: u32,
        bounds: &[Interval],
        ratio: f64,
    ) -> Option<f64> {
        let is_stationary = self.slopes(compiled, atom).all(|(_, slope)| slope.contains(0.0));
        let moves = self
            .slopes(compiled, atom)
            .map(|(input, slope)| slope.magnitude() * bounds[input].width());
        is_stationary.then(|| ratio * moves.sum::<f64>() * HIDDEN_MARGIN)
    }

    /// For each variable, the width to which the uncertain atoms resolve it, or infinity if none
    /// bears on it. Those widths make the variables' other atoms uncertain in turn, so this goes
    /// breadth first, and each variable keeps the width from the first round that reaches it.
    fn propagate_uncertainties(
        &self,
        compiled: &Compiled,
        mut waiting: Vec<u32>,
        mut uncertainties: Vec<Option<f64>>,
        ratio: f64,
    ) -> Vec<f64> {
        let mut widths = vec![f64::INFINITY; compiled.variables()];
        while waiting.iter().any(|&atom| uncertainties[atom as usize].is_some()) {
            let settled: Vec<bool> = widths.iter().map(|width| width.is_finite()).collect();
            for &atom in &waiting {
                let Some(uncertainty) = uncertainties[atom as usize] else { continue };
                for (input, slope) in self.slopes(compiled, atom) {
                    if !settled[input] {
                        widths[input] =
                            widths[input].min(uncertainty / (ratio * slope.magnitude()));
                    }
                }
            }
            waiting.retain(|&atom| uncertainties[atom as usize].is_none());
            for &atom in &waiting {
                let moves = self
                    .slopes(compiled, atom)
                    .filter(|(input, _)| widths[*input].is_finite())
                    .map(|(input, slope)| slope.magnitude() * widths[input]);
                let inherited = ratio * moves.sum::<f64>();
                uncertainties[atom as usize] =
                    (inherited > 0.0 && inherited.is_finite()).then_some(inherited);
            }
        }
        widths
    }
}
