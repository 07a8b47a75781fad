use solver::prelude::*;

fn main() {
    let _ = relation!(table(a, b));
}
