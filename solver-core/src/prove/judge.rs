//! From a point, or a root of some equations, to a claim about the model.
//!
//! A root is a solution if it also meets the variables' bounds and all the other constraints.
//! Evaluation over its box decides that where it can, and exact arithmetic is tried where it cannot.

use super::exact::{self, Decision};
use super::prover::{Prover, Survey};
use super::subject::Root;
use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;
use crate::problem::{Doubt, Holds, Proof, Residual, Solution};
use crate::tape::Slot;

/// The work of evaluating one node in exact fractions.
const EXACT_NODE_WORK: u64 = 100;
/// A root's box is projected at most this often. Each pass carries an exact value through one more
/// equation, and costs an evaluation.
const MOST_PROJECTIONS: usize = 3;

impl Prover {
    /// Decides a box that is one point. Returns `None` if the point is no solution.
    pub(crate) fn decide_point(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
    ) -> Option<Solution> {
        let point = compiled.variables_of(bounds);
        let holds = match self.survey(compiled, point) {
            Survey::Refuted => Holds::Nowhere,
            Survey::Satisfied => Holds::Everywhere,
            Survey::Open { .. } => match self.decide_exactly(compiled, point, &[]) {
                Decision::Fails => Holds::Nowhere,
                Decision::Holds(_) => Holds::Everywhere,
                Decision::Undecided => Holds::Undecided,
            },
        };
        match holds {
            Holds::Nowhere => None,
            Holds::Everywhere if compiled.is_within_domain(point) => {
                Some(Solution::claim(point, Proof::Unique, None))
            }
            Holds::Everywhere | Holds::Undecided => {
                let doubt = if self.demands.partial { Doubt::NotSmooth } else { Doubt::Edge };
                Some(Solution::claim(point, Proof::Unknown, Some(doubt)))
            }
        }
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
        let is_on_an_edge = |this: &mut Self, tight: &[Interval]| {
            !compiled.is_within_domain(tight)
                || system.demands(&this.newton.values, choose, &mut this.demands).is_err()
                || !this.demands.only_equations()
        };
        self.newton.evaluate(system, &tight, Order::Values);
        if is_on_an_edge(self, &tight) {
            self.project_root(compiled, solved, &mut tight);
            if is_on_an_edge(self, &tight) && !compiled.is_outside_domain(&tight[..count]) {
                tight = self.root_on_face(compiled, certificate, &tight).unwrap_or(tight);
                self.newton.evaluate(system, &tight, Order::Values);
            }
        }
        let (with_parameters, tight) = (&tight, &tight[..count]);
        let propagators = compiled.problem.extensions.decide(tight);
        if compiled.is_outside_domain(tight)
            || propagators == Holds::Nowhere
            || system.demands(&self.newton.values, choose, &mut self.demands).is_err()
        {
            return None;
        }
        let claim = |bounds: &[Interval], proof, doubt, residuals| {
            Solution::claim(bounds, proof, doubt)
                .with_evidence(certificate.region[..count].to_vec(), residuals)
                .with_subject(*subject)
        };
        let proved = if subject.is_model() { Proof::Unique } else { Proof::Exists };
        let unsolved = self.unsolved_equations(compiled, solved);
        // Whether all but the equations holds on the whole box, and so at the root.
        let is_interior = self.demands.only_equations()
            && propagators == Holds::Everywhere
            && compiled.is_within_domain(tight);
        if is_interior && unsolved.is_empty() {
            return Some(claim(tight, proved, None, Vec::new()));
        }
        // A point of the box that satisfies the solved equations exactly is the root.
        match self.decide_exactly(compiled, tight, solved) {
            Decision::Fails => return None,
            Decision::Holds(point) if compiled.is_within_domain(&point) => {
                return Some(claim(&point, proved, None, Vec::new()));
            }
            Decision::Holds(_) | Decision::Undecided => {}
        }
        let doubt = self.doubt_about_root(compiled, with_parameters, solved, &unsolved);
        let proof = if doubt.is_some() { Proof::Unknown } else { Proof::Boundary };
        // Residuals are reported only where nothing else is in doubt.
        Some(claim(tight, proof, doubt, if is_interior { unsolved } else { Vec::new() }))
    }

    /// The demanded equations that are not among the `solved`, with their ranges as last evaluated.
    fn unsolved_equations(&self, compiled: &Compiled, solved: &[u32]) -> Vec<Residual> {
        let residual = |&atom: &u32| {
            let atom = &compiled.system.atoms[atom as usize];
            Residual::new(atom.constraint as usize, self.newton.values.ranges[atom.slot as usize])
        };
        let equations = self.demands.equations.iter();
        equations.filter(|atom| solved.binary_search(atom).is_err()).map(residual).collect()
    }

    /// Why a root that is not proved to be a solution is `Unknown`. Returns `None` if it only
    /// touches a bound or the edge of an inequality, and so is `Boundary`.
    fn doubt_about_root(
        &self,
        compiled: &Compiled,
        tight: &[Interval],
        solved: &[u32],
        unsolved: &[Residual],
    ) -> Option<Doubt> {
        if self.demands.partial {
            Some(Doubt::NotSmooth)
        } else if self.demands.choices || !self.demands.quantifiers.is_empty() {
            Some(Doubt::Edge)
        } else if !unsolved.is_empty() {
            Some(Doubt::Redundant)
        } else if solved.is_empty() {
            // `Boundary` speaks of a root, so a point that solves no equation has no such claim.
            Some(Doubt::Edge)
        } else {
            self.may_be_far_beyond_a_limit(compiled, tight).then_some(Doubt::Uncertain)
        }
    }

    /// Narrows an evaluated box by the equations that its root solves, and evaluates it again. An
    /// equation such as `x = 0` then puts its variable exactly on a bound.
    fn project_root(&mut self, compiled: &Compiled, equations: &[u32], tight: &mut [Interval]) {
        let system = &compiled.system;
        let steps: Vec<Slot> = (0..system.value_steps as Slot).collect();
        for _ in 0..MOST_PROJECTIONS {
            let natural = &self.newton.values.ranges[..system.value_steps];
            self.projected.clear();
            self.projected.extend_from_slice(natural);
            // These are zero at the root, so the projection keeps it.
            for &atom in equations {
                self.projected[system.atoms[atom as usize].slot as usize] = Interval::ZERO;
            }
            let is_consistent = system.tape.project(&steps, natural, &mut self.projected);
            let sides = &self.projected[..compiled.variables()];
            if !is_consistent
                || sides.iter().any(|side| side.is_empty())
                || sides == &tight[..sides.len()]
            {
                return;
            }
            tight[..sides.len()].copy_from_slice(sides);
            self.newton.evaluate(system, tight, Order::Values);
        }
    }

    /// Looks in a box whose demands have just been read for a point of simple fractions that
    /// satisfies `equations`, and decides the model there.
    pub(super) fn decide_exactly(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        equations: &[u32],
    ) -> Decision {
        let equations = equations.iter().map(|&atom| compiled.system.atoms[atom as usize].node);
        let decision = exact::decide(&compiled.problem, &compiled.nodes, bounds, equations);
        if decision != Decision::Undecided {
            self.newton.work += EXACT_NODE_WORK * compiled.nodes.len() as u64;
        }
        // The objective and the user's propagators are beyond exact arithmetic.
        let rest_holds = |point: &[Interval]| {
            compiled.problem.extensions.decide(point) == Holds::Everywhere
                && (compiled.objective.is_none() || !self.demands.partial)
        };
        match decision {
            Decision::Holds(point) if !rest_holds(&point) => Decision::Undecided,
            decision => decision,
        }
    }
}
