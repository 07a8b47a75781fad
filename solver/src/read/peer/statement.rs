//! Lowers declarations and statements into the model.

use std::rc::Rc;

use solver_symbolic::graph::Comparison;

use super::lower::Lowering;
use super::matrix::{Scalar, Shape};
use super::parser::{Tree, spells};
use super::scope::{Callable, Meaning};
use super::syntax::{Condition, Declared, Expression, Form, Function, Name, Statement};
use super::{Dialect, Outcome, Remark, fault};
use crate::model::builder::{Formula, Goal, Range, Split, Values};
use crate::model::limits::VARIABLES;
use crate::{Model, Origin};

impl Lowering<'_> {
    pub fn finish(mut self) -> Outcome<Model> {
        if let Some((name, _)) = self.overrides.first() {
            let message = format!("cannot set `{name}`: the model has no constant of that name");
            return Err(Box::new(Remark { at: None, message, too_deep: false }));
        }
        if self.declared.is_empty() {
            return Err(fault(0, "the model declares no variables"));
        }
        self.unbind(0);
        for (at, (symbol, used)) in std::mem::take(&mut self.terms) {
            if !used {
                let name = self.spelling(symbol);
                let what = "is not declared, so this names a term, which is never used, and constrains nothing";
                self.parser.warn(at, format!("`{name}` {what}; is it a typing mistake?"));
            }
        }
        let mut parser = self.parser;
        parser.warnings.sort_by_key(|warning| warning.at);
        parser.warnings.dedup_by_key(|warning| warning.at);
        for warning in parser.warnings {
            parser.builder.warn(parser.locator.error(warning));
        }
        Ok(Model::built(parser.builder))
    }

    fn define(&mut self, name: Name, meaning: Meaning) -> Outcome<()> {
        self.parser.end_item(match meaning {
            Meaning::Function(_) => Tree::Kept,
            Meaning::Value(_) => Tree::Dropped,
        });
        if self.scope.define(name.symbol, meaning) {
            return Ok(());
        }
        Err(fault(name.at, format!("`{}` is declared twice", self.spelling(name.symbol))))
    }

    pub fn define_function(&mut self, name: Name, function: Function) -> Outcome<()> {
        let mut names: Vec<Name> =
            function.parameters.iter().map(|parameter| parameter.name).collect();
        names.sort_by_key(|name| name.symbol);
        if let Some([_, again]) = names.array_windows().find(|[a, b]| a.symbol == b.symbol) {
            return Err(fault(
                again.at,
                format!("`{}` is declared twice", self.spelling(again.symbol)),
            ));
        }
        let mut callable = Callable { function, differentiates: false, size: self.parser.operands };
        for &symbol in &self.parser.mentions {
            callable.differentiates |= spells(self.spelling(symbol), "diff");
            if let Some(Meaning::Function(callee)) = self.scope.find(symbol) {
                callable.size = callable.size.saturating_add(callee.size);
            }
        }
        self.define(name, Meaning::Function(Rc::new(callable)))
    }

    pub fn define_alias(&mut self, name: Name, value: &Expression) -> Outcome<()> {
        let value = self.value(value)?;
        self.define(name, Meaning::Value(value))
    }

    pub fn define_constant(&mut self, declared: &Declared, written: &Expression) -> Outcome<()> {
        let name = self.spelling(declared.name.symbol);
        let mut value = match self.overrides.iter().position(|(wanted, _)| wanted == name) {
            Some(position) => {
                let text = &self.overrides.remove(position).1;
                self.parser.aside(text).and_then(|given| self.value(&given)).map_err(|cause| {
                    fault(
                        declared.name.at,
                        format!("cannot set `{name}` to `{text}`: {}", cause.message),
                    )
                })?
            }
            None => self.value(written)?,
        };
        if !declared.sizes.is_empty() {
            let shape = self.shape(declared)?;
            value = self.fit(written.at, value, shape)?;
        }
        // Bounding each component refuses what is undefined, or depends on a variable.
        self.parser.spend(written.at, value.cells().len())?;
        for &cell in value.cells().iter().filter(|cell| matches!(cell, Scalar::Formula(_))) {
            self.bounds(written.at, cell)?;
        }
        self.define(declared.name, Meaning::Value(value))
    }

    pub fn shape(&mut self, declared: &Declared) -> Outcome<Shape> {
        let mut sizes = [1; 2];
        for (size, written) in sizes.iter_mut().zip(&declared.sizes) {
            let found =
                usize::try_from(self.whole(written, "a size")?).ok().filter(|&size| size > 0);
            *size = found.ok_or_else(|| fault(written.at, "a size must be at least 1"))?;
        }
        Ok(Shape(sizes[0], sizes[1]))
    }

    /// Declares a variable or an array, whose domain is the union of `pieces`, if there are any.
    pub fn declare(
        &mut self,
        declared: &Declared,
        pieces: &[Expression],
        values: Values,
    ) -> Outcome<()> {
        let (at, name) = (declared.name.at, self.spelling(declared.name.symbol));
        let shape = self.shape(declared)?;
        if shape.count() > VARIABLES - self.declared.len() {
            return Err(fault(
                at,
                format!("`{name}` is too large: a model has at most {VARIABLES} variables"),
            ));
        }
        self.parser.spend(at, shape.count().saturating_mul(name.len() / 16))?;
        let written = self.intervals.len();
        let domains = pieces.iter().map(|piece| {
            let value = self.value(piece)?;
            Ok((piece.at, self.fit(piece.at, value, shape)?))
        });
        let domains: Vec<_> = domains.collect::<Outcome<_>>()?;
        let mut ranges = Vec::new();
        let value = self.build(at, shape, |file, place| {
            ranges.clear();
            for (at, domain) in &domains {
                ranges.push(file.bounds(*at, domain.cells()[place])?);
            }
            if ranges.is_empty() {
                ranges.push(Range::ENTIRE);
            }
            let (domain, span) =
                file.checked(at, |builder, _| builder.lenient_domain(&ranges, values))?;
            let name = match declared.sizes.len() {
                0 => name.to_owned(),
                1 => format!("{name}[{place}]"),
                _ => format!("{name}[{}][{}]", place / shape.1, place % shape.1),
            };
            file.declared.push(span);
            if let Some(warning) = domain.warning() {
                file.parser.warn(at, warning);
            }
            Ok(file.parser.declare(name, &domain, at))
        })?;
        self.intervals.truncate(written);
        self.define(declared.name, Meaning::Value(value))
    }

    /// The condition `integer(formula)`, which makes a variable a whole one.
    pub fn make_whole(&mut self, at: u32, formula: Formula) -> Formula {
        let (condition, warning) = self.parser.builder.make_whole(formula, &self.declared);
        if let Some(warning) = warning {
            self.parser.warn(at, warning);
        }
        condition
    }

    pub fn optimise(&mut self, goal: Goal, objective: &Expression) -> Outcome<()> {
        let formula = self.number(objective)?;
        self.checked(objective.at, |builder, _| builder.optimise(goal, formula))
    }

    pub fn run(&mut self, statement: &Statement) -> Outcome<()> {
        match statement {
            Statement::Require(condition, origin) => self.require(condition, origin),
            Statement::Loop(counter, body) => {
                self.parser.enter(counter.name.at)?;
                self.repeat(counter, |file| body.iter().try_for_each(|inner| file.run(inner)))?;
                self.parser.leave();
                Ok(())
            }
        }
    }

    fn require(&mut self, condition: &Condition, origin: &Origin) -> Outcome<()> {
        if let Condition::Compare(Comparison::Equal, left, right) = condition
            && let Form::Name(symbol) = left.form
            && self.parser.dialect == Dialect::Minibex
            && self.scope.find(symbol).is_none()
            && self.predefined(symbol).is_none()
        {
            let value = self.value(right)?;
            self.scope.bind(Name { symbol, at: left.at }, value);
            self.terms.entry(left.at).or_insert((symbol, false));
            return Ok(());
        }
        for component in self.conditions(condition)? {
            self.checked(condition.at(), |builder, _| {
                builder.require_parts(component, origin, Split::Once)
            })?;
            self.parser.spend(condition.at(), 0)?;
        }
        Ok(())
    }
}
