//! A variable's own precision: the width below which it is not split.
//!
//! Like the precision of a search, it changes no solution. So it stays out of the transcript, and a
//! checkpoint still opens after it is changed.

use solver_core::problem::Variable;

use super::{Builder, Checked, Domain, Formula};

fn check_width(width: f64) -> Checked<f64> {
    if !(0.0..f64::INFINITY).contains(&width) {
        return Err(format!("the precision is {width:?}, but it must be finite and not negative"));
    }
    Ok(width)
}

fn set(variable: &mut Variable, precision: Option<f64>) -> Checked<()> {
    if variable.whole && precision.is_some() {
        return Err(
            "a whole variable is split down to single values, so it has no precision".into()
        );
    }
    variable.precision = precision.map(check_width).transpose()?;
    Ok(())
}

impl Domain {
    pub fn set_precision(&mut self, precision: f64) -> Checked<()> {
        set(&mut self.variable, Some(precision))
    }
}

impl Builder {
    /// The value of a constant that is to serve as a precision.
    pub fn width(&mut self, formula: Formula) -> Checked<f64> {
        if !self.is_constant(formula) {
            return Err("a precision must be a constant".into());
        }
        match self.enclosure(formula.node) {
            Some(value) if value.is_bounded() => check_width(value.midpoint()),
            _ => Err("a precision must be defined and finite".into()),
        }
    }

    /// Gives the variable at `index` a precision of its own, or takes it away.
    pub fn set_precision(&mut self, index: usize, precision: Option<f64>) -> Checked<()> {
        set(&mut self.problem.variables[index], precision)
    }
}
