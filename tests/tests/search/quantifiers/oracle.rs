//! Random quantified conditions, and their truth by dense sampling.
//!
//! Each range is cut into cells. The ends of the cells are tried as values, and the cells are evaluated
//! in intervals, so that nothing between two samples is missed and a verdict is never wrong.

use rand::prelude::*;
use solver::Interval;

/// The names of the inputs: two reals, a whole number and a parameter. Bound names follow them.
pub const INPUTS: [&str; 4] = ["x", "y", "k", "p"];
/// How many cells a range is cut into, by how many quantifiers stand around it.
const CELLS: [usize; 3] = [48, 16, 6];

pub enum Number {
    Name(usize),
    /// So many tenths.
    Tenths(i32),
    Unary(&'static str, Box<Self>),
    Binary(&'static str, Box<[Self; 2]>),
}

pub enum Condition {
    Compare(&'static str, Number, Number),
    Not(Box<Self>),
    Join(&'static str, Box<[Self; 2]>),
    If(Box<[Self; 3]>),
    /// The word, the ends of the range in tenths, and the body.
    Quantified(&'static str, [i32; 2], Box<Self>),
    /// `exists t in range { zero = 0; rest; }`
    Root([i32; 2], Number, Box<Self>),
}

/// What a condition may be at the points of a box.
#[derive(Clone, Copy, Debug, Default)]
pub struct May {
    pub hold: bool,
    pub fail: bool,
    pub be_undefined: bool,
}

impl May {
    pub fn surely_holds(self) -> bool {
        !self.fail && !self.be_undefined
    }
}

fn tenths(count: i32) -> Interval {
    Interval::point(count.into()) / 10.0
}

fn name(index: usize) -> String {
    INPUTS.get(index).map_or(format!("t{index}"), |name| name.to_string())
}

impl Number {
    fn draw(random: &mut SmallRng, names: usize, depth: usize) -> Self {
        let operand = |random: &mut SmallRng| Self::draw(random, names, depth - 1);
        match random.random_range(if depth == 0 { 0..6 } else { 4..16 }) {
            0..2 => Self::Name(names - 1),
            2..5 => Self::Name(*[0, 1, random.random_range(0..names)].choose(random).unwrap()),
            5 => Self::Tenths(random.random_range(-15..=15)),
            6..9 => {
                let function = ["sin", "abs", "sqr", "exp", "sin", "abs", "sqr", "sqrt", "floor"];
                Self::Unary(function.choose(random).unwrap(), Box::new(operand(random)))
            }
            _ => {
                let operators = ["+", "-", "*", "+", "-", "*", "+", "-", "/", "min", "max"];
                let operands = [operand(random), operand(random)];
                Self::Binary(operators.choose(random).unwrap(), Box::new(operands))
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Name(index) => name(*index),
            Self::Tenths(count) => format!("({count}/10)"),
            Self::Unary(function, operand) => format!("{function}({})", operand.text()),
            Self::Binary(word @ ("min" | "max"), both) => {
                format!("{word}({}, {})", both[0].text(), both[1].text())
            }
            Self::Binary(operator, both) => {
                format!("({} {operator} {})", both[0].text(), both[1].text())
            }
        }
    }

    /// Its range, whether it is surely defined, and whether it is continuous too.
    fn evaluate(&self, inputs: &[Interval]) -> (Interval, bool, bool) {
        match self {
            Self::Name(index) => (inputs[*index], true, true),
            Self::Tenths(count) => (tenths(*count), true, true),
            Self::Unary(function, operand) => {
                let (x, defined, continuous) = operand.evaluate(inputs);
                let defined = defined && (*function != "sqrt" || x.lo() >= 0.0);
                let value = match *function {
                    "sin" => x.sin(),
                    "abs" => x.abs(),
                    "sqr" => x.powi(2),
                    "exp" => x.exp(),
                    "sqrt" => x.sqrt(),
                    _ => x.floor(),
                };
                (
                    value,
                    defined,
                    defined && continuous && (*function != "floor" || value.is_point()),
                )
            }
            Self::Binary(operator, both) => {
                let [a, b] = [0, 1].map(|at| both[at].evaluate(inputs));
                let defined = a.1 && b.1 && (*operator != "/" || !b.0.contains(0.0));
                let value = match *operator {
                    "+" => a.0 + b.0,
                    "-" => a.0 - b.0,
                    "*" => a.0 * b.0,
                    "/" => a.0 / b.0,
                    "min" => a.0.min(b.0),
                    _ => a.0.max(b.0),
                };
                (value, defined, defined && a.2 && b.2)
            }
        }
    }
}

impl Condition {
    /// One that has a quantifier, perhaps under logic.
    pub fn quantified(random: &mut SmallRng, names: usize) -> Self {
        let lo = random.random_range(-12..8);
        let range = [lo, lo + random.random_range(0..16)];
        let body = Box::new(Self::draw(random, names + 1, 2));
        let own = match random.random_range(0..5) {
            0 | 1 => Self::Quantified("forall", range, body),
            2 | 3 => Self::Quantified("exists", range, body),
            _ => {
                let terms = [Number::Name(names), Number::draw(random, names + 1, 2)];
                Self::Root(range, Number::Binary("-", Box::new(terms)), body)
            }
        };
        match random.random_range(0..8) {
            0 | 1 => Self::Not(Box::new(own)),
            2 => Self::Join("or", Box::new([own, Self::draw(random, names, 0)])),
            3 => Self::Join("=>", Box::new([own, Self::draw(random, names, 0)])),
            _ => own,
        }
    }

    fn draw(random: &mut SmallRng, names: usize, depth: usize) -> Self {
        let part = |random: &mut SmallRng| Self::draw(random, names, depth - 1);
        match random.random_range(if depth == 0 { 0..1 } else { 0..16 }) {
            9 | 10 => Self::Join("and", Box::new([part(random), part(random)])),
            11 => Self::Join("or", Box::new([part(random), part(random)])),
            12 if depth == 2 => Self::If(Box::new([part(random), part(random), part(random)])),
            13.. if names < INPUTS.len() + 2 => Self::quantified(random, names),
            _ => {
                let comparison = ["<", "<=", ">", ">="].choose(random).unwrap();
                Self::Compare(
                    comparison,
                    Number::draw(random, names, 2),
                    Number::draw(random, names, 1),
                )
            }
        }
    }

    pub fn text(&self, names: usize) -> String {
        let head =
            |word, [lo, hi]: &[i32; 2]| format!("{word} {} in [{lo}/10, {hi}/10]", name(names));
        match self {
            Self::Compare(comparison, a, b) => format!("{} {comparison} {}", a.text(), b.text()),
            Self::Not(operand) => format!("not ({})", operand.text(names)),
            Self::Join(word, both) => {
                format!("({}) {word} ({})", both[0].text(names), both[1].text(names))
            }
            Self::If(all) => {
                let [test, then, otherwise] = [0, 1, 2].map(|at| all[at].text(names));
                format!("(if ({test}) {{ {then}; }} else {{ {otherwise}; }})")
            }
            Self::Quantified(word, range, body) => {
                format!("{} {{ {}; }}", head(*word, range), body.text(names + 1))
            }
            Self::Root(range, zero, rest) => {
                format!(
                    "{} {{ {} = 0; {}; }}",
                    head("exists", range),
                    zero.text(),
                    rest.text(names + 1)
                )
            }
        }
    }

    pub fn evaluate(&self, inputs: &[Interval]) -> May {
        let with = |value: Interval| [inputs, &[value]].concat();
        let decided = |hold: bool, fail: bool| May { hold, fail, be_undefined: false };
        match self {
            Self::Compare(comparison, a, b) => {
                let (a, b) = (a.evaluate(inputs), b.evaluate(inputs));
                let difference = if comparison.starts_with('<') { b.0 - a.0 } else { a.0 - b.0 };
                let (hold, fail) = match comparison.ends_with('=') {
                    true => (difference.hi() >= 0.0, difference.lo() < 0.0),
                    false => (difference.hi() > 0.0, difference.lo() <= 0.0),
                };
                May { hold, fail, be_undefined: !(a.1 && b.1) }
            }
            Self::Not(operand) => opposite(operand.evaluate(inputs)),
            Self::Join(word, both) => {
                let [a, b] = [0, 1].map(|at| both[at].evaluate(inputs));
                match *word {
                    "and" => all(a, b),
                    "or" => opposite(all(opposite(a), opposite(b))),
                    _ => opposite(all(a, opposite(b))),
                }
            }
            Self::If(parts) => {
                let [test, a, b] = [0, 1, 2].map(|at| parts[at].evaluate(inputs));
                let either = |of: fn(May) -> bool| (test.hold && of(a)) || (test.fail && of(b));
                let be_undefined = test.be_undefined || either(|may| may.be_undefined);
                May { hold: either(|may| may.hold), fail: either(|may| may.fail), be_undefined }
            }
            Self::Quantified(word, range, body) => {
                let samples = samples(*range, inputs.len());
                let mut at_samples = samples.iter().map(|&value| body.evaluate(&with(value)));
                let mut on_cells =
                    samples.windows(2).map(|ends| body.evaluate(&with(ends[0].hull(ends[1]))));
                match *word {
                    "forall" => {
                        decided(at_samples.all(|may| may.hold), !on_cells.all(May::surely_holds))
                    }
                    _ => decided(on_cells.any(|may| may.hold), !at_samples.any(May::surely_holds)),
                }
            }
            Self::Root(range, zero, rest) => {
                let mut may = decided(false, true);
                for ends in samples(*range, inputs.len()).windows(2) {
                    let cell = with(ends[0].hull(ends[1]));
                    let (value, _, is_continuous) = zero.evaluate(&cell);
                    if value.contains(0.0) {
                        let crosses = (zero.evaluate(&with(ends[0])).0
                            * zero.evaluate(&with(ends[1])).0)
                            .hi()
                            < 0.0;
                        let rest = rest.evaluate(&cell);
                        may.hold |= rest.hold;
                        may.fail &= !(is_continuous && crosses && rest.surely_holds());
                    }
                }
                may
            }
        }
    }
}

fn opposite(may: May) -> May {
    May { hold: may.fail, fail: may.hold, ..may }
}

fn all(a: May, b: May) -> May {
    let has_values = (a.hold || a.fail) && (b.hold || b.fail);
    May {
        hold: a.hold && b.hold,
        fail: has_values && (a.fail || b.fail),
        be_undefined: a.be_undefined || b.be_undefined,
    }
}

/// Enclosures of evenly spaced members of a range, from one end to the other.
fn samples([lo, hi]: [i32; 2], names: usize) -> Vec<Interval> {
    let cells = CELLS[names - INPUTS.len()] as i32;
    let sample = |step: i32| {
        Interval::point((lo * (cells - step) + hi * step).into()) / f64::from(10 * cells)
    };
    (0..=cells).map(sample).collect()
}
