//! The outer approximation within the search: what a box inherits of it, and what is learnt from it.

use std::sync::Arc;

use super::FeasibleBox;
use super::history::{History, Kind, Observation};
use crate::bound::{Lifted, Outer, Patience, WarmStart};
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::search::context::Context;
use crate::search::task::Node;
use crate::search::witness::Step;

/// Why a box was split.
#[derive(Clone, Copy, Debug)]
pub(super) enum Expectation {
    /// A whole variable had this fractional value, and its better part should gain this much.
    Whole { variable: usize, value: f64, gain: f64 },
    /// A variable was to blame for this much of the gap.
    Spatial { variable: usize, error: f64 },
}

/// What both parts of a box get from it.
#[derive(Debug)]
pub(in crate::search) struct Inheritance {
    warm: WarmStart,
    /// The objective at the best point at which its program has had tangents.
    touched_at: f64,
    /// Why it was split, and its program's value then.
    split: Option<(Expectation, f64)>,
}

impl Inheritance {
    pub(in crate::search) fn bytes(&self) -> usize {
        size_of::<Self>() + self.warm.bytes()
    }
}

/// A worker's outer approximation, and what it knows of branching.
pub(in crate::search) struct Relaxed {
    pub(super) outer: Outer,
    pub(super) history: History,
    /// What the task at hand has added to the history.
    observations: Vec<Observation>,
    /// By input.
    pub(super) errors: Vec<f64>,
    /// Whether the program is of the box at hand.
    has_box: bool,
    touched_at: f64,
    split: Option<(Expectation, f64)>,
}

impl Relaxed {
    pub(in crate::search) fn new(context: &Context, lifted: Arc<Lifted>) -> Self {
        Self {
            outer: Outer::new(&context.setup, lifted),
            history: History::default(),
            observations: Vec::new(),
            errors: Vec::new(),
            has_box: false,
            touched_at: f64::INFINITY,
            split: None,
        }
    }

    pub(in crate::search) fn begin_task(&mut self, history: &History) {
        self.history.clone_from(history);
    }

    pub(in crate::search) fn take_observations(&mut self) -> Vec<Observation> {
        std::mem::take(&mut self.observations)
    }

    pub(super) fn observe(&mut self, observation: Observation) {
        if observation.rate.is_finite() {
            self.history.record(observation);
            self.observations.push(observation);
        }
    }

    /// Forgets the program that it has, which is of some other box.
    pub(super) fn leave_box(&mut self) {
        self.has_box = false;
    }

    /// The inputs at which the program of the box at hand is least, if it has been solved.
    pub(super) fn vertex(&self) -> Option<&[f64]> {
        self.outer.minimizer().filter(|_| self.has_box)
    }

    /// Starts on a box from what it has inherited, unless that has been done.
    pub(super) fn take_up(&mut self, node: &Node) {
        if std::mem::replace(&mut self.has_box, true) {
            return;
        }
        let inherited = node.inheritance.as_deref();
        self.outer.begin_box(inherited.map(|inherited| &inherited.warm));
        self.touched_at = inherited.map_or(f64::INFINITY, |inherited| inherited.touched_at);
        self.split = inherited.and_then(|inherited| inherited.split);
    }

    /// Leaves the program to the parts of the box. If it has none, they get what the box got.
    pub(super) fn bequeath(&self, node: &mut Node, expectation: Option<Expectation>) {
        if !self.has_box {
            return;
        }
        let split = expectation.map(|expectation| (expectation, self.outer.estimate()));
        let (warm, touched_at) = (self.outer.warm_start(), self.touched_at);
        node.inheritance = Some(Arc::new(Inheritance { warm, touched_at, split }));
    }

    /// Bounds a box, whose objective is at `objective`.
    pub(super) fn bound(
        &mut self,
        context: &Context,
        bounds: &mut [Interval],
        objective: usize,
        best: Option<&FeasibleBox>,
        patience: Patience,
    ) -> Result<(), Refuted> {
        if let Some(best) = best.filter(|best| best.objective < self.touched_at) {
            let inputs =
                best.solution.bounds().iter().chain(&context.compiled().problem.parameters);
            self.outer.touch_at(inputs.map(|side| side.midpoint()));
            self.touched_at = best.objective;
        }
        let (held, cutoff) = (context.witnesses.inside(bounds), bounds[objective].hi);
        let split = self.split.take().map(|(expectation, before)| {
            let (Expectation::Whole { variable, .. } | Expectation::Spatial { variable, .. }) =
                expectation;
            (expectation, before, bounds[variable])
        });
        let outcome = self.outer.bound(&context.setup, bounds, objective, patience);
        let outcome = outcome.and_then(|()| context.compiled().round_wholes(bounds));
        held.check_each(Step::Cut, |inputs| self.outer.admits(inputs));
        held.check(Step::OuterApproximation, || outcome.map(|()| &*bounds));
        let after = if outcome.is_err() {
            Some(cutoff)
        } else {
            self.outer.minimizer().map(|_| self.outer.estimate())
        };
        if let Some(((expectation, before, side), after)) = split.zip(after) {
            self.learn(expectation, side, (after - before).max(0.0));
        }
        outcome
    }

    /// How much of the bound the errors of the planes account for, at the vertex.
    pub(super) fn error(&mut self) -> f64 {
        if self.vertex().is_none() {
            return f64::INFINITY;
        }
        self.outer.blame(&mut self.errors);
        self.errors.iter().sum()
    }

    /// `side` is what this part has of the variable that was split.
    fn learn(&mut self, expectation: Expectation, side: Interval, gain: f64) {
        /// A split seldom gains more than the error that it was to mend. If it does, that was luck.
        const HIGHEST_SPATIAL_RATE: f64 = 2.0;
        let (variable, kind, rate) = match expectation {
            Expectation::Whole { variable, value, .. } if side.hi < value => {
                (variable, Kind::Down, gain / (value - value.floor()))
            }
            Expectation::Whole { variable, value, .. } => {
                (variable, Kind::Up, gain / (value.ceil() - value))
            }
            Expectation::Spatial { variable, error } => {
                (variable, Kind::Spatial, (gain / error).min(HIGHEST_SPATIAL_RATE))
            }
        };
        self.observe(Observation { variable, kind, rate });
    }
}
