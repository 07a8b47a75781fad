//! Scenes, by each method.

use std::fmt::Write;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver_examples::geometry::rebuild::{Method, Outcome, SPLITTING_TOLERANCE, rebuild};
use solver_examples::geometry::scene::Scene;
use solver_examples::geometry::solid::{Claim, Movement, Solid};
use solver_examples::geometry::solids;

use crate::AMPLE;

fn rebuilt(scene: &Scene, method: Method) -> Solid {
    let Ok(Outcome::Solved(solid)) = rebuild(scene, method, AMPLE) else {
        panic!("the true solid lies in the boxes");
    };
    for (point, vertex) in solid.points.iter().zip(&scene.vertices) {
        assert!(point.iter().zip(vertex.bounds).all(|(x, [lo, hi])| (lo..=hi).contains(x)));
    }
    solid
}

#[test]
fn every_noisy_solid_is_rebuilt_with_a_proof() {
    for (truth, seed) in solids::all().iter().zip(1..) {
        let scene = Scene::parse(&truth.scene(0.05, seed)).unwrap();
        assert!(
            scene.worst_error(&truth.points) < 1e-12 && scene.worst_error(&scene.centres()) > 1e-3
        );
        let solid = rebuilt(&scene, Method::Newton);
        assert!(solid.is_proved(), "{}: {solid}", truth.name);
        assert!(scene.worst_error(&solid.points) < 1e-10, "{}", truth.name);
    }
}

#[test]
fn consistency_and_splitting_alone_rebuild_the_tetrahedron() {
    let scene = Scene::parse(&solids::all()[0].scene(0.03, 1)).unwrap();
    let solid = rebuilt(&scene, Method::Splitting);
    assert!(
        solid.is_proved() && scene.worst_error(&solid.points) <= SPLITTING_TOLERANCE,
        "{solid}"
    );
}

#[test]
fn the_solid_is_no_further_from_the_middles_than_the_true_one() {
    for (truth, seed) in solids::all().iter().zip(11..) {
        let scene = Scene::parse(&truth.scene(0.05, seed)).unwrap();
        let [found, known] = [&rebuilt(&scene, Method::Newton).points, &truth.points]
            .map(|points| Movement::between(&scene.centres(), points).typical);
        assert!(found < known, "{}: {found} and {known}", truth.name);
    }
}

#[test]
fn the_papers_method_ends_in_the_lower_corner_of_centred_boxes() {
    for truth in &solids::all()[..2] {
        let scene = Scene::parse(&truth.centred_scene(0.05)).unwrap();
        let solid = rebuilt(&scene, Method::Paper);
        let mut coordinates = solid.points.as_flattened().iter().zip(truth.points.as_flattened());
        assert!(coordinates.all(|(found, exact)| (exact - 0.05 - found).abs() < 1e-8));
        assert!(!solid.is_proved() && scene.worst_error(&solid.points) < 1e-7, "{solid}");
    }
}

/// A flight of steps, whose relations say the same things many times over. The true solid is planted.
fn steps(count: usize, seed: u64) -> String {
    let (mut random, mut text) = (SmallRng::seed_from_u64(seed), String::new());
    for corner in 0..=2 * count {
        for y in [0, 1] {
            text += "vertex";
            for exact in [corner.div_ceil(2), y, corner / 2] {
                let middle = exact as f64 + random.random_range(-0.04..0.04);
                write!(text, " {} {}", middle - 0.05, middle + 0.05).unwrap();
            }
            text += "\n";
        }
    }
    for (face, first) in (1..).zip((1..4 * count).step_by(2)) {
        writeln!(text, "face {first} {} {} {}", first + 2, first + 3, first + 1).unwrap();
        if face > 1 {
            writeln!(text, "orthogonal {} {face}", face - 1).unwrap();
        }
        for other in (1..face).rev().skip(1).step_by(2).take(3) {
            writeln!(text, "parallel {other} {face}").unwrap();
        }
    }
    text
}

#[test]
fn each_plane_and_direction_is_stated_once_so_the_whole_is_proved() {
    let solid = rebuilt(&Scene::parse(&steps(30, 1)).unwrap(), Method::Newton);
    // Four vertices in each of 60 planes, two normals, and one right angle.
    assert_eq!((solid.claim, solid.equations), (Claim::Exact, 4 * 60 + 2 + 1));
}

#[test]
fn a_conflict_in_a_long_scene_is_found_where_it_is() {
    let text = steps(60, 2) + "orthogonal 50 52\n";
    let Ok(Outcome::Refuted(lines)) = rebuild(&Scene::parse(&text).unwrap(), Method::Newton, AMPLE)
    else {
        panic!("faces 50 and 52 are parallel");
    };
    assert!(lines.contains(&text.lines().count()) && lines.len() < 6, "{lines:?}");
}

#[test]
fn a_planted_solid_is_never_refuted_whatever_the_boxes() {
    for seed in 0..30 {
        let (random, all) = (&mut SmallRng::seed_from_u64(seed), solids::all());
        let truth = &all[seed as usize % 4];
        let mut text = String::new();
        for point in &truth.points {
            let reach = 10_f64.powf(random.random_range(-6.0..-1.0));
            let [x, y, z] = point.map(|exact| {
                let [below, above] = [(); 2].map(|()| reach * random.random_range(0.01..1.0));
                format!("{} {}", exact - below, exact + above)
            });
            writeln!(text, "vertex {x} {y} {z}").unwrap();
        }
        let facts = truth.centred_scene(1.0);
        facts
            .lines()
            .filter(|own| !own.starts_with("vertex"))
            .for_each(|own| text += &format!("{own}\n"));
        let scene = Scene::parse(&text).unwrap();
        let solid = rebuilt(&scene, Method::Newton);
        assert!(
            solid.is_proved() && scene.worst_error(&solid.points) < 1e-10,
            "seed {seed}: {solid}"
        );
    }
}
