//! What all the workers of a search share.

use std::time::Instant;

use super::witness::Witnesses;
use super::{Contractor, Options, SetupError, Technique};
use crate::compile::Compiled;
use crate::contract::relax::Layout;
use crate::contract::{can_cut, share_lost};
use crate::number::batch::Path;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::problem::layer::Layer;
use crate::{domain, finite};

pub(super) struct Context {
    pub(super) compiled: Compiled,
    pub(super) options: Options,
    pub(super) path: Path,
    pub(super) deadline: Option<Instant>,
    pub(super) layers: Vec<Box<dyn Layer>>,
    /// The relaxation and shaving, each with a guess at its work if the default recipe may use it.
    pub(super) costs: [(Contractor, Option<u64>); 2],
    /// Whether it is the paving of one short inequality, where bookkeeping would outweigh the arithmetic.
    pub(super) lean: bool,
    pub(super) witnesses: Witnesses,
}

impl Context {
    pub(super) fn new(
        problem: Problem,
        options: &Options,
        deadline: Option<Instant>,
    ) -> Result<Self, SetupError> {
        let path = Path::chosen().map_err(|message| SetupError { constraint: None, message })?;
        let compiled = Compiled::new(problem, options)?;
        let holes = options.holes.unwrap_or(compiled.has_logic || !compiled.wholes.is_empty());
        let layers = [
            finite::layer(&compiled.problem),
            holes.then(|| domain::layer(&compiled.problem)).flatten(),
        ];
        // The boxes of a paving are kept whatever is done, so only cheap narrowing pays there.
        let paving = !compiled.determined
            && !compiled.has_logic
            && compiled.objective.is_none()
            && options.max_solutions.is_none();
        let plain_paving = paving && compiled.rows.len() <= 1 && compiled.network.sweep_cost < 150;
        // An `or` is narrowed by cases already. Shaving then trims little but slack, and slowly.
        let shaves = options.uses(Technique::Shaving) && !plain_paving && !compiled.mostly_logic;
        Ok(Self {
            costs: [
                (
                    Contractor::Linear,
                    compiled.layout.as_ref().filter(|_| !plain_paving).map(Layout::expected_work),
                ),
                (Contractor::Shave, shaves.then_some(20 * compiled.network.sweep_cost)),
            ],
            lean: plain_paving
                && compiled.wholes.is_empty()
                && layers.iter().all(Option::is_none)
                && compiled.box_plan.is_none()
                && options.contractors.is_none()
                && !options.timed_statistics
                && !compiled.system.has_kinks
                && compiled.problem.parameters.is_empty()
                && compiled.problem.extensions.propagators.is_empty()
                && !compiled.system.atoms.iter().any(|atom| atom.equation),
            layers: layers.into_iter().flatten().collect(),
            options: options.clone(),
            witnesses: Witnesses::new(&options.witnesses).compile(&compiled),
            compiled,
            path,
            deadline,
        })
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.options.cancel.is_cancelled()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Propagation takes no notice of a bound that moves less than this.
    pub(super) fn least_move(&self) -> f64 {
        (1e-3 * self.options.precision).clamp(1e-100, 1e-11)
    }

    /// Whether no side is to be split.
    pub(super) fn is_narrow(&self, bounds: &[Interval]) -> bool {
        bounds
            .iter()
            .zip(&self.compiled.precision)
            .all(|(&side, &precision)| !can_split(side, precision))
    }

    /// The sum of the shares of width that were lost by sides wider than their precision.
    pub(super) fn gain(&self, before: &[Interval], after: &[Interval]) -> f64 {
        let sides = before.iter().zip(after).zip(&self.compiled.precision);
        sides
            .filter(|&((before, _), &precision)| before.hi - before.lo > precision)
            .map(|((&before, &after), _)| share_lost(before, after))
            .sum()
    }
}

/// A precision of zero is for whole numbers, where two neighbouring floats can still be parted.
pub(super) fn can_split(side: Interval, precision: f64) -> bool {
    side.hi - side.lo > precision
        && (can_cut(side) || (precision == 0.0 && side.hi - side.lo == 1.0))
}
