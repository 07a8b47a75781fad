use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use solver::prelude::*;
use solver::{Branching, Contractor, Narrowing, Propagator, Ranges};

use crate::{model, proofs};

/// `x >= 0`, which may never admit that it is entailed.
struct Positive {
    x: Var,
    entails: bool,
}

impl Propagator for Positive {
    fn watches(&self) -> Vec<Var> {
        vec![self.x]
    }

    fn narrow(&self, ranges: &mut Ranges<'_>) -> Narrowing {
        ranges.narrow(self.x, Interval::new(0.0, f64::INFINITY));
        if self.entails { Narrowing::Entailed } else { Narrowing::Fixpoint }
    }
}

#[test]
fn a_propagator_is_a_constraint_and_proofs_ask_it() {
    for (entails, proof) in [(true, Proof::Unique), (false, Proof::Boundary)] {
        let mut model = model("var x in [-5, 5]; x^2 = 2;");
        model.add_propagator(Positive { x: model.variable("x").unwrap(), entails });
        assert_eq!(proofs(&model.solve().unwrap()), [proof]);
    }
}

#[test]
fn a_propagator_on_another_models_variable_is_an_error() {
    let (mut own, other) = (model("var x in [0, 1];"), model("var x in [0, 1];"));
    own.add_propagator(Positive { x: other.variable("x").unwrap(), entails: true });
    assert!(own.solve().unwrap_err().message().contains("another model"));
}

/// Cuts at a fixed point, which is soon outside the range.
struct Stubborn(Var, Arc<AtomicUsize>);

impl Branching for Stubborn {
    fn choose(&self, _: &Ranges<'_>) -> Option<(Var, f64)> {
        self.1.fetch_add(1, Ordering::Relaxed);
        Some((self.0, 0.0))
    }
}

#[test]
fn a_poor_branching_rule_loses_nothing() {
    let mut model = model("var x in [-7, 7]; sin(x) = 0;");
    let calls = Arc::new(AtomicUsize::new(0));
    model.set_branching(Stubborn(model.variable("x").unwrap(), Arc::clone(&calls)));
    assert_eq!(proofs(&model.solve_with(&Options::new().threads(1)).unwrap()), [Proof::Unique; 5]);
    assert!(calls.load(Ordering::Relaxed) > 1);
}

#[test]
fn a_constraint_for_one_contractor_is_left_by_the_other_and_still_holds() {
    let kinds = [Contractor::Hc3, Contractor::Box];
    for (owner, listed) in kinds.into_iter().flat_map(|owner| kinds.map(|listed| (owner, listed))) {
        let mut model = Model::new();
        let x = model.var("x", 0.0..=8.0);
        // Presolve takes the square off, and so makes a new constraint of it.
        model.add_for(owner, constraint! { (x^3 - 2)^2 = 0 });
        let answer = model.solve_with(&Options::new().contractors([listed])).unwrap();
        assert_eq!(proofs(&answer), [Proof::Unique]);
        assert_eq!(answer.nodes() == 1, owner == listed, "{owner:?} and {listed:?}");
    }
}

#[test]
fn a_constraint_that_is_given_to_both_contractors_is_narrowed_by_each() {
    let kinds = [Contractor::Hc3, Contractor::Box];
    let mut model = Model::new();
    let x = model.var("x", 0.0..=8.0);
    kinds.into_iter().for_each(|owner| model.add_for(owner, constraint! { x^3 = 2 }));
    for listed in kinds {
        assert_eq!(model.solve_with(&Options::new().contractors([listed])).unwrap().nodes(), 1);
    }
}
