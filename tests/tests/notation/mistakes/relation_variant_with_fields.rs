use solver::prelude::*;

#[derive(Clone, Copy, Finite)]
enum Shape {
    Dot,
    Circle(u8),
}

fn main() {}
