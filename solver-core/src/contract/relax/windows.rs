//! The relaxation of a model that is too large for one table. It takes a few neighbouring constraints
//! at a time, so its work grows with the size of the model and not with the cube of that.
//!
//! Every solution satisfies the constraints of each window, so leaving the others out loses none.

use super::layout::{Cuts, Layout, Planner};
use super::relaxation::Relaxation;
use crate::contract::{Setup, Workspace};
use crate::number::interval::Interval;
use crate::problem::Refuted;

/// A window has this many constraints, in the order in which they were written,
const ROWS: usize = 32;
/// and starts this many after the one before. So the variables at its ends are inside another.
const STRIDE: usize = 24;
/// A call is expected to cost this many sweeps of hull consistency,
pub(super) const EXPECTED_SWEEPS: u64 = 60;
/// and ends after this many. Only constraints that each depend on most of the model take as long.
const MOST_SWEEPS: u64 = 1_000;

/// A worker's scratch space for the windows.
#[derive(Clone, Debug, Default)]
pub(super) struct Windows {
    /// Made when first needed, as it is large and many searches end without it.
    planner: Option<Planner>,
    layout: Layout,
}

impl Windows {
    /// Narrows the box that the workspace's hull consistency has just narrowed.
    pub(super) fn narrow(
        &mut self,
        relaxation: &mut Relaxation,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
    ) -> Result<(), Refuted> {
        let (compiled, layout) = (&setup.compiled, &mut self.layout);
        let (tape, rows) = (&compiled.tape, compiled.requirements.numeric());
        let planner = self.planner.get_or_insert_with(|| Planner::new(tape, rows, Cuts::Off));
        let end = workspace.work + MOST_SWEEPS * setup.hull_plan.sweep_work;
        for start in (0..rows.len()).step_by(STRIDE) {
            let window = &rows[start..rows.len().min(start + ROWS)];
            planner.lay_out(tape, &compiled.coordinates, window, layout);
            workspace.work += layout.build_work;
            if layout.fits_one_table() {
                // The hull's ranges were found for a box that holds this one, so they still hold.
                relaxation.build(tape, layout, &workspace.hull, bounds)?;
                relaxation.narrow(layout, bounds)?;
                workspace.work += relaxation.take_work();
            }
            if workspace.work > end || setup.stop.is_due() {
                break;
            }
        }
        Ok(())
    }
}
