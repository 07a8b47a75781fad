//! Powers. Which bases one takes depends on whether its exponent is a whole constant.

use solver_symbolic::graph::{Binary, Comparison, NodeId, Unary};
use solver_symbolic::written::Written;

use super::formula::written_whole;
use super::{Builder, Checked, Formula, LARGEST_WHOLE, Reach};
use crate::Interval;

const ZERO_BASE: &str = "this power is undefined: a base of 0 needs a constant whole exponent";

/// How another language reads `a^b` where `b` is not plainly whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RealPower {
    /// It takes a base of zero if `b` is positive, as RealPaver's does.
    Direct,
    /// As `exp(b ln a)`, which is undefined at a base of zero, as Ibex's is.
    Exponential,
}

impl RealPower {
    pub(super) const fn written(self) -> Written {
        match self {
            Self::Direct => const { Written::of("direct power") },
            Self::Exponential => const { Written::of("exponential power") },
        }
    }
}

impl Builder {
    /// A whole power, of any base. The exponent is at most 2^53 in size.
    pub fn power(&mut self, base: Formula, exponent: i64, reach: Reach) -> Checked {
        let node = self.whole_power(base.node, exponent, reach)?;
        let written = const { Written::of(Binary::Pow.name()) }.then(base.written);
        Ok(Formula { node, written: written.then(written_whole(exponent)) })
    }

    /// A power as another language reads it.
    pub fn raise(
        &mut self,
        base: Formula,
        exponent: Formula,
        reading: RealPower,
        reach: Reach,
    ) -> Checked {
        let node = self.raise_node(base.node, exponent.node, reading, reach)?;
        Ok(Formula::new(node, reading.written(), &[base, exponent]))
    }

    pub(super) fn raise_node(
        &mut self,
        base: NodeId,
        exponent: NodeId,
        reading: RealPower,
        reach: Reach,
    ) -> Checked<NodeId> {
        if let Some(whole) = self.whole_node(exponent) {
            return self.whole_power(base, whole, reach);
        }
        // The exponent may prove whole once the stand-ins are replaced, which raises it again.
        let is_final = self.stand_ins == 0 || self.problem.graph.is_constant(exponent);
        match reading {
            RealPower::Exponential if is_final => self.exponential_power(base, exponent, reach),
            _ => self.real_power(base, exponent, reach),
        }
    }

    /// A power as the notation reads it.
    pub(super) fn power_node(
        &mut self,
        base: NodeId,
        exponent: NodeId,
        reach: Reach,
    ) -> Checked<NodeId> {
        if let Some(exponent) = self.whole_node(exponent) {
            return self.whole_power(base, exponent, reach);
        }
        let real = self.real_power(base, exponent, reach)?;
        if self.problem.graph.is_constant(base) {
            return Ok(real);
        }
        self.unless_whole(base, exponent, real)
    }

    pub(super) fn whole_power(
        &mut self,
        base: NodeId,
        exponent: i64,
        reach: Reach,
    ) -> Checked<NodeId> {
        let node = self.problem.graph.power(base, exponent);
        self.defined(node, if base == NodeId::ZERO { "/" } else { "^" }, reach)
    }

    /// A power whose exponent is not plainly whole.
    pub(super) fn real_power(
        &mut self,
        base: NodeId,
        exponent: NodeId,
        reach: Reach,
    ) -> Checked<NodeId> {
        let node = self.problem.graph.binary(Binary::Pow, base, exponent);
        self.defined(node, "^", reach)
    }

    fn exponential_power(
        &mut self,
        base: NodeId,
        exponent: NodeId,
        reach: Reach,
    ) -> Checked<NodeId> {
        // Away from zero the two powers are the same.
        if self.enclosure(base).is_some_and(|base| base.lo() > 0.0 || base.hi() < 0.0) {
            return self.real_power(base, exponent, reach);
        }
        let logarithm = self.unary_node(Unary::Ln, base, reach).map_err(|_| ZERO_BASE)?;
        let product = self.problem.graph.multiply(exponent, logarithm);
        let real = self.problem.graph.unary(Unary::Exp, product);
        self.unless_whole(base, exponent, real)
    }

    /// The power `real`, or a whole power if `exponent` is a constant that turns out to be whole.
    fn unless_whole(&mut self, base: NodeId, exponent: NodeId, real: NodeId) -> Checked<NodeId> {
        let graph = &mut self.problem.graph;
        if !graph.is_constant(exponent) || graph.as_rational(exponent).is_some() {
            return Ok(real);
        }
        let range = self.constants.enclose(graph, exponent).value;
        let wholes = Interval::new(range.lo().ceil(), range.hi().floor());
        if wholes.is_empty() {
            return Ok(real);
        }
        if !wholes.is_point() || wholes.magnitude() > LARGEST_WHOLE as f64 {
            return Err("this exponent is out of range: it must be at most 2^53 in size".into());
        }
        // Rounding hides whether the exponent is whole, as in `x^(ln(8)/ln(2))`. That matters only
        // where the base is not positive, so the question is left to the search there.
        let candidate = wholes.lo() as i64;
        let (whole, power) = (graph.integer(candidate), graph.power(base, candidate));
        let is_whole = graph.compare(Comparison::Equal, exponent, whole);
        let either = graph.select(is_whole, power, real);
        let positive = graph.compare(Comparison::Greater, base, NodeId::ZERO);
        Ok(graph.select(positive, real, either))
    }
}
