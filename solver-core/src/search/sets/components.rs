//! The connected parts of an answer that is a set.

use std::time::{Duration, Instant};

use super::probe::{CLOSE_BY, Probe, Tools};
use super::touching::groups;
use crate::compile::{Compiled, loosen};
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Options, Problem, Proof, Solution, Stop};
use crate::prove::{Shape, hull_of};
use crate::search::Answer;
use crate::search::context::Context;

/// The local solver looks for a point in this many boxes of a part,
const PROBED_BOXES: usize = 12;
/// and in no more parts than this, the largest first.
const PROBED_PARTS: usize = 200;
/// A variable moves if those points differ in it by this share of its size, which is well above
/// what the local solver leaves,
const MOVES: f64 = 1e-9;
/// and by this share of the part's own width in it, as they do not round a multiple root.
const MOVES_WITHIN_PART: f64 = 1e-3;
/// Deciding a quantifier at one point can take seconds, and the probes only guess. With quantifiers
/// they end after this long.
const QUANTIFIED_PROBING: Duration = Duration::from_millis(200);

/// Boxes of a solution set that hang together. The solutions in them may still fall into several
/// parts that are closer than a box is wide.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// The smallest box that holds them all, with one interval for each variable.
    pub hull: Vec<Interval>,
    /// How many there are, pending ones included.
    pub boxes: usize,
    /// Whether one of them is proved to hold a solution.
    pub is_proved: bool,
    /// How many degrees of freedom the solutions seem to have: 1 on a curve, 2 on a surface. It is
    /// a guess in plain floats, and `None` if no solution was found.
    pub freedom: Option<usize>,
    /// The indices of the variables that seem to differ from one solution to another.
    pub moving: Vec<usize>,
}

/// One box of a set, and what is proved of it.
type Piece<'a> = (&'a [Interval], Proof);

/// The parts of an answer to `problem`, the one with most boxes first. An answer to a model of
/// another size has none.
pub fn components(problem: &Problem, answer: &Answer) -> Vec<Component> {
    if answer
        .pending()
        .chain(answer.solutions().iter().map(Solution::bounds))
        .any(|sides| sides.len() != problem.variables.len())
    {
        return Vec::new();
    }
    let found = answer.set_boxes().map(|solution| (solution.bounds(), solution.proof()));
    let pending =
        answer.pending().filter(|_| answer.is_set()).map(|bounds| (bounds, Proof::Unknown));
    let pieces: Vec<Piece> = found.chain(pending).collect();
    let mut parts = connect(&pieces);
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    let context = (!parts.is_empty()).then(|| context_for(problem, answer)).flatten();
    let mut tools = context.as_ref().map(|context| (context, Tools::new(context.compiled())));
    let describe = |(rank, part): (usize, Vec<Piece>)| {
        let hull = hull_of(part.iter().map(|piece| piece.0));
        let probed = tools.as_mut().filter(|_| rank < PROBED_PARTS);
        let motion = probed.and_then(|(context, tools)| {
            tools.probe(context, |probe| motion_of(probe, &part, &hull))
        });
        let (freedom, moving) =
            motion.map_or((None, Vec::new()), |(count, which)| (Some(count), which));
        let is_proved = part.iter().any(|piece| piece.1 >= Proof::Exists);
        Component { hull, boxes: part.len(), is_proved, freedom, moving }
    };
    parts.into_iter().enumerate().map(describe).collect()
}

/// Boxes beside a set are often left, and cut off from it by ones that were refuted. So an unknown
/// box counts as touching what comes close by.
fn connect<'a>(pieces: &[Piece<'a>]) -> Vec<Vec<Piece<'a>>> {
    let widened = |&(bounds, proof): &Piece| {
        let margin = if proof == Proof::Unknown { CLOSE_BY } else { 0.0 };
        let widen = move |&side: &Interval| match side.is_bounded() {
            true => Interval::new(side.lo - margin * extent(side), side.hi + margin * extent(side)),
            false => side,
        };
        bounds.iter().map(widen).collect::<Vec<_>>()
    };
    let sides: Vec<Interval> = pieces.iter().flat_map(widened).collect();
    let count = pieces.first().map_or(1, |piece| piece.0.len().max(1));
    let groups = groups(&sides.chunks(count).collect::<Vec<_>>());
    groups.into_iter().map(|group| group.into_iter().map(|index| pieces[index]).collect()).collect()
}

fn context_for(problem: &Problem, answer: &Answer) -> Option<Context> {
    let (mut problem, options) = (problem.clone(), Options::new());
    if answer.tolerance() > 0.0 {
        loosen(&mut problem, answer.tolerance()).ok()?;
    }
    let has_quantifiers = problem.constraints.iter().any(|&id| problem.graph.has_quantifier(id));
    let timeout = has_quantifiers.then_some(QUANTIFIED_PROBING);
    Context::new(problem, &options, Stop::new(&options.cancel, Instant::now(), timeout)).ok()
}

fn reals(compiled: &Compiled) -> impl Iterator<Item = usize> {
    (0..compiled.variables()).filter(|&index| compiled.real[index])
}

/// The degrees of freedom in a part, and the variables that move.
fn motion_of(
    probe: &mut Probe<'_>,
    part: &[Piece],
    hull: &[Interval],
) -> Option<(usize, Vec<usize>)> {
    let compiled = probe.compiled;
    let open = |bounds: &[Interval]| reals(compiled).filter(|&at| !bounds[at].is_point()).count();
    let inner =
        part.iter().filter(|piece| piece.1 == Proof::Inner).map(|piece| open(piece.0)).max();
    if inner == Some(open(hull)) {
        return Some((open(hull), reals(compiled).filter(|&at| !hull[at].is_point()).collect()));
    }
    let proved: Vec<&Piece> = part.iter().filter(|piece| piece.1 >= Proof::Exists).collect();
    let likely = if proved.len() >= PROBED_BOXES { proved } else { part.iter().collect() };
    let (mut points, mut freedom) = (Vec::new(), inner);
    for piece in likely.iter().step_by(likely.len().div_ceil(PROBED_BOXES)) {
        let Some(point) = probe.point_in(piece.0, CLOSE_BY) else { continue };
        if let Some(Shape::Set(count)) = probe.prover.shape_at(compiled, &point, probe.interrupted)
        {
            freedom = freedom.max(Some(count));
            points.push(point);
        }
    }
    let moves = |&index: &usize| {
        let values = points.iter().map(|point| Interval::point(point[index]));
        let range = values.fold(Interval::EMPTY, Interval::hull);
        let least = MOVES * compiled.size_of(index, range);
        let is_wide =
            extent(range) > MOVES_WITHIN_PART * extent(hull[index]) || !hull[index].is_bounded();
        if points.len() < 2 { !hull[index].is_point() } else { extent(range) > least && is_wide }
    };
    let moving: Vec<usize> = reals(compiled).filter(moves).collect();
    // Inequalities may pin down what the equations leave free.
    Some((freedom?.min(moving.len()), moving))
}
