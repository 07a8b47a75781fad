use solver::prelude::*;

#[derive(Clone, Copy, Finite)]
enum Never {}

fn main() {}
