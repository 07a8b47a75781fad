//! The guesses that stand at one time, and the scene that they make.

use std::collections::{BTreeMap, BTreeSet};

use super::flat::Flats;
use super::patch::Fitted;
use super::surface::Surface;
use crate::geometry::plane::Scatter;
use crate::geometry::scene::{Fact, Kind, Polygon, Scene};

/// The cosine of 60°. The noise would allow any angle at a very thin face, so faces that are further
/// from a right angle are never taken to be square.
const MOST_SKEW: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relation {
    Coplanar,
    Square,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Guess {
    pub relation: Relation,
    /// Where it was made.
    pub hinge: usize,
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
    /// Its plane, unless it is too narrow to have one.
    fitted: Option<Fitted>,
}

pub(super) struct Assumed {
    pub regions: Vec<Region>,
    pub guesses: Vec<Guess>,
    pub scene: Scene,
}

impl Assumed {
    /// These planes, with a right angle wherever the noise allows one, unless `is_skew` says of a
    /// hinge between two planes that there is none. `kinds` says which polygons are slivers.
    pub fn new(
        surface: &Surface<'_>,
        flats: &Flats,
        kinds: &[Kind],
        is_skew: impl Fn(usize) -> bool,
    ) -> Self {
        let (mut regions, mut region_of) = (Vec::new(), vec![0; kinds.len()]);
        for faces in flats.sets.sets() {
            faces.iter().for_each(|&face| region_of[face] = regions.len());
            regions.push(Region::new(surface, &faces, kinds));
        }
        let sides = |hinge: usize| {
            let mut pair = surface.hinges[hinge].faces.map(|face| region_of[face]);
            pair.sort_by_key(|&region| (regions[region].vertices.len(), region));
            pair.iter().all(|&region| regions[region].anchor.is_some()).then_some(pair)
        };
        let merges = flats.merges.iter().filter_map(|&(hinge, doubt)| {
            Some(Guess { relation: Relation::Coplanar, hinge, regions: sides(hinge)?, doubt })
        });
        let (mut guesses, mut borders) = (Vec::from_iter(merges), BTreeMap::<_, Vec<usize>>::new());
        for hinge in 0..surface.hinges.len() {
            if let Some(pair) = sides(hinge).filter(|[a, b]| a != b) {
                borders.entry(pair).or_default().push(hinge);
            }
        }
        for (pair @ [a, b], hinges) in borders {
            let (Some(a), Some(b)) = (regions[a].fitted, regions[b].fitted) else { continue };
            let (cosine, allowed) = a.skew(&b, surface.noise);
            let doubt = cosine / allowed.min(MOST_SKEW);
            if doubt <= 1.0 && !hinges.iter().any(|&hinge| is_skew(hinge)) {
                guesses.push(Guess {
                    relation: Relation::Square,
                    hinge: hinges[0],
                    regions: pair,
                    doubt,
                });
            }
        }
        let scene = scene(surface, &regions, &guesses, kinds);
        Self { regions, guesses, scene }
    }
}

impl Region {
    fn new(surface: &Surface<'_>, faces: &[usize], kinds: &[Kind]) -> Self {
        let vertices = BTreeSet::from_iter(faces.iter().flat_map(|&face| surface.corners(face)));
        let fit =
            faces.iter().filter(|&&face| kinds[face] == Kind::Face && surface.has_normal(face));
        let anchor =
            fit.copied().max_by(|&a, &b| surface.heights[a].total_cmp(&surface.heights[b]));
        let scatter = Scatter::of(vertices.iter().map(|&&vertex| surface.centres[vertex]));
        let fitted = Fitted::new(scatter, surface.normals[anchor.unwrap_or(faces[0])]);
        let vertices = Vec::from_iter(vertices.into_iter().copied());
        Self { fitted: (!surface.is_narrow(&vertices)).then_some(fitted), vertices, anchor }
    }
}

/// The guesses have no line in the mesh, so they are put at line 0.
fn scene(surface: &Surface<'_>, regions: &[Region], guesses: &[Guess], kinds: &[Kind]) -> Scene {
    let Scene { vertices, polygons, .. } = surface.scene;
    let mut relations = Vec::new();
    for region in regions {
        let Some(anchor) = region.anchor.map(|face| &polygons[face]) else { continue };
        let [i, j, k] = anchor.triangle(&surface.centres);
        let corners = BTreeSet::from_iter(&anchor.corners);
        let others = region.vertices.iter().filter(|vertex| !corners.contains(vertex));
        relations.extend(others.map(|&l| Fact::Coplanar([i, j, k, l])));
    }
    let faces = Vec::from_iter((0..polygons.len()).filter(|&own| kinds[own] == Kind::Face));
    for guess in guesses.iter().filter(|guess| guess.relation == Relation::Square) {
        if let [Some(f), Some(g)] = guess.regions.map(|region| regions[region].anchor) {
            let numbers = [f, g].map(|polygon| faces.partition_point(|&face| face < polygon));
            relations.push(Fact::Orthogonal(numbers));
        }
    }
    let polygons = polygons.iter().zip(kinds).map(|(own, &kind)| Polygon { kind, ..own.clone() });
    Scene::new(vertices.clone(), polygons.collect(), relations.into_iter().map(|fact| (0, fact)))
}
