//! The files that can take boxes one by one: those of `--csv` and `--plot`.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use solver::plot::{self, Drawing, Plot};
use solver::saved::CsvWriter;
use solver::{Answer, Model, Solution};

use crate::failure::Failure;

/// How many of a model's variables a message lists.
const LISTED_NAMES: usize = 12;

/// When the boxes of a search are handed over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Delivery {
    /// All together, in its answer.
    AtEnd,
    /// Each when it is found.
    Streamed,
}

pub struct CsvFile<'a> {
    path: &'a Path,
    /// Nothing is written after the first failure.
    writer: io::Result<CsvWriter<'a, Box<dyn Write>>>,
}

impl<'a> CsvFile<'a> {
    /// Starts the file, which is standard output if `path` is `-`.
    pub fn create(path: &'a Path, model: &'a Model) -> Result<Self, Failure> {
        let out: Box<dyn Write> = match path.to_str() {
            Some("-") => Box::new(io::stdout()),
            _ => Box::new(create(path)?),
        };
        Ok(Self { path, writer: CsvWriter::new(out, model) })
    }

    /// Returns whether the file still takes rows.
    pub fn add(&mut self, solution: &Solution) -> bool {
        if let Ok(Err(cause)) = self.writer.as_mut().map(|writer| writer.add(solution)) {
            self.writer = Err(cause);
        }
        self.writer.is_ok()
    }

    pub fn finish(self, answer: &Answer) -> Result<(), Failure> {
        match self.writer.and_then(|writer| writer.finish(answer)) {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::file("write", self.path, cause))
            }
            _ => Ok(()),
        }
    }
}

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
pub struct PlotFile<'a> {
    path: &'a Path,
    file: File,
    plot: Plot<'a>,
    /// It is there only if the boxes are streamed. Nothing is drawn after the first failure.
    drawing: Option<Result<Drawing<'a>, plot::Error>>,
}

impl PlotFlags {
    /// Finds any fault before the search starts.
    pub fn open<'a>(
        &'a self,
        model: &'a Model,
        delivery: Delivery,
    ) -> Result<Option<PlotFile<'a>>, Failure> {
        let Some(path) = &self.plot else { return Ok(None) };
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(Failure::file("draw", path, "pictures are SVG, so end the name in .svg"));
        }
        let refused = |error| Failure::new(advice(&error, model));
        let names: Vec<_> = self.axes.iter().map(|name| name.trim()).collect();
        let plot = if names.is_empty() { Plot::new(model) } else { Plot::with_axes(model, &names) };
        let plot = plot.map_err(refused)?;
        let drawing = match delivery {
            Delivery::AtEnd => None,
            Delivery::Streamed => Some(Ok(plot.stream().map_err(refused)?)),
        };
        Ok(Some(PlotFile { path, file: create(path)?, plot, drawing }))
    }
}

impl PlotFile<'_> {
    /// Draws a box that will not be in the answer.
    pub fn add(&mut self, solution: &Solution) {
        if let Some(Ok(drawing)) = &mut self.drawing
            && let Err(cause) = drawing.add(solution)
        {
            self.drawing = Some(Err(cause));
        }
    }

    /// Draws the boxes of `answer`, and writes the file.
    pub fn finish(mut self, answer: &Answer) -> Result<(), Failure> {
        let picture = match self.drawing {
            Some(drawing) => drawing.and_then(|drawing| drawing.svg(answer)),
            None => self.plot.svg(answer),
        };
        let picture = picture.map_err(|cause| Failure::file("draw", self.path, cause))?;
        let written = self.file.write_all(picture.as_bytes());
        written.map_err(|cause| Failure::file("write", self.path, cause))
    }
}

/// The error in terms of the command's flags.
fn advice(error: &plot::Error, model: &Model) -> String {
    match error {
        plot::Error::AxisCount(_) => "--axes takes one or two variables, as in --axes x,y".into(),
        plot::Error::Unbounded(_) => {
            "with --stream, --plot needs variables with bounded ranges".into()
        }
        plot::Error::UnknownVariable(_) => {
            let more = (model.names().len() > LISTED_NAMES).then_some("…");
            let known: Vec<_> = model.names().take(LISTED_NAMES).chain(more).collect();
            format!("--axes: {error}; the model has {}", known.join(", "))
        }
        _ => error.to_string(),
    }
}

fn create(path: &Path) -> Result<File, Failure> {
    File::create(path).map_err(|cause| Failure::file("write", path, cause))
}
