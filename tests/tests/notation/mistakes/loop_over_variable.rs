use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(for v in x { v > y; })
}

fn main() {}
