//! The pages of the manual, so that their examples are compiled and run.

#[cfg(doctest)]
#[doc = include_str!("../../docs/notation.md")]
struct Notation;

#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
struct Tutorial;
