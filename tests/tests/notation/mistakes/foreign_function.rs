use solver::prelude::*;

pub fn mistake(x: Var) -> Constraint {
    constraint!(log(x) = 1)
}

fn main() {}
