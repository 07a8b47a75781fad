//! Proves a root at which the Jacobian is singular, but the curves cross.
//!
//! One equation is left out, and one variable is held. If the Krawczyk test shows that the others
//! have exactly one root for each value of it in a range, those roots form a continuous path. If
//! the last equation has opposite signs at the path's ends, it is zero somewhere between. That is
//! the reduction of Lyapunov and Schmidt, and in one variable it is just a change of sign.

use super::newton::{Certificate, EXACT_RANK};
use super::prover::{FACE_MARGIN, Prover, is_subset};
use crate::compile::{Compiled, Order};
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::Holds;

/// Each equation is left out in turn, so larger systems are not tried.
const MOST_UNKNOWNS: usize = 40;
/// The path runs along the longest sides of a cluster. This many are tried.
const MOST_HELD: usize = 2;
/// Rounding hides the sign on the cluster itself, so the path goes on by these multiples of its width.
const EXTENSIONS: [f64; 3] = [0.25, 2.0, 16.0];

/// A path, by the variable that runs along it and the equation that it need not satisfy.
#[derive(Clone, Copy)]
struct Path {
    held: usize,
    left_out: u32,
}

impl Prover {
    /// A box that holds a solution, at or just beside a `cluster` of boxes that could not be refuted.
    pub(crate) fn prove_crossing(
        &mut self,
        compiled: &Compiled,
        cluster: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Vec<Interval>> {
        self.set_wider_probe(compiled, cluster, FACE_MARGIN);
        let is_suited = compiled.real_count <= MOST_UNKNOWNS
            && compiled.has_fixed_wholes(cluster)
            && !compiled.has_parameters()
            && self.is_probe_bounded();
        if !is_suited || self.read_probe(compiled, Order::Values).is_err() {
            return None;
        }
        let (equations, wider) = (self.demands.equations.clone(), self.probe.clone());
        let length =
            |index: usize| extent(cluster[index]) / compiled.size_of(index, cluster[index]);
        let mut reals: Vec<usize> = (0..cluster.len()).filter(|&at| compiled.real[at]).collect();
        reals.sort_by(|&a, &b| length(b).total_cmp(&length(a)));
        reals.truncate(if equations.len() == compiled.real_count { MOST_HELD } else { 0 });
        let mut paths = reals
            .into_iter()
            .flat_map(|held| equations.iter().map(move |&left_out| Path { held, left_out }));
        paths.find_map(|path| {
            self.newton.free[path.held] = false;
            let proved = self.cross_on(compiled, &equations, path, &wider, interrupted);
            self.newton.free[path.held] = true;
            proved
        })
    }

    fn cross_on(
        &mut self,
        compiled: &Compiled,
        equations: &[u32],
        path: Path,
        cluster: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Vec<Interval>> {
        let solved: Vec<u32> = equations.iter().copied().filter(|&e| e != path.left_out).collect();
        let slot = compiled.system.atoms[path.left_out as usize].slot as usize;
        let (side, declared) = (cluster[path.held], compiled.problem.variables[path.held].inner);
        for extension in EXTENSIONS {
            let range =
                (side + Interval::new(-extension, extension) * extent(side)).intersect(declared);
            let mut follow = |range: Interval| {
                self.follow(compiled, &solved, cluster, (path.held, range), interrupted)
            };
            let whole =
                follow(Some(range).filter(|range| range.is_bounded() && !range.is_empty())?)?;
            let ends = [follow(Interval::point(range.lo))?, follow(Interval::point(range.hi))?];
            // A root in the region is the path's own, since there is only one for each held value.
            let is_on_path = |end: &Certificate| is_subset(&end.tight, &whole.region);
            let [first, last] = ends.each_ref().map(|end| {
                self.newton.evaluate(&compiled.system, &end.tight, Order::Values);
                self.newton.values.ranges[slot]
            });
            let rises = |from: Interval, to: Interval| from.hi < 0.0 && 0.0 < to.lo;
            if ends.iter().all(is_on_path) && (rises(first, last) || rises(last, first)) {
                return self
                    .holds_but_for(compiled, equations, slot, &whole.tight)
                    .then_some(whole.tight);
            }
        }
        None
    }

    /// Proves one root of `solved` near the middle of the cluster, for each value of the held variable.
    fn follow(
        &mut self,
        compiled: &Compiled,
        solved: &[u32],
        cluster: &[Interval],
        (held, range): (usize, Interval),
        interrupted: &dyn Fn() -> bool,
    ) -> Option<Certificate> {
        let mut point: Vec<f64> = cluster.iter().map(|side| side.midpoint()).collect();
        point[held] = range.midpoint();
        self.newton.set_equations(solved);
        let anywhere = vec![Interval::ENTIRE; point.len()];
        self.newton
            .converge(&compiled.system, &mut point, &anywhere, EXACT_RANK, interrupted)
            .ok()?;
        let mut sides: Vec<Interval> = point.iter().map(|&value| Interval::point(value)).collect();
        sides[held] = range;
        let certificate =
            self.newton.certify(&compiled.system, &point, &sides, interrupted).ok()?;
        (certificate.equations.len() == solved.len()).then_some(certificate)
    }

    /// Whether each point of a box that satisfies the `equations` is a solution, and the one in
    /// `slot` is continuous there.
    fn holds_but_for(
        &mut self,
        compiled: &Compiled,
        equations: &[u32],
        slot: usize,
        bounds: &[Interval],
    ) -> bool {
        self.set_probe(compiled, bounds);
        self.read_probe(compiled, Order::Values).is_ok()
            && self.newton.values.is_lipschitz(slot)
            && self.demands.only_equations()
            && self.demands.equations.iter().all(|atom| equations.contains(atom))
            && compiled.is_within_domain(bounds)
            && compiled.problem.extensions.decide(bounds) == Holds::Everywhere
    }
}
