//! Reads an interval in each form in which one is printed.

use std::str::FromStr;

use super::Interval;

/// Text that is no interval.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not an interval: write a number, `[lo, hi]` or `1.41[23,31]`")]
pub struct ParseIntervalError(String);

impl std::fmt::Debug for ParseIntervalError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, out)
    }
}

/// The tightest interval that holds what the text stands for: `0.1`, `[-1, 2.5e3]`, `[0, inf]`,
/// `1.41[23,31]` or `[empty]`. So reading what was printed never loses a member.
impl FromStr for Interval {
    type Err = ParseIntervalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        parse(text.trim()).ok_or_else(|| ParseIntervalError(text.to_owned()))
    }
}

fn parse(text: &str) -> Option<Interval> {
    let Some((shared, rest)) = text.split_once('[') else { return Interval::from_decimal(text) };
    let (inside, scale) = rest.split_once(']')?;
    if text == "[empty]" {
        return Some(Interval::EMPTY);
    }
    let is_scale = scale.is_empty() || (!shared.is_empty() && scale.starts_with(['e', 'E']));
    let (low, high) = inside.split_once(',').filter(|_| is_scale)?;
    let [low, high] = [low, high].map(|ending| format!("{shared}{}{scale}", ending.trim()));
    let lo = if low == "-inf" { f64::NEG_INFINITY } else { Interval::from_decimal(&low)?.lo };
    let hi = if high == "inf" { f64::INFINITY } else { Interval::from_decimal(&high)?.hi };
    Some(Interval::new(lo, hi)).filter(|interval| !interval.is_empty())
}
