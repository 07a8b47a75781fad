//! Finite relations and the propagation rules that they generate.
//!
//! The rules are those of Apt and Monfroy (1999). Cylindrical closures and path consistency follow
//! chapter 5 of Lee (1992).

pub mod bits;
mod chr;
mod closure;
mod equality;
mod inclusion;
mod items;
mod network;
mod rules;
mod table;
#[cfg(test)]
mod tests;

pub use chr::chr_program;
pub use items::Items;
pub use network::RelationNetwork;
pub use rules::{Rule, RuleMasks, RuleOptions};
pub use table::{Column, Propagation, Symbols, Table, TableError, wrong_length};
