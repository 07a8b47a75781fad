use solver::prelude::*;

#[derive(Clone, Copy, Finite)]
enum Slot<const N: usize> {
    Empty,
    Full,
}

fn main() {
    let _ = relation!((Slot::<1>::Empty, 0), (Slot::<1>::Full, 1));
}
