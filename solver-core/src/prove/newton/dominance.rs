//! Shows that a box holds at most one root, because each equation has a variable that dominates it.
//! Unlike the Krawczyk test, this asks nothing of how much the diagonal varies, so it can pass on a
//! box of any width.
//!
//! Between two points of the box, the equations change by `A` times the difference of the points,
//! where `A` is the average of the Jacobian along the way. If every such `A` is regular, two roots
//! are one. The *comparison matrix* has the least size of each dominant entry, and minus the greatest
//! size of each other. If it takes a positive vector to a positive one, every `A` is an H-matrix,
//! and so regular (Neumaier, "Interval methods for systems of equations", 1990).

use super::{EXACT_RANK, Newton, RootCount};
use crate::compile::{Compiled, Margins};
use crate::number::interval::Interval;
use crate::number::matrix::{Matching, Matrix};

/// The work of the test for each entry, apart from a factorisation and from exact sums.
const ENTRY_WORK: u64 = 25;

/// The interval Jacobian by the free inputs, with a dominant entry chosen in each row.
struct Jacobian {
    comparison: Matrix,
    /// For each entry of `comparison`, its range and its index in the system.
    entries: Vec<(Interval, usize)>,
    /// For each row, where its dominant entry is in `entries`.
    diagonal: Vec<usize>,
    matching: Matching,
}

/// Along what the entries are added up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lines {
    /// They cancel where a flow depends on a difference of potentials.
    Rows,
    /// They cancel where what leaves one node enters another.
    Columns,
}

impl Newton {
    /// Tests the box over which the Jacobian has just been evaluated.
    pub(crate) fn count_by_dominance(
        &mut self,
        compiled: &Compiled,
        interrupted: &dyn Fn() -> bool,
    ) -> RootCount {
        let Some(jacobian) = self.read_jacobian(compiled) else { return RootCount::Unknown };
        let is_regular = self.has_positive_vector(&jacobian, interrupted)
            || [Lines::Rows, Lines::Columns]
                .into_iter()
                .any(|lines| self.is_grounded(compiled, &jacobian, lines));
        if is_regular { RootCount::AtMostOne } else { RootCount::Unknown }
    }

    /// `None` unless the system is square and Lipschitz, and each row can have an entry of one sign.
    fn read_jacobian(&mut self, compiled: &Compiled) -> Option<Jacobian> {
        let (system, values) = (&compiled.system, &self.values);
        (self.equations.len() == self.free_count()).then_some(())?;
        let (mut comparison, mut entries) = (Matrix::default(), Vec::new());
        comparison.clear(system.tape.inputs);
        for atom in self.equations.iter().map(|&atom| &system.atoms[atom as usize]) {
            values.is_lipschitz(atom.slot as usize).then_some(())?;
            for (index, &(input, slot)) in atom.entries.range().zip(system.entries_of(atom)) {
                if self.free[input as usize] {
                    let range =
                        values.is_defined(slot as usize).then(|| values.ranges[slot as usize])?;
                    comparison.entries.push((input, range.mignitude()));
                    entries.push((range, index));
                }
            }
            comparison.end_row();
        }
        self.work += ENTRY_WORK * entries.len() as u64;
        let matching = Matching::heaviest(&comparison)?;
        let mut diagonal = Vec::with_capacity(comparison.rows());
        for (row, &dominant) in matching.column_of.iter().enumerate() {
            for at in comparison.span(row) {
                match &mut comparison.entries[at] {
                    (column, _) if *column == dominant => diagonal.push(at),
                    (_, value) => *value = -entries[at].0.magnitude(),
                }
            }
        }
        Some(Jacobian { comparison, entries, diagonal, matching })
    }

    /// Tries a vector of ones, and then the one that the comparison matrix takes to its own diagonal.
    fn has_positive_vector(&mut self, jacobian: &Jacobian, interrupted: &dyn Fn() -> bool) -> bool {
        let matrix = &jacobian.comparison;
        let positive_rows = |vector: &[f64]| {
            let is_positive = |&row: &usize| {
                let terms = matrix.row(row).iter();
                let terms =
                    terms.map(|&(column, value)| Interval::point(vector[column as usize]) * value);
                Interval::sum_of(terms).lo > 0.0
            };
            (0..matrix.rows()).filter(is_positive).count()
        };
        if !matrix.is_finite() {
            return false;
        }
        let mut vector = vec![1.0; matrix.columns];
        match positive_rows(&vector) {
            // An H-matrix has at least one row that its diagonal strictly dominates.
            0 => return false,
            count if count == matrix.rows() => return true,
            _ => {}
        }
        let lu = &mut self.operator.lu;
        if !lu.factorize(matrix, EXACT_RANK, interrupted) {
            return false;
        }
        let mut right: Vec<f64> =
            jacobian.diagonal.iter().map(|&at| matrix.entries[at].1).collect();
        lu.solve(&mut right, &mut vector);
        // These are not the factors of the operator's matrix.
        lu.pivots.clear();
        let is_positive =
            |&column: &u32| vector[column as usize] > 0.0 && vector[column as usize].is_finite();
        jacobian.matching.column_of.iter().all(is_positive)
            && positive_rows(&vector) == matrix.rows()
    }

    /// Whether the diagonal outweighs the rest of each line, if only weakly, and each line leads
    /// through entries that are never zero to one that it outweighs strictly. All that holds of an
    /// average too, which is then regular (Shivakumar and Chew, 1974).
    fn is_grounded(&mut self, compiled: &Compiled, jacobian: &Jacobian, lines: Lines) -> bool {
        let members = jacobian.members(lines);
        let mut margins = Margins::new(compiled, &self.values);
        let least: Option<Vec<f64>> = (0..members.len())
            .map(|line| jacobian.least_margin(line, &members[line], &mut margins))
            .map(|margin| (margin >= 0.0).then_some(margin))
            .collect();
        self.work += margins.work();
        let Some(least) = least else { return false };
        let mut led_from = vec![Vec::new(); members.len()];
        for (line, members) in members.iter().enumerate() {
            let links =
                members.iter().filter(|member| !jacobian.entries[member.at].0.contains(0.0));
            links.for_each(|link| led_from[link.crossing].push(line));
        }
        let mut is_reached: Vec<bool> = least.iter().map(|&margin| margin > 0.0).collect();
        let mut waiting: Vec<usize> = (0..least.len()).filter(|&line| is_reached[line]).collect();
        while let Some(line) = waiting.pop() {
            let sources = led_from[line].iter().copied();
            waiting.extend(sources.filter(|&from| !std::mem::replace(&mut is_reached[from], true)));
        }
        is_reached.into_iter().all(|is_reached| is_reached)
    }
}

/// An entry of a line. A column has the number of the row that it dominates.
#[derive(Clone, Copy)]
struct Member {
    at: usize,
    /// The line of the other kind that it lies in.
    crossing: usize,
}

impl Jacobian {
    fn members(&self, lines: Lines) -> Vec<Vec<Member>> {
        let mut members = vec![Vec::new(); self.diagonal.len()];
        for row in 0..self.diagonal.len() {
            for at in self.comparison.span(row) {
                let column = self.matching.row_of[self.comparison.entries[at].0 as usize] as usize;
                let (line, crossing) =
                    if lines == Lines::Rows { (row, column) } else { (column, row) };
                members[line].push(Member { at, crossing });
            }
        }
        members
    }

    /// A lower bound on the size of the diagonal entry less the sizes of the others. The size of an
    /// entry of one sign is that entry or its negative, so those can be added up as formulas.
    fn least_margin(&self, line: usize, members: &[Member], margins: &mut Margins<'_>) -> f64 {
        let plain = Interval::sum_of(
            members
                .iter()
                .map(|member| Interval::new(self.comparison.entries[member.at].1, f64::INFINITY)),
        );
        if plain.lo > 0.0 {
            return plain.lo;
        }
        let mut unsigned = Interval::ZERO;
        let signed = members.iter().filter_map(|member| {
            let (range, index) = self.entries[member.at];
            let sign = if range.lo >= 0.0 { 1 } else { -1 };
            if range.lo < 0.0 && range.hi > 0.0 {
                unsigned += range.abs();
                return None;
            }
            Some((index, if member.at == self.diagonal[line] { sign } else { -sign }))
        });
        let margin = margins.enclose(signed) - unsigned;
        if margin.is_empty() { f64::NEG_INFINITY } else { margin.lo }
    }
}
