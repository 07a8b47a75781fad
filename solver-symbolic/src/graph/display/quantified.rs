//! A quantifier as text. Its body is in another graph, and so takes a printer of its own.

use std::fmt::{self, Write};

use super::{Level, Naming, Printer};
use crate::graph::{Node, Quantified};

/// The names of the variables of a binder.
struct Inside<'a> {
    outer: &'a Printer<'a>,
    quantified: &'a Quantified,
}

impl Naming for Inside<'_> {
    fn write_name(&self, node: &Node, out: &mut dyn Write) -> fmt::Result {
        let Quantified { binder, arguments } = self.quantified;
        let Node::Variable(index) = *node else { return self.outer.naming.write_name(node, out) };
        match arguments.get(index as usize) {
            Some(&argument) => self.outer.operand(out, argument, Level::Atom, 0),
            None => out.write_str(&binder.bindings[index as usize - arguments.len()].name),
        }
    }

    fn symbol(&self, variable: u32, value: i64) -> Option<&str> {
        match *self.outer.graph.node(*self.quantified.arguments.get(variable as usize)?) {
            Node::Variable(outer) => self.outer.naming.symbol(outer, value),
            _ => None,
        }
    }
}

impl Printer<'_> {
    pub(super) fn quantified(&self, out: &mut dyn Write, quantified: &Quantified) -> fmt::Result {
        let (binder, inside) = (&quantified.binder, Inside { outer: self, quantified });
        let printer = Printer::compact(&binder.graph, &inside, &[binder.body]);
        write!(out, "{}", binder.quantifier)?;
        for (position, binding) in binder.bindings.iter().enumerate() {
            let [lo, hi] = binding.ends.map(|end| printer.formula(end));
            write!(
                out,
                "{} {} in [{lo}, {hi}]",
                if position > 0 { "," } else { "" },
                binding.name
            )?;
        }
        out.write_str(" { ")?;
        printer.definitions().try_for_each(|line| write!(out, "let {line}; "))?;
        write!(out, "{} }}", printer.formula(binder.body))
    }
}
