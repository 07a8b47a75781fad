//! Roots that move with uncertain parameters, and boxes that are as narrow as uncertainty allows.

use super::root::Prover;
use crate::compile::Compiled;
use crate::interval::Interval;
use crate::search::{Proof, Solution};
use crate::tape::Slot;

/// The parameters' ranges are cut into at most this many pieces.
const MOST_PIECES: usize = 2_000;
/// A piece with less than this share of the parameters' volume is not cut for a better claim alone.
const SMALL_PIECE: f64 = 0.01;
/// A side this narrow for its size is as good as a point, when a root may lie just beyond a limit.
const POINT_LIKE: f64 = 1e-9;

impl Prover {
    /// Sets each variable's width below which splitting it says no more. That is where it moves
    /// every open constraint by less than `1 / ratio` of what parameters and rounding do.
    pub(crate) fn useful_widths(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        ratio: f64,
        widths: &mut Vec<f64>,
    ) {
        let system = &compiled.system;
        widths.clone_from(&compiled.precision);
        self.set_probe(compiled, bounds, 0.0);
        let uncertain = !compiled.problem.parameters.is_empty();
        let mut is_blurred = vec![true; system.atoms.len()];
        // Without parameters, an equation is blurred where rounding hides its sign at several points.
        for &share in if uncertain { &[0.5][..] } else { &[0.17, 0.46, 0.83] } {
            self.projected.clone_from(&self.probe);
            for side in &mut self.projected[..widths.len()] {
                *side = Interval::point(if side.is_bounded() {
                    (side.lo * (1.0 - share) + side.hi * share).clamp(side.lo, side.hi)
                } else {
                    side.midpoint()
                });
            }
            self.newton.evaluate(system, &self.projected, false);
            for (blurred, atom) in is_blurred.iter_mut().zip(&system.atoms) {
                let range = self.newton.values.ranges[atom.slot as usize];
                let has_parameter =
                    || system.entries_of(atom).iter().any(|entry| entry.0 as usize >= widths.len());
                *blurred &= range.is_bounded()
                    && range.lo < range.hi
                    && if uncertain { has_parameter() } else { range.contains(0.0) };
            }
        }
        let mut blurs: Vec<f64> = system
            .atoms
            .iter()
            .map(|atom| self.newton.values.ranges[atom.slot as usize].width())
            .collect();
        if !is_blurred.contains(&true) {
            return;
        }
        if !self.read_probe(compiled, true) {
            return;
        }
        let is_open = |atom: &u32| {
            compiled.has_logic
                || self.demands.equations.contains(atom)
                || self.demands.inequalities.contains(atom)
        };
        let mut waiting: Vec<u32> = (0..system.atoms.len() as u32)
            .filter(|atom| system.atoms.len() > 200 || is_open(atom))
            .collect();
        let slopes = |atom: u32| {
            let entries = system
                .entries_of(&system.atoms[atom as usize])
                .iter()
                .filter(|entry| compiled.real[entry.0 as usize]);
            entries.map(|&(input, slot)| {
                (input as usize, self.newton.values.ranges[slot as usize].magnitude())
            })
        };
        let mut allowed = vec![f64::INFINITY; widths.len()];
        if !uncertain {
            // An equation that is flat although its slope is not near zero is merely solved.
            waiting.iter().for_each(|&atom| {
                let entries = system.entries_of(&system.atoms[atom as usize]);
                let mut real = entries.iter().filter(|entry| compiled.real[entry.0 as usize]);
                is_blurred[atom as usize] &=
                    real.all(|entry| self.newton.values.ranges[entry.1 as usize].contains(0.0));
                blurs[atom as usize] = ratio
                    * slopes(atom).map(|(input, slope)| slope * bounds[input].width()).sum::<f64>()
                    * 1.01;
            });
        }
        // A constraint that is not blurred itself is blurred by the variables that others have blurred.
        while waiting.iter().any(|&atom| is_blurred[atom as usize]) {
            let settled: Vec<bool> = allowed.iter().map(|width| width.is_finite()).collect();
            for atom in waiting.extract_if(.., |atom| is_blurred[*atom as usize]) {
                for (input, slope) in slopes(atom).filter(|(input, _)| !settled[*input]) {
                    allowed[input] = allowed[input].min(blurs[atom as usize] / (ratio * slope));
                }
            }
            for &atom in &waiting {
                let moved = slopes(atom)
                    .filter(|(input, _)| allowed[*input].is_finite())
                    .map(|(input, slope)| slope * allowed[input]);
                blurs[atom as usize] = ratio * moved.sum::<f64>();
                is_blurred[atom as usize] =
                    blurs[atom as usize] > 0.0 && blurs[atom as usize].is_finite();
            }
        }
        widths
            .iter_mut()
            .zip(allowed)
            .filter(|(_, allowed)| allowed.is_finite())
            .for_each(|(width, allowed)| *width = width.max(allowed));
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

    /// Proves that a group of boxes holds a root for every value of the parameters, piece by piece
    /// of their ranges. The box of the claim covers the group and every such root.
    pub(crate) fn prove_for_all(
        &mut self,
        compiled: &Compiled,
        group: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Solution> {
        let (system, count) = (&compiled.system, compiled.variables());
        self.set_probe(compiled, group, 0.02);
        if !compiled.has_fixed_wholes(group)
            || !self.probe.iter().all(|side| side.is_bounded())
            || !self.read_probe(compiled, false)
        {
            return None;
        }
        self.newton.set_equations(&self.demands.equations);
        let (mut hull, mut weakest) = (group.to_vec(), Proof::Exists);
        let anywhere = vec![Interval::ENTIRE; self.probe.len()];
        let middle: Vec<f64> = self.probe.iter().map(|side| side.midpoint()).collect();
        let (mut waiting, mut pieces) =
            (vec![(compiled.problem.parameters.clone(), middle)], Vec::new());
        for _ in 0..2 * MOST_PIECES {
            let Some((ranges, mut point)) = waiting.pop().filter(|_| !interrupted()) else {
                break;
            };
            point[count..]
                .iter_mut()
                .zip(&ranges)
                .for_each(|(value, range)| *value = range.midpoint());
            let converged = self.newton.converge(system, &mut point, &anywhere, 0.0, interrupted);
            if !converged || self.newton.rank() != compiled.real_count {
                return None;
            }
            let held: Vec<Interval> = point[..count]
                .iter()
                .map(|&value| Interval::point(value))
                .chain(ranges.iter().copied())
                .collect();
            let solution = match self.newton.certify(system, &point, &held, interrupted) {
                Ok(certificate) => {
                    let root = self.attribute(compiled, certificate, None);
                    // A root that is no solution for these values leaves nothing to prove for all.
                    Some(self.judge(compiled, &root, None)?)
                }
                Err(_) => None,
            };
            let shares = ranges
                .iter()
                .zip(&compiled.problem.parameters)
                .map(|(part, whole)| part.width() / whole.width().max(1e-300));
            let (widest, share) = shares.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
            let is_near = |solution: &Solution| {
                let margin =
                    |side: Interval| 0.02 * side.width() + 1e-12 * (1.0 + side.magnitude());
                solution.bounds().iter().zip(group).all(|(root, &side)| {
                    root.is_subset(side + Interval::new(-margin(side), margin(side)))
                })
            };
            // Smaller pieces are tried for a better claim or a tighter box only while they are few.
            let good_enough = share.powi(ranges.len() as i32) < SMALL_PIECE;
            match solution.filter(|solution| solution.proof() > Proof::Unknown) {
                Some(solution)
                    if good_enough || (solution.proof() >= Proof::Exists && is_near(&solution)) =>
                {
                    hull.iter_mut()
                        .zip(solution.bounds())
                        .for_each(|(side, &root)| *side = side.hull(root));
                    weakest = weakest.min(solution.proof());
                    pieces.push(ranges);
                }
                _ => {
                    let (range, cut) = (ranges[widest], ranges[widest].midpoint());
                    for half in [Interval::new(range.lo, cut), Interval::new(cut, range.hi)] {
                        let mut ranges = ranges.clone();
                        ranges[widest] = half;
                        waiting.push((ranges, point.clone()));
                    }
                }
            }
        }
        if !waiting.is_empty() || interrupted() {
            return None;
        }
        let alone = pieces.iter().all(|ranges| {
            self.probe = hull.iter().chain(ranges).copied().collect();
            self.probe_holds_at_most_one(compiled, interrupted)
        });
        let proof = if alone && weakest == Proof::Exists { Proof::Unique } else { weakest };
        Some(Solution::claim(&hull, proof, None))
    }
}
