//! Picks points that are spread over an answer, and proves each.
//!
//! Each box offers candidates, a large inner box many. They are parted again and again across the
//! middle of their hull, each half getting its share of the points, and one at least.

use super::probe::Probe;
use super::touching::share_of;
use crate::number::cut::{extent, nearest_to_zero};
use crate::number::interval::Interval;
use crate::problem::{Proof, Solution};
use crate::prove::hull_of;
use crate::search::found::is_root;

/// There are at least this many candidates for each point, where the boxes can be divided.
const CANDIDATES_PER_POINT: usize = 8;
/// A point is sought in this many candidates before its turn is passed on.
const MOST_TRIES: usize = 24;

/// A box in which to look for a point.
#[derive(Clone)]
struct Candidate<'a> {
    bounds: Vec<Interval>,
    source: &'a Solution,
}

/// At most `count` small boxes that share no point, each proved to hold a solution.
/// A wholly finite model has no `probe`, and needs none.
pub(in crate::search) fn sample(
    probe: Option<&mut Probe<'_>>,
    cover: &[Solution],
    count: usize,
    interrupted: &dyn Fn() -> bool,
) -> Vec<Solution> {
    let mut candidates = candidates(cover, count, interrupted);
    let whole = hull_of(candidates.iter().map(|candidate| &candidate.bounds[..]));
    let mut sampler =
        Sampler { probe, interrupted, whole, points: Vec::new(), seen: Default::default() };
    // A candidate that has been tried is taken out, so a second pass makes up for those that failed.
    while sampler.points.len() < count && !candidates.is_empty() {
        let (before, mut left) = (sampler.points.len(), Vec::new());
        sampler.pick(std::mem::take(&mut candidates), count - before, &mut left);
        if sampler.points.len() > before {
            candidates = left;
        }
    }
    sampler.points
}

/// Inner boxes stand for a region better than its edge does, so they go alone if there are any.
fn candidates<'a>(
    cover: &'a [Solution],
    count: usize,
    interrupted: &dyn Fn() -> bool,
) -> Vec<Candidate<'a>> {
    let has_inner = cover.iter().any(|source| source.proof() == Proof::Inner);
    let is_promising = |source: &&Solution| match source.proof() {
        Proof::Unknown => !has_inner && source.doubt().is_some_and(|doubt| doubt.is_of_a_set()),
        proof => proof >= Proof::Exists,
    };
    let whole_box = |source: &'a Solution| Candidate {
        bounds: source.bounds().iter().map(|&side| window(side)).collect(),
        source,
    };
    let mut all: Vec<Candidate> = cover.iter().filter(is_promising).map(whole_box).collect();
    let whole = hull_of(all.iter().map(|candidate| &candidate.bounds[..]));
    let widest = |candidate: &Candidate| {
        let shares = candidate.bounds.iter().zip(&whole).map(|(&side, &all)| share_of(side, all));
        let widest = shares.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        widest.filter(|_| !is_indivisible(candidate.source)).unwrap_or((0, 0.0))
    };
    // The largest are halved until there are enough new ones, or all are about of a size.
    let wanted = all.len() + CANDIDATES_PER_POINT.saturating_mul(count);
    while all.len() < wanted && !interrupted() {
        let largest = all.iter().map(|candidate| widest(candidate).1).fold(0.0, f64::max);
        let before = all.len();
        for index in 0..before {
            let (position, share) = widest(&all[index]);
            let side = all[index].bounds.get(position).copied().unwrap_or(Interval::ZERO);
            let middle = side.midpoint();
            if share > largest / 2.0 && side.lo < middle && middle < side.hi {
                let mut other = all[index].clone();
                (all[index].bounds[position].hi, other.bounds[position].lo) = (middle, middle);
                all.push(other);
            }
        }
        if all.len() == before {
            break;
        }
    }
    all
}

/// A bounded part of a side, next to its value nearest to zero.
fn window(side: Interval) -> Interval {
    let reach = 1.0 + side.mignitude();
    let near = Interval::new(-reach, reach) + nearest_to_zero(side);
    if side.is_bounded() {
        side
    } else {
        side.intersect(near).intersect(Interval::new(f64::MIN, f64::MAX))
    }
}

/// Whether a box stands for one solution: a simple root, or a multiple one that a merge has proved.
fn is_indivisible(source: &Solution) -> bool {
    is_root(source) || (source.proof() == Proof::Exists && source.proof_region().is_none())
}

struct Sampler<'a, 'b> {
    probe: Option<&'a mut Probe<'b>>,
    interrupted: &'a dyn Fn() -> bool,
    whole: Vec<Interval>,
    points: Vec<Solution>,
    /// The bits of the points' lower corners. Two candidates may meet in a point.
    seen: rustc_hash::FxHashSet<Vec<u64>>,
}

impl Sampler<'_, '_> {
    /// How much of the set a candidate stands for: its volume if it is inner, and else its length.
    fn weight(&self, candidate: &Candidate) -> f64 {
        let sides = candidate.bounds.iter().zip(&self.whole).filter(|(side, _)| !side.is_point());
        let shares = sides.map(|(&side, &all)| share_of(side, all));
        match candidate.source.proof() {
            Proof::Inner => shares.product(),
            _ => shares.map(|share| share * share).sum::<f64>().sqrt(),
        }
    }

    /// Adds up to `count` points, and puts the candidates that it has not tried in `left`.
    fn pick<'c>(
        &mut self,
        candidates: Vec<Candidate<'c>>,
        count: usize,
        left: &mut Vec<Candidate<'c>>,
    ) {
        let mut waiting = vec![(candidates, count)];
        while let Some((mut candidates, count)) = waiting.pop()
            && !(self.interrupted)()
        {
            let centre = |candidate: &Candidate, side: usize| candidate.bounds[side].midpoint();
            let range = |side: usize| {
                let centres = candidates.iter().map(|one| Interval::point(centre(one, side)));
                centres.fold(Interval::EMPTY, Interval::hull)
            };
            let ranges: Vec<Interval> = (0..self.whole.len()).map(range).collect();
            let share = |side: usize| share_of(ranges[side], self.whole[side]);
            let side = (0..ranges.len()).max_by(|&a, &b| share(a).total_cmp(&share(b)));
            let Some(side) = side.filter(|&side| count > 1 && extent(ranges[side]) > 0.0) else {
                self.pick_one(&mut candidates, &ranges);
                left.append(&mut candidates);
                continue;
            };
            let middle = ranges[side].midpoint().min(ranges[side].hi.next_down());
            let (lower, upper): (Vec<_>, Vec<_>) =
                candidates.into_iter().partition(|one| centre(one, side) <= middle);
            let [below, above] =
                [&lower, &upper].map(|half| half.iter().map(|one| self.weight(one)).sum::<f64>());
            let fair = (count as f64 * below / (below + above)).round() as usize;
            let for_lower =
                fair.max(count.saturating_sub(upper.len())).min(lower.len()).clamp(1, count - 1);
            waiting.extend([(upper, count - for_lower), (lower, for_lower)]);
        }
    }

    /// Tries the candidates that are nearest to the middle of `ranges`, until one gives a point.
    fn pick_one(&mut self, candidates: &mut Vec<Candidate>, ranges: &[Interval]) {
        let distance = |candidate: &Candidate| -> f64 {
            let offsets = candidate.bounds.iter().zip(ranges).zip(&self.whole).map(
                |((side, range), &all)| {
                    share_of(
                        Interval::point(side.midpoint()).hull(Interval::point(range.midpoint())),
                        all,
                    )
                },
            );
            offsets.map(|offset| offset * offset).sum()
        };
        candidates.sort_by_cached_key(|one| std::cmp::Reverse(distance(one).to_bits()));
        for _ in 0..MOST_TRIES {
            let Some(candidate) = candidates.pop() else { return };
            let corner =
                |point: &Solution| point.bounds().iter().map(|side| side.lo.to_bits()).collect();
            if let Some(point) =
                self.prove(&candidate).filter(|point| self.seen.insert(corner(point)))
            {
                return self.points.push(point);
            }
        }
    }

    fn prove(&mut self, candidate: &Candidate) -> Option<Solution> {
        if is_root(candidate.source) {
            return Some(candidate.source.clone());
        }
        if candidate.source.proof() != Proof::Inner {
            let probe = self.probe.as_mut()?;
            return probe
                .prove_in(&candidate.bounds)
                .or_else(|| probe.prover.prove_exactly_near(probe.compiled, &candidate.bounds))
                .or_else(|| is_indivisible(candidate.source).then(|| candidate.source.clone()));
        }
        // Every point of an inner box is a solution.
        let middle = |side: &Interval| Interval::point(side.midpoint());
        let point: Vec<Interval> = candidate.bounds.iter().map(middle).collect();
        Some(Solution::claim(&point, Proof::Exists, None))
    }
}
