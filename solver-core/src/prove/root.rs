//! Finds a root of the equations that a box demands, and isolates it.

use super::newton::{Certificate, Newton, RootCount};
use crate::compile::{Compiled, Demands, Order};
use crate::number::interval::Interval;
use crate::problem::{Doubt, Holds, Refuted, Solution};
use crate::tape::Slot;

/// With redundant equations allowed, a row that cancels to this share of itself is one.
const REDUNDANT: f64 = 1e-7;

/// What evaluating the constraints says of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Survey {
    /// No point is a solution.
    Refuted,
    /// Every point satisfies the constraints.
    Satisfied,
    /// Every solution in it satisfies this many equations that some point may not.
    Open { equations: usize },
}

/// A root of the equations, and a region that holds no other solution.
#[derive(Clone, Debug)]
pub(crate) struct Isolated {
    /// `None` if the root is no solution of the model.
    pub(crate) solution: Option<Solution>,
    /// Every solution of the model in it is the root.
    pub(crate) region: Vec<Interval>,
}

/// A worker's scratch space for proofs.
#[derive(Clone, Debug)]
pub(crate) struct Prover {
    pub(super) newton: Newton,
    pub(crate) demands: Demands,
    pub(super) probe: Vec<Interval>,
    pub(super) projected: Vec<Interval>,
}

impl Prover {
    pub(crate) fn new(compiled: &Compiled) -> Self {
        let mut newton = Newton::new(&compiled.system);
        newton.free.clone_from(&compiled.real);
        Self { newton, demands: Demands::default(), probe: Vec::new(), projected: Vec::new() }
    }

    /// The work done since this was last asked.
    pub(crate) fn take_work(&mut self) -> u64 {
        self.newton.take_work()
    }

    /// Sets the probe to the box, with each real side widened by `share` of its width and a little
    /// more if that is not zero, and each parameter over its whole range.
    pub(super) fn set_probe(&mut self, compiled: &Compiled, bounds: &[Interval], share: f64) {
        self.probe.clear();
        self.probe.extend(bounds[..compiled.variables()].iter().zip(&compiled.real).map(
            |(&side, &real)| {
                let margin = share
                    * (side.hi - side.lo
                        + 1e-10 * side.magnitude()
                        + if side.contains(0.0) { 1e-30 } else { 0.0 });
                if real && share > 0.0 {
                    Interval::new(side.lo - margin, side.hi + margin)
                } else {
                    side
                }
            },
        ));
        self.probe.extend_from_slice(&compiled.problem.parameters);
    }

    /// Evaluates the probe and reads its demands.
    pub(super) fn read_probe(&mut self, compiled: &Compiled, order: Order) -> Result<(), Refuted> {
        self.newton.evaluate(&compiled.system, &self.probe, order);
        compiled.system.demands(&self.newton.values, None, &mut self.demands)
    }

    /// The verdict holds for every value of the parameters.
    pub(crate) fn survey(&mut self, compiled: &Compiled, bounds: &[Interval]) -> Survey {
        self.set_probe(compiled, bounds, 0.0);
        if self.read_probe(compiled, Order::Values).is_err() {
            return Survey::Refuted;
        }
        match compiled.problem.extensions.decide(&bounds[..compiled.variables()]) {
            Holds::Nowhere => return Survey::Refuted,
            Holds::Everywhere => {}
            Holds::Undecided => self.demands.choices = true,
        }
        if self.demands.equations.is_empty() && self.demands.only_equations() {
            Survey::Satisfied
        } else {
            Survey::Open { equations: self.demands.equations.len() }
        }
    }

    /// One interval Newton step on a box whose whole numbers are fixed.
    pub(crate) fn newton_step(
        &mut self,
        compiled: &Compiled,
        bounds: &mut [Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<RootCount, Refuted> {
        // The margin lets the region cover a root on the box's face.
        self.set_probe(compiled, bounds, 0.02);
        if !self.probe.iter().all(|side| side.is_bounded()) {
            return Ok(RootCount::Unknown);
        }
        self.read_probe(compiled, Order::Derivatives)?;
        if self.demands.equations.len() < compiled.real_count {
            return Ok(RootCount::Unknown);
        }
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
        let certificate = self.find_and_certify(compiled, &mut point, &region, 0.0, interrupted);
        match certificate {
            Ok(certificate)
                if certificate.equations.len() == compiled.real_count
                    && is_subset(&certificate.tight, &region) =>
            {
                let root = self.attribute(compiled, certificate, Some(&region));
                Ok(Some(Isolated { solution: self.judge(compiled, &root, None), region }))
            }
            _ => Ok(None),
        }
    }

    fn find_and_certify(
        &mut self,
        compiled: &Compiled,
        point: &mut [f64],
        within: &[Interval],
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Certificate, Doubt> {
        if !self.newton.converge(&compiled.system, point, within, tolerance, interrupted) {
            return Err(Doubt::Singular);
        }
        let mut held: Vec<Interval> = point.iter().map(|&value| Interval::point(value)).collect();
        held[compiled.variables()..].copy_from_slice(&compiled.problem.parameters);
        self.newton.certify(&compiled.system, point, &held, interrupted)
    }

    /// Looks for a root near the middle of a box whose whole numbers are fixed, and isolates it. The
    /// root may lie outside the box.
    pub(crate) fn isolate(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Isolated, Doubt> {
        self.set_probe(compiled, bounds, 0.02);
        if !self.probe.iter().all(|side| side.is_bounded()) {
            return Err(Doubt::Unbounded);
        }
        if self.read_probe(compiled, Order::Values).is_err() {
            return Ok(Isolated { solution: None, region: self.probe.clone() });
        }
        let is_rough = |&atom: &u32| {
            self.newton.values.regularity[compiled.system.atoms[atom as usize].slot as usize]
                < crate::number::primitive::Regularity::Lipschitz
        };
        let rough = self.demands.equations.iter().any(is_rough);
        if self.demands.equations.len() < compiled.real_count {
            return Err(if rough { Doubt::NotSmooth } else { Doubt::Edge });
        }
        self.newton.set_equations(&self.demands.equations);
        let mut point: Vec<f64> = self.probe.iter().map(|side| side.midpoint()).collect();
        let reach = |side: &Interval| 4.0 * (side.hi - side.lo) + 1e-6 * (1.0 + side.magnitude());
        let within: Vec<Interval> = self
            .probe
            .iter()
            .map(|side| Interval::new(side.lo - reach(side), side.hi + reach(side)))
            .collect();
        // Newton stops at steps that are small in absolute terms, which is too soon for a tiny root.
        if bounds[..compiled.variables()]
            .iter()
            .any(|side| side.magnitude() < 1e-6 && !side.contains(0.0))
        {
            let _converged = (0..6).all(|_| {
                self.newton.converge(&compiled.system, &mut point, &within, 0.0, interrupted)
            });
        }
        let certificate =
            match self.find_and_certify(compiled, &mut point, &within, 0.0, interrupted) {
                Ok(certificate) if certificate.equations.len() == compiled.real_count => {
                    certificate
                }
                _ => return Err(if rough { Doubt::NotSmooth } else { Doubt::Singular }),
            };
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

    /// Proves a solution beside a point that nearly satisfies the constraints, by holding some
    /// variables at their values there. Only the variables that are `movable` may be solved for.
    pub(crate) fn prove_near(
        &mut self,
        compiled: &Compiled,
        point: &mut [f64],
        movable: impl Fn(usize) -> bool,
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Solution> {
        let (system, inputs) = (&compiled.system, compiled.tape.inputs);
        self.newton.floats[..inputs].copy_from_slice(point);
        system.tape.evaluate_floats(&mut self.newton.floats, inputs..system.value_steps);
        let violations = if compiled.has_logic {
            system.violations(&self.newton.floats)
        } else {
            Default::default()
        };
        let choose =
            |a: Slot, b: Slot| if violations[b as usize] < violations[a as usize] { b } else { a };
        let around: Vec<Interval> = point.iter().map(|&value| Interval::point(value)).collect();
        self.set_probe(compiled, &around, 0.0);
        for (side, _) in self.probe.iter_mut().zip(&compiled.real).filter(|(_, real)| **real) {
            *side += Interval::new(-1e-7, 1e-7) * (1.0 + side.magnitude());
        }
        self.newton.evaluate(system, &self.probe, Order::Values);
        system.demands(&self.newton.values, Some(&choose), &mut self.demands).ok()?;
        self.newton.set_equations(&self.demands.equations);
        (0..inputs)
            .for_each(|input| self.newton.free[input] = compiled.real[input] && movable(input));
        let certificate = self.find_and_certify(
            compiled,
            point,
            &vec![Interval::ENTIRE; inputs],
            REDUNDANT,
            interrupted,
        );
        let solution = certificate.ok().and_then(|certificate| {
            let root = self.attribute(compiled, certificate, None);
            self.judge(compiled, &root, Some(&choose))
        });
        self.newton.free.clone_from(&compiled.real);
        solution
    }
}

/// Whether one box lies in another, on the sides that both have.
pub(crate) fn is_subset(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner.is_subset(*outer))
}
