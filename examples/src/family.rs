//! Systems that come in any size.

use std::num::{NonZeroUsize, ParseIntError};

use solver::Model;

/// The size that the first argument gives, or else `usual`.
pub fn size(usual: usize) -> Result<usize, ParseIntError> {
    std::env::args().nth(1).map_or(Ok(usual), |text| text.parse().map(NonZeroUsize::get))
}

/// Prints the first unknowns of each solution, and its proof.
pub fn solve(model: &Model) -> Result<(), solver::Error> {
    for solution in model.solve()?.solutions() {
        for (name, side) in model.names().zip(solution.bounds()).take(2) {
            print!("{name} = {side}, ");
        }
        println!("…: {}", solution.proof());
    }
    Ok(())
}
