//! States the contents of a `.nl` file through the builder.

use solver_symbolic::graph::Comparison;

use super::header::Header;
use super::names::Names;
use super::operator::{Operator, Value};
use super::segments::{Body, Demand, Item, Segments};
use super::source::{Place, Source};
use crate::model::builder::{Builder, Checked, Formula, Range, Reach, Split};
use crate::model::limits::NODES;
use crate::{Error, Origin};

/// An operator that waits for operands.
struct Pending {
    operator: Operator,
    place: Place,
    /// Where its operands start on the stack, and where they will end.
    operands: std::ops::Range<usize>,
    reach: Reach,
}

/// What a whole expression is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Number,
    /// It is a logical constraint.
    Required,
}

struct Stating<'s, 'a> {
    source: &'s Source<'a>,
    builder: Builder,
    /// By index, the variables and then the defined ones.
    variables: Vec<Option<Formula>>,
}

pub(super) fn state(
    source: &Source<'_>,
    header: &Header,
    segments: &Segments,
    names: &Names,
) -> Result<Builder, Error> {
    let mut stating = Stating { source, builder: Builder::default(), variables: Vec::new() };
    for (index, &(bounds, place)) in segments.bounds.iter().enumerate() {
        stating.declare(header, names.variable(index), bounds, place)?;
    }
    for &(index, value) in segments.start.iter().filter(|start| start.1.is_finite()) {
        stating.builder.set_start(index, value);
    }
    stating.variables.resize(header.variables() + header.defined_variables, None);
    for (index, body) in &segments.definitions {
        // It may serve only in a branch that is never taken.
        let formula = stating.number(body, Reach::Perhaps)?;
        if stating.variables[*index].replace(formula).is_some() {
            return Err(source.error_at(body.place, format!("v{index} is defined twice")));
        }
    }
    for (row, (body, &demand)) in segments.constraints.iter().zip(&segments.demands).enumerate() {
        let formula = stating.number(body, Reach::Always)?;
        let condition = match demand {
            Demand::Between(lo, hi) => stating.between(formula, [lo, hi]),
            Demand::Complements(index) => stating.complements(formula, index, segments),
        };
        stating.require(condition, names.constraint(row), body.place)?;
    }
    for (row, body) in segments.logic.iter().enumerate() {
        let value = stating.expression(body, Role::Required, Reach::Always)?;
        let condition = value.condition(&mut stating.builder);
        stating.require(Ok(condition), names.constraint(header.constraints + row), body.place)?;
    }
    if let Some((goal, body)) = segments.goal.zip(segments.objectives.first()) {
        let objective = stating.number(body, Reach::Always)?;
        let stated = stating.builder.optimise(goal, objective);
        stated.map_err(|cause| source.error_at(body.place, cause))?;
    }
    if let Some(second) = segments.objectives.get(1) {
        stating.builder.warn(source.error_at(second.place, "only the first objective is used"));
    }
    Ok(stating.builder)
}

impl Stating<'_, '_> {
    fn declare(
        &mut self,
        header: &Header,
        name: String,
        [lo, hi]: [f64; 2],
        place: Place,
    ) -> Result<(), Error> {
        let (source, values) = (self.source, header.values[self.variables.len()]);
        // Bounds that cross are no mistake here: they make the model infeasible.
        let has_values = lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY;
        let mut end = |value: f64| self.builder.float(value).ok().filter(|_| has_values);
        let range = Range { lo: end(lo), hi: end(hi) };
        let domain = self.builder.lenient_domain(&[range], values);
        let (domain, _) = domain.map_err(|cause| source.error_at(place, cause))?;
        if let Some(warning) = domain.warning().filter(|_| self.builder.warnings().is_empty()) {
            self.builder.warn(source.error_at(place, warning));
        }
        let text = format!("{lo} <= {name} <= {hi}");
        let origin = |_: &Builder, _| Origin::new(source.location(place), &*text);
        let variable = self.builder.declare(name, &domain, origin);
        self.variables.push(Some(variable));
        if has_values {
            return Ok(());
        }
        let impossible = self.builder.or(&[]);
        self.require(Ok(impossible), Some(&text), place)
    }

    fn require(&mut self, condition: Checked, name: Option<&str>, at: Place) -> Result<(), Error> {
        let stated = condition.and_then(|condition| {
            let text = name.map_or_else(|| self.builder.excerpt(condition.node()), str::to_owned);
            let origin = Origin::new(self.source.location(at), text);
            self.builder.require_parts(condition, &origin, Split::Throughout)
        });
        stated.map_err(|cause| self.source.error_at(at, cause))
    }

    fn between(&mut self, body: Formula, [lo, hi]: [f64; 2]) -> Checked {
        let mut sides = Vec::new();
        if lo == hi {
            sides.push(self.compare(Comparison::Equal, body, lo)?);
        } else {
            if lo > f64::NEG_INFINITY {
                sides.push(self.compare(Comparison::GreaterEqual, body, lo)?);
            }
            if hi < f64::INFINITY {
                sides.push(self.compare(Comparison::LessEqual, body, hi)?);
            }
        }
        Ok(self.builder.and(&sides))
    }

    fn compare(&mut self, comparison: Comparison, left: Formula, right: f64) -> Checked {
        let right = self.builder.float(right)?;
        Ok(self.builder.compare(comparison, left, right))
    }

    /// The body is zero, or above zero with the variable at its lower bound, or below zero with the
    /// variable at its upper bound.
    fn complements(&mut self, body: Formula, index: usize, segments: &Segments) -> Checked {
        let variable = self.builder.variable(index as u32);
        let mut cases = vec![self.compare(Comparison::Equal, body, 0.0)?];
        let signs = [Comparison::GreaterEqual, Comparison::LessEqual];
        for (bound, sign) in segments.bounds[index].0.into_iter().zip(signs) {
            if bound.is_finite() {
                let at_bound = self.compare(Comparison::Equal, variable, bound)?;
                let has_sign = self.compare(sign, body, 0.0)?;
                cases.push(self.builder.and(&[at_bound, has_sign]));
            }
        }
        Ok(self.builder.or(&cases))
    }

    fn variable(&self, index: usize) -> Checked {
        self.variables[index].ok_or_else(|| format!("v{index} is used before it is defined"))
    }

    fn number(&mut self, body: &Body, reach: Reach) -> Result<Formula, Error> {
        let mut terms = vec![self.expression(body, Role::Number, reach)?.number(&mut self.builder)];
        // A zero only says that the variable is in the expression.
        for &(index, coefficient, place) in body.linear.iter().filter(|term| term.1 != 0.0) {
            let term = self.builder.float(coefficient).and_then(|coefficient| {
                let variable = self.variable(index)?;
                Ok(self.builder.multiply(coefficient, variable))
            });
            terms.push(term.map_err(|cause| self.source.error_at(place, cause))?);
        }
        Ok(self.builder.sum(terms))
    }

    /// Stacks take the place of recursion, since an expression may nest to any depth.
    fn expression(&mut self, body: &Body, role: Role, outer: Reach) -> Result<Value, Error> {
        let source = self.source;
        let (mut pending, mut values) = (Vec::<Pending>::new(), Vec::new());
        for &(item, place) in &body.items {
            let leaf = match item {
                Item::Number(value) => self.builder.float(value),
                Item::Variable(index) => self.variable(index),
                Item::Operator(operator, count) => {
                    let reach = match pending.last() {
                        Some(parent) if parent.is_at_branch(values.len()) => Reach::Perhaps,
                        parent => parent.map_or(outer, |parent| parent.reach),
                    };
                    let is_required = pending
                        .last()
                        .map_or(role == Role::Required, |up| up.operator == Operator::RequiredAnd);
                    let operator = match operator {
                        Operator::And if is_required => Operator::RequiredAnd,
                        other => other,
                    };
                    let operands = values.len()..values.len() + count;
                    pending.push(Pending { operator, place, operands, reach });
                    continue;
                }
            };
            values.push(Value::Number(leaf.map_err(|cause| source.error_at(place, cause))?));
            while let Some(done) = pending.pop_if(|top| top.operands.end == values.len()) {
                let operands = values.split_off(done.operands.start);
                let value = done.operator.apply(&mut self.builder, &operands, done.reach);
                values.push(value.map_err(|cause| source.error_at(done.place, cause))?);
            }
            if self.builder.problem().graph.node_count() > NODES {
                let cause = format!("the model is too large: the limit is {NODES} subterms");
                return Err(source.error_at(place, cause));
            }
        }
        Ok(values[0])
    }
}

impl Pending {
    /// Whether the operand that will stand at `position` on the stack may never be evaluated.
    fn is_at_branch(&self, position: usize) -> bool {
        use Operator::{And, If, Implies, Or, RequiredAnd};
        matches!(self.operator, If | Implies | And | RequiredAnd | Or)
            && position > self.operands.start
    }
}
