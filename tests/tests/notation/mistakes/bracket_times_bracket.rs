use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!((x + 1)(x - 1) = y)
}

fn main() {}
