//! Reads STL, binary or text, and welds its triangles together.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Mesh, decode};
use crate::geometry::scene::{Kind, Polygon};
use crate::geometry::text::{BadFile, LARGEST, coordinate, quoted};
use crate::geometry::vector::{Vector, minus};

/// The bytes of a binary file's comment, and of that with its count of triangles.
const COMMENT: usize = 80;
const HEADER: usize = COMMENT + 4;
/// A triangle has a normal and three corners of three floats each, and two spare bytes.
const TRIANGLE: usize = 50;
/// Corners are welded if they differ by no more than this share of the largest coordinate, which is
/// a few roundings of a 32-bit float,
const WELD_OF_SIZE: f64 = 1e-6;
/// and this share of the noise, since the distance is taken off each vertex's box.
const WELD_OF_NOISE: f64 = 0.1;

/// A line of a text file or the number of a binary triangle, and the corners there.
type Facet = (usize, Vec<Vector>);

pub(super) fn is_stl(bytes: &[u8]) -> bool {
    let starts_with_solid = |text: &str| {
        text.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("solid"))
    };
    is_binary(bytes) || text_of(bytes).is_some_and(|text| starts_with_solid(&text))
}

pub(super) fn read(bytes: &[u8], noise: f64) -> Result<Mesh, BadFile> {
    // A binary file's comment may start with `solid` too, so its length is asked first.
    let facets = if is_binary(bytes) {
        binary(bytes)?
    } else if let Some(text) = text_of(bytes) {
        parse(&text)?
    } else {
        return Err(BadFile::whole(match binary_length(bytes) {
            Some(length) => format!(
                "as a binary STL file of {} triangles it should have {length} bytes, not {}",
                (length - HEADER) / TRIANGLE,
                bytes.len()
            ),
            None => "the file is too short for a binary STL file".into(),
        }));
    };
    let coordinates = facets.iter().flat_map(|(_, corners)| corners.as_flattened());
    let size = coordinates.fold(0.0, |size: f64, own| size.max(own.abs()));
    Ok(weld(facets, (WELD_OF_SIZE * size).min(WELD_OF_NOISE * noise)))
}

/// Some programs pad a binary file with a few bytes, and some leave its count at zero.
fn is_binary(bytes: &[u8]) -> bool {
    let spare =
        binary_length(bytes).and_then(|length| Some((length, bytes.len().checked_sub(length)?)));
    spare.is_some_and(|(length, spare)| {
        spare < TRIANGLE || (length == HEADER && spare % TRIANGLE == 0)
    })
}

/// Some programs end a text file with a zero byte.
fn text_of(bytes: &[u8]) -> Option<Cow<'_, str>> {
    decode(bytes).ok().or_else(|| decode(bytes.strip_suffix(&[0])?).ok())
}

/// The length that a binary file with this header has.
fn binary_length(bytes: &[u8]) -> Option<usize> {
    let count = u32::from_le_bytes(bytes.get(COMMENT..HEADER)?.try_into().ok()?);
    usize::try_from(count).ok()?.checked_mul(TRIANGLE)?.checked_add(HEADER)
}

fn binary(bytes: &[u8]) -> Result<Vec<Facet>, BadFile> {
    let facet = |(number, record): (usize, &[u8])| {
        let float = |place: usize| {
            let float = f32::from_le_bytes([0, 1, 2, 3].map(|byte| record[4 * place + byte]));
            // By way of its shortest decimal, so that 0.1 is read as it would be from text.
            float.to_string().parse().unwrap_or(f64::NAN)
        };
        let corners = [1, 2, 3].map(|corner| [0, 1, 2].map(|axis| float(3 * corner + axis)));
        match corners.as_flattened().iter().all(|own: &f64| own.abs() <= LARGEST) {
            true => Ok((number, corners.to_vec())),
            false => Err(BadFile::whole(format!(
                "triangle {number} has a coordinate that is not a number, or is beyond {LARGEST:e}"
            ))),
        }
    };
    (1..).zip(bytes[HEADER..].chunks_exact(TRIANGLE)).map(facet).collect()
}

fn parse(text: &str) -> Result<Vec<Facet>, BadFile> {
    let (mut facets, mut open, mut solid) = (Vec::new(), None, None);
    for (line, whole) in (1..).zip(text.lines()) {
        let words: Vec<&str> = whole.split_whitespace().collect();
        let Some((keyword, values)) = words.split_first() else { continue };
        let bad = |message: String| BadFile::at(line, message);
        match (&*keyword.to_ascii_lowercase(), values, &mut open) {
            ("solid", _, None) => solid = Some(line),
            ("endsolid" | "end", _, None) => solid = None,
            ("outer", _, None) | ("facet", [.., "outer", "loop"], None) => {
                open = Some((line, Vec::new()))
            }
            ("endfacet" | "facet" | "color", _, None) => {}
            ("vertex", [x, y, z], Some((_, corners))) => {
                let read = |word: &str| coordinate(word).map_err(bad);
                corners.push([read(x)?, read(y)?, read(z)?]);
            }
            ("vertex", _, Some(_)) => {
                return Err(bad(format!("`vertex` takes 3 numbers, not {}", values.len())));
            }
            ("endloop", _, Some((_, corners))) if corners.len() >= 3 => facets.extend(open.take()),
            ("endloop", _, Some(_)) => return Err(bad("a facet needs three vertices".into())),
            (_, _, open) => {
                let due = if open.is_some() { "`vertex` or `endloop`" } else { "a facet" };
                return Err(bad(format!("{} stands where STL has {due}", quoted(keyword))));
            }
        }
    }
    match (open, solid) {
        (Some((line, _)), _) => Err(BadFile::at(line, "the file ends inside this loop")),
        (_, Some(line)) => {
            Err(BadFile::at(line, "this solid has no `endsolid`, so the file may be cut short"))
        }
        _ => Ok(facets),
    }
}

/// Makes each corner the first earlier point that is within `tolerance` of it, if there is one.
fn weld(facets: Vec<Facet>, tolerance: f64) -> Mesh {
    let (mut mesh, mut grid) = (Mesh::default(), HashMap::<[u64; 3], Vec<usize>>::new());
    // A cell is wider than the reach of a point, so that reach meets at most two along each axis.
    let cell = |coordinate: f64| ((coordinate / (4.0 * tolerance)).floor() + 0.0).to_bits();
    for (line, points) in facets {
        let mut corners = Vec::new();
        for point in points {
            let ends = point.map(|own| [cell(own - tolerance), cell(own + tolerance)]);
            let cells = (0..8).map(|choice| [0, 1, 2].map(|axis| ends[axis][choice >> axis & 1]));
            let near = cells.filter_map(|own| grid.get(&own)).flatten().map(|&known| {
                let apart = minus(point, mesh.points[known]).map(f64::abs);
                (known, apart.into_iter().fold(0.0, f64::max))
            });
            let first = near.filter(|&(_, apart)| apart <= tolerance).min_by_key(|own| own.0);
            let (corner, apart) = first.unwrap_or_else(|| {
                grid.entry(point.map(cell)).or_default().push(mesh.points.len());
                mesh.points.push(point);
                (mesh.points.len() - 1, 0.0)
            });
            mesh.weld = mesh.weld.max(apart);
            corners.push(corner);
        }
        mesh.polygons.push(Polygon { line, corners, kind: Kind::Face });
    }
    mesh
}
