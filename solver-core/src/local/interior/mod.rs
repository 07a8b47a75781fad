//! Finds a local minimum from any point, by a primal-dual interior-point method with exact second
//! derivatives, or with differences of gradients where those are too many.
//!
//! Every constraint is [`elastic`], as in Curtis, "A penalty-interior-point algorithm for nonlinear
//! constrained optimization" (2012). So it needs no feasible start, no interior and no independent
//! equations, none of which a model has once its whole variables are fixed.

mod elastic;
mod linear;
mod step;

use solver_symbolic::graph::Unary;

use crate::compile::{Atom, Compiled, Order};
use crate::number::cut::{extent, scale_of};
use crate::number::interval::Interval;
use crate::number::matrix::{Matrix, NormalEquations, fill};
use crate::number::primitive::unary_float;
use elastic::{Elastic, Kind};

use super::feasibility::Pattern;
use super::goals::NARROW_TARGET;

/// A run takes at most this many steps. Most take 20 to 40.
const MOST_STEPS: usize = 150;
/// A step covers at most this share of the way to a bound, of a variable or of a multiplier.
const TO_BOUNDARY: f64 = 0.995;
/// The weight of the barrier is multiplied by this or less once its problem is nearly solved,
const BARRIER_FALL: f64 = 0.15;
/// which is when a step promises less than this many times the weight,
const CENTRED: f64 = 10.0;
/// or after this many steps.
const MOST_STEPS_PER_BARRIER: usize = 25;
/// The run ends once the barrier costs less than this share of the objective, plus this much.
const RELATIVE_ACCURACY: f64 = 1e-10;
const ABSOLUTE_ACCURACY: f64 = 1e-12;
/// The last weight is within these limits, in the units of the scaled objective.
const LAST_BARRIERS: (f64, f64) = (1e-15, 1e-9);
/// A point is worth polishing if no scaled constraint is broken by more than this.
const NEARLY_FEASIBLE: f64 = 1e-4;
/// The model is scaled afresh if the objective's scale is off by this factor,
const STALE_SCALE: f64 = 300.0;
/// but no more often than this.
const MOST_SCALINGS: usize = 4;
/// No formula is scaled up by more than the inverse of this, in case it is flat only at the start.
const FLATTEST: f64 = 1e-4;

/// If a factorisation would take more products than this, conjugate gradients take its place.
const COSTLIEST_FACTOR: usize = 30_000_000;

/// How much a start is worth keeping to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// The barrier starts strong, which makes for long steps.
    Rough,
    /// It is near a minimum, which a strong barrier would push it away from.
    Near,
}

impl Start {
    /// The first weight of the barrier, and the share of its scale that keeps a value off its bounds.
    fn barrier_and_clearance(self) -> (f64, f64) {
        match self {
            Self::Rough => (3e-3, 1e-2),
            Self::Near => (1e-5, 1e-4),
        }
    }
}

/// A variable that may move.
#[derive(Clone, Copy, Debug)]
struct Free {
    input: usize,
    side: Interval,
    /// Those of its lower and its upper bound.
    multipliers: [f64; 2],
    /// The barrier of a lone bound would push it out for ever, so it is pulled back at this rate.
    pull: f64,
}

impl Free {
    /// To its lower and its upper bound.
    fn distances(&self, value: f64) -> [f64; 2] {
        [value - self.side.lo, self.side.hi - value]
    }
}

/// A worker's scratch space for the interior-point method.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interior {
    free: Vec<Free>,
    rows: Vec<Elastic>,
    objective_weight: f64,
    barrier: f64,
    /// What was last added to the diagonal to make the matrix positive definite.
    shift: f64,
    /// By input: the size of a typical step, or zero for one that is fixed. The linear algebra is
    /// in these units.
    scales: Vec<f64>,
    floats: Vec<f64>,
    second_floats: Vec<f64>,
    /// Each row is divided by the root of its compliance.
    jacobian: Matrix,
    hessian: Vec<([u32; 2], f64)>,
    diagonal: Vec<f64>,
    /// The negated gradient of the merit function, as the multipliers' estimates give it.
    downhill: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
    normal: NormalEquations,
    pattern: Pattern,
    work: u64,
}

fn ln(value: f64) -> f64 {
    unary_float(Unary::Ln, value)
}

impl Interior {
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.normal.work)
    }

    /// Moves `point` towards a local minimum within `bounds`, and returns whether the constraints
    /// nearly hold there. Whole numbers and parameters stay as they are.
    pub(crate) fn minimize(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        point: &mut [f64],
        start: Start,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        let (barrier, clearance) = start.barrier_and_clearance();
        self.rows.clear();
        self.choose_free(compiled, bounds, point, clearance);
        self.analyze_pattern(compiled);
        if self.free.is_empty() {
            return true;
        }
        self.begin(compiled, point, barrier);
        let (mut scalings, mut steps_at_barrier) = (1, 0);
        for _ in 0..MOST_STEPS {
            let Some(promise) = self.take_step(compiled, point, interrupted) else { break };
            steps_at_barrier += 1;
            if promise > CENTRED * self.barrier && steps_at_barrier < MOST_STEPS_PER_BARRIER {
                continue;
            }
            steps_at_barrier = 0;
            let change = self.weight_of_objective(compiled) / self.objective_weight;
            if scalings < MOST_SCALINGS && change.max(1.0 / change) > STALE_SCALE {
                scalings += 1;
                self.begin(compiled, point, (self.barrier * change).min(barrier));
                continue;
            }
            let last = self.last_barrier(compiled);
            if self.barrier <= last {
                break;
            }
            let next = self.barrier * BARRIER_FALL.min(self.barrier.sqrt().sqrt());
            self.barrier = next.max(0.5 * last);
        }
        self.evaluate(compiled, point, Order::Values);
        self.rows.iter_mut().all(|row| {
            row.residual = row.residual_at(&self.floats);
            row.violation() <= NEARLY_FEASIBLE
        })
    }

    /// For each atom, its multiplier at the end of the last run, in the model's own units.
    pub(crate) fn multipliers(&self, compiled: &Compiled) -> Vec<f64> {
        let mut multipliers = vec![0.0; compiled.system.atoms.len()];
        for row in &self.rows {
            multipliers[row.index] += row.multiplier * row.weight / self.objective_weight;
        }
        multipliers
    }

    fn evaluate(&mut self, compiled: &Compiled, point: &[f64], order: Order) {
        self.floats.resize(compiled.system.tape.steps.len(), 0.0);
        self.work += compiled.system.evaluate_floats(&mut self.floats, point, order);
    }

    /// Lists the variables that have room to move, and moves each clear of its bounds.
    fn choose_free(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        point: &mut [f64],
        clearance: f64,
    ) {
        /// A variable with one bound comes to rest this many times its scale away from it.
        const FURTHEST_DRIFT: f64 = 100.0;
        self.free.clear();
        for (input, (&side, value)) in bounds.iter().zip(point).enumerate() {
            let scale = scale_of(side, *value);
            let inner = Interval::new(side.lo + clearance * scale, side.hi - clearance * scale);
            if compiled.real[input] && !inner.is_empty() && inner.is_interior(side) {
                *value = value.clamp(inner.lo, inner.hi);
                let towards_bound = f64::from(side.lo.is_finite()) - f64::from(side.hi.is_finite());
                let pull = towards_bound / (FURTHEST_DRIFT * scale);
                self.free.push(Free { input, side, multipliers: [0.0; 2], pull });
            }
        }
    }

    /// Scales the model at `point`, and gives the multipliers their first values.
    fn begin(&mut self, compiled: &Compiled, point: &[f64], barrier: f64) {
        let system = &compiled.system;
        (self.barrier, self.shift) = (barrier, 0.0);
        self.differentiate(compiled, point);
        self.objective_weight = self.weight_of_objective(compiled);
        for free in &mut self.free {
            free.multipliers = free.distances(point[free.input]).map(|room| barrier / room);
        }
        self.rows.clear();
        let chosen = match compiled.has_logic {
            true => system.chosen_atoms(&self.floats),
            false => (0..system.atoms.len() as u32).collect(),
        };
        for index in chosen.into_iter().map(|index| index as usize) {
            let atom = system.atoms[index];
            let moves = |entry: &(u32, _)| self.scales[entry.0 as usize] > 0.0;
            if !system.entries_of(&atom).iter().any(moves) {
                continue;
            }
            let (target, weight) = (atom.target, 1.0 / self.steepness(compiled, &atom));
            let row = |kind, bound, weight| Elastic::new(index, atom, kind, bound, weight);
            if extent(target) <= NARROW_TARGET {
                self.rows.push(row(Kind::Equation, target.midpoint(), weight));
                continue;
            }
            let sides = [(target.lo, -weight), (target.hi, weight)].into_iter();
            let sides = sides.filter(|side| side.0.is_finite());
            self.rows.extend(sides.map(|(bound, weight)| row(Kind::Inequality, bound, weight)));
        }
        self.rows.iter_mut().for_each(|row| row.begin(&self.floats, barrier));
    }

    /// Evaluates the first and second derivatives at `point`, and sets the scales there.
    fn differentiate(&mut self, compiled: &Compiled, point: &[f64]) {
        /// The work of one step of a tape in floats.
        const STEP_WORK: usize = 6;
        self.evaluate(compiled, point, Order::Derivatives);
        if let Some(hessians) = compiled.hessians() {
            hessians.evaluate_floats(&mut self.second_floats, point);
            self.work += (STEP_WORK * self.second_floats.len()) as u64;
        }
        fill(&mut self.scales, point.len(), 0.0);
        for free in &self.free {
            self.scales[free.input] = scale_of(free.side, point[free.input]);
        }
    }

    /// About the most that a formula changes when one variable moves by its scale.
    fn steepness(&self, compiled: &Compiled, atom: &Atom) -> f64 {
        let scale = |input: u32| self.scales[input as usize];
        let slopes = compiled.system.entries_of(atom).iter();
        let slopes = slopes.map(|&(input, slot)| self.floats[slot as usize] * scale(input));
        let finite = slopes.map(f64::abs).filter(|change| change.is_finite());
        finite.fold(FLATTEST, f64::max)
    }

    /// The slope of an objective may vanish at its minimum, so its curvature counts too, a little.
    fn weight_of_objective(&self, compiled: &Compiled) -> f64 {
        const CURVATURE_SHARE: f64 = 1e-3;
        let Some(objective) = compiled.system.objective else { return 1.0 };
        let entries = compiled.hessians().map_or(&[][..], |hessians| hessians.of(&objective));
        let curvatures = entries.iter().map(|entry| {
            let [a, b] = entry.inputs.map(|input| self.scales[input as usize]);
            CURVATURE_SHARE * (self.second_floats[entry.slot as usize] * a * b).abs()
        });
        let finite = curvatures.filter(|change| change.is_finite());
        1.0 / finite.fold(self.steepness(compiled, &objective), f64::max)
    }

    /// Each bound and each constraint keeps the objective above its minimum by the barrier's weight.
    fn last_barrier(&self, compiled: &Compiled) -> f64 {
        let value = compiled.system.objective.map_or(0.0, |atom| self.floats[atom.slot as usize]);
        let allowed = self.objective_weight * (RELATIVE_ACCURACY * value.abs() + ABSOLUTE_ACCURACY);
        let each = allowed / (self.free.len() + self.rows.len()) as f64;
        each.max(LAST_BARRIERS.0).min(LAST_BARRIERS.1)
    }

    /// Only the first call does anything.
    fn analyze_pattern(&mut self, compiled: &Compiled) {
        if self.pattern == Pattern::NotAnalyzed {
            let (system, mut pattern) = (&compiled.system, Matrix::default());
            pattern.clear(system.tape.inputs);
            for atom in &system.atoms {
                let real = system.entries_of(atom).iter().filter(|e| compiled.real[e.0 as usize]);
                pattern.entries.extend(real.map(|&(input, _)| (input, 0.0)));
                pattern.end_row();
            }
            let entries = compiled.hessians().map_or(&[][..], |hessians| &hessians.entries);
            for entry in entries.iter().filter(|entry| entry.inputs[0] != entry.inputs[1]) {
                pattern.entries.extend(entry.inputs.map(|input| (input, 0.0)));
                pattern.end_row();
            }
            let fits = self.normal.analyze(&pattern) && self.normal.cost() <= COSTLIEST_FACTOR;
            self.pattern = if fits { Pattern::Analyzed } else { Pattern::TooLarge };
        }
    }
}
