//! Builds solids in code, blurs their vertices with seeded noise, and rebuilds them.

use std::error::Error;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Parser;
use solver_examples::geometry::rebuild::{Method, Outcome, rebuild};
use solver_examples::geometry::scene::Scene;
use solver_examples::geometry::solid::{Claim, Movement};
use solver_examples::geometry::solids;
use solver_examples::geometry::vector::Vector;

/// Adds noise to known solids, rebuilds them, and reports the errors before and after.
#[derive(Parser)]
struct Arguments {
    /// The solids to rebuild [default: all]
    #[arg(value_parser = solids::all().iter().map(|solid| solid.name).collect::<Vec<_>>())]
    names: Vec<String>,
    /// The seed of the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How far each box reaches from its middle
    #[arg(long, default_value_t = 0.05, value_parser = noise)]
    noise: f64,
    /// How to look for each solid. The paper's method gets boxes centred on the true vertices
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Also write each scene to this folder
    #[arg(long, value_name = "FOLDER")]
    scenes: Option<PathBuf>,
}

fn noise(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|noise| (1e-9..=1.0).contains(noise))
        .ok_or("give a number from 1e-9 to 1")
}

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments { names, seed, noise, method, scenes } = Arguments::parse();
    println!("{:23}{:>22}{:>22}", "", "worst relation", "distance from truth");
    println!(
        "{:14}{:>9}{:>11}{:>11}{:>11}{:>11}{:>11}  equations proved",
        "solid", "vertices", "before", "after", "before", "after", "time"
    );
    for truth in solids::all() {
        if !names.is_empty() && !names.iter().any(|name| name == truth.name) {
            continue;
        }
        let text = match method {
            Method::Paper => truth.centred_scene(noise),
            _ => truth.scene(noise, seed),
        };
        if let Some(folder) = &scenes {
            let path = folder.join(truth.name).with_extension("scene");
            std::fs::write(&path, &text)
                .map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
        }
        let scene = Scene::parse(&text).map_err(|bad| bad.message)?;
        let start = Instant::now();
        let solid = match rebuild(&scene, method, Duration::from_secs(300))? {
            Outcome::Solved(solid) => solid,
            Outcome::Unfinished => return Err(format!("{}: out of time", truth.name).into()),
            Outcome::Refuted(_) | Outcome::Undecided(_) => {
                return Err(format!("{}: refuted", truth.name).into());
            }
        };
        let time = start.elapsed();
        let distance = |points: &[Vector]| Movement::between(&truth.points, points).typical;
        let all = solid.equations;
        let proved = match solid.claim {
            Claim::Exact => format!("{all} of {all} exactly"),
            Claim::Nearly { count, .. } => format!("{} of {all} exactly", all - count),
            Claim::Within(bound) => format!("{all} to within {bound:e}"),
            _ if method == Method::Paper => format!("none of {all}"),
            _ => return Err(format!("{}: {solid}", truth.name).into()),
        };
        println!(
            "{:14}{:>9}{:>11.1e}{:>11.1e}{:>11.4}{:>11.4}{time:>11.1?}  {proved}",
            truth.name,
            truth.points.len(),
            scene.worst_error(&scene.centres()),
            scene.worst_error(&solid.points),
            distance(&scene.centres()),
            distance(&solid.points),
        );
    }
    Ok(())
}
