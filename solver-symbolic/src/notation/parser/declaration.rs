//! The statements of a `.model` file.

use super::{Dialect, Parsed, Parser};
use crate::graph::Comparison;
use crate::notation::{
    Declared, Domain, Fault, Fineness, Id, Kind, Name, Piece, Span, Statement, Tree, Within, Word,
};

const EQUALS: Kind = Kind::Compare(Comparison::Equal);
const DECLARING: [&str; 6] = ["var", "int", "param", "fn", "enum", "relation"];
const FINENESS: [&str; 2] = ["depth", "precision"];

impl Parser<'_> {
    /// The next statement, where it stands, and the syntax that it refers to.
    pub fn statement(&mut self) -> Parsed<Option<(Statement, Span, Tree)>> {
        while self.eat(Kind::Mark(';')) {}
        if self.at_end() {
            return Ok(None);
        }
        self.digit_comma = None;
        let start = self.next.span;
        let (statement, complete) = match self.declaration()? {
            Some(statement @ (Statement::Enum(..) | Statement::Relation(..))) => (statement, true),
            Some(statement) => (statement, false),
            None => {
                let (constraint, complete) = self.constraint()?;
                (Statement::Constraint(constraint), complete)
            }
        };
        let span = start.to(self.previous.span);
        let last = self.at_end() && self.dialect == Dialect::Text;
        if !self.eat(Kind::Mark(';')) && !complete && !last {
            return Err(self.missing_semicolon());
        }
        Ok(Some((statement, span, std::mem::take(&mut self.tree))))
    }

    /// Explains a declaration that stands in a block or in a macro.
    pub(super) fn refuse_declaration(&self) -> Parsed<()> {
        let declares = DECLARING.iter().chain(&["minimize", "maximize"]);
        if !matches!(self.after.kind, Kind::Name(_))
            || !declares.into_iter().any(|word| self.is_named(self.next, word))
        {
            return Ok(());
        }
        Err(self.here(match self.dialect {
            Dialect::Rust => {
                "only constraints go here: variables and objectives are set on the `Model`"
            }
            _ => "only constraints and `let` go in a block: move this statement outside it",
        }))
    }

    fn declaration(&mut self) -> Parsed<Option<Statement>> {
        if self.eat(Kind::Word(Word::Let)) {
            let (name, span, value) = self.definition()?;
            return Ok(Some(Statement::Let(name, span, value)));
        }
        let Kind::Name(first) = self.next.kind else { return Ok(None) };
        if self.starts_quantified_statement() {
            return Ok(None);
        }
        // These words start a declaration only before a name, so that they can be names too.
        let before_name = matches!(self.after.kind, Kind::Name(_));
        let before_word = before_name
            || matches!(self.after.kind, Kind::Word(word) if word != Word::In && word != Word::Not);
        let read = match &**self.names.text(first) {
            "minimize" | "minimise" => |parser: &mut Self| parser.objective(false),
            "maximize" | "maximise" => |parser: &mut Self| parser.objective(true),
            "var" if before_word => |parser: &mut Self| parser.variables(Domain::Real),
            "int" if before_word => |parser: &mut Self| parser.variables(Domain::Whole),
            "param" if before_word => Self::parameter,
            "fn" if before_word => Self::function,
            "enum" if before_word => Self::symbols,
            "relation" if before_word || self.after.kind == Kind::Word(Word::Not) => Self::relation,
            _ if before_name => {
                let span = self.advance().span;
                return self.symbol_variables(first, span).map(Some);
            }
            _ => return Ok(None),
        };
        self.advance();
        read(self).map(Some)
    }

    /// `name = value`.
    pub(super) fn definition(&mut self) -> Parsed<(Name, Span, Id)> {
        let (name, span) = self.name("a name")?;
        Ok((name, span, self.value()?))
    }

    fn value(&mut self) -> Parsed {
        if self.eat(EQUALS) { self.formula() } else { Err(self.expected("`=`")) }
    }

    fn objective(&mut self, maximize: bool) -> Parsed<Statement> {
        Ok(Statement::Objective { value: self.formula()?, maximize })
    }

    /// Two names in a row declare variables over an `enum`, unless they are a product.
    fn symbol_variables(&mut self, kind: Name, span: Span) -> Parsed<Statement> {
        let listed = matches!(
            self.after.kind,
            Kind::Mark(',' | ';' | '[') | Kind::Word(Word::In) | Kind::End
        );
        if !listed {
            let word = self.names.text(kind);
            let keywords = DECLARING.into_iter().chain(["minimize", "maximize", "let", "for"]);
            if let Some(near) = crate::notation::nearest(word, keywords) {
                return Err(Fault::new(
                    span,
                    format!("unknown word `{word}`: did you mean `{near}`?"),
                ));
            }
            self.refuse_juxtaposition(span)?;
            return Err(self.missing_semicolon());
        }
        self.variables(Domain::Symbols(kind, span))
    }

    fn variables(&mut self, domain: Domain) -> Parsed<Statement> {
        let mut declared = Vec::new();
        loop {
            let (name, span) = self.name("the name of a variable")?;
            let mut sizes = Vec::new();
            while self.eat(Kind::Mark('[')) {
                sizes.push(self.formula()?);
                self.expect(']')?;
            }
            declared.push(Declared { name, span, sizes });
            if !self.eat_comma() {
                break;
            }
        }
        let set = self.within(domain)?;
        let fineness = self.fineness()?;
        match self.next.kind {
            Kind::Mark(',') => {
                Err(self.here("each domain needs a declaration of its own: write `;`"))
            }
            Kind::Compare(_) => Err(self.expected("`in` and a range, such as `in [0, 1]`")),
            _ => Ok(Statement::Variables { domain, declared, set, fineness }),
        }
    }

    /// `in` and a set, or a comparison with one bound, if either comes next.
    fn within(&mut self, domain: Domain) -> Parsed<Option<(Within, Span)>> {
        use Comparison::{Greater, GreaterEqual, Less, LessEqual};
        let start = self.after.span;
        let within = match (self.next.kind, domain) {
            (Kind::Word(Word::In), _) => {
                self.advance();
                Within::Set(self.set()?)
            }
            (
                Kind::Compare(comparison @ (Greater | GreaterEqual | Less | LessEqual)),
                Domain::Real | Domain::Whole,
            ) => {
                self.advance();
                self.ending_words = &FINENESS;
                let bound = self.arithmetic()?;
                self.ending_words = &[];
                Within::Side(comparison, bound)
            }
            _ => return Ok(None),
        };
        Ok(Some((within, start.to(self.previous.span))))
    }

    /// `depth` and `precision` with their numbers, in either order.
    fn fineness(&mut self) -> Parsed<Fineness> {
        let mut fineness = Fineness::default();
        self.ending_words = &FINENESS;
        while self.sees_ending_word() {
            let is_depth = self.is_named(self.next, "depth");
            let number = if is_depth { &mut fineness.depth } else { &mut fineness.precision };
            if number.is_some() {
                return Err(self.here(format!("{} is given twice", self.found())));
            }
            self.advance();
            *number = Some(self.arithmetic()?);
        }
        self.ending_words = &[];
        Ok(fineness)
    }

    fn parameter(&mut self) -> Parsed<Statement> {
        let (name, span) = self.name("a name")?;
        if !self.eat(Kind::Word(Word::In)) {
            return Ok(Statement::Parameter(name, span, self.value()?));
        }
        match self.range()? {
            Piece::Range(Some(lo), Some(hi)) => Ok(Statement::Uncertain(name, span, lo, hi)),
            _ => Err(Fault::new(span, "the range of a parameter must be finite")),
        }
    }

    fn function(&mut self) -> Parsed<Statement> {
        let (name, span) = self.name("the name of a function")?;
        self.expect('(')?;
        let mut seen = rustc_hash::FxHashSet::default();
        let arguments =
            self.list(')', |parser| match parser.name("the name of an argument")? {
                (argument, _) if seen.insert(argument) => Ok(argument),
                (_, span) => Err(Fault::new(span, "two arguments have this name")),
            })?;
        Ok(Statement::Function(name, span, arguments, self.value()?))
    }

    fn symbols(&mut self) -> Parsed<Statement> {
        let (name, span) = self.name("a name")?;
        self.expect('{')?;
        Ok(Statement::Enum(name, span, self.list('}', |parser| parser.name("a symbol"))?))
    }

    fn relation(&mut self) -> Parsed<Statement> {
        let (name, span) = match self.next.kind {
            Kind::Word(Word::And) => (self.names.intern("and"), self.advance().span),
            Kind::Word(Word::Or) => (self.names.intern("or"), self.advance().span),
            _ => self.name("the name of a relation")?,
        };
        self.expect('{')?;
        let rows = self.list('}', |parser| {
            let start = parser.next.span;
            let row = match parser.eat(Kind::Mark('(')) {
                true => parser.list(')', Self::arithmetic)?,
                false => vec![parser.arithmetic()?],
            };
            Ok((row, start.to(parser.previous.span)))
        })?;
        Ok(Statement::Relation(name, span, rows))
    }
}
