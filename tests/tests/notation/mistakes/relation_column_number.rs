use solver::prelude::*;

fn main() {
    let _ = relation!(table(a, 2) { (0, 1) });
}
