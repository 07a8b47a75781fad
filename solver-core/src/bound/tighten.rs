//! Optimisation-based bound tightening: minimises and maximises each variable of a nonlinear term
//! over the program, under the cutoff. A bound that some vertex already comes near is skipped
//! (Gleixner, Berthold, Müller and Weltge, 2017).

use std::sync::Arc;

use super::outer::{Outer, Patience};
use super::program::{NOT_LOADED, Source};
use super::row::Row;
use crate::contract::Setup;
use crate::number::interval::Interval;
use crate::number::simplex::Outcome;
use crate::problem::Refuted;

/// A bound is skipped once a vertex has come within this share of the width of it.
const NEAR: f64 = 0.03;
/// Planes are added at most this often for one bound.
const MOST_ROUNDS: usize = 2;

impl Outer {
    /// Whether the solved program has a variable whose range matters to its planes.
    pub(crate) fn can_tighten(&self) -> bool {
        let is_open = |&slot: &u32| self.program.frames[slot as usize].unknown != NOT_LOADED;
        self.lifted.tightened.iter().any(is_open)
    }

    /// Narrows the inputs of the box that was just bounded, for about `budget` work at most. Returns
    /// the work. The box must be bounded again before its vertex is read.
    pub(crate) fn tighten(
        &mut self,
        setup: &Setup,
        bounds: &mut [Interval],
        budget: u64,
    ) -> (Result<(), Refuted>, u64) {
        let (lifted, statuses) = (Arc::clone(&self.lifted), self.program.statuses.clone());
        let before: Vec<_> = self.program.members.iter().map(|member| member.status).collect();
        let costs = Row {
            range: Interval::new(f64::NEG_INFINITY, self.most_costs),
            ..lifted.costs.clone()
        };
        self.program.add(Source::Cutoff, Arc::new(costs));
        self.program.load(before.len());
        (self.is_solved, self.patience) = (false, Patience::Glance);
        let mut work = 0;
        let outcome =
            self.tighten_each(setup, budget, &mut work).and_then(|()| self.write_inputs(bounds));
        // The objective's own basis is the better start for what follows.
        self.program.members.truncate(before.len());
        self.program
            .members
            .iter_mut()
            .zip(before)
            .for_each(|(member, status)| member.status = status);
        self.program.statuses = statuses;
        (outcome, work)
    }

    fn tighten_each(&mut self, setup: &Setup, budget: u64, work: &mut u64) -> Result<(), Refuted> {
        let lifted = Arc::clone(&self.lifted);
        let both_ends =
            lifted.tightened.iter().flat_map(|&slot| [(slot as usize, 1.0), (slot as usize, -1.0)]);
        let mut waiting: Vec<(usize, f64)> =
            both_ends.filter(|end| self.program.frames[end.0].unknown != NOT_LOADED).collect();
        loop {
            let distance = |&(slot, sign): &(usize, f64)| {
                let range = self.ranges[slot] * sign;
                ((sign * self.program.point[slot] - range.lo) / (range.hi - range.lo)).min(1.0)
            };
            let is_half_open = |&(slot, sign): &(usize, f64)| {
                let range = self.ranges[slot] * sign;
                range.hi == f64::INFINITY && sign * self.program.point[slot] > range.lo
            };
            waiting.retain(|end| distance(end) > NEAR || is_half_open(end));
            // The nearest takes the fewest pivots.
            let nearest = (0..waiting.len())
                .min_by(|&a, &b| distance(&waiting[a]).total_cmp(&distance(&waiting[b])));
            *work += self.take_work();
            match nearest.filter(|_| *work < budget && !setup.stop.is_due()) {
                Some(place) => self.tighten_end(setup, waiting.swap_remove(place))?,
                None => return Ok(()),
            }
        }
    }

    /// Raises the lower bound of `sign` times a slot.
    fn tighten_end(&mut self, setup: &Setup, (slot, sign): (usize, f64)) -> Result<(), Refuted> {
        let Some(costs) = Row::new([(slot as u32, Interval::point(sign))], Interval::ENTIRE) else {
            return Ok(());
        };
        self.program.set_costs(&costs);
        for round in 1..=MOST_ROUNDS {
            if self.program.solve(f64::INFINITY, &setup.stop) == Outcome::Infeasible {
                return self.check_infeasible();
            }
            if round == MOST_ROUNDS || !self.separate() {
                break;
            }
        }
        let least = self.certificate.prove(&self.program, &costs.entries, &self.ranges);
        self.certificate.narrow((self.ranges[slot] * sign).hi, &mut self.ranges)?;
        let range = self.ranges[slot].intersect(Interval::new(least, f64::INFINITY) * sign);
        self.ranges[slot] = if self.lifted.whole[slot] { range.whole_part() } else { range };
        Refuted::unless(!self.ranges[slot].is_empty())?;
        let frame = self.program.frames[slot];
        self.program.simplex.limits[frame.unknown as usize] = frame.scaled(self.ranges[slot]);
        Ok(())
    }
}
