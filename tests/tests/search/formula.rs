//! Random formulas over every function, with an evaluator that shares nothing with the search.

use rand::prelude::*;
use solver::Interval;
use solver_tests::functions::{BINARY, Binary, UNARY, Unary};

fn binary(name: &str) -> &'static Binary {
    BINARY.iter().find(|function| function.name == name).unwrap()
}

#[derive(Clone, Debug)]
pub enum Formula {
    Variable(usize),
    /// A whole number over a power of two, each of at most 53 bits.
    Number(f64),
    Unary(&'static Unary, Box<Formula>),
    Power(Box<Formula>, i64),
    Binary(&'static str, Box<Formula>, Box<Formula>),
    /// `if a < 0 { b } else { c }`
    If(Box<[Formula; 3]>),
}

pub fn as_box(point: &[f64]) -> Vec<Interval> {
    point.iter().map(|&value| Interval::point(value)).collect()
}

/// A float as a fraction, since its shortest decimal may be another number.
pub fn exact_text(value: f64) -> String {
    let mut powers = (0..=53).map(|bits| 2.0_f64.powi(bits));
    match powers.find(|below| (value * below).fract() == 0.0) {
        Some(1.0) => format!("({value})"),
        Some(below) => format!("({}/{below})", value * below),
        None => format!("({value:.1074})"),
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $symbol:literal) => {
        impl<Right: Into<Formula>> std::ops::$name<Right> for Formula {
            type Output = Self;

            fn $method(self, right: Right) -> Self {
                Self::Binary($symbol, Box::new(self), Box::new(right.into()))
            }
        }
    };
}
operator!(Add, add, "+");
operator!(Sub, sub, "-");
operator!(Mul, mul, "*");

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl Formula {
    pub fn apply(self, name: &str) -> Self {
        Self::Unary(UNARY.iter().find(|function| function.name == name).unwrap(), Box::new(self))
    }

    pub fn power(self, exponent: i64) -> Self {
        Self::Power(Box::new(self), exponent)
    }

    /// A formula that is surely defined at `point`, and of moderate size there. It may reuse one of `pool`.
    pub fn random(random: &mut SmallRng, point: &[f64], depth: u32, pool: &mut Vec<Self>) -> Self {
        loop {
            let choice =
                if depth == 0 { random.random_range(0..3) } else { random.random_range(1..16) };
            let mut part =
                |random: &mut SmallRng| Box::new(Self::random(random, point, depth - 1, pool));
            let formula = match choice {
                0 => Self::Number(f64::from(random.random_range(-24..=24)) / 8.0),
                1 | 2 => Self::Variable(random.random_range(0..point.len())),
                3..=6 => Self::Unary(UNARY.choose(random).unwrap(), part(random)),
                7 => Self::Power(part(random), random.random_range(-3..=7)),
                8..=12 => Self::Binary(
                    ["+", "-", "*", "*", "/"].choose(random).unwrap(),
                    part(random),
                    part(random),
                ),
                13 => Self::Binary(BINARY.choose(random).unwrap().name, part(random), part(random)),
                14 if random.random_bool(0.3) => {
                    Self::If(Box::new([*part(random), *part(random), *part(random)]))
                }
                _ => pool.choose(random).cloned().unwrap_or(Self::Variable(0)),
            };
            if formula.suits(point) {
                pool.extend((depth > 0).then(|| formula.clone()));
                return formula;
            }
        }
    }

    fn suits(&self, point: &[f64]) -> bool {
        let at = |formula: &Self| formula.value(&as_box(point));
        let inside = match self {
            Self::Unary(Unary { planted: (lo, hi), .. }, x) => {
                at(x).is_interior(Interval::new(*lo, *hi))
            }
            Self::Power(x, ..0) | Self::Binary("/", _, x) | Self::Binary("atan2", x, _) => {
                at(x).mignitude() > 0.01
            }
            Self::Binary("^", x, y) => at(x).lo() > 0.01 && y.varies(point),
            Self::Binary(name, x, y) if name.len() > 1 => (binary(name).is_defined)(at(x), at(y)),
            _ => true,
        };
        inside && !at(self).is_empty() && at(self).magnitude() < 1e3 && at(self).width() < 1e-9
    }

    /// An exponent that does not vary, such as `x - x`, is a constant one, which takes other bases.
    fn varies(&self, point: &[f64]) -> bool {
        [0.37, -1.21, 2.9].into_iter().any(|step| {
            let moved: Vec<f64> =
                point.iter().zip(1..).map(|(value, rank)| value + step * f64::from(rank)).collect();
            self.value(&as_box(&moved)).is_disjoint(self.value(&as_box(point)))
        })
    }

    /// Whether it is surely defined on the whole box.
    pub fn is_defined(&self, inputs: &[Interval]) -> bool {
        let at = |formula: &Self| formula.value(inputs);
        match self {
            Self::Variable(_) | Self::Number(_) => true,
            Self::Unary(function, x) => x.is_defined(inputs) && (function.is_defined)(at(x)),
            Self::Power(x, exponent) => {
                x.is_defined(inputs) && (*exponent >= 0 || !at(x).contains(0.0))
            }
            Self::Binary(name, a, b) => {
                a.is_defined(inputs)
                    && b.is_defined(inputs)
                    && match *name {
                        "/" => !at(b).contains(0.0),
                        "+" | "-" | "*" => true,
                        _ => (binary(name).is_defined)(at(a), at(b)),
                    }
            }
            Self::If(parts) => {
                let [test, then, otherwise] = &**parts;
                test.is_defined(inputs)
                    && (at(test).lo() >= 0.0 || then.is_defined(inputs))
                    && (at(test).hi() < 0.0 || otherwise.is_defined(inputs))
            }
        }
    }

    /// Encloses its values on the part of the box where it is defined.
    pub fn value(&self, inputs: &[Interval]) -> Interval {
        match self {
            Self::Variable(index) => inputs[*index],
            Self::Number(value) => Interval::point(*value),
            Self::Unary(function, x) => (function.value)(x.value(inputs)),
            Self::Power(x, exponent) => x.value(inputs).powi(*exponent),
            Self::If(parts) => {
                let (test, mut value) = (parts[0].value(inputs), Interval::EMPTY);
                for (taken, branch) in [(test.lo() < 0.0, &parts[1]), (test.hi() >= 0.0, &parts[2])]
                {
                    value = if taken { value.hull(branch.value(inputs)) } else { value };
                }
                value
            }
            Self::Binary(name, a, b) => {
                let (a, b) = (a.value(inputs), b.value(inputs));
                match *name {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "/" => a / b,
                    _ => (binary(name).value)(a, b),
                }
            }
        }
    }

    /// In the notation, with the numbers of `point` for the variables if it has any.
    pub fn text(&self, point: &[f64]) -> String {
        match self {
            Self::Variable(index) => {
                point.get(*index).map_or(format!("x{index}"), |&value| exact_text(value))
            }
            Self::Number(value) => exact_text(*value),
            Self::Unary(function, x) => format!("{}({})", function.name, x.text(point)),
            Self::Power(x, exponent) => format!("({})^({exponent})", x.text(point)),
            Self::Binary(name, a, b) if name.len() == 1 => {
                format!("(({}) {name} ({}))", a.text(point), b.text(point))
            }
            Self::Binary(name, a, b) => format!("{name}({}, {})", a.text(point), b.text(point)),
            Self::If(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| part.text(point));
                format!("(if {test} < 0 {{ {then} }} else {{ {otherwise} }})")
            }
        }
    }
}

/// Declares the first variables, all with one range.
pub fn declare(count: usize, range: &str) -> String {
    (0..count).map(|index| format!("var x{index} in {range};\n")).collect()
}

/// A point of floats with short decimals, and declarations of ranges around it.
pub fn plant(random: &mut SmallRng, count: usize) -> (Vec<f64>, String) {
    let grain = *[1.0, 4.0, 64.0, 64.0].choose(random).unwrap();
    let point: Vec<f64> = (0..count)
        .map(|_| (random.random_range(-3.0..3.0_f64) * grain).round() / grain + 0.0)
        .collect();
    let mut text = declare(count, "[-8, 8]");
    for (index, value) in point.iter().enumerate() {
        let [below, above] =
            [(); 2].map(|()| *[0.0, 0.125, 0.5, 1.0, 1.0, 2.0, 4.0].choose(random).unwrap());
        text += &format!(
            "x{index} in [{}, {}];\n",
            value - below,
            value + above + f64::from(below == 0.0)
        );
    }
    (point, text)
}
