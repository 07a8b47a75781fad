//! What the objective's range and slopes say of a box.
//!
//! The slopes give the monotonicity test of interval optimisation (Hansen, 1980). Here it also
//! applies where constraints are undecided, if they are monotone in the same direction.

use super::prover::Prover;
use crate::compile::{Atom, Compiled, Order, System};
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::problem::{Optima, Refuted, Variable};
use crate::tape::{Slot, Values};

/// The slopes are taken over a box that is wider by this share, to show that a point can slide beyond
/// a face. Any margin shows that, and a small one hardly loosens them.
const SLIDE_MARGIN: f64 = 1e-4;

/// The slopes along one variable, over the probe.
#[derive(Clone, Copy, Debug)]
struct Slopes {
    objective: Interval,
    /// The hull of those of the objective and of every undecided constraint's violation.
    all: Interval,
}

/// The range of a derivative, or the whole line if it may be undefined.
fn slope(values: &Values, slot: Slot) -> Interval {
    if values.is_defined(slot as usize) { values.ranges[slot as usize] } else { Interval::ENTIRE }
}

/// The slope of an atom's violation, given that of its formula. Unless the atom is one-sided, a
/// move either way may break it.
fn violation_slope(atom: &Atom, slope: Interval) -> Interval {
    let (has_floor, has_ceiling) =
        (atom.target.lo != f64::NEG_INFINITY, atom.target.hi != f64::INFINITY);
    if has_floor == has_ceiling {
        Interval::ENTIRE
    } else if has_ceiling {
        slope
    } else {
        -slope
    }
}

/// Narrows a side to the face towards which nothing rises, or refutes the box if the objective
/// strictly falls on beyond that face. `probe` is the wider side on which the slopes hold.
fn slide(
    side: &mut Interval,
    probe: Interval,
    variable: &Variable,
    Slopes { objective, all }: Slopes,
) -> Result<(), Refuted> {
    // A declared bound need not be a float. Only `inner` is surely within the declared range, so a
    // point slides no further than that.
    let room = probe.intersect(variable.inner);
    if all.lo >= 0.0 && side.lo.is_finite() {
        if objective.lo > 0.0 && room.lo < side.lo && side.is_bounded() {
            return Err(Refuted);
        }
        side.hi = side.lo.max(variable.inner.lo).min(side.hi);
    } else if all.hi <= 0.0 && side.hi.is_finite() {
        if objective.hi < 0.0 && room.hi > side.hi && side.is_bounded() {
            return Err(Refuted);
        }
        side.lo = side.hi.min(variable.inner.hi).max(side.lo);
    }
    Ok(())
}

impl Prover {
    /// An upper bound of what is minimised over a box, for every value of the parameters.
    pub(crate) fn objective_over(&mut self, compiled: &Compiled, bounds: &[Interval]) -> f64 {
        self.set_probe(compiled, bounds);
        self.newton.evaluate(&compiled.system, &self.probe, Order::Values);
        let range = self.objective_range(compiled);
        if range.is_empty() { f64::INFINITY } else { range.hi }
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
        optima: Optima,
    ) -> Result<(), Refuted> {
        let (system, variables) = (&compiled.system, &compiled.problem.variables);
        self.set_wider_probe(compiled, bounds, SLIDE_MARGIN);
        self.probe
            .iter_mut()
            .zip(variables)
            .for_each(|(side, variable)| *side = side.intersect(variable.outer));
        self.read_probe(compiled, Order::Derivatives)?;
        let Some(objective) = system.objective else { return Ok(()) };
        if !self.do_slopes_decide(compiled, &objective) {
            return Ok(());
        }
        self.gather_violation_slopes(system);
        let entries = system.entries_of(&objective).iter();
        for &(input, slot) in entries.filter(|entry| (entry.0 as usize) < variables.len()) {
            let (index, objective) = (input as usize, slope(&self.newton.values, slot));
            // Where the objective may be level, the points that would slide may be optima too.
            if optima == Optima::All && objective.contains(0.0) {
                continue;
            }
            let slopes = Slopes { objective, all: self.projected[index].hull(objective) };
            slide(&mut bounds[index], self.probe[index], &variables[index], slopes)?;
        }
        Ok(())
    }

    /// Whether the objective and all that is undecided on the probe are Lipschitz formulas, so that
    /// their slopes bound how they change.
    fn do_slopes_decide(&self, compiled: &Compiled, objective: &Atom) -> bool {
        let (values, demands) = (&self.newton.values, &self.demands);
        let mut undecided = demands.equations.iter().chain(&demands.inequalities);
        let is_lipschitz = |atom: &Atom| values.is_lipschitz(atom.slot as usize);
        is_lipschitz(objective)
            && !demands.choices
            && demands.quantifiers.is_empty()
            && !demands.partial
            && !compiled.problem.extensions.constrain()
            && undecided.all(|&atom| is_lipschitz(&compiled.system.atoms[atom as usize]))
    }

    /// Sets `projected` to the hull, for each input, of zero and the slopes of the violations of the
    /// undecided atoms.
    fn gather_violation_slopes(&mut self, system: &System) {
        let hulls = &mut self.projected;
        fill(hulls, system.tape.inputs, Interval::ZERO);
        for &atom in self.demands.equations.iter().chain(&self.demands.inequalities) {
            let atom = &system.atoms[atom as usize];
            for &(input, slot) in system.entries_of(atom) {
                let violation = violation_slope(atom, slope(&self.newton.values, slot));
                hulls[input as usize] = hulls[input as usize].hull(violation);
            }
        }
    }
}
