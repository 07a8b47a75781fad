//! Narrowing that runs in turn with hull consistency on every box, and is never scheduled: finite
//! domains, domains with holes, and the user's propagators.

use super::Setup;
use crate::number::cut::share_lost;
use crate::number::interval::Interval;
use crate::problem::extension::{Custom, Narrowing};
use crate::problem::layer::{Cell, Layer};
use crate::problem::{Problem, Refuted};
use crate::{domain, finite};

/// A layer is counted as this many sweeps of hull consistency.
const SWEEPS_PER_LAYER: u64 = 4;
/// The work of calling a user's propagator, beside the cost that it states.
const CALL_WORK: u64 = 20;
/// A side that loses this share of its width is worth another turn of hull consistency.
const LARGE_LOSS: f64 = 0.05;
/// So is this share, if a propagator has said that it can narrow more.
const LARGE_LOSS_IF_UNFINISHED: f64 = 0.001;

/// Whether the layers narrowed some side by much.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Movement {
    Little,
    Much,
}

/// What is known of one of the user's propagators on the box at hand.
#[derive(Clone, Debug, Default)]
struct Memo {
    /// What it last answered; `None` if it has not run.
    answer: Option<Narrowing>,
    /// The ranges that it watches, as it left them.
    watched: Vec<Interval>,
}

impl Memo {
    fn has_work(&self, custom: &Custom, bounds: &[Interval]) -> bool {
        match self.answer {
            Some(Narrowing::Entailed) => false,
            Some(Narrowing::Fixpoint | Narrowing::Failed) => {
                custom.watches.iter().zip(&self.watched).any(|(&index, &was)| bounds[index] != was)
            }
            Some(Narrowing::Narrowed) | None => true,
        }
    }

    fn run(&mut self, custom: &Custom, bounds: &mut [Interval]) -> Result<Narrowing, Refuted> {
        let answer = (custom.narrow)(bounds);
        self.answer = Some(answer);
        self.watched.clear();
        self.watched.extend(custom.watches.iter().map(|&index| bounds[index]));
        Refuted::unless(answer != Narrowing::Failed)?;
        Refuted::if_empty(&self.watched)?;
        Ok(answer)
    }
}

/// One worker's layers.
pub(crate) struct Layers {
    layers: Vec<Box<dyn Layer>>,
    /// One for each of the user's propagators.
    memos: Vec<Memo>,
    before: Vec<Interval>,
}

impl Clone for Layers {
    fn clone(&self) -> Self {
        let layers = self.layers.iter().map(|layer| layer.fork()).collect();
        Self { layers, memos: self.memos.clone(), before: Vec::new() }
    }
}

impl Layers {
    /// The layer of finite domains, and the user's propagators.
    pub(crate) fn new(problem: &Problem) -> Self {
        Self {
            layers: finite::layer(problem).into_iter().collect(),
            memos: vec![Memo::default(); problem.extensions.propagators.len()],
            before: Vec::new(),
        }
    }

    /// Adds the layer of domains with holes.
    pub(crate) fn keep_holes(&mut self, problem: &Problem) {
        self.layers.extend(domain::layer(problem));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.layers.is_empty() && self.memos.is_empty()
    }

    /// Forgets what the propagators said of the last box.
    pub(crate) fn begin_box(&mut self) {
        self.memos.iter_mut().for_each(|memo| memo.answer = None);
    }

    /// Runs each layer and propagator once, and adds to `work`.
    pub(crate) fn narrow(
        &mut self,
        setup: &Setup,
        cell: &mut Cell,
        work: &mut u64,
    ) -> Result<Movement, Refuted> {
        let compiled = &setup.compiled;
        let bounds = &mut cell.bounds[..compiled.variables()];
        self.before.clear();
        self.before.extend_from_slice(bounds);
        *work += SWEEPS_PER_LAYER * setup.hull_plan.sweep_work * self.layers.len() as u64;
        Refuted::unless(self.layers.iter_mut().all(|layer| layer.narrow(bounds, &mut cell.holes)))?;
        let mut large = LARGE_LOSS;
        for (custom, memo) in compiled.problem.extensions.propagators.iter().zip(&mut self.memos) {
            if memo.has_work(custom, bounds) {
                *work += CALL_WORK + u64::from(custom.cost);
                if memo.run(custom, bounds)? == Narrowing::Narrowed {
                    large = LARGE_LOSS_IF_UNFINISHED;
                }
            }
        }
        compiled.round_wholes(bounds)?;
        Refuted::if_empty(bounds)?;
        let mut sides = self.before.iter().zip(&*bounds);
        let has_moved = sides.any(|(&before, &after)| share_lost(before, after) > large);
        Ok(if has_moved { Movement::Much } else { Movement::Little })
    }
}
