//! The traits of `Interval`.

use num_traits::{FromPrimitive, Inv, MulAdd, One, Pow, Zero};
use proptest::prelude::*;
use solver::Interval;

proptest! {
    #[test]
    fn reading_what_was_printed_loses_no_member(lo: f64, floats in 0_u64..1 << 62, shift in 0..62_u32) {
        let other = f64::from_bits(lo.to_bits().wrapping_add(floats >> shift));
        let range = Interval::new(lo.min(other), lo.max(other));
        let texts = [
            format!("{range}"),
            format!("{range:#}"),
            format!("{range:.3}"),
            format!("{range:e}"),
            format!("{range:.0E}"),
        ];
        for text in texts {
            prop_assert!(range.is_subset(text.parse().unwrap()), "{text}");
        }
    }
}

#[test]
fn text_is_read_tightly_or_refused() {
    let read = |text: &str| text.parse::<Interval>().ok();
    assert_eq!(read(" [-1, 2.5e1] "), Some(Interval::new(-1.0, 25.0)));
    assert_eq!(read("[-inf, inf]"), Some(Interval::ENTIRE));
    assert_eq!(read("-1.[5,25]e2"), Some(Interval::new(-150.0, -125.0)));
    assert_eq!(read("[empty]"), Some(Interval::EMPTY));
    for text in ["", "inf", "nan", "[2, 1]", "[1]", "[1, 2]3", "[1, 2", "[inf, inf]", "x[1,2]"] {
        assert_eq!(read(text), None, "{text}");
    }
}

#[test]
fn an_exponent_is_printed_as_for_floats_and_rounded_outward() {
    assert_eq!(format!("{:e}", Interval::new(0.0, 1500.0)), "[0e0, 1.5e3]");
    assert_eq!(format!("{:.1E}", Interval::new(-0.09996, 9.99)), "[-1.0E-1, 1.0E1]");
}

#[test]
fn generic_code_takes_intervals() {
    fn horner<T: Copy + Zero + MulAdd<Output = T> + FromPrimitive>(terms: &[i64], x: T) -> T {
        terms.iter().fold(T::zero(), |sum, &term| sum.mul_add(x, T::from_i64(term).unwrap()))
    }
    assert!(horner(&[1, 0, -2], Interval::point(2.0).sqrt()).contains(0.0));
    assert_eq!(horner(&[1, 0, -2], 2.0), 2.0);

    let range = Interval::new(-2.0, 4.0);
    assert_eq!((range * Interval::one(), range + Interval::default()), (range, range));
    assert_eq!(Pow::pow(range, 2), Interval::new(0.0, 16.0));
    assert_eq!(Interval::new(2.0, 4.0).inv(), Interval::new(0.25, 0.5));
    assert_eq!([range; 2].iter().product::<Interval>(), Interval::new(-8.0, 16.0));
    let odd = Interval::from_i64(-(1 << 53) - 1).unwrap();
    assert_eq!((odd.hi(), odd.width()), (-(2_f64.powi(53)), 2.0));
}
