//! Proves that there is a solution near a point, where solutions need not be isolated.
//!
//! Pivoting picks as many unknowns as there are equations. The other variables are held at their
//! values, and the Krawczyk test solves for those that were picked (Hansen, 1992; Kearfott, 1998).

use super::exact::Decision;
use super::prover::Prover;
use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;
use crate::problem::{Proof, Solution};
use crate::tape::Slot;

/// A row that cancels to this share of itself is taken to follow from the others. A pivot on what
/// rounding leaves of it would make the proof fail.
pub(super) const REDUNDANT: f64 = 1e-7;
/// The demands are read on a box of this relative radius, since the point itself only nearly
/// satisfies its equations, and evaluation there would refute them.
const NEAR: f64 = 1e-7;

/// Picks one side of an `or`.
type Choice = dyn Fn(Slot, Slot) -> Slot;

impl Prover {
    /// Proves a solution beside a point that nearly satisfies the constraints, by holding some
    /// variables at their values there. Only the variables that are `movable` may be solved for.
    pub(crate) fn prove_near(
        &mut self,
        compiled: &Compiled,
        point: &mut [f64],
        movable: impl Fn(usize) -> bool,
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Solution> {
        let (nearer_side, inputs) =
            (self.take_equations_near(compiled, point)?, compiled.tape.inputs);
        let choose = nearer_side.as_deref();
        for input in 0..inputs {
            self.newton.free[input] = compiled.real[input] && movable(input);
        }
        let anywhere = vec![Interval::ENTIRE; inputs];
        let certificate = self.find_and_certify(compiled, point, &anywhere, REDUNDANT, interrupted);
        let solution = certificate.and_then(|certificate| {
            let root = self.attribute(compiled, certificate, None);
            self.judge(compiled, &root, choose)
        });
        self.newton.free.clone_from(&compiled.real);
        solution
    }

    /// Reads the demands round a point, and gives their equations to Newton's method. Returns the
    /// choice of sides that they rest on, or `None` if they cannot be met there.
    pub(super) fn take_equations_near(
        &mut self,
        compiled: &Compiled,
        point: &[f64],
    ) -> Option<Option<Box<Choice>>> {
        let system = &compiled.system;
        // One side of an `or` is enough for a solution, so take the one that is nearer to holding.
        let nearer_side = compiled.has_logic.then(|| {
            system.evaluate_floats(&mut self.newton.floats, point, Order::Values);
            Box::new(system.nearer_side(&self.newton.floats)) as Box<Choice>
        });
        self.set_probe(compiled, &compiled.around(point, NEAR));
        self.newton.evaluate(system, &self.probe, Order::Values);
        system.demands(&self.newton.values, nearer_side.as_deref(), &mut self.demands).ok()?;
        self.newton.set_equations(&self.demands.equations);
        Some(nearer_side)
    }

    /// Looks in a small box for a solution whose coordinates are simple fractions.
    pub(crate) fn prove_exactly_near(
        &mut self,
        compiled: &Compiled,
        around: &[Interval],
    ) -> Option<Solution> {
        self.set_probe(compiled, around);
        self.read_probe(compiled, Order::Values).ok()?;
        match self.decide_exactly(compiled, compiled.variables_of(around), &[]) {
            Decision::Holds(point) if compiled.is_within_domain(&point) => {
                Some(Solution::claim(&point, Proof::Exists, None))
            }
            _ => None,
        }
    }
}
