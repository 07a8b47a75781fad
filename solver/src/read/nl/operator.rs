//! What each operator code of a `.nl` file means.

use solver_symbolic::graph::{Binary, Comparison, Unary};

use super::imported::reflected;
use crate::model::builder::{Builder, Checked, Formula, Reach, Verdict};

/// An operation on the items that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Sum,
    Subtract,
    Multiply,
    Negate,
    Square,
    Power,
    Unary(Unary),
    /// `gamma` or its logarithm, extended to negative numbers.
    Reflected(Unary),
    /// On a list, it is applied from left to right.
    Binary(Binary),
    /// `max(a - b, 0)`
    Less,
    /// The quotient, rounded towards zero.
    Quotient,
    /// What that quotient leaves.
    Remainder,
    /// Slopes and breakpoints in turn, and then the argument. The value at zero is zero.
    PiecewiseLinear,
    If,
    /// How many conditions hold.
    Count,
    /// How many of the later operands equal the first.
    NumberOf,
    Compare(Comparison),
    AllDifferent,
    NotAllDifferent,
    Not,
    And,
    /// An `and` that every solution must satisfy, so that false and undefined come to the same.
    RequiredAnd,
    Or,
    /// `if a then b else c`, of conditions.
    Implies,
    Equivalent,
}

/// How many operands an operator has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arity {
    Fixed(usize),
    /// Their count follows the code.
    Listed,
}

/// A formula, and whether it is a number or a condition.
#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Number(Formula),
    Condition(Formula),
}

impl Value {
    /// A condition counts as 1 where it holds, and as 0 elsewhere.
    pub(super) fn number(self, builder: &mut Builder) -> Formula {
        match self {
            Self::Number(number) => number,
            Self::Condition(condition) => {
                let [one, zero] = [1, 0].map(|value| builder.integer(value));
                builder.select(condition, one, zero)
            }
        }
    }

    /// A number holds where it is not zero.
    pub(super) fn condition(self, builder: &mut Builder) -> Formula {
        match self {
            Self::Condition(condition) => condition,
            Self::Number(number) => {
                let zero = builder.integer(0);
                builder.compare(Comparison::NotEqual, number, zero)
            }
        }
    }
}

impl Operator {
    /// The error names what the code stands for.
    pub(super) fn of(code: i32) -> Checked<(Self, Arity)> {
        use Arity::{Fixed, Listed};
        use Comparison::{Equal, Greater, GreaterEqual, LessEqual, NotEqual};
        let unary = |function| (Self::Unary(function), Fixed(1));
        let binary = |function| (Self::Binary(function), Fixed(2));
        let compare = |comparison| (Self::Compare(comparison), Fixed(2));
        let lacking = |name: &str| Err(format!("the operator {name} (o{code}) is not supported"));
        Ok(match code {
            0 => (Self::Sum, Fixed(2)),
            1 => (Self::Subtract, Fixed(2)),
            2 => (Self::Multiply, Fixed(2)),
            3 => binary(Binary::Divide),
            4 => (Self::Remainder, Fixed(2)),
            5 | 76 | 78 => (Self::Power, Fixed(2)),
            6 => (Self::Less, Fixed(2)),
            11 => (Self::Binary(Binary::Min), Listed),
            12 => (Self::Binary(Binary::Max), Listed),
            13 => unary(Unary::Floor),
            14 => unary(Unary::Ceil),
            15 => unary(Unary::Abs),
            16 => (Self::Negate, Fixed(1)),
            20 => (Self::Or, Fixed(2)),
            21 => (Self::And, Fixed(2)),
            // `atleast`, `atmost`, `exactly` and their negations compare a number with a count.
            22 | 68 => compare(Comparison::Less),
            23 | 62 => compare(LessEqual),
            24 | 66 => compare(Equal),
            28 | 63 => compare(GreaterEqual),
            29 | 67 => compare(Greater),
            30 | 69 => compare(NotEqual),
            34 => (Self::Not, Fixed(1)),
            35 => (Self::If, Fixed(3)),
            37 => unary(Unary::Tanh),
            38 => unary(Unary::Tan),
            39 => unary(Unary::Sqrt),
            40 => unary(Unary::Sinh),
            41 => unary(Unary::Sin),
            42 => unary(Unary::Log10),
            43 => unary(Unary::Ln),
            44 => unary(Unary::Exp),
            45 => unary(Unary::Cosh),
            46 => unary(Unary::Cos),
            47 => unary(Unary::Atanh),
            48 => binary(Binary::Atan2),
            49 => unary(Unary::Atan),
            50 => unary(Unary::Asinh),
            51 => unary(Unary::Asin),
            52 => unary(Unary::Acosh),
            53 => unary(Unary::Acos),
            54 => (Self::Sum, Listed),
            55 => (Self::Quotient, Fixed(2)),
            56 => return lacking("`precision`"),
            57 => return lacking("`round`"),
            58 => return lacking("`trunc`"),
            59 => (Self::Count, Listed),
            60 => (Self::NumberOf, Listed),
            61 => return lacking("`numberof` on strings"),
            64 => (Self::PiecewiseLinear, Listed),
            65 => return lacking("`if` on strings"),
            70 => (Self::And, Listed),
            71 => (Self::Or, Listed),
            72 => (Self::Implies, Fixed(3)),
            73 => (Self::Equivalent, Fixed(2)),
            74 => (Self::AllDifferent, Listed),
            75 => (Self::NotAllDifferent, Listed),
            77 => (Self::Square, Fixed(1)),
            _ => return Err(format!("there is no operator o{code}")),
        })
    }

    /// There is at least one operand, and as many as the arity says.
    pub(super) fn apply(
        self,
        builder: &mut Builder,
        operands: &[Value],
        reach: Reach,
    ) -> Checked<Value> {
        let takes_condition = |position: usize| match self {
            Self::Not | Self::And | Self::RequiredAnd | Self::Or => true,
            Self::Implies | Self::Equivalent | Self::Count => true,
            Self::If => position == 0,
            _ => false,
        };
        let convert = |(position, operand): (usize, &Value)| match takes_condition(position) {
            true => operand.condition(builder),
            false => operand.number(builder),
        };
        let all: Vec<Formula> = operands.iter().enumerate().map(convert).collect();
        let (first, last) = (all[0], all[all.len() - 1]);
        use Value::{Condition, Number};
        Ok(match self {
            Self::Sum => Number(builder.sum(all)),
            Self::Count => {
                let each: Vec<_> = all.iter().map(|&own| Condition(own).number(builder)).collect();
                Number(builder.sum(each))
            }
            Self::Subtract => Number(builder.subtract(first, last)),
            Self::Multiply => Number(builder.multiply(first, last)),
            Self::Negate => Number(builder.negate(first)),
            Self::Square => Number(builder.power(first, 2, reach)?),
            Self::Power => Number(power(builder, first, last, reach)?),
            Self::Unary(function) => Number(builder.unary(function, first, reach)?),
            Self::Reflected(function) => Number(reflected(builder, function, first, reach)?),
            Self::Binary(function) => {
                let join = |left, &right| builder.binary(function, left, right, reach);
                Number(all[1..].iter().try_fold(first, join)?)
            }
            Self::Less => Number(excess(builder, first, last)?),
            Self::Quotient => Number(quotient(builder, first, last, reach)?),
            Self::Remainder => {
                let quotient = quotient(builder, first, last, reach)?;
                let multiple = builder.multiply(quotient, last);
                Number(builder.subtract(first, multiple))
            }
            Self::PiecewiseLinear => Number(piecewise_linear(builder, &all)?),
            Self::If => Number(builder.select(first, all[1], last)),
            Self::NumberOf => {
                let is_equal = |&other: &Formula| {
                    Condition(builder.compare(Comparison::Equal, other, first)).number(builder)
                };
                let each: Vec<Formula> = all[1..].iter().map(is_equal).collect();
                Number(builder.sum(each))
            }
            Self::Compare(comparison) => Condition(builder.compare(comparison, first, last)),
            Self::AllDifferent => Condition(builder.all_different(&all)),
            Self::NotAllDifferent => {
                let different = builder.all_different(&all);
                Condition(builder.not(different))
            }
            Self::Not => Condition(builder.not(first)),
            Self::RequiredAnd => Condition(builder.and(&all)),
            Self::And | Self::Or => Condition(self.short_circuit(builder, &all)),
            Self::Implies => Condition(builder.select(first, all[1], last)),
            Self::Equivalent => {
                let both_ways = [builder.implies(first, last), builder.implies(last, first)];
                Condition(builder.and(&both_ways))
            }
        })
    }

    /// AMPL stops at the first operand that decides an `and` or an `or`, so the later ones may be
    /// undefined there. The builder's own need every operand defined.
    fn short_circuit(self, builder: &mut Builder, operands: &[Formula]) -> Formula {
        let is_total = |operand: &Formula| builder.problem().graph.is_total(operand.node());
        if operands[1..].iter().all(is_total) {
            return if self == Self::And { builder.and(operands) } else { builder.or(operands) };
        }
        let (holds, fails) = (builder.and(&[]), builder.or(&[]));
        let join = |rest: Formula, first: Formula| match self {
            Self::And => builder.select(first, rest, fails),
            // The outer `or` changes no exact value. It shows an equation in `first` to the proofs
            // and to a tolerance.
            _ => {
                let guarded = builder.select(first, holds, rest);
                builder.or(&[first, guarded])
            }
        };
        operands.iter().copied().rev().reduce(join).unwrap_or(holds)
    }
}

/// Whether `x` is a positive constant, or a variable with a positive range.
pub(super) fn is_surely_positive(builder: &mut Builder, x: Formula) -> bool {
    let zero = builder.integer(0);
    let is_positive = builder.compare(Comparison::Greater, x, zero);
    let declared = builder.as_variable(x).map(|index| builder.problem().variables[index].outer);
    declared.is_some_and(|range| range.lo() > 0.0) || builder.decide(is_positive) == Verdict::Holds
}

/// C's `pow`. Unlike the builder's, it takes a negative base wherever the exponent has a whole value,
/// and `0^0` is 1.
fn power(builder: &mut Builder, base: Formula, exponent: Formula, reach: Reach) -> Checked {
    let [zero, one, two] = [0, 1, 2].map(|value| builder.integer(value));
    if is_surely_positive(builder, base) || builder.is_constant(exponent) {
        return builder.binary(Binary::Pow, base, exponent, reach);
    }
    let are_zero = [base, exponent].map(|own| builder.compare(Comparison::Equal, own, zero));
    let (both_zero, size) = (builder.and(&are_zero), builder.unary(Unary::Abs, base, reach)?);
    let size = builder.select(both_zero, one, size);
    let unsigned = builder.binary(Binary::Pow, size, exponent, reach)?;
    // This root is 0 if the exponent is whole, and undefined if it is not.
    let whole = builder.unary(Unary::Floor, exponent, reach)?;
    let shortfall = builder.subtract(whole, exponent);
    let guard = builder.unary(Unary::Sqrt, shortfall, reach)?;
    let half = builder.binary(Binary::Divide, exponent, two, reach)?;
    let pairs = builder.unary(Unary::Floor, half, reach)?;
    let (is_even, minus_one) =
        (builder.compare(Comparison::Equal, pairs, half), builder.integer(-1));
    let parity = builder.select(is_even, one, minus_one);
    let (if_negative, is_negative) =
        (builder.sum([guard, parity]), builder.compare(Comparison::Less, base, zero));
    let sign = builder.select(is_negative, if_negative, one);
    Ok(builder.multiply(sign, unsigned))
}

/// By how much `a` is above `b`, or zero.
fn excess(builder: &mut Builder, a: Formula, b: Formula) -> Checked {
    let (difference, zero) = (builder.subtract(a, b), builder.integer(0));
    builder.binary(Binary::Max, difference, zero, Reach::Perhaps)
}

fn quotient(builder: &mut Builder, above: Formula, below: Formula, reach: Reach) -> Checked {
    let (ratio, zero) = (builder.binary(Binary::Divide, above, below, reach)?, builder.integer(0));
    let down = builder.unary(Unary::Floor, ratio, reach)?;
    let up = builder.unary(Unary::Ceil, ratio, reach)?;
    let is_positive = builder.compare(Comparison::GreaterEqual, ratio, zero);
    Ok(builder.select(is_positive, down, up))
}

/// The first slope times the argument, and at each breakpoint a ramp for the change of slope.
fn piecewise_linear(builder: &mut Builder, operands: &[Formula]) -> Checked {
    let (x, zero) = (operands[operands.len() - 1], builder.integer(0));
    let mut terms = vec![builder.multiply(operands[0], x)];
    for corner in operands[..operands.len() - 1].windows(3).step_by(2) {
        let change = builder.subtract(corner[2], corner[0]);
        let (ramp, at_zero) = (excess(builder, x, corner[1])?, excess(builder, zero, corner[1])?);
        let rise = builder.subtract(ramp, at_zero);
        terms.push(builder.multiply(change, rise));
    }
    Ok(builder.sum(terms))
}
