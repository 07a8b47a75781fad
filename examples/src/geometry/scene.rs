//! A scene, and its `.scene` and OBJ files.

use std::fmt::{self, Write};

use solver::Interval;

use super::vector::{Vector, cross, dot, length, minus, normal};

/// Products of eight coordinates of this size are still floats.
const LARGEST: f64 = 1e30;

/// What is known of the solid. Vertices and faces are counted from 0 here, and from 1 in files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// These vertices form a triangle, which may not collapse.
    Face([usize; 3]),
    /// These vertices lie in one plane.
    Coplanar([usize; 4]),
    /// These faces are at right angles.
    Orthogonal([usize; 2]),
    /// These faces are parallel, whichever way they face.
    Parallel([usize; 2]),
    /// The normals of the first two faces enclose the same angle as those of the last two.
    EqualAngle([usize; 4]),
}

impl Fact {
    fn parts(&self) -> (&'static str, &[usize]) {
        match self {
            Self::Face(vertices) => ("face", vertices),
            Self::Coplanar(vertices) => ("coplanar", vertices),
            Self::Orthogonal(faces) => ("orthogonal", faces),
            Self::Parallel(faces) => ("parallel", faces),
            Self::EqualAngle(faces) => ("equal_angle", faces),
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, numbers) = self.parts();
        out.write_str(word)?;
        numbers.iter().try_for_each(|number| write!(out, " {}", number + 1))
    }
}

/// The box in which a vertex lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    /// The floats nearest to its bounds.
    pub bounds: [[f64; 2]; 3],
    /// Holds its exact bounds.
    pub enclosure: [Interval; 3],
}

impl Vertex {
    /// The middle of the box.
    pub fn centre(&self) -> Vector {
        self.bounds.map(|[lo, hi]| lo.midpoint(hi))
    }
}

/// Uncertain vertices, and exact facts about them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    /// In the order given.
    pub vertices: Vec<Vertex>,
    /// Each with its line in the file.
    pub facts: Vec<(usize, Fact)>,
}

/// What is wrong with a scene file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadLine {
    /// Counted from 1.
    pub line: usize,
    /// The cause.
    pub message: String,
}

impl Scene {
    /// Reads the text of a `.scene` file.
    ///
    /// # Errors
    /// The first line that is wrong.
    pub fn parse(text: &str) -> Result<Self, BadLine> {
        let mut scene = Self::default();
        for (line, content) in (1..).zip(text.lines()) {
            let content = content.split('#').next().unwrap_or_default();
            let words: Vec<&str> = content.split_whitespace().collect();
            let Some((keyword, values)) = words.split_first() else { continue };
            scene.add(line, keyword, values).map_err(|message| BadLine { line, message })?;
        }
        let face_count = scene.faces().len();
        for &(line, fact) in &scene.facts {
            let (noun, count) = match fact {
                Fact::Face(_) | Fact::Coplanar(_) => ("vertex", scene.vertices.len()),
                _ => ("face", face_count),
            };
            if let Some(number) = fact.parts().1.iter().find(|&&number| number >= count) {
                let message = format!("there is no {noun} {}; the scene has {count}", number + 1);
                return Err(BadLine { line, message });
            }
        }
        if scene.vertices.is_empty() {
            return Err(BadLine { line: 1, message: "the scene has no vertex".into() });
        }
        Ok(scene)
    }

    fn add(&mut self, line: usize, keyword: &str, values: &[&str]) -> Result<(), String> {
        let fact = match &*keyword.to_ascii_lowercase() {
            "vertex" => {
                self.vertices.push(vertex(exactly(keyword, values)?)?);
                return Ok(());
            }
            "face" => match numbers(keyword, values)? {
                [i, j, k] if i == j || j == k || i == k => {
                    return Err("a face needs three different vertices".into());
                }
                vertices => Fact::Face(vertices),
            },
            "coplanar" => Fact::Coplanar(numbers(keyword, values)?),
            "orthogonal" => Fact::Orthogonal(numbers(keyword, values)?),
            "parallel" => Fact::Parallel(numbers(keyword, values)?),
            "equal_angle" => Fact::EqualAngle(numbers(keyword, values)?),
            _ => {
                return Err(format!(
                    "{} is not one of vertex, face, coplanar, orthogonal, parallel and equal_angle",
                    quoted(keyword)
                ));
            }
        };
        self.facts.push((line, fact));
        Ok(())
    }

    /// The vertices of each face.
    pub fn faces(&self) -> Vec<[usize; 3]> {
        let faces = self.facts.iter().filter_map(|(_, fact)| match fact {
            Fact::Face(vertices) => Some(*vertices),
            _ => None,
        });
        faces.collect()
    }

    /// The middle of each box.
    pub fn centres(&self) -> Vec<Vector> {
        self.vertices.iter().map(Vertex::centre).collect()
    }

    /// The largest of the [`errors`](Self::errors).
    pub fn worst_error(&self, points: &[Vector]) -> f64 {
        self.errors(points).map(f64::abs).fold(0.0, f64::max)
    }

    /// How far these vertices are from obeying each fact: a distance from a plane, or an error in
    /// the sine or cosine of an angle.
    pub fn errors(&self, points: &[Vector]) -> impl Iterator<Item = f64> {
        let normals: Vec<_> =
            self.faces().iter().map(|face| normal(face.map(|v| points[v]))).collect();
        self.facts.iter().map(move |(_, fact)| match *fact {
            Fact::Face(_) => 0.0,
            Fact::Coplanar(vertices) => {
                let [p, q, r, s] = vertices.map(|vertex| points[vertex]);
                dot(normal([p, q, r]), minus(s, p))
            }
            Fact::Orthogonal([f, g]) => dot(normals[f], normals[g]),
            Fact::Parallel([f, g]) => length(cross(normals[f], normals[g])),
            Fact::EqualAngle([f, g, h, k]) => {
                dot(normals[f], normals[g]) - dot(normals[h], normals[k])
            }
        })
    }

    /// The solid with these vertices, as a Wavefront OBJ file. Its numbers read back exactly.
    pub fn obj(&self, points: &[Vector]) -> String {
        let mut text = String::from("# reconstruct, format 1\n");
        for [x, y, z] in points {
            let _ = writeln!(text, "v {x} {y} {z}");
        }
        for [i, j, k] in self.faces() {
            let _ = writeln!(text, "f {} {} {}", i + 1, j + 1, k + 1);
        }
        text
    }
}

fn quoted(word: &str) -> String {
    format!("`{}`", word.chars().take(40).flat_map(char::escape_debug).collect::<String>())
}

fn exactly<'a, const N: usize>(keyword: &str, values: &[&'a str]) -> Result<[&'a str; N], String> {
    values.try_into().map_err(|_| format!("`{keyword}` takes {N} numbers, not {}", values.len()))
}

fn numbers<const N: usize>(keyword: &str, values: &[&str]) -> Result<[usize; N], String> {
    let mut numbers = [0; N];
    for (number, word) in numbers.iter_mut().zip(exactly::<N>(keyword, values)?) {
        let parsed = word.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        *number =
            parsed.ok_or_else(|| format!("{} is not a whole number from 1 up", quoted(word)))?;
    }
    Ok(numbers)
}

fn vertex(words: [&str; 6]) -> Result<Vertex, String> {
    let read = |word: &str| {
        let plain = word.replace('−', "-");
        match plain.parse::<f64>().ok().zip(Interval::from_decimal(&plain)) {
            Some(number) if number.0.abs() <= LARGEST => Ok(number),
            Some(_) => Err(format!("{} is beyond {LARGEST:e} in size", quoted(word))),
            None if word.contains(',') => {
                Err(format!("{} has a comma; write decimals with a point", quoted(word)))
            }
            None => Err(format!("{} is not a number", quoted(word))),
        }
    };
    let mut vertex = Vertex { bounds: [[0.0; 2]; 3], enclosure: [Interval::EMPTY; 3] };
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let (lo, hi) = (read(words[2 * axis])?, read(words[2 * axis + 1])?);
        if lo.0 > hi.0 {
            return Err(format!("the lower bound of {name} is above its upper bound"));
        }
        vertex.bounds[axis] = [lo.0, hi.0];
        vertex.enclosure[axis] = lo.1.hull(hi.1);
    }
    Ok(vertex)
}
