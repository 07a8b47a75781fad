use solver::prelude::*;

pub fn mistake(x: Var) -> Constraint {
    constraint!(sqtr(x) = 1)
}

fn main() {}
