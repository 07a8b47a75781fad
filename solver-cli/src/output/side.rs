//! The value of one variable, for people. Whatever is shown is true of the whole range.

use std::fmt;

use solver::{Interval, Model};

/// A range around zero reads as zero if it is within this share of its variable's scale. That takes
/// in the box of a multiple root at the default precision.
const NEGLIGIBLE: f64 = 1e-6;
/// The most digits that the eye crosses and still finds the exponent.
const GLANCED_DIGITS: usize = 6;

/// The value of one variable: a symbol, a whole number, or the digits that are certain.
pub struct Side<'a> {
    pub model: &'a Model,
    pub index: usize,
    pub range: Interval,
}

impl fmt::Display for Side<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lo, hi) = (self.range.lo(), self.range.hi());
        let symbols =
            self.model.symbols(self.index).and_then(|all| all.get(lo as usize..=hi as usize));
        match symbols {
            Some([only]) => write!(out, "= {only}"),
            Some(several) => write!(out, "in {{{}}}", several.join(", ")),
            None if lo == hi && self.model.is_whole(self.index) => {
                write!(out, "= {}", lo as i64)
            }
            None => {
                let declared = self.model.declared_range(self.index).unwrap_or(Interval::ENTIRE);
                out.write_str(&real(self.range, declared))
            }
        }
    }
}

fn real(range: Interval, declared: Interval) -> String {
    if is_about_zero(range, declared) {
        return format!("≈ 0 (within {})", rounded_up(range.magnitude()));
    }
    let text = range.to_string();
    let relation = if text.starts_with('[') { "in" } else { "=" };
    let short = match hides_exponent(&text) {
        true => rounded_alike(range),
        false => round_number_in(range).filter(|_| relation == "in"),
    };
    match short {
        Some(short) => format!("≈ {short} ({relation} {text})"),
        None => format!("{relation} {text}"),
    }
}

/// A range that leaves zero out is never about zero, however small its units make it.
fn is_about_zero(range: Interval, declared: Interval) -> bool {
    // A small declared range tells the scale. A large one often stands only for "any number".
    let scale = declared.magnitude().min(1.0);
    range.contains(0.0) && !range.is_point() && range.magnitude() <= NEGLIGIBLE * scale
}

/// The short number on which a narrow range lies. Its bounds, such as 0.9999999 and 1.0000001, have
/// no digits in common.
fn round_number_in(range: Interval) -> Option<String> {
    let [lo, hi] = [range.lo(), range.hi()].map(|bound| format!("{bound:.GLANCED_DIGITS$e}"));
    let value: f64 = lo.parse().ok().filter(|&value| lo == hi && range.contains(value))?;
    // Debug gives the shortest digits of a float, with an exponent only if it is very large or small.
    Some(format!("{value:?}").trim_end_matches(".0").into())
}

/// Whether a number in the text of a range has many digits before an exponent.
fn hides_exponent(text: &str) -> bool {
    let digits = |mantissa: &str| mantissa.bytes().filter(u8::is_ascii_digit).count();
    let mut mantissas = text.split(", ").filter_map(|number| Some(number.split_once('e')?.0));
    mantissas.any(|mantissa| digits(mantissa) > GLANCED_DIGITS)
}

/// The longest short number that both bounds round to, and so every value between them.
fn rounded_alike(range: Interval) -> Option<String> {
    (0..GLANCED_DIGITS).rev().find_map(|places| {
        let [lo, hi] = [range.lo(), range.hi()].map(|bound| format!("{bound:.places$e}"));
        let (mantissa, exponent) = lo.split_once('e').filter(|_| lo == hi)?;
        Some(format!("{}e{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.')))
    })
}

/// The least number of two digits that is at least `size`, which is positive and finite.
fn rounded_up(size: f64) -> String {
    let exponent = format!("{size:e}").split_once('e').and_then(|(_, text)| text.parse().ok());
    let exponent: i32 = exponent.unwrap_or_default();
    let mut candidates =
        (10..100).map(|tenths| format!("{}.{}e{exponent}", tenths / 10, tenths % 10));
    // Reading rounds monotonically, so only a tie needs the exact value, which is slow to find.
    let is_enough = |text: &String| match text.parse::<f64>() {
        Ok(value) if value != size => value > size,
        _ => Interval::from_decimal(text).is_some_and(|bound| bound.lo() >= size),
    };
    candidates.find(is_enough).unwrap_or_else(|| format!("1.0e{}", exponent + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(lo: f64, hi: f64) -> String {
        real(Interval::new(lo, hi), Interval::ENTIRE)
    }

    #[test]
    fn a_narrow_range_around_zero_is_about_zero() {
        assert_eq!(shown(-1.53e-38, 1.2e-38), "≈ 0 (within 1.6e-38)");
        assert_eq!(shown(0.0, 9.95e-9), "≈ 0 (within 1.0e-8)");
        assert_eq!(shown(-5e-324, 5e-324), "≈ 0 (within 5.0e-324)");
        assert_eq!(shown(-0.0, 0.0), "= 0");
        assert_eq!(shown(-0.5, 0.25), "in [-0.5, 0.25]");
    }

    #[test]
    fn a_narrow_range_around_a_round_number_is_about_that() {
        assert!(shown(3.0_f64.next_down(), 3.0_f64.next_up()).starts_with("≈ 3 (in [2.9999"));
        assert!(shown(0.08_f64.next_down(), 0.08).starts_with("≈ 0.08 (in [0.0799"));
        assert_eq!(shown(2.5, 3.5), "in [2.5, 3.5]");
    }

    #[test]
    fn the_stated_distance_from_zero_is_never_too_small() {
        // The float nearest to 1e-8 is above it, and that nearest to 1e-7 is below it.
        assert_eq!(rounded_up(1e-8), "1.1e-8");
        assert_eq!(rounded_up(1e-7), "1.0e-7");
    }

    #[test]
    fn small_units_do_not_make_a_value_zero() {
        assert!(shown(2.7e-11_f64.next_down(), 2.7e-11_f64.next_up()).starts_with("≈ 2.7e-11 ("));
        let small = Interval::new(-1e-10, 1e-10);
        assert!(real(Interval::new(-1e-11, 3e-11), small).starts_with("in [-"));
        assert!(real(Interval::new(-1e-30, 1e-30), small).starts_with("≈ 0 ("));
    }

    #[test]
    fn an_exponent_comes_before_a_long_string_of_digits() {
        let root = 3.999_999_992_563_567e-16_f64;
        let range = Interval::new(root, root.next_up());
        assert_eq!(shown(range.lo(), range.hi()), format!("≈ 4e-16 (= {range})"));
        assert!(shown(-6.022_140_77e23, -6.022_140_76e23).starts_with("≈ -6.02214e23 ("));
        // The bounds round apart at six digits.
        assert!(shown(1.234_564_999e-9, 1.234_565_001e-9).starts_with("≈ 1.2346e-9 ("));
    }

    #[test]
    fn any_other_range_prints_as_an_interval_does() {
        assert_eq!(shown(1e20, 1e20), "= 1e20");
        assert_eq!(shown(1e20, f64::INFINITY), "in [1e20, inf]");
        assert_eq!(shown(1.0, 0.0), "in [empty]");
        let root = Interval::new(2.0, 2.0).sqrt();
        assert_eq!(shown(root.lo(), root.hi()), format!("= {root}"));
    }
}
