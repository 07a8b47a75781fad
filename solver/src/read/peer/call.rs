//! Calls of built-in and user-defined functions.

use rustc_hash::FxHashMap;
use solver_core::number::interval::Interval;
use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId, Term, Unary};

use super::lower::Lowering;
use super::matrix::{Shape, Value, mismatch};
use super::parser::spells;
use super::scope::{Callable, Meaning};
use super::syntax::Expression;
use super::{Dialect, Outcome, STEPS, fault};

const MINIBEX: &[&str] = &[
    "sqr", "sqrt", "exp", "ln", "abs", "sign", "floor", "ceil", "sin", "cos", "tan", "asin",
    "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "atan2", "pow", "min",
    "max", "chi", "inf", "mid", "sup", "diff", "sinc", "trace", "cross",
];
const REALPAVER: &[&str] = &[
    "sqr", "sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs", "sgn", "pow",
    "min", "max",
];

impl Lowering<'_> {
    /// Whether each name in the present item of a RealPaver file has a meaning by now.
    pub fn knows_every_name(&mut self) -> bool {
        (0..self.parser.mentions.len()).all(|position| {
            let symbol = self.parser.mentions[position];
            self.scope.find(symbol).is_some()
                || REALPAVER.contains(&self.spelling(symbol))
                || self.predefined(symbol).is_some()
        })
    }

    /// `name(…)`
    pub fn apply(&mut self, at: u32, symbol: u32, arguments: &[Expression]) -> Outcome<Value> {
        let (name, minibex) = (self.spelling(symbol), self.parser.dialect == Dialect::Minibex);
        let known = if minibex { MINIBEX } else { REALPAVER };
        match self.scope.find(symbol) {
            Some(Meaning::Function(function)) => self.expand(at, symbol, &function, arguments),
            Some(Meaning::Value(value)) if minibex => self.index(&value, 1, arguments),
            meaning => match known.iter().find(|word| spells(name, word)) {
                Some(builtin) => self.builtin(at, builtin, arguments),
                None if meaning.is_none() => Err(self.unknown(at, symbol, "function", known)),
                None => Err(fault(at, format!("`{name}` is no function; a product needs `*`"))),
            },
        }
    }

    fn builtin(&mut self, at: u32, name: &str, arguments: &[Expression]) -> Outcome<Value> {
        let wanted = match name {
            "min" | "max" | "diff" => arguments.len().max(2),
            "atan2" | "pow" | "cross" => 2,
            "chi" => 3,
            _ => 1,
        };
        check_count(at, name, wanted, arguments.len())?;
        match name {
            "inf" | "mid" | "sup" => return self.point_of(name, &arguments[0]),
            "diff" => return self.differentiate(at, arguments),
            "trace" => return self.trace(&arguments[0]),
            "cross" => return self.cross(arguments),
            "chi" => return self.choose(arguments),
            _ => {}
        }
        let first = self.number(&arguments[0])?;
        let rest: Vec<_> =
            arguments[1..].iter().map(|next| self.number(next)).collect::<Outcome<_>>()?;
        let node = match (name, Unary::from_name(name), Binary::from_name(name)) {
            (_, Some(function), _) => self.partial(at, |algebra| algebra.unary(function, first))?,
            (_, _, Some(function)) => self.partial(at, |algebra| {
                rest.into_iter().try_fold(first, |a, b| algebra.binary(function, a, b))
            })?,
            ("pow", ..) => self.raise(at, first, rest[0])?,
            ("log", ..) => self.partial(at, |algebra| algebra.unary(Unary::Ln, first))?,
            ("sgn", ..) => self.graph().unary(Unary::Sign, first),
            ("sqr", ..) => self.graph().power(first, 2),
            _ => sinc(self.graph(), first),
        };
        Ok(node.into())
    }

    /// `chi(a, b, c)`
    fn choose(&mut self, arguments: &[Expression]) -> Outcome<Value> {
        let first = self.number(&arguments[0])?;
        let test = self.graph().compare(Comparison::LessEqual, first, NodeId::ZERO);
        let then = self.branch(test, true, |file| file.number(&arguments[1]))?;
        let otherwise = self.branch(test, false, |file| file.number(&arguments[2]))?;
        Ok(self.graph().select(test, then, otherwise).into())
    }

    fn trace(&mut self, argument: &Expression) -> Outcome<Value> {
        let matrix = self.value(argument)?;
        let shape @ Shape(rows, columns) = matrix.shape();
        if rows != columns {
            return Err(fault(argument.at, format!("`trace` needs a square matrix, not {shape}")));
        }
        let nodes = self.nodes(argument.at, &matrix)?;
        Ok(self.graph().sum(nodes.into_iter().step_by(rows + 1)).into())
    }

    fn cross(&mut self, arguments: &[Expression]) -> Outcome<Value> {
        let mut vector = |argument: &Expression| {
            let value = self.value(argument)?;
            match value.shape() {
                Shape(3, 1) | Shape(1, 3) => Ok((self.nodes(argument.at, &value)?, value.shape())),
                other => Err(mismatch(argument.at, Shape(3, 1), other)),
            }
        };
        let ((a, shape), (b, _)) = (vector(&arguments[0])?, vector(&arguments[1])?);
        let graph = self.graph();
        let component = |(i, j): (usize, usize)| {
            let (ahead, behind) = (graph.multiply(a[i], b[j]), graph.multiply(a[j], b[i]));
            graph.subtract(ahead, behind)
        };
        Ok(Value::of_nodes(shape, [(1, 2), (2, 0), (0, 1)].map(component)))
    }

    /// One row for each component of the first argument, and one column for each variable.
    fn differentiate(&mut self, at: u32, arguments: &[Expression]) -> Outcome<Value> {
        let value = self.value(&arguments[0])?;
        if !value.shape().is_vector() {
            return Err(fault(arguments[0].at, "`diff` needs a number or a vector, not a matrix"));
        }
        let roots = self.nodes(at, &value)?;
        let mut inputs = Vec::new();
        for argument in &arguments[1..] {
            let value = self.value(argument)?;
            for input in self.nodes(argument.at, &value)? {
                if !matches!(self.graph().node(input), Node::Variable(_) | Node::Parameter(_)) {
                    return Err(fault(argument.at, "`diff` differentiates only by variables"));
                }
                inputs.push(input);
            }
        }
        let mut gradient = Vec::new();
        self.build(at, Shape(roots.len(), inputs.len()), |file, place| {
            let (root, column) = (roots[place / inputs.len()], place % inputs.len());
            if column == 0 {
                file.walk(at, &[root])?;
                gradient = file.graph().gradient(root);
            }
            let found = gradient.binary_search_by_key(&inputs[column], |partial| partial.input);
            let rate = found.map_or(NodeId::ZERO, |position| gradient[position].derivative);
            // The zero term keeps the derivative undefined wherever its formula is.
            Ok(file
                .graph()
                .weighted_sum([Term::new(NodeId::ONE, rate), Term::new(NodeId::ZERO, root)]))
        })
    }

    /// The nodes under `roots`, operands first. A pass over them counts against the limits.
    pub fn walk(&mut self, at: u32, roots: &[NodeId]) -> Outcome<Vec<NodeId>> {
        let graph = &self.parser.model.problem.graph;
        let (nodes, mut operands) = (graph.reachable(roots), 0);
        nodes.iter().for_each(|&id| graph.node(id).for_each_operand(|_| operands += 1));
        self.parser.spend(at, 4 * operands)?;
        Ok(nodes)
    }

    fn expand(
        &mut self,
        at: u32,
        symbol: u32,
        callable: &Callable,
        arguments: &[Expression],
    ) -> Outcome<Value> {
        let (name, function) = (self.spelling(symbol), &callable.function);
        if callable.size > STEPS {
            self.parser.spend(at, callable.size)?;
        }
        check_count(at, name, function.parameters.len(), arguments.len())?;
        self.parser.spend(at, self.calls.len() / 16)?;
        if self.calls.contains(&symbol) {
            return Err(fault(at, format!("`{name}` calls itself, which would never end")));
        }
        let values: Vec<_> =
            arguments.iter().map(|next| self.value(next)).collect::<Outcome<_>>()?;
        let mark = self.scope.mark();
        self.scope.call += 1;
        self.calls.push(symbol);
        let mut stand_ins = FxHashMap::default();
        for ((parameter, value), argument) in function.parameters.iter().zip(values).zip(arguments)
        {
            let shape = self.shape(parameter)?;
            if shape.count() != value.shape().count() {
                return Err(mismatch(argument.at, shape, value.shape()));
            }
            let mut value = self.fit(argument.at, value, shape)?;
            // `diff` by a parameter must see it as an unknown of its own, whatever is passed.
            if callable.differentiates {
                let passed = self.nodes(at, &value)?;
                value = self.build(at, shape, |file, place| {
                    let stand_in = file.parameter(Interval::ENTIRE);
                    stand_ins.insert(stand_in, passed[place]);
                    Ok(stand_in)
                })?;
            }
            self.scope.bind(parameter.name, value);
        }
        self.stand_ins += stand_ins.len();
        for (name, step) in &function.steps {
            let value = self.value(step)?;
            self.scope.bind(*name, value);
        }
        let result = self.value(&function.result)?;
        self.unbind(mark);
        self.calls.pop();
        self.scope.call -= 1;
        self.stand_ins -= stand_ins.len();
        if stand_ins.is_empty() { Ok(result) } else { self.substitute(at, &result, stand_ins) }
    }

    /// Puts the arguments of the call at `at` in place of their stand-ins.
    fn substitute(
        &mut self,
        at: u32,
        value: &Value,
        mut images: FxHashMap<NodeId, NodeId>,
    ) -> Outcome<Value> {
        let roots = self.nodes(at, value)?;
        for id in self.walk(at, &roots)? {
            if !images.contains_key(&id) {
                let image = match self.graph().node(id).clone() {
                    Node::Binary(Binary::Pow, base, exponent) => {
                        self.in_branch(|file| file.raise(at, images[&base], images[&exponent]))?
                    }
                    node => self.graph().rebuild(&node, |operand| images[&operand]),
                };
                images.insert(id, image);
            }
        }
        let results: Vec<_> = roots.iter().map(|root| images[root]).collect();
        self.partial(at, |algebra| algebra.defined_throughout(&results))?;
        Ok(Value::of_nodes(value.shape(), results))
    }
}

fn check_count(at: u32, name: &str, wanted: usize, found: usize) -> Outcome<()> {
    if wanted == found {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    Err(fault(at, format!("`{name}` takes {wanted} argument{plural}, not {found}")))
}

/// `sin(x)/x`, and 1 at zero. It always lies between `1 - x²/6` and 1, so clamping it to those
/// changes no value, and keeps its enclosure tight where the quotient's is unbounded.
fn sinc(graph: &mut Graph, x: NodeId) -> NodeId {
    let (sine, square, six) = (graph.unary(Unary::Sin, x), graph.power(x, 2), graph.integer(6));
    let (quotient, drop) = (graph.divide(sine, x), graph.divide(square, six));
    let least = graph.subtract(NodeId::ONE, drop);
    let raised = graph.binary(Binary::Max, quotient, least);
    let clamped = graph.binary(Binary::Min, raised, NodeId::ONE);
    let at_zero = graph.compare(Comparison::Equal, x, NodeId::ZERO);
    graph.select(at_zero, NodeId::ONE, clamped)
}
