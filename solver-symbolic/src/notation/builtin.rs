//! The functions that the notation knows by name.

use super::{Fault, Reduction, Span};
use crate::graph::{Binary, Unary};

/// A function that needs no declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// A primitive of one number.
    Unary(Unary),
    /// A primitive of two numbers.
    Binary(Binary),
    /// `min` or `max`, of several numbers or of one vector.
    Extreme(Binary),
    /// `sum` or `product`, of every number in one array.
    Reduce(Reduction),
    /// `sqr`.
    Square,
    /// `dot`.
    Dot,
    /// `cross`.
    Cross,
    /// `norm`, the Euclidean length.
    Norm,
    /// `all_different`, of any count of numbers and vectors.
    AllDifferent,
}

/// The words that are more than one call of a primitive.
const COMPOUND: [(&str, Builtin); 9] = [
    ("sqr", Builtin::Square),
    ("min", Builtin::Extreme(Binary::Min)),
    ("max", Builtin::Extreme(Binary::Max)),
    ("dot", Builtin::Dot),
    ("cross", Builtin::Cross),
    ("norm", Builtin::Norm),
    ("all_different", Builtin::AllDifferent),
    ("sum", Builtin::Reduce(Reduction::Sum)),
    ("product", Builtin::Reduce(Reduction::Product)),
];

impl Builtin {
    /// The function that is written so.
    pub fn from_name(name: &str) -> Option<Self> {
        let compound = COMPOUND.iter().find(|entry| entry.0 == name).map(|entry| entry.1);
        let binary = || Binary::from_name(name).filter(|function| function.is_call());
        compound
            .or_else(|| Unary::from_name(name).map(Self::Unary))
            .or_else(|| binary().map(Self::Binary))
    }

    /// Whether it is a primitive that release 1 lacked. A model may then mean something of its own
    /// by the name, so the name alone tells nothing.
    pub const fn is_recent(self) -> bool {
        use Unary::{Erf, Erfc, Gamma, LnGamma};
        matches!(self, Self::Unary(Erf | Erfc | Gamma | LnGamma))
    }

    /// Every word that may stand before an argument list.
    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        let unary = Unary::ALL.iter().map(|function| function.name());
        let binary = Binary::ALL.iter().filter(|function| function.is_call());
        let primitives = unary.chain(binary.map(|function| function.name()));
        primitives.chain(COMPOUND.iter().map(|entry| entry.0))
    }

    /// What to write for a name that other systems use.
    pub(super) fn advice(name: &str) -> Option<&'static str> {
        Some(match name {
            "log" => "write `ln` for the natural logarithm, or `log10` or `log2`",
            "pow" | "powi" | "powf" | "power" => "write a power with `^`, as in `x^2`",
            "arcsin" => "did you mean `asin`?",
            "arccos" => "did you mean `acos`?",
            "arctan" => "did you mean `atan`?",
            "signum" => "did you mean `sign`?",
            "prod" => "did you mean `product`?",
            _ => return None,
        })
    }

    /// Checks the count of arguments in a call at `span`.
    pub fn check_count(self, name: &str, found: usize, span: Span) -> Result<(), Fault> {
        let wanted = match self {
            Self::Extreme(_) | Self::AllDifferent if found == 0 => {
                return Err(Fault::new(span, format!("`{name}` needs numbers, or a vector")));
            }
            Self::Extreme(_) | Self::AllDifferent => found,
            Self::Reduce(_) if found != 1 => return Err(Fault::nothing_to_reduce(span, name)),
            Self::Unary(_) | Self::Square | Self::Norm | Self::Reduce(_) => 1,
            Self::Binary(_) | Self::Dot | Self::Cross => 2,
        };
        if found == wanted { Ok(()) } else { Err(Fault::wrong_count(span, name, wanted, found)) }
    }
}
