//! What an answer comes to for a client: a code, a sentence and one point.

use solver::{Answer, Model, Proof, Solution, Status};

use crate::failure::Failure;
use crate::output::LARGEST_WHOLE;

/// The protocol fixes the meaning of each hundred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Solved = 0,
    /// The point is proved feasible, but the gap is open.
    GapOpen = 100,
    /// The point may be a solution, and is not proved to be one.
    Unproved = 101,
    Infeasible = 200,
    Unbounded = 300,
    LimitWithPoint = 400,
    LimitWithoutPoint = 401,
    Failed = 500,
    /// The search has given up, with no point and no proof that there is none.
    Undecided = 501,
}

pub struct Verdict {
    pub code: Code,
    pub message: String,
    /// The middle of the box, or empty if there is none.
    pub point: Vec<f64>,
}

/// A whole variable with no bound is cut at 2^53, so an optimum out there is that of the cut alone.
fn is_at_whole_limit(model: &Model, best: &Solution) -> bool {
    best.bounds().iter().enumerate().any(|(index, side)| {
        let Some(range) = model.declared_range(index) else { return false };
        let end = if side.midpoint() < range.midpoint() { range.lo() } else { range.hi() };
        model.is_whole(index)
            && side.magnitude() >= 0.5 * LARGEST_WHOLE
            && end.abs() >= LARGEST_WHOLE
    })
}

impl Verdict {
    pub fn failed(failure: &Failure) -> Self {
        Self { code: Code::Failed, message: format!("error: {failure}"), point: Vec::new() }
    }

    pub fn unstarted(status: Status) -> Self {
        let message = format!("{status} before the search began");
        Self { code: Code::LimitWithoutPoint, message, point: Vec::new() }
    }

    pub fn of(model: &Model, answer: &Answer, status: Status) -> Self {
        let best = answer.solutions().iter().max_by_key(|solution| solution.proof());
        let is_proved = best.is_some_and(|solution| solution.proof() >= Proof::Exists);
        let is_optimisation = model.goal().is_some();
        let (code, mut message) = match status {
            _ if is_proved && !is_optimisation => (Code::Solved, "a solution is proved".into()),
            Status::Complete if best.is_some_and(|best| is_at_whole_limit(model, best)) => (
                Code::Unbounded,
                "the best point is at the largest whole numbers that are searched".into(),
            ),
            Status::Complete if is_proved => (Code::Solved, "the global optimum is proved".into()),
            Status::Complete | Status::Enough if best.is_some() => {
                (Code::Unproved, "this point may be a solution, but is not proved".into())
            }
            Status::Complete => (Code::Infeasible, "no point is feasible, which is proved".into()),
            Status::Unbounded => (Code::Unbounded, status.to_string()),
            Status::Timeout | Status::OutOfMemory | Status::Cancelled if is_proved => {
                (Code::LimitWithPoint, format!("{status}; the best point is proved feasible"))
            }
            Status::Timeout | Status::OutOfMemory | Status::Cancelled => {
                (Code::LimitWithoutPoint, format!("{status}; no point was proved feasible"))
            }
            _ => {
                let cause = answer.obstacle().map_or(status.to_string(), |own| own.to_string());
                (if is_proved { Code::GapOpen } else { Code::Undecided }, cause)
            }
        };
        if let Some(optimum) = answer.optimum().bounds() {
            message += &format!("; the optimum is in [{:?}, {:?}]", optimum.lo(), optimum.hi());
        }
        if answer.tolerance() > 0.0 {
            message += &format!("; each equation holds only to within {:e}", answer.tolerance());
        }
        // A client may not show what goes to standard error.
        for warning in model.warnings() {
            message += &format!("; {}", warning.message());
        }
        let sides = best.filter(|_| is_proved || code == Code::Unproved).map(|one| one.bounds());
        let point = sides.into_iter().flatten().map(|side| side.midpoint()).collect();
        Self { code, message, point }
    }
}
