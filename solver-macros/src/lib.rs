//! The macros of the `solver` crate. Use them through that crate.
