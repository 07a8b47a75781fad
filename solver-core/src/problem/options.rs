//! How a search is to be run.

use std::time::Duration;

use super::Accuracy;
use super::{Cancel, Stop};
use crate::number::interval::Interval;

/// A sample holds several candidates for each point in memory.
const MOST_SAMPLES: usize = 1_000_000;

/// A way of narrowing a box without losing a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Contractor {
    /// Hull consistency over the ternary primitives, one at a time.
    Hc3,
    /// Hull consistency over whole constraints.
    Hc4,
    /// Box consistency, by interval Newton shaving of each bound.
    Box,
    /// Cuts a variable into slices, and keeps the hull of those that propagation does not refute.
    Shave,
    /// Pushes each bound over a linear relaxation of all the constraints.
    Linear,
    /// Multivariate interval Newton.
    Newton,
}

impl Contractor {
    /// Every contractor, the cheapest first.
    pub const ALL: &[Self] =
        &[Self::Hc3, Self::Hc4, Self::Box, Self::Shave, Self::Linear, Self::Newton];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Hc3 => "hc3",
            Self::Hc4 => "hc4",
            Self::Box => "box",
            Self::Shave => "shave",
            Self::Linear => "linear",
            Self::Newton => "newton",
        }
    }
}

/// A part of the default strategy that can be switched off, to see what it contributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Technique {
    /// Slice shaving.
    Shaving,
    /// The linear relaxation.
    Relaxation,
    /// Backing off from contractors that do not pay.
    Backoff,
    /// Proving a root as soon as a float Newton finds it, and cutting its surroundings out.
    EarlyProofs,
    /// Rewriting formulas into forms that narrow better, and proofs in exact algebra.
    Rewriting,
    /// Solving independent parts of a model apart.
    Decomposition,
    /// The local solver, which finds first solutions and upper bounds.
    LocalSolver,
    /// Box consistency, on variables that occur more than once in a constraint and on unbounded boxes.
    BoxConsistency,
}

impl Technique {
    /// Every technique.
    pub const ALL: &[Self] = &[
        Self::Shaving,
        Self::Relaxation,
        Self::Backoff,
        Self::EarlyProofs,
        Self::Rewriting,
        Self::Decomposition,
        Self::LocalSolver,
        Self::BoxConsistency,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Shaving => "shaving",
            Self::Relaxation => "relaxation",
            Self::Backoff => "backoff",
            Self::EarlyProofs => "early-proofs",
            Self::Rewriting => "rewriting",
            Self::Decomposition => "decomposition",
            Self::LocalSolver => "local-solver",
            Self::BoxConsistency => "box-consistency",
        }
    }
}

/// Whether a search keeps the holes that propagation finds in the domains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holes {
    /// Only if the model has logic or whole numbers.
    WhereLikely,
    Kept,
    Ignored,
}

/// How many of the points that reach the optimum are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Optima {
    One,
    All,
}

/// The settings of a search. Start from [`Options::new`], and change what you need.
///
/// ```
/// use std::time::Duration;
///
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// model.parse("var x in [1, 1e6]; sin(x) = 0")?;
/// let options = Options::new().max_solutions(3).timeout(Duration::from_secs(10));
/// let answer = model.solve_with(&options)?;
/// assert_eq!((answer.status(), answer.count()), (Status::Enough, 3));
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Options {
    pub(crate) precision: f64,
    pub(crate) max_solutions: Option<usize>,
    pub(crate) sample: Option<usize>,
    pub(crate) optima: Optima,
    /// For a search in smaller units, the largest that each variable's may be. Otherwise it is empty.
    pub(crate) units: Vec<f64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_memory: Option<usize>,
    pub(crate) threads: Option<usize>,
    pub(crate) gap: f64,
    pub(crate) absolute_gap: f64,
    pub(crate) tolerance: f64,
    /// Which of the precision, the gaps and the tolerance were set.
    pub(crate) chosen: Accuracy,
    pub(crate) merge: bool,
    pub(crate) holes: Holes,
    pub(crate) contractors: Option<Vec<Contractor>>,
    pub(crate) disabled: Vec<Technique>,
    pub(crate) timed_statistics: bool,
    pub(crate) cancel: Cancel,
    pub(crate) witnesses: Vec<Vec<Interval>>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults: every solution, on all cores, with no limit on time or memory.
    pub fn new() -> Self {
        Self {
            precision: 1e-8,
            max_solutions: None,
            sample: None,
            optima: Optima::One,
            units: Vec::new(),
            timeout: None,
            max_memory: None,
            threads: None,
            gap: 1e-6,
            absolute_gap: 1e-9,
            tolerance: 0.0,
            chosen: Accuracy::default(),
            merge: true,
            holes: Holes::WhereLikely,
            contractors: None,
            disabled: Vec::new(),
            timed_statistics: false,
            cancel: Cancel::new(),
            witnesses: Vec::new(),
        }
    }

    /// A side this narrow is not split, and a set of solutions is refined that far.
    ///
    /// By default, roots are told apart to about eight digits whatever their size, and a set is
    /// refined evenly to 1e-8 or to a budget of boxes, whichever comes first.
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, chosen: Accuracy { precision: Some(precision), ..self.chosen }, ..self }
    }

    /// Stops once this many solutions are found.
    pub fn max_solutions(self, count: usize) -> Self {
        Self { max_solutions: Some(count), ..self }
    }

    /// Stops at the first solution.
    pub fn first(self) -> Self {
        self.max_solutions(1)
    }

    /// Answers with this many points, spread over the solutions and each proved, or with as many as
    /// can be proved. The boxes that cover the other solutions are then pending.
    pub fn sample(self, count: usize) -> Self {
        Self { sample: Some(count), ..self }
    }

    /// Answers with boxes that together hold every global minimiser, or maximiser, in place of one
    /// best point. Each isolated one gets a small box of its own. The iterator gives them last.
    ///
    /// The model must have an objective, and the search cannot go on from a checkpoint.
    pub fn all_optima(self) -> Self {
        Self { optima: Optima::All, ..self }
    }

    /// Stops after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Stops when the boxes that the search holds take this many bytes.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// How many threads to use. The answer is the same for any number.
    pub fn threads(self, count: usize) -> Self {
        Self { threads: Some(count), ..self }
    }

    /// Stops optimising when the bounds differ by this share of the smaller one's size (1e-6).
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, chosen: Accuracy { gap: Some(gap), ..self.chosen }, ..self }
    }

    /// Stops optimising when the bounds differ by this much (1e-9).
    pub fn absolute_gap(self, absolute_gap: f64) -> Self {
        Self {
            absolute_gap,
            chosen: Accuracy { absolute_gap: Some(absolute_gap), ..self.chosen },
            ..self
        }
    }

    /// Loosens each equation to `|left - right| <= tolerance`. The default, 0, keeps them exact.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, chosen: Accuracy { tolerance: Some(tolerance), ..self.chosen }, ..self }
    }

    /// Whether neighbouring unknown boxes are reported as one, as they are by default.
    pub fn merge(self, merge: bool) -> Self {
        Self { merge, ..self }
    }

    /// Whether the search keeps the holes that propagation finds, or only hulls. By default it
    /// keeps them if the model has logic or whole numbers.
    pub fn holes(self, keep: bool) -> Self {
        Self { holes: if keep { Holes::Kept } else { Holes::Ignored }, ..self }
    }

    /// Narrows every box by these contractors, in this order, for as long as they gain much.
    ///
    /// They replace the default narrowing, early proofs and the monotonicity test. In a search for
    /// solutions, a box is then split on its widest side.
    pub fn contractors(self, contractors: impl IntoIterator<Item = Contractor>) -> Self {
        Self { contractors: Some(contractors.into_iter().collect()), ..self }
    }

    /// Switches one technique off.
    pub fn without(mut self, technique: Technique) -> Self {
        self.disabled.push(technique);
        self
    }

    /// Also measures the time of each contractor, which slows the search a little.
    pub fn timed_statistics(self, timed_statistics: bool) -> Self {
        Self { timed_statistics, ..self }
    }

    /// For tests: makes the search panic at the step that loses a known solution. That lies in a
    /// small box, with a side for each variable and then one for each parameter.
    #[cfg(feature = "witness")]
    #[doc(hidden)]
    pub fn witness(mut self, solution: &[Interval]) -> Self {
        self.witnesses.push(solution.to_vec());
        self
    }

    /// Those for a search that serves another, and ends at its `stop`. The problem that it starts
    /// from is loosened already, and its boxes are wanted rather than a sample of them.
    pub(crate) fn for_inner_search(&self, stop: &Stop) -> Self {
        let timeout = stop.time_left();
        Self { timeout, tolerance: 0.0, sample: None, optima: Optima::One, ..self.clone() }
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.disabled.contains(&technique)
    }

    /// Says which setting makes no sense, if one does not.
    pub(crate) fn check(&self) -> Result<(), String> {
        let sizes = [
            ("precision", self.precision),
            ("gap", self.gap),
            ("absolute gap", self.absolute_gap),
            ("tolerance", self.tolerance),
        ];
        if let Some((name, value)) =
            sizes.into_iter().find(|(_, value)| !(0.0..f64::INFINITY).contains(value))
        {
            return Err(format!("the {name} is {value}, but it must be finite and not negative"));
        }
        if self.sample.is_some() && self.max_solutions.is_some() {
            return Err(
                "a sample is spread over all the solutions, so their number cannot be limited too"
                    .into(),
            );
        }
        if let Some(count) = self.sample.filter(|count| !(1..=MOST_SAMPLES).contains(count)) {
            return Err(format!(
                "a sample of {count} points was asked for, but there must be from 1 to {MOST_SAMPLES}"
            ));
        }
        match self.threads {
            Some(count @ (0 | 4097..)) => {
                Err(format!("{count} threads were asked for, but there must be from 1 to 4096"))
            }
            _ => Ok(()),
        }
    }

    /// Lets `cancel` stop the search.
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }
}
