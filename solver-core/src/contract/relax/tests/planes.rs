//! The strip and the cuts of a single step hold at each point of its box where it is defined.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use solver_symbolic::graph::{Binary, Unary};

use super::oracle::{Point, empty_tape, random_step, range_about};
use crate::contract::relax::affine::{Forms, sloped_operands, strip_of};
use crate::contract::relax::linearize::{Strip, TINY};
use crate::number::interval::Interval;
use crate::number::matrix::testing::{Data, Share, exact};
use crate::tape::{Slot, Step, Tape};

const CASES: usize = 1500;

/// A step on two inputs, and the range of each slot over a box.
#[derive(Debug)]
struct Case {
    tape: Tape,
    slot: Slot,
    ranges: Vec<Interval>,
}

impl Case {
    fn new(steps: &[Step], inputs: [Interval; 2]) -> Self {
        let (mut lowering, mut ranges) = (empty_tape(2), inputs.to_vec());
        for &step in steps {
            let slot = lowering.push(step);
            ranges.push(lowering.tape.range_of(slot as usize, &ranges));
        }
        Self { tape: lowering.tape, slot: ranges.len() as Slot - 1, ranges }
    }

    fn random(data: Data, random: &mut SmallRng) -> Self {
        let mut inputs = [(); 2].map(|()| range_about(data.number(random), data, random));
        let step = random_step(random, Unary::ALL, 0, 1);
        if matches!(step, Step::Binary(Binary::Pow, ..)) && random.random() {
            let exponent = *[-2.5, -0.5, 0.0, 0.3, 0.5, 1.0, 1.1, 3.5_f64].choose(random).unwrap();
            inputs = [inputs[0].abs(), Interval::point(exponent)];
            inputs[1].hi = if random.random() { exponent } else { exponent.next_up() };
        }
        if random.random_ratio(1, 20) {
            return Self::new(&[Step::Unary(Unary::Ln, 0), Step::Multiply(0, 2)], inputs);
        }
        Self::new(&[step], inputs)
    }

    /// The corners, where most planes touch, and the centre, zero and other points of the box.
    fn points(&self, extra: [f64; 2], random: &mut SmallRng) -> Vec<Point> {
        let [first, second] = [0, 1].map(|slot| {
            let side = self.ranges[slot];
            let values =
                [side.lo, side.hi, side.midpoint(), 0.0, extra[slot], inside(side, random)];
            values.into_iter().filter(|&value| side.contains(value)).collect::<Vec<_>>()
        });
        let mut reads_second = false;
        self.tape.for_each_operand(self.slot as usize, |operand| reads_second |= operand == 1);
        let second = if reads_second { &second[..] } else { &second[..1] };
        let pairs = first.iter().flat_map(|&a| second.iter().map(move |&b| Point::new(&[a, b])));
        pairs.filter_map(|mut point| point.follow(&self.tape).then_some(point)).collect()
    }

    /// The strip, and the operands that its slopes belong to.
    fn strip(&self) -> (Strip, [Slot; 2]) {
        let (slot, step) = (self.slot as usize, self.tape.steps[self.slot as usize]);
        (strip_of(step, slot, &self.ranges).unwrap(), sloped_operands(step))
    }

    /// Checks the cut that `vertex` calls for. Returns whether there was one, with a finite bound.
    fn check_cut(&self, vertex: Vec<f64>, random: &mut SmallRng) -> bool {
        let mut forms = Forms::default();
        (forms.ranges, forms.vertex) = (self.ranges.clone(), vertex);
        let Some(cut) = forms.cut(&self.tape, self.slot) else { return false };
        for point in self.points([forms.vertex[0], forms.vertex[1]], random) {
            assert!(point.fits(&cut.terms, cut.allowed), "{self:?}: {cut:?} at {point:?}");
        }
        cut.allowed != Interval::ENTIRE
    }
}

fn inside(side: Interval, random: &mut SmallRng) -> f64 {
    let share: f64 = random.random();
    let value = share * side.lo.max(-1e306) + (1.0 - share) * side.hi.min(1e306);
    value.clamp(side.lo, side.hi)
}

#[test]
fn a_strip_holds_its_step() {
    let mut random = SmallRng::seed_from_u64(1);
    for (data, percent) in Data::ALL.into_iter().zip([70, 75, 35, 60, 50]) {
        let mut finite = Share::default();
        for _ in 0..CASES {
            let case = Case::random(data, &mut random);
            let (strip, [a, b]) = case.strip();
            let Strip { slopes, constant, error } = strip;
            finite.count(error.is_finite());
            if !error.is_finite() {
                continue;
            }
            let error = exact(error) * exact(1.0 + 2.0 * f64::EPSILON) + exact(TINY);
            let terms = [(case.slot, 1.0), (a, -slopes[0]), (b, -slopes[1])];
            for point in case.points([0.0; 2], &mut random) {
                let (lo, hi) = (exact(constant) - &error, exact(constant) + &error);
                assert!(
                    point.admits(&terms, Some(lo), Some(hi)),
                    "{case:?}: {strip:?} at {point:?}"
                );
            }
        }
        finite.require(percent, data);
    }
}

#[test]
fn a_strip_on_a_narrow_box_is_far_thinner_than_the_range() {
    let is_smooth =
        |function: &&Unary| !matches!(function, Unary::Sign | Unary::Floor | Unary::Ceil);
    let steps = (Unary::ALL.iter().filter(is_smooth).map(|&function| Step::Unary(function, 0)))
        .chain(super::oracle::binary_steps().map(|function| Step::Binary(function, 0, 1)))
        .chain([-3, 2, 3, 6].map(|exponent| Step::Power(0, exponent)))
        .chain([Step::Multiply(0, 1), Step::Divide(0, 1)]);
    for step in steps {
        let start = if step == Step::Unary(Unary::Acosh, 0) { 1.5 } else { 0.5 };
        let case = Case::new(&[step], [start, 2.0].map(|lo| Interval::new(lo, lo + 1e-4)));
        assert!(case.strip().0.error < 1e-3 * case.ranges[2].width(), "{step:?}");
    }
}

#[test]
fn a_cut_holds_its_step() {
    let mut random = SmallRng::seed_from_u64(2);
    for (data, percent) in Data::ALL.into_iter().zip([65, 70, 30, 60, 50]) {
        let mut found = Share::default();
        for _ in 0..CASES {
            let case = Case::random(data, &mut random);
            // The simplex is not trusted, so its vertex may be anywhere.
            let mut place = |&side: &Interval| match random.random_range(0..20) {
                0 => f64::NAN,
                1 => data.number(&mut random),
                _ if side.is_empty() => 0.0,
                _ => inside(side, &mut random),
            };
            let vertex = case.ranges.iter().map(&mut place).collect();
            found.count(case.check_cut(vertex, &mut random));
        }
        found.require(percent, data);
    }
}

#[test]
fn a_cut_holds_for_the_most_extreme_exponents() {
    let mut random = SmallRng::seed_from_u64(3);
    let inputs = [Interval::new(0.5, 1.5), Interval::ZERO];
    for exponent in [i64::MIN, i64::MIN + 1, -(1 << 53), 1 << 53, (1 << 53) + 1, i64::MAX] {
        for touch in [0.75, 1.0, 1.25] {
            let case = Case::new(&[Step::Power(0, exponent)], inputs);
            let found = case.check_cut(vec![touch, 0.0, 0.0], &mut random);
            assert!(found || touch != 1.0 || exponent == i64::MIN, "{exponent}");
        }
    }
}
