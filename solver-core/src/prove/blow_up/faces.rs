//! Shows that some comparisons of series fail at every offset but zero.
//!
//! Let `r` be the radii of the box. Any other offset is `h = r t^w u`, for some `t` in (0, 1], where
//! each `u` lies in [-1, 1] and one is ±1. A series is then a power of `t` times a polynomial in `t`
//! and `u` that need not vanish at `t = 0`, and whose sign bisection can find. Geometers call this
//! a weighted blow-up.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use solver_symbolic::graph::{Comparison, NodeId};

use crate::algebra::{Monomial, Series};
use crate::number::interval::Interval;

/// A piece of a face is given up at this width. A narrower region will do better.
const NARROWEST_PIECE: f64 = 1.0 / 128.0;
/// So are the faces after this many pieces.
const MOST_PIECES: usize = 4_000;
/// The work of evaluating one term, in roughly nanoseconds.
const TERM_WORK: u64 = 60;

/// The range of each offset, under the atom that names it. Each is bounded, and holds zero.
pub(super) type Offsets = BTreeMap<NodeId, Interval>;

/// What has no solution, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Excluded {
    AllButCentre,
    Everything,
}

/// `series ⋈ 0`, which a solution satisfies.
#[derive(Clone, Debug)]
pub(super) struct Leaf {
    pub(super) comparison: Comparison,
    pub(super) series: Series,
}

impl Leaf {
    /// Whether it fails, or is undefined, where all the offsets in it are zero.
    fn fails_at_centre(&self) -> bool {
        let mut terms = self.series.terms();
        let has_pole = terms.clone().any(|term| term.0.factors().iter().any(|factor| factor.1 < 0));
        let value =
            terms.find(|term| term.0.is_one()).map_or(Interval::ZERO, |term| term.1.range());
        has_pole || !signs_of(value).any(|sign| self.comparison.accepts(sign))
    }
}

fn signs_of(range: Interval) -> impl Iterator<Item = Ordering> {
    let signs = [
        (Ordering::Less, range.lo < 0.0),
        (Ordering::Equal, range.contains(0.0)),
        (Ordering::Greater, range.hi > 0.0),
    ];
    signs.into_iter().filter_map(|(sign, is_possible)| is_possible.then_some(sign))
}

/// Powers of the sides of a piece, by their places. The last side is `t`.
type Powers = Vec<(usize, i64)>;

/// A leaf in `u` and `t`: a factor that all its terms share, times the rest.
struct Scaled {
    comparison: Comparison,
    factor: Powers,
    rest: Vec<(Interval, Powers)>,
}

impl Scaled {
    fn new(leaf: &Leaf, atoms: &[NodeId], weights: &[i32], offsets: &Offsets) -> Self {
        let powers = |monomial: &Monomial| -> Powers {
            let exponents = atoms.iter().map(|&atom| i64::from(monomial.exponent(atom)));
            exponents.enumerate().filter(|power| power.1 != 0).collect()
        };
        let weight = |powers: &Powers| -> i64 {
            powers.iter().map(|&(place, exponent)| i64::from(weights[place]) * exponent).sum()
        };
        let common = Monomial::common(leaf.series.terms().map(|term| term.0));
        let scale = |(monomial, coefficient): (&Monomial, &crate::algebra::Coefficient)| {
            let powers = powers(&monomial.over(&common));
            let radii = powers.iter().map(|&(place, exponent)| {
                Interval::point(offsets[&atoms[place]].magnitude()).powi(exponent)
            });
            (radii.fold(coefficient.range(), |total, radius| total * radius), powers)
        };
        let mut rest: Vec<(Interval, Powers)> = leaf.series.terms().map(scale).collect();
        // Dividing by a power of `t`, which is positive, keeps the sign.
        let lowest = rest.iter().map(|term| weight(&term.1)).min().unwrap_or(0);
        for (_, powers) in &mut rest {
            let excess = weight(powers) - lowest;
            powers.extend((excess > 0).then_some((atoms.len(), excess)));
        }
        Self { comparison: leaf.comparison, factor: powers(&common), rest }
    }

    fn fails_on(&self, piece: &[Interval]) -> bool {
        let term = |(coefficient, powers): &(Interval, Powers)| {
            let raised = powers.iter().map(|&(place, exponent)| piece[place].powi(exponent));
            raised.fold(*coefficient, |total, next| total * next)
        };
        let rest = Interval::sum_of(self.rest.iter().map(term));
        let mut signs: Vec<i8> = signs_of(rest).map(|sign| sign as i8).collect();
        for &(place, exponent) in &self.factor {
            // Where a divisor is zero the formula is undefined, and that is no solution.
            let own = signs_of(piece[place]).filter(|sign| exponent > 0 || sign.is_ne());
            let own: Vec<i8> =
                own.map(|sign| (sign as i8).pow(2 - (exponent & 1) as u32)).collect();
            signs = signs.iter().flat_map(|a| own.iter().map(move |b| a * b)).collect();
            signs.sort_unstable();
            signs.dedup();
        }
        !rest.is_empty() && !signs.iter().any(|sign| self.comparison.accepts(sign.cmp(&0)))
    }
}

/// What is excluded where all the leaves hold, in a model with so many real `unknowns`. `weight`
/// gives each offset a positive exponent of `t`.
pub(super) fn exclude(
    leaves: &[Leaf],
    offsets: &Offsets,
    unknowns: usize,
    weight: impl Fn(NodeId) -> i32,
    budget: &mut u64,
) -> Option<Excluded> {
    let mentions = |leaf: &Leaf, atom| leaf.series.terms().any(|term| term.0.exponent(atom) != 0);
    let is_used = |&atom: &NodeId| leaves.iter().any(|leaf| mentions(leaf, atom));
    let atoms: Vec<NodeId> = offsets.keys().copied().filter(is_used).collect();
    // The faces leave the points at which these offsets are zero, whatever the others are.
    let excluded = match leaves.iter().any(Leaf::fails_at_centre) {
        true => Excluded::Everything,
        false => (atoms.len() == unknowns).then_some(Excluded::AllButCentre)?,
    };
    let weights: Vec<i32> = atoms.iter().map(|&atom| weight(atom)).collect();
    let scaled: Vec<Scaled> =
        leaves.iter().map(|leaf| Scaled::new(leaf, &atoms, &weights, offsets)).collect();
    let directions = atoms.iter().map(|atom| offsets[atom].sign());
    let cube: Vec<Interval> = directions.chain([Interval::new(0.0, 1.0)]).collect();
    refutes_faces(&scaled, &cube, budget).then_some(excluded)
}

fn refutes_faces(leaves: &[Scaled], cube: &[Interval], budget: &mut u64) -> bool {
    let with = |piece: &[Interval], place: usize, side: Interval| {
        [&piece[..place], &[side], &piece[place + 1..]].concat()
    };
    let ends = (0..cube.len() - 1).flat_map(|place| [(place, -1.0), (place, 1.0)]);
    let faces = ends.filter(|&(place, end)| cube[place].contains(end));
    let mut waiting: Vec<_> =
        faces.map(|(place, end)| with(cube, place, Interval::point(end))).collect();
    let work = TERM_WORK * leaves.iter().map(|leaf| leaf.rest.len() as u64 + 1).sum::<u64>();
    for _ in 0..MOST_PIECES {
        let Some(piece) = waiting.pop() else { return true };
        *budget = budget.saturating_sub(work);
        if leaves.iter().any(|leaf| leaf.fails_on(&piece)) {
            continue;
        }
        let by_width = |&a: &usize, &b: &usize| piece[a].width().total_cmp(&piece[b].width());
        let place = (0..piece.len()).max_by(by_width).unwrap_or(0);
        let (side, middle) = (piece[place], piece[place].midpoint());
        if side.width() <= NARROWEST_PIECE || *budget == 0 {
            return false;
        }
        let halves = [Interval::new(middle, side.hi), Interval::new(side.lo, middle)];
        waiting.extend(halves.map(|half| with(&piece, place, half)));
    }
    false
}
