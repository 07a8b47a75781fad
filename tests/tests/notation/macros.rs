//! What `constraint!` and `expr!` build, and the mistakes that they find as they run.

use std::cell::Cell;

use solver::prelude::*;

use crate::simplified;

/// A model with `x`, `y`, and an array `v` of three.
fn start() -> (Model, Var, Var, Vec<Var>) {
    let mut model = Model::new();
    let (x, y) = (model.var("x", -10.0..=10.0), model.var("y", -10.0..=10.0));
    let v = model.vars("v", 3, -10.0..=10.0);
    (model, x, y, v)
}

#[track_caller]
fn check(model: &Model, constraint: Constraint, expected: &[&str]) {
    let mut model = model.clone();
    model.add(constraint);
    assert_eq!(simplified(&model), expected);
}

fn mistake(model: &Model, constraint: Constraint) -> solver::Error {
    let mut model = model.clone();
    model.add(constraint);
    model.solve().map(|_| ()).unwrap_err()
}

/// Each formula goes through the macro and, as the same text, through the reader.
macro_rules! pasted {
    ($model:ident: $({ $($formula:tt)* })*) => {$({
        let (mut by_macro, mut by_text) = ($model.clone(), $model.clone());
        by_macro.add(constraint!($($formula)*));
        by_text.parse(stringify!($($formula)*)).unwrap();
        crate::agreement::assert_same(&by_macro, &by_text, stringify!($($formula)*));
    })*};
}

#[test]
fn a_constraint_means_the_same_in_a_macro_and_in_text() {
    let (model, x, y, v) = start();
    pasted! { model:
        { x^2 + y^2 = 1 }
        { -3^2 + 2^3^2 + 4^-1*8 + 12/-2*3 == x }
        { 0.1 + 1e-3*x + 2E5*y + 1_000 + 1e-200 > pi }
        { x/y*x/3 - sqr(x) <= x^y }
        { atan2(y, x) + hypot(x, y) + min(x, y, 1) + max(v) != abs(x)*floor(y) }
        { 3 < x <= 4 < y }
        { x in [0, 1] | [3, inf] | {-2, -5} }
        { x not in [-inf, 0] }
        { not x > 0 and y > 0 or x = y => v[0] < 0 }
        { if x < 0 { x^2 } else if x < 1 { 2*x } else { 3 } >= y }
        { if x < 0 { y > 1; v[0] > 1; } }
        { sum(i in 0..3 if i != 1, (i + 1)*v[i]^i) > product(i in 0..=2, v[2 - i]) }
        { sum(i in 0..3, j in i..3, v[i]*v[j]) > sum(i in 0..3 if v[i] > 0, v[i]) }
        { for i in 0..v.len() { let next = v[(i + 1) % 3]; v[i] < next + 5; } }
        { for i in 0..3 { v[i] > if i > 0 { v[i - 1] } else { 0 }; } }
        { for i in 0..3 if v[i] > 0 { v[i] > x } }
        { x > 5 or for i in 0..3 { v[i] > 0 } }
        { dot(v, [x, y, 1]) > norm(2*v - [1, 2, 3]/4) }
        { cross(v, [x, y, 1])[2] > 0; cross(v, [1, 0, 0]) != v }
        { let near = abs(x) < 1; near or y > 0 }
        { v[floor(sqrt(5))] > x^(ln(8)/ln(2)) }
    }
}

#[test]
fn numbers_of_every_primitive_type_are_exact() {
    let (model, x, ..) = start();
    let (a, b, c, d, e) = (1_u8, -2_i16, 3_usize, 0.5_f32, true);
    check(&model, constraint!(x = a + b + c + d + e), &["x = 3.5"]);
    let (huge, least) = (u128::MAX, i64::MIN);
    check(&model, constraint!(x < huge), &["x < 340282366920938463463374607431768211455"]);
    check(&model, constraint!(x > least), &["x > -1*9223372036854775808"]);
    check(&model, constraint!(x = 0xFF + 2_u8), &["x = 257"]);
    let float = 0.75 + f64::EPSILON;
    check(&model, constraint!(float > 0.75 and 0.1 + 0.2 = 0.3), &["0 = 0", "0 = 0"]);
}

#[test]
#[rustfmt::skip::macros(constraint, expr)]
fn paths_fields_and_escapes_are_borrowed() {
    struct Link {
        length: f64,
        ends: Vec<(Var, Expr)>,
    }
    impl Link {
        const COUNT: usize = 1;
        fn constraint(&self, grid: &[[Var; 2]]) -> Constraint {
            constraint!(self.ends[Self::COUNT - 1].1 + self.ends[0].0 = self.length*grid[0][1])
        }
    }
    let (model, x, y, v) = start();
    let link = Link { length: 2.0, ends: vec![(x, expr!(y^2))] };
    check(&model, link.constraint(&[[x, y]]), &["x + y^2 = 2*y"]);
    let (shared, slice) = (expr!(x + 1), &v[1..]);
    check(&model, constraint!({ shared } = { slice.last().unwrap() }), &["x + 1 = v[2]"]);
    check(&model, constraint!(shared = dot(slice, slice)), &["x + 1 = v[1]^2 + v[2]^2"]);
}

#[test]
fn an_escape_is_evaluated_once() {
    let (model, x, _, v) = start();
    let calls = Cell::new(0);
    let next = || calls.replace(calls.get() + 1) + 1;
    check(&model, constraint!(0 <= { next() }*x <= 5), &["0 <= x", "x <= 5"]);
    check(&model, constraint!(sum(i in 0..2, { next() }*v[i]) = 0), &["2*v[0] + 2*v[1] = 0"]);
    check(&model, constraint!({ next() } + { next() } in {7, x}), &["0 = 0"]);
    assert_eq!(calls.get(), 4);
    let by_index = constraint!(sum(i in 0..2, { model.variable(&format!("v[{i}]")).unwrap() }) = 0);
    check(&model, by_index, &["v[0] + v[1] = 0"]);
}

#[test]
fn an_escape_may_leave_the_function() {
    fn first_is_zero(variables: &[Var]) -> Option<Constraint> {
        Some(constraint!({ variables.first()? } = 0))
    }
    assert!(first_is_zero(&[]).is_none());
    assert!(first_is_zero(&start().3).is_some());
}

#[test]
#[rustfmt::skip::macros(constraint, expr)]
fn what_simplifies_away_keeps_its_domain() {
    let (model, x, y, _) = start();
    let (root, zero) = (expr!(sqrt(x)), 0);
    check(&model, constraint!(y + root - root = 1), &["y + 0*sqrt(x) = 1"]);
    check(&model, constraint!(0*root + y = 1), &["y + 0*sqrt(x) = 1"]);
    check(&model, constraint!(root^0 = y), &["0*sqrt(x) + 1 = y"]);
    check(&model, constraint!(zero*ln(x) = y), &["0*ln(x) = y"]);
    check(&model, constraint!(x/x = y), &["x/x = y"]);
    check(&model, constraint!(x - x = y), &["0 = y"]);
    check(&model, constraint!(root in [-inf, inf]), &["sqrt(x) = sqrt(x)"]);
}

#[test]
#[rustfmt::skip::macros(constraint, expr)]
fn derivatives_of_aliases_add_up_and_vanished_parts_leave_none() {
    let (model, x, y, _) = start();
    let (same, cube) = (x, 3);
    let describe = |constraint| model.describe(&constraint).unwrap();
    assert!(describe(constraint!(x*same = 1)).contains("d/dx = 2*x\n"));
    assert!(describe(constraint!(x^cube = 1)).contains("d/dx = 3*x^2\n"));
    let vanished = describe(constraint!(y^2 + cbrt(x - same) = 1));
    assert!(vanished.ends_with("left - right\n    d/dy = 2*y\n"), "{vanished}");
}

#[test]
fn conditions_and_relations_are_captured() {
    let (mut model, x, y, _) = start();
    let k = model.ints("k", 2, 0..3);
    let (positive, mask) = (constraint!(x > 0), [true, false]);
    check(&model, constraint!(positive => y > 0), &["x <= 0 or y > 0"]);
    check(&model, constraint!(sum(i in 0..2 if mask[i], k[i]) = 1), &["k[0] = 1"]);
    let swap = relation!(swap(a, b) { (0, 1), (1, 0) });
    let both = constraint!(swap(k[0], k[1]); all_different(k, 2));
    check(&model, both, &["swap(k[0], k[1])", "all_different(k[0], k[1], 2)"]);
    assert!(mistake(&model, constraint!(swap(x))).message().contains("2 columns"));
}

#[test]
fn an_interval_is_one_parameter_in_a_call_and_a_named_one_everywhere() {
    let (mut model, x, y, v) = start();
    let (rough, exact) = (Interval::new(1.0, 2.0), Interval::point(3.0));
    model.add(constraint!(for i in 0..3 {
        v[i] = rough * exact;
    }));
    assert_eq!(model.problem().parameters, [rough]);
    let g = model.param("g", 9.0..=10.0);
    model.add(constraint!(x = g));
    model.add(y.equals(&g));
    model.parse("x < g").unwrap();
    assert_eq!(model.problem().parameters.len(), 2);
    assert_eq!(simplified(&model)[3..], ["x = g", "y = g", "x < g"]);
}

#[test]
fn a_mistake_at_run_time_names_its_text_file_and_line() {
    let (model, x, _, v) = start();
    let line = line!() + 4;
    let block = constraint! {
        x = 1;
        for i in 0..3 {
            v[i + 1] >= v[i];
        }
    };
    let error = mistake(&model, block);
    let expected =
        "index 3 is out of range: the indices run from 0 to 2, in `v[i + 1] >= v[i]`, with i = 2";
    assert_eq!(error.message(), expected);
    let place = error.location().unwrap();
    assert_eq!((place.file(), place.line(), place.column()), (Some(file!()), line, 13));
}

#[test]
#[rustfmt::skip::macros(constraint, expr)]
fn every_kind_of_mistake_at_run_time_is_an_error() {
    let (model, x, y, v) = start();
    let (nan, infinite, zero, half) = (f64::NAN, f64::INFINITY, 0, 0.5);
    let (stranger, empty, inner) = (start().1, Interval::EMPTY, expr!(v[zero - 1]));
    let cases = [
        (constraint!(x = nan), "NaN"),
        (constraint!(x + 0*infinite = 1), "finite"),
        (constraint!(x = stranger), "another model"),
        (constraint!(x = empty), "not empty"),
        (constraint!(x/zero = 1), "divides by zero"),
        (constraint!(x = 1/zero), "divides by zero"),
        (constraint!(x = ln(-half)), "`ln` needs a positive number"),
        (constraint!(x = v[half]), "whole number"),
        (constraint!(x = v[y]), "must be a constant"),
        (constraint!(x = v[1 % zero]), "divides by zero"),
        (constraint!(sum(i in 0..half, x) = 1), "the end of a range"),
        (constraint!(x = 0*inner), "in `v[zero - 1]`"),
        (constraint!(x = v), "is an index missing?"),
        (constraint!(v + x = v), "is an index missing?"),
        (constraint!(v*v = v), "is an index missing?"),
        (constraint!(dot(v, [x, y]) = 0), "differ in length"),
        (constraint!(norm(cross([x, y], v)) = 0), "length 3"),
        (constraint!(norm(x) = 0), "a vector is needed"),
    ];
    for (constraint, cause) in cases {
        let error = mistake(&model, constraint);
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(error.location().and_then(|place| place.file()), Some(file!()));
    }
}

#[test]
#[rustfmt::skip::macros(constraint, expr)]
fn a_branch_that_is_not_taken_may_be_undefined() {
    let (model, x, y, _) = start();
    let zero = 0;
    check(&model, constraint!(x = if zero = 0 { 1 } else { 1/0 }), &["x = 1"]);
    let open = constraint!(x = if y > 0 { 1 } else { ln(zero) });
    check(&model, open, &["x = if y > 0 { 1 } else { ln(0) }"]);
}

#[test]
#[rustfmt::skip::macros(constraint, expr)]
fn a_constraint_shows_its_primitives_and_derivatives() {
    let (model, x, y, _) = start();
    let constraint = constraint!(x^2 + sin(x*y) <= 1);
    assert_eq!(constraint.to_string(), "x^2 + sin(x*y) <= 1");
    let description = model.describe(&constraint).unwrap();
    let expected = "  simplified
    x^2 + sin(x*y) <= 1
  primitives
    _1 = x^2
    _2 = x*y
    _3 = sin(_2)
    _4 = _1 + _3
    _4 <= 1
  derivatives of left - right
    d/dx = 2*x + y*cos(x*y)
    d/dy = x*cos(x*y)
";
    assert_eq!(description.split_once('\n').unwrap().1, expected);
}
