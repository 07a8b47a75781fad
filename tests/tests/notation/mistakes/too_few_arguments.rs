use solver::prelude::*;

pub fn mistake(x: Var) -> Constraint {
    constraint!(atan2(x) = 1)
}

fn main() {}
