//! The model as written and as restated. Both have the same solutions, so a proof in either counts.

use std::cell::{Cell, OnceCell};

use solver::Proof;
use solver::saved::Claim;
use solver_core::problem::Problem;

use crate::claim::{Checker, Verdict};
use crate::evaluate::Formulas;
use crate::face::check_on_face;
use crate::quantifier::check_with_witness;
use crate::restate::restated;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Written,
    Restated,
}

/// Holds the restated model, which is made only when a claim needs it.
pub type Memo = OnceCell<Option<Problem>>;

pub struct Statements<'a> {
    written: Formulas<'a>,
    memo: &'a Memo,
    restated: OnceCell<Option<Formulas<'a>>>,
    /// The form that proved the last claim. It is tried first, since a failure takes far longer.
    lately: Cell<Form>,
}

impl<'a> Statements<'a> {
    pub fn new(problem: &'a Problem, memo: &'a Memo) -> Self {
        let (written, lately) = (Formulas::new(problem), Cell::new(Form::Written));
        Self { written, memo, restated: OnceCell::new(), lately }
    }

    /// The cause of a failure is that for the model as written.
    pub fn check(&self, claim: &Claim) -> Verdict {
        let problem = self.written.problem;
        // Where this is needed, the other ways are slow to fail.
        let with_witness = || check_with_witness(problem, claim);
        if let Some(found) = (claim.proof == Proof::Exists).then(with_witness).flatten() {
            return Ok(found);
        }
        let first = self.lately.get();
        let second = if first == Form::Written { Form::Restated } else { Form::Written };
        let mut cause = "";
        for form in [first, second] {
            match self.formulas(form).map(|formulas| Checker::new(formulas, claim).check()) {
                Some(Ok(found)) => {
                    self.lately.set(form);
                    return Ok(found);
                }
                Some(Err(own)) if form == Form::Written => cause = own,
                _ => {}
            }
        }
        let on_face = || check_on_face(problem, claim);
        (claim.proof == Proof::Exists).then(on_face).flatten().ok_or(cause)
    }

    fn formulas(&self, form: Form) -> Option<&Formulas<'a>> {
        let restate = || self.memo.get_or_init(|| restated(self.written.problem)).as_ref();
        match form {
            Form::Written => Some(&self.written),
            Form::Restated => self.restated.get_or_init(|| restate().map(Formulas::new)).as_ref(),
        }
    }
}
