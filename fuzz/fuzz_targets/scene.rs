#![no_main]

use std::time::Duration;

use solver_examples::geometry::rebuild::{Method, rebuild};
use solver_examples::geometry::scene::Scene;

// A scene reads back as it is written, and the solver takes its models.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = solver::decode_text(bytes) else { return };
    match Scene::parse(&text) {
        Err(bad) => assert!(!bad.message.is_empty() && bad.line <= Some(bytes.len() + 1)),
        Ok(scene) => {
            assert_eq!(Scene::parse(&scene.to_string()).unwrap().to_string(), scene.to_string());
            rebuild(&scene, Method::Newton, Duration::from_millis(20)).unwrap();
        }
    }
});
