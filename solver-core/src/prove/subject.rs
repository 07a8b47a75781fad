//! What a region of uniqueness says of the model.
//!
//! The Krawczyk test shows that a region holds one root of some equations. Other solutions of the
//! model may lie there all the same: where another side of an `or` holds, or off a variable that was
//! held fixed. Only this file may conclude that none does.

use super::newton::{Certificate, RootCount};
use super::prover::{Prover, is_subset};
use crate::compile::{Compiled, Order};
use crate::number::interval::Interval;
use crate::problem::{Proof, Solution, Subject};

/// A certified root, and whether its region is free of other solutions of the whole model or only
/// of other roots of its equations.
#[derive(Clone, Debug)]
pub(super) struct Root {
    pub(super) certificate: Certificate,
    pub(super) subject: Subject,
}

impl Prover {
    /// Works out the subject of a certificate. Every solution in `demanded_on` is known to satisfy
    /// its equations, so a region that reaches into another case of the logic may be cut back to that.
    pub(super) fn attribute(
        &mut self,
        compiled: &Compiled,
        mut certificate: Certificate,
        demanded_on: Option<&[Interval]>,
    ) -> Root {
        // With fewer equations than real variables, some variable was held fixed.
        let subject = if certificate.equations.len() < compiled.real_count {
            Subject::Equations
        } else if !compiled.has_logic || self.region_demands_equations(compiled, &certificate) {
            Subject::Model
        } else if let Some(within) = demanded_on.filter(|box_| is_subset(&certificate.tight, box_))
        {
            for (side, &limit) in certificate.region.iter_mut().zip(within) {
                *side = side.intersect(limit);
            }
            Subject::Model
        } else {
            Subject::Equations
        };
        Root { certificate, subject }
    }

    /// Whether every solution in the certificate's region satisfies its equations.
    fn region_demands_equations(&mut self, compiled: &Compiled, certificate: &Certificate) -> bool {
        self.probe.clone_from(&certificate.region);
        let is_demanded =
            |prover: &Self, atom| prover.demands.equations.binary_search(atom).is_ok();
        self.read_probe(compiled, Order::Values).is_err()
            || certificate.equations.iter().all(|atom| is_demanded(self, atom))
    }

    /// The subject of a saved solution's region, which a checkpoint does not record.
    pub(crate) fn recover_subject(&mut self, compiled: &Compiled, saved: &Solution) -> Subject {
        let Some(region) = saved.proof_region() else { return Subject::Equations };
        let holds_a_variable =
            region.iter().zip(&compiled.real).any(|(side, &real)| real && side.is_point());
        if holds_a_variable || !compiled.has_fixed_wholes(region) {
            return Subject::Equations;
        }
        // Without logic, every solution satisfies whichever equations the proof used.
        if !compiled.has_logic {
            return Subject::Model;
        }
        // With it, the region must be shown anew to hold at most one solution, and that is the
        // saved one only if the saved box is known to hold a solution.
        self.set_probe(compiled, region);
        let is_alone = saved.proof() >= Proof::Exists
            && is_subset(saved.bounds(), region)
            && self.probe_holds_at_most_one(compiled, &|| false);
        if is_alone { Subject::Model } else { Subject::Equations }
    }

    /// Whether the equations that the probe demands have at most one root in it, for each value of
    /// the parameters. Its whole numbers are fixed.
    pub(super) fn probe_holds_at_most_one(
        &mut self,
        compiled: &Compiled,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        self.read_probe(compiled, Order::Derivatives).is_ok() && {
            self.newton.set_equations(&self.demands.equations);
            self.newton.narrow(&compiled.system, &mut self.probe, interrupted)
                == Ok(RootCount::AtMostOne)
        }
    }
}
