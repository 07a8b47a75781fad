//! Operators and functions, for formulas that are not known until the program runs.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use solver_symbolic::graph::{Binary, Comparison, Unary};
use solver_symbolic::{binary_functions, unary_functions};

use super::{Constraint, Expr, Operand, Operation};
use crate::{Interval, Var};

macro_rules! operator {
    ($name:ident $method:ident, $assign:ident $assigning:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<R: Operand> $name<R> for Expr {
            type Output = Expr;

            fn $method(self, other: R) -> Expr {
                let ($a, $b) = (self, other.operand());
                $body
            }
        }

        impl<R: Operand> $assign<R> for Expr {
            fn $assigning(&mut self, other: R) {
                *self = std::mem::take(self).$method(other);
            }
        }

        operator!(@left $name $method: Var, &Var, &Expr);
        // One type of float and one of integer, so that a literal on the left needs no suffix.
        operator!(@number $name $method: f64, i32, Interval);
    };
    (@left $name:ident $method:ident: $($left:ty),*) => {$(
        impl<R: Operand> $name<R> for $left {
            type Output = Expr;

            fn $method(self, other: R) -> Expr {
                self.operand().$method(other)
            }
        }
    )*};
    (@number $name:ident $method:ident: $($left:ty),*) => {$(
        operator!(@right $name $method $left: Var, &Var, Expr, &Expr);
    )*};
    (@right $name:ident $method:ident $left:ty: $($right:ty),*) => {$(
        impl $name<$right> for $left {
            type Output = Expr;

            fn $method(self, other: $right) -> Expr {
                self.operand().$method(other)
            }
        }
    )*};
}

operator!(Add add, AddAssign add_assign, |a, b| a.join(Operation::Sum, b));
operator!(Sub sub, SubAssign sub_assign, |a, b| a.join(Operation::Sum, b.neg()));
operator!(Mul mul, MulAssign mul_assign, |a, b| a.join(Operation::Product, b));
operator!(Div div, DivAssign div_assign, |a, b| binary(Binary::Divide, a, b));

macro_rules! negation {
    ($($kind:ty),*) => {$(
        impl Neg for $kind {
            type Output = Expr;

            fn neg(self) -> Expr {
                Expr::new(Operation::Negate, vec![self.operand()])
            }
        }
    )*};
}

negation!(Var, &Var, Expr, &Expr);

impl<T: Operand> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        Self::new(Operation::Sum, terms.map(|term| term.operand()).collect::<Vec<_>>())
    }
}

impl<T: Operand> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        Self::new(Operation::Product, factors.map(|factor| factor.operand()).collect::<Vec<_>>())
    }
}

pub(super) fn binary(function: Binary, left: Expr, right: Expr) -> Expr {
    Expr::new(Operation::Binary(function), vec![left, right])
}

/// A method for each function in the graph's tables whose name is a word.
macro_rules! methods {
    ({} $kind:ident $($(#[$doc:meta])* $function:ident $name:tt)*) => {
        $(methods!($kind $(#[$doc])* $function $name);)*
    };
    (Unary $(#[$doc:meta])* $function:ident $method:ident) => {
        #[doc = concat!("`", stringify!($method), "(self)`.")]
        $(#[$doc])*
        pub fn $method(&self) -> Expr {
            Expr::new(Operation::Unary(Unary::$function), vec![self.operand()])
        }
    };
    (Binary $(#[$doc:meta])* $function:ident $method:ident) => {
        #[doc = concat!("`", stringify!($method), "(self, other)`.")]
        $(#[$doc])*
        pub fn $method(&self, other: impl Operand) -> Expr {
            binary(Binary::$function, self.operand(), other.operand())
        }
    };
    (Binary $(#[$doc:meta])* $function:ident $operator:tt) => {};
}

macro_rules! functions {
    ($kind:ident) => {
        functions!(@compare [$kind]
            equals Equal "=", differs_from NotEqual "!=", less_than Less "<", at_most LessEqual "<=",
            greater_than Greater ">", at_least GreaterEqual ">=");

        impl $kind {
            unary_functions!(methods {});
            binary_functions!(methods {});

            /// `self^other`. A constant whole exponent takes any base.
            pub fn pow(&self, other: impl Operand) -> Expr {
                binary(Binary::Pow, self.operand(), other.operand())
            }

            /// `self^2`.
            pub fn sqr(&self) -> Expr {
                self.pow(2)
            }

            /// A whole power, of any base.
            pub fn powi(&self, exponent: i32) -> Expr {
                self.pow(exponent)
            }
        }
    };
    (@compare [$kind:ty] $($method:ident $comparison:ident $symbol:literal),*) => {
        impl $kind {$(
            #[doc = concat!("The constraint `self ", $symbol, " other`.")]
            pub fn $method(&self, other: impl Operand) -> Constraint {
                Constraint(self.operand().compare(Comparison::$comparison, other.operand()))
            }
        )*}
    };
}

functions!(Var);
functions!(Expr);
