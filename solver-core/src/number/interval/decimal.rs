//! Decimal text, read and written outward.

use std::cmp::Ordering;
use std::fmt;

use super::Interval;

/// The exact number `0.digits × 10^exponent`. Its digits neither start nor end with a zero.
#[derive(Clone, PartialEq, Eq)]
struct Decimal {
    negative: bool,
    exponent: i64,
    digits: String,
}

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        let unsigned = |text| {
            let rest = str::strip_prefix(text, ['-', '+']).unwrap_or(text);
            (text.starts_with('-'), rest)
        };
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
        let (negative, text) = unsigned(text);
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (shrinks, exponent) = unsigned(exponent);
        let all = [whole, fraction].concat();
        if !is_number(&all) || !is_number(exponent) {
            return None;
        }
        // No text is long enough to bring a larger exponent back into the range of floats.
        let size = exponent.parse().unwrap_or(i64::MAX).min(1 << 60);
        let digits = all.trim_start_matches('0');
        let exponent = if shrinks { -size } else { size };
        let exponent = exponent + digits.len() as i64 - fraction.len() as i64;
        Some(Self::new(negative, exponent, digits))
    }

    fn new(negative: bool, exponent: i64, digits: &str) -> Self {
        match digits.trim_end_matches('0') {
            "" => Self { negative: false, exponent: 0, digits: String::new() },
            digits => Self { negative, exponent, digits: digits.into() },
        }
    }

    fn of_float(value: f64) -> Self {
        // The float is a whole number under 2^53 times 2^k or 5^k / 10^k, and each factor of 2 or 5
        // adds less than 0.7 digits. So this many digits are exact.
        let factors = (value.abs().to_bits() >> 52).abs_diff(1075) as usize;
        let places = if value == 0.0 { 0 } else { 17 + factors * 7 / 10 };
        Self::parse(&format!("{value:.places$e}")).expect("a finite float prints as a decimal")
    }

    /// The nearest multiple of `10^place` above or below.
    fn rounded(&self, place: i64, up: bool) -> Self {
        let kept = self.exponent - place;
        if self.digits.is_empty() || kept >= self.digits.len() as i64 {
            return self.clone();
        }
        let digits = &self.digits[..kept.max(0) as usize];
        if up == self.negative {
            return Self::new(self.negative, self.exponent, digits);
        }
        let mut digits = digits.trim_end_matches('9').to_owned();
        match digits.pop() {
            Some(last) => {
                digits.push(char::from(last as u8 + 1));
                Self::new(self.negative, self.exponent, &digits)
            }
            None => Self::new(self.negative, self.exponent.max(place) + 1, "1"),
        }
    }

    /// The text before the exponent and the exponent's own, with zeros to make `count` digits.
    fn parts(&self, count: usize, plain: bool) -> (String, String) {
        let sign = if self.negative { "-" } else { "" };
        let plain = plain || (-4..=16).contains(&self.exponent);
        let before = if plain { self.exponent } else { 1 };
        let zeros = "0".repeat((-before).max(0) as usize);
        let before = before.max(0) as usize;
        let digits = format!("{zeros}{:0<1$}", self.digits, count.max(before));
        let (whole, fraction) = digits.split_at(before);
        let whole = if whole.is_empty() { "0" } else { whole };
        let point = if fraction.is_empty() { "" } else { "." };
        let scale = if plain { String::new() } else { format!("e{}", self.exponent - 1) };
        (format!("{sign}{whole}{point}{fraction}"), scale)
    }

    /// As `{:e}` writes a float, with zeros to make `count` digits.
    fn scientific(&self, count: usize, mark: char) -> String {
        let exponent = if self.digits.is_empty() { 0 } else { self.exponent - 1 };
        let mantissa = Self { exponent: 1, ..self.clone() }.parts(count, true).0;
        format!("{mantissa}{mark}{exponent}")
    }

    fn text(&self) -> String {
        let (mantissa, scale) = self.parts(0, false);
        mantissa + &scale
    }
}

impl Interval {
    /// The tightest enclosure of a decimal such as `-12.5e-3`, of any length and any exponent.
    /// It is `None` if the text is no decimal.
    pub fn from_decimal(text: &str) -> Option<Self> {
        let Decimal { negative, exponent, digits } = Decimal::parse(text)?;
        if digits.is_empty() {
            return Some(Self::ZERO);
        }
        // Any float next to the number will do, since the exact comparison below places it.
        let leading = &digits[..digits.len().min(40)];
        let near: f64 = format!("0.{leading}e{}", exponent.clamp(-400, 400)).parse().ok()?;
        let near = near.clamp(0.0_f64.next_up(), f64::MAX);
        let float = Decimal::of_float(near);
        let size = match (float.exponent, &float.digits).cmp(&(exponent, &digits)) {
            Ordering::Less => Self { lo: near, hi: near.next_up() },
            Ordering::Equal => Self::point(near),
            Ordering::Greater => Self { lo: near.next_down(), hi: near },
        };
        Some(if negative { -size } else { size })
    }

    fn write_scientific(self, out: &mut fmt::Formatter<'_>, mark: char) -> fmt::Result {
        let digits = out.precision().map(|places| places + 1);
        let bound = |value: f64, up: bool| {
            if value.is_infinite() {
                return value.to_string();
            }
            let exact = Decimal::of_float(value);
            let rounded = exact.rounded(exact.exponent - digits.unwrap_or(17) as i64, up);
            rounded.scientific(digits.unwrap_or(0), mark)
        };
        match self.is_empty() {
            true => pad(out, "[empty]"),
            false => pad(out, &format!("[{}, {}]", bound(self.lo, false), bound(self.hi, true))),
        }
    }

    /// The text of a narrow interval as shared digits and two endings, if it has that form.
    fn shared_digits(self, place: i64) -> Option<String> {
        let lo = Decimal::of_float(self.lo).rounded(place, false);
        let hi = Decimal::of_float(self.hi).rounded(place, true);
        let count = lo.digits.len().max(hi.digits.len());
        let ((low, scale), (high, _)) = (lo.parts(count, false), hi.parts(count, false));
        let shared = low.bytes().zip(high.bytes()).take_while(|(a, b)| a == b).count();
        let (certain, low, high) = (&low[..shared], low.get(shared..)?, high.get(shared..)?);
        let alike = (lo.negative, lo.exponent) == (hi.negative, hi.exponent);
        (alike && certain.contains('.') && low.len() + 4 <= count)
            .then(|| format!("{certain}[{low},{high}]{scale}"))
    }
}

/// The text always encloses the interval.
///
/// A narrow interval shows its certain digits once, and then how each bound goes on:
/// `1.41421356[23,31]`. Any other is `[lo, hi]`, cut two digits into its width but to no fewer than
/// six. `{:#}` always gives `[lo, hi]`, to 17 digits, and `{:.3}` gives it to three decimal places.
impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // It only chooses how many digits to show, so the shortest text of the float will do.
        let exponent = |value: f64| Decimal::parse(&format!("{value:e}")).map_or(0, |x| x.exponent);
        let width = self.width().min(f64::MAX);
        let place = |bound: f64, fewest: i64| {
            let finest = exponent(bound) - 17;
            match width == 0.0 || out.alternate() {
                true => finest,
                false => (exponent(width) - 2).clamp(finest, finest + 17 - fewest),
            }
        };
        let bound = |value: f64, up: bool| match out.precision() {
            _ if value.is_infinite() => value.to_string(),
            Some(places) => {
                let rounded = Decimal::of_float(value).rounded(-(places as i64), up);
                rounded.parts((rounded.exponent + places as i64).max(0) as usize, true).0
            }
            None => Decimal::of_float(value).rounded(place(value, 6), up).text(),
        };
        let text = if self.is_empty() {
            "[empty]".to_owned()
        } else {
            let (lo, hi) = (bound(self.lo, false), bound(self.hi, true));
            let short = if out.alternate() || out.precision().is_some() || !self.is_bounded() {
                None
            } else if lo == hi {
                Some(lo.clone())
            } else {
                self.shared_digits(place(self.magnitude(), 1))
            };
            short.unwrap_or_else(|| format!("[{lo}, {hi}]"))
        };
        pad(out, &text)
    }
}

/// `[lo, hi]` with an exponent on each bound, rounded outward to 17 digits or as `{:.3e}` says.
impl fmt::LowerExp for Interval {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_scientific(out, 'e')
    }
}

/// As `{:e}`, with a capital.
impl fmt::UpperExp for Interval {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_scientific(out, 'E')
    }
}

/// [`fmt::Formatter::pad`] would take a precision for a limit on the length.
fn pad(out: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    if out.precision().is_some() { out.write_str(text) } else { out.pad(text) }
}
