//! The values that a variable or an uncertain parameter may take.
//!
//! The engine knows a domain by two intervals of floats. What those cannot say, such as a hole or
//! an open end, is kept beside them, and stated as a constraint on each variable that is declared.

use std::ops::Bound;

use solver_core::problem::Variable;
use solver_symbolic::graph::{Binary, Comparison, NodeId};
use solver_symbolic::relation::Symbols;
use solver_symbolic::written::Written;

use super::formula::{written_float, written_whole};
use super::{Builder, Checked, Formula, LARGEST_WHOLE};
use crate::Interval;

const NO_BOUND: &str = "a whole variable with no bound is searched only as far as ±2^53";
const CLAMPED: &str = "whole numbers are sought only up to 2^53 in size";
/// The whole numbers that a variable can take: beyond them, not every one is a float.
const WHOLES: Interval = Interval::new(-LARGEST_WHOLE as f64, LARGEST_WHOLE as f64);
/// The most halvings that can still part two floats.
const DEEPEST: i64 = 2100;
const INFINITE: Written = Written::of("infinite");

/// Which numbers of a range count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Values {
    Real,
    Whole,
}

impl Values {
    const fn written(self) -> Written {
        match self {
            Self::Real => const { Written::of("reals") },
            Self::Whole => const { Written::of("wholes") },
        }
    }
}

/// A closed range. An end that is `None` is infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub lo: Option<Formula>,
    pub hi: Option<Formula>,
}

impl Range {
    pub const ENTIRE: Self = Self { lo: None, hi: None };

    pub const fn only(member: Formula) -> Self {
        Self { lo: Some(member), hi: Some(member) }
    }

    /// Its one member, if it plainly has just one.
    pub fn point(self) -> Option<Formula> {
        self.lo.filter(|lo| Some(lo.node) == self.hi.map(Formula::node))
    }

    pub(super) fn written(self) -> Written {
        let [lo, hi] = [self.lo, self.hi].map(|end| end.map_or(INFINITE, |end| end.written));
        lo.then(hi)
    }
}

/// A checked set of values, for any number of variables.
#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub(super) variable: Variable,
    pub(super) symbols: Option<Symbols>,
    pub(super) unsaid: Vec<Unsaid>,
    /// Leaves out `unsaid`, which depends on how tightly the ends were enclosed.
    pub(super) written: Written,
    warning: Option<&'static str>,
}

/// Something that the floats of a domain do not say of a variable.
#[derive(Clone, Debug)]
pub(super) enum Unsaid {
    /// It compares so with a constant.
    Comparison(Comparison, NodeId),
    /// It lies in one of these ranges. The ends of a lone range are two constraints.
    Pieces(Vec<Range>),
    /// The same, as at most one constraint.
    Membership(Vec<Range>),
    /// It has no value at all.
    Impossible,
}

impl Domain {
    fn new(variable: Variable, written: Written) -> Self {
        Self { variable, symbols: None, unsaid: Vec::new(), written, warning: None }
    }

    /// The reals between two floats.
    pub fn of(range: Interval) -> Self {
        let [lo, hi] = [range.lo(), range.hi()].map(|end| written_float(end.to_bits()));
        Self::new(Variable::real(range), Values::Real.written().then(lo.then(hi)))
    }

    /// The whole numbers from `least` to `most`, which are in order and at most 2^53 in size.
    pub fn wholes(least: i64, most: i64) -> Self {
        let range = Interval::new(least as f64, most as f64);
        let ends = written_whole(least).then(written_whole(most));
        Self::new(
            Variable { whole: true, ..Variable::real(range) },
            Values::Whole.written().then(ends),
        )
    }

    /// The same whole numbers, as positions among `symbols`.
    pub fn over(self, symbols: Symbols) -> Self {
        Self { symbols: Some(symbols), ..self }
    }

    /// Keeps a variable as whole cells of the range, halved `depth` times.
    pub fn set_depth(&mut self, depth: i64) -> Checked<()> {
        if !self.variable.outer.is_bounded() {
            return Err("a depth halves the range, which must be finite".into());
        }
        if !(0..=DEEPEST).contains(&depth) {
            return Err(format!("a depth runs from 0 to {DEEPEST}"));
        }
        self.variable.depth = Some(depth as u32);
        Ok(())
    }

    pub fn is_whole(&self) -> bool {
        self.variable.whole
    }

    /// Holds every value.
    pub fn hull(&self) -> Interval {
        self.variable.outer
    }

    /// What the front end should warn of, at the place of the domain.
    pub fn warning(&self) -> Option<&'static str> {
        self.warning
    }

    /// Whether each variable needs a constraint besides.
    pub fn needs_constraints(&self) -> bool {
        !self.unsaid.is_empty()
    }

    /// Whether the floats leave out what proofs need to know of the range. So it is with
    /// `[0.1, 0.1]`, which holds no float at all.
    fn has_vague_ends(&self) -> bool {
        let Variable { outer, inner, whole, .. } = self.variable;
        inner.is_empty() || (whole && inner != outer)
    }

    /// Leaves the ends to a constraint, so that proofs need not hold back from them.
    fn state_ends(&mut self) {
        self.variable.inner = self.variable.outer;
    }

    /// The whole numbers of a real variable that was declared over `declared`, as far as ±2^53.
    pub(super) fn wholes_of(real: Variable, declared: Range) -> Self {
        let mut domain = Self::new(real, Values::Whole.written().then(declared.written()));
        let (lo, hi) = (real.outer.lo().ceil(), real.outer.hi().floor());
        let (least, most) = (lo.max(-LARGEST_WHOLE as f64), hi.min(LARGEST_WHOLE as f64));
        domain.warning = ((least, most) != (lo, hi)).then_some(CLAMPED);
        if least > most {
            domain.unsaid.push(Unsaid::Impossible);
            return domain;
        }
        let range = Interval::new(least, most);
        domain.variable = Variable { outer: range, inner: range, whole: true, ..real };
        if !(real.inner.lo() <= least && most <= real.inner.hi()) {
            // A bound's enclosure holds a whole number, which may lie on either side of the bound.
            domain.unsaid.push(Unsaid::Membership(vec![declared]));
        }
        domain
    }
}

impl Builder {
    /// The union of `pieces`, of which there is at least one. Their ends must be constants.
    pub fn domain(&mut self, pieces: &[Range], values: Values) -> Checked<Domain> {
        let mut domain = Domain::new(self.bounded(pieces[0], values)?, written(pieces, values));
        let mut is_cut = cut_wholes(&mut domain.variable);
        for &piece in &pieces[1..] {
            let mut next = self.bounded(piece, values)?;
            is_cut |= cut_wholes(&mut next);
            domain.variable.outer = domain.hull().hull(next.outer);
        }
        // With no value left, the search would "prove" that there is no solution.
        if domain.hull().is_empty() {
            return Err("a whole variable must have a value within ±2^53 (9007199254740992)".into());
        }
        if pieces.len() > 1 || domain.has_vague_ends() {
            domain.state_ends();
            domain.unsaid.push(Unsaid::Pieces(pieces.to_vec()));
        }
        let is_endless = |piece: &Range| piece.lo.is_none() || piece.hi.is_none();
        domain.warning =
            is_cut.then(|| if pieces.iter().any(is_endless) { NO_BOUND } else { CLAMPED });
        Ok(domain)
    }

    /// One range, whose ends may be open.
    pub fn domain_between(&mut self, ends: [Bound<Formula>; 2], values: Values) -> Checked<Domain> {
        use Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
        let (mut closed, mut comparisons, mut written) = ([None; 2], Vec::new(), values.written());
        let sides = [(1, Greater, GreaterEqual), (-1, Less, LessEqual)];
        for ((end, (inward, strict, weak)), closed) in ends.into_iter().zip(sides).zip(&mut closed)
        {
            let (end, comparison) = match end {
                Bound::Included(end) => (end, weak),
                Bound::Excluded(end) => (end, strict),
                Bound::Unbounded => continue,
            };
            written = written.then(Written::of(comparison.symbol())).then(end.written);
            *closed = Some(match self.as_integer(end) {
                Some(value) if values == Values::Whole && comparison == strict => {
                    self.integer(value + inward)
                }
                _ => {
                    comparisons.push((comparison, end.node));
                    end
                }
            });
        }
        let mut domain = self.domain(&[Range { lo: closed[0], hi: closed[1] }], values)?;
        match comparisons[..] {
            _ if !domain.needs_constraints() => {
                comparisons.retain(|&(comparison, _)| matches!(comparison, Greater | Less));
            }
            [(GreaterEqual, lo), (LessEqual, hi)] if lo == hi => comparisons = vec![(Equal, lo)],
            _ => {}
        }
        let unsaid =
            comparisons.into_iter().map(|(comparison, end)| Unsaid::Comparison(comparison, end));
        (domain.unsaid, domain.written) = (unsaid.collect(), written);
        Ok(domain)
    }

    /// As [`domain`](Self::domain), by the rules of the peers' languages, and with the range that
    /// spans the pieces. A range with no whole number within ±2^53 makes the model impossible,
    /// where our own notation sees a mistake.
    pub fn lenient_domain(&mut self, pieces: &[Range], values: Values) -> Checked<(Domain, Range)> {
        let span = pieces[1..].iter().fold(pieces[0], |span, piece| Range {
            lo: self.extreme(Binary::Min, span.lo, piece.lo),
            hi: self.extreme(Binary::Max, span.hi, piece.hi),
        });
        let mut domain = Domain::new(self.bounded(span, Values::Real)?, Written::default());
        let vague = domain.has_vague_ends() && values == Values::Real;
        if vague {
            domain.state_ends();
        }
        if values == Values::Whole {
            domain = Domain::wholes_of(domain.variable, span);
        }
        if pieces.len() > 1 || vague {
            domain.unsaid.insert(0, Unsaid::Membership(pieces.to_vec()));
        }
        domain.written = written(pieces, values);
        Ok((domain, span))
    }

    /// The outer of two ends on the same side.
    fn extreme(
        &mut self,
        function: Binary,
        a: Option<Formula>,
        b: Option<Formula>,
    ) -> Option<Formula> {
        let ends = [a?, b?];
        let node = self.problem.graph.binary(function, ends[0].node, ends[1].node);
        Some(Formula::new(node, Written::of(function.name()), &ends))
    }

    /// A variable over one range. Its `inner` differs from its `outer` if rounding hides whether
    /// an end belongs to it.
    fn bounded(&mut self, Range { lo, hi }: Range, values: Values) -> Checked<Variable> {
        let whole = values == Values::Whole;
        let mut enclose = |bound: Option<Formula>, otherwise: f64| match bound {
            None => Ok((otherwise, otherwise)),
            Some(bound) if !self.is_constant(bound) => {
                Err("a bound must be a constant: state it as a constraint instead")
            }
            Some(bound) => match self.enclosure(bound.node) {
                Some(value) => Ok((value.lo(), value.hi())),
                None => Err("a bound is undefined, or too near to where it would be"),
            },
        };
        let (low, high) = (enclose(lo, f64::NEG_INFINITY)?, enclose(hi, f64::INFINITY)?);
        let exact = |bound: Option<Formula>| self.problem.graph.as_rational(bound?.node);
        if low.0 > high.1 || exact(lo).zip(exact(hi)).is_some_and(|(lo, hi)| lo > hi) {
            return Err("the lower bound is above the upper one: swap them".into());
        }
        let between = |lo: f64, hi: f64| match values {
            Values::Whole => Interval::new(lo.ceil(), hi.floor()),
            Values::Real => Interval::new(lo, hi),
        };
        let (outer, inner) = (between(low.0, high.1), between(low.1, high.0));
        if outer.is_empty() {
            return Err("there is no whole number in this range".into());
        }
        Ok(Variable { inner, whole, ..Variable::real(outer) })
    }
}

/// Cuts the range of a whole variable at ±2^53, and says whether that left anything out.
fn cut_wholes(variable: &mut Variable) -> bool {
    let is_cut = variable.whole && !variable.outer.is_subset(WHOLES);
    if is_cut {
        variable.outer = variable.outer.intersect(WHOLES);
        variable.inner = variable.inner.intersect(WHOLES);
    }
    is_cut
}

fn written(pieces: &[Range], values: Values) -> Written {
    pieces.iter().fold(values.written(), |hash, piece| hash.then(piece.written()))
}
