//! Roots that move with uncertain parameters, proved piece by piece of the parameters' ranges.

use std::collections::VecDeque;

use super::root::Prover;
use crate::compile::Compiled;
use crate::interval::Interval;
use crate::search::{Doubt, Proof, Solution};
use crate::tape::Slot;

/// The parameters' ranges are cut into at most this many pieces.
const MOST_PIECES: usize = 2_000;
/// A piece with less than this share of the parameters' volume is not cut for a tighter box alone.
const SMALL_PIECE: f64 = 0.01;
/// A root that runs along a limit is `Boundary` only once each parameter is cut to this share.
const FINE_PIECE: f64 = 0.002;
/// A side this narrow for its size is as good as a point, when a root may lie just beyond a limit.
const POINT_LIKE: f64 = 1e-9;

/// A part of the parameters' ranges that waits for its proof.
#[derive(Clone, Debug)]
struct Piece {
    ranges: Vec<Interval>,
    /// Where Newton's method starts.
    start: Vec<f64>,
    /// Holds its root, if a fine piece around this one had only a bound or an inequality in doubt.
    touching: Option<Vec<Interval>>,
}

impl Piece {
    /// The parameter of which it has the largest share, and that share.
    fn widest(&self, compiled: &Compiled) -> Option<(usize, f64)> {
        let ranges = self.ranges.iter().zip(&compiled.problem.parameters);
        let shares = ranges.map(|(part, whole)| part.width() / whole.width().max(1e-300));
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
    Root(Solution),
}

/// Whether a root's box is hardly beyond the group.
fn is_near(root: &[Interval], group: &[Interval]) -> bool {
    root.iter().zip(group).all(|(root, &side)| {
        let margin = 0.02 * side.width() + 1e-12 * (1.0 + side.magnitude());
        root.is_subset(side + Interval::new(-margin, margin))
    })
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
        self.set_probe(compiled, group, 0.02);
        if !compiled.has_fixed_wholes(group)
            || !self.probe.iter().all(|side| side.is_bounded())
            || !self.read_probe(compiled, false)
        {
            return None;
        }
        self.newton.set_equations(&self.demands.equations);
        let (mut hull, mut weakest, mut proved) = (group.to_vec(), Proof::Exists, Vec::new());
        let mut accept = |root: &[Interval], proof: Proof| {
            hull.iter_mut().zip(root).for_each(|(side, &root)| *side = side.hull(root));
            weakest = weakest.min(proof);
        };
        let mut waiting = VecDeque::from([Piece {
            ranges: compiled.problem.parameters.clone(),
            start: self.probe.iter().map(|side| side.midpoint()).collect(),
            touching: None,
        }]);
        for _ in 0..2 * MOST_PIECES {
            let Some(mut piece) = waiting.pop_front() else { break };
            let verdict = self.judge_piece(compiled, &mut piece, interrupted);
            let (widest, share) = piece.widest(compiled)?;
            let is_small = share.powi(piece.ranges.len() as i32) < SMALL_PIECE;
            match verdict {
                Verdict::Failed => return None,
                Verdict::Root(root)
                    if (is_small && root.proof() > Proof::Unknown)
                        || (root.proof() >= Proof::Exists && is_near(root.bounds(), group)) =>
                {
                    accept(root.bounds(), root.proof());
                    proved.push(piece.ranges);
                }
                // These go last and are cut evenly, in search of values for which the root fails.
                Verdict::Root(root) if is_small && root.doubt() == Some(Doubt::Uncertain) => {
                    piece.touching = (share < FINE_PIECE).then(|| root.bounds().to_vec());
                    waiting.extend(piece.halves(widest));
                }
                _ => piece.halves(widest).into_iter().for_each(|half| waiting.push_front(half)),
            }
        }
        // A root that runs along a limit stays in doubt however finely the ranges are cut.
        for piece in waiting {
            accept(&piece.touching?, Proof::Boundary);
        }
        let is_alone = weakest == Proof::Exists
            && proved.iter().all(|ranges| {
                self.probe = hull.iter().chain(ranges).copied().collect();
                self.probe_holds_at_most_one(compiled, interrupted)
            });
        Some(Solution::claim(&hull, if is_alone { Proof::Unique } else { weakest }, None))
    }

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
        let converged = self.newton.converge(system, start, &anywhere, 0.0, interrupted);
        if !converged || self.newton.rank() != compiled.real_count {
            return Verdict::Failed;
        }
        let centre = start[..count].iter().map(|&value| Interval::point(value));
        let held: Vec<Interval> = centre.chain(ranges.iter().copied()).collect();
        let Ok(certificate) = self.newton.certify(system, start, &held, interrupted) else {
            return Verdict::Uncertified;
        };
        let root = self.attribute(compiled, certificate, None);
        self.judge(compiled, &root, None).map_or(Verdict::Failed, Verdict::Root)
    }

    /// Whether a root that touches a bound or an inequality may be well beyond it for some values of
    /// the parameters. `tight` holds the root, then the piece of their ranges, and was just evaluated.
    ///
    /// It is not if all that those limits depend on is nearly a point, as it is without parameters.
    pub(super) fn may_miss_widely(&self, compiled: &Compiled, tight: &[Interval]) -> bool {
        let (system, problem) = (&compiled.system, &compiled.problem);
        if problem.parameters.is_empty() {
            return false;
        }
        let open = self.demands.inequalities.iter().map(|&atom| system.atoms[atom as usize].slot);
        let cone = system.tape.cone(open, &mut vec![false; system.value_steps]);
        let is_entailed = problem.extensions.decide(&tight[..compiled.variables()]) == Some(true);
        let matters = |input: usize| {
            let variable = problem.variables.get(input);
            cone.binary_search(&(input as Slot)).is_ok()
                || variable
                    .is_some_and(|variable| !is_entailed || !variable.takes_all(tight[input]))
        };
        let declared = problem.variables.iter().map(|variable| &variable.outer);
        let mut sides = tight.iter().zip(declared.chain(&problem.parameters)).enumerate();
        sides.any(|(input, (side, declared))| {
            let size = side.magnitude() + declared.magnitude().min(1.0);
            matters(input) && side.width() > POINT_LIKE * size
        })
    }
}
