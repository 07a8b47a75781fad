//! Rebuilds a solid whose vertices are known only to lie in boxes.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use solver_examples::geometry::picture::side_by_side;
use solver_examples::geometry::rebuild::{Method, Outcome, rebuild};
use solver_examples::geometry::scene::Scene;

const EXIT_HELP: &str =
    "Exit status: 0 solved; 1 refuted; 2 a bad file or bad usage; 3 out of time.";

/// Finds a solid that obeys a scene, with each vertex in its box, or shows that there is none.
#[derive(Parser)]
#[command(after_help = EXIT_HELP)]
struct Arguments {
    /// The .scene file
    scene: PathBuf,
    /// Write the solid to OUT, as Wavefront OBJ
    #[arg(long, value_name = "OUT")]
    obj: Option<PathBuf>,
    /// Draw the boxes and the solid side by side to OUT, as SVG
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// How to look for the solid
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    timeout: Duration,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, such as 2.5")
}

fn main() -> ExitCode {
    // Unlike `println!`, these do not panic when the reader of a pipe has gone.
    ExitCode::from(match run(&Arguments::parse()) {
        Ok((status, report)) => {
            let _ = writeln!(std::io::stdout(), "{report}");
            status
        }
        Err(message) => {
            let _ = writeln!(std::io::stderr(), "error: {message}");
            2
        }
    })
}

fn run(arguments: &Arguments) -> Result<(u8, String), String> {
    let Arguments { scene: path, obj, svg, method, timeout } = arguments;
    let scene = read(path)?;
    let real = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
    let files: Vec<PathBuf> = [path].into_iter().chain(obj).chain(svg).map(real).collect();
    if let Some(twice) = (1..files.len()).find(|&place| files[..place].contains(&files[place])) {
        return Err(format!("{} is named twice, and would be overwritten", files[twice].display()));
    }

    match rebuild(&scene, *method, *timeout).map_err(|error| error.message().to_owned())? {
        Outcome::Solved(solid) => {
            if let Some(obj) = obj {
                write(obj, &scene.obj(&solid.points))?;
            }
            if let Some(svg) = svg {
                write(svg, &side_by_side(&scene, &solid.points).map_err(|e| e.to_string())?)?;
            }
            let (vertices, faces) = (scene.vertices.len(), scene.faces().len());
            let [before, after] = [&scene.centres(), &solid.points].map(|at| scene.worst_error(at));
            let report = format!(
                "Rebuilt {vertices} vertices and {faces} faces. The worst relation is off by \
                 {after:.1e}; at the middles of the boxes it was {before:.1e}.\n{solid}"
            );
            Ok((0, report))
        }
        Outcome::Refuted(facts) => {
            let lines =
                facts.iter().map(|(line, fact)| format!("\n{}:{line}: {fact}", path.display()));
            let verdict =
                "Refuted: with each vertex in its box and no face collapsed, these lines conflict.";
            Ok((1, verdict.to_owned() + &lines.collect::<String>()))
        }
        Outcome::Unfinished => Ok((
            3,
            format!("Out of time after {timeout:?}: neither solved nor refuted. See --timeout."),
        )),
    }
}

fn read(path: &Path) -> Result<Scene, String> {
    let unreadable =
        |cause: &dyn std::fmt::Display| format!("cannot read {}: {cause}", path.display());
    let bytes = std::fs::read(path).map_err(|cause| unreadable(&cause))?;
    let text = solver::decode_text(&bytes).map_err(|cause| unreadable(&cause))?;
    Scene::parse(&text).map_err(|bad| format!("{}:{}: {}", path.display(), bad.line, bad.message))
}

fn write(path: &Path, text: &str) -> Result<(), String> {
    std::fs::write(path, text).map_err(|cause| format!("cannot write {}: {cause}", path.display()))
}
