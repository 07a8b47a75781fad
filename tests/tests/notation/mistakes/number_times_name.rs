use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(2x = y)
}

fn main() {}
