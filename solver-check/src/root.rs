//! Finds the solution that a box claims to hold, and proves it.

use std::collections::VecDeque;

use inari::Interval;
use solver::Proof;
use solver_core::problem::Variable;
use solver_symbolic::graph::NodeId;

use crate::boundary::{Standing, standing};
use crate::claim::{Checker, Confirmed, Verdict, halves};
use crate::crossing::prove_crossing;
use crate::equations::{Equation, Equations};
use crate::evaluate::{Sharpness, Values};
use crate::krawczyk::{anchored, prove_at_most_one, prove_root};
use crate::operation::{ZERO, between, convert, point};
use crate::place::Place;

/// The dense inverse takes the cube of this in time.
const MOST_EQUATIONS: usize = 2_000;
/// How far outside a side of its box, relative to that coordinate or to 1, a root's enclosure may
/// reach. An irrational root that lies exactly on a side cannot be placed inside by any precision.
pub const OVERHANG: f64 = 1e-20;
/// From how many pieces of a wide box a solution is sought.
const WITNESS_PIECES: usize = 64;

impl Checker<'_> {
    pub fn check_root(&self, parameters: &[Interval]) -> Verdict {
        let place = Place::new(&self.sides, parameters);
        let values = self.formulas.evaluate(&place, Sharpness::Sharp);
        if self.claim.proof != Proof::Boundary
            && self.constraints.iter().any(|&node| values.fails(node))
        {
            return Err("it holds no solution");
        }
        let Equations { candidates, needed } = self.equations(&values);
        if candidates.len() > MOST_EQUATIONS {
            return Err("it has more equations than can be checked");
        }
        let varying: Vec<_> = (0..self.sides.len())
            .filter(|&position| !self.sides[position].is_singleton())
            .collect();
        if self.claim.proof == Proof::Unique
            && !prove_at_most_one(self.formulas, &needed, &varying, &place)
        {
            return Err("it could not be proved to hold only one solution");
        }
        // A box that is not unique may be wide, and its middle far from any solution.
        let pieces = if self.claim.proof == Proof::Unique { 1 } else { WITNESS_PIECES };
        let (mut waiting, mut first_cause) = (VecDeque::from([self.sides.clone()]), None);
        for _ in 0..pieces {
            let Some(piece) = waiting.pop_front() else { break };
            match self.find_solution(&Place::new(&piece, parameters)) {
                Ok(found) => return Ok(found),
                Err(cause) => first_cause = first_cause.or(Some(cause)),
            }
            waiting
                .extend(halves(&piece, |position| self.is_whole(position)).into_iter().flatten());
        }
        self.find_crossing(&place, &candidates).ok_or(first_cause.unwrap_or_default())
    }

    /// The last resort, for a singular root. It is too slow to repeat on each piece of a parameter.
    fn find_crossing(&self, place: &Place, equations: &[Equation]) -> Option<Confirmed> {
        if !place.parameters.iter().all(|range| range.is_singleton()) {
            return None;
        }
        let (mut start, mut varying) = (place.clone(), Vec::new());
        for (position, &middle) in place.centre.iter().enumerate() {
            let is_whole = self.is_whole(position);
            start.set(position, if is_whole { middle.floor() } else { middle }, ZERO);
            varying
                .extend((!is_whole && !place.sides[position].is_singleton()).then_some(position));
        }
        let accept =
            |root: &Place| self.accept(root, equations).ok().filter(|found| !found.overhangs);
        prove_crossing(self.formulas, equations, &varying, (place, &start), accept)
    }

    fn equations(&self, values: &Values<'_>) -> Equations {
        Equations::of(self.formulas.problem, values)
    }

    /// Tries several ways to a solution from the middle of `piece`, and keeps the best.
    pub fn find_solution(&self, piece: &Place) -> Verdict {
        let held = |position: usize| {
            self.claim.region.get(position).copied().map(convert).filter(|side| side.is_singleton())
        };
        let mut start = piece.clone();
        for (position, &middle) in piece.centre.iter().enumerate() {
            let value = held(position).map_or(middle, Interval::inf);
            start.set(position, if self.is_whole(position) { value.floor() } else { value }, ZERO);
        }
        if let Ok(found) = self.accept(&start, &[]) {
            return Ok(found);
        }
        let exactly = |place: &Place| self.accept(&place.simplest_point()?, &[]).ok();
        let real: Vec<_> =
            (0..self.sides.len()).filter(|&position| !self.is_whole(position)).collect();
        let free: Vec<_> =
            real.iter().copied().filter(|&position| held(position).is_none()).collect();
        let varying: Vec<_> = free
            .iter()
            .copied()
            .filter(|&position| !piece.sides[position].is_singleton())
            .collect();
        // Equations that hold all over the piece need no solving while its point sides stay put.
        let open = self.equations(&self.formulas.evaluate(piece, Sharpness::Sharp)).candidates;
        let mut wider = piece.clone();
        for &position in &real {
            let side = piece.sides[position];
            wider.sides[position] = between(side.inf().next_down(), side.sup().next_up());
        }
        let all = self.equations(&self.formulas.evaluate(&wider, Sharpness::Plain)).candidates;
        let mut best = Err("the Krawczyk test found no root");
        for (equations, variables) in [(&open, &varying), (&all, &free), (&all, &real)] {
            let Some(root) = prove_root(self.formulas, equations, variables, &start) else {
                continue;
            };
            match self.accept(&root, equations) {
                Ok(found) if !found.overhangs => return Ok(found),
                _ if let Some(found) = exactly(&root) => return Ok(found),
                _ if let Some(narrowed) = anchored(self.formulas, equations, &root)
                    && let Ok(found) = self.accept(&narrowed, equations) =>
                {
                    return Ok(found);
                }
                other if best.is_err() => best = other,
                _ => {}
            }
        }
        // A singular root has no enclosure but the piece.
        let on_bounds = || self.find_solution(&self.on_bounds(piece)?).ok();
        exactly(piece).or_else(on_bounds).map_or(best, Ok)
    }

    /// The face of `piece` on the bounds of the domain that it reaches, unless it is that already.
    /// A root may lie exactly there, while its other coordinates are irrational or uncertain.
    fn on_bounds(&self, piece: &Place) -> Option<Place> {
        let face = |(&side, variable): (&Interval, &Variable)| {
            let bounds = [variable.inner.lo(), variable.inner.hi()];
            bounds.into_iter().find(|&bound| side.contains(bound)).map_or(side, point)
        };
        let sides: Vec<_> =
            piece.sides.iter().zip(&self.formulas.problem.variables).map(face).collect();
        (sides != piece.sides).then(|| Place::new(&sides, &piece.parameters))
    }

    /// Whether the root of `solved` that lies in `root` is what the claim says.
    fn accept(&self, root: &Place, solved: &[Equation]) -> Verdict {
        let mut overhangs = false;
        for (position, &side) in self.sides.iter().enumerate() {
            let (room, offset) = (side - point(root.centre[position]), root.offsets[position]);
            if !root.sides[position].subset(side) {
                overhangs = true;
                let reach = OVERHANG * root.centre[position].abs().max(1.0);
                let slack = between(-reach, reach);
                if root.is_exact() || offset.disjoint(room) || !offset.subset(room + slack) {
                    return Err("the root that was found could not be placed inside it");
                }
            }
        }
        let equal: Vec<_> = solved.iter().map(|equation| equation.node).collect();
        let mut values = self.formulas.evaluate_at_root(root, &equal);
        let any = |test: &dyn Fn(NodeId) -> bool| self.constraints.iter().any(|&node| test(node));
        if root.is_exact()
            && equal.is_empty()
            && !any(&|node| values.fails(node))
            && any(&|node| !values.holds(node))
        {
            values = self.formulas.evaluate_at_root(root, &values.ties());
        }
        let problem = self.formulas.problem;
        if self.claim.proof == Proof::Boundary {
            let whole_box = self
                .formulas
                .evaluate(&Place::new(&self.sides, &root.parameters), Sharpness::Plain);
            let touches = self
                .sides
                .iter()
                .zip(&problem.variables)
                .all(|(side, variable)| !side.disjoint(convert(variable.outer)));
            match standing(problem, &values, &whole_box) {
                Standing::Solved if touches => {}
                Standing::Unrefuted => return Err("there is no equation for it to hold a root of"),
                _ => return Err("it holds no root of the equations that touches the feasible set"),
            }
        } else if !self.in_domain(&root.sides) {
            return Err("its root could not be proved to lie in the declared domain");
        } else if !self.constraints.iter().all(|&node| values.holds(node)) {
            return Err("a constraint could not be proved at its root");
        }
        let objective = self.objective(&values);
        Ok(Confirmed { solution: Some(root.sides.clone()), overhangs, objective })
    }
}
