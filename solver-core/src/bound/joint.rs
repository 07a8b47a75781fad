//! Functions of several operands that are convex or concave, though their single steps are not.
//!
//! Each has a plane for any point that floats choose. Its conditions are checked on the ranges of
//! the box at hand, so none is assumed where the function may be undefined.

use solver_symbolic::graph::{Binary, Unary};

use super::row::{Row, Side};
use crate::number::interval::Interval;
use crate::number::interval::power::enclose_whole;
use crate::number::primitive::unary_float;
use crate::tape::{Slot, Step, Tape};

/// A ratio of two operands is kept within this and its inverse, so that its plane is not too steep.
const LEAST_RATIO: f64 = 1e-12;
/// A point of a monomial keeps this share of each operand's range away from zero.
const CLEARANCE: f64 = 1e-6;
/// Products nest no deeper than this in a monomial that is looked into.
const MOST_FACTORS: usize = 64;

type Weighted = Vec<(Slot, Interval)>;

#[derive(Clone, Debug)]
pub(super) enum Joint {
    /// `sqrt(constant + sum of weight * operand^2)`, with nothing negative.
    Norm(Weighted, Interval),
    /// `ln(constant + sum of weight * exp(operand))`, with nothing negative.
    LogSumExp(Weighted, Interval),
    /// `a ln(a / b)`, or `a ln a` if there is no `b`.
    Entropy(Slot, Option<Slot>),
    /// `a^2 / b`
    SquareOver(Slot, Slot),
    /// A product of powers of distinct operands.
    Monomial(Weighted),
}

impl Joint {
    pub(super) fn of(tape: &Tape, slot: Slot) -> Option<Self> {
        let step = |slot: Slot| tape.steps[slot as usize];
        let base = |slot| if let Step::Power(base, 2) = step(slot) { Some(base) } else { None };
        let inside = |function: Unary, slot: Slot| match step(slot) {
            Step::Unary(own, operand) if own == function => Some(operand),
            _ => None,
        };
        let positive_sum = |sum: Slot, operand: &dyn Fn(Slot) -> Option<Slot>| {
            let (terms, constant) = tape.as_sum(sum).filter(|sum| sum.1.lo >= 0.0)?;
            let terms =
                terms.map(|term| Some((operand(term.1)?, term.0)).filter(|_| term.0.lo > 0.0));
            Some((terms.collect::<Option<Weighted>>()?, constant))
        };
        let norm = |sum: Slot| positive_sum(sum, &base).map(|sum| Self::Norm(sum.0, sum.1));
        let entropy =
            |a: Slot, logarithm: Slot| match inside(Unary::Ln, logarithm).map(|x| (x, step(x)))? {
                (operand, _) if operand == a => Some(Self::Entropy(a, None)),
                (_, Step::Divide(above, b)) if above == a => Some(Self::Entropy(a, Some(b))),
                _ => None,
            };
        let whole = match step(slot) {
            Step::Unary(Unary::Sqrt, sum) => norm(sum),
            Step::Binary(Binary::Pow, sum, half)
                if constant(tape, half) == Some(Interval::point(0.5)) =>
            {
                norm(sum)
            }
            Step::Binary(Binary::Hypot, a, b) => {
                Some(Self::Norm(vec![(a, Interval::ONE), (b, Interval::ONE)], Interval::ZERO))
            }
            Step::Unary(Unary::Ln, sum) => positive_sum(sum, &|slot| inside(Unary::Exp, slot))
                .map(|sum| Self::LogSumExp(sum.0, sum.1)),
            Step::Unary(Unary::Exp, sum) => {
                let (terms, _) = tape.as_sum(sum).filter(|sum| sum.1 == Interval::ZERO)?;
                let powers =
                    terms.map(|(exponent, slot)| Some((inside(Unary::Ln, slot)?, exponent)));
                let powers: Weighted = powers.collect::<Option<_>>()?;
                // With no positive exponent its own steps are convex, and their tangents close in faster.
                powers.iter().any(|power| power.1.hi > 0.0).then_some(())?;
                return Self::monomial(powers);
            }
            Step::Multiply(a, b) => entropy(a, b).or_else(|| entropy(b, a)),
            Step::Divide(above, b) => base(above).map(|a| Self::SquareOver(a, b)),
            _ => None,
        };
        whole.or_else(|| Self::monomial(factors(tape, slot)?))
    }

    /// Only one that is convex or concave for positive operands.
    fn monomial(mut powers: Weighted) -> Option<Self> {
        powers.sort_by_key(|power| power.0);
        let is_distinct = powers.windows(2).all(|pair| pair[0].0 != pair[1].0);
        (powers.len() > 1 && is_distinct && monomial_side(&powers).is_some())
            .then_some(Self::Monomial(powers))
    }

    pub(super) fn operands(&self) -> impl Iterator<Item = Slot> {
        let (listed, pair): (&[_], _) = match *self {
            Self::Norm(ref terms, _)
            | Self::LogSumExp(ref terms, _)
            | Self::Monomial(ref terms) => (terms, [None; 2]),
            Self::Entropy(a, b) => (&[], [Some(a), b]),
            Self::SquareOver(a, b) => (&[], [Some(a), Some(b)]),
        };
        listed.iter().map(|term| term.0).chain(pair.into_iter().flatten())
    }

    /// The side of the function on which its planes lie.
    pub(super) fn side(&self) -> Side {
        match self {
            Self::Monomial(powers) => monomial_side(powers).unwrap_or(Side::Below),
            _ => Side::Below,
        }
    }

    /// The plane that touches the function near `point`. `slot` is the function's own.
    pub(super) fn tangent(&self, slot: Slot, point: &[f64], ranges: &[Interval]) -> Option<Row> {
        let (at, range) = (|slot: Slot| point[slot as usize], |slot: Slot| ranges[slot as usize]);
        let ratio = |a: f64, b: f64| {
            Interval::point(
                (a.max(f64::MIN_POSITIVE) / b.abs()).clamp(LEAST_RATIO, 1.0 / LEAST_RATIO),
            )
        };
        let (slopes, intercept): (Weighted, Interval) = match self {
            // By Cauchy and Schwarz, a norm is at least the inner product with any unit vector.
            Self::Norm(terms, constant) => {
                let squares =
                    terms.iter().map(|&(a, weight)| weight * Interval::point(at(a)).square());
                let length = Some((Interval::sum_of(squares) + *constant).sqrt())
                    .filter(|length| length.lo > 0.0)?;
                (
                    terms.iter().map(|&(a, weight)| (a, weight * at(a) / length)).collect(),
                    *constant / length,
                )
            }
            // It is convex everywhere, and its slopes are the shares of the terms.
            Self::LogSumExp(terms, constant) => {
                let each = |&(a, weight): &(Slot, Interval)| weight * Interval::point(at(a)).exp();
                let sum = Some(Interval::sum_of(terms.iter().map(each)) + *constant)
                    .filter(|sum| sum.lo > 0.0)?;
                let slopes: Weighted =
                    terms.iter().map(|term| (term.0, each(term) / sum)).collect();
                let rise = Interval::sum_of(slopes.iter().map(|&(a, slope)| slope * at(a)));
                (slopes, sum.ln() - rise)
            }
            // `r ln r >= (ln t + 1) r - t` for `r = a / b`. Multiplying by `b > 0` keeps that.
            &Self::Entropy(a, b) => {
                let t = ratio(at(a), b.map_or(1.0, at));
                match b {
                    None => (vec![(a, t.ln() + 1.0)], -t),
                    Some(b) if range(b).lo >= 0.0 => {
                        (vec![(a, t.ln() + 1.0), (b, -t)], Interval::ZERO)
                    }
                    Some(_) => return None,
                }
            }
            // `(a - t b)^2 / b >= 0`
            &Self::SquareOver(a, b) if range(b).lo >= 0.0 => {
                let t = ratio(at(a).abs(), at(b)) * at(a).signum();
                (vec![(a, t * 2.0), (b, -t.square())], Interval::ZERO)
            }
            // It has one curvature for positive operands, and is continuous where it is defined at zero.
            Self::Monomial(powers) if powers.iter().all(|power| range(power.0).lo >= 0.0) => {
                let touch =
                    |a: Slot| at(a).max(CLEARANCE * range(a).hi.min(1.0)).max(f64::MIN_POSITIVE);
                let logarithms =
                    powers.iter().map(|&(a, power)| power * Interval::point(touch(a)).ln());
                let value = Interval::sum_of(logarithms).exp();
                let degree = Interval::sum_of(powers.iter().map(|power| power.1));
                let slopes = powers.iter().map(|&(a, power)| (a, value * power / touch(a)));
                (slopes.collect(), value * (Interval::ONE - degree))
            }
            Self::SquareOver(..) | Self::Monomial(_) => return None,
        };
        let entries = slopes.into_iter().map(|(operand, slope)| (operand, -slope));
        Row::new(entries.chain([(slot, Interval::ONE)]), self.side().beyond(intercept))
    }

    /// Its value at a point of its own operands, in floats.
    pub(super) fn value(&self, point: &[f64]) -> f64 {
        let (at, ln) = (|slot: Slot| point[slot as usize], |x: f64| unary_float(Unary::Ln, x));
        let sum = |terms: &Weighted, function: &dyn Fn(f64) -> f64| -> f64 {
            terms.iter().map(|&(a, weight)| weight.lo * function(at(a))).sum()
        };
        match self {
            Self::Norm(terms, constant) => (sum(terms, &|a| a * a) + constant.lo).sqrt(),
            Self::LogSumExp(terms, constant) => {
                ln(sum(terms, &|a| unary_float(Unary::Exp, a)) + constant.lo)
            }
            &Self::Entropy(a, b) => at(a) * ln((at(a) / b.map_or(1.0, at)).max(f64::MIN_POSITIVE)),
            &Self::SquareOver(a, b) => at(a) * at(a) / at(b),
            Self::Monomial(powers) => {
                unary_float(Unary::Exp, sum(powers, &|a| ln(a.max(f64::MIN_POSITIVE))))
            }
        }
    }
}

/// A monomial is convex if no exponent is positive, or if one is and their sum is at least 1. It is
/// concave if none is negative and their sum is at most 1 (Maranas and Floudas, 1995).
fn monomial_side(powers: &Weighted) -> Option<Side> {
    let degree = Interval::sum_of(powers.iter().map(|power| power.1));
    match powers.iter().filter(|power| power.1.hi > 0.0).count() {
        0 => Some(Side::Below),
        1 if degree.lo >= 1.0 => Some(Side::Below),
        _ => (degree.hi <= 1.0 && powers.iter().all(|power| power.1.lo >= 0.0))
            .then_some(Side::Above),
    }
}

fn constant(tape: &Tape, slot: Slot) -> Option<Interval> {
    let Step::Constant(index) = tape.steps[slot as usize] else { return None };
    Some(tape.constants[index as usize].0)
}

/// Operands and exponents whose powers multiply to `root`, wherever no operand is negative.
fn factors(tape: &Tape, root: Slot) -> Option<Weighted> {
    let (mut waiting, mut found) = (vec![(root, Interval::ONE)], Vec::new());
    for _ in 0..MOST_FACTORS {
        let Some((slot, power)) = waiting.pop() else { return Some(found) };
        match tape.steps[slot as usize] {
            Step::Multiply(a, b) => waiting.extend([(a, power), (b, power)]),
            Step::Divide(a, b) => waiting.extend([(a, power), (b, -power)]),
            Step::Power(base, exponent) => waiting.push((base, power * enclose_whole(exponent))),
            Step::Unary(Unary::Sqrt, base) => waiting.push((base, power * 0.5)),
            Step::Binary(Binary::Pow, base, exponent) => {
                waiting.push((base, power * constant(tape, exponent)?))
            }
            _ => found.push((slot, power)),
        }
    }
    None
}
