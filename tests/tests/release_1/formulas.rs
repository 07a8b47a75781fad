//! Variables, expressions and constraints.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::{Product, Sum};
use std::ops::{
    Add, AddAssign, BitAnd, BitOr, Div, DivAssign, Index, Mul, MulAssign, Neg, Not, Sub, SubAssign,
};
use std::panic::{RefUnwindSafe, UnwindSafe};

use solver::split::Case;
use solver::{Constraint, Domain, Expr, Interval, Operand, Ranges, Relation, Solution, Store, Var};

implements!(Var: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Operand + Neg<Output = Expr>);
implements!(Var: Clone + Copy + Debug + PartialEq + Eq + Hash);
implements!(Expr: From<Var>);
implements!(for [R: Operand] Var: Add<R, Output = Expr> + Sub<R, Output = Expr>);
implements!(for [R: Operand] Var: Mul<R, Output = Expr> + Div<R, Output = Expr>);
implements!(for [R: Operand] &'a Var: Add<R, Output = Expr> + Sub<R, Output = Expr>);
implements!(for [R: Operand] &'a Var: Mul<R, Output = Expr> + Div<R, Output = Expr>);
implements!(f64: Add<Var, Output = Expr> + Add<&'a Var, Output = Expr> + Sub<Var, Output = Expr>);
implements!(f64: Sub<&'a Var, Output = Expr> + Mul<Var, Output = Expr>);
implements!(f64: Mul<&'a Var, Output = Expr> + Div<Var, Output = Expr>);
implements!(f64: Div<&'a Var, Output = Expr>);
implements!(i32: Add<Var, Output = Expr> + Add<&'a Var, Output = Expr> + Sub<Var, Output = Expr>);
implements!(i32: Sub<&'a Var, Output = Expr> + Mul<Var, Output = Expr>);
implements!(i32: Mul<&'a Var, Output = Expr> + Div<Var, Output = Expr>);
implements!(i32: Div<&'a Var, Output = Expr>);
implements!(Interval: Add<Var, Output = Expr> + Add<&'a Var, Output = Expr>);
implements!(Interval: Sub<Var, Output = Expr> + Sub<&'a Var, Output = Expr>);
implements!(Interval: Mul<Var, Output = Expr> + Mul<&'a Var, Output = Expr>);
implements!(Interval: Div<Var, Output = Expr> + Div<&'a Var, Output = Expr>);
implements!(&'a Var: Neg<Output = Expr>);
implements!(Solution: Index<Var, Output = Interval>);
implements!(Ranges<'a>: Index<Var, Output = Interval>);
implements!(Store: Index<Var, Output = Domain>);
implements!(Case: Index<Var, Output = Domain>);
const _: fn(&Var) -> Expr = Var::sqrt;
const _: fn(&Var) -> Expr = Var::cbrt;
const _: fn(&Var) -> Expr = Var::exp;
const _: fn(&Var) -> Expr = Var::ln;
const _: fn(&Var) -> Expr = Var::log2;
const _: fn(&Var) -> Expr = Var::log10;
const _: fn(&Var) -> Expr = Var::sin;
const _: fn(&Var) -> Expr = Var::cos;
const _: fn(&Var) -> Expr = Var::tan;
const _: fn(&Var) -> Expr = Var::asin;
const _: fn(&Var) -> Expr = Var::acos;
const _: fn(&Var) -> Expr = Var::atan;
const _: fn(&Var) -> Expr = Var::sinh;
const _: fn(&Var) -> Expr = Var::cosh;
const _: fn(&Var) -> Expr = Var::tanh;
const _: fn(&Var) -> Expr = Var::asinh;
const _: fn(&Var) -> Expr = Var::acosh;
const _: fn(&Var) -> Expr = Var::atanh;
const _: fn(&Var) -> Expr = Var::abs;
const _: fn(&Var) -> Expr = Var::sign;
const _: fn(&Var) -> Expr = Var::floor;
const _: fn(&Var) -> Expr = Var::ceil;
const _: fn(&Var) -> Expr = Var::sqr;
const _: fn(&Var, i32) -> Expr = Var::powi;
const _: () = {
    fn pow(this: &Var, other: impl Operand) -> Expr {
        Var::pow(this, other)
    }
    fn atan2(this: &Var, other: impl Operand) -> Expr {
        Var::atan2(this, other)
    }
    fn min(this: &Var, other: impl Operand) -> Expr {
        Var::min(this, other)
    }
    fn max(this: &Var, other: impl Operand) -> Expr {
        Var::max(this, other)
    }
    fn hypot(this: &Var, other: impl Operand) -> Expr {
        Var::hypot(this, other)
    }
    fn equals(this: &Var, other: impl Operand) -> Constraint {
        Var::equals(this, other)
    }
    fn differs_from(this: &Var, other: impl Operand) -> Constraint {
        Var::differs_from(this, other)
    }
    fn less_than(this: &Var, other: impl Operand) -> Constraint {
        Var::less_than(this, other)
    }
    fn at_most(this: &Var, other: impl Operand) -> Constraint {
        Var::at_most(this, other)
    }
    fn greater_than(this: &Var, other: impl Operand) -> Constraint {
        Var::greater_than(this, other)
    }
    fn at_least(this: &Var, other: impl Operand) -> Constraint {
        Var::at_least(this, other)
    }
    const fn index(this: Var) -> usize {
        Var::index(this)
    }
};

implements!(Expr: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Display + Debug + From<i8>);
implements!(Expr: From<i16> + From<i32> + From<i64> + From<i128> + From<isize> + From<u8>);
implements!(Expr: From<u16> + From<u32> + From<u64> + From<u128> + From<usize> + From<f32>);
implements!(Expr: From<f64> + From<Interval> + From<bool> + Operand + Neg<Output = Expr> + Clone);
implements!(Expr: Default);
implements!(for [R: Operand] Expr: Add<R, Output = Expr> + AddAssign<R> + Sub<R, Output = Expr>);
implements!(for [R: Operand] Expr: SubAssign<R> + Mul<R, Output = Expr> + MulAssign<R>);
implements!(for [R: Operand] Expr: Div<R, Output = Expr> + DivAssign<R>);
implements!(for [R: Operand] &'a Expr: Add<R, Output = Expr> + Sub<R, Output = Expr>);
implements!(for [R: Operand] &'a Expr: Mul<R, Output = Expr> + Div<R, Output = Expr>);
implements!(f64: Add<Expr, Output = Expr> + Add<&'a Expr, Output = Expr>);
implements!(f64: Sub<Expr, Output = Expr> + Sub<&'a Expr, Output = Expr>);
implements!(f64: Mul<Expr, Output = Expr> + Mul<&'a Expr, Output = Expr>);
implements!(f64: Div<Expr, Output = Expr> + Div<&'a Expr, Output = Expr>);
implements!(i32: Add<Expr, Output = Expr> + Add<&'a Expr, Output = Expr>);
implements!(i32: Sub<Expr, Output = Expr> + Sub<&'a Expr, Output = Expr>);
implements!(i32: Mul<Expr, Output = Expr> + Mul<&'a Expr, Output = Expr>);
implements!(i32: Div<Expr, Output = Expr> + Div<&'a Expr, Output = Expr>);
implements!(Interval: Add<Expr, Output = Expr> + Add<&'a Expr, Output = Expr>);
implements!(Interval: Sub<Expr, Output = Expr> + Sub<&'a Expr, Output = Expr>);
implements!(Interval: Mul<Expr, Output = Expr> + Mul<&'a Expr, Output = Expr>);
implements!(Interval: Div<Expr, Output = Expr> + Div<&'a Expr, Output = Expr>);
implements!(&'a Expr: Neg<Output = Expr>);
implements!(for [T: Operand] Expr: Sum<T> + Product<T>);
const _: fn(&Expr) -> Expr = Expr::sqrt;
const _: fn(&Expr) -> Expr = Expr::cbrt;
const _: fn(&Expr) -> Expr = Expr::exp;
const _: fn(&Expr) -> Expr = Expr::ln;
const _: fn(&Expr) -> Expr = Expr::log2;
const _: fn(&Expr) -> Expr = Expr::log10;
const _: fn(&Expr) -> Expr = Expr::sin;
const _: fn(&Expr) -> Expr = Expr::cos;
const _: fn(&Expr) -> Expr = Expr::tan;
const _: fn(&Expr) -> Expr = Expr::asin;
const _: fn(&Expr) -> Expr = Expr::acos;
const _: fn(&Expr) -> Expr = Expr::atan;
const _: fn(&Expr) -> Expr = Expr::sinh;
const _: fn(&Expr) -> Expr = Expr::cosh;
const _: fn(&Expr) -> Expr = Expr::tanh;
const _: fn(&Expr) -> Expr = Expr::asinh;
const _: fn(&Expr) -> Expr = Expr::acosh;
const _: fn(&Expr) -> Expr = Expr::atanh;
const _: fn(&Expr) -> Expr = Expr::abs;
const _: fn(&Expr) -> Expr = Expr::sign;
const _: fn(&Expr) -> Expr = Expr::floor;
const _: fn(&Expr) -> Expr = Expr::ceil;
const _: fn(&Expr) -> Expr = Expr::sqr;
const _: fn(&Expr, i32) -> Expr = Expr::powi;
const _: () = {
    fn pow(this: &Expr, other: impl Operand) -> Expr {
        Expr::pow(this, other)
    }
    fn atan2(this: &Expr, other: impl Operand) -> Expr {
        Expr::atan2(this, other)
    }
    fn min(this: &Expr, other: impl Operand) -> Expr {
        Expr::min(this, other)
    }
    fn max(this: &Expr, other: impl Operand) -> Expr {
        Expr::max(this, other)
    }
    fn hypot(this: &Expr, other: impl Operand) -> Expr {
        Expr::hypot(this, other)
    }
    fn equals(this: &Expr, other: impl Operand) -> Constraint {
        Expr::equals(this, other)
    }
    fn differs_from(this: &Expr, other: impl Operand) -> Constraint {
        Expr::differs_from(this, other)
    }
    fn less_than(this: &Expr, other: impl Operand) -> Constraint {
        Expr::less_than(this, other)
    }
    fn at_most(this: &Expr, other: impl Operand) -> Constraint {
        Expr::at_most(this, other)
    }
    fn greater_than(this: &Expr, other: impl Operand) -> Constraint {
        Expr::greater_than(this, other)
    }
    fn at_least(this: &Expr, other: impl Operand) -> Constraint {
        Expr::at_least(this, other)
    }
};

implements!(Constraint: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Display + Debug + Clone);
implements!(Constraint: BitAnd<Output = Constraint> + BitOr<Output = Constraint>);
implements!(Constraint: Not<Output = Constraint>);
const _: fn(Constraint, Constraint) -> Constraint = Constraint::implies;
const _: () = {
    fn all(conditions: impl IntoIterator<Item = Constraint>) -> Constraint {
        Constraint::all(conditions)
    }
    fn any(conditions: impl IntoIterator<Item = Constraint>) -> Constraint {
        Constraint::any(conditions)
    }
    fn all_different(operands: impl IntoIterator<Item: Operand>) -> Constraint {
        Constraint::all_different(operands)
    }
    fn row(relation: &Relation, operands: impl IntoIterator<Item: Operand>) -> Constraint {
        Constraint::row(relation, operands)
    }
    fn select(this: Constraint, then: impl Operand, otherwise: impl Operand) -> Expr {
        Constraint::select(this, then, otherwise)
    }
};

implements!(i8: Operand);
implements!(i16: Operand);
implements!(i32: Operand);
implements!(i64: Operand);
implements!(i128: Operand);
implements!(isize: Operand);
implements!(u8: Operand);
implements!(u16: Operand);
implements!(u32: Operand);
implements!(u64: Operand);
implements!(u128: Operand);
implements!(usize: Operand);
implements!(f32: Operand);
implements!(f64: Operand);
implements!(Interval: Operand);
implements!(bool: Operand);
implements!(for [T: Operand + ?Sized] &'a T: Operand);
implements!(for [T: Operand + ?Sized] &'a mut T: Operand);
