use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use solver::{Branching, Interval, Narrowing, Options, Proof, Propagator, Ranges, Var};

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
