//! Proves a whole box at once, however wide it is, where the Jacobian is regular throughout.

use super::newton::{Certificate, RootCount};
use super::prover::{Prover, hull_of, is_subset};
use super::root::Isolated;
use crate::compile::{Compiled, Order};
use crate::local::starting_value;
use crate::number::interval::Interval;
use crate::problem::Refuted;

impl Prover {
    /// Isolates the one root that a box can hold, in a region that covers the box. The root may lie
    /// outside it. The whole numbers are fixed, and there are no parameters.
    pub(crate) fn prove_whole_box(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Option<Isolated>, Refuted> {
        // The box is not widened, since a slope may keep its sign only up to a bound.
        self.set_probe(compiled, bounds);
        self.read_probe(compiled, Order::Derivatives)?;
        let equations = self.demands.equations.clone();
        self.newton.set_equations(&equations);
        if self.count_roots_in_probe(compiled, interrupted) == RootCount::Unknown {
            return Ok(None);
        }
        let Some(certificate) = self.certify_from_afar(compiled, interrupted) else {
            return Ok(None);
        };
        // Every solution in the box is a root of these equations. They have at most one in the box,
        // and so the certified root is the only candidate if it is inside, or inside a larger box
        // that passes the same test.
        let own = self.probe.clone();
        if !is_subset(&certificate.tight, &own) {
            self.probe = hull_of([&own[..], &certificate.tight]);
            self.newton.evaluate(&compiled.system, &self.probe, Order::Derivatives);
            self.newton.set_equations(&equations);
            if self.count_roots_in_probe(compiled, interrupted) == RootCount::Unknown {
                return Ok(None);
            }
        }
        let meets = super::meet(&certificate.tight, &own);
        let root = self.attribute(compiled, certificate, Some(&own));
        let solution = meets.then(|| self.judge(compiled, &root, None)).flatten();
        Ok(Some(Isolated { solution, region: own }))
    }

    /// The Jacobian has just been evaluated over the probe.
    fn count_roots_in_probe(
        &mut self,
        compiled: &Compiled,
        interrupted: &dyn Fn() -> bool,
    ) -> RootCount {
        match self.newton.count_by_dominance(compiled, interrupted) {
            RootCount::Unknown => self.newton.count_if_nearly_linear(&compiled.system, interrupted),
            count => count,
        }
    }

    /// Looks in the probe first, and then anywhere.
    fn certify_from_afar(
        &mut self,
        compiled: &Compiled,
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Certificate> {
        let mut point: Vec<f64> = self.probe.iter().map(|&side| starting_value(side)).collect();
        let anywhere = vec![Interval::ENTIRE; point.len()];
        let mut approach =
            |within| self.newton.approach(&compiled.system, &mut point, within, interrupted);
        approach(&self.probe).or_else(|_| approach(&anywhere)).ok()?;
        self.certify_every_real(compiled, &mut point, &anywhere, interrupted)
    }
}
