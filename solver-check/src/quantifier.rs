//! Decides `forall` and `exists` on a box, by bisecting the ranges of their names.

use std::collections::VecDeque;
use std::rc::Rc;

use inari::Interval;
use solver_core::problem::{Problem, Variable};
use solver_symbolic::graph::{Node, NodeId, Quantified, Quantifier};

use crate::claim::with_side;
use crate::equations::Equations;
use crate::evaluate::{Formulas, Prepared, Sharpness, Values};
use crate::krawczyk::prove_root;
use crate::operation::{ONE, UNIT, ZERO, between, point};
use crate::place::Place;

/// How many pieces of the ranges are tried for a box that can itself be split, and for one that is
/// narrower than this share of its size.
const PIECES_FOR_WIDE_BOX: usize = 20_000;
const PIECES_FOR_THIN_BOX: usize = 2_000_000;
const THIN: f64 = 1e-6;
/// It gives up after this many values, for each name, that settle neither all of the box nor none.
const MOST_DOUBTS: usize = 16;
/// The corners are tried first, if there are no more names than this.
const MOST_NAMES_FOR_CORNERS: usize = 6;
/// A root is sought from a piece that has at most this share of each range,
const ROOT_SHARE: f64 = 0.13;
/// and then from the piece that comes this many times as late.
const ROOT_SPACING: f64 = 1.25;

/// The range of a bound name, by enclosures of its ends.
#[derive(Clone, Copy)]
pub struct Range([Interval; 2]);

impl Range {
    pub fn all_of(Quantified { binder, .. }: &Quantified) -> Vec<Self> {
        let constraints = binder.bindings.iter().flat_map(|binding| binding.ends).collect();
        let ends = Problem { graph: binder.graph.clone(), constraints, ..Problem::default() };
        let formulas = Formulas::new(&ends);
        let values = formulas.evaluate(&Place::new(&[], &[]), Sharpness::Plain);
        binder
            .bindings
            .iter()
            .map(|binding| Self(binding.ends.map(|end| values.range(end))))
            .collect()
    }

    /// Holds every member.
    pub fn outer(self) -> Interval {
        self.0[0].convex_hull(self.0[1])
    }

    /// Holds only members.
    pub fn inner(self) -> Interval {
        let (lo, hi) = (self.0[0].sup(), self.0[1].inf());
        if lo <= hi { between(lo, hi) } else { Interval::EMPTY }
    }

    /// Encloses some member, at or near `value`.
    fn member(self, value: f64) -> Interval {
        if self.inner().contains(value) {
            point(value)
        } else {
            self.0[usize::from(value > self.0[0].sup())]
        }
    }
}

/// At which points of a place the names have a value that *settles* the quantifier: a counterexample
/// for `forall`, or an example for `exists`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Settles {
    All,
    None,
    Unknown,
}

/// A quantifier as a model of its own. Its names are the variables, and its arguments the parameters.
pub struct Body {
    quantifier: Quantifier,
    /// Its one constraint is the body for `exists`, and the opposite for `forall`.
    problem: Problem,
    prepared: Rc<Prepared>,
    ranges: Vec<Range>,
    comparisons: Vec<(NodeId, [NodeId; 2])>,
    /// The names that the body has.
    used: Vec<usize>,
}

impl Body {
    pub fn new(outer: &Problem, quantified: &Quantified) -> Self {
        let (binder, ranges) = (quantified.binder.clone(), Range::all_of(quantified));
        let mut problem = Problem { tables: outer.tables.clone(), ..Problem::default() };
        problem.variables = vec![Variable::real(solver::Interval::ENTIRE); ranges.len()];
        let graph = &mut problem.graph;
        let arguments = (0..binder.arguments as u32).map(|index| graph.parameter(index)).collect();
        let names: Vec<_> = (0..ranges.len() as u32).map(|index| graph.variable(index)).collect();
        let (quantifier, body) = (binder.quantifier, binder.body);
        let body = graph.instantiate(&Quantified { binder, arguments }, body, &names);
        let sought = if quantifier == Quantifier::Exists { body } else { graph.not(body) };
        let nodes = graph.reachable(&[sought]);
        let sides = |&id: &NodeId| match *graph.node(id) {
            Node::Compare(_, left, right) if !graph.is_constant(id) => Some((id, [left, right])),
            _ => None,
        };
        let comparisons = nodes.iter().filter_map(sides).collect();
        let used = (0..names.len()).filter(|&name| nodes.contains(&names[name])).collect();
        problem.constraints.push(sought);
        Self {
            quantifier,
            prepared: Formulas::new(&problem).prepared,
            problem,
            ranges,
            comparisons,
            used,
        }
    }

    /// 1 if the quantifier holds at each point of the box, 0 if at none, and otherwise both.
    pub fn truth(&self, arguments: &[Interval], sharpness: Sharpness) -> Interval {
        let formulas = Formulas { problem: &self.problem, prepared: self.prepared.clone() };
        match (Search { body: self, formulas, arguments, sharpness }.run(), self.quantifier) {
            (Settles::Unknown, _) => UNIT,
            (Settles::All, Quantifier::Exists) | (Settles::None, Quantifier::Forall) => ONE,
            (Settles::All, Quantifier::Forall) | (Settles::None, Quantifier::Exists) => ZERO,
        }
    }
}

struct Search<'a> {
    body: &'a Body,
    formulas: Formulas<'a>,
    arguments: &'a [Interval],
    sharpness: Sharpness,
}

impl Search<'_> {
    fn run(&self) -> Settles {
        let Body { ranges, used, .. } = self.body;
        let whole: Vec<_> = ranges.iter().map(|range| range.outer()).collect();
        let is_thin = self.arguments.iter().all(|side| side.wid() <= THIN * side.mag().max(1.0));
        let middle: Vec<_> = self.arguments.iter().map(|side| point(side.mid())).collect();
        let (mut waiting, mut doubts, mut next_root) = (VecDeque::from([whole]), 0, 0);
        for count in 0..if is_thin { PIECES_FOR_THIN_BOX } else { PIECES_FOR_WIDE_BOX } {
            let Some(piece) = waiting.pop_front() else {
                return if doubts == 0 { Settles::None } else { Settles::Unknown };
            };
            // After a doubt, only a value that settles the whole box is of use, and so its middle too.
            if self.settles(&piece, if doubts == 0 { self.arguments } else { &middle })
                == Settles::None
            {
                continue;
            }
            if count == 0
                && self.corners(&piece).any(|corner| self.try_value(&corner) == Settles::All)
            {
                return Settles::All;
            }
            let value: Vec<_> = piece.iter().map(|side| side.mid()).collect();
            let tried = self.try_value(&value);
            let share = |&name: &usize| piece[name].rad() / ranges[name].outer().rad();
            let is_root_due =
                count >= next_root && !used.iter().any(|name| share(name) > ROOT_SHARE);
            if tried == Settles::All || (is_root_due && self.has_root(&piece, &value)) {
                return Settles::All;
            }
            next_root =
                if is_root_due { (ROOT_SPACING * count as f64) as usize + 1 } else { next_root };
            let can_split = |&&name: &&usize| {
                piece[name].inf() < value[name] && value[name] < piece[name].sup()
            };
            let widest = used.iter().filter(can_split).max_by(|a, b| share(a).total_cmp(&share(b)));
            doubts += usize::from(tried == Settles::Unknown || widest.is_none());
            if doubts > MOST_DOUBTS * ranges.len() {
                break;
            }
            waiting.extend(widest.into_iter().flat_map(|&name| {
                let halves = [
                    between(piece[name].inf(), value[name]),
                    between(value[name], piece[name].sup()),
                ];
                halves.map(|half| with_side(&piece, name, half))
            }));
        }
        Settles::Unknown
    }

    fn corners(&self, piece: &[Interval]) -> impl Iterator<Item = Vec<f64>> {
        let count = if piece.len() <= MOST_NAMES_FOR_CORNERS { 1_usize << piece.len() } else { 0 };
        (0..count).map(move |bits| {
            let end = |(bit, side): (usize, &Interval)| [side.inf(), side.sup()][bits >> bit & 1];
            piece.iter().enumerate().map(end).collect()
        })
    }

    fn try_value(&self, value: &[f64]) -> Settles {
        let members = self.body.ranges.iter().zip(value).map(|(range, &at)| range.member(at));
        self.settles(&members.collect::<Vec<_>>(), self.arguments)
    }

    /// Whether the equations that are open on `piece` have, for each point of the box, a root in the
    /// ranges that settles the quantifier.
    fn has_root(&self, piece: &[Interval], start: &[f64]) -> bool {
        let Self { body, formulas, arguments, .. } = self;
        let on_piece = formulas.evaluate(&Place::new(piece, arguments), Sharpness::Plain);
        let equations = Equations::of(&body.problem, &on_piece).candidates;
        if !(1..=body.used.len()).contains(&equations.len()) {
            return false;
        }
        let start = Place::new(&start.iter().copied().map(point).collect::<Vec<_>>(), arguments);
        prove_root(formulas, &equations, &body.used, &start).is_some_and(|root| {
            let solved: Vec<_> = equations.iter().map(|equation| equation.node).collect();
            root.sides.iter().zip(&body.ranges).all(|(side, range)| side.subset(range.inner()))
                && self.verdict(&formulas.evaluate_at_root(&root, &solved)) == Settles::All
        })
    }

    fn verdict(&self, values: &Values<'_>) -> Settles {
        let sought = self.body.problem.constraints[0];
        // A value at which the body is undefined is a counterexample, and no example.
        let (all, none) = match self.body.quantifier {
            Quantifier::Exists => (values.holds(sought), values.fails(sought)),
            Quantifier::Forall => (
                !values.range(sought).contains(0.0),
                values.is_defined(sought) && values.fails(sought),
            ),
        };
        match (all, none) {
            (true, _) => Settles::All,
            (_, true) => Settles::None,
            _ => Settles::Unknown,
        }
    }

    /// What each value in `names` does for each point of `arguments`.
    fn settles(&self, names: &[Interval], arguments: &[Interval]) -> Settles {
        let place = Place::new(names, arguments);
        let plain = self.formulas.evaluate(&place, Sharpness::Plain);
        if self.verdict(&plain) != Settles::Unknown {
            return self.verdict(&plain);
        }
        let open = self.body.comparisons.iter().filter(|(id, _)| plain.range(*id) == UNIT);
        let tighter =
            open.filter_map(|&(id, sides)| Some((id, self.by_slopes(&place, &plain, sides)?)));
        let tighter: Vec<_> = tighter.collect();
        if tighter.is_empty() {
            return Settles::Unknown;
        }
        self.verdict(&self.formulas.evaluate_given(&place, Sharpness::Plain, &tighter))
    }

    /// Encloses the difference of two sides by the mean value theorem. Each of its bounds is taken
    /// about the end of each input at which it is reached, if the slope has one sign.
    fn by_slopes(
        &self,
        place: &Place,
        plain: &Values<'_>,
        [left, right]: [NodeId; 2],
    ) -> Option<Interval> {
        let inputs = [&place.sides[..], &place.parameters].concat();
        inputs.iter().all(|side| side.is_common_interval()).then_some(())?;
        let slopes = plain.gradient(left, right)?;
        let [lowest, highest] = [-ONE, ONE].map(|direction| {
            let mut centre: Vec<_> = inputs.iter().map(|side| point(side.mid())).collect();
            for &(input, slope) in &slopes {
                let (rise, side) = (direction * slope, inputs[input]);
                if rise.inf() >= 0.0 || rise.sup() <= 0.0 {
                    centre[input] = point(if rise.inf() >= 0.0 { side.sup() } else { side.inf() });
                }
            }
            let (names, arguments) = centre.split_at(place.sides.len());
            let at_centre = self.formulas.evaluate(&Place::new(names, arguments), self.sharpness);
            let add = |sum, &(input, slope): &(usize, Interval)| {
                sum + slope * (inputs[input] - centre[input])
            };
            slopes.iter().fold(at_centre.difference(left, right), add)
        });
        let both = lowest.intersection(highest).intersection(plain.difference(left, right));
        (!both.is_empty()).then_some(both)
    }
}
