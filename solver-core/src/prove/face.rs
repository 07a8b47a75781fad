//! Shows that a root lies exactly on a face, such as `x = 0`, though its other values are irrational.
//!
//! Intervals cannot tell such a root from one just beside the face. But if some equations hold all
//! over the face, and the others have a root on it within the region of uniqueness, that is the root.

use solver_symbolic::graph::{Node, Rational};

use super::exact::{enclose, simple_fraction};
use super::newton::{Certificate, EXACT_RANK};
use super::prover::{Prover, is_subset};
use crate::algebra::{Expander, Polynomial, fraction};
use crate::compile::Compiled;
use crate::number::interval::Interval;

/// Larger models are not tried, since each try copies the graph.
const MOST_NODES: usize = 6_000;
/// The terms that the equations may be multiplied out to,
const BUDGET: usize = 5_000;
/// and the work that is counted for each node.
const NODE_WORK: u64 = 100;
/// A face lies at a multiple of this fraction. Finer ones would turn up in a root's box by chance.
const LARGEST_DENOMINATOR: i64 = 1 << 10;

/// The round float in a side, if it has one.
fn round_value(side: Interval) -> Option<Rational> {
    simple_fraction(side)
        .filter(|&value| value.denominator() <= LARGEST_DENOMINATOR && enclose(value).is_point())
}

impl Prover {
    /// A box of the certificate's root in which each side that holds a round value is just that value.
    pub(super) fn root_on_face(
        &mut self,
        compiled: &Compiled,
        certificate: &Certificate,
        tight: &[Interval],
    ) -> Option<Vec<Interval>> {
        let is_square = certificate.equations.len() == compiled.real_count;
        let nodes = compiled.problem.graph.node_count();
        if !is_square || compiled.has_parameters() || nodes > MOST_NODES {
            return None;
        }
        let face: Vec<Option<Rational>> = tight.iter().map(|&side| round_value(side)).collect();
        let is_new = |(side, value): (&Interval, &Option<_>)| value.is_some() && !side.is_point();
        tight.iter().zip(&face).any(is_new).then_some(())?;
        self.newton.work += NODE_WORK * nodes as u64;
        let others = not_identities(compiled, &certificate.equations, &face);
        let free: Vec<bool> =
            compiled.real.iter().zip(&face).map(|(&real, value)| real && value.is_none()).collect();
        if others.is_empty() || others.len() > free.iter().filter(|&&free| free).count() {
            return None;
        }
        let on_face =
            |(side, value): (&Interval, &Option<Rational>)| value.map_or(*side, enclose).midpoint();
        let mut point: Vec<f64> = tight.iter().zip(&face).map(on_face).collect();
        let (all_free, region) =
            (std::mem::replace(&mut self.newton.free, free), &certificate.region);
        self.newton.set_equations(&others);
        let found = self.find_and_certify(compiled, &mut point, region, EXACT_RANK, &|| false);
        self.newton.free = all_free;
        // The identities are defined on the region, so all the equations hold at this root.
        found
            .filter(|found| found.equations == others && is_subset(&found.tight, region))
            .map(|found| found.tight)
    }
}

/// The `equations` that are not seen to hold wherever they are defined on the face.
fn not_identities(compiled: &Compiled, equations: &[u32], face: &[Option<Rational>]) -> Vec<u32> {
    let (mut graph, mut expander) = (compiled.problem.graph.clone(), Expander::new(BUDGET));
    for &id in &compiled.nodes {
        if let Node::Variable(index) = *graph.node(id)
            && let Some(value) = face[index as usize]
        {
            expander.substitute(id, Polynomial::constant(fraction::of_rational(value)));
        }
    }
    let is_open = |&atom: &u32| match *graph.node(compiled.system.atoms[atom as usize].node) {
        Node::Compare(_, left, right) => !expander.difference(&mut graph, [left, right]).is_zero(),
        _ => true,
    };
    equations.iter().copied().filter(is_open).collect()
}
