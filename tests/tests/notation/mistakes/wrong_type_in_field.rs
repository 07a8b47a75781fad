use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    let pair = (1.0, "two");
    constraint!(x = pair.1*y)
}

fn main() {}
