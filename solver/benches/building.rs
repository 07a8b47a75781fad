//! The time to build Broyden's banded system in each of the three ways to write a model.

use solver::prelude::*;

const SIZES: [usize; 2] = [10_000, 100_000];

fn main() {
    divan::main();
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn by_macro(n: usize) -> Model {
    let mut model = Model::new();
    let x = model.vars("x", n, -100.0..=100.0);
    model.add(constraint! {
        for i in 0..n {
            x[i]*(2 + 5*x[i]^2) + 1 = sum(j in max(0, i - 5)..min(n, i + 2) if j != i, x[j]*(1 + x[j]));
        }
    });
    model.check().unwrap();
    model
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn by_operators(n: usize) -> Model {
    let mut model = Model::new();
    let x = model.vars("x", n, -100.0..=100.0);
    for i in 0..n {
        let neighbours = (i.saturating_sub(5)..n.min(i + 2)).filter(|&j| j != i);
        let band: Expr = neighbours.map(|j| x[j] * (1 + x[j])).sum();
        model.add((x[i] * (2 + 5 * x[i].sqr()) + 1).equals(band));
    }
    model.check().unwrap();
    model
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn as_text(n: usize) -> Model {
    let mut model = Model::new();
    let text = format!(
        "param n = {n}; var x[n] in [-100, 100];
        for i in 0..n {{
            x[i]*(2 + 5*x[i]^2) + 1 = sum(j in max(0, i - 5)..min(n, i + 2) if j != i, x[j]*(1 + x[j]));
        }}"
    );
    model.parse(&text).unwrap();
    model
}

/// One sum that grows by a term at a time.
#[divan::bench(args = SIZES, sample_count = 5)]
fn growing_sum(n: usize) -> Model {
    let mut model = Model::new();
    let x = model.vars("x", n, 0.0..=1.0);
    model.add(x.iter().fold(Expr::default(), |total, next| total + next).equals(1));
    model
}
