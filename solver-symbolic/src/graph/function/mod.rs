//! The named functions. Each is one row of the table in `unary` or `binary`.
//!
//! The notation, the printer, the macros and the methods of `Expr` all follow those rows. A row
//! states every fact, so nothing is total, smooth or whole by default.

/// Makes an enum of a table's rows, each of which is `Variant name { facts }`.
///
/// It also exports a macro for the code that other crates need for each function.
/// `list!(callback { extra })` expands to `callback! { { extra } Enum Variant name … }`, where
/// each variant follows its doc comment.
///
/// A row after a `;` is a helper, which only derivatives use. No model can name one, so it is not in
/// `ALL`, and the list gives `_` for its name.
macro_rules! functions {
    (
        $(#[$meta:meta])* enum $kind:ident, listed by $list:ident;
        $($(#[$doc:meta])* $variant:ident $name:tt $facts:tt)*
        $(; $(#[$helper_doc:meta])* $helper:ident $helper_name:ident $helper_facts:tt)*
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $kind {
            $(#[doc = concat!("`", stringify!($name), "`.")] $(#[$doc])* $variant,)*
            $($(#[$helper_doc])* $helper,)*
        }

        #[doc = concat!("Hands every `", stringify!($kind), "` and its name to another macro.")]
        #[macro_export]
        macro_rules! $list {
            ($callback:ident $extra:tt) => {
                $callback! { $extra $kind $($(#[$doc])* $variant $name)* $($helper _)* }
            };
        }

        impl $kind {
            /// Every function of this kind that a model can use.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How the notation writes it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($name),)*
                    $(Self::$helper => stringify!($helper_name),)*
                }
            }

            /// The function that the notation writes so.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($name) => Some(Self::$variant),)*
                    _ => None,
                }
            }

            #[inline]
            const fn facts(self) -> &'static Facts {
                match self {
                    $(Self::$variant => &const { Facts $facts },)*
                    $(Self::$helper => &const { Facts $helper_facts },)*
                }
            }

            /// Whether it is made of pieces, which meet at kinks or jumps.
            #[inline]
            pub const fn is_piecewise(self) -> bool {
                matches!(self.facts().pieces, Pieces::Several)
            }

            /// Where its value is surely a whole number.
            #[inline]
            pub const fn wholeness(self) -> Wholeness {
                self.facts().whole
            }
        }
    };
}

mod binary;
mod unary;

pub use binary::Binary;
pub use unary::{Domain, Unary};

use super::{Graph, Node, NodeId};

/// Whether one formula gives all of a function's values.
#[derive(Clone, Copy)]
enum Pieces {
    One,
    Several,
}

/// Where the value of a function is surely a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wholeness {
    /// At every point, so that the function is made of steps.
    Everywhere,
    /// Wherever its operands are whole.
    OfWholeNumbers,
    /// No such rule holds.
    NotPromised,
}

/// What a function that is named so asks of its operands, if that can be said in a few words.
pub(crate) fn requirement(name: &str) -> Option<&'static str> {
    match Unary::from_name(name) {
        Some(function) => function.requirement(),
        None => Binary::from_name(name)?.requirement(),
    }
}

impl Graph {
    /// Whether the operation at `id` has fractions for operands and is undefined on them, as
    /// `1/0` is. The core finds the remaining undefined constants when it encloses them.
    pub fn is_plainly_undefined(&self, id: NodeId) -> bool {
        match *self.node(id) {
            Node::Power(base, exponent) => base == NodeId::ZERO && exponent < 0,
            Node::Unary(function, x) => {
                self.as_rational(x).is_some_and(|x| function.is_plainly_undefined_at(x))
            }
            Node::Binary(function, a, b) => match (self.as_rational(a), self.as_rational(b)) {
                (Some(a), Some(b)) => function.is_plainly_undefined_at(a, b),
                _ => function == Binary::Divide && b == NodeId::ZERO,
            },
            _ => false,
        }
    }
}
