//! Intervals as the files write them: as domains, as sets to lie in, and as uncertain constants.

use rustc_hash::FxHashMap;
use solver_core::number::interval::Interval;
use solver_core::number::primitive::{binary_value, unary_value};
use solver_core::problem::Variable;
use solver_symbolic::graph::{Binary, Comparison, Node, NodeId};

use super::lower::Lowering;
use super::matrix::{Scalar, Value};
use super::syntax::Expression;
use super::{Outcome, fault};
use crate::model::bounded;

/// A closed range between two exact constants. `None` is infinite.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Bounds {
    lo: Option<NodeId>,
    hi: Option<NodeId>,
}

impl Bounds {
    pub const ENTIRE: Self = Self { lo: None, hi: None };

    /// Its one member, if it plainly has just one.
    pub fn point(self) -> Option<NodeId> {
        self.lo.filter(|_| self.lo == self.hi)
    }
}

impl Lowering<'_> {
    pub fn parameter(&mut self, range: Interval) -> NodeId {
        let problem = &mut self.parser.model.problem;
        problem.parameters.push(range);
        problem.graph.parameter(problem.parameters.len() as u32 - 1)
    }

    /// The node to compute with.
    #[inline]
    pub fn node(&mut self, at: u32, scalar: Scalar) -> Outcome<NodeId> {
        match scalar {
            Scalar::Node(node) => Ok(node),
            Scalar::Interval(position) => Ok(self.uncertain(position as usize)),
            Scalar::Infinity { .. } => {
                Err(fault(at, "infinity can only be a bound of an interval"))
            }
        }
    }

    fn uncertain(&mut self, position: usize) -> NodeId {
        let (bounds, known) = self.intervals[position];
        let node = known.unwrap_or_else(|| {
            let range = self.variable(bounds).outer;
            self.parameter(range)
        });
        self.intervals[position].1 = Some(node);
        node
    }

    /// A real variable that ranges over `bounds`.
    pub fn variable(&mut self, bounds: Bounds) -> Variable {
        let graph = &self.parser.model.problem.graph;
        // Every interval was checked where it was written.
        bounded(&mut self.constants, graph, bounds.lo, bounds.hi, false)
            .unwrap_or(Variable::real(Interval::ENTIRE))
    }

    /// `[lo, hi]`
    pub fn interval(&mut self, at: u32, ends: &[Expression; 2]) -> Outcome<Value> {
        let mut end = |written: &Expression, lower: bool| match self.scalar(written)? {
            Scalar::Infinity { negative } if negative == lower => Ok(Bounds::ENTIRE),
            Scalar::Infinity { .. } => Err(fault(written.at, "this bound is the wrong infinity")),
            finite => self.bounds(written.at, finite),
        };
        let bounds = Bounds { lo: end(&ends[0], true)?.lo, hi: end(&ends[1], false)?.hi };
        self.checked(at, bounds)
    }

    /// `<centre, radius>`
    pub fn ball(&mut self, at: u32, parts: &[Expression; 2]) -> Outcome<Value> {
        let (centre, radius) = (self.bounds_of(&parts[0])?, self.bounds_of(&parts[1])?.hi);
        let lo =
            centre.lo.zip(radius).map(|(centre, radius)| self.graph().subtract(centre, radius));
        let hi = centre.hi.zip(radius).map(|(centre, radius)| self.graph().add(centre, radius));
        self.checked(at, Bounds { lo, hi })
    }

    fn checked(&mut self, at: u32, bounds: Bounds) -> Outcome<Value> {
        if let Some(point) = bounds.point() {
            return Ok(point.into());
        }
        let graph = &self.parser.model.problem.graph;
        bounded(&mut self.constants, graph, bounds.lo, bounds.hi, false)
            .map_err(|cause| fault(at, cause))?;
        self.intervals.push((bounds, None));
        Ok(Value::Scalar(Scalar::Interval(self.intervals.len() as u32 - 1)))
    }

    pub fn bounds_of(&mut self, expression: &Expression) -> Outcome<Bounds> {
        let scalar = self.scalar(expression)?;
        self.bounds(expression.at, scalar)
    }

    /// The values that a constant may have.
    pub fn bounds(&mut self, at: u32, scalar: Scalar) -> Outcome<Bounds> {
        if let Scalar::Interval(position) = scalar {
            return Ok(self.intervals[position as usize].0);
        }
        let node = self.node(at, scalar)?;
        if self.algebra().value(node).is_some() {
            return Ok(Bounds { lo: Some(node), hi: Some(node) });
        }
        let range = self.range(at, node)?;
        let mut end = |value: f64| value.is_finite().then(|| self.graph().float(value));
        Ok(Bounds { lo: end(range.lo()), hi: end(range.hi()) })
    }

    /// Interval arithmetic on a formula in interval constants, which is what the peers do.
    fn range(&mut self, at: u32, root: NodeId) -> Outcome<Interval> {
        let mut ranges: FxHashMap<NodeId, Interval> = FxHashMap::default();
        let undefined =
            || fault(at, "this constant is undefined, or cannot be shown to be defined");
        for id in self.walk(at, &[root])? {
            let problem = &self.parser.model.problem;
            let of = |operand: &NodeId| ranges[operand];
            let range = match problem.graph.node(id) {
                Node::Variable(index) => {
                    let name = &self.parser.model.names[*index as usize];
                    return Err(fault(
                        at,
                        format!("this must be constant, but it depends on `{name}`"),
                    ));
                }
                _ if problem.graph.is_constant(id) => {
                    self.algebra().value(id).ok_or_else(undefined)?
                }
                Node::Parameter(index) => problem.parameters[*index as usize],
                Node::Sum { terms, offset } => terms
                    .iter()
                    .fold(of(offset), |sum, term| sum + of(&term.coefficient) * of(&term.node)),
                Node::Product(factors) => {
                    factors[1..].iter().fold(of(&factors[0]), |product, next| product * of(next))
                }
                Node::Power(base, exponent) => of(base).powi(*exponent),
                Node::Unary(function, x) => unary_value(*function, of(x)),
                Node::Binary(function, a, b) => binary_value(*function, of(a), of(b)),
                Node::Select(_, then, otherwise) => of(then).hull(of(otherwise)),
                _ => Interval::ENTIRE,
            };
            ranges.insert(id, range);
        }
        Some(ranges[&root]).filter(|range| !range.is_empty()).ok_or_else(undefined)
    }

    /// `inf`, `mid` or `sup` of a constant.
    pub fn point_of(&mut self, name: &str, argument: &Expression) -> Outcome<Value> {
        let (at, value) = (argument.at, self.value(argument)?);
        self.build(at, value.shape(), |file, place| {
            let Bounds { lo, hi } = file.bounds(at, value.cells()[place])?;
            let point = match name {
                "inf" => lo,
                "sup" => hi,
                _ => lo.zip(hi).map(|(lo, hi)| {
                    let (sum, two) = (file.graph().add(lo, hi), file.graph().integer(2));
                    file.graph().divide(sum, two)
                }),
            };
            point.ok_or_else(|| fault(at, format!("`{name}` of this interval is not finite")))
        })
    }

    pub fn hull(&mut self, a: Bounds, b: Bounds) -> Bounds {
        let mut pick = |function, a: Option<NodeId>, b| {
            a.zip(b).map(|(a, b)| self.graph().binary(function, a, b))
        };
        Bounds { lo: pick(Binary::Min, a.lo, b.lo), hi: pick(Binary::Max, a.hi, b.hi) }
    }

    /// The condition that `node` is defined, and lies within `bounds`.
    pub fn within(&mut self, node: NodeId, bounds: Bounds) -> NodeId {
        let graph = self.graph();
        let mut compare = |comparison, bound| graph.compare(comparison, node, bound);
        match (bounds.lo, bounds.hi) {
            (None, None) => compare(Comparison::LessEqual, node),
            (Some(lo), None) => compare(Comparison::GreaterEqual, lo),
            (None, Some(hi)) => compare(Comparison::LessEqual, hi),
            (Some(lo), Some(hi)) if lo == hi => compare(Comparison::Equal, lo),
            (Some(lo), Some(hi)) => {
                let both =
                    [compare(Comparison::GreaterEqual, lo), compare(Comparison::LessEqual, hi)];
                graph.and(both)
            }
        }
    }
}
