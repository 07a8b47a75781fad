//! Newton's method on some equations of a system: in floats to find a root, in intervals to prove it.
//!
//! This file linearises the equations. [`damped`] and [`converge`] find a root, and [`certify`]
//! proves it. [`narrow`] and [`dominance`] show that a given box holds at most one.
//! The *unknowns* are the inputs that get a pivot
//! when the Jacobian is factorised, and the other inputs are *held*.

mod certify;
mod converge;
mod damped;
mod dominance;
mod narrow;

pub(super) use certify::Certificate;
pub(crate) use narrow::RootCount;

use super::krawczyk::Krawczyk;
use crate::compile::{Atom, Order, System};
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::problem::Doubt;
use crate::tape::Values;

/// The tolerance under which a row counts as redundant only if it cancels to nothing.
pub(super) const EXACT_RANK: f64 = 0.0;
/// The least radius of an unknown. The operator's tests are strict, so a radius must exceed its
/// allowance for underflow even after the inverse has magnified that.
const LEAST_RADIUS: f64 = 1e-200;

/// A worker's scratch space for Newton's method.
#[derive(Clone, Debug)]
pub(crate) struct Newton {
    pub(crate) values: Values,
    pub(crate) floats: Vec<f64>,
    /// The atoms that are the rows. The operator's pivots are always of these.
    equations: Vec<u32>,
    /// For each input, whether it may be solved for.
    pub(crate) free: Vec<bool>,
    /// For each input, the size below which it counts as near zero.
    units: Vec<f64>,
    operator: Krawczyk,
    /// The box on which the residuals, or the Jacobian of a proof, were last evaluated.
    trial: Vec<Interval>,
    pub(crate) work: u64,
}

/// At least the distance from `centre` to any point of `range`.
fn distance(centre: f64, range: Interval) -> f64 {
    (range - centre).magnitude()
}

impl Newton {
    pub(crate) fn new(system: &System, units: &[f64]) -> Self {
        let mut units = units.to_vec();
        units.resize(system.tape.inputs, 1.0);
        Self {
            units,
            values: Values::new(&system.tape),
            floats: vec![0.0; system.tape.steps.len()],
            equations: Vec::new(),
            free: vec![false; system.tape.inputs],
            operator: Krawczyk::default(),
            trial: Vec::new(),
            work: 0,
        }
    }

    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.operator.lu.work)
    }

    pub(crate) fn evaluate(&mut self, system: &System, inputs: &[Interval], order: Order) {
        self.work += system.evaluate(&mut self.values, inputs, order);
    }

    /// Takes these atoms as the rows, and forgets the factorisation of the old ones.
    pub(crate) fn set_equations(&mut self, atoms: &[u32]) {
        self.operator.lu.pivots.clear();
        self.equations.clear();
        self.equations.extend_from_slice(atoms);
    }

    /// Keeps only the rows that had a pivot in the last factorisation.
    pub(crate) fn drop_unsolved_equations(&mut self) {
        self.set_equations(&self.solved());
    }

    /// Leaves out each row whose slopes may all be zero on a box, as that of `cos(x) = 1` may.
    /// Pivoting measures a row against its own size, and so might choose such a one.
    pub(crate) fn drop_flat_equations(&mut self, system: &System, bounds: &[Interval]) {
        self.evaluate(system, bounds, Order::Derivatives);
        let (ranges, free) = (&self.values.ranges, &self.free);
        self.equations.retain(|&atom| {
            let mut entries = system.entries_of(&system.atoms[atom as usize]).iter();
            entries
                .any(|&(input, slot)| free[input as usize] && !ranges[slot as usize].contains(0.0))
        });
        self.operator.lu.pivots.clear();
    }

    /// How many rows had a pivot in the last factorisation.
    pub(crate) fn rank(&self) -> usize {
        self.operator.lu.pivots.len()
    }

    /// The free inputs that had no pivot in the last factorisation.
    pub(crate) fn held(&self) -> impl Iterator<Item = usize> + use<> {
        let mut is_held = self.free.clone();
        self.operator.lu.pivots.iter().for_each(|pivot| is_held[pivot.column as usize] = false);
        (0..is_held.len()).filter(move |&input| is_held[input])
    }

    /// The atoms that had a pivot in the last factorisation.
    fn solved(&self) -> Vec<u32> {
        self.operator.lu.pivots.iter().map(|pivot| self.equations[pivot.row as usize]).collect()
    }

    fn atom<'a>(&self, system: &'a System, row: usize) -> &'a Atom {
        &system.atoms[self.equations[row] as usize]
    }

    fn free_count(&self) -> usize {
        self.free.iter().filter(|&&free| free).count()
    }

    /// Factorises the Jacobian by the free inputs, where `entry` gives the derivative in a slot.
    /// A row that cancels to `tolerance` of its size gets no pivot.
    fn factorize(
        &mut self,
        system: &System,
        entry: impl Fn(&Self, usize) -> f64,
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        let mut matrix = std::mem::take(&mut self.operator.matrix);
        matrix.clear(system.tape.inputs);
        for row in 0..self.equations.len() {
            let free = system
                .entries_of(self.atom(system, row))
                .iter()
                .filter(|entry| self.free[entry.0 as usize]);
            matrix.entries.extend(free.map(|&(input, slot)| (input, entry(self, slot as usize))));
            matrix.end_row();
        }
        self.operator.matrix = matrix;
        let is_factorised =
            self.operator.lu.factorize(&self.operator.matrix, tolerance, interrupted);
        is_factorised.then_some(()).ok_or(Doubt::Singular)
    }

    /// Factorises the midpoint of the interval Jacobian that was last evaluated.
    fn factorize_midpoint(
        &mut self,
        system: &System,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        let midpoint = |newton: &Self, slot: usize| newton.values.ranges[slot].midpoint();
        self.factorize(system, midpoint, EXACT_RANK, interrupted)
    }

    /// Encloses the residuals where each unknown is at its centre and the other inputs are `held`.
    fn load_residuals(
        &mut self,
        system: &System,
        centre: &[f64],
        held: &[Interval],
    ) -> Result<(), Doubt> {
        self.trial.clear();
        self.trial.extend_from_slice(&held[..system.tape.inputs]);
        for pivot in &self.operator.lu.pivots {
            self.trial[pivot.column as usize] = Interval::point(centre[pivot.column as usize]);
        }
        self.work += system.evaluate(&mut self.values, &self.trial, Order::Values);
        fill(&mut self.operator.residuals, self.equations.len(), (0.0, 0.0));
        for pivot in &self.operator.lu.pivots {
            let row = pivot.row as usize;
            let range = self.values.ranges[self.atom(system, row).slot as usize];
            self.operator.residuals[row] = (range.midpoint(), range.radius());
            if range.is_empty() || !range.is_bounded() {
                return Err(Doubt::NotSmooth);
            }
        }
        Ok(())
    }

    /// Compares the evaluated Jacobian with the matrix. The mean value theorem needs each equation
    /// to be defined and Lipschitz on the whole box, so this fails where one may not be.
    fn load_distances(&mut self, system: &System) -> Result<(), Doubt> {
        fill(&mut self.operator.distances, self.operator.matrix.entries.len(), 0.0);
        for pivot in &self.operator.lu.pivots {
            let row = pivot.row as usize;
            let atom = self.atom(system, row);
            if !self.values.is_lipschitz(atom.slot as usize) {
                return Err(Doubt::NotSmooth);
            }
            let free = system.entries_of(atom).iter().filter(|entry| self.free[entry.0 as usize]);
            for (&(_, slot), place) in free.zip(self.operator.matrix.span(row)) {
                let range = self.values.ranges[slot as usize];
                self.operator.distances[place] =
                    distance(self.operator.matrix.entries[place].1, range);
                if !self.values.is_defined(slot as usize) || !range.is_bounded() {
                    return Err(Doubt::NotSmooth);
                }
            }
        }
        Ok(())
    }
}
