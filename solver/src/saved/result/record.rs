//! Reads the result of a search.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::{FORMAT, Outcome, Tally, VERSION, fields};
use crate::saved::{Error, ErrorKind, fingerprint, label};
use crate::{Doubt, Interval, Model, Proof, Residual};

/// A result that was read back, as [`Report`](super::Report) or `solver solve --output` wrote it.
///
/// It holds what the file claims, and nothing in it is checked: the `solver-check` crate proves it
/// again. The warnings, statistics, conflict and conditions of a report are not read.
///
/// If you read it through `serde_json` yourself, keep that crate's `float_roundtrip` feature, which
/// this crate turns on. Without it a bound may be read as its neighbour.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Record {
    #[serde(deserialize_with = "fields::format")]
    format: (),
    #[serde(deserialize_with = "fields::version")]
    version: (),
    /// The release that wrote it.
    pub writer: String,
    /// Names its model. Compare it by [`check_model`](Self::check_model).
    pub fingerprint: String,
    /// How the search ended.
    #[serde(default)]
    pub status: Outcome,
    /// Why it ended early, such as `timeout`.
    pub reason: Option<String>,
    /// How long it took.
    #[serde(default)]
    pub seconds: f64,
    /// The name of the part, if this is only one part of a split search.
    pub part: Option<String>,
    /// The parts that a merge was not given.
    #[serde(default)]
    pub missing: Vec<String>,
    /// The parts of a merge whose search had not ended.
    #[serde(default)]
    pub unfinished: Vec<String>,
    /// The names of the variables, in the order of a box's sides.
    pub variables: Vec<String>,
    /// The symbols of each variable that is of an `enum`. A box holds a symbol's position.
    #[serde(default)]
    pub symbols: BTreeMap<String, Vec<String>>,
    /// How many boxes were visited.
    #[serde(default)]
    pub nodes: u64,
    /// By how much each equation was loosened.
    #[serde(default)]
    pub tolerance: f64,
    /// Encloses the optimum, if the model has an objective. It is empty if no point is feasible.
    #[serde(default, deserialize_with = "fields::enclosure")]
    pub objective: Option<Interval>,
    /// Encloses the volume of the solution set, if the boxes are a paving.
    #[serde(default, deserialize_with = "fields::enclosure")]
    pub volume: Option<Interval>,
    /// How many boxes were found with each proof.
    #[serde(deserialize_with = "fields::counts")]
    pub counts: Tally,
    /// The boxes found.
    pub solutions: Vec<Claim>,
    /// How many boxes were not yet searched.
    #[serde(default)]
    pub pending: usize,
    /// Those boxes, unless the report left them out.
    #[serde(default, deserialize_with = "fields::boxes")]
    pub pending_boxes: Vec<Vec<Interval>>,
}

/// A box of a [`Record`], and what the file says is proved of it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Claim {
    /// See [`Solution::proof`](crate::Solution::proof).
    #[serde(deserialize_with = "fields::proof")]
    pub proof: Proof,
    /// One interval for each variable. None is empty.
    #[serde(rename = "box", deserialize_with = "fields::sides")]
    pub bounds: Vec<Interval>,
    /// Why nothing is proved, if the file gives a reason that this release knows.
    #[serde(rename = "reason", default, deserialize_with = "fields::doubt")]
    pub doubt: Option<Doubt>,
    /// See [`Solution::proof_region`](crate::Solution::proof_region). It has no sides if there is none.
    #[serde(default, deserialize_with = "fields::sides")]
    pub region: Vec<Interval>,
    /// See [`Solution::residuals`](crate::Solution::residuals).
    #[serde(default, deserialize_with = "fields::residuals")]
    pub residuals: Vec<Residual>,
}

impl Record {
    /// Reads a file.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let record = File::open(path).map_err(Error::from).and_then(Self::read);
        record.map_err(|error| error.in_file(path))
    }

    /// Reads `source` to its end, in any encoding that a model may have.
    ///
    /// # Errors
    /// It cannot be read, is not a result, or is of a version that this release does not know.
    pub fn read(mut source: impl Read) -> Result<Self, Error> {
        /// It is read first, since any other field may differ in another version.
        #[derive(Deserialize)]
        struct Label {
            format: Option<String>,
            version: Option<u32>,
        }
        fn malformed(cause: impl ToString) -> Error {
            ErrorKind::Malformed(cause.to_string()).into()
        }
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes)?;
        let text = crate::decode_text(&bytes).map_err(malformed)?;
        let label: Label = serde_json::from_str(&text).map_err(malformed)?;
        match (label.format.as_deref(), label.version) {
            (Some(FORMAT), Some(VERSION)) => {
                let record: Self = serde_json::from_str(&text).map_err(malformed)?;
                fingerprint::check_version(&record.fingerprint)?;
                Ok(record)
            }
            (Some(FORMAT), _) => Err(ErrorKind::ResultVersion.into()),
            _ => Err(ErrorKind::NotResult.into()),
        }
    }

    /// Checks by its fingerprint that it was written for `model`.
    ///
    /// # Errors
    /// [`ErrorKind::OtherModel`] if it was not.
    pub fn check_model(&self, model: &Model) -> Result<(), Error> {
        Ok(label::check_model(&self.fingerprint, &self.writer, model)?)
    }
}
