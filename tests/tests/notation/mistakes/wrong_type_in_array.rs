use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    let names = ["one"];
    constraint!(x + 1 = names[0]*y)
}

fn main() {}
