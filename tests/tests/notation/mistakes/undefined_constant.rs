use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(x = y*sqrt(-1))
}

fn main() {}
