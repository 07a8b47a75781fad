//! Lowers expressions into the graph.

use std::collections::BTreeMap;

use solver_core::number::constant::Constants;
use solver_symbolic::graph::{Binary, Graph, NodeId, Term, Unary};
use solver_symbolic::notation::nearest;

use super::matrix::{Scalar, Shape, Value, mismatch};
use super::parser::{Parser, spells};
use super::range::Bounds;
use super::scope::{Meaning, Scope};
use super::syntax::{Counter, Expression, Form};
use super::{Dialect, Fault, Outcome, STEPS, fault};
use crate::model::{Algebra, Checked};

pub(in crate::read) struct Lowering<'a> {
    pub parser: Parser<'a>,
    pub scope: Scope,
    pub constants: Constants,
    /// Each interval written, and its parameter once it has one.
    pub intervals: Vec<(Bounds, Option<NodeId>)>,
    /// The declared range of each variable.
    pub declared: Vec<Bounds>,
    /// The overrides that no constant has taken yet.
    pub overrides: Vec<&'a (String, String)>,
    /// The symbol of each named term and whether it was used, by its place in the text.
    pub terms: BTreeMap<u32, (u32, bool)>,
    /// The functions that are being expanded.
    pub calls: Vec<u32>,
    /// Whether the present expression may never be used, so that a constant in it may be undefined.
    in_branch: bool,
    /// How many arguments of the calls under way are hidden behind stand-ins, for `diff`.
    pub stand_ins: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(parser: Parser<'a>, overrides: &'a [(String, String)]) -> Self {
        Self {
            parser,
            scope: Scope::default(),
            constants: Constants::default(),
            intervals: Vec::new(),
            declared: Vec::new(),
            overrides: overrides.iter().collect(),
            terms: BTreeMap::new(),
            calls: Vec::new(),
            in_branch: false,
            stand_ins: 0,
        }
    }

    /// For operations that are defined everywhere. The others go through [`partial`](Self::partial).
    pub fn graph(&mut self) -> &mut Graph {
        &mut self.parser.model.problem.graph
    }

    pub fn algebra(&mut self) -> Algebra<'_> {
        let graph = &mut self.parser.model.problem.graph;
        Algebra { graph, constants: &mut self.constants, in_branch: self.in_branch }
    }

    /// Builds an operation that may be undefined. If it is a constant that is, the fault is at `at`.
    pub fn partial<T>(
        &mut self,
        at: u32,
        build: impl FnOnce(&mut Algebra<'_>) -> Checked<T>,
    ) -> Outcome<T> {
        build(&mut self.algebra()).map_err(|cause| fault(at, cause))
    }

    /// Lowers what may never be used.
    pub fn in_branch<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.in_branch, true);
        let lowered = lower(self);
        self.in_branch = before;
        lowered
    }

    /// Lowers what is used only where `test` is `taken_if`.
    pub fn branch<T>(
        &mut self,
        test: NodeId,
        taken_if: bool,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if self.algebra().may_skip(test, taken_if) { self.in_branch(lower) } else { lower(self) }
    }

    pub fn spelling(&self, symbol: u32) -> &'a str {
        self.parser.spellings[symbol as usize]
    }

    pub fn value(&mut self, expression: &Expression) -> Outcome<Value> {
        let at = expression.at;
        self.parser.spend(at, 1)?;
        self.parser.enter(at)?;
        let value = match &expression.form {
            Form::Number(node) => Ok((*node).into()),
            Form::Name(symbol) => self.named(at, *symbol),
            Form::Sum(terms) => self.sum(at, terms),
            Form::Product(factors) => self.product(factors),
            Form::Power(chain) => self.powers(chain),
            Form::Negate(operand) => self.negate(at, operand),
            Form::Absolute(operand) => {
                self.number(operand).map(|node| self.graph().unary(Unary::Abs, node).into())
            }
            Form::Transpose(operand) => self.transpose(operand),
            Form::Interval(ends) => self.interval(at, ends),
            Form::Ball(parts) => self.ball(at, parts),
            Form::Join { stacked, parts } => self.join(*stacked, parts),
            Form::Apply(symbol, arguments) => self.apply(at, *symbol, arguments),
            Form::Index { first, parts } => {
                self.value(&parts[0]).and_then(|value| self.index(&value, *first, &parts[1..]))
            }
            Form::Span(_) => Err(fault(at, "a range with `:` can only be an index")),
            Form::Series(series) => self.series(at, &series.0, &series.1),
        };
        self.parser.leave();
        value
    }

    pub fn scalar(&mut self, expression: &Expression) -> Outcome<Scalar> {
        match self.value(expression)? {
            Value::Scalar(scalar) => Ok(scalar),
            other => Err(mismatch(expression.at, Shape::SCALAR, other.shape())),
        }
    }

    pub fn number(&mut self, expression: &Expression) -> Outcome<NodeId> {
        let scalar = self.scalar(expression)?;
        self.node(expression.at, scalar)
    }

    pub fn nodes(&mut self, at: u32, value: &Value) -> Outcome<Vec<NodeId>> {
        self.parser.spend(at, value.cells().len())?;
        value.cells().iter().map(|&cell| self.node(at, cell)).collect()
    }

    pub fn whole(&mut self, expression: &Expression, role: &str) -> Outcome<i64> {
        let node = self.number(expression)?;
        let wrong = || {
            fault(expression.at, format!("{role} must be a constant whole number, at most 2^53"))
        };
        self.algebra().whole(node).ok_or_else(wrong)
    }

    /// Runs `body` once for each value of the counter.
    pub fn repeat(
        &mut self,
        counter: &Counter,
        mut body: impl FnMut(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        let first = self.whole(&counter.ends[0], "the start of a range")?;
        let last = self.whole(&counter.ends[1], "the end of a range")?;
        let at = counter.name.at;
        self.parser.spend(at, usize::try_from(last - first + 1).unwrap_or(0))?;
        let before = self.parser.steps;
        for count in first..=last {
            // A loop on course for many times the limit is refused without running up to it.
            let (done, spent) = ((count - first) as usize, self.parser.steps - before);
            let left = (last - count + 1) as usize;
            let hopeless = done >= 16 && spent > STEPS / 64 && spent / done * left > 8 * STEPS;
            self.parser.spend(at, if hopeless { STEPS } else { 0 })?;
            let (mark, count) = (self.scope.mark(), self.graph().integer(count));
            self.scope.bind(counter.name, count.into());
            body(self)?;
            self.unbind(mark);
        }
        Ok(())
    }

    pub fn unbind(&mut self, mark: usize) {
        self.scope.unbind(mark, |name, used| {
            if let Some(term) = self.terms.get_mut(&name.at) {
                term.1 |= used;
            }
        });
    }

    /// The value of a name that needs no declaration.
    pub fn predefined(&mut self, symbol: u32) -> Option<Value> {
        let name = self.spelling(symbol);
        let infinity = if self.parser.dialect == Dialect::Minibex { "oo" } else { "inf" };
        if spells(name, "pi") || name == "π" {
            Some(self.graph().pi().into())
        } else {
            (spells(name, infinity) || name == "∞")
                .then_some(Value::Scalar(Scalar::Infinity { negative: false }))
        }
    }

    fn named(&mut self, at: u32, symbol: u32) -> Outcome<Value> {
        match self.scope.find(symbol) {
            Some(Meaning::Value(value)) => Ok(value),
            Some(Meaning::Function(_)) => {
                Err(fault(at, format!("the function `{}` needs arguments", self.spelling(symbol))))
            }
            None => {
                self.predefined(symbol).ok_or_else(|| self.unknown(at, symbol, "name", &["pi"]))
            }
        }
    }

    #[cold]
    pub fn unknown(&mut self, at: u32, symbol: u32, kind: &str, builtin: &[&'a str]) -> Fault {
        let name = self.spelling(symbol);
        let symbols = 0..self.parser.spellings.len() as u32;
        let declared = symbols.filter(|&other| self.scope.find(other).is_some());
        let known = declared.map(|other| self.parser.spellings[other as usize]);
        let hint = match name {
            "log" if !builtin.is_empty() => Some("ln"),
            "ln" if !builtin.is_empty() => Some("log"),
            _ => nearest(name, known.chain(builtin.iter().copied())),
        };
        let hint = hint.map(|other| format!("; did you mean `{other}`?")).unwrap_or_default();
        fault(at, format!("unknown {kind} `{name}`{hint}"))
    }

    fn sum(&mut self, at: u32, terms: &[(bool, Expression)]) -> Outcome<Value> {
        let mut sum = Sum { shape: None, terms: Vec::with_capacity(terms.len()) };
        for (subtracted, term) in terms {
            self.add_to(&mut sum, *subtracted, term)?;
        }
        self.total(at, sum)
    }

    fn series(&mut self, at: u32, counter: &Counter, term: &Expression) -> Outcome<Value> {
        let mut sum = Sum { shape: None, terms: Vec::new() };
        self.repeat(counter, |file| file.add_to(&mut sum, false, term))?;
        self.total(at, sum)
    }

    fn add_to(&mut self, sum: &mut Sum, subtracted: bool, term: &Expression) -> Outcome<()> {
        let value = self.value(term)?;
        let shape = *sum.shape.get_or_insert(value.shape());
        if shape != value.shape() {
            return Err(mismatch(term.at, shape, value.shape()));
        }
        self.parser.spend(term.at, shape.count() - 1)?;
        let sign = if subtracted { NodeId::MINUS_ONE } else { NodeId::ONE };
        for &cell in value.cells() {
            sum.terms.push(Term::new(sign, self.node(term.at, cell)?));
        }
        Ok(())
    }

    fn total(&mut self, at: u32, Sum { shape, terms }: Sum) -> Outcome<Value> {
        match shape.unwrap_or(Shape::SCALAR) {
            Shape::SCALAR => Ok(self.graph().weighted_sum(terms).into()),
            shape => self.build(at, shape, |file, place| {
                Ok(file.graph().weighted_sum(terms[place..].iter().step_by(shape.count()).copied()))
            }),
        }
    }

    /// Numbers commute with everything, so they gather in one product beside the matrices.
    fn product(&mut self, factors: &[(bool, Expression)]) -> Outcome<Value> {
        let mut numbers = Vec::with_capacity(factors.len());
        let mut matrix: Option<Value> = None;
        for (divides, factor) in factors {
            if *divides {
                let below = self.number(factor)?;
                let above = self.graph().product(numbers.drain(..));
                let divide =
                    |algebra: &mut Algebra<'_>| algebra.binary(Binary::Divide, above, below);
                numbers.push(self.partial(factors[0].1.at, divide)?);
                continue;
            }
            let value = match (self.value(factor)?, matrix.take()) {
                (right @ Value::Matrix(_), Some(left)) => {
                    self.multiply(factor.at, &left, &right)?
                }
                (value, earlier) => {
                    matrix = earlier;
                    value
                }
            };
            match value {
                Value::Scalar(scalar) => numbers.push(self.node(factor.at, scalar)?),
                Value::Matrix(_) => matrix = Some(value),
            }
        }
        let number = match numbers[..] {
            [only] => only,
            _ => self.graph().product(numbers),
        };
        match matrix {
            Some(matrix) => self.multiply(factors[0].1.at, &number.into(), &matrix),
            None => Ok(number.into()),
        }
    }

    fn powers(&mut self, chain: &[Expression]) -> Outcome<Value> {
        let mut base = self.number(&chain[0])?;
        for exponent in &chain[1..] {
            let exponent = self.number(exponent)?;
            base = self.raise(chain[0].at, base, exponent)?;
        }
        Ok(base.into())
    }

    pub fn raise(&mut self, at: u32, base: NodeId, exponent: NodeId) -> Outcome<NodeId> {
        if let Some(whole) = self.algebra().whole(exponent) {
            return self.partial(at, |algebra| algebra.power(base, whole));
        }
        // The exponent may prove whole once the arguments are put in, which raises it again.
        if self.stand_ins > 0 && !self.graph().is_constant(exponent) {
            return Ok(self.graph().binary(Binary::Pow, base, exponent));
        }
        let dialect = self.parser.dialect;
        self.partial(at, |algebra| match dialect {
            Dialect::Minibex => algebra.exponential_power(base, exponent),
            Dialect::RealPaver => algebra.real_power(base, exponent),
        })
    }

    fn negate(&mut self, at: u32, operand: &Expression) -> Outcome<Value> {
        match self.value(operand)? {
            Value::Scalar(scalar) => Ok(Value::Scalar(self.opposite(at, scalar)?)),
            matrix => {
                self.parser.spend(at, matrix.cells().len())?;
                let cells = matrix.cells().iter().map(|&cell| self.opposite(at, cell));
                Ok(Value::new(matrix.shape(), cells.collect::<Outcome<_>>()?))
            }
        }
    }

    fn opposite(&mut self, at: u32, scalar: Scalar) -> Outcome<Scalar> {
        if let Scalar::Infinity { negative } = scalar {
            return Ok(Scalar::Infinity { negative: !negative });
        }
        let node = self.node(at, scalar)?;
        Ok(Scalar::Node(self.graph().negate(node)))
    }

    fn transpose(&mut self, operand: &Expression) -> Outcome<Value> {
        let value = self.value(operand)?;
        self.parser.spend(operand.at, value.cells().len())?;
        Ok(value.transposed())
    }
}

/// The terms of a sum so far: every component of the first, then of the second, and so on.
struct Sum {
    shape: Option<Shape>,
    terms: Vec<Term>,
}
