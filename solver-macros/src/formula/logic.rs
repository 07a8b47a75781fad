//! Conditions.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use solver_symbolic::graph::Comparison;
use solver_symbolic::notation::{
    Builtin, Fault, Id, Name, Piece, Reduction, Span, Syntax, nearest,
};

use super::capture::Wanted;
use super::{Expanded, Expander, local, variant};

impl Expander<'_> {
    pub(super) fn condition(&mut self, id: Id) -> Expanded {
        let (span, build) = (self.tree.span(id), local("build"));
        Ok(match self.tree.syntax(id) {
            Syntax::Name(_) | Syntax::Escape | Syntax::Path(..) => {
                self.capture(id, Wanted::Condition)?
            }
            Syntax::Group(inner) => self.condition(*inner)?,
            Syntax::Compare(first, links) => self.chain(*first, links)?,
            Syntax::Member(element, pieces) => self.member(*element, pieces)?,
            Syntax::Not(operand) => {
                let operand = self.condition(*operand)?;
                quote!(#build.not(#operand))
            }
            Syntax::And(operands) => {
                let operands = self.conditions(operands)?;
                quote!(#build.all(&[#(#operands),*]))
            }
            Syntax::Or(operands) => {
                let operands = self.conditions(operands)?;
                quote!(#build.any(&[#(#operands),*]))
            }
            Syntax::Implies(premise, conclusion) => {
                let (premise, conclusion) =
                    (self.condition(*premise)?, self.condition(*conclusion)?);
                quote!(#build.any(&[#build.not(#premise), #conclusion]))
            }
            Syntax::Quantified(quantified) => self.quantified(quantified)?,
            Syntax::Block(items) => self.block(items, None, Self::condition)?,
            Syntax::Loop(repeated) if repeated.reduction == Reduction::All => {
                self.repeat(repeated, None, |expander| expander.condition(repeated.body))?
            }
            Syntax::If { test, then, otherwise } => {
                self.choose(*test, *then, *otherwise, Self::condition)?
            }
            Syntax::Call(name, at, arguments) => self.relation(*name, *at, arguments, span)?,
            _ => return Err(Fault::no_relation(span)),
        })
    }

    fn conditions(&mut self, ids: &[Id]) -> Expanded<Vec<TokenStream>> {
        ids.iter().map(|&id| self.condition(id)).collect()
    }

    fn chain(&mut self, first: Id, links: &[(Comparison, Id)]) -> Expanded {
        let ids: Vec<Id> = std::iter::once(first).chain(links.iter().map(|link| link.1)).collect();
        let wide =
            links.iter().all(|link| matches!(link.0, Comparison::Equal | Comparison::NotEqual))
                && ids.iter().all(|&id| self.may_be_vector(id));
        let (build, sides) = (local("build"), self.numbers(&ids, wide)?);
        let comparisons: Vec<_> = links.iter().map(|link| variant("Comparison", link.0)).collect();
        Ok(match (&sides[..], &comparisons[..]) {
            ([left, right], [comparison]) => quote!(#build.compare(#left, #comparison, #right)),
            _ => quote!(#build.chain(&[#(#sides),*], &[#(#comparisons),*])),
        })
    }

    fn member(&mut self, element: Id, pieces: &[Piece]) -> Expanded {
        let (build, name, element) =
            (local("build"), local("element"), self.number(element, false)?);
        let mut alternatives = Vec::new();
        for piece in pieces {
            alternatives.push(match *piece {
                Piece::Point(point) => {
                    let (point, equal) =
                        (self.number(point, false)?, variant("Comparison", Comparison::Equal));
                    quote!(#build.compare(#name.share(), #equal, #point))
                }
                Piece::Range(lo, hi) => {
                    let (lo, hi) = (self.bound(lo)?, self.bound(hi)?);
                    quote!(#build.within(&#name, #lo, #hi))
                }
            });
        }
        Ok(quote!({ let #name = #element; #build.any(&[#(#alternatives),*]) }))
    }

    fn bound(&mut self, bound: Option<Id>) -> Expanded {
        let Some(id) = bound else { return Ok(quote!(::core::option::Option::None)) };
        self.number(id, false).map(|code| quote!(::core::option::Option::Some(#code)))
    }

    /// `all_different`, or a name that is no function and so is a binding of a `Relation`.
    fn relation(&mut self, name: Name, at: Span, arguments: &[Id], span: Span) -> Expanded {
        let (text, build) = (self.names.text(name), local("build"));
        match Builtin::from_name(text).filter(|builtin| !builtin.is_recent()) {
            Some(builtin @ Builtin::AllDifferent) => {
                builtin.check_count(text, arguments.len(), span)?;
                let arguments = self.numbers(arguments, true)?;
                Ok(quote!(#build.all_different(&[#(#arguments),*])))
            }
            None if nearest(text, ["all_different"]).is_some() => {
                Err(Fault::unknown_function(at, text, std::iter::empty()))
            }
            // A `sum` is no condition, so here the word can only name a relation, as of an adder.
            None | Some(Builtin::Reduce(_)) => {
                let (name, arguments) = (self.user_name(at), self.numbers(arguments, true)?);
                let place = proc_macro2::Span::mixed_site().located_at(self.input.ends(at).0);
                let relation = quote_spanned!(place=> __solver::Called::relation(&#name));
                Ok(quote!(#build.row(#relation, &[#(#arguments),*])))
            }
            Some(_) => Err(Fault::no_relation(span)),
        }
    }
}
