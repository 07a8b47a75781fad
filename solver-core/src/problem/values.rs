//! Plain numbers and text from a solution.

use std::fmt;
use std::sync::Arc;

use super::{Legend, Solution, is_whole_number};
use crate::number::interval::Interval;

/// What has a value at a [`Solution`]: a variable, its name, or an expression.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no value at a solution",
    label = "not a variable, the name of one, or an expression"
)]
pub trait Quantity {
    /// Encloses its values on the box, or names the mistake.
    #[doc(hidden)]
    fn enclose_at(&self, solution: &Solution) -> Result<Interval, String>;

    /// Its side of the box, if it is a variable of the model that was solved.
    #[doc(hidden)]
    fn side_of(&self, _: &Solution) -> Option<usize> {
        None
    }
}

impl Quantity for str {
    fn enclose_at(&self, solution: &Solution) -> Result<Interval, String> {
        let side = self.side_of(solution).and_then(|side| solution.bounds.get(side));
        side.copied().ok_or_else(|| format!("the model has no variable `{self}`"))
    }

    fn side_of(&self, solution: &Solution) -> Option<usize> {
        solution.names().iter().position(|name| name == self)
    }
}

impl<T: Quantity + ?Sized> Quantity for &T {
    fn enclose_at(&self, solution: &Solution) -> Result<Interval, String> {
        T::enclose_at(self, solution)
    }

    fn side_of(&self, solution: &Solution) -> Option<usize> {
        T::side_of(self, solution)
    }
}

impl Solution {
    /// Encloses the values that a variable or an expression takes on the box. It is empty for an
    /// expression that is nowhere defined there.
    ///
    /// It is `None` for a variable of another model, for a name that no variable has, and for an
    /// expression with a mistake in it.
    pub fn get(&self, quantity: impl Quantity) -> Option<Interval> {
        quantity.enclose_at(self).ok()
    }

    /// The middle of what [`get`](Self::get) gives, as a plain float. It is NaN if that is empty.
    ///
    /// # Panics
    /// Where `get` gives `None`. The message names the mistake.
    #[track_caller]
    pub fn value(&self, quantity: impl Quantity) -> f64 {
        match quantity.enclose_at(self) {
            Ok(range) => range.midpoint(),
            Err(mistake) => panic!("{mistake}"),
        }
    }

    /// The [`value`](Self::value) of each of these.
    ///
    /// # Panics
    /// As `value` does.
    #[track_caller]
    pub fn values(&self, quantities: impl IntoIterator<Item: Quantity>) -> Vec<f64> {
        let mut values = Vec::new();
        for quantity in quantities {
            values.push(self.value(quantity));
        }
        values
    }

    /// The middle of the box: one float for each variable, in the order declared.
    pub fn midpoints(&self) -> Vec<f64> {
        self.bounds.iter().map(|side| side.midpoint()).collect()
    }

    /// The value, if it is one whole number. That of a whole variable is, unless the box is
    /// `inner` or `unknown`.
    pub fn whole(&self, quantity: impl Quantity) -> Option<i64> {
        let range = self.get(quantity).filter(|&range| is_whole_number(range))?;
        (range.magnitude() < i64::MAX as f64).then_some(range.lo as i64)
    }

    /// The value of a variable over symbols, if it is one symbol.
    pub fn symbol(&self, variable: impl Quantity) -> Option<&str> {
        self.symbol_at(variable.side_of(self)?)
    }

    /// The names of the variables, in the order of [`bounds`](Self::bounds).
    pub fn names(&self) -> &[String] {
        self.legend().map_or(&[], |legend| &legend.variables)
    }

    #[doc(hidden)]
    pub fn legend(&self) -> Option<&Legend> {
        self.legend.as_deref()
    }

    pub(crate) fn set_legend(&mut self, legend: Option<&Arc<Legend>>) {
        self.legend = legend.cloned();
    }

    fn symbol_at(&self, side: usize) -> Option<&str> {
        let symbols = self.legend()?.symbols.get(&u32::try_from(side).ok()?)?;
        let range = self.bounds.get(side).filter(|&&range| is_whole_number(range))?;
        symbols.get(usize::try_from(range.lo as i64).ok()?).map(String::as_str)
    }
}

/// One line, such as `x = 1.41421356237309[49,52], k = 3: unique`. A precision, as in `{:.3}`,
/// goes to each interval.
impl fmt::Display for Solution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, side) in self.bounds.iter().enumerate() {
            out.write_str(if index > 0 { ", " } else { "" })?;
            self.names().get(index).iter().try_for_each(|name| write!(out, "{name} = "))?;
            match (self.symbol_at(index), out.precision()) {
                (Some(symbol), _) => out.write_str(symbol)?,
                (None, Some(places)) if !is_whole_number(*side) => write!(out, "{side:.places$}")?,
                (None, _) => write!(out, "{side}")?,
            }
        }
        write!(out, "{}{}", if self.bounds.is_empty() { "" } else { ": " }, self.proof)?;
        self.doubt.iter().try_for_each(|doubt| write!(out, " ({doubt})"))
    }
}
