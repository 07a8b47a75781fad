//! The first thing that is tried on a box of a large system: a little propagation, and then a proof
//! of the whole box. Where that works, no relaxation, shaving or split is paid for.

use crate::contract::hull::Start;
use crate::number::cut::extent;
use crate::problem::Refuted;
use crate::prove::Isolated;
use crate::search::context::Context;
use crate::search::task::Node;
use crate::search::worker::{Fate, Worker};

/// Hull consistency runs this many sweeps at a time. The first few cut off the values at which a
/// term is huge, and an attempt costs about as much.
const SWEEPS: u64 = 3;
/// It gets at most this many turns. Propagation that goes on for longer is creeping.
const MOST_TURNS: usize = 20;
/// At first a bound must move by this share of the least unit to wake a constraint. A proof seldom
/// needs a smaller box than that leaves, and the last digits take a third of the revisions.
const ROUGH_MOVE: f64 = 1e-2;
/// Another attempt is made once the widest side is down to this share, since one wide side fails the test.
const SHARE_TO_RETRY: f64 = 0.05;
/// This share is enough once propagation is at its end.
const SHARE_TO_RETRY_AT_LAST: f64 = 0.5;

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
        let (setup, mut tried_at, mut outcome) = (&context.setup, None, Ok(None));
        for least_move in [ROUGH_MOVE * setup.least_unit, setup.least_move] {
            self.contractors.workspace.hull.set_least_move(least_move);
            if matches!(outcome, Ok(None)) {
                outcome = self.propagate_and_prove(context, node, &mut tried_at);
            }
        }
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

    /// `tried_at` is the widest side of the box at the last attempt.
    fn propagate_and_prove(
        &mut self,
        context: &Context,
        node: &mut Node,
        tried_at: &mut Option<f64>,
    ) -> Result<Option<Isolated>, Refuted> {
        let (compiled, bounds) = (context.compiled(), &mut node.cell.bounds);
        let mut start = Start::All;
        for turn in 1..=MOST_TURNS {
            self.contractors.sweep(context, bounds, start, SWEEPS)?;
            start = Start::Narrowed;
            let widest =
                compiled.variables_of(bounds).iter().map(|&side| extent(side)).fold(0.0, f64::max);
            let is_last = turn == MOST_TURNS || self.contractors.workspace.hull.is_idle();
            let share = if is_last { SHARE_TO_RETRY_AT_LAST } else { SHARE_TO_RETRY };
            if tried_at.is_none_or(|width| widest < share * width) {
                let interrupted = || context.is_interrupted();
                if let Some(isolated) =
                    self.prover().prove_whole_box(compiled, bounds, &interrupted)?
                {
                    return Ok(Some(isolated));
                }
                *tried_at = Some(widest);
            }
            if is_last || context.is_interrupted() {
                break;
            }
        }
        Ok(None)
    }
}
