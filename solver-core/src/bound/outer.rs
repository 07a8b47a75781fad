//! Bounds the objective on a box by outer approximation: solve the linear program, add the planes
//! that its vertex violates, and solve again.

use std::sync::Arc;

use super::certificate::Certificate;
use super::lift::Lifted;
use super::program::{Program, Source};
use super::relevance::Relevance;
use super::row::Row;
use crate::contract::Setup;
use crate::contract::hull::{Hull, Start, WakeThreshold};
use crate::local::starting_value;
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::number::simplex::{Outcome, Status};
use crate::problem::Refuted;
use crate::tape::Values;

/// A bound of a slot that moves by this share wakes its constraints.
const WAKE_RATIO: f64 = 0.05;
/// In an infeasible box, propagation may chase an unbounded side out to the largest float. Beyond this
/// size such a bound is forgotten, so that the program can refute the box in ordinary numbers.
const RUNAWAY: f64 = 1e20;
/// A row that is not the model's own is dropped once it has not been tight for this many boxes.
const OLDEST: u8 = 1;
/// The first box gets this many rounds of cuts by rounding. Later ones are dense, and gain little.
const MOST_ROUNDINGS: usize = 10;

/// How long cuts are added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Patience {
    /// For a box that starts from nothing, and whose cuts serve all those below it.
    Root,
    Routine,
    /// For a box that is only looked into.
    Glance,
}

impl Patience {
    /// The most rounds, the most in a row that may gain little, and the share of the gap that is little.
    fn limits(self) -> (usize, usize, f64) {
        match self {
            Self::Root => (200, 8, 1e-3),
            Self::Routine => (20, 1, 0.08),
            Self::Glance => (3, 1, 0.1),
        }
    }
}

/// What the program of a box passes on to its parts. Its cuts hold only within that box.
#[derive(Debug)]
pub(crate) struct WarmStart {
    /// A facet is drawn again, so it has no row here.
    members: Vec<(Source, Option<Arc<Row>>, Status, u8)>,
    statuses: Vec<Status>,
}

impl WarmStart {
    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.members[..]) + self.statuses.len()
    }
}

/// A worker's scratch space for the outer approximation.
#[derive(Clone, Debug)]
pub(crate) struct Outer {
    pub(super) lifted: Arc<Lifted>,
    hull: Hull,
    sides: Vec<Interval>,
    /// By slot, its range over the solutions in the box.
    pub(super) ranges: Vec<Interval>,
    /// The costs of a solution that is still sought are at most this.
    pub(super) most_costs: f64,
    pub(super) program: Program,
    pub(super) certificate: Certificate,
    pub(super) relevance: Relevance,
    pub(super) patience: Patience,
    /// The rounds of cuts by rounding that the box may still have.
    roundings_left: usize,
    /// Whether the program's vertex is optimal for the objective.
    pub(super) is_solved: bool,
    /// A point of the inputs at which the next program gets tangents, or nothing.
    touch: Vec<f64>,
}

impl Outer {
    pub(crate) fn new(setup: &Setup, lifted: Arc<Lifted>) -> Self {
        let threshold = WakeThreshold { ratio: WAKE_RATIO, least: setup.least_move };
        Self {
            hull: Hull::new(setup.path, &lifted.tape, &lifted.plan, threshold),
            sides: Vec::new(),
            ranges: Vec::new(),
            most_costs: f64::INFINITY,
            program: Program::default(),
            certificate: Certificate::default(),
            relevance: Relevance::default(),
            patience: Patience::Root,
            roundings_left: 0,
            is_solved: false,
            touch: Vec::new(),
            lifted,
        }
    }

    pub(crate) fn take_work(&mut self) -> u64 {
        let own =
            std::mem::take(&mut self.program.work) + std::mem::take(&mut self.certificate.work);
        own + self.hull.take_work() + self.program.simplex.take_work()
    }

    /// Starts on a box, from the program of one that holds it.
    pub(crate) fn begin_box(&mut self, warm: Option<&WarmStart>) {
        let (program, rows) = (&mut self.program, &self.lifted.rows);
        program.members.clear();
        self.is_solved = false;
        self.touch.clear();
        self.roundings_left = if warm.is_none() { MOST_ROUNDINGS } else { 0 };
        let Some(warm) = warm else {
            fill(&mut program.statuses, self.lifted.tape.steps.len(), Status::AtLower);
            (0..)
                .zip(rows)
                .for_each(|(index, row)| program.add(Source::Stated(index), Arc::clone(row)));
            self.touch.extend(
                self.lifted.root[..self.lifted.tape.inputs]
                    .iter()
                    .map(|&side| starting_value(side)),
            );
            return;
        };
        program.statuses.clone_from(&warm.statuses);
        let nothing = Arc::new(Row { entries: Default::default(), range: Interval::ENTIRE });
        program.members.extend(warm.members.iter().map(|&(source, ref row, status, age)| {
            let row = if let Source::Stated(index) = source {
                &rows[index as usize]
            } else {
                row.as_ref().unwrap_or(&nothing)
            };
            super::program::Member { source, row: Arc::clone(row), status, age }
        }));
    }

    pub(crate) fn warm_start(&self) -> WarmStart {
        let kept = self.program.members.iter().filter_map(|member| {
            let age = if member.status == Status::Basic { member.age.saturating_add(1) } else { 0 };
            let row = match member.source {
                Source::Stated(_) => None,
                Source::Cutoff => return None,
                _ if age > OLDEST => return None,
                Source::Facet(..) => None,
                Source::Tangent(_) | Source::Derived => Some(Arc::clone(&member.row)),
            };
            Some((member.source, row, member.status, age))
        });
        WarmStart { members: kept.collect(), statuses: self.program.statuses.clone() }
    }

    /// Asks for the tangents at a point of the inputs, such as a local minimum.
    pub(crate) fn touch_at(&mut self, inputs: impl Iterator<Item = f64>) {
        self.touch.clear();
        self.touch.extend(inputs);
    }

    /// The inputs at which the program is least, if it was solved.
    pub(crate) fn minimizer(&self) -> Option<&[f64]> {
        self.is_solved.then(|| &self.program.point[..self.lifted.tape.inputs])
    }

    /// The objective there, in floats.
    pub(crate) fn estimate(&self) -> f64 {
        self.lifted.costs.value_at(&self.program.point) + self.lifted.offset.lo
    }

    /// For the witness mode: whether every row of the program may hold at these inputs.
    pub(crate) fn admits(&self, inputs: &[Interval]) -> bool {
        let (tape, mut values) = (&self.lifted.tape, Values::new(&self.lifted.tape));
        values.ranges[..tape.inputs].copy_from_slice(inputs);
        values.evaluate(tape, self.lifted.used.iter().map(|&slot| slot as usize));
        self.program.members.iter().all(|member| {
            let terms =
                member.row.entries.iter().map(|&(slot, by)| by * values.ranges[slot as usize]);
            !Interval::sum_of(terms).is_disjoint(member.row.range)
        })
    }

    /// Narrows the inputs of a box and its objective, which is at `objective`. Every solution that the
    /// box holds is kept.
    pub(crate) fn bound(
        &mut self,
        setup: &Setup,
        bounds: &mut [Interval],
        objective: usize,
        patience: Patience,
    ) -> Result<(), Refuted> {
        (self.is_solved, self.patience) = (false, patience);
        self.propagate(setup, bounds, bounds[objective].hi)?;
        self.load();
        let least = self.minimize(setup, patience)?;
        let least = (Interval::new(least, f64::INFINITY) + self.lifted.offset)
            .intersect(self.ranges[self.lifted.objective as usize]);
        bounds[objective] = bounds[objective].intersect(Interval::new(least.lo, f64::INFINITY));
        Refuted::unless(!least.is_empty() && !bounds[objective].is_empty())?;
        self.write_inputs(bounds)
    }

    pub(super) fn write_inputs(&self, bounds: &mut [Interval]) -> Result<(), Refuted> {
        let inputs = &mut bounds[..self.lifted.tape.inputs];
        inputs
            .iter_mut()
            .zip(&self.ranges)
            .for_each(|(side, &range)| *side = side.intersect(range));
        Refuted::if_empty(inputs)
    }

    /// The multiples of the objective's step within `costs`.
    pub(super) fn on_steps(&self, costs: Interval) -> Interval {
        self.lifted.step.map_or(costs, |step| ((costs / step).whole_part() * step).intersect(costs))
    }

    /// Sets the range of every slot. The lifted objective is below the true one, so below `cutoff` too.
    fn propagate(
        &mut self,
        setup: &Setup,
        bounds: &[Interval],
        cutoff: f64,
    ) -> Result<(), Refuted> {
        let lifted = &*self.lifted;
        let sought = self.on_steps(Interval::new(f64::NEG_INFINITY, cutoff) - lifted.offset);
        self.most_costs = sought.hi;
        lifted.plan.start_from(&bounds[..lifted.tape.inputs], &mut self.sides);
        if let Some(position) = lifted.plan.position(lifted.objective) {
            self.sides[position] = self.sides[position].intersect(sought + lifted.offset);
        }
        Refuted::if_empty(&self.sides)?;
        self.hull.narrow(&lifted.tape, &lifted.plan, &mut self.sides, Start::All, &|| {
            setup.stop.is_due()
        })?;
        self.ranges.clear();
        self.ranges.extend(
            lifted
                .root
                .iter()
                .enumerate()
                .map(|(slot, root)| root.intersect(self.hull.range(slot))),
        );
        for (range, root) in self.ranges.iter_mut().zip(&lifted.root) {
            if range.mignitude() > RUNAWAY && !range.is_bounded() {
                *range = *root;
            }
        }
        for (range, _) in self.ranges.iter_mut().zip(&lifted.whole).filter(|pair| *pair.1) {
            *range = range.whole_part();
        }
        Refuted::if_empty(&self.ranges)
    }

    /// Draws the facets on the present ranges, and hands the program to the simplex.
    pub(super) fn load(&mut self) {
        /// The work of drawing one facet.
        const FACET_WORK: u64 = 80;
        let (lifted, program) = (&*self.lifted, &mut self.program);
        let envelopes = lifted.envelopes(&self.ranges);
        program.members.retain_mut(|member| match member.source {
            Source::Facet(slot, facet) => {
                program.work += FACET_WORK;
                envelopes.facet(slot, facet).map(|row| member.row = Arc::new(row)).is_some()
            }
            _ => true,
        });
        program.set_ranges(lifted, &self.ranges);
        if !self.touch.is_empty() {
            let (tape, point) = (&lifted.tape, &mut self.touch);
            point.resize(tape.steps.len(), 0.0);
            tape.evaluate_floats(point, tape.inputs..tape.steps.len());
            program.add_tangents_at(envelopes, &lifted.terms, point);
            point.clear();
        }
        program.load(0);
    }

    /// Adds the planes that the vertex violates, and says whether there were any.
    pub(super) fn separate(&mut self) -> bool {
        let (lifted, known) = (&*self.lifted, self.program.members.len());
        let envelopes = lifted.envelopes(&self.ranges);
        self.relevance.assess(lifted, &self.ranges, &mut self.program);
        self.program.separate(envelopes, &lifted.terms, &self.relevance.matters);
        if self.patience != Patience::Glance {
            self.add_product_cuts();
        }
        self.program.load_new(known)
    }

    fn rounds_vertex(&mut self, setup: &Setup) -> bool {
        if self.roundings_left == 0 || self.patience != Patience::Root {
            return false;
        }
        self.roundings_left -= 1;
        let has_cuts = self.add_rounding_cuts();
        if !has_cuts {
            // The attempt has overwritten the multipliers, which the bound still needs.
            self.program.solve(f64::INFINITY, &setup.stop);
        }
        has_cuts
    }

    /// Refutes the box if the multipliers of an infeasible program prove it so.
    pub(super) fn check_infeasible(&mut self) -> Result<(), Refuted> {
        Refuted::unless(self.certificate.prove(&self.program, &[], &self.ranges) <= 0.0)
    }

    /// Returns a lower bound on the costs, and narrows the ranges by their reduced costs.
    fn minimize(&mut self, setup: &Setup, patience: Patience) -> Result<f64, Refuted> {
        let (most_rounds, most_slow, little) = patience.limits();
        let (mut last, mut slow_rounds, mut ceiling) = (f64::NEG_INFINITY, 0, self.most_costs);
        self.program.set_costs(&self.lifted.costs);
        for round in 1..=most_rounds {
            match self.program.solve(ceiling, &setup.stop) {
                Outcome::Optimal => {}
                Outcome::Stopped => break,
                Outcome::Infeasible => return self.check_infeasible().map(|()| f64::NEG_INFINITY),
                Outcome::AboveCeiling => {
                    self.prove_costs()?;
                    // Rounding has spoilt the proof, which a higher vertex may still give.
                    ceiling = f64::INFINITY;
                    continue;
                }
            }
            let value = self.program.in_model(self.program.simplex.objective());
            let gap = (self.most_costs - value).min((value + self.lifted.offset.lo).abs().max(1.0));
            slow_rounds = if value - last > little * gap { 0 } else { slow_rounds + 1 };
            last = value;
            self.program.set_gap(gap);
            if round == most_rounds
                || slow_rounds >= most_slow
                || setup.stop.is_due()
                || !(self.separate() || self.rounds_vertex(setup))
            {
                self.is_solved = true;
                break;
            }
        }
        self.prove_costs()
    }

    fn prove_costs(&mut self) -> Result<f64, Refuted> {
        let least = self.certificate.prove(&self.program, &self.lifted.costs.entries, &self.ranges);
        self.certificate.narrow(self.most_costs, &mut self.ranges)?;
        Ok(self.on_steps(Interval::new(least, f64::INFINITY)).lo)
    }
}
