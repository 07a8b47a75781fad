//! Decimals are read and written outward.

use solver_core::number::interval::Interval;

use crate::random::Random;

fn read(text: &str) -> Interval {
    Interval::from_decimal(text).unwrap_or_else(|| panic!("`{text}` is no decimal"))
}

#[test]
fn decimals_are_enclosed_tightly() {
    assert_eq!(read("0.1"), Interval::new(0.1_f64.next_down(), 0.1));
    assert_eq!(read("-.375E1"), Interval::point(-3.75));
    assert_eq!(read("0e99999999999999999999"), Interval::ZERO);
    assert_eq!(read("1e99999999999999999999"), Interval::new(f64::MAX, f64::INFINITY));
    assert_eq!(read("1e-400"), Interval::new(0.0, 5e-324));
    assert_eq!(read("9007199254740993"), Interval::new(9007199254740992.0, 9007199254740994.0));
    let zeros = "0".repeat(5000);
    assert_eq!(read(&format!("1.{zeros}1")), Interval::new(1.0, 1.0_f64.next_up()));
    assert_eq!(read(&format!("0.{zeros}25e5002")), Interval::point(25.0));
    for text in ["", ".", "1e", "e5", "1.2.3", "--1", "inf", "1 ", "１"] {
        assert_eq!(Interval::from_decimal(text), None, "{text}");
    }
    let mut random = Random::new(5);
    for _ in 0..1000 {
        let value = random.float();
        assert_eq!(read(&format!("{value:.800e}")), Interval::point(value));
        let short = read(&format!("{value:e}"));
        assert!(short.contains(value) && short.hi() <= short.lo().next_up());
    }
}

#[test]
fn only_certain_digits_are_shared() {
    let new = Interval::new;
    for (x, text) in [
        (Interval::EMPTY, "[empty]"),
        (Interval::ENTIRE, "[-inf, inf]"),
        (new(-0.0, 0.0), "0"),
        (new(-2.5, -2.5), "-2.5"),
        (new(0.25, 100.5), "[0.25, 100.5]"),
        (1.0 / new(1.5, 3.0), "[0.333333, 0.666667]"),
        (Interval::PI, "3.141592653589793[1,6]"),
        (new(1.414_213_562_357, 1.414_213_563_052), "1.41421356[235,306]"),
        (new(0.999_999_999_5, 1.000_000_001), "[0.9999999994, 1.0000000011]"),
        (new(-1.500_004_55e-30, -1.500_001_25e-30), "-1.50000[46,12]e-30"),
    ] {
        assert_eq!(x.to_string(), text);
    }
    assert_eq!(format!("{:.2}", new(-0.001, 9.999)), "[-0.01, 10.00]");
    assert_eq!(format!("{:#}", Interval::PI), "[3.1415926535897931, 3.1415926535897936]");
}

#[test]
fn printed_intervals_enclose() {
    let mut random = Random::new(6);
    for _ in 0..2000 {
        let x = random.interval();
        for text in [format!("{x}"), format!("{x:#}"), format!("{x:.3}")] {
            let Some((shared, rest)) = text.split_once('[') else {
                assert_eq!(read(&text), x);
                continue;
            };
            let (ends, scale) = rest.split_once(']').unwrap();
            let Some((lo, hi)) = ends.split_once(',') else { continue };
            let bound = |end: &str| read(&format!("{shared}{}{scale}", end.trim()));
            assert!(lo == "-inf" || bound(lo).hi() <= x.lo(), "{text} for {x:?}");
            assert!(hi == " inf" || bound(hi).lo() >= x.hi(), "{text} for {x:?}");
        }
    }
}
