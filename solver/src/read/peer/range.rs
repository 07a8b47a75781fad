//! Intervals as the files write them: as domains, as sets to lie in, and as uncertain constants.

use solver_symbolic::graph::{Binary, Comparison};

use super::lower::Lowering;
use super::matrix::{Scalar, Value};
use super::syntax::Expression;
use super::{Outcome, fault};
use crate::model::builder::{Formula, Range, Sign, Values};

impl Lowering<'_> {
    /// The formula to compute with.
    #[inline]
    pub fn formula(&mut self, at: u32, scalar: Scalar) -> Outcome<Formula> {
        match scalar {
            Scalar::Formula(formula) => Ok(formula),
            Scalar::Interval(position) => self.uncertain(at, position as usize),
            Scalar::Infinity(_) => Err(fault(at, "infinity can only be a bound of an interval")),
        }
    }

    fn uncertain(&mut self, at: u32, position: usize) -> Outcome<Formula> {
        let parameter = match self.intervals[position] {
            (_, Some(known)) => known,
            (range, None) => self.checked(at, |builder, _| builder.interval_constant(range))?,
        };
        self.intervals[position].1 = Some(parameter);
        Ok(parameter)
    }

    /// `[lo, hi]`
    pub fn interval(&mut self, at: u32, ends: &[Expression; 2]) -> Outcome<Value> {
        let mut end = |written: &Expression, side: Sign| match self.scalar(written)? {
            Scalar::Infinity(sign) if sign == side => Ok(Range::ENTIRE),
            Scalar::Infinity(_) => Err(fault(written.at, "this bound is the wrong infinity")),
            finite => self.bounds(written.at, finite),
        };
        let bounds =
            Range { lo: end(&ends[0], Sign::Minus)?.lo, hi: end(&ends[1], Sign::Plus)?.hi };
        self.keep_interval(at, bounds)
    }

    /// `<centre, radius>`
    pub fn ball(&mut self, at: u32, parts: &[Expression; 2]) -> Outcome<Value> {
        let (centre, radius) = (self.bounds_of(&parts[0])?, self.bounds_of(&parts[1])?.hi);
        let lo =
            centre.lo.zip(radius).map(|(centre, radius)| self.builder().subtract(centre, radius));
        let hi = centre.hi.zip(radius).map(|(centre, radius)| self.builder().sum([centre, radius]));
        self.keep_interval(at, Range { lo, hi })
    }

    fn keep_interval(&mut self, at: u32, bounds: Range) -> Outcome<Value> {
        if let Some(point) = bounds.point() {
            return Ok(point.into());
        }
        self.checked(at, |builder, _| builder.domain(&[bounds], Values::Real))?;
        self.intervals.push((bounds, None));
        Ok(Value::Scalar(Scalar::Interval(self.intervals.len() as u32 - 1)))
    }

    pub fn bounds_of(&mut self, expression: &Expression) -> Outcome<Range> {
        let scalar = self.scalar(expression)?;
        self.bounds(expression.at, scalar)
    }

    /// The values that a constant may have.
    pub fn bounds(&mut self, at: u32, scalar: Scalar) -> Outcome<Range> {
        if let Scalar::Interval(position) = scalar {
            return Ok(self.intervals[position as usize].0);
        }
        let formula = self.formula(at, scalar)?;
        if self.builder().is_defined_constant(formula) {
            return Ok(Range::only(formula));
        }
        // Interval arithmetic on a formula in interval constants is what the peers do.
        self.spend_on_pass(at, &[formula])?;
        self.checked(at, |builder, _| builder.range_of(formula))
    }

    /// `inf`, `mid` or `sup` of a constant.
    pub fn point_of(&mut self, name: &str, argument: &Expression) -> Outcome<Value> {
        let (at, value) = (argument.at, self.value(argument)?);
        self.build(at, value.shape(), |file, place| {
            let Range { lo, hi } = file.bounds(at, value.cells()[place])?;
            let point = match name {
                "inf" => lo,
                "sup" => hi,
                _ => lo.zip(hi).map(|(lo, hi)| file.midpoint(at, lo, hi)).transpose()?,
            };
            point.ok_or_else(|| fault(at, format!("`{name}` of this interval is not finite")))
        })
    }

    fn midpoint(&mut self, at: u32, lo: Formula, hi: Formula) -> Outcome<Formula> {
        let (sum, two) = (self.builder().sum([lo, hi]), self.builder().integer(2));
        self.binary(at, Binary::Divide, sum, two)
    }

    /// The condition that `element` is defined, and lies within `range`.
    pub fn within(&mut self, element: Formula, range: Range) -> Formula {
        match (range.lo, range.hi) {
            // Release 1 read this as an inequality, and its fingerprints rest on that.
            (None, None) => self.builder().compare(Comparison::LessEqual, element, element),
            _ => self.builder().within(element, range),
        }
    }
}
