//! Solves a Sudoku. Give 81 digits, with `.` for each blank, or nothing for a hard one.

use std::error::Error;

use solver::prelude::*;
use solver_examples::finite::puzzles::{HARD_SUDOKU, sudoku};

fn main() -> Result<(), Box<dyn Error>> {
    let given: String =
        std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let (model, cells) = sudoku(if given.is_empty() { HARD_SUDOKU } else { &given })?;
    // A second solution would show that the puzzle is not a proper one.
    let answer = model.solve_with(&Options::new().max_solutions(2))?;
    if let Some(solution) = answer.solutions().first() {
        for row in cells.chunks(9) {
            let digits: Vec<_> = row.iter().map(|&cell| solution[cell].to_string()).collect();
            println!("{}", digits.join(" "));
        }
    }
    let verdict = ["There is no solution", "It is the only solution", "There are other solutions"];
    println!("{} ({} nodes).", verdict[answer.solutions().len()], answer.nodes());
    Ok(())
}
