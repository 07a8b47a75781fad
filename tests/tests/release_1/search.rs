//! Searches and their answers.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use solver::{
    Answer, Cancel, Contractor, ContractorStatistics, Doubt, Interval, Narrowing, Options,
    Progress, Proof, Ranges, Residual, Search, Solution, Status, Technique, Var,
};

implements!(Options: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default);
const _: fn() -> Options = Options::new;
const _: fn(Options, f64) -> Options = Options::precision;
const _: fn(Options, usize) -> Options = Options::max_solutions;
const _: fn(Options) -> Options = Options::first;
const _: fn(Options, Duration) -> Options = Options::timeout;
const _: fn(Options, usize) -> Options = Options::max_memory;
const _: fn(Options, usize) -> Options = Options::threads;
const _: fn(Options, f64) -> Options = Options::gap;
const _: fn(Options, f64) -> Options = Options::absolute_gap;
const _: fn(Options, f64) -> Options = Options::tolerance;
const _: fn(Options, bool) -> Options = Options::merge;
const _: fn(Options, bool) -> Options = Options::holes;
const _: fn(Options, Technique) -> Options = Options::without;
const _: fn(Options, bool) -> Options = Options::timed_statistics;
const _: fn(Options, &Cancel) -> Options = Options::cancel;
const _: () = {
    fn contractors(this: Options, contractors: impl IntoIterator<Item = Contractor>) -> Options {
        Options::contractors(this, contractors)
    }
};

implements!(Cancel: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default);
const _: fn() -> Cancel = Cancel::new;
const _: fn(&Cancel) = Cancel::cancel;
const _: fn(&Cancel) -> bool = Cancel::is_cancelled;

implements!(Contractor: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Contractor: PartialEq + Eq + Hash);
const _: &[Contractor] = &[
    Contractor::Hc3,
    Contractor::Hc4,
    Contractor::Box,
    Contractor::Shave,
    Contractor::Linear,
    Contractor::Newton,
];
const _: &[Contractor] = Contractor::ALL;
const _: () = {
    const fn name(this: Contractor) -> &'static str {
        Contractor::name(this)
    }
};

implements!(Technique: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Technique: PartialEq + Eq + Hash);
const _: &[Technique] = &[
    Technique::Shaving,
    Technique::Relaxation,
    Technique::Backoff,
    Technique::EarlyProofs,
    Technique::Rewriting,
    Technique::Decomposition,
    Technique::LocalSolver,
];
const _: &[Technique] = Technique::ALL;
const _: () = {
    const fn name(this: Technique) -> &'static str {
        Technique::name(this)
    }
};

implements!(Search: Send + Sync + Unpin + Iterator<Item = Solution> + Debug);
const _: fn(Search) -> Answer = Search::finish;
const _: fn(&mut Search) -> Option<Status> = Search::advance;
const _: fn(&Search) -> Progress = Search::progress;

implements!(Progress: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Progress: PartialEq);
const _: fn(Progress) -> u64 = |it| it.nodes;
const _: fn(Progress) -> usize = |it| it.solutions;
const _: fn(Progress) -> usize = |it| it.pending;
const _: fn(Progress) -> f64 = |it| it.fraction;
const _: fn(Progress) -> Option<Interval> = |it| it.objective;

implements!(Status: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Status: PartialEq + Eq + Hash + Display);
const _: &[Status] = &[
    Status::Complete,
    Status::Enough,
    Status::Timeout,
    Status::OutOfMemory,
    Status::Cancelled,
    Status::Unbounded,
    Status::Stalled,
];

implements!(Answer: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
const _: fn(&Answer) -> Status = Answer::status;
const _: fn(&Answer) -> &[Solution] = Answer::solutions;
const _: fn(&Answer) -> Option<Interval> = Answer::objective;
const _: fn(&Answer) -> u64 = Answer::nodes;
const _: fn(&Answer) -> Duration = Answer::elapsed;
const _: fn(&Answer) -> &[ContractorStatistics] = Answer::statistics;
const _: fn(&Answer) -> Interval = Answer::volume;
const _: () = {
    fn pending(this: &Answer) -> impl ExactSizeIterator<Item = &[Interval]> {
        Answer::pending(this)
    }
};

implements!(ContractorStatistics: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy);
implements!(ContractorStatistics: Debug + PartialEq);
const _: fn(ContractorStatistics) -> Contractor = |it| it.contractor;
const _: fn(ContractorStatistics) -> u64 = |it| it.calls;
const _: fn(ContractorStatistics) -> u64 = |it| it.refuted;
const _: fn(ContractorStatistics) -> f64 = |it| it.gain;
const _: fn(ContractorStatistics) -> u64 = |it| it.work;
const _: fn(ContractorStatistics) -> Duration = |it| it.time;

implements!(Solution: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq);
const _: fn(&Solution) -> &[Interval] = Solution::bounds;
const _: fn(&Solution) -> Proof = Solution::proof;
const _: fn(&Solution) -> Option<Doubt> = Solution::doubt;
const _: fn(&Solution) -> Option<&[Interval]> = Solution::proof_region;
const _: fn(&Solution) -> &[Residual] = Solution::residuals;

implements!(Proof: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Proof: PartialEq + Eq + PartialOrd + Ord + Hash + Display);
const _: &[Proof] = &[Proof::Unknown, Proof::Boundary, Proof::Exists, Proof::Unique, Proof::Inner];
const _: &[Proof] = Proof::ALL;
const _: () = {
    const fn name(this: Proof) -> &'static str {
        Proof::name(this)
    }
};

implements!(Doubt: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Doubt: PartialEq + Eq + PartialOrd + Ord + Hash + Display);
const _: &[Doubt] = &[
    Doubt::Singular,
    Doubt::NotSmooth,
    Doubt::Redundant,
    Doubt::Edge,
    Doubt::Unbounded,
    Doubt::Uncertain,
];
const _: &[Doubt] = Doubt::ALL;
const _: () = {
    const fn name(this: Doubt) -> &'static str {
        Doubt::name(this)
    }
};

implements!(Residual: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Residual: PartialEq);
const _: fn(Residual) -> usize = |it| it.constraint;
const _: fn(Residual) -> Interval = |it| it.value;

implements!(Ranges<'a>: Send + Sync + Unpin + RefUnwindSafe + Debug);
const _: () = {
    fn narrow(this: &mut Ranges<'_>, variable: Var, range: Interval) -> bool {
        Ranges::narrow(this, variable, range)
    }
};

implements!(Narrowing: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Narrowing: PartialEq + Eq + Hash);
const _: &[Narrowing] =
    &[Narrowing::Failed, Narrowing::Fixpoint, Narrowing::Narrowed, Narrowing::Entailed];
