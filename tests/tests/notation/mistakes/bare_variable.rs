use solver::prelude::*;

pub fn mistake(x: Var) -> Constraint {
    constraint!(x)
}

fn main() {}
