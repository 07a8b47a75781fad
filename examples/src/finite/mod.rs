//! The relations and puzzles of Apt and Monfroy (1999), and two classics.

pub mod allen;
pub mod logic;
pub mod puzzles;
pub mod waltz;

use solver::prelude::*;
use solver::{Error, Store};

/// The values that propagation alone leaves to each variable, or `None` if it refutes the model.
///
/// # Errors
/// If the model has a fault.
pub fn narrowed<T: Finite>(model: &Model, variables: &[Var]) -> Result<Option<Vec<Vec<T>>>, Error> {
    let store = Store::from_model(model.clone())?;
    let values = |&variable: &Var| {
        let pieces = store.domain(variable).pieces().iter();
        pieces
            .flat_map(|piece| piece.lo() as i64..=piece.hi() as i64)
            .filter_map(T::from_whole)
            .collect()
    };
    Ok((!store.is_refuted()).then(|| variables.iter().map(values).collect()))
}

/// The values of these variables in each solution.
///
/// # Errors
/// If the model has a fault.
pub fn labellings<T: Finite>(model: &Model, variables: &[Var]) -> Result<Vec<Vec<T>>, Error> {
    let answer = model.solve()?;
    let rows = answer.solutions().iter().map(|solution| {
        variables.iter().filter_map(|&variable| T::from_interval(solution[variable])).collect()
    });
    Ok(rows.collect())
}
