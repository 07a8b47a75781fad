//! `tol(relative, absolute)`, which sets a variable's own precision.
//!
//! A precision is one width for the whole range, so the relative part counts at the declared value
//! nearest to zero. A side that narrow meets the tolerance wherever it lies.

use crate::model::builder::Checked;
use crate::read::peer::Outcome;
use crate::read::peer::lower::Lowering;
use crate::read::peer::parser::Parser;
use crate::read::peer::syntax::Expression;

const NOT_PLAIN: &str = "it takes numbers that are not negative, or the names of earlier constants";
const ONLY_RELATIVE: &str = "a relative tolerance gives no width to a range that holds zero, \
                             so add an absolute one";

pub(super) struct Tolerance {
    at: u32,
    relative: Expression,
    absolute: Expression,
}

impl Tolerance {
    /// Reads a `tol`, if one comes next.
    pub fn parse(parser: &mut Parser<'_>) -> Outcome<Option<Self>> {
        let at = parser.token.start;
        if !parser.take_call("tol")? {
            return Ok(None);
        }
        let relative = parser.expression()?;
        parser.expect_mark(b',')?;
        let absolute = parser.expression()?;
        parser.expect_mark(b')')?;
        Ok(Some(Self { at, relative, absolute }))
    }

    /// Sets the precision of the variable that was declared last. Release 1 took any `tol`, so one
    /// that cannot be used gets only a warning.
    pub fn apply(&self, file: &mut Lowering<'_>) {
        let Err(cause) = self.try_apply(file) else { return };
        let message = format!("this `tol` is ignored: {cause}");
        if file.parser.warnings.iter().all(|earlier| earlier.message != message) {
            file.parser.warn(self.at, message);
        }
    }

    fn try_apply(&self, file: &mut Lowering<'_>) -> Checked<()> {
        let (relative, absolute) = (size(file, &self.relative)?, size(file, &self.absolute)?);
        let variables = &file.builder().problem().variables;
        let index = variables.len() - 1;
        let precision = absolute.max(relative * variables[index].outer.mignitude());
        if precision == 0.0 && relative > 0.0 {
            return Err(ONLY_RELATIVE.into());
        }
        file.builder().set_precision(index, Some(precision))
    }
}

/// No formula is lowered, since that could add a parameter and so change the fingerprint.
fn size(file: &mut Lowering<'_>, written: &Expression) -> Checked<f64> {
    let formula = file.plain_number(written).ok_or(NOT_PLAIN)?;
    file.builder().width(formula).map_err(|_| NOT_PLAIN.into())
}
