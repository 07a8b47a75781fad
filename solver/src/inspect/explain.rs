//! Constraints as mathematics, with their primitives and their derivatives.

use std::fmt::{self, Display, Write};

use solver_symbolic::graph::{Graph, Naming, Node, NodeId, Printer};

use crate::{Constraint, Error, Model};

impl Model {
    /// Each constraint as it was written and once it is simplified, the primitives that it is made
    /// of, and its derivatives. The text is for people, and its layout may change.
    pub fn explain(&self) -> impl Display {
        fmt::from_fn(|out| {
            let (problem, names) = (self.problem(), &self.builder);
            let mut graph = problem.graph.clone();
            for (&condition, origin) in problem.constraints.iter().zip(self.builder.origins()) {
                writeln!(out, "{}: {origin}", origin.location())?;
                explain(out, &mut graph, names, condition)?;
            }
            let Some(objective) = problem.objective else { return Ok(()) };
            writeln!(out, "{}", if objective.maximize { "maximize" } else { "minimize" })?;
            explain(out, &mut graph, names, objective.node)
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

    let ternary = graph.decompose(&[root])[0];
    let printer = Printer::primitives(graph, names, ternary);
    writeln!(out, "  primitives")?;
    printer.definitions().try_for_each(|line| writeln!(out, "    {line}"))?;
    writeln!(out, "    {}", printer.formula(ternary))?;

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
