//! Finite relations and the propagation rules that they generate.

mod table;

pub use table::{Column, Propagation, Symbols, Table, TableError, wrong_length};
