use solver::prelude::*;

#[derive(Clone, Copy, Finite)]
#[finite(crate = "solver")]
enum Side {
    Left,
}

fn main() {}
