//! Models built by operators and methods.

use std::ops::Bound;

use solver::prelude::*;

use crate::simplified;

const MANY: usize = 100_000;

#[test]
fn operators_take_numbers_on_either_side() {
    let mut model = Model::new();
    let (x, y) = (model.var("x", ..), model.var("y", ..));
    let mut shifted = 2.0 * x + 1;
    shifted -= y / 4_u8;
    let constraint = !(1 - &shifted).at_most(x * y) | x.differs_from(0).implies((-y).less_than(2));
    assert_eq!(shifted.to_string(), "2*v0 - 0.25*v1 + 1");
    model.add(constraint);
    model.add(x.at_least(0).select(x, -x).equals([x, y].iter().product::<Expr>()));
    let expected =
        ["-(2*x - 0.25*y + 1) + 1 > x*y or (x = 0 or -y < 2)", "if x >= 0 { x } else { -x } = x*y"];
    assert_eq!(simplified(&model), expected);
}

#[test]
fn long_and_deep_formulas_are_built_printed_and_dropped() {
    let mut model = Model::new();
    let x = model.vars("x", MANY, 0.0..=1.0);
    let (mut flat, mut deep) = (Expr::default(), Expr::default());
    for &next in &x {
        flat += next;
        deep = (next + &deep).sin();
    }
    assert!(deep.to_string().len() < 40 * MANY);
    model.add(flat.equals(deep));
    assert_eq!(model.check(), Ok(()));
    assert!(model.problem().graph.node_count() < 4 * MANY);
}

#[test]
fn a_shared_part_is_read_once() {
    let mut model = Model::new();
    let x = model.vars("x", MANY / 10, 0.0..=1.0);
    // Written out, these would have 2^200 and 10^8 terms.
    let doubled = (0..200).fold(Expr::from(x[0]), |last, _| last.sin() + last.cos());
    let total: Expr = x.iter().sum();
    model.add(doubled.equals(1));
    x.iter().for_each(|&one| model.add((one + &total).equals(1)));
    assert_eq!(model.check(), Ok(()));
    assert!(doubled.to_string().len() < 10_000);
}

#[test]
fn ranges_keep_their_ends() {
    let mut model = Model::new();
    model.var("a", 0..1);
    model.var("b", (Bound::Excluded(0.0), Bound::Included(f64::INFINITY)));
    model.var("c", expr!(0.1)..=expr!(1));
    model.var("d", Interval::ENTIRE);
    model.int("k", 0..5_usize);
    model.int("m", 0.5..=3.5);
    assert_eq!(simplified(&model), ["a < 1", "b > 0"]);
    let variables = &model.problem().variables;
    let outer: Vec<_> = variables.iter().map(|one| (one.outer.lo(), one.outer.hi())).collect();
    let (inf, tenth) = (f64::INFINITY, 0.1_f64.next_down());
    assert_eq!(outer, [(0.0, 1.0), (0.0, inf), (tenth, 1.0), (-inf, inf), (0.0, 4.0), (1.0, 3.0)]);
    assert_eq!(variables[2].inner.lo(), 0.1);
    assert_eq!(model.variable("k").map(Var::index), Some(4));
    assert_eq!(model.variable("l"), None);
}

#[test]
#[allow(clippy::reversed_empty_ranges)]
fn a_mistake_in_building_is_kept_with_its_line() {
    type Case = (fn(&mut Model, Var), u32, &'static str);
    let cases: [Case; 8] = [
        (|model, _| _ = model.var("y", 1.0..=0.0), line!(), "above the upper"),
        (|model, _| _ = model.var("y", f64::NAN..), line!(), "NaN"),
        (|model, _| _ = model.int("k", u64::MAX..), line!(), "2^53"),
        (|model, _| _ = model.ints("k", 2, 0.2..=0.8), line!(), "no whole number"),
        (|model, x| _ = model.var("y", x..), line!(), "must be a constant"),
        (|model, _| _ = model.param("g", 0.0..), line!(), "must be finite"),
        (|model, x| model.add((x / 0).equals(1)), line!(), "divides by zero"),
        (|model, x| (0..2).for_each(|_| model.minimize(x)), line!(), "one objective"),
    ];
    for (build, line, cause) in cases {
        let mut model = Model::new();
        let x = model.var("x", ..);
        build(&mut model, x);
        let error = model.check().unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(
            error.location().map(|place| (place.file(), place.line())),
            Some((Some(file!()), line))
        );
    }
}

#[test]
fn a_clone_shares_only_the_variables_that_came_before_it() {
    let mut original = Model::new();
    let early = original.var("early", ..);
    let mut clone = original.clone();
    let (late, own) = (original.var("late", ..), clone.var("own", ..));
    clone.add(early.equals(own));
    assert_eq!(clone.check(), Ok(()));
    clone.add(early.equals(late));
    assert!(clone.check().unwrap_err().message().contains("another model"));
}

#[test]
fn a_whole_range_is_cut_at_2_to_the_53_with_a_warning() {
    let mut model = Model::new();
    let (closed, open) = (model.int("closed", 0..=u64::MAX), model.int("open", 0.0..1e20));
    model.add(closed.sqr().equals(49) & open.equals(closed));
    assert_eq!(model.declared_range(1), Some(Interval::new(0.0, 2_f64.powi(53))));
    assert_eq!(model.warnings().len(), 2);
    assert_eq!(model.solve().unwrap().solutions()[0][open], Interval::point(7.0));
}
