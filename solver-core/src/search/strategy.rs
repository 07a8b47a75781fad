//! Resolves the options, once, into the methods that a search uses. Only this file, and the recipe
//! as it is built, ask which contractors were listed or which techniques were switched off.

use super::horizon::Unbounded;
use super::recipe::Recipe;
use super::schedule::Backoff;
use crate::compile::{Compiled, Forms, Precision};
use crate::contract::hull::THOROUGH_WAKE_RATIO;
use crate::contract::{Layers, Setup};
use crate::finite;
use crate::problem::layer::Enumerator;
use crate::problem::{Contractor, Holes, Optima, Options, Problem, Technique};

/// In the default strategy, a bound that moves by this share wakes its constraints in hull
/// consistency. It is coarse, since stronger contractors follow.
const QUICK_WAKE_RATIO: f64 = 0.1;
/// A formula is short if a sweep of hull consistency takes less work than this.
const SHORT_FORMULA: u64 = 150;

/// Up to this many variables, tightening each of them on every box costs less than it saves.
const FEW_VARIABLES: usize = 16;

/// With fewer unknowns, the usual contractors are as quick as a proof of the whole box.
const LEAST_UNKNOWNS_FOR_WHOLE_PROOFS: usize = 16;

/// What is done with each box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    BranchAndPrune,
    /// The same with no schedule and no statistics, where those would outweigh the arithmetic.
    QuickPaving,
    /// A box keeps the range of the objective at this position.
    BranchAndBound {
        objective: usize,
    },
}

/// Which boxes are bounded by the outer approximation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Approximation {
    Never,
    /// The first, and those on which the schedule finds that it pays, after the usual contractors.
    Scheduled,
    /// All, in place of box consistency, shaving and the relaxation that is built afresh for each box.
    Always,
}

/// Which real side is split, in a search for solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bisection {
    LargestSmear,
    Widest,
}

/// How a box of a curve, a surface or a region is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Covering {
    /// So that the fewest boxes cover the set.
    Even,
    /// As any other box, because only a few boxes are wanted or the user has a rule.
    AsForRoots,
}

/// How far a set of solutions is refined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SetAnswer {
    /// Evenly, until the budget of boxes is spent.
    WithinBudget,
    /// Evenly at first, and then on to the precision that the user chose.
    ToPrecision,
}

/// The methods of one search.
pub(super) struct Strategy {
    pub(super) method: Method,
    pub(super) recipe: Recipe,
    pub(super) layers: Layers,
    /// The share of a side by which a bound must move to wake its constraints.
    pub(super) wake_ratio: f64,
    pub(super) backoff: Backoff,
    pub(super) bisection: Bisection,
    pub(super) covering: Covering,
    pub(super) set_answer: SetAnswer,
    /// The variables that are searched from zero outward.
    pub(super) unbounded: Unbounded,
    /// Whether an unknown box that is small for its variables is searched again in smaller units.
    pub(super) zooms: bool,
    /// Whether exact series are tried where a constraint may be tight.
    pub(super) proves_exactly: bool,
    /// For each input, its block in the block-triangular form, if the search is to follow one.
    pub(super) blocks: Option<Vec<u32>>,
    /// Whether a root is proved as soon as its box can hold only one.
    pub(super) proves_early: bool,
    /// Whether a proof of the whole box is tried before the costly contractors.
    pub(super) proves_whole_boxes: bool,
    /// Whether a box slides to the face towards which the objective falls.
    pub(super) tests_monotonicity: bool,
    pub(super) approximation: Approximation,
    /// Whether a box round the best point is proved to hold nothing better, and skipped.
    pub(super) proves_basins: bool,
    /// Whether the local solver looks for feasible points.
    pub(super) solves_locally: bool,
    /// Whether each narrowed box is also evaluated, as narrowing may leave one with no solution.
    pub(super) evaluates_boxes: bool,
}

/// The forms in which the constraints are to be compiled.
pub(super) fn forms(options: &Options) -> Forms {
    if options.uses(Technique::Rewriting) { Forms::Rewritten } else { Forms::AsWritten }
}

/// Whether the model may be changed so that it keeps its optimum, but loses other solutions. A
/// witness could be one of those.
pub(super) fn keeps_one_optimum(options: &Options) -> bool {
    options.uses(Technique::Rewriting)
        && options.optima == Optima::One
        && options.witnesses.is_empty()
}

/// Whether the answer wanted is simply every root, for one value of each parameter, as a sweep
/// can give it.
pub(super) fn may_follow_roots(problem: &Problem, options: &Options) -> bool {
    problem.objective.is_none()
        && problem.extensions.propagators.is_empty()
        && problem.parameters.iter().all(|range| range.is_point())
        && options.tolerance == 0.0
        && options.max_solutions.or(options.sample).is_none()
        && options.contractors.is_none()
        && options.uses(Technique::EarlyProofs)
        && !options.cancel.is_cancelled()
}

/// By default the precision goes by each variable's unit. Branch and bound has a rule of its own.
pub(super) fn precision<'a>(problem: &Problem, options: &'a Options) -> Precision<'a> {
    match (options.chosen.precision, problem.objective) {
        (None, None) => Precision::Relative(options.precision, &options.units),
        _ => Precision::Absolute(options.precision),
    }
}

fn approximation(compiled: &Compiled, options: &Options) -> Approximation {
    let is_small = compiled.wholes.is_empty() && compiled.real_count <= FEW_VARIABLES;
    if compiled.objective.is_none() || !options.uses(Technique::Relaxation) {
        Approximation::Never
    } else if compiled.mostly_logic || is_small {
        Approximation::Scheduled
    } else {
        Approximation::Always
    }
}

/// Whether the user has said how finely each real variable is to be split.
fn is_precision_chosen(compiled: &Compiled, options: &Options) -> bool {
    let mut variables = compiled.problem.variables.iter().zip(&compiled.real);
    options.chosen.precision.is_some()
        || variables.all(|(own, &real)| !real || own.precision.is_some() || own.depth.is_some())
}

/// The search that needs no intervals, if the model is wholly finite and nothing asks for them.
pub(super) fn enumerator(problem: &Problem, options: &Options) -> Option<Box<dyn Enumerator>> {
    let needs_intervals = options.tolerance > 0.0
        || options.contractors.is_some()
        || !problem.extensions.propagators.is_empty()
        || problem.extensions.branching.is_some();
    if needs_intervals { None } else { finite::enumerator(problem) }
}

impl Strategy {
    pub(super) fn new(setup: &Setup, options: &Options) -> Self {
        match &options.contractors {
            Some(list) => Self::listed(setup, options, list),
            None if is_short_paving(setup, options) => Self::short_paving(setup, options),
            None if approximation(&setup.compiled, options) == Approximation::Always => {
                Self::with(Recipe::beside_outer(setup, options), setup, options)
            }
            None => Self::with(Recipe::adaptive(setup, options), setup, options),
        }
    }

    /// The default strategy, round a given recipe.
    fn with(recipe: Recipe, setup: &Setup, options: &Options) -> Self {
        let compiled = &setup.compiled;
        let is_steered =
            options.max_solutions.is_some() || compiled.problem.extensions.branching.is_some();
        let decomposes = options.uses(Technique::Decomposition);
        let is_chosen = is_precision_chosen(compiled, options);
        Self {
            set_answer: match is_chosen && options.sample.is_none() {
                true => SetAnswer::ToPrecision,
                false => SetAnswer::WithinBudget,
            },
            unbounded: match compiled.objective {
                Some(_) => Unbounded::default(),
                None => Unbounded::of(compiled),
            },
            zooms: !is_chosen && compiled.objective.is_none() && !compiled.has_parameters(),
            proves_exactly: options.uses(Technique::Rewriting),
            method: match compiled.objective {
                Some(objective) => Method::BranchAndBound { objective },
                None => Method::BranchAndPrune,
            },
            recipe,
            layers: layers(compiled, options.holes),
            wake_ratio: QUICK_WAKE_RATIO,
            backoff: if options.uses(Technique::Backoff) { Backoff::On } else { Backoff::Off },
            bisection: Bisection::LargestSmear,
            covering: if is_steered { Covering::AsForRoots } else { Covering::Even },
            blocks: decomposes.then(|| compiled.triangular_blocks()).flatten(),
            proves_early: options.uses(Technique::EarlyProofs),
            proves_whole_boxes: options.uses(Technique::EarlyProofs)
                && compiled.determined
                && compiled.real_count >= LEAST_UNKNOWNS_FOR_WHOLE_PROOFS
                && !compiled.has_parameters(),
            tests_monotonicity: true,
            proves_basins: options.uses(Technique::EarlyProofs) && options.optima == Optima::One,
            approximation: approximation(compiled, options),
            solves_locally: options.uses(Technique::LocalSolver),
            // Narrowing does not look into a branch that may be undefined.
            evaluates_boxes: compiled.has_logic || compiled.system.has_kinks,
        }
    }

    /// The user's contractors, and no other method that narrows a box.
    fn listed(setup: &Setup, options: &Options, list: &[Contractor]) -> Self {
        Self {
            wake_ratio: THOROUGH_WAKE_RATIO,
            // The smear is read off hull consistency, which the list may lack.
            bisection: Bisection::Widest,
            proves_early: false,
            proves_whole_boxes: false,
            tests_monotonicity: false,
            proves_basins: false,
            approximation: Approximation::Never,
            // The list may not refute a box, or bound the objective, at all.
            evaluates_boxes: true,
            ..Self::with(Recipe::listed(setup, list), setup, options)
        }
    }

    /// The boxes of a paving are kept whatever is done, so only cheap narrowing pays on a short formula.
    fn short_paving(setup: &Setup, options: &Options) -> Self {
        let mut strategy = Self::with(Recipe::without_rounds(setup, options), setup, options);
        let is_hull_alone = strategy.recipe.is_hull_alone() && strategy.layers.is_empty();
        if is_hull_alone && is_smooth_region(&setup.compiled) && !options.timed_statistics {
            strategy.method = Method::QuickPaving;
        }
        strategy
    }
}

/// Whether the answer is the whole solution set of one short comparison.
fn is_short_paving(setup: &Setup, options: &Options) -> bool {
    let compiled = &setup.compiled;
    let is_paving =
        !compiled.determined && compiled.objective.is_none() && options.max_solutions.is_none();
    let is_one_comparison = !compiled.has_logic && compiled.requirements.stated().len() <= 1;
    is_paving && is_one_comparison && setup.hull_plan.sweep_work < SHORT_FORMULA
}

/// Whether the model is inequalities between smooth formulas of real variables alone.
fn is_smooth_region(compiled: &Compiled) -> bool {
    let system = &compiled.system;
    let is_real = compiled.wholes.is_empty() && !compiled.has_parameters();
    is_real && !system.has_kinks && system.atoms.iter().all(|atom| !atom.equation)
}

fn layers(compiled: &Compiled, holes: Holes) -> Layers {
    let keeps_holes = match holes {
        Holes::Kept => true,
        Holes::Ignored => false,
        Holes::WhereLikely => compiled.has_logic || !compiled.wholes.is_empty(),
    };
    let mut layers = Layers::new(&compiled.problem);
    if keeps_holes {
        layers.keep_holes(&compiled.problem);
    }
    layers
}
