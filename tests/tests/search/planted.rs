//! Random systems with a planted root, which must survive every contractor and be reported once.

use rand::prelude::*;
use solver::{Contractor, Interval, Options, Proof, Status};

use crate::formula::{Formula, as_box, plant};
use crate::{box_consistency_on_every_box, cases, holds, reaches, solve_within};

struct Planted {
    point: Vec<f64>,
    text: String,
    formulas: Vec<Formula>,
}

fn planted(seed: u64) -> Planted {
    let mut random = SmallRng::seed_from_u64(seed);
    let count = random.random_range(1..=4);
    let (point, mut text) = plant(&mut random, count);
    let (mut pool, mut formulas) = (Vec::new(), Vec::new());
    for index in 0..count {
        // The linear term makes it unlikely that the solutions form a curve.
        let slope = *[-1.625, -0.625, 0.375, 1.375].choose(&mut random).unwrap();
        let formula =
            Formula::random(&mut random, &point, 3, &mut pool) + Formula::Variable(index) * slope;
        text += &format!("{} = {};\n", formula.text(&[]), formula.text(&point));
        formulas.push(formula);
    }
    Planted { point, text, formulas }
}

fn corners_and_middle(bounds: &[Interval]) -> impl Iterator<Item = Vec<f64>> {
    let corner = move |bits: usize| {
        let sides = bounds.iter().enumerate();
        sides.map(|(index, side)| [side.lo(), side.hi()][bits >> index & 1]).collect()
    };
    let middle = bounds.iter().map(|side| side.midpoint()).collect();
    (0..1 << bounds.len()).map(corner).chain([middle])
}

/// At a pole or a jump the range on a tiny box holds zero too. But there it is not tiny, and nor
/// is the residual nearly straight, as at a very steep root: across a jump it bends by its whole range.
fn is_root(bounds: &[Interval], residual: impl Fn(&[Interval]) -> Interval) -> bool {
    // Taken at points, since over the box this evaluator can overestimate the range.
    let samples: Vec<_> =
        corners_and_middle(bounds).map(|sample| residual(&as_box(&sample))).collect();
    let spread = samples.iter().copied().fold(Interval::ZERO, Interval::hull).width();
    let (&middle, corners) = samples.split_last().unwrap();
    let mut bends = corners.iter().zip(corners.iter().rev()).map(|(&a, &b)| a + b - middle * 2.0);
    let is_tiny = spread < 1e-6 + 1e12 * bounds.iter().map(|side| side.width()).sum::<f64>();
    let is_straight = residual(bounds).is_bounded()
        && bends.all(|bend| !bend.is_empty() && bend.mignitude() < 0.5 * spread);
    residual(bounds).contains(0.0) && (is_tiny || is_straight)
}

#[test]
fn the_check_of_proved_boxes_tells_a_steep_root_from_a_pole_or_a_jump() {
    let bounds = [Interval::new(-1e-15, 2e-15)];
    assert!(is_root(&bounds, |x| x[0] * 1e14));
    assert!(!is_root(&bounds, |x| Interval::ONE / x[0]));
    assert!(!is_root(&bounds, |x| x[0].floor() + 0.01));
}

#[test]
fn the_search_reports_a_planted_root_once_and_proves_no_false_one() {
    let (mut complete, mut proved) = (0, 0);
    for seed in cases(300) {
        let Planted { point, text, formulas } = planted(seed);
        let answer = solve_within(&text, Options::new().witness(&as_box(&point)), 2_000);
        let holders: Vec<_> =
            answer.solutions().iter().filter(|solution| holds(solution.bounds(), &point)).collect();
        if answer.status() == Status::Complete {
            let on_a_set = holders.iter().any(|holder| {
                holder.proof() == Proof::Inner || holder.doubt() == Some(solver::Doubt::Edge)
            });
            assert!(
                holders.len() == 1 || on_a_set,
                "seed {seed}: {} boxes hold {point:?}\n{text}",
                holders.len()
            );
            complete += 1;
            proved += usize::from(holders[0].proof() > Proof::Unknown);
        } else {
            assert!(
                !holders.is_empty() || answer.pending().any(|bounds| holds(bounds, &point)),
                "seed {seed}\n{text}"
            );
        }
        for solution in answer
            .solutions()
            .iter()
            .filter(|solution| matches!(solution.proof(), Proof::Unique | Proof::Boundary))
        {
            let has_root = |bounds: &[Interval]| {
                formulas.iter().all(|formula| {
                    is_root(bounds, |inputs| formula.value(inputs) - formula.value(&as_box(&point)))
                })
            };
            // Exact algebra proves roots that lie on a jump. They show only on the face of the box
            // where the planted values are held, and a root there is one of the box.
            let held = |(&side, &value): (&Interval, &f64)| match side.contains(value) {
                true => Interval::point(value),
                false => side,
            };
            let face: Vec<Interval> = solution.bounds().iter().zip(&point).map(held).collect();
            assert!(
                has_root(solution.bounds()) || has_root(&face),
                "seed {seed}: {solution:?}\n{text}"
            );
        }
    }
    let systems = cases(300).count();
    println!(
        "{systems} systems: {complete} searched completely, {proved} with the planted root proved"
    );
    // Long runs reach 99% in both. The slack is for the luck of a few hundred seeds.
    assert!(reaches(complete, 98, systems), "only {complete} searches were complete");
    assert!(reaches(proved, 97, systems), "only {proved} planted roots were proved");
}

#[test]
fn no_contractor_removes_a_planted_root() {
    for seed in cases(120) {
        let Planted { point, text, .. } = planted(1 << 32 | seed);
        let listed = Contractor::ALL.iter().map(|&only| (only, Options::new().contractors([only])));
        for (contractor, options) in
            listed.chain([(Contractor::Box, box_consistency_on_every_box())])
        {
            let answer = solve_within(&text, options.witness(&as_box(&point)), 1);
            let mut boxes =
                answer.solutions().iter().map(solver::Solution::bounds).chain(answer.pending());
            assert!(
                boxes.any(|bounds: &[Interval]| holds(bounds, &point)),
                "seed {seed}: {contractor:?} lost {point:?}\n{text}"
            );
        }
    }
}
