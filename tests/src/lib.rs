//! What the tests share, and the pages of the manual, so that their examples are compiled and run.

pub mod functions;

#[cfg(doctest)]
#[doc = include_str!("../../docs/notation.md")]
struct Notation;

#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/proofs.md")]
struct Proofs;

#[cfg(doctest)]
#[doc = include_str!("../../docs/optimisation.md")]
struct Optimisation;

#[cfg(doctest)]
#[doc = include_str!("../../docs/architecture.md")]
struct Architecture;

#[cfg(doctest)]
#[doc = include_str!("../../docs/peers.md")]
struct Peers;

#[cfg(doctest)]
#[doc = include_str!("../../docs/intervals.md")]
struct Intervals;

#[cfg(doctest)]
#[doc = include_str!("../../docs/domains.md")]
struct Domains;

#[cfg(doctest)]
#[doc = include_str!("../../docs/finite.md")]
struct Finite;

#[cfg(doctest)]
#[doc = include_str!("../../docs/files.md")]
struct Files;

#[cfg(doctest)]
#[doc = include_str!("../../docs/long-runs.md")]
struct LongRuns;

#[cfg(doctest)]
#[doc = include_str!("../../docs/sets.md")]
struct Sets;

#[cfg(doctest)]
#[doc = include_str!("../../docs/quantifiers.md")]
struct Quantifiers;
