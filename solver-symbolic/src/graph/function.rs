//! The named functions: for each, its name, its domain, its exact values and its derivative.

use super::{Graph, Node, NodeId, Rational};

macro_rules! functions {
    ($(#[$meta:meta])* $kind:ident { $($(#[$doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $kind {
            $(#[doc = concat!("`", $name, "`.")] $(#[$doc])* $variant,)*
        }

        impl $kind {
            /// Every function of this kind.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How the notation writes it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The function that the notation writes so.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|function| function.name() == name)
            }
        }
    };
}

functions! {
    /// A function of one argument. `sqr` is not here, since it is a whole power.
    Unary {
        Sqrt = "sqrt", Cbrt = "cbrt", Exp = "exp", Ln = "ln", Log2 = "log2", Log10 = "log10",
        Sin = "sin", Cos = "cos", Tan = "tan", Asin = "asin", Acos = "acos", Atan = "atan",
        Sinh = "sinh", Cosh = "cosh", Tanh = "tanh",
        Asinh = "asinh", Acosh = "acosh", Atanh = "atanh",
        Abs = "abs", Sign = "sign", Floor = "floor", Ceil = "ceil",
    }
}

functions! {
    /// A function of two arguments.
    Binary {
        /// In a graph, only of two constants.
        Add = "+",
        /// In a graph, only of two constants.
        Multiply = "*",
        Divide = "/",
        /// The real power, defined for `a > 0`, and for `a = 0` with `b > 0`.
        Pow = "^",
        /// Its arguments are `y` and then `x`. It is undefined at the origin.
        Atan2 = "atan2",
        Min = "min", Max = "max", Hypot = "hypot",
    }
}

impl Unary {
    /// Whether it is defined on the whole line.
    pub const fn is_total(self) -> bool {
        use Unary::*;
        match self {
            Cbrt | Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh | Abs | Sign | Floor
            | Ceil => true,
            Sqrt | Ln | Log2 | Log10 | Tan | Asin | Acos | Acosh | Atanh => false,
        }
    }

    /// Whether it is made of pieces, which meet at kinks or jumps.
    pub const fn is_piecewise(self) -> bool {
        use Unary::*;
        match self {
            Abs | Sign | Floor | Ceil => true,
            Sqrt | Cbrt | Exp | Ln | Log2 | Log10 | Sin | Cos | Tan | Asin | Acos | Atan | Sinh
            | Cosh | Tanh | Asinh | Acosh | Atanh => false,
        }
    }

    fn is_defined_at(self, x: Rational) -> bool {
        use Unary::*;
        let (above, below) = x.parts();
        match self {
            Sqrt => above >= 0,
            Ln | Log2 | Log10 => above > 0,
            Asin | Acos => above.abs() <= below,
            Acosh => above >= below,
            Atanh => above.abs() < below,
            // The poles of the tangent are irrational.
            Tan => true,
            Cbrt | Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh | Abs | Sign | Floor
            | Ceil => true,
        }
    }

    /// The value at `x`, where it is plainly a fraction.
    pub(super) fn exact_value(self, x: Rational) -> Option<Rational> {
        use Unary::*;
        let (above, below) = x.parts();
        match (self, x.as_integer()) {
            (Abs, _) => Rational::new(above.abs(), below),
            (Sign, _) => Rational::new(above.signum(), 1),
            (Floor, _) => Rational::new(above.div_euclid(below), 1),
            (Ceil, _) => Rational::new(-(-above).div_euclid(below), 1),
            (Sqrt, _) => Rational::new(above.checked_isqrt()?, below.isqrt())
                .filter(|root| root.raised(2) == Some(x)),
            (Cbrt | Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh, Some(0))
            | (Ln | Log2 | Log10 | Acos | Acosh, Some(1)) => Rational::new(0, 1),
            (Exp | Cos | Cosh, Some(0)) => Rational::new(1, 1),
            _ => None,
        }
    }

    /// The derivative at `x`, where the function's own node is `value`. At a kink it encloses
    /// both one-sided slopes once it is evaluated over an interval.
    pub(super) fn derivative(self, graph: &mut Graph, x: NodeId, value: NodeId) -> NodeId {
        use NodeId as N;
        // `constant + sign * base^2`
        let quadratic = |graph: &mut Graph, constant: N, sign: N, base: N| {
            let square = graph.power(base, 2);
            let signed = graph.multiply(sign, square);
            graph.add(constant, signed)
        };
        let over_root = |graph: &mut Graph, above: N, constant: N, sign: N| {
            let inside = quadratic(graph, constant, sign, x);
            let root = graph.unary(Self::Sqrt, inside);
            graph.divide(above, root)
        };
        let reciprocal = |graph: &mut Graph, factor: N, below: N| {
            let below = graph.multiply(factor, below);
            graph.divide(N::ONE, below)
        };
        match self {
            Self::Sqrt => {
                let two = graph.integer(2);
                reciprocal(graph, two, value)
            }
            Self::Cbrt => {
                let (three, square) = (graph.integer(3), graph.power(value, 2));
                reciprocal(graph, three, square)
            }
            Self::Exp => value,
            Self::Ln => graph.power(x, -1),
            Self::Log2 | Self::Log10 => {
                let base = graph.integer(if self == Self::Log2 { 2 } else { 10 });
                let scale = graph.unary(Self::Ln, base);
                reciprocal(graph, scale, x)
            }
            Self::Sin => graph.unary(Self::Cos, x),
            Self::Cos => {
                let sine = graph.unary(Self::Sin, x);
                graph.negate(sine)
            }
            Self::Tan => quadratic(graph, N::ONE, N::ONE, value),
            Self::Asin => over_root(graph, N::ONE, N::ONE, N::MINUS_ONE),
            Self::Acos => over_root(graph, N::MINUS_ONE, N::ONE, N::MINUS_ONE),
            Self::Atan | Self::Atanh => {
                let sign = if self == Self::Atan { N::ONE } else { N::MINUS_ONE };
                let below = quadratic(graph, N::ONE, sign, x);
                graph.power(below, -1)
            }
            Self::Sinh => graph.unary(Self::Cosh, x),
            Self::Cosh => graph.unary(Self::Sinh, x),
            Self::Tanh => {
                let cosh = graph.unary(Self::Cosh, x);
                graph.power(cosh, -2)
            }
            Self::Asinh => over_root(graph, N::ONE, N::ONE, N::ONE),
            Self::Acosh => over_root(graph, N::ONE, N::MINUS_ONE, N::ONE),
            Self::Abs => graph.unary(Self::Sign, x),
            Self::Sign | Self::Floor | Self::Ceil => N::ZERO,
        }
    }
}

impl Binary {
    /// Whether it is defined on the whole plane.
    pub const fn is_total(self) -> bool {
        match self {
            Self::Add | Self::Multiply | Self::Min | Self::Max | Self::Hypot => true,
            Self::Divide | Self::Pow | Self::Atan2 => false,
        }
    }

    /// Whether it is made of pieces, which meet at kinks.
    pub const fn is_piecewise(self) -> bool {
        match self {
            Self::Min | Self::Max => true,
            Self::Add | Self::Multiply | Self::Divide | Self::Pow | Self::Atan2 | Self::Hypot => {
                false
            }
        }
    }

    fn is_defined_at(self, a: Rational, b: Rational) -> bool {
        let (a, b) = (a.numerator(), b.numerator());
        match self {
            Self::Divide => b != 0,
            Self::Pow => a > 0 || (a == 0 && b > 0),
            Self::Atan2 => a != 0 || b != 0,
            Self::Add | Self::Multiply | Self::Min | Self::Max | Self::Hypot => true,
        }
    }

    /// The value at `a` and `b`, where it is plainly a fraction.
    pub(super) fn exact_value(self, a: Rational, b: Rational) -> Option<Rational> {
        match self {
            Self::Add => a.plus(b),
            Self::Multiply => a.times(b),
            Self::Divide => a.over(b),
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
            Self::Pow | Self::Atan2 | Self::Hypot => None,
        }
    }

    /// The derivatives by `a` and by `b`, where the function's own node is `value`.
    pub(super) fn derivatives(
        self,
        graph: &mut Graph,
        a: NodeId,
        b: NodeId,
        value: NodeId,
    ) -> [NodeId; 2] {
        match self {
            Self::Add => [NodeId::ONE, NodeId::ONE],
            Self::Multiply => [b, a],
            Self::Divide => {
                let falloff = graph.power(b, -2);
                [graph.power(b, -1), graph.product([NodeId::MINUS_ONE, a, falloff])]
            }
            Self::Pow => {
                // Not `b * value / a`: `b` may turn out whole, and then `a` may be zero.
                let lowered = graph.subtract(b, NodeId::ONE);
                let (power, logarithm) =
                    (graph.binary(Self::Pow, a, lowered), graph.unary(Unary::Ln, a));
                [graph.multiply(b, power), graph.multiply(value, logarithm)]
            }
            Self::Atan2 => {
                let squares = [graph.power(a, 2), graph.power(b, 2)];
                let (below, minus_a) = (graph.sum(squares), graph.negate(a));
                [graph.divide(b, below), graph.divide(minus_a, below)]
            }
            Self::Min | Self::Max => {
                let lead =
                    if self == Self::Max { graph.subtract(a, b) } else { graph.subtract(b, a) };
                let (sign, two) = (graph.unary(Unary::Sign, lead), graph.integer(2));
                [graph.add(NodeId::ONE, sign), graph.subtract(NodeId::ONE, sign)]
                    .map(|twice| graph.divide(twice, two))
            }
            Self::Hypot => [graph.divide(a, value), graph.divide(b, value)],
        }
    }
}

impl Graph {
    /// Whether the operation at `id` has fractions for operands and is undefined on them, as
    /// `1/0` is. The core finds the remaining undefined constants when it encloses them.
    pub fn is_plainly_undefined(&self, id: NodeId) -> bool {
        match *self.node(id) {
            Node::Power(base, exponent) => base == NodeId::ZERO && exponent < 0,
            Node::Unary(function, x) => {
                self.as_rational(x).is_some_and(|x| !function.is_defined_at(x))
            }
            Node::Binary(function, a, b) => match (self.as_rational(a), self.as_rational(b)) {
                (Some(a), Some(b)) => !function.is_defined_at(a, b),
                _ => function == Binary::Divide && b == NodeId::ZERO,
            },
            _ => false,
        }
    }
}
