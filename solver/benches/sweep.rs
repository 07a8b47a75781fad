//! The time to solve a small model for many values of a parameter: by building it again for each,
//! and by a sweep.

use solver::prelude::*;

const VALUES: [u32; 2] = [100, 1000];

fn main() {
    divan::main();
}

/// Each takes the parameter, which runs from 1 to 1.9.
#[derive(Clone, Copy, Debug)]
enum Case {
    CircleAndParabola,
    Kepler,
    TwoLinkArm,
    Cubic,
}

const CASES: [Case; 4] = [Case::CircleAndParabola, Case::Kepler, Case::TwoLinkArm, Case::Cubic];

fn state(model: &mut Model, case: Case, a: impl solver::Operand) {
    let x = model.var("x", -3.2..=3.2);
    let constraint = match case {
        Case::CircleAndParabola => {
            let y = model.var("y", -10.0..=10.0);
            constraint! { x^2 + y^2 = a; y = x^2; }
        }
        Case::Kepler => constraint!(x - 0.5 * sin(x) = a),
        Case::TwoLinkArm => {
            let y = model.var("y", -3.2..=3.2);
            constraint! { cos(x) + cos(x + y) = 0.8*a; sin(x) + sin(x + y) = 0.5; }
        }
        Case::Cubic => constraint!(x ^ 3 - 3 * x = a),
    };
    model.add(constraint);
}

fn values(count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| 1.0 + 0.9 * f64::from(step) / f64::from(count))
}

#[divan::bench(consts = VALUES, args = CASES, sample_count = 20)]
fn rebuilt<const COUNT: u32>(case: Case) -> usize {
    let count = |value| {
        let mut model = Model::new();
        state(&mut model, case, value);
        model.solve().unwrap().count()
    };
    values(COUNT).map(count).sum()
}

#[divan::bench(consts = VALUES, args = CASES, sample_count = 20)]
fn swept<const COUNT: u32>(case: Case) -> usize {
    let mut model = Model::new();
    let a = model.param("a", 1.0..=1.9);
    state(&mut model, case, a);
    let mut sweep = model.sweep(&Options::new());
    let count = |value| {
        sweep.set_param("a", value).unwrap();
        sweep.solve().unwrap().count()
    };
    values(COUNT).map(count).sum()
}
