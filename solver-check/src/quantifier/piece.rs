//! Evaluates the body of a quantifier on one piece of its ranges.

use inari::Interval;
use solver_symbolic::graph::{Comparison, Node, NodeId, Quantifier};

use super::Body;
use crate::evaluate::{Formulas, Sharpness, Values};
use crate::gradient::Slopes;
use crate::operation::{ONE, UNIT, point};
use crate::place::Place;

/// A bound that is this near zero may owe its sign to rounding, so it is worked out again in balls.
const NEAR_ZERO: f64 = 1e-13;

/// At which points of a box of the arguments some values settle the quantifier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Settles {
    All,
    None,
    Unknown,
}

/// What the evaluation of a piece showed.
pub struct Look {
    pub settles: Settles,
    /// For each name, how much its width widens the open comparisons. It is empty if that is not known.
    pub smears: Vec<f64>,
    /// Two faces of the piece, if each truth that the body has in the piece it has on one of them.
    pub faces: Option<[Vec<Interval>; 2]>,
}

pub struct Judge<'a> {
    pub body: &'a Body,
    pub formulas: Formulas<'a>,
}

impl Judge<'_> {
    pub fn verdict(&self, values: &Values<'_>) -> Settles {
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
    pub fn look(&self, names: &[Interval], arguments: &[Interval]) -> Look {
        let place = Place::new(names, arguments);
        let mut values = self.formulas.evaluate(&place, Sharpness::Plain);
        let mut look = Look { settles: self.verdict(&values), smears: Vec::new(), faces: None };
        let inputs = [names, arguments].concat();
        if look.settles != Settles::Unknown || !inputs.iter().all(|side| side.is_common_interval())
        {
            return look;
        }
        let (mut tighter, mut open) = (Vec::new(), Vec::new());
        let wide: Vec<_> =
            (0..inputs.len()).filter(|&input| !inputs[input].is_singleton()).collect();
        for &(id, ref nodes) in
            self.body.conditions.iter().filter(|own| values.range(own.0) == UNIT)
        {
            let mut slopes = None;
            let graph = &self.body.problem.graph;
            if let Node::Compare(_, left, right) = *graph.node(id)
                && !graph.is_constant(id)
            {
                slopes = values.slopes_by(&wide, nodes, [left, right]);
                let bounds = slopes.iter().map(|own| self.by_slopes(&inputs, own, [left, right]));
                let difference =
                    bounds.fold(values.difference(left, right), Interval::intersection);
                tighter.push((id, difference));
            }
            open.push((id, slopes));
        }
        if open.iter().any(|(_, slopes)| slopes.is_some()) {
            values = self.formulas.evaluate_given(&place, Sharpness::Plain, &tighter);
            open.retain(|(id, _)| values.range(*id) == UNIT);
            look.settles = self.verdict(&values);
        }
        if values.is_defined(self.body.problem.constraints[0]) {
            look.smears = smears(names, &open).unwrap_or_default();
            look.faces = self.faces(names, &open);
        }
        look
    }

    /// Encloses the difference of two sides by the mean value theorem. Each of its bounds is taken
    /// about the end of each input at which it is reached, if the slope has one sign.
    fn by_slopes(
        &self,
        inputs: &[Interval],
        slopes: &Slopes,
        [left, right]: [NodeId; 2],
    ) -> Interval {
        let about = |centre: &[Interval], sharpness| {
            let (names, arguments) = centre.split_at(self.body.ranges.len());
            let at_centre = self.formulas.evaluate(&Place::new(names, arguments), sharpness);
            let add = |sum, &(input, slope): &(usize, Interval)| {
                sum + slope * (inputs[input] - centre[input])
            };
            slopes.iter().fold(at_centre.difference(left, right), add)
        };
        let middle: Vec<_> = inputs.iter().map(|side| point(side.mid())).collect();
        let [lowest, highest] = [-ONE, ONE].map(|direction| {
            let centre = towards(direction, inputs, slopes, &middle);
            let plain = about(&centre, Sharpness::Plain);
            let beyond = (direction * plain).sup();
            if (0.0..NEAR_ZERO).contains(&beyond) {
                about(&centre, Sharpness::Sharp)
            } else {
                plain
            }
        });
        lowest.intersection(highest)
    }

    /// If one inequality alone is open, the body's truth goes by its. Its function lies between its
    /// values on the two faces towards which it rises and falls, so it has the truth of one of those.
    fn faces(
        &self,
        names: &[Interval],
        open: &[(NodeId, Option<Slopes>)],
    ) -> Option<[Vec<Interval>; 2]> {
        let [(id, Some(slopes))] = open else { return None };
        let is_equation = matches!(
            self.body.problem.graph.node(*id),
            Node::Compare(Comparison::Equal | Comparison::NotEqual, ..)
        );
        let faces = [-ONE, ONE].map(|direction| towards(direction, names, slopes, names));
        (!is_equation && faces[0] != names).then_some(faces)
    }
}

/// `otherwise`, with each side along which a function plainly goes in `direction` at its far end.
fn towards(
    direction: Interval,
    sides: &[Interval],
    slopes: &Slopes,
    otherwise: &[Interval],
) -> Vec<Interval> {
    let mut moved = otherwise.to_vec();
    for &(input, slope) in slopes.iter().filter(|own| own.0 < sides.len() && !own.1.is_empty()) {
        let (rise, side) = (direction * slope, sides[input]);
        if rise.inf() >= 0.0 || rise.sup() <= 0.0 {
            moved[input] = point(if rise.inf() >= 0.0 { side.sup() } else { side.inf() });
        }
    }
    moved
}

fn smears(names: &[Interval], open: &[(NodeId, Option<Slopes>)]) -> Option<Vec<f64>> {
    let mut smears = vec![0.0; names.len()];
    for (_, slopes) in open {
        let own = slopes
            .as_ref()?
            .iter()
            .filter(|own| own.0 < names.len() && !names[own.0].is_singleton());
        own.for_each(|&(name, slope)| smears[name] += slope.mag() * names[name].wid());
    }
    smears.iter().all(|smear| smear.is_finite()).then_some(smears)
}
