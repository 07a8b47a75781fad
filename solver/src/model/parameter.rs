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
    /// As an exponent it is still no constant, so the base cannot be negative.
    ///
    /// # Errors
    /// It is not one parameter of this model, or the value is not finite. The model is unchanged.
    pub fn set_param(
        &mut self,
        parameter: impl Parameter,
        value: impl Into<Interval>,
    ) -> Result<(), Error> {
        let (value, refusal) = (value.into(), |cause| Error::new(cause, None));
        let (index, name) =
            &self.builder.parameter_names()[parameter.place_in(self).map_err(refusal)?];
        if value.is_empty() || !value.is_bounded() {
            return Err(refusal(format!("cannot set `{name}`: its value must be finite")));
        }
        self.builder.set_parameter(*index, value);
        Ok(())
    }
}

/// What names a parameter: its name, or what [`Model::param`] returned.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not name a parameter",
    label = "give its name, or a reference to what `Model::param` returned"
)]
pub trait Parameter {
    /// Its place among the model's named parameters, or why it has none.
    #[doc(hidden)]
    fn place_in(&self, model: &Model) -> Result<usize, String>;
}

impl Parameter for str {
    fn place_in(&self, model: &Model) -> Result<usize, String> {
        let names = || model.parameters().map(|(name, _)| name);
        let mut places = names().enumerate().filter(|&(_, name)| name == self);
        let cause = match (places.next(), places.next()) {
            (Some((place, _)), None) => return Ok(place),
            (Some(_), Some(_)) => "several parameters have that name".into(),
            (None, _) => match nearest(self, names()) {
                Some(near) => format!("there is no such parameter; did you mean `{near}`?"),
                None => {
                    "there is no such parameter; only one declared with a range can be set".into()
                }
            },
        };
        Err(format!("cannot set `{self}`: {cause}"))
    }
}

impl Parameter for String {
    fn place_in(&self, model: &Model) -> Result<usize, String> {
        self.as_str().place_in(model)
    }
}

impl Parameter for Expr {
    fn place_in(&self, model: &Model) -> Result<usize, String> {
        let (index, named) = (model.lowered.parameter_index(self), model.builder.parameter_names());
        let place = named.iter().position(|&(own, _)| Some(own) == index);
        place.ok_or_else(|| "only what `param` of this model returned can be set".into())
    }
}

impl<T: Parameter + ?Sized> Parameter for &T {
    fn place_in(&self, model: &Model) -> Result<usize, String> {
        T::place_in(self, model)
    }
}
