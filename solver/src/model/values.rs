//! The values of variables and expressions at a solution, and the legend that they rest on.

use std::ops::Index;
use std::sync::Arc;

use solver_core::number::constant::Constants;
use solver_core::problem::{Identities, Legend};

use super::expression::{Input, Lowering};
use crate::{Expr, Interval, Model, Quantity, Solution, Var};

const FOREIGN: &str = "this variable is not one of the model that was solved: \
                       it belongs to another model, or was added after solving";

impl Model {
    /// What the solutions of the model, as it is now, need to know of it.
    pub(crate) fn legend(&self) -> Legend {
        let builder = &self.builder;
        let named = builder.parameter_names().iter().map(|&(index, _)| index);
        let identities = Identities {
            runs: builder.lineage().runs().to_vec(),
            parameters: self.lowered.identities_of(named),
        };
        Legend {
            variables: builder.names().into(),
            symbols: Arc::new(builder.all_symbols()),
            parameters: self.named_ranges(),
            identities: Some(Arc::new(identities)),
        }
    }

    pub(crate) fn named_ranges(&self) -> Vec<(Arc<str>, Interval)> {
        let (named, ranges) = (self.builder.parameter_names(), &self.problem().parameters);
        named.iter().map(|(index, name)| (name.clone(), ranges[*index as usize])).collect()
    }
}

fn identities(solution: &Solution) -> Option<&Identities> {
    solution.legend()?.identities.as_deref()
}

impl Quantity for Var {
    fn enclose_at(&self, solution: &Solution) -> Result<Interval, String> {
        self.side_of(solution).map(|side| solution.bounds()[side]).ok_or_else(|| FOREIGN.into())
    }

    /// A solution that was read back knows no handles, and goes by the position alone.
    fn side_of(&self, solution: &Solution) -> Option<usize> {
        let is_own = identities(solution).is_none_or(|known| self.is_in(&known.runs));
        (is_own && self.index() < solution.bounds().len()).then_some(self.index())
    }
}

impl Index<Var> for Solution {
    type Output = Interval;

    /// The side of the box for `variable`.
    ///
    /// # Panics
    /// The variable is not one of the model that was solved. [`Solution::get`] gives `None` for it.
    #[track_caller]
    fn index(&self, variable: Var) -> &Interval {
        match variable.side_of(self) {
            Some(side) => &self.bounds()[side],
            None => panic!("{FOREIGN}"),
        }
    }
}

/// The range that a named parameter had when the model was solved, if it is one of that model's.
fn range_when_solved(solution: &Solution, identity: u64, name: &str) -> Option<Interval> {
    let parameters = &solution.legend()?.parameters;
    match identities(solution) {
        Some(known) => {
            Some(parameters[known.parameters.iter().position(|&own| own == Some(identity))?].1)
        }
        // If several have the name, it may be any of them.
        None => parameters
            .iter()
            .filter(|(own, _)| **own == *name)
            .map(|own| own.1)
            .reduce(Interval::hull),
    }
}

impl Quantity for Expr {
    fn enclose_at(&self, solution: &Solution) -> Result<Interval, String> {
        let (mut scratch, mut known) = (Model::new(), Constants::new());
        let inputs = self.inputs();
        let mut lowering = Lowering::scratch(&mut scratch);
        let mut lower = |part| lowering.lower(part, None).map_err(|fault| fault.to_string());
        for (part, input) in &inputs {
            let range = match *input {
                Input::Variable(variable) => variable.enclose_at(solution)?,
                Input::Uncertain { identity, name, range } => name
                    .and_then(|name| range_when_solved(solution, identity, name))
                    .unwrap_or(range),
            };
            known.assume(lower(part)?.node(), range);
        }
        let root = lower(self)?.node();
        Ok(known.enclose(&scratch.problem().graph, root).value)
    }
}
