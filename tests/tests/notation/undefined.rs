//! Every front end refuses an undefined constant, unless it is in a branch that may not be taken.

use solver::prelude::*;
use solver::{Format, Reader};

fn start() -> (Model, Var) {
    let mut model = Model::new();
    let x = model.var("x", -9.0..=9.0);
    (model, x)
}

fn added(build: impl FnOnce(Var) -> Constraint) -> Result<(), solver::Error> {
    let (mut model, x) = start();
    model.add(build(x));
    model.check()
}

#[test]
#[rustfmt::skip::macros(expr)]
fn the_front_ends_name_the_same_cause() {
    let (mut blank, x) = start();
    let (zero, one) = (Expr::from(0), Expr::from(1));
    let cases = [
        ("sqrt(-1)", expr!(sqrt(-one)), (-&one).sqrt()),
        ("sqrt(1 - pi)", expr!(sqrt(1 - pi)), (1 - expr!(pi)).sqrt()),
        ("1/0", expr!(1/zero), 1 / &zero),
        ("x/0", expr!(x/zero), x / 0),
        ("1/(x - x)", expr!(1/{ x - x }), 1 / (x - x)),
        ("0^(-1)", expr!(zero^-1), zero.powi(-1)),
        ("(-8)^0.5", expr!((-8*one)^0.5), Expr::from(-8).pow(0.5)),
    ];
    for (text, by_macro, by_operators) in cases {
        let cause = blank.parse(&format!("x = {text}")).unwrap_err().message().to_owned();
        for formula in [by_macro, by_operators] {
            let mut model = blank.clone();
            model.add(x.equals(formula));
            let error = model.check().unwrap_err();
            assert!(error.message().starts_with(&cause), "{text}: {error}");
        }
        for (format, file) in [
            (Format::Minibex, format!("variables x; constraints x = {text}; end")),
            (Format::RealPaver, format!("Variables x; Constraints x == {text};")),
        ] {
            let error = Reader::new().format(format).read("a", file.as_bytes()).unwrap_err();
            assert_eq!(error.message(), cause, "{file}");
        }
    }
}

#[test]
fn a_branch_that_is_plainly_taken_is_checked() {
    let undefined = || Expr::from(-1).sqrt();
    let holds = || Expr::from(0.5).less_than(1);
    assert!(added(|x| x.equals(holds().select(undefined(), 1))).is_err());
    assert!(added(|x| x.equals((!holds()).select(1, undefined()))).is_err());
    assert_eq!(added(|x| x.equals(holds().select(1, undefined()))), Ok(()));
}

#[test]
fn a_part_first_met_in_a_branch_is_checked_outside_it() {
    let (mut model, x) = start();
    let shared = x + Expr::from(-1).sqrt();
    model.add(x.at_least(0).select(x, &shared).equals(1));
    assert_eq!(model.check(), Ok(()));
    model.add(shared.equals(1));
    assert!(model.check().unwrap_err().message().contains("undefined"));

    // The filter depends on `x` in the first turn, and plainly holds in the second.
    let turns = |last: u32| {
        start()
            .0
            .parse(&format!("for i in 0..={last} if (1 - i)*x >= 0 {{ x = sum(j in 0..2, 1/j); }}"))
    };
    assert!(turns(0).is_ok());
    assert!(turns(1).unwrap_err().message().contains("divides by zero"));
}
