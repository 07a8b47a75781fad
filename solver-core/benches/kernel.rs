//! The time of one interval operation. With the `inari` feature, `inari` runs beside it.

use std::ops::{Add, Div, Mul};

use divan::{Bencher, black_box};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver_core::interval::Interval;
use solver_core::primitive::{power_project, unary_project};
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

macro_rules! beside_inari {
    ($($name:ident: |$a:ident, $b:pat_param| $body:expr;)*) => {$(
        mod $name {
            use super::*;

            #[divan::bench]
            fn scalar(bencher: Bencher) {
                run(bencher, |$a: Interval, $b| $body);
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
    add: |a, b| a.add(b);
    multiply: |a, b| a.mul(b);
    divide: |a, b| a.div(b);
    sqrt: |a, _| a.abs().sqrt();
    cube: |a, _| a.powi(3);
    exp: |a, _| a.exp();
    sin: |a, _| a.sin();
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
