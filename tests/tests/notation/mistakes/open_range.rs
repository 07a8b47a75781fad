use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(x + y in (0, 1))
}

fn main() {}
