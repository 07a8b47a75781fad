//! Roots that move with uncertain parameters, proved piece by piece of the parameters' ranges.
//!
//! A certificate holds for every value in its piece, and the pieces cover the ranges. So the hull of
//! the roots' boxes holds a root for every value, and its claim is the weakest among the pieces.

use std::collections::VecDeque;

use super::newton::EXACT_RANK;
use super::prover::{FACE_MARGIN, Prover};
use crate::compile::{Compiled, Order};
use crate::number::cut::can_cut;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Holds, Proof, Solution};

/// The parameters' ranges are cut into at most this many pieces, which bounds the work on one group.
const MOST_PIECES: usize = 2_000;
/// A piece with less than this share of the parameters' volume is not cut for a tighter box alone.
const SMALL_PIECE: f64 = 0.01;
/// A root that stays on a limit is `Boundary` only once each parameter is cut to this share.
const FINE_PIECE: f64 = 0.002;
/// A piece with less than this share of each range is as good as one value of the parameters.
const TINY_PIECE: f64 = 1e-9;
/// A side that is narrower than this share of its size, plus this width, is as wide as rounding makes it.
const ROUNDING_SHARE: f64 = 1e-14;
const ROUNDING_WIDTH: f64 = 1e-20;
/// A root's box may reach beyond the group by this share of its width, plus this relative distance,
/// before its piece is cut for a tighter box. Less would give a narrower answer for more pieces.
const OVERHANG_SHARE: f64 = 0.02;
const LEAST_OVERHANG: f64 = 1e-12;

/// A bound or an inequality that a root may be on either side of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Limit {
    Bound { variable: usize },
    Inequality { atom: u32 },
    Propagators,
}

/// A part of the parameters' ranges that waits for its proof.
#[derive(Clone, Debug)]
struct Piece {
    ranges: Vec<Interval>,
    /// Where Newton's method starts.
    start: Vec<f64>,
    /// Set if it was cut from a fine piece whose only doubt was that its root touches limits.
    touching: Option<Touching>,
}

/// A root that may be on either side of some limits.
#[derive(Clone, Debug)]
struct Touching {
    root: Vec<Interval>,
    limits: Vec<Limit>,
}

impl Piece {
    /// The parameter of which it has the largest share, and that share.
    fn widest(&self, compiled: &Compiled) -> Option<(usize, f64)> {
        let ranges = self.ranges.iter().zip(&compiled.problem.parameters);
        let shares = ranges.map(|(&part, &whole)| share_of(part, whole));
        shares.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn halves(self, parameter: usize) -> [Self; 2] {
        let (range, cut) = (self.ranges[parameter], self.ranges[parameter].midpoint());
        [Interval::new(range.lo, cut), Interval::new(cut, range.hi)].map(|half| {
            let mut piece = self.clone();
            piece.ranges[parameter] = half;
            piece
        })
    }
}

/// What trying one piece came to.
enum Verdict {
    /// No root is found, or it is no solution, or time is up. So no claim holds for all values.
    Failed,
    /// The root moves too far over the piece to be certified.
    Uncertified,
    /// The claim about it, and the limits that are in doubt on its box.
    Root(Solution, Vec<Limit>),
}

/// What the accepted pieces prove together.
struct Cover {
    /// Holds the group and each of their roots.
    hull: Vec<Interval>,
    weakest: Proof,
    /// The ranges of the pieces that were accepted on a certificate of their own.
    proved: Vec<Vec<Interval>>,
}

impl Cover {
    fn accept(&mut self, root: &[Interval], proof: Proof) {
        self.hull.iter_mut().zip(root).for_each(|(side, &root)| *side = side.hull(root));
        self.weakest = self.weakest.min(proof);
    }

    /// Accepts the pieces that are left as `Boundary`, if all touch the same limits. A root that lies
    /// on a limit for a whole range of values stays in doubt however finely that is cut. If a limit
    /// is in doubt on only some of the pieces, the root may cross it there, and nothing is claimed.
    fn accept_touching(mut self, left: VecDeque<Piece>) -> Option<Self> {
        let left: Vec<_> = left.into_iter().map(|piece| piece.touching).collect::<Option<_>>()?;
        for Touching { root, limits } in &left {
            if *limits != left[0].limits {
                return None;
            }
            self.accept(root, Proof::Boundary);
        }
        Some(self)
    }
}

/// Whether a root's box is hardly beyond the group.
fn is_near(root: &[Interval], group: &[Interval]) -> bool {
    root.iter().zip(group).all(|(root, &side)| {
        let margin = OVERHANG_SHARE * side.width() + LEAST_OVERHANG * (1.0 + side.magnitude());
        root.is_subset(side + Interval::new(-margin, margin))
    })
}

/// How much of a range a part of it is. It compares radii, since a width can overflow.
fn share_of(part: Interval, whole: Interval) -> f64 {
    part.radius() / whole.radius().max(f64::MIN_POSITIVE)
}

/// The float in a range that has the fewest binary digits.
fn roundest(range: Interval) -> f64 {
    if range.contains(0.0) {
        return 0.0;
    }
    let far = if range.lo > 0.0 { range.hi } else { range.lo };
    let shortened = (0..u64::BITS).map(|digits| f64::from_bits(far.to_bits() >> digits << digits));
    shortened.take_while(|&value| range.contains(value)).last().unwrap_or(far)
}

impl Prover {
    /// Proves that a group of boxes holds a root for every value of the parameters. The box of the
    /// claim covers the group and every such root.
    pub(crate) fn prove_for_all(
        &mut self,
        compiled: &Compiled,
        group: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Solution> {
        self.set_wider_probe(compiled, group, FACE_MARGIN);
        if !compiled.has_fixed_wholes(group)
            || !self.is_probe_bounded()
            || self.read_probe(compiled, Order::Values).is_err()
        {
            return None;
        }
        self.newton.set_equations(&self.demands.equations);
        let Cover { hull, weakest, proved } = self.cover_ranges(compiled, group, interrupted)?;
        let is_alone = weakest == Proof::Exists
            && proved.iter().all(|ranges| {
                self.probe = hull.iter().chain(ranges).copied().collect();
                self.probe_holds_at_most_one(compiled, interrupted)
            });
        Some(Solution::claim(&hull, if is_alone { Proof::Unique } else { weakest }, None))
    }

    /// Bisects the parameters' ranges until the root of each piece is accepted. Returns `None` if
    /// some piece fails, or is still undecided at the end.
    fn cover_ranges(
        &mut self,
        compiled: &Compiled,
        group: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Cover> {
        let mut cover = Cover { hull: group.to_vec(), weakest: Proof::Exists, proved: Vec::new() };
        let mut waiting = VecDeque::from([Piece {
            ranges: compiled.problem.parameters.clone(),
            start: self.probe.iter().map(|side| side.midpoint()).collect(),
            touching: None,
        }]);
        // A binary tree has about twice as many nodes as leaves.
        for _ in 0..2 * MOST_PIECES {
            let Some(mut piece) = waiting.pop_front() else { break };
            let verdict = self.judge_piece(compiled, &mut piece, interrupted);
            let (widest, share) = piece.widest(compiled)?;
            let is_small = share.powi(piece.ranges.len() as i32) < SMALL_PIECE;
            match verdict {
                Verdict::Failed => return None,
                Verdict::Root(root, _)
                    if is_small
                        && root.proof() < Proof::Exists
                        && self.fails_at_a_round_value(compiled, &piece, interrupted) =>
                {
                    return None;
                }
                Verdict::Root(root, _)
                    if (is_small && root.proof() > Proof::Unknown)
                        || (root.proof() >= Proof::Exists && is_near(root.bounds(), group)) =>
                {
                    cover.accept(root.bounds(), root.proof());
                    cover.proved.push(piece.ranges);
                }
                // These go last and are cut evenly, in search of values for which the root fails.
                Verdict::Root(root, limits)
                    if is_small && root.doubt() == Some(Doubt::Uncertain) =>
                {
                    piece.touching = (share < FINE_PIECE)
                        .then(|| Touching { root: root.bounds().to_vec(), limits });
                    waiting.extend(piece.halves(widest));
                }
                _ => piece.halves(widest).into_iter().for_each(|half| waiting.push_front(half)),
            }
        }
        cover.accept_touching(waiting)
    }

    /// Finds the root at the middle of a piece, and certifies and judges it over the whole piece.
    fn judge_piece(
        &mut self,
        compiled: &Compiled,
        Piece { ranges, start, .. }: &mut Piece,
        interrupted: &dyn Fn() -> bool,
    ) -> Verdict {
        let (system, count) = (&compiled.system, compiled.variables());
        start[count..]
            .iter_mut()
            .zip(&*ranges)
            .for_each(|(value, range)| *value = range.midpoint());
        let anywhere = vec![Interval::ENTIRE; start.len()];
        let converged = self.newton.converge(system, start, &anywhere, EXACT_RANK, interrupted);
        if converged.is_err() || self.newton.rank() != compiled.real_count {
            return Verdict::Failed;
        }
        let centre = start[..count].iter().map(|&value| Interval::point(value));
        let held: Vec<Interval> = centre.chain(ranges.iter().copied()).collect();
        let Ok(certificate) = self.newton.certify(system, start, &held, interrupted) else {
            return Verdict::Uncertified;
        };
        let root = self.attribute(compiled, certificate, None);
        let Some(claim) = self.judge(compiled, &root, None) else { return Verdict::Failed };
        let limits = self.open_limits(compiled, claim.bounds());
        Verdict::Root(claim, limits)
    }

    /// A constraint such as `p != 1` fails for one value alone, which bisection never isolates.
    /// Evaluation shows that only at the value itself, so this tries the likeliest: the one with the
    /// fewest binary digits.
    fn fails_at_a_round_value(
        &mut self,
        compiled: &Compiled,
        piece: &Piece,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        let ranges = piece.ranges.iter().map(|&range| Interval::point(roundest(range))).collect();
        let mut value = Piece { ranges, start: piece.start.clone(), touching: None };
        matches!(self.judge_piece(compiled, &mut value, interrupted), Verdict::Failed)
    }

    /// The limits that are in doubt on a root's box, which was just judged.
    fn open_limits(&self, compiled: &Compiled, root: &[Interval]) -> Vec<Limit> {
        let problem = &compiled.problem;
        let crossed =
            (0..root.len()).filter(|&index| !problem.variables[index].takes_all(root[index]));
        let is_entailed = problem.extensions.decide(root) == Holds::Everywhere;
        crossed
            .map(|variable| Limit::Bound { variable })
            .chain(self.demands.inequalities.iter().map(|&atom| Limit::Inequality { atom }))
            .chain((!is_entailed).then_some(Limit::Propagators))
            .collect()
    }

    /// Whether a root that touches a limit may be well beyond it for some values of the parameters.
    /// It cannot be if the piece of their ranges is tiny, or if all that the limits depend on is known
    /// to within rounding. `tight` lists the sides of the root's box, and then those of the piece.
    pub(super) fn may_be_far_beyond_a_limit(
        &self,
        compiled: &Compiled,
        tight: &[Interval],
    ) -> bool {
        let (system, (root, piece)) = (&compiled.system, tight.split_at(compiled.variables()));
        let is_sharp =
            |side: &Interval| side.width() <= ROUNDING_SHARE * side.magnitude() + ROUNDING_WIDTH;
        let is_tiny = |(&part, &whole): (&Interval, &Interval)| {
            share_of(part, whole) <= TINY_PIECE || !can_cut(part)
        };
        if piece.iter().zip(&compiled.problem.parameters).all(is_tiny) {
            return false;
        }
        !self.open_limits(compiled, root).into_iter().all(|limit| match limit {
            Limit::Bound { variable } => is_sharp(&root[variable]),
            Limit::Inequality { atom } => {
                let slot = system.atoms[atom as usize].slot;
                let cone = system.tape.cone([slot], &mut vec![false; system.value_steps]);
                cone.iter().filter_map(|&slot| tight.get(slot as usize)).all(is_sharp)
            }
            Limit::Propagators => root.iter().all(is_sharp),
        })
    }
}
