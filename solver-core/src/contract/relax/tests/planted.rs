//! The whole relaxation keeps a point that satisfies random constraints with only rounding to spare.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver_symbolic::graph::{Comparison, Unary};

use super::oracle::{Point, empty_tape, random_step, range_about};
use crate::contract::hull::{Hull, HullPlan, Start, WakeThreshold};
use crate::contract::relax::{Cuts, Layout, Relaxation, TaylorRows};
use crate::number::batch::Path;
use crate::number::interval::Interval;
use crate::number::matrix::testing::{Data, Share};
use crate::tape::{Granularity, Lowering, Requirement, Slot, Step, Tape};

const CASES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Steps {
    Any,
    /// These are relaxed with Taylor forms, and so without an objective.
    MostlyPolynomial,
}

impl Steps {
    /// Taylor forms take every function by its affine strip, so the elementary ones serve for them.
    fn functions(self) -> &'static [Unary] {
        let is_drawn = |own: &&Unary| self == Self::Any || **own != Unary::Erf;
        &Unary::ALL[..Unary::ALL.iter().take_while(is_drawn).count()]
    }
}

#[derive(Debug)]
struct Model {
    steps: Steps,
    tape: Tape,
    /// The last is the objective.
    rows: Vec<Requirement>,
    inputs: Vec<Interval>,
    point: Point,
}

fn random_sum(lowering: &mut Lowering, slots: &[Slot], data: Data, random: &mut SmallRng) -> Slot {
    let number = |random: &mut SmallRng| {
        let value = if data == Data::Mixed && random.random() { data } else { Data::Ordinary }
            .number(random);
        let width = [0.0, 0.0, 2e-16, 1e-10][random.random_range(0..4)];
        Interval::new(value, value + width * value.abs())
    };
    let always = slots[random.random_range(0..slots.len())];
    let mut terms = Vec::new();
    for &slot in slots {
        if slot == always || random.random() {
            terms.push((number(random), slot));
        }
    }
    let offset = if random.random() { number(random) } else { Interval::ZERO };
    lowering.sum(terms, offset)
}

impl Model {
    /// `None` if some step is undefined at the point.
    fn random(steps: Steps, data: Data, random: &mut SmallRng) -> Option<Self> {
        let values: Vec<f64> =
            (0..random.random_range(1..=3)).map(|_| data.number(random)).collect();
        let (mut lowering, mut point) = (empty_tape(values.len()), Point::new(&values));
        let mut slots: Vec<Slot> = (0..values.len() as Slot).collect();
        let most_steps = if steps == Steps::Any { 4 } else { 7 };
        for _ in 0..random.random_range(0..=most_steps) {
            let [a, b, c] = [(); 3].map(|()| slots[random.random_range(0..slots.len())]);
            let slot = match random.random_range(0..12) {
                0 | 1 => random_sum(&mut lowering, &slots, data, random),
                2..9 if steps == Steps::MostlyPolynomial => lowering.push(Step::Multiply(a, b)),
                9 | 10 if steps == Steps::MostlyPolynomial => {
                    lowering.push(Step::Power(a, random.random_range(2..=4)))
                }
                2 => {
                    let test = lowering.push(Step::Test(Comparison::LessEqual, c));
                    lowering.push(Step::Select(test, a, b))
                }
                3 => {
                    let logarithm = lowering.push(Step::Unary(Unary::Ln, a));
                    lowering.push(Step::Multiply(a, logarithm))
                }
                _ => lowering.push(random_step(random, steps.functions(), a, b)),
            };
            slots.extend(Some(slot).filter(|slot| !slots.contains(slot)));
        }
        let count = random.random_range(1..=values.len() + 1);
        let roots: Vec<Slot> =
            (0..=count).map(|_| random_sum(&mut lowering, &slots, data, random)).collect();
        point.follow(&lowering.tape).then_some(())?;
        let mut row = |&slot: &Slot| {
            let value = point.range(slot);
            let target = match random.random_range(0..5) {
                _ if slot == roots[count] => Interval::ENTIRE,
                0 => Interval::new(value.lo, f64::INFINITY),
                1 => Interval::new(f64::NEG_INFINITY, value.hi),
                _ => value,
            };
            Requirement { slot, target }
        };
        let rows = roots.iter().map(&mut row).collect();
        let inputs = values.iter().map(|&value| range_about(value, data, random)).collect();
        Some(Self { steps, tape: lowering.tape, rows, inputs, point })
    }

    /// Propagates and relaxes a few times, and checks each claim at the point. Returns whether the
    /// relaxation gained on propagation.
    fn check(&self, relaxation: &mut Relaxation, path: Path, cuts: Cuts) -> bool {
        let Self { steps, tape, rows, inputs, point } = self;
        let plan = HullPlan::new(tape, rows, &[], Granularity::Constraints);
        let layout = Layout::new(tape, &plan.coordinates, rows, cuts).unwrap();
        relaxation.taylor =
            (*steps == Steps::MostlyPolynomial).then(|| TaylorRows::new(tape, &layout)).flatten();
        let mut hull = Hull::new(path, tape, &plan, WakeThreshold { ratio: 0.5, least: 0.0 });
        let mut bounds = plan.coordinates.initial.clone();
        bounds[..inputs.len()].copy_from_slice(inputs);
        let objective = rows[rows.len() - 1].slot;
        let (position, mut gained) = (plan.coordinates.position(objective).unwrap(), false);
        for _ in 0..3 {
            assert!(
                hull.narrow(tape, &plan, &mut bounds, Start::All, &|| false).is_ok(),
                "{self:?}"
            );
            let before = bounds.clone();
            assert!(relaxation.build(tape, &layout, &hull, &bounds).is_ok(), "{self:?}");
            for slot in layout.every_slot() {
                let form = relaxation.forms.forms[slot as usize];
                let range = Interval::new(-form.reach, form.reach) + form.centre;
                assert!(point.fits(&[(slot, 1.0)], range), "{form:?} of slot {slot} in {self:?}");
            }
            let range = bounds[position];
            let least = match relaxation.taylor {
                Some(_) => Ok(range.lo),
                None => relaxation.minimize_objective(
                    tape,
                    &layout,
                    range,
                    &mut bounds,
                    &mut Vec::new(),
                ),
            };
            let above = least.map_or(Interval::EMPTY, |least| Interval::new(least, f64::INFINITY));
            assert!(point.fits(&[(objective, 1.0)], above), "{least:?} in {self:?}");
            assert!(relaxation.narrow(&layout, &mut bounds).is_ok(), "{self:?}");
            for (slot, &side) in (0..).zip(&bounds[..inputs.len()]) {
                assert!(point.fits(&[(slot, 1.0)], side), "{bounds:?} in {self:?}");
            }
            // The smear shares its scratch space with the rows, and must leave nothing in it.
            relaxation.add_smear(tape, &layout, 1.0, &mut vec![0.0; tape.steps.len()]);
            assert!(relaxation.forms.weights.iter().all(|&weight| weight == 0.0), "{self:?}");
            relaxation.take_work();
            gained |= above.lo > range.lo || bounds != before;
        }
        gained
    }
}

/// Huge ranges are left out of the program, so with those it can only be shown to do no harm.
#[test]
fn the_relaxation_keeps_a_planted_solution() {
    let mut random = SmallRng::seed_from_u64(1);
    for path in Path::available() {
        let mut relaxation = Relaxation::new(path);
        for (data, percent) in Data::ALL.into_iter().zip([50, 15, 0, 2, 8]) {
            let mut gained = Share::default();
            for _ in 0..CASES {
                if let Some(model) = Model::random(Steps::Any, data, &mut random) {
                    let cuts = if random.random() { Cuts::Wanted } else { Cuts::Off };
                    gained.count(model.check(&mut relaxation, path, cuts));
                }
            }
            gained.require(percent, data);
        }
    }
}

#[test]
fn taylor_forms_keep_a_planted_solution() {
    let mut random = SmallRng::seed_from_u64(2);
    for path in Path::available() {
        let mut relaxation = Relaxation::new(path);
        for (data, percent) in Data::ALL.into_iter().zip([30, 10, 0, 0, 2]) {
            let mut gained = Share::default();
            for _ in 0..CASES {
                if let Some(model) = Model::random(Steps::MostlyPolynomial, data, &mut random) {
                    let has_gained = model.check(&mut relaxation, path, Cuts::Off);
                    gained.count(has_gained && relaxation.taylor.is_some());
                }
            }
            gained.require(percent, data);
        }
    }
}
