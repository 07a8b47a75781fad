use solver::prelude::*;

pub fn mistake(x: Var, y: Var) -> Constraint {
    constraint!(forall t in [0, 2*y] { t < x; })
}

fn main() {}
