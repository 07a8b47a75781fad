//! True claims about a crowd of solutions, added and taken in any order, stay true and complete.

use rand::prelude::*;

use super::{Found, Reach, Repeats};
use crate::number::interval::Interval;
use crate::problem::Subject;
use crate::problem::{Doubt, Proof, Solution};

type Point = [f64; 2];

fn holds(bounds: &[Interval], point: &Point) -> bool {
    bounds.iter().zip(point).all(|(side, &value)| side.contains(value))
}

fn count_in(bounds: &[Interval], points: &[Point]) -> usize {
    points.iter().filter(|point| holds(bounds, point)).count()
}

fn widened(random: &mut SmallRng, bounds: &[Interval], most: i32) -> Vec<Interval> {
    let mut margin = || f64::from(random.random_range(0..=most));
    bounds.iter().map(|&side| side + Interval::new(-margin(), margin())).collect()
}

/// Something true of a box near one of the points, as the provers might say it.
fn true_claim(random: &mut SmallRng, points: &[Point]) -> Solution {
    let centre =
        points.choose(random).unwrap().map(|value| value + random.random_range(0..2) as f64);
    let bounds = widened(random, &centre.map(Interval::point), 2);
    if random.random_bool(0.25) {
        return Solution::claim(&bounds, Proof::Unknown, Some(Doubt::Singular));
    }
    let region = widened(random, &bounds, 4);
    let held = count_in(&bounds, points);
    let is_alone = held <= 1 && count_in(&region, points) == held;
    let proofs = [Proof::Unknown, Proof::Boundary, Proof::Exists, Proof::Unique];
    let strongest = match held {
        0 => Proof::Boundary,
        1 => Proof::Unique,
        _ => Proof::Exists,
    };
    let proof = strongest.min(*proofs.choose(random).unwrap().max(proofs.choose(random).unwrap()));
    let subject = if is_alone { Subject::Model } else { Subject::Equations };
    Solution::claim(&bounds, proof, (proof == Proof::Unknown).then_some(Doubt::Edge))
        .with_evidence(region, Vec::new())
        .with_subject(subject)
}

/// A checkpoint forgets the subjects. They come back for the regions that hold at most one solution.
fn saved_and_restored(found: &Found, points: &[Point]) -> Found {
    let mut restored = Found::new(found.reach.clone(), Repeats::Possible);
    for saved in found.save() {
        restored.restore(saved.with_subject(Subject::Equations), |saved| {
            let held = count_in(saved.bounds(), points);
            match saved.proof_region() {
                Some(region) if held <= 1 && count_in(region, points) == held => Subject::Model,
                _ => Subject::Equations,
            }
        });
    }
    restored
}

#[test]
fn merging_and_streaming_lose_no_solution_and_claim_none_twice() {
    let mut unique_boxes = 0;
    for seed in 0..5_000 {
        let random = &mut SmallRng::seed_from_u64(seed);
        let mut points: Vec<Point> = (0..random.random_range(1..=6))
            .map(|_| [16, 4].map(|size| f64::from(random.random_range(0..size))))
            .collect();
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        points.dedup();
        let reach = random.random_bool(0.8).then_some(Reach::Fixed(0.5));
        let (mut found, streams) = (Found::new(reach, Repeats::Possible), random.random_bool(0.5));
        let claims: Vec<Solution> =
            (0..random.random_range(1..=8)).map(|_| true_claim(random, &points)).collect();
        let mut reported = Vec::new();
        for claim in &claims {
            found.add(claim.clone());
            if streams && random.random_bool(0.5) {
                reported.extend(found.take_ready());
            } else if !streams && random.random_bool(0.2) {
                found = saved_and_restored(&found, &points);
            }
        }
        reported.extend(found.finish(|_| None));

        let story = format!("seed {seed}: {points:?}\nadded {claims:?}\nreported {reported:?}");
        for point in &points {
            let proofs =
                || reported.iter().filter(|box_| holds(box_.bounds(), point)).map(Solution::proof);
            let was_found = claims.iter().any(|claim| holds(claim.bounds(), point));
            assert!(!was_found || proofs().count() > 0, "{point:?} is lost, {story}");
            let claimants = proofs().filter(|&proof| proof > Proof::Unknown).count();
            let is_unique = proofs().any(|proof| proof == Proof::Unique);
            assert!(!is_unique || claimants == 1, "{point:?} is claimed twice, {story}");
            unique_boxes += usize::from(is_unique);
        }
        let is_proved = |solution: &Solution| solution.proof() >= Proof::Exists;
        assert!(
            streams || !claims.iter().any(is_proved) || reported.iter().any(is_proved),
            "{story}"
        );
        for solution in &reported {
            let held = count_in(solution.bounds(), &points);
            assert!(solution.proof() < Proof::Exists || held >= 1, "{story}");
            assert!(solution.proof() != Proof::Unique || held == 1, "{story}");
        }
    }
    assert!(unique_boxes > 1_000, "only {unique_boxes} roots stayed unique");
}

#[test]
fn a_group_around_a_root_that_was_given_does_not_hold_it_again() {
    let side = |lo, hi| [Interval::new(lo, hi)];
    let mut found = Found::new(Some(Reach::WidthOr(0.0)), Repeats::Possible);
    let root = Solution::claim(&side(4.0, 5.0), Proof::Unique, None);
    found.add(root.with_evidence(side(3.0, 6.0).to_vec(), Vec::new()).with_subject(Subject::Model));
    assert!(found.take_ready().is_some());
    found.add(Solution::claim(&side(0.0, 9.0), Proof::Unknown, Some(Doubt::Singular)));
    let rest = found.finish(|_| None);
    assert_eq!(
        rest.iter().map(Solution::bounds).collect::<Vec<_>>(),
        [side(0.0, 3.0), side(6.0, 9.0)]
    );
}

#[test]
fn a_point_in_a_box_of_a_curve_is_reported_only_if_it_is_proved_isolated() {
    let square = |lo, hi| vec![Interval::new(lo, hi); 2];
    let point = |at| Solution::claim(&square(at, at), Proof::Unique, None);
    let mut found = Found::new(None, Repeats::Possible);
    let curve = Solution::claim(&square(0.0, 4.0), Proof::Exists, None);
    found.add(curve.with_evidence(square(2.9, 3.1), Vec::new()));
    found.add(point(4.0));
    found.add(point(5.0));
    found.add(point(1.0).with_evidence(square(0.5, 1.5), Vec::new()).with_subject(Subject::Model));
    let reported = found.finish(|_| None);
    assert_eq!(
        reported.iter().map(Solution::bounds).collect::<Vec<_>>(),
        [square(0.0, 4.0), square(5.0, 5.0), square(1.0, 1.0)]
    );
}
