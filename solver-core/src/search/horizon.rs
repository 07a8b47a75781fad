//! Makes a search without bounds end, with the roots of moderate size found first.
//!
//! Boxes beyond the *horizon* wait until all within it are done. Then it moves out, one *shell* at
//! a time. Each shell gets an allowance of work, and what that does not refute is reported as a few
//! unknown boxes.

use std::collections::BTreeMap;

use super::task::Node;
use crate::compile::Compiled;
use crate::number::cut::LARGEST_WHOLE;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution, Variable};
use crate::prove::hull_of;

/// The horizons, in multiples of where a variable's range starts, or of 1. Within the first there
/// is no limit. Each lies just short of a cut that an unbounded side gets.
const HORIZONS: [f64; 5] = [300.0, 1e4, 1e6, 1e12, f64::INFINITY];
/// A shell may take this much work,
const ALLOWANCE: u64 = 1_500_000_000;
/// and this many times as much again as the search had done until then.
const ALLOWANCE_PER_WORK: u64 = 4;
/// Once a shell has run out, the later ones get this much. It is enough for roots that are easy.
const LAST_ALLOWANCE: u64 = 200_000_000;
/// Each box that a shell reports counts as this much work, so that endless roots do not fill the memory.
const REPORT_WORK: u64 = 50_000;
/// If narrowing has brought every far box within this distance, they are searched to the end.
const BOUNDED: f64 = 1e15;
/// Beyond this distance, equations that merely have an asymptote may seem in floats to hold on a curve.
const HAZY: f64 = 1e6;

/// Whether a variable has no bound on some side.
pub(super) fn is_unbounded(variable: &Variable) -> bool {
    variable.outer.magnitude() >= if variable.whole { LARGEST_WHOLE } else { f64::INFINITY }
}

/// The variables without bounds, and where the range of each starts.
#[derive(Clone, Debug, Default)]
pub(super) struct Unbounded(Vec<(usize, f64)>);

impl Unbounded {
    pub(super) fn of(compiled: &Compiled) -> Self {
        let variables = compiled.problem.variables.iter().enumerate();
        let unbounded = variables.filter(|(_, variable)| is_unbounded(variable));
        Self(unbounded.map(|(index, own)| (index, own.outer.mignitude().max(1.0))).collect())
    }

    /// The variable in which a box is furthest out, and how far that is.
    fn furthest(&self, bounds: &[Interval]) -> Option<(usize, f64)> {
        let distances =
            self.0.iter().map(|&(index, start)| (index, bounds[index].mignitude() / start));
        distances.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub(super) fn distance(&self, bounds: &[Interval]) -> f64 {
        self.furthest(bounds).map_or(0.0, |furthest| furthest.1)
    }

    /// Whether a box lies beyond the first horizon.
    pub(super) fn is_far(&self, bounds: &[Interval]) -> bool {
        self.distance(bounds) > HORIZONS[0]
    }

    /// Whether it lies so far out that floats cannot tell if it holds a set.
    pub(super) fn is_hazy(&self, bounds: &[Interval]) -> bool {
        self.distance(bounds) > HAZY
    }

    /// Whether some part of it lies beyond the first horizon.
    pub(super) fn reaches_far(&self, bounds: &[Interval]) -> bool {
        self.0.iter().any(|&(index, start)| bounds[index].magnitude() / start > HORIZONS[0])
    }

    /// Whether narrowing has given it bounds of a reasonable size.
    pub(super) fn is_bounded(&self, bounds: &[Interval]) -> bool {
        self.0.iter().all(|&(index, start)| bounds[index].magnitude() / start < BOUNDED)
    }

    /// The work that is charged for visiting a far box, and reporting so many boxes.
    pub(super) fn charge(work: u64, reported: usize) -> u64 {
        work + REPORT_WORK * reported as u64
    }

    /// The variable in which a box is furthest out, and whether it is positive there.
    fn direction(&self, bounds: &[Interval]) -> Option<(usize, bool)> {
        self.furthest(bounds).map(|(index, _)| (index, bounds[index].lo > 0.0))
    }

    /// One unknown box for each direction, which together cover the nodes.
    pub(super) fn give_up(&self, nodes: Vec<Node>, variables: usize) -> Vec<Solution> {
        let mut by_direction = BTreeMap::<_, Vec<&[Interval]>>::new();
        for node in &nodes {
            let sides = &node.cell.bounds[..variables];
            by_direction.entry(self.direction(sides)).or_default().push(sides);
        }
        let claim =
            |boxes| Solution::claim(&hull_of(boxes), Proof::Unknown, Some(Doubt::Unbounded));
        by_direction.into_values().map(claim).collect()
    }
}

/// How far out the search has come.
#[derive(Clone, Debug, Default)]
pub(super) struct Horizon {
    /// The place of the present horizon in the list. It is past the end once all are done with.
    shell: usize,
    /// The work that is left for the present shell, if it has a limit.
    allowance: Option<u64>,
    has_run_out: bool,
}

impl Horizon {
    /// For a search that has no far boxes, or whose far boxes are known to end.
    pub(super) const NONE: Self =
        Self { shell: HORIZONS.len() - 1, allowance: None, has_run_out: false };

    /// Whether the work on far boxes has a limit.
    pub(super) fn is_limited(&self) -> bool {
        self.allowance.is_some()
    }

    pub(super) fn is_first(&self) -> bool {
        self.shell == 0
    }

    /// Boxes further out than this are to wait.
    pub(super) fn distance(&self) -> f64 {
        HORIZONS.get(self.shell).copied().unwrap_or(HORIZONS[0])
    }

    /// Counts work on far boxes. Returns whether the shell is to be given up.
    pub(super) fn spend(&mut self, work: u64) -> bool {
        self.allowance = self.allowance.map(|left| left.saturating_sub(work));
        self.has_run_out |= self.allowance == Some(0);
        self.allowance == Some(0)
    }

    /// Moves on to the next shell, after so much `work` in all. Returns whether there is one.
    pub(super) fn move_out(&mut self, work: u64) -> bool {
        let allowance = match self.has_run_out {
            true => LAST_ALLOWANCE,
            false => ALLOWANCE + ALLOWANCE_PER_WORK * work,
        };
        self.shell = (self.shell + 1).min(HORIZONS.len());
        self.allowance = (self.shell < HORIZONS.len()).then_some(allowance);
        self.allowance.is_some()
    }
}
