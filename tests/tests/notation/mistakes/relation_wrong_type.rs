use solver::prelude::*;

#[derive(Clone, Copy, Finite)]
enum Side {
    Left,
    Right,
}

fn main() {
    let _ = relation!(table {
        (Side::Left, 0),
        (true, 1),
    });
}
