use solver::prelude::*;

fn main() {
    let _ = relation!(table {
        (0, 0, 0),
        (0, 1),
    });
}
