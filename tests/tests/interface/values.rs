//! Values at a solution.

use solver::prelude::*;

use crate::model;

fn root_of_two() -> (Model, Var) {
    let mut model = Model::new();
    let x = model.var("x", 0.0..);
    model.add(constraint!(x ^ 2 = 2));
    (model, x)
}

#[test]
#[should_panic(expected = "it belongs to another model")]
fn indexing_by_a_variable_of_another_model_panics() {
    let ((model, _), (_, foreign)) = (root_of_two(), root_of_two());
    let _ = model.solve().unwrap().solutions()[0][foreign];
}

#[test]
fn get_knows_its_own_variables_from_all_others() {
    let ((mut model, x), (_, foreign)) = (root_of_two(), root_of_two());
    let mut clone = model.clone();
    let in_clone = clone.int("k", 1..=1);
    let later = model.int("k", 2..=2);
    let streamed = clone.search(&Options::new()).unwrap().next().unwrap();
    for solution in [&clone.solve().unwrap().solutions()[0], &streamed] {
        assert_eq!(solution.get(x), solution.get("x"));
        assert_eq!(solution.whole(in_clone), Some(1));
        assert_eq!([solution.get(foreign), solution.get(later), solution.get("y")], [None; 3]);
        assert_eq!([solution.get(x + foreign), solution.get(x + f64::NAN)], [None; 2]);
    }
}

#[test]
fn plain_values_are_floats_whole_numbers_symbols_and_lists() {
    let mut model = Model::new();
    let v = model.vars("v", 2, -5.0..=5.0);
    let k = model.int("k", -9..=9);
    let colour = model.symbol_among("colour", &["red", "green"]);
    model.add(constraint! { v[0] = 0.5; v[1] = 2*v[0]; k^3 = -27; colour = 1; });
    let answer = model.solve().unwrap();
    let solution = &answer.solutions()[0];
    assert_eq!(solution.values(&v), [0.5, 1.0]);
    assert_eq!(solution.midpoints(), [0.5, 1.0, -3.0, 1.0]);
    assert_eq!(
        [solution.whole(k), solution.whole(k * k), solution.whole(v[0])],
        [Some(-3), Some(9), None]
    );
    assert_eq!(
        [solution.symbol(colour), solution.symbol("colour"), solution.symbol(k)],
        [Some("green"), Some("green"), None]
    );
    assert_eq!(
        format!("{solution:.1}"),
        "v[0] = [0.4, 0.6], v[1] = [0.9, 1.1], k = -3, colour = green: unique"
    );
}

#[test]
fn an_expression_is_enclosed_where_it_is_defined() {
    let (model, x) = root_of_two();
    let answer = model.solve().unwrap();
    let solution = &answer.solutions()[0];
    let fourth = solution.get(expr!(if x > 1 { x ^ 4 } else { 0 })).unwrap();
    assert!(fourth.contains(4.0) && fourth.width() < 1e-13);
    assert!(solution.get((1 - x).sqrt()).unwrap().is_empty() && solution.value((-x).ln()).is_nan());
    assert!(
        Interval::new(1.42, 2.82).is_subset(solution.get(x * Interval::new(1.0, 2.0)).unwrap())
    );
    assert_eq!(solution.get(Expr::decimal("-0.1").unwrap()), Interval::from_decimal("-0.1"));
}

#[test]
fn a_relation_takes_columns_that_are_known_only_at_run_time() {
    let columns = [("size", vec![]), ("colour", vec!["red".to_owned(), "green".to_owned()])];
    let relation = Relation::with_columns("stock", &columns, [[7, 1]]).unwrap();
    let mut model = model("");
    model.row_of("item", &relation);
    assert_eq!(
        model.solve().unwrap().solutions()[0].to_string(),
        "item.size = 7, item.colour = green: unique"
    );
    assert!(Relation::with_columns("stock", &columns, [[7, 2]]).is_err());
}
