//! Looks in floats for what the exact steps mend, since most models have none of it. A miss only
//! costs a proof.

use crate::compile::{Atom, Compiled, Order, System};
use crate::number::cut::nearest_to_zero;
use crate::number::interval::Interval;
use crate::number::matrix::{Lu, Matrix};

/// Numbers that differ by less than this share may be equal but for rounding.
const NEARLY: f64 = 1e-9;
/// With more equations, one factorisation is no small share of the search.
const MOST_EQUATIONS: usize = 2_000;
/// Its multiples have fractional parts that no simple relation joins.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;
/// A wide side is sampled within this distance of its value nearest to zero.
const SAMPLED_WIDTH: f64 = 2.0;

/// What a model may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Suspicion {
    pub(super) dependent_equations: bool,
    pub(super) opposite_inequalities: bool,
}

impl Suspicion {
    pub(super) const ALL: Self = Self { dependent_equations: true, opposite_inequalities: true };

    pub(super) fn of(compiled: &Compiled) -> Self {
        let system = &compiled.system;
        let inputs = compiled.root[..system.tape.inputs].iter().enumerate();
        let point: Vec<f64> = inputs.map(|(index, &side)| sample(index, side)).collect();
        let mut floats = vec![0.0; system.tape.steps.len()];
        system.evaluate_floats(&mut floats, &point, Order::Derivatives);
        let (equations, inequalities): (Vec<&Atom>, Vec<&Atom>) =
            system.atoms.iter().filter(|atom| atom.required).partition(|atom| atom.equation);
        Self {
            dependent_equations: may_be_dependent(compiled, &equations, &floats),
            opposite_inequalities: may_be_opposite(system, &inequalities, &floats),
        }
    }
}

/// An arbitrary share between 0 and 1. The square keeps the shares from being evenly spaced.
fn share(index: usize) -> f64 {
    ((index as f64 + 1.0) * GOLDEN_SECTION).powi(2).fract()
}

fn sample(index: usize, side: Interval) -> f64 {
    let near = side.intersect(Interval::new(-SAMPLED_WIDTH, SAMPLED_WIDTH) + nearest_to_zero(side));
    near.lo + (near.hi - near.lo) * share(index)
}

/// Whether the Jacobian lacks full row rank at the point, or has no value there.
fn may_be_dependent(compiled: &Compiled, equations: &[&Atom], floats: &[f64]) -> bool {
    if !(1..=MOST_EQUATIONS).contains(&equations.len()) {
        return false;
    }
    let (system, mut matrix, mut lu) = (&compiled.system, Matrix::default(), Lu::default());
    matrix.clear(system.tape.inputs);
    for atom in equations {
        let entries =
            system.entries_of(atom).iter().filter(|entry| compiled.real[entry.0 as usize]);
        let start = matrix.entries.len();
        matrix.entries.extend(entries.map(|&(input, slot)| (input, floats[slot as usize])));
        // An equation of whole numbers alone is no part of a proof. One with no slope may be an identity.
        if matrix.entries.len() > start || system.entries_of(atom).is_empty() {
            matrix.end_row();
        }
    }
    !lu.factorize(&matrix, NEARLY, &|| false) || lu.pivots.len() < matrix.rows()
}

/// Whether two functions have the same ratio of value to slope, as constant multiples do.
fn may_be_opposite(system: &System, inequalities: &[&Atom], floats: &[f64]) -> bool {
    let ratio = |atom: &&Atom| {
        let slopes = system.entries_of(atom).iter();
        let slope = |&(input, slot): &(u32, u32)| floats[slot as usize] * share(input as usize);
        floats[atom.slot as usize] / slopes.map(slope).sum::<f64>()
    };
    let mut ratios: Vec<f64> = inequalities.iter().map(ratio).collect();
    ratios.sort_unstable_by(f64::total_cmp);
    ratios.windows(2).any(|pair| {
        let distance = pair[1] - pair[0];
        distance.is_nan() || distance <= NEARLY * pair[0].abs()
    })
}
