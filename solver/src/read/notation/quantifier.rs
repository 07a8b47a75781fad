//! Formulas to values: `forall` and `exists`.

use solver_symbolic::notation::{Quantified, Span, Tree};

use super::budget::STORED;
use super::reader::{Read, Reader};
use crate::model::builder::{Bound, Formula};
use crate::model::scope::Value;

/// The steps that the graph of a quantifier's own counts for, beside its nodes.
const OWN_GRAPH: usize = 50 * STORED;

impl Reader<'_> {
    pub fn quantified(&mut self, tree: &Tree, syntax: &Quantified, span: Span) -> Read<Formula> {
        let (mark, mut names) = (self.state.bound(), Vec::new());
        for bound in &syntax.names {
            let [lo, hi] = bound.ends;
            let ends = [self.evaluate_number(tree, lo)?, self.evaluate_number(tree, hi)?];
            let checked = self.builder.check_bound_range(syntax.quantifier, ends);
            self.at(tree.span(lo).to(tree.span(hi)), checked)?;
            let name = self.builder.bound_name(self.names.text(bound.name).clone());
            self.state.bind(bound.name, Value::Number(name));
            self.state.once_bound.insert(bound.name);
            names.push(Bound { name, ends });
        }
        let body = self.evaluate_condition(tree, syntax.body)?;
        self.state.unbind(mark);
        self.spend(OWN_GRAPH + 2 * STORED * self.builder.survey(&[body]).nodes, span)?;
        let quantified = self.builder.quantify(syntax.quantifier, &names, body);
        self.at(span, quantified)
    }
}
