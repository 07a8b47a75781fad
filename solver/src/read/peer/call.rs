//! Calls of built-in and user-defined functions.

use solver_symbolic::graph::{Binary, Comparison, Unary};

use super::lower::Lowering;
use super::matrix::{Scalar, Shape, Value, mismatch};
use super::parser::spells;
use super::scope::{Callable, Meaning};
use super::syntax::Expression;
use super::{Dialect, Outcome, STEPS, STEPS_PER_VISIT, fault};
use crate::model::builder::{Branch, Builder, Checked, Formula, Reach};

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
        let formula = match (name, Unary::from_name(name), Binary::from_name(name)) {
            (_, Some(function), _) => self.unary(at, function, first)?,
            (_, _, Some(function)) => {
                rest.into_iter().try_fold(first, |a, b| self.binary(at, function, a, b))?
            }
            ("pow", ..) => self.raise(at, first, rest[0])?,
            ("log", ..) => self.unary(at, Unary::Ln, first)?,
            ("sgn", ..) => self.unary(at, Unary::Sign, first)?,
            ("sqr", ..) => self.checked(at, |builder, reach| builder.power(first, 2, reach))?,
            _ => self.checked(at, |builder, _| sinc(builder, first))?,
        };
        Ok(formula.into())
    }

    /// `chi(a, b, c)`
    fn choose(&mut self, arguments: &[Expression]) -> Outcome<Value> {
        let first = self.number(&arguments[0])?;
        let test = self.builder().compare(Comparison::LessEqual, first, Formula::ZERO);
        let then = self.branch(Branch::Then, test, |file| file.number(&arguments[1]))?;
        let otherwise = self.branch(Branch::Otherwise, test, |file| file.number(&arguments[2]))?;
        Ok(self.builder().select(test, then, otherwise).into())
    }

    fn trace(&mut self, argument: &Expression) -> Outcome<Value> {
        let matrix = self.value(argument)?;
        let shape @ Shape(rows, columns) = matrix.shape();
        if rows != columns {
            return Err(fault(argument.at, format!("`trace` needs a square matrix, not {shape}")));
        }
        let formulas = self.formulas(argument.at, &matrix)?;
        Ok(self.builder().sum(formulas.into_iter().step_by(rows + 1)).into())
    }

    fn cross(&mut self, arguments: &[Expression]) -> Outcome<Value> {
        let mut vector = |argument: &Expression| {
            let value = self.value(argument)?;
            match value.shape() {
                Shape(3, 1) | Shape(1, 3) => {
                    Ok((self.formulas(argument.at, &value)?, value.shape()))
                }
                other => Err(mismatch(argument.at, Shape(3, 1), other)),
            }
        };
        let ((a, shape), (b, _)) = (vector(&arguments[0])?, vector(&arguments[1])?);
        let components = self.checked(arguments[0].at, |builder, _| builder.cross(&a, &b))?;
        Ok(Value::of_formulas(shape, components))
    }

    /// One row for each component of the first argument, and one column for each variable.
    fn differentiate(&mut self, at: u32, arguments: &[Expression]) -> Outcome<Value> {
        let value = self.value(&arguments[0])?;
        if !value.shape().is_vector() {
            return Err(fault(arguments[0].at, "`diff` needs a number or a vector, not a matrix"));
        }
        let roots = self.formulas(at, &value)?;
        let mut inputs = Vec::new();
        for argument in &arguments[1..] {
            let value = self.value(argument)?;
            for input in self.formulas(argument.at, &value)? {
                if !self.builder().is_unknown(input) {
                    return Err(fault(argument.at, "`diff` differentiates only by variables"));
                }
                inputs.push(input);
            }
        }
        let shape = Shape(roots.len(), inputs.len());
        let mut cells = Vec::new();
        for root in roots {
            self.spend_on_pass(at, &[root])?;
            let gradient = self.builder().gradient(root);
            for &input in &inputs {
                self.parser.spend(at, 1)?;
                cells.push(Scalar::Formula(self.builder().derivative(&gradient, input)));
            }
        }
        Ok(Value::new(shape, cells))
    }

    /// Counts a pass over all that `formulas` are made of against the limits.
    pub fn spend_on_pass(&mut self, at: u32, formulas: &[Formula]) -> Outcome<()> {
        let operands = self.builder().survey(formulas).operands;
        self.parser.spend(at, STEPS_PER_VISIT * operands)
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
        let mut stand_ins = Vec::new();
        for ((parameter, value), argument) in function.parameters.iter().zip(values).zip(arguments)
        {
            let shape = self.shape(parameter)?;
            if shape.count() != value.shape().count() {
                return Err(mismatch(argument.at, shape, value.shape()));
            }
            let mut value = self.fit(argument.at, value, shape)?;
            // `diff` by a parameter must see it as an unknown of its own, whatever is passed.
            if callable.differentiates {
                let passed = self.formulas(at, &value)?;
                value = self.build(at, shape, |file, place| {
                    let stand_in = file.builder().stand_in();
                    stand_ins.push((stand_in, passed[place]));
                    Ok(stand_in)
                })?;
            }
            self.scope.bind(parameter.name, value);
        }
        for (name, step) in &function.steps {
            let value = self.value(step)?;
            self.scope.bind(*name, value);
        }
        let result = self.value(&function.result)?;
        self.unbind(mark);
        self.calls.pop();
        self.scope.call -= 1;
        if stand_ins.is_empty() { Ok(result) } else { self.substitute(at, &result, &stand_ins) }
    }

    /// Puts the arguments of the call at `at` in place of their stand-ins.
    fn substitute(
        &mut self,
        at: u32,
        value: &Value,
        stand_ins: &[(Formula, Formula)],
    ) -> Outcome<Value> {
        let roots = self.formulas(at, value)?;
        self.spend_on_pass(at, &roots)?;
        let reading = self.real_power();
        let results = self
            .checked(at, |builder, reach| builder.substitute(&roots, stand_ins, reading, reach))?;
        Ok(Value::of_formulas(value.shape(), results))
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
fn sinc(builder: &mut Builder, x: Formula) -> Checked {
    // The quotient is not used at zero.
    let reach = Reach::Perhaps;
    let (sine, square) = (builder.unary(Unary::Sin, x, reach)?, builder.power(x, 2, reach)?);
    let six = builder.integer(6);
    let quotient = builder.binary(Binary::Divide, sine, x, reach)?;
    let drop = builder.binary(Binary::Divide, square, six, reach)?;
    let least = builder.subtract(Formula::ONE, drop);
    let raised = builder.binary(Binary::Max, quotient, least, reach)?;
    let clamped = builder.binary(Binary::Min, raised, Formula::ONE, reach)?;
    let at_zero = builder.compare(Comparison::Equal, x, Formula::ZERO);
    Ok(builder.select(at_zero, Formula::ONE, clamped))
}
