//! Treats a quadratic form whole, as a weighted sum of squares along its eigenvectors.
//!
//! Floats choose the weights and the vectors. What those leave of the form is worked out in
//! intervals and bounded over the ranges, so any choice is valid.

use crate::number::interval::Interval;
use crate::number::matrix::eigenpairs;
use crate::number::union_find::leader;
use crate::tape::{Lowering, Requirement, Slot, Step, Tape};

/// The rotations take the cube of a form's size. This bounds their sum over the model.
const MOST_WORK: usize = 10_000_000;
/// A form that is not convex gets squares beside its products only up to this size,
const LARGEST_INDEFINITE: usize = 24;
/// and only if it has this share of all the products, since each square mentions every variable.
const LEAST_DENSITY: f64 = 0.3;
/// An eigenvalue below this share of the largest counts as zero, and so does an entry of a vector.
const NEGLIGIBLE: f64 = 1e-13;
/// The eigenvalues of a definite form give up this share of the largest, so that what is left over
/// has a dominant diagonal and is never negative, whatever the ranges.
const MARGIN: f64 = 1e-12;

type Terms = Vec<(Interval, Slot)>;

/// Some products and squares of a sum, which their operands link.
struct Form {
    operands: Vec<Slot>,
    terms: Terms,
}

/// `form = squares + rest`, for some member of `rest`.
struct Diagonal {
    squares: Vec<(f64, Vec<f64>)>,
    rest: Interval,
}

pub(super) struct Diagonalizing<'a> {
    pub(super) lowering: &'a mut Lowering,
    /// By slot, over all the solutions.
    pub(super) ranges: &'a [Interval],
    /// Ties the products of an indefinite form to its squares.
    pub(super) links: Vec<Requirement>,
    pub(super) work: usize,
}

/// The two factors, if the step is a product of inputs.
fn operands(tape: &Tape, slot: Slot) -> Option<[Slot; 2]> {
    tape.as_product(slot)
        .filter(|pair| pair.iter().all(|&operand| (operand as usize) < tape.inputs))
}

/// Those of all the terms, in order and each once.
fn all_operands(tape: &Tape, terms: &Terms) -> Vec<Slot> {
    let mut all: Vec<Slot> =
        terms.iter().filter_map(|term| operands(tape, term.1)).flatten().collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// Splits the terms of a sum into forms of two or more operands, and the others.
fn forms(tape: &Tape, terms: Terms) -> (Vec<Form>, Terms) {
    let members = all_operands(tape, &terms);
    let place = |slot: Slot| members.partition_point(|&other| other < slot);
    let mut leaders: Vec<usize> = (0..members.len()).collect();
    for pair in terms.iter().filter_map(|term| operands(tape, term.1)) {
        let [a, b] = pair.map(|slot| leader(&mut leaders, place(slot)));
        leaders[a.max(b)] = a.min(b);
    }
    let key = |term: (Interval, Slot)| {
        (operands(tape, term.1).map(|pair| leader(&mut leaders, place(pair[0]))), term)
    };
    let mut keyed: Vec<_> = terms.into_iter().map(key).collect();
    keyed.sort_by_key(|pair| pair.0);
    let (mut forms, mut others) = (Vec::new(), Vec::new());
    for group in keyed.chunk_by(|a, b| a.0 == b.0) {
        let terms: Terms = group.iter().map(|pair| pair.1).collect();
        let all = all_operands(tape, &terms);
        if all.len() > 1 { forms.push(Form { operands: all, terms }) } else { others.extend(terms) }
    }
    (forms, others)
}

impl Diagonalizing<'_> {
    /// A slot that is at most `slot` at every solution if `sign` is 1, and at least if it is -1. A
    /// form that is convex that way is replaced by its squares. If `sign` is 0, none is.
    pub(super) fn estimate(&mut self, slot: Slot, sign: f64) -> Slot {
        let Some((terms, mut offset)) = self.lowering.tape.as_sum(slot) else { return slot };
        let (forms, mut kept) = forms(&self.lowering.tape, terms.collect());
        let mut is_changed = false;
        for form in forms {
            let size = form.operands.len();
            let has_square = |term: &&(Interval, Slot)| {
                matches!(self.lowering.tape.steps[term.1 as usize], Step::Power(..))
            };
            let squares = form.terms.iter().filter(has_square).count();
            let is_dense = form.terms.len() as f64 >= LEAST_DENSITY * (size * size) as f64 / 2.0;
            let may_link = size <= LARGEST_INDEFINITE && is_dense && squares > 0;
            let diagonal = (squares == size || may_link).then(|| self.diagonalize(&form)).flatten();
            let Some(Diagonal { squares, rest }) = diagonal else {
                kept.extend(form.terms);
                continue;
            };
            let least_rest = (rest * sign).lo;
            if sign != 0.0
                && squares.iter().all(|square| sign * square.0 > 0.0)
                && least_rest.is_finite()
            {
                kept.extend(self.write_squares(&form, &squares));
                (offset, is_changed) = (offset + sign * least_rest, true);
                continue;
            }
            if may_link {
                let squares = self.write_squares(&form, &squares);
                let difference = squares.iter().map(|&(weight, slot)| (-weight, slot));
                let slot =
                    self.lowering.sum(difference.chain(form.terms.iter().copied()), Interval::ZERO);
                self.links.push(Requirement { slot, target: rest });
            }
            kept.extend(form.terms);
        }
        if is_changed && offset.is_bounded() { self.lowering.sum(kept, offset) } else { slot }
    }

    fn write_squares(&mut self, form: &Form, squares: &[(f64, Vec<f64>)]) -> Terms {
        let write = |(weight, vector): &(f64, Vec<f64>)| {
            let terms = vector.iter().zip(&form.operands).filter(|term| *term.0 != 0.0);
            let terms = terms.map(|(&entry, &slot)| (Interval::point(entry), slot));
            let base = self.lowering.sum(terms, Interval::ZERO);
            (Interval::point(*weight), self.lowering.push(Step::Power(base, 2)))
        };
        squares.iter().map(write).collect()
    }

    fn diagonalize(&mut self, form: &Form) -> Option<Diagonal> {
        let size = form.operands.len();
        self.work = Some(self.work + size.saturating_pow(3)).filter(|&work| work <= MOST_WORK)?;
        let mut matrix = vec![vec![Interval::ZERO; size]; size];
        for &(coefficient, slot) in &form.terms {
            let pair = operands(&self.lowering.tape, slot)?;
            let [a, b] =
                pair.map(|operand| form.operands.partition_point(|&other| other < operand));
            matrix[a][b] += coefficient * 0.5;
            matrix[b][a] += coefficient * 0.5;
        }
        let middles = matrix.iter().map(|row| row.iter().map(|entry| entry.midpoint()).collect());
        let mut squares = eigenpairs(middles.collect());
        let largest = squares.iter().fold(0.0, |most: f64, square| most.max(square.0.abs()));
        squares.retain(|square| square.0.abs() > NEGLIGIBLE * largest);
        let is_definite = squares.len() == size
            && squares
                .iter()
                .all(|square| square.0 * squares[0].0.signum() > 2.0 * MARGIN * largest);
        for (weight, vector) in &mut squares {
            *weight -= if is_definite { MARGIN * largest * weight.signum() } else { 0.0 };
            vector
                .iter_mut()
                .filter(|entry| entry.abs() < NEGLIGIBLE)
                .for_each(|entry| *entry = 0.0);
            for (row, &a) in matrix.iter_mut().zip(&*vector) {
                let factor = Interval::point(a) * *weight;
                row.iter_mut().zip(&*vector).for_each(|(entry, &b)| *entry -= factor * b);
            }
        }
        // `2 |x y| <= x^2 + y^2`, so each entry off the diagonal may be moved onto it, with either sign.
        let rest = matrix.iter().zip(&form.operands).enumerate().map(|(at, (row, &operand))| {
            let others = row.iter().enumerate().filter(|entry| entry.0 != at);
            let spread =
                |total: Interval, (_, entry): (usize, &Interval)| total + entry.hull(-*entry);
            others.fold(row[at], spread) * self.ranges[operand as usize].square()
        });
        let rest = Interval::sum_of(rest);
        (!rest.is_empty()).then_some(Diagonal { squares, rest })
    }
}
