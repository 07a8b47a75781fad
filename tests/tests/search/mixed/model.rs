//! A random model: its text, and what is known of its solutions.

use solver::Interval;

use super::condition::Condition;
use crate::formula::{Formula, exact_text};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Real,
    Whole,
    Parameter,
}

#[derive(Clone, Copy, Debug)]
pub struct Input {
    pub kind: Kind,
    pub range: Interval,
}

#[derive(Clone, Debug)]
pub struct Objective {
    /// `minimize` or `maximize`.
    pub goal: &'static str,
    pub formula: Formula,
}

#[derive(Clone, Debug)]
pub struct Mixed {
    /// The variables, and then the parameters.
    pub inputs: Vec<Input>,
    pub constraints: Vec<Condition>,
    pub objective: Option<Objective>,
}

impl Mixed {
    pub fn of_kind(&self, kind: Kind) -> Vec<usize> {
        (0..self.inputs.len()).filter(|&index| self.inputs[index].kind == kind).collect()
    }

    pub fn variables(&self) -> usize {
        self.inputs.len() - self.of_kind(Kind::Parameter).len()
    }

    /// Whether the sides lie in their ranges, and those of whole variables are whole numbers.
    pub fn is_within_domain(&self, sides: &[Interval]) -> bool {
        self.inputs.iter().zip(sides).all(|(input, side)| {
            let is_whole = side.is_point() && side.lo().fract() == 0.0;
            !side.is_empty()
                && side.is_subset(input.range)
                && (input.kind != Kind::Whole || is_whole)
        })
    }

    /// Whether every point of a box of all the inputs is surely a solution.
    pub fn holds(&self, inputs: &[Interval]) -> bool {
        self.is_within_domain(inputs)
            && self.constraints.iter().all(|constraint| constraint.holds(inputs))
            && self.objective.iter().all(|objective| objective.formula.is_defined(inputs))
    }

    /// Whether surely no point of it is.
    pub fn fails(&self, inputs: &[Interval]) -> bool {
        self.constraints.iter().any(|constraint| constraint.fails(inputs))
            || self.objective.iter().any(|objective| objective.formula.value(inputs).is_empty())
    }

    /// The same with each real variable over the whole line.
    pub fn widened(&self) -> Self {
        let mut widened = self.clone();
        for index in self.of_kind(Kind::Real) {
            widened.inputs[index].range = Interval::ENTIRE;
        }
        widened
    }

    pub fn text(&self) -> String {
        let bound = |end: f64| if end.is_finite() { exact_text(end) } else { end.to_string() };
        let declare = |(index, Input { kind, range }): (usize, &Input)| {
            let word = match kind {
                Kind::Real => "var",
                Kind::Whole => "int",
                Kind::Parameter => "param",
            };
            format!("{word} x{index} in [{}, {}];\n", bound(range.lo()), bound(range.hi()))
        };
        let mut declarations: Vec<String> = self.inputs.iter().enumerate().map(declare).collect();
        let mut statements: String =
            self.constraints.iter().map(|part| part.text(&mut declarations) + ";\n").collect();
        if let Some(Objective { goal, formula }) = &self.objective {
            statements += &format!("{goal} {};\n", formula.text(&[]));
        }
        declarations.concat() + &statements
    }
}
