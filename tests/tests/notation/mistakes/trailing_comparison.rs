use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(x + y <=)
}

fn main() {}
