//! Pictures of an answer: its boxes, seen along one or two variables. They need the `plot` feature.
//!
//! ```
//! use solver::plot::Plot;
//! use solver::{Model, Options};
//!
//! let mut model = Model::new();
//! model.parse("var x, y in [-2, 2]; x^2 + y^2 <= 1;")?;
//! let answer = model.solve_with(&Options::new().precision(0.05))?;
//!
//! let picture = Plot::new(&model)?.svg(&answer)?;
//! assert!(picture.starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The boxes are gathered on a grid of pixels, so a million of them still make a small picture.

mod axis;
mod canvas;
mod draw;

use axis::Axis;
use canvas::{Canvas, Kind};

use crate::{Answer, Interval, Model, Solution};

/// Around one solution, a side narrower than this is only rounding, and no range worth showing.
const ROUNDING_WIDTH: f64 = 1e-6;

/// Why a picture cannot be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is nothing to put on an axis.
    #[error("the model has no variable to draw")]
    NoVariable,
    /// This many variables were named.
    #[error("a picture shows one or two variables, not {0}")]
    AxisCount(usize),
    /// The model has no variable of this name.
    #[error("there is no variable `{0}`")]
    UnknownVariable(String),
    /// Boxes that come one by one are drawn on the declared ranges, and this variable's has no end.
    #[error("`{0}` needs a bounded range, for its boxes to be drawn one by one")]
    Unbounded(String),
    /// The answer is not one to the model of the picture.
    #[error("the boxes do not fit the model")]
    OtherModel,
    /// The drawing itself failed.
    #[error("{0}")]
    Drawing(String),
}

/// Which variables of a model to draw. Make it before a long search, to learn of a mistake early.
#[derive(Clone, Debug)]
pub struct Plot<'a> {
    model: &'a Model,
    /// Across, and perhaps upward.
    variables: Vec<usize>,
}

impl<'a> Plot<'a> {
    /// Draws the first two variables, or the only one.
    ///
    /// # Errors
    /// The model has no variable.
    pub fn new(model: &'a Model) -> Result<Self, Error> {
        match model.names().len() {
            0 => Err(Error::NoVariable),
            count => Ok(Self { model, variables: (0..count.min(2)).collect() }),
        }
    }

    /// Draws the variables with these names: the first across, and any second upward.
    ///
    /// # Errors
    /// There are not one or two names, or the model lacks one of them.
    pub fn with_axes(model: &'a Model, names: &[&str]) -> Result<Self, Error> {
        if !(1..=2).contains(&names.len()) {
            return Err(Error::AxisCount(names.len()));
        }
        let find = |&name: &&str| {
            let index = model.names().position(|known| known == name);
            index.ok_or_else(|| Error::UnknownVariable(name.to_owned()))
        };
        Ok(Self { model, variables: names.iter().map(find).collect::<Result<_, _>>()? })
    }

    /// The picture of `answer` as SVG, with its pending boxes. The axes span what there is to see.
    ///
    /// # Errors
    /// The boxes have another number of sides than the model has variables.
    pub fn svg(&self, answer: &Answer) -> Result<String, Error> {
        boxes(answer).try_for_each(|(_, sides)| self.check(sides))?;
        let extent = |index: usize| {
            let sides = boxes(answer).map(|(kind, sides)| gist(kind, sides[index]));
            axis::extent(sides, self.declared(index))
        };
        self.drawing_over(extent).svg(answer)
    }

    /// Starts a picture that takes boxes one by one, so that they need not be kept. Its axes span
    /// the declared ranges.
    ///
    /// # Errors
    /// One of those ranges is not bounded.
    pub fn stream(&self) -> Result<Drawing<'a>, Error> {
        match self.variables.iter().find(|&&index| !self.declared(index).is_bounded()) {
            Some(&index) => Err(Error::Unbounded(self.model.builder.names()[index].clone())),
            None => Ok(self.drawing_over(|index| self.declared(index))),
        }
    }

    fn declared(&self, index: usize) -> Interval {
        self.model.problem().variables[index].outer
    }

    fn check(&self, sides: &[Interval]) -> Result<(), Error> {
        if sides.len() == self.model.names().len() { Ok(()) } else { Err(Error::OtherModel) }
    }

    fn drawing_over(&self, range: impl Fn(usize) -> Interval) -> Drawing<'a> {
        let axis = |&index: &usize| Axis::new(self.model, index, range(index));
        let axes = [0, 1].map(|place| self.variables.get(place).map_or_else(Axis::blank, axis));
        Drawing { plot: self.clone(), canvas: Canvas::new(axes, self.model.names().len()) }
    }
}

/// A picture under way, from [`Plot::stream`].
///
/// ```
/// use solver::plot::Plot;
/// use solver::{Model, Options};
///
/// let mut model = Model::new();
/// model.parse("var x, y in [-2, 2]; x^2 + y^2 <= 1;")?;
/// let mut drawing = Plot::with_axes(&model, &["y", "x"])?.stream()?;
///
/// let mut search = model.search(&Options::new().precision(0.01))?;
/// for solution in &mut search {
///     drawing.add(&solution)?;
/// }
/// assert!(drawing.svg(&search.finish())?.contains("inner"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Drawing<'a> {
    plot: Plot<'a>,
    canvas: Canvas,
}

impl Drawing<'_> {
    /// Draws a box that will not be in the answer.
    ///
    /// # Errors
    /// As for [`Plot::svg`].
    pub fn add(&mut self, solution: &Solution) -> Result<(), Error> {
        self.draw(Kind::of(solution), solution.bounds())
    }

    /// Draws the boxes that are left in `answer`, and gives the picture as SVG.
    ///
    /// # Errors
    /// As for [`Plot::svg`].
    pub fn svg(mut self, answer: &Answer) -> Result<String, Error> {
        boxes(answer).try_for_each(|(kind, sides)| self.draw(kind, sides))?;
        draw::svg(&self.canvas).map_err(|cause| Error::Drawing(cause.to_string()))
    }

    fn draw(&mut self, kind: Kind, sides: &[Interval]) -> Result<(), Error> {
        self.plot.check(sides)?;
        self.canvas.add(kind, sides);
        Ok(())
    }
}

fn boxes(answer: &Answer) -> impl Iterator<Item = (Kind, &[Interval])> {
    let found = answer.solutions().iter().map(|found| (Kind::of(found), found.bounds()));
    found.chain(answer.pending().map(|sides| (Kind::Pending, sides)))
}

/// The part of a side that the axis must span.
fn gist(kind: Kind, side: Interval) -> Interval {
    match kind {
        Kind::Inner | Kind::Edge | Kind::Pending => side,
        _ if side.width() > ROUNDING_WIDTH => side,
        _ if side.contains(0.0) => Interval::ZERO,
        _ => Interval::point(side.midpoint()),
    }
}
