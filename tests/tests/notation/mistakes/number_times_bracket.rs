use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(2(x + 1) = y)
}

fn main() {}
