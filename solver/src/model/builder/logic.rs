//! Conditions.

use std::collections::BTreeSet;

use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId, Unary};
use solver_symbolic::written::Written;

use super::{Builder, Checked, Formula, Range};

impl Builder {
    pub fn compare(&mut self, comparison: Comparison, left: Formula, right: Formula) -> Formula {
        let node = self.problem.graph.compare(comparison, left.node, right.node);
        Formula::new(node, Written::of(comparison.symbol()), &[left, right])
    }

    /// The condition that `element` is defined, and lies in `range`.
    pub fn within(&mut self, element: Formula, range: Range) -> Formula {
        let node = self.within_node(element.node, range);
        Formula::new(node, const { Written::of("in") }.then(range.written()), &[element])
    }

    pub(super) fn within_node(&mut self, element: NodeId, range: Range) -> NodeId {
        let graph = &mut self.problem.graph;
        let [lo, hi] = [range.lo, range.hi].map(|end| end.map(Formula::node));
        if lo == hi {
            // With no bound at all, the element must still be defined.
            return graph.compare(Comparison::Equal, element, lo.unwrap_or(element));
        }
        let above = lo.map(|lo| graph.compare(Comparison::GreaterEqual, element, lo));
        let below = hi.map(|hi| graph.compare(Comparison::LessEqual, element, hi));
        graph.and(above.into_iter().chain(below))
    }

    pub fn not(&mut self, condition: Formula) -> Formula {
        let node = self.problem.graph.not(condition.node);
        Formula::new(node, const { Written::of("not") }, &[condition])
    }

    pub fn and(&mut self, conditions: &[Formula]) -> Formula {
        let node = self.problem.graph.and(nodes(conditions));
        connective(node, const { Written::of("and") }, conditions)
    }

    pub fn or(&mut self, conditions: &[Formula]) -> Formula {
        let node = self.problem.graph.or(nodes(conditions));
        connective(node, const { Written::of("or") }, conditions)
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        let denied = self.not(premise);
        self.or(&[denied, conclusion])
    }

    /// `if test { then } else { otherwise }`, of numbers or of conditions.
    pub fn select(&mut self, test: Formula, then: Formula, otherwise: Formula) -> Formula {
        let node = self.problem.graph.select(test.node, then.node, otherwise.node);
        Formula::new(node, const { Written::of("if") }, &[test, then, otherwise])
    }

    pub fn all_different(&mut self, operands: &[Formula]) -> Formula {
        let node = self.problem.graph.all_different(nodes(operands));
        Formula::new(node, const { Written::of("all_different") }, operands)
    }

    /// The condition that `operands` form a row of the table at this index.
    pub fn row(&mut self, index: u32, operands: &[Formula]) -> Checked {
        let table = &self.problem.tables[index as usize];
        let (name, wanted, found) = (table.name(), table.arity(), operands.len());
        if wanted != found {
            return Err(format!("`{name}` has {wanted} columns, but is given {found} values"));
        }
        let node = self.problem.graph.row(index, nodes(operands));
        Ok(Formula::new(node, const { Written::of("row") }.with(index.into()), operands))
    }

    /// `condition`, made false wherever a quotient, a power, a square root or a logarithm in it is
    /// undefined, outside the branches of an `if`. Also gives the count of the nodes visited.
    pub fn false_where_undefined(&mut self, condition: Formula) -> (Formula, usize) {
        let (mut node, mut visited) = (condition.node, 0);
        // From the top down, so that the tests of the innermost operations end up outermost.
        let mut waiting = BTreeSet::from([node]);
        while let Some(id) = waiting.pop_last() {
            visited += 1;
            match self.problem.graph.node(id) {
                _ if self.problem.graph.is_total(id) => continue,
                Node::Select(test, ..) => waiting.extend([*test]),
                other => other.for_each_operand(|operand| waiting.extend([operand])),
            }
            let defined = self.where_defined(id);
            node = self.problem.graph.select(defined, node, NodeId::FALSE);
        }
        let written = const { Written::of("false where undefined") };
        (Formula::new(node, written, &[condition]), visited)
    }

    /// Where the operation at `id` is defined, if its operands are.
    fn where_defined(&mut self, id: NodeId) -> NodeId {
        use Comparison::{Greater, GreaterEqual, NotEqual};
        let with_zero =
            |graph: &mut Graph, (comparison, x)| graph.compare(comparison, x, NodeId::ZERO);
        let test = match *self.problem.graph.node(id) {
            Node::Unary(Unary::Sqrt, x) => (GreaterEqual, x),
            Node::Unary(Unary::Ln, x) => (Greater, x),
            Node::Binary(Binary::Divide, _, x) | Node::Power(x, ..0) => (NotEqual, x),
            Node::Binary(Binary::Pow, base, exponent) => {
                let may_be_whole =
                    self.enclosure(exponent).is_some_and(|range| range.lo().ceil() <= range.hi());
                let graph = &mut self.problem.graph;
                if may_be_whole {
                    let tests = [(NotEqual, base), (GreaterEqual, exponent)];
                    let tests = tests.map(|test| with_zero(graph, test));
                    return graph.or(tests);
                }
                let larger = graph.binary(Binary::Max, base, exponent);
                let tests = [(GreaterEqual, base), (Greater, larger)];
                let tests = tests.map(|test| with_zero(graph, test));
                return graph.and(tests);
            }
            _ => return NodeId::TRUE,
        };
        with_zero(&mut self.problem.graph, test)
    }
}

fn nodes(formulas: &[Formula]) -> impl Iterator<Item = NodeId> {
    formulas.iter().map(|formula| formula.node)
}

/// A lone operand is itself, since parsers differ in whether they wrap one.
fn connective(node: NodeId, operation: Written, conditions: &[Formula]) -> Formula {
    match conditions {
        [only] => Formula { node, written: only.written },
        _ => Formula::new(node, operation, conditions),
    }
}
