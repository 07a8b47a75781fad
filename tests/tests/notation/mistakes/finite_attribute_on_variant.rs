use solver::prelude::*;

#[derive(Clone, Copy, Finite)]
enum Side {
    #[finite(crate = solver)]
    Left,
}

fn main() {}
