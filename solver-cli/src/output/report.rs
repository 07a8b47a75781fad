//! The outcome of a search, and its JSON.

use std::io::{self, Write};
use std::time::Duration;

use solver::{Answer, Conflict, Interval, Model, Proof, Solution, Status};

use super::json::{self, Object};
use super::reasons;
use crate::Exit;
use crate::failure::Failure;
use crate::saved::checkpoint::{Header, Share};
use crate::saved::parts::{self, Cover};
use crate::watch::Watch;

/// The flags that say how much to print.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Detail {
    /// List every box of a paving, and the pending boxes, in place of a summary
    #[arg(long)]
    pub all: bool,
    /// Show the calls, the time and the gain of each contractor
    #[arg(long)]
    pub stats: bool,
    /// Show what is undecided on every box that is not fully proved, in JSON too
    #[arg(long)]
    pub conditions: bool,
}

/// How many boxes there are with each proof.
#[derive(Clone, Debug)]
pub struct Tally(Vec<(Proof, u64)>);

impl Tally {
    pub fn of(solutions: &[Solution]) -> Self {
        let mut tally = Self(Proof::ALL.iter().rev().map(|&proof| (proof, 0)).collect());
        solutions.iter().for_each(|solution| tally.add(solution));
        tally
    }

    pub fn add(&mut self, solution: &Solution) {
        for (proof, count) in &mut self.0 {
            *count += u64::from(*proof == solution.proof());
        }
    }

    /// The proofs that occur, the strongest first.
    pub fn counts(&self) -> impl Iterator<Item = (Proof, u64)> {
        self.0.iter().copied().filter(|&(_, count)| count > 0)
    }
}

#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub model: &'a Model,
    pub answer: &'a Answer,
    pub status: Status,
    pub tolerance: f64,
    pub elapsed: Duration,
    pub detail: Detail,
    /// The boxes that went to a file as they were found, and so are not in the answer.
    pub streamed: Option<&'a Tally>,
    /// Which part of a split search this is, if it is one.
    pub part: &'a [Share],
    /// The parts that a merge lacked, if it lacked any.
    pub parts: Option<&'a Cover>,
    /// With `--why`, the constraints that cannot hold together, if there are such.
    pub conflict: Option<Option<&'a Conflict>>,
    /// Why a file could not be written.
    pub failure: Option<&'a str>,
}

/// The `status` field, the `reason` field and the exit status.
pub fn classify(status: Status) -> (&'static str, Option<&'static str>, Exit) {
    let limit = |reason| ("limit", Some(reason), Exit::Limit);
    match status {
        Status::Complete => ("complete", None, Exit::Finished),
        Status::Enough => ("complete", Some("enough"), Exit::Finished),
        Status::Cancelled => ("interrupted", None, Exit::Interrupted),
        Status::Timeout => limit("timeout"),
        Status::OutOfMemory => limit("memory"),
        Status::Unbounded => limit("unbounded"),
        Status::Stalled => limit("stalled"),
        _ => limit("other"),
    }
}

fn status_fields<W: Write>(object: &mut Object<'_, W>, status: Status) -> io::Result<()> {
    let (name, reason, _) = classify(status);
    object.text("status", name)?;
    if let Some(reason) = reason {
        object.text("reason", reason)?;
        object.text("message", &status.to_string())?;
    }
    Ok(())
}

fn seconds(elapsed: Duration) -> f64 {
    elapsed.as_micros() as f64 / 1e6
}

/// Reports a stop that came before the search began.
pub fn unstarted(status: Status, elapsed: Duration, as_json: bool) -> Result<Exit, Failure> {
    super::print(|out| {
        if !as_json {
            return writeln!(
                out,
                "Stopped before the search began: {status}. Everything is pending."
            );
        }
        let mut object = Object::open(out)?;
        status_fields(&mut object, status)?;
        object.float("seconds", seconds(elapsed))?;
        let fields = [
            ("started", "false"),
            ("variables", "[]"),
            ("nodes", "0"),
            ("pending", "1"),
            ("solutions", "[]"),
        ];
        fields.into_iter().try_for_each(|(name, value)| object.plain(name, value))?;
        object.finish()
    })?;
    Ok(classify(status).2)
}

impl<'a> Report<'a> {
    pub fn new(
        model: &'a Model,
        answer: &'a Answer,
        header: &'a Header,
        watch: &Watch,
        detail: Detail,
    ) -> Self {
        Self {
            model,
            answer,
            status: watch.explain(answer.status()),
            tolerance: header.tolerance.unwrap_or(0.0),
            elapsed: watch.elapsed(),
            detail,
            streamed: None,
            part: &header.part,
            parts: None,
            conflict: None,
            failure: None,
        }
    }

    pub fn exit(&self) -> Exit {
        match (self.failure, self.parts) {
            (Some(_), _) => Exit::BadInput,
            (_, Some(_)) => Exit::Limit,
            _ => classify(self.status).2,
        }
    }

    fn write_status<W: Write>(&self, object: &mut Object<'_, W>) -> io::Result<()> {
        if let Some(cover) = self.parts {
            for (name, parts) in [("missing", &cover.missing), ("unfinished", &cover.unfinished)] {
                json::list(object.key(name)?, parts, |out, part| json::string(out, part))?;
            }
        }
        match (self.failure, self.parts) {
            (Some(failure), _) => {
                object.text("status", "error")?;
                json::remark(object, failure, None)
            }
            (_, Some(_)) => {
                object.text("status", "limit")?;
                object.text("reason", "parts")
            }
            _ => status_fields(object, self.status),
        }
    }

    pub fn print(&self, as_json: bool) -> Result<(), Failure> {
        super::print(|out| {
            if !as_json {
                self.write_boxes(out)?;
                return self.write_verdict(out);
            }
            let mut object = Object::open(out)?;
            self.write_fields(&mut object, false)?;
            object.finish()
        })
    }

    /// Whether the boxes cover a set, and do not stand for single solutions.
    pub fn is_paving(&self) -> bool {
        let covers = |solution: &Solution| {
            solution.proof() == Proof::Inner || solution.doubt() == Some(solver::Doubt::Edge)
        };
        self.answer.objective().is_none() && self.answer.solutions().iter().any(covers)
    }

    pub fn tally(&self) -> Tally {
        self.streamed.cloned().unwrap_or_else(|| Tally::of(self.answer.solutions()))
    }

    /// With `evidence`, also the pending boxes and the region of each proof.
    pub fn write_fields<W: Write>(
        &self,
        object: &mut Object<'_, W>,
        evidence: bool,
    ) -> io::Result<()> {
        let (model, answer) = (self.model, self.answer);
        self.write_status(object)?;
        object.float("seconds", seconds(self.elapsed))?;
        if !self.part.is_empty() {
            object.text("part", &parts::name(self.part))?;
        }
        json::list(object.key("variables")?, model.names(), json::string)?;
        self.write_symbols(object)?;
        object.plain("nodes", answer.nodes())?;
        object.plain("pending", answer.pending().len())?;
        if self.tolerance > 0.0 {
            object.float("tolerance", self.tolerance)?;
        }
        if let Some(objective) = answer.objective() {
            json::interval(object.key("objective")?, objective)?;
            if !objective.is_empty() {
                object.float("gap", gap(objective))?;
            }
        }
        if self.is_paving() {
            json::interval(object.key("volume")?, answer.volume())?;
        }
        let mut counts = Object::open(object.key("counts")?)?;
        self.tally().counts().try_for_each(|(proof, count)| counts.plain(proof.name(), count))?;
        counts.close()?;
        if !model.warnings().is_empty() {
            json::list(object.key("warnings")?, model.warnings(), |out, warning| {
                let mut object = Object::open(out)?;
                json::remark(&mut object, warning.message(), warning.location())?;
                object.close()
            })?;
        }
        self.conflict.map_or(Ok(()), |conflict| reasons::conflict_json(object, conflict))?;
        if self.detail.stats {
            self.write_statistics(object.key("contractors")?)?;
        }
        json::list(object.key("solutions")?, answer.solutions(), |out, solution| {
            self.write_solution(out, solution, evidence)
        })?;
        if evidence || self.detail.all {
            json::list(object.key("pending_boxes")?, answer.pending(), json::bounds)?;
        }
        Ok(())
    }

    fn write_symbols<W: Write>(&self, object: &mut Object<'_, W>) -> io::Result<()> {
        let named = self.model.names().enumerate();
        let mut symbolic =
            named.filter_map(|(index, name)| Some((name, self.model.symbols(index)?))).peekable();
        if symbolic.peek().is_none() {
            return Ok(());
        }
        let mut all = Object::open(object.key("symbols")?)?;
        for (name, symbols) in symbolic {
            json::list(all.key(name)?, symbols, |out, symbol| json::string(out, symbol))?;
        }
        all.close()
    }

    fn write_statistics(&self, out: &mut impl Write) -> io::Result<()> {
        json::list(out, self.answer.statistics(), |out, row| {
            let mut object = Object::open(out)?;
            object.text("name", row.contractor.name())?;
            object.plain("calls", row.calls)?;
            object.plain("refuted", row.refuted)?;
            object.float("gain", row.gain)?;
            object.plain("work", row.work)?;
            object.float("seconds", row.time.as_secs_f64())?;
            object.close()
        })
    }

    fn write_solution(
        &self,
        out: &mut impl Write,
        solution: &Solution,
        evidence: bool,
    ) -> io::Result<()> {
        let mut object = Object::open(out)?;
        object.text("proof", solution.proof().name())?;
        json::bounds(object.key("box")?, solution.bounds())?;
        if let Some(doubt) = solution.doubt() {
            object.text("reason", doubt.name())?;
        }
        if let Some(region) = solution.proof_region().filter(|_| evidence) {
            json::bounds(object.key("region")?, region)?;
        }
        if self.detail.conditions && solution.proof() <= Proof::Boundary {
            reasons::conditions_json(&mut object, &self.model.conditions(solution, &[]))?;
        }
        if !solution.residuals().is_empty() {
            json::list(object.key("residuals")?, solution.residuals(), |out, residual| {
                let mut object = Object::open(out)?;
                object.plain("constraint", residual.constraint)?;
                if let Some((location, _)) = self.model.origin(residual.constraint) {
                    object.plain("line", location.line())?;
                }
                json::interval(object.key("value")?, residual.value)?;
                object.close()
            })?;
        }
        object.close()
    }
}

/// How far apart the bounds on an optimum are.
pub fn gap(objective: Interval) -> f64 {
    objective.hi() - objective.lo()
}
