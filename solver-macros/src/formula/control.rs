//! Statements, blocks, loops and `if`. They become Rust's own, so that ranges can be run-time values.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use solver_symbolic::notation::{Fault, Id, Loop, Over, Reduction, Span, Syntax};

use super::capture::start_of;
use super::{Expanded, Expander, local, variant};

impl Expander<'_> {
    /// The syntax whose text stands for the whole of a `constraint!`, and the code for it.
    pub(super) fn root(&mut self, block: Id) -> Expanded<(Id, TokenStream)> {
        let (build, site, whole) = (local("build"), local("site"), local("whole"));
        if let Syntax::Block(items) = self.tree.syntax(block)
            && let [only] = items[..]
            && !self.has_statements(only)
        {
            return self.condition(only).map(|code| (only, quote!(#build.written(#code))));
        }
        let code = self.statement(block)?;
        Ok((block, quote!({ let #whole = #code; #build.enter(#site); #build.written(#whole) })))
    }

    fn has_statements(&self, id: Id) -> bool {
        match self.tree.syntax(id) {
            Syntax::Block(_) | Syntax::Let(..) => true,
            Syntax::Loop(repeated) => repeated.reduction == Reduction::All,
            Syntax::If { .. } => self.tree.is_condition(id),
            _ => false,
        }
    }

    /// A condition in which each constraint keeps its own text and line.
    fn statement(&mut self, id: Id) -> Expanded {
        let (span, build) = (self.tree.span(id), local("build"));
        let (head, code) = match self.tree.syntax(id) {
            Syntax::Block(items) => return self.block(items, Some(Self::enter), Self::statement),
            Syntax::Loop(repeated) if self.has_statements(id) => {
                let head = span.to(self.tree.span(repeated.end_of_head()));
                (
                    head,
                    self.repeat(repeated, Some(head), |expander| {
                        expander.statement(repeated.body)
                    })?,
                )
            }
            Syntax::If { test, then, otherwise } if self.has_statements(id) => (
                span.to(self.tree.span(*test)),
                self.choose(*test, *then, *otherwise, Self::statement)?,
            ),
            _ => (span, self.condition(id).map(|code| quote!(#build.written(#code)))?),
        };
        let enter = self.enter(head);
        Ok(quote!({ #enter #code }))
    }

    /// A statement that makes the text at `span` the place of any mistake.
    fn enter(&self, span: Span) -> TokenStream {
        let (build, site) = (local("build"), self.site(span));
        quote!(#build.enter(#site);)
    }

    pub(super) fn block(
        &mut self,
        items: &[Id],
        enter: Option<fn(&Self, Span) -> TokenStream>,
        expand: fn(&mut Self, Id) -> Expanded,
    ) -> Expanded {
        let (build, parts, outer) = (local("build"), local("parts"), self.locals.len());
        let mut statements = Vec::new();
        for &id in items {
            statements.push(match *self.tree.syntax(id) {
                Syntax::Let(name, at, value) => {
                    let enter = enter.map(|enter| enter(self, self.tree.span(id)));
                    let value = match self.tree.is_condition(value) {
                        true => self.condition(value).map(|code| quote!(#build.named(#code))),
                        false => self.number(value, true),
                    }?;
                    self.locals.push(self.names.text(name));
                    let name = self.user_name(at);
                    quote!(#enter let #name = #value;)
                }
                _ if items.len() == 1 => return expand(self, id),
                _ => expand(self, id).map(|code| quote!(#parts.push(#code);))?,
            });
        }
        self.locals.truncate(outer);
        Ok(quote!({ let mut #parts = ::std::vec::Vec::new(); #(#statements)* #build.all(&#parts) }))
    }

    /// A loop. If it is a statement, `head` is its text up to the body.
    pub(super) fn repeat(
        &mut self,
        repeated: &Loop,
        head: Option<Span>,
        body: impl FnOnce(&mut Self) -> Expanded,
    ) -> Expanded {
        let (build, name) = (local("build"), &**self.names.text(repeated.index));
        match repeated.over {
            Over::Range { from, to, closed } => {
                let (from, to) = (self.number(from, false)?, self.number(to, false)?);
                let run = self.turns(repeated, head, body)?;
                Ok(run(quote!(#build.turns(#name, &#from, &#to, #closed))))
            }
            Over::Elements(array) if !self.may_be_vector(array) => {
                Err(Fault::nothing_to_run_over(self.tree.span(array)))
            }
            Over::Elements(array) => {
                let run = self.turns(repeated, head, body)?;
                self.borrow(array, &|place| {
                    let at = start_of(&place);
                    run(quote_spanned!(at=> __solver::Build::elements(&#build, #name, &#place)))
                })
            }
        }
    }

    /// What writes a loop, given the code for the values of its index.
    fn turns(
        &mut self,
        repeated: &Loop,
        head: Option<Span>,
        body: impl FnOnce(&mut Self) -> Expanded,
    ) -> Expanded<Box<dyn Fn(TokenStream) -> TokenStream>> {
        let (build, parts, test) = (local("build"), local("parts"), local("test"));
        let (index, reduction) =
            (self.user_name(repeated.index_span), variant("Reduction", repeated.reduction));
        self.locals.push(self.names.text(repeated.index));
        self.loops += 1;
        let turn = match repeated.filter {
            None => body(self).map(|body| quote!(#parts.push(#body);))?,
            Some(filter) => {
                let (enter, filter) = (head.map(|head| self.enter(head)), self.condition(filter)?);
                let body = self.in_branch(body)?;
                quote! {
                    #enter
                    let #test = #build.decide(#filter);
                    if #build.may_be(&#test, true) {
                        #parts.push(#build.filtered(#reduction, #test, #body));
                    }
                }
            }
        };
        self.loops -= 1;
        self.locals.pop();
        Ok(Box::new(move |values| {
            quote!({
                let mut #parts = #build.parts();
                for #index in #values {
                    // An index that the body does not use is no cause for a warning.
                    let _ = #index;
                    #turn
                }
                #build.reduce(#reduction, #parts)
            })
        }))
    }

    /// An `if`. A branch that is plainly not taken is not evaluated, so it may hold any index.
    pub(super) fn choose(
        &mut self,
        test: Id,
        then: Id,
        otherwise: Option<Id>,
        expand: impl Fn(&mut Self, Id) -> Expanded,
    ) -> Expanded {
        let (build, name, test) = (local("build"), local("test"), self.condition(test)?);
        let holds = quote!(__solver::Condition::condition(&true));
        let then = self.in_branch(|expander| expand(expander, then))?;
        let otherwise = otherwise
            .map_or(Ok(holds.clone()), |id| self.in_branch(|expander| expand(expander, id)))?;
        Ok(quote!({
            let #name = #build.decide(#test);
            #build.select(
                #name.share(),
                if #build.may_be(&#name, true) { #then } else { #holds },
                if #build.may_be(&#name, false) { #otherwise } else { #holds },
            )
        }))
    }

    fn in_branch(&mut self, expand: impl FnOnce(&mut Self) -> Expanded) -> Expanded {
        self.branches += 1;
        let code = expand(self);
        self.branches -= 1;
        code
    }
}
