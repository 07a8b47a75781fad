//! What a search returns, when it ends and while it runs.

mod optimum;
#[cfg(feature = "serde")]
mod stored;
mod totals;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::Obstacle;
use super::found::is_root;
use crate::number::interval::Interval;
use crate::problem::{Contractor, Doubt, Legend, Proof, Solution};
pub use optimum::Optimum;
pub(super) use totals::HandedOut;

/// An answer prints this many boxes, which fit on a screen.
const PRINTED_BOXES: usize = 20;

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Status {
    /// The whole space was searched, or the optimum is enclosed within the gap.
    Complete,
    /// As many solutions were found as were asked for.
    Enough,
    /// The time ran out.
    Timeout,
    /// The limit on memory was reached.
    OutOfMemory,
    /// It was cancelled.
    Cancelled,
    /// A feasible point has an objective better than 1e300, and floats give no bound beyond it.
    Unbounded,
    /// The gap is not closed, and splitting has stopped helping. [`Answer::obstacle`] says why.
    Stalled,
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Complete => "complete",
            Self::Enough => "found as many solutions as were asked for",
            Self::Timeout => "out of time",
            Self::OutOfMemory => "out of memory",
            Self::Cancelled => "interrupted",
            Self::Unbounded => {
                "the objective improves past 1e300 in size, and no bound on it was found"
            }
            Self::Stalled => "the gap is open, and splitting has stopped helping",
        })
    }
}

/// What one contractor did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ContractorStatistics {
    /// Which one.
    pub contractor: Contractor,
    /// How often it ran.
    pub calls: u64,
    /// How many boxes it refuted.
    pub refuted: u64,
    /// The sum of the shares of their width that sides lost, in the boxes that it did not refute.
    pub gain: f64,
    /// The work that the schedule counted for it, in roughly nanoseconds.
    pub work: u64,
    /// Its time over all threads, if [`Options::timed_statistics`](crate::problem::Options::timed_statistics) is on.
    pub time: Duration,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The boxes visited.
    pub nodes: u64,
    /// The boxes found, before any are merged.
    pub solutions: usize,
    /// The boxes waiting.
    pub pending: usize,
    /// A guess at the share of the search that is done, from 0 to 1.
    pub fraction: f64,
    /// Encloses the optimum, if the model has an objective.
    pub objective: Option<Interval>,
}

/// The result of a search.
///
/// Only if its [`status`](Self::status) is `Complete` are its boxes all there are. It prints as a
/// summary and its first 20 boxes, or with `{:#}` all of them.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.var("x", -10.0..=10.0);
/// model.add(constraint!(x^3 = 4*x));
/// let answer = model.solve()?;
/// println!("{answer}");
///
/// assert_eq!(answer.status(), Status::Complete);
/// let roots = answer.solutions().iter().map(|solution| solution.value(x).round());
/// assert!(roots.eq([-2.0, 0.0, 2.0]));
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(into = "stored::Stored", try_from = "stored::Stored"))]
pub struct Answer {
    pub(crate) status: Status,
    pub(crate) obstacle: Option<Obstacle>,
    pub(crate) solutions: Vec<Solution>,
    pub(crate) pending: Vec<Vec<Interval>>,
    pub(crate) objective: Option<Interval>,
    pub(crate) best: Option<Box<Solution>>,
    pub(crate) handed_out: HandedOut,
    pub(crate) legend: Option<Arc<Legend>>,
    pub(crate) tolerance: f64,
    pub(crate) nodes: u64,
    pub(crate) elapsed: Duration,
    pub(crate) statistics: Vec<ContractorStatistics>,
    pub(crate) part: Option<String>,
    /// Whether the search took the solutions not to be isolated.
    pub(crate) has_met_set: bool,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.part.iter().try_for_each(|part| write!(out, "part {part}, "))?;
        write!(out, "{}: ", self.status)?;
        match (self.objective, self.count()) {
            (Some(_), _) => write!(out, "{}", self.optimum())?,
            (None, 0) if self.status == Status::Complete => write!(out, "no solution")?,
            (None, count) if self.is_set() => write!(out, "a set, covered by {count} boxes")?,
            (None, count) => write!(out, "{count} box{}", if count == 1 { "" } else { "es" })?,
        }
        for (count, what) in
            [(self.handed_out.count(), "handed out"), (self.pending.len(), "pending")]
        {
            if count > 0 {
                write!(out, ", {count} {what}")?;
            }
        }
        let shown = if out.alternate() { usize::MAX } else { PRINTED_BOXES };
        for solution in self.solutions.iter().take(shown) {
            out.write_str("\n")?;
            fmt::Display::fmt(solution, out)?;
        }
        match self.solutions.len().saturating_sub(shown) {
            0 => Ok(()),
            more => write!(out, "\nand {more} more"),
        }
    }
}

impl Answer {
    /// The answer that these sorted roots are all the solutions.
    pub(super) fn complete(solutions: Vec<Solution>, nodes: u64, elapsed: Duration) -> Self {
        Self {
            status: Status::Complete,
            obstacle: None,
            solutions,
            pending: Vec::new(),
            objective: None,
            best: None,
            handed_out: HandedOut::default(),
            legend: None,
            tolerance: 0.0,
            nodes,
            elapsed,
            statistics: Vec::new(),
            part: None,
            has_met_set: false,
        }
    }

    /// Gives names to the sides of all its boxes.
    #[doc(hidden)]
    #[must_use]
    pub fn with_legend(mut self, legend: Option<Arc<Legend>>) -> Self {
        let boxes = self.solutions.iter_mut().chain(self.best.as_deref_mut());
        boxes.for_each(|solution| solution.set_legend(legend.as_ref()));
        Self { legend, ..self }
    }

    /// Why the search ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// What kept the gap open, if the search [stalled](Status::Stalled).
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle
    }

    /// The boxes found, sorted. With an objective it is the best one, or those that hold
    /// [all the optima](crate::problem::Options::all_optima).
    ///
    /// Those that the search handed out as an iterator are not among them, but are in the
    /// [`count`](Self::count).
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// The names of the variables, in the order of a box's sides.
    pub fn names(&self) -> &[String] {
        self.legend.as_ref().map_or(&[], |legend| &legend.variables)
    }

    /// The boxes not yet searched. Every solution lies in one of these or in a reported box.
    pub fn pending(&self) -> impl ExactSizeIterator<Item = &[Interval]> {
        self.pending.iter().map(Vec::as_slice)
    }

    /// By how much each equation was loosened. It is 0 if the answer is for the exact model.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The name of the part, if this answers only one part of a split search. All else that it says
    /// is then of that part alone: the model may have other solutions, and a better optimum.
    pub fn part(&self) -> Option<&str> {
        self.part.as_deref()
    }

    /// How many boxes were visited.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// How long the search took.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// What each contractor did.
    pub fn statistics(&self) -> &[ContractorStatistics] {
        &self.statistics
    }

    /// Whether the boxes cover a set, and do not stand for single solutions.
    pub fn is_paving(&self) -> bool {
        let covers = |solution: &Solution| {
            solution.proof() == Proof::Inner || solution.doubt().is_some_and(Doubt::is_of_a_set)
        };
        self.objective.is_none() && self.solutions.iter().any(covers)
    }

    /// Whether some solutions seem to form a curve, a surface or a region. An answer that stopped at
    /// [enough](Status::Enough) solutions is of single boxes, and no set.
    pub fn is_set(&self) -> bool {
        let is_of_curve = |one: &Solution| one.proof_region().is_some() && !is_root(one);
        self.objective.is_none()
            && self.status != Status::Enough
            && (self.has_met_set || self.is_paving() || self.solutions.iter().any(is_of_curve))
    }

    /// The boxes that are no part of such a set, and not [far out](Doubt::Unbounded).
    pub fn isolated(&self) -> impl Iterator<Item = &Solution> {
        let is_set = self.is_set();
        let near = self.solutions.iter().filter(|one| one.doubt() != Some(Doubt::Unbounded));
        near.filter(move |one| !is_set || !may_be_of_set(one))
    }

    pub(super) fn set_boxes(&self) -> impl Iterator<Item = &Solution> {
        let boxes = if self.is_set() { &self.solutions[..] } else { &[] };
        boxes.iter().filter(|one| may_be_of_set(one))
    }

    /// How far a set was refined: the widest side of any of its boxes that is not inner, pending
    /// ones included. `None` if the answer is no set.
    pub fn precision(&self) -> Option<f64> {
        let open = self.set_boxes().filter(|one| one.proof() != Proof::Inner).map(Solution::bounds);
        let widths = open.chain(self.pending()).flatten().map(|side| side.width());
        self.is_set().then(|| widths.fold(0.0, f64::max))
    }
}

fn may_be_of_set(solution: &Solution) -> bool {
    let is_lone = solution.proof() == Proof::Unique && solution.exclusion().is_some();
    let is_point = solution.bounds().iter().all(|side| side.is_point());
    let is_far = solution.doubt() == Some(Doubt::Unbounded);
    !is_far && !is_lone && (is_point || !is_root(solution))
}

/// All that a search needs to go on later, or elsewhere.
///
/// The snapshots of disjoint parts of one search join by appending their lists.
#[derive(Clone, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Snapshot {
    /// The boxes found, before any are merged. With an objective, feasible boxes, of which the best counts.
    pub solutions: Vec<Solution>,
    /// The boxes waiting, each with a bound that the objective cannot beat in it (0 without one).
    pub pending: Vec<(Vec<Interval>, f64)>,
    /// Bounds that the objective cannot beat in the boxes that were dropped as too small to split,
    /// or as within the gap.
    pub settled_bounds: Vec<f64>,
    /// The boxes visited so far.
    pub nodes: u64,
}
