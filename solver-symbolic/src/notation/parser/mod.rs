//! Tokens to syntax, by recursive descent with a limit on the depth.

mod declaration;
mod operand;
mod operator;
mod quantifier;

use std::collections::VecDeque;

pub use quantifier::{unbounded_range, varying_range};

use super::{Fault, Id, Kind, Name, Names, Span, Syntax, Token, Tokens, Tree, Word};

type Parsed<T = Id> = Result<T, Fault>;

/// The most pieces of syntax in one statement, which bounds the memory of its tree.
const LARGEST_TREE: usize = 10_000_000;

/// Where the tokens come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// A `.model` file, in which every statement ends with `;`.
    File,
    /// A string, in which the last `;` may be left out.
    Text,
    /// A macro, in which names are Rust's and braces escape to Rust.
    Rust,
}

/// Reads statements or a formula from tokens.
pub struct Parser<'a> {
    tokens: &'a mut dyn Tokens,
    names: Names,
    dialect: Dialect,
    tree: Tree,
    previous: Token,
    next: Token,
    after: Token,
    /// The tokens beyond `after` that have been looked at.
    further: VecDeque<Token>,
    /// A mistake of the lexer waits until the parser reaches it, so that the first one is reported.
    unreadable: Option<Fault>,
    depth: usize,
    nesting: usize,
    /// The last comma of this statement that might be a decimal one.
    digit_comma: Option<Span>,
    /// The brace that closed the last quantifier.
    quantifier_end: Option<Span>,
    /// The names that may follow the present formula, and so are no factor that lacks its `*`.
    ending_words: &'static [&'static str],
}

impl<'a> Parser<'a> {
    /// Reads `tokens`, with brackets at most `nesting` deep. New names are added to `names`.
    pub fn new(tokens: &'a mut dyn Tokens, names: Names, dialect: Dialect, nesting: usize) -> Self {
        let none = Token { kind: Kind::End, span: Span::default() };
        let mut parser = Self {
            tokens,
            names,
            dialect,
            tree: Tree::default(),
            previous: none,
            next: none,
            after: none,
            further: VecDeque::new(),
            unreadable: None,
            depth: 0,
            nesting,
            digit_comma: None,
            quantifier_end: None,
            ending_words: &[],
        };
        parser.advance();
        parser.advance();
        parser
    }

    /// The names met so far.
    pub fn names(&mut self) -> &mut Names {
        &mut self.names
    }

    /// Reads the whole input as one formula.
    pub fn whole_formula(&mut self) -> Parsed<(Tree, Id)> {
        let formula = self.formula()?;
        self.finish(formula)
    }

    /// Reads the whole input as constraints, with `;` between them.
    pub fn whole_block(&mut self) -> Parsed<(Tree, Id)> {
        let start = self.next.span;
        if self.next.kind == Kind::End {
            return Err(self.expected("a constraint, such as `x^2 + y^2 = 1`"));
        }
        let (items, _) = self.items(Kind::End)?;
        let block = self.push(Syntax::Block(items), start);
        self.finish(block)
    }

    /// Whether the last fault came from the limit on nesting.
    pub fn went_too_deep(&self) -> bool {
        self.depth > self.nesting
    }

    fn finish(&mut self, root: Id) -> Parsed<(Tree, Id)> {
        if !self.at_end() {
            return Err(self.expected("an operator, or the end"));
        }
        Ok((std::mem::take(&mut self.tree), root))
    }

    fn at_end(&self) -> bool {
        self.next.kind == Kind::End && self.unreadable.is_none()
    }

    fn advance(&mut self) -> Token {
        let fresh = self.further.pop_front().unwrap_or_else(|| self.read_token(self.after));
        (self.previous, self.next, self.after) = (self.next, self.after, fresh);
        self.previous
    }

    /// The token that follows `after` with this many between them.
    fn peek(&mut self, distance: usize) -> Token {
        while self.further.len() <= distance {
            let fresh = self.read_token(self.further.back().copied().unwrap_or(self.after));
            self.further.push_back(fresh);
        }
        self.further[distance]
    }

    #[inline]
    fn read_token(&mut self, last: Token) -> Token {
        let mut fresh = Token { kind: Kind::End, span: last.span };
        if self.unreadable.is_none() {
            match self.tokens.next(&mut self.names) {
                Ok(token) => fresh = token,
                Err(fault) => self.unreadable = Some(fault),
            }
        }
        fresh
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.next.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    fn eat_comma(&mut self) -> bool {
        let found = self.eat(Kind::Mark(','));
        if found && self.tokens.is_between_digits(self.previous.span) {
            self.digit_comma = Some(self.previous.span);
        }
        found
    }

    fn expect(&mut self, mark: char) -> Parsed<()> {
        let found = if mark == ',' { self.eat_comma() } else { self.eat(Kind::Mark(mark)) };
        if found { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn name(&mut self, what: &str) -> Parsed<(Name, Span)> {
        match self.next.kind {
            Kind::Name(name) => Ok((name, self.advance().span)),
            Kind::Word(_) => {
                Err(self.here(format!("{} is reserved: choose another name", self.found())))
            }
            _ => Err(self.expected(what)),
        }
    }

    fn is_named(&self, token: Token, text: &str) -> bool {
        matches!(token.kind, Kind::Name(name) if &**self.names.text(name) == text)
    }

    fn sees_ending_word(&self) -> bool {
        self.ending_words.iter().any(|word| self.is_named(self.next, word))
    }

    /// Adds syntax that runs from `start` to the last token read.
    fn push(&mut self, syntax: Syntax, start: Span) -> Id {
        self.tree.push(syntax, start.to(self.previous.span))
    }

    /// Runs `read` one level deeper.
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.depth += 1;
        if self.depth > self.nesting {
            return Err(self.here(format!(
                "this is nested more than {} levels deep, which is the limit: \
                 name some of its parts with `let`",
                self.nesting
            )));
        }
        let read = read(self)?;
        self.depth -= 1;
        Ok(read)
    }

    fn check_size(&self) -> Parsed<()> {
        if self.tree.all().len() < LARGEST_TREE {
            return Ok(());
        }
        Err(self.here(format!("this statement has over {LARGEST_TREE} parts, which is the limit")))
    }

    /// Items with commas between them, and the mark that closes them.
    fn list<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(Kind::Mark(close)) {
            items.push(item(self)?);
            if !self.eat_comma() && self.next.kind != Kind::Mark(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    /// Formulas with commas between them. In `max(x, 0,5)` the spacing suggests a decimal comma,
    /// and the count of items would not give it away.
    fn formulas(&mut self, close: char) -> Parsed<Vec<Id>> {
        let (mut lone, mut spaced, mut run, mut longest) = (None, false, 0, 0);
        let items = self.list(close, |parser| {
            let comma = parser.previous;
            if parser.digit_comma == Some(comma.span) {
                (lone, run) = (Some(comma.span), run + 1);
                longest = longest.max(run);
            } else if comma.kind == Kind::Mark(',') {
                let next = parser.next.span;
                (spaced, run) =
                    (spaced || (comma.span.end < next.start && comma.span.line == next.line), 0);
            }
            parser.formula()
        })?;
        match lone {
            Some(comma) if spaced && longest == 1 => Err(decimal_comma(comma)),
            _ => Ok(items),
        }
    }

    /// The constraints and `let`s before `close`, and whether any `;` stood among them.
    fn items(&mut self, close: Kind) -> Parsed<(Vec<Id>, bool)> {
        let (mut items, mut separated) = (Vec::new(), false);
        while self.next.kind != close {
            if self.eat(Kind::Mark(';')) {
                separated = true;
                continue;
            }
            if self.next.kind == Kind::End {
                return Err(self.expected("`}`"));
            }
            self.refuse_declaration()?;
            let start = self.next.span;
            let (item, complete) = if self.eat(Kind::Word(Word::Let)) {
                let (name, span, value) = self.definition()?;
                separated = true;
                (self.push(Syntax::Let(name, span, value), start), false)
            } else {
                self.constraint()?
            };
            items.push(item);
            if !complete && self.next.kind != close && self.next.kind != Kind::Mark(';') {
                return Err(self.missing_semicolon());
            }
        }
        Ok((items, separated))
    }

    /// One constraint, and whether it ends in a block and so needs no `;`.
    fn constraint(&mut self) -> Parsed<(Id, bool)> {
        let has_block = matches!(self.next.kind, Kind::Word(Word::For | Word::If));
        if !has_block && self.sees_quantifier().is_none() {
            return Ok((self.formula()?, self.has_ended_quantifier()));
        }
        let first = self.nested(Self::atom)?;
        let joined = matches!(self.next.kind, Kind::Word(Word::And | Word::Or) | Kind::Implies);
        if self.tree.is_condition(first) && !joined {
            return Ok((first, true));
        }
        let whole = self.continue_formula(first)?;
        Ok((whole, whole == first || self.has_ended_quantifier()))
    }

    fn missing_semicolon(&self) -> Fault {
        let starts_line = self.next.span.line > self.previous.span.line;
        let at_end = self.at_end();
        if at_end || (starts_line && starts_operand(self.next.kind)) {
            return Fault::new(self.previous.span, "expected `;` after this");
        }
        self.expected("an operator or `;`")
    }

    fn here(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.next.span, message)
    }

    fn quote(&self, span: Span) -> String {
        const LONGEST: usize = 40;
        let text = self.tokens.text(span);
        match text.char_indices().nth(LONGEST) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text,
        }
    }

    fn found(&self) -> String {
        format!("`{}`", self.quote(self.next.span))
    }

    /// The fault for a next token that is not `wanted`, with the likeliest cause.
    #[cold]
    fn expected(&self, wanted: &str) -> Fault {
        let Token { kind, span } = self.next;
        match (kind, self.digit_comma) {
            (Kind::End, _) => self.unreadable.clone().unwrap_or_else(|| match self.previous.kind {
                Kind::End => self.here(format!("expected {wanted}")),
                _ => {
                    let last = self.quote(self.previous.span);
                    Fault::new(self.previous.span, format!("expected {wanted} after `{last}`"))
                }
            }),
            (Kind::Foreign(advice), _) => {
                self.here(format!("{} is not an operator here: {advice}", self.found()))
            }
            (Kind::Mark(','), _) if self.tokens.is_between_digits(span) => decimal_comma(span),
            (Kind::Mark(',' | ';'), Some(comma)) if wanted.ends_with("`]`") => decimal_comma(comma),
            _ if self.dialect == Dialect::Rust && self.is_named(self.next, "as") => {
                self.here("a number of any type needs no cast; put other Rust code in `{ braces }`")
            }
            _ => self.here(format!("expected {wanted}, found {}", self.found())),
        }
    }
}

fn decimal_comma(comma: Span) -> Fault {
    Fault::new(
        comma,
        "this looks like a decimal comma: write a point, as in `1.5`, and no commas between \
         thousands; if it parts two numbers, put a space after it",
    )
}

fn starts_operand(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::Name(_)
            | Kind::Whole(_)
            | Kind::Decimal(_)
            | Kind::Mark('(')
            | Kind::Word(Word::Pi | Word::For | Word::Let | Word::If | Word::Not)
    )
}
