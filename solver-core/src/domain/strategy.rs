//! How a store's own search chooses its splits.

use std::time::Duration;

use super::grid::Grid;
use super::{Domain, Piece, Store};
use crate::number::interval::Interval;
use crate::problem::Cancel;

/// Which variable to split next, of those that are not yet precise enough.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pick {
    /// Each in turn.
    #[default]
    RoundRobin,
    /// The first in the list, until it is precise enough.
    InOrder,
    /// The one with the widest domain.
    Widest,
    /// The one with the narrowest domain, which is the likeliest to fail soon.
    Narrowest,
}

/// Where to cut a domain that has no hole. A variable with a depth is cut between its cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    /// In the middle, or by magnitude if the domain is unbounded.
    #[default]
    Middle,
    /// At zero, or else with as many floats on each side, which finds the magnitude first.
    Magnitude,
}

/// Which part to look at next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The newest, lower half first. It needs little memory, and can jump back.
    #[default]
    DepthFirst,
    /// The oldest, so that all parts grow precise together.
    BreadthFirst,
}

/// The settings of a store's own search. Start from [`Strategy::new`], and change what you need.
#[derive(Clone, Debug)]
#[must_use]
pub struct Strategy {
    pub(super) pick: Pick,
    pub(super) cut: Cut,
    pub(super) order: Order,
    pub(super) precision: f64,
    pub(super) backjump: bool,
    pub(super) max_answers: usize,
    pub(super) max_nodes: u64,
    pub(super) timeout: Option<Duration>,
    pub(super) cancel: Cancel,
}

impl Default for Strategy {
    fn default() -> Self {
        Self::new()
    }
}

impl Strategy {
    /// The defaults: round robin, cut in the middle, depth first with backjumping, to a precision
    /// of 1e-8, for at most a million nodes.
    pub fn new() -> Self {
        Self {
            pick: Pick::default(),
            cut: Cut::default(),
            order: Order::default(),
            precision: 1e-8,
            backjump: true,
            max_answers: usize::MAX,
            max_nodes: 1_000_000,
            timeout: None,
            cancel: Cancel::new(),
        }
    }

    /// Which variable to split next. Those with a hole always come first.
    pub fn pick(self, pick: Pick) -> Self {
        Self { pick, ..self }
    }

    /// Where to cut.
    pub fn cut(self, cut: Cut) -> Self {
        Self { cut, ..self }
    }

    /// Which part to look at next.
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// A real variable this narrow is not split. One with a depth is split down to a single cell
    /// instead, and a whole one down to a single value. A variable's own precision comes first.
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Whether a failure skips the other halves of splits that played no part in it.
    pub fn backjump(self, backjump: bool) -> Self {
        Self { backjump, ..self }
    }

    /// Stops once this many answers are found.
    pub fn max_answers(self, max_answers: usize) -> Self {
        Self { max_answers, ..self }
    }

    /// Stops after visiting this many nodes.
    pub fn max_nodes(self, max_nodes: u64) -> Self {
        Self { max_nodes, ..self }
    }

    /// Stops after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Lets `cancel` stop the search.
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }
}

/// A variable, and two half lines that cover every real between them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    /// The position of the variable among those to split.
    pub(super) turn: usize,
    pub(super) variable: usize,
    pub(super) halves: [Piece; 2],
}

fn median_float(range: Interval) -> f64 {
    if range.lo < 0.0 && range.hi > 0.0 {
        return 0.0;
    }
    let size = f64::from_bits(range.lo.abs().to_bits().midpoint(range.hi.abs().to_bits()));
    if range.lo < 0.0 { -size } else { size }
}

impl Strategy {
    /// The halves of a variable, if it is not yet precise enough.
    fn halves(&self, store: &Store, variable: usize) -> Option<[Piece; 2]> {
        let (declared, domain) = (&store.variables[variable], &store.domains[variable]);
        let (range, grid) = (domain.hull(), Grid::of(declared));
        let precision = declared.precision.or(grid.is_none().then_some(self.precision));
        if !declared.whole && precision.is_some_and(|precision| range.width() <= precision) {
            return None;
        }
        let gap = |pair: &&[Piece]| pair[1].lo - pair[0].hi;
        if let Some(pair) = domain.pieces().windows(2).max_by(|a, b| gap(a).total_cmp(&gap(b))) {
            return Some([Piece::below(pair[0].hi, false), Piece::above(pair[0].hi, true)]);
        }
        let cut = match grid {
            Some(grid) => grid.cut_inside(range)?,
            None if self.cut == Cut::Middle && range.is_bounded() => range.midpoint(),
            None => median_float(range),
        };
        // Near 2^53 the middle of two neighbours rounds to one of them.
        let cut = if declared.whole { cut.ceil().max(range.lo + 1.0) } else { cut };
        let is_inside = range.lo < cut && (cut < range.hi || (declared.whole && cut == range.hi));
        is_inside.then(|| [Piece::below(cut, true), Piece::above(cut, false)])
    }

    /// The next split among `variables`, of which the one at `turn` is next in the round.
    pub(super) fn choose(&self, store: &Store, variables: &[usize], turn: usize) -> Option<Split> {
        let start = if self.pick == Pick::RoundRobin { turn } else { 0 };
        let candidates = (0..variables.len()).filter_map(|offset| {
            let turn = (start + offset) % variables.len();
            let variable = variables[turn];
            Some(Split { turn, variable, halves: self.halves(store, variable)? })
        });
        let rank = |split: &Split| {
            let domain: &Domain = &store.domains[split.variable];
            let size = match self.pick {
                Pick::RoundRobin | Pick::InOrder => 0.0,
                Pick::Widest => -domain.hull().width(),
                Pick::Narrowest => domain.iter().map(|piece| piece.closure().width()).sum(),
            };
            (domain.pieces().len() == 1, size)
        };
        candidates.min_by(|a, b| {
            let (a, b) = (rank(a), rank(b));
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
        })
    }
}
