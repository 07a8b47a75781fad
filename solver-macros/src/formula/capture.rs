//! The Rust values that a formula names: bindings, paths, indexed arrays and escapes.

use proc_macro2::{Delimiter, Group, Ident, Span as RustSpan, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use solver_symbolic::notation::{Id, Segment, Span, Syntax};

use super::{Expanded, Expander, local};

/// What a captured value must be. Of two uses of one number, the later kind is the stricter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wanted {
    NumberOrVector,
    Number,
    /// A number that is no variable.
    Constant,
    Condition,
}

/// The values that the whole macro call shares, so that each is evaluated once.
#[derive(Default)]
pub struct Shared {
    /// Names and fields, which are read at the start: a key, what is wanted, and the code.
    plain: Vec<(String, Wanted, TokenStream)>,
    /// How many escapes and method calls in loops are kept from the first turn that needs them.
    kept: usize,
}

impl Shared {
    /// The `let`s that start the expansion.
    pub fn bindings(&self) -> TokenStream {
        let plain = self.plain.iter().enumerate().map(|(number, (_, wanted, place))| {
            let (name, value) = (local(&format!("named{number}")), convert(*wanted, place));
            quote!(let #name = #value;)
        });
        let kept = (0..self.kept).map(|number| local(&format!("kept{number}")));
        quote!(#(#plain)* #(let mut #kept = ::core::option::Option::None;)*)
    }
}

/// Borrows `place` and converts it. A value of the wrong type is reported at the user's tokens.
fn convert(wanted: Wanted, place: &TokenStream) -> TokenStream {
    let at = start_of(place);
    let function = match wanted {
        Wanted::NumberOrVector => quote_spanned!(at=> __solver::Shaped::shaped),
        Wanted::Number => quote_spanned!(at=> __solver::Operand::operand),
        Wanted::Constant => quote_spanned!(at=> __solver::Constant::constant),
        Wanted::Condition => quote_spanned!(at=> __solver::Condition::condition),
    };
    quote_spanned!(at=> #function(&#place))
}

/// Where `code` starts, marked as made by a macro so that lints pass over what is put there.
pub(super) fn start_of(code: &TokenStream) -> RustSpan {
    let first = code.clone().into_iter().next();
    RustSpan::mixed_site().located_at(first.map_or_else(RustSpan::call_site, |tree| tree.span()))
}

impl Expander<'_> {
    /// The head of a path and all that follows it, through any brackets around the head.
    fn path(&self, mut id: Id) -> (Id, Vec<Segment>) {
        let mut segments = Vec::new();
        loop {
            match self.tree.syntax(id) {
                Syntax::Group(inner) => id = *inner,
                Syntax::Path(head, outer) => {
                    segments.splice(..0, outer.iter().copied());
                    id = *head;
                }
                _ => return (id, segments),
            }
        }
    }

    /// A key that two captures share only if they give the same value. Code that runs has none.
    pub(super) fn capture_key(&self, id: Id) -> Option<String> {
        let span = self.tree.span(id);
        let runs = self.input.mentions(span, "{")
            || (self.input.mentions(span, ".") && self.input.mentions(span, "("));
        let calls_by_path = self.input.mentions(span, "::") && self.input.mentions(span, "(");
        (!runs && !calls_by_path).then(|| self.input.key(span))
    }

    /// Code for a name, a path or an escape.
    pub(super) fn capture(&mut self, id: Id, wanted: Wanted) -> Expanded {
        let wanted = if wanted == Wanted::Number { wanted.max(self.least_wanted) } else { wanted };
        let (head, segments) = self.path(id);
        let span = self.tree.span(id);
        let invariant = !self.locals.iter().any(|name| self.input.mentions(span, name));
        let is_plain = matches!(self.tree.syntax(head), Syntax::Name(_))
            && segments.iter().all(|segment| matches!(segment, Segment::Rust(_)));
        let place = self.head(head)?;
        match self.capture_key(id) {
            Some(key) if invariant && is_plain => {
                let place = self.follow(place, &segments, &|place| place)?;
                Ok(self.share(key, wanted, place))
            }
            _ if invariant && self.loops > 0 => {
                let value = self.follow(place, &segments, &|place| convert(wanted, &place))?;
                let kept = local(&format!("kept{}", self.shared.kept));
                self.shared.kept += 1;
                Ok(quote!({
                    if #kept.is_none() {
                        #kept = ::core::option::Option::Some(#value);
                    }
                    ::core::clone::Clone::clone(&#kept).unwrap_or_default()
                }))
            }
            _ => self.follow(place, &segments, &|place| convert(wanted, &place)),
        }
    }

    /// Code that gives the value of `id` to `finish` as it is, so that its elements keep their types.
    pub(super) fn borrow(
        &mut self,
        id: Id,
        finish: &dyn Fn(TokenStream) -> TokenStream,
    ) -> Expanded {
        let (head, segments) = self.path(id);
        let place = self.head(head)?;
        self.follow(place, &segments, finish)
    }

    fn share(&mut self, key: String, wanted: Wanted, place: TokenStream) -> TokenStream {
        let plain = &mut self.shared.plain;
        let is_condition = wanted == Wanted::Condition;
        let known = plain
            .iter()
            .position(|one| one.0 == key && (one.1 == Wanted::Condition) == is_condition);
        let number = known.unwrap_or_else(|| {
            plain.push((key, wanted, place));
            plain.len() - 1
        });
        plain[number].1 = plain[number].1.max(wanted);
        let name = local(&format!("named{number}"));
        quote!(#name.share())
    }

    fn head(&mut self, id: Id) -> Expanded {
        let span = self.tree.span(id);
        match (self.tree.syntax(id), &self.input.trees(span)[..]) {
            (Syntax::Name(_), [name]) => Ok(name.to_token_stream()),
            (Syntax::Escape, [TokenTree::Group(block)]) => Ok(escape(block)),
            _ => self.number(id, true).map(|code| quote!((#code))),
        }
    }

    /// Follows `segments` from `place`, and ends with `finish`. An index out of range gives a
    /// stand-in value, once the mistake has been noted.
    fn follow(
        &mut self,
        mut place: TokenStream,
        segments: &[Segment],
        finish: &dyn Fn(TokenStream) -> TokenStream,
    ) -> Expanded {
        for (position, segment) in segments.iter().enumerate() {
            match *segment {
                Segment::Rust(span) => place.extend(self.input.trees(span)),
                Segment::Length => place.extend(quote!(.len())),
                Segment::Index(index) => {
                    let (at, build, index) =
                        (start_of(&place), local("build"), self.number(index, false)?);
                    let item = Ident::new("__item", at);
                    let rest = self.follow(
                        quote_spanned!(at=> (*#item)),
                        &segments[position + 1..],
                        finish,
                    )?;
                    let found =
                        quote_spanned!(at=> __solver::Build::item(&#build, &#place, &#index));
                    return Ok(quote!(match #found {
                        ::core::option::Option::Some(#item) => #rest,
                        ::core::option::Option::None => #build.integer(0),
                    }));
                }
            }
        }
        Ok(finish(place))
    }

    /// The name at `span`, as the user's own token.
    pub(super) fn user_name(&self, span: Span) -> TokenStream {
        self.input.trees(span).into_iter().collect()
    }
}

/// A block would move its value, so one that is only an expression loses its braces.
fn escape(block: &Group) -> TokenStream {
    let delimiter = match syn::parse2::<syn::Expr>(block.stream()) {
        Ok(_) => Delimiter::Parenthesis,
        // It holds statements, or a mistake that the compiler will word better than we could.
        Err(_) => Delimiter::Brace,
    };
    let mut group = Group::new(delimiter, block.stream());
    group.set_span(RustSpan::mixed_site().located_at(block.span()));
    group.into_token_stream()
}
