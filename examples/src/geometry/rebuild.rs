//! The constraints of a scene, and what solving them proves.

use std::fmt;
use std::time::{Duration, Instant};

use solver::prelude::*;
use solver::{Contractor, Error, Options, Proof, Solution, Status, Technique};

use super::scene::{Fact, Scene};
use super::trimming::Trimming;
use super::vector::{Vector, length, minus};

/// A face has collapsed if its height is under this share of its least possible length.
const THINNEST: f64 = 1e-6;

/// Splitting cannot prove an equation, so it shows that each holds to within this.
pub const SPLITTING_TOLERANCE: f64 = 1e-5;

/// How the solid is looked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// A local solver and a Newton proof, with branch and prune behind them
    #[default]
    Newton,
    /// Only hull and box consistency, with splitting, as in the paper
    Splitting,
}

/// How a reconstruction ends.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// A solid was found.
    Solved(Solid),
    /// No solid obeys the facts at these lines with its vertices in their boxes.
    Refuted(Vec<(usize, Fact)>),
    /// The time ran out.
    Unfinished,
}

/// The vertices found. It prints as what was proved of them.
#[derive(Clone, Debug)]
pub struct Solid {
    /// The middle of the box that the solver reported.
    pub points: Vec<Vector>,
    /// That box, and its proof.
    pub solution: Solution,
    /// How it was found.
    pub method: Method,
    /// How many equations the facts came to.
    pub equations: usize,
    /// The lines that have an equation which the proof left out.
    pub bounded_lines: Vec<usize>,
}

/// A model of a scene.
struct Geometry<'a> {
    scene: &'a Scene,
    model: Model,
    vertices: Vec<[Var; 3]>,
    /// The place in the scene's facts of each constraint.
    sources: Vec<usize>,
}

impl<'a> Geometry<'a> {
    fn new(scene: &'a Scene) -> Self {
        let mut model = Model::new();
        let vertices: Vec<[Var; 3]> = (1..)
            .zip(&scene.vertices)
            .map(|(number, vertex)| {
                [0, 1, 2].map(|axis| {
                    model.var(format!("{}{number}", ["x", "y", "z"][axis]), vertex.enclosure[axis])
                })
            })
            .collect();
        let (v, faces) = (&vertices, scene.faces());
        let normals: Vec<[Expr; 3]> = faces
            .iter()
            .map(|&[i, j, k]| [0, 1, 2].map(|axis| expr!(cross(v[j] - v[i], v[k] - v[i])[axis])))
            .collect();
        let squares: Vec<Expr> =
            normals.iter().map(|n| expr! { n[0]^2 + n[1]^2 + n[2]^2 }).collect();
        let cosine =
            |f: usize, g: usize| expr!(dot(normals[f], normals[g]) / sqrt(squares[f] * squares[g]));

        let (mut sources, mut face) = (Vec::new(), 0);
        for (place, &(line, fact)) in scene.facts.iter().enumerate() {
            // A loop gives each line an origin of its own, so that a conflict can name it alone.
            let mut add = |value: Expr| {
                model.add(match fact {
                    Fact::Face(_) => constraint! { for number in line..=line { value > 0; } },
                    _ => constraint! { for number in line..=line { value = 0; } },
                });
                sources.push(place);
            };
            // Dividing by a constant of the right size makes the residuals comparable.
            let mut in_plane = |normal: &[Expr; 3], i: usize, j: usize, around: &[usize]| {
                let volume = spread(scene, around).powi(3);
                add(expr!(dot(normal, v[j] - v[i]) / volume));
            };
            match fact {
                Fact::Face(corners) => {
                    let least = THINNEST * least_length(scene, corners).powi(2);
                    add(expr!(squares[face] - least * least));
                    face += 1;
                }
                Fact::Coplanar(all) if (1..4).any(|n| all[..n].contains(&all[n])) => {}
                Fact::Coplanar([i, j, k, l]) => {
                    let normal = [0, 1, 2].map(|axis| expr!(cross(v[j] - v[i], v[k] - v[i])[axis]));
                    in_plane(&normal, i, l, &[i, j, k, l]);
                }
                Fact::Orthogonal([f, g]) => add(cosine(f, g)),
                // The cross product of the normals is zero exactly if one normal is square to two
                // edges of the other face. That takes two equations, where the product has three.
                Fact::Parallel([f, g]) => {
                    let mut corners = faces[g];
                    corners.sort_by_key(|corner| !faces[f].contains(corner));
                    for &end in corners[1..].iter().filter(|end| !faces[f].contains(end)) {
                        in_plane(&normals[f], corners[0], end, &faces[f]);
                    }
                }
                Fact::EqualAngle([f, g, h, k]) => {
                    add(cosine(f, g) - cosine(h, k));
                }
            }
        }
        Self { scene, model, vertices, sources }
    }

    fn solid(&self, solution: &Solution, method: Method) -> Solid {
        let points = self.vertices.iter().zip(&self.scene.vertices).map(|(variables, vertex)| {
            [0, 1, 2].map(|axis| {
                let [lo, hi] = vertex.bounds[axis];
                solution[variables[axis]].midpoint().clamp(lo, hi)
            })
        });
        let bounded = self.facts(solution.residuals().iter().map(|residual| residual.constraint));
        Solid {
            points: points.collect(),
            solution: solution.clone(),
            method,
            equations: self.sources.len() - self.scene.faces().len(),
            bounded_lines: bounded.into_iter().map(|(line, _)| line).collect(),
        }
    }

    /// The facts that these constraints came from, in the order of the file.
    fn facts(&self, constraints: impl IntoIterator<Item = usize>) -> Vec<(usize, Fact)> {
        let mut places: Vec<usize> = constraints.into_iter().map(|c| self.sources[c]).collect();
        places.sort_unstable();
        places.dedup();
        places.into_iter().map(|place| self.scene.facts[place]).collect()
    }
}

/// Roughly how far apart these vertices are. It is never zero.
fn spread(scene: &Scene, vertices: &[usize]) -> f64 {
    let extent = [0, 1, 2].map(|axis| {
        let sides = vertices.iter().map(|&vertex| scene.vertices[vertex].enclosure[axis]);
        sides.fold(Interval::EMPTY, Interval::hull).width()
    });
    length(extent).max(1e-30)
}

/// The least that the longest edge of a face can be. Where the boxes overlap, it is a small share
/// of the smallest box.
fn least_length(scene: &Scene, corners: [usize; 3]) -> f64 {
    let [p, q, r] = corners.map(|corner| scene.vertices[corner]);
    let gaps = [(p, q), (q, r), (r, p)].map(|(a, b)| {
        length([0, 1, 2].map(|axis| (a.enclosure[axis] - b.enclosure[axis]).mignitude()))
    });
    let diagonals =
        [p, q, r].map(|v| length(minus(v.bounds.map(|b| b[1]), v.bounds.map(|b| b[0]))));
    gaps.into_iter().fold(diagonals.into_iter().fold(f64::INFINITY, f64::min) / 100.0, f64::max)
}

/// Looks for a solid that obeys the scene.
///
/// # Errors
/// If the solver refuses the model, as it does one that is too large.
pub fn rebuild(scene: &Scene, method: Method, timeout: Duration) -> Result<Outcome, Error> {
    let start = Instant::now();
    let mut geometry = Geometry::new(scene);
    let size = spread(scene, &Vec::from_iter(0..scene.vertices.len()));
    let options = Options::new().first().precision(1e-12 * size).timeout(timeout);
    let options = match method {
        Method::Newton => options,
        Method::Splitting => {
            let vertices = geometry.vertices.clone();
            geometry.model.set_branching(Trimming { scene: scene.clone(), vertices });
            let options = options.tolerance(SPLITTING_TOLERANCE).without(Technique::LocalSolver);
            options.contractors([Contractor::Hc4, Contractor::Box])
        }
    };
    let answer = geometry.model.solve_with(&options)?;
    Ok(match answer.solutions().first() {
        Some(solution) => Outcome::Solved(geometry.solid(solution, method)),
        None if answer.status() == Status::Complete => {
            let options = options.timeout(timeout.saturating_sub(start.elapsed()));
            // Without the time to single out some lines, all of them together are the conflict.
            Outcome::Refuted(match geometry.model.why_with(&options)? {
                Some(conflict) => geometry.facts(conflict.positions().iter().copied()),
                None => scene.facts.clone(),
            })
        }
        None => Outcome::Unfinished,
    })
}

impl Solid {
    /// Whether a solid is proved to lie close by that obeys each equation, exactly or within a
    /// stated bound.
    pub fn is_proved(&self) -> bool {
        self.solution.proof() >= Proof::Exists || !self.bounded_lines.is_empty()
    }
}

impl fmt::Display for Solid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (solution, equations) = (&self.solution, self.equations);
        let reach = above(solution.bounds().iter().map(|side| side.width()).fold(0.0, f64::max));
        let near = format!("within {reach} of each coordinate written");
        let residuals = solution.residuals();
        if solution.proof() >= Proof::Exists {
            let closely = match self.method {
                Method::Newton => "exactly".to_owned(),
                Method::Splitting => format!("to within {SPLITTING_TOLERANCE:e}"),
            };
            write!(
                out,
                "Proved: {near} lies a solid that obeys all {equations} equations {closely}."
            )
        } else if !residuals.is_empty() {
            let bound =
                residuals.iter().map(|residual| residual.value.magnitude()).fold(0.0, f64::max);
            let exact = equations - residuals.len();
            writeln!(
                out,
                "Proved: {near} lies a solid that obeys {exact} of the {equations} equations exactly,"
            )?;
            write!(out, "and the other {} to within {}. ", residuals.len(), above(bound))?;
            write!(
                out,
                "Those seem to follow from the rest; their lines: {}.",
                ranges(&self.bounded_lines)
            )
        } else if solution.proof() == Proof::Boundary {
            writeln!(out, "Proved: {near} all {equations} equations have a solution.")?;
            write!(out, "It may lie that far outside a vertex's box, or have a collapsed face.")
        } else {
            let doubt = solution.doubt().map_or("unknown", |doubt| doubt.name());
            write!(out, "Not proved ({doubt}): a solid {near} could not be ruled out.")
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
