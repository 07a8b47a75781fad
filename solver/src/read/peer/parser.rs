//! The parser's state: its tokens, its names and what is left of the limits.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::Comparison;

use super::lexer::{Kind, Lexer, Token};
use super::syntax::{Expression, Name};
use super::{Dialect, Fault, Locator, OPERANDS, Outcome, Remark, STEPS, fault, too_deep};
use crate::Origin;
use crate::model::builder::{Builder, Domain, Formula};
use crate::model::limits::{CONSTRAINTS, NODES};

const MOST_WARNINGS: usize = 100;
pub(in crate::read) const EQUALS: Kind = Kind::Relation(Comparison::Equal);

/// Whether `text` is `word` in lower case, capitalised or in upper case.
pub(in crate::read) fn spells(text: &str, word: &str) -> bool {
    text.eq_ignore_ascii_case(word)
        && (text[1..] == word[1..] || !text.bytes().any(|byte| byte.is_ascii_lowercase()))
}

/// Whether the syntax tree of an item stays in memory, where it counts against a limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Tree {
    Kept,
    Dropped,
}

/// The state of reading one file. Numbers go straight to the builder.
pub(in crate::read) struct Parser<'a> {
    pub dialect: Dialect,
    pub builder: Builder,
    pub token: Token,
    pub lexer: Lexer<'a>,
    pub locator: Locator<'a>,
    pub warnings: Vec<Remark>,
    /// The spelling of each symbol.
    pub spellings: Vec<&'a str>,
    /// The names in the expressions of the present item.
    pub mentions: Vec<u32>,
    /// How many operands the present item has, and how many the trees kept from earlier ones.
    pub operands: usize,
    kept: usize,
    pub levels_left: usize,
    text: &'a str,
    symbols: FxHashMap<&'a str, u32>,
    previous_end: u32,
    pub steps: usize,
}

impl<'a> Parser<'a> {
    pub fn new(
        dialect: Dialect,
        text: &'a str,
        file: Option<Arc<str>>,
        nesting: usize,
    ) -> Outcome<Self> {
        let mut lexer = Lexer::new(dialect, text);
        Ok(Self {
            dialect,
            builder: Builder::default(),
            token: lexer.next()?,
            lexer,
            locator: Locator::new(text, file),
            warnings: Vec::new(),
            spellings: Vec::new(),
            mentions: Vec::new(),
            operands: 0,
            kept: 0,
            text,
            symbols: FxHashMap::default(),
            previous_end: 0,
            levels_left: nesting,
            steps: 0,
        })
    }

    /// Parses an expression that is not part of the file.
    pub fn aside(&mut self, text: &'a str) -> Outcome<Expression> {
        let resume = (self.text, self.lexer.clone(), self.token, self.previous_end);
        let warnings = self.warnings.len();
        (self.text, self.lexer) = (text, Lexer::new(self.dialect, text));
        self.advance()?;
        let expression = self.expression()?;
        self.expect(Kind::End, "an operator")?;
        self.warnings.truncate(warnings);
        (self.text, self.lexer, self.token, self.previous_end) = resume;
        Ok(expression)
    }

    /// Counts work against the limits, before it is done.
    pub fn spend(&mut self, at: u32, steps: usize) -> Outcome<()> {
        self.steps = self.steps.saturating_add(steps);
        let problem = self.builder.problem();
        let (limit, unit) = if self.steps > STEPS {
            (STEPS, "steps")
        } else if problem.graph.node_count() > NODES {
            (NODES, "distinct terms")
        } else if problem.constraints.len() > CONSTRAINTS {
            (CONSTRAINTS, "constraints")
        } else if self.operands + self.kept > OPERANDS {
            (OPERANDS, "operands in one statement")
        } else {
            return Ok(());
        };
        Err(fault(at, format!("the model expands beyond the limit of {limit} {unit}")))
    }

    /// Ends a declaration or a statement.
    pub fn end_item(&mut self, tree: Tree) {
        self.kept += if tree == Tree::Kept { self.operands } else { 0 };
        self.operands = 0;
        self.mentions.clear();
    }

    /// Goes one level deeper. A fault ends the reading, so only success needs to [`leave`](Self::leave).
    pub fn enter(&mut self, at: u32) -> Outcome<()> {
        self.levels_left = self.levels_left.checked_sub(1).ok_or_else(|| too_deep(at))?;
        Ok(())
    }

    pub fn leave(&mut self) {
        self.levels_left += 1;
    }

    pub fn warn(&mut self, at: u32, message: impl Into<String>) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(*fault(at, message));
        }
    }

    pub fn spelling(&self, token: Token) -> &'a str {
        &self.text[token.start as usize..token.end as usize]
    }

    /// The place and the text of what has been parsed since `start`.
    pub fn origin(&mut self, start: u32) -> Origin {
        self.locator.origin(start, &self.text[start as usize..self.previous_end as usize])
    }

    /// Declares a variable, whose declaration has been parsed since `start`.
    pub fn declare(&mut self, name: String, domain: &Domain, start: u32) -> Formula {
        let text = &self.text[start as usize..self.previous_end as usize];
        self.builder.declare(name, domain, |_, _| self.locator.origin(start, text))
    }

    pub fn advance(&mut self) -> Outcome<Token> {
        self.previous_end = self.token.end;
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    pub fn sees(&self, mark: u8) -> bool {
        self.token.kind == Kind::Mark(mark)
    }

    pub fn sees_word(&self, word: &str) -> bool {
        let text = self.spelling(self.token);
        self.token.kind == Kind::Name && (spells(text, word) || (word == "in" && text == "∈"))
    }

    pub fn take(&mut self, mark: u8) -> Outcome<bool> {
        Ok(self.sees(mark) && self.advance().map(|_| true)?)
    }

    pub fn take_word(&mut self, word: &str) -> Outcome<bool> {
        Ok(self.sees_word(word) && self.advance().map(|_| true)?)
    }

    /// Takes `word` and an opening parenthesis, if both are next.
    pub fn take_call(&mut self, word: &str) -> Outcome<bool> {
        let found = self.sees_word(word) && self.lexer.clone().next()?.kind == Kind::Mark(b'(');
        Ok(found && self.take_word(word)? && self.take(b'(')?)
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Outcome<Token> {
        if self.token.kind == kind { self.advance() } else { Err(self.unexpected(wanted)) }
    }

    pub fn expect_mark(&mut self, mark: u8) -> Outcome<()> {
        if self.take(mark)? { Ok(()) } else { Err(self.unexpected(&format!("`{}`", mark as char))) }
    }

    pub fn expect_word(&mut self, word: &str) -> Outcome<()> {
        if self.take_word(word)? { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    #[cold]
    pub fn unexpected(&self, wanted: &str) -> Fault {
        let Token { kind, start, end } = self.token;
        let found = match kind {
            Kind::End => "the end of the text".to_owned(),
            _ => format!("`{:.40}`", self.spelling(self.token)),
        };
        let before = &self.text[..start as usize];
        let number_start =
            before.trim_end().trim_end_matches(|next: char| next.is_ascii_digit()).len();
        let is_decimal_comma = |comma: usize| {
            let around = self.text.as_bytes().get(comma.wrapping_sub(1)..comma.wrapping_add(2));
            matches!(around, Some([b'0'..=b'9', b',', b'0'..=b'9']))
        };
        let commas =
            [start as usize, (start as usize).wrapping_sub(1), number_start.wrapping_sub(1)];
        let gap = self.text.get(self.previous_end as usize..start as usize).unwrap_or("");
        let operand = matches!(kind, Kind::Name | Kind::Number | Kind::Mark(b'('));
        let mut at = if start == end { self.previous_end.min(start) } else { start };
        let hint = if commas.into_iter().any(is_decimal_comma) {
            "; if that is a decimal comma, write a point"
        } else if wanted.contains("`;`") && gap.contains('\n') {
            at = self.previous_end;
            ""
        } else if operand
            && gap.is_empty()
            && before.ends_with(|last: char| last.is_ascii_digit() || last == ')')
        {
            "; a product needs `*`"
        } else {
            ""
        };
        fault(at, format!("expected {wanted}, but found {found}{hint}"))
    }

    pub fn name(&mut self) -> Outcome<Name> {
        let reserved: &[&str] = match self.dialect {
            Dialect::Minibex => &["constraints", "end", "minimize", "return", "variables"],
            Dialect::RealPaver => &[],
        };
        let text = self.spelling(self.token);
        let symbol = match self.symbols.get(text) {
            Some(&known) => known,
            None if self.token.kind != Kind::Name
                || reserved.iter().any(|word| spells(text, word)) =>
            {
                return Err(self.unexpected("a name"));
            }
            None => {
                self.spellings.push(text);
                *self.symbols.entry(text).or_insert(self.spellings.len() as u32 - 1)
            }
        };
        Ok(Name { symbol, at: self.advance()?.start })
    }

    /// One or more of `item`, with commas between them, and then `close`.
    pub fn list<T>(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.take(b',')? {
            items.push(item(self)?);
        }
        self.expect_mark(close)?;
        Ok(items)
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.enter(self.token.start)?;
        let parsed = parse(self)?;
        self.leave();
        Ok(parsed)
    }
}
