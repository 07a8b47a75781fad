//! Rebuilds a solid whose vertices are known only to lie in boxes.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::Parser;
use solver_examples::geometry::guess::{Rebuilt, Tally, rebuild_mesh};
use solver_examples::geometry::mesh::{Format, Mesh};
use solver_examples::geometry::picture::side_by_side;
use solver_examples::geometry::rebuild::{Method, Outcome, rebuild};
use solver_examples::geometry::scene::{Kind, Scene};
use solver_examples::geometry::solid::{Movement, Solid};

const EXIT_HELP: &str =
    "Exit status: 0 solved; 1 refuted; 2 a bad file or bad usage; 3 out of time.";
/// A noise under this share of the largest coordinate leaves too few floats in a box for a proof.
const LEAST_NOISE: f64 = 1e-11;
/// After the timeout, the work has this long to hand in what it has.
const GRACE: Duration = Duration::from_secs(2);
/// The bytes of its thread's stack, which is as large as a main thread's.
const STACK: usize = 8 << 20;

/// Finds a solid that obeys a scene, with each vertex in its box, or shows that there is none.
/// Given a noisy mesh, it guesses the flat faces and right angles, and finds the nearest such solid.
#[derive(Parser)]
#[command(after_help = EXIT_HELP)]
struct Arguments {
    /// A .scene file, or with --noise a mesh in OBJ or STL
    file: PathBuf,
    /// Take each coordinate of the mesh to be within R of the truth
    #[arg(long, value_name = "R", value_parser = noise, allow_negative_numbers = true)]
    noise: Option<f64>,
    /// Write the solid to OUT, as Wavefront OBJ
    #[arg(long, value_name = "OUT")]
    obj: Option<PathBuf>,
    /// Draw the boxes and the solid side by side to OUT, as SVG
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// Write what is assumed of the mesh to OUT, as a scene to edit
    #[arg(long, value_name = "OUT", requires = "noise")]
    scene: Option<PathBuf>,
    /// How to look for the solid of a scene
    #[arg(long, value_enum, default_value_t, conflicts_with = "noise")]
    method: Method,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    timeout: Duration,
}

/// The exit status, and what to print.
type Report = Result<(u8, String), String>;

fn noise(text: &str) -> Result<f64, &'static str> {
    let noise = text.parse().ok().filter(|noise| (1e-30..=1e30).contains(noise));
    noise.ok_or("give a length above 0 in the units of the mesh, such as 0.001")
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

fn run(arguments: &Arguments) -> Report {
    let Arguments { file, obj, svg, scene, .. } = arguments;
    let name = file.display();
    let bytes = std::fs::read(file).map_err(|cause| format!("cannot read {name}: {cause}"))?;
    let files: Vec<PathBuf> =
        [file].into_iter().chain(obj).chain(svg).chain(scene).map(real).collect();
    if let Some(twice) = (1..files.len()).find(|&place| files[..place].contains(&files[place])) {
        return Err(format!("{} is named twice, and would be overwritten", files[twice].display()));
    }
    if let Some(lost) = files[1..].iter().find(|own| !own.parent().is_some_and(Path::is_dir)) {
        return Err(format!("cannot write {}: its folder does not exist", lost.display()));
    }
    let extension = file.extension().unwrap_or_default().to_string_lossy();
    match (arguments.noise, Format::of(&bytes, &extension)) {
        (Some(_), None) if extension == "scene" => {
            Err(format!("{name} is a scene, which has boxes of its own; leave out --noise"))
        }
        (Some(noise), format) => {
            let mesh = Mesh::read(&bytes, format.unwrap_or(Format::Obj), noise);
            let advice =
                if format.is_some() { "" } else { ". Meshes are read only from OBJ and STL" };
            run_on_mesh(arguments, mesh.map_err(|bad| bad.in_file(name) + advice)?, noise)
        }
        (None, format) => match (read_scene(file, &bytes), format) {
            (Ok(scene), _) => run_on_scene(arguments, &scene),
            (Err(_), Some(_)) => Err(format!(
                "{name} is a mesh; say with --noise how far each coordinate may be from the truth"
            )),
            (Err(message), None) => Err(message),
        },
    }
}

/// The path without links and dots, as far as it exists.
fn real(path: &PathBuf) -> PathBuf {
    let by_folder = || {
        let whole = std::path::absolute(path).ok()?;
        Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?))
    };
    path.canonicalize().ok().or_else(by_folder).unwrap_or_else(|| path.clone())
}

fn read_scene(path: &Path, bytes: &[u8]) -> Result<Scene, String> {
    let text = solver::decode_text(bytes);
    let text = text.map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
    Scene::parse(&text).map_err(|bad| bad.in_file(path.display()))
}

fn run_on_scene(arguments: &Arguments, scene: &Scene) -> Report {
    let (copy, method, timeout) = (scene.clone(), arguments.method, arguments.timeout);
    let outcome = in_time(timeout, move || rebuild(&copy, method, timeout))?;
    match outcome.unwrap_or(Outcome::Unfinished) {
        Outcome::Solved(solid) => {
            let report = deliver(arguments, scene, &solid, &Mesh::of(scene, &solid.points))?;
            Ok((0, format!("{report}\n{solid}")))
        }
        Outcome::Refuted(lines) => {
            let verdict = "with each vertex in its box and no face collapsed, these lines conflict";
            Ok((1, format!("Refuted: {verdict}.{}", listed(&arguments.file, scene, &lines))))
        }
        Outcome::Undecided(line) => Ok(undecided(&arguments.file, line)),
        Outcome::Unfinished => Ok(out_of_time(arguments)),
    }
}

fn run_on_mesh(arguments: &Arguments, mesh: Mesh, noise: f64) -> Report {
    let file = &arguments.file;
    let size = mesh.points.as_flattened().iter().fold(0.0, |size: f64, own| size.max(own.abs()));
    if noise < LEAST_NOISE * size {
        return Err(format!(
            "--noise {noise:e} is lost in the rounding of coordinates up to {size:e}; give {:.0e} or more",
            2.0 * LEAST_NOISE * size
        ));
    }
    let (copy, timeout) = (mesh.clone(), arguments.timeout);
    let rebuilt = in_time(timeout, move || rebuild_mesh(&copy, noise, timeout))?;
    let Some(Rebuilt { scene, vertex_of, tally: Tally { coplanar, square, dropped }, outcome }) =
        rebuilt.filter(|own| !matches!(own.outcome, Outcome::Unfinished))
    else {
        return Ok(out_of_time(arguments));
    };
    if let Some(path) = &arguments.scene {
        write(path, &scene.to_string())?;
    }
    match outcome {
        Outcome::Solved(solid) => {
            let points = vertex_of.iter().map(|&vertex| solid.points[vertex]).collect();
            let report = deliver(arguments, &scene, &solid, &Mesh { points, ..mesh })?;
            let mut guessed = format!(
                "Guessed {coplanar} coplanar and {square} square pairs of neighbours, and dropped \
                 {dropped} more that conflicted."
            );
            match scene.polygons.iter().filter(|own| own.kind == Kind::Sliver).count() {
                0 => {}
                count => guessed += &format!(" Faces that are slivers, with no area: {count}."),
            }
            Ok((0, format!("{report}\n{guessed}\n{solid}")))
        }
        Outcome::Refuted(lines) => {
            let verdict = format!("these polygons cannot all be flat with a noise of {noise}");
            Ok((1, format!("Refuted: {verdict}.{}", listed(file, &scene, &lines))))
        }
        Outcome::Undecided(line) => Ok(undecided(&arguments.file, line)),
        Outcome::Unfinished => Ok(out_of_time(arguments)),
    }
}

/// What some work gives, or `None` if it is still running well after the timeout. It looks at the
/// clock itself, but one factorisation of a tangled mesh can take minutes.
fn in_time<T: Send + 'static>(
    timeout: Duration,
    work: impl FnOnce() -> Result<T, solver::Error> + Send + 'static,
) -> Result<Option<T>, String> {
    let (sender, receiver) = mpsc::channel();
    let thread =
        std::thread::Builder::new().stack_size(STACK).spawn(move || sender.send(work()).is_ok());
    thread.map_err(|cause| format!("cannot start a thread: {cause}"))?;
    match receiver.recv_timeout(timeout.saturating_add(GRACE)) {
        Ok(result) => result.map(Some).map_err(|error| error.message().to_owned()),
        Err(RecvTimeoutError::Timeout) => Ok(None),
        Err(RecvTimeoutError::Disconnected) => Err("the reconstruction failed".into()),
    }
}

/// Writes the files that are asked for, and says what changed.
fn deliver(
    arguments: &Arguments,
    scene: &Scene,
    solid: &Solid,
    mesh: &Mesh,
) -> Result<String, String> {
    if let Some(obj) = &arguments.obj {
        write(obj, &mesh.obj())?;
    }
    if let Some(svg) = &arguments.svg {
        write(svg, &side_by_side(scene, &solid.points).map_err(|e| e.to_string())?)?;
    }
    let (vertices, faces, centres) = (mesh.points.len(), mesh.polygons.len(), scene.centres());
    let [before, after] = [&centres, &solid.points].map(|at| scene.worst_error(at));
    let Movement { most, typical } = Movement::between(&centres, &solid.points);
    Ok(format!(
        "Rebuilt {vertices} vertices and {faces} faces. The worst relation is off by {after:.1e}; \
         at the middles of the boxes it was {before:.1e}.\n\
         The vertices moved by at most {most:.1e}, and by {typical:.1e} in the root mean square."
    ))
}

/// What the scene states at these lines, each on a line of its own.
fn listed(file: &Path, scene: &Scene, lines: &[usize]) -> String {
    let facts = scene.facts.iter().map(|(line, fact)| (*line, fact as &dyn Display));
    let polygons = scene.polygons.iter().map(|own| (own.line, own as &dyn Display));
    let stated: BTreeMap<usize, &dyn Display> = facts.chain(polygons).collect();
    lines.iter().map(|line| format!("\n{}:{line}: {}", file.display(), stated[line])).collect()
}

fn undecided(file: &Path, line: usize) -> (u8, String) {
    let cause = "this polygon is too thin to have a clear normal; cut it into triangles";
    (3, format!("Neither solved nor refuted.\n{}:{line}: {cause}", file.display()))
}

fn out_of_time(Arguments { timeout, .. }: &Arguments) -> (u8, String) {
    (3, format!("Out of time after {timeout:?}: neither solved nor refuted. See --timeout."))
}

fn write(path: &Path, text: &str) -> Result<(), String> {
    std::fs::write(path, text).map_err(|cause| format!("cannot write {}: {cause}", path.display()))
}
