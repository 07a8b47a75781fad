//! What only a program can pin: the traits that users implement, the macros, the prelude and
//! the `inari` feature.

use std::ops::Bound;

use solver::prelude::{
    Constraint, Expr, Finite, Interval, Model, Options, Proof, Relation, Solution, Var, constraint,
    expr, relation,
};
use solver::{Bounds, Branching, Narrowing, Operand, Propagator, Ranges};

/// Has only the items that each trait required.
#[derive(Clone, Copy)]
struct Least;

impl Finite for Least {
    const SYMBOLS: &'static [&'static str] = &["least"];

    fn to_whole(self) -> i64 {
        0
    }

    fn from_whole(whole: i64) -> Option<Self> {
        (whole == 0).then_some(Self)
    }
}

impl Operand for Least {
    fn operand(&self) -> Expr {
        Expr::from(0)
    }
}

impl Bounds for Least {
    fn ends(&self) -> (Bound<Expr>, Bound<Expr>) {
        (Bound::Unbounded, Bound::Unbounded)
    }
}

impl Propagator for Least {
    fn watches(&self) -> Vec<Var> {
        Vec::new()
    }

    fn narrow(&self, _: &mut Ranges<'_>) -> Narrowing {
        Narrowing::Entailed
    }
}

impl Branching for Least {
    fn choose(&self, _: &Ranges<'_>) -> Option<(Var, f64)> {
        None
    }
}

// The items that the traits provided.
const _: fn(Interval) -> Option<Least> = <Least as Finite>::from_interval;
const _: fn(&Least) -> u32 = <Least as Propagator>::cost;
const _: fn(&Least) -> bool = <Least as Propagator>::is_implied;

// What the traits implied, and which could stand behind `dyn`.
implements!(for [T: Finite] T: Copy);
implements!(for [T: Propagator] T: Send + Sync + 'static);
implements!(for [T: Branching] T: Send + Sync + 'static);
const _: (&dyn Operand, &dyn Bounds) = (&Least, &Least);
const _: (&dyn Propagator, &dyn Branching) = (&Least, &Least);

#[cfg(feature = "inari")]
implements!(Interval: From<inari::Interval> + Into<inari::Interval>);

#[derive(Clone, Copy, Debug, PartialEq, Finite)]
enum Sign {
    Minus,
    Plus,
}

#[derive(Clone, Copy, solver::Finite)]
enum Unit {
    Only,
}

#[test]
fn the_macros_build_a_model() {
    let mut model = Model::new();
    let (x, k, sign) =
        (model.var("x", -2.0..=2.0), model.int("k", -1..=1), model.symbol::<Sign>("sign"));
    let signs: Relation = relation! { (Sign::Minus, -1), (Sign::Plus, 1) };
    let (square, half): (Expr, Expr) = (expr!(x ^ 2), solver::expr!(k / 2));
    let linked: Constraint = constraint! { signs(sign, k); x = half; };
    model.add(linked);
    model.add(solver::constraint!(square + x > 0));
    assert_eq!(solver::relation! { (Unit::Only, 0) }.rows().len(), 1);

    let answer = model.solve_with(&Options::new()).unwrap();
    let [solution]: &[Solution; 1] = answer.solutions().try_into().unwrap();
    assert_eq!(solution.proof(), Proof::Unique);
    assert_eq!(Sign::from_interval(solution[sign]), Some(Sign::Plus));
    assert!(solution[x].contains(0.5));
}

#[test]
fn proofs_keep_their_order() {
    assert!(
        [Proof::Unknown, Proof::Boundary, Proof::Exists, Proof::Unique, Proof::Inner].is_sorted()
    );
}
