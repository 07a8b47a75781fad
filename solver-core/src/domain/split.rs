//! A store's own search: case analysis with propagation, and no Newton proofs.

use std::collections::{BTreeSet, VecDeque};
use std::time::Instant;

use super::strategy::Split;
use super::trail::Cause;
use super::{Domain, Order, Piece, Store, Strategy};

/// How long a node follows up small gains. Splitting gains more than that would.
const PATIENCE: usize = 100;

/// Why a store's search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// Every solution lies in an answer.
    Complete,
    /// As many answers were found as were asked for.
    Enough,
    /// The nodes or the time ran out, or the search was cancelled.
    Limit,
}

/// What a store's search found.
#[derive(Clone, Debug)]
pub struct Exploration {
    /// Why it ended.
    pub ending: Ending,
    /// The parts that could be neither refuted nor split, each with its undecided constraints.
    pub answers: Vec<(Vec<Domain>, Vec<usize>)>,
    /// The parts not yet searched.
    pub pending: Vec<Vec<Domain>>,
    /// How many parts were visited.
    pub nodes: u64,
    /// If there is no solution, the constraints that this rests on.
    pub conflict: Option<Vec<usize>>,
}

/// A split on the path to the present node.
struct Level {
    split: Split,
    /// Set once the lower half is done, to the outcome of that half.
    lower: Option<Outcome>,
}

/// For a part with no solution, the causes below the root that this rests on. `None` if the part
/// has an answer.
type Outcome = Option<BTreeSet<Cause>>;

struct Explorer<'a> {
    store: &'a mut Store,
    strategy: &'a Strategy,
    variables: &'a [usize],
    started: Instant,
    /// The clock at the root.
    since: u64,
    found: Exploration,
}

impl Store {
    /// Splits `variables` until each is precise enough. The store ends as it was.
    pub fn explore(&mut self, variables: &[usize], strategy: &Strategy) -> Exploration {
        let started = Instant::now();
        self.push();
        self.propagate();
        let (answers, pending) = (Vec::new(), Vec::new());
        let found =
            Exploration { ending: Ending::Complete, answers, pending, nodes: 0, conflict: None };
        let mut explorer =
            Explorer { since: self.clock, store: self, strategy, variables, started, found };
        let outcome = match strategy.order {
            Order::DepthFirst => explorer.depth_first(),
            Order::BreadthFirst => explorer.breadth_first(),
        };
        let mut found = explorer.found;
        found.conflict = outcome.map(|causes| {
            self.support(causes.into_iter().filter_map(|cause| match cause {
                Cause::Constraint(constraint) => Some(constraint),
                Cause::Choice(_) => None,
            }))
        });
        self.pop();
        found
    }

    /// The part of a variable's domain on one side of a cut.
    fn side(&self, variable: usize, half: Piece) -> Domain {
        let domain = self.domains[variable].within(half);
        if self.variables[variable].whole { domain.whole() } else { domain }
    }

    /// Takes one half of a split, in a scope of its own.
    fn choose(&mut self, split: Split, half: usize, level: usize) {
        self.push();
        self.clock += 1;
        let domain = self.side(split.variable, split.halves[half]);
        self.narrow(split.variable as u32, domain, Cause::Choice(level as u32));
        self.unsettled.extend(&self.watchers[split.variable]);
    }
}

impl Explorer<'_> {
    fn must_stop(&mut self) -> bool {
        let Self { strategy, found, started, .. } = self;
        if found.answers.len() >= strategy.max_answers {
            found.ending = Ending::Enough;
        } else if found.nodes >= strategy.max_nodes
            || strategy.cancel.is_cancelled()
            || strategy.timeout.is_some_and(|timeout| started.elapsed() >= timeout)
        {
            found.ending = Ending::Limit;
        }
        found.ending != Ending::Complete
    }

    /// Propagates the present node. Gives its split, or its outcome if it is a leaf.
    fn visit(&mut self, turn: usize) -> Result<Split, Outcome> {
        self.found.nodes += 1;
        if !self.store.propagate_for(PATIENCE + 4 * self.store.formulas.len()) {
            return Err(Some(self.store.causes(self.store.failure, self.since)));
        }
        self.strategy.choose(self.store, self.variables, turn).ok_or_else(|| {
            self.found.answers.push((self.store.domains.clone(), self.store.undecided()));
            None
        })
    }

    fn depth_first(&mut self) -> Outcome {
        let mut path: Vec<Level> = Vec::new();
        while !self.must_stop() {
            let mut outcome = match self.visit(path.last().map_or(0, |level| level.split.turn + 1))
            {
                Ok(split) => {
                    self.store.choose(split, 0, path.len());
                    path.push(Level { split, lower: None });
                    continue;
                }
                Err(outcome) => outcome,
            };
            loop {
                let Some(Level { split, lower }) = path.pop() else { return outcome };
                self.store.pop();
                let choice = Cause::Choice(path.len() as u32);
                let mattered = outcome.as_mut().is_none_or(|causes| causes.remove(&choice));
                // A failure that does not rest on this split refutes both of its halves.
                if !mattered && self.strategy.backjump && !matches!(lower, Some(None)) {
                    continue;
                }
                let Some(lower) = lower else {
                    self.store.choose(split, 1, path.len());
                    path.push(Level { split, lower: Some(outcome) });
                    break;
                };
                // The halves cover every real, so their failures together need no split.
                outcome = outcome.zip(lower).map(|(mut upper, mut lower)| {
                    upper.append(&mut lower);
                    upper
                });
            }
        }
        self.found.pending.push(self.store.domains.clone());
        while let Some(Level { split, lower }) = path.pop() {
            self.store.pop();
            self.found.pending.extend(lower.is_none().then(|| self.half(split, 1)));
        }
        None
    }

    /// The present domains, with one half of a split.
    fn half(&self, split: Split, half: usize) -> Vec<Domain> {
        let mut domains = self.store.domains.clone();
        domains[split.variable] = self.store.side(split.variable, split.halves[half]);
        domains
    }

    fn breadth_first(&mut self) -> Outcome {
        let mut queue = VecDeque::from([(0, self.store.domains.clone())]);
        let mut outcome = Some(BTreeSet::new());
        while let Some((turn, domains)) = queue.pop_front_if(|_| !self.must_stop()) {
            self.store.push();
            self.store.clock += 1;
            for (variable, domain) in domains.into_iter().enumerate() {
                if domain != self.store.domains[variable] {
                    self.store.narrow(variable as u32, domain, Cause::Choice(0));
                    self.store.unsettled.extend(&self.store.watchers[variable]);
                }
            }
            match self.visit(turn) {
                Ok(split) => {
                    queue.extend([0, 1].map(|half| (split.turn + 1, self.half(split, half))));
                    // The halves carry what this node narrowed, so they rest on its constraints.
                    outcome
                        .iter_mut()
                        .for_each(|causes| causes.extend(self.store.all_causes(self.since)));
                }
                Err(None) => outcome = None,
                Err(Some(failure)) => outcome.iter_mut().for_each(|causes| causes.extend(&failure)),
            }
            self.store.pop();
        }
        self.found.pending.extend(queue.into_iter().map(|entry| entry.1));
        outcome.filter(|_| self.found.pending.is_empty())
    }
}
