//! A solid that was found, and what is proved of it.

use std::fmt;

use solver::{Doubt, Proof, Solution};

use super::scene::Scene;
use super::vector::{Vector, length, minus};

/// What is known of a solid close to the one written.
#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    /// It obeys each equation exactly.
    Exact,
    /// It obeys each equation to within this.
    Within(f64),
    /// It obeys some equations only to within a bound, and the others exactly.
    Nearly {
        /// How many are only bounded.
        count: usize,
        /// The bound.
        bound: f64,
        /// The lines that they come from.
        lines: Vec<usize>,
    },
    /// It obeys each equation, but may lie outside a box or have a collapsed face.
    Boundary,
    /// Nothing is proved, for this reason.
    Unproved(&'static str),
}

impl Claim {
    /// What a solution proves. `lines` gives the lines of some of the model's constraints.
    pub(super) fn of(solution: &Solution, lines: impl FnOnce(Vec<usize>) -> Vec<usize>) -> Self {
        let residuals = solution.residuals();
        match solution.proof() {
            proof if proof >= Proof::Exists => Self::Exact,
            _ if !residuals.is_empty() => Self::Nearly {
                count: residuals.len(),
                bound: residuals.iter().map(|own| own.value.magnitude()).fold(0.0, f64::max),
                lines: lines(residuals.iter().map(|own| own.constraint).collect()),
            },
            Proof::Boundary => Self::Boundary,
            _ => Self::Unproved(solution.doubt().map_or("unknown", Doubt::name)),
        }
    }
}

/// The vertices found. It prints as what was proved of them.
#[derive(Clone, Debug)]
pub struct Solid {
    /// Each lies in its box.
    pub points: Vec<Vector>,
    /// The claim is of a solid none of whose coordinates is further from these than this.
    pub reach: f64,
    /// How many equations the facts came to.
    pub equations: usize,
    /// What is proved.
    pub claim: Claim,
}

/// How far the vertices are from where they were measured.
#[derive(Clone, Copy, Debug)]
pub struct Movement {
    /// The longest distance.
    pub most: f64,
    /// The root of the mean squared distance.
    pub typical: f64,
}

impl Movement {
    /// Between two lists of points.
    pub fn between(from: &[Vector], to: &[Vector]) -> Self {
        let distances = from.iter().zip(to).map(|(&a, &b)| length(minus(a, b)));
        let squares: f64 = distances.clone().map(|distance| distance * distance).sum();
        Self { most: distances.fold(0.0, f64::max), typical: (squares / to.len() as f64).sqrt() }
    }
}

impl Solid {
    /// The middle of a box, whose first sides are the coordinates of the vertices.
    pub(super) fn within(
        scene: &Scene,
        sides: &[solver::Interval],
        equations: usize,
        claim: Claim,
    ) -> Self {
        let sides = &sides[..3 * scene.vertices.len()];
        let points = scene.vertices.iter().zip(sides.chunks(3)).map(|(vertex, own)| {
            [0, 1, 2].map(|axis| {
                let [lo, hi] = vertex.bounds[axis];
                own[axis].midpoint().clamp(lo, hi)
            })
        });
        let reach = sides.iter().map(|side| side.width()).fold(0.0, f64::max);
        Self { points: points.collect(), reach, equations, claim }
    }

    /// Whether a solid is proved to lie close by that obeys each equation, exactly or within a
    /// stated bound.
    pub fn is_proved(&self) -> bool {
        matches!(self.claim, Claim::Exact | Claim::Within(_) | Claim::Nearly { .. })
    }
}

impl fmt::Display for Solid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let equations = self.equations;
        let near = format!("within {} of each coordinate written", above(self.reach));
        let proved = format!("Proved: {near} lies a solid that obeys");
        match &self.claim {
            Claim::Exact => write!(out, "{proved} all {equations} equations exactly."),
            Claim::Within(bound) => {
                write!(out, "{proved} all {equations} equations to within {bound:e}.")
            }
            Claim::Nearly { count, bound, lines } => {
                writeln!(
                    out,
                    "{proved} {} of the {equations} equations exactly,",
                    equations - count
                )?;
                write!(out, "and the other {count} to within {}. ", above(*bound))?;
                write!(out, "Those seem to follow from the rest")?;
                if !lines.is_empty() {
                    write!(out, "; their lines: {}", ranges(lines))?;
                }
                write!(out, ".")
            }
            Claim::Boundary => {
                writeln!(out, "Proved: {near} all {equations} equations have a solution.")?;
                write!(out, "It may lie that far outside a vertex's box, or have a collapsed face.")
            }
            Claim::Unproved(doubt) => {
                write!(out, "Not proved ({doubt}): a solid {near} could not be ruled out.")
            }
        }
    }
}

/// Two digits that are no less than `bound`.
fn above(bound: f64) -> String {
    format!("{:.1e}", bound * 1.06)
}

/// Ascending numbers, with each run written as `3-7`.
fn ranges(numbers: &[usize]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(", ")
}
