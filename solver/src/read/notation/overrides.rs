//! The values that `--set` gives.

use rustc_hash::FxHashMap;
use solver_symbolic::notation::{Dialect, Fault, Id, Lexer, Name, Names, Parser, Tree, nearest};

use crate::{Error, ErrorKind};

/// The values that replace those of `param`s, and the `param`s met so far.
pub(super) struct Overrides {
    waiting: FxHashMap<Name, (Tree, Id)>,
    declared: Vec<Name>,
}

impl Overrides {
    pub fn parse(given: &[(String, String)], names: &mut Names) -> Result<Self, Error> {
        let mut waiting = FxHashMap::default();
        for (name, text) in given {
            let mut lexer = Lexer::new(text);
            let mut parser =
                Parser::new(&mut lexer, std::mem::take(names), Dialect::Text, super::SHALLOW);
            let formula = parser.whole_formula();
            *names = std::mem::take(parser.names());
            let formula = formula
                .map_err(|fault| Error::of_kind(ErrorKind::Options, cannot_set(name, &fault)))?;
            waiting.insert(names.intern(name.trim()), formula);
        }
        Ok(Self { waiting, declared: Vec::new() })
    }

    /// Notes that the file declares this `param`, and gives the formula that replaces its value.
    pub fn take(&mut self, name: Name) -> Option<(Tree, Id)> {
        self.declared.push(name);
        self.waiting.remove(&name)
    }

    pub fn check_used(&self, names: &Names) -> Result<(), Error> {
        let Some(name) = self.waiting.keys().map(|&name| names.text(name)).min() else {
            return Ok(());
        };
        let declared = || self.declared.iter().map(|&name| &**names.text(name));
        let advice = match nearest(name, declared()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if self.declared.is_empty() => "it has none".into(),
            None => format!("it has `{}`", declared().take(10).collect::<Vec<_>>().join("`, `")),
        };
        Err(Error::of_kind(
            ErrorKind::Options,
            format!("cannot set `{name}`: the model has no such `param`; {advice}"),
        ))
    }
}

pub(super) fn cannot_set(name: &str, fault: &Fault) -> String {
    format!("cannot set `{name}`: {}", fault.message())
}
