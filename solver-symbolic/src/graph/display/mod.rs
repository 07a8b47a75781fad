//! Nodes as text in the notation.

mod quantified;

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

use super::{Binary, Constant, Graph, Node, NodeId, Rational, Term};

/// No formula is printed deeper than this, which bounds the recursion.
const DEEPEST: usize = 40;
/// A shared part with more nodes than this gets a name, which keeps the text linear in the graph.
const LARGEST_REPEATED: usize = 24;

/// What the leaves of a graph are called.
pub trait Naming {
    /// Writes the name of a leaf, or of the table of a `Row`.
    fn write_name(&self, node: &Node, out: &mut dyn Write) -> fmt::Result;

    /// The symbol that `value` stands for beside this variable, if it ranges over symbols.
    fn symbol(&self, variable: u32, value: i64) -> Option<&str>;
}

/// How tightly a piece of text binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Compare,
    Sum,
    Product,
    Power,
    Atom,
}

/// Prints nodes, some of which it may call `_1`, `_2` and so on.
pub struct Printer<'a> {
    graph: &'a Graph,
    naming: &'a dyn Naming,
    /// The nodes that have such names, operands first.
    named: Vec<NodeId>,
}

impl<'a> Printer<'a> {
    /// Prints `roots` whole, but for parts that are deep, or large and repeated.
    pub fn compact(graph: &'a Graph, naming: &'a dyn Naming, roots: &[NodeId]) -> Self {
        let nodes = graph.reachable(roots);
        let mut uses = FxHashMap::<NodeId, usize>::default();
        let mut count = |id| *uses.entry(id).or_default() += 1;
        roots.iter().copied().for_each(&mut count);
        nodes.iter().for_each(|&id| graph.node(id).for_each_operand(&mut count));
        let mut shapes = FxHashMap::<NodeId, (usize, usize)>::default();
        let mut named = Vec::new();
        for id in nodes {
            let (mut size, mut depth) = (1, 1);
            graph.node(id).for_each_operand(|operand| {
                let shape = shapes[&operand];
                (size, depth) = (size + shape.0, depth.max(shape.1 + 1));
            });
            if depth >= DEEPEST || (uses[&id] > 1 && size > LARGEST_REPEATED) {
                named.push(id);
                (size, depth) = (1, 1);
            }
            shapes.insert(id, (size, depth));
        }
        Self { graph, naming, named }
    }

    /// Names every operation below `root`, so that each definition is one primitive.
    pub fn primitives(graph: &'a Graph, naming: &'a dyn Naming, root: NodeId) -> Self {
        let mut printer = Self::compact(graph, naming, &[root]);
        let is_operation =
            |&id: &NodeId| id != root && !graph.is_constant(id) && !graph.is_leaf(id);
        printer.named.extend(graph.reachable(&[root]).into_iter().filter(is_operation));
        printer.named.sort_unstable();
        printer.named.dedup();
        printer
    }

    /// The start of `root`, in about `length` bytes, in a time that does not depend on its size.
    pub fn excerpt(graph: &Graph, naming: &dyn Naming, root: NodeId, length: usize) -> String {
        let mut out = Excerpt { text: String::new(), length };
        let printer = Printer { graph, naming, named: Vec::new() };
        if printer.operand(&mut out, root, Level::Or, 0).is_err() {
            out.text.push('…');
        }
        out.text
    }

    /// One of the roots.
    pub fn formula(&self, id: NodeId) -> impl fmt::Display {
        fmt::from_fn(move |out| self.operand(out, id, Level::Or, 0))
    }

    /// What each name stands for, such as `_1 = x^2`, in an order that defines before it uses.
    pub fn definitions(&self) -> impl Iterator<Item = impl fmt::Display> {
        self.named.iter().zip(1..).map(move |(&id, number): (_, usize)| {
            fmt::from_fn(move |out| {
                write!(out, "_{number} = ")?;
                self.bracketed(out, id, Level::Sum, 0)
            })
        })
    }

    fn operand(&self, out: &mut dyn Write, id: NodeId, level: Level, depth: usize) -> fmt::Result {
        match self.named.binary_search(&id) {
            Ok(place) => write!(out, "_{}", place + 1),
            Err(_) if depth > DEEPEST => out.write_char('…'),
            Err(_) => self.bracketed(out, id, level, depth),
        }
    }

    /// The operation at `id`, in brackets if it binds less tightly than `level`.
    fn bracketed(
        &self,
        out: &mut dyn Write,
        id: NodeId,
        level: Level,
        depth: usize,
    ) -> fmt::Result {
        let node = self.graph.node(id);
        if level_of(node) >= level {
            return self.operation(out, node, depth + 1);
        }
        out.write_char('(')?;
        self.operation(out, node, depth + 1)?;
        out.write_char(')')
    }

    fn joined(
        &self,
        out: &mut dyn Write,
        ids: &[NodeId],
        between: &str,
        level: Level,
        depth: usize,
    ) -> fmt::Result {
        ids.iter().enumerate().try_for_each(|(position, &id)| {
            out.write_str(if position == 0 { "" } else { between })?;
            self.operand(out, id, level, depth)
        })
    }

    fn call(
        &self,
        out: &mut dyn Write,
        name: &str,
        arguments: &[NodeId],
        depth: usize,
    ) -> fmt::Result {
        write!(out, "{name}(")?;
        self.joined(out, arguments, ", ", Level::Or, depth)?;
        out.write_char(')')
    }

    fn operation(&self, out: &mut dyn Write, node: &Node, depth: usize) -> fmt::Result {
        match *node {
            Node::Constant(Constant::Rational(value)) => write_rational(out, value),
            Node::Constant(Constant::Decimal(ref text)) => out.write_str(text),
            Node::Constant(Constant::Float(bits)) => write!(out, "{:?}", f64::from_bits(bits)),
            Node::Constant(Constant::Pi) => out.write_str("pi"),
            Node::Variable(_) | Node::Parameter(_) | Node::Bound(_) => {
                self.naming.write_name(node, out)
            }
            Node::Quantified(ref quantified) => self.quantified(out, quantified),
            Node::Sum { ref terms, offset } => self.sum(out, terms, offset, depth),
            Node::Product(ref factors) => self.joined(out, factors, "*", Level::Power, depth),
            Node::Power(base, exponent) => {
                self.operand(out, base, Level::Atom, depth)?;
                write!(out, "^{exponent}")
            }
            Node::Unary(function, operand) => self.call(out, function.name(), &[operand], depth),
            Node::Binary(Binary::Add, a, b) => {
                self.joined(out, &[a, b], " + ", Level::Product, depth)
            }
            Node::Binary(Binary::Pow, a, b) => self.joined(out, &[a, b], "^", Level::Atom, depth),
            Node::Binary(function @ (Binary::Multiply | Binary::Divide), a, b) => {
                self.operand(out, a, Level::Product, depth)?;
                out.write_str(function.name())?;
                self.operand(out, b, Level::Power, depth)
            }
            Node::Binary(function, a, b) => self.call(out, function.name(), &[a, b], depth),
            Node::Select(test, then, otherwise) => {
                for (lead, id) in [("if ", test), (" { ", then), (" } else { ", otherwise)] {
                    out.write_str(lead)?;
                    self.operand(out, id, Level::Or, depth)?;
                }
                out.write_str(" }")
            }
            Node::Truth(holds) => out.write_str(if holds { "0 = 0" } else { "0 != 0" }),
            Node::Compare(comparison, left, right) => {
                self.side(out, left, right, depth)?;
                write!(out, " {} ", comparison.symbol())?;
                self.side(out, right, left, depth)
            }
            Node::Not(operand) => {
                out.write_str("not ")?;
                self.operand(out, operand, Level::Sum, depth)
            }
            Node::And(ref operands) => self.joined(out, operands, " and ", Level::Compare, depth),
            Node::Or(ref operands) => self.joined(out, operands, " or ", Level::And, depth),
            Node::AllDifferent(ref operands) => self.call(out, "all_different", operands, depth),
            Node::Row(_, ref operands) => {
                self.naming.write_name(node, out)?;
                self.call(out, "", operands, depth)
            }
        }
    }

    fn side(&self, out: &mut dyn Write, id: NodeId, other: NodeId, depth: usize) -> fmt::Result {
        if let (Some(value), &Node::Variable(variable)) =
            (self.graph.as_integer(id), self.graph.node(other))
            && let Some(symbol) = self.naming.symbol(variable, value)
        {
            return out.write_str(symbol);
        }
        self.operand(out, id, Level::Sum, depth)
    }

    fn sum(
        &self,
        out: &mut dyn Write,
        terms: &[Term],
        offset: NodeId,
        depth: usize,
    ) -> fmt::Result {
        let offset = (offset != NodeId::ZERO).then_some(Term::new(offset, NodeId::ONE));
        for (position, term) in terms.iter().chain(&offset).enumerate() {
            let exact = self.graph.as_rational(term.coefficient);
            let negative = exact.is_some_and(|value| value.numerator() < 0);
            out.write_str(match (position, negative) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            })?;
            let size =
                exact.and_then(|value| Rational::new(value.parts().0.abs(), value.parts().1));
            let bare = term.node != NodeId::ONE && size.and_then(Rational::as_integer) == Some(1);
            match size {
                _ if bare => {}
                Some(size) => write_rational(out, size)?,
                None => self.operand(out, term.coefficient, Level::Product, depth)?,
            }
            if term.node != NodeId::ONE {
                out.write_str(if bare { "" } else { "*" })?;
                self.operand(out, term.node, Level::Product, depth)?;
            }
        }
        Ok(())
    }
}

fn level_of(node: &Node) -> Level {
    match node {
        Node::Or(_) => Level::Or,
        Node::And(_) => Level::And,
        Node::Compare(..) | Node::Truth(_) | Node::Not(_) => Level::Compare,
        Node::Sum { .. } | Node::Select(..) | Node::Binary(Binary::Add, ..) => Level::Sum,
        Node::Constant(Constant::Rational(value))
            if value.numerator() < 0 || 10_i64.pow(18) % value.denominator() != 0 =>
        {
            Level::Product
        }
        Node::Constant(Constant::Float(bits)) if f64::from_bits(*bits) < 0.0 => Level::Product,
        Node::Product(_) | Node::Binary(Binary::Multiply | Binary::Divide, ..) => Level::Product,
        Node::Power(..) | Node::Binary(Binary::Pow, ..) => Level::Power,
        _ => Level::Atom,
    }
}

/// A fraction that came from a float prints as that float does, not as two numbers of 16 digits.
fn write_rational(out: &mut dyn Write, value: Rational) -> fmt::Result {
    let below = value.denominator().unsigned_abs();
    if below.is_power_of_two() && below > 1 << 32 {
        return write!(out, "{:?}", value.numerator() as f64 / below as f64);
    }
    write!(out, "{value}")
}

/// Refuses more text once it is long enough, which stops the printing.
struct Excerpt {
    text: String,
    length: usize,
}

impl Write for Excerpt {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        if self.text.len() >= self.length {
            return Err(fmt::Error);
        }
        self.text.write_str(more)
    }
}
