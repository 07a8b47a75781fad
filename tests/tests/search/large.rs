//! Large systems: proofs of a whole box, and the relaxation in windows.

use rand::prelude::*;
use solver::{Contractor, Interval, Options, Proof, Status};

use crate::formula::as_box;
use crate::{cases, holds, proofs, reaches, solve, solve_within};

/// What flows along a branch, or to the ground, at the potential `@`. The first few only rise.
const LAWS: [&str; 9] =
    ["@", "@^3 + @", "exp(@)", "sinh(@/4)", "atan(@) + @/8", "abs(@) + 2*@", "@^2", "sin(@)", "-@"];
const RISING_LAWS: usize = 6;

/// Nodes that are joined by branches, with the sum of the flows fixed at each.
struct Network {
    /// By node: the other end of each branch, if that is not the ground, its conductance and its law.
    branches: Vec<Vec<(Option<usize>, f64, &'static str)>>,
}

impl Network {
    fn random(random: &mut SmallRng, laws: &[&'static str]) -> Self {
        let mut branches = vec![Vec::new(); random.random_range(16..60)];
        for node in 0..branches.len() {
            let mut draw = |other| {
                let conductance = f64::from(random.random_range(1..=16)) / 8.0;
                (other, conductance, *laws.choose(random).unwrap())
            };
            let (grounded, joined) = (draw(None), draw(node.checked_sub(1)));
            branches[node].extend((node % 7 == 0).then_some(grounded));
            branches[node].push(joined);
            if let Some(other) = joined.0 {
                branches[other].push((Some(node), joined.1, joined.2));
            }
        }
        Self { branches }
    }

    /// The flow out of a node, where `name` writes each potential.
    fn flow(&self, node: usize, name: impl Fn(usize) -> String) -> String {
        let term = |&(other, conductance, law): &(Option<usize>, f64, &str)| {
            let (sign, drop) = match other {
                Some(other) if other > node => ("-", format!("({} - {})", name(other), name(node))),
                Some(other) => ("+", format!("({} - {})", name(node), name(other))),
                None => ("+", name(node)),
            };
            format!(" {sign} {conductance}*({})", law.replace('@', &drop))
        };
        format!("(0{})", self.branches[node].iter().map(term).collect::<String>())
    }

    /// Equations with each of one or two `roots`, which differ in every potential.
    fn equations(&self, roots: &[Vec<f64>]) -> Vec<String> {
        let equation = |node: usize| {
            let at = |root: &Vec<f64>| self.flow(node, |own| format!("({})", root[own]));
            let (flow, first) = (self.flow(node, |own| format!("x[{own}]")), at(&roots[0]));
            let leak = roots.get(1).map_or(String::new(), |second| {
                let (from, rise) = (roots[0][node], second[node] - roots[0][node]);
                format!(" + ({} - {first})*(x[{node}] - ({from}))/({rise})", at(second))
            });
            format!("{flow} = {first}{leak}")
        };
        (0..self.branches.len()).map(equation).collect()
    }
}

/// A model, and the solutions that were planted in it.
fn planted(seed: u64) -> (String, Vec<Vec<Interval>>) {
    let random = &mut SmallRng::seed_from_u64(seed);
    let laws = if random.random_ratio(2, 3) { &LAWS[..RISING_LAWS] } else { &LAWS };
    let network = Network::random(random, laws);
    let count = network.branches.len();
    let first: Vec<f64> =
        (0..count).map(|_| f64::from(random.random_range(-8..=8)) / 8.0).collect();
    let gap = *[1.0 / 1024.0, 0.25, 1.0].choose(random).unwrap();
    let second = random.random_ratio(1, 3).then(|| first.iter().map(|own| own + gap).collect());
    let mut roots: Vec<Vec<f64>> = [first].into_iter().chain(second).collect();
    let mut equations = network.equations(&roots);
    let range = ["", " in [-1, 2]", " in [-10, 10]"].choose(random).unwrap();
    let mut text = format!("var x[{count}]{range};\n");
    let last = equations.pop().unwrap();
    let mut extra = |declaration: &str, value: f64| {
        text += declaration;
        roots.iter_mut().for_each(|root| root.push(value));
    };
    equations.push(match random.random_range(0..7) {
        0 => format!("{last} or x[0] = 1.5"),
        1 => format!("x[1]^2 = 3 or {last}"),
        2 => format!("{last} and x[0] <= 2 and x[1] != 3"),
        3 => {
            extra("int k in [0, 2];\n", 1.0);
            format!("k - 1 + {last}")
        }
        4 => {
            extra("param p in [-0.001, 0.001];\n", 0.0);
            format!("p + {last}")
        }
        _ => last,
    });
    (text + &equations.join(";\n") + ";\n", roots.iter().map(|root| as_box(root)).collect())
}

#[test]
fn every_planted_root_of_a_network_is_kept() {
    let mut at_once = 0;
    for seed in cases(100) {
        let (text, roots) = planted(seed);
        let options = roots.iter().fold(Options::new(), |options, root| options.witness(root));
        let answer = solve_within(&text, options, 1);
        for root in &roots {
            let point: Vec<f64> = root.iter().map(|side| side.lo()).collect();
            let boxes = answer.solutions().iter().map(solver::Solution::bounds);
            let is_kept = boxes.chain(answer.pending()).any(|bounds| holds(bounds, &point));
            assert!(is_kept, "seed {seed}\n{text}");
        }
        at_once += usize::from(answer.status() == Status::Complete && answer.nodes() == 1);
    }
    assert!(reaches(at_once, 15, cases(100).count()), "only {at_once} were done in one box");
}

#[test]
fn chains_grids_and_dense_systems_need_no_relaxation_shaving_or_split() {
    let chain = "fn at(i) = if i >= 0 and i < n { x[i] } else { 0 };";
    let models = [
        format!(
            "param n = 800; var x[n] in [-50, 50]; {chain}
             for i in 0..n {{ at(i - 1) - 2*x[i] + at(i + 1) = (sinh(x[i]) - 3)/n^2; }}"
        ),
        // Its rows are dominant only because their entries cancel exactly.
        format!(
            "param n = 200; var x[n] in [-3, 3]; {chain} fn flow(drop) = exp(drop) + drop;
             for i in 0..n {{ flow(at(i - 1) - x[i]) - flow(x[i] - at(i + 1)) = x[i]/1e4 - 1/n^2; }}"
        ),
        "param n = 20; var u[n][n];
         fn at(i, j) = if i >= 0 and i < n and j >= 0 and j < n { u[i][j] } else { 1 };
         for i in 0..n { for j in 0..n {
             at(i - 1, j) + at(i + 1, j) + at(i, j - 1) + at(i, j + 1) = 4*u[i][j] + u[i][j]^3/100;
         } }"
        .to_owned(),
        "param n = 70; var x[n] in [-1e4, 1e4];
         for i in 0..n { sum(j in 0..n, ((i + 2)*(j + 3)*(2*i + j + 1) % 101 - 50 + 9*(i - j)^2 % 7)*x[j]) = i; }"
            .to_owned(),
    ];
    for text in models {
        let answer = solve(&text, &Options::new().threads(1));
        assert_eq!((proofs(&answer), answer.nodes()), (vec![Proof::Unique], 1), "{text}");
        let is_costly = |contractor| matches!(contractor, Contractor::Linear | Contractor::Shave);
        let mut used = answer.statistics().iter().filter(|own| own.calls > 0);
        assert!(!used.any(|own| is_costly(own.contractor)), "{text}");
    }
}

/// The condition number is about 1.6e8, and the root is `x[i] = (i + 1) (n - i)/n^2`.
#[test]
fn an_ill_conditioned_chain_gets_a_tight_box() {
    let text = "param n = 20000; var x[n] in [-10, 10];
        fn at(i) = if i >= 0 and i < n { x[i] } else { 0 };
        for i in 0..n { 2*x[i] - at(i - 1) - at(i + 1) = 2/n^2; }";
    let answer = solve(text, &Options::new());
    assert_eq!(proofs(&answer), [Proof::Unique]);
    for (side, index) in answer.solutions()[0].bounds().iter().zip(0..) {
        let root = Interval::point(f64::from((index + 1) * (20_000 - index))) / 4e8;
        assert!(side.width() < 1e-8 && !side.is_disjoint(root), "{side} at {index}");
    }
}

/// Hull consistency gains nothing on these pairs of equations.
#[test]
fn the_relaxation_narrows_a_model_too_large_for_one_table() {
    let text = "param n = 400; var x[n], y[n] in [-1, 1];
        for i in 0..n { x[i] + y[i] + x[i]*y[(i + 1) % n]/16 = 0; x[i] - y[i] = 0; }";
    let options = Options::new().contractors([Contractor::Linear]).witness(&as_box(&[0.0; 800]));
    let answer = solve_within(text, options, 1);
    assert_eq!((proofs(&answer), answer.nodes()), (vec![Proof::Unique], 1));
}

/// The inverses of its factors cancel, so a bound through them grows with the length of the beam.
#[test]
fn a_beam_is_proved_at_every_length() {
    for length in (60..260).step_by(20) {
        let text = format!(
            "param n = {length}; var x[n] in [-1e6, 1e6];
             fn at(i) = if i >= 0 and i < n {{ x[i] }} else {{ 0 }};
             for i in 0..n {{ 8*at(i - 2) - 32*at(i - 1) + 53*x[i] - 32*at(i + 1) + 8*at(i + 2) = 1; }}"
        );
        assert_eq!(proofs(&solve(&text, &Options::new())), [Proof::Unique], "{length}");
    }
}

/// The last constant is about 1.54, so `w = 0.8 c sin(w)` has three roots.
#[test]
fn a_constant_that_is_squared_again_and_again_hides_no_root() {
    let mut text = "var w, u in [-2, 2]; var y[14] in [-2, 2]; let c0 = exp(1e-10);".to_owned();
    for level in 0..32 {
        text += &format!("let c{} = c{level}*c{level};", level + 1);
    }
    text += "c4*y[0] = c4*w;";
    for row in 1..14 {
        let factor = format!("c{}", (4 * row + 4).min(28));
        text += &format!("{factor}*y[{row}] = {factor}*y[{}];", row - 1);
    }
    let answer = solve(&(text + "u = c32*sin(w); w = 0.8*u;"), &Options::new());
    assert_eq!(proofs(&answer), [Proof::Unique; 3]);
}
