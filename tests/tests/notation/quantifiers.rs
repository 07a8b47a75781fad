//! `forall` and `exists`: in macros, by methods, and as text.

use solver::prelude::*;

use crate::simplified;

fn parsed(text: &str) -> Result<Model, solver::Error> {
    let mut model = Model::new();
    model.parse(text).map(|()| model)
}

fn added(build: impl FnOnce(Var) -> Constraint) -> Model {
    let mut model = Model::new();
    let x = model.var("x", -9.0..=9.0);
    model.add(build(x));
    model
}

#[test]
fn the_three_ways_in_agree() {
    let (top, ends) = (2, [0.5, 1.5]);
    let by_macro =
        added(|x| constraint! { forall a in [0, top], b in [ends[0], ends[1]] { a*b <= x; } });
    let by_methods = added(|x| {
        Constraint::forall("a", 0..=2, |a| {
            Constraint::forall("b", 0.5..=1.5, |b| (a * b).at_most(x))
        })
    });
    let as_text = parsed("var x; forall a in [0, 2], b in [0.5, 1.5] { a*b <= x; }").unwrap();
    for model in [by_macro, by_methods, as_text] {
        assert_eq!(simplified(&model), ["forall a in [0, 2], b in [0.5, 1.5] { a*b <= x }"]);
    }
}

#[test]
fn one_stands_wherever_a_constraint_can() {
    let by_macro = added(|x| {
        constraint! {
            x > 5 or not exists t in [0, pi] { let s = sin(t); s > x; }
            for i in 1..3 { forall t in [0, i] { exists u in [0, 1] { t*u <= x; } } }
        }
    });
    let as_text = parsed(
        "var x; fn reaches(v) = exists t in [0, pi] { sin(t) > v; };
        x > 5 or not reaches(x);
        for i in 1..3 { forall t in [0, i] { exists u in [0, 1] { t*u <= x; } } }",
    );
    assert_eq!(simplified(&by_macro), simplified(&as_text.unwrap()));
    assert_eq!(simplified(&by_macro).len(), 3);
}

#[test]
fn a_statement_ends_with_its_block() {
    let model =
        parsed("var x; x > 1 or forall s, t in [0, 1] { s*t < x; } -x < 3; (x) < 9").unwrap();
    assert_eq!(simplified(&model).len(), 3);
}

#[test]
fn a_bound_name_hides_another_and_is_no_variable() {
    let model = parsed("var t in [0, 9]; forall t in [0, 1] { t <= 1; } t = 7;").unwrap();
    let answer = model.solve().unwrap();
    assert!(matches!(answer.solutions()[0].bounds(), [only] if only.contains(7.0)));
}

#[test]
fn both_words_stay_free_as_names() {
    for text in [
        "var forall, exists in [0, 9]; forall = 2; exists = forall + 1;",
        "enum forall { a, b }; forall p, q in {a} | {b}; forall r[1]; p = a; q = b; r[0] = a;",
        "fn exists(forall) = 2*forall; var x in [0, 9]; exists(x) = 4;",
        "param exists = 2; var x >= exists precision 0.5; x = 3;",
        "var x in [0, 9]; forall exists in [0, 1] { exists <= x; } x = 3;",
    ] {
        assert_eq!(parsed(text).unwrap().solve().unwrap().solutions().len(), 1, "{text}");
    }
    let exists = 2;
    let model = added(|forall| constraint!(forall = exists));
    assert_eq!(model.solve().unwrap().solutions().len(), 1);
}

#[test]
fn mistakes_in_text_are_named_and_placed() {
    let deep =
        (0..9).fold("x > 0;".to_owned(), |body, _| format!("not forall t in [0, 1] {{ {body} }}"));
    for (text, column, cause) in [
        ("forall t in [0, inf] { t < x; }", 13, "must be bounded"),
        ("forall t in [0, x] { t < x; }", 14, "must be constant"),
        ("exists t in [0, p] { t < x; }", 14, "must be constant"),
        ("forall s in [0, 1], t in [0, s] { t < x; }", 27, "must be constant"),
        ("forall t in [0, 1] { t < x; } t > 0;", 31, "only inside the `forall` or `exists`"),
        ("forall t in [2, 1 + 0] { t < x; }", 14, "swap them"),
        ("forall t in [pi/4, atan(1)] { t < x; }", 14, "too close"),
        ("forall t in [0, 10^400] { t < x; }", 14, "largest float"),
        ("forall t in {1, 2} { t < x; }", 13, "closed range of reals"),
        ("forall t, t in [0, 1] { t < x; }", 11, "bound twice"),
        ("forall t { t < x; }", 10, "`in` and a range"),
        ("forall t in [0, 1] t < x;", 20, "expected `{`"),
        ("forall t in [0, 1] { t + x; }", 22, "not a constraint"),
        (&deep, 5, "at most 8 quantifiers"),
    ] {
        let error = parsed(&format!("var x; param p in [1, 2];\n{text}")).unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
        assert_eq!(error.location().unwrap().column(), column, "{text}: {error}");
    }
}

#[test]
fn mistakes_that_show_at_run_time_are_kept() {
    let endless = f64::INFINITY;
    let escaped = |x| {
        let mut kept = Expr::default();
        let inside = Constraint::exists("t", 0..=1, |t| {
            kept = t.sqr();
            kept.at_most(x)
        });
        inside & kept.at_least(x)
    };
    for (model, cause) in [
        (added(|x| constraint! { forall t in [0, endless] { t < x; } }), "must be bounded"),
        (added(|x| constraint! { forall t in [0, { x + 1 }] { t < x; } }), "must be constant"),
        (added(|x| Constraint::forall("t", 0.0.., |t| t.at_most(x))), "must be bounded"),
        (added(|x| Constraint::forall("t", 0.0..1.0, |t| t.at_most(x))), "must be closed"),
        (added(|x| Constraint::forall("t", x..=x, |t| t.at_most(x))), "must be constant"),
        (added(escaped), "`t` has a value only inside"),
    ] {
        let error = model.check().unwrap_err();
        assert!(error.message().contains(cause) && error.location().is_some(), "{error}");
    }
}

#[test]
fn a_raw_name_hides_the_plain_one() {
    let t = 7;
    let model = added(|x| constraint! { x <= t; forall r#t in [0, 1] { t <= x; } });
    assert!(simplified(&model)[1].ends_with("t <= x }"), "{:?}", simplified(&model));
}
