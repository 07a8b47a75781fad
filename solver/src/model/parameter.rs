//! Parameters: numbers that are uncertain, or that change from one solve to the next.

use std::sync::Arc;

use solver_symbolic::notation::nearest;

use super::builder::Values;
use super::from_rust::caller_error;
use crate::{Bounds, Error, Expr, Interval, Model};

impl Model {
    /// Adds a number that is known only to lie in a finite range. Each proof holds for every value
    /// in the range, and every formula that uses the result sees the same value.
    ///
    /// [`set_param`](Self::set_param) gives it one value, or another range.
    #[track_caller]
    pub fn param(&mut self, name: impl AsRef<str>, range: impl Bounds) -> Expr {
        let name = Arc::from(name.as_ref());
        let domain = self.domain(&name, &range, Values::Real);
        let (parameter, identity) = Expr::uncertain(Some(name.clone()), domain.hull());
        if let Err(cause) = self.declare_parameter(identity, Some(&name), &domain) {
            self.fail(caller_error(cause));
        }
        parameter
    }

    /// Gives a parameter a new value, which is a float or an [`Interval`], within its declared range
    /// or not. For many values in turn, a [`Sweep`](crate::Sweep) is faster.
    ///
    /// # Errors
    /// Not exactly one parameter has this name, or the value is not finite. The model is unchanged.
    pub fn set_param(&mut self, name: &str, value: impl Into<Interval>) -> Result<(), Error> {
        let (value, named) = (value.into(), self.builder.parameter_names());
        let mut matching = named.iter().filter(|(_, own)| **own == *name).map(|&(index, _)| index);
        let cause = match (matching.next(), matching.next()) {
            _ if value.is_empty() || !value.is_bounded() => "its value must be finite".into(),
            (Some(index), None) => {
                self.builder.set_parameter(index, value);
                return Ok(());
            }
            (Some(_), Some(_)) => "several parameters have that name".into(),
            (None, _) => match nearest(name, named.iter().map(|(_, own)| &**own)) {
                Some(near) => format!("there is no such parameter; did you mean `{near}`?"),
                None => {
                    "there is no such parameter; only one declared with a range can be set".into()
                }
            },
        };
        Err(Error::new(format!("cannot set `{name}`: {cause}"), None))
    }
}
