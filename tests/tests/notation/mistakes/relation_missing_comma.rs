use solver::prelude::*;

fn main() {
    let _ = relation!(table {
        (0, 1),
        (1, 0) (1, 1),
    });
}
