//! The sections and items of a RealPaver file.

mod tolerance;

use super::peer::lexer::Kind;
use super::peer::lower::Lowering;
use super::peer::parser::{EQUALS, Parser, Tree};
use super::peer::syntax::{Condition, Declared, Expression, Form, Function, Statement};
use super::peer::{self, Dialect, Outcome};
use crate::model::builder::{Formula, Goal, Values};
use crate::{Error, Model};
use tolerance::Tolerance;

const SECTIONS: [&str; 6] =
    ["constants", "variables", "aliases", "functions", "constraints", "objectives"];

/// Reads a whole file.
pub(super) fn read(text: &str, file: &str, overrides: &[(String, String)]) -> Result<Model, Error> {
    peer::read(Dialect::RealPaver, sections, text, file, overrides)
}

/// An objective is lowered last, as is a constraint that comes before a name that it uses.
fn sections(file: &mut Lowering<'_>) -> Outcome<()> {
    let (mut statements, mut objectives) = (Vec::new(), Vec::new());
    while file.parser.token.kind != Kind::End {
        let Some(&section) = SECTIONS.iter().find(|word| file.parser.sees_word(word)) else {
            return Err(file.parser.unexpected(
                "`Constants`, `Variables`, `Aliases`, `Functions`, `Constraints` or `Objectives`",
            ));
        };
        file.parser.advance()?;
        loop {
            let parser = &mut file.parser;
            match section {
                "variables" => variable(file)?,
                "functions" => function(file)?,
                "constraints" => {
                    let start = parser.token.start;
                    let statement = Statement::Require(condition(parser)?, parser.origin(start));
                    let ready = file.knows_every_name();
                    file.parser.end_item(if ready { Tree::Dropped } else { Tree::Kept });
                    if ready {
                        file.run(&statement)?;
                    } else {
                        statements.push(statement);
                    }
                }
                "objectives" => {
                    objectives.push((goal(parser)?, parser.expression()?));
                    parser.end_item(Tree::Kept);
                }
                _ => {
                    let (declared, value) = definition(parser)?;
                    match section {
                        "constants" => file.define_constant(&declared, &value)?,
                        _ => file.define_alias(declared.name, &value)?,
                    }
                }
            }
            if !file.parser.take(b',')? {
                file.parser.expect(Kind::Mark(b';'), "`,` or `;`")?;
                break;
            }
        }
    }
    statements.into_iter().try_for_each(|statement| file.run(&statement))?;
    objectives.iter().try_for_each(|(goal, objective)| file.optimise(*goal, objective))
}

fn scalar(parser: &mut Parser<'_>) -> Outcome<Declared> {
    Ok(Declared { name: parser.name()?, sizes: Vec::new() })
}

fn goal(parser: &mut Parser<'_>) -> Outcome<Goal> {
    if parser.take_word("max")? {
        Ok(Goal::Maximize)
    } else if parser.take_word("min")? {
        Ok(Goal::Minimize)
    } else {
        Err(parser.unexpected("`min` or `max`"))
    }
}

/// `name = value`, of a constant or an alias.
fn definition(parser: &mut Parser<'_>) -> Outcome<(Declared, Expression)> {
    let declared = scalar(parser)?;
    parser.expect(EQUALS, "`=`")?;
    Ok((declared, parser.expression()?))
}

fn variable(file: &mut Lowering<'_>) -> Outcome<()> {
    let parser = &mut file.parser;
    let declared = scalar(parser)?;
    let at = parser.token.start;
    if parser.take_word("binary")? {
        let ends =
            [Formula::ZERO, Formula::ONE].map(|end| Expression { at, form: Form::Number(end) });
        return file.declare(
            &declared,
            &[Expression { at, form: Form::Interval(ends.into()) }],
            Values::Whole,
        );
    }
    let whole = !parser.take_word("real")? && parser.take_word("integer")?;
    let domain = if parser.take_word("in")? { parser.pieces()? } else { Vec::new() };
    let tolerance = if whole { None } else { Tolerance::parse(parser)? };
    file.declare(&declared, &domain, if whole { Values::Whole } else { Values::Real })?;
    if let Some(tolerance) = tolerance {
        tolerance.apply(file);
    }
    Ok(())
}

fn function(file: &mut Lowering<'_>) -> Outcome<()> {
    let parser = &mut file.parser;
    let name = parser.name()?;
    parser.expect_mark(b'(')?;
    let parameters = parser.list(b')', scalar)?;
    parser.expect(EQUALS, "`=`")?;
    let result = parser.expression()?;
    file.define_function(name, Function { parameters, steps: Vec::new(), result })
}

fn condition(parser: &mut Parser<'_>) -> Outcome<Condition> {
    let first = if parser.take_call("table")? {
        parser.expect_mark(b'{')?;
        let columns = parser.list(b'}', Parser::expression)?;
        parser.expect_mark(b',')?;
        parser.expect_mark(b'{')?;
        let cells = parser.list(b'}', Parser::expression)?;
        parser.expect_mark(b')')?;
        Condition::Table(columns, cells)
    } else if parser.take_call("piecewise")? {
        let value = parser.expression()?;
        parser.expect_mark(b',')?;
        parser.expect_mark(b'{')?;
        let pieces = parser.list(b'}', |parser| {
            let range = parser.expression()?;
            parser.expect_mark(b':')?;
            Ok((range, parser.nested(condition)?))
        })?;
        parser.expect_mark(b')')?;
        Condition::Piecewise(value, pieces)
    } else {
        parser.comparison()?
    };
    if parser.token.kind != Kind::Arrow {
        return Ok(first);
    }
    parser.advance()?;
    Ok(Condition::Guarded([first, parser.nested(condition)?].into()))
}
