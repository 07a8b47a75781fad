//! `inari` and MPFR give the tightest results, to which ours are compared.

use inari::Interval as Reference;
use rand::Rng;
use rug::Float;
use rug::float::Round;
use rug::ops::Pow;
use solver_core::number::interval::Interval;
use solver_core::number::primitive::*;
use solver_symbolic::graph::{Binary, Unary};

use crate::excess;
use crate::random::Random;

/// The tightest enclosure of what MPFR works out from `x`.
fn tightest(x: f64, function: impl Fn(&mut Float, Round) -> std::cmp::Ordering) -> Interval {
    let [lo, hi] = [Round::Down, Round::Up].map(|round| {
        let mut value = Float::with_val(53, x);
        function(&mut value, round);
        value.to_f64_round(round)
    });
    Interval::new(lo.min(f64::MAX), hi.max(f64::MIN))
}

fn unary_reference(f: Unary, ours: Interval) -> Interval {
    let x = Reference::from(ours);
    Interval::from(match f {
        Unary::Cbrt if x.is_empty() => x,
        Unary::Cbrt => {
            let root = |x| tightest(x, Float::cbrt_round);
            Interval::new(root(ours.lo()).lo(), root(ours.hi()).hi()).into()
        }
        Unary::Sqrt => x.sqrt(),
        Unary::Exp => x.exp(),
        Unary::Ln => x.ln(),
        Unary::Log2 => x.log2(),
        Unary::Log10 => x.log10(),
        Unary::Sin | Unary::Cos | Unary::Tan => return periodic_reference(f, ours),
        Unary::Asin => x.asin(),
        Unary::Acos => x.acos(),
        Unary::Atan => x.atan(),
        Unary::Sinh => x.sinh(),
        Unary::Cosh => x.cosh(),
        Unary::Tanh => x.tanh(),
        Unary::Asinh => x.asinh(),
        Unary::Acosh => x.acosh(),
        Unary::Atanh => x.atanh(),
        Unary::Abs => x.abs(),
        Unary::Sign => x.sign(),
        Unary::Floor => x.floor(),
        Unary::Ceil => x.ceil(),
        Unary::Erf | Unary::Erfc if x.is_empty() => x,
        Unary::Erf => return at_ends(ours, Float::erf_round),
        Unary::Erfc => return at_ends(ours, Float::erfc_round),
        Unary::Gamma => return valley_reference(ours, Float::gamma_round),
        Unary::LnGamma => return valley_reference(ours, Float::ln_gamma_round),
    })
}

type Rounded = fn(&mut Float, Round) -> std::cmp::Ordering;

fn at_ends(x: Interval, function: Rounded) -> Interval {
    tightest(x.lo(), function).hull(tightest(x.hi(), function))
}

/// `gamma` and its logarithm are least where the digamma function changes sign.
fn valley_reference(x: Interval, function: Rounded) -> Interval {
    const NEAR_TURN: f64 = 1.461_632_144_968_362_2;
    if x.hi() <= 0.0 {
        return Interval::EMPTY;
    }
    let x = x.intersect(Interval::new(0.0, f64::INFINITY));
    let falls_at = |x: f64| x == 0.0 || (x < 2.0 && Float::with_val(53, x).digamma() < 0);
    let turns = falls_at(x.lo()) && !falls_at(x.hi());
    at_ends(x, function).hull(if turns { tightest(NEAR_TURN, function) } else { Interval::EMPTY })
}

/// `inari` places its turning points with 53 bits of π, so it is not tightest near them.
fn periodic_reference(f: Unary, x: Interval) -> Interval {
    if x.is_empty() {
        return x;
    }
    let half_pi = Float::with_val(1300, rug::float::Constant::Pi) / 2;
    let quadrant = |x: f64| Float::with_val(1300, Float::with_val(1300, x) / &half_pi).floor();
    let (first, passed) = match x.is_bounded() {
        true => {
            let first = quadrant(x.lo());
            let passed = (quadrant(x.hi()) - &first).to_f64().min(4.0);
            ((first % 4_u32).to_f64() as i32, passed as i32)
        }
        false => (0, 4),
    };
    let at = |x: f64| match f {
        Unary::Sin => tightest(x, Float::sin_round),
        Unary::Cos => tightest(x, Float::cos_round),
        _ => tightest(x, Float::tan_round),
    };
    let ends = if passed < 4 { at(x.lo()).hull(at(x.hi())) } else { Interval::EMPTY };
    (first + 1..=first + passed).fold(ends, |image, multiple| {
        image.hull(match (f, multiple.rem_euclid(4)) {
            (Unary::Sin, 1) | (Unary::Cos, 0) => Interval::ONE,
            (Unary::Sin, 3) | (Unary::Cos, 2) => -Interval::ONE,
            (Unary::Tan, 1 | 3) => Interval::ENTIRE,
            _ => Interval::EMPTY,
        })
    })
}

fn binary_reference(f: Binary, a: Interval, b: Interval) -> Interval {
    let (x, y) = (Reference::from(a), Reference::from(b));
    Interval::from(match f {
        Binary::Add => x + y,
        Binary::Multiply => x * y,
        Binary::Divide => x / y,
        Binary::Pow => x.pow(y),
        Binary::Atan2 => x.atan2(y),
        Binary::Min => x.min(y),
        Binary::Max => x.max(y),
        Binary::Polygamma => unreachable!("MPFR lacks it, and it is not in `Binary::ALL`"),
        Binary::Hypot if a.is_empty() || b.is_empty() => Reference::EMPTY,
        Binary::Hypot => {
            let length =
                |a, b| tightest(a, |a, round| a.hypot_round(&Float::with_val(53, b), round));
            Interval::new(length(x.mig(), y.mig()).lo(), length(x.mag(), y.mag()).hi()).into()
        }
    })
}

#[track_caller]
fn assert_within(steps: u64, ours: Interval, tight: Interval, case: impl std::fmt::Debug) {
    let within = excess(ours, tight).is_some_and(|excess| excess <= steps);
    assert!(within, "{case:?} gave {ours:?}, and the tightest is {tight:?}");
}

#[test]
fn conversions_are_exact() {
    let mut random = Random::new(7);
    for _ in 0..10_000 {
        let x = random.interval();
        assert_eq!(Interval::from(Reference::from(x)), x);
    }
}

#[test]
fn values_are_nearly_tightest() {
    let mut random = Random::new(8);
    for _ in 0..Random::rounds(10_000) {
        let (a, b, exponent) = (random.interval(), random.interval(), random.exponent() as i32);
        for &f in Unary::ALL {
            let steps = if f == Unary::Sqrt { 0 } else { 1 };
            assert_within(steps, unary_value(f, a), unary_reference(f, a), (f, a));
        }
        for &f in Binary::ALL {
            let steps = match f {
                Binary::Pow | Binary::Atan2 => 1,
                Binary::Hypot => 4,
                _ => 0,
            };
            assert_within(steps, binary_value(f, a, b), binary_reference(f, a, b), (f, a, b));
        }
        let power = Reference::from(a).powi(exponent).into();
        assert_within(1, a.powi(exponent.into()), power, (a, exponent));
        let pieces = Reference::from(b).mul_rev_to_pair(a.into()).map(Interval::from);
        assert_eq!(divide_extended(a, b), pieces, "{a:?} {b:?}");
    }
}

/// Stepping one float outward is valid if the library gives one of the two floats around the truth.
#[test]
fn the_library_is_within_one_step() {
    let mut random = Random::new(9);
    for _ in 0..Random::rounds(20_000) {
        let (a, b) = (random.float(), random.float());
        let check = |float: f64, tight: Interval, name: &str| {
            let within = tight.is_empty() || (tight.lo() <= float && float <= tight.hi());
            assert!(within, "{name} at {a:e}, {b:e} gave {float:e}, outside {tight:?}");
        };
        for &f in Unary::ALL {
            check(unary_float(f, a), unary_reference(f, a.into()), f.name());
        }
        for &f in Binary::ALL {
            check(binary_float(f, a, b), binary_reference(f, a.into(), b.into()), f.name());
        }
    }
}

/// The real power is proved to be the rounding of a number within 2^-55 of the truth. Its error is
/// greatest near overflow and underflow, where `Random::float` seldom puts it.
#[test]
fn real_powers_keep_their_error_bound() {
    let mut random = Random::new(11);
    let mut measured = 0;
    for round in 0..Random::rounds(40_000) {
        let base = match round % 3 {
            0 => random.float().abs(),
            1 => random.0.random_range(0.98..1.02),
            _ => {
                1.0 + random.0.random_range(-1.0..1.0)
                    * random.0.random_range(-52.0..0.0_f64).exp2()
            }
        };
        let exponent = random.0.random_range(-750.0..750.0) / base.ln();
        if base == 0.0 || !exponent.is_finite() {
            continue;
        }
        let (a, b) = (Interval::point(base), Interval::point(exponent));
        let ours = a.pow(b);
        assert_within(1, ours, binary_reference(Binary::Pow, a, b), (base, exponent));
        let centre = ours.lo().next_up();
        if centre.is_normal() && centre < ours.hi() && ours.is_bounded() {
            let truth = Float::with_val(200, base).pow(Float::with_val(53, exponent));
            let error = ((truth - centre) / centre).abs().to_f64();
            let rounding = (ours.hi() - centre) / centre / 2.0;
            assert!(error <= rounding + f64::EPSILON / 8.0, "{base:e}^{exponent:e}: {error:e}");
            measured += 1;
        }
    }
    assert!(measured > 30_000, "only {measured} powers were measured");
}

/// With the tightest value for a result, a projection has no slack to hide an error in.
#[test]
fn projections_keep_points_with_tightest_results() {
    let mut random = Random::new(10);
    for _ in 0..Random::rounds(5_000) {
        let (p, q) = (Interval::point(random.float()), Interval::point(random.float()));
        let (a, b) = (random.around(p), random.around(q));
        for &f in Unary::ALL {
            let result = unary_reference(f, p);
            assert!(result.is_empty() || p.is_subset(unary_project(f, result, a)), "{f:?} {p:?}");
        }
        for &f in Binary::ALL {
            let result = binary_reference(f, p, q);
            let (x, y) = binary_project(f, result, a, b);
            assert!(result.is_empty() || (p.is_subset(x) && q.is_subset(y)), "{f:?} {p:?} {q:?}");
        }
    }
}

/// `Random::float` seldom lands where these functions turn, vanish, overflow or change method.
#[test]
fn special_functions_are_nearly_tightest_at_their_hard_places() {
    let mut random = Random::new(13);
    let places: [(Unary, &[f64]); 4] = [
        (Unary::Erf, &[2e-308, 0.5, -0.5, 5.86, 6.0, -6.0]),
        (Unary::Erfc, &[1e-16, 0.5, -0.5, -5.8, -6.0, 26.543, 27.2133, 27.3]),
        (
            Unary::Gamma,
            &[5.562_684_646_268e-309, 1.0, 1.461_632_144_968_362, 23.0, 32.0, 171.624_376_956_3],
        ),
        (
            Unary::LnGamma,
            &[1e-320, 1.0, 1.461_632_144_968_362, 2.0, 32.0, 8.45e270, 2.559_983_327_851e305],
        ),
    ];
    for (f, places) in places {
        for &place in places.iter().cycle().take(Random::rounds(8_000)) {
            let mut near = || {
                let scale = random.0.random_range(-54.0..0.0_f64).exp2();
                Interval::point(place + place * scale * random.0.random_range(-1.0..1.0))
            };
            let (point, other) = (near(), near());
            let (x, tight) = (point.hull(other), unary_reference(f, point));
            assert_within(1, unary_value(f, point), tight, (f, point));
            assert_within(1, unary_value(f, x), unary_reference(f, x), (f, x));
            let float = unary_float(f, point.lo());
            assert!(
                tight.is_empty() || (tight.lo() <= float && float <= tight.hi()),
                "{f:?} {point:?}"
            );
            for x in [x, Interval::ENTIRE] {
                assert!(
                    tight.is_empty() || point.is_subset(unary_project(f, tight, x)),
                    "{f:?} {point:?}"
                );
            }
        }
    }
}

/// MPFR has only the digamma function. Its differences, over a tiny step, give the higher orders.
#[test]
fn polygamma_functions_are_within_a_few_floats() {
    const BITS: u32 = 900;
    let mut random = Random::new(14);
    for round in 0..Random::rounds(700) {
        let order = (round % 7) as u32;
        let x = match round % 3 {
            0 => random.0.random_range(-40.0..40.0_f64).exp2(),
            1 => random.0.random_range(0.01..3.0),
            _ => random.0.random_range(1.0..40.0),
        };
        let step = Float::with_val(BITS, x) >> 100_u32;
        let at = |index: u32| (step.clone() * index + x).digamma();
        let mut values: Vec<Float> = (0..=order).map(at).collect();
        while values.len() > 1 {
            values = values.windows(2).map(|pair| (pair[1].clone() - &pair[0]) / &step).collect();
        }
        let [lo, hi] = [Round::Down, Round::Up].map(|round| values[0].to_f64_round(round));
        let ours = binary_value(Binary::Polygamma, f64::from(order).into(), x.into());
        assert_within(8, ours, Interval::new(lo, hi), (order, x));
    }
}
