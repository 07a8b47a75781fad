//! A search from its start to its answer.

mod aside;
mod exchange;
mod inspect;
mod results;
mod rounds;
mod snapshot;
mod zoom;

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use super::answer::HandedOut;
use super::context::Context;
use super::found::{Found, MERGING_DISTANCE, Reach, Repeats};
use super::frontier::Frontier;
use super::horizon::Horizon;
use super::optimum::{Allowance, History, Incumbent, Minimizers};
use super::pool::{Engine, WorkerPool};
use super::schedule::Ledger;
use super::sets::refinement::Refinement;
use super::task::{Node, Sets};
use super::witness::{Step, Witnesses};
use super::{Progress, Snapshot, Status, strategy};
use crate::compile::{Compiled, fix_to_ends, loosen};
use crate::number::interval::Interval;
use crate::problem::layer::Cell;
use crate::problem::{Legend, Optima, Options, Problem, Proof, SetupError, Solution, Stop};
use exchange::Phase;
use inspect::Inspection;

/// The guess at the share that is done looks at this many waiting boxes, so that it stays cheap.
const MOST_BOXES_FOR_PROGRESS: usize = 100_000;

/// A search under way. As an iterator it gives each solution when it is found, unsorted, and
/// keeps none that it has given; with an objective, it gives each better point.
///
/// [`finish`](Self::finish) then says how it ended. That answer [counts](super::Answer::count) the
/// solutions that were handed out, but lists only the others.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// model.parse("var x in [1, 100]; sin(x) = 0")?;
/// let mut search = model.search(&Options::new())?;
/// for solution in &mut search {
///     println!("{solution}");
/// }
/// let answer = search.finish();
/// assert_eq!((answer.status(), answer.count()), (Status::Complete, 31));
/// assert!(answer.solutions().is_empty());
/// # Ok::<(), solver::Error>(())
/// ```
pub struct Search {
    pool: WorkerPool,
    options: Options,
    variables: usize,
    /// The whole space, with the ranges that the engine keeps beside the variables.
    root: Vec<Interval>,
    frontier: Frontier,
    found: Found,
    incumbent: Option<Incumbent>,
    minimizers: Minimizers,
    ledger: Ledger,
    history: History,
    inspection: Inspection,
    exchange: Phase,
    sets: Sets,
    refinement: Refinement,
    /// The boxes of a checkpoint do not count towards the budget if they have spent it already.
    boxes_forgiven: usize,
    horizon: Horizon,
    /// The known solutions that the iterator has not given.
    witnesses: Witnesses,
    /// The indices of the whole variables.
    wholes: Vec<usize>,
    status: Option<Status>,
    /// What is left for the iterator once the search has ended.
    last: Option<Vec<Solution>>,
    handed_out: HandedOut,
    /// Whether the whole space is still the one waiting box.
    untouched: bool,
    /// Whether bounding the unbounded variables has been tried.
    has_tried_bounding: bool,
    nodes: u64,
    tasks: u64,
    work: u64,
    rounds: u64,
    local: Allowance,
    started: Instant,
    part: Option<String>,
    legend: Option<Arc<Legend>>,
}

impl fmt::Debug for Search {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Search").field("progress", &self.progress()).finish_non_exhaustive()
    }
}

impl Search {
    /// Marks its answer as that of one part of a split search.
    #[doc(hidden)]
    pub fn of_part(self, part: Option<String>) -> Self {
        Self { part, ..self }
    }

    /// Gives names to the sides of the boxes that it finds.
    #[doc(hidden)]
    pub fn with_legend(self, legend: Arc<Legend>) -> Self {
        Self { legend: Some(legend), ..self }
    }

    #[doc(hidden)]
    pub fn start(
        problem: &Problem,
        options: &Options,
        from: Option<Snapshot>,
    ) -> Result<Self, SetupError> {
        let started = Instant::now();
        let fault = |message: String| SetupError { constraint: None, message };
        options.check().map_err(fault)?;
        // With numbers in it an equation may come down to false, though it holds once it is loosened.
        let fixed = (options.tolerance == 0.0).then(|| problem.with_fixed_parameters_as_numbers());
        let problem = fixed.as_deref().unwrap_or(problem);
        let (engine, root, found) = match strategy::enumerator(problem, options) {
            Some(enumerator) => (
                Engine::Finite(enumerator),
                problem.variables.iter().map(|variable| variable.outer).collect(),
                Found::new(None, Repeats::Never),
            ),
            None => {
                let mut problem = problem.clone();
                if options.tolerance > 0.0 {
                    loosen(&mut problem, options.tolerance)?;
                }
                // A checkpoint may have kept just an optimum that is not at those ends.
                if from.is_none() && strategy::keeps_one_optimum(options) {
                    fix_to_ends(&mut problem);
                }
                let stop = Stop::new(&options.cancel, started, options.timeout);
                let context = Context::new(problem, options, stop)?;
                let compiled = context.compiled();
                let repeats =
                    if compiled.real_count > 0 { Repeats::Possible } else { Repeats::Never };
                let found = Found::new(reach(compiled, options), repeats);
                let root = compiled.root.clone();
                (Engine::Intervals(Arc::new(context)), root, found)
            }
        };
        let witnesses = match &engine {
            Engine::Intervals(context) => context.witnesses.clone(),
            Engine::Finite(_) => Witnesses::new(&options.witnesses, problem),
        };
        if options.sample.is_some() && problem.objective.is_some() {
            return Err(fault("a sample is for a model without an objective".into()));
        }
        if options.optima == Optima::All && problem.objective.is_none() {
            return Err(fault("all optima were asked for, but the model has no objective".into()));
        }
        if options.optima == Optima::All && from.is_some() {
            let cause =
                "all optima cannot be found from a checkpoint, whose search may have dropped some";
            return Err(fault(cause.into()));
        }
        let mut search = Self {
            inspection: Inspection::default(),
            exchange: Phase::Due,
            sets: if options.max_solutions.is_some() { Sets::DepthFirst } else { Sets::NotSeen },
            refinement: Refinement::new(problem.variables.len(), options.sample),
            boxes_forgiven: 0,
            horizon: Horizon::default(),
            pool: WorkerPool::new(engine, options.threads),
            options: options.clone(),
            variables: problem.variables.len(),
            root,
            frontier: Frontier::default(),
            found,
            incumbent: problem.objective.map(|goal| Incumbent::new(goal, options)),
            minimizers: Minimizers::default(),
            ledger: Ledger::default(),
            history: History::default(),
            witnesses,
            wholes: problem.wholes(),
            status: None,
            last: None,
            handed_out: HandedOut::default(),
            untouched: from.is_none(),
            has_tried_bounding: false,
            nodes: 0,
            tasks: 0,
            work: 0,
            rounds: 0,
            local: Allowance::default(),
            started,
            part: None,
            legend: None,
        };
        match from {
            Some(snapshot) => search.restore(snapshot).map_err(fault)?,
            None if search.incumbent.is_some() => search.queue(&[], 1.0, f64::NEG_INFINITY),
            None => search.queue(&[], 1.0, 0.0),
        }
        Ok(search)
    }

    /// Queues the part of the whole space within `sides`.
    fn queue(&mut self, sides: &[Interval], share: f64, lower_bound: f64) {
        let mut bounds = self.root.clone();
        bounds.iter_mut().zip(sides).for_each(|(range, &side)| *range = range.intersect(side));
        self.wholes.iter().for_each(|&index| bounds[index] = bounds[index].whole_part());
        if !bounds.iter().any(|side| side.is_empty()) {
            self.frontier.push(Node {
                cell: Cell { bounds, holes: Vec::new() },
                share,
                lower_bound,
                ..Node::default()
            });
        }
    }

    fn context(&self) -> Option<&Arc<Context>> {
        match &self.pool.engine {
            Engine::Intervals(context) => Some(context),
            Engine::Finite(_) => None,
        }
    }

    /// Requires each known solution to be in a box that is found or waiting or, with an objective,
    /// to be no better than the lower bound.
    fn check_witnesses(&self, step: Step) {
        match &self.incumbent {
            Some(incumbent) => {
                self.witnesses.check_bound(step, None, incumbent.lower_bound(&self.frontier))
            }
            None => self.witnesses.check(step, || {
                let found = self.found.iter().chain(self.last.iter().flatten());
                let waiting = self.frontier.iter().map(|node| &node.cell.bounds[..]);
                found.map(Solution::bounds).chain(waiting)
            }),
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Whether the solutions seem not to be isolated.
    pub(super) fn has_met_set(&self) -> bool {
        self.inspection.has_proved_set || !matches!(self.sets, Sets::NotSeen | Sets::DepthFirst)
    }

    /// Keeps a box that a worker reports.
    fn report(&mut self, solution: Solution) {
        // Trouble far out is left to the allowance of its shell.
        if let Engine::Intervals(context) = &self.pool.engine
            && !(self.horizon.is_limited()
                && solution.proof() == Proof::Unknown
                && context.strategy.unbounded.is_hazy(solution.bounds()))
        {
            self.inspection.notice(context.compiled(), &solution);
        }
        self.found.add(solution);
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        let waiting: f64 =
            self.frontier.iter().take(MOST_BOXES_FOR_PROGRESS).map(|node| node.share).sum();
        Progress {
            nodes: self.nodes,
            solutions: self.incumbent.as_ref().map_or(self.found.total(), Incumbent::improvements),
            pending: self.frontier.len(),
            fraction: (1.0 - waiting).clamp(0.0, 1.0),
            objective: self.incumbent.as_ref().map(|incumbent| incumbent.enclosure(&self.frontier)),
        }
    }
}

/// How near unknown boxes must be to be joined. Those along the edge of a plain set stay apart.
fn reach(compiled: &Compiled, options: &Options) -> Option<Reach> {
    let merges = options.merge && (compiled.determined || compiled.has_logic);
    let distance = MERGING_DISTANCE * options.precision;
    merges.then(|| match options.chosen.precision {
        _ if compiled.has_parameters() => Reach::Fixed(distance),
        Some(_) => Reach::WidthOr(distance),
        None => Reach::InUnits(distance, compiled.units.as_slice().into()),
    })
}
