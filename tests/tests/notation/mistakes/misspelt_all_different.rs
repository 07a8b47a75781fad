use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(all_diferent(x, y))
}

fn main() {}
