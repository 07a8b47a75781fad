//! A variable's own precision, from each front end to each search.

use solver::prelude::*;
use solver::split::Strategy;
use solver::{Reader, Store};

use crate::text::{read, refused};

fn precisions(model: &Model) -> Vec<Option<f64>> {
    model.problem().variables.iter().map(|variable| variable.precision).collect()
}

#[test]
fn it_follows_the_domain_and_takes_no_name() {
    let text = "param precision = 0.25; var a, b[2] in [0, 1] precision precision/2;
        var c precision 0; var d in [0, 8] depth 3 precision 2; var e in [0, 8] precision 4 depth 3;
        var depth; depth = 2*precision;";
    let model = read(text).unwrap();
    let own = [0.125, 0.125, 0.125, 0.0, 2.0, 4.0].map(Some);
    assert_eq!(precisions(&model), [&own[..], &[None]].concat());
    assert_eq!(
        precisions(&read("var precision precision 1; precision = 2;").unwrap()),
        [Some(1.0)]
    );
}

#[test]
fn a_wrong_one_is_placed_and_explained() {
    for (text, cause) in [
        ("var z precision @-1e-3;", "not negative"),
        ("var z precision @exp(1000);", "finite"),
        ("var z precision @0/0;", "divides by zero"),
        ("var z precision @x;", "must be a constant"),
        ("var z precision @v;", "one number is needed"),
        ("var z precision@;", "expected an expression"),
        ("var z precision 1 @precision 2;", "given twice"),
        ("int k in [0, 9] precision @1;", "whole variable"),
        ("var z precision 1; z = @2 precision;", "a product needs `*`"),
    ] {
        refused(text, cause);
    }
}

#[test]
fn rust_sets_it_and_keeps_a_mistake() {
    let mut model = Model::new();
    let (x, y, k) = (model.var("x", ..), model.var("y", ..), model.int("k", 0..9));
    model.set_precision_of(x, 0.5);
    model.set_precision_of(y, 0.5);
    model.set_precision_of(y, None);
    assert_eq!((model.check(), precisions(&model)), (Ok(()), vec![Some(0.5), None, None]));
    let foreign = Model::new().var("x", ..);
    for (variable, precision, cause) in [
        (x, -1.0, "not negative, for `x`"),
        (x, f64::NAN, "NaN"),
        (x, f64::INFINITY, "finite"),
        (k, 1.0, "whole variable"),
        (foreign, 1.0, "another model"),
    ] {
        let mut model = model.clone();
        model.set_precision_of(variable, precision);
        let error = model.check().unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(error.location().and_then(|place| place.file()), Some(file!()));
    }
}

#[test]
fn it_takes_the_place_of_the_precision_of_a_search() {
    let boxes = |own: &str, precision: f64| {
        let model = read(&format!("var x, y in [-2, 2] {own}; x^2 + y^2 <= 1;")).unwrap();
        let answer = model.solve_with(&Options::new().precision(precision)).unwrap();
        answer.solutions().iter().map(|one| one.bounds().to_vec()).collect::<Vec<_>>()
    };
    let expected = boxes("", 0.125).len();
    assert_eq!(boxes("precision 0.125", 1e-4).len(), expected);
    assert_eq!(boxes("precision 0.125", 1.0).len(), expected);
}

#[test]
fn a_store_splits_each_variable_as_far_as_its_own() {
    let text =
        "var x in [0, 1] precision 0.25; var y in [0, 1]; var z in [0, 8] depth 3 precision 4;";
    let mut store = Store::from_model(read(text).unwrap()).unwrap();
    let variables: Vec<Var> = store.variables().map(|(variable, _)| variable).collect();
    let found = store.split(&variables, &Strategy::new().precision(1.0));
    assert_eq!(found.answers().len(), 4 * 2);
}

#[test]
fn realpaver_sets_it_with_tol() {
    let read = |range: &str, tol: &str| {
        let text = format!(
            "Constants small = 1/4, rough = [1, 2]; Variables y in [0, 1], x in {range} {tol};
             Constraints x >= y;"
        );
        Reader::new().read("test.rp", text.as_bytes()).unwrap()
    };
    for (range, tol, expected) in [
        ("[-9, 9]", "tol(0, 0.5)", Some(0.5)),
        ("[-9, 9]", "tol(0.5, small)", Some(0.25)),
        ("[-inf, -8]", "tol(0.5, small)", Some(4.0)),
        ("[-9, 9]", "tol(0, 0)", Some(0.0)),
        ("[0, 9]", "tol(0.5, 0)", None),
        ("[0, 9]", "tol(0, -1)", None),
        ("[0, 9]", "tol(0, y)", None),
        ("[0, 9]", "tol(later, 1)", None),
        ("[0, 9]", "tol(0, 2*rough)", None),
    ] {
        let model = read(range, tol);
        assert_eq!(precisions(&model), [None, expected], "{tol}");
        assert_eq!(model.warnings().len(), usize::from(expected.is_none()), "{tol}");
        assert!(model.problem().parameters.is_empty(), "{tol}");
    }
}
