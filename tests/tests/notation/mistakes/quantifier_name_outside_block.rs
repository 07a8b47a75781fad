use solver::prelude::*;

pub fn mistake(x: Var) -> Constraint {
    constraint!(forall t in [0, 1] { t < x; } x < 2*t)
}

fn main() {}
