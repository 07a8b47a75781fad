//! Finds a root of the equations that a box demands, and isolates it: proves that a region around
//! it holds no other solution.

use super::newton::{Certificate, EXACT_RANK, RootCount};
use super::prover::{FACE_MARGIN, Prover, is_subset};
use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;
use crate::problem::{Doubt, Refuted, Solution};
use crate::tape::Step;

/// Newton's method may leave a box by this many of its widths, since a box that cannot be refuted
/// often lies just beside a root. The region of a root further off would hardly cover it.
const REACH_IN_WIDTHS: f64 = 4.0;
/// It may go further by this relative distance, which counts where the box is nearly a point.
const LEAST_REACH: f64 = 1e-6;
/// Near zero, Newton's method judges its steps in absolute terms, so it stops too soon for a root
/// under this size.
const TINY_ROOT: f64 = 1e-6;
/// It is then run this many more times. Each run takes at least one step.
const TINY_ROOT_RUNS: usize = 6;

/// A root of the equations, and a region that holds no other solution.
#[derive(Clone, Debug)]
pub(crate) struct Isolated {
    /// `None` if the root is no solution of the model.
    pub(crate) solution: Option<Solution>,
    /// Every solution of the model in it is the root.
    pub(crate) region: Vec<Interval>,
}

/// Where Newton's method may look for a root near this side.
fn within_reach(side: &Interval) -> Interval {
    let reach = REACH_IN_WIDTHS * (side.hi - side.lo) + LEAST_REACH * (1.0 + side.magnitude());
    Interval::new(side.lo - reach, side.hi + reach)
}

impl Prover {
    /// One interval Newton step on a box whose whole numbers are fixed.
    pub(crate) fn newton_step(
        &mut self,
        compiled: &Compiled,
        bounds: &mut [Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<RootCount, Refuted> {
        self.set_wider_probe(compiled, bounds, FACE_MARGIN);
        if !self.is_probe_bounded() {
            return Ok(RootCount::Unknown);
        }
        self.read_probe(compiled, Order::Derivatives)?;
        if self.demands.equations.len() < compiled.real_count {
            return Ok(RootCount::Unknown);
        }
        // Every solution in the probe is a root of these equations, and the step keeps every root.
        self.newton.set_equations(&self.demands.equations);
        self.projected.clone_from(&self.probe);
        let count = self.newton.narrow(&compiled.system, &mut self.projected, interrupted)?;
        for (side, &narrowed) in bounds.iter_mut().zip(&self.projected) {
            *side = side.intersect(narrowed);
        }
        Refuted::if_empty(bounds)?;
        Ok(count)
    }

    /// A [`newton_step`](Self::newton_step), and a proof of the box's root if it can hold only one.
    /// The region of that proof covers the box.
    pub(crate) fn prove_only_root(
        &mut self,
        compiled: &Compiled,
        bounds: &mut [Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Option<Isolated>, Refuted> {
        if self.newton_step(compiled, bounds, interrupted)? == RootCount::Unknown {
            return Ok(None);
        }
        // The equations that had a pivot hold at every solution in the probe, and have at most one
        // root there. So once a root of the same equations is found inside, there is no other.
        self.newton.drop_unsolved_equations();
        let region = self.probe.clone();
        let mut point: Vec<f64> = self.projected.iter().map(|side| side.midpoint()).collect();
        let certificate = self.certify_every_real(compiled, &mut point, &region, interrupted);
        let Some(certificate) = certificate.filter(|found| is_subset(&found.tight, &region)) else {
            return Ok(None);
        };
        let root = self.attribute(compiled, certificate, Some(&region));
        Ok(Some(Isolated { solution: self.judge(compiled, &root, None), region }))
    }

    /// Looks for a root near the middle of a box whose whole numbers are fixed, and isolates it. The
    /// root may lie outside the box.
    pub(crate) fn isolate(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Isolated, Doubt> {
        self.set_wider_probe(compiled, bounds, FACE_MARGIN);
        if !self.is_probe_bounded() {
            return Err(Doubt::Unbounded);
        }
        if self.read_probe(compiled, Order::Values).is_err() {
            return Ok(Isolated { solution: None, region: self.probe.clone() });
        }
        let is_smooth = self.are_equations_lipschitz(compiled);
        let if_smooth = |doubt| if is_smooth { doubt } else { Doubt::NotSmooth };
        if self.demands.equations.len() < compiled.real_count {
            return Err(if_smooth(Doubt::Edge));
        }
        let certificate = self
            .certify_near_probe(compiled, bounds, interrupted)
            .ok_or(if_smooth(Doubt::Singular))?;
        let probe = self.probe.clone();
        let root = self.attribute(compiled, certificate, Some(&probe));
        if !root.subject.is_model() {
            return Err(Doubt::Edge);
        }
        Ok(Isolated {
            solution: self.judge(compiled, &root, None),
            region: root.certificate.region,
        })
    }

    /// Why the equations that a box demands are not smooth on it, if they are not.
    pub(crate) fn roughness(&mut self, compiled: &Compiled, bounds: &[Interval]) -> Option<Doubt> {
        self.set_probe(compiled, bounds);
        self.read_probe(compiled, Order::Values).ok()?;
        let (tape, values) = (&compiled.system.tape, &self.newton.values);
        let is_infinite = |slot: usize| {
            let mut has_finite_operands = true;
            tape.for_each_operand(slot, |operand| {
                has_finite_operands &= values.ranges[operand].is_bounded()
            });
            has_finite_operands && !values.ranges[slot].is_bounded()
        };
        // Just beside a pole, a step is defined and overflows.
        let divides = |slot: usize| {
            !values.is_defined(slot)
                || matches!(tape.steps[slot], Step::Divide(..) | Step::Power(_, ..0))
        };
        let mut steps = tape.inputs..compiled.system.value_steps;
        if steps.any(|slot| !values.ranges[slot].is_empty() && is_infinite(slot) && divides(slot)) {
            return Some(Doubt::Pole);
        }
        (!self.are_equations_lipschitz(compiled)).then_some(Doubt::NotSmooth)
    }

    /// Whether each demanded equation is Lipschitz on the probe, which has just been read.
    fn are_equations_lipschitz(&self, compiled: &Compiled) -> bool {
        self.demands.equations.iter().all(|&atom| {
            let slot = compiled.system.atoms[atom as usize].slot;
            self.newton.values.is_lipschitz(slot as usize)
        })
    }

    /// Certifies a root of the demanded equations, from the middle of the probe around `bounds`.
    fn certify_near_probe(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Certificate> {
        let mut point: Vec<f64> = self.probe.iter().map(|side| side.midpoint()).collect();
        let within: Vec<Interval> = self.probe.iter().map(within_reach).collect();
        self.newton.set_equations(&self.demands.equations);
        if self.demands.equations.len() > compiled.real_count {
            self.newton.drop_flat_equations(&compiled.system, &self.probe);
        }
        let is_tiny = |side: &Interval| side.magnitude() < TINY_ROOT && !side.contains(0.0);
        if compiled.variables_of(bounds).iter().any(is_tiny) {
            let system = &compiled.system;
            for _ in 0..TINY_ROOT_RUNS {
                let run =
                    self.newton.converge(system, &mut point, &within, EXACT_RANK, interrupted);
                if run.is_err() {
                    break;
                }
            }
        }
        self.certify_every_real(compiled, &mut point, &within, interrupted)
    }

    /// Finds and certifies a root, with no real variable held fixed.
    pub(super) fn certify_every_real(
        &mut self,
        compiled: &Compiled,
        point: &mut [f64],
        within: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Certificate> {
        self.find_and_certify(compiled, point, within, EXACT_RANK, interrupted)
            .filter(|certificate| certificate.equations.len() == compiled.real_count)
    }

    /// Moves `point` to a root of the equations that were set, and certifies that root for every
    /// value of the parameters. Rows that cancel to `tolerance` are left unsolved.
    pub(super) fn find_and_certify(
        &mut self,
        compiled: &Compiled,
        point: &mut [f64],
        within: &[Interval],
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Certificate> {
        self.newton.converge(&compiled.system, point, within, tolerance, interrupted).ok()?;
        let mut held: Vec<Interval> = point.iter().map(|&value| Interval::point(value)).collect();
        held[compiled.variables()..].copy_from_slice(&compiled.problem.parameters);
        self.newton.certify(&compiled.system, point, &held, interrupted).ok()
    }
}
