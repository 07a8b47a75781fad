//! What the sides of a box stand for. The search never reads it.

use std::collections::BTreeMap;
use std::sync::Arc;

use solver_symbolic::relation::Symbols;

use crate::number::interval::Interval;

/// The variables of the model that was solved, and its named parameters as they were set then.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Legend {
    /// The name of each variable.
    pub variables: Arc<[String]>,
    /// The symbols of each variable that is over some, by its index.
    pub symbols: Arc<BTreeMap<u32, Symbols>>,
    /// The name and the range of each parameter that has a name.
    pub parameters: Vec<(Arc<str>, Interval)>,
    /// A legend that was read back has none.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub identities: Option<Arc<Identities>>,
}

/// What tells a model's handles from those of other models, within one run of a program.
#[derive(Debug)]
pub struct Identities {
    /// The first index of each run of declarations, and the run's unique number.
    pub runs: Vec<(u32, u64)>,
    /// The unique number of each of the legend's parameters that has a handle.
    pub parameters: Vec<Option<u64>>,
}
