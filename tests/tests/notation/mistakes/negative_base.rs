use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(x = y*(-8)^(1/3))
}

fn main() {}
