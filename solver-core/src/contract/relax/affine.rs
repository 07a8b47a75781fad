//! Affine forms of the constraints over a box.
//!
//! Each variable is its centre plus its radius times an unknown in [-1, 1]. The error of a subterm
//! that several constraints share is one more such unknown, so it cancels between them as the
//! subterm itself would.

use super::linearize::{Strip, TINY, centre_and_radius};
use super::program::Program;
use crate::compile::Coordinates;
use crate::contract::hull::Hull;
use crate::number::interval::Interval;
use crate::tape::{Granularity, Ownership, Requirement, Run, Slot, Step, Tape};

pub(super) const NO_COLUMN: u32 = u32::MAX;
/// A form that reaches further is not used, which keeps underflow in its weights harmless.
const LARGEST_REACH: f64 = 1e140;
const UNDERFLOW: f64 = 1e-155;
/// The dense simplex is not tried on a larger table.
const LARGEST_TABLE: usize = 400_000;
const MOST_STEPS_FOR_CUTS: usize = 1_000;

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) requirement: Requirement,
    /// The place in a box of the range of the constraint as propagation has it.
    kept: Option<usize>,
    cone: Cone,
}

/// The slots that some slot depends on, and a bound on the relative error of a sweep over them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cone {
    slots: Run,
    roundings: f64,
}

/// What the relaxation needs to know of a model. It is shared by all workers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(super) rows: Vec<Row>,
    cones: Vec<Slot>,
    /// Every step of any row, in order.
    pub(super) slots: Vec<Slot>,
    /// For each slot, the unknown that stands for its deviation or its error.
    pub(super) columns: Vec<u32>,
    /// The inputs, which are the first columns.
    pub(super) inputs: Vec<Slot>,
    /// The steps that may get cuts.
    pub(super) curved: Vec<(Slot, Cone)>,
    column_count: usize,
    cost: u64,
}

impl Layout {
    fn add_cone(&mut self, tape: &Tape, root: Slot, seen: &mut [bool]) -> Cone {
        let (start, mut edges) = (self.cones.len(), 8);
        self.cones.extend(tape.cone([root], seen));
        self.cones[start..]
            .iter()
            .for_each(|&slot| tape.for_each_operand(slot as usize, |_| edges += 1));
        Cone {
            slots: Run::since(start, &self.cones),
            roundings: 2.0 * f64::from(edges) * f64::EPSILON,
        }
    }

    /// A guess at the work of pushing every bound.
    pub(crate) fn expected_work(&self) -> u64 {
        self.cost + (self.rows.len() * self.inputs.len() * (40 + self.column_count)) as u64
    }

    pub(super) fn every_slot(&self) -> impl DoubleEndedIterator<Item = Slot> {
        self.inputs.iter().copied().chain(self.slots.iter().copied())
    }

    /// With `cuts`, a small model gets a column for every nonlinear step. `None` if the program would be too large.
    pub(crate) fn new(
        tape: &Tape,
        coordinates: &Coordinates,
        rows: &[Requirement],
        cuts: bool,
    ) -> Option<Self> {
        if rows.is_empty() || rows.len() * rows.len() > LARGEST_TABLE {
            return None;
        }
        let (count, cuts) = (tape.steps.len(), cuts && tape.steps.len() <= MOST_STEPS_FOR_CUTS);
        let shared = Ownership::new(tape, rows, Granularity::Constraints).shared;
        let (mut seen, mut curved) = (vec![false; count], vec![false; count]);
        let mut layout = Self { columns: vec![NO_COLUMN; count], ..Self::default() };
        for slot in tape.cone(rows.iter().map(|row| row.slot), &mut seen) {
            let index = slot as usize;
            curved[index] = !matches!(tape.steps[index], Step::Sum(_));
            tape.for_each_operand(index, |operand| {
                curved[index] |= curved[operand] && layout.columns[operand] == NO_COLUMN
            });
            let own = cuts && !matches!(tape.steps[index], Step::Sum(_) | Step::Constant(_));
            if index < tape.inputs || own || (shared[index] && curved[index]) {
                layout.columns[index] = layout.column_count as u32;
                layout.column_count += 1;
            }
            if index < tape.inputs {
                layout.inputs.push(slot);
            } else {
                layout.slots.push(slot);
                layout.cost += u64::from(tape.cost(index).arithmetic + 3 * tape.cost(index).scalar);
            }
        }
        for &requirement in rows {
            let cone = layout.add_cone(tape, requirement.slot, &mut seen);
            layout.cost += 5 * cone.slots.range().len() as u64;
            layout.rows.push(Row {
                requirement,
                kept: coordinates.position(requirement.slot),
                cone,
            });
        }
        for index in 0..if cuts { layout.slots.len() } else { 0 } {
            let slot = layout.slots[index];
            if !matches!(tape.steps[slot as usize], Step::Sum(_) | Step::Constant(_)) {
                let cone = layout.add_cone(tape, slot, &mut seen);
                layout.curved.push((slot, cone));
            }
        }
        (!layout.inputs.is_empty() && rows.len() * layout.column_count <= LARGEST_TABLE)
            .then_some(layout)
    }
}

/// At every solution, a slot's value is `centre`, plus its operands' deviations from their centres
/// times their slopes, plus its own error.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Form {
    pub(super) centre: f64,
    /// Only for a step with one or two operands. A sum's slopes are its coefficients.
    pub(super) slopes: [f64; 2],
    /// Its own error, with that of the operands that have no column of their own. For an input, its radius.
    pub(super) error: f64,
    /// The part of its own error that comes from its curvature.
    pub(super) curvature: f64,
    /// Bounds its deviation from `centre`.
    pub(super) reach: f64,
    /// It is only known to lie in its range, whatever its operands do.
    pub(super) detached: bool,
}

/// A row as it went into the program: `value = offset - slack / scale`, to within `error`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placed {
    pub(super) slack: usize,
    pub(super) scale: f64,
    pub(super) offset: f64,
    pub(super) error: f64,
}

/// A worker's scratch space for affine forms.
#[derive(Clone, Debug, Default)]
pub(super) struct Forms {
    pub(super) forms: Vec<Form>,
    pub(super) ranges: Vec<Interval>,
    pub(super) weights: Vec<f64>,
    entries: Vec<(u32, f64)>,
    /// The rows of the layout that went into the program, in order.
    pub(super) placed: Vec<(usize, Placed)>,
    /// The value of each slot at the last vertex.
    pub(super) vertex: Vec<f64>,
}

/// The operands to which a step's slopes belong.
#[inline]
pub(super) fn sloped_operands(step: Step) -> [Slot; 2] {
    match step {
        Step::Multiply(a, b)
        | Step::Divide(a, b)
        | Step::Binary(_, a, b)
        | Step::Select(_, a, b) => [a, b],
        Step::Power(a, _) | Step::Unary(_, a) => [a, a],
        _ => [0, 0],
    }
}

impl Forms {
    /// Fills `program` for the box that `hull` has just narrowed. Returns `false` if a
    /// single row refutes the box.
    pub(super) fn build(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        hull: &Hull,
        bounds: &[Interval],
        program: &mut Program,
    ) -> bool {
        let count = tape.steps.len();
        self.forms.resize(count, Form::default());
        self.ranges.resize(count, Interval::ENTIRE);
        self.weights.resize(count, 0.0);
        for &slot in &layout.inputs {
            self.ranges[slot as usize] = bounds[slot as usize];
            self.forms[slot as usize] = detached(bounds[slot as usize]);
        }
        for &slot in &layout.slots {
            let slot = slot as usize;
            self.ranges[slot] = hull.range(slot);
            if self.ranges[slot].is_empty() {
                return false;
            }
            self.forms[slot] = self.form_of(tape, layout, slot);
        }
        program.reset(layout.column_count);
        program.dictionary.work += layout.cost;
        self.placed.clear();
        (0..layout.rows.len()).all(|row| self.place(tape, layout, row, bounds, program))
    }

    #[inline]
    fn form_of(&self, tape: &Tape, layout: &Layout, slot: usize) -> Form {
        let range = |slot: Slot| self.ranges[slot as usize];
        let step = tape.steps[slot];
        let (mut centre, mut reach, mut inherited, mut size) = (0.0, 0.0, 0.0, 0.0);
        let mut add = |slope: f64, operand: usize| {
            let form = &self.forms[operand];
            centre += slope * form.centre;
            size += slope.abs() * form.centre.abs();
            reach += slope.abs() * form.reach;
            inherited +=
                if layout.columns[operand] == NO_COLUMN { slope.abs() * form.error } else { 0.0 };
        };
        let (strip, relative) = if let Step::Sum(index) = step {
            tape.terms_of(index).iter().for_each(|term| add(term.coefficient(), term.slot()));
            let sum = &tape.sums[index as usize];
            let (constant, error) = centre_and_radius(sum.offset);
            (Strip { slopes: [0.0; 2], constant, error }, sum.error)
        } else {
            let strip = match step {
                Step::Multiply(a, b) => Strip::product(range(a), range(b)),
                Step::Power(base, 2) => Strip::square(range(base)),
                Step::Power(base, exponent) => Strip::power(range(base), exponent),
                Step::Divide(a, b) => Strip::quotient(range(a), range(b), self.ranges[slot]),
                Step::Unary(function, x) => Strip::unary(function, range(x)),
                Step::Binary(function, a, b) => Strip::binary(function, range(a), range(b)),
                Step::Select(test, ..) if range(test).is_point() => {
                    Strip::copy_of(usize::from(range(test).lo == 0.0))
                }
                _ => return detached(self.ranges[slot]),
            };
            for (slope, operand) in strip.slopes.into_iter().zip(sloped_operands(step)) {
                if slope != 0.0 {
                    add(slope, operand as usize);
                }
            }
            (strip, 4.0 * f64::EPSILON)
        };
        // `relative` covers the rounding of the centre, and the width of a sum's coefficients.
        let grow = 1.0 + relative;
        let own_error = (strip.error + relative * (size + reach + strip.constant.abs())) * grow
            + TINY * (1.0 + relative * 1e16);
        let reach = (reach + own_error) * grow;
        let plain = detached(self.ranges[slot]);
        let beats_range =
            matches!(step, Step::Sum(_)) || strip.error < plain.error || strip.error == 0.0;
        if !(reach < LARGEST_REACH && beats_range) {
            return plain;
        }
        let error = (own_error + inherited) * grow;
        Form {
            centre: centre + strip.constant,
            slopes: strip.slopes,
            error,
            curvature: strip.error,
            reach,
            detached: false,
        }
    }

    /// Hands the weight of each slot of `cone` down to its operands, from the root on, and calls
    /// `visit` with each weight that is not zero. With `SIZES`, slopes count without their signs.
    #[inline]
    pub(super) fn hand_down<const SIZES: bool>(
        &mut self,
        tape: &Tape,
        cone: impl Iterator<Item = Slot>,
        mut visit: impl FnMut(usize, f64, &Form),
    ) {
        let signed = |slope: f64| if SIZES { slope.abs() } else { slope };
        for slot in cone.map(|slot| slot as usize) {
            let (weight, form) = (std::mem::take(&mut self.weights[slot]), &self.forms[slot]);
            if weight == 0.0 {
                continue;
            }
            visit(slot, weight, form);
            match tape.steps[slot] {
                _ if form.detached => {}
                Step::Sum(index) => {
                    tape.terms_of(index).iter().for_each(|term| {
                        self.weights[term.slot()] += weight * signed(term.coefficient())
                    });
                }
                step => {
                    let [a, b] = sloped_operands(step);
                    self.weights[a as usize] += weight * signed(form.slopes[0]);
                    self.weights[b as usize] += weight * signed(form.slopes[1]);
                }
            }
        }
    }

    fn place(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        index: usize,
        bounds: &[Interval],
        program: &mut Program,
    ) -> bool {
        let Row { requirement: Requirement { slot, target }, kept, cone } = layout.rows[index];
        let allowed = kept.map_or(target, |position| bounds[position]);
        if allowed.is_interior(target) && target != Interval::ENTIRE {
            return true;
        }
        let outcome = self.add_row(tape, layout, &[(slot, 1.0)], cone, allowed, program);
        self.placed.extend(outcome.flatten().map(|placed| (index, placed)));
        outcome.is_some()
    }

    /// Requires a weighted sum of slots of `cone` to lie in `allowed`. Returns `None` if it cannot,
    /// and `Some(None)` if the row would say nothing.
    pub(super) fn add_row(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        terms: &[(Slot, f64)],
        cone: Cone,
        allowed: Interval,
        program: &mut Program,
    ) -> Option<Option<Placed>> {
        let (mut centre, mut error) = (0.0, UNDERFLOW);
        for &(slot, weight) in terms.iter().filter(|term| term.1 != 0.0) {
            let form = &self.forms[slot as usize];
            let private = if layout.columns[slot as usize] == NO_COLUMN { form.error } else { 0.0 };
            // The errors of the weights, times what they multiply, add up to a small share of the reach.
            error += weight.abs() * (private + cone.roundings * form.reach);
            error += if terms.len() > 1 {
                4.0 * f64::EPSILON * (weight * form.centre).abs()
            } else {
                0.0
            };
            centre += weight * form.centre;
        }
        if !(error < LARGEST_REACH && centre.is_finite()) {
            return Some(None);
        }
        let (mut entries, mut size) = (std::mem::take(&mut self.entries), 0.0);
        entries.clear();
        terms.iter().for_each(|&(slot, weight)| self.weights[slot as usize] += weight);
        self.hand_down::<false>(
            tape,
            layout.cones[cone.slots.range()].iter().rev().copied(),
            |slot, weight, form| {
                if layout.columns[slot] != NO_COLUMN {
                    entries.push((layout.columns[slot], weight * form.error));
                    size += (weight * form.error).abs();
                }
            },
        );
        self.entries = entries;
        let grow = 1.0 + cone.roundings;
        let spread = (size + error) * grow;
        if spread.is_nan() || spread >= LARGEST_REACH {
            return Some(None);
        }
        let allowed = allowed.intersect(Interval::new(-spread, spread) + centre);
        let (offset, radius) = centre_and_radius(allowed);
        let constant = offset - centre;
        let error = (error + f64::EPSILON * constant.abs()) * grow;
        let reach = (radius + error) * grow;
        (!allowed.is_empty()).then(|| {
            (size > 0.0 && reach < LARGEST_REACH).then(|| {
                let (slack, scale) =
                    program.add_row(&self.entries, constant, reach, (size + reach) * grow);
                Placed { slack, scale, offset, error }
            })
        })
    }
}

#[inline]
fn detached(range: Interval) -> Form {
    let (centre, radius) = centre_and_radius(range);
    let (centre, radius) =
        if radius < LARGEST_REACH { (centre, radius) } else { (0.0, f64::INFINITY) };
    Form {
        centre,
        slopes: [0.0; 2],
        error: radius,
        curvature: radius,
        reach: radius,
        detached: true,
    }
}
