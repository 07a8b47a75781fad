//! Statements: what each declares or asks for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use solver_symbolic::notation::{Builtin, Dialect, Fault, Id, Name, Span, Statement, Syntax, Tree};

use super::budget::STORED;
use super::overrides::{Overrides, cannot_set};
use super::reader::{Read, Reader};
use crate::model::builder::{Goal, Values};
use crate::model::scope::{Function, Meaning, Value};

impl Reader<'_> {
    pub fn statement(
        &mut self,
        statement: Statement,
        span: Span,
        tree: Tree,
        overrides: &mut Overrides,
    ) -> Read<()> {
        self.state.kept = Default::default();
        if let Statement::Parameter(name, at, _) | Statement::Uncertain(name, at, ..) = statement
            && let Some((tree, id)) = overrides.take(name)
        {
            let value = self.replacement(&statement, &tree, id);
            let value =
                value.map_err(|fault| Fault::new(at, cannot_set(self.names.text(name), &fault)))?;
            return self.define(name, at, Meaning::Value(value));
        }
        let (name, at, value) = match statement {
            Statement::Constraint(id) => {
                self.state.origins = FxHashMap::default();
                return self.require(&tree, id);
            }
            Statement::Variables { domain, declared, set, fineness } => {
                let kind = self.kind(&tree, domain, set, fineness, span)?;
                return declared.iter().try_for_each(|one| self.variables(&tree, one, &kind));
            }
            Statement::Function(name, at, arguments, body) => {
                return self.function(name, at, Function { arguments, tree, body });
            }
            Statement::Enum(name, at, symbols) => return self.symbols(name, at, &symbols),
            Statement::Relation(name, at, rows) => return self.relation(name, at, &tree, &rows),
            Statement::Objective { value, maximize } => {
                let objective = self.evaluate_number(&tree, value)?;
                let goal = if maximize { Goal::Maximize } else { Goal::Minimize };
                let stated = self.builder.optimise(goal, objective);
                return self.at(span, stated);
            }
            Statement::Let(name, at, value) => (name, at, self.evaluate(&tree, value)?),
            Statement::Parameter(name, at, value) => (name, at, self.known(&tree, value)?),
            Statement::Uncertain(name, at, lo, hi) => {
                (name, at, self.uncertain(name, &tree, lo, hi)?)
            }
        };
        self.define(name, at, Meaning::Value(value))
    }

    pub fn define(&mut self, name: Name, span: Span, meaning: Meaning) -> Read<()> {
        if let Some(&(_, line)) = self.state.scope.get(name) {
            let earlier = if line == 0 || self.source.dialect != Dialect::File {
                String::new()
            } else {
                format!(", on line {line}")
            };
            let text = self.names.text(name);
            return Err(Fault::new(
                span,
                format!("`{text}` is already declared{earlier}: choose another name"),
            ));
        }
        self.state.scope.insert(name, meaning, span.line);
        self.spend(STORED, span)
    }

    /// The value that `--set` gives. For an uncertain parameter, `[a, b]` is a new range.
    fn replacement(&mut self, declaration: &Statement, tree: &Tree, id: Id) -> Read {
        match (declaration, tree.syntax(id)) {
            (&Statement::Uncertain(name, ..), Syntax::Vector(ends)) if ends.len() == 2 => {
                self.uncertain(name, tree, ends[0], ends[1])
            }
            _ => self.known(tree, id),
        }
    }

    /// The value of a `param`, which may rest on uncertain parameters but not on variables.
    fn known(&mut self, tree: &Tree, id: Id) -> Read {
        let value = self.evaluate(tree, id)?;
        let Value::Number(number) = value else { return Ok(value) };
        if let Some(whole) = self.builder.as_integer(number) {
            return Ok(Value::Whole(whole));
        }
        if !self.builder.is_constant(number) {
            let (survey, span) = (self.builder.survey(&[number]), tree.span(id));
            if survey.has_variable {
                return Err(Fault::new(span, "a `param` cannot depend on a variable: write `let`"));
            }
            self.spend(STORED * survey.nodes, span)?;
        }
        Ok(value)
    }

    fn uncertain(&mut self, name: Name, tree: &Tree, lo: Id, hi: Id) -> Read {
        let range = self.range(tree, Some(lo), Some(hi))?;
        let value =
            self.builder.domain(&[range], Values::Real).and_then(|domain| match range.point() {
                Some(only) => Ok(only),
                None => self.builder.declare_parameter(Some(self.names.text(name)), &domain),
            });
        self.at(tree.span(lo).to(tree.span(hi)), value).map(Value::Number)
    }

    /// A misspelt name in the body is found now, even if nothing calls the function.
    fn function(&mut self, name: Name, at: Span, function: Function) -> Read<()> {
        let function = Arc::new(function);
        self.define(name, at, Meaning::Function(function.clone()))?;
        let inner = function.tree.all().flat_map(|(syntax, _)| match syntax {
            Syntax::Loop(repeated) => vec![repeated.index],
            Syntax::Let(name, ..) => vec![*name],
            Syntax::Quantified(own) => own.names.iter().map(|bound| bound.name).collect(),
            _ => Vec::new(),
        });
        let locals: FxHashSet<Name> = inner.chain(function.arguments.iter().copied()).collect();
        let mark = self.state.bound();
        locals.iter().for_each(|&local| self.state.bind(local, Value::Whole(0)));
        for (syntax, span) in function.tree.all() {
            match *syntax {
                Syntax::Name(name) => drop(self.lookup(name, span)?),
                Syntax::Call(name, at, _)
                    if self.state.scope.get(name).is_none()
                        && Builtin::from_name(self.names.text(name)).is_none() =>
                {
                    return Err(self.no_function(name, at));
                }
                _ => {}
            }
        }
        self.state.unbind(mark);
        Ok(())
    }
}
