//! Rust's tokens as those of the notation, and the way back.

use proc_macro2::{Delimiter, Group, Literal, Spacing, Span as RustSpan, TokenStream, TokenTree};
use quote::quote_spanned;
use solver_symbolic::notation::{Fault, Kind, Names, Span, Token, Tokens, number};

const NUMBER_TYPES: [&str; 14] = [
    "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
    "usize",
];

/// How the text of a piece becomes a token.
#[derive(Clone, Copy)]
enum Class {
    Word,
    Number,
    /// A literal that Rust gives the meaning of, such as `0xFF` or `0.1_f32`.
    Value,
    Fixed(Kind),
}

/// One token of the notation.
struct Piece {
    class: Class,
    text: String,
    /// The Rust tokens that start here. For an opening bracket, that is the whole group.
    trees: Vec<TokenTree>,
    /// The place of the next piece that `trees` does not cover.
    past: usize,
    /// Its first and last Rust tokens.
    ends: (RustSpan, RustSpan),
    /// Whether no space parts it from the piece before.
    joined: bool,
}

/// The input of a macro, with its groups opened. A [`Span`] counts these pieces.
pub struct Input {
    pieces: Vec<Piece>,
    next: usize,
}

impl Input {
    /// With `block`, braces around the whole are those of a block and not of an escape.
    pub fn new(mut tokens: Vec<TokenTree>, block: bool) -> Self {
        if let [TokenTree::Group(group)] = &tokens[..]
            && block
            && group.delimiter() == Delimiter::Brace
        {
            tokens = group.stream().into_iter().collect();
        }
        let mut input = Self { pieces: Vec::new(), next: 0 };
        input.extend(&tokens);
        input
    }

    fn extend(&mut self, mut tokens: &[TokenTree]) {
        while let Some(first) = tokens.first() {
            let mut length = 1;
            match first {
                TokenTree::Group(group) => self.group(group),
                TokenTree::Ident(word) => self.push(Class::Word, word.to_string(), &tokens[..1]),
                TokenTree::Literal(literal) => self.literal(literal),
                TokenTree::Punct(_) => {
                    let run = joint_marks(tokens);
                    let kind;
                    (kind, length) = Kind::punctuation(run.as_bytes()).unwrap_or((Kind::Rust, 1));
                    self.push(Class::Fixed(kind), run[..length].to_owned(), &tokens[..length]);
                }
            }
            tokens = &tokens[length..];
        }
    }

    /// The invisible group around a `$fragment` of `macro_rules!` acts as brackets.
    fn group(&mut self, group: &Group) {
        let inner: Vec<TokenTree> = group.stream().into_iter().collect();
        let (open, close) = match group.delimiter() {
            Delimiter::None if inner.len() <= 1 => return self.extend(&inner),
            Delimiter::Parenthesis | Delimiter::None => ('(', ')'),
            Delimiter::Bracket => ('[', ']'),
            Delimiter::Brace => ('{', '}'),
        };
        let start = self.pieces.len();
        self.push_at(
            Class::Fixed(Kind::Mark(open)),
            open.into(),
            Vec::new(),
            (group.span_open(), group.span_open()),
        );
        self.extend(&inner);
        self.push_at(
            Class::Fixed(Kind::Mark(close)),
            close.into(),
            Vec::new(),
            (group.span_close(), group.span_close()),
        );
        self.pieces[start].trees = vec![group.clone().into()];
        self.pieces[start].past = self.pieces.len();
    }

    /// Rust reads `2x` as one literal with a suffix. It becomes two pieces, as it would in a file.
    fn literal(&mut self, literal: &Literal) {
        let (text, tree) = (literal.to_string(), [TokenTree::from(literal.clone())]);
        if let Some(size) = text.strip_prefix('-').and_then(|size| size.parse::<Literal>().ok()) {
            let (mut minus, mut size) = (proc_macro2::Punct::new('-', Spacing::Alone), size);
            minus.set_span(literal.span());
            size.set_span(literal.span());
            let signed = TokenStream::from_iter([TokenTree::from(minus), size.into()]);
            return self.group(&Group::new(Delimiter::None, signed));
        }
        let (digits, suffix) =
            text.split_at(solver_symbolic::notation::number_length(text.as_bytes()));
        let other_base = digits == "0" && suffix.starts_with(['x', 'o', 'b']);
        if digits.is_empty() || other_base || NUMBER_TYPES.contains(&suffix) {
            return self.push(Class::Value, text, &tree);
        }
        self.push(Class::Number, digits.to_owned(), &tree);
        if !suffix.is_empty() {
            self.push_at(
                Class::Word,
                suffix.to_owned(),
                Vec::new(),
                (literal.span(), literal.span()),
            );
        }
    }

    fn push(&mut self, class: Class, text: String, trees: &[TokenTree]) {
        self.push_at(class, text, trees.to_vec(), (trees[0].span(), trees[trees.len() - 1].span()));
    }

    fn push_at(
        &mut self,
        class: Class,
        text: String,
        trees: Vec<TokenTree>,
        ends: (RustSpan, RustSpan),
    ) {
        let touches = |last: &Piece| place(last.ends.1.unwrap().end()) == place(ends.0.unwrap());
        let joined = self.pieces.last().is_some_and(touches);
        self.pieces.push(Piece { class, text, trees, past: self.pieces.len() + 1, ends, joined });
    }

    /// The Rust tokens of a stretch in which the brackets match.
    pub fn trees(&self, span: Span) -> Vec<TokenTree> {
        let (mut trees, mut next) = (Vec::new(), span.range().start);
        while next < span.range().end {
            trees.extend(self.pieces[next].trees.iter().cloned());
            next = self.pieces[next].past;
        }
        trees
    }

    /// Whether the code at `span` may use the variable `name`, perhaps through a format string.
    pub fn mentions(&self, span: Span, name: &str) -> bool {
        // `r#t` and `t` are one name.
        let name = name.trim_start_matches("r#");
        self.pieces[span.range()].iter().any(|piece| match piece.class {
            Class::Value => piece.text.contains('"') && piece.text.contains(name),
            _ => piece.text.trim_start_matches("r#") == name,
        })
    }

    /// A text that is equal for two stretches only if they are the same Rust code. The `x` of a
    /// `macro_rules!` and that of its caller differ, which only the debug form of a span shows.
    /// Should it ever stop showing that, no two stretches count as the same.
    pub fn key(&self, span: Span) -> String {
        let context = |of: RustSpan| format!("{:?}", RustSpan::call_site().resolved_at(of));
        if context(RustSpan::mixed_site()) == context(RustSpan::call_site()) {
            return span.start.to_string();
        }
        self.pieces[span.range()]
            .iter()
            .map(|piece| piece.text.clone() + &context(piece.ends.0))
            .collect()
    }

    /// The first and last Rust tokens of a stretch.
    pub fn ends(&self, span: Span) -> (RustSpan, RustSpan) {
        let pieces = self.pieces.get(span.range()).unwrap_or_default();
        let ends =
            pieces.first().zip(pieces.last()).map(|(first, last)| (first.ends.0, last.ends.1));
        ends.unwrap_or_else(|| (RustSpan::call_site(), RustSpan::call_site()))
    }

    pub fn file(&self, span: Span) -> String {
        self.ends(span).0.unwrap().file()
    }

    /// A compile error that underlines the fault's tokens, from the first to the last.
    pub fn error(&self, fault: &Fault) -> TokenStream {
        let ((first, last), mut message) =
            (self.ends(fault.span()), Literal::string(fault.message()));
        message.set_span(last);
        let mut error = quote_spanned!(first=> ::core::compile_error!);
        error.extend(quote_spanned!(last=> { #message }));
        error
    }
}

impl Tokens for Input {
    fn next(&mut self, names: &mut Names) -> Result<Token, Fault> {
        let start = self.next as u32;
        let Some(piece) = self.pieces.get(self.next) else {
            return Ok(Token {
                kind: Kind::End,
                span: Span { start, end: start, line: 0, column: 0 },
            });
        };
        self.next += 1;
        let (line, column) = place(piece.ends.0.unwrap());
        let span = Span { start, end: start + 1, line, column };
        let kind = match piece.class {
            Class::Word => Kind::word(&piece.text, names),
            Class::Number => {
                number(&piece.text, names).map_err(|message| Fault::new(span, message))?
            }
            Class::Value => Kind::Name(names.intern(&piece.text)),
            Class::Fixed(kind) => kind,
        };
        Ok(Token { kind, span })
    }

    fn text(&self, span: Span) -> String {
        let mut text = String::new();
        for piece in self.pieces.get(span.range()).unwrap_or_default() {
            // `rustfmt` puts spaces around `^`, which makes a power hard to read.
            if !piece.joined && !text.is_empty() && piece.text != "^" && !text.ends_with('^') {
                text.push(' ');
            }
            text.push_str(&piece.text);
        }
        text
    }

    /// In Rust nobody writes a decimal comma.
    fn is_between_digits(&self, _: Span) -> bool {
        false
    }
}

fn place(span: proc_macro::Span) -> (u32, u32) {
    (span.line() as u32, span.column() as u32)
}

/// The first few marks of `tokens` that have no space between them.
fn joint_marks(tokens: &[TokenTree]) -> String {
    let mut run = String::new();
    for token in tokens.iter().take(3) {
        let TokenTree::Punct(mark) = token else { break };
        run.push(mark.as_char());
        if mark.spacing() == Spacing::Alone {
            break;
        }
    }
    run
}
