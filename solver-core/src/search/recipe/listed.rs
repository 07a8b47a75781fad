//! Narrowing by the contractors that the user listed.

use super::{Contracted, Contractors};
use crate::contract::hull::Start;
use crate::contract::{Effort, Movement, Needs};
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::problem::layer::Cell;
use crate::search::context::Context;

/// The list runs again if it has gained this much. Halving one side gains 0.5.
const GAIN_TO_REPEAT: f64 = 0.2;
/// After this many turns, splitting does better.
const MOST_TURNS: usize = 50;

impl Contractors {
    /// Runs the list and then the layers, over and over while they gain much.
    pub(super) fn run_list(
        &mut self,
        context: &Context,
        list: &[usize],
        cell: &mut Cell,
    ) -> Result<Contracted, Refuted> {
        for _ in 0..MOST_TURNS {
            let mut gain = 0.0;
            for &place in list {
                gain += self.run_listed(context, place, &mut cell.bounds)?;
            }
            let movement = self.run_layers(context, cell)?;
            if (gain < GAIN_TO_REPEAT && movement == Movement::Little) || context.is_interrupted() {
                break;
            }
        }
        Ok(Contracted::Stalled)
    }

    /// The list may lack what a contractor needs, so that runs first, on the contractor's account.
    fn run_listed(
        &mut self,
        context: &Context,
        place: usize,
        bounds: &mut [Interval],
    ) -> Result<f64, Refuted> {
        let (id, needs) = (self.members[place].id, self.members[place].contractor.needs());
        self.narrow_by(context, id, bounds, |this, bounds| {
            if needs >= Needs::Ranges {
                this.workspace.narrow_to_hull(&context.setup, bounds, Start::All)?;
            }
            if needs >= Needs::Smear {
                this.measure_smear(context);
            }
            let contractor = &mut this.members[place].contractor;
            contractor.contract(&context.setup, &mut this.workspace, bounds, Effort::Full)
        })
    }
}
