//! From the expression graph to a tape.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId};

use super::{Polynomial, Run, Slot, Step, Sum, Tape, Term};
use crate::number::constant::Constants;
use crate::number::cut::LARGEST_WHOLE;
use crate::number::interval::Interval;
use crate::problem::Problem;

const NOT_LOWERED: Slot = Slot::MAX;
/// A coefficient outside these sizes, or wider than this share of itself, becomes a product, so
/// that one relative error covers each sum.
const PLAIN_SIZES: std::ops::Range<f64> = 1e-100..1e100;
const PLAIN_WIDTH: f64 = 1e-9;

/// What a tape is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Evaluation,
    /// A branch of an `if` that may be undefined is replaced by the whole line, since narrowing takes
    /// an undefined step to refute the box. A sum of powers is kept as a polynomial too.
    Narrowing,
    /// The same without polynomials, which would see through a primitive's operands.
    Primitives,
}

/// A tape that is being written.
pub(crate) struct Lowering {
    pub(crate) tape: Tape,
    variables: usize,
    purpose: Purpose,
    constants: Constants,
    /// By node.
    pub(crate) slots: Vec<Slot>,
    shared: FxHashMap<Step, Slot>,
}

impl Lowering {
    /// A tape whose every step means exactly what its formula does.
    pub(crate) fn exact(problem: &Problem) -> Self {
        let inputs = problem.variables.len() + problem.parameters.len();
        Self {
            tape: Tape {
                steps: vec![Step::Input; inputs],
                inputs,
                tables: problem.tables.clone(),
                ..Tape::default()
            },
            variables: problem.variables.len(),
            purpose: Purpose::Evaluation,
            constants: Constants::default(),
            slots: Vec::new(),
            shared: FxHashMap::default(),
        }
    }

    /// A tape on which every step is defined at every solution.
    pub(crate) fn for_narrowing(problem: &Problem) -> Self {
        Self { purpose: Purpose::Narrowing, ..Self::exact(problem) }
    }

    /// The same, for a graph that has been decomposed.
    pub(crate) fn for_primitives(problem: &Problem) -> Self {
        Self { purpose: Purpose::Primitives, ..Self::exact(problem) }
    }

    /// Encloses a constant node.
    pub(crate) fn enclose(&mut self, graph: &Graph, id: NodeId) -> (Interval, bool) {
        let enclosure = self.constants.enclose(graph, id);
        (enclosure.value, enclosure.certain)
    }

    /// The slot of `root`, whose comparisons are all with zero.
    pub(crate) fn lower(&mut self, graph: &Graph, root: NodeId) -> Slot {
        self.slots.resize(graph.node_count(), NOT_LOWERED);
        let mut waiting = SmallVec::<[NodeId; 16]>::new();
        let mut next = Some(root);
        while let Some(id) = next {
            if self.slots[id.index()] == NOT_LOWERED {
                let depth = waiting.len();
                waiting.push(id);
                if !graph.is_constant(id) {
                    self.for_each_needed(graph, id, |operand| {
                        if self.slots[operand.index()] == NOT_LOWERED && !graph.is_constant(operand)
                        {
                            waiting.push(operand);
                        }
                    });
                }
                if waiting.len() == depth + 1 {
                    waiting.pop();
                    self.slots[id.index()] = self.write(graph, id);
                }
            }
            next = waiting.pop();
        }
        self.slots[root.index()]
    }

    /// A sum of slots. Each coefficient and the offset must hold its true value.
    pub(crate) fn sum(
        &mut self,
        terms: impl IntoIterator<Item = (Interval, Slot)>,
        offset: Interval,
    ) -> Slot {
        let mut terms: SmallVec<[_; 8]> = terms.into_iter().collect();
        for (coefficient, slot) in &mut terms {
            if !is_plain(*coefficient) {
                let factor = self.constant(*coefficient, true);
                (*coefficient, *slot) = (Interval::ONE, self.push(Step::Multiply(factor, *slot)));
            }
        }
        let start = self.tape.terms.len();
        let (mut width, mut scale) = (0.0_f64, 1.0_f64);
        for &(coefficient, slot) in &terms {
            let size = coefficient.midpoint().abs();
            self.tape.terms.push(Term {
                side: 2 * slot + u32::from(coefficient.lo > 0.0),
                size,
                inverse: 1.0 / size,
            });
            self.tape.coefficients.push(coefficient);
            (width, scale) = (width.max(coefficient.width() / size), scale.max(size));
        }
        // Each term is rounded at most twice, and `EPSILON` is two roundings.
        let error = 1.01 * (width + (terms.len() + 3) as f64 * f64::EPSILON);
        let polynomial =
            (self.purpose == Purpose::Narrowing).then(|| self.polynomial(&terms, offset)).flatten();
        self.tape.sums.push(Sum {
            polynomial,
            terms: Run::since(start, &self.tape.terms),
            offset,
            error,
            scale,
        });
        self.append(Step::Sum(self.tape.sums.len() as u32 - 1))
    }

    fn polynomial(&mut self, terms: &[(Interval, Slot)], offset: Interval) -> Option<u32> {
        let tape = &mut self.tape;
        let powers = terms.iter().map(|&(coefficient, slot)| match tape.steps[slot as usize] {
            Step::Power(base, degree @ 2..) if degree <= super::HIGHEST_DEGREE as i64 => {
                (base, degree as usize, coefficient)
            }
            _ => (slot, 1, coefficient),
        });
        let (base, highest, _) = powers.clone().max_by_key(|power| power.1)?;
        if terms.len() < 2 || highest < 3 || powers.clone().any(|power| power.0 != base) {
            return None;
        }
        let start = tape.dense.len();
        tape.dense.push(offset);
        tape.dense.resize(start + highest + 1, Interval::ZERO);
        powers.for_each(|(_, degree, coefficient)| tape.dense[start + degree] += coefficient);
        let values = Run::since(start, &tape.dense);
        (1..=highest)
            .for_each(|degree| tape.dense.push(tape.dense[start + degree] * degree as f64));
        tape.polynomials.push(Polynomial {
            base,
            coefficients: [values, Run::since(start + highest + 1, &tape.dense)],
        });
        Some(tape.polynomials.len() as u32 - 1)
    }

    fn is_hidden(&self, graph: &Graph, branch: NodeId) -> bool {
        self.purpose != Purpose::Evaluation && !graph.is_total(branch)
    }

    fn for_each_needed(&self, graph: &Graph, id: NodeId, mut visit: impl FnMut(NodeId)) {
        match *graph.node(id) {
            Node::Select(test, then, otherwise) => {
                visit(test);
                [then, otherwise]
                    .into_iter()
                    .filter(|&branch| !self.is_hidden(graph, branch))
                    .for_each(visit);
            }
            ref node => node.for_each_operand(visit),
        }
    }

    /// The slot of an operand. Constants get one only when a step needs it.
    fn slot(&mut self, graph: &Graph, id: NodeId) -> Slot {
        if self.slots[id.index()] == NOT_LOWERED {
            self.slots[id.index()] = self.write(graph, id);
        }
        self.slots[id.index()]
    }

    fn write(&mut self, graph: &Graph, id: NodeId) -> Slot {
        if graph.is_constant(id) {
            let (value, certain) = self.enclose(graph, id);
            return self.constant(value, certain);
        }
        let step = match *graph.node(id) {
            Node::Constant(_) | Node::Truth(_) => unreachable!("constants are handled above"),
            Node::Bound(_) => unreachable!("the builder lets no bound name out of its quantifier"),
            Node::Variable(index) => return index,
            Node::Parameter(index) => return self.variables as Slot + index,
            Node::Sum { ref terms, offset } => return self.write_sum(graph, terms, offset),
            Node::Product(ref factors) => return self.chain(graph, factors, Step::Multiply),
            Node::And(ref all) => {
                return self.chain(graph, all, |a, b| Step::Binary(Binary::Min, a, b));
            }
            Node::Or(ref any) => {
                return self.chain(graph, any, |a, b| Step::Binary(Binary::Max, a, b));
            }
            Node::Power(base, exponent) => Step::Power(self.slot(graph, base), exponent),
            Node::Unary(function, x) => Step::Unary(function, self.slot(graph, x)),
            Node::Binary(Binary::Divide, a, b) => {
                Step::Divide(self.slot(graph, a), self.slot(graph, b))
            }
            Node::Binary(function, a, b) => match self.whole_exponent(graph, function, b) {
                Some(exponent) => Step::Power(self.slot(graph, a), exponent),
                None => Step::Binary(function, self.slot(graph, a), self.slot(graph, b)),
            },
            Node::Select(test, then, otherwise) => {
                let [then, otherwise] =
                    [then, otherwise].map(|branch| match self.is_hidden(graph, branch) {
                        true => self.constant(Interval::ENTIRE, false),
                        false => self.slot(graph, branch),
                    });
                Step::Select(self.slot(graph, test), then, otherwise)
            }
            Node::Compare(comparison, left, NodeId::ZERO) => {
                Step::Test(comparison, self.slot(graph, left))
            }
            Node::Compare(comparison, left, right) => {
                let sides = [
                    (Interval::ONE, self.slot(graph, left)),
                    (-Interval::ONE, self.slot(graph, right)),
                ];
                Step::Test(comparison, self.sum(sides, Interval::ZERO))
            }
            Node::Not(condition) => Step::Test(Comparison::LessEqual, self.slot(graph, condition)),
            Node::AllDifferent(ref operands) => Step::AllDifferent(self.list(graph, operands)),
            Node::Row(table, ref operands) => Step::Row(table, self.list(graph, operands)),
            Node::Quantified(ref quantified) => {
                self.tape.binders.push(quantified.binder.clone());
                let index = self.tape.binders.len() as u32 - 1;
                Step::Quantified(index, self.list(graph, &quantified.arguments))
            }
        };
        // The graph has shared these already.
        if matches!(step, Step::Power(..) | Step::Test(..)) {
            self.append(step)
        } else {
            self.push(step)
        }
    }

    fn whole_exponent(&mut self, graph: &Graph, function: Binary, exponent: NodeId) -> Option<i64> {
        if function != Binary::Pow || !graph.is_constant(exponent) {
            return None;
        }
        let (value, certain) = self.enclose(graph, exponent);
        let whole = certain
            && value.is_point()
            && value.lo.fract() == 0.0
            && value.lo.abs() <= LARGEST_WHOLE;
        whole.then_some(value.lo as i64)
    }

    fn write_sum(
        &mut self,
        graph: &Graph,
        terms: &[solver_symbolic::graph::Term],
        offset: NodeId,
    ) -> Slot {
        // A constant that may be undefined gets a step of its own, which carries that doubt.
        let mut weighted = SmallVec::<[_; 8]>::with_capacity(terms.len());
        for term in terms {
            let slot = self.slot(graph, term.node);
            weighted.push(match self.enclose(graph, term.coefficient) {
                (coefficient, true) => (coefficient, slot),
                _ => {
                    let factor = self.slot(graph, term.coefficient);
                    (Interval::ONE, self.push(Step::Multiply(factor, slot)))
                }
            });
        }
        match self.enclose(graph, offset) {
            (value, true) if value.is_bounded() => self.sum(weighted, value),
            _ => {
                weighted.push((Interval::ONE, self.slot(graph, offset)));
                self.sum(weighted, Interval::ZERO)
            }
        }
    }

    /// Joins operands two at a time. Chains that begin alike share their beginning.
    fn chain(&mut self, graph: &Graph, operands: &[NodeId], join: fn(Slot, Slot) -> Step) -> Slot {
        let mut total = self.slot(graph, operands[0]);
        for &operand in &operands[1..] {
            let next = self.slot(graph, operand);
            total = self.push(join(total.min(next), total.max(next)));
        }
        total
    }

    fn list(&mut self, graph: &Graph, operands: &[NodeId]) -> Run {
        let slots: Vec<Slot> = operands.iter().map(|&operand| self.slot(graph, operand)).collect();
        let start = self.tape.lists.len();
        self.tape.lists.extend(slots);
        Run::since(start, &self.tape.lists)
    }

    fn constant(&mut self, value: Interval, certain: bool) -> Slot {
        self.tape.constants.push((value, certain));
        self.append(Step::Constant(self.tape.constants.len() as u32 - 1))
    }

    /// The slot of a step, which is written unless it is there already.
    pub(crate) fn push(&mut self, step: Step) -> Slot {
        let next = self.tape.steps.len() as Slot;
        let slot = *self.shared.entry(step).or_insert(next);
        if slot == next { self.append(step) } else { slot }
    }

    fn append(&mut self, step: Step) -> Slot {
        self.tape.steps.push(step);
        self.tape.steps.len() as Slot - 1
    }
}

fn is_plain(coefficient: Interval) -> bool {
    let size = coefficient.mignitude();
    PLAIN_SIZES.contains(&size) && coefficient.width() <= PLAIN_WIDTH * size
}
