//! The outcome of a search, for people.

use std::fmt;
use std::io::{self, Write};

use solver::saved::Tally;
use solver::{Doubt, Goal, Interval, Optimum, Proof, Solution, Status};

use super::reasons;
use super::summary::{Optima, Summary};

/// The precision that is suggested is this many times finer than the one reached.
const REFINEMENT: f64 = 4.0;

/// The edge of a paving is thick if it has this share of the volume.
const THICK: f64 = 0.02;

/// How far apart the bounds on an optimum are.
pub fn gap(objective: Interval) -> f64 {
    objective.hi() - objective.lo()
}

pub fn plural(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl Summary<'_> {
    pub fn write_verdict(&self, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{}", Verdict(self))?;
        self.conflict.flatten().map_or(Ok(()), |conflict| reasons::conflict_text(out, conflict))
    }
}

/// The lines that follow the boxes.
struct Verdict<'a>(&'a Summary<'a>);

impl Verdict<'_> {
    fn findings(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { model, answer, status, .. } = *self.0;
        if answer.optimum() == Optimum::Infeasible {
            return writeln!(out, "No point is feasible: that is proved.");
        }
        if let Some(objective) = answer.optimum().bounds() {
            let maximize = model.goal() == Some(Goal::Maximize);
            let (name, lo, hi) =
                (if maximize { "Maximum" } else { "Minimum" }, objective.lo(), objective.hi());
            return match answer.solutions() {
                [] => {
                    writeln!(out, "{name} in [{lo:?}, {hi:?}], if any point is feasible.")
                }
                boxes => {
                    writeln!(out, "{name} in [{lo:?}, {hi:?}], a gap of {:.1e}.", gap(objective))?;
                    if self.0.optima == Optima::All && answer.pending().len() == 0 {
                        let boxes = plural(boxes.len() as u64, "box", "boxes");
                        writeln!(out, "Every point that reaches it lies in the {boxes} above.")?;
                    }
                    Ok(())
                }
            };
        }
        let tally = self.0.streamed.cloned().unwrap_or_else(|| Tally::of(answer.solutions()));
        let kinds: Vec<_> =
            tally.counts().map(|(proof, count)| format!("{count} {proof}")).collect();
        match (tally.counts().map(|(_, count)| count).sum(), status) {
            (0, Status::Complete) => writeln!(out, "There is no solution: that is proved.")?,
            (0, _) if self.0.sample.is_some() => writeln!(out, "No point could be proved.")?,
            (0, _) => writeln!(out, "No solution was found so far.")?,
            (total, _) => {
                writeln!(out, "{}: {}.", plural(total, "box", "boxes"), kinds.join(", "))?
            }
        }
        let is_edge = |one: &Solution| one.doubt() == Some(Doubt::Edge);
        let has_inner = answer.solutions().iter().any(|one| one.proof() == Proof::Inner);
        if has_inner && answer.solutions().iter().any(is_edge) {
            writeln!(
                out,
                "Boxes along the edge of the set are unknown, as they may hold other points too."
            )?;
        }
        if let Some(precision) =
            answer.precision().filter(|&width| width > 0.0 && self.0.streamed.is_none())
        {
            // A twentieth more makes up for rounding to two digits.
            let (reached, finer) = (1.05 * precision, precision / REFINEMENT);
            match precision.is_finite() {
                true => writeln!(
                    out,
                    "The set is refined to a precision of {reached:.1e}. For a finer one, use --precision {finer:.0e}; for proved points of it, --sample 10."
                )?,
                false => writeln!(
                    out,
                    "The set is not bounded yet. For proved points of it, use --sample 10."
                )?,
            }
        }
        let volume = answer.is_paving().then(|| answer.volume());
        // A curve or a surface has no volume to speak of.
        if let Some(volume) = volume.filter(|volume| volume.lo() > 0.0) {
            writeln!(
                out,
                "The volume of the solution set is in [{:?}, {:?}].",
                volume.lo(),
                volume.hi()
            )?;
        }
        let is_thick = volume.is_some_and(|volume| volume.width() > THICK * volume.hi());
        if let Some((name, _)) = model.parameters().next().filter(|_| is_thick) {
            writeln!(
                out,
                "A point that holds for only some values of a `param` stays unknown, at any precision. For just the points that hold for every value, write `forall {name} in […] {{ … }}` in its place; for those that hold for some, `exists`."
            )?;
        }
        Ok(())
    }

    fn statistics(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "\ncontractor        calls      refuted     halvings    seconds")?;
        for row in self.0.answer.statistics() {
            let (name, seconds) = (row.contractor.name(), row.time.as_secs_f64());
            writeln!(
                out,
                "{name:10} {:12} {:12} {:12.0} {seconds:10.4}",
                row.calls, row.refuted, row.gain
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Verdict<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { answer, status, elapsed, detail, .. } = *self.0;
        let tolerance = answer.tolerance();
        if let Some(part) = answer.part() {
            writeln!(out, "This is only part {part} of a split search.")?;
        }
        self.findings(out)?;
        if tolerance > 0.0 {
            writeln!(
                out,
                "This is for the loosened model: each equation holds to within {tolerance:e}."
            )?;
        }
        let effort = format!(
            "{} in {:.3} s",
            plural(answer.nodes(), "node", "nodes"),
            elapsed.as_secs_f64()
        );
        let cause = answer.obstacle().map_or(status.to_string(), |obstacle| obstacle.to_string());
        match (status, answer.pending().len() as u64) {
            _ if let Some(lacking) = self.0.lacking => {
                writeln!(out, "The search is not complete, so there may be more.")?;
                for (kind, parts) in
                    [("Missing", &lacking.missing), ("Unfinished", &lacking.unfinished)]
                {
                    if parts.iter().any(|part| !part.is_empty()) {
                        writeln!(out, "{kind} parts: {}.", parts.join(", "))?;
                    }
                }
            }
            (Status::Complete, _) => writeln!(out, "The search is complete: {effort}.")?,
            (Status::Enough, pending) if self.0.sample.is_some() => {
                let pending = plural(pending, "pending box", "pending boxes");
                writeln!(out, "The sample took {effort}. Any other solution lies in {pending}.")?
            }
            (_, 0) => writeln!(out, "Stopped after {effort}: {cause}.")?,
            (_, pending) => {
                let pending = plural(pending, "box is", "boxes are");
                writeln!(
                    out,
                    "Stopped after {effort}: {cause}. {pending} pending, and may hold more."
                )?;
            }
        }
        if detail.stats { self.statistics(out) } else { Ok(()) }
    }
}
