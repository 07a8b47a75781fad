use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(for i in 3 { x = i*y; })
}

fn main() {}
