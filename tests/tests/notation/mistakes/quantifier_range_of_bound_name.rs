use solver::prelude::*;

pub fn mistake(x: Var) -> Constraint {
    constraint!(exists s in [0, 1], t in [0, s] { t < x; })
}

fn main() {}
