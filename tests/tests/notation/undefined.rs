//! Every front end refuses an undefined constant, unless it is in a branch that may not be taken.

use solver::prelude::*;
use solver::{Error, Format, Reader, Store};

fn start() -> (Model, Var) {
    let mut model = Model::new();
    let x = model.var("x", -9.0..=9.0);
    (model, x)
}

fn added(build: impl FnOnce(Var) -> Constraint) -> Result<(), Error> {
    let (mut model, x) = start();
    model.add(build(x));
    model.check()
}

/// Where a constant `U` can stand.
#[derive(Clone, Copy, Debug)]
enum Place {
    Operand,
    TimesZero,
    Argument,
    Exponent,
    Objective,
    Membership,
    Bound,
    TakenBranch,
    UntakenBranch,
    OpenBranch,
}

impl Place {
    const ALL: [Self; 10] = [
        Self::Operand,
        Self::TimesZero,
        Self::Argument,
        Self::Exponent,
        Self::Objective,
        Self::Membership,
        Self::Bound,
        Self::TakenBranch,
        Self::UntakenBranch,
        Self::OpenBranch,
    ];

    /// In the notation, in Minibex and in RealPaver, after the declaration of `x`.
    fn texts(self) -> [&'static str; 3] {
        match self {
            Self::Operand => ["x = U", "constraints x = U; end", "Constraints x == U;"],
            Self::TimesZero => ["x = 0*U", "constraints x = 0*U; end", "Constraints x == 0*U;"],
            Self::Argument => {
                ["min(x, U) = 1", "constraints min(x, U) = 1; end", "Constraints min(x, U) == 1;"]
            }
            Self::Exponent => ["x^U = 1", "constraints x^U = 1; end", "Constraints x^U == 1;"],
            Self::Objective => ["minimize x + U", "minimize x + U;", "Objectives min x + U;"],
            Self::Membership => {
                ["x in [U, 9]", "constraints x in [U, 9]; end", "Constraints x in [U, 9];"]
            }
            Self::Bound => ["var y in [U, 9]", "y in [U, 9];", "Variables y in [U, 9];"],
            Self::TakenBranch => [
                "x = if 1 < pi { U } else { 1 }",
                "constraints x = chi(1 - pi, U, 1); end",
                "Constraints 1 <= pi -> x == U;",
            ],
            Self::UntakenBranch => [
                "x = if 4 < pi { U } else { 1 }",
                "constraints x = chi(4 - pi, U, 1); end",
                "Constraints 4 <= pi -> x == U, x == 1;",
            ],
            Self::OpenBranch => [
                "x = if x <= 0 { U } else { 1 }",
                "constraints x = chi(x, U, 1); end",
                "Constraints x <= 0 -> x == U, x > 0 -> x == 1;",
            ],
        }
    }

    fn by_operators(self, constant: &Expr) -> Model {
        let (mut model, x) = start();
        let below_pi = |number: i32| Expr::from(number).less_than(expr!(pi));
        match self {
            Self::Operand => model.add(x.equals(constant)),
            Self::TimesZero => model.add(x.equals(Expr::from(0) * constant)),
            Self::Argument => model.add(x.min(constant).equals(1)),
            Self::Exponent => model.add(x.pow(constant).equals(1)),
            Self::Objective => model.minimize(x + constant),
            Self::Membership => model.add(x.at_least(constant) & x.at_most(9)),
            Self::Bound => drop(model.var("y", constant..=&Expr::from(9))),
            Self::TakenBranch => model.add(x.equals(below_pi(1).select(constant, 1))),
            Self::UntakenBranch => model.add(x.equals(below_pi(4).select(constant, 1))),
            Self::OpenBranch => model.add(x.equals(x.at_most(0).select(constant, 1))),
        }
        model
    }
}

/// The model with this constant in a place. The constant has a binding in it, since the macros
/// refuse one of plain numbers at compile time, as `mistakes/` shows.
macro_rules! by_macro {
    ($($constant:tt)*) => {
        &|place: Place| {
            let (mut model, x) = start();
            match place {
                Place::Operand => model.add(constraint!(x = ($($constant)*))),
                Place::TimesZero => model.add(constraint!(x = 0*($($constant)*))),
                Place::Argument => model.add(constraint!(min(x, $($constant)*) = 1)),
                Place::Exponent => model.add(constraint!(x^($($constant)*) = 1)),
                Place::Objective => model.minimize(expr!(x + ($($constant)*))),
                Place::Membership => model.add(constraint!(x in [$($constant)*, 9])),
                Place::Bound => drop(model.var("y", expr!($($constant)*)..=expr!(9))),
                Place::TakenBranch => model.add(constraint!(x = if 1 < pi { $($constant)* } else { 1 })),
                Place::UntakenBranch => model.add(constraint!(x = if 4 < pi { $($constant)* } else { 1 })),
                Place::OpenBranch => model.add(constraint!(x = if x <= 0 { $($constant)* } else { 1 })),
            }
            model
        }
    };
}

/// The model that each reader makes of `constant` in `place`, with the text that it read.
fn by_readers(place: Place, constant: &str) -> Vec<(String, Result<Model, Error>)> {
    let [own, minibex, realpaver] =
        place.texts().map(|text| text.replace('U', &format!("({constant})")));
    let mut store = Store::from_model(start().0).unwrap();
    let mut models = vec![(format!("a store: {own}"), store.parse(&own).map(|_| store.to_model()))];
    let mut files = vec![
        (Format::Model, format!("var x in [-9, 9]; {own};")),
        (Format::Minibex, format!("variables x in [-9, 9]; {minibex}")),
    ];
    // RealPaver has no inverse sine, and another name for the logarithm.
    if !constant.contains("asin") {
        let text = realpaver.replace("ln(", "log(");
        files.push((Format::RealPaver, format!("Variables x in [-9, 9]; {text}")));
    }
    for (format, text) in files {
        let model = Reader::new().format(format).read("a", text.as_bytes());
        models.push((text, model));
    }
    models
}

#[test]
#[rustfmt::skip::macros(by_macro)]
fn the_front_ends_agree_wherever_a_constant_stands() {
    let (zero, one) = (Expr::from(0), Expr::from(1));
    type ByMacro<'a> = &'a dyn Fn(Place) -> Model;
    let cases: [(&str, Expr, ByMacro<'_>); 7] = [
        ("1/0", 1 / &zero, by_macro!(1/zero)),
        ("sqrt(-1)", (-&one).sqrt(), by_macro!(sqrt(-one))),
        ("sqrt(1 - pi)", (1 - expr!(pi)).sqrt(), by_macro!(sqrt(1 - pi))),
        ("ln(0)", zero.ln(), by_macro!(ln(zero))),
        ("0^(-1)", zero.powi(-1), by_macro!(zero^-1)),
        ("(-8)^(1/3)", Expr::from(-8).pow(&one / 3), by_macro!((-8*one)^(1/3))),
        ("asin(2)", Expr::from(2).asin(), by_macro!(asin(2*one))),
    ];
    for (text, by_operators, by_macro) in cases {
        let cause = start().0.parse(&format!("x = {text}")).unwrap_err().message().to_owned();
        assert!(cause.contains("undefined") || cause.contains("by zero"), "{cause}");
        for place in Place::ALL {
            let mut models = by_readers(place, text);
            for (way, model) in
                [("operators", place.by_operators(&by_operators)), ("macro", by_macro(place))]
            {
                models.push((format!("{way}: {text}"), model.check().map(|()| model)));
            }
            for (way, model) in models {
                match (place, model) {
                    (Place::UntakenBranch | Place::OpenBranch, Ok(model)) => {
                        let answer = model.solve().unwrap();
                        let [only] = answer.solutions() else {
                            panic!("{way}, {place:?}: {answer:?}")
                        };
                        assert!(only.bounds()[0].contains(1.0), "{way}, {place:?}");
                    }
                    (Place::UntakenBranch | Place::OpenBranch, Err(error)) => {
                        panic!("{way}, {place:?}: {error}")
                    }
                    (_, Ok(_)) => panic!("{way}, {place:?}: accepted"),
                    (_, Err(error)) => {
                        assert!(error.message().starts_with(&cause), "{way}, {place:?}: {error}")
                    }
                }
            }
        }
    }
}

#[test]
fn an_unknown_cannot_be_divided_by_what_is_plainly_zero() {
    let mut outcomes = vec![
        added(|x| x.equals(x / 0)),
        added(|x| x.equals(1 / (x - x))),
        added(|x| constraint!(x = x / { 0 })),
        added(|x| constraint!(x = 1 / { x - x })),
    ];
    for text in ["x/0", "1/(x - x)"] {
        outcomes.extend(by_readers(Place::Operand, text).into_iter().map(|read| read.1.map(drop)));
    }
    for outcome in outcomes {
        assert!(outcome.unwrap_err().message().starts_with("this divides by zero"));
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
