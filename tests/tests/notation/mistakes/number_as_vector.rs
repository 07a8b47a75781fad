use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(norm(x + 1) = y)
}

fn main() {}
