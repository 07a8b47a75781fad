//! Lists, once for a model, the monomials of its polynomial constraints, and the steps that move
//! their origin to the centre of a box.

use std::collections::{BTreeMap, BTreeSet};

use super::expand::{HIGHEST_DEGREE, Monomial, Polynomial, expand};
use super::layout::Layout;
use crate::number::batch::{Block, LANES};
use crate::number::interval::Interval;
use crate::tape::{Slot, Tape};

/// Each monomial costs a few operations on every box. A constraint that would bring their number
/// past this keeps its affine form.
const MOST_MONOMIALS: usize = 1_500;
/// Finding that out takes a millisecond, so after this many such constraints the rest keep theirs too.
const MOST_REFUSALS: usize = 4;

/// A monomial as a shorter one times an atom. Each is named by its place in the list of monomials.
#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    pub(super) shorter: u32,
    pub(super) atom: u32,
    /// Whether every exponent is even, so that it is never negative.
    pub(super) is_square: bool,
}

/// `coefficients[to] += centres[atom] * coefficients[from]`
#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    pub(super) to: u32,
    pub(super) from: u32,
    pub(super) atom: u32,
}

/// Some polynomials over one list of monomials. That has every divisor of its members, by rising degree.
#[derive(Clone, Debug, Default)]
pub(super) struct Monomials {
    /// The slots that are the linear monomials, in order. They follow the number 1 in the list.
    pub(super) atoms: Vec<Slot>,
    /// By monomial. Those of a degree below 2 mean nothing.
    pub(super) products: Vec<Product>,
    /// Horner's scheme, in each atom in turn.
    pub(super) shifts: Vec<Shift>,
    /// For each polynomial, its row in the layout.
    pub(super) rows: Vec<usize>,
    /// For each batch of polynomials, one in each lane, the midpoint of each monomial's coefficient.
    pub(super) coefficients: Vec<Block>,
    /// The same, bounding the coefficient's radius and the rounding of all that is computed from it.
    pub(super) errors: Vec<Block>,
}

impl Monomials {
    /// Takes the rows that are not linear in their atoms. `None` if there are none.
    pub(super) fn new(tape: &Tape, layout: &Layout) -> Option<Self> {
        if layout.slots.iter().all(|&slot| tape.as_sum(slot).is_some()) {
            return None;
        }
        let expansions = expand(tape, layout.every_slot());
        let (mut all, mut refusals) = (BTreeSet::new(), 0);
        let (mut rows, mut polynomials) = (Vec::new(), Vec::new());
        for (index, row) in layout.rows.iter().enumerate() {
            let polynomial = &expansions[&row.requirement.slot];
            if refusals < MOST_REFUSALS && is_usable(polynomial) {
                if add_with_divisors(&mut all, polynomial).is_some() {
                    rows.push(index);
                    polynomials.push(polynomial);
                } else {
                    refusals += 1;
                }
            }
        }
        let list = List::new(all);
        let (shifts, depth) = list.shifts();
        let mut own = Self {
            atoms: list.0.iter().filter(|own| own.len() == 1).map(|own| own[0]).collect(),
            products: list.0.iter().map(|monomial| list.product(monomial)).collect(),
            shifts,
            rows,
            ..Self::default()
        };
        own.set_coefficients(&polynomials, &list, depth);
        (!polynomials.is_empty()).then_some(own)
    }

    /// The place of the first monomial of degree 2.
    #[inline]
    pub(super) fn first_curved(&self) -> usize {
        1 + self.atoms.len()
    }

    fn set_coefficients(&mut self, polynomials: &[&Polynomial], list: &List, depth: usize) {
        let count = self.products.len();
        // A coefficient passes a product and a sum at each depth, then the products of its monomial,
        // and then one sum over all monomials. `EPSILON` is two roundings, which leaves half to spare.
        let rounding = (2 * depth + 2 * HIGHEST_DEGREE + count) as f64 * f64::EPSILON;
        self.coefficients = vec![Block::default(); polynomials.len().div_ceil(LANES) * count];
        self.errors.clone_from(&self.coefficients);
        for (row, polynomial) in polynomials.iter().enumerate() {
            for (monomial, range) in *polynomial {
                let (at, lane) = (row / LANES * count + list.place(monomial) as usize, row % LANES);
                let error = range.abs() * rounding + range.radius();
                self.coefficients[at].0[lane] = range.midpoint();
                self.errors[at].0[lane] = (error * Interval::point(1.0 + rounding)).hi;
            }
        }
    }
}

fn is_usable(polynomial: &Polynomial) -> bool {
    polynomial.keys().any(|monomial| monomial.len() > 1)
        && polynomial.values().all(|coefficient| coefficient.is_bounded())
}

fn without(monomial: &Monomial, place: usize) -> Monomial {
    monomial.iter().enumerate().filter(|own| own.0 != place).map(|own| *own.1).collect()
}

/// Adds nothing, and returns `None`, if there would be too many.
fn add_with_divisors(all: &mut BTreeSet<Monomial>, polynomial: &Polynomial) -> Option<()> {
    let (mut new, mut waiting) = (BTreeSet::new(), polynomial.keys().cloned().collect::<Vec<_>>());
    while let Some(monomial) = waiting.pop() {
        if !all.contains(&monomial) && !new.contains(&monomial) {
            waiting.extend((0..monomial.len()).map(|place| without(&monomial, place)));
            new.insert(monomial);
            (all.len() + new.len() <= MOST_MONOMIALS).then_some(())?;
        }
    }
    all.extend(new);
    Some(())
}

/// Monomials by degree, and then by their atoms.
struct List(Vec<Monomial>);

impl List {
    fn new(all: BTreeSet<Monomial>) -> Self {
        let mut list: Vec<Monomial> = all.into_iter().collect();
        list.sort_by_key(Monomial::len);
        Self(list)
    }

    fn place(&self, monomial: &[Slot]) -> u32 {
        self.0.partition_point(|own| (own.len(), &own[..]) < (monomial.len(), monomial)) as u32
    }

    fn product(&self, monomial: &Monomial) -> Product {
        let (atom, shorter) = monomial.split_at(monomial.len().min(1));
        Product {
            shorter: self.place(shorter),
            atom: self.place(atom),
            is_square: monomial.chunk_by(|a, b| a == b).all(|power| power.len() % 2 == 0),
        }
    }

    /// The steps, and the most of them that any number passes through. For each atom, pass `k` runs
    /// down its powers from the highest to the one above the `k`th.
    fn shifts(&self) -> (Vec<Shift>, usize) {
        let mut by_pass = BTreeMap::<(Slot, usize), Vec<Shift>>::new();
        for (from, monomial) in self.0.iter().enumerate().rev() {
            let mut start = 0;
            for power in monomial.chunk_by(|a, b| a == b) {
                let (to, atom) = (self.place(&without(monomial, start)), self.place(&power[..1]));
                for pass in 0..power.len() {
                    let shift = Shift { to, from: from as u32, atom };
                    by_pass.entry((power[0], pass)).or_default().push(shift);
                }
                start += power.len();
            }
        }
        let shifts: Vec<Shift> = by_pass.into_values().flatten().collect();
        let mut depths = vec![0; self.0.len()];
        for &Shift { to, from, .. } in &shifts {
            depths[to as usize] = 1 + depths[to as usize].max(depths[from as usize]);
        }
        (shifts, depths.into_iter().max().unwrap_or(0))
    }
}
