//! The error and gamma functions: their values in plain floats, and the names that they leave free.

use std::f64::consts::{FRAC_2_SQRT_PI, TAU};

use solver::Proof;
use solver::prelude::*;

use crate::simplified;

fn bell(x: f64) -> f64 {
    FRAC_2_SQRT_PI * (-x * x).exp()
}

/// The value and the derivative, as for each function below.
pub fn erf(x: f64) -> (f64, f64) {
    if x.abs() > 2.0 {
        return ((1.0 - erfc(x.abs()).0).copysign(x), bell(x));
    }
    let series = (1..60).rev().fold(1.0, |rest, n| 1.0 + rest * x * x / (f64::from(n) + 0.5));
    (bell(x) * x * series, bell(x))
}

pub fn erfc(x: f64) -> (f64, f64) {
    let fraction = (1..200).rev().fold(x, |below, n| x + f64::from(n) / 2.0 / below);
    (if x > 2.0 { bell(x) / 2.0 / fraction } else { 1.0 - erf(x).0 }, -bell(x))
}

pub fn ln_gamma(x: f64) -> (f64, f64) {
    if x.is_nan() || x <= 0.0 {
        return (f64::NAN, f64::NAN);
    }
    if x < 30.0 {
        let (value, slope) = ln_gamma(x + 1.0);
        return (value - x.ln(), slope - x.recip());
    }
    let (mut value, mut slope) = ((x - 0.5) * x.ln() - x + TAU.ln() / 2.0, x.ln() - 0.5 / x);
    for (power, below) in [(1, 12.0), (3, -360.0), (5, 1260.0), (7, -1680.0)] {
        value += x.powi(-power) / below;
        slope -= f64::from(power) * x.powi(-power - 1) / below;
    }
    (value, slope)
}

pub fn gamma(x: f64) -> (f64, f64) {
    let (value, slope) = ln_gamma(x);
    (value.exp(), value.exp() * slope)
}

/// Requires a proved solution for each of `wanted`, which are values of the first variable.
#[track_caller]
fn assert_roots(model: &Model, wanted: &[f64]) {
    let answer = model.solve().unwrap();
    assert!(
        answer.solutions().iter().all(|solution| solution.proof() != Proof::Unknown),
        "{answer:?}"
    );
    let mut found: Vec<_> = answer.solutions().iter().map(|own| own.bounds()[0]).collect();
    found.sort_by(|a, b| a.lo().total_cmp(&b.lo()));
    let is_near = |(found, wanted): (&Interval, &f64)| (*found - *wanted).magnitude() < 1e-7;
    assert!(found.len() == wanted.len() && found.iter().zip(wanted).all(is_near), "{found:?}");
}

fn parsed(text: &str) -> Model {
    let mut model = Model::new();
    model.parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    model
}

const WHERE_GAMMA_IS_3: [f64; 2] = [0.299_197_622_817_325_8, 3.405_869_986_309_567];

#[test]
fn a_name_in_text_keeps_the_meaning_that_its_model_gives_it() {
    for name in ["erf", "erfc", "gamma", "ln_gamma"] {
        for text in [
            "var @ in [0, 9]; 2*@ = 6;",
            "var @[1] in [0, 9]; @[0] = 3;",
            "var x; param @ = 3; x = @;",
            "var x; let @ = x - 1; @ = 2;",
            "var x; x = sum(@ in 0..3, @);",
            "var x; fn f(@) = 2*@; f(x) = 6;",
            "var x; fn @(a) = 2*a; fn f(a) = @(a); f(x) = 6; @(1) = 2;",
            "var x; fn @(a, b) = a + b; x = @(1,2);",
            "int x in [0, 9]; relation @ { (3) }; @(x);",
            "int x in [0, 9]; relation @ { (3, 1), (1, 2) }; @(x, 1); @(1,2);",
            "var x; enum kind { @, other }; kind k; k = @; x = if k = @ { 3 } else { 4 };",
            "var x; enum @ { only }; @ k; x = 3;",
        ] {
            assert_roots(&parsed(&text.replace('@', name)), &[3.0]);
        }
    }
}

#[test]
fn a_name_in_a_peers_file_keeps_its_meaning() {
    for name in ["erf", "erfc", "gamma", "ln_gamma"] {
        for (file, text) in [
            ("a.bch", "Variables @ in [0, 9]; Constraints 2*@ = 6; end"),
            ("a.bch", "Variables @[2] in [0, 9]; Constraints @(1) = 3; @(2) = 1; end"),
            ("a.bch", "function @(a) return 2*a; end Variables x; Constraints @(x) = 6; end"),
            ("a.rp", "Variables @ in [0, 9]; Constraints 2*@ == 6;"),
            ("a.rp", "Variables x in [0, 9]; Constraints @(x) == 6; Functions @(a) = 2*a;"),
        ] {
            let model = solver::Reader::new().read(file, text.replace('@', name).as_bytes());
            assert_roots(&model.unwrap(), &[3.0]);
        }
    }
}

#[test]
fn a_macro_still_captures_a_relation_of_such_a_name() {
    let (gamma, erf) = (relation!((3, 1), (1, 2)), relation!((3), (4)));
    let mut model = Model::new();
    let erfc = model.int("x", 0..=9);
    model.add(constraint! {
        let ln_gamma = 1;
        gamma(erfc, ln_gamma) and gamma(1,2);
        erf(erfc);
        if erf(erfc) { gamma(erfc) = 2 }
    });
    assert_roots(&model, &[3.0]);
}

#[test]
fn a_variable_and_the_function_may_share_a_name() {
    assert_roots(&parsed("var gamma; gamma(gamma) = 3;"), &WHERE_GAMMA_IS_3);
    let mut model = Model::new();
    let gamma = model.var("gamma", -9.0..=9.0);
    model.add(constraint!(gamma(gamma) = 3));
    assert_roots(&model, &WHERE_GAMMA_IS_3);
}

#[test]
fn roots_are_found_in_the_tails_and_at_whole_numbers() {
    assert_roots(&parsed("var x; erfc(x) = 1e-300;"), &[26.209_469_960_516_124]);
    assert_roots(&parsed("var x; ln_gamma(x) = 0;"), &[1.0, 2.0]);
    assert_roots(&parsed("int n in [-9, 99]; gamma(n + 1) = 3628800;"), &[10.0]);
    assert_roots(&parsed("var x; erfc(x) = 0;"), &[]);
    assert_roots(&parsed("var x; gamma(x) = 0.8856;"), &[]);
}

#[test]
fn the_least_value_of_gamma_is_found() {
    let answer = parsed("var x in [0.01, 50]; minimize gamma(x);").solve().unwrap();
    let value = answer.optimum().bounds().unwrap();
    assert!(value.contains(0.885_603_194_410_888_7) && value.width() < 1e-5, "{answer:?}");
}

#[test]
fn derivatives_print_but_their_helper_has_no_name_in_a_model() {
    let mut model = parsed("var x; gamma(x) = gamma(5);");
    assert_eq!(simplified(&model), ["gamma(x) = 24"]);
    let explanation = model.explain().to_string();
    assert!(explanation.contains("gamma(x)*polygamma(0, x)"), "{explanation}");
    let mut cause = |text| model.parse(text).unwrap_err().message().to_owned();
    assert!(cause("polygamma(0, x) = 1;").contains("unknown function"));
    assert!(cause("x = gamma(-0.5);").contains("positive"));
}
