//! In what order the contractors run on a box, and for how long.

use super::contract::Contractors;
use super::{Context, Contractor};
use crate::contract::Start;
use crate::problem::extension::Resting;
use crate::problem::layer::Cell;

/// Shaving goes first where it earns this many times what the relaxation does.
const SHAVING_LEAD: f64 = 4.0;
/// A box converges if the relaxation takes this share off the average side.
const CONVERGING: f64 = 0.6;
/// Past this many unknowns, a relaxation costs more than trying the proof on a box that is nearly solved.
const MANY_UNKNOWNS: f64 = 100.0;
/// A box is nearly solved once every side is narrower than this.
const NEARLY_SOLVED: f64 = 1e-5;
/// Past this many unknowns, the last sweeps of propagation cost more than a proof does.
const LARGE_SYSTEM: f64 = 2_000.0;
/// Rough propagation takes no notice of a bound that moves less than this.
const ROUGH_MOVE: f64 = 1e-3;

/// How narrowing a box ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Contracted {
    Refuted,
    /// Only a split will get further.
    Stalled,
    /// It is shrinking fast, as it does around a root. A proof may be quicker than going on.
    Converging,
}

impl Contractors {
    /// Narrows a box, which is new unless this is to `resume` after `Contracted::Converging`.
    pub(super) fn contract(
        &mut self,
        context: &Context,
        cell: &mut Cell,
        resume: bool,
    ) -> Contracted {
        // A declared range, a cutoff or a checkpoint may have left a whole variable at a fraction.
        if !context.compiled.round_wholes(&mut cell.bounds) {
            return Contracted::Refuted;
        }
        self.gap = None;
        self.schedule.look_at(&cell.bounds[..context.compiled.variables()]);
        self.resting.iter_mut().filter(|_| !resume).for_each(Resting::wake);
        self.relaxed = false;
        self.vertex.clear();
        let outcome = match &context.options.contractors {
            Some(list) => self.run_list(context, list, cell),
            None => self.run_default(context, cell, resume),
        };
        outcome.unwrap_or(Contracted::Refuted)
    }

    /// Propagate. Then relax and shave, the better earner first, for as long as either gains much.
    fn run_default(
        &mut self,
        context: &Context,
        cell: &mut Cell,
        resume: bool,
    ) -> Option<Contracted> {
        let (compiled, mut shaved) = (&context.compiled, false);
        let unknowns = compiled.real_count as f64;
        let seeks_roots = compiled.determined && compiled.objective.is_none();
        let is_within = |cell: &Cell, width: f64| {
            cell.bounds[..compiled.variables()].iter().all(|side| side.hi - side.lo < width)
        };
        // Sweeps close in on a root by a constant factor each, and Newton's method far faster.
        let rough_first = seeks_roots && unknowns > LARGE_SYSTEM;
        if rough_first && !resume {
            self.propagate_roughly(context, cell).then_some(())?;
            if is_within(cell, 100.0 * ROUGH_MOVE) {
                return Some(Contracted::Converging);
            }
        }
        let start = if resume && !rough_first { Start::Narrowed } else { Start::All };
        self.propagate(context, cell, start).then_some(())?;
        // A large system that propagation has all but solved needs only its proof.
        if seeks_roots && !resume && unknowns > MANY_UNKNOWNS && is_within(cell, NEARLY_SOLVED) {
            return Some(Contracted::Converging);
        }
        // Out to infinity, only a slope can show that `exp(x)` stays above `x`.
        let is_unbounded =
            || !cell.bounds[..compiled.variables()].iter().all(|side| side.is_bounded());
        if compiled.box_plan.is_some()
            && is_unbounded()
            && self.schedule.wants(Contractor::Box, compiled.system.costs[1], self.work)
        {
            self.narrow_by(context, Contractor::Box, &mut cell.bounds, |this, context, bounds| {
                this.run_one(Contractor::Box, context, bounds)
            })?;
            self.propagate(context, cell, Start::Narrowed).then_some(())?;
        }
        'rounds: for _ in
            0..if context.costs.iter().any(|(_, cost)| cost.is_some()) { 50 } else { 0 }
        {
            self.schedule.look_at(&cell.bounds[..compiled.variables()]);
            let [relaxing, shaving] = context.costs.map(|(contractor, cost)| {
                cost.map_or(0.0, |cost| self.schedule.rate(contractor, cost))
            });
            let shave_first = shaving > SHAVING_LEAD * relaxing;
            for (contractor, cost) in
                if shave_first { [context.costs[1], context.costs[0]] } else { context.costs }
            {
                if context.is_narrow(&cell.bounds) || context.is_interrupted() {
                    break 'rounds;
                }
                let relaxes = contractor == Contractor::Linear;
                if !cost.is_some_and(|cost| {
                    (relaxes || !shaved) && self.schedule.wants(contractor, cost, self.work)
                }) {
                    continue;
                }
                let (work, every_side) = (self.work, self.schedule.wants_every_side());
                let gain = self.narrow_by(
                    context,
                    contractor,
                    &mut cell.bounds,
                    |this, context, bounds| {
                        if relaxes {
                            this.relax(context, bounds)
                        } else {
                            this.shave(context, bounds, every_side)
                        }
                    },
                );
                if !relaxes {
                    self.schedule.record_shaving(every_side, gain, self.work - work);
                }
                let gain = gain?;
                if relaxes && seeks_roots && gain > CONVERGING * unknowns {
                    return Some(Contracted::Converging);
                }
                let rate = gain / (self.work - work) as f64;
                if gain > 0.02 {
                    self.propagate(context, cell, Start::Narrowed).then_some(())?;
                }
                let much = 0.05 * unknowns + if relaxes { 0.5 } else { 1.0 };
                let again =
                    gain > much || (!relaxes && shave_first && gain > 0.5 && rate > relaxing);
                shaved = !again && (shaved || !relaxes);
                if again {
                    continue 'rounds;
                }
            }
            break;
        }
        Some(Contracted::Stalled)
    }

    /// Stopping early only leaves the box wider.
    fn propagate_roughly(&mut self, context: &Context, cell: &mut Cell) -> bool {
        self.hull.set_least_move(ROUGH_MOVE);
        let feasible = self.propagate(context, cell, Start::All);
        self.hull.set_least_move(context.least_move());
        feasible
    }

    /// The user's list, over and over while it gains much.
    fn run_list(
        &mut self,
        context: &Context,
        list: &[Contractor],
        cell: &mut Cell,
    ) -> Option<Contracted> {
        for _ in 0..50 {
            let mut gain = 0.0;
            for &contractor in list {
                gain += self.narrow_by(
                    context,
                    contractor,
                    &mut cell.bounds,
                    |this, context, bounds| this.run_one(contractor, context, bounds),
                )?;
            }
            let moved = self.run_layers(context, cell)?;
            if (gain < 0.2 && !moved) || context.is_interrupted() {
                break;
            }
        }
        Some(Contracted::Stalled)
    }
}
