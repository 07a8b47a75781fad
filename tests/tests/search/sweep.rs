//! Parameters that are set, and sweeps of them.

use rand::prelude::*;
use solver::prelude::*;

use crate::{cases, holds, meet, model, proofs, reaches, solve};

/// A sweep that follows a cover keeps no statistics, as no contractor runs.
fn was_followed(answer: &Answer) -> bool {
    answer.statistics().is_empty()
}

/// A system that has the solution `x = a + shift, y = b` for all `a` and `b`, if `x` is in range.
fn planted(random: &mut SmallRng, shift: f64) -> String {
    let mut term = |name: &str| {
        let forms = ["#", "#^2", "#^3", "sin(#)", "exp(#/2)", "abs(#)", "1/(#^2 + 1)", "atan(#)"];
        format!(
            "{}*{}",
            random.random_range(1..4),
            forms.choose(random).unwrap().replace('#', name)
        )
    };
    let mut equation = |sign: &str| {
        let side = format!("{} {sign} {}", term("X"), term("Y"));
        let planted = side.replace('X', &format!("(a + {shift})")).replace('Y', "b");
        format!("{} = {planted}", side.replace('X', "x").replace('Y', "y"))
    };
    let (first, second) = (equation("+"), equation("-"));
    let range = ["in [-3, 3]", "in [-2, inf]", "in [-1, 1]"].choose(random).unwrap();
    let rest = [
        "",
        "x <= 1 or x > 0.5;",
        "x < 4;",
        "int k in [0, 2]; k = 1 or (k = 2 and x > 0.25);",
        "int k in [1, 1]; k*x >= -4;",
    ];
    let rest = rest.choose(random).unwrap();
    format!(
        "param a in [0, 1]; param b in [0, 1]; var x {range}; var y in [-3, 3];
         {first}; {second}; {rest}"
    )
}

#[test]
fn a_sweep_keeps_a_planted_root_and_agrees_with_plain_solving() {
    let (mut followed, mut total) = (0, 0);
    for seed in cases(24) {
        let mut random = SmallRng::seed_from_u64(seed);
        let shift = f64::from(random.random_range(0..4)) / 8.0;
        let text = planted(&mut random, shift);
        let options = Options::new().threads(1).precision(1e-3);
        let mut sweep = model(&text).sweep(&options);
        // Multiples of a power of two keep the planted root a pair of floats.
        let [mut a, mut b] = [0, -1024].map(|lo| f64::from(random.random_range(lo..1024)) / 1024.0);
        let step = [1.0 / 1024.0, 1.0 / 64.0].choose(&mut random).unwrap();
        for turn in 0..30 {
            a += step;
            b += if turn < 20 { *step } else { -2.0 * step };
            sweep.set_param("a", a).and_then(|()| sweep.set_param("b", b)).unwrap();
            let answer = sweep.solve().unwrap();
            let context = format!("seed {seed}, a = {a}, b = {b}:\n{text}\n{answer}");
            if sweep.model().declared_range(0).unwrap().contains(a + shift) {
                let is_kept = |one: &Solution| holds(one.bounds(), &[a + shift, b]);
                assert!(answer.solutions().iter().any(is_kept), "{context}");
            }
            total += 1;
            if !was_followed(&answer) {
                // With a curve, or roots without end, each further search would only take time.
                if answer.count() > 100 {
                    break;
                }
                continue;
            }
            followed += 1;
            let plain = sweep.model().solve_with(&options).unwrap();
            let is_in = |all: &Answer, one: &Solution| {
                all.solutions().iter().any(|other| meet(one.bounds(), other.bounds()))
            };
            assert!(answer.solutions().iter().all(|one| is_in(&plain, one)), "{context}\n{plain}");
            let mut proved = plain.solutions().iter().filter(|one| one.proof() >= Proof::Exists);
            assert!(proved.all(|one| is_in(&answer, one)), "{context}\n{plain}");
        }
    }
    assert!(reaches(followed, 40, total), "only {followed} of {total} were followed");
}

#[test]
fn a_sweep_sees_roots_come_and_go_at_folds_and_bounds() {
    let text = "param a in [0, 1]; var x in [-2.1, 5]; x^3 - 3*x = a;";
    let (mut sweep, mut followed) = (model(text).sweep(&Options::new()), 0);
    for step in -256..=256 {
        let a = f64::from(step) / 64.0;
        sweep.set_param("a", a).unwrap();
        let answer = sweep.solve().unwrap();
        let plain = solve(&format!("var x in [-2.1, 5]; x^3 - 3*x = {a};"), &Options::new());
        assert_eq!(proofs(&answer), proofs(&plain), "a = {a}");
        assert!(
            answer
                .solutions()
                .iter()
                .zip(plain.solutions())
                .all(|(a, b)| meet(a.bounds(), b.bounds()))
        );
        followed += usize::from(was_followed(&answer));
    }
    assert!(followed > 350, "{followed}");
}

#[test]
fn a_set_parameter_is_as_good_as_a_number_but_keeps_its_powers_real() {
    let mut double = model("param a in [0, 5]; var x in [-5, 5]; x^2 - 2*x + a = 0;");
    double.set_param("a", 1.0).unwrap();
    let written = solve("var x in [-5, 5]; x^2 - 2*x + 1 = 0;", &Options::new());
    assert_eq!(double.solve().unwrap().solutions(), written.solutions());

    let mut power = model("param p in [1, 3]; var x in [-5, 5]; x^p = 4;");
    power.set_param("p", 2.0).unwrap();
    assert_eq!(power.solve().unwrap().count(), 1);

    let mut undefined = model("param p in [1, 3]; var x in [-5, 5]; x = 1/p or x = 2;");
    let mut uncertain = undefined.clone();
    undefined.set_param("p", 0.0).unwrap();
    uncertain.set_param("p", Interval::new(4.0, 5.0)).unwrap();
    assert!(undefined.solve().unwrap().solutions().iter().all(|one| one.value("x") == 2.0));
    assert!(
        Interval::new(0.2, 0.25).is_subset(uncertain.solve().unwrap().solutions()[0].bounds()[0])
    );
}

#[test]
fn a_solution_remembers_the_value_that_it_was_solved_for() {
    let mut model = Model::new();
    let (a, x) = (model.param("a", 0.0..=1.0), model.var("x", ..));
    model.add(constraint!(x = 2 * a));
    let mut sweep = model.sweep(&Options::new());
    let solved = [3.0, 4.0, 5.0].map(|value| {
        sweep.set_param(&a, value).unwrap();
        sweep.solve().unwrap()
    });
    assert_eq!(solved.map(|answer| answer.solutions()[0].value(x + &a).round()), [9.0, 12.0, 15.0]);
}

#[test]
fn setting_what_is_no_parameter_is_refused() {
    let mut model = model("param load in [1, 2]; param n = 3; var x; x = n*load;");
    let refusal = |model: &mut Model, name, value: f64| model.set_param(name, value).unwrap_err();
    assert!(refusal(&mut model, "lode", 1.0).message().contains("did you mean `load`"));
    assert!(refusal(&mut model, "x", 1.0).message().contains("no such parameter"));
    assert!(refusal(&mut model, "load", f64::NAN).message().contains("finite"));
    assert!(model.set_param(Model::new().param("load", 1.0..=2.0), 1.0).is_err());
    assert!(model.parameters().eq([("load", Interval::new(1.0, 2.0))]));
}

#[test]
fn a_tolerance_loosens_an_equation_between_a_set_parameter_and_a_number() {
    let mut model = model("param p in [0, 1]; var x in [0, 5]; (p = 0.1 and x >= 3) or x = 1;");
    model.set_param("p", 0.0).unwrap();
    let answer = model.solve_with(&Options::new().tolerance(0.2).precision(0.1)).unwrap();
    assert!(answer.solutions().iter().any(|one| holds(one.bounds(), &[4.0])), "{answer}");
}
