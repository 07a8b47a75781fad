//! The outcome of a search, for people.

use std::fmt;
use std::io::{self, Write};

use solver::saved::Tally;
use solver::{Goal, Interval, Proof, Solution, Status};

use super::reasons;
use super::side::Side;
use super::summary::Summary;

/// A paving of more boxes than this is summed up.
const LISTED_BOXES: usize = 20;

/// How far apart the bounds on an optimum are.
pub fn gap(objective: Interval) -> f64 {
    objective.hi() - objective.lo()
}

fn plural(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl Summary<'_> {
    pub fn write_boxes(&self, out: &mut impl Write) -> io::Result<()> {
        let solutions = self.answer.solutions();
        if self.answer.is_paving() && solutions.len() > LISTED_BOXES && !self.detail.all {
            let mut hull = solutions[0].bounds().to_vec();
            for solution in solutions {
                hull.iter_mut()
                    .zip(solution.bounds())
                    .for_each(|(all, &side)| *all = all.hull(side));
            }
            writeln!(out, "The boxes found lie within (--all, --csv or --json lists them):")?;
            self.write_sides(out, &hull)?;
            return writeln!(out);
        }
        // Working out the conditions of a box takes a pass over the model.
        let mut explanations = if self.detail.conditions { usize::MAX } else { LISTED_BOXES };
        for (solution, number) in solutions.iter().zip(1..) {
            self.write_box(out, solution, number)?;
            if solution.proof() <= Proof::Boundary && explanations > 0 {
                explanations -= 1;
                reasons::conditions_text(out, &self.model.conditions(solution, &[]))?;
            }
            writeln!(out)?;
        }
        if self.detail.all {
            for (sides, number) in self.answer.pending().zip(1..) {
                writeln!(out, "Pending box {number}")?;
                self.write_sides(out, sides)?;
                writeln!(out)?;
            }
        }
        Ok(())
    }

    fn write_box(&self, out: &mut impl Write, solution: &Solution, number: u64) -> io::Result<()> {
        match (self.answer.objective(), solution.doubt()) {
            (Some(_), _) => write!(out, "Best point: {}", solution.proof())?,
            (None, Some(_)) => write!(out, "Box {number}: {}", solution.proof())?,
            (None, None) => write!(out, "Solution {number}: {}", solution.proof())?,
        }
        if let Some(doubt) = solution.doubt() {
            write!(out, " ({doubt})")?;
        }
        writeln!(out)?;
        for residual in solution.residuals() {
            let (lo, hi) = (residual.value.lo(), residual.value.hi());
            match self.model.origins().get(residual.constraint) {
                Some(origin) => {
                    let (text, line) = (origin.text(), origin.location().line());
                    write!(out, "  the proof leaves out `{text}` (line {line})")?
                }
                None => write!(out, "  the proof leaves out an equation")?,
            }
            // A tenth more makes up for rounding to two digits.
            writeln!(out, ", which holds to within {:.1e}", 1.1 * lo.abs().max(hi.abs()))?;
        }
        self.write_sides(out, solution.bounds())
    }

    fn write_sides(&self, out: &mut impl Write, sides: &[Interval]) -> io::Result<()> {
        for (index, (name, &range)) in self.model.names().zip(sides).enumerate() {
            writeln!(out, "  {name} {}", Side { model: self.model, index, range })?;
        }
        Ok(())
    }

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
        if let Some(objective) = answer.objective() {
            let maximize = model.goal() == Some(Goal::Maximize);
            let (name, lo, hi) =
                (if maximize { "Maximum" } else { "Minimum" }, objective.lo(), objective.hi());
            return match (objective.is_empty(), answer.solutions()) {
                (true, _) => writeln!(out, "No point is feasible: that is proved."),
                (false, []) => {
                    writeln!(out, "{name} in [{lo:?}, {hi:?}], if any point is feasible.")
                }
                (false, _) => {
                    writeln!(out, "{name} in [{lo:?}, {hi:?}], a gap of {:.1e}.", gap(objective))
                }
            };
        }
        let tally = self.0.streamed.cloned().unwrap_or_else(|| Tally::of(answer.solutions()));
        let kinds: Vec<_> =
            tally.counts().map(|(proof, count)| format!("{count} {proof}")).collect();
        match (tally.counts().map(|(_, count)| count).sum(), status) {
            (0, Status::Complete) => writeln!(out, "There is no solution: that is proved.")?,
            (0, _) => writeln!(out, "No solution was found so far.")?,
            (total, _) => {
                writeln!(out, "{}: {}.", plural(total, "box", "boxes"), kinds.join(", "))?
            }
        }
        if answer.is_paving() {
            let volume = answer.volume();
            writeln!(
                out,
                "The volume of the solution set is in [{:?}, {:?}].",
                volume.lo(),
                volume.hi()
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
            (_, 0) => writeln!(out, "Stopped after {effort}: {status}.")?,
            (_, pending) => {
                let pending = plural(pending, "box is", "boxes are");
                writeln!(
                    out,
                    "Stopped after {effort}: {status}. {pending} pending, and may hold more."
                )?;
            }
        }
        if detail.stats { self.statistics(out) } else { Ok(()) }
    }
}
