//! Multiplies the polynomial constraints out, once for a model, and lists the steps that move their
//! origin to the centre of a box.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use crate::number::batch::{Block, LANES};
use crate::number::interval::Interval;
use crate::tape::{Slot, Step, Tape};

/// Each monomial costs a few operations on every box. A model that needs more gets no Taylor forms.
const MOST_MONOMIALS: usize = 1_500;
/// Higher powers soon overflow, and their Taylor forms are poor on all but tiny boxes.
const HIGHEST_DEGREE: usize = 16;

/// The slots of a product's factors, in order and with repeats.
type Monomial = SmallVec<[Slot; 8]>;
type Polynomial = BTreeMap<Monomial, Interval>;

/// A monomial as a shorter one times an atom. Each is named by its place in the list of monomials.
#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    pub(super) shorter: u32,
    pub(super) atom: u32,
    /// Whether every exponent is even, so that it is never negative.
    pub(super) is_square: bool,
}

/// `coefficients[to] += centre of input * coefficients[from]`
#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    pub(super) to: u32,
    pub(super) from: u32,
    pub(super) atom: u32,
}

/// Some polynomials over one list of monomials. That has every divisor of its members, by rising degree.
#[derive(Clone, Debug, Default)]
pub(super) struct Monomials {
    /// The slots that are the linear monomials, which follow the number 1 in the list.
    pub(super) atoms: Vec<Slot>,
    /// The first stands for the number 1, and means nothing.
    pub(super) products: Vec<Product>,
    /// How many have a degree below 2.
    pub(super) linear: usize,
    /// Horner's scheme, in each input in turn.
    pub(super) shifts: Vec<Shift>,
    /// For each polynomial, its place among the slots that were offered.
    pub(super) rows: Vec<usize>,
    /// For each batch of polynomials, one in each lane, the midpoint of each monomial's coefficient.
    pub(super) coefficients: Vec<Block>,
    /// The same, bounding the coefficient's radius and the rounding of all that is computed from it.
    pub(super) errors: Vec<Block>,
}

impl Monomials {
    /// Takes those of `slots` that are polynomials in the inputs.
    pub(super) fn new(tape: &Tape, slots: impl Iterator<Item = Slot>) -> Option<Self> {
        let expansions = expand(tape);
        let is_curved = |own: &Polynomial| own.keys().any(|monomial| monomial.len() > 1);
        let found = slots.map(|slot| &expansions[slot as usize]).enumerate().filter(|own| is_curved(own.1));
        let (rows, polynomials): (Vec<usize>, Vec<&Polynomial>) = found.unzip();
        let list = with_divisors(polynomials.iter().flat_map(|own| own.keys()))?;
        let index: BTreeMap<&Monomial, u32> = list.iter().zip(0..).collect();
        let (shifts, depth) = shifts(&list, &index);
        // A coefficient passes a product and a sum at each depth, and then the products of its monomial.
        let rounding = (2 * depth + 2 * HIGHEST_DEGREE + list.len()) as f64 * f64::EPSILON;
        let mut coefficients = vec![Block::default(); rows.len().div_ceil(LANES) * list.len()];
        let mut errors = coefficients.clone();
        for (row, polynomial) in polynomials.iter().enumerate() {
            for (monomial, range) in *polynomial {
                let at = row / LANES * list.len() + index[monomial] as usize;
                range.is_bounded().then_some(())?;
                coefficients[at].0[row % LANES] = range.midpoint();
                errors[at].0[row % LANES] = (range.abs() * rounding + range.radius()).hi * (1.0 + rounding);
            }
        }
        let product = |monomial: &Monomial| Product {
            shorter: index[&without(monomial, 0)],
            atom: index[&Monomial::from_slice(&monomial[..monomial.len().min(1)])],
            is_square: monomial.chunk_by(|a, b| a == b).all(|power| power.len() % 2 == 0),
        };
        let linear = list.partition_point(|monomial| monomial.len() < 2);
        let products = list.iter().map(product).collect();
        let atoms = list[..linear].iter().flatten().copied().collect();
        (linear < list.len()).then_some(Self { atoms, products, linear, shifts, rows, coefficients, errors })
    }
}

fn without(monomial: &Monomial, place: usize) -> Monomial {
    monomial.iter().enumerate().filter(|own| own.0 != place).map(|own| *own.1).collect()
}

fn with_divisors<'a>(monomials: impl Iterator<Item = &'a Monomial>) -> Option<Vec<Monomial>> {
    let (mut all, mut waiting) = (BTreeSet::new(), monomials.cloned().collect::<Vec<_>>());
    while let Some(monomial) = waiting.pop() {
        if !all.contains(&monomial) {
            waiting.extend((0..monomial.len()).map(|place| without(&monomial, place)));
            all.insert(monomial);
            (all.len() <= MOST_MONOMIALS).then_some(())?;
        }
    }
    let mut list: Vec<Monomial> = all.into_iter().collect();
    list.sort_by_key(SmallVec::len);
    Some(list)
}

/// The steps, and the most of them that any number passes through. For each input, pass `k` runs
/// down the powers from the highest to the `k`th.
fn shifts(list: &[Monomial], index: &BTreeMap<&Monomial, u32>) -> (Vec<Shift>, usize) {
    let mut by_pass = BTreeMap::<(Slot, usize), Vec<Shift>>::new();
    for (from, monomial) in list.iter().enumerate().rev() {
        let mut place = 0;
        for power in monomial.chunk_by(|a, b| a == b) {
            let shift = Shift { to: index[&without(monomial, place)], from: from as u32, atom: index[&Monomial::from_slice(&power[..1])] };
            (0..power.len()).for_each(|pass| by_pass.entry((power[0], pass)).or_default().push(shift));
            place += power.len();
        }
    }
    let shifts: Vec<Shift> = by_pass.into_values().flatten().collect();
    let mut depths = vec![0; list.len()];
    for shift in &shifts {
        depths[shift.to as usize] = 1 + depths[shift.to as usize].max(depths[shift.from as usize]);
    }
    (shifts, depths.into_iter().max().unwrap_or(0))
}

/// For each slot that is a short polynomial in the inputs, enclosures of its coefficients.
fn expand(tape: &Tape) -> Vec<Polynomial> {
    let mut done: Vec<Polynomial> = Vec::with_capacity(tape.steps.len());
    let constant = |value: Interval| Polynomial::from([(Monomial::new(), value)]);
    for (slot, &step) in tape.steps.iter().enumerate() {
        let of = |slot: Slot| &done[slot as usize];
        let open = || match step {
            Step::Constant(index) => {
                let (value, is_defined) = tape.constants[index as usize];
                is_defined.then(|| constant(value))
            }
            Step::Sum(_) => {
                let (terms, offset) = tape.as_sum(slot as Slot)?;
                let mut total = constant(offset);
                for (coefficient, term) in terms {
                    add_product(&mut total, &constant(coefficient), of(term))?;
                }
                Some(total)
            }
            Step::Multiply(a, b) => product(of(a), of(b)),
            Step::Power(base, exponent @ 1..) if exponent <= HIGHEST_DEGREE as i64 => {
                (1..exponent).try_fold(of(base).clone(), |total, _| product(&total, of(base)))
            }
            _ => None,
        };
        let atom = || Polynomial::from([(Monomial::from_slice(&[slot as Slot]), Interval::ONE)]);
        done.push(open().unwrap_or_else(atom));
    }
    done
}

fn product(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let mut total = Polynomial::new();
    add_product(&mut total, a, b).map(|()| total)
}

fn add_product(total: &mut Polynomial, a: &Polynomial, b: &Polynomial) -> Option<()> {
    (a.len() * b.len() <= MOST_MONOMIALS).then_some(())?;
    for (left, &first) in a {
        for (right, &second) in b.iter().filter(|term| first * *term.1 != Interval::ZERO) {
            let mut monomial: Monomial = left.iter().chain(right).copied().collect();
            (monomial.len() <= HIGHEST_DEGREE).then_some(())?;
            monomial.sort_unstable();
            *total.entry(monomial).or_insert(Interval::ZERO) += first * second;
        }
    }
    (total.len() <= MOST_MONOMIALS).then_some(())
}
