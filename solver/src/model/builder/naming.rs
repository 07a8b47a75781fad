//! The names of a model's variables and parameters, and formulas printed with them.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::sync::Arc;

use solver_symbolic::graph::{Naming, Node, NodeId, Printer};
use solver_symbolic::relation::Symbols;

use super::Builder;
use crate::Var;
use crate::model::variable::Lineage;

/// About how much of a formula is printed, where it stands in for text that nobody wrote.
const EXCERPT_BYTES: usize = 100;

impl Builder {
    /// One for each variable.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The uncertain parameters that have names, each with its index.
    pub fn parameter_names(&self) -> &[(u32, Arc<str>)] {
        &self.parameter_names
    }

    /// The symbols that the variable at `index` ranges over, if it is of an `enum`.
    pub fn symbols(&self, index: usize) -> Option<&Symbols> {
        self.symbols.get(&u32::try_from(index).ok()?)
    }

    /// The symbols of every such variable, by its index.
    pub fn all_symbols(&self) -> BTreeMap<u32, Symbols> {
        self.symbols.iter().map(|(&index, symbols)| (index, symbols.clone())).collect()
    }

    pub(in crate::model) fn lineage(&self) -> &Lineage {
        &self.lineage
    }

    /// The index of the first variable with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        let by_name = self.by_name.get_or_init(|| {
            let mut indices: Vec<u32> = (0..self.names.len() as u32).collect();
            indices.sort_by_key(|&index| &self.names[index as usize]);
            indices
        });
        let place = by_name.partition_point(|&index| self.names[index as usize].as_str() < name);
        let index = *by_name.get(place)? as usize;
        (self.names.get(index)? == name).then_some(index)
    }

    /// The handle of the variable at this index, which must exist.
    pub fn handle(&self, index: usize) -> Var {
        self.lineage.handle(index as u32)
    }

    /// Whether `variable` is one of this model's.
    pub fn owns(&self, variable: Var) -> bool {
        variable.index() < self.names.len() && variable.is_in(self.lineage.runs())
    }

    /// The start of a formula, as mathematics.
    pub fn excerpt(&self, node: NodeId) -> String {
        Printer::excerpt(&self.problem.graph, self, node, EXCERPT_BYTES)
    }
}

/// A builder that serves only to print a formula has no names for its variables.
impl Naming for Builder {
    fn write_name(&self, node: &Node, out: &mut dyn Write) -> fmt::Result {
        match *node {
            Node::Variable(index) => match self.names.get(index as usize) {
                Some(name) => out.write_str(name),
                None => write!(out, "v{index}"),
            },
            Node::Parameter(index) => {
                let named = &self.parameter_names;
                match named.binary_search_by_key(&index, |entry| entry.0) {
                    Ok(place) => out.write_str(&named[place].1),
                    Err(_) => write!(out, "{:#}", self.problem.parameters[index as usize]),
                }
            }
            Node::Bound(number) => out.write_str(&self.bound_names[number as usize]),
            Node::Row(table, _) => out.write_str(self.problem.tables[table as usize].name()),
            _ => Ok(()),
        }
    }

    fn symbol(&self, variable: u32, value: i64) -> Option<&str> {
        Some(self.symbols(variable as usize)?.get(usize::try_from(value).ok()?)?)
    }
}
