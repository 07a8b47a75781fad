//! What the command has to say when a search has ended.

use std::io::Write;
use std::time::Duration;

use serde::Serialize;
use solver::saved::{Lacking, Outcome, Report, Section, Tally};
use solver::{Answer, Conflict, Model, Status};

use super::Style;
use crate::Exit;
use crate::failure::Failure;
use crate::watch::Watch;

/// The flags that say how much to print.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Detail {
    /// List every box, and the pending boxes, in place of a summary
    #[arg(long)]
    pub all: bool,
    /// Show the calls, the time and the gain of each contractor
    #[arg(long)]
    pub stats: bool,
    /// Show what is undecided on every box that is not fully proved, in JSON too
    #[arg(long)]
    pub conditions: bool,
}

/// What the boxes of an optimisation stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optima {
    BestPoint,
    All,
}

#[derive(Clone, Copy)]
pub struct Summary<'a> {
    pub model: &'a Model,
    pub answer: &'a Answer,
    pub status: Status,
    pub elapsed: Duration,
    pub detail: Detail,
    /// The boxes that went to a file as they were found, and so are not in the answer.
    pub streamed: Option<&'a Tally>,
    /// How many points `--sample` asked for.
    pub sample: Option<usize>,
    pub optima: Optima,
    /// The parts that a merge lacked, if it lacked any.
    pub lacking: Option<&'a Lacking>,
    /// With `--why`, the constraints that cannot hold together, if there are such.
    pub conflict: Option<Option<&'a Conflict>>,
    /// Why a file could not be written.
    pub failure: Option<&'a str>,
}

impl<'a> Summary<'a> {
    pub fn new(model: &'a Model, answer: &'a Answer, watch: &Watch, detail: Detail) -> Self {
        Self {
            model,
            answer,
            status: watch.explain(answer.status()),
            elapsed: watch.elapsed(),
            detail,
            streamed: None,
            sample: None,
            optima: Optima::BestPoint,
            lacking: None,
            conflict: None,
            failure: None,
        }
    }

    pub fn exit(&self) -> Exit {
        match (self.failure, self.lacking) {
            (Some(_), _) => Exit::BadInput,
            (_, Some(_)) => Exit::Limit,
            _ => Exit::after(self.status),
        }
    }

    /// The JSON of `--output`.
    pub fn report(&self) -> Report<'a> {
        let mut report =
            Report::new(self.model, self.answer).cancelled_for(self.status).elapsed(self.elapsed);
        report = self.streamed.into_iter().fold(report, Report::streamed);
        report = self.lacking.into_iter().fold(report, Report::lacking);
        report = self.conflict.into_iter().fold(report, Report::conflict);
        report = self.failure.into_iter().fold(report, Report::error);
        if self.detail.stats {
            report = report.with(Section::Statistics);
        }
        if self.detail.conditions { report.with(Section::Conditions) } else { report }
    }

    pub fn print(&self, style: Style) -> Result<(), Failure> {
        if style == Style::Text {
            return super::print(|out| {
                self.write_boxes(out)?;
                self.write_verdict(out)
            });
        }
        let report = self.report().without(Section::Evidence);
        let report = if self.detail.all { report } else { report.without(Section::PendingBoxes) };
        super::print_json(&report)
    }
}

/// The fields that any answer has, for a search that never began.
#[derive(Serialize)]
struct Unstarted {
    status: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    seconds: f64,
    started: bool,
    variables: [(); 0],
    nodes: u64,
    pending: usize,
    solutions: [(); 0],
}

/// Reports a stop that came before the search began.
pub fn unstarted(status: Status, elapsed: Duration, style: Style) -> Result<Exit, Failure> {
    let reason = Outcome::reason(status);
    match style {
        Style::Text => super::print(|out| {
            writeln!(out, "Stopped before the search began: {status}. Everything is pending.")
        })?,
        Style::Json => super::print_json(&Unstarted {
            status: Outcome::of(status),
            reason,
            message: reason.map(|_| status.to_string()),
            seconds: super::seconds(elapsed),
            started: false,
            variables: [],
            nodes: 0,
            pending: 1,
            solutions: [],
        })?,
    }
    Ok(Exit::after(status))
}
