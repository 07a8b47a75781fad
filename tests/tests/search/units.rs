//! A model gets the same proofs in any units.

use rand::prelude::*;
use solver::{Options, Proof, Status};

use crate::{cases, holds, proofs, solve};

/// A system in `{x}`, `{y}` and `{z}`, whose roots are of ordinary size.
struct System {
    equations: Vec<String>,
    /// The declared range of each variable, before it is rescaled.
    range: [i32; 2],
}

const NAMES: [&str; 3] = ["x", "y", "z"];

fn random_system(random: &mut SmallRng) -> System {
    let count = random.random_range(1..=3);
    let mut equations = Vec::new();
    for own in &NAMES[..count] {
        let mut terms = vec![format!("{{{own}}}^{}", random.random_range(1..=3))];
        for _ in 0..random.random_range(1..=3) {
            let [a, b] =
                [(); 2].map(|()| format!("{{{}}}", NAMES[..count].choose(random).unwrap()));
            let term = match random.random_range(0..6) {
                0 => format!("{a}*{b}"),
                1 => format!("sin(3*{a})"),
                2 => format!("exp({a}/2)"),
                3 => format!("{a}/(5.3 + {b})"),
                _ => a,
            };
            terms.push(format!("({:.2})*{term}", random.random_range(-3.0..3.0)));
        }
        equations.push(format!("{} + ({:.3})", terms.join(" + "), random.random_range(-2.0..2.0)));
    }
    System { equations, range: *[[-4, 4], [0, 5], [-3, 1]].choose(random).unwrap() }
}

/// How the ranges are stated.
#[derive(Clone, Copy)]
enum Ranges {
    Declared,
    /// As constraints, so that no declaration tells the scale.
    Constrained,
}

impl System {
    /// Each variable is multiplied by ten to its `scale`, and each equation by ten to its `weight`.
    fn text(&self, scales: &[i32], weights: &[i32], ranges: Ranges) -> String {
        let (mut text, [lo, hi]) = (String::new(), self.range);
        for (name, scale) in NAMES.iter().zip(scales) {
            let range = format!("[{lo}e{scale}, {hi}e{scale}]");
            text += &match ranges {
                Ranges::Declared => format!("var {name} in {range};\n"),
                Ranges::Constrained => format!("var {name}; {name} in {range};\n"),
            };
        }
        for (equation, weight) in self.equations.iter().zip(weights) {
            let rescale = |text: String, (name, scale): (&&str, &i32)| {
                text.replace(&format!("{{{name}}}"), &format!("({name}/1e{scale})"))
            };
            text += &format!(
                "1e{weight}*({}) = 0;\n",
                NAMES.iter().zip(scales).fold(equation.clone(), rescale)
            );
        }
        text
    }
}

#[test]
fn rescaling_variables_and_equations_changes_no_proof() {
    let mut roots = 0;
    for seed in cases(300) {
        let random = &mut SmallRng::seed_from_u64(seed);
        let system = random_system(random);
        let zeros = vec![0; system.equations.len()];
        let plain = solve(&system.text(&zeros, &zeros, Ranges::Declared), &Options::new());
        let mut powers =
            || zeros.iter().map(|_| random.random_range(-12..=12)).collect::<Vec<i32>>();
        let (scales, weights) = (powers(), powers());
        for ranges in [Ranges::Declared, Ranges::Constrained] {
            let text = system.text(&scales, &weights, ranges);
            let scaled = solve(&text, &Options::new());
            assert_eq!(
                (scaled.status(), proofs(&scaled)),
                (Status::Complete, proofs(&plain)),
                "seed {seed}\n{text}"
            );
            assert!(
                scaled.nodes() < 100 * plain.nodes() + 1_000,
                "seed {seed}: {} nodes\n{text}",
                scaled.nodes()
            );
            for root in plain.solutions() {
                let is_same = |other: &&solver::Solution| {
                    other.bounds().iter().zip(root.bounds()).zip(&scales).all(
                        |((new, old), &scale)| {
                            let back = *new / 10_f64.powi(scale);
                            (back.midpoint() - old.midpoint()).abs() < 1e-9 && back.width() < 1e-9
                        },
                    )
                };
                assert_eq!(
                    scaled.solutions().iter().filter(is_same).count(),
                    1,
                    "seed {seed}\n{text}"
                );
            }
        }
        roots += plain.solutions().iter().filter(|root| root.proof() == Proof::Unique).count();
    }
    assert!(2 * roots > cases(300).count(), "only {roots} roots were proved");
}

#[test]
fn tiny_roots_are_told_apart_in_a_range_of_ordinary_size() {
    for scale in [11, 20, 30] {
        let text = format!("var a, b in [0, 1]; a + b = 5e-{scale}; a*b = 6e-{};", 2 * scale);
        let answer = solve(&text, &Options::new());
        assert_eq!(proofs(&answer), [Proof::Unique; 2], "{text}");
        let a = answer.solutions()[0].bounds()[0] * 10_f64.powi(scale);
        assert!((a.midpoint() - 2.0).abs() < 1e-9 && a.width() < 1e-9, "{text}: {a}");
    }
}

#[test]
fn a_chosen_precision_is_absolute() {
    let text = "var a, b in [0, 1]; a + b = 5e-12; a*b = 6e-24;";
    let answer = solve(text, &Options::new().precision(1e-8));
    let [only] = answer.solutions() else { panic!("{answer:?}") };
    assert!(holds(only.bounds(), &[2.5e-12, 2.5e-12]));
}

#[test]
fn multiple_roots_that_differ_only_in_a_small_variable_stay_apart() {
    let text = "var x in [1e11, 2e11]; var y in [-1e-9, 1e-9]; sin(x/1e11) = 1; y^2 = 2e-20;";
    assert_eq!(solve(text, &Options::new()).solutions().len(), 2);
}
