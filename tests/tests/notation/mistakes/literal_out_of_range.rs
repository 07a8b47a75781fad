use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(x = 1e999*y)
}

fn main() {}
