//! Proves the claim on one box again.

use std::collections::{BTreeSet, VecDeque};

use inari::Interval;
use solver_core::problem::Variable;
use solver_symbolic::graph::{Comparison, Node, NodeId};

use super::boundary::{Standing, standing};
use super::evaluate::{Formulas, Place, Values};
use super::krawczyk::{Equation, anchored, prove_at_most_one, prove_root};
use super::operation::{ONE, ZERO, between, point};
use super::saved::{Claim, Level};

/// The dense inverse takes the cube of this in time.
pub const MOST_EQUATIONS: usize = 2_000;
/// How far outside a side of its box, relative to that coordinate or to 1, a root's enclosure may
/// reach. An irrational root that lies exactly on a side cannot be placed inside by any precision.
pub const OVERHANG: f64 = 1e-20;
/// How many pieces of a box are tried.
const INNER_PIECES: usize = 20_000;
const WITNESS_PIECES: usize = 64;
const PARAMETER_PIECES: usize = 512;

/// A claim that was proved again.
pub struct Confirmed {
    /// Encloses the solution that was found, for each value of the parameters.
    pub solution: Option<Vec<Interval>>,
    /// Whether that enclosure reaches out of the box, by at most [`OVERHANG`].
    pub overhangs: bool,
    /// Encloses the objective there.
    pub objective: Option<Interval>,
}

pub type Verdict = Result<Confirmed, &'static str>;

pub struct Checker<'a> {
    formulas: &'a Formulas<'a>,
    claim: &'a Claim,
    sides: Vec<Interval>,
    constraints: &'a [NodeId],
}

fn convert(range: solver::Interval) -> Interval {
    Interval::try_from((range.lo(), range.hi())).unwrap_or(Interval::EMPTY)
}

/// Halves the widest side that can be halved.
fn halves(sides: &[Interval], is_whole: impl Fn(usize) -> bool) -> Option<[Vec<Interval>; 2]> {
    let cut = |position: usize| {
        let (side, middle) = (sides[position], sides[position].mid());
        let (below, above) = match is_whole(position) {
            true => (middle.floor(), middle.floor() + 1.0),
            false => (middle, middle),
        };
        (below < side.sup() && above > side.inf())
            .then(|| (position, [between(side.inf(), below), between(above, side.sup())]))
    };
    let (position, parts) = (0..sides.len())
        .filter_map(cut)
        .max_by(|a, b| sides[a.0].wid().total_cmp(&sides[b.0].wid()))?;
    Some(parts.map(|part| [&sides[..position], &[part], &sides[position + 1..]].concat()))
}

impl<'a> Checker<'a> {
    pub fn new(formulas: &'a Formulas<'a>, claim: &'a Claim) -> Self {
        let sides = claim.sides.iter().map(|side| side.0).collect();
        Self { formulas, claim, sides, constraints: &formulas.problem.constraints }
    }

    fn is_whole(&self, position: usize) -> bool {
        self.formulas.problem.variables.get(position).is_some_and(|variable| variable.whole)
    }

    fn in_domain(&self, sides: &[Interval]) -> bool {
        sides
            .iter()
            .zip(&self.formulas.problem.variables)
            .all(|(side, variable)| side.subset(convert(variable.inner)))
    }

    pub fn check(&self) -> Verdict {
        let (problem, region) = (self.formulas.problem, &self.claim.region);
        if self.sides.len() != problem.variables.len()
            || ![0, self.sides.len()].contains(&region.len())
        {
            return Err("it has the wrong number of sides");
        }
        if self.sides.iter().zip(region).any(|(side, wider)| side.disjoint(wider.0)) {
            return Err("it lies outside the region of its proof");
        }
        if self
            .sides
            .iter()
            .enumerate()
            .any(|(position, side)| self.is_whole(position) && side.floor() != *side)
        {
            return Err("a whole variable has a bound that is not whole");
        }
        let parameters = self.formulas.parameters();
        if self.claim.proof == Level::Inner {
            return self.check_inner(&parameters);
        }
        if self.claim.proof == Level::Boundary && self.fails_for_some(&parameters) {
            return Err("for some values of the parameters, a constraint fails all over it");
        }
        // Where the whole range of the parameters is too much at once, its pieces may not be.
        let (mut waiting, mut found) = (vec![parameters], None::<Confirmed>);
        for _ in 0..PARAMETER_PIECES {
            let Some(parameters) = waiting.pop() else { break };
            match self.check_root(&parameters) {
                Ok(next) => found = Some(found.into_iter().fold(next, Confirmed::joined)),
                Err(cause) => waiting.extend(halves(&parameters, |_| false).ok_or(cause)?),
            }
        }
        found
            .filter(|_| waiting.is_empty())
            .ok_or("no proof was found for every value of the parameters")
    }

    /// Tries the ends of the parameters' ranges, one at a time and all together. That a box touches
    /// an inequality for each value cannot be proved, but it can be refuted.
    fn fails_for_some(&self, parameters: &[Interval]) -> bool {
        let fails = |trial: &[Interval]| {
            let values = self.formulas.evaluate(&Place::new(&self.sides, trial), false, &[]);
            self.constraints.iter().any(|&node| values.fails(node))
        };
        let mut wide =
            (0..parameters.len()).filter(|&one| !parameters[one].is_singleton()).peekable();
        wide.peek().is_some()
            && [Interval::inf, Interval::sup].into_iter().any(|end| {
                // A float further in too, since a strict inequality may be tight at the end itself.
                let near = |range: &Interval| {
                    between(end(*range).next_down(), end(*range).next_up()).intersection(*range)
                };
                let ends: Vec<_> = parameters.iter().map(near).collect();
                let alone =
                    |one| [&parameters[..one], &ends[one..=one], &parameters[one + 1..]].concat();
                fails(&ends) || wide.clone().any(|one| fails(&alone(one)))
            })
    }

    /// Encloses the objective. Where that may be undefined, it witnesses no bound.
    fn objective(&self, values: &Values<'_>) -> Option<Interval> {
        let node = self.formulas.problem.objective?.node;
        Some(if values.is_defined(node) { values.range(node) } else { Interval::ENTIRE })
    }

    fn check_inner(&self, parameters: &[Interval]) -> Verdict {
        if !self.in_domain(&self.sides) {
            return Err("it reaches outside the declared domain");
        }
        let mut waiting = vec![[&self.sides, parameters].concat()];
        for _ in 0..INNER_PIECES {
            let Some(piece) = waiting.pop() else {
                let is_point = self.sides.iter().all(|side| side.is_singleton());
                let values =
                    || self.formulas.evaluate(&Place::new(&self.sides, parameters), true, &[]);
                return Ok(Confirmed {
                    solution: is_point.then(|| self.sides.clone()),
                    overhangs: false,
                    objective: self
                        .formulas
                        .problem
                        .objective
                        .and_then(|_| self.objective(&values())),
                });
            };
            let (sides, parameters) = piece.split_at(self.sides.len());
            let place = Place::new(sides, parameters);
            let mut values = self.formulas.evaluate(&place, false, &[]);
            if !self.constraints.iter().all(|&node| values.holds(node)) {
                values = self.formulas.evaluate(&place, true, &[]);
            }
            if self.constraints.iter().any(|&node| values.fails(node)) {
                return Err("it holds points that are no solutions");
            }
            if !self.constraints.iter().all(|&node| values.holds(node)) {
                let Some(parts) = halves(&piece, |position| self.is_whole(position)) else { break };
                waiting.extend(parts);
            }
        }
        Err("some of its points could not be proved to be solutions")
    }

    fn check_root(&self, parameters: &[Interval]) -> Verdict {
        let place = Place::new(&self.sides, parameters);
        let values = self.formulas.evaluate(&place, true, &[]);
        if self.claim.proof != Level::Boundary
            && self.constraints.iter().any(|&node| values.fails(node))
        {
            return Err("it holds no solution");
        }
        let (equations, needed) = self.equations(&values);
        if equations.len() > MOST_EQUATIONS {
            return Err("it has more equations than can be checked");
        }
        let varying: Vec<_> = (0..self.sides.len())
            .filter(|&position| !self.sides[position].is_singleton())
            .collect();
        if self.claim.proof == Level::Unique
            && !prove_at_most_one(self.formulas, &needed, &varying, &place)
        {
            return Err("it could not be proved to hold only one solution");
        }
        // A box that is not unique may be wide, and its middle far from any solution.
        let pieces = if self.claim.proof == Level::Unique { 1 } else { WITNESS_PIECES };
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
        Err(first_cause.unwrap_or_default())
    }

    /// Equations that may make the constraints true, and those of them that every solution meets.
    fn equations(&self, values: &Values<'_>) -> (Vec<Equation>, Vec<Equation>) {
        let (mut equations, mut needed, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
        let mut waiting: Vec<_> = self.constraints.iter().map(|&node| (node, true, true)).collect();
        while let Some((id, wanted, is_needed)) = waiting.pop() {
            let (goal, opposite) = if wanted { (ONE, ZERO) } else { (ZERO, ONE) };
            if values.range(id) == goal || !seen.insert((id, wanted)) {
                continue;
            }
            match *self.formulas.problem.graph.node(id) {
                Node::Compare(comparison, left, right) => {
                    let comparison = if wanted { comparison } else { comparison.negated() };
                    if comparison == Comparison::Equal {
                        equations.push(Equation { node: id, left, right });
                        needed.extend(equations.last().filter(|_| is_needed));
                    }
                }
                Node::Not(operand) => waiting.push((operand, !wanted, is_needed)),
                ref node @ Node::Select(..) => {
                    waiting.extend(values.branch(node).map(|taken| (taken, wanted, is_needed)))
                }
                ref node @ (Node::And(ref operands) | Node::Or(ref operands)) => {
                    let open: Vec<_> = operands
                        .iter()
                        .filter(|&&operand| values.range(operand) != opposite)
                        .collect();
                    if matches!(node, Node::And(_)) == wanted {
                        waiting
                            .extend(operands.iter().map(|&operand| (operand, wanted, is_needed)));
                    } else {
                        waiting.extend(
                            open.first()
                                .map(|&&operand| (operand, wanted, is_needed && open.len() == 1)),
                        );
                    }
                }
                _ => {}
            }
        }
        equations.sort_by_key(|equation| equation.node);
        (equations, needed)
    }

    /// Tries several ways to a solution from the middle of `piece`, and keeps the best.
    fn find_solution(&self, piece: &Place) -> Verdict {
        let held = |position: usize| {
            self.claim.region.get(position).map(|side| side.0).filter(|side| side.is_singleton())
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
        let open = self.equations(&self.formulas.evaluate(piece, true, &[])).0;
        let mut wider = piece.clone();
        for &position in &real {
            let side = piece.sides[position];
            wider.sides[position] = between(side.inf().next_down(), side.sup().next_up());
        }
        let all = self.equations(&self.formulas.evaluate(&wider, false, &[])).0;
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
        let values = self.formulas.evaluate(root, true, &equal);
        let problem = self.formulas.problem;
        if self.claim.proof == Level::Boundary {
            let whole_box =
                self.formulas.evaluate(&Place::new(&self.sides, &root.parameters), false, &[]);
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

impl Confirmed {
    fn joined(self, other: Self) -> Self {
        let hull = |(a, b): (Vec<Interval>, Vec<Interval>)| {
            a.into_iter().zip(b).map(|(a, b)| a.convex_hull(b)).collect()
        };
        Self {
            solution: self.solution.zip(other.solution).map(hull),
            overhangs: self.overhangs || other.overhangs,
            objective: self.objective.zip(other.objective).map(|(a, b)| a.convex_hull(b)),
        }
    }
}
