//! Where a model is evaluated.

use inari::Interval;
use rug::Rational;

use crate::ball::{Ball, enclose};
use crate::fraction::simplest;
use crate::operation::point;

/// The points `centre + offsets`, for each value of the parameters.
#[derive(Clone)]
pub struct Place {
    pub centre: Vec<f64>,
    pub offsets: Vec<Interval>,
    /// Holds the same points, in floats.
    pub sides: Vec<Interval>,
    pub parameters: Vec<Interval>,
    /// Empty, or the one point among those that is meant.
    fractions: Vec<Rational>,
}

impl Place {
    pub fn new(sides: &[Interval], parameters: &[Interval]) -> Self {
        let centre: Vec<_> = sides.iter().map(|side| side.mid()).collect();
        let offsets =
            sides.iter().zip(&centre).map(|(&side, &centre)| side - point(centre)).collect();
        let (sides, parameters) = (sides.to_vec(), parameters.to_vec());
        Self { centre, offsets, sides, parameters, fractions: Vec::new() }
    }

    /// The point of this place whose fractions are simplest.
    pub fn simplest_point(&self) -> Option<Self> {
        let coordinates = self.centre.iter().zip(&self.offsets);
        let fractions: Vec<_> = coordinates
            .map(|(&centre, &offset)| simplest(centre, offset))
            .collect::<Option<_>>()?;
        let sides: Vec<_> = fractions.iter().map(enclose).collect();
        Some(Self { fractions, ..Self::new(&sides, &self.parameters) })
    }

    /// How many variables and parameters there are.
    pub fn inputs(&self) -> usize {
        self.sides.len() + self.parameters.len()
    }

    pub fn is_exact(&self) -> bool {
        !self.fractions.is_empty()
    }

    /// The value of a variable, with its centre exact.
    pub fn ball(&self, variable: usize) -> Ball {
        match self.fractions.get(variable) {
            Some(fraction) => Ball::exact(fraction.clone()),
            None => Ball::around(self.centre[variable], self.offsets[variable]),
        }
    }

    pub fn set(&mut self, variable: usize, centre: f64, offset: Interval) {
        (self.centre[variable], self.offsets[variable]) = (centre, offset);
        self.sides[variable] = point(centre) + offset;
        self.fractions.clear();
    }
}
