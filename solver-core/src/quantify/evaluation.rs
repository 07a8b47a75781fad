//! Evaluates a case on a box of its arguments and bound names.

use solver_symbolic::graph::{Binary, Quantifier};

use super::Limit;
use super::case::{Atom, Case};
use crate::number::interval::Interval;
use crate::problem::Holds;
use crate::tape::{Step, Values};

/// The work of projecting one step of the tape.
const PROJECTION_WORK: u64 = 50;

/// What is left open of a condition on the box that was last evaluated.
#[derive(Debug, Default)]
pub(super) struct Open<'a> {
    /// The undecided comparisons that connectives join to the root, with the slots of their truth.
    pub(super) atoms: Vec<(usize, &'a Atom)>,
    /// Whether nothing else is undecided, and nothing may be undefined.
    pub(super) is_plain: bool,
}

/// Which operands of an undecided `or` count as open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operands {
    Both,
    /// The one with the larger margin.
    Likelier,
}

/// The scratch space for one case, and the work done in it.
pub(super) struct Evaluation<'a> {
    pub(super) case: &'a Case,
    pub(super) on_box: Values,
    pub(super) at_centre: Values,
    margins: Vec<f64>,
    projected: Vec<Interval>,
    pub(super) work: u64,
    /// Inner quantifiers get what is left of this.
    pub(super) limit: Limit<'a>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(case: &'a Case, limit: Limit<'a>) -> Self {
        let on_box = Values::new(&case.tape);
        let (at_centre, margins) = (on_box.clone(), vec![0.0; case.value_steps]);
        Self { case, on_box, at_centre, margins, projected: Vec::new(), work: 0, limit }
    }

    /// At which points of the box the values of the bound names are deciding. If that is left
    /// undecided, the slopes are at hand too.
    pub(super) fn evaluate(&mut self, inputs: &[Interval]) -> Holds {
        self.evaluate_values(inputs);
        if self.verdict() != Holds::Undecided {
            return self.verdict();
        }
        self.evaluate_slopes();
        if inputs.iter().all(|side| side.is_bounded()) && !inputs.iter().all(|side| side.is_point())
        {
            self.evaluate_centre(inputs.iter().map(|side| Interval::point(side.midpoint())));
            for &slot in &self.case.revisable {
                self.case.atoms.get(&slot).into_iter().for_each(|atom| self.sharpen(atom));
                self.on_box.evaluate(&self.case.tape, [slot]);
            }
        }
        self.decide_inner(&[])
    }

    /// Whether a point of the box is deciding, if the functions of `solved` are zero there.
    pub(super) fn evaluate_at_root(
        &mut self,
        inputs: &[Interval],
        solved: &[(usize, &Atom)],
    ) -> Holds {
        self.evaluate_values(inputs);
        self.decide_inner(solved)
    }

    /// Evaluates the logic again with the `solved` equations true and, which takes far longer, with
    /// the inner quantifiers decided.
    fn decide_inner(&mut self, solved: &[(usize, &Atom)]) -> Holds {
        let Case { tape, inner, revisable, .. } = self.case;
        if self.verdict() == Holds::Undecided && !(inner.is_empty() && solved.is_empty()) {
            for &slot in revisable {
                let left = self.limit.after(self.work);
                match self.limit.is_reached(self.work) {
                    true => self.on_box.evaluate(tape, [slot]),
                    false => self.work += inner.evaluate(tape, &mut self.on_box, slot, left),
                }
                if solved.iter().any(|equation| equation.0 == slot) {
                    self.on_box.set_truth(slot, Interval::ONE);
                }
            }
        }
        self.verdict()
    }

    pub(super) fn evaluate_values(&mut self, inputs: &[Interval]) {
        let Case { tape, value_steps, value_work, .. } = self.case;
        inputs.iter().enumerate().for_each(|(slot, &side)| self.on_box.set_input(slot, side));
        self.on_box.evaluate(tape, tape.inputs..*value_steps);
        self.work += value_work;
    }

    pub(super) fn evaluate_slopes(&mut self) {
        let Case { tape, value_steps, slope_work, .. } = self.case;
        self.on_box.evaluate(tape, *value_steps..tape.steps.len());
        self.work += slope_work;
    }

    pub(super) fn evaluate_centre(&mut self, centre: impl Iterator<Item = Interval>) {
        let Case { tape, value_steps, value_work, .. } = self.case;
        centre.enumerate().for_each(|(slot, side)| self.at_centre.set_input(slot, side));
        self.at_centre.evaluate(tape, tape.inputs..*value_steps);
        self.work += value_work;
    }

    /// The slopes of a function by each input that it depends on, if it is Lipschitz on the box.
    pub(super) fn slopes(&self, atom: &Atom) -> Option<impl Iterator<Item = (usize, Interval)>> {
        let values = &self.on_box;
        let slope = |&(input, slot): &(usize, usize)| {
            (input, if values.is_defined(slot) { values.ranges[slot] } else { Interval::ENTIRE })
        };
        values.is_lipschitz(atom.function).then(|| atom.slopes.iter().map(slope))
    }

    /// By the mean value theorem, a Lipschitz function differs from its value at the centre by its
    /// slopes times the offsets.
    fn sharpen(&mut self, atom: &Atom) {
        let Some(slopes) = self.slopes(atom) else { return };
        let (ranges, centre) = (&self.on_box.ranges, &self.at_centre.ranges);
        let add =
            |sum, (input, slope): (usize, Interval)| sum + slope * (ranges[input] - centre[input]);
        let form: Interval = slopes.fold(centre[atom.function], add);
        self.on_box.ranges[atom.function] = ranges[atom.function].intersect(form);
    }

    pub(super) fn is_defined(&self) -> bool {
        self.on_box.is_defined(self.case.root)
    }

    /// A value at which the body is undefined is a counterexample, and no example.
    fn verdict(&self) -> Holds {
        let (range, is_defined) = (self.on_box.ranges[self.case.root], self.is_defined());
        let (may_be_true, may_be_false) = (range.contains(1.0), range.contains(0.0));
        let (may_decide, may_not) = match self.case.quantifier {
            Quantifier::Forall => (may_be_true || !is_defined, may_be_false),
            Quantifier::Exists => (may_be_true, may_be_false || !is_defined),
        };
        match (may_decide, may_not) {
            (true, true) => Holds::Undecided,
            (true, false) => Holds::Everywhere,
            (false, _) => Holds::Nowhere,
        }
    }

    /// The box that was last evaluated, narrowed to the points that are `deciding` or to those that
    /// are not. `None` if there is no such point.
    pub(super) fn narrowed(&mut self, deciding: bool) -> Option<&[Interval]> {
        let (case, is_defined) = (self.case, self.is_defined());
        let natural = &self.on_box.ranges[..case.value_steps];
        self.projected.clear();
        self.projected.extend_from_slice(natural);
        // A projection drops the points at which the condition is undefined, and those may be wanted.
        if is_defined || deciding == (case.quantifier == Quantifier::Exists) {
            self.projected[case.root] = Interval::point(f64::from(deciding));
            self.work += PROJECTION_WORK * case.cone.len() as u64;
            case.tape.project(&case.cone, natural, &mut self.projected).then_some(())?;
        }
        let inputs = &self.projected[..case.tape.inputs];
        inputs.iter().all(|side| !side.is_empty()).then_some(inputs)
    }

    /// The largest margin by which a point of the box may be deciding.
    pub(super) fn margin(&mut self) -> f64 {
        let ranges = &self.on_box.ranges;
        let other = |slot: usize| ranges[slot].lo + ranges[slot].hi - 1.0;
        self.case.fill_margins(&mut self.margins, |slot| ranges[slot], other);
        let may_be_undefined = self.case.quantifier == Quantifier::Forall && !self.is_defined();
        if may_be_undefined { f64::INFINITY } else { self.margins[self.case.root] }
    }

    /// Follows the undecided conditions down from the root, after a call of [`margin`](Self::margin).
    pub(super) fn open(&self, operands: Operands) -> Open<'a> {
        let (case, ranges) = (self.case, &self.on_box.ranges);
        let mut open = Open { atoms: Vec::new(), is_plain: self.is_defined() };
        let mut is_reached = vec![false; case.root + 1];
        is_reached[case.root] = true;
        for &slot in case.logic.iter().rev() {
            if !is_reached[slot] || ranges[slot].is_point() {
                continue;
            }
            let [a, b] = match (case.tape.steps[slot], case.atoms.get(&slot)) {
                (_, Some(atom)) => {
                    open.atoms.push((slot, atom));
                    continue;
                }
                (Step::Binary(Binary::Max, a, b), _) if operands == Operands::Likelier => {
                    let rank = |own: u32| (ranges[own as usize].hi, self.margins[own as usize]);
                    [if rank(a) >= rank(b) { a } else { b }; 2]
                }
                (Step::Binary(_, a, b), _) => [a, b],
                (Step::Select(test, a, b), _) if ranges[test as usize].is_point() => {
                    [if ranges[test as usize].lo > 0.0 { a } else { b }; 2]
                }
                _ => {
                    open.is_plain = false;
                    continue;
                }
            };
            (is_reached[a as usize], is_reached[b as usize]) = (true, true);
        }
        open
    }
}
