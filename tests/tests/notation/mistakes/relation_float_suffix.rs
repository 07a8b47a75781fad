use solver::prelude::*;

fn main() {
    let _ = relation!((0, 1f64));
}
