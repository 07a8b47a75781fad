//! The guesses that stand, and the scene that they make.

use std::collections::{BTreeMap, BTreeSet};

use disjoint::DisjointSet;

use super::flat::{coplanar_hinges, most_tilt};
use super::surface::Surface;
use crate::geometry::plane::{Scatter, height};
use crate::geometry::scene::{Fact, Kind, Polygon, Scene};
use crate::geometry::vector::{Vector, dot};

/// The cosine of 60°. The noise would allow any angle at a very thin face, so faces that are further
/// from a right angle are never taken to be square.
const MOST_SKEW: f64 = 0.5;
/// A face lower than this share of the noise has no normal worth a guess.
const LOWEST: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Coplanar,
    Square,
}

#[derive(Clone, Debug)]
pub(super) struct Guess {
    pub relation: Relation,
    /// The one hinge that joins two patches, or all those between two regions.
    pub hinges: Vec<usize>,
    /// The regions on both sides, the smaller first.
    pub regions: [usize; 2],
    /// The share of the noise that it takes.
    pub doubt: f64,
}

/// Faces that are taken to lie in one plane.
pub(super) struct Region {
    pub vertices: Vec<usize>,
    /// Its fattest face, which stands for it in the scene.
    anchor: Option<usize>,
    scatter: Scatter,
    normal: Vector,
}

#[derive(Clone)]
pub(super) struct State {
    coplanar: Vec<Option<f64>>,
    /// Nothing is guessed across these hinges.
    pub is_dropped: Vec<bool>,
    pub kinds: Vec<Kind>,
}

/// All that is assumed at one time.
pub(super) struct Assumed {
    pub regions: Vec<Region>,
    pub guesses: Vec<Guess>,
    pub scene: Scene,
}

impl State {
    pub fn new(surface: &Surface<'_>) -> Self {
        Self {
            coplanar: coplanar_hinges(surface),
            is_dropped: vec![false; surface.hinges.len()],
            kinds: surface.scene.polygons.iter().map(|polygon| polygon.kind).collect(),
        }
    }

    pub fn assumed(&self, surface: &Surface<'_>) -> Assumed {
        let standing = |hinge: usize| self.coplanar[hinge].filter(|_| !self.is_dropped[hinge]);
        let mut sets = DisjointSet::with_len(self.kinds.len());
        for (_, own) in surface.hinges.iter().enumerate().filter(|own| standing(own.0).is_some()) {
            sets.join(own.faces[0], own.faces[1]);
        }
        let (mut regions, mut region_of) = (Vec::new(), vec![0; self.kinds.len()]);
        for faces in sets.sets() {
            faces.iter().for_each(|&face| region_of[face] = regions.len());
            regions.push(self.region(surface, &faces));
        }
        let (mut guesses, mut borders) = (Vec::new(), BTreeMap::<_, Vec<usize>>::new());
        for (hinge, own) in surface.hinges.iter().enumerate() {
            let mut pair = own.faces.map(|face| region_of[face]);
            pair.sort_by_key(|&region| (regions[region].vertices.len(), region));
            match standing(hinge) {
                _ if pair.iter().any(|&region| regions[region].anchor.is_none()) => {}
                Some(doubt) => {
                    let (relation, hinges) = (Relation::Coplanar, vec![hinge]);
                    guesses.push(Guess { relation, hinges, regions: pair, doubt });
                }
                None if pair[0] != pair[1] => borders.entry(pair).or_default().push(hinge),
                None => {}
            }
        }
        for (pair @ [a, b], hinges) in borders {
            if let Some(doubt) = regions[a].doubt_of_square(&regions[b], surface.noise)
                && !hinges.iter().any(|&hinge| self.is_dropped[hinge])
            {
                guesses.push(Guess { relation: Relation::Square, hinges, regions: pair, doubt });
            }
        }
        let scene = self.scene(surface, &regions, &guesses);
        Assumed { regions, guesses, scene }
    }

    fn region(&self, surface: &Surface<'_>, faces: &[usize]) -> Region {
        let vertices = BTreeSet::from_iter(faces.iter().flat_map(|&face| surface.corners(face)));
        let heights = faces.iter().filter(|&&face| self.kinds[face] == Kind::Face).map(|&face| {
            let triangle = surface.scene.polygons[face].triangle(&surface.centres);
            (height(triangle.map(|vertex| surface.centres[vertex])), face)
        });
        let fattest = heights.max_by(|a, b| a.0.total_cmp(&b.0));
        let anchor = fattest.filter(|own| own.0 > LOWEST * surface.noise).map(|own| own.1);
        let scatter = Scatter::of(vertices.iter().map(|&&vertex| surface.centres[vertex]));
        let normal = scatter.plane(surface.normals[anchor.unwrap_or(faces[0])]).normal;
        Region { vertices: vertices.into_iter().copied().collect(), anchor, scatter, normal }
    }

    /// The guesses have no line in the mesh, so they are put at line 0.
    fn scene(&self, surface: &Surface<'_>, regions: &[Region], guesses: &[Guess]) -> Scene {
        let Scene { vertices, polygons, .. } = surface.scene;
        let mut relations = Vec::new();
        for region in regions {
            let Some(anchor) = region.anchor.map(|face| &polygons[face]) else { continue };
            let [i, j, k] = anchor.triangle(&surface.centres);
            let corners = BTreeSet::from_iter(&anchor.corners);
            let others = region.vertices.iter().filter(|vertex| !corners.contains(vertex));
            relations.extend(others.map(|&l| Fact::Coplanar([i, j, k, l])));
        }
        let faces = (0..polygons.len()).filter(|&polygon| self.kinds[polygon] == Kind::Face);
        let numbers: BTreeMap<usize, usize> = faces.zip(0..).collect();
        for guess in guesses.iter().filter(|guess| guess.relation == Relation::Square) {
            if let [Some(f), Some(g)] = guess.regions.map(|region| regions[region].anchor) {
                relations.push(Fact::Orthogonal([numbers[&f], numbers[&g]]));
            }
        }
        let polygons =
            polygons.iter().zip(&self.kinds).map(|(own, &kind)| Polygon { kind, ..own.clone() });
        Scene::new(
            vertices.clone(),
            polygons.collect(),
            relations.into_iter().map(|fact| (0, fact)),
        )
    }
}

impl Region {
    /// The share of what the noise can tilt them that it takes to make two regions square, if it can.
    fn doubt_of_square(&self, other: &Self, noise: f64) -> Option<f64> {
        let cosine = dot(self.normal, other.normal).abs();
        let tilts = [(self, other), (other, self)]
            .map(|(own, toward)| most_tilt(&own.scatter, own.normal, toward.normal, noise));
        let doubt = cosine / (tilts[0] + tilts[1]).min(MOST_SKEW);
        (doubt <= 1.0).then_some(doubt)
    }
}
