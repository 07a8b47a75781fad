//! A short name for what a model says, whatever its layout, comments and encoding.

use solver::{Interval, Model};
use solver_symbolic::graph::{Constant, Node, NodeId};
use xxhash_rust::xxh3::Xxh3;

/// Takes values in a form that is the same on every machine.
struct Digest(Xxh3);

impl Digest {
    fn number(&mut self, value: u64) {
        self.0.update(&value.to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.0.update(text.as_bytes());
    }

    fn tagged(&mut self, tag: &str, value: u64) {
        self.text(tag);
        self.number(value);
    }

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
        }
    }
}

/// 32 hexadecimal digits.
pub fn fingerprint(model: &Model) -> String {
    let (problem, mut digest) = (model.problem(), Digest(Xxh3::new()));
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
    // Nodes count by their rank among those in use, so that unused ones do not matter.
    let nodes = problem.graph.reachable(&roots);
    let rank = |id: NodeId| nodes.partition_point(|&earlier| earlier < id) as u64;
    for &id in &nodes {
        let node = problem.graph.node(id);
        digest.operation(node);
        node.for_each_operand(|operand| digest.number(rank(operand)));
    }
    roots.into_iter().for_each(|root| digest.tagged("root", rank(root)));
    format!("{:032x}", digest.0.digest128())
}
