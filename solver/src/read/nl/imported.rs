//! The imported functions that are known here: some of AMPL's library `amplgsl`.
//!
//! A file gives only a function's name. These names say which library is meant, as `gamma` would not.

use solver_symbolic::graph::{Binary, Comparison, Unary};

use super::operator::{Operator, is_surely_positive};
use crate::model::builder::{Builder, Checked, Formula, Reach};

/// The operator of the function with this name. Each takes one operand.
pub(super) fn operator(name: &str) -> Checked<Operator> {
    Ok(match name {
        "gsl_sf_erf" => Operator::Unary(Unary::Erf),
        "gsl_sf_erfc" => Operator::Unary(Unary::Erfc),
        "gsl_sf_gamma" => Operator::Reflected(Unary::Gamma),
        "gsl_sf_lngamma" => Operator::Reflected(Unary::LnGamma),
        _ => return Err(format!("the imported function `{name}` is not supported")),
    })
}

/// `gamma`, or the logarithm of its size. Unlike the builder's, these take a negative number that is
/// not whole, by `gamma(x) gamma(1 - x) = pi / sin(pi x)`.
pub(super) fn reflected(
    builder: &mut Builder,
    function: Unary,
    x: Formula,
    reach: Reach,
) -> Checked {
    if is_surely_positive(builder, x) {
        return builder.unary(function, x, reach);
    }
    // Each branch is undefined on some of the other's numbers.
    let reach = Reach::Perhaps;
    let (pi, rest) = (builder.pi(), builder.subtract(Formula::ONE, x));
    let (direct, mirrored) =
        (builder.unary(function, x, reach)?, builder.unary(function, rest, reach)?);
    let angle = builder.multiply(pi, x);
    let sine = builder.unary(Unary::Sin, angle, reach)?;
    let reflection = if function == Unary::Gamma {
        let product = builder.binary(Binary::Divide, pi, sine, reach)?;
        builder.binary(Binary::Divide, product, mirrored, reach)?
    } else {
        // Dividing by the sine's size keeps the quotient large around a pole.
        let size = builder.unary(Unary::Abs, sine, reach)?;
        let product = builder.binary(Binary::Divide, pi, size, reach)?;
        let logarithm = builder.unary(Unary::Ln, product, reach)?;
        builder.subtract(logarithm, mirrored)
    };
    let is_positive = builder.compare(Comparison::Greater, x, Formula::ZERO);
    // The sine is only enclosed around zero at a pole, but the direct branch is surely undefined there.
    let floor = builder.unary(Unary::Floor, x, reach)?;
    let is_whole = builder.compare(Comparison::Equal, floor, x);
    let is_direct = builder.or(&[is_positive, is_whole]);
    Ok(builder.select(is_direct, direct, reflection))
}
