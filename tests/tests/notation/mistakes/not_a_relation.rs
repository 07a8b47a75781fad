use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    let table = [(0, 1)];
    constraint!(table(x, y))
}

fn main() {}
