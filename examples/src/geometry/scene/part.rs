//! Cuts a part out of a scene. What refutes a part refutes the whole, and is far easier to find.

use std::collections::{BTreeMap, BTreeSet};

use super::{Fact, Scene};

impl Scene {
    /// The facts that speak of one of these vertices, and the faces that they need. Lines keep their
    /// numbers. Also returns all the vertices that those facts speak of.
    pub(in crate::geometry) fn around(&self, chosen: &BTreeSet<usize>) -> (Self, BTreeSet<usize>) {
        let faces = self.faces();
        let is_near =
            |fact: &Fact| Self::vertices_of(fact, &faces).iter().any(|v| chosen.contains(v));
        let near = self.facts.iter().filter(|(_, fact)| is_near(fact));
        let needed: BTreeSet<usize> = near.flat_map(|(_, fact)| fact.faces()).copied().collect();
        let (mut kept, mut face_numbers, mut face) = (Vec::new(), BTreeMap::new(), 0);
        for &(line, fact) in &self.facts {
            let is_face = matches!(fact, Fact::Face(_));
            if is_near(&fact) || (is_face && needed.contains(&face)) {
                kept.push((line, fact));
                if is_face {
                    face_numbers.insert(face, face_numbers.len());
                }
            }
            face += usize::from(is_face);
        }
        let reached: BTreeSet<usize> =
            kept.iter().flat_map(|(_, fact)| Self::vertices_of(fact, &faces)).collect();
        let numbers: BTreeMap<usize, usize> = reached.iter().copied().zip(0..).collect();
        let (vertex, face) = (|old: usize| numbers[&old], |old: usize| face_numbers[&old]);
        let facts = kept.into_iter().map(|(line, fact)| {
            let renumbered = match fact {
                Fact::Face(all) => Fact::Face(all.map(vertex)),
                Fact::Coplanar(all) => Fact::Coplanar(all.map(vertex)),
                Fact::Orthogonal(all) => Fact::Orthogonal(all.map(face)),
                Fact::Parallel(all) => Fact::Parallel(all.map(face)),
                Fact::EqualAngle(all) => Fact::EqualAngle(all.map(face)),
            };
            (line, renumbered)
        });
        let vertices = reached.iter().map(|&old| self.vertices[old]).collect();
        (Self { vertices, polygons: Vec::new(), facts: facts.collect() }, reached)
    }
}
