//! Random models in which the features meet, each judged at a grid of points in exact fractions.
//!
//! They mix logic, `if`, tables and `all_different` over whole variables as far out as 2^53, real
//! ones with no bound or with a depth, and an uncertain parameter.

use std::ops::Range;

use dashu_ratio::RBig;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use solver::{Domain, Interval};

/// The value of each variable, and then of the parameter if there is one.
pub type Point = Vec<RBig>;

/// A formula, and its value at each point of the grid: `None` where it is undefined.
#[derive(Clone)]
pub struct Formula<T> {
    pub text: String,
    values: Vec<Option<T>>,
}

impl<T> Formula<T> {
    /// An operation that is undefined wherever one of its operands is.
    fn strict<A>(
        text: String,
        operands: &[Formula<A>],
        apply: impl Fn(&[&A]) -> Option<T>,
    ) -> Self {
        let at = |place: usize| {
            let values = operands.iter().map(|operand| operand.values[place].as_ref());
            apply(&values.collect::<Option<Vec<_>>>()?)
        };
        Self { text, values: (0..operands[0].values.len()).map(at).collect() }
    }

    /// An `if`, whose branch that is not taken may be undefined.
    fn chosen(text: String, test: &Formula<bool>, branches: [Self; 2]) -> Self {
        let [then, otherwise] = branches.map(|branch| branch.values);
        let rows = test.values.iter().zip(then).zip(otherwise);
        Self { text, values: rows.map(|((&test, a), b)| if test? { a } else { b }).collect() }
    }
}

impl Formula<bool> {
    /// Whether it is defined and true at this place of the grid.
    pub fn holds_at(&self, place: usize) -> bool {
        self.values[place] == Some(true)
    }
}

fn fraction(above: i64, below: i64) -> RBig {
    RBig::from(above) / RBig::from(below)
}

fn quotient(above: &RBig, below: &RBig) -> Option<RBig> {
    (!below.is_zero()).then(|| above / below)
}

fn sign(x: &RBig) -> RBig {
    RBig::from(x.cmp(&RBig::ZERO) as i8)
}

/// `A` and `B` stand for the operands.
type Operation<T = RBig> = (&'static str, fn(&[&T]) -> Option<T>);

const UNARY: &[Operation] = &[
    ("(A)^2", |x| Some(x[0] * x[0])),
    ("(A)^3", |x| Some(x[0] * x[0] * x[0])),
    ("(A)^-1", |x| quotient(&RBig::ONE, x[0])),
    ("abs(A)", |x| Some(x[0] * sign(x[0]))),
    ("sign(A)", |x| Some(sign(x[0]))),
    ("floor(A)", |x| Some(x[0].floor().into())),
    ("ceil((A)/3)", |x| Some((x[0] * fraction(1, 3)).ceil().into())),
    ("-2.5*(A)", |x| Some(x[0] * fraction(-5, 2))),
    ("2048*(A)", |x| Some(x[0] * RBig::from(2048))),
    ("0*sqrt(A)", |x| (*x[0] >= RBig::ZERO).then_some(RBig::ZERO)),
    ("(A) + 0*ln(A)", |x| (*x[0] > RBig::ZERO).then(|| x[0].clone())),
];
const BINARY: &[Operation] = &[
    ("(A) + (B)", |x| Some(x[0] + x[1])),
    ("(A) - (B)", |x| Some(x[0] - x[1])),
    ("(A)*(B)", |x| Some(x[0] * x[1])),
    ("(A)/(B)", |x| quotient(x[0], x[1])),
    ("floor((A)/(B))", |x| Some(quotient(x[0], x[1])?.floor().into())),
    ("min(A, B)", |x| Some(x[0].min(x[1]).clone())),
    ("max(A, B)", |x| Some(x[0].max(x[1]).clone())),
];
/// It comes to 2, but its terms cancel only in simplifying, so the power stays a real one.
const LATE_SQUARE: Operation =
    ("(A)^(2*(a + b) - 2*a - 2*b + 2)", |x| (*x[0] >= RBig::ZERO).then(|| x[0] * x[0]));

const NAMES: [&str; 4] = ["a", "b", "c", "g"];
const VARIABLES: usize = 3;
const LARGEST: i64 = 1 << 53;

/// Which kinds of unknown a scene has.
#[derive(Clone, Copy, PartialEq)]
pub enum Unknowns {
    /// Only whole variables, and the grid has all their values.
    Whole,
    Mixed,
}

/// Declarations, a grid of points within them, and a source of constraints on them.
pub struct Scene {
    pub rng: SmallRng,
    /// One line, which grows by the relations that constraints name.
    pub declarations: String,
    pub points: Vec<Point>,
    /// The place of the point at which most comparisons are tight.
    tight: usize,
}

impl Scene {
    pub fn new(seed: u64, unknowns: Unknowns) -> Self {
        let mut rng = SmallRng::seed_from_u64(seed);
        let (mut declarations, mut axes) = (String::new(), Vec::new());
        for name in &NAMES[..VARIABLES] {
            let whole = unknowns == Unknowns::Whole || rng.random();
            let (text, axis) = if whole { whole_axis(&mut rng) } else { real_axis(&mut rng) };
            declarations += &text.replace('N', name);
            axes.push(axis);
        }
        if unknowns == Unknowns::Mixed && rng.random_bool(0.3) {
            declarations += "param g in [-1/3, 1];";
            axes.push(vec![fraction(-1, 3), RBig::ZERO, RBig::ONE]);
        }
        let points: Vec<Point> = axes.iter().fold(vec![Vec::new()], |points, axis| {
            let longer = |point: &Point, x: &RBig| point.iter().chain([x]).cloned().collect();
            points.iter().flat_map(|point| axis.iter().map(move |x| longer(point, x))).collect()
        });
        Self { tight: rng.random_range(0..points.len()), rng, declarations, points }
    }

    fn constant(&self, value: RBig) -> Formula<RBig> {
        let text = format!("({}/{})", value.numerator(), value.denominator());
        Formula { text, values: vec![Some(value); self.points.len()] }
    }

    /// A variable or the parameter. Half of them are shifted, which brings the far ones near zero.
    fn unknown(&mut self) -> Formula<RBig> {
        let index = self.rng.random_range(0..self.points[0].len());
        let values = self.points.iter().map(|point| Some(point[index].clone())).collect();
        let plain = Formula { text: NAMES[index].into(), values };
        if self.rng.random() {
            return plain;
        }
        let shift = self.constant(self.points[self.tight][index].floor().into());
        apply(("(A - B)", |x| Some(x[0] - x[1])), &[plain, shift])
    }

    fn number(&mut self, depth: u32) -> Formula<RBig> {
        match self.rng.random_range(0..if depth == 0 { 8 } else { 40 }) {
            0 => {
                let value = fraction(self.rng.random_range(-4..=4), self.rng.random_range(1..=3));
                self.constant(value)
            }
            1..10 => self.unknown(),
            10..22 => apply(*UNARY.choose(&mut self.rng).unwrap(), &[self.number(depth - 1)]),
            22..35 => {
                let operands = [self.number(depth - 1), self.number(depth - 1)];
                apply(*BINARY.choose(&mut self.rng).unwrap(), &operands)
            }
            35 => apply(LATE_SQUARE, &[self.number(depth - 1)]),
            _ => {
                let (test, [a, b]) =
                    (self.atom(depth - 1), [(); 2].map(|()| self.number(depth - 1)));
                let text = format!("(if {} {{ {} }} else {{ {} }})", test.text, a.text, b.text);
                Formula::chosen(text, &test, [a, b])
            }
        }
    }

    fn arguments(&mut self, count: Range<usize>, depth: u32) -> (String, Vec<Formula<RBig>>) {
        let count = self.rng.random_range(count);
        let argument = |_| {
            let depth = self.rng.random_range(0..=depth.min(1));
            self.number(depth)
        };
        let all: Vec<_> = (0..count).map(argument).collect();
        (all.iter().map(|x| &*x.text).collect::<Vec<_>>().join(", "), all)
    }

    /// A table whose rows lie at or just below the values that its arguments take.
    fn row(&mut self, depth: u32) -> Formula<bool> {
        let (text, arguments) = self.arguments(1..4, depth);
        let row = |_| {
            let place = self.rng.random_range(0..self.points.len());
            let cell = |x: &Formula<RBig>| {
                let floor = RBig::from(x.values[place].clone().unwrap_or_default().floor());
                floor.clamp((-LARGEST).into(), LARGEST.into())
            };
            arguments.iter().map(cell).collect()
        };
        let rows: Vec<Point> = (0..6).map(row).collect();
        let written = |row: &Point| row.iter().map(RBig::to_string).collect::<Vec<_>>().join(", ");
        let body = rows.iter().map(written).collect::<Vec<_>>().join("), (");
        let name = format!("r{}", self.declarations.len());
        self.declarations += &format!("relation {name} {{ ({body}) }};");
        Formula::strict(format!("{name}({text})"), &arguments, |values| {
            Some(rows.iter().any(|row| row.iter().eq(values.iter().copied())))
        })
    }

    fn all_different(&mut self, depth: u32) -> Formula<bool> {
        let (text, arguments) = self.arguments(2..5, depth);
        Formula::strict(format!("all_different({text})"), &arguments, |x| {
            Some((0..x.len()).all(|place| !x[..place].contains(&x[place])))
        })
    }

    fn comparison(&mut self, depth: u32) -> Formula<bool> {
        let left = self.number(depth);
        let right = match left.values[self.tight].clone() {
            Some(value) if self.rng.random_bool(0.7) => self.constant(value),
            _ => self.number(depth.min(1)),
        };
        let sign = *["=", "!=", "<", "<=", ">", ">="].choose(&mut self.rng).unwrap();
        let text = format!("{} {sign} {}", left.text, right.text);
        Formula::strict(text, &[left, right], |x| {
            Some(match x[0].cmp(x[1]) {
                std::cmp::Ordering::Less => sign.contains(['<', '!']),
                std::cmp::Ordering::Equal => sign.contains('=') && sign != "!=",
                std::cmp::Ordering::Greater => sign.contains(['>', '!']),
            })
        })
    }

    fn atom(&mut self, depth: u32) -> Formula<bool> {
        match self.rng.random_range(0..6) {
            0 => self.row(depth),
            1 => self.all_different(depth),
            _ => self.comparison(depth),
        }
    }

    fn condition(&mut self, depth: u32) -> Formula<bool> {
        let connectives: [Operation<bool>; 5] = [
            ("(A) or (B)", |x| Some(x[0] | x[1])),
            ("(A) and (B)", |x| Some(x[0] & x[1])),
            ("(A) => (B)", |x| Some(!x[0] | x[1])),
            ("not ((A) or (B))", |x| Some(!(x[0] | x[1]))),
            ("not ((A) and (B))", |x| Some(!(x[0] & x[1]))),
        ];
        match connectives.get(self.rng.random_range(0..10)).filter(|_| depth > 0) {
            None => self.atom(2),
            Some(&connective) => apply(connective, &[(); 2].map(|()| self.condition(depth - 1))),
        }
    }

    /// A statement that the reader takes; it refuses those that are plainly undefined.
    pub fn constraint(&mut self) -> Formula<bool> {
        loop {
            let constraint = if self.rng.random_bool(0.15) {
                let (test, [a, b]) = (self.atom(1), [(); 2].map(|()| self.condition(1)));
                let text = format!("if {} {{ {}; }} else {{ {}; }}", test.text, a.text, b.text);
                Formula::chosen(text, &test, [a, b])
            } else {
                let condition = self.condition(2);
                Formula { text: condition.text + ";", ..condition }
            };
            if crate::model(&self.declarations).parse(&constraint.text).is_ok() {
                return constraint;
            }
        }
    }

    pub fn constraints(&mut self, count: usize) -> Vec<Formula<bool>> {
        (0..count).map(|_| self.constraint()).collect()
    }

    /// The model of these constraints. The first stands on line 2, and each on a line of its own.
    pub fn text<'a>(&self, constraints: impl IntoIterator<Item = &'a Formula<bool>>) -> String {
        constraints.into_iter().fold(self.declarations.clone(), |text, c| text + "\n" + &c.text)
    }

    /// The points of the grid at which all these constraints hold.
    pub fn solutions<'a>(
        &self,
        constraints: impl IntoIterator<Item = &'a Formula<bool>> + Clone,
    ) -> Vec<&Point> {
        let solves = |&place: &usize| constraints.clone().into_iter().all(|c| c.holds_at(place));
        (0..self.points.len()).filter(solves).map(|place| &self.points[place]).collect()
    }
}

fn apply<T>((text, value): Operation<T>, operands: &[Formula<T>]) -> Formula<T> {
    let named = operands.iter().zip(['A', 'B']);
    let text = named.fold(text.to_owned(), |text, (x, name)| text.replace(name, &x.text));
    Formula::strict(text, operands, value)
}

/// The declaration of a whole variable `N`, and all its values. The far ones lie where floats end
/// or where a square overflows 64 bits.
fn whole_axis(rng: &mut SmallRng) -> (String, Vec<RBig>) {
    let width = rng.random_range(1..5);
    let far = *[LARGEST - width, -LARGEST, 3_037_000_498].choose(rng).unwrap();
    let lo = if rng.random_bool(0.25) { far } else { rng.random_range(-4..=1) };
    let slack = if lo != far && rng.random() { "2/3" } else { "0" };
    let text = format!("int N in [{lo} - {slack}, {} + {slack}];", lo + width);
    (text, (lo..=lo + width).map(RBig::from).collect())
}

/// The declaration of a real variable `N`, and some of its values, of which many are no floats.
fn real_axis(rng: &mut SmallRng) -> (String, Vec<RBig>) {
    let mut values: Vec<_> = (-9..=9).map(|thirds| fraction(thirds, 3)).collect();
    let huge = RBig::from(10).pow(310);
    let range = ["", "in [0, inf]", "in [-3, 3]", "in [-3, 3] depth 3", "in [-3, -1/3] | [1, 3]"];
    let kind = rng.random_range(0..range.len());
    if kind < 2 {
        values.extend([(LARGEST + 1).into(), (-LARGEST - 1).into(), RBig::ONE / &huge, huge]);
    }
    values.retain(|x| match kind {
        1 => *x >= RBig::ZERO,
        4 => *x < RBig::ZERO || *x >= RBig::ONE,
        _ => true,
    });
    (format!("var N {};", range[kind]), values.choose_multiple(rng, 5).cloned().collect())
}

/// How a float, which may be infinite, stands to a fraction.
pub fn order(end: f64, value: &RBig) -> std::cmp::Ordering {
    RBig::try_from(end).map_or(end.total_cmp(&0.0), |end| end.cmp(value))
}

pub fn is_in_range(range: Interval, value: &RBig) -> bool {
    order(range.lo(), value).is_le() && order(range.hi(), value).is_ge()
}

/// Whether each of the domains holds its coordinate of the point.
pub fn is_in<'a>(domains: impl IntoIterator<Item = &'a Domain>, point: &Point) -> bool {
    domains.into_iter().zip(point).all(|(domain, value)| {
        domain.pieces().iter().any(|piece| {
            is_in_range(piece.closure(), value)
                && !(piece.is_lo_open() && order(piece.lo(), value).is_eq())
                && !(piece.is_hi_open() && order(piece.hi(), value).is_eq())
        })
    })
}
