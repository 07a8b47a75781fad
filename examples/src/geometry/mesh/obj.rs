//! Reads and writes Wavefront OBJ.

use std::fmt::Write;

use super::Mesh;
use crate::geometry::scene::{Kind, Polygon};
use crate::geometry::text::{BadFile, content, coordinate, plain, quoted};

/// Statements that say nothing of where the polygons lie: textures, normals, groups, materials,
/// settings for display, and loose points and lines.
const IGNORED: &[&str] = &[
    "vt",
    "vn",
    "vp",
    "vc",
    "g",
    "o",
    "s",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
    "l",
    "p",
];
/// Statements of curved surfaces. To leave those out would lose a part of the solid.
const FREE_FORM: &[&str] = &["cstype", "deg", "curv", "curv2", "surf", "bmat", "step", "parm"];

pub(super) fn parse(text: &str) -> Result<Mesh, BadFile> {
    let (mut mesh, mut lines) = (Mesh::default(), (1..).zip(text.lines()));
    while let Some((line, first)) = lines.next() {
        let mut words = Vec::new();
        let mut part = content(first).trim_end();
        // A backslash continues a statement, but a name may end with one too.
        while let Some(start) = part.strip_suffix('\\') {
            words.extend(start.split_whitespace());
            let continues =
                !words.first().is_some_and(|word| ["usemtl", "mtllib", "g", "o"].contains(word));
            let next = continues.then(|| lines.next()).flatten();
            part = next.map_or("", |(_, next)| content(next).trim_end());
        }
        words.extend(part.split_whitespace());
        let Some((keyword, values)) = words.split_first() else { continue };
        mesh.add(line, keyword, values).map_err(|message| BadFile::at(line, message))?;
    }
    let count = mesh.points.len();
    for Polygon { line, corners, .. } in &mesh.polygons {
        if let Some(corner) = corners.iter().find(|&&corner| corner >= count) {
            let message = format!("there is no vertex {}; the mesh has {count}", corner + 1);
            return Err(BadFile::at(*line, message));
        }
    }
    Ok(mesh)
}

impl Mesh {
    fn add(&mut self, line: usize, keyword: &str, values: &[&str]) -> Result<(), String> {
        match (&*keyword.to_ascii_lowercase(), values) {
            // A weight or a colour may follow.
            ("v", [x, y, z, ..]) => {
                self.points.push([coordinate(x)?, coordinate(y)?, coordinate(z)?]);
            }
            ("f" | "fo", [_, _, _, ..]) => {
                let corners = values.iter().map(|word| corner(word, self.points.len()));
                let corners = corners.collect::<Result<_, _>>()?;
                self.polygons.push(Polygon { line, corners, kind: Kind::Face });
            }
            (known @ ("v" | "f" | "fo"), _) => {
                return Err(format!("`{known}` takes 3 or more numbers, not {}", values.len()));
            }
            (other, _) if IGNORED.contains(&other) => {}
            (other, _) if FREE_FORM.contains(&other) => {
                return Err(format!("`{other}` is part of a curved surface; save it as polygons"));
            }
            _ => return Err(format!("{} is no statement of an OBJ file", quoted(keyword))),
        }
        Ok(())
    }

    /// As a Wavefront OBJ file. Its numbers read back exactly.
    pub fn obj(&self) -> String {
        let mut text = String::from("# reconstruct, format 1\n");
        for [x, y, z] in &self.points {
            let _ = writeln!(text, "v {x} {y} {z}");
        }
        for polygon in &self.polygons {
            text += "f";
            for corner in &polygon.corners {
                let _ = write!(text, " {}", corner + 1);
            }
            text += "\n";
        }
        text
    }
}

/// The vertex in `v`, `v/vt`, `v//vn` or `v/vt/vn`. A negative one counts back from the last of the
/// `known` vertices.
fn corner(word: &str, known: usize) -> Result<usize, String> {
    match plain(word.split('/').next().unwrap_or_default()).parse::<isize>() {
        Ok(number @ 1..) => Ok(number.unsigned_abs() - 1),
        Ok(number @ ..0) => known.checked_add_signed(number).ok_or_else(|| {
            format!("there is no vertex {number}; only {known} come before this line")
        }),
        Ok(0) => Err("there is no vertex 0; they count from 1".into()),
        _ => Err(format!("{} is not the number of a vertex", quoted(word))),
    }
}
