//! What the verifier found.

use std::fmt;

use solver::Proof;

/// What was proved again of a result, and what was not.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// How many boxes were confirmed with each proof that has any.
    pub confirmed: Vec<(Proof, usize)>,
    /// How many of those have a root on a side, which was placed inside only to within
    /// [`OVERHANG`](crate::OVERHANG).
    pub overhanging: usize,
    /// How many boxes are unknown, and so claim nothing.
    pub unknown: usize,
    /// How many of the unknown boxes leave out redundant equations.
    pub with_residuals: usize,
    /// By how much the result says that each equation is loosened. The proofs are for that model.
    pub tolerance: f64,
    /// What is wrong, or could not be proved.
    pub faults: Vec<Fault>,
}

impl Findings {
    /// Whether every claim was proved again.
    pub fn is_verified(&self) -> bool {
        self.faults.is_empty()
    }
}

/// A reason to reject a result. A box is named by its position in the result, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The result has the fingerprint of another model.
    #[non_exhaustive]
    OtherModel {
        /// The release that wrote it, if that is not this one.
        writer: Option<String>,
    },
    /// It has other variables than the model, or a tolerance that makes no sense.
    Misfit,
    /// The claim on a box could not be proved again. That does not always make it false.
    #[non_exhaustive]
    Unproved {
        /// The box.
        position: usize,
        /// What it claims.
        proof: Proof,
        /// Where the proof failed.
        cause: &'static str,
    },
    /// Two boxes may hold the same solution, though one of them is called unique.
    #[non_exhaustive]
    Repeated {
        /// One box.
        position: usize,
        /// The other.
        other: usize,
    },
    /// The objective at the best point is not within the stated bounds on the optimum.
    ObjectiveOutside,
    /// There is a feasible point, but no bounds on the optimum.
    ObjectiveMissing,
    /// The boxes do not add up to the result's own counts.
    Counts,
}

impl Fault {
    /// The box at fault, unless the fault is of the result as a whole.
    pub fn position(&self) -> Option<usize> {
        match *self {
            Self::Unproved { position, .. } | Self::Repeated { position, .. } => Some(position),
            _ => None,
        }
    }
}

/// A clause about the box or the result. It counts boxes from 1, as people do.
impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherModel { .. } => out.write_str("it belongs to another model"),
            Self::Misfit => out.write_str("its variables or its tolerance do not fit the model"),
            Self::Unproved { proof, cause, .. } => write!(out, "it is called {proof}, but {cause}"),
            Self::Repeated { other, .. } => {
                write!(out, "it may report the same solution as box {}", other + 1)
            }
            Self::ObjectiveOutside => {
                out.write_str("the objective of the best point is not within the stated bounds")
            }
            Self::ObjectiveMissing => {
                out.write_str("it has a feasible point, but no bounds on the objective")
            }
            Self::Counts => out.write_str("its boxes do not add up to its own counts"),
        }
    }
}
