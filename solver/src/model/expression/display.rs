//! Formulas as text.

use std::fmt::{self, Display};

use solver_symbolic::graph::Printer;

use super::{Constraint, Expr, Lowering};
use crate::Model;

impl Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(origin) = self.origin() {
            return out.write_str(origin.text());
        }
        if let Some(components) = self.components() {
            return out.debug_list().entries(components).finish();
        }
        let mut scratch = Model::new();
        let lowered = Lowering::scratch(&mut scratch).lower(self, None);
        let root = match lowered {
            Ok(root) => root.node(),
            Err(error) => return write!(out, "<{}>", error.message()),
        };
        let printer = Printer::compact(&scratch.problem().graph, &scratch.builder, &[root]);
        write!(out, "{}", printer.formula(root))?;
        printer.definitions().try_for_each(|line| write!(out, ", where {line}"))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, out)
    }
}

impl Display for Constraint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.0, out)
    }
}

impl fmt::Debug for Constraint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, out)
    }
}
