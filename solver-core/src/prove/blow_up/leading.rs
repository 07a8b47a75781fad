//! Ways to make the lowest terms of some series tell: weights, new coordinates, and combinations.

use std::cmp::Ordering;

use solver_symbolic::graph::{Comparison, NodeId};

use super::faces::{self, Excluded, Leaf, Offsets};
use crate::algebra::{Coefficient, Fraction, Monomial, Polynomial, fraction, quadratic};

/// Each degree up to 10 but 7 and 9 divides this, and the rest only get weights that are a little off.
const COMMON_DEGREE: i32 = 120;
/// Every pair of leaves is looked at when they are combined, so that is not tried for more than this many.
const MOST_COMBINED: usize = 48;

/// What is excluded where all the leaves hold. Those before `first_new` were tried alone already.
pub(super) fn exclude(
    leaves: &[Leaf],
    first_new: usize,
    offsets: &Offsets,
    unknowns: usize,
    budget: &mut u64,
) -> Option<Excluded> {
    let mut alone = |leaf: &Leaf, offsets: &Offsets| {
        (*budget > 0).then_some(())?;
        let weight = |atom| COMMON_DEGREE / lowest_pure_power(leaf, atom).min(COMMON_DEGREE);
        let least = offsets.keys().map(|&atom| weight(atom)).fold(0, greatest_common_divisor);
        let leaves = std::slice::from_ref(leaf);
        faces::exclude(leaves, offsets, unknowns, |atom| weight(atom) / least, budget)
    };
    let single = leaves[first_new..].iter().find_map(|leaf| {
        alone(leaf, offsets).or_else(|| {
            let (leaf, offsets) = along_principal_axes(leaf, offsets)?;
            alone(&leaf, &offsets)
        })
    });
    single.or_else(|| {
        let combined = ((2..=MOST_COMBINED).contains(&leaves.len()) && *budget > 0)
            .then(|| without_linear_terms(leaves))?;
        faces::exclude(&combined, offsets, unknowns, |_| 1, budget)
    })
}

fn greatest_common_divisor(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// The lowest degree in which an offset stands alone, once a factor of all the terms is divided
/// out. With weights inverse to these, `x^2` and `y^4` are of one order.
fn lowest_pure_power(leaf: &Leaf, atom: NodeId) -> i32 {
    let common = Monomial::common(leaf.series.terms().map(|term| term.0));
    let pure = leaf.series.terms().filter_map(|term| match *term.0.over(&common).factors() {
        [(only, exponent)] if only == atom => Some(exponent),
        _ => None,
    });
    pure.min().unwrap_or(1)
}

/// The leaf in coordinates in which its quadratic part is a sum of squares, and their ranges. The
/// change is triangular with ones on its diagonal, so they are all zero only at the centre.
fn along_principal_axes(leaf: &Leaf, offsets: &Offsets) -> Option<(Leaf, Offsets)> {
    let (squares, _) = quadratic::complete_squares(&leaf.series.exact_part(2)?)?;
    let has_linear_terms = leaf.series.terms().any(|term| term.0.degree() < 2);
    if has_linear_terms || squares.iter().all(|square| square.rest.is_zero()) {
        return None;
    }
    let (mut series, mut ranges) = (leaf.series.clone(), offsets.clone());
    for square in squares {
        // The new coordinate is `atom + rest`, and takes the name of the old.
        let mut old = Polynomial::atom(square.atom);
        old.add_multiple(&Fraction::NEG_ONE, &square.rest);
        series = series.substitute(square.atom, &old)?;
        let shifts = square.rest.terms().map(|(monomial, multiple)| {
            fraction::enclose(multiple) * offsets[&monomial.factors()[0].0]
        });
        let range = shifts.fold(offsets[&square.atom], |total, shift| total + shift);
        ranges.insert(square.atom, Some(range).filter(|range| range.is_bounded())?);
    }
    Some((Leaf { comparison: leaf.comparison, series }, ranges))
}

/// The exact linear part of a series that has no lower terms.
fn slope(leaf: &Leaf) -> Option<Polynomial> {
    let vanishes = leaf.series.terms().all(|term| term.0.degree() > 0);
    leaf.series.exact_part(1).filter(|part| vanishes && !part.is_zero())
}

/// Leaves that follow from these, with as few linear terms as can be. Where constraints are
/// tangent, it is what is left that decides.
fn without_linear_terms(leaves: &[Leaf]) -> Vec<Leaf> {
    let mut leaves = leaves.to_vec();
    for place in 0..leaves.len() {
        let pivot = leaves[place].clone();
        let Some(own) = slope(&pivot).filter(|_| pivot.comparison == Comparison::Equal) else {
            continue;
        };
        let Some((monomial, lead)) = own.terms().next() else { continue };
        // An equation is zero at a solution, so any multiple of it may be added to another leaf.
        for (_, other) in leaves.iter_mut().enumerate().filter(|&(index, _)| index != place) {
            if let Some(theirs) = slope(other) {
                let multiple = -theirs.coefficient(monomial) / lead;
                other.series.add_multiple(&Coefficient::Exact(multiple), &pivot.series);
            }
        }
    }
    let pairs = (0..leaves.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let sums: Vec<Leaf> = pairs.filter_map(|(a, b)| opposed(&leaves[a], &leaves[b])).collect();
    leaves.extend(sums);
    leaves
}

/// The sum of two inequalities whose linear parts cancel.
fn opposed(a: &Leaf, b: &Leaf) -> Option<Leaf> {
    let side = |leaf: &Leaf| match leaf.comparison {
        Comparison::Less | Comparison::LessEqual => Some(Ordering::Less),
        Comparison::Greater | Comparison::GreaterEqual => Some(Ordering::Greater),
        Comparison::Equal | Comparison::NotEqual => None,
    };
    let ((first, direction), (second, other)) = (slope(a)?.monic(), slope(b)?.monic());
    let multiple = -first / second;
    // The multiple of `b` must lie on the side of zero that `a` does. Then so does the sum.
    let is_same_side = (side(a)? == side(b)?) == fraction::sign(&multiple).is_gt();
    (direction == other && is_same_side).then(|| {
        let mut sum = a.clone();
        sum.series.add_multiple(&Coefficient::Exact(multiple), &b.series);
        sum
    })
}
