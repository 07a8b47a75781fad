//! What the languages of Ibex and RealPaver share: a lexer, a parser of expressions, and their
//! lowering into a model. Each has its own grammar of statements, and none of this reads our notation.

mod call;
mod condition;
mod expression;
pub(super) mod lexer;
pub(super) mod lower;
mod matrix;
pub(super) mod parser;
mod range;
mod scope;
mod statement;
pub(super) mod syntax;

use std::sync::Arc;

use crate::model::limits::{self, NESTING};
use crate::{Error, Location, Model, Origin};

/// The work of writing out loops, functions and matrices, in units of about one operand.
const STEPS: usize = 40_000_000;
/// The steps that a pass over a formula takes for each of its parts.
const STEPS_PER_VISIT: usize = 4;
/// The names and numbers that the trees hold at one time: those of the functions and of one statement.
const OPERANDS: usize = 8_000_000;
/// Nesting that any thread's stack has room for.
const SHALLOW_NESTING: usize = 48;
/// The bytes of a statement that are kept, to show it in messages.
const LONGEST_QUOTE: usize = 160;

/// Which of the two languages a text is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Minibex,
    RealPaver,
}

/// An error or a warning, at a byte offset.
#[derive(Debug)]
pub(super) struct Remark {
    at: Option<u32>,
    pub message: String,
    too_deep: bool,
}

/// Boxed, so that results stay small on the recursive paths.
pub(super) type Fault = Box<Remark>;
pub(super) type Outcome<T> = Result<T, Fault>;

#[cold]
pub(super) fn fault(at: u32, message: impl Into<String>) -> Fault {
    Box::new(Remark { at: Some(at), message: message.into(), too_deep: false })
}

#[cold]
fn too_deep(at: u32) -> Fault {
    let message = format!("this is nested beyond the limit of {NESTING} levels");
    Box::new(Remark { at: Some(at), message, too_deep: true })
}

/// Turns byte offsets into lines and columns. It is quick when they come in order.
pub(super) struct Locator<'a> {
    text: &'a str,
    offset: usize,
    location: Location,
}

impl<'a> Locator<'a> {
    fn new(text: &'a str, file: Option<Arc<str>>) -> Self {
        Self { text, offset: 0, location: Location { file, line: 1, column: 1 } }
    }

    fn locate(&mut self, at: u32) -> Location {
        let at = at as usize;
        if at < self.offset {
            *self = Self::new(self.text, self.location.file.take());
        }
        let mut passed = &self.text[self.offset..at];
        if let Some(last) = passed.rfind('\n') {
            self.location.line += passed.bytes().filter(|&byte| byte == b'\n').count() as u32;
            self.location.column = 1;
            passed = &passed[last + 1..];
        }
        self.location.column += passed.chars().count() as u32;
        self.offset = at;
        self.location.clone()
    }

    /// The origin of `text`, which stands at `start`.
    fn origin(&mut self, start: u32, text: &str) -> Origin {
        let text: Arc<str> = match text.floor_char_boundary(LONGEST_QUOTE) {
            end if end < text.len() => format!("{}…", &text[..end]).replace('\n', " ").into(),
            _ if text.contains('\n') => text.replace('\n', " ").into(),
            _ => text.into(),
        };
        Origin::new(self.locate(start), text)
    }

    fn error(&mut self, remark: Remark) -> Error {
        Error::new(remark.message, remark.at.map(|at| self.locate(at)))
    }
}

/// Reads a whole file, whose statements `grammar` knows.
pub(super) fn read(
    dialect: Dialect,
    grammar: fn(&mut lower::Lowering<'_>) -> Outcome<()>,
    text: &str,
    file: &str,
    overrides: &[(String, String)],
) -> Result<Model, Error> {
    let file = Some(Arc::from(file));
    let attempt = |nesting| {
        let parser = parser::Parser::new(dialect, text, file.clone(), nesting)?;
        let mut lowering = lower::Lowering::new(parser, overrides);
        grammar(&mut lowering)?;
        lowering.finish()
    };
    // The caller's stack may be small, so the rare deep file is read again on a thread of its own.
    let outcome = match attempt(SHALLOW_NESTING) {
        Err(fault) if fault.too_deep => {
            limits::with_deep_stack(|| attempt(NESTING + SHALLOW_NESTING))?
        }
        outcome => outcome,
    };
    outcome.map_err(|fault| Locator::new(text, file).error(*fault))
}
