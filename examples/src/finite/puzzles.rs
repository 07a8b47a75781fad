//! Sudoku, and queens on a chessboard.

use solver::prelude::*;

/// Arto Inkala's puzzle of 2012, with 21 clues, row by row.
pub const HARD_SUDOKU: &str =
    "8........ ..36..... .7..9.2.. .5...7... ....457.. ...1...3. ..1....68 ..85...1. .9....4..";

/// The model of a grid of 81 digits, in which `.` or `0` is a blank. Other characters are skipped.
///
/// # Errors
/// If there are not 81 cells.
pub fn sudoku(grid: &str) -> Result<(Model, Vec<Var>), String> {
    let clues =
        grid.chars().filter_map(|mark| if mark == '.' { Some(0) } else { mark.to_digit(10) });
    let clues: Vec<u32> = clues.collect();
    if clues.len() != 81 {
        return Err(format!("a grid has 81 digits or dots, but this has {}", clues.len()));
    }
    let mut model = Model::new();
    let cells = model.ints("cell", 81, 1..=9);
    for group in 0..9 {
        let pick =
            |place: &dyn Fn(usize) -> usize| (0..9).map(|k| cells[place(k)]).collect::<Vec<_>>();
        let (row, column) = (pick(&|k| 9 * group + k), pick(&|k| 9 * k + group));
        let block = pick(&|k| 27 * (group / 3) + 3 * (group % 3) + 9 * (k / 3) + k % 3);
        model.add(constraint! { all_different(row); all_different(column); all_different(block); });
    }
    for (&cell, clue) in cells.iter().zip(clues).filter(|&(_, clue)| clue != 0) {
        model.add(constraint!(cell = clue));
    }
    Ok((model, cells))
}

/// `n` queens on a board of that side, of which no two attack each other.
pub fn queens(n: usize) -> Model {
    let mut model = Model::new();
    let row = model.ints("row", n, 1..=n as i64);
    model.add(constraint! {
        all_different(row);
        for i in 0..n { for j in i + 1..n { abs(row[i] - row[j]) != j - i; } }
    });
    model
}
