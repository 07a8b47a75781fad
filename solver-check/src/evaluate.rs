//! Evaluates a model's graph on a box. A condition has the value 1 where it holds, and 0 elsewhere.

use std::collections::BTreeMap;
use std::rc::Rc;

use inari::{DecInterval, Decoration, Interval};
use solver_core::problem::Problem;
use solver_symbolic::graph::{Binary, Comparison, Node, NodeId};

use crate::algebra::{Expander, Polynomial};
use crate::ball::{Ball, enclose};
use crate::operation::{self, ONE, UNIT, ZERO, bare, between, point};
use crate::place::Place;
use crate::quantifier::{Allowance, Body};

/// A model, ready to be evaluated.
pub struct Formulas<'a> {
    pub problem: &'a Problem,
    pub prepared: Rc<Prepared>,
}

/// What is worked out once for a model.
pub struct Prepared {
    /// The nodes in use that are not constant, operands first.
    order: Vec<NodeId>,
    /// By node, with the constants filled in.
    ranges: Vec<DecInterval>,
    balls: Vec<Ball>,
    bodies: BTreeMap<NodeId, Body>,
    pub allowance: Allowance,
}

/// How closely to evaluate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharpness {
    /// In intervals of floats.
    Plain,
    /// In balls as well, which is slower, and nearly free of rounding.
    Sharp,
}

/// The value of every node in use, over one place.
pub struct Values<'a> {
    pub formulas: &'a Formulas<'a>,
    ranges: Vec<DecInterval>,
    /// Empty unless the evaluation is sharp.
    balls: Vec<Ball>,
}

impl<'a> Formulas<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self::sharing(problem, &Allowance::default())
    }

    /// Its quantifiers draw on `allowance`.
    pub fn sharing(problem: &'a Problem, allowance: &Allowance) -> Self {
        let mut roots = problem.constraints.clone();
        roots.extend(problem.objective.map(|objective| objective.node));
        let count = problem.graph.node_count();
        let (constants, order) = problem
            .graph
            .reachable(&roots)
            .into_iter()
            .partition(|&id| problem.graph.is_constant(id));
        let (ranges, balls) = (vec![DecInterval::EMPTY; count], vec![Ball::default(); count]);
        let prepared = Rc::new(Prepared {
            order: constants,
            ranges,
            balls,
            bodies: BTreeMap::new(),
            allowance: allowance.clone(),
        });
        let first = Self { problem, prepared };
        let Values { ranges, balls, .. } = first.evaluate(&Place::new(&[], &[]), Sharpness::Sharp);
        let bodies = problem
            .graph
            .quantifiers(&roots)
            .map(|(id, own)| (id, Body::new(problem, own, allowance)));
        Self {
            problem,
            prepared: Rc::new(Prepared {
                order,
                ranges,
                balls,
                bodies: bodies.collect(),
                allowance: allowance.clone(),
            }),
        }
    }

    /// The range of each parameter. One that no formula uses is held at zero, so is never split.
    pub fn parameters(&self) -> Vec<Interval> {
        let mut ranges = vec![ZERO; self.problem.parameters.len()];
        for &id in &self.prepared.order {
            if let Node::Parameter(index) = *self.problem.graph.node(id) {
                let range = self.problem.parameters[index as usize];
                ranges[index as usize] = between(range.lo(), range.hi());
            }
        }
        ranges
    }

    pub fn evaluate(&self, place: &Place, sharpness: Sharpness) -> Values<'_> {
        self.evaluate_given(place, sharpness, &[])
    }

    /// Evaluates sharply at the root, in `place`, of the sorted comparisons `solved`.
    pub fn evaluate_at_root(&self, place: &Place, solved: &[NodeId]) -> Values<'_> {
        let differences: Vec<_> = solved.iter().map(|&id| (id, ZERO)).collect();
        self.evaluate_given(place, Sharpness::Sharp, &differences)
    }

    /// `differences` has some comparisons, sorted, each with an enclosure of the difference of its sides.
    pub fn evaluate_given(
        &self,
        place: &Place,
        sharpness: Sharpness,
        differences: &[(NodeId, Interval)],
    ) -> Values<'_> {
        let sharp = sharpness == Sharpness::Sharp;
        let balls = if sharp { self.prepared.balls.clone() } else { Vec::new() };
        let mut values = Values { formulas: self, ranges: self.prepared.ranges.clone(), balls };
        for &id in &self.prepared.order {
            let node = self.problem.graph.node(id);
            let mut range = values.enclose(id, place, differences);
            if sharp {
                let ball =
                    values.ball(node, place).filter(|ball| ball.error().is_common_interval());
                if let Some(ball) = ball.as_ref().filter(|_| range.decoration() >= Decoration::Def)
                {
                    range = DecInterval::set_dec(
                        bare(range).intersection(ball.range()),
                        range.decoration(),
                    );
                }
                values.balls[id.index()] = ball.unwrap_or_else(|| Ball::of_range(bare(range)));
            }
            values.ranges[id.index()] = range;
        }
        values
    }
}

/// A comparison of `difference` with zero: 1 if it holds for every member, and 0 if for none.
fn compare(comparison: Comparison, difference: Interval) -> Interval {
    let (lo, hi) = (difference.inf(), difference.sup());
    let surely = |comparison| match comparison {
        Comparison::Equal => difference == ZERO,
        Comparison::NotEqual => !difference.contains(0.0),
        Comparison::Less => hi < 0.0,
        Comparison::LessEqual => hi <= 0.0,
        Comparison::Greater => lo > 0.0,
        Comparison::GreaterEqual => lo >= 0.0,
    };
    match comparison {
        _ if surely(comparison) => ONE,
        _ if surely(comparison.negated()) => ZERO,
        _ => UNIT,
    }
}

impl Values<'_> {
    pub fn range(&self, id: NodeId) -> Interval {
        bare(self.ranges[id.index()])
    }

    pub fn is_defined(&self, id: NodeId) -> bool {
        self.ranges[id.index()].decoration() >= Decoration::Def
    }

    pub fn is_continuous(&self, id: NodeId) -> bool {
        self.ranges[id.index()].decoration() >= Decoration::Dac
    }

    /// Whether a condition is defined and true at every point.
    pub fn holds(&self, id: NodeId) -> bool {
        self.is_defined(id) && self.range(id) == ONE
    }

    /// Whether a condition is true at no point.
    pub fn fails(&self, id: NodeId) -> bool {
        !self.range(id).contains(1.0)
    }

    pub fn difference(&self, left: NodeId, right: NodeId) -> Interval {
        let plain = self.range(left) - self.range(right);
        match (self.balls.get(left.index()), self.balls.get(right.index())) {
            (Some(left), Some(right)) => plain.intersection(left.minus(right)),
            _ => plain,
        }
    }

    /// The undecided comparisons whose sides are equal wherever they are defined, as two irrational
    /// lengths may be at a point of fractions. They are sorted.
    pub fn ties(&self) -> Vec<NodeId> {
        let (graph, mut expander) = (&self.formulas.problem.graph, Expander::default());
        let mut ties = Vec::new();
        for &id in &self.formulas.prepared.order {
            let ball = self.balls.get(id.index()).filter(|_| self.is_defined(id));
            match (graph.node(id), ball) {
                (&Node::Compare(_, left, right), _) if self.range(id) == UNIT => {
                    let difference = expander.difference(graph, [left, right]);
                    ties.extend(difference.filter(|rest| rest.terms().is_empty()).map(|_| id));
                }
                (_, Some(ball)) if ball.error() == ZERO => {
                    expander.fix(id, Polynomial::number(ball.centre.clone()))
                }
                _ => {}
            }
        }
        ties
    }

    /// The branch that a `Select` takes at every point.
    pub fn branch(&self, node: &Node) -> Option<NodeId> {
        let Node::Select(test, then, otherwise) = *node else { return None };
        let taken = if self.holds(test) { then } else { otherwise };
        (self.is_defined(test) && self.range(test) != UNIT).then_some(taken)
    }

    /// A constant whole exponent takes any base.
    pub fn whole_power(&self, node: &Node) -> Option<Node> {
        let Node::Binary(Binary::Pow, base, exponent) = *node else { return None };
        let (range, constant) =
            (self.range(exponent), self.formulas.problem.graph.is_constant(exponent));
        let whole = constant
            && self.is_defined(exponent)
            && range == point(range.inf().round())
            && range.mag() < 9e15;
        whole.then(|| Node::Power(base, range.inf() as i64))
    }

    /// Whether the base may be one that only a whole exponent takes, and the constant exponent may
    /// be whole. The real power would then leave out values that the formula may have.
    fn is_doubtful_power(&self, node: &Node) -> bool {
        let Node::Binary(Binary::Pow, base, exponent) = *node else { return false };
        let range = self.range(exponent);
        self.formulas.problem.graph.is_constant(exponent)
            && self.range(base).inf() <= 0.0
            && range.inf().ceil() <= range.sup()
            && self.whole_power(node).is_none()
    }

    fn enclose(
        &self,
        id: NodeId,
        place: &Place,
        differences: &[(NodeId, Interval)],
    ) -> DecInterval {
        let node = self.formulas.problem.graph.node(id);
        let of = |id: NodeId| self.ranges[id.index()];
        let (mut decoration, mut undefined) = (Decoration::Def, false);
        node.for_each_operand(|operand| {
            decoration = decoration.min(of(operand).decoration());
            undefined |= of(operand).is_empty();
        });
        let condition = |value| {
            if undefined { DecInterval::EMPTY } else { DecInterval::set_dec(value, decoration) }
        };
        match *node {
            Node::Constant(ref constant) => DecInterval::new(Ball::of_constant(constant).range()),
            Node::Variable(index) => DecInterval::new(place.sides[index as usize]),
            Node::Parameter(index) => DecInterval::new(place.parameters[index as usize]),
            Node::Select(_, then, otherwise) => match self.branch(node) {
                Some(taken) => of(taken),
                None => DecInterval::set_dec(
                    self.range(then).convex_hull(self.range(otherwise)),
                    decoration,
                ),
            },
            Node::Truth(holds) => condition(if holds { ONE } else { ZERO }),
            Node::Compare(comparison, left, right) => condition(compare(
                comparison,
                match differences.binary_search_by_key(&id, |given| given.0) {
                    Ok(place) => differences[place].1,
                    Err(_) => self.difference(left, right),
                },
            )),
            Node::Not(operand) => condition(ONE - self.range(operand)),
            Node::And(ref operands) => {
                condition(operands.iter().fold(ONE, |all, &next| all.min(self.range(next))))
            }
            Node::Or(ref operands) => {
                condition(operands.iter().fold(ZERO, |any, &next| any.max(self.range(next))))
            }
            Node::AllDifferent(ref operands) => condition(self.all_different(operands)),
            Node::Row(table, ref operands) => condition(self.row(table, operands)),
            Node::Quantified(ref own) => {
                let arguments: Vec<_> = own.arguments.iter().map(|&one| self.range(one)).collect();
                condition(self.formulas.prepared.bodies[&id].truth(arguments))
            }
            _ if self.is_doubtful_power(node) => {
                DecInterval::set_dec(Interval::ENTIRE, Decoration::Trv)
            }
            _ => operation::range(self.whole_power(node).as_ref().unwrap_or(node), of),
        }
    }

    fn all_different(&self, operands: &[NodeId]) -> Interval {
        let mut ranges: Vec<_> = operands.iter().map(|&operand| self.range(operand)).collect();
        ranges.sort_by(|a, b| a.inf().total_cmp(&b.inf()));
        if ranges.array_windows().all(|[a, b]| a.strict_precedes(*b)) {
            ONE
        } else if ranges.array_windows().any(|[a, b]| a == b && a.is_singleton()) {
            ZERO
        } else {
            UNIT
        }
    }

    fn row(&self, table: u32, operands: &[NodeId]) -> Interval {
        let within = |row: &[i64]| {
            row.iter().zip(operands).all(|(&cell, &id)| self.range(id).contains(cell as f64))
        };
        if !self.formulas.problem.tables[table as usize].rows().any(within) {
            ZERO
        } else if operands.iter().all(|&id| self.range(id).is_singleton()) {
            ONE
        } else {
            UNIT
        }
    }

    /// By the mean value theorem, the value differs from that at the operands' centres by their
    /// errors times the slopes, if the operation is continuous from the centres to the values.
    fn ball(&self, node: &Node, place: &Place) -> Option<Ball> {
        match *node {
            Node::Constant(ref constant) => return Some(Ball::of_constant(constant)),
            Node::Variable(index) => return Some(place.ball(index as usize)),
            Node::Select(..) => return Some(self.balls[self.branch(node)?.index()].clone()),
            _ => {}
        }
        let whole_power = self.whole_power(node);
        let node = whole_power.as_ref().unwrap_or(node);
        let mut moved = BTreeMap::new();
        let centre = Ball::at_centres(node, |id| &self.balls[id.index()].centre).or_else(|| {
            node.for_each_operand(|id| drop(moved.insert(id, self.balls[id.index()].on_float())));
            Ball::at_floats(node, |id| &moved[&id].centre)
        })?;
        let operand = |id: NodeId| moved.get(&id).unwrap_or(&self.balls[id.index()]);
        let reach = |id: NodeId| self.range(id).convex_hull(enclose(&operand(id).centre));
        let mut exact = true;
        node.for_each_operand(|id| exact &= operand(id).error() == ZERO);
        let continuous = exact
            || operation::range(node, |id| DecInterval::new(reach(id))).decoration()
                >= Decoration::Dac;
        let slopes = if exact { Vec::new() } else { operation::slopes(node, reach) };
        continuous.then(|| {
            centre.widened(
                slopes.into_iter().fold(ZERO, |sum, (id, slope)| sum + slope * operand(id).error()),
            )
        })
    }
}
