use solver::prelude::*;

#[derive(Clone, Copy, Finite)]
enum Shape {
    Dot,
    Circle { radius: u8 },
}

fn main() {
    let _ = Model::new().symbol::<Shape>("shape");
}
