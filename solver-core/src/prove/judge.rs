//! From a point, or a root of some equations, to a claim about the model.

use super::subject::Root;
use super::{Prover, Survey, exact};
use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;
use crate::problem::{Doubt, Holds, Proof, Residual, Solution};
use crate::tape::Slot;

impl Prover {
    /// Decides a box that is one point. Returns `None` if the point is no solution.
    pub(crate) fn decide_point(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
    ) -> Option<Solution> {
        let point = &bounds[..compiled.variables()];
        let holds = match self.survey(compiled, point) {
            Survey::Refuted => Some(false),
            Survey::Satisfied => Some(true),
            Survey::Open { .. } => {
                self.decide_exactly(compiled, point, &[]).map(|decision| decision.holds)
            }
        };
        match holds {
            Some(false) => None,
            Some(true) if compiled.is_within_domain(point) => {
                Some(Solution::claim(point, Proof::Unique, None))
            }
            _ => Some(Solution::claim(
                point,
                Proof::Unknown,
                Some(if self.demands.partial { Doubt::NotSmooth } else { Doubt::Edge }),
            )),
        }
    }

    /// Decides a point of simple fractions in the box at which these atoms hold, if there is one.
    fn decide_exactly(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        equations: &[u32],
    ) -> Option<exact::Decision> {
        let equations = equations.iter().map(|&atom| compiled.system.atoms[atom as usize].node);
        let decision = exact::decide(&compiled.problem, &compiled.nodes, bounds, equations)?;
        self.newton.work += 100 * compiled.nodes.len() as u64;
        // The objective and the user's propagators are beyond exact arithmetic.
        let rest_holds = compiled.problem.extensions.decide(&decision.point) == Holds::Everywhere
            && (compiled.objective.is_none() || !self.demands.partial);
        (rest_holds || !decision.holds).then_some(decision)
    }

    /// Narrows an evaluated box by the equations that its root solves, and evaluates it again. An
    /// equation such as `x = 0` then puts its variable exactly on a bound.
    fn project_root(&mut self, compiled: &Compiled, equations: &[u32], tight: &mut [Interval]) {
        let system = &compiled.system;
        let steps: Vec<Slot> = (0..system.value_steps as Slot).collect();
        for _ in 0..3 {
            let natural = &self.newton.values.ranges[..system.value_steps];
            self.projected.clear();
            self.projected.extend_from_slice(natural);
            for &atom in equations {
                self.projected[system.atoms[atom as usize].slot as usize] = Interval::ZERO;
            }
            let narrowed = system.tape.project(&steps, natural, &mut self.projected);
            let sides = &self.projected[..compiled.variables()];
            if !narrowed
                || sides.iter().any(|side| side.is_empty())
                || sides == &tight[..sides.len()]
            {
                return;
            }
            tight[..sides.len()].copy_from_slice(sides);
            self.newton.evaluate(system, tight, Order::Values);
        }
    }

    /// Looks in a small box for a solution of simple fractions.
    pub(crate) fn prove_exactly_near(
        &mut self,
        compiled: &Compiled,
        around: &[Interval],
    ) -> Option<Solution> {
        self.set_probe(compiled, around, 0.0);
        self.read_probe(compiled, Order::Values).ok()?;
        let decision = self.decide_exactly(compiled, &around[..compiled.variables()], &[])?;
        (decision.holds && compiled.is_within_domain(&decision.point))
            .then(|| Solution::claim(&decision.point, Proof::Exists, None))
    }

    /// The claim about a certified root, or `None` if it is no solution. With `choose`, each
    /// `or` is taken to mean one side.
    pub(super) fn judge(
        &mut self,
        compiled: &Compiled,
        Root { certificate, subject }: &Root,
        choose: Option<&dyn Fn(Slot, Slot) -> Slot>,
    ) -> Option<Solution> {
        let (system, count) = (&compiled.system, compiled.variables());
        let (solved, mut tight) = (&certificate.equations, certificate.tight.clone());
        self.newton.evaluate(system, &tight, Order::Values);
        if !compiled.is_within_domain(&tight)
            || system.demands(&self.newton.values, choose, &mut self.demands).is_err()
            || !self.demands.only_equations()
        {
            self.project_root(compiled, solved, &mut tight);
        }
        let (with_parameters, tight) = (&tight, &tight[..count]);
        let custom = compiled.problem.extensions.decide(tight);
        if compiled.is_outside_domain(tight)
            || custom == Holds::Nowhere
            || system.demands(&self.newton.values, choose, &mut self.demands).is_err()
        {
            return None;
        }
        let left_out =
            self.demands.equations.iter().filter(|atom| solved.binary_search(atom).is_err());
        let residuals: Vec<Residual> = left_out
            .map(|&atom| &system.atoms[atom as usize])
            .map(|atom| {
                Residual::new(
                    atom.constraint as usize,
                    self.newton.values.ranges[atom.slot as usize],
                )
            })
            .collect();
        let claim =
            |bounds: &[Interval], proof: Proof, doubt: Option<Doubt>, residuals: Vec<Residual>| {
                Some(
                    Solution::claim(bounds, proof, doubt)
                        .with_evidence(certificate.region[..count].to_vec(), residuals)
                        .with_subject(*subject),
                )
            };
        let proved = if subject.is_model() { Proof::Unique } else { Proof::Exists };
        let interior = self.demands.only_equations()
            && custom == Holds::Everywhere
            && compiled.is_within_domain(tight);
        if interior && residuals.is_empty() {
            return claim(tight, proved, None, residuals);
        }
        // A point of the box that satisfies the solved equations exactly is the root.
        match self.decide_exactly(compiled, tight, solved) {
            Some(decision) if !decision.holds => return None,
            Some(decision) if compiled.is_within_domain(&decision.point) => {
                return claim(&decision.point, proved, None, Vec::new());
            }
            _ => {}
        }
        match (self.demands.partial, self.demands.choices, residuals.is_empty()) {
            (true, ..) => claim(tight, Proof::Unknown, Some(Doubt::NotSmooth), Vec::new()),
            (_, true, _) => claim(tight, Proof::Unknown, Some(Doubt::Edge), Vec::new()),
            // `Boundary` speaks of a root, so a point that solves no equation has no such claim.
            (.., true) if solved.is_empty() => {
                claim(tight, Proof::Unknown, Some(Doubt::Edge), residuals)
            }
            (.., true) if self.may_miss_widely(compiled, with_parameters) => {
                claim(tight, Proof::Unknown, Some(Doubt::Uncertain), residuals)
            }
            (.., true) => claim(tight, Proof::Boundary, None, residuals),
            _ => claim(
                tight,
                Proof::Unknown,
                Some(Doubt::Redundant),
                if interior { residuals } else { Vec::new() },
            ),
        }
    }
}
