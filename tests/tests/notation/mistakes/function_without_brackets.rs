use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(sin x = y)
}

fn main() {}
