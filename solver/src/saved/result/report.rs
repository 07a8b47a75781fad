//! Writes the result of a search.

use std::path::Path;
use std::time::Duration;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{FORMAT, Lacking, Outcome, Tally, VERSION};
use crate::saved::json::{self, Float, List, interval};
use crate::saved::{Error, atomic, label};
use crate::{
    Answer, Component, Conditions, Conflict, Doubt, Interval, Model, Optimum, Proof, Solution,
    Status, WorstCase,
};

/// A part of a [`Report`] that can be put in or left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Section {
    /// What it takes to read the result back and check it: the format and its version, the model's
    /// fingerprint, and the region of each proof. It is in by default.
    Evidence,
    /// The boxes not yet searched. They are in by default.
    PendingBoxes,
    /// What is undecided on each box that is not fully proved. That takes a pass over the model for
    /// each such box.
    Conditions,
    /// What each contractor did.
    Statistics,
}

/// An answer with its model, ready for `serde`. The boxes are written one by one, and not copied.
///
/// ```
/// use solver::saved::{Record, Report, json};
/// use solver::{Model, Proof};
///
/// let mut model = Model::new();
/// model.parse("var x in [0, 2]; x^2 = 2;")?;
/// let answer = model.solve()?;
///
/// let mut text = Vec::new();
/// json::write(&mut text, &Report::new(&model, &answer))?;
///
/// let record = Record::read(&text[..])?;
/// assert_eq!(record.solutions[0].proof, Proof::Unique);
/// assert_eq!(record.solutions[0].bounds, answer.solutions()[0].bounds());
/// # Ok::<(), solver::saved::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Report<'a> {
    model: &'a Model,
    answer: &'a Answer,
    sections: Vec<Section>,
    status: Status,
    elapsed: Duration,
    streamed: Option<&'a Tally>,
    lacking: Option<&'a Lacking>,
    why: Option<Why<'a>>,
    error: Option<&'a str>,
}

/// What a search for a conflict found.
#[derive(Clone, Copy, Debug, Serialize)]
struct Why<'a>(Option<&'a Conflict>);

impl<'a> Report<'a> {
    /// The report on an answer to `model`.
    pub fn new(model: &'a Model, answer: &'a Answer) -> Self {
        Self {
            model,
            answer,
            sections: vec![Section::Evidence, Section::PendingBoxes],
            status: answer.status(),
            elapsed: answer.elapsed(),
            streamed: None,
            lacking: None,
            why: None,
            error: None,
        }
    }

    /// Puts a section in.
    pub fn with(mut self, section: Section) -> Self {
        self.sections.push(section);
        self
    }

    /// Leaves a section out.
    pub fn without(mut self, section: Section) -> Self {
        self.sections.retain(|&kept| kept != section);
        self
    }

    /// Gives the real cause of the stop, where you cancelled the search at a limit of your own.
    /// It changes only the status of a cancelled search.
    pub fn cancelled_for(self, cause: Status) -> Self {
        Self { status: if self.status == Status::Cancelled { cause } else { self.status }, ..self }
    }

    /// Gives this time in place of the search's own.
    pub fn elapsed(self, elapsed: Duration) -> Self {
        Self { elapsed, ..self }
    }

    /// Gives these counts of boxes, in place of [those of the answer](Answer::count_of).
    pub fn streamed(self, tally: &'a Tally) -> Self {
        Self { streamed: Some(tally), ..self }
    }

    /// Says that this is a merge that lacked some parts.
    pub fn lacking(self, parts: &'a Lacking) -> Self {
        Self { lacking: Some(parts), ..self }
    }

    /// Adds what [`Model::why`] found, as the field `conflict`.
    pub fn conflict(self, conflict: Option<&'a Conflict>) -> Self {
        Self { why: Some(Why(conflict)), ..self }
    }

    /// Says that something failed after the search. The status is then `error`.
    pub fn error(self, message: &'a str) -> Self {
        Self { error: Some(message), ..self }
    }

    /// Writes it to a file as JSON. The file is replaced whole, or not at all.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        atomic::write(path.as_ref(), |out| json::write(out, self))
    }

    fn has(&self, section: Section) -> bool {
        self.sections.contains(&section)
    }

    fn write_label<M: SerializeMap>(&self, object: &mut M) -> Result<(), M::Error> {
        object.serialize_entry("format", FORMAT)?;
        object.serialize_entry("version", &VERSION)?;
        object.serialize_entry("writer", label::WRITER)?;
        object.serialize_entry("fingerprint", &label::fingerprint_of(self.model))
    }

    fn write_status<M: SerializeMap>(&self, object: &mut M) -> Result<(), M::Error> {
        if let Some(lacking) = self.lacking {
            object.serialize_entry("missing", &lacking.missing)?;
            object.serialize_entry("unfinished", &lacking.unfinished)?;
        }
        if let Some(message) = self.error {
            object.serialize_entry("status", &Outcome::Error)?;
            json::place(object, None)?;
            return object.serialize_entry("message", message);
        }
        if self.lacking.is_some() {
            object.serialize_entry("status", &Outcome::Limit)?;
            return object.serialize_entry("reason", "parts");
        }
        object.serialize_entry("status", &Outcome::of(self.status))?;
        if let Some(reason) = Outcome::reason(self.status) {
            object.serialize_entry("reason", reason)?;
            let obstacle = self.answer.obstacle();
            obstacle.iter().try_for_each(|own| object.serialize_entry("obstacle", own.name()))?;
            let message = obstacle.map_or(self.status.to_string(), |own| own.to_string());
            object.serialize_entry("message", &message)?;
        }
        Ok(())
    }

    /// The figures that sum the boxes up.
    fn write_totals<M: SerializeMap>(&self, object: &mut M) -> Result<(), M::Error> {
        let answer = self.answer;
        object.serialize_entry("nodes", &answer.nodes())?;
        object.serialize_entry("pending", &answer.pending().len())?;
        if answer.tolerance() > 0.0 {
            object.serialize_entry("tolerance", &answer.tolerance())?;
        }
        if answer.optimum() != Optimum::NoObjective {
            let objective = answer.optimum().bounds().unwrap_or(Interval::EMPTY);
            object.serialize_entry("objective", &interval(objective))?;
            if !objective.is_empty() {
                object.serialize_entry("gap", &Float(objective.hi() - objective.lo()))?;
            }
        }
        if answer.is_paving() {
            object.serialize_entry("volume", &interval(answer.volume()))?;
        }
        let has_all = self.streamed.is_none() && answer.count() == answer.solutions().len();
        if let Some(precision) = answer.precision().filter(|_| has_all) {
            object.serialize_entry("precision", &Float(precision))?;
            let parts = self.model.components(answer);
            let entries = || parts.iter().map(|part| ComponentEntry::of(self.model, part));
            object.serialize_entry("components", &List(entries))?;
        }
        let tally = self.streamed.cloned().unwrap_or_else(|| Tally::of_answer(answer));
        object.serialize_entry("counts", &tally)
    }

    fn statistics(&self) -> impl Iterator<Item = StatisticsEntry> {
        self.answer.statistics().iter().map(|row| StatisticsEntry {
            name: row.contractor.name(),
            calls: row.calls,
            refuted: row.refuted,
            gain: Float(row.gain),
            work: row.work,
            seconds: row.time.as_secs_f64(),
        })
    }

    fn entry(&self, solution: &'a Solution) -> SolutionEntry<'a> {
        let explained = self.has(Section::Conditions) && solution.proof() <= Proof::Boundary;
        let residuals = solution.residuals().iter().map(|residual| ResidualEntry {
            constraint: residual.constraint,
            line: self.model.origins().get(residual.constraint).map(|of| of.location().line()),
            value: interval(residual.value),
        });
        SolutionEntry {
            proof: solution.proof().name(),
            bounds: Sides(solution.bounds()),
            reason: solution.doubt().map(Doubt::name),
            region: solution.proof_region().filter(|_| self.has(Section::Evidence)).map(Sides),
            conditions: explained.then(|| self.model.conditions(solution, &[])),
            residuals: residuals.collect(),
            tightest: match self.answer.optimum().bounds() {
                Some(_) if solution.proof() >= Proof::Exists => self.model.tightest(solution),
                _ => Vec::new(),
            },
        }
    }
}

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let (model, answer) = (self.model, self.answer);
        let mut object = out.serialize_map(None)?;
        if self.has(Section::Evidence) {
            self.write_label(&mut object)?;
        }
        self.write_status(&mut object)?;
        object.serialize_entry("seconds", &(self.elapsed.as_micros() as f64 / 1e6))?;
        if let Some(part) = self.answer.part() {
            object.serialize_entry("part", part)?;
        }
        object.serialize_entry("variables", &List(|| model.names()))?;
        if Symbols(model).iter().next().is_some() {
            object.serialize_entry("symbols", &Symbols(model))?;
        }
        self.write_totals(&mut object)?;
        if !model.warnings().is_empty() {
            object.serialize_entry("warnings", model.warnings())?;
        }
        if let Some(why) = &self.why {
            object.serialize_entry("conflict", why)?;
        }
        if self.has(Section::Statistics) {
            object.serialize_entry("contractors", &List(|| self.statistics()))?;
        }
        let solutions = || answer.solutions().iter().map(|solution| self.entry(solution));
        object.serialize_entry("solutions", &List(solutions))?;
        if self.has(Section::PendingBoxes) {
            object.serialize_entry("pending_boxes", &List(|| answer.pending().map(Sides)))?;
        }
        object.end()
    }
}

#[derive(Serialize)]
struct SolutionEntry<'a> {
    proof: &'static str,
    #[serde(rename = "box")]
    bounds: Sides<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    region: Option<Sides<'a>>,
    #[serde(flatten)]
    conditions: Option<Conditions>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    residuals: Vec<ResidualEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tightest: Vec<WorstCase>,
}

#[derive(Serialize)]
struct ComponentEntry<'a> {
    hull: Sides<'a>,
    boxes: usize,
    proved: bool,
    freedom: Option<usize>,
    moving: Vec<&'a str>,
}

impl<'a> ComponentEntry<'a> {
    fn of(model: &'a Model, part: &'a Component) -> Self {
        let names = model.names().enumerate();
        let moving = names.filter(|(index, _)| part.moving.binary_search(index).is_ok());
        Self {
            hull: Sides(&part.hull),
            boxes: part.boxes,
            proved: part.is_proved,
            freedom: part.freedom,
            moving: moving.map(|(_, name)| name).collect(),
        }
    }
}

#[derive(Serialize)]
struct ResidualEntry {
    constraint: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u32>,
    value: Option<[Float; 2]>,
}

#[derive(Serialize)]
struct StatisticsEntry {
    name: &'static str,
    calls: u64,
    refuted: u64,
    gain: Float,
    work: u64,
    seconds: f64,
}

struct Sides<'a>(&'a [Interval]);

impl Serialize for Sides<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0.iter().copied().map(interval))
    }
}

/// The symbols of each variable that has any, by its name.
struct Symbols<'a>(&'a Model);

impl Symbols<'_> {
    fn iter(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.0.names().enumerate().filter_map(|(index, name)| Some((name, self.0.symbols(index)?)))
    }
}

impl Serialize for Symbols<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.iter())
    }
}
