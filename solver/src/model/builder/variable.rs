//! Declarations of variables and of uncertain parameters.

use std::sync::Arc;

use solver_symbolic::graph::{Comparison, Node, NodeId, Unary};
use solver_symbolic::written::Written;

use super::domain::Unsaid;
use super::{Builder, Checked, Domain, Formula, Range, Values};
use crate::{Interval, Origin};

impl Builder {
    /// Adds a variable. `origin` places each constraint that its domain needs besides.
    pub fn declare(
        &mut self,
        name: String,
        domain: &Domain,
        mut origin: impl FnMut(&Self, NodeId) -> Origin,
    ) -> Formula {
        let index = self.names.len() as u32;
        self.problem.variables.push(domain.variable);
        self.names.push(name);
        self.lineage.declare(index);
        self.by_name.take();
        if let Some(symbols) = &domain.symbols {
            self.symbols.insert(index, symbols.clone());
        }
        self.transcript.domains = self.transcript.domains.then(domain.written);
        self.transcript.interleaving =
            self.transcript.interleaving.with(self.origins.len() as u64 + 1);
        let variable = self.variable(index);
        self.variable_nodes.push(variable.node);
        for unsaid in &domain.unsaid {
            let condition = self.say(unsaid, variable.node);
            let parts = match (unsaid, self.problem.graph.node(condition)) {
                (Unsaid::Pieces(_), Node::And(ends)) => ends.to_vec(),
                (Unsaid::Membership(_), Node::Truth(true)) => continue,
                _ => vec![condition],
            };
            for part in parts {
                let origin = origin(self, part);
                self.push_constraint(part, origin);
            }
        }
        variable
    }

    fn say(&mut self, unsaid: &Unsaid, variable: NodeId) -> NodeId {
        match unsaid {
            &Unsaid::Comparison(comparison, end) => {
                self.problem.graph.compare(comparison, variable, end)
            }
            Unsaid::Pieces(pieces) | Unsaid::Membership(pieces) => {
                let each: Vec<_> =
                    pieces.iter().map(|&piece| self.within_node(variable, piece)).collect();
                self.problem.graph.or(each)
            }
            Unsaid::Impossible => NodeId::FALSE,
        }
    }

    /// The condition that `formula` is whole, which the caller must require, and any warning.
    ///
    /// A variable becomes a whole one, as in [`lenient_domain`](Self::lenient_domain), and the
    /// condition is only what remains to be said. `spans` has the range that each was declared with.
    pub fn make_whole(
        &mut self,
        formula: Formula,
        spans: &[Range],
    ) -> (Formula, Option<&'static str>) {
        let condition = |node| Formula::new(node, const { Written::of("is whole") }, &[formula]);
        let Some(index) = self.as_variable(formula) else {
            let graph = &mut self.problem.graph;
            let floor = graph.unary(Unary::Floor, formula.node);
            return (condition(graph.compare(Comparison::Equal, floor, formula.node)), None);
        };
        let domain = Domain::wholes_of(self.problem.variables[index], spans[index]);
        self.problem.variables[index] = domain.variable;
        let rest =
            domain.unsaid.first().map_or(NodeId::TRUE, |unsaid| self.say(unsaid, formula.node));
        (condition(rest), domain.warning())
    }

    /// Adds a number that is known only to lie in the hull of `domain`, which must be finite.
    pub fn declare_parameter(&mut self, name: Option<&Arc<str>>, domain: &Domain) -> Checked {
        if domain.hull().is_empty() || !domain.hull().is_bounded() {
            return Err(match name {
                Some(name) => format!("the range of the parameter `{name}` must be finite"),
                None => "an uncertain parameter needs a finite range that is not empty".into(),
            });
        }
        let index = self.problem.parameters.len() as u32;
        self.parameter_names.extend(name.map(|name| (index, name.clone())));
        Ok(self.push_parameter(domain))
    }

    /// Gives the parameter at `index` another range, which is finite and not empty.
    pub fn set_parameter(&mut self, index: u32, range: Interval) {
        self.problem.parameters[index as usize] = range;
        self.set_parameters.insert(index);
    }

    /// An interval that stands for a number. It is a parameter with no name, which may be unbounded.
    pub fn interval_constant(&mut self, range: Range) -> Checked {
        let domain = self.domain(&[range], Values::Real)?;
        Ok(self.push_parameter(&domain))
    }

    pub(super) fn push_parameter(&mut self, domain: &Domain) -> Formula {
        self.problem.parameters.push(domain.hull());
        self.transcript.parameters = self.transcript.parameters.then(domain.written);
        self.parameter(self.problem.parameters.len() as u32 - 1)
    }

    /// Whether the variable at `index` can have this depth.
    pub fn check_depth(&self, index: usize, depth: Option<u32>) -> Checked<()> {
        let (declared, name) = (self.problem.variables[index], &self.names[index]);
        match depth {
            Some(_) if declared.whole => {
                Err(format!("`{name}` is whole, so it is kept exactly and has no depth"))
            }
            Some(_) if !declared.outer.is_bounded() => Err(format!(
                "`{name}` needs a finite range to have a depth, which halves that range"
            )),
            _ => Ok(()),
        }
    }

    /// Suggests a finite value for the variable at `index`. It changes no solution, so the
    /// transcript leaves it out.
    pub fn set_start(&mut self, index: usize, value: f64) {
        self.problem.variables[index].start = Some(value);
    }

    /// Keeps the variable at `index` as whole cells of its range, halved `depth` times.
    pub fn set_depth(&mut self, index: usize, depth: Option<u32>) {
        self.problem.variables[index].depth = depth;
    }
}
