use solver::prelude::*;

pub fn mistake() -> Constraint {
    constraint!(var z in [0, 1])
}

fn main() {}
