//! What is guessed of a mesh, and the solid that comes of it.

use std::f64::consts::TAU;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver_examples::geometry::guess::{Tally, rebuild_mesh};
use solver_examples::geometry::mesh::Mesh;
use solver_examples::geometry::rebuild::Outcome;
use solver_examples::geometry::scene::{Fact, Kind, Polygon, Scene};
use solver_examples::geometry::solid::Claim;
use solver_examples::geometry::solids;
use solver_examples::geometry::vector::{Vector, area, dot, tangents, unit};

use crate::AMPLE;

fn mesh(points: Vec<Vector>, polygons: impl IntoIterator<Item = Vec<usize>>) -> Mesh {
    let polygons =
        (1..).zip(polygons).map(|(line, corners)| Polygon { line, corners, kind: Kind::Face });
    Mesh { points, polygons: polygons.collect(), weld: 0.0 }
}

/// The points of the solid, which are checked against all that is promised of them.
fn rebuilt(mesh: &Mesh, noise: f64) -> (Vec<Vector>, Tally, Scene) {
    let rebuilt = rebuild_mesh(mesh, noise, AMPLE).unwrap();
    let Outcome::Solved(solid) = rebuilt.outcome else { panic!("{:?}", rebuilt.outcome) };
    assert!(solid.is_proved() && rebuilt.scene.worst_error(&solid.points) < 1e-10, "{solid}");
    let points = Vec::from_iter(rebuilt.vertex_of.iter().map(|&vertex| solid.points[vertex]));
    let mut moves = points.as_flattened().iter().zip(mesh.points.as_flattened());
    assert!(moves.all(|(to, from)| (to - from).abs() <= noise));
    (points, rebuilt.tally, rebuilt.scene)
}

#[test]
fn the_planes_and_right_angles_of_a_planted_solid_are_found() {
    for (truth, seed) in solids::all().iter().cycle().zip(0..28) {
        let random = &mut SmallRng::seed_from_u64(seed);
        let up = unit([(); 3].map(|()| random.random_range(-1.0..1.0)));
        let ([x, y], noise) = (tangents(up), [0.02, 1e-3, 1e-6][seed as usize % 3]);
        let blurred = truth.points.iter().map(|&point| {
            [x, y, up].map(|axis| dot(axis, point) + noise * random.random_range(-0.9..0.9))
        });
        let known = Scene::parse(&truth.centred_scene(noise)).unwrap();
        let (points, ..) =
            rebuilt(&mesh(blurred.collect(), known.faces().into_iter().map(Vec::from)), noise);
        for ((_, fact), error) in known.facts.iter().zip(known.errors(&points)) {
            let is_guessed = !matches!(fact, Fact::EqualAngle(_));
            assert!(!is_guessed || error.abs() < 1e-10, "{} from seed {seed}: {fact}", truth.name);
        }
    }
}

#[test]
fn a_noisy_square_is_moved_to_its_plane_of_least_squares() {
    let points = vec![[0.0, 0.0, 0.01], [1.0, 0.0, -0.01], [1.0, 1.0, 0.01], [0.0, 1.0, -0.01]];
    let (found, ..) = rebuilt(&mesh(points.clone(), [vec![0, 1, 2, 3]]), 0.02);
    for (found, [x, y, _]) in found.iter().zip(points) {
        assert!(found.iter().zip([x, y, 0.0]).all(|(a, b)| (a - b).abs() < 1e-8), "{found:?}");
    }
}

/// An upright prism, whose ends are fans of triangles.
fn prism(outline: &[[f64; 2]]) -> Mesh {
    let sides = outline.len();
    let points = [0.0, 1.0].into_iter().flat_map(|z| outline.iter().map(move |&[x, y]| [x, y, z]));
    let walls = (0..sides).map(|s| vec![s, (s + 1) % sides, sides + (s + 1) % sides, sides + s]);
    let ends =
        (1..sides - 1).flat_map(|s| [vec![0, s + 1, s], vec![sides, sides + s, sides + s + 1]]);
    mesh(points.collect(), walls.chain(ends))
}

#[test]
fn guesses_that_conflict_are_dropped_and_counted() {
    // Each angle of this trapezium could be made right, but its sides differ too much for all four.
    let trapezium = prism(&[[0.0, 0.0], [1.0, 0.0], [0.975, 1.0], [0.025, 1.0]]);
    let (_, tally, _) = rebuilt(&trapezium, 0.01);
    assert!(
        tally.dropped >= 1 && tally.square >= 8 && tally.square + tally.dropped == 12,
        "{tally:?}"
    );
    assert_eq!(rebuilt(&trapezium, 0.02).1, Tally { coplanar: 2, square: 12, dropped: 0 });
}

#[test]
fn no_face_of_a_finely_cut_cylinder_is_flattened_or_turned_over() {
    let turns = (0..90).map(|side| (TAU * f64::from(side) / 90.0).sin_cos());
    let cylinder = prism(&Vec::from_iter(turns.map(|(sine, cosine)| [0.2 * cosine, 0.2 * sine])));
    let (points, tally, scene) = rebuilt(&cylinder, 0.001);
    assert!(
        tally.coplanar > 2 * 87 && scene.polygons.iter().all(|own| own.kind == Kind::Face),
        "{tally:?}"
    );
    for Polygon { corners, .. } in &cylinder.polygons {
        assert!(dot(area(corners, &points), area(corners, &cylinder.points)) > 0.0);
    }
}

#[test]
fn seams_stay_closed_and_a_sliver_is_kept() {
    // Points 4 and 6 repeat 0 and 2. Point 5 is on the diagonal, and the last triangle closes it.
    let mut points = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.004], [1.0, 1.0, 0.0], [0.0, 1.0, 0.004]];
    points.extend([points[0], [0.5, 0.5, 0.0], points[2]]);
    let faces = [[0, 1, 2], [4, 5, 3], [5, 6, 3], [0, 2, 5], [0, 4, 1]];
    let (found, _, scene) = rebuilt(&mesh(points, faces.map(Vec::from)), 0.01);
    assert_eq!((found[0], found[2]), (found[4], found[6]));
    assert!(found.iter().all(|point| (point[2] - 0.0016).abs() < 1e-6), "{found:?}");
    let kinds = Vec::from_iter(scene.polygons.iter().map(|own| own.kind));
    assert_eq!(kinds, [Kind::Face, Kind::Face, Kind::Face, Kind::Sliver, Kind::Sliver]);
}

#[test]
fn the_proof_is_whole_at_any_scale() {
    for scale in [1e-12, 1e-6, 1e7, 1e20] {
        let mut cube = prism(&[[0.0, 0.0], [1.0, 0.01], [0.99, 1.0], [0.01, 1.0]]);
        cube.points.as_flattened_mut().iter_mut().for_each(|own| *own *= scale);
        let outcome = rebuild_mesh(&cube, 0.02 * scale, AMPLE).unwrap().outcome;
        assert!(
            matches!(&outcome, Outcome::Solved(own) if own.claim == Claim::Exact && own.equations == 30),
            "{outcome:?}"
        );
    }
}
