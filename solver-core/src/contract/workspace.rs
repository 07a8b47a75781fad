//! What contractors work with: the part that all workers share, and the part that each has for itself.

use super::hull::{Hull, HullPlan, Start, WakeThreshold};
use super::smear::Smear;
use crate::compile::Compiled;
use crate::number::batch::Path;
use crate::number::interval::Interval;
use crate::problem::{Refuted, Stop};
use crate::prove::Prover;

/// Propagation takes no notice of a bound that moves by less than this share of the precision,
const LEAST_MOVE_SHARE: f64 = 1e-3;
/// kept within these limits: above underflow, and fine enough for a proof at a coarse precision.
/// It is then scaled by the least of the variables' units.
const LEAST_MOVE_LIMITS: (f64, f64) = (1e-100, 1e-11);

/// What the contractors of all workers share. It never changes.
#[derive(Debug)]
pub(crate) struct Setup {
    pub(crate) compiled: Compiled,
    /// Hull consistency runs on every box, and shaving runs on its plan too.
    pub(crate) hull_plan: HullPlan,
    /// The vector instructions in use.
    pub(crate) path: Path,
    /// Propagation takes no notice of a bound that moves less than this.
    pub(crate) least_move: f64,
    /// The least of the variables' units, and at most 1.
    pub(crate) least_unit: f64,
    /// A contractor that may take long asks this now and then, and leaves the box wider.
    pub(crate) stop: Stop,
}

impl Setup {
    pub(crate) fn new(compiled: Compiled, precision: f64, path: Path, stop: Stop) -> Self {
        let (finest, coarsest) = LEAST_MOVE_LIMITS;
        let unit = compiled.units.iter().copied().fold(1.0, f64::min);
        Self {
            hull_plan: HullPlan::of(&compiled),
            least_move: (LEAST_MOVE_SHARE * precision).clamp(finest, coarsest) * unit,
            least_unit: unit,
            compiled,
            path,
            stop,
        }
    }
}

/// What the contractors of one worker pass to each other, and to the search.
#[derive(Clone, Debug)]
pub(crate) struct Workspace {
    pub(crate) hull: Hull,
    pub(crate) smear: Smear,
    pub(crate) prover: Prover,
    pub(crate) hints: Hints,
    /// The work on the box at hand, in roughly nanoseconds.
    pub(crate) work: u64,
}

/// What contractors have noticed of the box at hand. It guides the search, and decides nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    /// Where a relaxation of the objective is least, by input. It is empty if that is not known.
    pub(crate) minimizer: Vec<f64>,
    /// A variable, and a value in the middle of a wide gap between its solutions.
    pub(crate) gap: Option<(usize, f64)>,
}

impl Hints {
    pub(crate) fn clear(&mut self) {
        self.minimizer.clear();
        self.gap = None;
    }
}

impl Workspace {
    /// In hull consistency, a bound that moves by `wake_ratio` of its side wakes its constraints.
    pub(crate) fn new(setup: &Setup, wake_ratio: f64) -> Self {
        let threshold = WakeThreshold { ratio: wake_ratio, least: setup.least_move };
        Self {
            hull: Hull::new(setup.path, &setup.compiled.tape, &setup.hull_plan, threshold),
            smear: Smear::default(),
            prover: Prover::new(&setup.compiled),
            hints: Hints::default(),
            work: 0,
        }
    }

    /// Runs hull consistency, and leaves the range of every slot in `hull`.
    pub(crate) fn narrow_to_hull(
        &mut self,
        setup: &Setup,
        bounds: &mut [Interval],
        start: Start,
    ) -> Result<(), Refuted> {
        self.hull
            .narrow(&setup.compiled.tape, &setup.hull_plan, bounds, start, &|| setup.stop.is_due())
    }

    /// Adds the work that `hull` and `prover` have counted to `work`.
    pub(crate) fn collect_work(&mut self) {
        self.work += self.hull.take_work() + self.prover.take_work();
    }
}
