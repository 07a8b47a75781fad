//! The range and the slopes of each numeric operation, in `inari`'s arithmetic.
//!
//! A range's decoration says whether the formula is defined (`Def`) and continuous (`Dac`).

use inari::{DecInterval, Decoration, Interval, const_interval};
use solver_symbolic::graph::{Node, NodeId};

use crate::function::{binary, unary};

pub const ZERO: Interval = const_interval!(0.0, 0.0);
pub const ONE: Interval = const_interval!(1.0, 1.0);
/// Either truth value, and the slopes at the kink of `min` or `max`.
pub const UNIT: Interval = const_interval!(0.0, 1.0);

/// The value that a condition is to have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    True,
}

impl Truth {
    pub fn opposite(self) -> Self {
        if self == Self::True { Self::False } else { Self::True }
    }

    pub fn value(self) -> Interval {
        if self == Self::True { ONE } else { ZERO }
    }
}

/// The whole line if the bounds make no interval, which is never wrong as an enclosure.
pub fn between(lo: f64, hi: f64) -> Interval {
    Interval::try_from((lo, hi)).unwrap_or(Interval::ENTIRE)
}

pub fn point(value: f64) -> Interval {
    between(value, value)
}

/// The same bounds in the search's type, for the range of a variable that the verifier declares.
pub fn declared(range: Interval) -> solver::Interval {
    solver::Interval::new(range.inf(), range.sup())
}

/// The same bounds in `inari`'s type. Copying is all that is ever done with an interval of the search's.
pub fn convert(range: solver::Interval) -> Interval {
    Interval::try_from((range.lo(), range.hi())).unwrap_or(Interval::EMPTY)
}

pub fn bare(range: DecInterval) -> Interval {
    range.interval().unwrap_or(Interval::ENTIRE)
}

/// The range of an arithmetic node or a function, from those of its operands.
pub fn range(node: &Node, of: impl Fn(NodeId) -> DecInterval) -> DecInterval {
    match *node {
        Node::Sum { ref terms, offset } => {
            terms.iter().fold(of(offset), |sum, term| sum + of(term.coefficient) * of(term.node))
        }
        Node::Product(ref factors) => {
            factors.iter().fold(DecInterval::new(ONE), |product, &next| product * of(next))
        }
        Node::Power(base, exponent) => power(of(base), exponent),
        Node::Unary(function, x) => (unary(function).range)(of(x)),
        Node::Binary(function, a, b) => (binary(function).range)(of(a), of(b)),
        _ => DecInterval::set_dec(Interval::ENTIRE, Decoration::Trv),
    }
}

fn power(base: DecInterval, exponent: i64) -> DecInterval {
    const STEP: i64 = 1 << 30;
    match i32::try_from(exponent) {
        Ok(2) => base.sqr(),
        Ok(exponent) => base.powi(exponent),
        Err(_) => power(power(base, STEP), exponent / STEP) * power(base, exponent % STEP),
    }
}

/// For each operand, an interval that holds the slope by it between any two points of the
/// operands' ranges. That is so only where the operation is continuous.
pub fn slopes(node: &Node, of: impl Fn(NodeId) -> Interval) -> Vec<(NodeId, Interval)> {
    let mut slopes = match *node {
        Node::Sum { ref terms, offset } => {
            let both = terms.iter().flat_map(|term| {
                [(term.node, of(term.coefficient)), (term.coefficient, of(term.node))]
            });
            both.chain([(offset, ONE)]).collect()
        }
        Node::Product(ref factors) => {
            let mut slopes: Vec<_> = factors.iter().map(|&factor| (factor, ONE)).collect();
            let (mut before, mut after) = (ONE, ONE);
            for (forward, backward) in (0..factors.len()).zip((0..factors.len()).rev()) {
                slopes[forward].1 *= before;
                slopes[backward].1 *= after;
                (before, after) = (before * of(factors[forward]), after * of(factors[backward]));
            }
            slopes
        }
        Node::Power(_, 0) => Vec::new(),
        Node::Power(base, exponent) => {
            vec![(
                base,
                point(exponent as f64) * bare(power(DecInterval::new(of(base)), exponent - 1)),
            )]
        }
        Node::Unary(function, x) => vec![(x, (unary(function).slope)(of(x)))],
        Node::Binary(function, a, b) => {
            [a, b].into_iter().zip((binary(function).slopes)(of(a), of(b))).collect()
        }
        _ => Vec::new(),
    };
    // As for `sqrt` at zero. An empty slope would empty all that it touches, and prove anything.
    for (_, slope) in slopes.iter_mut().filter(|(_, slope)| slope.is_empty()) {
        *slope = Interval::ENTIRE;
    }
    slopes
}
