//! The default way to narrow a box. The steps are those of "What happens to one box" in
//! `docs/architecture.md`.

use smallvec::SmallVec;

use super::{Contracted, Contractors, Id, Pass};
use crate::compile::Compiled;
use crate::contract::hull::Start;
use crate::contract::{Convergence, Effort, Movement, Needs};
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::problem::layer::Cell;
use crate::search::context::Context;

/// Past this many unknowns, a relaxation costs more than trying the proof on a box that is nearly solved.
const MANY_UNKNOWNS: usize = 100;
/// A box is nearly solved once every side is narrower than this.
const NEARLY_SOLVED: f64 = 1e-5;

/// Hull consistency and the layers take at most this many turns each. Splitting then does better.
const MOST_PROPAGATIONS: usize = 100;
/// The same for the rounds.
const MOST_ROUNDS: usize = 50;
/// A contractor that converges linearly goes before a quadratic one only if it gains this many times
/// as much for its work, since the other's gains grow as the box shrinks. Among roots, it must
/// also gain that much more to be run at all.
const LINEAR_HANDICAP: f64 = 4.0;
/// A box converges if a quadratic contractor takes this share off the average side.
const CONVERGING: f64 = 0.6;
/// A gain above this is passed on by hull consistency. Halving one side gains 0.5.
const GAIN_TO_PROPAGATE: f64 = 0.02;
/// A new round starts when a contractor takes this share off the average side,
const SHARE_TO_REPEAT: f64 = 0.05;
/// and gains this much more. A linear one must gain more, as its next call will gain less.
const QUADRATIC_GAIN_TO_REPEAT: f64 = 0.5;
const LINEAR_GAIN_TO_REPEAT: f64 = 1.0;
/// This gain is enough for a linear one that went first, and did better than any other is expected to.
const LEADING_GAIN_TO_REPEAT: f64 = 0.5;

/// How one round ended.
enum Round {
    GainedMuch,
    Ended(Contracted),
}

/// A contractor's turn in a round.
#[derive(Clone, Copy)]
struct Turn {
    /// Its place among the members.
    place: usize,
    convergence: Convergence,
    /// The gain that the schedule expects for each unit of its work.
    expected_rate: f64,
}

impl Turn {
    fn handicap(self) -> f64 {
        match self.convergence {
            Convergence::Quadratic => 1.0,
            Convergence::Linear => LINEAR_HANDICAP,
        }
    }
}

/// What one call of a contractor came to.
#[derive(Clone, Copy)]
struct Call {
    gain: f64,
    work: u64,
}

impl Contractors {
    pub(super) fn run_default(
        &mut self,
        context: &Context,
        once: &[usize],
        rounds: &[usize],
        cell: &mut Cell,
        pass: Pass,
    ) -> Result<Contracted, Refuted> {
        // 1. Hull consistency, which may all but solve a large system.
        if self.propagate_first(context, cell, pass)? == Contracted::Converging {
            return Ok(Contracted::Converging);
        }
        // 2. The contractors that run once, on boxes that reach to infinity or to a pole.
        for &place in once {
            if self.is_due(context, place, 1.0, &cell.bounds) {
                self.run_scheduled(context, place, rounds, &mut cell.bounds)?;
                self.propagate(context, cell, Start::Narrowed)?;
            }
        }
        // 3. Rounds of the costly ones, such as the relaxation, for as long as one gains much.
        if !rounds.is_empty() {
            for _ in 0..MOST_ROUNDS {
                if let Round::Ended(contracted) = self.run_round(context, rounds, cell)? {
                    return Ok(contracted);
                }
            }
        }
        Ok(Contracted::Stalled)
    }

    fn propagate_first(
        &mut self,
        context: &Context,
        cell: &mut Cell,
        pass: Pass,
    ) -> Result<Contracted, Refuted> {
        if pass == Pass::Resumed {
            self.propagate(context, cell, Start::Narrowed)?;
            return Ok(Contracted::Stalled);
        }
        self.propagate(context, cell, Start::All)?;
        let compiled = context.compiled();
        let is_nearly_solved = seeks_roots(compiled)
            && compiled.real_count > MANY_UNKNOWNS
            && compiled.variables_of(&cell.bounds).iter().all(|&side| extent(side) < NEARLY_SOLVED);
        Ok(if is_nearly_solved { Contracted::Converging } else { Contracted::Stalled })
    }

    /// Hull consistency, in turn with the layers.
    fn propagate(
        &mut self,
        context: &Context,
        cell: &mut Cell,
        mut start: Start,
    ) -> Result<(), Refuted> {
        for _ in 0..MOST_PROPAGATIONS {
            self.narrow_by(context, Id::HULL, &mut cell.bounds, |this, bounds| {
                this.workspace.narrow_to_hull(&context.setup, bounds, start)
            })?;
            if self.run_layers(context, cell)? == Movement::Little {
                break;
            }
            start = Start::Narrowed;
        }
        Ok(())
    }

    /// Gives each contractor of `rounds` a turn, until one gains much.
    fn run_round(
        &mut self,
        context: &Context,
        rounds: &[usize],
        cell: &mut Cell,
    ) -> Result<Round, Refuted> {
        let compiled = context.compiled();
        let unknowns = compiled.real_count as f64;
        self.schedule.look_at(compiled.variables_of(&cell.bounds));
        let turns = self.order_by_rate(rounds);
        for (rank, turn) in turns.iter().enumerate() {
            if compiled.is_narrow(&cell.bounds) || context.is_interrupted() {
                break;
            }
            let handicap = if seeks_roots(compiled) { turn.handicap() } else { 1.0 };
            if !self.is_due(context, turn.place, handicap, &cell.bounds) {
                continue;
            }
            let call = self.run_scheduled(context, turn.place, rounds, &mut cell.bounds)?;
            let is_quadratic = turn.convergence == Convergence::Quadratic;
            if is_quadratic && seeks_roots(compiled) && call.gain > CONVERGING * unknowns {
                return Ok(Round::Ended(Contracted::Converging));
            }
            if call.gain > GAIN_TO_PROPAGATE {
                self.propagate(context, cell, Start::Narrowed)?;
            }
            if gained_much(call, &turns, rank, unknowns) {
                return Ok(Round::GainedMuch);
            }
        }
        Ok(Round::Ended(Contracted::Stalled))
    }

    /// The contractor that is expected to gain most for its work goes first.
    fn order_by_rate(&self, rounds: &[usize]) -> SmallVec<[Turn; 4]> {
        let turn = |&place: &usize| {
            let member = &self.members[place];
            let expected_rate = self.schedule.expected_rate(member.id, member.expected_work);
            Turn { place, convergence: member.contractor.convergence(), expected_rate }
        };
        let priority = |turn: &Turn| turn.expected_rate / turn.handicap();
        let mut turns: SmallVec<_> = rounds.iter().map(turn).collect();
        turns.sort_by(|a, b| priority(b).total_cmp(&priority(a)));
        turns
    }

    /// Whether a contractor applies to the box, and the schedule wants it now.
    fn is_due(
        &mut self,
        context: &Context,
        place: usize,
        handicap: f64,
        bounds: &[Interval],
    ) -> bool {
        let member = &self.members[place];
        member.contractor.applies_to(context.compiled().variables_of(bounds))
            && self.is_worthwhile(member.id, handicap, member.expected_work)
    }

    /// Runs a contractor with the effort that the schedule allows it beside those of `rounds`.
    fn run_scheduled(
        &mut self,
        context: &Context,
        place: usize,
        rounds: &[usize],
        bounds: &mut [Interval],
    ) -> Result<Call, Refuted> {
        let (id, work_before) = (self.members[place].id, self.workspace.work);
        let mut effort = Effort::Full;
        let gain = self.narrow_by(context, id, bounds, |this, bounds| {
            // Hull consistency has run, so its ranges are at hand.
            if this.members[place].contractor.needs() == Needs::Smear {
                this.measure_smear(context);
            }
            let rivals = rounds.iter().map(|&rival| this.members[rival].id);
            effort = this.schedule.effort(id, rivals, this.workspace.work);
            let contractor = &mut this.members[place].contractor;
            contractor.contract(&context.setup, &mut this.workspace, bounds, effort)
        });
        let work = self.workspace.work - work_before;
        self.schedule.record_effort(id, effort, gain, work);
        Ok(Call { gain: gain?, work })
    }
}

/// Whether the answer is isolated roots, which Newton's method can finish.
fn seeks_roots(compiled: &Compiled) -> bool {
    compiled.determined && compiled.objective.is_none()
}

/// Whether the call of the turn at `rank` earns another round.
fn gained_much(call: Call, turns: &[Turn], rank: usize, unknowns: f64) -> bool {
    let on_average = SHARE_TO_REPEAT * unknowns;
    match turns[rank].convergence {
        Convergence::Quadratic => call.gain > on_average + QUADRATIC_GAIN_TO_REPEAT,
        Convergence::Linear => {
            let rate = call.gain / call.work as f64;
            let leads = rank == 0 && turns[1..].iter().all(|other| rate > other.expected_rate);
            call.gain > on_average + LINEAR_GAIN_TO_REPEAT
                || (leads && call.gain > LEADING_GAIN_TO_REPEAT)
        }
    }
}
