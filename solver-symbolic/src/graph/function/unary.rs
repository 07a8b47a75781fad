//! The table of the functions of one argument.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use super::Binary;
use super::Pieces::{self, One, Several};
use super::Wholeness::{self, Everywhere, NotPromised, OfWholeNumbers};
use crate::graph::{Graph, NodeId, Rational};

/// What the algebra knows of one function.
struct Facts {
    domain: Domain,
    /// `Several` if it has a kink or a jump.
    pieces: Pieces,
    /// Where its value is surely a whole number.
    whole: Wholeness,
    /// The value, where it is plainly a fraction. `None` is always safe.
    exact: fn(Rational) -> Option<Rational>,
    /// The derivative, from the operand and the function's own node. At a kink it encloses both
    /// one-sided slopes once it is evaluated over an interval.
    derivative: fn(&mut Graph, NodeId, NodeId) -> NodeId,
}

/// Where a function of one argument is defined.
#[derive(Clone, Copy, Debug)]
pub enum Domain {
    /// On the whole line.
    Line,
    /// Exactly between these bounds. The text says so in an error message.
    Range(Bound<i32>, Bound<i32>, &'static str),
    /// On some other set, which only the core knows.
    Other,
}

const POSITIVE: Domain = Domain::Range(Excluded(0), Unbounded, "needs a positive number");
const UNIT: Domain = Domain::Range(Included(-1), Included(1), "needs a number from -1 to 1");

functions! {
    /// A function of one argument. `sqr` is not here, since it is a whole power.
    enum Unary, listed by unary_functions;

    Sqrt sqrt {
        domain: Domain::Range(Included(0), Unbounded, "needs a number that is not negative"),
        pieces: One, whole: NotPromised,
        exact: |x| {
            let (above, below) = x.parts();
            Rational::new(above.checked_isqrt()?, below.isqrt())
                .filter(|root| root.raised(2) == Some(x))
        },
        derivative: |graph, _, value| {
            let two = graph.integer(2);
            reciprocal(graph, two, value)
        },
    }
    Cbrt cbrt {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, _, value| {
            let (three, square) = (graph.integer(3), graph.power(value, 2));
            reciprocal(graph, three, square)
        },
    }
    Exp exp {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: one_at_zero,
        derivative: |_, _, value| value,
    }
    Ln ln {
        domain: POSITIVE, pieces: One, whole: NotPromised, exact: zero_at_one,
        derivative: |graph, x, _| graph.power(x, -1),
    }
    Log2 log2 {
        domain: POSITIVE, pieces: One, whole: NotPromised, exact: zero_at_one,
        derivative: |graph, x, _| logarithm_slope(graph, 2, x),
    }
    Log10 log10 {
        domain: POSITIVE, pieces: One, whole: NotPromised, exact: zero_at_one,
        derivative: |graph, x, _| logarithm_slope(graph, 10, x),
    }
    Sin sin {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, x, _| graph.unary(Unary::Cos, x),
    }
    Cos cos {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: one_at_zero,
        derivative: |graph, x, _| {
            let sine = graph.unary(Unary::Sin, x);
            graph.negate(sine)
        },
    }
    Tan tan {
        domain: Domain::Other, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, _, value| quadratic(graph, NodeId::ONE, NodeId::ONE, value),
    }
    Asin asin {
        domain: UNIT, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, x, _| over_root(graph, NodeId::ONE, NodeId::ONE, NodeId::MINUS_ONE, x),
    }
    Acos acos {
        domain: UNIT, pieces: One, whole: NotPromised, exact: zero_at_one,
        derivative: |graph, x, _| {
            over_root(graph, NodeId::MINUS_ONE, NodeId::ONE, NodeId::MINUS_ONE, x)
        },
    }
    Atan atan {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, x, _| {
            let below = quadratic(graph, NodeId::ONE, NodeId::ONE, x);
            graph.power(below, -1)
        },
    }
    Sinh sinh {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, x, _| graph.unary(Unary::Cosh, x),
    }
    Cosh cosh {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: one_at_zero,
        derivative: |graph, x, _| graph.unary(Unary::Sinh, x),
    }
    Tanh tanh {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, x, _| {
            let cosh = graph.unary(Unary::Cosh, x);
            graph.power(cosh, -2)
        },
    }
    Asinh asinh {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, x, _| over_root(graph, NodeId::ONE, NodeId::ONE, NodeId::ONE, x),
    }
    Acosh acosh {
        domain: Domain::Range(Included(1), Unbounded, "needs a number of at least 1"),
        pieces: One, whole: NotPromised, exact: zero_at_one,
        derivative: |graph, x, _| over_root(graph, NodeId::ONE, NodeId::MINUS_ONE, NodeId::ONE, x),
    }
    Atanh atanh {
        domain: Domain::Range(Excluded(-1), Excluded(1), "needs a number strictly between -1 and 1"),
        pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, x, _| {
            let below = quadratic(graph, NodeId::ONE, NodeId::MINUS_ONE, x);
            graph.power(below, -1)
        },
    }
    Abs abs {
        domain: Domain::Line, pieces: Several, whole: OfWholeNumbers,
        exact: |x| Rational::new(x.numerator().abs().into(), x.denominator().into()),
        derivative: |graph, x, _| graph.unary(Unary::Sign, x),
    }
    Sign sign {
        domain: Domain::Line, pieces: Several, whole: Everywhere,
        exact: |x| whole(x.numerator().signum()),
        derivative: |_, _, _| NodeId::ZERO,
    }
    Floor floor {
        domain: Domain::Line, pieces: Several, whole: Everywhere,
        exact: |x| whole(x.numerator().div_euclid(x.denominator())),
        derivative: |_, _, _| NodeId::ZERO,
    }
    Ceil ceil {
        domain: Domain::Line, pieces: Several, whole: Everywhere,
        exact: |x| whole(-(-x.numerator()).div_euclid(x.denominator())),
        derivative: |_, _, _| NodeId::ZERO,
    }
    /// The error function.
    Erf erf {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: zero_at_zero,
        derivative: |graph, x, _| bell(graph, 2, x),
    }
    /// `1 - erf`, without its loss of digits where `erf` is near 1.
    Erfc erfc {
        domain: Domain::Line, pieces: One, whole: NotPromised, exact: one_at_zero,
        derivative: |graph, x, _| bell(graph, -2, x),
    }
    /// The gamma function, of a positive number.
    Gamma gamma {
        domain: POSITIVE, pieces: One, whole: NotPromised,
        exact: |x| {
            let count = x.as_integer().filter(|&count| count > 0)?;
            whole((2..count).try_fold(1, i64::checked_mul)?)
        },
        derivative: |graph, x, value| {
            let digamma = graph.binary(Binary::Polygamma, NodeId::ZERO, x);
            graph.multiply(value, digamma)
        },
    }
    /// The natural logarithm of the gamma function, of a positive number.
    LnGamma ln_gamma {
        domain: POSITIVE, pieces: One, whole: NotPromised,
        exact: |x| whole(0).filter(|_| matches!(x.as_integer(), Some(1 | 2))),
        derivative: |graph, x, _| graph.binary(Binary::Polygamma, NodeId::ZERO, x),
    }
}

impl Unary {
    /// Where it is defined.
    #[inline]
    pub const fn domain(self) -> Domain {
        self.facts().domain
    }

    /// Whether it is defined on the whole line.
    #[inline]
    pub const fn is_total(self) -> bool {
        matches!(self.domain(), Domain::Line)
    }

    pub(super) fn is_plainly_undefined_at(self, x: Rational) -> bool {
        let Domain::Range(lo, hi, _) = self.domain() else { return false };
        let (above, below) = x.parts();
        let scaled = |bound: Bound<i32>| bound.map(|end| i128::from(end) * below);
        !(scaled(lo), scaled(hi)).contains(&above)
    }

    pub(super) fn requirement(self) -> Option<&'static str> {
        match self.domain() {
            Domain::Range(_, _, requirement) => Some(requirement),
            Domain::Line | Domain::Other => None,
        }
    }

    pub(in crate::graph) fn exact_value(self, x: Rational) -> Option<Rational> {
        (self.facts().exact)(x)
    }

    /// The derivative at `x`, where the function's own node is `value`.
    pub(in crate::graph) fn derivative(
        self,
        graph: &mut Graph,
        x: NodeId,
        value: NodeId,
    ) -> NodeId {
        (self.facts().derivative)(graph, x, value)
    }
}

fn whole(value: i64) -> Option<Rational> {
    Rational::new(value.into(), 1)
}

fn zero_at_zero(x: Rational) -> Option<Rational> {
    whole(0).filter(|_| x.as_integer() == Some(0))
}

fn zero_at_one(x: Rational) -> Option<Rational> {
    whole(0).filter(|_| x.as_integer() == Some(1))
}

fn one_at_zero(x: Rational) -> Option<Rational> {
    whole(1).filter(|_| x.as_integer() == Some(0))
}

/// `constant + sign * x^2`
fn quadratic(graph: &mut Graph, constant: NodeId, sign: NodeId, x: NodeId) -> NodeId {
    let square = graph.power(x, 2);
    let signed = graph.multiply(sign, square);
    graph.add(constant, signed)
}

/// `above / sqrt(constant + sign * x^2)`
fn over_root(
    graph: &mut Graph,
    above: NodeId,
    constant: NodeId,
    sign: NodeId,
    x: NodeId,
) -> NodeId {
    let inside = quadratic(graph, constant, sign, x);
    let root = graph.unary(Unary::Sqrt, inside);
    graph.divide(above, root)
}

/// `1 / (factor * x)`
fn reciprocal(graph: &mut Graph, factor: NodeId, x: NodeId) -> NodeId {
    let below = graph.multiply(factor, x);
    graph.divide(NodeId::ONE, below)
}

/// `1 / (ln(base) * x)`
fn logarithm_slope(graph: &mut Graph, base: i64, x: NodeId) -> NodeId {
    let base = graph.integer(base);
    let scale = graph.unary(Unary::Ln, base);
    reciprocal(graph, scale, x)
}

/// `factor / sqrt(pi) * exp(-x^2)`
fn bell(graph: &mut Graph, factor: i64, x: NodeId) -> NodeId {
    let (factor, pi) = (graph.integer(factor), graph.pi());
    let root = graph.unary(Unary::Sqrt, pi);
    let exponent = quadratic(graph, NodeId::ZERO, NodeId::MINUS_ONE, x);
    let (height, decay) = (graph.divide(factor, root), graph.unary(Unary::Exp, exponent));
    graph.multiply(height, decay)
}
