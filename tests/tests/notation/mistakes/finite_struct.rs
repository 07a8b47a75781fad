use solver::prelude::*;

#[derive(Finite)]
struct Point {
    x: u8,
}

fn main() {
    let point = Point { x: 1 };
    let _ = expr!(point + point.x);
}
