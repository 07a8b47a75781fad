use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    let name = String::from("two");
    constraint!(x*name + name = y + 1)
}

fn main() {}
