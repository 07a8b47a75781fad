//! Lowers expressions into formulas.

use std::collections::BTreeMap;

use solver_symbolic::graph::{Binary, Unary};
use solver_symbolic::notation::nearest;

use super::matrix::{Scalar, Shape, Value, mismatch};
use super::parser::{Parser, spells};
use super::scope::{Meaning, Scope};
use super::syntax::{Counter, Expression, Factor, Form};
use super::{Dialect, Fault, Outcome, STEPS, fault};
use crate::model::builder::{Branch, Builder, Checked, Formula, Range, Reach, RealPower, Sign};

pub(in crate::read) struct Lowering<'a> {
    pub parser: Parser<'a>,
    pub scope: Scope,
    /// Each interval written, and its parameter once it has one.
    pub intervals: Vec<(Range, Option<Formula>)>,
    /// The declared range of each variable.
    pub declared: Vec<Range>,
    /// The overrides that no constant has taken yet.
    pub overrides: Vec<&'a (String, String)>,
    /// The symbol of each named term and whether it was used, by its place in the text.
    pub terms: BTreeMap<u32, (u32, bool)>,
    /// The functions that are being expanded.
    pub calls: Vec<u32>,
    /// Whether the present expression is sure to be used.
    reach: Reach,
}

impl<'a> Lowering<'a> {
    pub fn new(parser: Parser<'a>, overrides: &'a [(String, String)]) -> Self {
        Self {
            parser,
            scope: Scope::default(),
            intervals: Vec::new(),
            declared: Vec::new(),
            overrides: overrides.iter().collect(),
            terms: BTreeMap::new(),
            calls: Vec::new(),
            reach: Reach::Always,
        }
    }

    pub fn builder(&mut self) -> &mut Builder {
        &mut self.parser.builder
    }

    /// Builds what the builder may refuse, such as an undefined constant. The fault is at `at`.
    pub fn checked<T>(
        &mut self,
        at: u32,
        build: impl FnOnce(&mut Builder, Reach) -> Checked<T>,
    ) -> Outcome<T> {
        build(&mut self.parser.builder, self.reach).map_err(|cause| fault(at, cause))
    }

    /// Lowers what has another reach than the expression around it.
    pub fn with_reach<T>(&mut self, reach: Reach, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.reach, reach);
        let lowered = lower(self);
        self.reach = before;
        lowered
    }

    /// Lowers one branch of a choice on `test`.
    pub fn branch<T>(
        &mut self,
        branch: Branch,
        test: Formula,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let reach = self.parser.builder.reach_of(branch, test, self.reach);
        self.with_reach(reach, lower)
    }

    /// How this language reads a power whose exponent is not whole.
    pub fn real_power(&self) -> RealPower {
        match self.parser.dialect {
            Dialect::Minibex => RealPower::Exponential,
            Dialect::RealPaver => RealPower::Direct,
        }
    }

    pub fn spelling(&self, symbol: u32) -> &'a str {
        self.parser.spellings[symbol as usize]
    }

    pub fn value(&mut self, expression: &Expression) -> Outcome<Value> {
        let at = expression.at;
        self.parser.spend(at, 1)?;
        self.parser.enter(at)?;
        let value = match &expression.form {
            Form::Number(formula) => Ok((*formula).into()),
            Form::Name(symbol) => self.named(at, *symbol),
            Form::Sum(terms) => self.sum(at, terms),
            Form::Product(factors) => self.product(factors),
            Form::Power(chain) => self.powers(chain),
            Form::Negate(operand) => self.negate(at, operand),
            Form::Absolute(operand) => {
                self.number(operand).and_then(|x| self.unary(at, Unary::Abs, x)).map(Value::from)
            }
            Form::Transpose(operand) => self.transpose(operand),
            Form::Interval(ends) => self.interval(at, ends),
            Form::Ball(parts) => self.ball(at, parts),
            Form::Join(layout, parts) => self.join(*layout, parts),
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

    pub fn number(&mut self, expression: &Expression) -> Outcome<Formula> {
        let scalar = self.scalar(expression)?;
        self.formula(expression.at, scalar)
    }

    /// The value of a number or a name, which takes no lowering and so adds nothing to the model.
    pub fn plain_number(&mut self, expression: &Expression) -> Option<Formula> {
        match expression.form {
            Form::Number(formula) => Some(formula),
            Form::Name(symbol) => match self.scope.find(symbol)? {
                Meaning::Value(Value::Scalar(Scalar::Formula(formula))) => Some(formula),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn formulas(&mut self, at: u32, value: &Value) -> Outcome<Vec<Formula>> {
        self.parser.spend(at, value.cells().len())?;
        value.cells().iter().map(|&cell| self.formula(at, cell)).collect()
    }

    pub fn whole(&mut self, expression: &Expression, role: &str) -> Outcome<i64> {
        let formula = self.number(expression)?;
        let wrong = || {
            fault(expression.at, format!("{role} must be a constant whole number, at most 2^53"))
        };
        self.builder().whole(formula).ok_or_else(wrong)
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
            let (mark, count) = (self.scope.mark(), self.builder().integer(count));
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
            Some(self.builder().pi().into())
        } else {
            (spells(name, infinity) || name == "∞")
                .then_some(Value::Scalar(Scalar::Infinity(Sign::Plus)))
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

    fn sum(&mut self, at: u32, terms: &[(Sign, Expression)]) -> Outcome<Value> {
        let mut sum = Sum { shape: None, terms: Vec::with_capacity(terms.len()) };
        for (sign, term) in terms {
            self.add_to(&mut sum, *sign, term)?;
        }
        self.total(at, sum)
    }

    fn series(&mut self, at: u32, counter: &Counter, term: &Expression) -> Outcome<Value> {
        let mut sum = Sum { shape: None, terms: Vec::new() };
        self.repeat(counter, |file| file.add_to(&mut sum, Sign::Plus, term))?;
        self.total(at, sum)
    }

    fn add_to(&mut self, sum: &mut Sum, sign: Sign, term: &Expression) -> Outcome<()> {
        let value = self.value(term)?;
        let shape = *sum.shape.get_or_insert(value.shape());
        if shape != value.shape() {
            return Err(mismatch(term.at, shape, value.shape()));
        }
        self.parser.spend(term.at, shape.count() - 1)?;
        for &cell in value.cells() {
            sum.terms.push((sign, self.formula(term.at, cell)?));
        }
        Ok(())
    }

    fn total(&mut self, at: u32, Sum { shape, terms }: Sum) -> Outcome<Value> {
        match shape.unwrap_or(Shape::SCALAR) {
            Shape::SCALAR => Ok(self.builder().signed_sum(terms).into()),
            shape => self.build(at, shape, |file, place| {
                Ok(file.builder().signed_sum(terms[place..].iter().step_by(shape.count()).copied()))
            }),
        }
    }

    /// Numbers commute with everything, so they gather in one product beside the matrices.
    fn product(&mut self, factors: &[(Factor, Expression)]) -> Outcome<Value> {
        let mut numbers = Vec::with_capacity(factors.len());
        let mut matrix: Option<Value> = None;
        for (role, factor) in factors {
            if *role == Factor::Divides {
                let below = self.number(factor)?;
                let above = self.builder().product(numbers.drain(..));
                numbers.push(self.binary(factors[0].1.at, Binary::Divide, above, below)?);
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
                Value::Scalar(scalar) => numbers.push(self.formula(factor.at, scalar)?),
                Value::Matrix(_) => matrix = Some(value),
            }
        }
        let number = match numbers[..] {
            [only] => only,
            _ => self.builder().product(numbers),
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

    pub fn raise(&mut self, at: u32, base: Formula, exponent: Formula) -> Outcome<Formula> {
        let reading = self.real_power();
        self.checked(at, |builder, reach| builder.raise(base, exponent, reading, reach))
    }

    pub fn unary(&mut self, at: u32, function: Unary, operand: Formula) -> Outcome<Formula> {
        self.checked(at, |builder, reach| builder.unary(function, operand, reach))
    }

    pub fn binary(
        &mut self,
        at: u32,
        function: Binary,
        a: Formula,
        b: Formula,
    ) -> Outcome<Formula> {
        self.checked(at, |builder, reach| builder.binary(function, a, b, reach))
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
        Ok(match scalar {
            Scalar::Infinity(Sign::Plus) => Scalar::Infinity(Sign::Minus),
            Scalar::Infinity(Sign::Minus) => Scalar::Infinity(Sign::Plus),
            finite => {
                let operand = self.formula(at, finite)?;
                Scalar::Formula(self.builder().negate(operand))
            }
        })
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
    terms: Vec<(Sign, Formula)>,
}
