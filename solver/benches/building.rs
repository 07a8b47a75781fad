//! The time to build Broyden's banded system in each of the three ways to write a model, and the time
//! from the start to the first box of the answer.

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

/// Three distances place a point.
fn small_by_macro() -> Model {
    let mut model = Model::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| model.var(name, -10.0..=10.0));
    model.add(constraint! {
        (x - 1)^2 + (y - 2)^2 + z^2 = 9;
        (x + 1)^2 + y^2 + (z - 1)^2 = 6;
        x^2 + (y + 1)^2 + (z + 0.5)^2 = 8;
    });
    model
}

fn small_as_text() -> Model {
    let mut model = Model::new();
    let text = "var x, y, z in [-10, 10];
        (x - 1)^2 + (y - 2)^2 + z^2 = 9;
        (x + 1)^2 + y^2 + (z - 1)^2 = 6;
        x^2 + (y + 1)^2 + (z + 0.5)^2 = 8;";
    model.parse(text).unwrap();
    model
}

#[derive(Clone, Copy, Debug)]
enum Way {
    Macro,
    Text,
}

fn first_box(model: &Model) -> Answer {
    let answer = model.solve_with(&Options::new().first().threads(1)).unwrap();
    assert_eq!(answer.count(), 1);
    answer
}

#[divan::bench(args = [Way::Macro, Way::Text], sample_count = 2_000)]
fn small_to_first_box(way: Way) -> Answer {
    first_box(&match way {
        Way::Macro => small_by_macro(),
        Way::Text => small_as_text(),
    })
}

#[divan::bench(consts = [10, 10_000], args = [Way::Macro, Way::Text], min_time = 2, sample_count = 15)]
fn broyden_to_first_box<const N: usize>(way: Way) -> Answer {
    first_box(&match way {
        Way::Macro => by_macro(N),
        Way::Text => as_text(N),
    })
}

/// One sum that grows by a term at a time.
#[divan::bench(args = SIZES, sample_count = 5)]
fn growing_sum(n: usize) -> Model {
    let mut model = Model::new();
    let x = model.vars("x", n, 0.0..=1.0);
    model.add(x.iter().fold(Expr::default(), |total, next| total + next).equals(1));
    model
}
