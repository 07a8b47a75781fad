//! Random formulas as plain trees, evaluated with no simplification at all.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use solver::prelude::*;
use solver_core::number::primitive::{
    Regularity, binary_regularity, binary_value, power_regularity, unary_regularity, unary_value,
};
use solver_symbolic::graph::{Binary, Unary};
use solver_symbolic::{binary_functions, unary_functions};

use crate::special;

pub const VARIABLES: [&str; 3] = ["x", "y", "z"];

/// An enclosure of a value at one point, and how well behaved the formula is there.
#[derive(Clone, Copy, Debug)]
pub struct Known(pub Interval, pub Regularity);

impl Known {
    pub fn exact(value: Interval) -> Self {
        Self(value, Regularity::Lipschitz)
    }

    pub fn unary(self, function: Unary) -> Self {
        Self(unary_value(function, self.0), unary_regularity(function, self.0).min(self.1))
    }

    pub fn power(self, exponent: i64) -> Self {
        Self(self.0.powi(exponent), power_regularity(exponent, self.0).min(self.1))
    }

    pub fn binary(self, function: Binary, other: Self) -> Self {
        let regularity = binary_regularity(function, self.0, other.0).min(self.1).min(other.1);
        Self(binary_value(function, self.0, other.0), regularity)
    }

    pub fn is_defined(self) -> bool {
        self.1 > Regularity::Partial && !self.0.is_empty()
    }

    /// Whether both could describe the same formula at the same point.
    pub fn is_compatible(self, other: Self) -> bool {
        !(self.is_defined() || other.is_defined()) || !self.0.is_disjoint(other.0)
    }
}

#[derive(Clone, Debug)]
pub enum Tree {
    Variable(usize),
    Number(f64),
    Unary(Unary, Box<Tree>),
    Power(Box<Tree>, i32),
    Binary(Binary, Box<[Tree; 2]>),
    /// One of [`SHAPES`] on three operands.
    Shape(usize, Box<[Tree; 3]>),
}

/// A formula of several steps: as a macro builds it, and as a tree.
type Shape = (fn(&Expr, &Expr, &Expr) -> Expr, fn(Tree, Tree, Tree) -> Tree);

#[rustfmt::skip]
const SHAPES: &[Shape] = {
    use Binary::{Add, Divide, Hypot, Max, Multiply, Pow};
    use Tree::Number;
    fn two(function: Binary, a: Tree, b: Tree) -> Tree { Tree::Binary(function, Box::new([a, b])) }
    fn one(function: Unary, a: Tree) -> Tree { Tree::Unary(function, Box::new(a)) }
    fn minus(a: Tree, b: Tree) -> Tree { two(Add, a, two(Multiply, Number(-1.0), b)) }
    fn power(a: Tree, exponent: i32) -> Tree { Tree::Power(Box::new(a), exponent) }
    &[
        (|a, b, c| expr!(a*b*c), |a, b, c| two(Multiply, two(Multiply, a, b), c)),
        (|a, b, c| expr!(a - b + 0*c), |a, b, c| two(Add, minus(a, b), two(Multiply, Number(0.0), c))),
        (|a, b, c| expr!(a*sin(a*b) - c^2), |a, b, c| {
            minus(two(Multiply, a.clone(), one(Unary::Sin, two(Multiply, a, b))), power(c, 2))
        }),
        (|a, b, c| expr!((a - a + b)/c), |a, b, c| two(Divide, two(Add, minus(a.clone(), a), b), c)),
        (|a, b, c| expr!(cbrt(a - b) + c), |a, b, c| two(Add, one(Unary::Cbrt, minus(a, b)), c)),
        (|a, b, c| expr!(a*sqrt(b) + c), |a, b, c| two(Add, two(Multiply, a, one(Unary::Sqrt, b)), c)),
        (|a, b, c| expr!(hypot(a, b)*c^0), |a, b, c| two(Multiply, two(Hypot, a, b), power(c, 0))),
        (|a, b, c| expr!(max(a, b)*c/c), |a, b, c| two(Divide, two(Multiply, two(Max, a, b), c.clone()), c)),
        (|a, b, c| expr!((2*a)^-2*b + c^1.5), |a, b, c| {
            two(Add, two(Multiply, power(two(Multiply, Number(2.0), a), -2), b), two(Pow, c, Number(1.5)))
        }),
        (|a, b, c| { let all = [a, b, c]; expr!(sum(i in 0..3, all[i]^i)) }, |a, b, c| {
            two(Add, two(Add, power(a, 0), b), power(c, 2))
        }),
    ]
};

impl Tree {
    /// Small numbers and repeated parts make cancellations and poles likely.
    pub fn random(random: &mut SmallRng, depth: u32) -> Self {
        if depth == 0 || random.random_bool(0.1) {
            return match random.random_bool(0.7) {
                true => Self::Variable(random.random_range(0..VARIABLES.len())),
                false => Self::Number(*[0.0, 1.0, -1.0, 2.0, 0.5, -3.0].choose(random).unwrap()),
            };
        }
        let a = Self::random(random, depth - 1);
        let other = |random: &mut SmallRng| match random.random_bool(0.25) {
            true => a.clone(),
            false => Self::random(random, depth - 1),
        };
        match random.random_range(0..10) {
            0 | 1 => Self::Unary(*Unary::ALL.choose(random).unwrap(), Box::new(a)),
            2 => Self::Power(Box::new(a), random.random_range(-3..=3)),
            3..=5 => {
                let (b, c) = (other(random), other(random));
                Self::Shape(random.random_range(0..SHAPES.len()), Box::new([a, b, c]))
            }
            kind => {
                let functions = if kind < 8 { &Binary::ALL[..3] } else { Binary::ALL };
                let (function, mut b) = (*functions.choose(random).unwrap(), other(random));
                // An exponent that simplifies to a whole constant is a whole power by definition,
                // which a plain tree cannot foresee.
                if function == Binary::Pow {
                    b = [Self::Variable(1), Self::Number(0.5)].choose(random).unwrap().clone();
                }
                Self::Binary(function, Box::new([a, b]))
            }
        }
    }

    fn opened(shape: usize, operands: &[Self; 3]) -> Self {
        let [a, b, c] = operands.clone();
        SHAPES[shape].1(a, b, c)
    }

    pub fn text(&self) -> String {
        match self {
            Self::Variable(index) => VARIABLES[*index].into(),
            Self::Number(value) => format!("({value})"),
            Self::Unary(function, a) => format!("{}({})", function.name(), a.text()),
            Self::Power(a, exponent) => format!("({}^{exponent})", a.text()),
            Self::Binary(function, both) => {
                match (function.name(), both.each_ref().map(Self::text)) {
                    (sign, [a, b]) if sign.len() == 1 => format!("({a} {sign} {b})"),
                    (name, [a, b]) => format!("{name}({a}, {b})"),
                }
            }
            Self::Shape(shape, operands) => Self::opened(*shape, operands).text(),
        }
    }

    /// The formula by macros, or else by operators and methods.
    #[rustfmt::skip::macros(expr)]
    pub fn expression(&self, variables: &[Var], macros: bool) -> Expr {
        let build = |tree: &Self| tree.expression(variables, macros);
        macro_rules! by_name {
            (
                { $function:ident $operands:tt }
                $kind:ident $($(#[$doc:meta])* $variant:ident $name:tt)*
            ) => {
                match $function {
                    $($kind::$variant => by_name!(@call $name $operands),)*
                }
            };
            (@call $name:ident ($a:ident $(, $b:ident)?)) => {
                if macros { expr!($name($a $(, $b)?)) } else { $a.$name($($b)?) }
            };
            (@call _ $operands:tt) => {
                unreachable!("no formula names a helper")
            };
            (@call ^ ($a:ident, $b:ident)) => {
                if macros { expr!($a ^ $b) } else { $a.pow($b) }
            };
            (@call $operator:tt ($a:ident, $b:ident)) => {
                if macros { expr!($a $operator $b) } else { $a $operator $b }
            };
        }
        match self {
            Self::Variable(index) => variables[*index].into(),
            Self::Number(value) => (*value).into(),
            Self::Power(a, n) if macros => expr!({ build(a) } ^ n),
            Self::Power(a, n) => build(a).powi(*n),
            Self::Unary(function, a) => {
                let a = build(a);
                unary_functions!(by_name { function (a) })
            }
            Self::Binary(function, both) => {
                let [a, b] = both.each_ref().map(build);
                binary_functions!(by_name { function (a, b) })
            }
            Self::Shape(shape, operands) if macros => {
                let [a, b, c] = operands.each_ref().map(build);
                SHAPES[*shape].0(&a, &b, &c)
            }
            Self::Shape(shape, operands) => build(&Self::opened(*shape, operands)),
        }
    }

    pub fn enclose(&self, point: &[f64]) -> Known {
        match self {
            Self::Variable(index) => Known::exact(Interval::point(point[*index])),
            Self::Number(value) => Known::exact(Interval::point(*value)),
            Self::Unary(function, a) => a.enclose(point).unary(*function),
            Self::Power(a, exponent) => a.enclose(point).power((*exponent).into()),
            Self::Binary(function, both) => {
                both[0].enclose(point).binary(*function, both[1].enclose(point))
            }
            Self::Shape(shape, operands) => Self::opened(*shape, operands).enclose(point),
        }
    }

    /// The value and the derivative by one variable, by dual numbers in plain floats. It shares
    /// no rule with the product. At a kink the derivative is NaN.
    pub fn dual(&self, point: &[f64], by: usize) -> (f64, f64) {
        match self {
            Self::Variable(index) => (point[*index], f64::from(*index == by)),
            Self::Number(value) => (*value, 0.0),
            Self::Unary(function, a) => {
                let (a, rate) = a.dual(point, by);
                let (value, slope) = unary_dual(*function, a);
                (value, slope * rate)
            }
            Self::Power(a, n) => {
                let (a, rate) = a.dual(point, by);
                (a.powi(*n), f64::from(*n) * a.powi(n - 1) * rate)
            }
            Self::Binary(function, both) => {
                let [(a, da), (b, db)] = both.each_ref().map(|tree| tree.dual(point, by));
                match function {
                    Binary::Add => (a + b, da + db),
                    Binary::Multiply => (a * b, da * b + a * db),
                    Binary::Divide => (a / b, (da * b - a * db) / (b * b)),
                    Binary::Pow => (a.powf(b), a.powf(b) * (db * a.ln() + b * da / a)),
                    Binary::Atan2 => ((a + 0.0).atan2(b), (b * da - a * db) / (a * a + b * b)),
                    Binary::Hypot => (a.hypot(b), (a * da + b * db) / a.hypot(b)),
                    _ if (a - b).abs() < 1e-9 && da != db => (a, f64::NAN),
                    _ if (a < b) == (*function == Binary::Min) => (a, da + 0.0 * db),
                    _ => (b, db + 0.0 * da),
                }
            }
            Self::Shape(shape, operands) => Self::opened(*shape, operands).dual(point, by),
        }
    }
}

fn unary_dual(function: Unary, x: f64) -> (f64, f64) {
    use std::f64::consts::{LOG2_E, LOG10_E};
    let sign = if x.abs() < 1e-9 { f64::NAN } else { x.signum() };
    match function {
        Unary::Sqrt => (x.sqrt(), 0.5 * x.powf(-0.5)),
        Unary::Cbrt => (x.cbrt(), x.cbrt() / (3.0 * x)),
        Unary::Exp => (x.exp(), x.exp()),
        Unary::Ln => (x.ln(), x.recip()),
        Unary::Log2 => (x.log2(), LOG2_E / x),
        Unary::Log10 => (x.log10(), LOG10_E / x),
        Unary::Sin => (x.sin(), x.cos()),
        Unary::Cos => (x.cos(), -x.sin()),
        Unary::Tan => (x.tan(), x.cos().powi(-2)),
        Unary::Asin => (x.asin(), x.asin().cos().recip()),
        Unary::Acos => (x.acos(), -x.acos().sin().recip()),
        Unary::Atan => (x.atan(), x.atan().cos().powi(2)),
        Unary::Sinh => (x.sinh(), x.cosh()),
        Unary::Cosh => (x.cosh(), x.sinh()),
        Unary::Tanh => (x.tanh(), 1.0 - x.tanh().powi(2)),
        Unary::Asinh => (x.asinh(), x.asinh().cosh().recip()),
        Unary::Acosh => (x.acosh(), x.acosh().sinh().recip()),
        Unary::Atanh => (x.atanh(), x.atanh().cosh().powi(2)),
        Unary::Abs => (x.abs(), sign),
        Unary::Sign => (sign, 0.0 * sign),
        Unary::Floor => (x.floor(), 0.0),
        Unary::Ceil => (x.ceil(), 0.0),
        Unary::Erf => special::erf(x),
        Unary::Erfc => special::erfc(x),
        Unary::Gamma => special::gamma(x),
        Unary::LnGamma => special::ln_gamma(x),
    }
}
