//! Branch and bound over the ranges of the bound names, for a box of the arguments.
//!
//! A piece of the ranges is dropped once no value in it is deciding for any point of the box. A
//! value in each piece is tried, and the points for which it is deciding are done with. Pieces move
//! to their faces where the body is monotone (Goldsztejn, Michel and Rueher, 2009).

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use solver_symbolic::graph::Comparison;

use super::case::{Atom, Case};
use super::evaluation::{Evaluation, Open, Operands};
use super::newton::{self, Outcome};
use super::{Decider, Limit, Range, Sides};
use crate::number::cut::{can_cut, extent};
use crate::number::interval::Interval;
use crate::problem::Holds;

/// Once some point of the box may have a deciding value, the box is unlikely to be decided as a
/// whole. The search then makes this many more splits for each bound name.
const PATIENCE: usize = 12;
/// It does not split a piece then whose names move the comparisons by less than this share of what
/// the arguments do.
const LEAST_SMEAR: f64 = 0.5;
/// No side is split below this share of its range.
const NARROWEST: f64 = 1e-14;
/// A piece is evaluated again if a side keeps less than this share of its width,
const LARGE_LOSS: f64 = 0.5;
/// but at most this often.
const MOST_ROUNDS: usize = 3;
/// The corners of the ranges are tried first, if there are no more names than this.
const MOST_NAMES_FOR_CORNERS: usize = 3;
/// Newton's method is tried on each piece while it has done at most one part in this many of the work.
const NEWTON_PARTS: u64 = 3;
/// The work of keeping a piece, apart from its evaluation.
const PIECE_WORK: u64 = 1_500;

/// What a search found. `None` is no point at all.
pub(super) struct Found {
    /// Holds each point that has a deciding value.
    pub(super) decidable: Option<Sides>,
    /// Holds each point that has none.
    pub(super) undecided: Option<Sides>,
    /// A value that is deciding for some point of the box, or could not be shown not to be.
    pub(super) suspect: Option<Vec<f64>>,
    pub(super) work: u64,
}

/// A box of the arguments and the bound names, which is to be split.
struct Piece {
    sides: Vec<Interval>,
    /// The input to split, and the share of its range that it has.
    split: (usize, f64),
    margin: f64,
    /// Whether the bound names matter little beside the arguments.
    is_fine: bool,
}

/// The largest margin comes first, and of equal ones the widest piece.
impl Ord for Piece {
    fn cmp(&self, other: &Self) -> Ordering {
        self.margin.total_cmp(&other.margin).then(self.split.1.total_cmp(&other.split.1))
    }
}

impl PartialOrd for Piece {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Piece {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Piece {}

pub(super) fn search(decider: &Decider, arguments: &[Interval], limit: Limit<'_>) -> Found {
    let undecided = Some(arguments.to_vec());
    let mut found = Found { decidable: None, undecided, suspect: None, work: 0 };
    for case in &decider.cases {
        let mut search = Search {
            evaluation: Evaluation::new(case, limit),
            ranges: &decider.ranges,
            arguments,
            found: &mut found,
            waiting: BinaryHeap::new(),
            newton_work: 0,
        };
        search.run(case);
        found.work += search.evaluation.work;
        if found.undecided.is_none() {
            found.decidable = Some(arguments.to_vec());
            break;
        }
    }
    found
}

struct Search<'a> {
    evaluation: Evaluation<'a>,
    ranges: &'a [Range],
    arguments: &'a [Interval],
    found: &'a mut Found,
    waiting: BinaryHeap<Piece>,
    newton_work: u64,
}

impl Search<'_> {
    fn run(&mut self, case: &Case) {
        // Any one value serves for a name that this case does not use.
        let side = |(input, range): (usize, &Range)| match case.depends_on(input) {
            true => range.outer(),
            false => Interval::point(range.outer().lo),
        };
        let names: Vec<Interval> = (case.arguments..).zip(self.ranges).map(side).collect();
        self.examine([self.arguments, &names].concat());
        if !self.waiting.is_empty() && names.len() <= MOST_NAMES_FOR_CORNERS {
            self.try_corners(&names);
        }
        let mut patience = PATIENCE * names.len();
        while let Some(Piece { mut sides, split: (input, _), is_fine, .. }) = self.waiting.pop() {
            let is_doubted = self.found.suspect.is_some();
            let is_spent = patience == 0 || self.evaluation.limit.is_reached(self.evaluation.work);
            if self.found.undecided.is_none() || is_spent || (is_doubted && is_fine) {
                self.keep(&sides);
                continue;
            }
            patience -= usize::from(is_doubted);
            let (side, mut upper) = (sides[input], sides.clone());
            sides[input] = Interval::new(side.lo, side.midpoint());
            upper[input] = Interval::new(side.midpoint(), side.hi);
            self.examine(sides);
            self.examine(upper);
        }
    }

    fn try_corners(&mut self, names: &[Interval]) {
        for corner in 0..1_usize << names.len() {
            let end = |(bit, side): (usize, &Interval)| [side.lo, side.hi][corner >> bit & 1];
            self.try_value(names.iter().enumerate().map(end).collect());
        }
    }

    /// Gives up on a piece: its points may have a deciding value.
    fn keep(&mut self, sides: &[Interval]) {
        let (sides, names) = sides.split_at(self.arguments.len());
        self.found
            .suspect
            .get_or_insert_with(|| names.iter().map(|side| side.midpoint()).collect());
        let hull = self.found.decidable.get_or_insert_with(|| sides.to_vec());
        hull.iter_mut().zip(sides).for_each(|(all, &side)| *all = all.hull(side));
    }

    /// Drops a piece, or narrows it, tries a value in it, and queues it.
    fn examine(&mut self, mut sides: Vec<Interval>) {
        let (count, mut round) = (self.arguments.len(), 1);
        self.evaluation.work += PIECE_WORK;
        let (verdict, margin, open) = loop {
            let verdict = self.evaluation.evaluate(&sides);
            if verdict == Holds::Nowhere {
                return;
            }
            let (margin, open) = (self.evaluation.margin(), self.evaluation.open(Operands::Both));
            let before = sides.clone();
            if verdict == Holds::Undecided {
                let Some(narrowed) = self.evaluation.narrowed(true) else { return };
                sides.copy_from_slice(narrowed);
                self.slide(&open, &mut sides);
            }
            let has_lost = |input| extent(sides[input]) < LARGE_LOSS * extent(before[input]);
            if round == MOST_ROUNDS || !(count..sides.len()).any(has_lost) {
                break (verdict, margin, open);
            }
            round += 1;
        };
        let split = (verdict == Holds::Undecided).then(|| self.choose_split(&open, &sides));
        let value: Vec<f64> = sides[count..].iter().map(|side| side.midpoint()).collect();
        let mut equations = self.evaluation.open(Operands::Likelier).atoms;
        equations.retain(|(_, atom)| atom.comparison == Comparison::Equal);
        self.try_root(&equations, &value);
        // One value all but never solves an equation, so it could only raise a doubt.
        if equations.is_empty() || self.found.suspect.is_none() {
            self.try_value(value);
        }
        match split.flatten() {
            Some((split, is_fine)) => self.waiting.push(Piece { sides, split, margin, is_fine }),
            None => self.keep(&sides),
        }
    }

    /// Moves each name to an end of its side, if no open comparison gets further from holding that
    /// way. A point that has a deciding value in the piece then has one on that face.
    fn slide(&self, open: &Open<'_>, sides: &mut [Interval]) {
        if !open.is_plain {
            return;
        }
        let mut gains = vec![Interval::ZERO; sides.len()];
        for (_, atom) in &open.atoms {
            let Some(slopes) = self.evaluation.slopes(atom) else { return };
            for (input, slope) in slopes {
                gains[input] = gains[input].hull(match atom.comparison {
                    Comparison::Greater | Comparison::GreaterEqual => slope,
                    Comparison::Less | Comparison::LessEqual => -slope,
                    Comparison::Equal | Comparison::NotEqual => slope.hull(-slope),
                });
            }
        }
        for (side, gain) in sides.iter_mut().zip(gains).skip(self.arguments.len()) {
            if gain.lo >= 0.0 || gain.hi <= 0.0 {
                *side = Interval::point(if gain.lo >= 0.0 { side.hi } else { side.lo });
            }
        }
    }

    /// The name whose width most widens the open comparisons, or else the one with the largest share
    /// of its range, with that share. Also says whether the piece [is fine](Piece::is_fine).
    fn choose_split(&self, open: &Open<'_>, sides: &[Interval]) -> Option<((usize, f64), bool)> {
        let count = self.arguments.len();
        let share =
            |input: usize| sides[input].radius() / self.ranges[input - count].outer().radius();
        let smears = self.smears(open, sides);
        let score = |input: usize| smears.as_ref().map_or(share(input), |smears| smears[input]);
        let candidates =
            (count..sides.len()).filter(|&at| can_cut(sides[at]) && share(at) > NARROWEST);
        let input = candidates.max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
        let is_fine = smears.is_some_and(|smears| {
            smears[count..].iter().sum::<f64>() < LEAST_SMEAR * smears[..count].iter().sum::<f64>()
        });
        Some(((input, share(input)), is_fine))
    }

    /// For each input, the sum of its shares in the widths of the open comparisons, if slopes say that.
    fn smears(&self, open: &Open<'_>, sides: &[Interval]) -> Option<Vec<f64>> {
        open.is_plain.then_some(())?;
        let mut smears = vec![0.0; sides.len()];
        for (_, atom) in &open.atoms {
            let width = |input: usize| extent(*self.arguments.get(input).unwrap_or(&sides[input]));
            let smear = |(input, slope): (usize, Interval)| match width(input) {
                0.0 => (input, 0.0),
                width => (input, width * slope.magnitude()),
            };
            let total: f64 = self.evaluation.slopes(atom)?.map(|slope| smear(slope).1).sum();
            total.is_finite().then_some(())?;
            for (input, own) in self.evaluation.slopes(atom)?.map(smear).filter(|own| own.1 > 0.0) {
                smears[input] += own / total;
            }
        }
        Some(smears)
    }

    /// Takes the points for which a member of the ranges is deciding out of the undecided ones.
    fn try_value(&mut self, value: Vec<f64>) {
        let Some(undecided) = &self.found.undecided else { return };
        let members = self.ranges.iter().zip(&value).map(|(range, &at)| range.member(at));
        let inputs: Vec<Interval> = undecided.iter().copied().chain(members).collect();
        self.found.undecided = match self.evaluation.evaluate(&inputs) {
            Holds::Nowhere => return,
            Holds::Everywhere => None,
            Holds::Undecided => {
                self.evaluation.narrowed(false).map(|kept| kept[..self.arguments.len()].to_vec())
            }
        };
        if self.found.suspect.is_none() || self.found.undecided.is_none() {
            self.found.suspect = Some(value);
        }
    }

    /// Tries to prove that some equations have a deciding root for each undecided point.
    fn try_root(&mut self, equations: &[(usize, &Atom)], start: &[f64]) {
        let Some(undecided) = &self.found.undecided else { return };
        let before = self.evaluation.work;
        if !(1..=start.len()).contains(&equations.len()) || NEWTON_PARTS * self.newton_work > before
        {
            return;
        }
        match newton::prove(&mut self.evaluation, equations, undecided, self.ranges, start) {
            Outcome::Proved(root) => {
                (self.found.undecided, self.found.suspect) = (None, Some(root))
            }
            Outcome::Likely(root) => drop(self.found.suspect.get_or_insert(root)),
            Outcome::Failed => {}
        }
        self.newton_work += self.evaluation.work - before;
    }
}
