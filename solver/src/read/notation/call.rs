//! Calls of built-in functions, declared functions and relations.

use solver_symbolic::graph::{Binary, Unary};
use solver_symbolic::notation::{Builtin, Fault, Id, Name, Reduction, Span, Tree};

use super::budget::STORED;
use super::evaluate::{Total, unequal_lengths};
use super::reader::{Read, Reader};
use crate::model::builder::{Formula, Sign};
use crate::model::scope::{Function, Meaning, Value};

impl Reader<'_> {
    /// A declared function or relation hides a built-in one of the same name.
    pub fn call(
        &mut self,
        tree: &Tree,
        name: Name,
        at: Span,
        arguments: &[Id],
        span: Span,
    ) -> Read {
        let text = self.names.text(name);
        self.spend(STORED, span)?;
        match self.state.scope.get(name) {
            Some((Meaning::Function(function), _)) => {
                let function = function.clone();
                if function.arguments.len() != arguments.len() {
                    return Err(Fault::wrong_count(
                        span,
                        text,
                        function.arguments.len(),
                        arguments.len(),
                    ));
                }
                self.expand(&function, tree, arguments)
            }
            Some(&(Meaning::Relation(table), _)) => self.row(table, tree, arguments, span),
            _ => {
                let builtin = Builtin::from_name(text).ok_or_else(|| self.no_function(name, at))?;
                builtin.check_count(text, arguments.len(), span)?;
                self.builtin(builtin, text, tree, arguments, span)
            }
        }
    }

    #[cold]
    pub fn no_function(&self, name: Name, span: Span) -> Fault {
        let text = self.names.text(name);
        let advice = match self.lookup(name, span) {
            Ok(Value::Vector(_)) => format!("an index goes in square brackets, as in `{text}[0]`"),
            Ok(_) => format!("a product needs `*`, as in `{text}*(…)`"),
            Err(_) => {
                let declared = self.names.all().filter(|&other| {
                    matches!(
                        self.state.scope.get(other),
                        Some((Meaning::Function(_) | Meaning::Relation(_), _))
                    )
                });
                return Fault::unknown_function(
                    span,
                    text,
                    declared.map(|name| &**self.names.text(name)),
                );
            }
        };
        Fault::new(span, format!("`{text}` is not a function: {advice}"))
    }

    fn expand(&mut self, function: &Function, tree: &Tree, arguments: &[Id]) -> Read {
        let values =
            arguments.iter().map(|&id| self.evaluate(tree, id)).collect::<Read<Vec<_>>>()?;
        let mark = self.state.bound();
        self.state.calls += 1;
        for (&name, value) in function.arguments.iter().zip(values) {
            self.state.bind(name, value);
        }
        let value = self.evaluate(&function.tree, function.body)?;
        self.state.unbind(mark);
        self.state.calls -= 1;
        Ok(value)
    }

    fn builtin(
        &mut self,
        builtin: Builtin,
        name: &str,
        tree: &Tree,
        arguments: &[Id],
        span: Span,
    ) -> Read {
        let formula = match builtin {
            Builtin::Unary(function) => {
                let operand = self.evaluate_number(tree, arguments[0])?;
                self.builder.unary(function, operand, self.state.reach)
            }
            Builtin::Square => {
                let operand = self.evaluate_number(tree, arguments[0])?;
                self.builder.power(operand, 2, self.state.reach)
            }
            Builtin::Binary(function) => {
                let left = self.evaluate_number(tree, arguments[0])?;
                let right = self.evaluate_number(tree, arguments[1])?;
                self.builder.binary(function, left, right, self.state.reach)
            }
            Builtin::Extreme(function) => return self.extreme(function, tree, arguments, span),
            Builtin::Reduce(reduction) => {
                return self.reduce_array(reduction, name, tree, arguments[0]);
            }
            Builtin::AllDifferent => return self.all_different(tree, arguments),
            Builtin::Dot | Builtin::Cross | Builtin::Norm => {
                return self.of_vectors(builtin, tree, arguments, span);
            }
        };
        self.at(span, formula).map(Value::Number)
    }

    /// The arguments, with each array opened into its elements.
    fn elements(&mut self, tree: &Tree, arguments: &[Id]) -> Read<Vec<(Value, Id)>> {
        let mut elements = Vec::with_capacity(arguments.len());
        for &id in arguments {
            let value = self.evaluate(tree, id)?;
            self.open(value, id, tree.span(id), &mut elements)?;
        }
        Ok(elements)
    }

    fn open(&mut self, value: Value, id: Id, span: Span, into: &mut Vec<(Value, Id)>) -> Read<()> {
        let Value::Vector(items) = value else {
            into.push((value, id));
            return Ok(());
        };
        self.spend(2 * STORED * items.len(), span)?;
        items.iter().try_for_each(|item| self.open(item.clone(), id, span, into))
    }

    fn extreme(&mut self, function: Binary, tree: &Tree, arguments: &[Id], span: Span) -> Read {
        let mut elements = match *arguments {
            [vector] => self.elements(tree, &[vector])?,
            _ => arguments
                .iter()
                .map(|&id| Ok((self.evaluate(tree, id)?, id)))
                .collect::<Read<_>>()?,
        }
        .into_iter();
        let (mut best, mut at) =
            elements.next().ok_or_else(|| Fault::new(span, "this vector is empty"))?;
        for (next, id) in elements {
            best = match (&best, &next) {
                (&Value::Whole(a), &Value::Whole(b)) => {
                    Value::Whole(if function == Binary::Min { a.min(b) } else { a.max(b) })
                }
                _ => {
                    let (a, b) =
                        (self.number(&best, tree.span(at))?, self.number(&next, tree.span(id))?);
                    let extreme = self.builder.binary(function, a, b, self.state.reach);
                    Value::Number(self.at(span, extreme)?)
                }
            };
            at = id;
        }
        Ok(best)
    }

    /// `sum(x)` or `product(x)`, built as the loop over the indices of `x` would build it.
    fn reduce_array(&mut self, reduction: Reduction, name: &str, tree: &Tree, id: Id) -> Read {
        let (array, span) = (self.evaluate(tree, id)?, tree.span(id));
        if !matches!(array, Value::Vector(_)) {
            return Err(Fault::nothing_to_reduce(span, name));
        }
        let mut elements = Vec::new();
        self.open(array, id, span, &mut elements)?;
        if reduction == Reduction::Product {
            let factors = elements.iter().map(|(factor, _)| self.number(factor, span));
            let factors = factors.collect::<Read<Vec<_>>>()?;
            return Ok(Value::Number(self.builder.product(factors)));
        }
        let mut total = Total::default();
        for (term, _) in elements {
            self.include(&mut total, Sign::Plus, term, span)?;
        }
        self.total(total, span)
    }

    fn all_different(&mut self, tree: &Tree, arguments: &[Id]) -> Read {
        let elements = self.elements(tree, arguments)?;
        let operands = elements.iter().map(|(value, id)| match (&elements[0].0, value) {
            (Value::Symbol(first, _), Value::Symbol(kind, formula)) if first == kind => {
                Ok(*formula)
            }
            (Value::Symbol(..), _) => Err(Fault::new(
                tree.span(*id),
                "this is not of the same `enum` as the first argument",
            )),
            _ => self.number(value, tree.span(*id)),
        });
        let operands = operands.collect::<Read<Vec<_>>>()?;
        Ok(Value::Condition(self.builder.all_different(&operands)))
    }

    fn row(&mut self, index: u32, tree: &Tree, arguments: &[Id], span: Span) -> Read {
        let table = self.builder.problem().tables[index as usize].clone();
        let elements = self.elements(tree, arguments)?;
        if elements.len() != table.arity() {
            return Err(Fault::wrong_count(span, table.name(), table.arity(), elements.len()));
        }
        let mut operands = Vec::with_capacity(elements.len());
        for ((value, id), column) in elements.iter().zip(table.columns()) {
            operands.push(match (column.symbols(), value) {
                (Some(symbols), &Value::Symbol(kind, formula))
                    if *symbols == self.state.scope.enums[kind as usize] =>
                {
                    formula
                }
                (Some(symbols), _) => {
                    let message =
                        format!("`{}` takes a symbol here, such as `{}`", table.name(), symbols[0]);
                    return Err(Fault::new(tree.span(*id), message));
                }
                (None, _) => self.number(value, tree.span(*id))?,
            });
        }
        let row = self.builder.row(index, &operands);
        self.at(span, row).map(Value::Condition)
    }

    fn components(&mut self, tree: &Tree, id: Id) -> Read<Vec<Formula>> {
        let span = tree.span(id);
        let Value::Vector(items) = self.evaluate(tree, id)? else {
            return Err(Fault::no_vector(span));
        };
        self.spend(2 * STORED * items.len(), span)?;
        items.iter().map(|item| self.number(item, span)).collect()
    }

    fn of_vectors(&mut self, builtin: Builtin, tree: &Tree, arguments: &[Id], span: Span) -> Read {
        let a = self.components(tree, arguments[0])?;
        let b = arguments.get(1).map_or_else(|| Ok(a.clone()), |&id| self.components(tree, id))?;
        if builtin == Builtin::Cross {
            let components = self.builder.cross(&a, &b).map_err(|cause| Fault::new(span, cause))?;
            return Ok(Value::vector(components.map(Value::Number).into()));
        }
        if a.len() != b.len() {
            return Err(unequal_lengths(span));
        }
        let dot = self.builder.dot(a.into_iter().zip(b));
        if builtin == Builtin::Dot {
            return Ok(Value::Number(dot));
        }
        let norm = self.builder.unary(Unary::Sqrt, dot, self.state.reach);
        self.at(span, norm).map(Value::Number)
    }
}
