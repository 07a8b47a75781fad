//! Works out which faces and sets of four vertices share a plane, and which planes a direction.
//!
//! To merge two of them only demands more of a solid. So no merge can lead to a false proof, and a
//! missed one only leaves some equations redundant.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use disjoint::DisjointSet;

use crate::geometry::plane::{Scatter, fattest_triangle};
use crate::geometry::scene::{Fact, Kind, Scene};
use crate::geometry::vector::{Vector, area, cross, dot, length, plus_times, unit};

/// One merge can reveal another, but real solids settle in a few rounds.
const MOST_ROUNDS: usize = 20;
/// Two directions are taken not to be parallel if the sine between them is above this.
const CLEARLY_APART: f64 = 0.3;

/// Vertices that lie in one plane.
pub(super) struct Group {
    /// The vertices in order, each with the place of a fact that puts it here.
    pub members: Vec<(usize, usize)>,
    pub middle: Vector,
    pub direction: usize,
    normal: Vector,
    /// One of the seeds that it is made of.
    seed: usize,
}

impl Group {
    fn has(&self, vertex: usize) -> bool {
        self.members.binary_search_by_key(&vertex, |member| member.0).is_ok()
    }
}

#[derive(Default)]
pub(super) struct Merged {
    pub planes: Vec<Group>,
    pub plane_of_face: Vec<usize>,
    /// A unit normal for each direction.
    pub normals: Vec<Vector>,
}

/// A face or a `coplanar` fact is the seed of a plane. The faces come first.
struct Seeds<'a> {
    scene: &'a Scene,
    centres: &'a [Vector],
    /// The vertices of each, and the place of its fact.
    all: Vec<(&'a [usize], usize)>,
    faces: usize,
    planes: DisjointSet,
    directions: DisjointSet,
    joins: usize,
}

impl Merged {
    pub fn new(scene: &Scene, centres: &[Vector]) -> Self {
        let mut seeds = Seeds::new(scene, centres);
        seeds.join_as_stated();
        let mut merged = seeds.gather();
        for _ in 0..MOST_ROUNDS {
            let joins = seeds.joins;
            seeds.join_touching(&merged);
            seeds.join_square_to_two(&merged);
            if seeds.joins == joins {
                break;
            }
            merged = seeds.gather();
        }
        merged
    }
}

impl<'a> Seeds<'a> {
    fn new(scene: &'a Scene, centres: &'a [Vector]) -> Self {
        let (mut all, mut sets) = (Vec::new(), Vec::new());
        for (place, (_, fact)) in scene.facts.iter().enumerate() {
            match fact {
                Fact::Face(corners) => all.push((&corners[..], place)),
                Fact::Coplanar(four) => sets.push((&four[..], place)),
                _ => {}
            }
        }
        let faces = all.len();
        all.extend(sets);
        let apart = DisjointSet::with_len(all.len());
        Self { scene, centres, all, faces, planes: apart.clone(), directions: apart, joins: 0 }
    }

    fn join_planes(&mut self, a: usize, b: usize) {
        self.joins += usize::from(self.planes.join(a, b));
        self.join_directions(a, b);
    }

    fn join_directions(&mut self, a: usize, b: usize) {
        self.joins += usize::from(self.directions.join(a, b));
    }

    /// Joins parallel faces, and seeds that start with the same triangle or come from one polygon.
    fn join_as_stated(&mut self) {
        let mut first_with = HashMap::new();
        for seed in 0..self.all.len() {
            let mut triangle = [0, 1, 2].map(|corner| self.all[seed].0[corner]);
            triangle.sort_unstable();
            match first_with.get(&triangle) {
                Some(&first) => self.join_planes(first, seed),
                None if seed < self.faces || self.scene.span_a_plane(&triangle, self.centres) => {
                    first_with.insert(triangle, seed);
                }
                None => {}
            }
        }
        // A sliver's corners are in one plane, though its triangle may not show it.
        let slivers = self.scene.polygons.iter().filter(|own| own.kind == Kind::Sliver);
        let lines: HashSet<usize> = slivers.map(|own| own.line).collect();
        for seed in self.faces + 1..self.all.len() {
            let [last, line] = [seed - 1, seed].map(|own| self.scene.facts[self.all[own].1].0);
            if last == line && lines.contains(&line) {
                self.join_planes(seed - 1, seed);
            }
        }
        for (_, fact) in &self.scene.facts {
            if let Fact::Parallel([f, g]) = *fact {
                self.join_directions(f, g);
            }
        }
    }

    fn gather(&self) -> Merged {
        let (mut merged, mut numbers) = (Merged::default(), HashMap::new());
        merged.plane_of_face = vec![0; self.faces];
        for seeds in self.planes.sets() {
            let mut members = Vec::new();
            for &seed in &seeds {
                let (vertices, fact) = self.all[seed];
                members.extend(vertices.iter().map(|&vertex| (vertex, fact)));
                if seed < self.faces {
                    merged.plane_of_face[seed] = merged.planes.len();
                }
            }
            members.sort_unstable();
            members.dedup_by_key(|member| member.0);
            let vertices: Vec<usize> = members.iter().map(|member| member.0).collect();
            let rough = area(&fattest_triangle(&vertices, self.centres), self.centres);
            let fitted = Scatter::of(vertices.iter().map(|&v| self.centres[v])).plane(unit(rough));
            let direction =
                *numbers.entry(self.directions.root_of(seeds[0])).or_insert_with(|| {
                    merged.normals.push([0.0; 3]);
                    merged.normals.len() - 1
                });
            // The larger planes of a direction know it better.
            let total = &mut merged.normals[direction];
            let weight = length(rough).copysign(dot(*total, fitted.normal));
            *total = plus_times(*total, weight, fitted.normal);
            merged.planes.push(Group {
                members,
                middle: fitted.point,
                direction,
                normal: fitted.normal,
                seed: seeds[0],
            });
        }
        for normal in &mut merged.normals {
            *normal =
                if length(*normal) > f64::MIN_POSITIVE { unit(*normal) } else { [0.0, 0.0, 1.0] };
        }
        merged
    }

    /// Joins planes that share a vertex and a direction, or three vertices that are not in a line.
    /// A seed that lies wholly in another plane needs none of its own.
    fn join_touching(&mut self, Merged { planes, .. }: &Merged) {
        let mut planes_at = vec![Vec::new(); self.centres.len()];
        let mut first_with = HashMap::new();
        for (index, plane) in planes.iter().enumerate() {
            for &(vertex, _) in &plane.members {
                planes_at[vertex].push(index);
                let first = *first_with.entry((vertex, plane.direction)).or_insert(plane.seed);
                self.join_planes(first, plane.seed);
            }
        }
        for (index, plane) in planes.iter().enumerate() {
            let vertices = plane.members.iter().map(|member| member.0);
            // The tip of a cone is in very many planes. To go through them for each would be slow.
            let busiest = vertices.clone().max_by_key(|&v| planes_at[v].len()).unwrap_or(0);
            let mut shared = BTreeMap::<usize, Vec<usize>>::new();
            for vertex in vertices.filter(|&vertex| vertex != busiest) {
                for &other in planes_at[vertex].iter().filter(|&&other| other != index) {
                    shared.entry(other).or_default().push(vertex);
                }
            }
            let mut is_placed = false;
            for (other, mut vertices) in shared.into_iter().filter(|own| own.1.len() >= 2) {
                vertices.extend(planes[other].has(busiest).then_some(busiest));
                let is_within = vertices.len() == plane.members.len() && !is_placed;
                // To join planes that are far from parallel would spread one conflict over the solid.
                let is_near = length(cross(plane.normal, planes[other].normal)) < CLEARLY_APART;
                let spans =
                    || vertices.len() >= 3 && self.scene.span_a_plane(&vertices, self.centres);
                if is_within || (is_near && spans()) {
                    self.join_planes(plane.seed, planes[other].seed);
                    is_placed = true;
                }
            }
        }
    }

    /// Joins directions that are both square to two others, which are not parallel.
    ///
    /// Those are cycles of four in the graph of right angles. Taking out the busiest directions first
    /// keeps the search for them near linear (Chiba and Nishizeki, 1985).
    fn join_square_to_two(&mut self, merged: &Merged) {
        let mut squares = vec![Vec::new(); merged.normals.len()];
        let mut face_of = vec![0; squares.len()];
        for (_, fact) in &self.scene.facts {
            if let Fact::Orthogonal(faces) = *fact {
                let [a, b] = faces.map(|f| merged.planes[merged.plane_of_face[f]].direction);
                [face_of[a], face_of[b]] = faces;
                squares[a].push(b);
                squares[b].push(a);
            }
        }
        for others in &mut squares {
            others.sort_unstable();
            others.dedup();
        }
        let sine = |a: usize, b: usize| length(cross(merged.normals[a], merged.normals[b]));
        let mut order = Vec::from_iter(0..squares.len());
        order.sort_by_key(|&direction| Reverse(squares[direction].len()));
        let mut is_done = vec![false; squares.len()];
        for a in order {
            is_done[a] = true;
            let mut between = BTreeMap::<usize, Vec<usize>>::new();
            for &b in squares[a].iter().filter(|&&b| !is_done[b]) {
                for &c in squares[b].iter().filter(|&&c| !is_done[c]) {
                    between.entry(c).or_default().push(b);
                }
            }
            for (c, others) in between {
                for &d in &others[1..] {
                    // Of the two diagonals of the cycle, one joins parallel directions.
                    let mut pairs = [[a, c], [others[0], d]].map(|[x, y]| (sine(x, y), [x, y]));
                    pairs.sort_by(|x, y| x.0.total_cmp(&y.0));
                    let [(least, [x, y]), (most, _)] = pairs;
                    if most > CLEARLY_APART && least < most / 2.0 {
                        self.join_directions(face_of[x], face_of[y]);
                    }
                }
            }
        }
    }
}
