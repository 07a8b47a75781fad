//! Reads the fields of a result whose types have no `Deserialize` of their own.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::{FORMAT, Tally, VERSION};
use crate::saved::ErrorKind;
use crate::{Doubt, Interval, Proof, Residual};

#[derive(Deserialize)]
#[serde(untagged)]
enum Bound {
    Finite(f64),
    Infinite(String),
}

/// An interval that is not empty.
#[derive(Deserialize)]
#[serde(try_from = "[Bound; 2]")]
struct Side(Interval);

impl TryFrom<[Bound; 2]> for Side {
    type Error = &'static str;

    fn try_from(bounds: [Bound; 2]) -> Result<Self, Self::Error> {
        let [lo, hi] = bounds.map(|bound| match bound {
            Bound::Finite(value) => value,
            Bound::Infinite(word) if word == "inf" => f64::INFINITY,
            Bound::Infinite(word) if word == "-inf" => f64::NEG_INFINITY,
            Bound::Infinite(_) => f64::NAN,
        });
        let side = Interval::new(lo, hi);
        if side.is_empty() { Err("these bounds make no interval") } else { Ok(Self(side)) }
    }
}

/// `null` is the empty interval.
fn or_empty(side: Option<Side>) -> Interval {
    side.map_or(Interval::EMPTY, |side| side.0)
}

fn intervals(sides: Vec<Side>) -> Vec<Interval> {
    sides.into_iter().map(|side| side.0).collect()
}

/// The proofs that a file can name.
#[derive(PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ProofName {
    Unique,
    Exists,
    Boundary,
    Inner,
    Unknown,
}

impl From<ProofName> for Proof {
    fn from(name: ProofName) -> Self {
        match name {
            ProofName::Unique => Self::Unique,
            ProofName::Exists => Self::Exists,
            ProofName::Boundary => Self::Boundary,
            ProofName::Inner => Self::Inner,
            ProofName::Unknown => Self::Unknown,
        }
    }
}

pub fn format<'de, D: Deserializer<'de>>(source: D) -> Result<(), D::Error> {
    let known = String::deserialize(source)? == FORMAT;
    known.then_some(()).ok_or_else(|| Error::custom(ErrorKind::NotResult))
}

pub fn version<'de, D: Deserializer<'de>>(source: D) -> Result<(), D::Error> {
    let known = u32::deserialize(source)? == VERSION;
    known.then_some(()).ok_or_else(|| Error::custom(ErrorKind::ResultVersion))
}

pub fn enclosure<'de, D: Deserializer<'de>>(source: D) -> Result<Option<Interval>, D::Error> {
    Option::deserialize(source).map(or_empty).map(Some)
}

pub fn sides<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<Interval>, D::Error> {
    Vec::deserialize(source).map(intervals)
}

pub fn boxes<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<Vec<Interval>>, D::Error> {
    Ok(Vec::deserialize(source)?.into_iter().map(intervals).collect())
}

pub fn proof<'de, D: Deserializer<'de>>(source: D) -> Result<Proof, D::Error> {
    ProofName::deserialize(source).map(Proof::from)
}

pub fn doubt<'de, D: Deserializer<'de>>(source: D) -> Result<Option<Doubt>, D::Error> {
    let name = Option::<String>::deserialize(source)?;
    Ok(Doubt::ALL.iter().copied().find(|doubt| Some(doubt.name()) == name.as_deref()))
}

pub fn counts<'de, D: Deserializer<'de>>(source: D) -> Result<Tally, D::Error> {
    let counts = BTreeMap::<ProofName, u64>::deserialize(source)?;
    Ok(Tally(counts.into_iter().map(|(name, count)| (name.into(), count)).collect()))
}

pub fn residuals<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<Residual>, D::Error> {
    #[derive(Deserialize)]
    struct Entry {
        constraint: usize,
        value: Option<Side>,
    }
    let residual = |entry: Entry| Residual::new(entry.constraint, or_empty(entry.value));
    Ok(Vec::deserialize(source)?.into_iter().map(residual).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_proof_is_read_by_its_name() {
        for &wanted in Proof::ALL {
            assert_eq!(proof(serde_json::json!(wanted.name())).unwrap(), wanted);
        }
    }
}
