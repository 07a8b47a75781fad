//! The finite parts of a model.

use std::collections::BTreeSet;

use solver_symbolic::relation::{Symbols, Table};

use super::relation::explain;
use super::value::column;
use crate::model::builder::Domain;
use crate::model::caller_error;
use crate::{
    Error, ErrorKind, Finite, Location, Model, Options, Origin, Proof, Propagation, Relation,
    Solution, Status, Var,
};

/// The positions of `symbols`.
fn symbolic(symbols: Symbols) -> Domain {
    Domain::wholes(0, symbols.len().saturating_sub(1) as i64).over(symbols)
}

impl Model {
    /// Adds a variable over the values of an enum, or of `bool`.
    #[track_caller]
    pub fn symbol<T: Finite>(&mut self, name: impl Into<String>) -> Var {
        const { assert!(!T::SYMBOLS.is_empty(), "a number has no symbols: use `Model::int`") };
        self.symbol_among(name, T::SYMBOLS)
    }

    /// As [`symbol`](Self::symbol), for symbols that are not known until the program runs. They
    /// stand for 0, 1, 2, … in order. To give none, or one twice, is a mistake.
    #[track_caller]
    pub fn symbol_among(&mut self, name: impl Into<String>, symbols: &[impl AsRef<str>]) -> Var {
        let name = name.into();
        let symbols: Symbols = symbols.iter().map(|symbol| symbol.as_ref().to_owned()).collect();
        if symbols.is_empty() || symbols.iter().collect::<BTreeSet<_>>().len() < symbols.len() {
            self.fail(caller_error(format!("`{name}` needs one or more symbols, all different")));
        }
        self.declare(name, &symbolic(symbols))
    }

    /// Adds one variable for each column of a relation, named `name.column`, and requires that
    /// they form one of its rows.
    #[track_caller]
    pub fn row_of(&mut self, name: &str, relation: &Relation) -> Vec<Var> {
        let mut variables = Vec::new();
        for (place, column) in relation.table.columns().iter().enumerate() {
            let name = format!("{name}.{}", relation.table.column_name(place));
            let end = |value: Option<&i64>| value.copied().unwrap_or(0);
            let domain = match column.symbols() {
                Some(symbols) => symbolic(symbols.clone()),
                None => Domain::wholes(end(column.values().first()), end(column.values().last())),
            };
            variables.push(self.declare(name, &domain));
        }
        let builder = &mut self.builder;
        let table = builder.table_index(&relation.table);
        let operands: Vec<_> =
            variables.iter().map(|v| builder.variable(v.index() as u32)).collect();
        let location = Location::of(std::panic::Location::caller());
        let origin = Origin::new(location, format!("{}({name})", relation.name()));
        match builder.row(table, &operands) {
            Ok(row) => builder.require(row, origin),
            Err(cause) => self.fail(origin.error(&cause)),
        }
        variables
    }

    /// The relations that the model declares or uses.
    pub fn relations(&self) -> impl ExactSizeIterator<Item = Relation> {
        self.problem().tables.iter().map(|table| Relation { table: table.clone() })
    }

    /// Chooses how every relation that the model now has is propagated.
    ///
    /// # Errors
    /// Rules are asked for, and a relation has too many. The model is then unchanged.
    pub fn set_propagation(&mut self, propagation: Propagation) -> Result<(), Error> {
        self.builder.set_propagation(propagation).map_err(explain)
    }

    /// Counts the solutions, and stores none. With [`Options::max_solutions`], it counts up to that.
    ///
    /// # Errors
    /// The model has a fault or an objective, a limit stops the search, or some box is not proved
    /// to hold exactly one solution.
    pub fn count(&self, options: &Options) -> Result<u64, Error> {
        let mut count = 0;
        self.for_each_solution(options, |solution| {
            count += 1;
            solution.proof() == Proof::Unique
        })?;
        Ok(count)
    }

    /// Runs a whole search. `accept` answers whether a box is proved well enough.
    fn for_each_solution(
        &self,
        options: &Options,
        mut accept: impl FnMut(&Solution) -> bool,
    ) -> Result<(), Error> {
        let fault = |kind, cause: &str| {
            Err(Error::of_kind(kind, format!("cannot list the solutions: {cause}")))
        };
        if self.problem().objective.is_some() {
            return fault(ErrorKind::Model, "the model has an objective");
        }
        let mut search = self.search(options)?;
        if let Some(doubtful) = search.find(|solution| !accept(solution)) {
            let sides = self.names().zip(doubtful.bounds()).take(6);
            let sides: Vec<_> = sides.map(|(name, side)| format!("{name} = {side}")).collect();
            let cause = format!("the box with {} is `{}`", sides.join(", "), doubtful.proof());
            return fault(ErrorKind::Undecided, &cause);
        }
        match search.finish().status() {
            Status::Complete | Status::Enough => Ok(()),
            status => fault(ErrorKind::Undecided, &status.to_string()),
        }
    }
}

impl Relation {
    /// The values that these whole variables take together in the solutions of a model. As one
    /// relation, they can narrow more than the model's constraints do one by one.
    ///
    /// # Errors
    /// A variable is not a whole one of this model, the model has a fault or an objective, or the
    /// search cannot decide whether some row belongs.
    pub fn from_solutions(name: &str, model: &Model, variables: &[Var]) -> Result<Self, Error> {
        let mut columns = Vec::new();
        for &variable in variables {
            let index = variable.index();
            if !model.builder.owns(variable) || !model.problem().variables[index].whole {
                let message = format!(
                    "column {} of `{name}` is no whole variable of the model",
                    columns.len()
                );
                return Err(Error::new(message, None));
            }
            columns.push(
                column(model.symbols(index).unwrap_or(&[])).named(&model.builder.names()[index]),
            );
        }
        let (mut proved, mut doubtful) = (BTreeSet::new(), BTreeSet::new());
        model.for_each_solution(&Options::new(), |solution| {
            let values = variables.iter().map(|v| i64::from_interval(solution.bounds()[v.index()]));
            let rows = if solution.proof() >= Proof::Exists { &mut proved } else { &mut doubtful };
            values.collect::<Option<Vec<_>>>().map(|row| rows.insert(row)).is_some()
        })?;
        if let Some(row) = doubtful.difference(&proved).next() {
            let message =
                format!("{row:?} could be neither proved nor refuted as a row of `{name}`");
            return Err(Error::of_kind(ErrorKind::Undecided, message));
        }
        Self::wrap(Table::new(name, columns, proved))
    }
}
