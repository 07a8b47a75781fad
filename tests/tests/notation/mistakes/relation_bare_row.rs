use solver::prelude::*;

fn main() {
    let _ = relation!(table { (0, 1), 2 });
}
