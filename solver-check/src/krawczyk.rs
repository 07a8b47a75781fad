//! The Krawczyk test. With C near the inverse of the Jacobian J, the map x ↦ x - C f(x) has the
//! roots of f for its fixed points, and I - C J encloses its slopes.

use inari::Interval;

use crate::equations::Equation;
use crate::evaluate::{Formulas, Sharpness, Values};
use crate::operation::{ONE, ZERO, between, point};
use crate::place::Place;

const NEWTON_STEPS: usize = 6;
/// At a singular root, each step only halves the distance.
const STEPS_TO_A_FOLD: usize = 50;
const INFLATIONS: usize = 12;

type Jacobian = Vec<Vec<(usize, Interval)>>;

fn jacobian(values: &Values<'_>, equations: &[Equation]) -> Option<Jacobian> {
    equations.iter().map(|equation| values.gradient(equation.left, equation.right)).collect()
}

/// As large a square part of a system as is regular in floats, and its inverse. Nothing here needs
/// to be accurate: a poor inverse only makes a test fail.
struct Square {
    rows: Vec<usize>,
    variables: Vec<usize>,
    inverse: Vec<Vec<f64>>,
}

impl Square {
    /// Gauss-Jordan elimination in place, with complete pivoting.
    fn choose(jacobian: &Jacobian, variables: &[usize]) -> Self {
        let dense = |row: &Vec<(usize, Interval)>| {
            let mut dense = vec![0.0; variables.len()];
            for (variable, slope) in row {
                variables
                    .binary_search(variable)
                    .iter()
                    .for_each(|&column| dense[column] = slope.mid());
            }
            dense
        };
        let mut matrix: Vec<Vec<f64>> = jacobian.iter().map(dense).collect();
        let (mut open_rows, mut open_columns): (Vec<_>, Vec<_>) =
            ((0..matrix.len()).collect(), (0..variables.len()).collect());
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        loop {
            let mut best = (0.0, 0, 0);
            for (i, &row) in open_rows.iter().enumerate() {
                for (j, &column) in open_columns.iter().enumerate() {
                    if matrix[row][column].abs() > best.0 {
                        best = (matrix[row][column].abs(), i, j);
                    }
                }
            }
            if best.0 == 0.0 {
                break;
            }
            let (row, column) = (open_rows.remove(best.1), open_columns.remove(best.2));
            let mut leading = std::mem::take(&mut matrix[row]);
            let pivot = std::mem::replace(&mut leading[column], 1.0);
            leading.iter_mut().for_each(|entry| *entry /= pivot);
            for other in matrix
                .iter_mut()
                .filter(|other| other.get(column).is_some_and(|&entry| entry != 0.0))
            {
                let factor = std::mem::take(&mut other[column]);
                other.iter_mut().zip(&leading).for_each(|(entry, lead)| *entry -= factor * lead);
            }
            matrix[row] = leading;
            rows.push(row);
            columns.push(column);
        }
        let inverse = rows
            .iter()
            .map(|&row| columns.iter().map(|&column| matrix[row][column]).collect())
            .collect();
        Self { rows, variables: columns.iter().map(|&column| variables[column]).collect(), inverse }
    }

    /// -C f
    fn step(&self, values: &Values<'_>, equations: &[Equation]) -> Vec<Interval> {
        self.step_against(|row| values.difference(equations[row].left, equations[row].right))
    }

    /// -C v, where `entry` gives v by the rows of the whole system.
    fn step_against(&self, entry: impl Fn(usize) -> Interval) -> Vec<Interval> {
        let residuals: Vec<_> = self.rows.iter().map(|&row| entry(row)).collect();
        let step = |weights: &Vec<f64>| {
            weights
                .iter()
                .zip(&residuals)
                .fold(ZERO, |sum, (&weight, &value)| sum - point(weight) * value)
        };
        self.inverse.iter().map(step).collect()
    }

    /// I - C J, where J has slopes by `count` variables and parameters in all.
    fn remainder(&self, jacobian: &Jacobian, count: usize) -> Vec<Vec<Interval>> {
        let row = |(weights, &own): (&Vec<f64>, &usize)| {
            let mut entries = vec![ZERO; count];
            entries[own] = ONE;
            for (&weight, &row) in weights.iter().zip(&self.rows) {
                jacobian[row]
                    .iter()
                    .for_each(|&(variable, slope)| entries[variable] -= point(weight) * slope);
            }
            self.variables.iter().map(|&variable| entries[variable]).collect()
        };
        self.inverse.iter().zip(&self.variables).map(row).collect()
    }
}

/// `start + matrix * vector`
fn advance(start: &[Interval], matrix: &[Vec<Interval>], vector: &[Interval]) -> Vec<Interval> {
    let entry = |(&start, row): (&Interval, &Vec<Interval>)| {
        row.iter().zip(vector).fold(start, |sum, (&a, &x)| sum + a * x)
    };
    start.iter().zip(matrix).map(entry).collect()
}

/// Widens a guess, so that its image may fit inside. It keeps the centre in, from which slopes are taken.
fn inflated(offset: Interval) -> Interval {
    let margin = 0.1 * offset.mag() + 1e-290;
    offset.convex_hull(ZERO) + between(-margin, margin)
}

/// Newton's method in floats from the centre of `place`, on the sorted `variables` and within their
/// ranges. Returns the point with the least residual, which proves nothing.
pub fn approach(
    formulas: &Formulas<'_>,
    equations: &[Equation],
    variables: &[usize],
    mut place: Place,
) -> Vec<f64> {
    (0..place.sides.len()).for_each(|variable| place.set(variable, place.centre[variable], ZERO));
    let mut best = (f64::INFINITY, place.centre.clone());
    for _ in 0..STEPS_TO_A_FOLD {
        let values = formulas.evaluate(&place, Sharpness::Plain);
        let residual =
            equations.iter().map(|own| values.difference(own.left, own.right).mag()).sum();
        if residual < best.0 {
            best = (residual, place.centre.clone());
        }
        let Some(slopes) = jacobian(&values, equations) else { break };
        let square = Square::choose(&slopes, variables);
        for (&variable, part) in square.variables.iter().zip(square.step(&values, equations)) {
            let range = formulas.problem.variables[variable].outer;
            place.set(
                variable,
                (place.centre[variable] + part.mid()).max(range.lo()).min(range.hi()),
                ZERO,
            );
        }
    }
    best.1
}

/// Finds a small place that holds a root of `equations`, by moving the sorted `variables` of the
/// point `start`. A continuous map that takes a box into its interior has a fixed point there, and
/// C is then regular, so that point is a root.
pub fn prove_root(
    formulas: &Formulas<'_>,
    equations: &[Equation],
    variables: &[usize],
    start: &Place,
) -> Option<Place> {
    let mut place = start.clone();
    let mut steps_left = NEWTON_STEPS;
    let (square, step) = loop {
        let values = formulas.evaluate(&place, Sharpness::Sharp);
        if solves_exactly(&values, equations) {
            return Some(place);
        }
        let square = Square::choose(&jacobian(&values, equations)?, variables);
        let step = square.step(&values, equations);
        if square.rows.len() < equations.len() || !step.iter().all(|part| part.is_common_interval())
        {
            return None;
        }
        let moves = square
            .variables
            .iter()
            .zip(&step)
            .map(|(&variable, part)| (variable, place.centre[variable] + part.mid()));
        let moves: Vec<_> =
            moves.filter(|&(variable, centre)| centre != place.centre[variable]).collect();
        if moves.is_empty() || steps_left == 0 {
            break (square, step);
        }
        moves.into_iter().for_each(|(variable, centre)| place.set(variable, centre, ZERO));
        steps_left -= 1;
    };
    let shifted =
        |offsets: &[Interval]| {
            let mut shifted = place.clone();
            square.variables.iter().zip(offsets).for_each(|(&variable, &offset)| {
                shifted.set(variable, place.centre[variable], offset)
            });
            shifted
        };
    let mut image = step.clone();
    for _ in 0..INFLATIONS {
        let guess: Vec<_> = image.iter().copied().map(inflated).collect();
        let slopes = jacobian(&formulas.evaluate(&shifted(&guess), Sharpness::Plain), equations)?;
        let remainder = square.remainder(&slopes, place.inputs());
        image = advance(&step, &remainder, &guess);
        if image.iter().zip(&guess).all(|(image, guess)| {
            guess.is_common_interval() && !image.is_empty() && image.interior(*guess)
        }) {
            // The fixed point is in the image, and so in the image of that.
            return Some(shifted(&advance(&step, &remainder, &image)));
        }
    }
    None
}

/// Whether the equations have at most one root in `place`, where only the sorted `variables` vary.
/// If I - C J takes a box about zero into its interior, every J is regular, and then no two points
/// give the same values.
pub fn prove_at_most_one(
    formulas: &Formulas<'_>,
    equations: &[Equation],
    variables: &[usize],
    place: &Place,
) -> bool {
    let values = formulas.evaluate(place, Sharpness::Plain);
    let slopes: Jacobian = equations
        .iter()
        .filter_map(|equation| values.gradient(equation.left, equation.right))
        .collect();
    let square = Square::choose(&slopes, variables);
    if square.variables.len() < variables.len() {
        return false;
    }
    let remainder = square.remainder(&slopes, place.inputs());
    enclose_fixed_point(&vec![between(-1.0, 1.0); variables.len()], &remainder).is_some()
}

/// Encloses each s = start + remainder * s, by a box that the map takes into its interior.
fn enclose_fixed_point(start: &[Interval], remainder: &[Vec<Interval>]) -> Option<Vec<Interval>> {
    let mut image = start.to_vec();
    let closes = (0..4 * INFLATIONS).any(|_| {
        let guess: Vec<_> = image.iter().copied().map(inflated).collect();
        image = advance(start, remainder, &guess);
        image
            .iter()
            .zip(&guess)
            .all(|(image, guess)| guess.is_common_interval() && image.interior(*guess))
    });
    closes.then_some(image)
}

/// Narrows the enclosure of a root that moves with the parameters, and that is a point x₀ of simple
/// fractions at their lowest or highest values g₀. That point may be on a bound, which no enclosure
/// about the middle keeps to.
///
/// By the mean value theorem J (x - x₀) + F (g - g₀) = 0, for slopes J by the variables and F by the
/// parameters. So x - x₀ = S (g - g₀) with S = -C F + (I - C J) S, which has one sign where S has.
pub fn anchored(formulas: &Formulas<'_>, equations: &[Equation], root: &Place) -> Option<Place> {
    if root.parameters.iter().all(|range| range.is_singleton()) {
        return None;
    }
    let mut anchor = root.simplest_point()?;
    [Interval::inf, Interval::sup].into_iter().find(|end| {
        anchor.parameters = root.parameters.iter().map(|&range| point(end(range))).collect();
        solves_exactly(&formulas.evaluate(&anchor, Sharpness::Sharp), equations)
    })?;
    // Both x and x₀ lie in `root`, so they differ only in these variables.
    let moving: Vec<_> = (0..root.sides.len()).filter(|&one| root.offsets[one] != ZERO).collect();
    let slopes = jacobian(&formulas.evaluate(root, Sharpness::Plain), equations)?;
    let square = Square::choose(&slopes, &moving);
    if square.variables.len() < moving.len() {
        return None;
    }
    let remainder = square.remainder(&slopes, root.inputs());
    let mut sides: Vec<_> = square.variables.iter().map(|&one| anchor.sides[one]).collect();
    for (index, (&range, &end)) in root.parameters.iter().zip(&anchor.parameters).enumerate() {
        let by_parameter = |row: usize| {
            let found = slopes[row].iter().find(|slope| slope.0 == root.sides.len() + index);
            found.map_or(ZERO, |slope| slope.1)
        };
        let rates = enclose_fixed_point(&square.step_against(by_parameter), &remainder)?;
        sides.iter_mut().zip(rates).for_each(|(side, rate)| *side += rate * (range - end));
    }
    let mut narrowed = root.clone();
    for (&variable, side) in square.variables.iter().zip(sides) {
        narrowed.sides[variable] = root.sides[variable].intersection(side);
    }
    Some(narrowed)
}

fn solves_exactly(values: &Values<'_>, equations: &[Equation]) -> bool {
    equations.iter().all(|equation| values.difference(equation.left, equation.right) == ZERO)
}
