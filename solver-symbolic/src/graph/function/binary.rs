//! The table of the functions of two arguments.

use super::Pieces::{self, One, Several};
use super::Unary;
use super::Wholeness::{self, NotPromised, OfWholeNumbers};
use crate::graph::{Graph, NodeId, Rational};

/// What the algebra knows of one function.
struct Facts {
    domain: Domain,
    pieces: Pieces,
    whole: Wholeness,
    /// The value, where it is plainly a fraction. `None` is always safe.
    exact: fn(Rational, Rational) -> Option<Rational>,
    /// The derivatives by both operands, from them and the function's own node. At a kink they
    /// enclose the slopes on both sides once they are evaluated over intervals.
    derivatives: fn(&mut Graph, [NodeId; 2], NodeId) -> [NodeId; 2],
}

/// Where a function of two arguments is defined.
#[derive(Clone, Copy)]
enum Domain {
    Plane,
    /// Where the test holds. The text, if there is one, says so in an error message.
    Where(fn(Rational, Rational) -> bool, Option<&'static str>),
}

functions! {
    /// A function of two arguments. One whose name is a word is written as a call.
    enum Binary, listed by binary_functions;

    /// In a graph, only of two constants.
    Add + {
        domain: Domain::Plane, pieces: One, whole: OfWholeNumbers, exact: Rational::plus,
        derivatives: |_, _, _| [NodeId::ONE, NodeId::ONE],
    }
    /// In a graph, only of two constants.
    Multiply * {
        domain: Domain::Plane, pieces: One, whole: OfWholeNumbers, exact: Rational::times,
        derivatives: |_, [a, b], _| [b, a],
    }
    Divide / {
        domain: Domain::Where(|_, b| b.numerator() != 0, None),
        pieces: One, whole: NotPromised, exact: Rational::over,
        derivatives: |graph, [a, b], _| {
            let falloff = graph.power(b, -2);
            [graph.power(b, -1), graph.product([NodeId::MINUS_ONE, a, falloff])]
        },
    }
    /// The real power, defined for `a > 0`, and for `a = 0` with `b > 0`.
    Pow ^ {
        domain: Domain::Where(
            |a, b| a.numerator() > 0 || (a.numerator() == 0 && b.numerator() > 0),
            Some("needs a positive base, unless the exponent is whole; and 0 has no negative power"),
        ),
        pieces: One, whole: NotPromised, exact: |_, _| None,
        derivatives: |graph, [a, b], value| {
            // Not `b * value / a`: `b` may turn out whole, and then `a` may be zero.
            let lowered = graph.subtract(b, NodeId::ONE);
            let (power, logarithm) =
                (graph.binary(Binary::Pow, a, lowered), graph.unary(Unary::Ln, a));
            [graph.multiply(b, power), graph.multiply(value, logarithm)]
        },
    }
    /// The angle of the point whose `y` is the first operand and whose `x` is the second. It is
    /// undefined at the origin.
    Atan2 atan2 {
        domain: Domain::Where(|y, x| y.numerator() != 0 || x.numerator() != 0, None),
        pieces: One, whole: NotPromised, exact: |_, _| None,
        derivatives: |graph, [y, x], _| {
            let squares = [graph.power(y, 2), graph.power(x, 2)];
            let (below, minus_y) = (graph.sum(squares), graph.negate(y));
            [graph.divide(x, below), graph.divide(minus_y, below)]
        },
    }
    /// The smaller of the two.
    Min min {
        domain: Domain::Plane, pieces: Several, whole: OfWholeNumbers, exact: |a, b| Some(a.min(b)),
        derivatives: |graph, [a, b], _| shares(graph, b, a),
    }
    /// The larger of the two.
    Max max {
        domain: Domain::Plane, pieces: Several, whole: OfWholeNumbers, exact: |a, b| Some(a.max(b)),
        derivatives: |graph, [a, b], _| shares(graph, a, b),
    }
    /// The square root of the sum of the two squares.
    Hypot hypot {
        domain: Domain::Plane, pieces: One, whole: NotPromised, exact: |_, _| None,
        derivatives: |graph, [a, b], value| [graph.divide(a, value), graph.divide(b, value)],
    };

    /// `polygamma(n, x)` is the derivative of order `n + 1` of `ln_gamma(x)`, for a whole constant `n`.
    Polygamma polygamma {
        domain: Domain::Where(|n, x| n.as_integer() >= Some(0) && x.numerator() > 0, None),
        pieces: One, whole: NotPromised, exact: |_, _| None,
        derivatives: |graph, [n, x], _| {
            let next = graph.add(n, NodeId::ONE);
            [NodeId::ZERO, graph.binary(Binary::Polygamma, next, x)]
        },
    }
}

impl Binary {
    /// Whether it is defined on the whole plane.
    #[inline]
    pub const fn is_total(self) -> bool {
        matches!(self.facts().domain, Domain::Plane)
    }

    /// Whether it is written as `name(a, b)`, and not as an operator.
    pub const fn is_call(self) -> bool {
        self.name().as_bytes()[0].is_ascii_alphabetic()
    }

    pub(super) fn is_plainly_undefined_at(self, a: Rational, b: Rational) -> bool {
        matches!(self.facts().domain, Domain::Where(is_defined, _) if !is_defined(a, b))
    }

    pub(super) fn requirement(self) -> Option<&'static str> {
        match self.facts().domain {
            Domain::Where(_, requirement) => requirement,
            Domain::Plane => None,
        }
    }

    pub(in crate::graph) fn exact_value(self, a: Rational, b: Rational) -> Option<Rational> {
        (self.facts().exact)(a, b)
    }

    /// The derivatives by `a` and by `b`, where the function's own node is `value`.
    pub(in crate::graph) fn derivatives(
        self,
        graph: &mut Graph,
        a: NodeId,
        b: NodeId,
        value: NodeId,
    ) -> [NodeId; 2] {
        (self.facts().derivatives)(graph, [a, b], value)
    }
}

/// `[1, 0]` where `first > second`, `[0, 1]` where `first < second`, and halves where they meet.
fn shares(graph: &mut Graph, first: NodeId, second: NodeId) -> [NodeId; 2] {
    let lead = graph.subtract(first, second);
    let (sign, two) = (graph.unary(Unary::Sign, lead), graph.integer(2));
    [graph.add(NodeId::ONE, sign), graph.subtract(NodeId::ONE, sign)]
        .map(|twice| graph.divide(twice, two))
}
