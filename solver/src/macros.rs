//! The macros. They pass `$crate` on, so that they work under any name for this crate.

/// Builds a [`Constraint`](crate::Constraint) from mathematics.
///
/// The formula is parsed, simplified and differentiated at compile time. A name in it is a Rust
/// binding, which is borrowed: a variable, an expression, a number, an [`Interval`](crate::Interval),
/// or an array of these. A decimal stands for its exact value.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.vars("x", 3, -10.0..=10.0);
/// let radius = 2.5;
/// model.add(constraint!(sum(i in 0..3, x[i]^2) = radius^2));
///
/// // One call may hold several constraints, loops and shared terms.
/// model.add(constraint! {
///     let mean = (x[0] + x[1] + x[2])/3;
///     0 < mean <= 1;
///     for i in 1..x.len() { x[i] = x[i - 1] + 1; }
/// });
/// assert_eq!(model.check(), Ok(()));
/// ```
///
/// | Form | Meaning |
/// |---|---|
/// | `+ - * / ^`, `pi`, `sin(x)`, … | Arithmetic. `-3^2` is -9. |
/// | `p.x`, `m[i][j]`, `v.len()`, `{ any_rust }` | Rust values. |
/// | `sum(i in a..b if c, e)`, `product(…)` | Ranges and filters may be run-time values. An index is an `i64`. |
/// | `if c { a } else { b }` | A piecewise expression. |
/// | `[a, b, c]`, `dot`, `cross`, `norm` | Vectors. |
/// | `= != < <= > >=` | Comparisons, which chain. |
/// | `e in [0, 1] \| {3, 4}` | Membership. |
/// | `not`, `and`, `or`, `=>` | Logic, from the tightest to the loosest. |
/// | `forall t in [0, 1] { c; }`, `exists …` | Constraints that hold for every value of `t`, or for some. |
/// | `all_different(v)`, `relation(a, b)` | Finite constraints. |
///
/// A mistake in the notation is a compile error. What only run time can see, such as an index out
/// of range, is an [`Error`](crate::Error) of the model that the constraint is added to.
#[macro_export]
macro_rules! constraint {
    ($($formula:tt)*) => {
        $crate::__private::constraint!($crate $($formula)*)
    };
}

/// Builds an [`Expr`](crate::Expr), for an objective or a shared term, in the notation of
/// [`constraint!`].
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let [x, y] = ["x", "y"].map(|name| model.var(name, -2.0..=2.0));
/// let distance = expr!(hypot(x - 1, y));
/// model.add(constraint!(distance >= 0.5));
/// model.minimize(expr!(distance + x^2));
/// assert_eq!(distance.to_string(), "hypot(x - 1, y)");
/// ```
#[macro_export]
macro_rules! expr {
    ($($formula:tt)*) => {
        $crate::__private::expr!($crate $($formula)*)
    };
}
