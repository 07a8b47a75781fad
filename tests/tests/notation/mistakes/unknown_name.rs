use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(x = y + z)
}

fn main() {}
