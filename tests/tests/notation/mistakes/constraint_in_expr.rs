use solver::prelude::*;

pub fn mistake(x: Var) -> Expr {
    expr!(x^2 = 1)
}

fn main() {}
