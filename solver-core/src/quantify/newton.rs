//! Proves that some equations have a root in the bound names for each point of a box of the
//! arguments, by a Krawczyk test with parameters (Goldsztejn and Jaulin, 2006).

use super::Range;
use super::case::Atom;
use super::evaluation::Evaluation;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::number::matrix::{Lu, Matrix};
use crate::problem::Holds;

/// Newton's method in floats takes at most this many steps,
const MOST_STEPS: usize = 12;
/// and has converged once a step is below this share of each range.
const CONVERGED: f64 = 1e-9;
/// It gives up once this many steps have ended outside the ranges.
const MOST_EXITS: usize = 2;
/// A row that cancels to this share of itself makes the Jacobian singular.
const SINGULAR: f64 = 1e-10;
/// The box of the test is widened at most this often, each time by this share of its width,
const MOST_INFLATIONS: usize = 8;
const INFLATION: f64 = 0.1;
/// and by this share of its size, which covers rounding.
const LEAST_INFLATION: f64 = 4.0 * f64::EPSILON;
/// Floats are evaluated about this many times as fast as intervals.
const FLOAT_SPEEDUP: u64 = 5;
/// The work of factorising a small Jacobian, apart from its entries.
const FACTORISATION_WORK: u64 = 1_000;

/// Equations, with the slots of their truth.
type Equations<'a> = [(usize, &'a Atom)];

pub(super) enum Outcome {
    /// Each point has a deciding value near this one.
    Proved(Vec<f64>),
    /// This value seems to be deciding for the middle of the box.
    Likely(Vec<f64>),
    Failed,
}

/// Seeks a root from `start`. If there are more names than equations, some keep their values.
pub(super) fn prove(
    evaluation: &mut Evaluation<'_>,
    equations: &Equations<'_>,
    arguments: &[Interval],
    ranges: &[Range],
    start: &[f64],
) -> Outcome {
    if !arguments.iter().all(|side| side.is_bounded()) {
        return Outcome::Failed;
    }
    let mut point: Vec<f64> = arguments.iter().map(|side| side.midpoint()).collect();
    point.extend(start);
    let Some(lu) = converge(evaluation, equations, ranges, &mut point) else {
        return Outcome::Failed;
    };
    let root = point.split_off(arguments.len());
    let members = ranges.iter().zip(&root).map(|(range, &value)| range.member(value));
    let centre: Vec<Interval> = point.into_iter().map(Interval::point).chain(members).collect();
    let sides = [arguments, &centre[arguments.len()..]].concat();
    // The other constraints must hold at the root, and so hold on its enclosure if they are proved.
    if let Some(enclosure) = enclose(evaluation, equations, ranges, &lu, sides)
        && evaluation.evaluate_at_root(&enclosure, equations) == Holds::Everywhere
    {
        return Outcome::Proved(root);
    }
    match evaluation.evaluate_at_root(&centre, equations) {
        Holds::Nowhere => Outcome::Failed,
        Holds::Everywhere | Holds::Undecided => Outcome::Likely(root),
    }
}

/// Newton's method in floats, within the ranges. Returns the factors of the Jacobian near the root,
/// with each name in units of its range.
fn converge(
    evaluation: &mut Evaluation<'_>,
    equations: &Equations<'_>,
    ranges: &[Range],
    point: &mut [f64],
) -> Option<Lu> {
    let case = evaluation.case;
    let (mut floats, mut step) = (vec![0.0; case.tape.steps.len()], vec![0.0; ranges.len()]);
    let (mut jacobian, mut lu, mut exits) = (Matrix::default(), Lu::default(), 0);
    for _ in 0..MOST_STEPS {
        floats[..point.len()].copy_from_slice(point);
        case.tape.evaluate_floats(&mut floats, point.len()..case.tape.steps.len());
        jacobian.clear(ranges.len());
        for (_, atom) in equations {
            let entries = atom.slopes.iter().filter_map(|&(input, slot)| {
                let name = input.checked_sub(case.arguments)?;
                Some((name as u32, floats[slot] * extent(ranges[name].outer())))
            });
            jacobian.entries.extend(entries.filter(|entry| entry.1 != 0.0));
            jacobian.end_row();
        }
        evaluation.work += (case.value_work + case.slope_work) / FLOAT_SPEEDUP + FACTORISATION_WORK;
        let is_regular = lu.factorize(&jacobian, SINGULAR, &|| false);
        (is_regular && lu.pivots.len() == equations.len()).then_some(())?;
        let mut residuals: Vec<f64> = equations.iter().map(|own| floats[own.1.function]).collect();
        lu.solve(&mut residuals, &mut step);
        step.iter().all(|part| part.is_finite()).then_some(())?;
        let mut has_left = false;
        for ((value, range), part) in point[case.arguments..].iter_mut().zip(ranges).zip(&step) {
            let (outer, next) = (range.outer(), *value - part * extent(range.outer()));
            has_left |= !outer.contains(next);
            *value = next.clamp(outer.lo, outer.hi);
        }
        if step.iter().all(|part| part.abs() < CONVERGED) {
            return Some(lu);
        }
        exits += usize::from(has_left);
        (exits <= MOST_EXITS).then_some(())?;
    }
    None
}

/// Widens the pivots' sides of `sides` until they hold a root for each point of the other sides.
///
/// With C near the inverse of the Jacobian, t ↦ t - C f(x, t) has the roots for its fixed points. The
/// mean value theorem encloses its image. If that lies strictly inside the box, the map has a fixed
/// point for each x, by Brouwer's theorem, and C is regular.
fn enclose(
    evaluation: &mut Evaluation<'_>,
    equations: &Equations<'_>,
    ranges: &[Range],
    lu: &Lu,
    mut sides: Vec<Interval>,
) -> Option<Vec<Interval>> {
    let (count, inverse) = (evaluation.case.arguments, inverse_rows(lu, ranges));
    let centre: Vec<Interval> = sides.iter().map(|side| Interval::point(side.midpoint())).collect();
    evaluation.evaluate_centre(centre.iter().copied());
    for _ in 0..MOST_INFLATIONS {
        evaluation.evaluate_values(&sides);
        evaluation.evaluate_slopes();
        let mut image = sides.clone();
        for (name, weights) in &inverse {
            let (mut start, mut rates) = (centre[count + name], vec![Interval::ZERO; sides.len()]);
            rates[count + name] = Interval::ONE;
            for (&weight, (_, atom)) in weights.iter().zip(equations) {
                start -= evaluation.at_centre.ranges[atom.function] * weight;
                evaluation.slopes(atom)?.for_each(|(input, slope)| rates[input] -= slope * weight);
            }
            let offsets = sides.iter().zip(&centre).map(|(&side, &middle)| side - middle);
            image[count + name] =
                rates.into_iter().zip(offsets).fold(start, |sum, (a, b)| sum + a * b);
        }
        let solved = || inverse.iter().map(|&(name, _)| (count + name, ranges[name]));
        solved()
            .all(|(input, range)| !image[input].is_empty() && image[input].is_subset(range.inner()))
            .then_some(())?;
        if solved().all(|(input, _)| image[input].is_interior(sides[input])) {
            return Some(image);
        }
        for (input, _) in solved() {
            // The centre stays in the box, as the mean value theorem needs.
            let side = image[input].hull(centre[input]);
            let room =
                INFLATION * extent(side) + LEAST_INFLATION * side.magnitude() + f64::MIN_POSITIVE;
            sides[input] = side + Interval::new(-room, room);
        }
    }
    None
}

/// For each name that is solved for, its row of the inverse of the Jacobian, in floats.
fn inverse_rows(lu: &Lu, ranges: &[Range]) -> Vec<(usize, Vec<f64>)> {
    let mut rows: Vec<_> = lu.pivots.iter().map(|own| (own.column as usize, Vec::new())).collect();
    let mut column = vec![0.0; ranges.len()];
    for equation in 0..rows.len() {
        let mut unit: Vec<f64> = (0..rows.len()).map(|row| f64::from(row == equation)).collect();
        lu.solve(&mut unit, &mut column);
        for (name, row) in &mut rows {
            row.push(column[*name] * extent(ranges[*name].outer()));
        }
    }
    rows
}
