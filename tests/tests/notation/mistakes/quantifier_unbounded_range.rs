use solver::prelude::*;

pub fn mistake(x: Var) -> Constraint {
    constraint!(forall t in [0, inf] { t < x; })
}

fn main() {}
