//! What each contractor has gained and cost, on boxes of each size.

use std::ops::Add;
use std::time::Duration;

use crate::problem::Contractor;
use crate::search::ContractorStatistics;
use crate::search::recipe::Id;

/// Boxes are told apart by size, since what fails on wide ones may excel on narrow ones.
pub(super) const SIZES: usize = 24;
/// The records of a size are halved when they cover this many boxes, so that they follow the search.
const MEMORY: f64 = 400.0;

/// The sums over some calls.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Record {
    pub(super) calls: f64,
    pub(super) gain: f64,
    pub(super) work: f64,
}

impl Record {
    pub(super) fn of_one_call(gain: f64, work: u64) -> Self {
        Self { calls: 1.0, gain, work: work as f64 }
    }

    fn halved(self) -> Self {
        Self { calls: self.calls / 2.0, gain: self.gain / 2.0, work: self.work / 2.0 }
    }
}

impl Add for Record {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            calls: self.calls + other.calls,
            gain: self.gain + other.gain,
            work: self.work + other.work,
        }
    }
}

/// What a record is of.
#[derive(Clone, Copy, Debug)]
pub(super) enum Account {
    /// All the work on whole boxes.
    Boxes,
    /// Every use of the outer approximation, where it is not used on every box.
    Outer,
    /// Every attempt at a proof of a whole box.
    WholeProofs,
    /// Every call of a contractor.
    Calls(Id),
    /// Those that went on only while they paid.
    LimitedCalls(Id),
    /// Those that the schedule gave full effort.
    FullCalls(Id),
}

impl Account {
    const COUNT: usize = 3 + 3 * Id::COUNT;

    fn index(self) -> usize {
        match self {
            Self::Boxes => 0,
            Self::Outer => Self::COUNT - 1,
            Self::WholeProofs => Self::COUNT - 2,
            Self::Calls(id) => 1 + id.index(),
            Self::LimitedCalls(id) => 1 + Id::COUNT + id.index(),
            Self::FullCalls(id) => 1 + 2 * Id::COUNT + id.index(),
        }
    }
}

/// A contractor's sums over a whole search, for the statistics.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub(super) calls: u64,
    pub(super) refuted: u64,
    pub(super) gain: f64,
    pub(super) work: u64,
    pub(super) time: Duration,
}

/// The records of a whole search, or of one task.
#[derive(Clone, Debug)]
pub(in crate::search) struct Ledger {
    records: [[Record; Account::COUNT]; SIZES],
    pub(super) totals: [Totals; Id::COUNT],
}

impl Default for Ledger {
    fn default() -> Self {
        Self {
            records: [[Record::default(); Account::COUNT]; SIZES],
            totals: [Totals::default(); Id::COUNT],
        }
    }
}

impl Ledger {
    pub(super) fn get(&self, size: usize, account: Account) -> Record {
        self.records[size][account.index()]
    }

    pub(super) fn add(&mut self, size: usize, account: Account, record: Record) {
        self.records[size][account.index()] = self.get(size, account) + record;
    }

    /// Adds the records of a task.
    pub(in crate::search) fn absorb(&mut self, task: &Self) {
        for size in (0..SIZES).filter(|&size| task.get(size, Account::Boxes).calls > 0.0) {
            let is_full = self.get(size, Account::Boxes).calls > MEMORY;
            for (own, &added) in self.records[size].iter_mut().zip(&task.records[size]) {
                *own = if is_full { own.halved() } else { *own } + added;
            }
        }
        for (own, added) in self.totals.iter_mut().zip(&task.totals) {
            own.calls += added.calls;
            own.refuted += added.refuted;
            own.gain += added.gain;
            own.work += added.work;
            own.time += added.time;
        }
    }

    pub(in crate::search) fn statistics(&self) -> Vec<ContractorStatistics> {
        let statistics = |&contractor: &Contractor| {
            let Totals { calls, refuted, gain, work, time } =
                self.totals[Id::of(contractor).index()];
            ContractorStatistics { contractor, calls, refuted, gain, work, time }
        };
        Contractor::ALL.iter().map(statistics).filter(|used| used.calls > 0).collect()
    }
}
