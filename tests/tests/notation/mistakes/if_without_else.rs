use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(y = if x > 0 { 1 })
}

fn main() {}
