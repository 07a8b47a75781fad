//! Decides which contractors are worth their work. It counts work and not seconds, so a search
//! repeats exactly.
//!
//! A contractor's gain on a box is the sum of the shares of their width that the sides lost. Its
//! rate is its gain for each unit of work.

mod ledger;

use std::time::Duration;

pub(super) use ledger::Ledger;
use ledger::{Account, Record, SIZES};

use super::recipe::Id;
use crate::contract::Effort;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::Refuted;

/// The gain that refuting a box counts as. Halving one side gains 0.5.
const REFUTATION: f64 = 1.5;
/// Before it has run, a contractor is credited with a refutation, or with this share of every side
/// if that is more. So each gets a fair trial.
const PRIOR_SHARE: f64 = 0.1;
/// A gain of 1 is expected to save the work of this many boxes.
const BOXES_SAVED: f64 = 4.0;
/// A gain is worth at most this many times the work that another contractor takes for it.
const RIVAL_PREMIUM: f64 = 4.0;
/// The share of that work which a contractor that does not pay may still use up.
const EXPLORATION: f64 = 0.02;
/// Full effort gets at least this share of the work that limited effort has had.
const FULL_EFFORT_SHARE: f64 = 0.15;

/// Widths beyond two to this power, or below its inverse, are all of one size.
const WIDEST_EXPONENT: i64 = 24;
/// Near widths of 1, where most searches spend their time, doubling a box moves it this many sizes.
const SIZES_PER_DOUBLING: f64 = 1.3;
/// This many doublings away from there, the sizes are twice as coarse on average.
const COARSENING: f64 = 14.0;

/// The step of a Weyl sequence: 2^64 over the golden ratio, which spreads it most evenly.
const WEYL_STEP: u64 = 0x9E37_79B9_7F4A_7C15;
/// An arbitrary odd number, which puts the sequences of neighbouring tasks far apart.
const TASK_STRIDE: u64 = 0xD6E8_FEB8_6659_FD93;

/// Whether a contractor that does not pay is run less often.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backoff {
    On,
    Off,
}

/// A worker's view: what was known when its task began, and what the task has added.
#[derive(Clone, Debug)]
pub(super) struct Schedule {
    backoff: Backoff,
    known: Ledger,
    pub(super) added: Ledger,
    /// The size of the box at hand.
    size: usize,
    /// The gain that a contractor is credited with before it has run.
    prior_gain: f64,
    /// Stands in for random numbers.
    weyl_sequence: u64,
}

impl Schedule {
    pub(super) fn new(backoff: Backoff) -> Self {
        let (known, added) = Default::default();
        Self { backoff, known, added, size: 0, prior_gain: 0.0, weyl_sequence: 0 }
    }

    pub(super) fn begin_task(&mut self, known: &Ledger, serial: u64) {
        self.known.clone_from(known);
        self.added = Ledger::default();
        // A first box that is refuted unseen must not be recorded at the size of another task's box.
        self.size = 0;
        self.weyl_sequence = serial.wrapping_mul(TASK_STRIDE);
    }

    /// Notes the size of the box at hand, by the mean logarithm of its widths.
    pub(super) fn look_at(&mut self, sides: &[Interval]) {
        let exponent = |&side: &Interval| {
            binary_exponent(extent(side)).clamp(-WIDEST_EXPONENT, WIDEST_EXPONENT)
        };
        let mean = sides.iter().map(exponent).sum::<i64>() as f64 / sides.len().max(1) as f64;
        let offset = mean / (1.0 + mean.abs() / COARSENING) * SIZES_PER_DOUBLING;
        self.size = (SIZES as f64 / 2.0 + offset).clamp(0.0, SIZES as f64 - 1.0) as usize;
        self.prior_gain = REFUTATION.max(PRIOR_SHARE * sides.len() as f64);
    }

    fn record_of(&self, account: Account) -> Record {
        self.known.get(self.size, account) + self.added.get(self.size, account)
    }

    /// The work that a gain of 1 is expected to save.
    fn worth_of_gain(&self, work_so_far: u64) -> f64 {
        let boxes = self.record_of(Account::Boxes);
        BOXES_SAVED * (boxes.work + work_so_far as f64) / (boxes.calls + 1.0)
    }

    /// A contractor's record at this size, begun with one call of the prior gain and the expected work.
    fn with_prior(&self, account: Account, expected_work: u64) -> Record {
        self.record_of(account) + Record::of_one_call(self.prior_gain, expected_work + 1)
    }

    pub(super) fn expected_rate(&self, id: Id, expected_work: u64) -> f64 {
        let record = self.with_prior(Account::Calls(id), expected_work);
        record.gain / record.work
    }

    /// The rate that a contractor has really had at this size; zero if it has not run.
    fn measured_rate(&self, id: Id) -> f64 {
        let record = self.record_of(Account::Calls(id));
        record.gain / (record.work + 1.0)
    }

    /// Whether to run a contractor now. One that does not pay is still tried now and then.
    /// Its gains are divided by `handicap`, and those trials by the square root of that.
    pub(super) fn wants(
        &mut self,
        id: Id,
        handicap: f64,
        expected_work: u64,
        work_so_far: u64,
    ) -> bool {
        self.finds_worthwhile(Account::Calls(id), handicap, expected_work, work_so_far)
    }

    /// The same for the outer approximation.
    pub(super) fn wants_outer(&mut self, work_so_far: u64) -> bool {
        self.finds_worthwhile(Account::Outer, 1.0, work_so_far, work_so_far)
    }

    /// Its gain is the share of the box's gap that it closed.
    pub(super) fn record_outer(&mut self, gain: Result<f64, Refuted>, work: u64) {
        self.added.add(
            self.size,
            Account::Outer,
            Record::of_one_call(gain.unwrap_or(REFUTATION), work),
        );
    }

    /// The same for a proof of the whole box.
    pub(super) fn wants_whole_proof(&mut self, work_so_far: u64) -> bool {
        self.finds_worthwhile(Account::WholeProofs, 1.0, work_so_far, work_so_far)
    }

    pub(super) fn record_whole_proof(&mut self, gain: Result<f64, Refuted>, work: u64) {
        let record = Record::of_one_call(gain.unwrap_or(REFUTATION), work);
        self.added.add(self.size, Account::WholeProofs, record);
    }

    fn finds_worthwhile(
        &mut self,
        account: Account,
        handicap: f64,
        expected_work: u64,
        work_so_far: u64,
    ) -> bool {
        if self.backoff == Backoff::Off || self.record_of(account).calls == 0.0 {
            return true;
        }
        let (record, worth) =
            (self.with_prior(account, expected_work), self.worth_of_gain(work_so_far));
        let payoff = record.gain / handicap * worth / record.work;
        let exploring = EXPLORATION / handicap.sqrt() * worth * record.calls / record.work;
        self.draw((payoff * payoff).max(exploring))
    }

    /// True with this probability.
    fn draw(&mut self, probability: f64) -> bool {
        self.weyl_sequence = self.weyl_sequence.wrapping_add(WEYL_STEP);
        (self.weyl_sequence as f64) < probability * u64::MAX as f64
    }

    /// How hard a contractor is to try. Full effort gets the first box of each size and some later
    /// trials, since stopping early can miss the few sides that pay, such as the end of a chain.
    pub(super) fn effort(
        &self,
        id: Id,
        rivals: impl Iterator<Item = Id>,
        work_so_far: u64,
    ) -> Effort {
        let limited = self.record_of(Account::LimitedCalls(id));
        let full = self.record_of(Account::FullCalls(id));
        let has_better_rate = full.gain * limited.work > limited.gain * full.work;
        let is_first = self.record_of(Account::Boxes).calls == 0.0;
        if is_first || has_better_rate || full.work < FULL_EFFORT_SHARE * limited.work {
            return Effort::Full;
        }
        let rates = rivals.filter(|&rival| rival != id).map(|rival| self.measured_rate(rival));
        let most = RIVAL_PREMIUM / rates.fold(0.0, f64::max);
        Effort::WhilePaying { worth_of_gain: self.worth_of_gain(work_so_far).min(most) }
    }

    /// Records one call of a contractor.
    pub(super) fn record(&mut self, id: Id, gain: Result<f64, Refuted>, work: u64, time: Duration) {
        let record = Record::of_one_call(gain.unwrap_or(REFUTATION), work + 1);
        self.added.add(self.size, Account::Calls(id), record);
        let totals = &mut self.added.totals[id.index()];
        totals.calls += 1;
        totals.refuted += u64::from(gain.is_err());
        totals.gain += gain.unwrap_or(0.0);
        totals.work += work;
        totals.time += time;
    }

    /// Records the same call under the effort that [`effort`](Self::effort) gave it.
    pub(super) fn record_effort(
        &mut self,
        id: Id,
        effort: Effort,
        gain: Result<f64, Refuted>,
        work: u64,
    ) {
        let account = match effort {
            Effort::Full => Account::FullCalls(id),
            Effort::WhilePaying { .. } => Account::LimitedCalls(id),
        };
        self.added.add(self.size, account, Record::of_one_call(gain.unwrap_or(REFUTATION), work));
    }

    pub(super) fn record_box(&mut self, work: u64) {
        self.added.add(self.size, Account::Boxes, Record::of_one_call(0.0, work));
    }
}

/// The logarithm to base 2 of a float that is not negative, rounded down.
fn binary_exponent(value: f64) -> i64 {
    (value.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i64 - i64::from(f64::MAX_EXP - 1)
}
