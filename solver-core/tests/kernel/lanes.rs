//! The vector lanes against the scalar kernel: on every path, in full batches and in a single lane.

use solver_core::number::batch::{self, Operation, Path};
use solver_core::number::interval::Interval;
use solver_symbolic::graph::{Binary, Unary};

use crate::random::Random;
use crate::{excess, intervals_between, scalar};

type Case = [Interval; 3];

/// Ends at which products and quotients are inexact, underflow, overflow or have no value.
const AWKWARD: [f64; 8] =
    [0.0, 5e-324, f64::MIN_POSITIVE, 1e-162, 0.1, 3.0, f64::MAX, f64::INFINITY];
/// The exponents that the lanes raise to themselves, and some on either side.
const EXPONENTS: std::ops::RangeInclusive<i64> = -3..=18;

/// Judges the result of each case in every form of the lanes. In a batch, its neighbours are the
/// next cases and, now and then, a dead lane.
fn check(operation: Operation, cases: &[Case], is_right: impl Fn(Case, Interval) -> bool) {
    assert!(!cases.is_empty());
    let mut lanes = Vec::new();
    for run in cases.chunks(11) {
        lanes.extend(run);
        lanes.push([Interval::EMPTY; 3]);
    }
    let [a, b, c] =
        [0, 1, 2].map(|at| lanes.iter().map(|case: &Case| case[at]).collect::<Vec<_>>());
    for path in Path::available() {
        let mut results = vec![Interval::ZERO; lanes.len()];
        batch::apply(path, operation, [&a, &b, &c], &mut results);
        for (&case, &many) in lanes.iter().zip(&results) {
            for result in [many, batch::apply_singly(path, operation, case)] {
                let is_dead = case.iter().any(|operand| operand.is_empty());
                let right = if is_dead { result.is_empty() } else { is_right(case, result) };
                assert!(right, "{}: {operation:?} of {case:?} gave {result:?}", path.name());
            }
        }
    }
}

/// Every pair of awkward intervals, with a third that varies, and then random ones.
fn cases(seed: u64) -> Vec<Case> {
    let (mut random, awkward) = (Random::new(seed), intervals_between(&AWKWARD));
    let pairs = awkward.iter().flat_map(|&a| awkward.iter().map(move |&b| (a, b)));
    let thirds = awkward.iter().chain([&Interval::ENTIRE]).cycle();
    let mut cases: Vec<Case> = pairs.zip(thirds).map(|((a, b), &c)| [a, b, c]).collect();
    cases.extend((0..Random::rounds(10_000)).map(|_| [(); 3].map(|()| random.interval())));
    // An operation need not notice that an operand which it does not use is empty.
    cases.retain(|[_, b, c]| !b.is_empty() && !c.is_empty());
    cases
}

#[test]
fn arithmetic_equals_the_scalar_kernel() {
    let cases = cases(12);
    for operation in [
        Operation::Add,
        Operation::Subtract,
        Operation::Multiply,
        Operation::Divide,
        Operation::Power(2),
        Operation::PowerProject(2),
        Operation::Unary(Unary::Sqrt),
        Operation::Unary(Unary::Abs),
        Operation::UnaryProject(Unary::Sqrt),
        Operation::UnaryProject(Unary::Abs),
        // These stand for all that run the scalar kernel lane by lane.
        Operation::Unary(Unary::Ln),
        Operation::UnaryProject(Unary::Sign),
        Operation::Binary(Binary::Min),
    ] {
        check(operation, &cases, |case, result| result == scalar(operation, case));
    }
}

#[test]
fn products_project_as_in_the_scalar_kernel() {
    let operation = Operation::MultiplyProject;
    // The lanes keep a zero that is only the limit of the quotients.
    check(operation, &cases(13), |case, result| {
        let tight = scalar(operation, case);
        tight.is_subset(result) && result.is_subset(tight.hull(Interval::ZERO).intersect(case[2]))
    });
}

#[test]
fn powers_enclose_those_of_the_scalar_kernel() {
    let mut random = Random::new(14);
    for exponent in EXPONENTS {
        let mut bases = intervals_between(&AWKWARD);
        bases.extend((0..Random::rounds(2_000)).map(|_| random.interval()));
        // Runs of ordinary sizes, since one extreme lane sends its batch to the scalar kernel.
        let ordinary =
            |x: &Interval| x.magnitude() < 1e15 && x.lo().abs().min(x.hi().abs()) > 1e-15;
        bases.sort_by_key(ordinary);
        let cases: Vec<Case> = bases.into_iter().map(|base| [base; 3]).collect();
        check(Operation::Power(exponent), &cases, |[base, ..], result| {
            excess(result, base.powi(exponent)).is_some_and(|excess| excess <= 4)
        });
    }
}

#[test]
fn power_projections_keep_planted_points() {
    let mut random = Random::new(15);
    for exponent in EXPONENTS {
        let mut plant = || {
            let point = Interval::point(random.float());
            let value = point.powi(exponent);
            (!value.is_empty()).then(|| [random.around(value), random.around(point), point])
        };
        let cases: Vec<Case> = (0..Random::rounds(2_000)).filter_map(|_| plant()).collect();
        check(Operation::PowerProject(exponent), &cases, |[_, x, point], kept| {
            point.is_subset(kept) && kept.is_subset(x)
        });
    }
}

/// A root is seldom a float, so a planted point would not show a bound that is short by less than one.
#[test]
fn roots_lie_between_their_bounds() {
    let mut random = Random::new(16);
    for exponent in 3..=16 {
        let cases: Vec<Case> = (0..Random::rounds(2_000))
            .map(|_| Interval::point(random.float().abs()))
            .map(|value| [value, Interval::new(0.0, f64::INFINITY), value])
            .collect();
        check(Operation::PowerProject(exponent), &cases, |[value, ..], root| {
            let raised = |bound: f64| Interval::point(bound).powi(exponent);
            raised(root.lo()).hi() <= value.lo()
                && (!root.is_bounded() || raised(root.hi()).lo() >= value.hi())
        });
    }
}
