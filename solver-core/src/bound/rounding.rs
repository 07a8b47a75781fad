//! Cuts that use whole values: mixed-integer rounding of a sum of rows (Marchand and Wolsey, 2001).
//! From a row of the simplex's table that gives Gomory's cut. Floats choose the sum, and intervals
//! derive the cut, as Cook, Dash, Fukasawa and Goycoolea (2009) do.

use std::sync::Arc;

use super::outer::Outer;
use super::program::Source;
use super::row::{Row, middle};
use crate::number::cut::LARGEST_WHOLE;
use crate::number::interval::Interval;
use crate::number::simplex::Status;
use crate::problem::is_whole_number;
use crate::tape::Slot;

/// A fraction nearer than this to a whole number gives a cut that rounding spoils.
const LEAST_FRACTION: f64 = 0.02;
/// One round tries this many rows of the table, and adds this many cuts.
const MOST_TRIED: usize = 60;
const MOST_ADDED: usize = 25;
/// A cut must be violated by this much for its length,
const LEAST_DEPTH: f64 = 1e-3;
/// and have no more entries than this and a share of the columns, since each slows every pivot.
const SHORT_CUT: usize = 15;
const LONGEST_SHARE: f64 = 0.2;
/// An entry below this share of the largest is replaced by its range.
const NEGLIGIBLE: f64 = 1e-6;

/// What a term of the sum is of.
#[derive(Clone, Copy)]
enum Unknown<'a> {
    Column(Slot),
    /// The value of a row.
    Slack(&'a Row),
}

/// A multiple of `sign * (unknown - bound)`, which is never negative.
struct Shifted<'a> {
    unknown: Unknown<'a>,
    coefficient: Interval,
    bound: f64,
    sign: f64,
    is_whole: bool,
}

impl Outer {
    /// Adds the deepest cuts that the vertex violates, and says whether there were any.
    pub(super) fn add_rounding_cuts(&mut self) -> bool {
        let (lifted, program) = (&*self.lifted, &self.program);
        let distance = |slot: Slot| {
            (program.point[slot as usize] - program.point[slot as usize].round()).abs()
        };
        let is_fraction = |&slot: &Slot| {
            lifted.whole[slot as usize]
                && program.statuses[slot as usize] == Status::Basic
                && distance(slot) > LEAST_FRACTION
        };
        let inputs =
            program.slots.iter().copied().filter(|&slot| (slot as usize) < lifted.tape.inputs);
        let mut slots: Vec<Slot> = inputs.filter(is_fraction).collect();
        slots.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
        let mut cuts = Vec::new();
        for slot in slots.into_iter().take(MOST_TRIED) {
            let multipliers = self.program.isolate(slot);
            self.program.work += 40 * (self.ranges.len() + 10 * multipliers.len()) as u64;
            cuts.extend(self.rounded(&multipliers).and_then(|cut| Some((self.depth(&cut)?, cut))));
        }
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        cuts.dedup_by(|a, b| {
            (a.0 - b.0).abs() < 1e-9
                && a.1.entries.iter().map(|e| e.0).eq(b.1.entries.iter().map(|e| e.0))
        });
        let known = self.program.members.len();
        cuts.into_iter()
            .take(MOST_ADDED)
            .for_each(|(_, cut)| self.program.add(Source::Derived, Arc::new(cut)));
        self.program.load_new(known)
    }

    /// How far the vertex is from a cut, if that is worth having.
    fn depth(&self, cut: &Row) -> Option<f64> {
        let program = &self.program;
        let squares = cut
            .entries
            .iter()
            .map(|&(slot, entry)| (middle(entry) * program.frames[slot as usize].scale).powi(2));
        let depth = (cut.value_at(&program.point) - cut.range.hi) / squares.sum::<f64>().sqrt();
        let is_short =
            cut.entries.len() <= SHORT_CUT + (LONGEST_SHARE * program.slots.len() as f64) as usize;
        (is_short && depth > LEAST_DEPTH).then_some(depth)
    }

    /// An unknown, measured from the end of its range that is nearer to the vertex.
    fn shifted<'a>(&self, unknown: Unknown<'a>, coefficient: Interval) -> Option<Shifted<'a>> {
        let whole = &self.lifted.whole;
        let is_whole_term =
            |&(slot, entry): &(Slot, Interval)| whole[slot as usize] && is_whole_number(entry);
        let (range, value, is_whole) = match unknown {
            Unknown::Column(slot) => (
                self.ranges[slot as usize],
                self.program.point[slot as usize],
                whole[slot as usize],
            ),
            Unknown::Slack(row) => (
                row.range,
                row.value_at(&self.program.point),
                row.entries.iter().all(is_whole_term),
            ),
        };
        let range = if is_whole { range.whole_part() } else { range };
        let (bound, sign) =
            if value - range.lo <= range.hi - value { (range.lo, 1.0) } else { (range.hi, -1.0) };
        bound.is_finite().then_some(Shifted {
            unknown,
            coefficient: coefficient * sign,
            bound,
            sign,
            is_whole,
        })
    }

    /// The cut from a sum of the members, each given by its index and its multiplier.
    ///
    /// Let `sum of c z <= b`, where no `z` is negative, and let `f` be the fractional part of `b`. That
    /// still holds with `floor(b)`, if each whole `z` gets `floor(c) + max(0, fraction(c) - f) / (1 - f)`
    /// and each other one `min(0, c) / (1 - f)`. Any lower coefficients only weaken it.
    fn rounded(&self, multipliers: &[(usize, f64)]) -> Option<Row> {
        let (mut columns, mut terms) = (vec![Interval::ZERO; self.ranges.len()], Vec::new());
        for &(index, multiplier) in multipliers {
            let row = &*self.program.members[index].row;
            row.entries
                .iter()
                .for_each(|&(slot, entry)| columns[slot as usize] += entry * multiplier);
            terms.push(self.shifted(Unknown::Slack(row), Interval::point(-multiplier))?);
        }
        for (slot, coefficient) in (0..).zip(&mut columns).filter(|pair| !pair.1.is_zero()) {
            terms.push(
                self.shifted(
                    Unknown::Column(slot),
                    std::mem::replace(coefficient, Interval::ZERO),
                )?,
            );
        }
        let most = terms
            .iter()
            .fold(Interval::ZERO, |total, term| total - term.coefficient * (term.sign * term.bound))
            .hi;
        let fraction = Interval::point(most) - most.floor();
        (most.abs() < LARGEST_WHOLE
            && fraction.is_subset(Interval::new(LEAST_FRACTION, 1.0 - LEAST_FRACTION)))
        .then_some(())?;
        let (mut limit, rest) = (Interval::point(most.floor()), Interval::ONE - fraction);
        for Shifted { unknown, coefficient, bound, sign, is_whole } in terms {
            let least = Interval::point(coefficient.lo);
            let rounded = match is_whole {
                true => {
                    least.floor() + (least - least.floor() - fraction).max(Interval::ZERO) / rest
                }
                false => least.min(Interval::ZERO) / rest,
            };
            let by = Interval::point(sign * rounded.lo);
            limit += by * bound;
            match unknown {
                Unknown::Column(slot) => columns[slot as usize] += by,
                Unknown::Slack(row) => row
                    .entries
                    .iter()
                    .for_each(|&(slot, entry)| columns[slot as usize] += by * entry),
            }
        }
        self.without_small_entries(&columns, limit)
    }

    /// The row `sum of columns <= limit`.
    fn without_small_entries(&self, columns: &[Interval], mut limit: Interval) -> Option<Row> {
        let size = |slot: usize| columns[slot].magnitude() * self.program.frames[slot].scale;
        let largest = (0..columns.len()).map(size).fold(0.0, f64::max);
        let mut entries = Vec::new();
        for (slot, &entry) in columns.iter().enumerate().filter(|pair| !pair.1.is_zero()) {
            let term = entry * self.ranges[slot];
            if size(slot) < NEGLIGIBLE * largest && term.lo.is_finite() {
                limit -= Interval::point(term.lo);
            } else {
                entries.push((slot as Slot, entry));
            }
        }
        Row::new(entries, Interval::new(f64::NEG_INFINITY, limit.hi))
    }
}
