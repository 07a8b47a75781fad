//! What all the workers of a search share.

use std::sync::{Arc, OnceLock};

use super::strategy::{self, Approximation, Strategy};
use super::witness::Witnesses;
use crate::bound::Lifted;
use crate::compile::Compiled;
use crate::contract::Setup;
use crate::number::batch::Path;
use crate::problem::{Options, Problem, SetupError, Stop};

pub(super) struct Context {
    pub(super) setup: Setup,
    pub(super) strategy: Strategy,
    /// For the limits and the gaps. Which methods run is for `strategy` to say.
    pub(super) options: Options,
    pub(super) witnesses: Witnesses,
    lifted: OnceLock<Option<Arc<Lifted>>>,
}

impl Context {
    pub(super) fn new(problem: Problem, options: &Options, stop: Stop) -> Result<Self, SetupError> {
        let path = Path::chosen().map_err(|message| SetupError { constraint: None, message })?;
        let precision = strategy::precision(&problem, options);
        let mut compiled = Compiled::new(problem, precision, strategy::forms(options))?;
        compiled.system.stop = Some(stop.clone());
        let setup = Setup::new(compiled, options.precision, path, stop);
        Ok(Self {
            strategy: Strategy::new(&setup, options),
            options: options.clone(),
            witnesses: Witnesses::new(&options.witnesses, &setup.compiled.problem)
                .compile(&setup.compiled),
            lifted: OnceLock::new(),
            setup,
        })
    }

    /// The lifted model, which the first call builds, if the strategy has a use for one.
    pub(super) fn lifted(&self) -> Option<Arc<Lifted>> {
        let build = || {
            (self.strategy.approximation != Approximation::Never)
                .then(|| Lifted::new(&self.setup).map(Arc::new))?
        };
        self.lifted.get_or_init(build).clone()
    }

    pub(super) fn compiled(&self) -> &Compiled {
        &self.setup.compiled
    }

    /// The options for a search that serves this one, and ends with it.
    pub(super) fn options_for_inner_search(&self) -> Options {
        self.options.for_inner_search(&self.setup.stop)
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.setup.stop.is_due()
    }
}
