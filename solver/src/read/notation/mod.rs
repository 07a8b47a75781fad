//! The reader of `.model` files and of strings in the same notation.

mod budget;
mod call;
mod condition;
mod declare;
mod evaluate;
mod overrides;
mod quantifier;
mod reader;
mod repeat;
mod shortcut;
mod tables;
mod variables;

use std::sync::Arc;

use solver_symbolic::notation::{Dialect, Fault, Lexer, Parser, Span};

use crate::model::limits::{self, FILE_BYTES, NESTING};
use crate::model::scope::Declarations;
use crate::{Error, Location, Model};
use reader::{Reader, State};

/// The nesting that any thread has room for, even without optimisation.
const SHALLOW: usize = 24;
/// Up to this length, starting a thread would take longer than the reading.
const SHORT_TEXT: usize = 4096;

/// A text, and how to read it.
struct Source<'a> {
    text: &'a str,
    file: Option<Arc<str>>,
    dialect: Dialect,
    /// Names of `param`s, and the formulas that replace their values.
    overrides: &'a [(String, String)],
}

impl Source<'_> {
    fn location(&self, span: Span) -> Location {
        Location { file: self.file.clone(), line: span.line, column: span.column }
    }

    fn error(&self, fault: &Fault) -> Error {
        Error::new(fault.message(), Some(self.location(fault.span())))
    }
}

/// Reads a whole `.model` file.
pub(super) fn read(text: &str, file: &str, overrides: &[(String, String)]) -> Result<Model, Error> {
    let mut model = Model::new();
    model.read_source(&Source {
        text,
        file: Some(file.into()),
        dialect: Dialect::File,
        overrides,
    })?;
    Ok(model)
}

impl Model {
    /// Adds the statements in `text`, which is written as a `.model` file is. The last `;` may be
    /// left out. The text can use the names of the model's variables, and whatever earlier texts
    /// declared.
    ///
    /// # Errors
    /// The first mistake in the text, with its line and column. The model is then unchanged.
    pub fn parse(&mut self, text: &str) -> Result<(), Error> {
        self.read_source(&Source { text, file: None, dialect: Dialect::Text, overrides: &[] })
    }

    fn read_source(&mut self, source: &Source<'_>) -> Result<(), Error> {
        if source.text.len() > FILE_BYTES {
            let message = format!("the text is over {} MB, which is the limit", FILE_BYTES >> 20);
            return Err(Error::new(message, None));
        }
        if source.text.len() <= SHORT_TEXT {
            let (outcome, too_deep) = self.read_or_undo(source, SHALLOW);
            if !too_deep {
                return outcome;
            }
        }
        limits::with_deep_stack(|| self.read_or_undo(source, NESTING).0)?
    }

    /// The outcome, and whether a failure came from the limit on nesting.
    fn read_or_undo(&mut self, source: &Source<'_>, nesting: usize) -> (Result<(), Error>, bool) {
        let Declarations { mut names, mut scope } = std::mem::take(&mut self.declarations);
        scope.adopt(&mut self.builder, &mut names);
        let before = self.builder.extent();
        let mut lexer = Lexer::new(source.text);
        let mut parser = Parser::new(&mut lexer, names, source.dialect, nesting);
        let mut state = State::new(scope, nesting, source.text.len(), &self.builder);
        let outcome = self.read_statements(source, &mut parser, &mut state);
        let too_deep = parser.went_too_deep() || state.went_too_deep();
        let mut scope = state.scope;
        if outcome.is_ok() {
            scope.commit(&self.builder);
        } else {
            scope.roll_back();
            self.builder.truncate(&before);
        }
        self.declarations = Declarations { names: std::mem::take(parser.names()), scope };
        (outcome, too_deep)
    }

    fn read_statements(
        &mut self,
        source: &Source<'_>,
        parser: &mut Parser<'_>,
        state: &mut State,
    ) -> Result<(), Error> {
        let mut overrides = overrides::Overrides::parse(source.overrides, parser.names())?;
        while let Some((statement, span, tree)) =
            parser.statement().map_err(|f| source.error(&f))?
        {
            Reader { builder: &mut self.builder, state, names: parser.names(), source }
                .statement(statement, span, tree, &mut overrides)
                .map_err(|fault| source.error(&fault))?;
        }
        overrides.check_used(parser.names())
    }
}
