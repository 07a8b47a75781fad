//! The sections and statements of a Minibex file.

use super::peer::lexer::Kind;
use super::peer::lower::Lowering;
use super::peer::parser::{EQUALS, Parser, Tree, spells};
use super::peer::syntax::{Condition, Declared, Function, Name, Statement};
use super::peer::{self, Dialect, Outcome, fault};
use crate::model::builder::{Goal, Values};
use crate::{Error, Model};

/// Reads a whole file.
pub(super) fn read(text: &str, file: &str, overrides: &[(String, String)]) -> Result<Model, Error> {
    peer::read(Dialect::Minibex, sections, text, file, overrides)
}

/// Each item is lowered as soon as it is parsed, so a large file's tree is never held whole.
fn sections(file: &mut Lowering<'_>) -> Outcome<()> {
    if file.parser.take_word("constants")? {
        while !file.parser.sees_word("variables") && !file.parser.sees_word("function") {
            constant(file)?;
        }
    }
    functions(file)?;
    file.parser.expect_word("variables")?;
    loop {
        let parser = &mut file.parser;
        let declared = declared(parser)?;
        let domain = if parser.take_word("in")? { vec![parser.expression()?] } else { Vec::new() };
        let more = parser.take(b',')?;
        if !more {
            parser.expect_mark(b';')?;
        }
        file.declare(&declared, &domain, Values::Real)?;
        let sections = ["function", "minimize", "constraints", "end"];
        let parser = &file.parser;
        if !more
            && (parser.token.kind == Kind::End
                || sections.iter().any(|word| parser.sees_word(word)))
        {
            break;
        }
    }
    functions(file)?;
    if file.parser.take_word("minimize")? {
        let objective = file.parser.expression()?;
        file.parser.take(b';')?;
        file.optimise(Goal::Minimize, &objective)?;
    }
    if file.parser.take_word("constraints")? {
        while let Some(statement) = item(&mut file.parser)? {
            file.run(&statement)?;
            file.parser.end_item(Tree::Dropped);
        }
    } else if !file.parser.take_word("end")? && file.parser.token.kind != Kind::End {
        return Err(file.parser.unexpected("`constraints`"));
    }
    file.parser.take(b';')?;
    file.parser.expect(Kind::End, "nothing after the last `end`").map(drop)
}

fn constant(file: &mut Lowering<'_>) -> Outcome<()> {
    let parser = &mut file.parser;
    parser.take(b'*')?;
    let declared = declared(parser)?;
    if !parser.take_word("in")? {
        parser.expect(EQUALS, "`=` or `in`")?;
    }
    let value = parser.expression()?;
    parser.expect_mark(b';')?;
    file.define_constant(&declared, &value)
}

fn declared(parser: &mut Parser<'_>) -> Outcome<Declared> {
    let (name, mut sizes) = (parser.name()?, Vec::new());
    while sizes.len() < 2 && parser.take(b'[')? {
        sizes.push(parser.expression()?);
        parser.expect_mark(b']')?;
    }
    Ok(Declared { name, sizes })
}

fn functions(file: &mut Lowering<'_>) -> Outcome<()> {
    while file.parser.take_word("function")? {
        let (name, function) = function(&mut file.parser)?;
        file.define_function(name, function)?;
    }
    Ok(())
}

fn function(parser: &mut Parser<'_>) -> Outcome<(Name, Function)> {
    let name = parser.name()?;
    parser.expect_mark(b'(')?;
    let parameters = parser.list(b')', declared)?;
    let mut steps = Vec::new();
    while !parser.take_word("return")? {
        let step = parser.name().map_err(|_| parser.unexpected("a name or `return`"))?;
        parser.expect(EQUALS, "`=`")?;
        steps.push((step, parser.expression()?));
        parser.expect_mark(b';')?;
    }
    let result = parser.expression()?;
    parser.take(b';')?;
    parser.expect_word("end")?;
    Ok((name, Function { parameters, steps, result }))
}

/// The next statement or loop, or `None` once it has taken `end`.
fn item(parser: &mut Parser<'_>) -> Outcome<Option<Statement>> {
    while parser.take(b';')? {}
    if parser.take_word("end")? {
        return Ok(None);
    }
    if parser.token.kind == Kind::End {
        return Err(parser.unexpected("a constraint or `end`"));
    }
    if parser.take_word("for")? {
        let counter = parser.counter()?;
        parser.expect_mark(b';')?;
        let mut body = Vec::new();
        while let Some(statement) = parser.nested(item)? {
            body.push(statement);
        }
        return Ok(Some(Statement::Loop(counter, body)));
    }
    let start = parser.token.start;
    let wrappers = wrappers(parser);
    (0..wrappers).try_for_each(|_| parser.expect_mark(b'('))?;
    let condition = condition(parser)?;
    (0..wrappers).try_for_each(|_| parser.expect_mark(b')'))?;
    let origin = parser.origin(start);
    if let Kind::Relation(_) = parser.token.kind {
        return Err(fault(
            parser.token.start,
            "comparisons do not chain here; write two constraints",
        ));
    }
    if !parser.sees_word("end") {
        parser.expect_mark(b';')?;
    }
    Ok(Some(Statement::Require(condition, origin)))
}

/// How many of the parentheses that open the next statement enclose the whole of it.
fn wrappers(parser: &Parser<'_>) -> usize {
    let (mut lexer, mut token) = (parser.lexer.clone(), parser.token);
    let (mut depth, mut least) = (0, None);
    loop {
        match token.kind {
            Kind::Mark(b'(') if least.is_none() => depth += 1,
            Kind::End => return 0,
            _ if depth == 0 => {
                let ends = token.kind == Kind::Mark(b';') || spells(parser.spelling(token), "end");
                return if ends { least.unwrap_or(0) } else { 0 };
            }
            Kind::Mark(b')') => depth -= 1,
            other => {
                least = Some(depth.min(least.unwrap_or(depth)));
                depth += usize::from(other == Kind::Mark(b'('));
            }
        }
        let Ok(next) = lexer.next() else { return 0 };
        token = next;
    }
}

fn condition(parser: &mut Parser<'_>) -> Outcome<Condition> {
    if parser.take_call("integer")? {
        let operand = parser.expression()?;
        parser.expect_mark(b')')?;
        return Ok(Condition::Whole(operand));
    }
    parser.comparison()
}
