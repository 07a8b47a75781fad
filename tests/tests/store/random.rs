//! Random constraints, each with its text and with an evaluator that shares no code with the store.

use std::sync::LazyLock;

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use solver::Interval;
use solver_tests::functions;

/// Two real variables and a whole one.
pub const DECLARATIONS: &str = "var x, y in [-3, 3]; int k in [-2, 3];";

pub type Point = [f64; 3];

/// Points at which ends, holes and kinks are likely to lie.
pub fn points() -> impl Iterator<Item = Point> {
    let halves = || (-6..=6).map(|n| f64::from(n) / 2.0);
    halves().flat_map(move |x| halves().flat_map(move |y| (-2..=3).map(move |k| [x, y, k.into()])))
}

/// Why a formula has no value at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lack {
    Undefined,
    /// Rounding leaves it open.
    Unsure,
}

type Evaluator<T> = Box<dyn Fn(Point) -> Result<T, Lack>>;

pub struct Formula<T> {
    pub text: String,
    pub at: Evaluator<T>,
}

fn formula<T>(text: String, at: impl Fn(Point) -> Result<T, Lack> + 'static) -> Formula<T> {
    Formula { text, at: Box::new(at) }
}

/// A result is trusted if its operands were exact, or if its operation is defined everywhere.
fn checked(value: Interval, trusted: bool) -> Result<Interval, Lack> {
    match (value.is_empty(), trusted) {
        (true, _) => Err(Lack::Undefined),
        (false, false) => Err(Lack::Unsure),
        (false, true) => Ok(value),
    }
}

/// A text with `A` and `B` for the operands, its value, and whether it is defined everywhere.
type Form<Value> = (String, Value, bool);
type Unary = fn(Interval) -> Interval;
type Binary = fn(Interval, Interval) -> Interval;

/// The forms `first`, and then each of `calls` whose function they do not call.
fn forms<Value: Copy>(
    first: &[(&str, Value, bool)],
    calls: impl Iterator<Item = Form<Value>>,
) -> Vec<Form<Value>> {
    let head = |text: &str| text.split('(').next().map(str::to_owned);
    let rest = calls.filter(|call| first.iter().all(|form| head(form.0) != head(&call.0)));
    first.iter().map(|&(text, value, total)| (text.into(), value, total)).chain(rest).collect()
}

static UNARY: LazyLock<Vec<Form<Unary>>> = LazyLock::new(|| {
    let call = |f: &functions::Unary| {
        (format!("{}(A)", f.name), f.value, (f.is_defined)(Interval::ENTIRE))
    };
    forms(FIRST_UNARY, functions::UNARY.iter().map(call))
});

static BINARY: LazyLock<Vec<Form<Binary>>> = LazyLock::new(|| {
    let call = |f: &functions::Binary| {
        (format!("{}(A, B)", f.name), f.value, (f.is_defined)(Interval::ENTIRE, Interval::ENTIRE))
    };
    forms(FIRST_BINARY, functions::BINARY.iter().filter(|f| f.name != "^").map(call))
});

/// The first `EXACT` of these need no elementary function.
const FIRST_UNARY: &[(&str, Unary, bool)] = &[
    ("(A)^2", |x| x.powi(2), true),
    ("(A)^-1", |x| x.powi(-1), false),
    ("abs(A)", Interval::abs, true),
    ("sign(A)", Interval::sign, true),
    ("floor(A)", Interval::floor, true),
    ("ceil(A)", Interval::ceil, true),
    ("sqrt(A)", Interval::sqrt, false),
    ("(A)/10", |x| x / 10.0, true),
    ("(A)^3", |x| x.powi(3), true),
    ("(A)^-2", |x| x.powi(-2), false),
    ("(A)^0", |x| x.powi(0), true),
    ("sin(3*(A))", |x| (3.0 * x).sin(), true),
    ("cos(3*(A))", |x| (3.0 * x).cos(), true),
];
const FIRST_BINARY: &[(&str, Binary, bool)] = &[
    ("(A) + (B)", |a, b| a + b, true),
    ("(A) - (B)", |a, b| a - b, true),
    ("(A) - 2*(B)", |a, b| a - 2.0 * b, true),
    ("(A)*(B)", |a, b| a * b, true),
    ("(A)*(B) + 1", |a, b| a * b + 1.0, true),
    ("(A)/(B)", |a, b| a / b, false),
    ("min(A, B)", Interval::min, true),
    ("max(A, B)", Interval::max, true),
];
const EXACT: usize = 8;

pub struct Random {
    pub rng: SmallRng,
    elementary: bool,
}

impl Random {
    /// Odd seeds use every function, and even ones only those that give exact ends.
    pub fn new(seed: u64) -> Self {
        Self { rng: SmallRng::seed_from_u64(seed), elementary: seed % 2 == 1 }
    }

    fn one_of<T: Clone>(&mut self, all: &[T]) -> T {
        all[..if self.elementary { all.len() } else { EXACT }]
            .choose(&mut self.rng)
            .unwrap()
            .clone()
    }

    fn constant(&mut self) -> Formula<Interval> {
        let value = f64::from(self.rng.random_range(-4..=4)) / 2.0;
        formula(value.to_string(), move |_| Ok(value.into()))
    }

    fn number(&mut self, depth: u32) -> Formula<Interval> {
        match if depth == 0 { 0 } else { self.rng.random_range(0..12) } {
            0..3 => {
                let index = self.rng.random_range(0..3);
                formula(["x", "y", "k"][index].into(), move |point| Ok(point[index].into()))
            }
            3..7 => {
                let ((text, apply, total), a) = (self.one_of(&UNARY), self.number(depth - 1));
                formula(text.replace('A', &a.text), move |point| {
                    (a.at)(point).and_then(|a| checked(apply(a), total || a.is_point()))
                })
            }
            7 if self.elementary => {
                // The exponent is never constant, which would make this a whole power.
                let a = self.number(depth - 1);
                formula(format!("({})^y", a.text), move |point| {
                    (a.at)(point).and_then(|a| checked(a.pow(point[1].into()), a.is_point()))
                })
            }
            7..11 => {
                let ((text, apply, total), a) = (self.one_of(&BINARY), self.number(depth - 1));
                let b = self.number(depth - 1);
                formula(text.replace('A', &a.text).replace('B', &b.text), move |point| {
                    let (a, b) = ((a.at)(point)?, (b.at)(point)?);
                    checked(apply(a, b), total || (a.is_point() && b.is_point()))
                })
            }
            _ => {
                let (test, a, b) =
                    (self.condition(0), self.number(depth - 1), self.number(depth - 1));
                let text = format!("(if {} {{ {} }} else {{ {} }})", test.text, a.text, b.text);
                formula(
                    text,
                    move |point| if (test.at)(point)? { (a.at)(point) } else { (b.at)(point) },
                )
            }
        }
    }

    fn comparison(&mut self, depth: u32) -> Formula<bool> {
        let a = self.number(depth);
        let b = if self.rng.random() { self.constant() } else { self.number(depth.min(1)) };
        let sign = *["=", "!=", "<", "<=", ">", ">=", "<=", ">="].choose(&mut self.rng).unwrap();
        formula(format!("{} {sign} {}", a.text, b.text), move |point| {
            let (a, b) = ((a.at)(point)?, (b.at)(point)?);
            match (a.hi() < b.lo(), a.lo() > b.hi()) {
                (true, _) => Ok(sign.contains(['<', '!'])),
                (_, true) => Ok(sign.contains(['>', '!'])),
                _ if a.is_point() && b.is_point() => Ok(sign.contains('=') && sign != "!="),
                _ => Err(Lack::Unsure),
            }
        })
    }

    fn condition(&mut self, depth: u32) -> Formula<bool> {
        type Connective = (&'static str, fn(bool, bool) -> bool);
        let connectives: [Connective; 5] = [
            ("(A) or (B)", |a, b| a || b),
            ("(A) or (B)", |a, b| a || b),
            ("(A) and (B)", |a, b| a && b),
            ("(A) => (B)", |a, b| !a || b),
            ("not ((A) and (B))", |a, b| !(a && b)),
        ];
        match connectives.get(self.rng.random_range(0..9)).filter(|_| depth > 0) {
            None => self.comparison(depth.max(1)),
            Some(&(text, join)) => {
                let (a, b) = (self.condition(depth - 1), self.condition(depth - 1));
                let text = text.replace('A', &a.text).replace('B', &b.text);
                formula(text, move |point| Ok(join((a.at)(point)?, (b.at)(point)?)))
            }
        }
    }

    /// A constraint that the reader takes; it refuses those that are plainly undefined.
    pub fn constraint(&mut self) -> Formula<bool> {
        loop {
            let constraint = self.condition(2);
            if crate::model(DECLARATIONS).parse(&constraint.text).is_ok() {
                return constraint;
            }
        }
    }

    /// The text of a model with `count` constraints, and those of `points` that surely solve it.
    pub fn system(&mut self, count: usize) -> (String, Vec<Point>) {
        let constraints: Vec<_> = (0..count).map(|_| self.constraint()).collect();
        let solves = |&point: &Point| constraints.iter().all(|c| (c.at)(point) == Ok(true));
        let text =
            constraints.iter().fold(DECLARATIONS.to_owned(), |text, c| text + "\n" + &c.text + ";");
        (text, points().filter(solves).collect())
    }
}

pub fn holds<'a>(domains: impl IntoIterator<Item = &'a solver::Domain>, point: Point) -> bool {
    domains.into_iter().zip(point).all(|(domain, value)| domain.contains(value))
}

pub fn domains(store: &solver::Store) -> impl Iterator<Item = &solver::Domain> {
    store.variables().map(|(variable, _)| &store[variable])
}
