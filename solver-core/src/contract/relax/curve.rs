//! A step as a function of one operand: which way it bends, and its tangents.

use solver_symbolic::graph::{Binary, Unary};

use crate::number::interval::Interval;
use crate::number::interval::power::enclose_whole;
use crate::number::primitive::{self, Curvature, Regularity};
use crate::tape::{Slot, Step};

/// For a step that has tangents: the operand that they are taken along, and the step's curvature
/// where it is defined in the range of that operand. `ranges` are by slot.
pub(crate) fn operand_and_curvature(step: Step, ranges: &[Interval]) -> Option<(Slot, Curvature)> {
    let range = |slot: Slot| ranges[slot as usize];
    match step {
        Step::Power(x, exponent) => Some((x, whole_power_curvature(range(x), exponent))),
        // These are concave wherever they are defined.
        Step::Unary(Unary::Sqrt | Unary::Ln | Unary::Log2 | Unary::Log10, x) => {
            Some((x, Curvature::Concave))
        }
        Step::Unary(function, x)
            if primitive::unary_regularity(function, range(x)) == Regularity::Lipschitz =>
        {
            Some((x, primitive::unary_curvature(function, range(x))))
        }
        Step::Binary(Binary::Pow, x, exponent) if range(x).lo >= 0.0 => {
            Some((x, real_power_curvature(range(exponent))))
        }
        _ => None,
    }
}

/// Encloses such a step at `x`.
pub(crate) fn value(step: Step, x: Interval, ranges: &[Interval]) -> Option<Interval> {
    match step {
        Step::Power(_, exponent) => Some(x.powi(exponent)),
        Step::Unary(function, _) => Some(primitive::unary_value(function, x)),
        Step::Binary(Binary::Pow, _, exponent) => Some(x.pow(ranges[exponent as usize])),
        _ => None,
    }
}

/// Encloses its derivative there.
pub(crate) fn slope(step: Step, x: Interval, ranges: &[Interval]) -> Option<Interval> {
    match step {
        Step::Power(_, exponent) => {
            Some(x.powi(exponent.checked_sub(1)?) * enclose_whole(exponent))
        }
        Step::Unary(function, _) => Some(primitive::unary_slope(function, x)),
        Step::Binary(Binary::Pow, _, exponent) => {
            let exponent = ranges[exponent as usize];
            Some(exponent * x.pow(exponent - 1.0))
        }
        _ => None,
    }
}

fn whole_power_curvature(base: Interval, exponent: i64) -> Curvature {
    let has_pole_inside = exponent < 0 && base.lo < 0.0 && base.hi > 0.0;
    if has_pole_inside {
        Curvature::Mixed
    } else if exponent % 2 == 0 || base.lo >= 0.0 {
        Curvature::Convex
    } else if base.hi <= 0.0 {
        Curvature::Concave
    } else {
        Curvature::Mixed
    }
}

/// In a base that is not negative, for every exponent in the range.
fn real_power_curvature(exponent: Interval) -> Curvature {
    if exponent.lo >= 1.0 || exponent.hi <= 0.0 {
        Curvature::Convex
    } else if exponent.is_subset(Interval::new(0.0, 1.0)) {
        Curvature::Concave
    } else {
        Curvature::Mixed
    }
}
