//! Domains with holes and open ends, and the store that narrows them.
//!
//! `set` is the domain itself. `arithmetic`, `function` and `relation` give each primitive on
//! domains, and `revise` runs them over the `formula` of one constraint. Two engines take that to a
//! fixed point: the incremental `store`, and the `holes` layer of the main search.

mod agenda;
mod arithmetic;
mod formula;
mod function;
mod grid;
mod holes;
mod linear;
mod piece;
mod relation;
mod revise;
mod set;
mod split;
mod store;
mod strategy;
mod trail;

pub use holes::layer;
pub use linear::{Remainder, SolvedForm, remainder};
pub use piece::Piece;
pub use set::Domain;
pub use split::{Ending, Exploration};
pub use store::{PIECE_CAP, Store};
pub use strategy::{Cut, Order, Pick, Strategy};

/// How much a revision may spend on detail.
#[derive(Clone, Copy, Debug)]
struct Effort {
    /// The most pieces that a value may have.
    cap: usize,
    /// Whether to test every end for being open, and to take few whole numbers one by one. This
    /// makes narrowing monotone, so that its fixed point does not depend on the order of work.
    thorough: bool,
}
