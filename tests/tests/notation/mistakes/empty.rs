use solver::prelude::*;

pub fn mistake() -> Constraint {
    constraint!()
}

fn main() {}
