//! The Rust values that can stand in a formula.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use num_traits::{Float, PrimInt};

use super::{Constraint, Expr, Form};
use crate::{Interval, Relation, Var};

/// A value that can stand for one number in a formula: a variable, an expression, a primitive
/// number, an [`Interval`], or a reference to one of these.
///
/// A number is exactly its value, so `0.1_f64` is not one tenth. An interval that is not a point
/// is an uncertain parameter: see [`Model::param`](crate::Model::param).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for a number in a formula",
    label = "not a variable, an expression, a number or an `Interval`",
    note = "an array needs an index, as in `x[i]`"
)]
pub trait Operand {
    /// The value as an expression.
    fn operand(&self) -> Expr;
}

#[inline]
fn whole<T: PrimInt + ToString>(value: T) -> Expr {
    if let Some(small) = value.to_i64().filter(|small| small.unsigned_abs() <= 1 << 53) {
        return Expr(Form::Whole(small));
    }
    long_whole(&value.to_string())
}

#[cold]
fn long_whole(digits: &str) -> Expr {
    Expr::decimal(digits).expect("a whole number prints as a decimal")
}

fn float<T: Float>(value: T) -> Expr {
    Expr(Form::Float(value.to_f64().unwrap_or(f64::NAN)))
}

fn interval(range: Interval) -> Expr {
    if range.is_point() { float(range.lo()) } else { Expr::uncertain(None, range).0 }
}

macro_rules! operands {
    ($convert:expr => $($kind:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Operand for $kind {
            #[inline]
            fn operand(&self) -> Expr {
                $convert(*self)
            }
        }

        impl From<$kind> for Expr {
            fn from(value: $kind) -> Self {
                value.operand()
            }
        }
    )*};
}

operands!(whole => i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
operands!(float => f32, f64);
operands!(interval => Interval);
operands!(|truth| whole(u8::from(truth)) => bool);
operands!(|variable| Expr(Form::Variable(variable)) => Var);

#[diagnostic::do_not_recommend]
impl Operand for Expr {
    fn operand(&self) -> Expr {
        self.clone()
    }
}

/// What a macro takes where a number or a vector will do.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for a number or a vector in a formula",
    label = "not a variable, an expression, a number, an `Interval`, or an array of these"
)]
pub trait Shaped {
    /// The value as an expression, which may be a vector.
    fn shaped(&self) -> Expr;
}

#[diagnostic::do_not_recommend]
impl<T: Operand + ?Sized> Shaped for T {
    fn shaped(&self) -> Expr {
        self.operand()
    }
}

/// What a macro takes in the range of a quantifier. Whether an [`Expr`] is constant shows only
/// when a model takes it.
#[diagnostic::on_unimplemented(
    message = "the range of `forall` or `exists` must be constant, and `{Self}` is not",
    label = "not a number",
    note = "give a fixed range, and state the rest inside the block, with `=>` or `and`"
)]
pub trait Constant {
    /// The value as an expression.
    fn constant(&self) -> Expr;
}

macro_rules! constants {
    ($($kind:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Constant for $kind {
            fn constant(&self) -> Expr {
                self.operand()
            }
        }
    )*};
}

constants!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64, bool, Expr);

/// What a macro takes before an index.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot take an index in a formula",
    label = "not a slice, an array or a `Vec`",
    note = "other Rust code goes in braces, as in `{{ map[&key] }}`"
)]
pub trait Indexed {
    /// What it holds.
    type Item;

    /// How many items it holds.
    fn length(&self) -> usize;

    /// The item at a position below its length.
    fn item(&self, position: usize) -> &Self::Item;

    /// Whether it is an array at all, which the type of an [`Expr`] does not tell.
    fn is_array(&self) -> bool {
        true
    }
}

/// What a macro takes after the `in` of a loop. It is [`Indexed`] with a message of its own.
#[diagnostic::on_unimplemented(
    message = "a loop cannot run over `{Self}`",
    label = "not a slice, an array or a `Vec`",
    note = "a range is written in the formula, as in `for i in 0..n`"
)]
pub trait Listed: Indexed {}

#[diagnostic::do_not_recommend]
impl<T: Indexed + ?Sized> Listed for T {}

macro_rules! arrays {
    ($([$($bounds:tt)*] $array:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($bounds)*> Indexed for $array {
            type Item = T;

            fn length(&self) -> usize {
                self.len()
            }

            fn item(&self, position: usize) -> &T {
                &self[position]
            }
        }

        // One implementation for every reference would overlap with that for operands.
        arrays!(@shaped [$($bounds)*] $array);
        arrays!(@shaped [$($bounds)*] &$array);
        arrays!(@shaped [$($bounds)*] &&$array);
        arrays!(@shaped [$($bounds)*] &mut $array);
    )*};
    (@shaped [$($bounds:tt)*] $array:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($bounds)*> Shaped for $array where T: Shaped {
            fn shaped(&self) -> Expr {
                Expr::vector(self.iter().map(T::shaped).collect())
            }
        }
    };
}

arrays!(
    [T] [T], [T, const N: usize] [T; N], [T] Vec<T>, [T] VecDeque<T>,
    [T] Box<[T]>, [T] Rc<[T]>, [T] Arc<[T]>, [T: Clone] Cow<'_, [T]>
);

#[diagnostic::do_not_recommend]
impl Indexed for Expr {
    type Item = Self;

    fn length(&self) -> usize {
        self.components().map_or(0, <[Self]>::len)
    }

    fn item(&self, position: usize) -> &Self {
        &self.components().unwrap_or_default()[position]
    }

    fn is_array(&self) -> bool {
        self.components().is_some()
    }
}

/// What a macro takes where a condition is needed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a constraint",
    label = "compare this with something, using `=`, `!=`, `<`, `<=`, `>` or `>=`",
    note = "only a `Constraint` or a `bool` is a condition as it stands"
)]
pub trait Condition {
    /// The condition, in the form that the macros work on.
    fn condition(&self) -> Expr;
}

#[diagnostic::do_not_recommend]
impl Condition for bool {
    fn condition(&self) -> Expr {
        Expr(Form::Truth(*self))
    }
}

#[diagnostic::do_not_recommend]
impl Condition for Constraint {
    fn condition(&self) -> Expr {
        self.0.clone()
    }
}

/// What a macro takes where a name that is no function is called as a constraint.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a relation",
    label = "only a `Relation` can be called as a constraint",
    note = "`relation!` builds one from its rows"
)]
pub trait Called {
    /// The relation.
    fn relation(&self) -> &Relation;
}

#[diagnostic::do_not_recommend]
impl Called for Relation {
    fn relation(&self) -> &Relation {
        self
    }
}

macro_rules! references {
    ($($reference:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Operand + ?Sized> Operand for $reference {
            fn operand(&self) -> Expr {
                T::operand(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Constant + ?Sized> Constant for $reference {
            fn constant(&self) -> Expr {
                T::constant(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Condition + ?Sized> Condition for $reference {
            fn condition(&self) -> Expr {
                T::condition(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Called + ?Sized> Called for $reference {
            fn relation(&self) -> &Relation {
                T::relation(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Indexed + ?Sized> Indexed for $reference {
            type Item = T::Item;

            fn length(&self) -> usize {
                T::length(self)
            }

            fn item(&self, position: usize) -> &T::Item {
                T::item(self, position)
            }

            fn is_array(&self) -> bool {
                T::is_array(self)
            }
        }
    )*};
}

references!(&T, &mut T);
