//! Reads a saved result.

use std::collections::BTreeMap;
use std::path::Path;

use inari::Interval;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::failure::Failure;
use crate::saved::result::{FORMAT, VERSION};

#[derive(Deserialize)]
#[serde(untagged)]
enum Bound {
    Finite(f64),
    Infinite(String),
}

/// An interval that is not empty.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "[Bound; 2]")]
pub struct Side(pub Interval);

impl TryFrom<[Bound; 2]> for Side {
    type Error = &'static str;

    fn try_from(bounds: [Bound; 2]) -> Result<Self, Self::Error> {
        let [lo, hi] = bounds.map(|bound| match bound {
            Bound::Finite(value) => value,
            Bound::Infinite(word) if word == "inf" => f64::INFINITY,
            Bound::Infinite(word) if word == "-inf" => f64::NEG_INFINITY,
            Bound::Infinite(_) => f64::NAN,
        });
        Interval::try_from((lo, hi)).map(Self).map_err(|_| "these bounds make no interval")
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Unique,
    Exists,
    Boundary,
    Inner,
    Unknown,
}

impl Level {
    pub fn name(self) -> &'static str {
        ["unique", "exists", "boundary", "inner", "unknown"][self as usize]
    }
}

#[derive(Deserialize)]
pub struct Claim {
    pub proof: Level,
    #[serde(rename = "box")]
    pub sides: Vec<Side>,
    #[serde(default)]
    pub region: Vec<Side>,
    /// The equations that an unknown box leaves out. They excuse no other kind of box from any.
    #[serde(default)]
    pub residuals: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
pub struct Saved {
    pub writer: String,
    pub fingerprint: String,
    pub variables: Vec<String>,
    #[serde(default)]
    pub tolerance: f64,
    pub objective: Option<Side>,
    pub counts: BTreeMap<Level, usize>,
    pub solutions: Vec<Claim>,
}

impl Saved {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        #[derive(Deserialize)]
        struct Label {
            format: Option<String>,
            version: Option<u32>,
        }
        let refuse = |cause: &dyn std::fmt::Display| Failure::file("read the result", path, cause);
        let bytes = std::fs::read(path).map_err(|cause| refuse(&cause))?;
        let text = solver::decode_text(&bytes).map_err(|cause| refuse(&cause))?;
        let label: Label = serde_json::from_str(&text).map_err(|cause| refuse(&cause))?;
        match (label.format.as_deref(), label.version) {
            (Some(FORMAT), Some(VERSION)) => {
                serde_json::from_str(&text).map_err(|cause| refuse(&cause))
            }
            (Some(FORMAT), _) => {
                Err(refuse(&format_args!("only version {VERSION} of its format is known")))
            }
            _ => Err(refuse(&"it was not written by `solver solve --output`")),
        }
    }
}
