//! One reported box, and what is proved of it.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Legend, Subject};
use crate::number::interval::Interval;

/// What is proved of a box, from the weakest claim to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Proof {
    /// Nothing: the box could be neither refuted nor proved.
    Unknown,
    /// The equations have a solution in the box, which touches a domain bound or an inequality,
    /// so it may lie just outside.
    Boundary,
    /// The box holds at least one solution.
    Exists,
    /// The box holds exactly one solution, and no other box claims it as a root.
    Unique,
    /// Every point of the box is a solution.
    Inner,
}

impl Proof {
    /// Every level.
    pub const ALL: &[Self] =
        &[Self::Unknown, Self::Boundary, Self::Exists, Self::Unique, Self::Inner];

    /// Its name in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::Boundary => "boundary",
            Self::Exists => "exists",
            Self::Unique => "unique",
            Self::Inner => "inner",
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// Why a box is [`Proof::Unknown`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Doubt {
    /// The Jacobian may be singular on the box, as it is at a multiple root.
    Singular,
    /// A formula may be undefined on part of the box, or jump there.
    NotSmooth,
    /// There are more equations than unknowns, or some follow from the others.
    Redundant,
    /// The box lies on the edge of a solution set.
    Edge,
    /// The box lies far out in a variable that has no bound, and could not be refuted there.
    Unbounded,
    /// No proof was found that holds for every value of the uncertain parameters.
    Uncertain,
    /// A curve or surface of solutions seems to pass through the box, or close by.
    Continuum,
    /// A formula may divide by zero on the box, and grow without bound.
    Pole,
    /// A formula goes beyond the largest float on the box.
    Overflow,
}

impl Doubt {
    /// Every reason.
    pub const ALL: &[Self] = &[
        Self::Singular,
        Self::NotSmooth,
        Self::Redundant,
        Self::Edge,
        Self::Unbounded,
        Self::Uncertain,
        Self::Continuum,
        Self::Pole,
        Self::Overflow,
    ];

    /// The reason in a few words.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Singular => "singular",
            Self::NotSmooth => "not smooth",
            Self::Redundant => "more equations than unknowns, or redundant ones",
            Self::Edge => "on the edge of the solution set",
            Self::Unbounded => "unbounded",
            Self::Uncertain => "not proved for every parameter value",
            Self::Continuum => "on or near a curve or surface of solutions",
            Self::Pole => "at a pole",
            Self::Overflow => "overflow",
        }
    }

    /// What may help, in a sentence or two.
    pub const fn advice(self) -> &'static str {
        match self {
            Self::Singular => {
                "This may be a multiple root, or a near miss. Divide out a repeated factor, or move a constant a little."
            }
            Self::NotSmooth => {
                "A formula jumps here, or ends, or has an infinite slope. Bound the variables away from this place if it is of no interest."
            }
            Self::Redundant => {
                "The other equations have a root here. Drop the extra ones, or allow for their error with a tolerance."
            }
            Self::Edge => "A finer precision makes such boxes thinner.",
            Self::Unbounded => "Give bounds to the variables that are far out.",
            Self::Uncertain => {
                "Narrow the ranges of the parameters. For some of their values there may be no root. To ask that something holds for all of them, write `forall` in place of `param`."
            }
            Self::Continuum => "Add an equation, or fix a variable, to get single solutions.",
            Self::Pole => {
                "Multiply the denominator out, or keep it away from zero with an inequality."
            }
            Self::Overflow => "Narrow the bounds, or compare the logarithms of the two sides.",
        }
    }

    /// Whether such a box is one of many that cover a set.
    pub(crate) fn is_of_a_set(self) -> bool {
        matches!(self, Self::Edge | Self::Continuum)
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// An equation that a proof had to leave out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Residual {
    /// The position of its constraint in the model.
    pub constraint: usize,
    /// Holds the difference of its two sides at every point of the box.
    pub value: Interval,
}

impl Residual {
    #[doc(hidden)]
    pub const fn new(constraint: usize, value: Interval) -> Self {
        Self { constraint, value }
    }
}

/// What only some solutions have, kept apart so that the boxes of a paving stay small.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Evidence {
    region: Vec<Interval>,
    subject: Subject,
    residuals: Vec<Residual>,
}

/// A box, and what is proved of it.
///
/// `solution[x]` is the interval for the variable `x`, and panics if that is of another model.
/// [`value`](Self::value), [`whole`](Self::whole) and [`symbol`](Self::symbol) give plain values.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let (x, k) = (model.var("x", 0.0..), model.int("k", 2..=2));
/// model.add(constraint!(x^2 = k));
/// let answer = model.solve()?;
/// let solution = &answer.solutions()[0];
///
/// assert_eq!(solution.proof(), Proof::Unique);
/// assert!(solution[x].width() < 1e-14);
/// assert!((solution.value(x) - 2_f64.sqrt()).abs() < 1e-14);
/// assert_eq!(solution.whole(k), Some(2));
/// assert!(solution.get(expr!(x^4)).is_some_and(|power| power.contains(4.0)));
/// assert_eq!(format!("{solution:.2}"), "x = [1.41, 1.42], k = 2: unique");
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub(crate) bounds: SmallVec<[Interval; 2]>,
    pub(crate) proof: Proof,
    pub(crate) doubt: Option<Doubt>,
    evidence: Option<Box<Evidence>>,
    #[cfg_attr(feature = "serde", serde(rename = "model"))]
    pub(super) legend: Option<Arc<Legend>>,
}

/// Solutions are equal if their boxes and their proofs are, whichever models they came from.
impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        (&self.bounds, self.proof, self.doubt, &self.evidence)
            == (&other.bounds, other.proof, other.doubt, &other.evidence)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solution")
            .field("bounds", &self.bounds)
            .field("proof", &self.proof)
            .field("doubt", &self.doubt)
            .field("evidence", &self.evidence)
            .finish()
    }
}

impl Solution {
    /// Takes the claim on trust. It is for the engine, and for the readers of its files.
    #[doc(hidden)]
    pub fn claim(bounds: &[Interval], proof: Proof, doubt: Option<Doubt>) -> Self {
        Self { bounds: SmallVec::from_slice(bounds), proof, doubt, evidence: None, legend: None }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_evidence(mut self, region: Vec<Interval>, residuals: Vec<Residual>) -> Self {
        let any = !region.is_empty() || !residuals.is_empty();
        self.evidence =
            any.then(|| Box::new(Evidence { region, subject: Subject::Equations, residuals }));
        self
    }

    pub(crate) fn with_subject(mut self, subject: Subject) -> Self {
        self.evidence.iter_mut().for_each(|evidence| evidence.subject = subject);
        self
    }

    /// A region that holds at most one solution of the model, which then lies in this box.
    pub(crate) fn exclusion(&self) -> Option<&[Interval]> {
        self.evidence.as_ref().filter(|evidence| evidence.subject.is_model())?;
        self.proof_region()
    }

    /// One interval for each variable, in the order declared.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// What is proved of the box.
    pub fn proof(&self) -> Proof {
        self.proof
    }

    /// Why nothing is proved, for an unknown box.
    pub fn doubt(&self) -> Option<Doubt> {
        self.doubt
    }

    /// The wider box on which the Newton proof succeeded, if there was one. Variables that the
    /// proof held fixed are single points in it. Other solutions may lie there.
    pub fn proof_region(&self) -> Option<&[Interval]> {
        self.evidence
            .as_ref()
            .map(|evidence| &evidence.region[..])
            .filter(|region| !region.is_empty())
    }

    /// The redundant equations that a proof left out. If there are any, the box is proved to hold
    /// a point that satisfies all the other equations exactly, and these within their residuals.
    pub fn residuals(&self) -> &[Residual] {
        self.evidence.as_ref().map_or(&[], |evidence| &evidence.residuals)
    }
}
