//! What a change to a large store costs beside starting again, and what holes save in a search.

use std::fmt::Write;

use divan::Bencher;
use solver::{Model, Options, Store, Var, constraint};

const SIDE: usize = 71;

/// A square of cells that each stay near two neighbours, with some cells pinned: 10,004 constraints.
fn network() -> Model {
    let mut model = Model::new();
    let text = format!(
        "param n = {SIDE};
         var t[n][n] in [0, 100];
         for i in 0..n {{ for j in 0..n - 1 {{
             abs(t[i][j] - t[i][j + 1]) <= 1;
             (t[j][i] - t[j + 1][i])^2 <= 1;
         }} }}
         for i in 0..8 {{ for j in 0..8 {{ t[9*i + 3][9*j + 3] = 50 + (i + 2*j) % 3; }} }}"
    );
    model.parse(&text).unwrap();
    model
}

/// A store, and a cell between the pins, whose narrowing spreads to those around it.
fn store() -> (Store, Var) {
    let store = Store::from_model(network()).unwrap();
    assert!(store.is_settled() && !store.is_refuted());
    let cell = store.variable("t[34][34]").unwrap();
    (store, cell)
}

#[divan::bench(sample_count = 10)]
fn start_again(bencher: Bencher) {
    let model = network();
    bencher.with_inputs(|| model.clone()).bench_local_values(Store::from_model);
}

/// Both are timed together, so each takes less than this.
#[divan::bench]
fn add_and_retract(bencher: Bencher) {
    let (mut store, cell) = store();
    let limit = store[cell].hull().hi() - 3.0;
    bencher.bench_local(|| {
        let added = store.add(constraint! { cell <= limit }).unwrap();
        store.retract(added)
    });
}

/// Constraints from all over the network, each put back by a pop.
#[divan::bench(sample_count = 1000, sample_size = 1)]
fn retract_an_old_one(bencher: Bencher) {
    let (mut store, _) = store();
    let all: Vec<_> = store.constraints().map(|(id, _)| id).collect();
    let mut chosen = all.iter().cycle().step_by(997);
    bencher.bench_local(|| {
        store.push();
        store.retract(*chosen.next().unwrap());
        store.pop()
    });
}

/// Five jobs on five machines, with whole start times, and the shortest time for all of them.
fn job_shop() -> String {
    const SIZE: usize = 5;
    let duration = |job: usize, step: usize| 1 + (7 * job + 3 * step + job * step * step) % 9;
    let machine = |job: usize, step: usize| (job * job + step * (1 + job % 4)) % SIZE;
    let mut text = format!("int s[{SIZE}][{SIZE}], end in [0, 150]; minimize end;");
    let tasks = || (0..SIZE).flat_map(|job| (0..SIZE).map(move |step| (job, step)));
    let finish = |job, step| format!("s[{job}][{step}] + {}", duration(job, step));
    for (job, step) in tasks() {
        let next = if step + 1 < SIZE { format!("s[{job}][{}]", step + 1) } else { "end".into() };
        writeln!(text, "{} <= {next};", finish(job, step)).unwrap();
        for (other, turn) in
            tasks().filter(|&(o, t)| o > job && machine(o, t) == machine(job, step))
        {
            let (ours, theirs) = (finish(job, step), finish(other, turn));
            writeln!(text, "{ours} <= s[{other}][{turn}] or {theirs} <= s[{job}][{step}];")
                .unwrap();
        }
    }
    text
}

/// Each equation leaves a comb of narrow pieces, and few of their teeth line up.
const WAVES: &str = "var x, y, z in [-20, 20];
    sin(3*x) + 0.1*cos(y) = 0.9; cos(2*y) + 0.1*sin(z) = -0.8; sin(2.5*z) + 0.1*cos(x) = 0.7;
    abs(x + y - z) <= 0.05;";

fn search(bencher: Bencher, text: &str, holes: bool) {
    let mut model = Model::new();
    model.parse(text).unwrap();
    let solve = || model.solve_with(&Options::new().threads(1).holes(holes)).unwrap();
    let answer = solve();
    eprintln!(
        "\n{}: {} boxes, {} nodes",
        answer.status(),
        answer.solutions().len(),
        answer.nodes()
    );
    bencher.bench_local(solve);
}

#[divan::bench(args = [true, false], sample_count = 5)]
fn job_shop_with_holes(bencher: Bencher, holes: bool) {
    search(bencher, &job_shop(), holes);
}

#[divan::bench(args = [true, false], sample_count = 5)]
fn waves_with_holes(bencher: Bencher, holes: bool) {
    search(bencher, WAVES, holes);
}

fn main() {
    divan::main();
}
