//! A model, and the steps that build it.

use std::sync::Arc;

use pyo3::prelude::*;
use rustc_hash::FxHashMap;
use solver::{Expr, Goal, Location, Propagation, Var};

use crate::failure::{ModelError, Outcome, Place, guard, place};
use crate::interval::Interval;
use crate::lowering::Lowering;
use crate::options::named;
use crate::program::Program;
use crate::relation::Relation;

/// The file and the line of the user's code that takes a step.
type Caller = (String, u32);
/// The run of declarations that a variable belongs to, its index, its name and its symbols.
type Handle = (u64, usize, String, Vec<String>);

/// The library's handles last only as long as the process, so Python has its own, which can be
/// pickled. Each model, and each copy of one, declares under a random number: its *run*.
#[derive(Clone, Default)]
pub struct Contents {
    pub model: solver::Model,
    /// One for each variable.
    runs: Vec<u64>,
    /// By the identity that Python gave it.
    parameters: FxHashMap<u64, Expr>,
}

fn foreign(name: &str) -> PyErr {
    ModelError::new_err(format!("`{name}` belongs to another model, or was added after solving"))
}

impl Contents {
    fn handle(&self, index: usize) -> Option<Handle> {
        let name = self.model.name_of(self.model.variable_at(index)?)?.to_owned();
        let symbols = self.model.symbols(index).unwrap_or_default().to_vec();
        Some((self.runs[index], index, name, symbols))
    }

    /// The variable with this [`Handle`]. A large model has many uses of each, so only a mistake
    /// looks at the name.
    pub fn variable(&self, handle: &Bound<'_, PyAny>) -> PyResult<Var> {
        let (run, index, name, _): (u64, usize, Bound<'_, PyAny>, Bound<'_, PyAny>) =
            handle.extract()?;
        let own = self.model.variable_at(index).filter(|_| self.runs.get(index) == Some(&run));
        own.ok_or_else(|| foreign(&name.to_string()))
    }

    pub fn parameter(&self, (identity, name): (u64, String)) -> PyResult<Expr> {
        self.parameters.get(&identity).cloned().ok_or_else(|| foreign(&name))
    }
}

/// Copies share their contents until one changes, so a search or an answer keeps its model cheaply.
#[pyclass(module = "solver._native")]
pub struct Model {
    pub contents: Arc<Contents>,
    run: u64,
}

impl Model {
    pub fn of(model: solver::Model, run: u64) -> Self {
        let runs = vec![run; model.names().len()];
        Self { contents: Arc::new(Contents { model, runs, ..Contents::default() }), run }
    }

    fn lowering(&self) -> Lowering<'_> {
        Lowering::new(&self.contents)
    }

    fn change<T>(&mut self, change: impl FnOnce(&mut solver::Model) -> Outcome<T>) -> PyResult<T> {
        guard(|| {
            let Contents { model, runs, .. } = Arc::make_mut(&mut self.contents);
            let changed = change(model)?;
            runs.resize(model.names().len(), self.run);
            model.check()?;
            Ok(changed)
        })
    }

    /// The library keeps a mistake for good. After one, the model [is broken](Self::is_broken).
    fn build<T>(
        &mut self,
        (file, line): Caller,
        build: impl FnOnce(&mut solver::Model) -> T,
    ) -> PyResult<T> {
        self.change(|model| Ok(model.placed_at(&Location::new(&file, line, 1), build)))
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(run: u64) -> Self {
        Self::of(solver::Model::new(), run)
    }

    fn copy(&self, run: u64) -> Self {
        Self { contents: Arc::clone(&self.contents), run }
    }

    fn declare(
        &mut self,
        caller: Caller,
        kind: &str,
        names: Vec<String>,
        ends: Bound<'_, Program>,
    ) -> PyResult<()> {
        let ends = self.lowering().numbers(&ends)?;
        self.build(caller, |model| {
            for (name, [lo, hi]) in names.into_iter().zip(ends.as_chunks().0) {
                match kind {
                    "whole" => model.int(name, lo..=hi),
                    _ => model.var(name, lo..=hi),
                };
            }
        })
    }

    fn declare_symbol(&mut self, caller: Caller, name: &str, symbols: Vec<String>) -> PyResult<()> {
        self.build(caller, |model| model.symbol_among(name, &symbols)).map(drop)
    }

    fn declare_row(&mut self, caller: Caller, name: &str, relation: &Relation) -> PyResult<()> {
        self.build(caller, |model| model.row_of(name, &relation.0)).map(drop)
    }

    fn declare_parameter(
        &mut self,
        caller: Caller,
        identity: u64,
        name: &str,
        ends: Bound<'_, Program>,
    ) -> PyResult<()> {
        let ends = self.lowering().numbers(&ends)?;
        let parameter = self.build(caller, |model| model.param(name, &ends[0]..=&ends[1]))?;
        Arc::make_mut(&mut self.contents).parameters.insert(identity, parameter);
        Ok(())
    }

    fn add(&mut self, caller: Caller, constraints: Bound<'_, Program>) -> PyResult<()> {
        let constraints = self.lowering().conditions(&constraints)?;
        self.build(caller, |model| constraints.into_iter().for_each(|one| model.add(one)))
    }

    fn optimize(
        &mut self,
        caller: Caller,
        goal: &str,
        objective: Bound<'_, Program>,
    ) -> PyResult<()> {
        let objective = self.lowering().numbers(&objective)?;
        self.build(caller, |model| match goal {
            "maximize" => model.maximize(&objective[0]),
            _ => model.minimize(&objective[0]),
        })
    }

    fn set_start(
        &mut self,
        caller: Caller,
        variable: Bound<'_, PyAny>,
        value: f64,
    ) -> PyResult<()> {
        let variable = self.contents.variable(&variable)?;
        self.build(caller, |model| model.set_start(variable, value))
    }

    fn set_precision(
        &mut self,
        caller: Caller,
        variable: Bound<'_, PyAny>,
        width: f64,
    ) -> PyResult<()> {
        let variable = self.contents.variable(&variable)?;
        self.build(caller, |model| model.set_precision_of(variable, width))
    }

    fn set_depth(&mut self, caller: Caller, depth: u32) -> PyResult<()> {
        self.build(caller, |model| model.set_depth(depth))
    }

    fn set_propagation(&mut self, method: &str) -> PyResult<()> {
        use Propagation::{Automatic, InclusionRules, Rules, Table};
        let methods = [
            ("automatic", Automatic),
            ("rules", Rules),
            ("inclusion", InclusionRules),
            ("table", Table),
        ];
        let method = named("propagation", method, methods)?;
        self.change(|model| Ok(model.set_propagation(method)?))
    }

    fn parse(&mut self, python: Python<'_>, text: &str) -> PyResult<()> {
        python.detach(|| self.change(|model| Ok(model.parse(text)?)))
    }

    fn set_param(&mut self, name: &str, value: &Interval) -> PyResult<()> {
        self.change(|model| Ok(model.set_param(name, value.0)?))
    }

    fn is_broken(&self) -> bool {
        self.contents.model.check().is_err()
    }

    fn has_parameter(&self, identity: u64) -> bool {
        self.contents.parameters.contains_key(&identity)
    }

    /// The handle of the first variable with this name.
    fn variable(&self, name: &str) -> Option<Handle> {
        self.contents.handle(self.contents.model.variable(name)?.index())
    }

    /// The handle of each variable from `first` on.
    fn variables(&self, first: usize) -> Vec<Handle> {
        (first..).map_while(|index| self.contents.handle(index)).collect()
    }

    fn warnings(&self, first: usize) -> Vec<(String, Option<Place>)> {
        let warnings = self.contents.model.warnings().iter().skip(first);
        warnings.map(|one| (one.message().to_owned(), one.location().map(place))).collect()
    }

    fn parameters(&self) -> Vec<(&str, Interval)> {
        self.contents.model.parameters().map(|(name, range)| (name, Interval(range))).collect()
    }

    fn relations(&self) -> Vec<Relation> {
        self.contents.model.relations().map(Relation).collect()
    }

    fn constraint_count(&self) -> usize {
        self.contents.model.origins().len()
    }

    fn goal(&self) -> Option<&'static str> {
        let goal = self.contents.model.goal()?;
        Some(if goal == Goal::Maximize { "maximize" } else { "minimize" })
    }

    fn explain(&self) -> PyResult<String> {
        guard(|| Ok(self.contents.model.explain().to_string()))
    }
}
