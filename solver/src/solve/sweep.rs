//! Solving a model again for other values of its parameters.

use std::sync::Arc;

use solver_core::problem::Legend;
use solver_core::search::Follower;

use crate::{Answer, Error, Interval, Model, Options, Parameter};

/// Solves one model for value after value of its [parameters](Model::param).
///
/// Each answer is as complete, and as well proved, as that of a plain solve. Where the values
/// change by small steps and the roots are simple, it comes several times as fast: one search
/// encloses the roots for a range of values, and each value then takes only a Newton proof.
/// Optima and sets of solutions are searched afresh each time.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let mean = model.param("mean", 0.0..=3.0);
/// let anomaly = model.var("anomaly", -10.0..=10.0);
/// model.add(constraint!(anomaly - 0.5*sin(anomaly) = mean));
///
/// let mut sweep = model.sweep(&Options::new());
/// for step in 0..=300 {
///     sweep.set_param(&mean, f64::from(step) / 100.0)?;
///     let answer = sweep.solve()?;
///     assert_eq!(answer.count_of(Proof::Unique), 1);
///     println!("{}", answer.solutions()[0].value(anomaly));
/// }
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Debug)]
pub struct Sweep {
    /// A copy of its own, so that nothing but the parameters can change under the follower.
    model: Model,
    options: Options,
    legend: Legend,
    follower: Follower,
}

impl Model {
    /// Starts a [`Sweep`] of a copy of this model. The limits of `options` hold for each solve.
    pub fn sweep(&self, options: &Options) -> Sweep {
        let (model, options) = (self.clone(), options.clone());
        Sweep { legend: model.legend(), model, options, follower: Follower::default() }
    }
}

impl Sweep {
    /// As [`Model::set_param`].
    ///
    /// # Errors
    /// As for that method.
    pub fn set_param(
        &mut self,
        parameter: impl Parameter,
        value: impl Into<Interval>,
    ) -> Result<(), Error> {
        self.model.set_param(parameter, value)
    }

    /// Solves for the present values.
    ///
    /// # Errors
    /// As for [`Model::solve_with`].
    pub fn solve(&mut self) -> Result<Answer, Error> {
        self.model.check()?;
        if let Some(answer) = self.follower.follow(self.model.problem(), &self.options) {
            let legend = Legend { parameters: self.model.named_ranges(), ..self.legend.clone() };
            return Ok(answer.with_legend(Some(Arc::new(legend))));
        }
        self.model.solve_with(&self.options).inspect(|answer| self.follower.learn(answer))
    }

    /// The model with the present values, for a report or a plot of an answer.
    pub fn model(&self) -> &Model {
        &self.model
    }
}
