//! The lifted model: each nonlinear step is an unknown of its own, so that the constraints are linear.
//!
//! It is built once, and only relaxes the model. It leaves out all logic, and its objective may be
//! below the true one.

mod monomials;
mod objective;
mod quadratic;

use std::sync::Arc;

use solver_symbolic::graph::NodeId;

use super::envelope::Envelopes;
use super::joint::Joint;
use super::products::{self, Pair};
use super::row::Row;
use crate::contract::Setup;
use crate::contract::hull::{Hull, HullPlan, Start, THOROUGH_WAKE_RATIO, WakeThreshold};
use crate::number::constant::Constants;
use crate::number::interval::Interval;
use crate::tape::{Granularity, Lowering, Ownership, Requirement, Slot, Step, Tape};
use monomials::Rewriting;
use quadratic::Diagonalizing;

/// A longer tape gets no lifted model, since one linear program would outlast most searches.
const MOST_STEPS: usize = 50_000;

/// A nonlinear step.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) slot: Slot,
    /// What it is as a whole, if that is convex or concave though its steps do not show it.
    pub(super) joint: Option<Joint>,
}

/// What all workers share of the outer approximation.
#[derive(Debug)]
pub(crate) struct Lifted {
    pub(super) tape: Tape,
    pub(super) plan: HullPlan,
    /// The objective's, and then those of the constraints.
    pub(super) requirements: Vec<Requirement>,
    /// Those that tie the products of a quadratic form to its squares.
    pub(super) links: Vec<Requirement>,
    /// Every slot that those depend on, in order.
    pub(super) used: Vec<Slot>,
    /// The slots that are unknowns of the linear program: all that the rows and terms mention.
    pub(super) columns: Vec<Slot>,
    /// The constraints, and the definitions of the sums that are operands.
    pub(super) rows: Vec<Arc<Row>>,
    pub(super) terms: Vec<Term>,
    /// The rows that are worth multiplying by a column.
    pub(super) pairs: Vec<Pair>,
    /// The inputs of the terms, whose ranges decide how tight their planes are.
    pub(super) tightened: Vec<Slot>,
    /// By slot, whether it takes only whole values.
    pub(super) whole: Vec<bool>,
    /// By slot, its range over all the solutions.
    pub(super) root: Vec<Interval>,
    /// The objective is at least `costs + offset`, and that sum has the slot `objective`.
    pub(super) costs: Row,
    pub(super) offset: Interval,
    pub(super) objective: Slot,
    /// The sum of the costs is always a multiple of this.
    pub(super) step: Option<f64>,
}

impl Lifted {
    /// `None` if the model has no objective, is too large, or plainly has no solution.
    pub(crate) fn new(setup: &Setup) -> Option<Self> {
        let compiled = &setup.compiled;
        let objective =
            compiled.functions.objective.filter(|_| compiled.tape.steps.len() <= MOST_STEPS)?;
        let inputs = ranges_of(
            setup,
            &compiled.tape,
            &setup.hull_plan,
            &compiled.root[..compiled.tape.inputs],
        )?;
        let inputs = &inputs[..compiled.tape.inputs];
        let mut whole = vec![false; inputs.len()];
        compiled.wholes.iter().for_each(|&index| whole[index] = true);

        let (mut graph, mut rows) =
            (compiled.problem.graph.clone(), compiled.functions.rows.clone());
        let objective = objective::substitute_slack(&mut graph, &mut rows, objective, &whole)
            .unwrap_or(objective);
        let functions: Vec<NodeId> = rows.iter().map(|row| row.0).chain([objective]).collect();
        let functions = crate::compile::bound_at_poles(&mut graph, &functions);
        let constants = Constants::new();
        let functions = Rewriting { graph: &mut graph, ranges: inputs, whole: &whole, constants }
            .apply(&functions);

        let mut lowering = Lowering::for_narrowing(&compiled.problem);
        let slots: Vec<Slot> = functions.iter().map(|&node| lowering.lower(&graph, node)).collect();
        let mut forms =
            Diagonalizing { lowering: &mut lowering, ranges: inputs, links: Vec::new(), work: 0 };
        let objective = forms.estimate(slots[rows.len()], 1.0);
        let mut requirements = vec![Requirement { slot: objective, target: Interval::ENTIRE }];
        for (&slot, &(_, target)) in slots.iter().zip(&rows) {
            // What is below a formula keeps to its upper limit, if that is the only one.
            let sign = f64::from(target.hi.is_finite()) - f64::from(target.lo.is_finite());
            requirements.push(Requirement { slot: forms.estimate(slot, sign), target });
        }
        let stated = requirements.len();
        requirements.append(&mut forms.links);

        let tape = lowering.tape;
        let plan = HullPlan::new(&tape, &requirements, &compiled.wholes, Granularity::Constraints);
        let root = ranges_of(setup, &tape, &plan, inputs)?;
        objective::mark_whole_slots(&tape, &mut whole);
        Self::linearize(tape, plan, &requirements, stated, whole, root)
    }

    /// Its steps on a box. `ranges` are by slot.
    pub(super) fn envelopes<'a>(&'a self, ranges: &'a [Interval]) -> Envelopes<'a> {
        Envelopes { tape: &self.tape, ranges, whole: &self.whole }
    }

    /// The first requirement is the objective's, and those after the `stated` ones are links.
    fn linearize(
        tape: Tape,
        plan: HullPlan,
        requirements: &[Requirement],
        stated: usize,
        whole: Vec<bool>,
        root: Vec<Interval>,
    ) -> Option<Self> {
        let targets = Ownership::new(&tape, requirements, Granularity::Constraints).targets;
        let used =
            tape.cone(requirements.iter().map(|row| row.slot), &mut vec![false; tape.steps.len()]);
        let mut is_column = vec![false; tape.steps.len()];
        for &slot in &used {
            is_column[slot as usize] |= tape.as_sum(slot).is_none();
            tape.for_each_operand(slot as usize, |operand| is_column[operand] = true);
        }
        let (mut rows, mut terms) = (Vec::new(), Vec::new());
        for &slot in &used {
            let Some((sum, offset)) = tape.as_sum(slot) else {
                let is_leaf = matches!(tape.steps[slot as usize], Step::Input | Step::Constant(_));
                terms.extend((!is_leaf).then(|| Term { slot, joint: Joint::of(&tape, slot) }));
                continue;
            };
            let entries = sum.map(|(coefficient, slot)| (slot, coefficient));
            // A sum that is an unknown has its target in its own range.
            let row = match targets[slot as usize] {
                _ if is_column[slot as usize] => {
                    Row::new(entries.chain([(slot, -Interval::ONE)]), -offset)
                }
                target => Row::new(entries, target.unwrap_or(Interval::ENTIRE) - offset),
            };
            rows.extend(row.filter(|row| row.range != Interval::ENTIRE).map(Arc::new));
        }
        let objective = requirements[0].slot;
        let (costs, offset) = match tape.as_sum(objective) {
            Some((sum, offset)) => {
                (Row::new(sum.map(|term| (term.1, term.0)), Interval::ENTIRE)?, offset)
            }
            None => (Row::new([(objective, Interval::ONE)], Interval::ENTIRE)?, Interval::ZERO),
        };
        let columns = used.iter().copied().filter(|&slot| is_column[slot as usize]).collect();
        let mut tightened =
            tape.cone(terms.iter().map(|term| term.slot), &mut vec![false; tape.steps.len()]);
        tightened.retain(|&slot| {
            (slot as usize) < tape.inputs
                && !(whole[slot as usize] && root[slot as usize].width() <= 1.0)
        });
        let step = objective::common_step(&costs.entries, &whole);
        let mut lifted = Self {
            pairs: Vec::new(),
            requirements: requirements[..stated].to_vec(),
            links: requirements[stated..].to_vec(),
            used,
            tape,
            plan,
            columns,
            rows,
            terms,
            tightened,
            whole,
            root,
            costs,
            offset,
            objective,
            step,
        };
        lifted.pairs = products::pairs(&lifted);
        Some(lifted)
    }
}

/// The range of each slot of a tape, over the solutions whose inputs are in these ranges.
fn ranges_of(
    setup: &Setup,
    tape: &Tape,
    plan: &HullPlan,
    inputs: &[Interval],
) -> Option<Vec<Interval>> {
    let threshold = WakeThreshold { ratio: THOROUGH_WAKE_RATIO, least: setup.least_move };
    let (mut hull, mut sides) = (Hull::new(setup.path, tape, plan, threshold), Vec::new());
    plan.start_from(inputs, &mut sides);
    hull.narrow(tape, plan, &mut sides, Start::All, &|| setup.stop.is_due()).ok()?;
    Some((0..tape.steps.len()).map(|slot| hull.range(slot)).collect())
}
