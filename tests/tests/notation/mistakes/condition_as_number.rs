use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!((x > 0) + y = 1)
}

fn main() {}
