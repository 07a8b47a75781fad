//! Turns programs into the library's expressions and constraints.

use pyo3::prelude::*;
use solver::{Constraint, Expr, expr};

use crate::failure::{InternalError, ModelError};
use crate::interval::Interval;
use crate::model::Contents;
use crate::program::{Operand, Program};
use crate::relation::Relation;

/// Only quantifiers are lowered by recursion, and no search could decide so many inside each other.
const MOST_NESTED_QUANTIFIERS: usize = 64;

#[derive(Clone)]
enum Value {
    Number(Expr),
    Condition(Constraint),
}

impl Value {
    /// A condition counts as 1 where it holds and 0 elsewhere, as it does in NumPy.
    fn number(self) -> Expr {
        match self {
            Self::Number(number) => number,
            Self::Condition(condition) => condition.select(1, 0),
        }
    }

    fn condition(self) -> Constraint {
        match self {
            Self::Number(number) => number.differs_from(0),
            Self::Condition(condition) => condition,
        }
    }
}

/// Lowers formulas over the variables and the parameters of one model.
pub struct Lowering<'a> {
    contents: &'a Contents,
    /// The names that the quantifiers around the formula bind, each with its identity.
    bound: Vec<(u64, Expr)>,
}

impl<'a> Lowering<'a> {
    pub fn new(contents: &'a Contents) -> Self {
        Self { contents, bound: Vec::new() }
    }

    pub fn numbers(&mut self, program: &Bound<'_, Program>) -> PyResult<Vec<Expr>> {
        Ok(self.values(program.py(), program.get())?.into_iter().map(Value::number).collect())
    }

    pub fn conditions(&mut self, program: &Bound<'_, Program>) -> PyResult<Vec<Constraint>> {
        Ok(self.values(program.py(), program.get())?.into_iter().map(Value::condition).collect())
    }

    fn values(&mut self, python: Python<'_>, program: &Program) -> PyResult<Vec<Value>> {
        let mut results = Results::new(program);
        for (operation, operands, data) in &program.instructions {
            let operands = results.take(operands);
            results.values.push(self.apply(
                operation.to_str(python)?,
                operands,
                data.bind(python),
            )?);
        }
        Ok(results.take(&program.roots))
    }

    fn apply(
        &mut self,
        operation: &str,
        operands: Vec<Value>,
        data: &Bound<'_, PyAny>,
    ) -> PyResult<Value> {
        let mut operands = operands.into_iter();
        let unknown = || InternalError::new_err(format!("`{operation}` is no operation"));
        Ok(match operation {
            "variable" => Value::Number(self.contents.variable(data)?.into()),
            "parameter" => Value::Number(self.contents.parameter(data.extract()?)?),
            "bound" => Value::Number(self.bound_name(data.extract()?)?),
            "pi" => Value::Number(expr!(pi)),
            "decimal" => Value::Number(Expr::decimal(data.extract()?).ok_or_else(unknown)?),
            "interval" => Value::Number(data.cast::<Interval>()?.get().0.into()),
            "and" => Value::Condition(Constraint::all(operands.map(Value::condition))),
            "or" => Value::Condition(Constraint::any(operands.map(Value::condition))),
            "not" => Value::Condition(!operands.next().ok_or_else(unknown)?.condition()),
            "all_different" => {
                Value::Condition(Constraint::all_different(operands.map(Value::number)))
            }
            "row" => {
                let relation = data.cast::<Relation>()?;
                Value::Condition(Constraint::row(&relation.get().0, operands.map(Value::number)))
            }
            "select" => {
                let mut next = || operands.next().ok_or_else(unknown);
                Value::Number(next()?.condition().select(next()?.number(), next()?.number()))
            }
            "forall" | "exists" => {
                let mut end = || operands.next().map(Value::number).ok_or_else(unknown);
                Value::Condition(self.quantified(operation, data.extract()?, end()?..=end()?)?)
            }
            _ => match [operands.next(), operands.next()].map(|one| one.map(Value::number)) {
                [Some(operand), None] => unary(operation, operand).map(Value::Number),
                [Some(left), Some(right)] => binary(operation, left, right),
                _ => None,
            }
            .ok_or_else(unknown)?,
        })
    }

    fn bound_name(&self, (identity, name): (u64, String)) -> PyResult<Expr> {
        let found = self.bound.iter().find(|(own, _)| *own == identity);
        found.map(|(_, value)| value.clone()).ok_or_else(|| {
            ModelError::new_err(format!("`{name}` is used outside the quantifier that binds it"))
        })
    }

    /// The library makes the bound name, so the body cannot be lowered before that is called.
    fn quantified(
        &mut self,
        quantifier: &str,
        (identity, name, body): (u64, String, Bound<'_, PyAny>),
        range: std::ops::RangeInclusive<Expr>,
    ) -> PyResult<Constraint> {
        if self.bound.len() >= MOST_NESTED_QUANTIFIERS {
            let cause = format!("at most {MOST_NESTED_QUANTIFIERS} quantifiers can be nested");
            return Err(ModelError::new_err(cause));
        }
        let (body, mut outcome) = (Bound::new(body.py(), Program::of(vec![body])?)?, Ok(()));
        let lower_body = |value| {
            self.bound.push((identity, value));
            let lowered = self.conditions(&body);
            self.bound.pop();
            Constraint::all(lowered.map_err(|error| outcome = Err(error)).unwrap_or_default())
        };
        let constraint = match quantifier {
            "forall" => Constraint::forall(&name, range, lower_body),
            _ => Constraint::exists(&name, range, lower_body),
        };
        outcome.map(|()| constraint)
    }
}

/// The values of the instructions so far.
struct Results {
    values: Vec<Value>,
    /// How often each is still to be used.
    uses: Vec<usize>,
}

impl Results {
    fn new(program: &Program) -> Self {
        let mut uses = vec![0; program.instructions.len()];
        let operands = program.instructions.iter().flat_map(|(_, operands, _)| operands);
        for operand in operands.chain(&program.roots) {
            if let Operand::Result((place,)) = *operand {
                uses[place] += 1;
            }
        }
        Self { values: Vec::with_capacity(uses.len()), uses }
    }

    /// The last use gets the value itself, so that a sum which nothing shares can grow in place.
    fn take(&mut self, operands: &[Operand]) -> Vec<Value> {
        let value = |operand: &Operand| match *operand {
            Operand::Whole(number) => Value::Number(number.into()),
            Operand::Float(number) => Value::Number(number.into()),
            Operand::Result((place,)) => {
                self.uses[place] -= 1;
                match self.uses[place] {
                    0 => std::mem::replace(&mut self.values[place], Value::Number(Expr::default())),
                    _ => self.values[place].clone(),
                }
            }
        };
        operands.iter().map(value).collect()
    }
}

fn unary(operation: &str, operand: Expr) -> Option<Expr> {
    macro_rules! methods {
        ($($method:ident)*) => {
            match operation {
                "negate" => Some(-operand),
                $(stringify!($method) => Some(operand.$method()),)*
                _ => None,
            }
        };
    }
    methods!(sqrt cbrt exp ln log2 log10 abs sign floor ceil erf erfc gamma ln_gamma
        sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh)
}

fn binary(operation: &str, left: Expr, right: Expr) -> Option<Value> {
    use Value::{Condition, Number};
    Some(match operation {
        "+" => Number(left + right),
        "-" => Number(left - right),
        "*" => Number(left * right),
        "/" => Number(left / right),
        "**" => Number(left.pow(right)),
        "atan2" => Number(left.atan2(right)),
        "hypot" => Number(left.hypot(right)),
        "min" => Number(left.min(right)),
        "max" => Number(left.max(right)),
        "==" => Condition(left.equals(right)),
        "!=" => Condition(left.differs_from(right)),
        "<" => Condition(left.less_than(right)),
        "<=" => Condition(left.at_most(right)),
        ">" => Condition(left.greater_than(right)),
        ">=" => Condition(left.at_least(right)),
        _ => return None,
    })
}
