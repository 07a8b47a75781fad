//! Proves that a solution of an unfolded model satisfies the quantifiers themselves.

use crate::compile::{Compiled, Forms, Precision};
use crate::number::interval::Interval;
use crate::problem::{Problem, Proof, Solution, Stop};
use crate::prove::{Prover, Survey};
use crate::search::optimum::prove_point;

/// For a model whose existential quantifiers are written out.
pub(super) struct Judge {
    /// Only its constraints that have a quantifier left.
    quantified: Compiled,
    /// All of it, if one of those has an equation too.
    whole: Option<Compiled>,
    pub(super) work: u64,
}

impl Judge {
    pub(super) fn new(problem: &Problem, stop: &Stop) -> Option<Self> {
        let compile = |problem| {
            let mut compiled =
                Compiled::new(problem, Precision::Absolute(f64::EPSILON), Forms::AsWritten).ok()?;
            compiled.system.stop = Some(stop.clone());
            Some(compiled)
        };
        let mut constraints = problem.graph.conjuncts(&problem.constraints);
        constraints.retain(|&id| problem.graph.has_quantifier(id));
        let extensions = Default::default();
        let quantified =
            compile(Problem { constraints, objective: None, extensions, ..problem.clone() })?;
        let has_equation = quantified.system.atoms.iter().any(|atom| atom.equation);
        Some(Self {
            whole: has_equation.then(|| compile(problem.clone())).flatten(),
            quantified,
            work: 0,
        })
    }

    /// A box that holds a solution, from one that holds a solution of an unfolded model.
    pub(super) fn prove(
        &mut self,
        found: &Solution,
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Solution> {
        let count = self.quantified.variables();
        let sides = &found.bounds()[..count];
        let mut prover = Prover::new(&self.quantified);
        let survey = prover.survey(&self.quantified, sides);
        self.work += prover.take_work();
        match (survey, &self.whole) {
            // The unfolded model has the other constraints as they are, so they hold at its solution.
            (Survey::Satisfied, _) => {
                let region = found.proof_region().filter(|region| region.len() == count);
                let region = region.map_or(Vec::new(), <[Interval]>::to_vec);
                Some(Solution::claim(sides, Proof::Exists, None).with_evidence(region, Vec::new()))
            }
            (Survey::Open { .. }, Some(whole)) => {
                let inputs = sides.iter().chain(&whole.problem.parameters);
                let mut point: Vec<f64> = inputs.map(|side| side.midpoint()).collect();
                let mut prover = Prover::new(whole);
                let proved = prove_point(whole, &mut prover, &whole.root, &mut point, interrupted);
                self.work += prover.take_work();
                proved
            }
            _ => None,
        }
    }
}
