//! An interval as `serde` sees it: its two bounds, or none if it is empty.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Interval;

/// A bound in a format for people. JSON has no infinite numbers, so those are words.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Bound {
    Finite(f64),
    Infinite(Infinity),
}

#[derive(Serialize, Deserialize)]
enum Infinity {
    #[serde(rename = "-inf")]
    Negative,
    #[serde(rename = "inf")]
    Positive,
}

impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let bounds = if self.is_empty() { &[][..] } else { &[self.lo, self.hi] };
        if !out.is_human_readable() {
            return out.collect_seq(bounds);
        }
        out.collect_seq(bounds.iter().map(|&bound| match bound {
            f64::NEG_INFINITY => Bound::Infinite(Infinity::Negative),
            f64::INFINITY => Bound::Infinite(Infinity::Positive),
            _ => Bound::Finite(bound),
        }))
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let float = |bound| match bound {
            Bound::Finite(value) => value,
            Bound::Infinite(Infinity::Negative) => f64::NEG_INFINITY,
            Bound::Infinite(Infinity::Positive) => f64::INFINITY,
        };
        let bounds: Vec<f64> = match source.is_human_readable() {
            true => Vec::deserialize(source)?.into_iter().map(float).collect(),
            false => Vec::deserialize(source)?,
        };
        match bounds[..] {
            [] => Ok(Self::EMPTY),
            [lo, hi] if !Self::new(lo, hi).is_empty() => Ok(Self::new(lo, hi)),
            _ => Err(D::Error::custom("an interval has two bounds in rising order, or none")),
        }
    }
}
