//! Reads and writes `.scene` files.

use std::collections::BTreeSet;
use std::fmt;

use solver::Interval;

use super::{Fact, Kind, Polygon, Scene, Vertex};
use crate::geometry::text::{BadFile, content, coordinate, plain, quoted};

/// The lines of a file, sorted by what they state.
#[derive(Default)]
struct Lines {
    vertices: Vec<Vertex>,
    polygons: Vec<Polygon>,
    relations: Vec<(usize, Fact)>,
}

impl Scene {
    /// Reads the text of a `.scene` file.
    ///
    /// # Errors
    /// The first line that is wrong.
    pub fn parse(text: &str) -> Result<Self, BadFile> {
        let mut lines = Lines::default();
        for (line, whole) in (1..).zip(text.lines()) {
            let words: Vec<&str> = content(whole).split_whitespace().collect();
            let Some((keyword, values)) = words.split_first() else { continue };
            lines.add(line, keyword, values).map_err(|message| BadFile::at(line, message))?;
        }
        if let Some(bad) = lines.missing_numbers().min_by_key(|bad| bad.line) {
            return Err(bad);
        }
        if lines.vertices.is_empty() {
            return Err(BadFile::at(1, "the scene has no vertex"));
        }
        Ok(Self::new(lines.vertices, lines.polygons, lines.relations))
    }
}

impl Lines {
    fn add(&mut self, line: usize, keyword: &str, values: &[&str]) -> Result<(), String> {
        let mut relate = |fact: Fact| self.relations.push((line, fact));
        match &*keyword.to_ascii_lowercase() {
            "vertex" => self.vertices.push(vertex(exactly(keyword, values)?)?),
            "face" => self.polygons.push(polygon(line, Kind::Face, values)?),
            "sliver" => self.polygons.push(polygon(line, Kind::Sliver, values)?),
            "coplanar" => relate(Fact::Coplanar(numbers(keyword, values)?)),
            "orthogonal" => relate(Fact::Orthogonal(numbers(keyword, values)?)),
            "parallel" => relate(Fact::Parallel(numbers(keyword, values)?)),
            "equal_angle" => relate(Fact::EqualAngle(numbers(keyword, values)?)),
            _ => {
                return Err(format!(
                    "{} is not one of vertex, face, sliver, coplanar, orthogonal, parallel and \
                     equal_angle",
                    quoted(keyword)
                ));
            }
        }
        Ok(())
    }

    /// The lines that name a vertex or a face which the file lacks.
    fn missing_numbers(&self) -> impl Iterator<Item = BadFile> {
        let vertices = ("vertex", self.vertices.len());
        let faces = ("face", self.polygons.iter().filter(|own| own.kind == Kind::Face).count());
        let corners = self.polygons.iter().map(move |own| (own.line, &own.corners[..], vertices));
        let related = self.relations.iter().map(move |(line, fact)| {
            (*line, fact.parts().1, if fact.faces().is_empty() { vertices } else { faces })
        });
        corners.chain(related).filter_map(|(line, numbers, (noun, count))| {
            let number = numbers.iter().find(|&&number| number >= count)? + 1;
            Some(BadFile::at(line, format!("there is no {noun} {number}; the scene has {count}")))
        })
    }
}

/// Prints as a `.scene` file, whose bounds read back as the same floats.
impl fmt::Display for Scene {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "# scene format 2")?;
        for Vertex { bounds: [[a, b], [c, d], [e, f]], .. } in &self.vertices {
            writeln!(out, "vertex  {a} {b}  {c} {d}  {e} {f}")?;
        }
        let mut number = 0;
        for polygon in &self.polygons {
            number += usize::from(polygon.kind == Kind::Face);
            match polygon.kind {
                Kind::Face => writeln!(out, "{polygon}  # {number}")?,
                Kind::Sliver => writeln!(out, "{polygon}")?,
            }
        }
        let centres = self.centres();
        let of_polygons = self.polygons.iter().flat_map(|own| own.facts(&centres)).count();
        self.facts[of_polygons..].iter().try_for_each(|(_, fact)| writeln!(out, "{fact}"))
    }
}

fn exactly<'a, const N: usize>(keyword: &str, values: &[&'a str]) -> Result<[&'a str; N], String> {
    values.try_into().map_err(|_| format!("`{keyword}` takes {N} numbers, not {}", values.len()))
}

fn number(word: &str) -> Result<usize, String> {
    let parsed = word.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    parsed.ok_or_else(|| format!("{} is not a whole number from 1 up", quoted(word)))
}

fn numbers<const N: usize>(keyword: &str, values: &[&str]) -> Result<[usize; N], String> {
    let mut numbers = [0; N];
    for (own, word) in numbers.iter_mut().zip(exactly::<N>(keyword, values)?) {
        *own = number(word)?;
    }
    Ok(numbers)
}

fn polygon(line: usize, kind: Kind, values: &[&str]) -> Result<Polygon, String> {
    let corners: Vec<usize> = values.iter().map(|word| number(word)).collect::<Result<_, _>>()?;
    if corners.len() < 3 {
        Err(format!("a polygon takes 3 or more numbers, not {}", corners.len()))
    } else if kind == Kind::Face && BTreeSet::from_iter(&corners).len() < 3 {
        Err("a face needs three different vertices".into())
    } else {
        Ok(Polygon { line, corners, kind })
    }
}

fn vertex(words: [&str; 6]) -> Result<Vertex, String> {
    let read = |word: &str| {
        let nearest = coordinate(word)?;
        let exact = Interval::from_decimal(&plain(word));
        exact.map(|exact| (nearest, exact)).ok_or(format!("{} is not a number", quoted(word)))
    };
    let mut vertex =
        Vertex { centre: [0.0; 3], bounds: [[0.0; 2]; 3], enclosure: [Interval::EMPTY; 3] };
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let (lo, hi) = (read(words[2 * axis])?, read(words[2 * axis + 1])?);
        if lo.0 > hi.0 {
            return Err(format!("the lower bound of {name} is above its upper bound"));
        }
        vertex.centre[axis] = lo.0.midpoint(hi.0);
        vertex.bounds[axis] = [lo.0, hi.0];
        vertex.enclosure[axis] = lo.1.hull(hi.1);
    }
    Ok(vertex)
}
