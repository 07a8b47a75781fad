//! Seeks a value that *settles* a quantifier, by bisecting the ranges of its names: a counterexample
//! for `forall`, or an example for `exists`.

use std::collections::VecDeque;

use inari::Interval;

use super::Body;
use super::piece::{Judge, Look, Settles};
use crate::claim::with_side;
use crate::equations::Equations;
use crate::evaluate::Sharpness;
use crate::krawczyk::prove_root;
use crate::operation::{between, point};
use crate::place::Place;

/// How many pieces of the ranges are tried for a box that can itself be split. One that is narrower
/// than this share of its size gets the whole allowance.
const PIECES_FOR_WIDE_BOX: usize = 20_000;
const THIN: f64 = 1e-6;
/// It gives up after this many values, for each name, that settle neither all of the box nor none.
const MOST_DOUBTS: usize = 12;
/// The corners are tried first, if there are no more names than this.
const MOST_NAMES_FOR_CORNERS: usize = 6;
/// A root is sought from a piece that has at most this share of each range,
const ROOT_SHARE: f64 = 0.13;
/// and then from the piece that comes this many times as late.
const ROOT_SPACING: f64 = 1.25;

pub struct Bisection<'a> {
    pub body: &'a Body,
    pub judge: Judge<'a>,
    pub arguments: &'a [Interval],
}

impl Bisection<'_> {
    /// For which points of the box there is such a value.
    pub fn run(&self) -> Settles {
        let Body { ranges, used, .. } = self.body;
        let whole: Vec<_> = ranges.iter().map(|range| range.outer()).collect();
        let is_thin = self.arguments.iter().all(|side| side.wid() <= THIN * side.mag().max(1.0));
        let middle: Vec<_> = self.arguments.iter().map(|side| point(side.mid())).collect();
        let (mut waiting, mut doubts, mut next_root) = (VecDeque::from([whole]), 0, 0);
        for count in 0..if is_thin { usize::MAX } else { PIECES_FOR_WIDE_BOX } {
            let Some(piece) = waiting.pop_front() else {
                return if doubts == 0 { Settles::None } else { Settles::Unknown };
            };
            // After a doubt, only a value that settles the whole box is of use, and so its middle too.
            let look = self.judge.look(&piece, if doubts == 0 { self.arguments } else { &middle });
            if look.settles == Settles::None {
                continue;
            }
            let value: Vec<_> = piece.iter().map(|side| side.mid()).collect();
            let tried = self.try_value(&value);
            let is_root_due = count >= next_root
                && !used.iter().any(|&name| self.share(&piece, name) > ROOT_SHARE);
            if is_root_due {
                next_root = (ROOT_SPACING * count as f64) as usize + 1;
            }
            if tried == Settles::All
                || (count == 0
                    && corners(&piece).any(|corner| self.try_value(&corner) == Settles::All))
                || (is_root_due && self.has_root(&piece, &value))
            {
                return Settles::All;
            }
            let parts = self.parts(&piece, look);
            doubts += usize::from(tried == Settles::Unknown || parts.is_none());
            if doubts > MOST_DOUBTS * ranges.len() || !self.body.prepared.allowance.spend() {
                break;
            }
            waiting.extend(parts.into_iter().flatten());
        }
        Settles::Unknown
    }

    fn share(&self, piece: &[Interval], name: usize) -> f64 {
        piece[name].rad() / self.body.ranges[name].outer().rad()
    }

    /// Two pieces, one of which has a settling value for each point for which `piece` has one.
    fn parts(&self, piece: &[Interval], look: Look) -> Option<[Vec<Interval>; 2]> {
        if look.faces.is_some() {
            return look.faces;
        }
        let can_split = |name: &usize| {
            let side = piece[*name];
            side.inf() < side.mid() && side.mid() < side.sup()
        };
        let weight = |name: usize| (look.smears.get(name).copied(), self.share(piece, name));
        let heavier = |a, b| if weight(b) > weight(a) { b } else { a };
        let name = self.body.used.iter().copied().filter(can_split).reduce(heavier)?;
        let side = piece[name];
        let halves = [between(side.inf(), side.mid()), between(side.mid(), side.sup())];
        Some(halves.map(|half| with_side(piece, name, half)))
    }

    fn try_value(&self, value: &[f64]) -> Settles {
        let members = self.body.ranges.iter().zip(value).map(|(range, &at)| range.member(at));
        self.judge.look(&members.collect::<Vec<_>>(), self.arguments).settles
    }

    /// Whether the equations that are open on `piece` have, for each point of the box, a root in the
    /// ranges that settles the quantifier.
    fn has_root(&self, piece: &[Interval], start: &[f64]) -> bool {
        let (Self { body, arguments, .. }, formulas) = (self, &self.judge.formulas);
        let on_piece = formulas.evaluate(&Place::new(piece, arguments), Sharpness::Plain);
        let equations = Equations::of(&body.problem, &on_piece).candidates;
        if !(1..=body.used.len()).contains(&equations.len()) {
            return false;
        }
        let start = Place::new(&start.iter().copied().map(point).collect::<Vec<_>>(), arguments);
        prove_root(formulas, &equations, &body.used, &start).is_some_and(|root| {
            let solved: Vec<_> = equations.iter().map(|equation| equation.node).collect();
            root.sides.iter().zip(&body.ranges).all(|(side, range)| side.subset(range.inner()))
                && self.judge.verdict(&formulas.evaluate_at_root(&root, &solved)) == Settles::All
        })
    }
}

fn corners(piece: &[Interval]) -> impl Iterator<Item = Vec<f64>> {
    let count = if piece.len() <= MOST_NAMES_FOR_CORNERS { 1_usize << piece.len() } else { 0 };
    (0..count).map(move |bits| {
        let end = |(bit, side): (usize, &Interval)| [side.inf(), side.sup()][bits >> bit & 1];
        piece.iter().enumerate().map(end).collect()
    })
}
