//! `forall` and `exists`.

use std::sync::Arc;

use solver_symbolic::graph::{Binding, Comparison, Node, Quantifier};
use solver_symbolic::notation::{Quantified, varying_range};
use solver_symbolic::written::Written;

use super::{Builder, Checked, Formula, Range, Values, Verdict};

/// Each level multiplies the work of deciding a nest, and the engine goes down one by recursion.
const DEEPEST: usize = 8;

/// A stand-in from [`Builder::bound_name`], and the ends of its range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub name: Formula,
    pub ends: [Formula; 2],
}

impl Builder {
    /// A number to build the body of a quantifier with, until [`quantify`](Self::quantify) binds it.
    pub fn bound_name(&mut self, name: Arc<str>) -> Formula {
        let number = self.bound_names.len() as u32;
        self.bound_names.push(name);
        let written = const { Written::of("bound name") }.with(self.transcript.bound_names);
        self.transcript.bound_names += 1;
        Formula { node: self.problem.graph.bound(number), written }
    }

    /// Whether these can be the ends of a quantifier's range.
    pub fn check_bound_range(&mut self, quantifier: Quantifier, ends: [Formula; 2]) -> Checked<()> {
        if !ends.iter().all(|&end| self.is_constant(end)) {
            return Err(varying_range(quantifier));
        }
        let [lo, hi] = ends.map(Some);
        if !self.domain(&[Range { lo, hi }], Values::Real)?.hull().is_bounded() {
            return Err(format!("the range of `{quantifier}` reaches beyond the largest float"));
        }
        // Over no value at all, `forall` would hold and `exists` would fail, whatever the body.
        let in_order = self.compare(Comparison::LessEqual, ends[0], ends[1]);
        if ends[0].node() != ends[1].node() && self.decide(in_order) != Verdict::Holds {
            return Err("the ends of this range are too close to tell which is lower".into());
        }
        Ok(())
    }

    /// The condition that `body` is defined and true for all values of the names, or for some.
    pub fn quantify(&mut self, quantifier: Quantifier, names: &[Bound], body: Formula) -> Checked {
        let (mut bindings, mut written) = (Vec::new(), Written::of(quantifier.name()));
        for &Bound { name, ends } in names {
            self.check_bound_range(quantifier, ends)?;
            let Node::Bound(number) = *self.problem.graph.node(name.node) else {
                unreachable!("a front end binds only what `bound_name` gave it");
            };
            let text = self.bound_names[number as usize].clone();
            bindings.push((name.node(), Binding { name: text, ends: ends.map(Formula::node) }));
            written = written.then(name.written).then(ends[0].written).then(ends[1].written);
        }
        let node = self.problem.graph.quantify(quantifier, &bindings, body.node);
        match self.problem.graph.node(node) {
            Node::Quantified(own) if own.binder.depth > DEEPEST => {
                Err(format!("at most {DEEPEST} quantifiers may stand one inside another"))
            }
            Node::Quantified(own) if own.binder.bindings.len() > Quantified::MOST_NAMES => {
                Err(format!("`{quantifier}` binds at most {} names", Quantified::MOST_NAMES))
            }
            _ => Ok(Formula::new(node, written, &[body])),
        }
    }

    /// Refuses a formula in which a bound name has got out of its quantifier.
    pub fn check_closed(&self, formula: Formula) -> Checked<()> {
        if !self.problem.graph.has_bound_name(formula.node) {
            return Ok(());
        }
        let nodes = self.reachable(&[formula]).into_iter();
        let mut loose = nodes.filter(|&id| matches!(self.problem.graph.node(id), Node::Bound(_)));
        let name = loose.next().map(|id| self.excerpt(id)).unwrap_or_default();
        Err(outside_its_block(&name))
    }
}

/// The message for a bound name that is used where it has no value.
pub(crate) fn outside_its_block(name: &str) -> String {
    format!("`{name}` has a value only inside the `forall` or `exists` that binds it")
}
