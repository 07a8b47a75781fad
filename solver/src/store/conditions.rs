//! Conditional answers: what must still hold for a point of an unproved box to be a solution.

use std::fmt;

use solver_core::domain::{Remainder, remainder};

use crate::{Interval, Model, Origin, Solution, Var};

/// One variable in terms of others. At every solution in the box it equals `constant` plus each
/// coefficient times its variable, for some numbers inside those intervals.
#[derive(Clone, Debug, PartialEq)]
pub struct SolvedForm {
    variable: Var,
    terms: Vec<(Var, Interval)>,
    constant: Interval,
    text: String,
}

impl SolvedForm {
    /// The variable that is solved for.
    pub fn variable(&self) -> Var {
        self.variable
    }

    /// The other variables, none of which is solved for, each with its coefficient.
    pub fn terms(&self) -> &[(Var, Interval)] {
        &self.terms
    }

    /// The coefficient of one variable, which is zero if it does not occur.
    pub fn coefficient(&self, variable: Var) -> Interval {
        self.terms.iter().find(|term| term.0 == variable).map_or(Interval::ZERO, |term| term.1)
    }

    /// The constant term.
    pub fn constant(&self) -> Interval {
        self.constant
    }
}

impl fmt::Display for SolvedForm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.text)
    }
}

/// Such as `2*x - y + 0.5`.
fn write_sum<'a>(terms: impl Iterator<Item = (Interval, Option<&'a str>)>) -> String {
    let mut text = String::new();
    for (coefficient, name) in terms.filter(|term| term.0 != Interval::ZERO) {
        let negative = coefficient.hi() < 0.0;
        let size = if negative { -coefficient } else { coefficient };
        text += match (text.is_empty(), negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &match name {
            Some(name) if size == Interval::ONE => name.to_owned(),
            Some(name) => format!("{size}*{name}"),
            None => size.to_string(),
        };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}

/// A conditional answer: a point of the box, within the declared ranges, is a solution exactly if
/// the undecided constraints hold there.
#[derive(Clone, Debug, PartialEq)]
pub struct Conditions {
    undecided: Vec<Origin>,
    solved: Vec<SolvedForm>,
}

impl Conditions {
    pub(super) fn new(model: &Model, remainder: Remainder) -> Self {
        let solved = remainder.solved.into_iter().map(|form| {
            let named = form
                .terms
                .iter()
                .map(|&(index, scale)| (scale, Some(&*model.builder.names()[index])));
            let sum = write_sum(named.chain([(form.constant, None)]));
            SolvedForm {
                variable: model.builder.handle(form.variable),
                terms: form
                    .terms
                    .iter()
                    .map(|&(index, scale)| (model.builder.handle(index), scale))
                    .collect(),
                constant: form.constant,
                text: format!("{} = {sum}", model.builder.names()[form.variable]),
            }
        });
        Self { solved: solved.collect(), undecided: model.origins_of(&remainder.undecided) }
    }

    /// The constraints that are not known to hold at every point of the box.
    pub fn undecided(&self) -> &[Origin] {
        &self.undecided
    }

    /// The linear equations among them, solved for as many variables as they determine.
    pub fn solved(&self) -> &[SolvedForm] {
        &self.solved
    }

    /// The solved form of one variable, if it has one.
    pub fn solved_for(&self, variable: Var) -> Option<&SolvedForm> {
        self.solved.iter().find(|form| form.variable == variable)
    }
}

/// One line `provided that …` for each undecided constraint, then `so …` for each solved form.
impl fmt::Display for Conditions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let undecided = self.undecided.iter().map(|origin| format!("provided that {origin}"));
        let lines: Vec<_> =
            undecided.chain(self.solved.iter().map(|form| format!("so {form}"))).collect();
        out.write_str(&lines.join("\n"))
    }
}

pub(super) fn indices(variables: &[Var]) -> Vec<usize> {
    variables.iter().map(|variable| variable.index()).collect()
}

impl Model {
    /// What is still undecided on the box of one of this model's solutions.
    ///
    /// Linear equations are solved in terms of the `free` variables where that is possible, and
    /// otherwise for the variables declared last.
    pub fn conditions(&self, solution: &Solution, free: &[Var]) -> Conditions {
        Conditions::new(self, remainder(self.problem(), solution.bounds(), &indices(free)))
    }
}
