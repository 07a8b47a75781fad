//! Lowers declarations and statements into the model.

use std::rc::Rc;

use solver_core::number::interval::Interval;
use solver_core::problem::Objective;
use solver_symbolic::graph::{Comparison, Node, NodeId, Unary};

use super::lower::Lowering;
use super::matrix::{Scalar, Shape};
use super::parser::spells;
use super::range::Bounds;
use super::scope::{Callable, Meaning};
use super::syntax::{Condition, Declared, Expression, Form, Function, Name, Statement};
use super::{Dialect, Outcome, Remark, fault};
use crate::Model;
use crate::model::limits::VARIABLES;
use crate::model::{Origin, needs_stating};

/// Up to here every whole number is a float.
const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;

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
        parser
            .model
            .warnings
            .extend(parser.warnings.into_iter().map(|warning| parser.locator.error(warning)));
        Ok(parser.model)
    }

    fn define(&mut self, name: Name, meaning: Meaning) -> Outcome<()> {
        self.parser.end_item(matches!(meaning, Meaning::Function(_)));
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
        for &cell in value.cells().iter().filter(|cell| matches!(cell, Scalar::Node(_))) {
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
        whole: bool,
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
            let hull =
                ranges.iter().copied().reduce(|a, b| file.hull(a, b)).unwrap_or(Bounds::ENTIRE);
            let name = match declared.sizes.len() {
                0 => name.to_owned(),
                1 => format!("{name}[{place}]"),
                _ => format!("{name}[{}][{}]", place / shape.1, place % shape.1),
            };
            let mut variable = file.variable(hull);
            let stated = !whole && needs_stating(&variable);
            if stated {
                variable.inner = variable.outer;
            }
            let node = file.parser.model.declare(name, variable);
            file.declared.push(hull);
            let mut conditions = Vec::new();
            if ranges.len() > 1 || stated {
                let members: Vec<_> =
                    ranges.iter().map(|&range| file.within(node, range)).collect();
                conditions.push(file.graph().or(members));
            }
            if whole {
                conditions.push(file.make_whole(at, node));
            }
            for condition in conditions.into_iter().filter(|&condition| condition != NodeId::TRUE) {
                let origin = file.parser.origin(at);
                file.parser.model.require(condition, origin);
            }
            Ok(node)
        })?;
        self.intervals.truncate(written);
        self.define(declared.name, Meaning::Value(value))
    }

    /// Makes a variable whole. Returns what must hold besides, which for any other node is all.
    pub fn make_whole(&mut self, at: u32, node: NodeId) -> NodeId {
        let Node::Variable(index) = *self.graph().node(node) else {
            let floor = self.graph().unary(Unary::Floor, node);
            return self.graph().compare(Comparison::Equal, floor, node);
        };
        let variable = &mut self.parser.model.problem.variables[index as usize];
        let (lo, hi) = (variable.outer.lo().ceil(), variable.outer.hi().floor());
        let (least, most) = (lo.max(-LARGEST_WHOLE), hi.min(LARGEST_WHOLE));
        let range = Interval::new(least, most);
        let certain = variable.inner.lo() <= least && most <= variable.inner.hi();
        if least <= most {
            (variable.outer, variable.inner, variable.whole) = (range, range, true);
        }
        if (least, most) != (lo, hi) {
            self.parser.warn(at, "whole numbers are sought only up to 2^53 in size");
        }
        match (least <= most, certain) {
            (false, _) => NodeId::FALSE,
            (true, true) => NodeId::TRUE,
            // A bound's enclosure holds a whole number, which may lie on either side of the bound.
            (true, false) => self.within(node, self.declared[index as usize]),
        }
    }

    pub fn optimise(&mut self, objective: &Expression, maximize: bool) -> Outcome<()> {
        let node = self.number(objective)?;
        match self.parser.model.problem.objective.replace(Objective { node, maximize }) {
            Some(_) => Err(fault(objective.at, "a model can have only one objective")),
            None => Ok(()),
        }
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
        for node in self.conditions(condition)? {
            // The two bounds of a membership narrow best as constraints of their own.
            let parts = match self.graph().node(node) {
                Node::And(parts) => parts.to_vec(),
                Node::Truth(true) => continue,
                _ => vec![node],
            };
            parts.into_iter().for_each(|part| self.parser.model.require(part, origin.clone()));
            self.parser.spend(condition.at(), 0)?;
        }
        Ok(())
    }
}
