//! The public interface of release 1 is still there. If this does not compile, neither does some
//! program that was written against that release, so mend the library and not this.
//!
//! It lists every documented item of that release. A function is coerced to a pointer of its type.
//! One that is `const` or generic, or returns `impl Trait`, is called from a function that has its
//! signature.
#![allow(
    dead_code,
    deprecated,
    reason = "the items are only named, and may since have been deprecated"
)]
#![allow(clippy::type_complexity, reason = "each type is spelled out as the release had it")]

/// Requires a type to meet some bounds, for any parameters in `for […]` and any lifetime `'a`.
macro_rules! implements {
    (for [$($generics:tt)*] $type:ty: $($bounds:tt)+) => {
        #[allow(clippy::extra_unused_lifetimes, clippy::needless_lifetimes)]
        #[allow(clippy::implied_bounds_in_impls)]
        const _: () = {
            fn pin<'a, $($generics)*>(value: Box<$type>) -> Box<impl ?Sized + $($bounds)+> {
                value
            }
        };
    };
    ($type:ty: $($bounds:tt)+) => {
        implements!(for [] $type: $($bounds)+);
    };
}

mod finite;
mod formulas;
mod interval;
mod model;
mod programs;
mod search;
mod store;
