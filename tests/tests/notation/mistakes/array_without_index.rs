use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    let v = vec![x, y];
    constraint!(sin(v) = 1)
}

fn main() {}
