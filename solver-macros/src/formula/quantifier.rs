//! `forall` and `exists`. A bound name becomes a Rust binding, which ends with the block.

use quote::quote;
use solver_symbolic::graph::Quantifier;
use solver_symbolic::notation::{Fault, Id, Quantified, Syntax, varying_range};

use super::capture::Wanted;
use super::{Expanded, Expander, local, variant};

impl Expander<'_> {
    pub(super) fn quantified(&mut self, syntax: &Quantified) -> Expanded {
        let (build, outer) = (local("build"), (self.locals.len(), self.bound_names.len()));
        let (mut statements, mut handles) = (Vec::new(), Vec::new());
        for (number, bound) in syntax.names.iter().enumerate() {
            let [lo, hi] = bound.ends.map(|end| self.end_of_range(syntax.quantifier, end));
            let (lo, hi, text) = (lo?, hi?, &**self.names.text(bound.name));
            let (name, handle) = (self.user_name(bound.span), local(&format!("bound{number}")));
            statements.push(quote! {
                let #handle = [#build.bound_name(#text), #lo, #hi];
                let #name = #handle[0].share();
                // A name that the body does not use is no cause for a warning.
                let _ = &#name;
            });
            handles.push(handle);
            self.bound_names.push(self.locals.len());
            self.locals.push(text);
        }
        let (body, quantifier) =
            (self.condition(syntax.body)?, variant("Quantifier", syntax.quantifier));
        self.locals.truncate(outer.0);
        self.bound_names.truncate(outer.1);
        Ok(quote!({ #(#statements)* #build.quantified(#quantifier, [#(#handles),*], #body) }))
    }

    /// Code for one end of a range. A bound name in it is refused here, and a variable by its type.
    fn end_of_range(&mut self, quantifier: Quantifier, end: Id) -> Expanded {
        let span = self.tree.span(end);
        for (syntax, at) in
            self.tree.all().filter(|(_, at)| span.range().contains(&(at.start as usize)))
        {
            let Syntax::Name(name) = *syntax else { continue };
            let meant = self.locals.iter().rposition(|local| *local == &**self.names.text(name));
            if meant.is_some_and(|place| self.bound_names.contains(&place)) {
                return Err(Fault::new(at, varying_range(quantifier)));
            }
        }
        let outer = std::mem::replace(&mut self.least_wanted, Wanted::Constant);
        let code = self.number(end, false);
        self.least_wanted = outer;
        code
    }
}
