//! `constraint!` and `expr!`: parse, work out the algebra, and write calls that bind it.

mod arithmetic;
mod capture;
mod control;
mod input;
mod logic;
mod quantifier;
mod spelling;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use solver_symbolic::notation::{self, Dialect, Fault, Names, Parser, Tree};

use input::Input;

/// Far more than anyone writes, and few enough for the compiler's own stack.
const NESTING: usize = 128;

type Expanded<T = TokenStream> = Result<T, Fault>;

/// Which macro was called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Macro {
    Constraint,
    Expression,
}

/// The tokens are the path of the `solver` crate, and then the user's formula.
pub fn expand(which: Macro, tokens: TokenStream) -> TokenStream {
    let mut tokens = tokens.into_iter();
    let solver: Option<TokenTree> = tokens.next();
    let mut input = Input::new(tokens.collect(), which == Macro::Constraint);
    match body(which, &mut input) {
        Ok(body) => {
            quote_spanned!(Span::mixed_site()=> { use #solver::__private as __solver; #body })
        }
        Err(fault) => input.error(&fault),
    }
}

fn body(which: Macro, input: &mut Input) -> Expanded {
    let mut parser = Parser::new(input, Names::default(), Dialect::Rust, NESTING);
    let (tree, root) = match which {
        Macro::Constraint => parser.whole_block(),
        Macro::Expression => parser.whole_formula(),
    }?;
    let names = std::mem::take(parser.names());
    let mut expander = Expander {
        tree: &tree,
        names: &names,
        input,
        shared: capture::Shared::default(),
        locals: Vec::new(),
        bound_names: Vec::new(),
        least_wanted: capture::Wanted::NumberOrVector,
        loops: 0,
        branches: 0,
    };
    let (build, site) = (local("build"), local("site"));
    let (root, finished) = match which {
        Macro::Constraint => {
            expander.root(root).map(|(id, code)| (id, quote!(#build.constraint(#code))))
        }
        Macro::Expression => expander
            .number(root, true)
            .map(|code| (root, quote!(#build.expression(#build.written(#code))))),
    }?;
    let (whole, shared) = (expander.site(tree.span(root)), expander.shared.bindings());
    Ok(quote! {
        let #site = #whole;
        let #build = __solver::Build::new(#site);
        #shared
        #finished
    })
}

/// Turns syntax into Rust code that gives an `Expr`, which is a number or a condition.
struct Expander<'a> {
    tree: &'a Tree,
    names: &'a Names,
    input: &'a Input,
    shared: capture::Shared,
    /// The indices, `let`s and bound names in force.
    locals: Vec<&'a str>,
    /// The places of the bound names among those.
    bound_names: Vec<usize>,
    /// What any one number that is captured here must be.
    least_wanted: capture::Wanted,
    /// How many loops stand around the present syntax.
    loops: usize,
    /// How many branches do. One may never be taken, so an undefined constant in it is no mistake.
    branches: usize,
}

impl Expander<'_> {
    /// A reference to a static record of the text at `span`.
    fn site(&self, span: notation::Span) -> TokenStream {
        let (file, text) = (self.input.file(span), notation::Tokens::text(self.input, span));
        let (line, column) = (span.line, span.column);
        quote!({
            static SITE: __solver::Site = __solver::Site::new(#file, #line, #column, #text);
            &SITE
        })
    }
}

/// A variable of the expansion, which the user's code cannot see.
fn local(name: &str) -> Ident {
    // Hygiene does not keep a pattern from matching one of the user's constants. The prefix does.
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// The path of a variant of one of the enums that the expansions can name.
fn variant(kind: &str, value: impl std::fmt::Debug) -> TokenStream {
    let (kind, name) =
        (Ident::new(kind, Span::call_site()), Ident::new(&format!("{value:?}"), Span::call_site()));
    quote!(__solver::#kind::#name)
}
