//! An answer as `serde` sees it. The legend stands once, and not in each solution.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Answer, ContractorStatistics, HandedOut, Status};
use crate::number::interval::Interval;
use crate::problem::{Legend, Solution};
use crate::search::Obstacle;

/// Later releases go on reading each version.
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Answer")]
pub(super) struct Stored {
    version: u32,
    model: Option<Arc<Legend>>,
    status: Status,
    obstacle: Option<Obstacle>,
    objective: Option<Interval>,
    best: Option<Box<Solution>>,
    solutions: Vec<Solution>,
    handed_out: HandedOut,
    pending: Vec<Vec<Interval>>,
    has_met_set: bool,
    tolerance: f64,
    part: Option<String>,
    nodes: u64,
    elapsed: Duration,
    statistics: Vec<ContractorStatistics>,
}

/// Builds one of the two types from the other, with the fields that are given besides.
macro_rules! with_shared_fields {
    ($from:ident => $to:ident { $($own:tt)* }) => {
        with_shared_fields!($from => $to { $($own)* } status obstacle objective best solutions
            handed_out pending has_met_set tolerance part nodes elapsed statistics)
    };
    ($from:ident => $to:ident { $($own:tt)* } $($field:ident)+) => {
        $to { $($own)*, $($field: $from.$field),+ }
    };
}

impl From<Answer> for Stored {
    fn from(mut answer: Answer) -> Self {
        let model = answer.legend.take();
        let answer = answer.with_legend(None);
        with_shared_fields!(answer => Stored { version: VERSION, model })
    }
}

impl TryFrom<Stored> for Answer {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        if stored.version != VERSION {
            return Err(format!("only version {VERSION} of an answer is known"));
        }
        let answer = with_shared_fields!(stored => Answer { legend: None });
        let found = answer.solutions.iter().chain(answer.best.as_deref()).map(Solution::bounds);
        let count = stored.model.as_ref().map(|legend| legend.variables.len());
        if found
            .chain(answer.pending())
            .any(|sides| count.is_some_and(|count| count != sides.len()))
        {
            return Err("a box does not have one side for each variable".into());
        }
        Ok(answer.with_legend(stored.model))
    }
}
