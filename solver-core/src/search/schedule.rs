//! Decides which contractors are worth their work. It counts work and not seconds, so a search
//! repeats exactly.

use std::time::Duration;

use super::{Contractor, ContractorStatistics};
use crate::number::interval::Interval;

/// Boxes are told apart by size, since what fails on wide ones may excel on narrow ones.
const SIZES: usize = 24;
/// The gain that refuting a box counts as. Halving one side gains 0.5.
pub(super) const REFUTATION: f64 = 1.5;
/// The record of a size is halved when it covers this many boxes, so that it follows the search.
const MEMORY: f64 = 400.0;
/// A gain of 1 is expected to save the work of this many boxes.
const BOXES_SAVED: f64 = 4.0;
/// The share of that work which a contractor that does not pay may still use up.
const EXPLORATION: f64 = 0.02;

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    calls: f64,
    gain: f64,
    work: f64,
}

impl Record {
    fn add(&mut self, other: Self) {
        *self = Self {
            calls: self.calls + other.calls,
            gain: self.gain + other.gain,
            work: self.work + other.work,
        };
    }
}

const KINDS: usize = Contractor::ALL.len();
/// The record of whole boxes comes after those of the contractors.
const BOXES: usize = KINDS;
/// Then come those of shaving the sides most to blame, and of shaving every side.
const SHAVING: usize = KINDS + 1;

#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    calls: u64,
    refuted: u64,
    gain: f64,
    work: u64,
    time: Duration,
}

/// What each contractor has gained and cost.
#[derive(Clone, Debug, Default)]
pub(super) struct Ledger {
    records: [[Record; KINDS + 3]; SIZES],
    totals: [Totals; KINDS],
}

impl Ledger {
    pub(super) fn absorb(&mut self, other: &Self) {
        for (own, other) in self
            .records
            .iter_mut()
            .zip(&other.records)
            .filter(|(_, other)| other[BOXES].calls > 0.0)
        {
            if own[BOXES].calls > MEMORY {
                own.iter_mut().for_each(|record| {
                    *record = Record {
                        calls: record.calls / 2.0,
                        gain: record.gain / 2.0,
                        work: record.work / 2.0,
                    }
                });
            }
            own.iter_mut().zip(other).for_each(|(own, &other)| own.add(other));
        }
        for (own, other) in self.totals.iter_mut().zip(&other.totals) {
            own.calls += other.calls;
            own.refuted += other.refuted;
            own.gain += other.gain;
            own.work += other.work;
            own.time += other.time;
        }
    }

    pub(super) fn statistics(&self) -> Vec<ContractorStatistics> {
        let used = Contractor::ALL.iter().zip(&self.totals).filter(|(_, totals)| totals.calls > 0);
        used.map(|(&contractor, &Totals { calls, refuted, gain, work, time })| {
            ContractorStatistics { contractor, calls, refuted, gain, work, time }
        })
        .collect()
    }
}

/// A worker's view: what was known when its task began, and what the task has added.
#[derive(Clone, Debug, Default)]
pub(super) struct Schedule {
    known: Ledger,
    pub(super) added: Ledger,
    size: usize,
    /// The gain that a contractor is credited with before it has run.
    hope: f64,
    dice: u64,
    pub(super) always: bool,
}

impl Schedule {
    pub(super) fn begin(&mut self, known: &Ledger, seed: u64) {
        self.known.records = known.records;
        self.added = Ledger::default();
        self.dice = seed;
    }

    /// Notes the size of the box at hand: the mean logarithm of its widths.
    pub(super) fn look_at(&mut self, sides: &[Interval]) {
        let exponent =
            |side: &Interval| (((side.hi - side.lo).to_bits() >> 52) as i64 - 1023).clamp(-24, 24);
        self.hope = REFUTATION.max(0.1 * sides.len() as f64);
        let mean = sides.iter().map(exponent).sum::<i64>() as f64 / sides.len().max(1) as f64;
        // Finest near widths of 1, where most searches spend their time.
        self.size = (SIZES as f64 / 2.0 + mean / (1.0 + mean.abs() / 14.0) * 1.3)
            .clamp(0.0, SIZES as f64 - 1.0) as usize;
    }

    fn record_of(&self, kind: usize) -> Record {
        let mut record = self.known.records[self.size][kind];
        record.add(self.added.records[self.size][kind]);
        record
    }

    /// The work that a gain of 1 is expected to save.
    pub(super) fn worth_of_gain(&self, work_so_far: u64) -> f64 {
        let boxes = self.record_of(BOXES);
        BOXES_SAVED * (boxes.work + work_so_far as f64) / (boxes.calls + 1.0)
    }

    /// A contractor's record at this size, begun with one hopeful call of the expected work.
    fn outlook(&self, contractor: Contractor, expected_work: u64) -> Record {
        let mut record = self.record_of(contractor as usize);
        record.add(Record { calls: 1.0, gain: self.hope, work: expected_work as f64 + 1.0 });
        record
    }

    /// Its gain for each unit of work.
    pub(super) fn rate(&self, contractor: Contractor, expected_work: u64) -> f64 {
        let record = self.outlook(contractor, expected_work);
        record.gain / record.work
    }

    /// Whether to run a contractor now. One that does not pay is still tried now and then.
    pub(super) fn wants(
        &mut self,
        contractor: Contractor,
        expected_work: u64,
        work_so_far: u64,
    ) -> bool {
        if self.always || self.record_of(contractor as usize).calls == 0.0 {
            return true;
        }
        let (record, worth) =
            (self.outlook(contractor, expected_work), self.worth_of_gain(work_so_far));
        let payoff = record.gain * worth / record.work;
        let exploring = EXPLORATION * worth * record.calls / record.work;
        self.roll((payoff * payoff).max(exploring))
    }

    fn roll(&mut self, chance: f64) -> bool {
        self.dice = self.dice.wrapping_add(0x9E37_79B9_7F4A_7C15);
        (self.dice as f64) < chance * u64::MAX as f64
    }

    /// The rate that a contractor has really earned at this size; zero if it has not run.
    pub(super) fn earned_rate(&self, contractor: Contractor) -> f64 {
        let record = self.record_of(contractor as usize);
        record.gain / (record.work + 1.0)
    }

    /// Whether to shave every side. Blame can miss the few that pay, such as the end of a chain.
    pub(super) fn wants_every_side(&self) -> bool {
        let [some, all] = [SHAVING, SHAVING + 1].map(|kind| self.record_of(kind));
        some.calls > 0.0
            && (all.gain * some.work > some.gain * all.work || all.work < 0.15 * some.work)
    }

    pub(super) fn record_shaving(&mut self, every_side: bool, gain: Option<f64>, work: u64) {
        let record = Record { calls: 1.0, gain: gain.unwrap_or(REFUTATION), work: work as f64 };
        self.added.records[self.size][SHAVING + usize::from(every_side)].add(record);
    }

    /// `gain` is `None` if the box was refuted.
    pub(super) fn record(
        &mut self,
        contractor: Contractor,
        gain: Option<f64>,
        work: u64,
        time: Duration,
    ) {
        let record =
            Record { calls: 1.0, gain: gain.unwrap_or(REFUTATION), work: work as f64 + 1.0 };
        self.added.records[self.size][contractor as usize].add(record);
        let totals = &mut self.added.totals[contractor as usize];
        totals.calls += 1;
        totals.refuted += u64::from(gain.is_none());
        totals.gain += gain.unwrap_or(0.0);
        totals.work += work;
        totals.time += time;
    }

    pub(super) fn record_box(&mut self, work: u64) {
        self.added.records[self.size][BOXES].add(Record {
            calls: 1.0,
            gain: 0.0,
            work: work as f64,
        });
    }
}
