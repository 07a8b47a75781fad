//! Taylor series about a point, whose low coefficients are exact and whose last ones are intervals.
//!
//! A series stands for a formula on a box of *offsets* from the point. At each offset where the
//! formula is defined, it equals the series for some choice of each coefficient from its range.
//! Sums and products keep that so, and a function gets Lagrange's remainder. These are the Taylor
//! models of Berz and Makino, with a remainder that still vanishes at the point.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId, Unary};

use super::{Fraction, Monomial, Polynomial, fraction};
use crate::number::constant::Constants;
use crate::number::interval::Interval;

/// A series with a larger exponent is given up, which keeps exponents far from overflow.
const HIGHEST_EXPONENT: i32 = 1_000;
/// The work of multiplying two terms, in roughly nanoseconds.
const TERM_WORK: u64 = 250;
/// That of one derivative of a function, with its exact value.
const DERIVATIVE_WORK: u64 = 20_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coefficient {
    Exact(Fraction),
    /// It may differ from one offset to another.
    Within(Interval),
}

impl Coefficient {
    pub(crate) fn range(&self) -> Interval {
        match self {
            Self::Exact(value) => fraction::enclose(value),
            Self::Within(range) => *range,
        }
    }

    fn join(
        &self,
        other: &Self,
        exactly: fn(&Fraction, &Fraction) -> Fraction,
        roughly: fn(Interval, Interval) -> Interval,
    ) -> Self {
        let joined = match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => Self::Exact(exactly(a, b)),
            _ => Self::Within(roughly(self.range(), other.range())),
        };
        match joined {
            Self::Exact(ref value) if !fraction::is_modest(value) => Self::Within(joined.range()),
            _ => joined,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        self.join(other, |a, b| a + b, |a, b| a + b)
    }

    fn times(&self, other: &Self) -> Self {
        self.join(other, |a, b| a * b, |a, b| a * b)
    }

    fn is_zero(&self) -> bool {
        match self {
            Self::Exact(value) => value.is_zero(),
            Self::Within(range) => *range == Interval::ZERO,
        }
    }
}

/// A polynomial in the offsets. A negative exponent comes of a division by zero at the point: the
/// formula is then undefined wherever that offset is zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Series(BTreeMap<Monomial, Coefficient>);

impl Series {
    fn constant(value: Coefficient) -> Self {
        let mut constant = Self::default();
        constant.add_term(value, Monomial::default());
        constant
    }

    pub(crate) fn exactly(polynomial: &Polynomial) -> Self {
        let terms = polynomial.terms();
        Self(
            terms
                .map(|(powers, value)| (powers.clone(), Coefficient::Exact(value.clone())))
                .collect(),
        )
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (&Monomial, &Coefficient)> + Clone {
        self.0.iter()
    }

    /// Its terms of one degree, if they are all exact.
    pub(crate) fn exact_part(&self, degree: i32) -> Option<Polynomial> {
        let mut part = Polynomial::default();
        for (monomial, coefficient) in self.terms().filter(|term| term.0.degree() == degree) {
            let Coefficient::Exact(value) = coefficient else { return None };
            part.add_term(value.clone(), monomial.clone());
        }
        Some(part)
    }

    fn add_term(&mut self, coefficient: Coefficient, monomial: Monomial) {
        let total = match self.0.remove(&monomial) {
            Some(earlier) => earlier.plus(&coefficient),
            None => coefficient,
        };
        self.0.extend((!total.is_zero()).then_some((monomial, total)));
    }

    pub(crate) fn add_multiple(&mut self, multiple: &Coefficient, other: &Self) {
        for (monomial, coefficient) in other.terms() {
            self.add_term(multiple.times(coefficient), monomial.clone());
        }
    }

    /// With `value` in place of an offset; `None` if the series divides by that offset.
    pub(crate) fn substitute(&self, atom: NodeId, value: &Polynomial) -> Option<Self> {
        let (mut total, mut powers) = (Self::default(), vec![Polynomial::constant(Fraction::ONE)]);
        for (monomial, coefficient) in self.terms() {
            let exponent = monomial.exponent(atom);
            let place = usize::try_from(exponent).ok()?;
            while powers.len() <= place {
                powers.push(powers[powers.len() - 1].times(value));
            }
            let others = monomial.over(&Monomial::of(atom, exponent));
            total.add_multiple(coefficient, &Self::exactly(&powers[place]).shifted(&others));
        }
        Some(total)
    }

    fn shifted(&self, factor: &Monomial) -> Self {
        Self(self.terms().map(|(powers, value)| (powers.times(factor), value.clone())).collect())
    }
}

/// Expands the formulas of one graph about one point.
pub(crate) struct Expansion<'a> {
    graph: &'a Graph,
    /// The range of each offset, under the atom that names it.
    offsets: &'a BTreeMap<NodeId, Interval>,
    /// A term of a higher degree is taken into a coefficient of this one.
    order: i32,
    known: FxHashMap<NodeId, Option<Series>>,
    constants: Constants,
    /// How much more work it may do, in roughly nanoseconds.
    budget: &'a mut u64,
}

impl<'a> Expansion<'a> {
    /// `inputs` gives the series of each variable and parameter.
    pub(crate) fn new(
        graph: &'a Graph,
        offsets: &'a BTreeMap<NodeId, Interval>,
        order: i32,
        inputs: impl IntoIterator<Item = (NodeId, Series)>,
        budget: &'a mut u64,
    ) -> Self {
        let known = inputs.into_iter().map(|(id, series)| (id, Some(series))).collect();
        Self { graph, offsets, order, known, constants: Constants::new(), budget }
    }

    /// A value that is only known to lie in `range`, as that of a parameter is.
    pub(crate) fn uncertain(range: Interval) -> Series {
        Series::constant(Coefficient::Within(range))
    }

    /// `None` if the formula may not be smooth on the box, or the budget has run out.
    pub(crate) fn of(&mut self, root: NodeId) -> Option<Series> {
        for id in self.graph.reachable(&[root]) {
            if !self.known.contains_key(&id) {
                let series = self.open(id).or_else(|| self.enclosed_constant(id));
                self.known.insert(id, series);
            }
        }
        self.known[&root].clone()
    }

    fn enclosed_constant(&mut self, id: NodeId) -> Option<Series> {
        let value = self.graph.is_constant(id).then(|| self.constants.enclose(self.graph, id))?;
        value.certain.then(|| Self::uncertain(value.value))
    }

    fn operand(&self, id: NodeId) -> Option<Series> {
        self.known[&id].clone()
    }

    fn open(&mut self, id: NodeId) -> Option<Series> {
        let one = Coefficient::Exact(Fraction::ONE);
        match *self.graph.node(id) {
            Node::Constant(ref constant) => {
                Some(Series::constant(Coefficient::Exact(fraction::of_constant(constant)?)))
            }
            Node::Sum { ref terms, offset } => {
                let mut total = self.operand(offset)?;
                for term in terms {
                    total.add_multiple(&one, &self.product(&[term.coefficient, term.node])?);
                }
                Some(total)
            }
            Node::Product(ref factors) => self.product(factors),
            Node::Power(base, exponent) => self.power(&self.operand(base)?, exponent),
            Node::Unary(Unary::Abs, x) => self.size(self.operand(x)?),
            Node::Unary(function, x) if !function.is_piecewise() => {
                self.compose(&self.operand(x)?, |graph, x| graph.unary(function, x))
            }
            Node::Binary(function, a, b) => {
                self.binary(function, self.operand(a)?, self.operand(b)?)
            }
            _ => None,
        }
    }

    fn binary(&mut self, function: Binary, mut a: Series, b: Series) -> Option<Series> {
        let one = Coefficient::Exact(Fraction::ONE);
        match function {
            Binary::Add => {
                a.add_multiple(&one, &b);
                Some(a)
            }
            Binary::Multiply => self.multiply(&a, &b),
            Binary::Divide => {
                let reciprocal = self.reciprocal(&b)?;
                self.multiply(&a, &reciprocal)
            }
            Binary::Hypot => {
                let mut squares = self.multiply(&a, &a)?;
                squares.add_multiple(&one, &self.multiply(&b, &b)?);
                self.compose(&squares, |graph, x| graph.unary(Unary::Sqrt, x))
            }
            // The logarithm has a series only if the base is positive, and then `a^b = exp(b ln a)`.
            Binary::Pow => {
                let logarithm = self.compose(&a, |graph, x| graph.unary(Unary::Ln, x))?;
                let exponent = self.multiply(&b, &logarithm)?;
                self.compose(&exponent, |graph, x| graph.unary(Unary::Exp, x))
            }
            _ => None,
        }
    }

    /// The absolute value of a series that keeps its sign.
    fn size(&self, x: Series) -> Option<Series> {
        let (range, mut negated) = (self.range(&x), Series::default());
        negated.add_multiple(&Coefficient::Exact(Fraction::NEG_ONE), &x);
        if range.lo >= 0.0 { Some(x) } else { (range.hi <= 0.0).then_some(negated) }
    }

    fn product(&mut self, factors: &[NodeId]) -> Option<Series> {
        let first = self.operand(factors[0])?;
        factors[1..]
            .iter()
            .try_fold(first, |total, &next| self.multiply(&total, &self.operand(next)?))
    }

    fn power(&mut self, base: &Series, exponent: i64) -> Option<Series> {
        let count = i32::try_from(exponent.abs()).ok().filter(|&size| size <= HIGHEST_EXPONENT)?;
        let base = if exponent < 0 { self.reciprocal(base)? } else { base.clone() };
        let one = Series::constant(Coefficient::Exact(Fraction::ONE));
        (0..count).try_fold(one, |total, _| self.multiply(&total, &base))
    }

    /// A factor that all its terms share is divided out first, so a pole is no obstacle.
    fn reciprocal(&mut self, below: &Series) -> Option<Series> {
        let inverse = Monomial::common(below.0.keys()).map(|exponent| -exponent);
        let rest = self.compose(&below.shifted(&inverse), |graph, x| graph.power(x, -1))?;
        Some(rest.shifted(&inverse))
    }

    fn spend(&mut self, work: u64) -> Option<()> {
        *self.budget = self.budget.saturating_sub(work);
        (*self.budget > 0).then_some(())
    }

    fn multiply(&mut self, a: &Series, b: &Series) -> Option<Series> {
        self.spend(TERM_WORK * (a.0.len() * b.0.len()) as u64)?;
        let mut product = Series::default();
        for (first, x) in a.terms() {
            for (second, y) in b.terms() {
                let (monomial, excess) = self.truncate(first.times(second));
                let coefficient = match excess {
                    Some(excess) => Coefficient::Within(x.range() * y.range() * excess),
                    None => x.times(y),
                };
                product.add_term(coefficient, monomial);
            }
        }
        let is_modest = product.0.keys().all(|monomial| monomial.height() <= HIGHEST_EXPONENT);
        is_modest.then_some(product)
    }

    /// A monomial within the order, and the range of what was left out of it, if anything was. The
    /// highest exponents give way first, so that a factor that all terms share is likely to stay.
    fn truncate(&self, whole: Monomial) -> (Monomial, Option<Interval>) {
        if whole.degree() <= self.order {
            return (whole, None);
        }
        let mut kept = whole.clone();
        while let Some(&(atom, _)) = kept.factors().iter().max_by_key(|factor| factor.1)
            && kept.degree() > self.order
        {
            kept = kept.over(&Monomial::of(atom, 1));
        }
        let excess = self.range_of_monomial(&whole.over(&kept));
        (kept, Some(excess))
    }

    fn range_of_monomial(&self, monomial: &Monomial) -> Interval {
        let raised = |&(atom, exponent): &(NodeId, i32)| self.offsets[&atom].powi(exponent.into());
        monomial.factors().iter().map(raised).fold(Interval::ONE, |total, next| total * next)
    }

    fn range(&self, series: &Series) -> Interval {
        series.terms().fold(Interval::ZERO, |total, (monomial, coefficient)| {
            total + coefficient.range() * self.range_of_monomial(monomial)
        })
    }

    /// Taylor's theorem for a function of `x`, about the constant term of `x`.
    fn compose(
        &mut self,
        x: &Series,
        function: impl Fn(&mut Graph, NodeId) -> NodeId,
    ) -> Option<Series> {
        let mut rest = x.clone();
        let centre =
            rest.0.remove(&Monomial::default()).unwrap_or(Coefficient::Exact(Fraction::ZERO));
        // The remainder is taken between the constant term and the value, so this holds both.
        let between = self.range(x).hull(centre.range());
        let order = if rest.0.is_empty() { 0 } else { self.order };
        self.spend(DERIVATIVE_WORK * (1 + order as u64))?;
        let coefficients = taylor_coefficients(function, &centre, between, order)?;
        let mut total = Series::default();
        for coefficient in coefficients.into_iter().rev() {
            total = self.multiply(&total, &rest)?;
            total.add_term(coefficient, Monomial::default());
        }
        Some(total)
    }
}

/// Each derivative over its factorial: those below `order` at `centre`, and that of `order`
/// anywhere in `between`. `None` unless they are all defined on the whole of `between`.
fn taylor_coefficients(
    function: impl Fn(&mut Graph, NodeId) -> NodeId,
    centre: &Coefficient,
    between: Interval,
    order: i32,
) -> Option<Vec<Coefficient>> {
    if !between.is_bounded() || between.is_empty() {
        return None;
    }
    let mut graph = Graph::new();
    let x = graph.variable(0);
    let [mut at_centre, mut anywhere] = [centre.range(), between].map(|range| {
        let mut values = Constants::new();
        values.assume(x, range);
        values
    });
    let (mut derivative, mut scale) = (function(&mut graph, x), Fraction::ONE);
    let mut coefficients = Vec::new();
    for count in 0..=order {
        if count > 0 {
            let partials = graph.gradient(derivative);
            derivative = partials.first().map_or(NodeId::ZERO, |partial| partial.derivative);
            scale /= Fraction::from(count);
        }
        let range = Some(anywhere.enclose(&graph, derivative)).filter(|range| range.certain)?;
        // With no order there is no remainder, as the operand is its constant term.
        let value = if count == order && order > 0 {
            Coefficient::Within(range.value)
        } else {
            exact_value(&mut graph, derivative, x, centre)
                .unwrap_or_else(|| Coefficient::Within(at_centre.enclose(&graph, derivative).value))
        };
        coefficients.push(value.times(&Coefficient::Exact(scale.clone())));
    }
    Some(coefficients)
}

/// The value of a formula that is defined at `x = at`, if that is plainly a fraction.
fn exact_value(
    graph: &mut Graph,
    formula: NodeId,
    x: NodeId,
    at: &Coefficient,
) -> Option<Coefficient> {
    /// Ample for the derivatives of one function.
    const BUDGET: usize = 10_000;
    let Coefficient::Exact(at) = at else { return None };
    let mut expander = super::Expander::new(BUDGET);
    expander.substitute(x, Polynomial::constant(at.clone()));
    expander.expand(graph, formula).as_constant().map(Coefficient::Exact)
}
