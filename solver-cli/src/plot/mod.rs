//! `--plot`: the boxes of an answer, seen along two variables.

mod axis;
mod canvas;
mod draw;

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use solver::{Answer, Interval, Model, Solution};

use crate::failure::Failure;
use axis::Axis;
use canvas::{Canvas, Kind};

#[derive(clap::Args)]
pub struct PlotFlags {
    /// Draw the solutions or the paving to FILE, as SVG
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// The variables to draw, across and upward [default: the first two]
    #[arg(long, value_name = "X,Y", requires = "plot", value_delimiter = ',')]
    axes: Vec<String>,
}

/// A picture whose file and variables are known to be good.
pub struct Plot<'a> {
    path: PathBuf,
    file: File,
    model: &'a Model,
    variables: Vec<usize>,
    /// It is there from the start only if the boxes come one by one.
    canvas: Option<Canvas>,
}

impl PlotFlags {
    /// Finds any fault before the search starts. With `streamed`, the boxes are not kept, so the
    /// picture shows the declared ranges.
    pub fn open<'a>(&self, model: &'a Model, streamed: bool) -> Result<Option<Plot<'a>>, Failure> {
        let Some(path) = &self.plot else { return Ok(None) };
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(Failure::file("draw", path, "pictures are SVG, so end the name in .svg"));
        }
        let variables = match self.axes.len() {
            0 => (0..model.names().len().min(2)).collect(),
            1 | 2 => {
                self.axes.iter().map(|name| find(model, name.trim())).collect::<Result<_, _>>()?
            }
            _ => return Err(Failure::new("--axes takes one or two variables, as in --axes x,y")),
        };
        let variables: Vec<usize> = variables;
        let declared: Vec<Interval> =
            variables.iter().map(|&index| declared(model, index)).collect();
        if variables.is_empty() {
            return Err(Failure::new("the model has no variable to draw"));
        } else if streamed && !declared.iter().all(|range| range.is_bounded()) {
            return Err(Failure::new("with --stream, --plot needs variables with bounded ranges"));
        }
        let file = File::create(path).map_err(|cause| Failure::file("write", path, cause))?;
        let mut plot = Plot { path: path.clone(), file, model, variables, canvas: None };
        plot.canvas = streamed.then(|| plot.canvas_over(&declared));
        Ok(Some(plot))
    }
}

impl Plot<'_> {
    /// Draws a box that will not be in the answer.
    pub fn add(&mut self, solution: &Solution) {
        if let Some(canvas) = &mut self.canvas {
            canvas.add(Kind::of(solution), solution.bounds());
        }
    }

    /// Draws the boxes of `answer`, and writes the file.
    pub fn finish(mut self, answer: &Answer) -> Result<(), Failure> {
        let boxes = || {
            let found = answer.solutions().iter().map(|found| (Kind::of(found), found.bounds()));
            found.chain(answer.pending().map(|sides| (Kind::Pending, sides)))
        };
        let mut canvas = self.canvas.take().unwrap_or_else(|| {
            let extent = |&index: &usize| {
                let sides = boxes().map(|(kind, sides)| gist(kind, sides[index]));
                axis::extent(sides, declared(self.model, index))
            };
            self.canvas_over(&self.variables.iter().map(extent).collect::<Vec<_>>())
        });
        boxes().for_each(|(kind, sides)| canvas.add(kind, sides));
        let picture =
            draw::svg(&canvas).map_err(|cause| Failure::file("draw", &self.path, cause))?;
        self.file
            .write_all(picture.as_bytes())
            .map_err(|cause| Failure::file("write", &self.path, cause))
    }

    fn canvas_over(&self, ranges: &[Interval]) -> Canvas {
        let mut axes = self
            .variables
            .iter()
            .zip(ranges)
            .map(|(&index, &range)| Axis::new(self.model, index, range));
        let axes = [(); 2].map(|()| axes.next().unwrap_or_else(Axis::blank));
        Canvas::new(axes, self.model.names().len() > self.variables.len())
    }
}

/// The part of a side that the axis must span. Around one solution, a narrow side is only rounding.
fn gist(kind: Kind, side: Interval) -> Interval {
    match kind {
        Kind::Inner | Kind::Edge | Kind::Pending => side,
        _ if side.width() > 1e-6 => side,
        _ if side.contains(0.0) => Interval::ZERO,
        _ => Interval::point(side.midpoint()),
    }
}

fn declared(model: &Model, index: usize) -> Interval {
    model.problem().variables[index].outer
}

fn find(model: &Model, name: &str) -> Result<usize, Failure> {
    model.names().position(|known| known == name).ok_or_else(|| {
        let mut known: Vec<&str> = model.names().take(13).collect();
        known.iter_mut().skip(12).for_each(|last| *last = "…");
        Failure::new(format!(
            "--axes: there is no variable `{name}`; the model has {}",
            known.join(", ")
        ))
    })
}
