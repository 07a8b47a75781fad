//! The first thing that is tried on a box of a large system: a little propagation, and then a proof
//! of the whole box. Where that works, no relaxation, shaving or split is paid for.

use crate::contract::hull::Start;
use crate::problem::Refuted;
use crate::prove::Isolated;
use crate::search::context::Context;
use crate::search::task::Node;
use crate::search::worker::{Fate, Worker};

/// Hull consistency runs this many sweeps before the first attempt, which cuts off the values at
/// which a term is huge. Each later attempt waits twice as long.
const FIRST_SWEEPS: u64 = 3;
/// Another attempt is made only if those sweeps took this share off the average side.
const SHARE_TO_RETRY: f64 = 0.3;
/// Propagation that is still gaining after this many attempts has run hundreds of sweeps.
const MOST_ATTEMPTS: u32 = 7;

impl Worker {
    /// Returns the fate of the box if that is decided.
    pub(super) fn prove_whole_box(&mut self, context: &Context, node: &mut Node) -> Option<Fate> {
        let compiled = context.compiled();
        let work_before = self.contractors.workspace.work;
        if !context.strategy.proves_whole_boxes || !compiled.has_fixed_wholes(&node.cell.bounds) {
            return None;
        }
        let schedule = &mut self.contractors.schedule;
        schedule.look_at(compiled.variables_of(&node.cell.bounds));
        if !schedule.wants_whole_proof(work_before) {
            return None;
        }
        let outcome = self.propagate_and_prove(context, node);
        let Self { contractors, result, .. } = self;
        contractors.workspace.collect_work();
        let is_done = !matches!(outcome, Ok(None));
        let gain = Refuted::unless(!is_done).map(|()| 0.0);
        contractors.schedule.record_whole_proof(gain, contractors.workspace.work - work_before);
        if let Ok(Some(Isolated { solution, region })) = outcome {
            context.witnesses.check_exclusion(&region, solution.as_ref());
            result.solutions.extend(solution);
        }
        is_done.then_some(Fate::Done)
    }

    fn propagate_and_prove(
        &mut self,
        context: &Context,
        node: &mut Node,
    ) -> Result<Option<Isolated>, Refuted> {
        let (compiled, bounds) = (context.compiled(), &mut node.cell.bounds);
        for attempt in 0..MOST_ATTEMPTS {
            let start = if attempt == 0 { Start::All } else { Start::Narrowed };
            let gain = self.contractors.sweep(context, bounds, start, FIRST_SWEEPS << attempt)?;
            let has_gained = gain > SHARE_TO_RETRY * compiled.real_count as f64;
            if (attempt > 0 && !has_gained) || context.is_interrupted() {
                break;
            }
            let isolated =
                self.prover().prove_whole_box(compiled, bounds, &|| context.is_interrupted())?;
            if isolated.is_some() {
                return Ok(isolated);
            }
        }
        Ok(None)
    }
}
