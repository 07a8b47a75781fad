//! The fingerprint that release 1 wrote: a hash of the graph, as its builders simplified it.
//!
//! It is worked out only to open that release's files. They stay open because the builders keep
//! their normal form, and better simplification goes where the core compiles a model.

use solver_symbolic::graph::{Constant, Node};

use super::digest::Digest;
use crate::{Interval, Model};

impl Digest {
    fn interval(&mut self, range: Interval) {
        self.number(range.lo().to_bits());
        self.number(range.hi().to_bits());
    }

    /// The operation, without its operands.
    fn operation(&mut self, node: &Node) {
        match node {
            Node::Constant(Constant::Rational(value)) => {
                self.tagged("rational", value.numerator() as u64);
                self.number(value.denominator() as u64);
            }
            Node::Constant(Constant::Decimal(digits)) => self.text(digits),
            Node::Constant(Constant::Float(bits)) => self.tagged("float", *bits),
            Node::Constant(Constant::Pi) => self.text("pi"),
            Node::Variable(index) => self.tagged("variable", (*index).into()),
            Node::Parameter(index) => self.tagged("parameter", (*index).into()),
            Node::Sum { terms, .. } => self.tagged("sum", terms.len() as u64),
            Node::Product(factors) => self.tagged("product", factors.len() as u64),
            Node::Power(_, exponent) => self.tagged("power", *exponent as u64),
            Node::Unary(function, _) => self.text(function.name()),
            Node::Binary(function, ..) => self.text(function.name()),
            Node::Select(..) => self.text("if"),
            Node::Truth(holds) => self.tagged("truth", (*holds).into()),
            Node::Compare(comparison, ..) => self.text(comparison.symbol()),
            Node::Not(_) => self.text("not"),
            Node::And(operands) => self.tagged("and", operands.len() as u64),
            Node::Or(operands) => self.tagged("or", operands.len() as u64),
            Node::AllDifferent(operands) => self.tagged("all_different", operands.len() as u64),
            Node::Row(table, _) => self.tagged("row", (*table).into()),
            // Release 1 had none, so any word serves that it did not use.
            Node::Bound(_) | Node::Quantified(_) => self.text("quantifier"),
        }
    }
}

/// 32 hexadecimal digits.
pub(super) fn fingerprint(model: &Model) -> String {
    let (problem, mut digest) = (model.problem(), Digest::default());
    for (name, variable) in model.names().zip(&problem.variables) {
        digest.tagged(name, variable.whole.into());
        digest.number(variable.depth.map_or(u64::MAX, u64::from));
        digest.interval(variable.outer);
        digest.interval(variable.inner);
    }
    digest.tagged("parameters", problem.parameters.len() as u64);
    problem.parameters.iter().for_each(|&range| digest.interval(range));
    for table in &problem.tables {
        digest.tagged("table", table.arity() as u64);
        table.rows().flatten().for_each(|&cell| digest.number(cell as u64));
    }
    let mut roots = problem.constraints.clone();
    if let Some(objective) = problem.objective {
        digest.tagged("objective", objective.maximize.into());
        roots.push(objective.node);
    }
    // A node counts by what it is, and not by its id, which depends on the order of reading. So do
    // the terms of a sum and the factors of a product, which are kept in the order of their ids.
    let mut hashes = vec![0_u128; problem.graph.node_count()];
    let (mut own, mut operands) = (Digest::default(), Vec::new());
    for id in problem.graph.reachable(&roots) {
        let node = problem.graph.node(id);
        operands.clear();
        node.for_each_operand(|operand| operands.push(hashes[operand.index()]));
        match node {
            Node::Sum { .. } => operands.as_chunks_mut::<2>().0.sort_unstable(),
            Node::Product(_) => operands.sort_unstable(),
            _ => {}
        }
        own.operation(node);
        own.hashes(operands.iter().copied());
        hashes[id.index()] = own.hash();
    }
    digest.hashes(roots.iter().map(|root| hashes[root.index()]));
    format!("{:032x}", digest.hash())
}
