//! The time of one interval operation. With the `inari` feature, `inari` runs beside it.

use std::ops::{Add, Div, Mul};

use divan::{Bencher, black_box};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver_core::number::batch::{Operation, Packed, Path};
use solver_core::number::interval::Interval;
use solver_core::number::primitive::{power_project, unary_project, unary_value};
use solver_symbolic::graph::Unary;

const COUNT: usize = 1024;

/// Intervals of all signs in [-10, 10], up to 1 wide.
fn operands<T: From<Interval>>(seed: u64) -> Vec<T> {
    let mut rng = SmallRng::seed_from_u64(seed);
    let mut next = || {
        let lo = rng.random_range(-10.0..9.0);
        Interval::new(lo, lo + rng.random::<f64>()).into()
    };
    (0..COUNT).map(|_| next()).collect()
}

fn run<T: From<Interval> + Copy>(bencher: Bencher, operation: impl Fn(T, T) -> T) {
    let (left, right, mut results) = (operands(1), operands(2), operands::<T>(3));
    bencher.counter(COUNT).bench_local(|| {
        for ((result, &a), &b) in results.iter_mut().zip(black_box(&left)).zip(&right) {
            *result = operation(a, b);
        }
        black_box(&mut results);
    });
}

/// The intervals stay in lanes, as they do in a search.
fn in_lanes(bencher: Bencher, name: &str, operation: Operation) {
    let path = Path::available().into_iter().find(|path| path.name() == name).unwrap();
    let [left, right, mut results] = [1, 2, 3].map(|seed| Packed::new(&operands(seed)));
    bencher.counter(COUNT).bench_local(|| {
        black_box(&mut results).compute(
            path,
            operation,
            [black_box(&left), &right, &Packed::default()],
        );
    });
}

macro_rules! beside_inari {
    ($($name:ident: |$a:ident, $b:pat_param| $body:expr, $operation:expr;)*) => {$(
        mod $name {
            use super::*;

            #[divan::bench]
            fn scalar(bencher: Bencher) {
                run(bencher, |$a: Interval, $b| $body);
            }

            #[divan::bench(args = Path::available().into_iter().map(Path::name))]
            fn batch(bencher: Bencher, path: &str) {
                in_lanes(bencher, path, $operation);
            }

            #[cfg(feature = "inari")]
            #[divan::bench]
            fn inari(bencher: Bencher) {
                run(bencher, |$a: ::inari::Interval, $b| $body);
            }
        }
    )*};
}

beside_inari! {
    add: |a, b| a.add(b), Operation::Add;
    multiply: |a, b| a.mul(b), Operation::Multiply;
    divide: |a, b| a.div(b), Operation::Divide;
    sqrt: |a, _| a.sqrt(), Operation::Unary(Unary::Sqrt);
    cube: |a, _| a.powi(3), Operation::Power(3);
    exp: |a, _| a.exp(), Operation::Unary(Unary::Exp);
    sin: |a, _| a.sin(), Operation::Unary(Unary::Sin);
}

const SPECIAL: [Unary; 4] = [Unary::Erf, Unary::Erfc, Unary::Gamma, Unary::LnGamma];

#[divan::bench(args = SPECIAL)]
fn special(bencher: Bencher, function: Unary) {
    run(bencher, |a: Interval, _| unary_value(function, a.abs()));
}

#[divan::bench(args = SPECIAL)]
fn project_special(bencher: Bencher, function: Unary) {
    run(bencher, |a: Interval, _| {
        unary_project(function, unary_value(function, a.abs()), Interval::ENTIRE)
    });
}

#[divan::bench]
fn project_sin(bencher: Bencher) {
    run(bencher, |a: Interval, b| unary_project(Unary::Sin, Interval::new(-0.3, 0.4), a.hull(b)));
}

#[divan::bench(args = [2, 3, 5])]
fn project_power(bencher: Bencher, exponent: i64) {
    run(bencher, |a: Interval, b| power_project(exponent, a.abs(), b));
}

fn main() {
    divan::main();
}
