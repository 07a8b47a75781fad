//! Constraints as mathematics, with their primitives and their derivatives.

use std::fmt::{self, Display, Write};

use solver_symbolic::graph::{Graph, Naming, Node, NodeId, Printer};

use super::expression::Lowering;
use super::{Constraint, Expr};
use crate::{Error, Model};

/// The names of the leaves of a model's graph. A scratch model has none for its variables.
pub(super) struct Names<'a>(&'a Model);

impl Naming for Names<'_> {
    fn write_name(&self, node: &Node, out: &mut dyn Write) -> fmt::Result {
        match *node {
            Node::Variable(index) => match self.0.names.get(index as usize) {
                Some(name) => out.write_str(name),
                None => write!(out, "v{index}"),
            },
            Node::Parameter(index) => {
                let named = &self.0.parameter_names;
                match named.binary_search_by_key(&index, |entry| entry.0) {
                    Ok(place) => out.write_str(&named[place].1),
                    Err(_) => write!(out, "{:#}", self.0.problem.parameters[index as usize]),
                }
            }
            Node::Row(table, _) => out.write_str(self.0.problem.tables[table as usize].name()),
            _ => Ok(()),
        }
    }

    fn symbol(&self, variable: u32, value: i64) -> Option<&str> {
        Some(self.0.symbols(variable as usize)?.get(usize::try_from(value).ok()?)?)
    }
}

impl Model {
    /// Each constraint as it was written and once it is simplified, the primitives that it is made
    /// of, and its derivatives. The text is for people, and its layout may change.
    pub fn explain(&self) -> impl Display {
        fmt::from_fn(|out| {
            let (mut graph, names) = (self.problem.graph.clone(), self.naming());
            for (&condition, origin) in self.problem.constraints.iter().zip(&self.origins) {
                writeln!(out, "{}: {origin}", origin.location())?;
                explain(out, &mut graph, &names, condition)?;
            }
            let Some(objective) = self.problem.objective else { return Ok(()) };
            writeln!(out, "{}", if objective.maximize { "maximize" } else { "minimize" })?;
            explain(out, &mut graph, &names, objective.node)
        })
    }

    /// As [`explain`](Self::explain), for one constraint, which need not have been added.
    ///
    /// # Errors
    /// The mistake that adding the constraint would find.
    #[track_caller]
    pub fn describe(&self, constraint: &Constraint) -> Result<String, Error> {
        let mut alone = self.declarations_only();
        alone.try_add(constraint)?;
        Ok(alone.explain().to_string())
    }

    pub(super) fn naming(&self) -> Names<'_> {
        Names(self)
    }

    /// The model's variables and parameters, with nothing else.
    fn declarations_only(&self) -> Self {
        let mut alone = Self::new();
        alone.problem.parameters.clone_from(&self.problem.parameters);
        Self {
            names: self.names.clone(),
            symbols: self.symbols.clone(),
            parameter_names: self.parameter_names.clone(),
            lineage: self.lineage.clone(),
            lowered: self.lowered.parameters_only(),
            ..alone
        }
    }
}

fn explain(
    out: &mut dyn Write,
    graph: &mut Graph,
    names: &dyn Naming,
    root: NodeId,
) -> fmt::Result {
    let printer = Printer::compact(graph, names, &[root]);
    writeln!(out, "  simplified\n    {}", printer.formula(root))?;
    printer.definitions().try_for_each(|line| writeln!(out, "      where {line}"))?;

    let printer = Printer::primitives(graph, names, root);
    writeln!(out, "  primitives")?;
    printer.definitions().try_for_each(|line| writeln!(out, "    {line}"))?;
    writeln!(out, "    {}", printer.formula(root))?;

    let (title, value) = match *graph.node(root) {
        Node::Compare(_, left, right) => {
            ("derivatives of left - right", graph.subtract(left, right))
        }
        _ => ("derivatives", root),
    };
    let gradient = graph.gradient(value);
    if gradient.is_empty() {
        return Ok(());
    }
    let derivatives: Vec<NodeId> = gradient.iter().map(|partial| partial.derivative).collect();
    let printer = Printer::compact(graph, names, &derivatives);
    writeln!(out, "  {title}")?;
    for partial in gradient {
        writeln!(
            out,
            "    d/d{} = {}",
            printer.formula(partial.input),
            printer.formula(partial.derivative)
        )?;
    }
    printer.definitions().try_for_each(|line| writeln!(out, "      where {line}"))
}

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
            Ok(root) => root,
            Err(error) => return write!(out, "<{}>", error.message()),
        };
        let names = scratch.naming();
        let printer = Printer::compact(&scratch.problem.graph, &names, &[root]);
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
