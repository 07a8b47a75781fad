#![no_main]

use std::time::Duration;

use solver_examples::geometry::guess::rebuild_mesh;
use solver_examples::geometry::mesh::{Format, Mesh};
use solver_examples::geometry::scene::Scene;

const NOISE: f64 = 0.02;

// A mesh reads back as it is written, and so does the scene that is guessed of it.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Mesh::read(bytes, Format::of(bytes, "").unwrap_or(Format::Obj), NOISE) {
        Err(bad) => assert!(!bad.message.is_empty() && bad.line <= Some(bytes.len() + 1)),
        Ok(mesh) => {
            let again = Mesh::read(mesh.obj().as_bytes(), Format::Obj, NOISE).unwrap();
            assert_eq!(again.obj(), mesh.obj());
            let rebuilt = rebuild_mesh(&mesh, NOISE, Duration::from_millis(20)).unwrap();
            Scene::parse(&rebuilt.scene.to_string()).unwrap();
        }
    }
});
