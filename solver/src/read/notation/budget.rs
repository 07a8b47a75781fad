//! Keeps the writing out of loops and functions within the stated limits.

use solver_symbolic::notation::{Fault, Span};

use super::reader::{Read, Reader};
use crate::model::limits::{CONSTRAINTS, NODES, STEPS, STEPS_PER_BYTE, STEPS_PER_VARIABLE};

/// The steps that something kept in memory counts for: a node, a name, an element of a vector.
pub(super) const STORED: usize = 10;
/// The steps between two looks at the pace of a loop.
const STRETCH: usize = STEPS / 64;
/// Variables beyond this many earn no more steps, or a refusal could take too long.
const EARNING_VARIABLES: usize = 1_000_000;

/// The work that a reading has done, and may do.
pub(super) struct Budget {
    pub steps: usize,
    allowed: usize,
    first_node: usize,
    earning: usize,
}

impl Budget {
    pub fn new(text_bytes: usize, first_node: usize) -> Self {
        Self { steps: 0, allowed: STEPS + STEPS_PER_BYTE * text_bytes, first_node, earning: 0 }
    }

    /// A model with more variables has more to say about them.
    pub fn allow_for(&mut self, variables: usize) {
        let more = variables.min(EARNING_VARIABLES).saturating_sub(self.earning);
        self.earning += more;
        self.allowed += more * STEPS_PER_VARIABLE;
    }
}

/// How much of each limited thing has been used: steps, nodes and constraints.
type Use = [usize; 3];

/// Watches a loop, to refuse one that is bound to pass a limit without waiting for that.
pub(super) struct Pace {
    /// The turns that were left, and the use, at the last look.
    left: usize,
    used: Use,
    was_too_fast: bool,
}

impl Reader<'_> {
    #[inline]
    fn used(&self) -> Use {
        let nodes = self.builder.problem().graph.node_count() - self.state.budget.first_node;
        [self.state.budget.steps + STORED * nodes, nodes, self.builder.origins().len()]
    }

    #[inline]
    fn check_use(&self, used: Use, span: Span) -> Read<()> {
        let (limit, unit) = match used {
            [_, nodes, _] if nodes > NODES => (NODES, "distinct terms"),
            [_, _, constraints] if constraints > CONSTRAINTS => (CONSTRAINTS, "constraints"),
            [steps, ..] if steps > self.state.budget.allowed => {
                (self.state.budget.allowed, "steps")
            }
            _ => return Ok(()),
        };
        Err(too_large(limit, unit, span))
    }

    /// Counts work that is about to be done.
    #[inline]
    pub fn spend(&mut self, steps: usize, span: Span) -> Read<()> {
        let budget = &mut self.state.budget;
        budget.steps += steps.min(budget.allowed);
        self.check_use(self.used(), span)
    }

    pub fn pace(&self, turns: usize) -> Pace {
        Pace { left: turns, used: self.used(), was_too_fast: false }
    }

    /// Refuses a loop if the rest of it would pass a limit at the pace of each of its last two
    /// stretches. One stretch alone may be a single turn that is unlike the others.
    #[inline]
    pub fn check_pace(&self, pace: &mut Pace, left: usize, span: Span) -> Read<()> {
        let used = self.used();
        if used[0] - pace.used[0] < STRETCH {
            return Ok(());
        }
        let foreseen = std::array::from_fn(|kind| {
            let rest = (used[kind] - pace.used[kind]).saturating_mul(left) / (pace.left - left);
            used[kind].saturating_add(rest)
        });
        let outcome = self.check_use(foreseen, span);
        let twice = pace.was_too_fast;
        *pace = Pace { left, used, was_too_fast: outcome.is_err() };
        if twice { outcome } else { Ok(()) }
    }
}

#[cold]
fn too_large(limit: usize, unit: &str, span: Span) -> Fault {
    let cause = "the model is too large once its loops and functions are written out";
    Fault::new(span, format!("{cause}: the limit is {limit} {unit}"))
}
