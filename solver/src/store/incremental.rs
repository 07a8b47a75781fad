//! The store.

use std::ops::{Index, Range};

use solver_core::domain::{self, Remainder};
use solver_core::number::constant::Constants;

use super::conditions::indices;
use super::split::{Cases, Strategy};
use super::{Conditions, Conflict, Domain};
use crate::model::builder::Stated;
use crate::{Bounds, Constraint, Error, Model, Options, Origin, Var};

/// A constraint of one [`Store`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstraintId {
    /// Tells it from a later constraint that takes its place after a pop.
    serial: u64,
    first: usize,
    end: usize,
}

impl ConstraintId {
    pub(super) fn positions(self) -> Range<usize> {
        self.first..self.end
    }
}

/// What a pop restores, besides the domains.
#[derive(Clone, Debug)]
struct Mark {
    constraints: Stated,
    ids: usize,
    /// The model before the first new name, once there is one.
    model: Option<Box<Model>>,
}

/// Variables whose domains are narrowed as constraints are added, and widened again as they are
/// taken back.
///
/// Domains keep their holes and open ends. They hold every solution, but narrowing alone does not
/// prove that there is one: for proofs, solve [`to_model`](Self::to_model).
///
/// ```
/// use solver::{Store, constraint};
///
/// let mut store = Store::new();
/// let x = store.var("x", -10.0..=10.0)?;
/// store.add(constraint!(4 < x^2 <= 9))?;
/// let positive = store.add(constraint!(x >= 0))?;
/// assert_eq!(store[x].to_string(), "(2, 3]");
///
/// store.retract(positive);
/// assert_eq!(store[x].to_string(), "[-3, -2) | (2, 3]");
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Store {
    /// Has the retracted constraints too, so that positions stay the same.
    model: Model,
    engine: domain::Store,
    constants: Constants,
    /// In the order added.
    ids: Vec<ConstraintId>,
    serials: u64,
    marks: Vec<Mark>,
    nothing: Domain,
}

impl Store {
    /// The most pieces in a domain of unlimited depth. Beyond it the smallest holes are closed.
    pub const PIECE_CAP: usize = domain::PIECE_CAP;

    /// A store with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// A store with the variables and constraints of `model`, narrowed to a fixed point.
    ///
    /// # Errors
    /// The first fault in building the model, if there was one.
    pub fn from_model(model: Model) -> Result<Self, Error> {
        Self::with_piece_cap(model, Self::PIECE_CAP)
    }

    /// As [`from_model`](Self::from_model), with another cap on pieces. A cap of 1 keeps only hulls.
    ///
    /// # Errors
    /// The first fault in building the model, if there was one.
    pub fn with_piece_cap(model: Model, cap: usize) -> Result<Self, Error> {
        model.check()?;
        let mut store = Self { model, engine: domain::Store::new(cap), ..Self::default() };
        store.take_on_statements(0);
        Ok(store)
    }

    /// Adds a real variable.
    ///
    /// # Errors
    /// If the range is reversed, or its ends are not constant.
    #[track_caller]
    pub fn var(&mut self, name: impl Into<String>, range: impl Bounds) -> Result<Var, Error> {
        let (name, mut trial) = (name.into(), Model::new());
        trial.var(&name, range.ends());
        let first = self.prepare(&trial)?;
        let variable = self.model.var(name, range);
        self.take_on_statements(first);
        Ok(variable)
    }

    /// Adds a variable that takes whole values. A range beyond ±2^53 is cut there, with a warning.
    ///
    /// # Errors
    /// If the range holds no whole number within ±2^53.
    #[track_caller]
    pub fn int(&mut self, name: impl Into<String>, range: impl Bounds) -> Result<Var, Error> {
        let (name, mut trial) = (name.into(), Model::new());
        trial.int(&name, range.ends());
        let first = self.prepare(&trial)?;
        let variable = self.model.int(name, range);
        self.take_on_statements(first);
        Ok(variable)
    }

    /// Adds a constraint, and narrows from where the store was. A constraint that cannot hold is no
    /// error: the store [is refuted](Self::is_refuted) until something is taken back.
    ///
    /// # Errors
    /// A mistake in the constraint, such as a variable of another model. Nothing is added then.
    #[track_caller]
    pub fn add(&mut self, constraint: Constraint) -> Result<ConstraintId, Error> {
        let first = self.model.builder.origins().len();
        self.model.try_add(&constraint)?;
        let id = self.name(first..self.model.builder.origins().len());
        self.catch_up();
        Ok(id)
    }

    /// Adds the declarations and constraints in `text`, as [`Model::parse`] does.
    ///
    /// # Errors
    /// The first mistake in the text. Nothing is added then.
    pub fn parse(&mut self, text: &str) -> Result<Vec<ConstraintId>, Error> {
        let first = self.prepare(&Model::new())?;
        self.model.parse(text)?;
        Ok(self.take_on_statements(first).to_vec())
    }

    /// Gets ready for new names, if they went well in `trial`. Gives the next constraint's position.
    fn prepare(&mut self, trial: &Model) -> Result<usize, Error> {
        trial.check()?;
        if let Some(mark) = self.marks.last_mut() {
            mark.model.get_or_insert_with(|| Box::new(self.model.clone()));
        }
        Ok(self.model.builder.origins().len())
    }

    fn name(&mut self, Range { start, end }: Range<usize>) -> ConstraintId {
        self.serials += 1;
        self.ids.push(ConstraintId { serial: self.serials, first: start, end });
        self.ids[self.ids.len() - 1]
    }

    fn take_on_statements(&mut self, first: usize) -> &[ConstraintId] {
        let known = self.ids.len();
        for statement in self.model.statements(first).collect::<Vec<_>>() {
            self.name(statement);
        }
        self.catch_up();
        &self.ids[known..]
    }

    fn catch_up(&mut self) {
        self.engine.catch_up(self.model.problem(), &mut self.constants);
        self.engine.propagate();
    }

    /// Takes a constraint back, and redoes only the narrowing that depended on it. Returns `false`
    /// if it was not in force.
    pub fn retract(&mut self, constraint: ConstraintId) -> bool {
        let in_force = self.ids.binary_search(&constraint).is_ok()
            && constraint.positions().all(|position| self.engine.retract(position));
        self.engine.propagate();
        in_force
    }

    /// Marks the present state, for [`pop`](Self::pop) to return to.
    pub fn push(&mut self) {
        self.engine.push();
        self.marks.push(Mark {
            constraints: self.model.builder.stated(),
            ids: self.ids.len(),
            model: None,
        });
    }

    /// Undoes everything since the last [`push`](Self::push): variables and constraints added,
    /// constraints retracted, and depths set. Returns `false` if there was no push.
    pub fn pop(&mut self) -> bool {
        let Some(mark) = self.marks.pop() else { return false };
        if let Some(model) = mark.model {
            (self.model, self.constants) = (*model, Constants::new());
        }
        self.model.builder.restate(mark.constraints);
        self.ids.truncate(mark.ids);
        self.engine.pop()
    }

    /// As [`Model::set_depth_of`]. Raising a depth goes on from the present domains, and ends where
    /// a fresh store would.
    ///
    /// # Errors
    /// If the variable is whole, unbounded, or not of this store.
    #[track_caller]
    pub fn set_depth_of(
        &mut self,
        variable: Var,
        depth: impl Into<Option<u32>>,
    ) -> Result<(), Error> {
        let depth = depth.into();
        self.model.check_depth(variable, depth)?;
        self.engine.set_depth(variable.index(), depth);
        self.engine.propagate();
        Ok(())
    }

    /// The variables with their names, in the order declared.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = (Var, &str)> {
        self.model.names().enumerate().map(|(index, name)| (self.model.builder.handle(index), name))
    }

    /// The first variable with this name.
    pub fn variable(&self, name: &str) -> Option<Var> {
        self.model.variable(name)
    }

    /// The constraints in force, in the order added, each with the origin of its first part.
    pub fn constraints(&self) -> impl Iterator<Item = (ConstraintId, &Origin)> {
        let in_force = |id: &&ConstraintId| id.first < id.end && self.engine.is_active(id.first);
        self.ids.iter().filter(in_force).map(|&id| (id, &self.model.builder.origins()[id.first]))
    }

    /// Holds every value that `variable` has in a solution. It is empty if the store is refuted.
    /// `store[variable]` is the same.
    ///
    /// # Panics
    /// If the variable is not of this store, or was popped.
    #[track_caller]
    pub fn domain(&self, variable: Var) -> &Domain {
        assert!(
            self.model.builder.owns(variable),
            "the variable is not of this store, or was popped"
        );
        if self.is_refuted() { &self.nothing } else { &self.engine.domains()[variable.index()] }
    }

    /// Whether narrowing has proved that there is no solution.
    pub fn is_refuted(&self) -> bool {
        self.engine.is_refuted()
    }

    /// Whether the domains are at a fixed point. They are not if narrowing was creeping on by tiny
    /// steps and was cut short; they still hold every solution.
    pub fn is_settled(&self) -> bool {
        self.engine.is_settled()
    }

    /// The constraints that the refutation rests on, if the store is refuted. This costs no more
    /// narrowing, but may name more than are needed.
    pub fn conflict(&self) -> Option<Conflict> {
        Some(Conflict::new(&self.model, self.engine.conflict()?, false))
    }

    /// As [`Model::why_with`], for the constraints in force.
    ///
    /// # Errors
    /// As for [`Model::solve_with`].
    pub fn why_with(&self, options: &Options) -> Result<Option<Conflict>, Error> {
        let mut statements: Vec<Range<usize>> = Vec::new();
        for position in self.constraints().flat_map(|(id, _)| id.positions()) {
            let origins = &self.model.builder.origins();
            match statements.last_mut() {
                Some(last) if last.end == position && origins[last.start] == origins[position] => {
                    last.end += 1
                }
                _ => statements.push(position..position + 1),
            }
        }
        self.model.why_among(&statements, options)
    }

    /// As [`Model::why`], for the constraints in force.
    ///
    /// # Errors
    /// As for [`Model::solve`].
    pub fn why(&self) -> Result<Option<Conflict>, Error> {
        self.why_with(&Options::new())
    }

    /// As [`Model::conditions`], on the present domains.
    pub fn conditions(&self, free: &[Var]) -> Conditions {
        let (problem, engine) = (self.model.problem(), &self.engine);
        Conditions::new(
            &self.model,
            Remainder::new(problem, engine.domains(), engine.undecided(), &indices(free)),
        )
    }

    /// Splits `variables` until each is precise enough, narrowing each part. Holes are split
    /// first. The store ends as it was.
    ///
    /// # Panics
    /// If a variable is not of this store, or was popped.
    #[track_caller]
    pub fn split(&mut self, variables: &[Var], strategy: &Strategy) -> Cases {
        assert!(
            variables.iter().all(|&x| self.model.builder.owns(x)),
            "a variable is not of this store, or was popped"
        );
        Cases::new(&self.model, self.engine.explore(&indices(variables), strategy))
    }

    /// A model of the variables and of the constraints in force, to solve with proofs.
    pub fn to_model(&self) -> Model {
        let mut model = self.model.clone();
        let positions: Vec<_> = self.constraints().flat_map(|(id, _)| id.positions()).collect();
        model.builder.keep_constraints(&positions);
        for (index, variable) in self.engine.variables().iter().enumerate() {
            model.builder.set_depth(index, variable.depth);
        }
        model
    }

    /// The model behind the store, for its names, symbols and warnings. It still has the retracted
    /// constraints, so solve [`to_model`](Self::to_model) instead.
    pub fn model(&self) -> &Model {
        &self.model
    }
}

impl Index<Var> for Store {
    type Output = Domain;

    #[track_caller]
    fn index(&self, variable: Var) -> &Domain {
        self.domain(variable)
    }
}
