//! The boxes of an answer, for people: single solutions, then sets, then what lies far out.

use std::collections::BTreeSet;
use std::io::{self, Write};

use solver::{Component, Doubt, Interval, Proof, Solution, Status};

use super::reasons;
use super::side::Side;
use super::summary::{Optima, Summary};
use super::text::plural;

/// A set of more boxes than this is summed up,
const LISTED_SET_BOXES: usize = 20;
/// in no more parts than this.
const LISTED_PARTS: usize = 10;
/// If there are more other boxes than this, and their number was not asked for,
const MOST_LISTED: usize = 1_000;
/// only this many are listed, those nearest to zero.
const LISTED_OF_MANY: usize = 20;
/// A sentence names this many variables.
const LISTED_NAMES: usize = 12;
/// A side that reaches this far from zero is far out, if its variable has no bound there.
const FAR_OUT: f64 = 100.0;
/// A whole variable without a bound is given this one.
pub const LARGEST_WHOLE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

impl Summary<'_> {
    pub fn write_boxes(&self, out: &mut impl Write) -> io::Result<()> {
        let (answer, all) = (self.answer, self.detail.all);
        let (far, near): (Vec<&Solution>, Vec<_>) =
            answer.solutions().iter().partition(|one| one.doubt() == Some(Doubt::Unbounded));
        let mut singles: Vec<&Solution> = answer.isolated().collect();
        let near_count = near.len();
        let set_boxes = near_count - singles.len() + answer.pending().len();
        let is_summed_up =
            answer.is_set() && set_boxes > LISTED_SET_BOXES && !all && self.streamed.is_none();
        if !is_summed_up {
            singles = near;
        }
        self.write_list(out, &singles)?;
        if is_summed_up {
            self.write_parts(out, &self.model.components(answer))?;
        }
        if !far.is_empty() {
            let holds_all =
                near_count == 0 && self.status == Status::Complete && self.streamed.is_none();
            if holds_all && far.iter().all(|one| self.lies_wholly_far_out(one)) {
                writeln!(out, "There is no solution of moderate size: that is proved.")?;
            }
            writeln!(
                out,
                "Far out, the search gave up on these boxes, which may hold solutions:\n"
            )?;
            self.write_list(out, &far)?;
        }
        if all {
            for (sides, number) in answer.pending().zip(1..) {
                writeln!(out, "Pending box {number}")?;
                self.write_sides(out, sides)?;
                writeln!(out)?;
            }
        }
        self.write_advice(out, &singles, &far)
    }

    fn write_list(&self, out: &mut impl Write, boxes: &[&Solution]) -> io::Result<()> {
        let is_whole =
            self.detail.all || self.status == Status::Enough || boxes.len() <= MOST_LISTED;
        let mut listed: Vec<(&Solution, u64)> = boxes.iter().copied().zip(1..).collect();
        if !is_whole {
            let size = |one: &Solution| {
                one.bounds().iter().map(|side| side.magnitude()).fold(0.0, f64::max)
            };
            listed.select_nth_unstable_by(LISTED_OF_MANY, |a, b| size(a.0).total_cmp(&size(b.0)));
            listed.truncate(LISTED_OF_MANY);
            listed.sort_by_key(|&(_, number)| number);
        }
        for &(solution, number) in &listed {
            self.write_box(out, solution, number)?;
            if self.detail.conditions && solution.proof() <= Proof::Boundary {
                reasons::conditions_text(out, &self.model.conditions(solution, &[]))?;
            }
            if self.model.goal().is_some() && solution.proof() >= Proof::Exists {
                reasons::values_text(out, "  ", "is tightest at", &self.model.tightest(solution))?;
            }
            writeln!(out)?;
        }
        if listed.len() < boxes.len() {
            writeln!(
                out,
                "… and {} more (--all, --csv or --json lists them).\n",
                boxes.len() - listed.len()
            )?;
        }
        Ok(())
    }

    fn write_box(&self, out: &mut impl Write, solution: &Solution, number: u64) -> io::Result<()> {
        match (self.model.goal(), solution.doubt()) {
            (Some(_), _) if self.optima == Optima::All => {
                write!(out, "Box {number}: {}", solution.proof())?
            }
            (Some(_), _) => write!(out, "Best point: {}", solution.proof())?,
            (None, Some(Doubt::Unbounded)) => {
                write!(out, "Far box {number}: {}", solution.proof())?
            }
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

    fn write_parts(&self, out: &mut impl Write, parts: &[Component]) -> io::Result<()> {
        let count = plural(parts.len() as u64, "connected part", "connected parts");
        let is_whole = self.status == Status::Complete;
        let subject = match is_whole && parts.iter().any(|part| part.is_proved) {
            true => "The solutions form a set, whose boxes lie in",
            false => "The boxes that may hold solutions lie in",
        };
        writeln!(out, "{subject} {count} (--all, --csv or --json lists the boxes).\n")?;
        for (part, number) in parts.iter().take(LISTED_PARTS).zip(1..) {
            let boxes = plural(part.boxes as u64, "box", "boxes");
            let proof = if part.is_proved { "" } else { ", none of them proved," };
            writeln!(out, "Part {number}: {boxes}{proof} within")?;
            self.write_sides(out, &part.hull)?;
            match part.freedom {
                None => {}
                Some(0) => writeln!(out, "  It seems to be a single point.")?,
                Some(count) => {
                    let freedom = plural(count as u64, "degree", "degrees");
                    let (names, verb) = (
                        self.names(&part.moving),
                        if part.moving.len() == 1 { "moves" } else { "move" },
                    );
                    writeln!(
                        out,
                        "  It seems to have {freedom} of freedom, in which {names} {verb}."
                    )?
                }
            }
            writeln!(out)?;
        }
        if parts.len() > LISTED_PARTS {
            writeln!(
                out,
                "… and {} smaller parts (--json lists them).\n",
                parts.len() - LISTED_PARTS
            )?;
        }
        Ok(())
    }

    /// Says once what may help, for each reason that was listed.
    fn write_advice(
        &self,
        out: &mut impl Write,
        near: &[&Solution],
        far: &[&Solution],
    ) -> io::Result<()> {
        let doubts: BTreeSet<Doubt> = near.iter().filter_map(|one| one.doubt()).collect();
        for doubt in &doubts {
            writeln!(out, "Where a box is unknown ({doubt}): {}", doubt.advice())?;
        }
        let has_boundary = near.iter().any(|one| one.proof() == Proof::Boundary);
        if has_boundary {
            writeln!(
                out,
                "Where a box is `boundary`, the root lies on a bound or on the edge of an inequality, or just beside it. So it may be no solution."
            )?;
        }
        if !far.is_empty() {
            let is_far =
                |&index: &usize| far.iter().any(|one| self.is_far_out(index, one.bounds()[index]));
            let variables: Vec<usize> = (0..self.model.names().len()).filter(is_far).collect();
            match self.names(&variables) {
                names if names.is_empty() => writeln!(out, "{}", Doubt::Unbounded.advice())?,
                names => writeln!(out, "To be rid of the far boxes, give bounds to {names}.")?,
            }
        }
        if has_boundary || doubts.len() + far.len() > 0 { writeln!(out) } else { Ok(()) }
    }

    /// A far box may also reach in to ordinary values, where floats overflow on all of it.
    fn lies_wholly_far_out(&self, solution: &Solution) -> bool {
        let mut sides = solution.bounds().iter().enumerate();
        sides.any(|(index, &side)| side.mignitude() > FAR_OUT && self.is_far_out(index, side))
    }

    fn is_far_out(&self, index: usize, side: Interval) -> bool {
        let most = if self.model.is_whole(index) { LARGEST_WHOLE } else { f64::INFINITY };
        self.model.declared_range(index).is_some_and(|declared| {
            (declared.hi() >= most && side.hi() > FAR_OUT)
                || (declared.lo() <= -most && side.lo() < -FAR_OUT)
        })
    }

    /// `x, y and z`, for the variables with these indices, which are in order.
    fn names(&self, indices: &[usize]) -> String {
        let chosen = self
            .model
            .names()
            .enumerate()
            .filter(|(index, _)| indices.binary_search(index).is_ok());
        let mut names: Vec<String> =
            chosen.take(LISTED_NAMES).map(|(_, name)| name.into()).collect();
        names.extend(
            (indices.len() > LISTED_NAMES)
                .then(|| format!("{} more", indices.len() - LISTED_NAMES)),
        );
        match names.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} and {last}", others.join(", "))
            }
            _ => names.concat(),
        }
    }
}
